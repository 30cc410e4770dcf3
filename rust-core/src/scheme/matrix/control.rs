//! Gives each event to the part of the scheme that it concerns.

use super::state::{Flight, Matrix, State};
use crate::engine::context::Context;
use crate::engine::router::{Outbox, Receiver};
use crate::engine::timers::Elapsed;
use crate::error::Error;
use crate::tree::repair;
use crate::tree::scheme::{Addressee, Scheme, Walk};
use crate::wire::control::{self, Body, Draft, code};
use crate::wire::iid::{self, Iid};
use crate::wire::ipv6;
use crate::wire::matrix::{Message, Range};

impl Scheme for Matrix<'_> {
    fn steer<'a>(
        &mut self,
        cx: &mut Context,
        parent: Option<&'a Iid>,
        chosen: &'a mut Option<Iid>,
    ) -> Option<&'a Iid> {
        if self.state != State::Joining && cx.root != (self.range == Range::ALL) {
            self.leave(cx);
        }
        if self.state == State::Joining {
            self.follow_rpl(cx, parent);
            iid::assign(chosen, self.link.as_ref().or(parent));
        } else {
            self.follow_link(cx);
            iid::assign(chosen, self.link.as_ref().filter(|_| self.is_attached()));
        }
        chosen.as_ref()
    }

    fn handle_time(&mut self, cx: &mut Context, Elapsed { seconds, units, .. }: Elapsed) {
        self.table.age(units);
        self.searches.refill(units);
        self.ration.refill(units);
        self.age_allocation(cx, seconds.into());
        self.announcements.wait = self.announcements.wait.saturating_sub(seconds.into());
    }

    fn handle_control(
        &mut self,
        cx: &mut Context,
        control: &control::Message<'_>,
    ) -> Result<(), Error> {
        let &control::Message { code, body, from } = control;
        if !(code::COUNT..=code::OFFER).contains(&code) {
            return Ok(());
        }
        let message = Message::parse(body).ok_or(Error::Malformed)?;
        if matches!(code, code::COUNT | code::GRANT | code::SEEK) {
            self.ration.charge(from, 1)?;
        }
        self.handle_heard(cx, from);
        match code {
            code::COUNT => {
                if message.value != 0 {
                    repair::check_child(cx, from)?;
                }
                self.handle_count(cx, message.value, from);
            }
            code::GRANT => self.handle_grant(cx, &message, from)?,
            code::SEEK => self.handle_seek(cx, &message, from),
            _ if message.range.is_empty() => return Err(Error::Malformed),
            code::HAS_MOVED => self.handle_beacon(cx, &message, from)?,
            _ => self.handle_offer(cx, &message, from),
        }
        Ok(())
    }

    fn poll_control(
        &mut self,
        cx: &mut Context,
        outbox: &mut impl Outbox,
        body: &mut Body,
        to: &mut Addressee<'_>,
    ) -> Option<Draft> {
        self.peak = self.peak.max(self.entries());
        let mut message = Message {
            range: self.range,
            ..Message::default()
        };
        let code = match self.poll_allocation(cx, &mut message, to) {
            Some(code) => code,
            None if self.state == State::Joining => return None,
            None => {
                self.poll_announcements(cx, outbox);
                self.poll_attachment(cx, &mut message, to)?
            }
        };
        Some(message.emit(code, body))
    }

    fn handle_control_sent(&mut self, cx: &mut Context, ok: bool) {
        match self.flight.take() {
            None => {}
            Some(Flight::Grant) => self.handle_grant_sent(cx, ok),
            Some(Flight::ToParent) if self.state == State::Joining => {
                self.handle_count_sent(cx, ok)
            }
            Some(Flight::ToParent) => self.handle_parent_result(cx, ok),
        }
    }

    fn handle_data_sent(&mut self, cx: &mut Context, to: Receiver<'_>, ok: bool) {
        if to.name(cx).is_some_and(|name| cx.is_parent(name)) {
            self.handle_parent_result(cx, ok);
        }
    }

    fn next_hop(&self, walk: &Walk<'_>) -> Option<Receiver<'_>> {
        let entry = self.below(Range::within(ipv6::iid(walk.destination)))?;
        walk.after
            .is_none()
            .then_some(Receiver::Neighbour(&entry.neighbour))
    }

    fn is_reachable(&self) -> bool {
        self.state != State::Joining
    }
}
