//! A network in which a frame takes no time and arrives unless its link is cut.

use std::collections::BTreeSet;

use sprig_core::scheme::Any;
use sprig_core::scheme::caesar::Caesar;
use sprig_core::scheme::caesar::schema::{Description, Design, Sizing};
use sprig_core::scheme::cbfr::{self, Cbfr};
use sprig_core::scheme::matrix::{self, Entry, Matrix};
use sprig_core::scheme::smrfet::Smrfet;
use sprig_core::tree::features::Change;
use sprig_core::tree::{Context, Counter};
use sprig_core::wire::feature::{self, Name};
use sprig_core::wire::ipv6::Address;
use sprig_core::wire::{Iid, control};
use sprig_core::{Arrival, Error, Node, Verdict};

pub const REFRESH_SECONDS: u32 = 300;
pub const PREFIX: [u8; 8] = [0xfd, 0, 0, 0, 0, 0, 0, 0];
pub const LOCAL: Arrival = Arrival {
    from: &Iid::NONE,
    local: true,
    broadcast: false,
    joined: false,
};
const STEP_MS: u32 = 16;

#[derive(Clone, Copy)]
pub struct Settings {
    pub table: usize,
    pub queue: usize,
    pub broadcast: bool,
    /// The parameters that each node can hold, if the scheme is CAEsAR.
    pub caesar: Option<usize>,
    /// A unicast scheme to pair with SMRFET.
    pub unicast: Option<Unicast>,
}

/// A scheme's settings, and the entries of its table or the counters of its filter.
#[derive(Clone, Copy)]
pub enum Unicast {
    Matrix(matrix::Settings, usize),
    Cbfr(cbfr::Settings, usize),
}

pub const DEFAULT: Settings = Settings {
    table: 280,
    queue: 1504,
    broadcast: false,
    caesar: None,
    unicast: None,
};
pub const CAESAR: Settings = Settings {
    caesar: Some(8),
    ..DEFAULT
};

/// A packet that a node gave to the link.
pub struct Sent {
    pub from: usize,
    /// `None` for a broadcast.
    pub to: Option<usize>,
    pub packet: Vec<u8>,
}

impl Sent {
    pub fn is_control(&self) -> bool {
        self.packet[6] == 58 && self.packet[40] == control::ICMP_TYPE
    }
}

pub struct Net {
    pub nodes: Vec<Node<'static>>,
    /// Node 0 is the root.
    pub parents: Vec<Option<usize>>,
    pub joined: Vec<Vec<Address>>,
    pub dead: BTreeSet<usize>,
    /// Nodes that run stock RPL: they acknowledge frames, and pass unicast to their parents.
    pub stock: BTreeSet<usize>,
    /// Directed links that lose every frame. Cutting the way back loses the acknowledgements.
    pub cut: BTreeSet<(usize, usize)>,
    pub sent: Vec<Sent>,
    /// Receiver and packet.
    pub delivered: Vec<(usize, Vec<u8>)>,
    /// The nodes whose joins the root was told of, in the last run.
    pub joins: Vec<usize>,
    /// What a node gets when it boots.
    pub settings: Settings,
    now_ms: u32,
}

pub fn iid(node: usize) -> Iid {
    // Scrambled, so that the order of names is not the order of joining.
    Iid([2, 0, 0, 0, 0, 0, (node as u8).wrapping_mul(77), node as u8])
}

pub fn address(node: usize) -> Address {
    [PREFIX, iid(node).0].concat().try_into().unwrap()
}

/// A static, exclusive parameter in steps of one.
pub fn parameter(name: &str, min: i16, max: i16) -> Description {
    let key = Name::new(name.as_bytes()).key;
    Description {
        key,
        min,
        max,
        step: 1,
        dynamic: false,
        multi: false,
    }
}

