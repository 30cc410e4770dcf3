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
    bytes.get(at..).unwrap_or_default()
}

/// The bytes from `at` on.
pub fn tail_mut(bytes: &mut [u8], at: usize) -> &mut [u8] {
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

/// Moves the bytes from `by` on to the front. `copy_within` would bring in panicking code.
pub fn shift_down(bytes: &mut [u8], by: usize) {
    for at in by..bytes.len() {
        set(bytes, at - by, get(bytes, at));
    }
}

/// Moves all but the last `by` bytes to the back.
pub fn shift_up(bytes: &mut [u8], by: usize) {
    for at in (by..bytes.len()).rev() {
        set(bytes, at, get(bytes, at - by));
    }
}

/// Copies as much of `from` as fits.
pub fn copy(to: &mut [u8], from: &[u8]) {
    for (to, from) in to.iter_mut().zip(from) {
        *to = *from;
    }
}
