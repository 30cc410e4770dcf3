//! A limit on what one neighbour can ask for.
//!
//! A request costs an answer, a table entry or a packet to the root. There is no room for an account
//! for each neighbour, so only the busiest has one: the others' requests wear its debt down, and
//! take it over when nothing is left.

use crate::Error;
use crate::filter::bloom;
use crate::wire::Iid;

/// The debt at which requests are refused. A router that moves announces each of its guests.
const LIMIT: u8 = 32;

/// The busiest neighbour's account.
#[derive(Default)]
pub struct Ration {
    debtor: [u8; 2],
    debt: u8,
}

impl Ration {
    /// Lets units of 4 seconds pass, each of which pays for two requests.
    #[inline(always)]
    pub fn refill(&mut self, units: u8) {
        self.debt = self.debt.saturating_sub(units << 1);
    }

    /// Charges a neighbour for as much as `cost` requests, unless it has had its share.
    #[inline(never)]
    pub fn charge(&mut self, from: &Iid, cost: u8) -> Result<(), Error> {
        let name = bloom::fingerprint(&from.0).to_ne_bytes();
        if name != self.debtor && self.debt != 0 {
            self.debt -= 1;
        } else if self.debt + cost > LIMIT {
            return Err(Error::Malformed);
        } else {
            (self.debtor, self.debt) = (name, self.debt + cost);
        }
        Ok(())
    }
}
