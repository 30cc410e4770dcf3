//! Neighbours' names.

/// A neighbour's name: the interface identifier of its link-local address.
pub type Iid = [u8; 8];

/// How messages and the C ABI write "no neighbour".
pub const NOBODY: Iid = [0; 8];
/// How the C ABI writes "every neighbour".
pub const EVERYONE: Iid = [0xff; 8];
/// How the C ABI writes "whichever neighbour offers progress first".
pub const ANYONE: Iid = [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xfe];

/// Reads a name that may be absent.
pub fn parse(bytes: &Iid) -> Option<&Iid> {
    bytes.iter().any(|&byte| byte != 0).then_some(bytes)
}

/// Writes a name that may be absent.
pub fn emit(name: Option<&Iid>) -> &Iid {
    name.unwrap_or(&NOBODY)
}

/// Whether a neighbour can have this name: it is none of the three above.
pub fn is_name(name: &Iid) -> bool {
    let [start @ .., last] = name;
    parse(name).is_some() && !(start.iter().all(|&byte| byte == 0xff) && *last >= 0xfe)
}

/// Stores a name that may be absent.
pub fn assign(place: &mut Option<Iid>, name: Option<&Iid>) {
    *place = name.map(|_| NOBODY);
    if let (Some(place), Some(name)) = (place, name) {
        crate::bytes::copy(place, name);
    }
}

/// Whether `name` is there, and is `other`.
#[inline(never)] // Saves 78 bytes on Cortex-M3.
pub fn is(name: Option<&Iid>, other: &Iid) -> bool {
    name == Some(other)
}
