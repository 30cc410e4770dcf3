//! Files as they are found in the wild, through the options of the command.

mod common;

use std::io::Write;

use clap::Parser;
use common::error;
use flate2::{Compression, write::GzEncoder};
use sprig::inputs::Inputs;
use sprig::{SECOND, Scenario, Schedule, sim};

#[derive(Parser)]
struct Command {
    #[command(flatten)]
    inputs: Inputs,
}

/// The first file is the topology. In `options`, @ stands for the folder of the files.
fn load(files: &[(&str, &[u8])], options: &str) -> anyhow::Result<Scenario> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let traffic = if options.contains("--traffic") {
        ""
    } else {
        "--traffic command"
    };
    let line = format!("sprig --topology @/{} {traffic} {options}", files[0].0);
    let words = line
        .split_whitespace()
        .map(|word| word.replace('@', folder.path().to_str().unwrap()));
    Command::parse_from(words).inputs.load("caesar".parse()?, 1)
}

fn one(name: &str, text: &str) -> anyhow::Result<Scenario> {
    load(&[(name, text.as_bytes())], "")
}

/// Each node as `id x y z` and its features.
fn nodes(scenario: &Scenario) -> Vec<String> {
    let topology = &scenario.topology;
    let describe = |(index, node): (usize, &sprig::topology::Node)| {
        let (id, p) = (&node.id, node.position);
        let features = topology
            .features_of(index)
            .map(|(name, value)| format!(" {name}={value}"));
        format!(
            "{id} {} {} {}{}",
            p.x,
            p.y,
            p.z,
            features.collect::<String>()
        )
    };
    topology.nodes.iter().enumerate().map(describe).collect()
}

