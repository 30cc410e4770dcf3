//! Topologies, queries, movements and scheme names, good and bad.

mod common;

use common::{GRID, LINE, QUERY, error, group, topology, unicast};
use sprig::mobility::{self, Move};
use sprig::query::Query;
use sprig::scheme::Stack;
use sprig::source::Source;
use sprig::{Scenario, Schedule, Topology, Traffic};

#[test]
fn numeric_columns_are_features_and_blank_cells_are_absent() {
    let net =
        topology("\u{feff}MAC, X,Y,z,room,temp\r\naa,0,1,2,hall,7\r\n,,,,,\r\nbb,3,4,5,lab,\r\n");
    assert_eq!(net.features, ["temp"]);
    assert_eq!(net.features_of(0).collect::<Vec<_>>(), [("temp", 7)]);
    assert_eq!(net.features_of(1).count(), 0);
    let last = &net.nodes[1];
    assert_eq!(
        (last.id.as_str(), last.line, last.position.z),
        ("bb", 4, 5.0)
    );
}

#[test]
fn motes_keep_their_ids_only_if_all_fit() {
    assert_eq!(topology("id,x,y\n9,0,0\n4,1,1").mote_ids(), [9, 4]);
    assert_eq!(topology("id,x,y\n0,0,0\n4,1,1").mote_ids(), [1, 2]);
    assert_eq!(topology("id,x,y\n9,0,0\n70000,1,1").mote_ids(), [1, 2]);
}

#[test]
fn a_bad_topology_names_file_line_and_cause() {
    for (text, expected) in [
        ("", "1: the file is empty"),
        ("n,east,north\n1,0,0\n2,1,1", "1: no column is named \"x\""),
        (
            "0 0 0\n40 0 0\n80 0 0",
            "1: the columns could be id,x,y or x,y,z",
        ),
        (
            "1 0 0 4 4\n2 0 0 4 4",
            "1: cannot tell what the 5 columns are",
        ),
        ("id,x (cm),y\n1,0,0", "1: \"x (cm)\" is not in metres"),
        (
            "id,x,pos_x,y\n1,0,0,0",
            "1: \"x\" and \"pos_x\" could both be x",
        ),
        (
            "id,x,y\n1,0,0\n2,\"1,250\",0",
            "3: \"x\" is \"1,250\", which is ambiguous",
        ),
        (
            "id;x;y\n1;0,5;0\n2;1.250;0",
            "3: \"x\" is \"1.250\", which is ambiguous",
        ),
        ("id,x\n1,0\n2,1", "1: no column is named \"y\""),
        ("id,x,y,a,a\n1,0,0,1,1", "1: two columns are named \"a\""),
        ("id,x,y,\n1,0,0,1", "1: column 4 has numbers but no name"),
        ("id,x,y\n1,0,0", "1: a network needs a root"),
        (
            "id,x,y\n1,0,0\n\n01,1,1",
            "4: duplicate id \"01\", first used on line 2",
        ),
        (
            "id,x,y\r\n1,0,0\r\n\r\n2,1\r\n",
            "4: 2 cells, but the table has 3 columns",
        ),
        (
            "id,x,y\n1,0,0\nTotal,0,0",
            "3: \"Total\" looks like a spreadsheet's summary",
        ),
        ("id,x,y\n,0,0", "2: the id is empty"),
        (
            "id,x,y\n1,0,0\n2,NaN,0",
            "3: \"x\" is \"NaN\", not a number",
        ),
        (
            "id,x,y,t\n1,0,0,255\n2,0,0,256",
            "3: \"t\" is \"256\", above 255",
        ),
        (
            "id,x,y,t\n1,0,0,-1",
            "2: \"t\" is \"-1\", not a whole number",
        ),
        (
            "id,x,y,t\n1,0,0,1.5",
            "2: \"t\" is \"1.5\", not a whole number",
        ),
        (
            "id,x,y,t\n1,0,0,1\n2,0,0,2o",
            "3: \"t\" is \"2o\", not a whole",
        ),
    ] {
        let message = error(Topology::parse(&Source::new("net.csv", text)));
        assert!(
            message.starts_with(&format!("net.csv:{expected}")),
            "{message}"
        );
    }
}

