//! The group half: contexts, sets of nodes and ordinary groups, and the values in the network.

use super::aggregate::Written;
use super::filters;
use super::state::Caesar;
use crate::bytes;
use crate::engine::context::Context;
use crate::engine::router::Receiver;
use crate::error::Error;
use crate::summary::{bit_vector, bloom};
use crate::tree::children::Section;
use crate::tree::scheme::Walk;
use crate::wire::context::{self, Range, Ranges};
use crate::wire::feature::Name;
use crate::wire::ipv6::Address;
use crate::wire::record::OVERHEAD;

impl Caesar<'_> {
    /// At the root: the key of a parameter whose values have changed since it was last returned.
    pub fn poll_change(&mut self, cx: &Context) -> Option<u8> {
        // Below the root the digests tell what the parent holds.
        if !cx.root || !self.schema.unreported {
            return None;
        }
        let mut record = [0; OVERHEAD + bit_vector::MAX_LEN];
        let mut index = 0;
        while let Some(parameter) = self.schema.get(index) {
            // Values that are unknown are no news, and neither are the same ones when they return.
            let bits = bytes::head_mut(&mut record, parameter.filter_len.into());
            index += 1;
            if self.unite_values(&parameter, bits).is_some()
                && let Written::Changed(_) = self.write_structure(index, &mut record)
            {
                return Some(parameter.key);
            }
        }
        self.schema.unreported = false;
        None
    }

    /// Writes to `values`, as far as it reaches, the lowest value of each category of `name` that
    /// is present at or below this node. Returns how many there are.
    pub fn values(&self, name: Name, values: &mut [i16]) -> Result<usize, Error> {
        let parameter = self.schema.find(name.key).ok_or(Error::NotFound)?;
        let mut bits = [0; bit_vector::MAX_LEN];
        let bits = bytes::head_mut(&mut bits, parameter.filter_len.into());
        self.unite_values(&parameter, bits).ok_or(Error::NotReady)?;
        let mut count: usize = 0;
        for value in parameter.categories() {
            if parameter.overlaps(bits, self.schema.hashes(), value, value) {
                if let Some(place) = values.get_mut(count) {
                    *place = value;
                }
                count = count.saturating_add(1);
            }
        }
        Ok(count)
    }

    /// Whether this node is in the context or the set of nodes that `destination` names.
    pub(super) fn is_member(&self, cx: &Context, destination: &Address) -> bool {
        if !self.has_groups() {
            false
        } else if let Some(mut ranges) = context::ranges(destination) {
            ranges.all(|Range { key, min, max }| self.features.has(key, min, max))
        } else {
            let set = context::set(destination).unwrap_or_default();
            filters::in_list(set, bloom::fingerprint(&cx.me))
        }
    }

    /// The next child that may lead to a member of a context, a set or an ordinary group.
    pub(super) fn next_in_group(&self, walk: &Walk<'_>) -> Option<Receiver<'_>> {
        let (destination, hashes) = (walk.destination, self.schema.hashes());
        self.table.next_matching(walk, |child| {
            if let Some(ranges) = context::ranges(destination) {
                return self.admits(&child, ranges);
            }
            let addresses = filters::addresses(&child);
            let holds = |item| addresses.is_none_or(|filter| filter.contains(hashes, item));
            match context::set(destination) {
                Some(set) => {
                    filters::in_list(set, bloom::fingerprint(child.name))
                        || set.iter().any(|&item| holds(u16::from_be_bytes(item)))
                }
                None => holds(bloom::fingerprint(destination)),
            }
        })
    }

    /// Whether a child's filters may hold a value in each range.
    fn admits(&self, child: &Section<'_>, mut ranges: Ranges<'_>) -> bool {
        ranges.all(|Range { key, min, max }| {
            let (Some(parameter), Some(filter)) = (
                self.schema.find(key),
                filters::find(child.filters.clone(), key),
            ) else {
                return true;
            };
            parameter.overlaps(filter.data, self.schema.hashes(), min, max)
        })
    }
}
