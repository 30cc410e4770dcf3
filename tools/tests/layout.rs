//! `sprig layout`, and the `[layout]` of a scenario file.

mod common;

use std::fs;
use std::path::Path;

use common::{topology, words};
use sprig::compare::pool::Experiment;
use sprig::script::ScenarioFile;
use sprig::source::Source;
use sprig::{Report, Schedule, Trace};

fn layout(line: &str) -> Result<String, String> {
    common::sprig(&std::env::temp_dir(), &words(&format!("layout {line}")))
}

#[test]
fn grids_and_lines_are_even_and_the_root_comes_first() {
    assert_eq!(
        layout("line --nodes 3 --spacing 45 --feature Temp=10..20:x").unwrap(),
        "id,x,y,temp\n1,0,0,10\n2,45,0,15\n3,90,0,20\n"
    );
    assert_eq!(
        layout("grid --nodes 8 --feature floor=0..2:y").unwrap(),
        "id,x,y,floor\n1,40,40,1\n2,0,0,0\n3,40,0,0\n4,80,0,0\n5,0,40,1\n6,80,40,1\n7,0,80,2\n8,40,80,2\n"
    );
    assert_eq!(
        layout("grid --nodes 3 --root-at corner").unwrap(),
        "id,x,y\n1,0,0\n2,40,0\n3,0,40\n"
    );
}

#[test]
fn random_layouts_are_connected_and_follow_the_seed() {
    for shape in [
        "random --degree 4",
        "random --root-at corner",
        "rooms --rooms 7 --spacing 25",
    ] {
        let make = |seed| {
            layout(&format!(
                "{shape} --nodes 60 --range 20 --feature kind=1..3 --seed {seed}"
            ))
            .unwrap()
        };
        let tables = [1, 2, 3, 1].map(make);
        assert!(tables[0] == tables[3] && tables[0] != tables[1], "{shape}");
        for net in tables.map(|table| topology(&table)) {
            assert_eq!(
                (net.nodes.len(), net.unreachable(20.0)),
                (60, vec![]),
                "{shape}"
            );
            let mut kinds = Vec::from_iter(
                net.nodes
                    .iter()
                    .map(|node| node.values.last().unwrap().unwrap()),
            );
            kinds.sort_unstable();
            kinds.dedup();
            assert_eq!(kinds, [1, 2, 3]);
        }
    }
}

#[test]
fn the_degree_sets_the_density_and_nodes_are_in_their_rooms() {
    let grid = topology(&layout("random --nodes 1000 --degree 12").unwrap()).grid(50.0);
    let links: usize = (0..1000).map(|node| grid.neighbours(node).count()).sum();
    // Nodes at the edges have fewer.
    assert!((11_000..12_000).contains(&links), "{links}");

    for node in topology(&layout("rooms --nodes 30 --rooms 6 --spacing 10").unwrap()).nodes {
        let room = (node.position.x / 10.0) as u8 * 2 + (node.position.y / 10.0) as u8;
        assert_eq!(node.values, [Some(room)]);
    }
}

#[test]
fn every_layout_of_the_repository_is_bundled() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../scenarios");
    let mut paths = Vec::from_iter(
        fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path()),
    );
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "csv"));
    assert!(paths.len() > 10);
    for path in paths {
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(
            layout(name)
                .unwrap()
                .lines()
                .eq(fs::read_to_string(&path).unwrap().lines()),
            "{name}"
        );
    }
}

#[test]
fn bad_options_are_refused() {
    for (line, cause) in [
        ("ring --nodes 5", "unknown shape \"ring\"; known: grid"),
        ("grid", "needs a number of nodes"),
        ("grid --nodes 70000", "from 2 to 65535"),
        ("grid17 --nodes 5", "the shape grid17 takes no nodes"),
        ("line --nodes 5 --degree 3", "takes no degree"),
        ("line --nodes 5 --spacing NaN", "the spacing is NaN"),
        ("rooms --nodes 5 --spacing 9000", "too sparse"),
        ("line --nodes 5 --feature z=1..2", "would be taken for"),
        ("rooms --nodes 5 --feature room=1", "is used twice"),
        (
            "line --nodes 5 --feature =a,b=1",
            "must start with a letter",
        ),
        ("line --nodes 5 --feature a=1..2:z", "is not a whole number"),
    ] {
        let message = layout(line).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn runs_on_layouts_from_their_seeds_are_pooled() {
    let text = "[[traffic]]\nfrom = 'root'\nto = 'others'\ninterval = 1\nlength = 9\n[radio]\nrange = 9\n\
        [layout]\nshape = 'random'\nnodes = 12\nfeatures = ['kind=1..5']\n";
    let load = |text: &str, seed| {
        ScenarioFile::parse(Source::new("a.toml", text))?.load("cbfr".parse()?, seed)
    };
    let reports = [1, 2].map(|seed| {
        let scenario = load(text, seed).unwrap();
        Report::new(
            "sim",
            &scenario,
            &Schedule::new(&scenario).unwrap(),
            &Trace::default(),
        )
    });
    assert_eq!(Experiment::all(&reports)[0].variants[0].runs.len(), 2);
    assert_ne!(reports[0].by_node, reports[1].by_node);

    let printed = topology(&layout("random --nodes 12 --range 9 --seed 2").unwrap());
    assert!(
        printed
            .nodes
            .iter()
            .map(|node| node.position.x)
            .eq(reports[1].by_node.iter().map(|node| node.x))
    );
    let message = common::error(load(&text.replace("12", "1"), 1));
    assert!(
        message.starts_with("a.toml:8: the shape random needs"),
        "{message}"
    );
}