#[test]
fn reach_counts_height_and_excludes_the_edge() {
    let net = topology("id,x,y,z\n1,0,0,0\n2,-49,0,0\n3,-98,0,0\n4,50,0,0\n5,0,0,60\n");
    assert_eq!(net.unreachable(50.0), [3, 4]);
    assert!(net.unreachable(61.0).is_empty());
}

#[test]
fn receivers_come_from_the_table_and_leave_out_the_root() {
    let receivers = |query: &str, text| query.parse::<Query>().unwrap().receivers(&topology(text));
    assert_eq!(receivers(QUERY, GRID).unwrap().len(), 16);
    assert_eq!(receivers("kind = 2", LINE).unwrap(), [2, 3]);
    let blank = "id,x,y,t\n1,0,0,0\n2,0,0,\n3,0,0,0";
    assert_eq!(receivers("t=0..255", blank).unwrap(), [2]);
    assert!(error(receivers("heat=1", LINE)).starts_with("net.csv:1: unknown feature \"heat\""));
}

#[test]
fn a_bad_query_names_its_cause() {
    for (query, cause) in [
        ("", "neither NAME=MIN..MAX"),
        ("=3", "neither NAME=MIN..MAX"),
        ("a=5..4", "\"a=5..4\" is an empty range"),
        ("a=0..256", "\"256\" in \"a=0..256\" is not a whole number"),
        ("a=1,a=2", "\"a\" is constrained twice"),
        ("a=1,b=1,c=1,d=1,e=1", "\"e=1\" is a fifth constraint"),
    ] {
        let message = error(query.parse::<Query>());
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn movements_are_sorted_and_checked() {
    let parse = |text| mobility::parse(&Source::new("walk.dat", text), 2);
    let moves = parse("# index seconds x y\n1 9 1 2\n\n0\t0.5  3 4\r\n").unwrap();
    let step = |time, node, x, y| Move { time, node, x, y };
    assert_eq!(
        moves,
        [step(500_000, 0, 3.0, 4.0), step(9_000_000, 1, 1.0, 2.0)]
    );

    for (text, expected) in [
        ("", "walk.dat:1: the file holds no movement"),
        (
            "0 1 2 3\n2 1 2 3",
            "walk.dat:2: \"2\" is not a node index from 0 to 1",
        ),
        (
            "0 1 2",
            "walk.dat:1: 3 fields; expected `index seconds x y`",
        ),
        ("0 -1 2 3", "walk.dat:1: the time -1 is negative"),
        ("0 1 inf 3", "walk.dat:1: \"inf\" is not a number"),
    ] {
        assert_eq!(error(parse(text)), expected);
    }
}

#[test]
fn schemes_combine_by_role() {
    let stack = |text: &str| text.parse::<Stack>();
    assert_eq!(
        stack("smrfet, rpl-lite").unwrap().to_string(),
        "smrfet,rpl-lite"
    );
    assert_eq!(
        error(stack("smrfet,mpl")),
        "smrfet and mpl both route groups"
    );
    assert!(error(stack("rpl-lite,rpl-classic")).ends_with("both route unicast"));
    assert!(error(stack("aodv")).starts_with("unknown scheme \"aodv\"; known: smrfet"));
}

#[test]
fn settings_that_do_not_go_together_are_refused() {
    let base = || group("smrfet", LINE, "kind=2");
    for (scenario, cause) in [
        (
            unicast("smrfet", LINE, Traffic::Echo),
            "smrfet cannot carry echo",
        ),
        (
            group("rpl-lite", LINE, "kind=2"),
            "rpl-lite cannot carry group",
        ),
        (unicast("smrfet", LINE, Traffic::Group), "needs --query"),
        (
            unicast("rpl-lite", "id,x,y\n1,0,0\n2,1,1", Traffic::Any),
            "two nodes",
        ),
        (
            Scenario {
                range: 0.0,
                ..base()
            },
            "--range is 0",
        ),
        (
            Scenario {
                edge_rx: f64::NAN,
                ..base()
            },
            "--edge-rx is NaN",
        ),
    ] {
        let message = error(Schedule::new(&scenario));
        assert!(message.contains(cause), "{message}");
    }
}
