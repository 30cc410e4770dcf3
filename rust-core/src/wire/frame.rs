//! The frames of the low-power-listening MAC.
//!
//! They are IEEE 802.15.4-2006 data frames with two long addresses, so that every field has one
//! place. The payload starts with a byte that 6LoWPAN leaves to other protocols.

use super::iid::Iid;
use super::version::VERSION;
use crate::bytes;

/// The longest frame, without its checksum.
pub const MAX_LEN: usize = 125;
/// Shorter frames are padded to this, so that none fits between two samples of the channel.
pub const MIN_LEN: usize = 40;
/// Length of an acknowledgement: a standard one, the receiver's address, and a byte of the sender's.
pub const ACK_LEN: usize = 12;
/// The most payload that any kind of frame holds.
pub const MAX_PAYLOAD: usize = MAX_LEN - ROUTED_PAYLOAD;

const DATA_CONTROL: [u8; 2] = [0x41, 0xcc];
const ACK_CONTROL: [u8; 2] = [0x02, 0x00];
/// The bits of the first control byte that hold the frame's type.
const TYPE_BITS: u8 = 0x07;

const SEQUENCE: usize = 2;
const PAN: usize = 3;
const DESTINATION: usize = 5;
const SOURCE: usize = 13;
const KIND: usize = 21;
const PAYLOAD_LEN: usize = 22;
const PLAIN_PAYLOAD: usize = 23;
const ROUTE: usize = 23;
const ROUTED_PAYLOAD: usize = ROUTE + Route::LEN;
const ACK_SOURCE: usize = 3;
const ACK_TAG: usize = 11;

/// An address as it is on the air: the EUI-64, last byte first.
pub type Name = [u8; 8];

/// The destination of a frame that names no receiver.
pub const UNNAMED: Name = [0xff; 8];

/// Writes the address on the air of an interface identifier.
pub fn write_name(name: &mut Name, iid: &Iid) {
    reverse(name, iid);
    name[7] ^= 2;
}

/// Writes the interface identifier of an address on the air.
pub fn write_iid(iid: &mut [u8; 8], name: &Name) {
    reverse(iid, name);
    iid[0] ^= 2;
}

fn reverse(to: &mut Name, from: &Name) {
    for (to, from) in to.iter_mut().zip(from.iter().rev()) {
        *to = *from;
    }
}

/// Who is to take a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The neighbour that it names.
    Unicast = 0,
    /// Every neighbour.
    Broadcast = 1,
    /// Every neighbour, and each acknowledges it.
    AckedBroadcast = 2,
    /// Any neighbour that offers progress. Its acknowledgement is a bid.
    Anycast = 3,
    /// The neighbour whose bid was heard first.
    Chosen = 4,
}

impl Kind {
    fn parse(byte: u8) -> Option<Self> {
        Some(match byte.wrapping_sub(VERSION << 4) {
            0 => Self::Unicast,
            1 => Self::Broadcast,
            2 => Self::AckedBroadcast,
            3 => Self::Anycast,
            4 => Self::Chosen,
            _ => return None,
        })
    }

    fn emit(self) -> u8 {
        VERSION << 4 | self as u8
    }

    /// Whether such a frame names its receiver.
    pub fn is_named(self) -> bool {
        matches!(self, Self::Unicast | Self::Chosen)
    }

    /// Whether such a frame has a [`Route`].
    pub fn is_routed(self) -> bool {
        matches!(self, Self::Anycast | Self::Chosen)
    }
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

impl Route {
    const LEN: usize = 8;
    const DOWN: u16 = 0x8000;
    const LOOSE: u16 = 0x4000;

    /// What tells a packet from others, from half of its source's hash and its sequence number.
    pub fn packet_id(source: u16, number: u16) -> u16 {
        (source ^ (number | 0xf000)).max(1)
    }

    /// Reads the route of a [`Data`] frame.
    pub fn parse(route: &[u8; Self::LEN]) -> Self {
        let [a, b, c, d, e, f, g, h] = *route;
        let first = u16::from_be_bytes([a, b]);
        Self {
            rank: first & !(Self::DOWN | Self::LOOSE),
            down: first & Self::DOWN != 0,
            loose: first & Self::LOOSE != 0,
            destination: (u16::from_be_bytes([c, d]), u16::from_be_bytes([e, f])),
            packet: u16::from_be_bytes([g, h]),
        }
    }

