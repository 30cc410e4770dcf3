//! The least STATE_BYTES and QUEUE_BYTES that the release's `docs/api.md` states.

use sprig_ffi::{SPRIG_SCHEME_CBFR, SPRIG_SCHEME_MATRIX};
use sprig_test_network::{
    CAESAR, CBFR, Error, Library, MATRIX, Net, Node, ORPL, SMRFET, Settings, Verdict,
};

use crate::library::RELEASE;

const LEAST_QUEUE: u16 = 156;
/// That queue holds one packet, of this payload: it keeps 40 bytes, and 8 for the packet.
const PAYLOAD: [u8; 68] = [7; 68];

/// The release starts in `state_bytes` and no fewer. Today's library starts in them too, and
/// delivers both ways along a line of three, with the least queue.
fn assert_suffices(state_bytes: u16, settings: Settings) {
    println!("schemes {:#x} in {state_bytes} bytes", settings.schemes);
    let with = |library, state_bytes| Settings {
        library,
        state_bytes: Some(state_bytes),
        queue_bytes: LEAST_QUEUE,
        ..settings
    };
    let refusal = |state_bytes| Node::boot(0, with(&RELEASE, state_bytes)).err();
    assert_eq!(refusal(state_bytes), None);
    assert_eq!(refusal(state_bytes - 1), Some(Error::TooSmall));

    let mut net = Net::tree(&[0, 1], with(Library::CURRENT, state_bytes)).with_temperatures(20);
    net.run(900);
    for (from, to) in [(0, 2), (2, 0), (0, 1), (1, 2)] {
        let mut addresses = vec![net.address_of(to)];
        if settings.routes_groups() {
            addresses.push(net.ranges(&[("temp", 10 * to as i16, 10 * to as i16)]));
        }
        for address in addresses {
            assert_eq!(net.send(from, &address, &PAYLOAD), Ok(Verdict::Taken));
            net.run(30);
            assert_eq!(net.receivers(), [to], "from {from}");
        }
    }
}

#[test]
fn smrfet() {
    for (max_features, bytes) in [(1, 228), (8, 256), (255, 1244)] {
        assert_suffices(
            bytes,
            Settings {
                max_features,
                ..SMRFET
            },
        );
    }
}

#[test]
fn caesar() {
    for (max_features, max_parameters, bytes) in [
        (1, 1, 279),
        (1, 8, 349),
        (8, 4, 344),
        (255, 1, 1549),
        (255, 8, 1619),
    ] {
        assert_suffices(
            bytes,
            Settings {
                max_features,
                max_parameters,
                ..CAESAR
            },
        );
    }
}

#[test]
fn matrix() {
    for (entries, bytes) in [(4, 288), (5, 304), (20, 512), (255, 3808)] {
        assert_suffices(
            bytes,
            Settings {
                entries,
                ..Settings::of(SPRIG_SCHEME_MATRIX)
            },
        );
    }
}

#[test]
fn cbfr() {
    for (counters, bytes) in [(16, 192), (256, 312), (512, 440)] {
        assert_suffices(
            bytes,
            Settings {
                counters,
                ..Settings::of(SPRIG_SCHEME_CBFR)
            },
        );
    }
}

#[test]
fn orpl() {
    for (neighbours, bytes) in [(1, 480), (40, 792), (255, 2512)] {
        assert_suffices(bytes, Settings { neighbours, ..ORPL });
    }
}

#[test]
fn smrfet_with_matrix() {
    for (max_features, entries, bytes) in [
        (1, 4, 388),
        (1, 255, 3908),
        (8, 20, 640),
        (255, 4, 1404),
        (255, 255, 4924),
    ] {
        assert_suffices(
            bytes,
            Settings {
                max_features,
                entries,
                ..MATRIX
            },
        );
    }
}

#[test]
fn smrfet_with_cbfr() {
    for (max_features, counters, bytes) in [
        (1, 16, 292),
        (1, 512, 540),
        (8, 256, 440),
        (255, 16, 1308),
        (255, 512, 1556),
    ] {
        assert_suffices(
            bytes,
            Settings {
                max_features,
                counters,
                ..CBFR
            },
        );
    }
}
