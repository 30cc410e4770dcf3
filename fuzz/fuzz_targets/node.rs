//! Any sequence of calls on the nodes of a small network, among forged and damaged packets.

#![no_main]

use arbitrary::Arbitrary;
use sprig_fuzz::application::Call;
use sprig_fuzz::misuse;
use sprig_fuzz::packet::{Packet, assert_sound};
use sprig_fuzz::settings::Choice;
use sprig_test_network::wire::{iid, mend_checksum};
use sprig_test_network::{Net, Verdict};

/// Node 0 is the root, 1 hangs from it, and the others from 1. All hear each other.
const PARENTS: [usize; 3] = [0, 1, 1];
const NODES: usize = PARENTS.len() + 1;
/// No node may send more than this without time passing.
const BURST: usize = 2000;
/// The packets that are kept for replays.
const HISTORY: usize = 16;

#[derive(Arbitrary, Debug)]
enum Event<'a> {
    Run(u8),
    Wait(u16),
    Hear {
        from: u8,
        flags: u8,
        packet: Packet<'a>,
    },
    /// A packet that was on the air, with some bytes changed and its end cut off.
    Replay {
        age: u8,
        flags: u8,
        cut: u8,
        damage: Vec<(u8, u8)>,
    },
    Send(Packet<'a>),
    Call(Call),
    Place {
        parent: u8,
        root: bool,
    },
    Prefix([u8; 8]),
    /// A bit for each node whose radio is off.
    Deafen(u8),
    Reboot(Option<Choice>),
    Poll,
    Sent(bool),
    Acked(u8),
    Misuse(u8),
}

#[derive(Arbitrary, Debug)]
struct Story<'a> {
    choice: Choice,
    events: Vec<(u8, Event<'a>)>,
}

/// Carries packets until all are quiet, and moves on to the first deadline.
fn step(net: &mut Net) {
    assert!(
        (0..BURST).any(|_| !net.carry()),
        "packets go round for ever"
    );
    for sent in &net.sent {
        assert_sound(&sent.packet, sent.from);
    }
    net.sent.drain(..net.sent.len().saturating_sub(HISTORY));
    net.sleep();
}

fn hear(net: &mut Net, from: usize, to: usize, flags: u8, packet: &mut [u8]) {
    let node = net.update(to);
    if node.handle_input(from, flags.into(), packet) == Ok(Verdict::Pass) {
        let _ = node.handle_dao(from, packet);
    }
}

fn spoil(packet: &mut Vec<u8>, cut: u8, damage: &[(u8, u8)]) {
    let len = packet.len();
    for &(at, bits) in damage {
        packet[usize::from(at) % len] ^= bits;
    }
    packet.truncate(len - usize::from(cut) % len);
    if let Some(length) = packet.get_mut(5) {
        *length = length.wrapping_sub(cut);
    }
    mend_checksum(packet);
}

fn play(story: &Story) -> Option<()> {
    let mut net = Net::new(&PARENTS, story.choice.settings()?);
    // The MAC has a target of its own.
    net.air = None;
    let mut built = [0; 16];
    for (number, event) in &story.events {
        let node = usize::from(*number) % NODES;
        match event {
            Event::Run(steps) => (0..steps % 64).for_each(|_| step(&mut net)),
            Event::Wait(ms) => {
                net.nodes[node].ahead_ms = net.nodes[node].ahead_ms.wrapping_add(*ms);
                net.update(node);
            }
            Event::Hear {
                from,
                flags,
                packet,
            } => {
                let mut packet = packet.bytes(*from, &built);
                hear(&mut net, (*from).into(), node, *flags, &mut packet);
            }
            Event::Replay {
                age,
                flags,
                cut,
                damage,
            } => {
                let mut sent = net
                    .sent
                    .iter()
                    .nth_back(usize::from(*age) % HISTORY)?
                    .clone();
                spoil(&mut sent.packet, *cut, damage);
                hear(&mut net, sent.from, node, *flags, &mut sent.packet);
            }
            Event::Send(packet) => drop(net.output(node, &packet.bytes(node as u8, &built))),
            Event::Call(call) => call.make(&mut net, node, &mut built),
            Event::Place { parent, root } => {
                (net.parents[node], net.nodes[node].root) = (Some((*parent).into()), *root);
                net.update(node);
            }
            Event::Prefix(prefix) => {
                net.nodes[node].prefix = *prefix;
                net.update(node);
            }
            Event::Deafen(nodes) => {
                net.cut.clear();
                for deaf in (0..NODES).filter(|deaf| nodes >> deaf & 1 != 0) {
                    net.place(deaf, &[]);
                }
            }
            Event::Reboot(None) => net.power_cycle(node),
            Event::Reboot(Some(choice)) => net.reboot_with(node, choice.settings()?),
            Event::Poll => drop(net.nodes[node].poll()),
            Event::Sent(ok) => net.nodes[node].handle_sent(*ok),
            Event::Acked(by) => drop(net.nodes[node].handle_ack(iid((*by).into()))),
            Event::Misuse(short) => misuse::expect_errors(&net.nodes[node], *short),
        }
    }
    step(&mut net);
    Some(())
}

libfuzzer_sys::fuzz_target!(|story: Story| {
    play(&story);
});
