//! The rate limiter: a debt that each use raises and that time pays off.

/// Allows a burst, and then a steady rate.
#[derive(Default)]
pub struct Limiter {
    debt: u8,
}

impl Limiter {
    /// Adds `cost` to the debt, unless that would pass `limit`. Tells whether it did.
    pub fn take(&mut self, cost: u8, limit: u8) -> bool {
        let allowed = self.debt + cost <= limit;
        if allowed {
            self.debt += cost;
        }
        allowed
    }

    /// Pays some of the debt off.
    pub fn refill(&mut self, amount: u8) {
        self.debt = self.debt.saturating_sub(amount);
    }

    /// Whether there is no debt.
    pub fn is_clear(&self) -> bool {
        self.debt == 0
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_burst_is_allowed_and_then_only_what_time_has_paid_for() {
        let mut limiter = super::Limiter::default();
        assert_eq!((0..9).filter(|_| limiter.take(8, 32)).count(), 4);
        limiter.refill(7);
        assert!(!limiter.take(8, 32));
        limiter.refill(1);
        assert!(limiter.take(8, 32) && !limiter.is_clear());
        limiter.refill(u8::MAX);
        assert!(limiter.is_clear());
    }
}