fn links(scenario: &Scenario) -> Vec<((usize, usize), f64)> {
    scenario
        .topology
        .medium
        .links
        .as_ref()
        .unwrap()
        .iter()
        .collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn however_a_table_was_saved_it_gives_the_same_nodes() {
    const CLEAN: &str = "id,x,y,höhe\nsüd,0.5,-2,7\nb,40.25,1,\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let text = |text: &str| text.as_bytes().to_vec();
    let variants: [Vec<u8>; 13] = [
        text(&format!("\u{feff}{CLEAN}")),
        utf16(
            &format!("\u{feff}{}", CLEAN.replace(',', "\t")),
            u16::to_le_bytes,
        ),
        utf16(CLEAN, u16::to_be_bytes),
        CLEAN.chars().map(|c| c as u8).collect(),
        gzip(CLEAN.as_bytes()),
        text(&CLEAN.replace('\n', "\r")),
        text(&CLEAN.replace('\n', ",,\r\n,,,,,\r\n\r\n")),
        text(&format!(
            "sep=;\n{}",
            CLEAN.replace(',', ";").replace('.', ",")
        )),
        text(&format!("Floor 2, as of 2024,,,\n\n{CLEAN}")),
        text(&format!(
            "# id,x,y,höhe\n# 2 nodes\n{}",
            CLEAN.split_once('\n').unwrap().1
        )),
        text("Y (m), Node ID, X [m], HÖHE\n-2, \"süd\", 5.0E-1, 7.0\n1, b, 40.25,\n"),
        text(",id,x,y,höhe\n0,süd,0.5,-2,7\n1,b,40.25,1,\n"),
        text("id,x,y,höhe\nsüd,\"0,5\",\u{2212}2,7\nb,\"40,250\",1,\n"),
    ];
    for bytes in variants {
        let scenario = load(&[("net.csv", &bytes)], "--traffic group --query Höhe=7").unwrap();
        let shown = String::from_utf8_lossy(&bytes);
        assert_eq!(
            nodes(&scenario),
            ["süd 0.5 -2 0 höhe=7", "b 40.25 1 0"],
            "{shown}"
        );
        assert!(Schedule::new(&scenario).is_ok());
    }
}

#[test]
fn a_code_page_is_assumed_aloud_or_named() {
    let file = [("net.csv", &b"id,x,y\n1,0,0\n\xe4,1,1\n"[..])];
    let assumed = load(&file, "").unwrap().topology;
    assert!(assumed.warnings[0].contains("net.csv:3: not UTF-8, so read as Windows-1252"));
    let named = load(&file, "--encoding windows-1251").unwrap().topology;
    assert_eq!((&*assumed.nodes[1].id, &*named.nodes[1].id), ("ä", "д"));
    assert!(named.warnings.is_empty());
    assert!(error(load(&file, "--encoding utf-8")).ends_with(":3: this is not text in UTF-8"));
}

#[test]
fn ids_and_header_are_optional() {
    for (text, expected) in [
        ("0 1\n2 3", ["1 0 1 0", "2 2 3 0"]),
        ("x\ty\tz\n0\t1\t2\n3\t4\t5", ["1 0 1 2", "2 3 4 5"]),
        (
            "The lab\n 7   21,5  23\n 8   24,5  20",
            ["7 21.5 23 0", "8 24.5 20 0"],
        ),
        ("0.5,1,2\n3,4,5", ["1 0.5 1 2", "2 3 4 5"]),
        ("aa-01 0 1 2\naa-02 3 4 5", ["aa-01 0 1 2", "aa-02 3 4 5"]),
        (
            "moteid x_location y_location\n4 1 2\n9 3 4",
            ["4 1 2 0", "9 3 4 0"],
        ),
    ] {
        assert_eq!(nodes(&one("net.txt", text).unwrap()), expected, "{text}");
    }
}

#[test]
fn an_iotlab_list_keeps_the_nodes_that_can_run() {
    let item = |n: u8, state: &str, x: &str| {
        format!(
            r#"{{"network_address": "m3-{n}.lille.iot-lab.info", "state": "{state}", "x": {x}, "y": "2.5", "z": " "}}"#
        )
    };
    let list = |items: &[String]| format!("{{\"items\": [\n{}\n]}}", items.join(",\n"));
    let mut items = vec![
        item(1, "Alive", "\"1\""),
        item(2, "Suspected", "2"),
        item(3, "Alive", "\" \""),
        item(4, "Busy", "4"),
    ];
    let scenario = load(&[("n.json", list(&items).as_bytes())], "--root m3-4").unwrap();
    assert_eq!(
        nodes(&scenario),
        [
            "m3-4.lille.iot-lab.info 4 2.5 0",
            "m3-1.lille.iot-lab.info 1 2.5 0"
        ]
    );
    assert_eq!(scenario.topology.warnings.len(), 2);
    for (last, cause) in [
        (item(1, "Alive", "5"), "n.json:5: duplicate id"),
        (
            item(5, "Alive", "\"far\""),
            "n.json:5: \"x\" is \"far\", not a number",
        ),
        (
            item(5, "Alive", "5").replace("lille", "paris"),
            "are at different sites",
        ),
        ("{".to_owned(), "n.json:6: "),
    ] {
        items[3] = last;
        let message = error(one("n.json", &list(&items)));
        assert!(message.contains(cause), "{message}");
    }
}

const OLD_CSC: &str = "<?xml version=\"1.0\"?>\n<simconf><simulation>
<radiomedium>se.sics.cooja.radiomediums.MEDIUM</radiomedium>
<motetype>se.sics.cooja.mspmote.SkyMoteType<commands>false</commands></motetype>
<mote><interface_config>se.sics.cooja.interfaces.Position<x>1.5</x><y>2</y><z>0</z></interface_config>
<interface_config>se.sics.cooja.mspmote.interfaces.MspMoteID<id>7</id></interface_config></mote>
<mote><interface_config>se.sics.cooja.interfaces.Position<x>20</x><y>2</y><z>3</z></interface_config>
<interface_config>se.sics.cooja.mspmote.interfaces.MspMoteID<id>4</id></interface_config></mote>
</simulation><plugin>se.sics.cooja.plugins.TimeLine<plugin_config><mote>0</mote></plugin_config></plugin></simconf>";

#[test]
fn cooja_files_of_either_age_give_motes_and_medium() {
    let disk = "UDGM<transmitting_range>30</transmitting_range><interference_range>45</interference_range>\
        <success_ratio_tx>0.9</success_ratio_tx><success_ratio_rx>0.8</success_ratio_rx>";
    let old = OLD_CSC.replace("MEDIUM", disk);
    let new = (old
        .replace("se.sics", "org.contikios")
        .replace("</motetype>", ""))
    .replace("</simulation>", "</motetype></simulation>")
    .replace("<x>1.5</x><y>2</y><z>0</z>", "<pos x=\"1.5\" y=\"2\"/>");
    for text in [&old, &new] {
        let scenario = one("a.csc", text).unwrap();
        assert_eq!(nodes(&scenario), ["7 1.5 2 0", "4 20 2 3"]);
        let medium = &scenario.topology.medium;
        assert_eq!(
            (
                scenario.range,
                scenario.edge_rx,
                medium.interference,
                medium.tx_chance
            ),
            (30.0, 0.8, 1.5, 0.9)
        );
    }
    assert_eq!(
        load(&[("a.csc", old.as_bytes())], "--range 9")
            .unwrap()
            .range,
        9.0
    );

    let graph = "DirectedGraphMedium<edge><src>Sky 4</src><dest>Sky 7</dest><ratio>0.25</ratio></edge>\
        <edge><source>7</source><dest>a.DGRMDestinationRadio<radio>4</radio><ratio>0.5</ratio></dest></edge>";
    let graph = OLD_CSC.replace("MEDIUM", graph);
    assert_eq!(
        links(&one("a.csc", &graph).unwrap()),
        [((0, 1), 0.5), ((1, 0), 0.25)]
    );
    for (text, cause) in [
        (
            graph.replace("Sky 4", "Sky 5"),
            "a.csc:3: there is no mote \"Sky 5\"",
        ),
        (
            old.replace(">4<", ">7<"),
            "a.csc:7: duplicate id \"7\", first used on line 5",
        ),
        (
            old.replace(">20<", ">far<"),
            "a.csc:7: x is \"far\", not a number",
        ),
        (
            old.replace("</simconf>", ""),
            "a.csc:9: the file ends inside an element",
        ),
        (
            "<a>".repeat(100_000),
            "a.csc:1: elements nest more than 32 deep",
        ),
    ] {
        let message = error(one("a.csc", &text));
        assert!(message.ends_with(cause), "{message}");
    }
}

#[test]
fn a_k7_trace_gives_mean_links_and_silence_counts_as_loss() {
    let trace = "{\"node_count\": 3, \"channels\": [11, 26]}\ndatetime,src,dst,channel,mean_rssi,pdr,tx_count\n\
        t1,2,10,11,-70,1.0,100\nt2,2,10,11,-70,0.5,100\nt1,2,30,11,-90,0.5,100\nt1,10,2,11,-70,1.0,100\n\
        t1,2,10,26,-70,1.0,100\nt2,2,10,26,-70,1.0,100\nt1,10,2,26,-70,0.5,100\n";
    let file = [("t.k7.gz", &gzip(trace.as_bytes())[..])];
    let scenario = load(&file, "").unwrap();
    assert_eq!(
        links(&scenario),
        [((0, 1), 0.875), ((0, 2), 0.125), ((1, 0), 0.75)]
    );
    let other = load(&file, "--channel 11 --root 10").unwrap();
    assert_eq!(
        links(&other),
        [((0, 1), 1.0), ((1, 0), 0.75), ((1, 2), 0.25)]
    );

    // Node 30 hears the root, but cannot answer.
    let report = sim::run(&scenario, sim::Options::default()).unwrap();
    assert_eq!(
        (report.unreachable, report.delivered),
        (vec!["30".to_owned()], 20)
    );
    assert!(error(load(&file, "--channel 12")).ends_with("on channel 12, only on {11, 26}"));
    assert!(error(load(&file, "--range 5")).contains("lists its links"));
    assert!(
        error(one("t.k7", &trace.replace("-90,0.5", "-90,50")))
            .ends_with("t.k7:5: the pdr \"50\" is not from 0 to 1")
    );
}

#[test]
fn traces_keep_the_files_order_when_another_node_is_the_root() {
    let scenario = load(
        &[("w.movements", b"0 0 0 700 0 0 700 5 5\n0 9 9\n")],
        "--root 2",
    )
    .unwrap();
    assert_eq!(nodes(&scenario), ["2 9 9 0", "1 0 0 0"]);
    assert_eq!(scenario.moves[0].to_string(), "1 700 5 5");
    let files = [
        ("n.csv", &b"0 0\n9 9"[..]),
        ("m.csv", b"Node;Time;X;Y\r\n1;9,5;1,25;2\r\n"),
    ];
    assert_eq!(
        load(&files, "--mobility @/m.csv").unwrap().moves[0].to_string(),
        "1 9.5 1.25 2"
    );
}

#[test]
fn a_series_sets_a_feature_and_changes_it() {
    let series = |text: &str, options: &str| {
        let files = [
            ("n.csv", &b"id,x,y\na,0,0\nb,9,0\nc,9,9\n"[..]),
            ("t.csv", text.as_bytes()),
        ];
        load(
            &files,
            &format!("--series Temp=@/t.csv --period 30 {options}"),
        )
    };
    for text in [
        "1.83E+01,18.9,18.1\n20,,21.5\n",
        "Degrees\nid;0;1;2\nb;20;NaN;21,5\na;18,3;18,9;18,1\n",
    ] {
        let scenario = series(text, "").unwrap();
        assert_eq!(
            nodes(&scenario),
            ["a 0 0 0 temp=18", "b 9 0 0 temp=20", "c 9 9 0"]
        );
        let changes: Vec<_> = scenario
            .changes
            .iter()
            .map(|c| (c.time, c.node, c.value))
            .collect();
        assert_eq!(changes, [(640 * SECOND, 1, Some(21))]);
        assert!(series(text, "--traffic group").unwrap().changes.is_empty());
    }
    assert!(error(series("1,2\n3,256", "")).ends_with("t.csv:2: reading 2 is \"256\", above 255"));
    assert!(error(series("1,2\n1,2\n1,2\n1,2", "")).contains("t.csv:4: 4 rows, but"));
}

#[test]
fn what_is_too_large_is_refused() {
    let bomb = gzip(&vec![b'\n'; 1 << 20]).repeat(65);
    assert!(
        error(load(&[("n.csv.gz", &bomb)], ""))
            .ends_with("cannot unpack: it holds more than 64 MiB")
    );
    assert!(error(one("n.csv", &"0,0\n".repeat(70_000))).ends_with("more than 65535 nodes"));
    let heap = one("n.csv", &"0,0\n".repeat(4000)).unwrap();
    assert!(error(Schedule::new(&heap)).contains("more than 10000000 radio links"));
    assert!(error(one("n.xlsx", "PK\x03\x04")).ends_with("save the table as CSV"));
}
