//! What a test can do to the nodes of a run, and ask of them.

use std::net::Ipv6Addr;

use anyhow::{Context, Result};
use sprig_sys as sys;

use super::{Mote, Options, Simulator, config, packet};
use crate::library::{Iid, Node};
use crate::query::Query;

/// Firmware that differs from the rest of the network's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Build {
    /// RPL without Sprig's routing, on the network's MAC.
    Stock,
    /// The same schemes with other sizes.
    Sized(Options),
    /// A later wire version.
    NextVersion,
}

impl Simulator {
    /// Switches a node off. Its neighbours are not told.
    pub fn kill(&mut self, node: usize) {
        self.motes[node] = Mote::default();
        self.agenda.stop_all(node);
        self.link.power(&mut self.agenda, node, false);
        self.tree.forget(node);
        if let (true, Some(routes)) = (self.tree.is_root(node), &mut self.source_routes) {
            routes.fill(None);
        }
    }

    /// Starts a live or dead node afresh. Its application sets its features again.
    pub fn reboot(&mut self, node: usize) -> Result<()> {
        self.kill(node);
        let config = match self.builds.get(&node) {
            Some(Build::Stock) => None,
            Some(&Build::Sized(options)) => Some(config::configure(&self.scenario, options)?),
            _ => Some(self.config),
        };
        if let Some(config) = config.filter(|config| config.schemes != 0) {
            let mut library = Node::new(&sys::sprig_config_t {
                iid: packet::iid(node),
                seed: self.agenda.random.u16(..),
                ..config
            })?;
            let topology = &self.scenario.topology;
            let features = topology.features.iter().zip(&self.values[node]);
            for (name, &value) in
                features.filter(|(_, value)| value.is_some() && self.has_features())
            {
                let result = library.set_feature(name, value);
                result.map_err(|error| topology.node_fault(node, format!("{name:?}: {error}")))?;
            }
            self.motes[node].library = Some(library);
        }
        self.motes[node].alive = true;
        if self.tree.is_root(node)
            && let Some((schema, filters)) = self.schema.clone()
            && let Some(library) = self.library(node)
            && let Err(error) = library.set_schema(&schema, filters)
        {
            let cause = format!("the feature columns make no schema: {error}");
            return Err(self.scenario.topology.header_fault(cause));
        }
        self.link.power(&mut self.agenda, node, true);
        let signals = self.tree.boot(&mut self.agenda, node);
        self.signal(node, signals);
        self.service(node);
        Ok(())
    }

    /// Restarts a node with other firmware, which it keeps from then on.
    pub fn install(&mut self, node: usize, build: Build) -> Result<()> {
        self.builds.insert(node, build);
        self.reboot(node)
    }

    /// Makes a packet from one node look to another as the difference of their versions would.
    pub(super) fn translate(&self, from: usize, to: usize, data: &mut [u8]) {
        let is_next = |node| self.builds.get(&node) == Some(&Build::NextVersion);
        if is_next(from) != is_next(to) && self.builds.get(&from) != Some(&Build::Stock) {
            packet::raise_version(data);
        }
    }

    /// Moves a node, keeping its height.
    pub fn move_to(&mut self, node: usize, x: f64, y: f64) {
        self.link.radio().place(node, x, y);
    }

    /// Sets a feature, or with `None` removes it, until the node reboots. What the schedule expects
    /// does not change.
    pub fn set_feature(&mut self, node: usize, name: &str, value: Option<u8>) -> Result<()> {
        let library = self.library(node).context("Sprig is not running")?;
        library.set_feature(name, value)?;
        self.service(node);
        Ok(())
    }

    /// Gives one group message a query of its own. What the schedule expects does not change.
    pub fn set_query(&mut self, message: usize, query: Query) {
        self.queries.insert(message, query);
    }

    /// Whether a node would queue one more of the run's datagrams.
    pub fn has_room(&mut self, node: usize) -> Result<bool> {
        let bytes = u16::try_from(packet::IP_HEADER + packet::UDP_HEADER + self.payload_bytes)?;
        let library = self.library(node).context("Sprig is not running")?;
        let has_room = library.has_room(bytes);
        self.service(node);
        Ok(has_room)
    }

    /// Reads one of a node's `SPRIG_COUNTER_*`.
    pub fn counter(&mut self, node: usize, counter: u16) -> Result<u16> {
        let library = self.library(node).context("Sprig is not running")?;
        let count = library.counter(counter)?;
        self.service(node);
        Ok(count)
    }

    /// Whether `node` has a way down for the address that `other` held last.
    pub fn admits(&mut self, node: usize, other: usize) -> Result<bool> {
        Ok(!self
            .next_hops(node, self.addresses.latest(other))?
            .is_empty())
    }

    /// Whether `node` would send a packet for the address that `other` held last straight to it.
    pub fn lists(&mut self, node: usize, other: usize) -> Result<bool> {
        let hops = self.next_hops(node, self.addresses.latest(other))?;
        Ok(hops.contains(&Some(packet::iid(other))))
    }

    /// Whether `node` has a way down for the messages of a query.
    pub fn admits_query(&mut self, node: usize, query: &Query) -> Result<bool> {
        let library = self.library(node).context("Sprig is not running")?;
        let address = library.build_address(query)?;
        Ok(!self.next_hops(node, address)?.is_empty())
    }

    fn next_hops(&mut self, node: usize, address: Ipv6Addr) -> Result<Vec<Option<Iid>>> {
        let library = self.library(node).context("Sprig is not running")?;
        let hops = library.next_hops(address);
        self.service(node);
        Ok(hops)
    }

    pub fn parent(&self, node: usize) -> Option<usize> {
        self.tree.parent(node)
    }
}
