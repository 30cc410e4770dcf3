//! What a border router reads of an IPv6 packet, to tell which way it is to go.

use super::version::VERSION;

const HEADER_LEN: usize = 40;
const ICMP: u8 = 58;
const TIME_EXCEEDED: u8 = 3;
/// An ICMPv6 error's own header, after which it quotes a packet.
const ERROR_LEN: usize = 8;

/// One end of a packet's way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct End<'a> {
    /// The first half of the address.
    pub prefix: &'a [u8; 8],
    /// The interface identifier.
    pub iid: &'a [u8; 8],
}

/// The fields that stay the same wherever a packet goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Crossing<'a> {
    /// Its source.
    pub source: End<'a>,
    /// Its destination.
    pub destination: End<'a>,
    /// The low 12 bits of the sequence number, if it has a stamp. No scheme changes those.
    pub sequence: Option<u16>,
}

impl<'a> Crossing<'a> {
    /// Reads the header of an IPv6 packet.
    pub fn parse(packet: &'a [u8]) -> Option<Self> {
        let ([first, from_prefix, from, to_prefix, to, ..], _) = packet.as_chunks::<8>() else {
            return None;
        };
        let [0x60..=0x6f, stamp, high, low, ..] = *first else {
            return None;
        };
        let end = |prefix, iid| End { prefix, iid };
        Some(Self {
            source: end(from_prefix, from),
            destination: end(to_prefix, to),
            sequence: (stamp >> 2 & 3 == VERSION).then_some(u16::from_be_bytes([high & 0x0f, low])),
        })
    }

    /// Reads the header that an ICMPv6 Time Exceeded message quotes.
    pub fn parse_expired(packet: &'a [u8]) -> Option<Self> {
        match packet.split_at_checked(HEADER_LEN)? {
            ([_, _, _, _, _, _, ICMP, ..], error @ [TIME_EXCEEDED, ..]) => {
                Self::parse(error.get(ERROR_LEN..)?)
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn header(first: [u8; 8]) -> Vec<u8> {
        [first, [1; 8], [2; 8], [3; 8], [4; 8]].concat()
    }

    #[test]
    fn a_header_is_parsed_with_or_without_a_stamp() {
        for (stamp, sequence) in [(0x04, Some(0xbcd)), (0xf7, Some(0xbcd)), (0x08, None)] {
            let packet = header([0x60, stamp, 0xab, 0xcd, 0, 0, 17, 64]);
            let end = |prefix, iid| End { prefix, iid };
            let expected = Crossing {
                source: end(&[1; 8], &[2; 8]),
                destination: end(&[3; 8], &[4; 8]),
                sequence,
            };
            assert_eq!(Crossing::parse(&packet), Some(expected));
            assert_eq!(Crossing::parse(&packet[..39]), None);
        }
        assert_eq!(Crossing::parse(&header([0x45; 8])), None);
    }

    #[test]
    fn only_time_exceeded_quotes_an_expired_packet() {
        let quoted = header([0x60, 0x04, 0, 7, 0, 0, 17, 1]);
        let error = |protocol, kind| {
            let outer = header([0x60, 0, 0, 0, 0, 48, protocol, 64]);
            [&outer[..], &[kind, 0, 0, 0, 0, 0, 0, 0], &quoted].concat()
        };
        assert_eq!(
            Crossing::parse_expired(&error(58, 3)),
            Crossing::parse(&quoted)
        );
        assert_eq!(Crossing::parse_expired(&error(58, 3)[..87]), None);
        assert_eq!(Crossing::parse_expired(&error(58, 1)), None);
        assert_eq!(Crossing::parse_expired(&error(17, 3)), None);
    }
}
