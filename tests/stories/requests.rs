//! What nodes ask of RPL.

use sprig_ffi::SPRIG_SCHEME_CBFR;
use sprig_test_network::wire::{CONTROL, code, icmp};
use sprig_test_network::{Error, Kind, Net, Settings, TreeRequest, scheme_sets};

#[test]
fn a_cbfr_node_with_no_parent_asks_for_one_once_1_to_2_seconds_after_boot() {
    for schemes in scheme_sets()
        .into_iter()
        .filter(|set| set & SPRIG_SCHEME_CBFR != 0)
    {
        for seed in 0..40 {
            let mut net = Net::new(
                &[0, 0],
                Settings {
                    seed,
                    ..Settings::of(schemes)
                },
            );
            // A clock may start anywhere.
            net.nodes[2].ahead_ms = seed * 1677;
            net.parents[2] = None;
            net.run_ms(1000);
            assert_eq!(net.requests, [], "seed {seed}");
            net.run_ms(1001);
            assert_eq!(net.requests, [(2, TreeRequest::Solicit)], "seed {seed}");
            net.run(600);
            assert_eq!(net.requests, [], "seed {seed}");
        }
    }
}

#[test]
fn a_node_that_has_a_parent_in_time_or_runs_no_cbfr_asks_for_nothing() {
    for schemes in scheme_sets() {
        let mut net = Net::new(&[0], Settings::of(schemes));
        net.parents[1] = None;
        net.run_ms(if schemes & SPRIG_SCHEME_CBFR == 0 {
            10_000
        } else {
            900
        });
        net.parents[1] = Some(0);
        net.run_on_ms(300_000);
        net.parents[1] = None;
        net.run_on_ms(300_000);
        assert_eq!(net.requests, [], "schemes {schemes:#x}");
    }
}

#[test]
fn each_sign_of_a_loop_asks_for_one_repair() {
    let reports = [
        (Kind::Smrfet, code::RANGE_SUMMARY),
        (Kind::Caesar, code::CONTEXT_UPDATE),
        (Kind::Matrix, code::COUNT),
        (Kind::Cbfr, code::FILTER),
    ];
    for (kind, code) in reports {
        let mut net = Net::eight(kind).settled();
        // Node 1 reports to its child as it did to its parent.
        let report = icmp(1, 3, CONTROL, code, &net.last_body(1, code));
        for _ in 0..2 {
            assert_eq!(
                net.inject(1, 3, &report, false),
                Err(Error::Loop),
                "{kind:?}"
            );
            net.run(60);
            assert_eq!(net.requests, [(3, TreeRequest::Repair)], "{kind:?}");
        }
    }
}
