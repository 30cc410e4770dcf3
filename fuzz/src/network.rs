//! A few nodes that all hear each other, behind the C ABI.

use sprig_ffi::*;

use crate::memory::Memory;
use crate::packet::{self, MAX_LEN, PREFIX, iid};
use crate::settings::Settings;

pub const NODES: u8 = 4;
/// No node may send more than this without time passing.
const BURST: usize = 2000;
const HISTORY: usize = 16;

pub struct Mote {
    pub memory: Memory,
    pub status: sprig_status_t,
}

pub struct Network {
    pub motes: Vec<Mote>,
    /// A bit for each node whose radio is off.
    pub deaf: u8,
    /// The latest packets on the air, with their senders.
    pub history: Vec<(u8, Vec<u8>)>,
}

/// Lends `call` a packet in the library's form.
pub fn lend<R>(
    bytes: &mut [u8],
    flags: u16,
    peer: [u8; 8],
    call: impl FnOnce(&mut sprig_packet_t) -> R,
) -> R {
    call(&mut sprig_packet_t {
        data: bytes.as_mut_ptr(),
        length: bytes.len() as u16,
        flags,
        peer,
    })
}

impl Mote {
    /// Node 0 is the root, 1 hangs from it, and the others from 1.
    pub fn new(number: u8, settings: &Settings) -> Option<Self> {
        let status = sprig_status_t {
            parent: if number == 0 { [0; 8] } else { iid(number / 2) },
            now_ms: 0,
            flags: if number == 0 { SPRIG_STATUS_ROOT } else { 0 },
            prefix: PREFIX,
        };
        let memory = settings.boot(iid(number))?;
        let mut mote = Self { memory, status };
        mote.pass(0);
        Some(mote)
    }

    pub fn pass(&mut self, milliseconds: u16) {
        self.status.now_ms = self.status.now_ms.wrapping_add(milliseconds);
        // SAFETY: here and below, the node is set up and each buffer has the length stated.
        let result = unsafe { sprig_node_handle_status(self.memory.raw(), &self.status) };
        assert_eq!(result, SPRIG_OK);
    }

    pub fn deadline(&self) -> u16 {
        // SAFETY: see above.
        let wait = unsafe { sprig_node_deadline(self.memory.raw()) };
        assert!((16..=16384).contains(&wait), "{wait}");
        wait as u16
    }

    pub fn receive(&self, from: u8, flags: u16, bytes: &[u8]) {
        let node = self.memory.raw();
        // SAFETY: see above.
        let verdict = lend(&mut bytes.to_vec(), flags, iid(from), |packet| unsafe {
            match sprig_node_handle_input(node, packet) {
                SPRIG_PASS => sprig_node_handle_dao(node, packet, 60),
                verdict => verdict,
            }
        });
        assert!((SPRIG_ERROR_LOOP..=SPRIG_JOINED).contains(&verdict));
    }

    pub fn route(&self, bytes: &mut [u8]) {
        // SAFETY: see above.
        let verdict = lend(bytes, 0, [0; 8], |packet| unsafe {
            sprig_node_handle_output(self.memory.raw(), packet)
        });
        assert!((SPRIG_ERROR_LOOP..=SPRIG_TAKEN).contains(&verdict));
    }

    /// The next packet, its flags and its peer.
    pub fn poll(&self) -> Option<(Vec<u8>, u16, [u8; 8])> {
        let mut bytes = vec![0; MAX_LEN];
        // SAFETY: see above.
        let (result, len, flags, peer) = lend(&mut bytes, 0, [0; 8], |packet| unsafe {
            let result = sprig_node_poll(self.memory.raw(), packet);
            (result, packet.length, packet.flags, packet.peer)
        });
        assert!(matches!(result, 0 | 1), "{result}");
        (result == 1).then(|| (bytes[..len.into()].to_vec(), flags, peer))
    }

    pub fn sent(&self, ok: bool) {
        // SAFETY: see above.
        unsafe { sprig_node_handle_sent(self.memory.raw(), ok.into()) };
    }

    pub fn acked(&self, by: [u8; 8]) {
        // SAFETY: see above.
        unsafe { sprig_orpl_handle_ack(self.memory.raw(), by.as_ptr()) };
    }
}

impl Network {
    pub fn new(settings: &Settings) -> Option<Self> {
        let motes = (0..NODES).map(|number| Mote::new(number, settings));
        Some(Self {
            motes: motes.collect::<Option<_>>()?,
            deaf: 0,
            history: Vec::new(),
        })
    }

    /// Carries packets until all are quiet, and moves on to the first deadline.
    pub fn step(&mut self) {
        let mut busy = (0..BURST).map(|_| (0..NODES).filter(|&from| self.carry(from)).count());
        assert!(busy.any(|count| count == 0), "packets go round for ever");
        let wait = self.motes.iter().map(Mote::deadline).min().unwrap();
        self.motes.iter_mut().for_each(|mote| mote.pass(wait));
    }

    fn carry(&mut self, from: u8) -> bool {
        let sender = &self.motes[usize::from(from)];
        let Some((bytes, flags, peer)) = sender.poll() else {
            return false;
        };
        packet::assert_sound(&bytes, iid(from));
        assert!(sender.poll().is_none(), "two packets are under way");
        let mut heard = false;
        for to in (0..NODES).filter(|&to| to != from && self.deaf & (1 << to | 1 << from) == 0) {
            if peer == iid(to) || flags & SPRIG_PACKET_BROADCAST != 0 {
                self.motes[usize::from(to)].receive(from, flags, &bytes);
                sender.acked(iid(to));
                heard = true;
            }
        }
        sender.sent(heard);
        self.history.insert(0, (from, bytes));
        self.history.truncate(HISTORY);
        true
    }
}
