//! Control messages: filters go up, and are gradually forgotten.

use core::num::NonZeroU8;

use super::settings::{MAX_SECONDS, Mode, Settings};
use super::state::{CHILD_HASHES, Cbfr};
use crate::engine::context::Context;
use crate::engine::router::{Outbox, Receiver};
use crate::engine::timers::{Elapsed, Purpose, Role, SECOND, Timer};
use crate::error::Error;
use crate::summary::{bloom, counting};
use crate::tree::repair;
use crate::tree::scheme::{Addressee, Scheme, Walk};
use crate::tree::upkeep::Due;
use crate::wire::control::{Body, Draft, Message, code};
use crate::wire::filter::{Receipt, Update};
use crate::wire::iid::Iid;
use crate::wire::ipv6;

/// Ticks between updates that cannot wait.
const GAP: u16 = SECOND;
/// An update comes early by up to this, or an eighth of its period, so that siblings drift apart.
const MAX_EARLY: u16 = 4 * SECOND;

const HOLD: Timer = Role::Unicast.timer(Purpose::Hold);
const REFRESH: Timer = Role::Unicast.timer(Purpose::Refresh);
const FIRST_SOLICIT: Timer = Role::Unicast.timer(Purpose::Parent);

impl Cbfr<'_> {
    /// Sends an update soon, and starts again from the shortest period.
    fn hurry(&mut self, cx: &mut Context) {
        self.period.reset(0);
        self.upkeep.touch(cx);
    }

    /// Chooses the time to the next update, and returns the count that must last until then.
    fn lengthen(&mut self) -> Option<NonZeroU8> {
        let Settings { rho, phi, beta, .. } = self.settings;
        self.period.double(MAX_SECONDS * SECOND);
        let wanted = phi.max(self.period.interval() / SECOND);
        // A count lasts at least one leak less than its value, and is to outlast two periods.
        let (mut count, mut lasts) = (1, 0);
        while self.is_reliable() && count < beta && lasts / 2 < wanted {
            (count, lasts) = (count + 1, lasts + rho);
        }
        self.period.reset(wanted.min(lasts / 2).max(phi) * SECOND);
        NonZeroU8::new(count).filter(|_| self.is_reliable())
    }

    fn handle_update(&mut self, cx: &mut Context, body: &[u8], from: &Iid) -> Result<(), Error> {
        let (update, bits) = Update::parse(body).ok_or(Error::Malformed)?;
        if update.hashes != self.settings.hashes || bits.len() * 4 != self.counters.len() {
            return Err(Error::Malformed);
        }
        repair::check_child(cx, from)?;
        bloom::insert(
            &mut self.children[0],
            CHILD_HASHES,
            bloom::fingerprint(from),
        );
        if counting::add(self.counters, bits, update.count, self.settings.beta) {
            self.hurry(cx);
        }
        Ok(())
    }

    fn write_update(&mut self, cx: &mut Context, body: &mut Body) -> Draft {
        let (hashes, count) = (self.settings.hashes, self.lengthen());
        let window = MAX_EARLY.min(self.period.interval() / 8);
        self.period.arm(cx, REFRESH, 0, window);
        self.upkeep.handle_sending(cx, true, GAP);
        let (draft, bits) = Update { hashes, count }.emit(body, self.counters.len() / 4);
        counting::flatten(self.counters, bits);
        bloom::insert(bits, hashes, bloom::fingerprint(&cx.me));
        draft
    }
}

impl Scheme for Cbfr<'_> {
    fn handle_time(&mut self, _: &mut Context, elapsed: Elapsed) {
        self.leak_clock += u16::from(elapsed.seconds);
        while self.leak_clock >= self.settings.rho {
            self.leak_clock -= self.settings.rho;
            counting::leak(self.counters);
            self.leaks += 1;
            // Every child has been heard by now, however slow its updates.
            if self.leaks > self.settings.beta / 2 {
                self.leaks = 0;
                let [lately, before] = &mut self.children;
                crate::bytes::copy(before, lately);
                lately.fill(0);
            }
        }
    }

    fn handle_parent(&mut self, cx: &mut Context, _: Option<&Iid>) {
        self.period.reset(0);
        self.upkeep.handle_parent(cx);
    }

    fn handle_control(&mut self, cx: &mut Context, message: &Message<'_>) -> Result<(), Error> {
        match message.code {
            code::SOLICIT if cx.is_parent(message.from) => self.hurry(cx),
            code::FILTER => self.handle_update(cx, message.body, message.from)?,
            code::RECEIPT => {
                let Receipt(packet) = Receipt::parse(message.body).ok_or(Error::Malformed)?;
                if self.may_be_child(message.from) {
                    self.confirmed.insert(packet);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn poll_control(
        &mut self,
        cx: &mut Context,
        _: &mut impl Outbox,
        body: &mut Body,
        to: &mut Addressee<'_>,
    ) -> Option<Draft> {
        repair::solicit_after_boot(cx, FIRST_SOLICIT);
        if self.settings.mode == Mode::Flood {
            return None;
        }
        if let Some(receipt) = self.receipt.take()
            && cx.parent.is_some()
        {
            to.set(cx.parent.as_ref());
            return Some(receipt.emit(body));
        }
        Some(match self.upkeep.poll(cx, to)? {
            Due::Solicit => Draft::SOLICIT,
            _ => self.write_update(cx, body),
        })
    }

    fn handle_control_sent(&mut self, cx: &mut Context, ok: bool) {
        // The paper repeats no update.
        let announced = self.upkeep.acknowledged || ok;
        if self.upkeep.handle_sent(ok || !self.is_reliable()) {
            // These failures also teach RPL that the parent is gone.
            self.period.reset(0);
            cx.delay(HOLD, GAP, 2 * GAP - 1);
        }
        self.upkeep.acknowledged &= announced;
    }

    fn next_hop(&self, walk: &Walk<'_>) -> Option<Receiver<'_>> {
        (self.holds(ipv6::iid(walk.destination))).then_some(Receiver::Everyone)
    }

    fn is_reachable(&self) -> bool {
        self.upkeep.acknowledged || self.settings.mode == Mode::Flood
    }
}
