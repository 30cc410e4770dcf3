//! A limit on what one neighbour can ask for.
//!
//! A request costs an answer, a table entry or a packet to the root. There is no room for an account
//! for each neighbour, so only the busiest has one: the others' requests wear its debt down, and
//! take it over when nothing is left.

use crate::engine::limiter::Limiter;
use crate::error::Error;
use crate::summary::bloom;
use crate::wire::iid::Iid;

/// The debt at which requests are refused. A router that moves announces each of its guests.
const LIMIT: u8 = 32;

/// The busiest neighbour's account.
#[derive(Default)]
pub struct Ration {
    debtor: [u8; 2],
    account: Limiter,
}

impl Ration {
    /// Lets units of 4 seconds pass, each of which pays for two requests.
    pub fn refill(&mut self, units: u8) {
        self.account.refill(2 * units);
    }

    /// Charges a neighbour for as much as `cost` requests, unless it has had its share.
    pub fn charge(&mut self, from: &Iid, cost: u8) -> Result<(), Error> {
        let name = bloom::fingerprint(from).to_ne_bytes();
        if name != self.debtor && !self.account.is_clear() {
            self.account.refill(1);
        } else if self.account.take(cost, LIMIT) {
            self.debtor = name;
        } else {
            return Err(Error::RateLimit);
        }
        Ok(())
    }
}
