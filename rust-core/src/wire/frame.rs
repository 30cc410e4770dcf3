//! The frames of the low-power-listening MAC.
//!
//! They are IEEE 802.15.4-2006 data frames with two long addresses, so that every field has one
//! place. The payload starts with a byte that 6LoWPAN leaves to other protocols.

use super::{Iid, VERSION};
use crate::bytes;

/// The longest frame, without its checksum.
pub const MAX_LEN: usize = 125;
/// Shorter frames are padded to this, so that none fits between two samples of the channel.
pub const MIN_LEN: usize = 40;
/// Length of an acknowledgement: a standard one, the receiver's address, and a byte of the sender's.
pub const ACK_LEN: usize = 12;

const DATA_CONTROL: [u8; 2] = [0x41, 0xcc];
const ACK_CONTROL: [u8; 2] = [0x02, 0x00];
const SEQUENCE: usize = 2;
const PAN: usize = 3;
const DESTINATION: usize = 5;
const SOURCE: usize = 13;
const KIND: usize = 21;
const PAYLOAD_LEN: usize = 22;
const ROUTE: usize = 23;
const ROUTED_PAYLOAD: usize = ROUTE + 8;
const ACK_SOURCE: usize = 3;

/// The most payload that any kind of frame holds.
pub const MAX_PAYLOAD: usize = MAX_LEN - ROUTED_PAYLOAD;

impl Iid {
    /// Whichever neighbour offers progress first.
    pub const ANYCAST: Self = Self([0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xfe]);
}

/// Who is to take a frame.
pub mod kind {
    const FIRST: u8 = super::VERSION << 4;
    /// The neighbour that it names.
    pub const UNICAST: u8 = FIRST;
    /// Every neighbour.
    pub const BROADCAST: u8 = FIRST + 1;
    /// Every neighbour, and each acknowledges it.
    pub const ACKED_BROADCAST: u8 = FIRST + 2;
    /// Any neighbour that offers progress. Its acknowledgement is a bid.
    pub const ANYCAST: u8 = FIRST + 3;
    /// The neighbour whose bid was heard first.
    pub const CHOSEN: u8 = FIRST + 4;
}

/// What a neighbour needs to judge an anycast, without unpacking it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Route {
    /// The sender's rank, which has 14 bits.
    pub rank: u16,
    /// The packet is heading away from the root.
    pub down: bool,
    /// Either of a node's filters may vouch for the destination.
    pub loose: bool,
    /// The hash of the destination's interface identifier.
    pub destination: (u16, u16),
    /// Tells the packet from others.
    pub packet: u16,
}

/// An address as it is on the air: the EUI-64, last byte first.
pub type Name = [u8; Iid::LEN];

/// The address on the air of an interface identifier.
#[inline(never)]
pub fn write_name(out: &mut Name, iid: &Iid) {
    for (out, byte) in out.iter_mut().zip(iid.0.iter().rev()) {
        *out = *byte;
    }
    out[7] ^= 2;
}

#[inline(never)]
fn read_name(frame: &[u8], at: usize, iid: &mut Iid) {
    for (offset, byte) in iid.0.iter_mut().rev().enumerate() {
        *byte = bytes::get(frame, at + offset);
    }
    iid.0[0] ^= 2;
}

/// A frame of any kind, in place.
#[derive(Clone, Copy)]
pub struct Frame<'a>(pub &'a [u8]);

impl<'a> Frame<'a> {
    /// Whether it is a whole data frame of this version and PAN. Where the length is checked in
    /// line, the fields need no checks of their own.
    #[inline(always)]
    pub fn is_data(self, pan: u16) -> bool {
        self.0.len() >= MIN_LEN && self.has_data_fields(pan)
    }

    #[inline(never)]
    fn has_data_fields(self, pan: u16) -> bool {
        (MIN_LEN..=MAX_LEN).contains(&self.0.len())
            && self.0.first_chunk() == Some(&DATA_CONTROL)
            && self.is_in(pan)
            && (kind::UNICAST..=kind::CHOSEN).contains(&self.kind())
            && !self.payload().is_empty()
    }

    /// Whether it is a data frame of this PAN, but of another MAC or version.
    #[inline(always)]
    pub fn is_foreign(self, pan: u16) -> bool {
        self.0.len() > DESTINATION
            && self.byte(0) & 7 == DATA_CONTROL[0] & 7
            && self.is_in(pan)
            && !self.has_data_fields(pan)
    }

    #[inline(always)]
    fn is_in(self, pan: u16) -> bool {
        u16::from_le_bytes([self.byte(PAN), self.byte(PAN + 1)]) == pan
    }

    /// Whether it has the form of an acknowledgement.
    #[inline(always)]
    pub fn is_ack(self) -> bool {
        self.0.len() == ACK_LEN && self.0.first_chunk() == Some(&ACK_CONTROL)
    }

    /// Whether it acknowledges `sent`.
    #[inline(always)]
    pub fn acknowledges(self, sent: Frame<'_>) -> bool {
        let addressed = matches!(sent.kind(), kind::UNICAST | kind::CHOSEN);
        self.is_ack()
            && self.byte(SEQUENCE) == sent.byte(SEQUENCE)
            && self.byte(ACK_LEN - 1) == sent.byte(SOURCE)
            && (!addressed || self.acknowledger().is_some_and(|name| sent.is_for(name)))
    }

