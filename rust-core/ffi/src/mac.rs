//! The low-power-listening MAC. It has memory of its own, as it also runs without a node.

use core::ptr::slice_from_raw_parts_mut;
use core::slice;

use sprig_core::Error;
use sprig_core::engine::context::Counter;
use sprig_core::mac::{self, Action, Event, Heard, Mac, Outcome, Settings, Slot};
use sprig_core::wire::{frame, iid};

use crate::memory::{or_default, sprig_node_t};
use crate::orpl::{anycast_route, orpl};
use crate::result::{SPRIG_OK, borrow, run, sprig_result_t};

/// A MAC: the start of the memory that was given to sprig_mac_init().
pub struct sprig_mac_t {
    magic: u16,
    mac: Mac<'static>,
}

/// The MAC's ticks in a second.
pub const SPRIG_MAC_SECOND: u16 = 32768;
/// The MAC needs this many bytes, plus those of its queue.
pub const SPRIG_MAC_FIXED_BYTES: u16 = 384;
/// Bytes of each frame of the MAC's queue.
pub const SPRIG_MAC_FRAME_BYTES: u16 = 128;
/// The longest payload of a frame.
pub const SPRIG_MAC_MAX_PAYLOAD: u16 = 94;

/// The MAC's settings. Zero the struct first. All nodes must agree on the last three.
#[repr(C)]
pub struct sprig_mac_config_t {
    /// The interface identifier of the node's link-local address.
    pub iid: [u8; 8],
    /// Frames that the queue holds, 1 to 64.
    pub frames: u16,
    /// Seeds the wake-up phase and the backoffs.
    pub seed: u16,
    /// The time, in ticks.
    pub now: u16,
    /// The PAN identifier.
    pub pan: u16,
    /// Ticks between wake-ups, 1024 to 32768. Zero means 16384.
    pub period: u16,
    /// Ticks that a sender waits for an acknowledgement, 33 to 255. Zero means 33.
    pub gap: u16,
}

/// Radio flag, in: there is energy on the channel, or a frame is arriving.
pub const SPRIG_RADIO_BUSY: u16 = 0x01;
/// Radio flag, in: this node is not to sleep.
pub const SPRIG_RADIO_AWAKE: u16 = 0x02;
/// Radio flag, out: sprig_mac_poll() has an event.
pub const SPRIG_RADIO_EVENT: u16 = 0x04;

/// What the radio has heard, and then what it is to do.
#[repr(C)]
pub struct sprig_radio_t {
    /// In: the frame that has arrived since the last step, without its checksum. Out: the frame to
    /// transmit, which lasts until the next step.
    pub data: *const u8,
    /// Bytes at `data`. In, zero if no frame has arrived.
    pub length: u16,
    /// SPRIG_RADIO_* bits.
    pub flags: u16,
    /// In: the time, in ticks, which may start anywhere, and wraps. Out: how long the action lasts.
    pub ticks: u16,
}

/// Action: turn the radio off. The next step may be up to 10 ms late, or early after a send.
pub const SPRIG_MAC_REST: sprig_result_t = 0;
/// Action: turn the radio off, and step on time.
pub const SPRIG_MAC_SLEEP: sprig_result_t = 1;
/// Action: turn the radio on, and step on time.
pub const SPRIG_MAC_LISTEN: sprig_result_t = 2;
/// Action: transmit the frame with no channel check, and step when it has gone.
pub const SPRIG_MAC_TRANSMIT: sprig_result_t = 3;

/// Event: a frame has come that did not name this node to 6LoWPAN: a broadcast or an anycast.
pub const SPRIG_MAC_RECEIVED: sprig_result_t = 1;
/// Event: a unicast has come.
pub const SPRIG_MAC_RECEIVED_UNICAST: sprig_result_t = 2;
/// Event: a neighbour has acknowledged the node's broadcast, or taken its anycast. See
/// sprig_orpl_handle_ack().
pub const SPRIG_MAC_ACKED: sprig_result_t = 3;
/// Event: a frame was acknowledged, or was a broadcast.
pub const SPRIG_MAC_SENT: sprig_result_t = 4;
/// Event: nobody acknowledged a frame.
pub const SPRIG_MAC_UNANSWERED: sprig_result_t = 5;
/// Event: the channel was never free for a frame.
pub const SPRIG_MAC_CHANNEL_BUSY: sprig_result_t = 6;

