//! Writes each IPv6 packet that a node gives to its link layer into a pcap file.
//!
//! The model has no 6LoWPAN bytes. An Ethernet header names the hop's two ends instead.

use std::fs::File;
use std::io::{BufWriter, Read};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use pcap_file::pcap::{PcapHeader, PcapPacket, PcapWriter};

use super::packet;
use crate::Time;

const ETHERTYPE_IPV6: [u8; 2] = [0x86, 0xdd];
const HEADER_BYTES: usize = 24;

pub struct Capture {
    name: String,
    /// The first failure takes the writer's place, and waits for the end of the run.
    writer: Result<PcapWriter<BufWriter<File>>>,
}

impl Capture {
    /// Replaces an earlier capture, but no other file.
    pub fn create(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let cannot = || format!("{name}: cannot write");
        if path.metadata().is_ok_and(|file| file.len() > 0) {
            let mut start = [0; HEADER_BYTES];
            let read = File::open(path).and_then(|mut file| file.read_exact(&mut start));
            let capture = read.is_ok() && PcapHeader::from_slice(&start).is_ok();
            ensure!(capture, "{name}: exists, and is not a pcap file");
        }
        let file = BufWriter::new(File::create(path).with_context(cannot)?);
        let writer = Ok(PcapWriter::new(file).with_context(cannot)?);
        Ok(Self { name, writer })
    }

    pub fn record(&mut self, time: Time, from: usize, to: Option<usize>, data: &[u8]) {
        let Ok(writer) = &mut self.writer else {
            return;
        };
        let frame = [
            &address(to)[..],
            &address(Some(from)),
            &ETHERTYPE_IPV6,
            data,
        ]
        .concat();
        let mut write = || -> Result<usize> {
            let time = Duration::from_micros(time);
            Ok(writer.write_packet(&PcapPacket::new(time, frame.len() as u32, &frame[..])?)?)
        };
        if let Err(error) = write() {
            self.writer = Err(error);
        }
    }

    pub fn finish(self) -> Result<()> {
        let flushed = self.writer.and_then(|mut writer| Ok(writer.flush()?));
        flushed.with_context(|| format!("{}: cannot write", self.name))
    }
}

/// `02:00:00:00` and the node's row, counted from 1, which also ends its IPv6 addresses.
fn address(node: Option<usize>) -> [u8; 6] {
    match node {
        None => [0xff; 6],
        Some(packet::ANYCAST) => [0xff, 0xff, 0xff, 0xff, 0xff, 0xfe],
        Some(node) => {
            let [.., high, low] = packet::iid(node);
            [2, 0, 0, 0, high, low]
        }
    }
}