    /// Writes the route as a [`Data`] frame holds it.
    pub fn emit(&self, out: &mut [u8; Self::LEN]) {
        let down = if self.down { Self::DOWN } else { 0 };
        let loose = if self.loose { Self::LOOSE } else { 0 };
        let (first, (x, y)) = (self.rank | down | loose, self.destination);
        let pairs = out.as_chunks_mut().0;
        for (pair, word) in pairs.iter_mut().zip(&[first, x, y, self.packet]) {
            *pair = word.to_be_bytes();
        }
    }
}

/// The same for all repeats of a frame, and seldom for two frames.
pub type Id = [u8; 3];

/// A frame that carries a payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Data<'a> {
    /// Who is to take it.
    pub kind: Kind,
    /// The sender's count of its frames.
    pub sequence: u8,
    /// The receiver, or [`UNNAMED`].
    pub to: &'a Name,
    /// The sender.
    pub from: &'a Name,
    /// A [`Route`], if the kind has one.
    pub route: Option<&'a [u8; Route::LEN]>,
    /// At least one byte of 6LoWPAN.
    pub payload: &'a [u8],
}

impl<'a> Data<'a> {
    /// Reads a whole data frame of this version, from any PAN.
    pub fn parse(frame: &'a [u8]) -> Option<Self> {
        let head: &[u8; MIN_LEN] = frame.first_chunk()?;
        if frame.len() > MAX_LEN || [head[0], head[1]] != DATA_CONTROL {
            return None;
        }
        let kind = Kind::parse(head[KIND])?;
        let (route, start) = if kind.is_routed() {
            (head[ROUTE..].first_chunk(), ROUTED_PAYLOAD)
        } else {
            (None, PLAIN_PAYLOAD)
        };
        let payload = frame.get(start..)?.get(..head[PAYLOAD_LEN].into())?;
        (!payload.is_empty()).then_some(Self {
            kind,
            sequence: head[SEQUENCE],
            to: head[DESTINATION..].first_chunk()?,
            from: head[SOURCE..].first_chunk()?,
            route,
            payload,
        })
    }

    /// Writes a frame with at most [`MAX_PAYLOAD`] bytes of payload, and returns its length.
    pub fn emit(&self, pan: u16, out: &mut [u8; MAX_LEN]) -> usize {
        out[..MIN_LEN].fill(0xff);
        [out[0], out[1]] = DATA_CONTROL;
        out[SEQUENCE] = self.sequence;
        [out[PAN], out[PAN + 1]] = pan.to_le_bytes();
        bytes::copy(&mut out[DESTINATION..], self.to);
        bytes::copy(&mut out[SOURCE..], self.from);
        out[KIND] = self.kind.emit();
        out[PAYLOAD_LEN] = self.payload.len() as u8;
        let mut start = PLAIN_PAYLOAD;
        if let Some(route) = self.route {
            bytes::copy(&mut out[ROUTE..], route);
            start = ROUTED_PAYLOAD;
        }
        bytes::copy(out.get_mut(start..).unwrap_or_default(), self.payload);
        MIN_LEN.max(start + self.payload.len())
    }

    /// What tells it from other frames.
    pub fn id(&self) -> Id {
        [self.sequence, self.from[0], self.from[1]]
    }

    /// Whether it carries a 6LoWPAN fragment other than the first (RFC 4944, 5.3).
    pub fn continues(&self) -> bool {
        matches!(self.payload, [0xe0..=0xe7, ..])
    }

    /// The acknowledgement of it by `receiver`.
    pub fn ack<'b>(&self, receiver: &'b Name) -> Ack<'b> {
        Ack {
            sequence: self.sequence,
            from: receiver,
            tag: self.from[0],
        }
    }
}

/// Whether `frame` is an IEEE 802.15.4 data frame of this PAN, from any MAC.
pub fn is_in_pan(frame: &[u8], pan: u16) -> bool {
    frame
        .first_chunk::<{ DESTINATION + 1 }>()
        .is_some_and(|head| {
            head[0] & TYPE_BITS == DATA_CONTROL[0] & TYPE_BITS
                && u16::from_le_bytes([head[PAN], head[PAN + 1]]) == pan
        })
}