/// A SMRFET address.
pub fn ranges(ranges: &[(&str, i16, i16)]) -> Address {
    let mut address = feature::blank_address(false);
    for (index, &(name, min, max)) in ranges.iter().enumerate() {
        feature::set_range(&mut address, index, Name::new(name.as_bytes()), min, max).unwrap();
    }
    address
}

pub fn ipv6(
    next_header: u8,
    source: [u8; 2],
    from: usize,
    to: &Address,
    payload: &[u8],
) -> Vec<u8> {
    let len = (payload.len() as u16).to_be_bytes();
    let head = [0x60, 0, 0, 0, len[0], len[1], next_header, 64];
    [&head[..], &source, &[0; 6], &iid(from).0, to, payload].concat()
}

pub fn datagram(from: usize, to: &Address, payload: &[u8]) -> Vec<u8> {
    ipv6(17, [0xfd, 0], from, to, payload)
}

/// An ICMPv6 packet between link-local addresses.
pub fn icmp(from: usize, to: usize, icmp_type: u8, code: u8, body: &[u8]) -> Vec<u8> {
    let to = [&[0xfe, 0x80, 0, 0, 0, 0, 0, 0][..], &iid(to).0].concat();
    let message = [&[icmp_type, code, 0, 0][..], body].concat();
    let mut packet = ipv6(58, [0xfe, 0x80], from, &to.try_into().unwrap(), &message);
    let word = |pair: &[u8]| u32::from(pair[0]) << 8 | u32::from(*pair.get(1).unwrap_or(&0));
    let sum = packet[8..].chunks(2).map(word).sum::<u32>() + 58 + message.len() as u32;
    let checksum = 0xffff - ((sum - 1) % 0xffff + 1) as u16;
    packet[42..44].copy_from_slice(&checksum.to_be_bytes());
    packet
}

fn boot(index: usize, settings: Settings) -> Node<'static> {
    let (table, refresh) = (vec![0; settings.table].leak(), REFRESH_SECONDS as u16);
    let scheme = match settings.caesar {
        Some(parameters) => {
            let (features, parameters) =
                (vec![[0; 5]; 12].leak(), vec![[0; 10]; parameters].leak());
            Any::Caesar(Box::leak(Box::new(Caesar::new(
                features, parameters, table, refresh,
            ))))
        }
        None => {
            let features = vec![[0; 4]; 40].leak();
            Any::Smrfet(Box::leak(Box::new(Smrfet::new(
                features,
                table,
                refresh,
                settings.broadcast,
            ))))
        }
    };
    let second = settings.unicast.map(|unicast| match unicast {
        Unicast::Matrix(settings, entries) => {
            let table = vec![Entry::default(); entries].leak();
            Any::Matrix(Box::leak(Box::new(Matrix::new(table, settings))))
        }
        Unicast::Cbfr(settings, counters) => {
            let counters = vec![0; counters / 2].leak();
            Any::Cbfr(Box::leak(Box::new(Cbfr::new(counters, settings))))
        }
    });
    let mut node = Node::new(scheme, second, vec![0; settings.queue].leak());
    node.start(&iid(index), 1);
    node
}

impl Net {
    /// Node `n + 1` is a child of `parents[n]`.
    pub fn new(parents: &[usize], settings: Settings) -> Self {
        let count = parents.len() + 1;
        Self {
            nodes: (0..count).map(|index| boot(index, settings)).collect(),
            parents: [None]
                .into_iter()
                .chain(parents.iter().copied().map(Some))
                .collect(),
            joined: vec![Vec::new(); count],
            dead: BTreeSet::new(),
            stock: BTreeSet::new(),
            cut: BTreeSet::new(),
            sent: Vec::new(),
            delivered: Vec::new(),
            joins: Vec::new(),
            now_ms: 0,
            settings,
        }
    }

