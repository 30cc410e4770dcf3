//! The layouts of `scenarios/`, which the command carries with it.

/// Each name, and its table.
pub const BUNDLED: &[(&str, &str)] = &[
    ("deep50", include_str!("../../data/deep50.csv")),
    ("dense50", include_str!("../../data/dense50.csv")),
    ("grid17", include_str!("../../data/grid17.csv")),
    ("grid37", include_str!("../../data/grid37.csv")),
    ("grid101", include_str!("../../data/grid101.csv")),
    ("grid325", include_str!("../../data/grid325.csv")),
    ("grid1025", include_str!("../../data/grid1025.csv")),
    ("line41", include_str!("../../data/line41.csv")),
    ("office137", include_str!("../../data/office137.csv")),
    ("room80", include_str!("../../data/room80.csv")),
    ("tree10", include_str!("../../data/tree10.csv")),
];
