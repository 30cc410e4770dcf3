//! What an emulator reports of a stretch of code.

use std::collections::BTreeMap;

/// Instructions or cycles.
#[derive(Default)]
pub struct Cost {
    pub total: u64,
    pub by_function: BTreeMap<String, u64>,
}
