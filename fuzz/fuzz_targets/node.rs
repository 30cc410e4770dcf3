//! Any sequence of calls on the nodes of a small network, among forged and damaged packets.

#![no_main]

use arbitrary::Arbitrary;
use sprig_fuzz::application::Call;
use sprig_fuzz::misuse;
use sprig_fuzz::network::{Mote, NODES, Network};
use sprig_fuzz::packet::{Packet, iid, mend_checksum};
use sprig_fuzz::settings::Settings;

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
        flags: u8,
    },
    Prefix([u8; 8]),
    Deafen(u8),
    Reboot(Option<Settings>),
    Poll,
    Sent(bool),
    Acked(u8),
    Misuse(u8),
}

#[derive(Arbitrary, Debug)]
struct Story<'a> {
    settings: Settings,
    events: Vec<(u8, Event<'a>)>,
}

fn play(story: &Story) -> Option<()> {
    let mut network = Network::new(&story.settings)?;
    let mut built = [0; 16];
    for (number, event) in &story.events {
        let number = number % NODES;
        let mote = &mut network.motes[usize::from(number)];
        match event {
            Event::Run(steps) => (0..steps % 64).for_each(|_| network.step()),
            Event::Wait(milliseconds) => mote.pass(*milliseconds),
            Event::Hear {
                from,
                flags,
                packet,
            } => {
                mote.receive(*from, (*flags).into(), &packet.bytes(*from, &built));
            }
            Event::Replay {
                age,
                flags,
                cut,
                damage,
            } => {
                let (from, mut bytes) = network.history.get(usize::from(age % 16))?.clone();
                let len = bytes.len();
                damage
                    .iter()
                    .for_each(|&(at, bits)| bytes[usize::from(at) % len] ^= bits);
                bytes.truncate(len - usize::from(*cut) % len);
                if let Some(length) = bytes.get_mut(5) {
                    *length = length.wrapping_sub(*cut);
                }
                mend_checksum(&mut bytes);
                mote.receive(from, (*flags).into(), &bytes);
            }
            Event::Send(packet) => mote.route(&mut packet.bytes(number, &built)),
            Event::Call(call) => call.make(&mote.memory, &mut built),
            Event::Place { parent, flags } => {
                (mote.status.parent, mote.status.flags) = (iid(*parent), (*flags).into());
                mote.pass(0);
            }
            Event::Prefix(prefix) => {
                mote.status.prefix = *prefix;
                mote.pass(0);
            }
            Event::Deafen(nodes) => network.deaf = *nodes,
            Event::Reboot(settings) => {
                *mote = Mote::new(number, settings.as_ref().unwrap_or(&story.settings))?;
            }
            Event::Poll => drop(mote.poll()),
            Event::Sent(ok) => mote.sent(*ok),
            Event::Acked(by) => mote.acked(iid(*by)),
            Event::Misuse(short) => misuse::expect_errors(&mote.memory, *short),
        }
    }
    network.step();
    Some(())
}

libfuzzer_sys::fuzz_target!(|story: Story| {
    play(&story);
});
