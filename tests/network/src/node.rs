//! One node, behind the C ABI. Each call checks what `sprig.h` promises of its result.
//!
//! Every `unsafe` block here passes a node that has been set up, and buffers of the stated lengths.

use std::ffi::CString;

use sprig_ffi::*;

use crate::library::Library;
use crate::memory::Memory;
use crate::result::{Counter, Error, TreeRequest, Verdict, done, truth, verdict};
use crate::settings::Settings;
use crate::wire::{Address, Iid, PREFIX, iid};

const MTU: usize = 1280;

pub struct Node {
    /// What it booted with.
    pub settings: Settings,
    /// What each status tells it. Node 0 starts as the root.
    pub root: bool,
    pub prefix: [u8; 8],
    /// How far its clock is ahead of the network's.
    pub ahead_ms: u16,
    pub(crate) library: &'static Library,
    memory: Memory,
    buffer: Vec<u8>,
}

/// A packet for the link.
pub struct Polled {
    pub packet: Vec<u8>,
    pub peer: Iid,
    /// The frame names no receiver.
    pub broadcast: bool,
}

fn lend(bytes: &mut [u8], flags: u16, peer: Iid) -> sprig_packet_t {
    sprig_packet_t {
        data: bytes.as_mut_ptr(),
        length: bytes.len() as u16,
        flags,
        peer,
    }
}

pub(crate) fn c_name(name: &str) -> CString {
    CString::new(name).unwrap()
}

impl Node {
    pub fn boot(number: usize, settings: Settings) -> Result<Self, Error> {
        let (library, config) = (settings.library, settings.config(iid(number)));
        let memory = Memory::new(usize::from(config.state_bytes) + usize::from(config.queue_bytes));
        done(unsafe { (library.sprig_node_init)(memory.raw(), &config) })
            .inspect_err(|_| assert!(memory.is_blank(), "a failed init wrote"))?;
        Ok(Self {
            settings,
            root: number == 0,
            prefix: PREFIX,
            ahead_ms: 0,
            library,
            memory,
            buffer: vec![0; MTU],
        })
    }

    /// The pointer that the C ABI takes.
    pub fn raw(&self) -> *mut sprig_node_t {
        self.memory.raw()
    }

    pub fn handle_status(&mut self, now_ms: u16, parent: Option<usize>) {
        let status = sprig_status_t {
            parent: parent.map_or([0; 8], iid),
            now_ms: now_ms.wrapping_add(self.ahead_ms),
            flags: if self.root { SPRIG_STATUS_ROOT } else { 0 },
            prefix: self.prefix,
        };
        done(unsafe { (self.library.sprig_node_handle_status)(self.raw(), &status) }).unwrap();
    }

    pub fn handle_groups(&mut self, groups: &[Address]) {
        let groups = Vec::from_iter(groups.iter().map(|group| group.as_ptr()));
        let (first, count) = (groups.as_ptr(), groups.len() as u16);
        done(unsafe { (self.library.sprig_node_handle_groups)(self.raw(), first, count) }).unwrap();
    }

    /// `flags` are SPRIG_PACKET_* bits.
    pub fn handle_input(
        &mut self,
        from: usize,
        flags: u16,
        packet: &mut [u8],
    ) -> Result<Verdict, Error> {
        let packet = lend(packet, flags, iid(from));
        verdict(unsafe { (self.library.sprig_node_handle_input)(self.raw(), &packet) })
    }

    pub fn handle_output(&mut self, flags: u16, packet: &mut [u8]) -> Result<Verdict, Error> {
        let packet = lend(packet, flags, [0; 8]);
        verdict(unsafe { (self.library.sprig_node_handle_output)(self.raw(), &packet) })
            .inspect(|verdict| assert!(matches!(verdict, Verdict::Pass | Verdict::Taken)))
    }

    /// The DODAG's lifetime unit is a minute.
    pub fn handle_dao(&mut self, from: usize, packet: &mut [u8]) -> Result<Verdict, Error> {
        let packet = lend(packet, 0, iid(from));
        verdict(unsafe { (self.library.sprig_node_handle_dao)(self.raw(), &packet, 60) })
    }

