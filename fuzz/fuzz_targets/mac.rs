//! Any sequence of calls on ORPL's MAC, with any frames on the air.

#![no_main]

use arbitrary::Arbitrary;
use sprig_ffi::{SPRIG_MAC_MAX_PAYLOAD, sprig_mac_config_t};
use sprig_test_network::wire::{ANYCAST, Iid, iid};
use sprig_test_network::{Action, Event, Heard, Library, Mac, Node, ORPL, PAN};

/// The lengths of a data frame.
const DATA_LENGTHS: std::ops::RangeInclusive<usize> = 40..=125;

#[derive(Arbitrary, Debug)]
enum Frame<'a> {
    Raw(&'a [u8]),
    /// A data frame of this PAN, from its kind on.
    Data {
        sequence: u8,
        to: u8,
        from: u8,
        rest: &'a [u8],
    },
    /// An answer to the MAC's last frame.
    Ack(u8),
    Echo,
}

#[derive(Arbitrary, Debug)]
enum Call<'a> {
    Idle {
        steps: u8,
        busy: bool,
        awake: bool,
    },
    Hear {
        frame: Frame<'a>,
        busy: bool,
        awake: bool,
        late: u16,
        judged: bool,
    },
    Send {
        to: Option<u8>,
        payload: &'a [u8],
        routed: bool,
    },
    Poll(u8),
}

#[derive(Arbitrary, Debug)]
struct Story<'a> {
    frames: u8,
    period: u16,
    gap: u8,
    now: u16,
    calls: Vec<Call<'a>>,
}

struct Radio {
    mac: Mac,
    node: Node,
    now: u16,
    last_sent: Vec<u8>,
    /// A bit for each slot that has been taken and not yet reported.
    pending: u64,
}

/// A node's address as it is on the air: the EUI-64, last byte first.
fn name(number: u8) -> [u8; 8] {
    let mut name = iid(number.into());
    name[0] ^= 2;
    name.reverse();
    name
}

fn is_ack(frame: &[u8]) -> bool {
    frame.len() == 12 && frame[..2] == [2, 0]
}

fn is_data(frame: &[u8]) -> bool {
    let &[0x41, 0xcc, _, low, high, ..] = frame else {
        return false;
    };
    if !DATA_LENGTHS.contains(&frame.len()) || [low, high] != PAN.to_le_bytes() {
        return false;
    }
    let header = match frame[21] {
        0x10..=0x12 => 23,
        0x13..=0x14 => 31,
        _ => return false,
    };
    (1..=frame.len() - header).contains(&frame[22].into())
}

impl Radio {
    fn bytes(&self, frame: &Frame) -> Vec<u8> {
        match *frame {
            Frame::Raw(bytes) => bytes.to_vec(),
            Frame::Data {
                sequence,
                to,
                from,
                rest,
            } => {
                let [low, high] = PAN.to_le_bytes();
                let head = [0x41, 0xcc, sequence, low, high];
                let mut bytes = [&head[..], &name(to), &name(from), rest].concat();
                bytes.resize(bytes.len().max(*DATA_LENGTHS.start()), 0);
                bytes
            }
            Frame::Ack(by) => {
                let [sequence, source] = [2, 13].map(|at| *self.last_sent.get(at).unwrap_or(&0));
                [&[2, 0, sequence][..], &name(by), &[source]].concat()
            }
            Frame::Echo => self.last_sent.clone(),
        }
    }

    fn step(&mut self, frame: &[u8], busy: bool, awake: bool, judged: bool) {
        let heard = Heard {
            now: self.now,
            busy,
            awake,
            frame,
        };
        let ticks = match self.mac.step(&heard, judged.then_some(&self.node)) {
            Action::Rest(ticks) | Action::Sleep(ticks) | Action::Listen(ticks) => ticks,
            Action::Transmit(sent) => {
                assert!(is_data(&sent) || is_ack(&sent), "{sent:x?}");
                self.last_sent = sent;
                self.last_sent.len() as u16 + 8
            }
        };
        self.now = self.now.wrapping_add(ticks);
    }

    fn send(&mut self, peer: Iid, payload: &[u8], routed: bool) {
        if let Ok(slot) = self.mac.send(peer, routed.then_some(&self.node), payload) {
            assert!((1..=SPRIG_MAC_MAX_PAYLOAD.into()).contains(&payload.len()));
            assert_eq!(self.pending & 1 << slot, 0, "a slot was given twice");
            self.pending |= 1 << slot;
        }
    }

    /// Tells whether there was an event.
    fn poll(&mut self, len: u16) -> bool {
        let event = self.mac.poll_into(len);
        assert_eq!(event.is_err(), len < SPRIG_MAC_MAX_PAYLOAD);
        match event {
            Ok(Some(Event::Done { slot, .. })) => {
                assert_ne!(self.pending & 1 << slot, 0, "a result for no frame");
                self.pending ^= 1 << slot;
            }
            Ok(Some(Event::Acked(by))) => self.node.handle_ack(by).unwrap(),
            Ok(Some(Event::Received { .. })) => {}
            Ok(None) | Err(_) => return false,
        }
        true
    }
}

libfuzzer_sys::fuzz_target!(|story: Story| {
    let config = sprig_mac_config_t {
        iid: iid(0),
        frames: story.frames.into(),
        seed: story.now,
        now: story.now,
        pan: PAN,
        period: story.period,
        gap: story.gap.into(),
    };
    let Ok(mac) = Mac::boot(Library::CURRENT, &config) else {
        return;
    };
    let mut radio = Radio {
        mac,
        node: Node::boot(0, ORPL).unwrap(),
        now: story.now,
        last_sent: Vec::new(),
        pending: 0,
    };
    radio.node.handle_status(0, None);
    for call in &story.calls {
        match *call {
            Call::Idle { steps, busy, awake } => {
                (0..steps).for_each(|_| radio.step(&[], busy, awake, true));
            }
            Call::Hear {
                ref frame,
                busy,
                awake,
                late,
                judged,
            } => {
                radio.now = radio.now.wrapping_add(late);
                radio.step(&radio.bytes(frame), busy, awake, judged);
            }
            Call::Send {
                to,
                payload,
                routed,
            } => {
                radio.send(to.map_or(ANYCAST, |to| iid(to.into())), payload, routed);
            }
            Call::Poll(len) => drop(radio.poll(len.into())),
        }
    }

    // Whatever has happened, a quiet channel gets every frame its result.
    for _ in 0..200_000 * radio.pending.count_ones() {
        while radio.poll(SPRIG_MAC_MAX_PAYLOAD) {}
        if radio.pending == 0 {
            break;
        }
        radio.step(&[], false, false, true);
    }
    assert_eq!(radio.pending, 0, "the MAC is stuck");
});
