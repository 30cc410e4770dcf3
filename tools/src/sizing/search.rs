//! Finds the settings with which schemes that make use of any budget best meet a goal.

use anyhow::{Context, Result, bail, ensure};
use indexmap::IndexMap;
use sprig_sys as sys;

use super::network::{Network, announced, values_per_node};
use super::print::percent;
use super::probe::{HASHES, Probes, Service};
use super::unicast::Choice;
use super::{Estimate, Goal, Request};
use crate::library::{self, Node};
use crate::schema::Filters;
use crate::scheme::{Scheme, Stack};
use crate::script::DEFAULT_PREFIX;
use crate::sim::{self, packet};
use crate::topology::ROOT;

/// What to try, with the choice among equals first. The library may refuse some. Long address
/// filters come first because they leave room for a tree that is less even than planned.
const ADDRESS_BYTES: [u16; 5] = [64, 32, 16, 8, 4];

struct Search<'a> {
    request: &'a Request,
    stack: &'a Stack,
    /// With the largest budget.
    config: sys::sprig_config_t,
    min_bytes: u16,
    /// `None` for a scheme that has no filter settings.
    candidates: Vec<Option<Filters>>,
    unicast: Option<Probes>,
    group: Option<Probes>,
}

/// `table` is the one that the stack's unicast scheme is to have, if it has one. Fails with the
/// reason why the stack cannot meet the request.
pub fn estimate(request: &Request, stack: &Stack, table: Option<Choice>) -> Result<Estimate> {
    let request = &match stack.addressing() {
        Some(_) => request.clone(),
        None => request.without_schema(),
    };
    let search = Search::new(request, stack, table)?;
    let (bytes, filters) = match request.goal {
        Goal::StateBytes(bytes) => (bytes, search.best_within(bytes)?.1),
        Goal::FalsePositives(rate) => search.least_for(rate)?,
    };
    let mut estimate = search.measure(bytes, filters)?;
    estimate
        .settings
        .extend(table.into_iter().flat_map(Choice::settings));
    Ok(estimate)
}

impl<'a> Search<'a> {
    fn new(request: &'a Request, stack: &'a Stack, table: Option<Choice>) -> Result<Self> {
        let parameters = &request.schema.0;
        let groups = !parameters.is_empty();
        ensure!(
            groups || stack.has_unicast(),
            "it routes only groups, and needs --schema"
        );
        let (count, most) = (parameters.len(), library::MAX_PARAMETERS);
        ensure!(
            !stack.has_schema() || count <= most,
            "the schema has {count} parameters, and it holds at most {most}"
        );
        let features = parameters.iter().map(values_per_node).sum::<usize>();
        let mut config = sys::sprig_config_t {
            iid: packet::iid(ROOT),
            schemes: stack.bits(),
            queue_bytes: sim::Options::default().queue_bytes,
            // Zero would stand for a default.
            max_features: u16::try_from(features.max(1)).unwrap_or(u16::MAX),
            max_parameters: if stack.has_schema() {
                count.max(1) as u16
            } else {
                0
            },
            ..Default::default()
        };
        if let Some(table) = table {
            table.apply(&mut config);
        }
        config.state_bytes = sys::SPRIG_MAX_BYTES;
        let min_bytes = library::min_state_bytes(&config)
            .with_context(|| format!("a node would have {features} feature values"))?;

        // The network's random values might miss the ends of a range.
        let mut root = Node::new(&config)?;
        for p in parameters {
            (root.range_address([(&*p.name, p.min, p.max)]))
                .with_context(|| format!("{:?} spans {}..{}", p.name, p.min, p.max))?;
        }
        let candidates = if stack.has_schema() || has_address_filters(stack) {
            candidates(request, stack, &mut root)?
        } else {
            vec![None]
        };

        let mut network = Network::new(request, &config, candidates[0])?;
        let mut probes = |wanted: bool, service| wanted.then(|| Probes::new(&mut network, service));
        Ok(Self {
            request,
            stack,
            config,
            min_bytes,
            candidates,
            unicast: probes(stack.has_unicast(), Service::Unicast).transpose()?,
            group: probes(groups, Service::Group).transpose()?,
        })
    }

