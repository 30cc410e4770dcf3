//! Chance, for jitter and backoff.

/// The number after `state` of a 16-bit xorshift generator. Zero stays zero.
pub fn next(mut state: u16) -> u16 {
    state ^= state << 7;
    state ^= state >> 9;
    state ^ state << 8
}
