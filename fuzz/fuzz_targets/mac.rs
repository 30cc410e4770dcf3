//! Any sequence of calls on ORPL's MAC, with any frames on the air.

#![no_main]

use std::ptr::null_mut;

use arbitrary::Arbitrary;
use sprig_core::wire::{Iid, frame};
use sprig_ffi::*;
use sprig_fuzz::memory::Memory;
use sprig_fuzz::network::Mote;
use sprig_fuzz::packet::iid;
use sprig_fuzz::settings::Settings;

const PAN: u16 = 0xabcd;

#[derive(Arbitrary, Debug)]
enum Heard<'a> {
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
enum Event<'a> {
    Idle {
        steps: u8,
        flags: u8,
    },
    Hear {
        frame: Heard<'a>,
        flags: u8,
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
    events: Vec<Event<'a>>,
}

struct Radio {
    mac: Memory,
    mote: Mote,
    now: u16,
    last_sent: Vec<u8>,
    /// A bit for each slot that has been taken and not yet reported.
    pending: u64,
}

impl Radio {
    fn frame(&self, heard: &Heard) -> Vec<u8> {
        let name = |number| {
            let mut name = [0; 8];
            frame::write_name(&mut name, &Iid(iid(number)));
            name
        };
        match *heard {
            Heard::Raw(bytes) => bytes.to_vec(),
            Heard::Data {
                sequence,
                to,
                from,
                rest,
            } => {
                let [low, high] = PAN.to_le_bytes();
                let mut bytes = [
                    &[0x41, 0xcc, sequence, low, high][..],
                    &name(to),
                    &name(from),
                    rest,
                ]
                .concat();
                bytes.resize(bytes.len().max(frame::MIN_LEN), 0);
                bytes
            }
            Heard::Ack(by) => {
                let mut ack = [0; frame::ACK_LEN];
                frame::Frame(&self.last_sent).write_ack(&mut ack, &name(by));
                ack.to_vec()
            }
            Heard::Echo => self.last_sent.clone(),
        }
    }

    fn node(&self, given: bool) -> *mut sprig_node_t {
        if given {
            self.mote.memory.raw()
        } else {
            null_mut()
        }
    }

    fn step(&mut self, heard: &[u8], flags: u8, judged: bool) {
        let mut radio = sprig_radio_t {
            data: heard.as_ptr(),
            length: heard.len() as u16,
            flags: flags.into(),
            ticks: self.now,
        };
        // SAFETY: here and below, the MAC is set up and each buffer has the length stated.
        let action = unsafe { sprig_mac_step(self.mac.raw(), &mut radio, self.node(judged)) };
        assert!((SPRIG_MAC_REST..=SPRIG_MAC_TRANSMIT).contains(&action));
        if action == SPRIG_MAC_TRANSMIT {
            // SAFETY: the frame lasts until the next step.
            let sent = unsafe { std::slice::from_raw_parts(radio.data, radio.length.into()) };
            let frame = frame::Frame(sent);
            assert!(sent.len() <= frame::MAX_LEN && (frame.is_data(PAN) || frame.is_ack()));
            self.last_sent = sent.to_vec();
            radio.ticks = radio.length + 8;
        }
        self.now = self.now.wrapping_add(radio.ticks);
    }

    fn send(&mut self, peer: [u8; 8], payload: &[u8], routed: bool) {
        let mut payload = payload.to_vec();
        let frame = lend(&mut payload, peer);
        // SAFETY: see above.
        let slot = unsafe { sprig_mac_send(self.mac.raw(), &frame, self.node(routed)) };
        if slot >= 0 {
            assert!((1..=SPRIG_MAC_MAX_PAYLOAD).contains(&frame.length));
            assert_eq!(self.pending & 1 << slot, 0, "a slot was given twice");
            self.pending |= 1 << slot;
        }
    }

    fn poll(&mut self, len: u16) -> sprig_result_t {
        let mut buffer = vec![0; len.into()];
        let mut frame = lend(&mut buffer, [0; 8]);
        // SAFETY: see above.
        let event = unsafe { sprig_mac_poll(self.mac.raw(), &mut frame) };
        assert_eq!(event < 0, len < SPRIG_MAC_MAX_PAYLOAD);
        assert!(frame.length <= len);
        if event >= SPRIG_MAC_SENT {
            assert_ne!(self.pending & 1 << frame.slot, 0, "a result for no frame");
            self.pending ^= 1 << frame.slot;
        } else if event == SPRIG_MAC_ACKED {
            self.mote.acked(frame.peer);
        }
        event
    }
}

fn lend(bytes: &mut [u8], peer: [u8; 8]) -> sprig_frame_t {
    sprig_frame_t {
        data: bytes.as_mut_ptr(),
        length: bytes.len() as u16,
        slot: 0,
        rounds: 0,
        peer,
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
    let queue = usize::from(SPRIG_MAC_FRAME_BYTES) * usize::from(story.frames);
    let mut radio = Radio {
        mac: Memory::new(usize::from(SPRIG_MAC_FIXED_BYTES) + queue),
        mote: Mote::new(0, &Settings::orpl()).unwrap(),
        now: story.now,
        last_sent: Vec::new(),
        pending: 0,
    };
    let mut early = [0; SPRIG_MAC_MAX_PAYLOAD as usize];
    // SAFETY: the memory is zero, and has the size that the settings state.
    unsafe {
        assert_eq!(
            sprig_mac_poll(radio.mac.raw(), &mut lend(&mut early, [0; 8])),
            SPRIG_ERROR_NOT_READY
        );
        if sprig_mac_init(radio.mac.raw(), &config) != SPRIG_OK {
            return assert!(radio.mac.is_blank());
        }
    }
    for event in &story.events {
        match *event {
            Event::Idle { steps, flags } => (0..steps).for_each(|_| radio.step(&[], flags, true)),
            Event::Hear {
                ref frame,
                flags,
                late,
                judged,
            } => {
                radio.now = radio.now.wrapping_add(late);
                radio.step(&radio.frame(frame), flags, judged);
            }
            Event::Send {
                to,
                payload,
                routed,
            } => {
                radio.send(to.map_or(Iid::ANYCAST.0, iid), payload, routed);
            }
            Event::Poll(len) => drop(radio.poll(len.into())),
        }
    }

    // Whatever has happened, a quiet channel gets every frame its result.
    for _ in 0..200_000 * radio.pending.count_ones() {
        while radio.poll(SPRIG_MAC_MAX_PAYLOAD) > 0 {}
        if radio.pending == 0 {
            break;
        }
        radio.step(&[], 0, true);
    }
    assert_eq!(radio.pending, 0, "the MAC is stuck");
});
