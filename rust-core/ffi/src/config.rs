//! A node's settings.

/// Scheme for groups: multicast to ranges of features, and to ordinary groups.
pub const SPRIG_SCHEME_SMRFET: u16 = 0x01;

/// Scheme for both groups and unicast: the two halves of CAEsAR.
pub const SPRIG_SCHEME_CAESAR: u16 = 0x02;

/// Scheme for unicast: hierarchical addresses, which follow moving nodes.
pub const SPRIG_SCHEME_MATRIX: u16 = 0x04;

/// Scheme for unicast: one counting Bloom filter per node.
pub const SPRIG_SCHEME_CBFR: u16 = 0x08;

/// Scheme for unicast: opportunistic routing over the low-power-listening MAC. It pairs with none.
pub const SPRIG_SCHEME_ORPL: u16 = 0x10;

/// Scheme for groups: multicast and anycast to contexts, and ordinary groups.
pub const SPRIG_SCHEME_CAESAR_GROUPS: u16 = 0x20;

/// Scheme for unicast: a search through a Bloom filter for each child.
pub const SPRIG_SCHEME_CAESAR_UNICAST: u16 = 0x40;

/// Scheme for unicast: every node broadcasts every packet once.
pub const SPRIG_SCHEME_FLOODING: u16 = 0x80;

/// Option, for SMRFET: forward down by one unacknowledged link broadcast, as the paper does.
pub const SPRIG_OPTION_BROADCAST: u16 = 0x01;

/// For `search_hops`: never search.
pub const SPRIG_MATRIX_NO_SEARCH: u16 = 0xff;

/// Mobile Matrix's settings. Zero stands for each one's default.
#[repr(C)]
pub struct sprig_matrix_config_t {
    /// Entries that IP children and routes share, 4 to 255. The default is 20.
    pub entries: u16,
    /// Imax: seconds between beacons to the parent, up to 1000. The default is 60.
    pub beacon_max_seconds: u16,
    /// Imin: seconds between beacons after one has failed, up to Imax. The default is 1.
    pub beacon_min_seconds: u16,
    /// Ik: how many of those may fail, up to 255. The default is 3.
    pub beacon_tries: u16,
    /// Delta: seconds from a move to the first repeat of keepRoute, 8 to 160. The default is 60.
    pub keep_seconds: u16,
    /// The 256ths of each range that are kept for late joiners, up to 255. The default is 16.
    pub reserve: u16,
    /// Hops that a packet is searched for after a link has failed: up to 15, or
    /// SPRIG_MATRIX_NO_SEARCH. The default is 6.
    pub search_hops: u16,
}

/// CBFR mode: with repeats, an acknowledged last hop, and updates that slow down.
pub const SPRIG_CBFR_RELIABLE: u16 = 0;
/// CBFR mode: exactly as published.
pub const SPRIG_CBFR_PAPER: u16 = 1;
/// CBFR mode: no filters, and every node broadcasts every packet once. A baseline.
pub const SPRIG_CBFR_FLOOD: u16 = 2;

/// CBFR's settings. Zero stands for each one's default. All nodes must agree on the first three.
#[repr(C)]
pub struct sprig_cbfr_config_t {
    /// One of SPRIG_CBFR_RELIABLE, SPRIG_CBFR_PAPER and SPRIG_CBFR_FLOOD.
    pub mode: u16,
    /// m: counters in the filter, a power of two from 16 to 512. The default is 256.
    pub counters: u16,
    /// h: counters per address, up to 8. The default is 3.
    pub hashes: u16,
    /// Beta: the highest count, 2 to 15. The default is 15.
    pub beta: u16,
    /// Rho: seconds in which each counter falls by one, above phi and up to 1000. The default is 40.
    pub rho_seconds: u16,
    /// Phi: seconds between updates. The default is 25.
    pub phi_seconds: u16,
}

/// ORPL's settings. Zero stands for each one's default.
#[repr(C)]
pub struct sprig_orpl_config_t {
    /// Neighbours whose links are estimated, up to 255. The default is 40.
    pub neighbours: u16,
    /// On the root: the least seconds between swaps of the filters, 600 to 30000. The default is
    /// 1200.
    pub epoch_seconds: u16,
}

/// A node's settings. Zero the struct first: later releases may add fields, whose zero keeps
/// today's behaviour.
#[repr(C)]
pub struct sprig_config_t {
    /// The interface identifier of the node's link-local address.
    pub iid: [u8; 8],
    /// SPRIG_SCHEME_* bits: one scheme for groups, one for unicast, or one of each.
    pub schemes: u16,
    /// SPRIG_OPTION_* bits.
    pub options: u16,
    /// Bytes of routing state: everything but the packet queue.
    pub state_bytes: u16,
    /// Bytes of packet queue.
    pub queue_bytes: u16,
    /// Seeds timer jitter and sequence numbers. Best if it differs from boot to boot.
    pub seed: u16,
    /// Features that the node can have, at most 255. Zero means 8.
    pub max_features: u16,
    /// Seconds between repeats of an unchanged summary, 10 to 1000. Zero means 300 for SMRFET and
    /// 600 for CAEsAR. A parent forgets a silent child after three times as long.
    pub refresh_seconds: u16,
    /// CAEsAR: parameters of the schema that the node can hold, at most 8. Zero means 4.
    pub max_parameters: u16,
    /// Used with SPRIG_SCHEME_MATRIX.
    pub matrix: sprig_matrix_config_t,
    /// Used with SPRIG_SCHEME_CBFR.
    pub cbfr: sprig_cbfr_config_t,
    /// Used with SPRIG_SCHEME_ORPL.
    pub orpl: sprig_orpl_config_t,
}
