//! A summary that has changed always goes up, also if a short digest of it would stay the same.

use sprig_test_network::wire::{code, hash, key};
use sprig_test_network::{CAESAR, Net, Parameter, SMRFET, Settings, Sizing, parameter};

/// 0 ── 1 ── 2, where only the leaf will have a feature.
fn line(settings: Settings, feature: Parameter) -> Net {
    let mut net = Net::tree(&[0, 1], settings);
    if settings.has_schema() {
        net.set_schema(&[feature], Sizing::DEFAULT).unwrap();
    }
    net.run(60);
    net
}

/// After each value, the leaf must be found by it within 15 s, and no longer by the one before.
fn assert_follows(net: &mut Net, name: &str, values: impl IntoIterator<Item = i16>) {
    let mut last = None;
    for value in values {
        net.set(2, name, value);
        net.run(15);
        let found = net.query(0, &[(name, value, value)]);
        assert_eq!(found, [2], "from {last:?} to {value}");
        if let Some(last) = last.replace(value).filter(|&last| last != value) {
            net.query(0, &[(name, last, last)]);
            assert_eq!(net.data_links(), [], "from {last} to {value}");
        }
    }
}

#[test]
fn caesar_follows_a_battery_from_23_to_34_and_tells_the_root() {
    for dynamic in [false, true] {
        let mut net = line(
            CAESAR,
            Parameter {
                dynamic,
                ..parameter("battery", 0, 100)
            },
        );
        for value in [23, 34, 23] {
            assert_follows(&mut net, "battery", [value]);
            assert_eq!(net.nodes[0].values("battery"), Ok(vec![value]));
            assert_eq!(net.nodes[0].changes(), [key("battery")]);
        }
    }
}

#[test]
fn smrfet_follows_a_change_between_two_summaries_with_one_hash() {
    for (name, [before, after]) in [
        ("zone", [93, 240]),
        ("room", [67, 202]),
        ("pressure", [55, 157]),
    ] {
        let hashes = [before, after].map(|value| {
            let mut net = Net::new(&[0], SMRFET);
            net.set(1, name, value);
            net.run(2);
            hash(&net.last_body(1, code::RANGE_SUMMARY))
        });
        assert_eq!(hashes[0], hashes[1], "{name}");

        let mut net = line(SMRFET, parameter(name, 0, 255));
        assert_follows(&mut net, name, [before, after, before]);
    }
}

#[test]
fn a_value_is_followed_through_any_changes() {
    for (settings, name, max) in [(CAESAR, "battery", 100), (SMRFET, "pressure", 255)] {
        let mut net = line(settings, parameter(name, 0, max));
        let mut random = fastrand::Rng::with_seed(1);
        assert_follows(&mut net, name, (0..10_000).map(|_| random.i16(0..=max)));
    }
}
