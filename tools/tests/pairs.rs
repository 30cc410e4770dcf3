//! Each scheme for groups beside each scheme for unicast, in the model.

mod common;

use common::{GRID, LINE, QUERY, error, group, unicast};
use sprig::scheme::{SCHEMES, Scheme, Stack};
use sprig::sim::{self, Options};
use sprig::{Report, Scenario, Traffic};

/// Every pair that a firmware can have, as `--scheme` names it.
fn pairs() -> Vec<String> {
    let with_roles = |roles: (bool, bool)| {
        let fits = move |s: &&Scheme| !s.is_baseline() && (s.group.is_some(), s.unicast) == roles;
        SCHEMES.iter().filter(fits).map(|scheme| scheme.name)
    };
    let partners = || with_roles((false, true)).filter(|&name| name != "orpl");
    let pairs = with_roles((true, false)).flat_map(|g| partners().map(move |u| format!("{g},{u}")));
    let pairs = Vec::from_iter(pairs);
    assert!(pairs.len() >= 8, "{pairs:?}");
    pairs
}

fn run(scenario: &Scenario) -> Report {
    sim::run(scenario, Options::default()).unwrap()
}

/// The schemes that do not deliver 99.9% of `expected`, each once and to nobody else.
fn failures(expected: u64, scenario: impl Fn(&str) -> Scenario) -> Vec<String> {
    let reports = pairs().into_iter().map(|pair| run(&scenario(&pair)));
    let fails = |report: &Report| {
        (report.expected, report.wrong_deliveries, report.duplicates) != (expected, 0, 0)
            || report.delivered * 1000 < expected * 999
    };
    reports.filter(fails).map(|r| r.to_string()).collect()
}

#[test]
fn each_pair_delivers_commands() {
    let failures = failures(2000, |pair| unicast(pair, GRID, Traffic::Command));
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn each_pair_delivers_group_messages() {
    let failures = failures(1600, |pair| group(pair, GRID, QUERY));
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn each_choice_has_a_firmwares_memory() {
    for (schemes, bytes) in [
        ("caesar", 512),
        ("caesar-groups", 512),
        ("caesar-unicast", 512),
        ("flooding", 128),
        ("caesar-groups,cbfr", 512 + 56 + 128),
        ("caesar-groups,flooding", 512),
        ("caesar-groups,matrix", 512 + 104 + 280),
        ("smrfet,caesar-unicast", 896),
        ("smrfet,rpl-lite", 512 + 3 * 25),
    ] {
        let report = run(&unicast(schemes, LINE, Traffic::SlowUp));
        assert_eq!(report.routing_state_bytes_max, bytes, "{schemes}");
        assert_eq!((report.delivered, report.duplicates), (report.expected, 0));
    }
}

#[test]
fn a_scheme_without_settings_takes_no_more_of_a_budget_than_it_needs() {
    let run = |bytes| {
        let options = Options {
            state_bytes: Some(bytes),
            ..Options::default()
        };
        sim::run(&unicast("flooding", LINE, Traffic::Command), options)
    };
    assert_eq!(run(512).unwrap().routing_state_bytes_max, 128);
    assert!(error(run(127)).starts_with("--state-bytes is 127, but flooding takes 128 to"));
}

#[test]
fn both_halves_are_caesar() {
    let stack = |text: &str| text.parse::<Stack>();
    for halves in [
        "caesar-groups,caesar-unicast",
        "caesar-unicast,caesar-groups",
    ] {
        assert_eq!(stack(halves).unwrap(), stack("caesar").unwrap());
    }
    assert_eq!(
        error(stack("caesar,matrix")),
        "caesar and matrix both route unicast"
    );
}

#[test]
fn a_half_carries_only_its_own_traffic() {
    let refusal = |scenario: Scenario| error(sim::run(&scenario, Options::default()));
    let groups = refusal(group("caesar-unicast", LINE, "kind=2"));
    assert!(groups.starts_with("caesar-unicast cannot carry group traffic"));
    let commands = refusal(unicast("caesar-groups", LINE, Traffic::Command));
    assert!(commands.starts_with("caesar-groups cannot carry command traffic"));
}
