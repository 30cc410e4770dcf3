//! The routing schemes that a run can name.

use std::fmt;
use std::net::Ipv6Addr;
use std::str::FromStr;

use anyhow::{Error, Result, anyhow, ensure};
use sprig_sys as sys;

/// How a scheme reaches the nodes that match a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addressing {
    /// The address holds the query, and nodes know their features.
    Range,
    /// Exactly the matching nodes join this group beforehand.
    Members(Ipv6Addr),
    /// Every node joins this group, and applications discard what is not for them.
    Everyone(Ipv6Addr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scheme {
    /// The name on the command line.
    pub name: &'static str,
    /// The name in a firmware's description.
    pub firmware: &'static str,
    /// Its `SPRIG_SCHEME_*` bit, or zero if Contiki-NG provides it.
    pub bit: u16,
    pub group: Option<Addressing>,
    pub unicast: bool,
    /// Whether it makes use of any budget. The settings of other schemes fix their memory.
    pub elastic: bool,
    /// One of `SPRIG_CBFR_*`. Any but the default is for comparison only.
    pub mode: u16,
}

const SMRF_GROUP: Ipv6Addr = Ipv6Addr::new(0xff1e, 0, 0, 0, 0, 0, 0x89, 0xabcd);
const ALL_MPL_FORWARDERS: Ipv6Addr = Ipv6Addr::new(0xff03, 0, 0, 0, 0, 0, 0, 0xfc);

const CAESAR: Scheme = Scheme::sprig("caesar", sys::SPRIG_SCHEME_CAESAR)
    .ranges()
    .unicast();
const CAESAR_HALVES: u16 = sys::SPRIG_SCHEME_CAESAR_GROUPS | sys::SPRIG_SCHEME_CAESAR_UNICAST;

pub const SCHEMES: &[Scheme] = &[
    Scheme::sprig("smrfet", sys::SPRIG_SCHEME_SMRFET).ranges(),
    CAESAR,
    Scheme::sprig("caesar-groups", sys::SPRIG_SCHEME_CAESAR_GROUPS).ranges(),
    Scheme::sprig("caesar-unicast", sys::SPRIG_SCHEME_CAESAR_UNICAST)
        .unicast()
        .elastic(),
    Scheme::sprig("matrix", sys::SPRIG_SCHEME_MATRIX).unicast(),
    Scheme::cbfr("cbfr", sys::SPRIG_CBFR_RELIABLE),
    Scheme::cbfr("cbfr-paper", sys::SPRIG_CBFR_PAPER),
    Scheme::cbfr("flood", sys::SPRIG_CBFR_FLOOD),
    Scheme::sprig("orpl", sys::SPRIG_SCHEME_ORPL).unicast(),
    Scheme::sprig("flooding", sys::SPRIG_SCHEME_FLOODING).unicast(),
    Scheme::stock("rpl-lite", "rpl-lite").unicast(),
    Scheme::stock("rpl-classic", "rpl-classic").unicast(),
    Scheme::stock("smrf", "smrf").group(Addressing::Members(SMRF_GROUP)),
    Scheme::stock("smrf-all", "smrf").group(Addressing::Everyone(SMRF_GROUP)),
    Scheme::stock("mpl", "mpl").group(Addressing::Everyone(ALL_MPL_FORWARDERS)),
];

impl Scheme {
    pub fn is_stock(&self) -> bool {
        self.bit == 0
    }

    pub fn has_schema(&self) -> bool {
        self.bit & (sys::SPRIG_SCHEME_CAESAR | sys::SPRIG_SCHEME_CAESAR_GROUPS) != 0
    }

    /// Whether the root sets the size of its filters of addresses.
    pub fn has_address_filters(&self) -> bool {
        self.bit & (sys::SPRIG_SCHEME_CAESAR | sys::SPRIG_SCHEME_CAESAR_UNICAST) != 0
    }

    /// Whether it is there only to be compared with.
    pub fn is_baseline(&self) -> bool {
        self.is_stock() || self.mode != sys::SPRIG_CBFR_RELIABLE
    }

    const fn cbfr(name: &'static str, mode: u16) -> Self {
        Self {
            mode,
            ..Self::sprig(name, sys::SPRIG_SCHEME_CBFR).unicast()
        }
    }

    const fn sprig(name: &'static str, bit: u16) -> Self {
        Self {
            bit,
            ..Self::stock(name, name)
        }
    }

    const fn stock(name: &'static str, firmware: &'static str) -> Self {
        Self {
            name,
            firmware,
            bit: 0,
            group: None,
            unicast: false,
            elastic: false,
            mode: sys::SPRIG_CBFR_RELIABLE,
        }
    }

    const fn group(mut self, addressing: Addressing) -> Self {
        self.group = Some(addressing);
        self
    }

    const fn ranges(self) -> Self {
        self.group(Addressing::Range).elastic()
    }

    const fn elastic(mut self) -> Self {
        self.elastic = true;
        self
    }

    const fn unicast(mut self) -> Self {
        self.unicast = true;
        self
    }
}

/// The schemes of one firmware: at most one for groups and one for unicast.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stack(Vec<Scheme>);

impl Stack {
    pub fn schemes(&self) -> &[Scheme] {
        &self.0
    }

    /// The `SPRIG_SCHEME_*` bits of its schemes.
    pub fn bits(&self) -> u16 {
        self.0.iter().fold(0, |bits, scheme| bits | scheme.bit)
    }

    /// The scheme that routes unicast and not groups.
    pub fn unicast_only(&self) -> Option<&Scheme> {
        self.0.iter().find(|scheme| scheme.group.is_none())
    }

    /// Refuses a pair that no firmware can have, although its roles differ.
    pub fn check_pair(&self) -> Result<()> {
        let orpl = self.bits() & sys::SPRIG_SCHEME_ORPL != 0;
        ensure!(
            !orpl || self.0.len() == 1,
            "orpl pairs with no other scheme"
        );
        Ok(())
    }

    pub fn addressing(&self) -> Option<Addressing> {
        self.0.iter().find_map(|scheme| scheme.group)
    }

    /// Whether the root announces a [`Schema`](crate::schema::Schema).
    pub fn has_schema(&self) -> bool {
        self.0.iter().any(Scheme::has_schema)
    }

    pub fn has_unicast(&self) -> bool {
        self.0.iter().any(|scheme| scheme.unicast)
    }
}

/// The names of the schemes that `keep` accepts, for messages.
pub fn names(keep: impl Fn(&Scheme) -> bool) -> String {
    let kept = SCHEMES.iter().filter(|scheme| keep(scheme));
    kept.map(|s| s.name).collect::<Vec<_>>().join(", ")
}

impl FromStr for Stack {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut stack: Vec<Scheme> = Vec::new();
        for name in text.split(',').map(str::trim) {
            let scheme = (SCHEMES.iter().find(|scheme| scheme.name == name))
                .ok_or_else(|| anyhow!("unknown scheme {name:?}; known: {}", names(|_| true)))?;
            for other in &stack {
                let both = format!("{} and {name} both route", other.name);
                ensure!(other.group.and(scheme.group).is_none(), "{both} groups");
                ensure!(!(other.unicast && scheme.unicast), "{both} unicast");
            }
            stack.push(*scheme);
        }
        let stack = Self(stack);
        Ok(match stack.bits() {
            CAESAR_HALVES => CAESAR.into(),
            _ => stack,
        })
    }
}

impl From<Scheme> for Stack {
    fn from(scheme: Scheme) -> Self {
        Self(vec![scheme])
    }
}

impl fmt::Display for Stack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = self.0.iter().map(|scheme| scheme.name).collect();
        f.write_str(&names.join(","))
    }
}
