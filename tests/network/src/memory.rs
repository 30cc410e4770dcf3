//! Memory for a node or a MAC.

use std::alloc::{Layout, alloc_zeroed, dealloc};

/// Spare bytes at each end, which must stay as they are. The fuzzer has none, so that its sanitizer
/// sees one byte too many.
const GUARD: usize = if cfg!(fuzzing) { 0 } else { 32 };
const GUARD_BYTE: u8 = 0xa5;

/// Zeroed memory that is aligned like a pointer. Dropping it fails if a write has missed it.
pub struct Memory {
    start: *mut u8,
    layout: Layout,
}

impl Memory {
    pub fn new(bytes: usize) -> Self {
        let size = bytes.max(1) + 2 * GUARD;
        let layout = Layout::from_size_align(size, align_of::<usize>()).unwrap();
        // SAFETY: the size is not zero, and both guards lie within it.
        unsafe {
            let start = alloc_zeroed(layout);
            assert!(!start.is_null());
            start.write_bytes(GUARD_BYTE, GUARD);
            start.add(size - GUARD).write_bytes(GUARD_BYTE, GUARD);
            Self { start, layout }
        }
    }

    pub fn raw<T>(&self) -> *mut T {
        self.start.wrapping_add(GUARD).cast()
    }

    /// Whether it is all zero. Ask only of memory in which nothing has been set up.
    pub fn is_blank(&self) -> bool {
        self.holds(GUARD, self.layout.size() - 2 * GUARD, 0)
    }

    fn holds(&self, offset: usize, len: usize, value: u8) -> bool {
        // SAFETY: the callers name bytes of the allocation that hold no struct's padding.
        let bytes = unsafe { std::slice::from_raw_parts(self.start.add(offset), len) };
        bytes.iter().all(|&byte| byte == value)
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        let guards = [0, self.layout.size() - GUARD];
        let intact = guards.iter().all(|&at| self.holds(at, GUARD, GUARD_BYTE));
        // SAFETY: it was allocated with this layout.
        unsafe { dealloc(self.start, self.layout) };
        assert!(intact, "the library wrote outside its memory");
    }
}