    pub fn poll(&mut self) -> Option<Polled> {
        let mut packet = lend(&mut self.buffer, 0, [0; 8]);
        truth(unsafe { (self.library.sprig_node_poll)(self.raw(), &mut packet) }).then(|| Polled {
            packet: self.buffer[..packet.length.into()].to_vec(),
            peer: packet.peer,
            broadcast: packet.flags & SPRIG_PACKET_BROADCAST != 0,
        })
    }

    /// A library without this call asks for nothing.
    pub fn poll_tree(&mut self) -> Option<TreeRequest> {
        match unsafe { self.library.sprig_node_poll_tree?(self.raw()) } {
            0 => None,
            SPRIG_TREE_SOLICIT => Some(TreeRequest::Solicit),
            SPRIG_TREE_REPAIR => Some(TreeRequest::Repair),
            other => panic!("{other} is no request"),
        }
    }

    pub fn has_room(&self, packet_bytes: u16) -> Result<bool, Error> {
        let has_room = self.library.sprig_node_has_room.unwrap();
        let result = unsafe { has_room(self.raw(), packet_bytes) };
        Error::check(result).map(|_| truth(result))
    }

    pub fn handle_sent(&mut self, ok: bool) {
        done(unsafe { (self.library.sprig_node_handle_sent)(self.raw(), ok.into()) }).unwrap();
    }

    pub fn deadline_ms(&self) -> u16 {
        let wait = unsafe { (self.library.sprig_node_deadline)(self.raw()) };
        assert!((16..=16384).contains(&wait), "{wait}");
        wait as u16
    }

    /// The neighbours below it that would get a packet for `destination`.
    pub fn next_hops(&self, destination: &Address) -> Vec<usize> {
        let (next_hop, mut hop) = (self.library.sprig_node_next_hop, [0; 8]);
        let mut hops = Vec::new();
        while truth(unsafe { next_hop(self.raw(), destination.as_ptr(), hop.as_mut_ptr()) }) {
            hops.push(hop[7].into());
            assert!(hops.len() < 2000, "the list of neighbours has no end");
        }
        hops
    }

    pub fn is_reachable(&self) -> bool {
        truth(unsafe { (self.library.sprig_node_is_reachable)(self.raw()) })
    }

    pub fn counter(&self, counter: Counter) -> u16 {
        let (read, mut count) = (self.library.sprig_node_counter, 0);
        done(unsafe { read(self.raw(), counter as u16, &mut count) }).unwrap();
        count
    }

    pub fn set_feature(&mut self, name: &str, value: i16) -> Result<(), Error> {
        let name = c_name(name);
        done(unsafe { (self.library.sprig_node_set_feature)(self.raw(), name.as_ptr(), value) })
    }

    pub fn add_feature(&mut self, name: &str, value: i16) -> Result<(), Error> {
        let name = c_name(name);
        done(unsafe { (self.library.sprig_node_add_feature)(self.raw(), name.as_ptr(), value) })
    }

    pub fn remove_feature(&mut self, name: &str) -> Result<(), Error> {
        let name = c_name(name);
        done(unsafe { (self.library.sprig_node_remove_feature)(self.raw(), name.as_ptr()) })
    }

    pub fn build_address(&self, ranges: &[(&str, i16, i16)]) -> Result<Address, Error> {
        let names = Vec::from_iter(ranges.iter().map(|range| c_name(range.0)));
        let mut raw = Vec::new();
        for (name, &(_, min, max)) in names.iter().zip(ranges) {
            let name = name.as_ptr();
            raw.push(sprig_range_t { name, min, max });
        }
        let (build, mut address) = (self.library.sprig_node_build_address, [0; 16]);
        let count = raw.len() as u16;
        done(unsafe { build(self.raw(), address.as_mut_ptr(), raw.as_ptr(), count) })?;
        Ok(address)
    }

    /// Tells an ORPL node that a neighbour has acknowledged its frame.
    pub fn handle_ack(&mut self, neighbour: Iid) -> Result<(), Error> {
        done(unsafe { (self.library.sprig_orpl_handle_ack)(self.raw(), neighbour.as_ptr()) })
    }

    /// An ORPL node's rank.
    pub fn rank(&self) -> u16 {
        Error::check(unsafe { (self.library.sprig_orpl_rank)(self.raw()) }).unwrap()
    }
}
