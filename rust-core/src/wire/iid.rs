//! Neighbours' names.

/// A neighbour, named by the interface identifier of its link-local address.
///
/// It has methods in place of `==` and `=`, which would be inlined at every use as 64-bit code.
#[derive(Clone, Debug, Default)]
#[repr(transparent)]
pub struct Iid(pub [u8; Iid::LEN]);

impl Iid {
    /// Length in bytes.
    pub const LEN: usize = 8;
    /// No neighbour. It sorts first.
    pub const NONE: Self = Self([0; Self::LEN]);
    /// Every neighbour. It sorts last.
    pub const BROADCAST: Self = Self([0xff; Self::LEN]);

    /// Whether this name sorts before `other`.
    #[inline(never)]
    pub fn precedes(&self, other: &[u8; Iid::LEN]) -> bool {
        if cfg!(target_pointer_width = "16") {
            self.0.iter().lt(other)
        } else {
            u64::from_be_bytes(self.0) < u64::from_be_bytes(*other)
        }
    }

    /// Whether this name is `other`.
    #[inline(never)]
    pub fn is(&self, other: &[u8; Iid::LEN]) -> bool {
        if cfg!(target_pointer_width = "16") {
            self.0.iter().eq(other)
        } else {
            Self::same(&self.0, other)
        }
    }

    /// Whether two names are one. Unlike `==`, it never calls `memcmp`.
    #[inline(always)]
    pub fn same(one: &[u8; Iid::LEN], other: &[u8; Iid::LEN]) -> bool {
        if cfg!(target_pointer_width = "16") {
            // Neighbours' names tend to differ at the end.
            one[7] == other[7] && {
                let [a, b, c, d, e, f, g, _] = one;
                let [h, i, j, k, l, m, n, _] = other;
                g == n && f == m && e == l && d == k && c == j && b == i && a == h
            }
        } else {
            u64::from_ne_bytes(*one) == u64::from_ne_bytes(*other)
        }
    }

    /// Takes the name `other`.
    #[cfg_attr(target_pointer_width = "16", inline(never))]
    pub fn assign(&mut self, other: &[u8; Iid::LEN]) {
        if cfg!(target_pointer_width = "16") {
            crate::bytes::copy(&mut self.0, other);
        } else {
            self.0 = *other;
        }
    }

    /// Becomes [`Iid::NONE`].
    #[inline(never)]
    pub fn clear(&mut self) {
        self.assign(&Self::NONE.0);
    }

    /// Becomes [`Iid::BROADCAST`].
    #[inline(never)]
    pub fn set_broadcast(&mut self) {
        self.assign(&Self::BROADCAST.0);
    }

    /// Whether this is [`Iid::NONE`].
    #[inline(never)]
    pub fn is_none(&self) -> bool {
        self.is(&Self::NONE.0)
    }

    /// The same, without a call.
    #[inline(always)]
    pub fn is_none_inline(&self) -> bool {
        if cfg!(target_pointer_width = "16") {
            let [a, b, c, d, e, f, g, h] = self.0;
            a | b | c | d | e | f | g | h == 0
        } else {
            Self::same(&self.0, &Self::NONE.0)
        }
    }

    /// Whether this is [`Iid::BROADCAST`].
    #[inline(never)]
    pub fn is_broadcast(&self) -> bool {
        self.is(&Self::BROADCAST.0)
    }
}
