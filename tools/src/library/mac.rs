//! The low-power-listening MAC.

use sprig_sys as sys;

use super::{Iid, Node, infallible};

/// The receiver of an anycast, as [`Node::poll`] names it.
pub const ANYCAST: Iid = [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xfe];
const EVERYBODY: Iid = [0xff; 8];
/// As in a firmware.
pub const QUEUE_FRAMES: u16 = 16;
const PAN: u16 = 0xabcd;

/// What the radio has to tell.
#[derive(Clone, Copy, Debug, Default)]
pub struct Heard<'a> {
    pub ticks: u16,
    pub busy: bool,
    /// The node is not to sleep.
    pub awake: bool,
    /// The frame that has arrived since the last step, or nothing.
    pub frame: &'a [u8],
}

/// What the radio is to do, and for how many ticks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// Be off, until a frame is queued at the latest.
    Rest(u16),
    Sleep(u16),
    Listen(u16),
    Transmit(Vec<u8>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// `addressed` is false for a broadcast and an anycast.
    Received {
        from: Iid,
        addressed: bool,
        payload: Vec<u8>,
    },
    /// A neighbour has acknowledged the broadcast that is on the air.
    Acked(Iid),
    /// The oldest frame of the queue is done with.
    Done { ok: bool, rounds: u16 },
}

/// One MAC's memory, initialised, with the default period and gap. What [`Node`] says of its calls
/// holds here too.
pub struct Mac {
    memory: Vec<u64>,
    has_event: bool,
}

impl Mac {
    pub fn new(iid: Iid, seed: u16, now: u16) -> Self {
        let bytes = sys::SPRIG_MAC_FIXED_BYTES + QUEUE_FRAMES * sys::SPRIG_MAC_FRAME_BYTES;
        let mut mac = Self {
            memory: vec![0; usize::from(bytes).div_ceil(size_of::<u64>())],
            has_event: false,
        };
        let config = sys::sprig_mac_config_t {
            iid,
            frames: QUEUE_FRAMES,
            seed,
            now,
            pan: PAN,
            ..Default::default()
        };
        // SAFETY: see the type.
        infallible(unsafe { sys::sprig_mac_init(mac.raw(), &config) });
        mac
    }

    /// `judge` decides on anycasts.
    pub fn step(&mut self, heard: Heard<'_>, judge: Option<&mut Node>) -> Action {
        let mut radio = sys::sprig_radio_t {
            data: heard.frame.as_ptr(),
            length: heard.frame.len() as u16,
            flags: u16::from(heard.busy) * sys::SPRIG_RADIO_BUSY
                + u16::from(heard.awake) * sys::SPRIG_RADIO_AWAKE,
            ticks: heard.ticks,
        };
        // SAFETY: see the type.
        let action = infallible(unsafe { sys::sprig_mac_step(self.raw(), &mut radio, raw(judge)) });
        self.has_event = radio.flags & sys::SPRIG_RADIO_EVENT != 0;
        match action.unsigned_abs() {
            sys::SPRIG_MAC_REST => Action::Rest(radio.ticks),
            sys::SPRIG_MAC_SLEEP => Action::Sleep(radio.ticks),
            sys::SPRIG_MAC_LISTEN => Action::Listen(radio.ticks),
            _ => {
                // SAFETY: the MAC has pointed `radio` at a frame that lasts until its next step.
                let frame = unsafe { std::slice::from_raw_parts(radio.data, radio.length.into()) };
                Action::Transmit(frame.to_vec())
            }
        }
    }

    /// Queues a frame, for which there must be room. `origin` is the ORPL node that has polled it.
    pub fn send(&mut self, to: Option<Iid>, payload: &mut [u8], origin: Option<&mut Node>) {
        let frame = sys::sprig_frame_t {
            data: payload.as_mut_ptr(),
            length: payload.len() as u16,
            peer: to.unwrap_or(EVERYBODY),
            ..Default::default()
        };
        // SAFETY: see the type.
        infallible(unsafe { sys::sprig_mac_send(self.raw(), &frame, raw(origin)) });
    }

    /// The next event of the last step.
    pub fn poll(&mut self) -> Option<Event> {
        if !self.has_event {
            return None;
        }
        let mut buffer = [0; sys::SPRIG_MAC_MAX_PAYLOAD as usize];
        let mut frame = sys::sprig_frame_t {
            data: buffer.as_mut_ptr(),
            length: sys::SPRIG_MAC_MAX_PAYLOAD,
            ..Default::default()
        };
        // SAFETY: see the type.
        match infallible(unsafe { sys::sprig_mac_poll(self.raw(), &mut frame) }).unsigned_abs() {
            0 => None,
            event @ (sys::SPRIG_MAC_RECEIVED | sys::SPRIG_MAC_RECEIVED_UNICAST) => {
                Some(Event::Received {
                    from: frame.peer,
                    addressed: event == sys::SPRIG_MAC_RECEIVED_UNICAST,
                    payload: buffer[..frame.length.into()].to_vec(),
                })
            }
            sys::SPRIG_MAC_ACKED => Some(Event::Acked(frame.peer)),
            event => Some(Event::Done {
                ok: event == sys::SPRIG_MAC_SENT,
                rounds: frame.rounds,
            }),
        }
    }

    /// Steps on a silent channel, with `frame` on offer, until a transmission or for a few steps.
    /// It answers questions about single frames without a radio.
    pub fn next_frame(&mut self, frame: &[u8], mut judge: Option<&mut Node>) -> Option<Vec<u8>> {
        const STEPS: usize = 8;
        let heard = Heard {
            awake: true,
            frame,
            ..Heard::default()
        };
        (0..STEPS).find_map(|_| match self.step(heard, judge.as_deref_mut()) {
            Action::Transmit(frame) => Some(frame),
            _ => None,
        })
    }

    fn raw(&mut self) -> *mut sys::sprig_mac_t {
        self.memory.as_mut_ptr().cast()
    }
}

fn raw(node: Option<&mut Node>) -> *mut sys::sprig_node_t {
    node.map_or(std::ptr::null_mut(), Node::raw)
}