    #[inline(always)]
    fn byte(self, at: usize) -> u8 {
        bytes::get(self.0, at)
    }

    /// One of [`kind`].
    #[inline(always)]
    pub fn kind(self) -> u8 {
        self.byte(KIND)
    }

    /// The same for all repeats of a frame, and seldom for two frames.
    #[inline(always)]
    pub fn id(self) -> [u8; 3] {
        [
            self.byte(SEQUENCE),
            self.byte(SOURCE),
            self.byte(SOURCE + 1),
        ]
    }

    /// Whether it names this receiver.
    #[inline(always)]
    pub fn is_for(self, name: &Name) -> bool {
        let named = self.0.get(DESTINATION..).and_then(<[u8]>::first_chunk);
        named.is_some_and(|named| Iid(*name).is(named))
    }

    /// Who has sent an acknowledgement.
    #[inline(always)]
    pub fn acknowledger(self) -> Option<&'a Name> {
        self.0.get(ACK_SOURCE..)?.first_chunk()
    }

    /// Writes who has sent it.
    #[inline(always)]
    pub fn read_source(self, iid: &mut Iid) {
        read_name(self.0, if self.is_ack() { ACK_SOURCE } else { SOURCE }, iid);
    }

    /// Writes whom it names.
    #[inline(always)]
    pub fn read_destination(self, iid: &mut Iid) {
        read_name(self.0, DESTINATION, iid);
    }

    /// The route of an anycast.
    #[inline(always)]
    pub fn route(self) -> Route {
        let word = |number: usize| bytes::get16(self.0, ROUTE + 2 * number);
        Route {
            rank: word(0) & 0x3fff,
            down: word(0) > 0x7fff,
            loose: word(0) & 0x4000 != 0,
            destination: (word(1), word(2)),
            packet: word(3),
        }
    }

    /// What it carries, or nothing if it is cut short.
    #[inline(never)]
    pub fn payload(self) -> &'a [u8] {
        let start = payload_start(self.kind());
        let end = start + usize::from(self.byte(PAYLOAD_LEN));
        self.0.get(start..end).unwrap_or_default()
    }

    /// Whether it carries a 6LoWPAN fragment other than the first (RFC 4944, 5.3).
    #[inline(always)]
    pub fn continues(self) -> bool {
        bytes::get(self.payload(), 0) & 0xf8 == 0xe0
    }

    /// Writes the acknowledgement of it.
    #[inline(always)]
    pub fn write_ack(self, out: &mut [u8; ACK_LEN], me: &Name) {
        [out[0], out[1]] = ACK_CONTROL;
        out[SEQUENCE] = self.byte(SEQUENCE);
        bytes::copy(&mut out[ACK_SOURCE..], me);
        out[ACK_LEN - 1] = self.byte(SOURCE);
    }
}

#[inline(always)]
fn payload_start(kind: u8) -> usize {
    if kind < kind::ANYCAST {
        ROUTE
    } else {
        ROUTED_PAYLOAD
    }
}

/// What goes before a payload.
pub struct Header<'a> {
    /// One of [`kind`].
    pub kind: u8,
    /// The sender's count of its frames.
    pub sequence: u8,
    /// The PAN identifier.
    pub pan: u16,
    /// The sender.
    pub from: &'a Name,
    /// The receiver of a unicast.
    pub to: &'a Iid,
    /// The route of an anycast.
    pub route: Option<&'a Route>,
}

impl Header<'_> {
    /// Writes a frame with at most [`MAX_PAYLOAD`] bytes, and returns its length.
    #[inline(always)]
    pub fn emit(&self, out: &mut [u8; MAX_LEN], payload: &[u8]) -> usize {
        out[..MIN_LEN].fill(0xff);
        [out[0], out[1]] = DATA_CONTROL;
        out[SEQUENCE] = self.sequence;
        [out[PAN], out[PAN + 1]] = self.pan.to_le_bytes();
        if let (kind::UNICAST, Some(name)) = (self.kind, out[DESTINATION..].first_chunk_mut()) {
            write_name(name, self.to);
        }
        bytes::copy(&mut out[SOURCE..], self.from);
        (out[KIND], out[PAYLOAD_LEN]) = (self.kind, payload.len() as u8);
        if let Some(route) = self.route {
            let first = route.rank | u16::from(route.down) << 15 | u16::from(route.loose) << 14;
            [out[ROUTE], out[ROUTE + 1]] = first.to_be_bytes();
            [out[ROUTE + 2], out[ROUTE + 3]] = route.destination.0.to_be_bytes();
            [out[ROUTE + 4], out[ROUTE + 5]] = route.destination.1.to_be_bytes();
            [out[ROUTE + 6], out[ROUTE + 7]] = route.packet.to_be_bytes();
        }
        let start = payload_start(self.kind);
        bytes::copy(bytes::tail_mut(out, start), payload);
        MIN_LEN.max(start + payload.len())
    }
}

/// Turns an anycast into the frame for the neighbour that has won it, or with `None`, back.
#[inline(never)]
pub fn choose(frame: &mut [u8; MAX_LEN], winner: Option<&Name>) {
    frame[KIND] = if winner.is_some() {
        kind::CHOSEN
    } else {
        kind::ANYCAST
    };
    bytes::copy(
        &mut frame[DESTINATION..],
        winner.unwrap_or(&Iid::BROADCAST.0),
    );
}
