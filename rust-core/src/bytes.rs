//! Slice access that cannot panic: reads past the end give zero, and writes past it do nothing.

pub fn get(bytes: &[u8], at: usize) -> u8 {
    bytes.get(at).copied().unwrap_or(0)
}

pub fn set(bytes: &mut [u8], at: usize, value: u8) {
    if let Some(byte) = bytes.get_mut(at) {
        *byte = value;
    }
}

/// Reads a big-endian word.
pub fn get16(bytes: &[u8], at: usize) -> u16 {
    u16::from(get(bytes, at)) << 8 | u16::from(get(bytes, at + 1))
}

/// The bytes from `at` on.
pub fn tail(bytes: &[u8], at: usize) -> &[u8] {
    bytes.get(at.min(bytes.len())..).unwrap_or_default()
}

/// The bytes from `at` on.
pub fn tail_mut(bytes: &mut [u8], at: usize) -> &mut [u8] {
    let at = at.min(bytes.len());
    bytes.get_mut(at..).unwrap_or_default()
}

/// At most the first `len` bytes.
pub fn head(bytes: &[u8], len: usize) -> &[u8] {
    bytes.get(..len).unwrap_or(bytes)
}

/// At most the first `len` bytes.
pub fn head_mut(bytes: &mut [u8], len: usize) -> &mut [u8] {
    let len = len.min(bytes.len());
    bytes.get_mut(..len).unwrap_or_default()
}

/// Moves the bytes `from..end` so that they start at `to`. `copy_within` would bring in panicking code.
pub fn slide(bytes: &mut [u8], from: usize, end: usize, to: usize) {
    let (mut at, step) = match to < from {
        true => (from, 1),
        false => (end.wrapping_sub(1), usize::MAX),
    };
    for _ in from..end {
        set(
            bytes,
            at.wrapping_add(to).wrapping_sub(from),
            get(bytes, at),
        );
        at = at.wrapping_add(step);
    }
}

/// Copies as much of `from` as fits.
pub fn copy(to: &mut [u8], from: &[u8]) {
    for (to, from) in to.iter_mut().zip(from) {
        *to = *from;
    }
}