/// A frame's 6LoWPAN payload, and the neighbour that it goes to or that an event concerns.
#[repr(C)]
pub struct sprig_frame_t {
    /// The payload.
    pub data: *mut u8,
    /// Bytes at `data`.
    pub length: u16,
    /// For a frame that is done with: what sprig_mac_send() returned for it.
    pub slot: u16,
    /// For a frame that is done with: the wake-up periods that it was strobed for.
    pub rounds: u16,
    /// An interface identifier, all ones for everybody, or as sprig_node_poll() wrote it.
    pub peer: [u8; 8],
}

const MAGIC: u16 = 0x4c50;
const SHARE: usize = SPRIG_MAC_FIXED_BYTES as usize - mac::INBOX_SLOTS * size_of::<Slot>();

const _: () = {
    assert!(size_of::<sprig_mac_t>() <= SHARE);
    assert!(SPRIG_MAC_FRAME_BYTES as usize == size_of::<Slot>());
    assert!(SPRIG_MAC_MAX_PAYLOAD as usize == frame::MAX_PAYLOAD);
};

/// Checks that `mac` has been initialised, and that `argument` is not NULL.
unsafe fn check(mac: *mut sprig_mac_t, argument: *const ()) -> Result<(), Error> {
    if mac.is_null() || !mac.is_aligned() || argument.is_null() {
        return Err(Error::Argument);
    }
    // SAFETY: the caller passes zeroed memory or an initialised MAC.
    match unsafe { (&raw const (*mac).magic).read() } {
        MAGIC => Ok(()),
        _ => Err(Error::NotReady),
    }
}

/// The MAC behind a C pointer, if it passes [`check`].
#[inline(always)] // Saves 166 bytes on Cortex-M3.
unsafe fn ready<'a>(
    mac: *mut sprig_mac_t,
    argument: *const (),
) -> Result<&'a mut Mac<'static>, Error> {
    // SAFETY: nothing else uses the MAC during the call.
    unsafe {
        check(mac, argument)?;
        Ok(&mut (*mac).mac)
    }
}

/// Sets up a MAC, or resets one, in SPRIG_MAC_FIXED_BYTES + frames * SPRIG_MAC_FRAME_BYTES bytes.
/// The contract for a node's memory and calls holds for it too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_mac_init(
    mac: *mut sprig_mac_t,
    config: *const sprig_mac_config_t,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the caller passes NULL or a valid config, outside the MAC's memory.
        let config = unsafe { borrow(config) }?;
        let settings = Settings {
            period: or_default(config.period, SPRIG_MAC_SECOND / 2),
            gap: or_default(config.gap, mac::MIN_GAP),
            pan: config.pan,
        };
        if mac.is_null()
            || !mac.is_aligned()
            || !matches!(config.frames, 1..=64)
            || !matches!(settings.period, 1024..=SPRIG_MAC_SECOND)
            || !matches!(settings.gap, mac::MIN_GAP..=255)
        {
            return Err(Error::Argument);
        }
        // SAFETY: the share and the rings are disjoint, and zeroed memory is a valid slot.
        unsafe {
            let inbox = mac.cast::<u8>().add(SHARE).cast::<Slot>();
            let frames = usize::from(config.frames);
            inbox.write_bytes(0, mac::INBOX_SLOTS + frames);
            let queue = &mut *slice_from_raw_parts_mut(inbox.add(mac::INBOX_SLOTS), frames);
            let inbox = &mut *slice_from_raw_parts_mut(inbox, mac::INBOX_SLOTS);
            mac.write(sprig_mac_t {
                magic: MAGIC,
                mac: Mac::new(inbox, queue, settings),
            });
            (*mac).mac.start(&config.iid, config.seed, config.now);
        }
        Ok(SPRIG_OK)
    })
}

