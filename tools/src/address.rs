//! Turns a query into its multicast address, and back.

use std::net::Ipv6Addr;

use anyhow::{Context, Result, bail, ensure};
use sprig_sys as sys;

use crate::library::{self, Node};
use crate::query::MAX_CONSTRAINTS;
use crate::scheme::{self, Addressing, Scheme, Stack};

const SET: u16 = 0xff1b;
const CONTEXT: u16 = 0xff1c;
const CONSTRAINT: u16 = 0xff1d;
const TUPLE: u16 = 0xff1e;
const ANYCAST: u8 = 0x80;

/// The address that the library gives `query`, under the scheme of `stack` that routes groups.
/// Unlike a workload's, the query keeps its letter case, and may have CAEsAR's 16-bit values.
pub fn encode(query: &str, stack: &Stack, anycast: bool) -> Result<Ipv6Addr> {
    let has_ranges = |scheme: &Scheme| scheme.group == Some(Addressing::Range);
    let Some(scheme) = stack.schemes().iter().find(|scheme| has_ranges(scheme)) else {
        let names = scheme::names(has_ranges);
        bail!("{stack} has no addresses for queries; that takes one of {names}");
    };
    stack.check_pair()?;
    ensure!(
        !anycast || scheme.has_schema(),
        "only caesar and caesar-groups have --anycast"
    );
    let ranges = query.split(',').map(range).collect::<Result<Vec<_>>>()?;
    let mut node = Node::new(&sys::sprig_config_t {
        iid: [2; 8],
        schemes: scheme.bit,
        state_bytes: sys::SPRIG_MAX_BYTES,
        queue_bytes: sys::SPRIG_MAX_BYTES,
        max_features: 1,
        max_parameters: 1,
        ..Default::default()
    })?;
    let address = node
        .range_address(ranges)
        .with_context(|| format!("{query:?} has no address"))?;
    Ok(if anycast {
        library::anycast(address)?
    } else {
        address
    })
}

fn range(text: &str) -> Result<(&str, i16, i16)> {
    let pair = text
        .rsplit_once('=')
        .filter(|(name, _)| !name.trim().is_empty());
    let (name, values) = pair
        .with_context(|| format!("{text:?} is neither an address, NAME=MIN..MAX nor NAME=VALUE"))?;
    let (min, max) = values.split_once("..").unwrap_or((values, values));
    let bound = |word: &str| {
        word.trim()
            .parse()
            .with_context(|| format!("{word:?} in {text:?} is not a whole number of 16 bits"))
    };
    Ok((name.trim(), bound(min)?, bound(max)?))
}

/// What an address means. It holds only each name's hash, so `names` are the ones to try; any
/// other shows as its key, such as `#6d`.
pub fn decode(address: Ipv6Addr, names: &[String]) -> Result<String> {
    let keys = names
        .iter()
        .map(|name| library::feature_key(name))
        .collect::<Result<Vec<_>, _>>()?;
    let field = |key: u8, min: i16, max: i16| {
        let known = names.iter().zip(&keys).filter(|pair| *pair.1 == key);
        let name = Vec::from_iter(known.map(|pair| pair.0.as_str())).join("|");
        let name = if name.is_empty() {
            format!("#{key:02x}")
        } else {
            name
        };
        if min == max {
            format!("{name}={min}")
        } else {
            format!("{name}={min}..{max}")
        }
    };
    let [_, _, body @ ..] = address.octets();
    let used = |size: usize| body.chunks_exact(size).filter(|field| field[0] != 0);
    let (kind, fields): (&str, Vec<String>) = match address.segments() {
        [CONSTRAINT, ..] => (
            "smrfet",
            used(3)
                .map(|f| field(f[0], f[1].into(), f[2].into()))
                .collect(),
        ),
        [TUPLE, ..] => (
            "smrfet tuple",
            used(2)
                .map(|f| field(f[0], f[1].into(), f[1].into()))
                .collect(),
        ),
        [SET, fingerprints @ ..] => {
            let distinct = indexmap::IndexSet::<u16>::from_iter(fingerprints);
            (
                "caesar set",
                distinct
                    .iter()
                    .map(|print| format!("{print:04x}"))
                    .collect(),
            )
        }
        [CONTEXT, ..] => {
            let [ranges @ .., flags] = body;
            let (mut rest, mut fields) = (&ranges[..], Vec::new());
            while fields.len() < MAX_CONSTRAINTS && rest.first().is_some_and(|&key| key != 0) {
                let (text, length) = match (rest, flags >> fields.len() & 1) {
                    (&[key, min, max, ..], 0) => (field(key, min.into(), max.into()), 3),
                    (&[key, a, b, c, d, ..], _) => (
                        field(key, i16::from_be_bytes([a, b]), i16::from_be_bytes([c, d])),
                        5,
                    ),
                    _ => bail!("{address} ends inside a range"),
                };
                fields.push(text);
                rest = &rest[length..];
            }
            (
                if flags & ANYCAST == 0 {
                    "caesar"
                } else {
                    "caesar anycast"
                },
                fields,
            )
        }
        _ => bail!("{address} is none of Sprig's, which start with ff1b, ff1c, ff1d or ff1e"),
    };
    ensure!(!fields.is_empty(), "{address} names no feature");
    Ok(format!("{kind}: {}", fields.join(",")))
}
