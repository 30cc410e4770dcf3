//! Another Rust library, with a panic handler and an allocator, for Sprig to link beside.

#[unsafe(no_mangle)]
pub extern "C" fn neighbour_check(index: usize) -> u8 {
    index.to_string().as_bytes()[index]
}