/// Takes what the radio has heard, and returns its next action. Call it again when that is over.
///
/// `node` is the ORPL node that judges anycasts, and counts the frames of another MAC or wire
/// version in SPRIG_COUNTER_REJECTED. Pass NULL if there is none, or if a call on it has been
/// interrupted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_mac_step(
    mac: *mut sprig_mac_t,
    radio: *mut sprig_radio_t,
    node: *mut sprig_node_t,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let (mac, radio) = unsafe { (ready(mac, radio.cast())?, &mut *radio) };
        let heard = Heard {
            now: radio.ticks,
            busy: radio.flags & SPRIG_RADIO_BUSY != 0,
            awake: radio.flags & SPRIG_RADIO_AWAKE != 0,
            // SAFETY: as above.
            frame: unsafe {
                borrow(radio.data)
                    .map(|_| slice::from_raw_parts(radio.data, radio.length.into()))?
            },
        };
        // SAFETY: as above.
        let mut node = unsafe { orpl(node, node) }.ok();
        if let Some((cx, _)) = &mut node
            && mac.is_foreign(heard.frame)
        {
            cx.count(Counter::Rejected);
        }
        let action = mac.step(&heard, |route| {
            node.map(|(cx, scheme)| scheme.offers_progress(cx, route))
        });
        radio.flags = if mac.has_event() {
            SPRIG_RADIO_EVENT
        } else {
            0
        };
        let result;
        (result, radio.ticks) = match action {
            Action::Rest(ticks) => (SPRIG_MAC_REST, ticks),
            Action::Sleep(ticks) => (SPRIG_MAC_SLEEP, ticks),
            Action::Listen(ticks) => (SPRIG_MAC_LISTEN, ticks),
            Action::Transmit => {
                let frame = mac.outgoing();
                (radio.data, radio.length) = (frame.as_ptr(), frame.len() as u16);
                (SPRIG_MAC_TRANSMIT, 0)
            }
        };
        Ok(result)
    })
}

/// Queues a frame of 1 to SPRIG_MAC_MAX_PAYLOAD bytes, and returns its slot, which is below the
/// number of frames. `node` is the ORPL node whose polled packet it is part of, or else NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_mac_send(
    mac: *mut sprig_mac_t,
    frame: *const sprig_frame_t,
    node: *mut sprig_node_t,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let (mac, frame, payload, route) = unsafe {
            let (mac, frame) = (ready(mac, frame.cast())?, &*frame);
            borrow(frame.data)?;
            let payload = slice::from_raw_parts(frame.data, frame.length.into());
            (mac, frame, payload, anycast_route(node))
        };
        Ok(mac.send(&frame.peer, route.as_ref(), payload)?.into())
    })
}

/// Returns the next event, or 0 if there is none. On entry, `data` and `length` describe a buffer
/// of at least SPRIG_MAC_MAX_PAYLOAD bytes. A longer payload, which only a stranger sends, is cut.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sprig_mac_poll(
    mac: *mut sprig_mac_t,
    frame: *mut sprig_frame_t,
) -> sprig_result_t {
    run(|| {
        // SAFETY: the header's contract.
        let (mac, frame, out) = unsafe {
            let (mac, frame) = (ready(mac, frame.cast())?, &mut *frame);
            borrow(frame.data)?;
            let out = slice::from_raw_parts_mut(frame.data, frame.length.into());
            (mac, frame, out)
        };
        if out.len() < frame::MAX_PAYLOAD {
            return Err(Error::TooSmall);
        }
        let Some((event, neighbour)) = mac.poll() else {
            return Ok(0);
        };
        match neighbour {
            Some(name) => frame::write_iid(&mut frame.peer, name),
            None => frame.peer = iid::EVERYONE,
        }
        Ok(match event {
            Event::Acked => SPRIG_MAC_ACKED,
            Event::Received { payload, addressed } => {
                frame.length = payload.len().min(out.len()) as u16;
                for (to, from) in out.iter_mut().zip(payload) {
                    *to = *from;
                }
                if addressed {
                    SPRIG_MAC_RECEIVED_UNICAST
                } else {
                    SPRIG_MAC_RECEIVED
                }
            }
            Event::Done {
                slot,
                outcome,
                rounds,
            } => {
                (frame.slot, frame.rounds) = (slot.into(), rounds.into());
                match outcome {
                    Outcome::Sent => SPRIG_MAC_SENT,
                    Outcome::Unanswered => SPRIG_MAC_UNANSWERED,
                    Outcome::Busy => SPRIG_MAC_CHANNEL_BUSY,
                }
            }
        })
    })
}
