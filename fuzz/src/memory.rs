//! Memory for a node or a MAC.

use std::alloc::{Layout, alloc_zeroed, dealloc};

/// Zeroed and of exactly the size asked for, so that the sanitizer sees one byte too many.
pub struct Memory {
    start: *mut u8,
    layout: Layout,
}

impl Memory {
    pub fn new(bytes: usize) -> Self {
        let layout = Layout::from_size_align(bytes.max(1), align_of::<usize>()).unwrap();
        // SAFETY: the size is not zero.
        let start = unsafe { alloc_zeroed(layout) };
        assert!(!start.is_null());
        Self { start, layout }
    }

    pub fn raw<T>(&self) -> *mut T {
        self.start.cast()
    }

    pub fn is_blank(&self) -> bool {
        // SAFETY: this is only asked of memory in which nothing has been set up.
        let bytes = unsafe { std::slice::from_raw_parts(self.start, self.layout.size()) };
        bytes.iter().all(|&byte| byte == 0)
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        // SAFETY: it was allocated with this layout.
        unsafe { dealloc(self.start, self.layout) }
    }
}
