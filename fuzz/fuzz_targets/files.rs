//! The parsers of the `sprig` command. The first line is a file's name, and the rest its text.

#![no_main]

use std::net::Ipv6Addr;

use sprig::bench::output::Output;
use sprig::query::Query;
use sprig::schema::Schema;
use sprig::script::ScenarioFile;
use sprig::source::Source;
use sprig::{
    Report, SECOND, Scenario, Schedule, Topology, Trace, Traffic, address, changes, compare,
    mobility, series,
};

const LINE: &str = "id,x,y,kind\n1,0,0,2\n2,40,0,1\n3,80,0,2\n";

fn serial_lines(text: &str, line: Topology) {
    let scenario = Scenario::new("caesar".parse().unwrap(), line, Traffic::Command);
    let mut output = Output::new(&scenario);
    for (number, line) in text.lines().enumerate() {
        let words: Vec<_> = line.split_whitespace().collect();
        output.record(number as u64, number % 3, &words);
    }
    drop(output.finish());
}

/// The files that it names are not opened.
fn scenario_file(source: Source, line: Topology) {
    let network = Scenario::new("caesar".parse().unwrap(), line, Traffic::Command);
    let Ok(scenario) = ScenarioFile::parse(source).and_then(|file| file.apply(network)) else {
        return;
    };
    let mut flows = scenario.script.iter().flat_map(|script| &script.flows);
    if flows.all(|flow| flow.length / flow.interval < 1000)
        && let Ok(schedule) = Schedule::new(&scenario)
    {
        let report = Report::new("fuzz", &scenario, &schedule, &Trace::default());
        assert_eq!(report.delivered, 0);
    }
}

fn arguments(text: &str) {
    drop((text.parse::<Query>(), text.parse::<Schema>()));
    drop(text.parse::<sprig::scheme::Stack>());
    let built =
        ["smrfet", "caesar"].map(|name| address::encode(text, &name.parse().unwrap(), false).ok());
    for built in built.into_iter().flatten() {
        address::decode(built, &[]).expect("an address cannot be read back");
    }
    if let Ok(typed) = text.parse::<Ipv6Addr>() {
        drop(address::decode(typed, &[]));
    }
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (name, text) = input.split_once('\n').unwrap_or_default();
    let source = Source::new(name, text);
    let line = || Topology::parse(&Source::new("line", LINE)).unwrap();
    match name {
        "arguments" => text.lines().for_each(arguments),
        "serial" => serial_lines(text, line()),
        "scenario" => scenario_file(source, line()),
        "changes" => drop(changes::parse(&source, &line())),
        "series" => drop(series::add(&source, "temp", SECOND, &mut line())),
        "results" => drop(compare::files::load(&source)),
        "moves" | "moves.movements" => drop(mobility::parse(&source, 3)),
        _ => {
            if let Ok(topology) = Topology::parse(&source) {
                assert!(!topology.nodes.is_empty());
            }
        }
    }
});