    fn network(&self, state_bytes: u16, filters: Option<Filters>) -> Result<Network<'a>> {
        let config = sys::sprig_config_t {
            state_bytes,
            ..self.config
        };
        Network::new(self.request, &config, filters)
    }

    /// The worse of the rates for unicast and for groups. The unicast rate of a scheme with fixed
    /// memory is left out, since no choice here changes it.
    fn rate(&self, bytes: u16, filters: Option<Filters>) -> Result<f64> {
        let mut network = self.network(bytes, filters)?;
        let is_searched = self.stack.unicast_only().is_none_or(|s| s.elastic);
        let probes = (self.unicast.iter().filter(|_| is_searched)).chain(&self.group);
        Ok(probes
            .map(|probes| probes.false_positive_rate(&mut network))
            .fold(0.0, f64::max))
    }

    fn best_within(&self, bytes: u16) -> Result<(f64, Option<Filters>)> {
        let (min, max) = (self.min_bytes, sys::SPRIG_MAX_BYTES);
        ensure!(
            (min..=max).contains(&bytes),
            "--state-bytes is {bytes}, but it takes {min} to {max}"
        );
        let mut best = (f64::INFINITY, None);
        for &filters in &self.candidates {
            let rate = self.rate(bytes, filters)?;
            if rate < best.0 {
                best = (rate, filters);
            }
            if rate == 0.0 {
                break;
            }
        }
        Ok(best)
    }

    fn least_for(&self, rate: f64) -> Result<(u16, Option<Filters>)> {
        let (mut best, mut lowest) = (None, f64::INFINITY);
        for &filters in &self.candidates {
            // Only a candidate that beats the best so far is worth a bisection.
            let mut enough = best.map_or(sys::SPRIG_MAX_BYTES, |(bytes, _)| bytes - 1);
            if enough < self.min_bytes {
                break;
            }
            let found = self.rate(enough, filters)?;
            lowest = lowest.min(found);
            if found > rate {
                continue;
            }
            let mut short = self.min_bytes - 1;
            while enough - short > 1 {
                let middle = short.midpoint(enough);
                if self.rate(middle, filters)? <= rate {
                    enough = middle;
                } else {
                    short = middle;
                }
            }
            best = Some((enough, filters));
        }
        let Some(best) = best else {
            bail!(
                "no budget gives {} false positives, since a filter has to fit a message; \
                 the lowest rate is {}",
                percent(rate),
                percent(lowest)
            );
        };
        Ok(best)
    }

    fn measure(&self, state_bytes: u16, filters: Option<Filters>) -> Result<Estimate> {
        let mut settings = IndexMap::from([("SPRIG_CONF_STATE_BYTES", state_bytes)]);
        if self.stack.addressing().is_some() {
            settings.insert("SPRIG_CONF_MAX_FEATURES", self.config.max_features);
        }
        if self.stack.has_schema() {
            settings.insert("SPRIG_CONF_MAX_PARAMETERS", self.config.max_parameters);
        }
        let mut filter_bytes = IndexMap::new();
        if let Some(filters) = filters {
            settings.extend([
                ("SPRIG_CONF_NODES", filters.nodes),
                ("SPRIG_CONF_HASHES", filters.hashes),
            ]);
            if has_address_filters(self.stack) {
                settings.insert("SPRIG_CONF_ADDRESS_BYTES", filters.address_bytes);
            }
            let schema = &announced(self.request, self.config.schemes);
            for (parameter, index) in schema.0.iter().zip(0..) {
                let bytes = library::filter_bytes(schema, filters, index)?;
                filter_bytes.insert(parameter.name.clone(), bytes);
            }
        }

        let mut network = self.network(state_bytes, filters)?;
        Ok(Estimate {
            settings,
            state_bytes,
            filter_bytes,
            ..Estimate::measure(&mut network, self.unicast.as_ref(), self.group.as_ref())
        })
    }
}

fn has_address_filters(stack: &Stack) -> bool {
    stack.schemes().iter().any(Scheme::has_address_filters)
}

/// The filter settings with which the library accepts the schema. There is at least one.
fn candidates(request: &Request, stack: &Stack, root: &mut Node) -> Result<Vec<Option<Filters>>> {
    root.handle_status(0, true, None, DEFAULT_PREFIX);
    let (mut accepted, mut refusal) = (Vec::new(), None);
    let schema = &announced(request, stack.bits());
    let sizes: &[u16] = match has_address_filters(stack) {
        true => &ADDRESS_BYTES,
        false => &[0],
    };
    for &address_bytes in sizes {
        for hashes in HASHES {
            let filters = Filters {
                nodes: request.nodes as u16,
                hashes,
                address_bytes,
            };
            match root.set_schema(schema, filters) {
                Ok(()) => accepted.push(Some(filters)),
                Err(error) => refusal = refusal.or(Some((filters, error))),
            }
        }
    }
    if let Some((filters, error)) = refusal.filter(|_| accepted.is_empty()) {
        let unfit = |&(_, index): &(_, u16)| library::filter_bytes(schema, filters, index).is_err();
        match schema.0.iter().zip(0..).find(unfit) {
            Some((p, _)) => bail!(
                "no filter holds the {} categories of {:?}: {error}",
                p.categories(),
                p.name
            ),
            None => bail!("it cannot take the schema: {error}"),
        }
    }
    Ok(accepted)
}