/// Turns an anycast into the frame for the neighbour that has won it, or with `None`, back.
pub fn choose(frame: &mut [u8; MAX_LEN], winner: Option<&Name>) {
    let (kind, to) = match winner {
        Some(winner) => (Kind::Chosen, winner),
        None => (Kind::Anycast, &UNNAMED),
    };
    frame[KIND] = kind.emit();
    bytes::copy(&mut frame[DESTINATION..], to);
}

/// An acknowledgement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ack<'a> {
    /// The sequence number of the frame that it answers.
    pub sequence: u8,
    /// Who has received that frame.
    pub from: &'a Name,
    /// The first byte of the name of that frame's sender.
    pub tag: u8,
}

impl<'a> Ack<'a> {
    /// Reads an acknowledgement.
    #[inline(always)] // Saves 86 bytes on MSP430.
    pub fn parse(frame: &'a [u8]) -> Option<Self> {
        let frame: &[u8; ACK_LEN] = frame.try_into().ok()?;
        ([frame[0], frame[1]] == ACK_CONTROL).then_some(Self {
            sequence: frame[SEQUENCE],
            from: frame[ACK_SOURCE..].first_chunk()?,
            tag: frame[ACK_TAG],
        })
    }

    /// Writes it.
    pub fn emit(&self, out: &mut [u8; ACK_LEN]) {
        [out[0], out[1]] = ACK_CONTROL;
        out[SEQUENCE] = self.sequence;
        bytes::copy(&mut out[ACK_SOURCE..], self.from);
        out[ACK_TAG] = self.tag;
    }