    /// A settled network in which each node's `temp` is ten times its number.
    ///
    /// ```text
    /// 0 ─┬─ 1 ─┬─ 3 ── 6
    ///    │     └─ 4
    ///    └─ 2 ─── 5
    /// ```
    pub fn seven(settings: Settings) -> Self {
        let mut net = Self::new(&[0, 0, 1, 1, 2, 3], settings);
        if settings.caesar.is_some() {
            net.set_schema(&[parameter("temp", 0, 63)], Sizing::DEFAULT)
                .unwrap();
        }
        for node in 0..7 {
            net.set(node, "temp", 10 * node as i16);
        }
        net.run(60);
        net
    }

    pub fn set(&mut self, node: usize, name: &str, value: i16) {
        self.nodes[node]
            .change_feature(Name::new(name.as_bytes()), Change::Set, value)
            .unwrap();
    }

    pub fn caesar(&mut self, node: usize) -> (&mut Context, &mut Caesar<'static>) {
        let (cx, mut schemes) = self.nodes[node].parts();
        let Some(Any::Caesar(scheme)) = schemes.next() else {
            panic!("not a CAEsAR network");
        };
        (cx, scheme)
    }

    pub fn set_schema(&mut self, parameters: &[Description], sizing: Sizing) -> Result<(), Error> {
        let mut design = Design::new(sizing);
        parameters
            .iter()
            .try_for_each(|parameter| design.add(parameter))?;
        let (cx, root) = self.caesar(0);
        root.set_schema(cx, &mut design)
    }

    /// The address of some ranges, in the format of the network's scheme.
    pub fn ranges(&self, ranges: &[(&str, i16, i16)]) -> Address {
        let mut address = self.nodes[0].blank_address();
        for (index, &(name, min, max)) in ranges.iter().enumerate() {
            self.nodes[0]
                .add_range(&mut address, index, Name::new(name.as_bytes()), min, max)
                .unwrap();
        }
        address
    }

    /// Sends one message to some ranges, and returns its receivers.
    pub fn query(&mut self, from: usize, ranges: &[(&str, i16, i16)]) -> Vec<usize> {
        self.multicast(from, &self.ranges(ranges))
    }

    /// The nodes that the last run's data went through, from its sender on.
    pub fn path(&self) -> Vec<usize> {
        let hops: Vec<&Sent> = self.sent.iter().filter(|sent| !sent.is_control()).collect();
        let receivers = hops.iter().map(|sent| sent.to.unwrap());
        hops.first()
            .map(|sent| sent.from)
            .into_iter()
            .chain(receivers)
            .collect()
    }

    pub fn reboot(&mut self, node: usize) {
        self.nodes[node] = boot(node, self.settings);
    }

    pub fn counter(&self, node: usize, counter: Counter) -> u16 {
        self.nodes[node].counter(counter as usize).unwrap()
    }

    pub fn send(&mut self, from: usize, to: &Address, payload: &[u8]) -> Result<Verdict, Error> {
        self.nodes[from].handle_packet(&mut datagram(from, to, payload), &LOCAL)
    }

    /// Gives `to` a packet as if the link had brought it from `from`.
    pub fn inject(
        &mut self,
        from: usize,
        to: usize,
        packet: &[u8],
        broadcast: bool,
    ) -> Result<Verdict, Error> {
        if self.stock.contains(&to) {
            return match self.parents[to] {
                Some(parent) if !broadcast && packet[24] == PREFIX[0] => {
                    self.inject(to, parent, packet, false)
                }
                _ => Ok(Verdict::Pass),
            };
        }
        let joined = self.joined[to]
            .iter()
            .chain(&[address(to)])
            .any(|group| packet.get(24..40) == Some(group));
        let how = Arrival {
            from: &iid(from),
            local: false,
            broadcast,
            joined,
        };
        let mut packet = packet.to_vec();
        let verdict = self.nodes[to].handle_packet(&mut packet, &how);
        if verdict == Ok(Verdict::Deliver) {
            self.delivered.push((to, packet));
        } else if verdict == Ok(Verdict::Joined) {
            // Matrix names the holder in the body, and CAEsAR in the source address.
            self.joins
                .push((*packet.get(59).unwrap_or(&packet[23])).into());
        }
        verdict
    }

