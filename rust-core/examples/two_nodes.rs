//! A root sends a message to every node with a temperature from 20 to 30, and its child gets it.
//!
//! Run it with `cargo run -p sprig-core --example two_nodes`.

use sprig_core::scheme::Any;
use sprig_core::scheme::smrfet::Smrfet;
use sprig_core::tree::features::Change;
use sprig_core::wire::feature::Name;
use sprig_core::wire::iid::Iid;
use sprig_core::wire::ipv6::{self, Prefix};
use sprig_core::{Arrival, Error, Node, Verdict};

const PREFIX: Prefix = [0xfd, 0, 0, 0, 0, 0, 0, 0];
const ROOT: Iid = [2, 0, 0, 0, 0, 0, 0, 1];
const CHILD: Iid = [2, 0, 0, 0, 0, 0, 0, 2];
const UDP: u8 = 17;

/// A node that runs SMRFET. A mote would give it static memory.
fn node(name: &Iid) -> Node<'static> {
    let (features, table) = (vec![[0; 4]; 4].leak(), vec![0; 256].leak());
    let scheme = Box::leak(Box::new(Smrfet::new(features, table, 60, false)));
    let mut node = Node::new(Any::Smrfet(scheme), None, vec![0; 512].leak());
    node.start(name, 1);
    node
}

/// A perfect link: gives `receiver` all that `sender` has to send. Returns the messages delivered.
fn carry(sender: &mut Node<'_>, name: &Iid, receiver: &mut Node<'_>) -> Result<usize, Error> {
    let (mut packet, mut to, mut delivered) = ([0; 256], Iid::default(), 0);
    while let Some(len) = sender.poll(&mut packet, &mut to) {
        let how = Arrival {
            from: Some(name),
            broadcast: to != ROOT && to != CHILD,
            ..Arrival::default()
        };
        if receiver.handle_packet(&packet[..len], &how)? == Verdict::Deliver {
            delivered += 1;
        }
        sender.handle_sent(true);
    }
    Ok(delivered)
}

fn main() -> Result<(), Error> {
    let (mut root, mut child, temp) = (node(&ROOT), node(&CHILD), Name::new(b"temp"));
    child.change_feature(temp, Change::Set(23))?;

    // The child's summary reaches the root. On a mote, RPL names the parent.
    for now_ms in (0..3000).step_by(100) {
        root.handle_status(now_ms, true, None, Some(&PREFIX));
        child.handle_status(now_ms, false, Some(&ROOT), Some(&PREFIX));
        carry(&mut child, &CHILD, &mut root)?;
    }

    let mut group = root.blank_address();
    root.add_range(&mut group, 0, temp, 20, 30)?;
    let mut packet = [0; ipv6::HEADER_LEN];
    ipv6::emit(&mut packet, UDP, 0, 64);
    ipv6::set_source(&mut packet, &PREFIX, &ROOT);
    ipv6::set_destination(&mut packet, ipv6::prefix(&group), ipv6::iid(&group));
    root.handle_packet(&packet, &Arrival::LOCAL)?;

    assert_eq!(carry(&mut root, &ROOT, &mut child)?, 1);
    println!("the child has the message");
    Ok(())
}
