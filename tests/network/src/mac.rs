//! One low-power-listening MAC, behind the C ABI.
//!
//! Every `unsafe` block here passes a MAC that has been set up, and buffers of the stated lengths.

use std::ptr::null_mut;

use sprig_ffi::*;

use crate::library::Library;
use crate::memory::Memory;
use crate::node::Node;
use crate::result::{Error, done};
use crate::wire::Iid;

pub struct Mac {
    library: &'static Library,
    memory: Memory,
    has_event: bool,
}

/// What the radio tells the MAC at a step.
pub struct Heard<'a> {
    pub now: u16,
    pub busy: bool,
    pub awake: bool,
    pub frame: &'a [u8],
}

/// What the radio is to do, and for how many ticks.
pub enum Action {
    Rest(u16),
    Sleep(u16),
    Listen(u16),
    Transmit(Vec<u8>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Sent,
    Unanswered,
    ChannelBusy,
}

pub enum Event {
    Received {
        from: Iid,
        unicast: bool,
        payload: Vec<u8>,
    },
    Acked(Iid),
    Done {
        slot: u16,
        outcome: Outcome,
        rounds: u16,
    },
}

fn lend(bytes: &mut [u8], peer: Iid) -> sprig_frame_t {
    sprig_frame_t {
        data: bytes.as_mut_ptr(),
        length: bytes.len() as u16,
        slot: 0,
        rounds: 0,
        peer,
    }
}

impl Mac {
    pub fn boot(library: &'static Library, config: &sprig_mac_config_t) -> Result<Self, Error> {
        let queue = usize::from(SPRIG_MAC_FRAME_BYTES) * usize::from(config.frames);
        let mut mac = Self {
            library,
            memory: Memory::new(usize::from(SPRIG_MAC_FIXED_BYTES) + queue),
            has_event: false,
        };
        let early = mac.poll_into(SPRIG_MAC_MAX_PAYLOAD);
        assert_eq!(early.err(), Some(Error::NotReady));
        done(unsafe { (library.sprig_mac_init)(mac.memory.raw(), config) })
            .inspect_err(|_| assert!(mac.memory.is_blank(), "a failed init wrote"))?;
        Ok(mac)
    }

    /// `judge` is the node that decides whether to bid for an anycast.
    pub fn step(&mut self, heard: &Heard, judge: Option<&Node>) -> Action {
        let mut radio = sprig_radio_t {
            data: heard.frame.as_ptr(),
            length: heard.frame.len() as u16,
            flags: u16::from(heard.busy) * SPRIG_RADIO_BUSY
                + u16::from(heard.awake) * SPRIG_RADIO_AWAKE,
            ticks: heard.now,
        };
        let judge = judge.map_or(null_mut(), Node::raw);
        let action = unsafe { (self.library.sprig_mac_step)(self.memory.raw(), &mut radio, judge) };
        self.has_event = radio.flags & SPRIG_RADIO_EVENT != 0;
        match action {
            SPRIG_MAC_REST => Action::Rest(radio.ticks),
            SPRIG_MAC_SLEEP => Action::Sleep(radio.ticks),
            SPRIG_MAC_LISTEN => Action::Listen(radio.ticks),
            SPRIG_MAC_TRANSMIT => {
                let frame = unsafe { std::slice::from_raw_parts(radio.data, radio.length.into()) };
                Action::Transmit(frame.to_vec())
            }
            _ => panic!("{action} is no action"),
        }
    }

    /// Whether the last step reported an event.
    pub fn has_event(&self) -> bool {
        self.has_event
    }

    /// Returns the frame's slot. `node` is the one whose polled packet it carries.
    pub fn send(&mut self, to: Iid, node: Option<&Node>, payload: &[u8]) -> Result<u16, Error> {
        let mut payload = payload.to_vec();
        let (frame, node) = (lend(&mut payload, to), node.map_or(null_mut(), Node::raw));
        Error::check(unsafe { (self.library.sprig_mac_send)(self.memory.raw(), &frame, node) })
    }

    pub fn poll(&mut self) -> Option<Event> {
        self.poll_into(SPRIG_MAC_MAX_PAYLOAD).unwrap()
    }

    /// Polls with a buffer of `len` bytes.
    pub fn poll_into(&mut self, len: u16) -> Result<Option<Event>, Error> {
        let mut buffer = vec![0; len.into()];
        let mut frame = lend(&mut buffer, [0; 8]);
        let event = unsafe { (self.library.sprig_mac_poll)(self.memory.raw(), &mut frame) };
        Error::check(event)?;
        let done = |outcome| Event::Done {
            slot: frame.slot,
            outcome,
            rounds: frame.rounds,
        };
        Ok(Some(match event {
            0 => return Ok(None),
            SPRIG_MAC_RECEIVED | SPRIG_MAC_RECEIVED_UNICAST => Event::Received {
                from: frame.peer,
                unicast: event == SPRIG_MAC_RECEIVED_UNICAST,
                payload: buffer[..frame.length.into()].to_vec(),
            },
            SPRIG_MAC_ACKED => Event::Acked(frame.peer),
            SPRIG_MAC_SENT => done(Outcome::Sent),
            SPRIG_MAC_UNANSWERED => done(Outcome::Unanswered),
            SPRIG_MAC_CHANNEL_BUSY => done(Outcome::ChannelBusy),
            _ => panic!("{event} is no event"),
        }))
    }
}