    /// Whether it acknowledges `sent`.
    pub fn answers(&self, sent: &Data<'_>) -> bool {
        self.sequence == sent.sequence
            && self.tag == sent.from[0]
            && (!sent.kind.is_named() || self.from == sent.to)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const A: Name = [0xa0, 0xa1, 0xa2, 0xa3, 0xa4, 0xa5, 0xa6, 0xa7];
    const B: Name = [0xb0, 0xb1, 0xb2, 0xb3, 0xb4, 0xb5, 0xb6, 0xb7];
    const ROUTE_BYTES: [u8; 8] = [0x81, 0x40, 0x11, 0x22, 0x33, 0x44, 0x55, 0x66];
    const UNICAST: Data<'_> = Data {
        kind: Kind::Unicast,
        sequence: 7,
        to: &B,
        from: &A,
        route: None,
        payload: b"hi",
    };
    const ANYCAST: Data<'_> = Data {
        kind: Kind::Anycast,
        to: &UNNAMED,
        route: Some(&ROUTE_BYTES),
        ..UNICAST
    };

    /// Frame 7 from A in PAN 0xabcd, padded.
    fn vector(to: &Name, rest: &[&[u8]]) -> Vec<u8> {
        let mut frame = [&[0x41, 0xcc, 7, 0xcd, 0xab][..], to, &A, &rest.concat()].concat();
        frame.resize(frame.len().max(40), 0xff);
        frame
    }

    fn emitted(data: &Data<'_>) -> Vec<u8> {
        let mut out = [0; MAX_LEN];
        let len = data.emit(0xabcd, &mut out);
        out[..len].to_vec()
    }

    #[test]
    fn each_kind_is_parsed_and_emitted() {
        let route = &ROUTE_BYTES;
        for (kind, to, route, rest) in [
            (Kind::Unicast, &B, None, &[0x10, 2][..]),
            (Kind::Broadcast, &UNNAMED, None, &[0x11, 2]),
            (Kind::AckedBroadcast, &UNNAMED, None, &[0x12, 2]),
            (Kind::Anycast, &UNNAMED, Some(route), &[0x13, 2]),
            (Kind::Chosen, &B, Some(route), &[0x14, 2]),
        ] {
            let bytes = vector(to, &[rest, route.map_or(&[], |route| route), b"hi"]);
            let data = Data {
                kind,
                to,
                route,
                ..UNICAST
            };
            assert_eq!(Data::parse(&bytes), Some(data));
            assert_eq!(emitted(&data), bytes);
        }
    }

    #[test]
    fn the_longest_payload_fills_a_routed_frame() {
        let payload = &[9; MAX_PAYLOAD];
        let data = Data { payload, ..ANYCAST };
        let bytes = vector(&UNNAMED, &[&[0x13, 94], &ROUTE_BYTES, payload]);
        assert_eq!((emitted(&data), bytes.len()), (bytes.clone(), MAX_LEN));
        assert_eq!(Data::parse(&bytes), Some(data));
    }

    #[test]
    fn damaged_frames_are_refused() {
        let good = emitted(&UNICAST);
        // Another control field, kind or version; no payload; more payload than there is.
        for (at, byte) in [(0, 0x61), (1, 0), (21, 0x15), (21, 0x20), (22, 0), (22, 18)] {
            let mut bad = good.clone();
            bad[at] = byte;
            assert_eq!(Data::parse(&bad), None, "{byte:#x} at {at}");
        }
        assert_eq!(Data::parse(&good[..39]), None);
        assert_eq!(Data::parse(&[&good[..], &[0; 86]].concat()), None);
    }

    #[test]
    fn only_data_frames_are_in_a_pan() {
        assert!(is_in_pan(&[0x61, 0xd8, 7, 0xcd, 0xab, 0], 0xabcd));
        assert!(!is_in_pan(&[0x61, 0xd8, 7, 0xab, 0xcd, 0], 0xabcd));
        assert!(!is_in_pan(&[0x40, 0xd8, 7, 0xcd, 0xab, 0], 0xabcd));
        assert!(!is_in_pan(&[0x61, 0xd8, 7, 0xcd, 0xab], 0xabcd));
    }

    #[test]
    fn a_route_is_parsed_and_emitted() {
        for (first, down, loose) in [(0x81, true, false), (0x41, false, true)] {
            let bytes = [first, 0x40, 0x11, 0x22, 0x33, 0x44, 0x55, 0x66];
            let route = Route {
                rank: 0x140,
                down,
                loose,
                destination: (0x1122, 0x3344),
                packet: 0x5566,
            };
            let mut out = [0; 8];
            route.emit(&mut out);
            assert_eq!((Route::parse(&bytes), out), (route, bytes));
        }
    }

    #[test]
    fn an_anycast_is_given_to_a_winner_and_taken_back() {
        let mut frame = [0; MAX_LEN];
        let len = ANYCAST.emit(0xabcd, &mut frame);
        choose(&mut frame, Some(&B));
        assert_eq!(frame[..len], vector(&B, &[&[0x14, 2], &ROUTE_BYTES, b"hi"]));
        choose(&mut frame, None);
        assert_eq!(frame[..len], emitted(&ANYCAST));
    }

    #[test]
    fn an_ack_is_parsed_and_emitted() {
        let bytes = [&[2, 0, 7][..], &B, &[0xa0]].concat();
        let mut out = [0xff; ACK_LEN];
        UNICAST.ack(&B).emit(&mut out);
        assert_eq!(out[..], bytes);
        assert_eq!(Ack::parse(&bytes), Some(UNICAST.ack(&B)));
        assert_eq!(Ack::parse(&bytes[..11]), None);
        assert_eq!(Ack::parse(&[&[2, 1], &bytes[2..]].concat()), None);
    }

    #[test]
    fn an_ack_answers_one_frame_of_one_sender() {
        let ack = UNICAST.ack(&B);
        assert!(ack.answers(&UNICAST));
        assert!(!Ack { sequence: 8, ..ack }.answers(&UNICAST));
        assert!(!Ack { tag: 0xb0, ..ack }.answers(&UNICAST));
        assert!(!Ack { from: &A, ..ack }.answers(&UNICAST));
        assert!(Ack { from: &A, ..ack }.answers(&ANYCAST));
    }

    #[test]
    fn a_name_is_the_eui_64_backwards() {
        let (identifier, on_air) = ([2, 1, 2, 3, 4, 5, 6, 7], [7, 6, 5, 4, 3, 2, 1, 0]);
        let (mut name, mut iid) = ([0; 8], [0; 8]);
        write_name(&mut name, &identifier);
        write_iid(&mut iid, &on_air);
        assert_eq!((name, iid), (on_air, identifier));
    }
}
