//! The MAC, alone and under ORPL, on a channel with airtime, loss and collisions.

mod mac;
mod orpl;
mod trust;

use sprig_test_network::wire::Address;
use sprig_test_network::{Net, Verdict};

/// Bytes of the filter in a beacon.
const FILTER_LEN: usize = 64;

/// Queues a packet of the size that an application might send.
fn post(net: &mut Net, from: usize, to: &Address) {
    assert_eq!(net.send(from, to, &[0; 24]), Ok(Verdict::Taken));
}