    pub fn inject_dao(
        &mut self,
        from: usize,
        to: usize,
        packet: &mut [u8],
    ) -> Result<Verdict, Error> {
        let (cx, mut schemes) = self.nodes[to].parts();
        let Some(Any::Smrfet(scheme)) = schemes.next() else {
            panic!("only SMRFET takes DAOs");
        };
        scheme.handle_dao(cx, packet, &iid(from), 60)
    }

    /// Sends one message and returns its receivers, sorted and with any repeats.
    pub fn multicast(&mut self, from: usize, to: &Address) -> Vec<usize> {
        assert_eq!(self.send(from, to, b"hello"), Ok(Verdict::Taken));
        self.run(5);
        self.receivers()
    }

    pub fn receivers(&self) -> Vec<usize> {
        let mut receivers: Vec<usize> = self.delivered.iter().map(|(node, _)| *node).collect();
        receivers.sort();
        receivers
    }

    /// The links that carried data in the last run, sorted.
    pub fn data_links(&self) -> Vec<(usize, Option<usize>)> {
        self.links(false)
    }

    pub fn control_links(&self) -> Vec<(usize, Option<usize>)> {
        self.links(true)
    }

    fn links(&self, control: bool) -> Vec<(usize, Option<usize>)> {
        let sent = self.sent.iter().filter(|sent| sent.is_control() == control);
        let mut links: Vec<_> = sent.map(|sent| (sent.from, sent.to)).collect();
        links.sort();
        links
    }

    /// Clears the logs, and lets `seconds` of 1,024 ms pass.
    pub fn run(&mut self, seconds: u32) {
        self.run_ms(seconds * 1024);
    }

    pub fn run_ms(&mut self, ms: u32) {
        self.sent.clear();
        self.delivered.clear();
        self.joins.clear();
        let end = self.now_ms + ms;
        while self.now_ms < end {
            let alive: Vec<usize> = (0..self.nodes.len())
                .filter(|n| !self.dead.contains(n))
                .collect();
            for &n in &alive {
                let parent = self.parents[n].map_or(Iid::NONE, iid);
                self.nodes[n].handle_status(self.now_ms as u16, n == 0, &parent, &PREFIX);
                let joined: Vec<_> = self.joined[n].iter().map(Some).collect();
                self.nodes[n].handle_groups(&joined);
            }
            let busy = alive
                .iter()
                .fold(false, |busy, &n| self.transmit(n, &alive) | busy);
            // Sleeping to the deadline also shows that no timer is left out of it.
            let deadline = alive
                .iter()
                .map(|&n| self.nodes[n].deadline_ms())
                .min()
                .unwrap();
            self.now_ms = end.min(self.now_ms + if busy { STEP_MS } else { deadline.into() });
        }
    }

    fn transmit(&mut self, from: usize, alive: &[usize]) -> bool {
        let (mut buffer, mut peer) = ([0; 1280], Iid::NONE);
        let len = self.nodes[from].poll(&mut buffer, &mut peer);
        if len == 0 || self.stock.contains(&from) {
            return false;
        }
        let packet = buffer[..len].to_vec();
        let to = (!peer.is_broadcast()).then_some(usize::from(peer.0[7]));
        let mut ok = to.is_none();
        for &n in alive {
            if n != from && to.is_none_or(|to| to == n) && !self.cut.contains(&(from, n)) {
                // Refusals show in the receiver's counters.
                let _ = self.inject(from, n, &packet, to.is_none());
                ok |= !self.cut.contains(&(n, from));
            }
        }
        self.nodes[from].handle_sent(ok);
        self.sent.push(Sent { from, to, packet });
        true
    }
}
