//! Link estimates, and the rank that follows from them.
//!
//! A link's quality is the share of this node's beacons that the neighbour acknowledges. The rank
//! is EDC, the expected number of wake-up periods to the root (Landsiedel, Ghadimi, Duquennoy and
//! Johansson, IPSN 2012): `(1 + Σ p × EDC) / Σ p + w`, over the neighbours that lower it.

/// A wake-up period, as a rank.
pub const PERIOD: u16 = 64;
/// w, the cost of forwarding.
pub const HOP: u16 = PERIOD / 2;
/// The rank of a node with no way to the root. Ranks also count up to this in a loop.
pub const DETACHED: u16 = 64 * PERIOD;

/// Quality is in 256ths. A link is good from 30%.
const GOOD: u8 = 77;
/// A link this good is not expected to fail.
const SURE: u8 = 176;
/// A new neighbour gets the benefit of the doubt, so that ranks spread with the first beacons.
const PRIOR: u8 = 128;
/// So many first samples weigh a quarter each, and later ones an eighth.
const EARLY_SAMPLES: u8 = 4;
/// So many neighbours spoil about a tenth of each other's acknowledgements.
const CROWD: usize = 12;
/// The root may be awake, and then is worth several forwarders.
const ROOT_WEIGHT_SHIFT: u8 = 2;

const SAMPLES: u8 = 0x07;
/// It has acknowledged the beacon that is on the air.
const ACKED: u8 = 0x08;
/// It has ever acknowledged one.
const ANSWERS: u8 = 0x10;
/// This node has put it in its filter.
const MERGED: u8 = 0x20;

/// What a strobe has shown of the forwarders.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Heard {
    /// None has answered, and none was sure to.
    Nothing,
    /// None has answered, though one should have.
    Miss,
    /// One has answered.
    Answer,
}

/// The hash of a node's interface identifier.
pub type Id = (u16, u16);

/// What is known of a neighbour. All zero is a free entry.
#[derive(Clone, Debug, Default)]
#[repr(C)]
pub struct Link {
    id: [u16; 2],
    pub(super) rank: u16,
    quality: u8,
    flags: u8,
}

impl Link {
    /// Whether frames get to the neighbour, and acknowledgements back.
    pub(super) fn is_good(&self) -> bool {
        self.quality >= GOOD && self.flags & ANSWERS != 0
    }

    pub(super) fn note_ack(&mut self) {
        self.flags |= ACKED | ANSWERS;
    }

    /// Whether nothing is known of the neighbour but its name.
    pub(super) fn is_stranger(&self) -> bool {
        self.flags == 0 && self.rank == DETACHED
    }

    /// Gives the link another chance.
    pub(super) fn forgive(&mut self) {
        self.quality = self.quality.max(PRIOR);
    }

    pub(super) fn note_merged(&mut self) {
        self.flags |= MERGED;
    }

    /// Whether it has been merged since this was last asked.
    pub(super) fn take_merged(&mut self) -> bool {
        let merged = self.flags & MERGED != 0;
        self.flags &= !MERGED;
        merged
    }
}

/// The neighbours.
pub struct Links<'a>(pub &'a mut [Link]);

impl Links<'_> {
    /// A neighbour's entry. A new one takes the place of the worst link, unless all are good.
    pub fn entry(&mut self, id: Id) -> Option<&mut Link> {
        let (mut worst, mut lowest) = (None, GOOD);
        for link in self.0.iter_mut() {
            if link.id == [id.0, id.1] && link.quality != 0 {
                return Some(link);
            } else if link.quality < lowest {
                lowest = link.quality;
                worst = Some(link);
            }
        }
        let link = worst?;
        *link = Link {
            id: [id.0, id.1],
            rank: DETACHED,
            quality: PRIOR,
            flags: 0,
        };
        Some(link)
    }

    /// Whether there is a good link to the node.
    pub fn reaches(&self, id: Id) -> bool {
        (self.0.iter()).any(|link| link.id == [id.0, id.1] && link.is_good())
    }

    /// Notes which neighbours have answered a strobe: all for a beacon, and those `below` a rank for
    /// an anycast. The forwarders are those below `own`.
    pub fn sample(&mut self, below: Option<u16>, own: u16) -> Heard {
        let (mut heard, mut answers) = (Heard::Nothing, 0_usize);
        for link in self.0.iter_mut() {
            // Under load, hidden senders drown many anycasts in a row. So only beacons, for which
            // every neighbour is asked, can make a link bad.
            if link.quality == 0
                || below.is_some_and(|rank| link.quality <= PRIOR || link.rank >= rank)
            {
                continue;
            }
            let mut shown = if link.quality >= SURE {
                Heard::Miss
            } else {
                Heard::Nothing
            };
            let early = link.flags & SAMPLES < EARLY_SAMPLES;
            let shift = 3 - u8::from(early);
            link.quality -= link.quality >> shift;
            if link.flags & ACKED != 0 {
                link.quality = link.quality.saturating_add(0xff >> shift);
                shown = Heard::Answer;
                answers += 1;
            }
            if link.rank < own {
                heard = heard.max(shown);
            }
            link.flags = (link.flags & !ACKED) + u8::from(early);
        }
        // In a crowd, acknowledgements collide. More beacons would only make that worse.
        if answers >= CROWD {
            Heard::Answer
        } else {
            heard
        }
    }

    /// The rank that the links give.
    pub fn rank(&self) -> u16 {
        // Leaving out the neighbours that are no better than the result can only lower it.
        let mut rank = DETACHED + HOP;
        loop {
            let (mut chances, mut cost) = (0_u16, u32::from(PERIOD) << 4);
            for link in self.0.iter() {
                if link.quality >= GOOD && link.rank + HOP < rank {
                    let chance = u16::from(link.quality >> 4);
                    chances += chance << if link.rank == 0 { ROOT_WEIGHT_SHIFT } else { 0 };
                    cost += u32::from(chance * link.rank);
                }
            }
            let lower = divide(cost, chances).saturating_add(HOP);
            if lower >= rank {
                return rank.min(DETACHED);
            }
            rank = lower;
        }
    }
}

/// `dividend / divisor`, or all ones if that has more than 16 bits. Motes cannot divide.
fn divide(mut dividend: u32, divisor: u16) -> u16 {
    let (mut quotient, mut part) = (0, u32::from(divisor) << 16);
    for _ in 0..u16::BITS {
        part >>= 1;
        quotient <<= 1;
        if dividend >= part {
            dividend -= part;
            quotient |= 1;
        }
    }
    quotient
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rank(links: &[(u16, u8)]) -> u16 {
        let link = |&(rank, quality): &(u16, u8)| Link {
            rank,
            quality,
            ..Link::default()
        };
        Links(&mut links.iter().map(link).collect::<Vec<_>>()).rank()
    }

    #[test]
    fn the_rank_is_edc_over_the_neighbours_that_lower_it() {
        // (1 + 0.5 × 2) / 0.5 + 0.5 periods.
        assert_eq!(rank(&[(128, 128)]), 288);
        // (1 + 0.5 × 2 + 0.5 × 3) / 1 + 0.5.
        assert_eq!(rank(&[(128, 128), (192, 128)]), 256);
        // A child and a bad link change nothing.
        assert_eq!(rank(&[(128, 128), (900, 255), (192, 128), (0, 70)]), 256);
        assert_eq!(rank(&[(DETACHED, 255)]), DETACHED);
        assert_eq!(rank(&[]), DETACHED);
    }
}
