//! `sprig address`, and captures as Wireshark reads them. `make test` installs tshark and runs the
//! tests that need it.

mod common;

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use common::{LINE, sprig, words};
use pcap_file::DataLink;
use pcap_file::pcap::{PcapHeader, PcapPacket, PcapWriter};
use sprig::library::mac::Mac;
use tempfile::TempDir;

fn address(arguments: &str) -> Result<String, String> {
    let output = sprig(Path::new("."), &words(&format!("address {arguments}")));
    output.map(|text| text.trim().to_owned())
}

#[test]
fn a_query_becomes_an_address_and_comes_back() {
    assert_eq!(
        address("kind=2..3,temp=22..27").unwrap(),
        "ff1d:6d02:37b:161b::"
    );
    assert_eq!(
        address("ff1d:6d02:37b:161b:: --names temp").unwrap(),
        "smrfet: #6d=2..3,temp=22..27"
    );
    assert_eq!(
        address("ff1e:6d02:7b17:: --names kind,temp").unwrap(),
        "smrfet tuple: kind=2,temp=23"
    );
    for (query, options, kind) in [
        (
            "kind=0..255,temp=7,light=1..2,Zone=9",
            "--scheme smrfet",
            "smrfet",
        ),
        (
            "kind=2,temp=-20..300,light=5..6",
            "--scheme caesar",
            "caesar",
        ),
        (
            "temp=-1..1",
            "--scheme caesar-groups,matrix --anycast",
            "caesar anycast",
        ),
        ("temp=1", "--scheme caesar-unicast,smrfet", "smrfet"),
        (
            "temp=-32768..32767",
            "--scheme caesar --anycast",
            "caesar anycast",
        ),
    ] {
        let built = address(&format!("{query} {options}")).unwrap();
        assert_eq!(
            address(&format!("{built} --names light,Zone,kind,temp")).unwrap(),
            format!("{kind}: {query}")
        );
    }
    for (arguments, cause) in [
        ("temp=0..300", "a value is out of range"),
        ("temp=5..4", "a range is empty"),
        ("a=1,b=1,c=1,d=1,e=1", "cannot hold that many"),
        ("temp=1 --anycast", "only caesar"),
        ("temp=1 --scheme caesar-unicast", "has no addresses for"),
        ("ff02::1", "is none of Sprig's"),
        ("ff1d::", "names no feature"),
        ("ff1c:101:101:101:101:101:101:10f", "ends inside a range"),
    ] {
        let message = address(arguments).unwrap_err();
        assert!(message.contains(cause), "{arguments}: {message}");
    }
}

/// A folder with `run.pcap`, and the run's report.
fn capture(options: &str) -> (TempDir, serde_json::Value) {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("net.csv"), LINE).unwrap();
    let line = format!("sim --topology net.csv --pcap run.pcap --json {options}");
    let report = sprig(folder.path(), &words(&line)).unwrap();
    (folder, serde_json::from_str(&report).unwrap())
}

/// A row of `fields` for each packet.
fn tshark(folder: &TempDir, fields: &str) -> Vec<Vec<String>> {
    let script = concat!(
        "lua_script:",
        env!("CARGO_MANIFEST_DIR"),
        "/wireshark/sprig.lua"
    );
    let mut command = Command::new("tshark");
    command
        .current_dir(folder)
        .env("HOME", folder.path())
        .args(["-X", script]);
    command.args(words(
        "-n -r run.pcap -o udp.check_checksum:TRUE -o sprig.names:temp,kind -T fields",
    ));
    let output = command
        .args(fields.split(' ').flat_map(|field| ["-e", field]))
        .output()
        .expect("tshark");
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && !errors.contains("Lua"),
        "{errors}"
    );
    let row = |line: &str| line.split('\t').map(str::to_owned).collect();
    String::from_utf8(output.stdout)
        .unwrap()
        .lines()
        .map(row)
        .collect()
}

#[test]
fn a_capture_replaces_only_a_capture() {
    let (folder, _) = capture("--scheme cbfr --traffic command");
    let run = |file| {
        sprig(
            folder.path(),
            &words(&format!(
                "sim --topology net.csv --scheme cbfr --traffic command --pcap {file}"
            )),
        )
    };
    assert!(run("run.pcap").is_ok());
    assert!(
        run("net.csv")
            .unwrap_err()
            .contains("exists, and is not a pcap file")
    );
    assert_eq!(
        std::fs::read_to_string(folder.path().join("net.csv")).unwrap(),
        LINE
    );
}

#[test]
#[ignore = "needs tshark"]
fn every_packet_of_every_scheme_decodes_with_a_good_checksum() {
    for (options, code, field, value) in [
        (
            "--scheme smrfet,rpl-lite --traffic group --query kind=2..3",
            "1",
            "sprig.query",
            "kind=2..3",
        ),
        (
            "--scheme smrfet --traffic group --query kind=1",
            "1",
            "sprig.values",
            "1..2",
        ),
        (
            "--scheme caesar --traffic group --query kind=2",
            "2",
            "sprig.minimum",
            "1",
        ),
        (
            "--scheme matrix --traffic echo",
            "6",
            "sprig.last",
            "0xfffd",
        ),
        (
            "--scheme cbfr --traffic command",
            "14",
            "sprig.direction",
            "1",
        ),
        ("--scheme orpl --traffic echo", "16", "sprig.rank", "0"),
        ("--scheme orpl --traffic echo", "16", "sprig.root", "0x0000"),
    ] {
        let (folder, report) = capture(options);
        let rows = tshark(
            &folder,
            &format!(
                "udp.checksum.status icmpv6.checksum.status sprig.code {field} _ws.malformed sprig.malformed _ws.lua.error"
            ),
        );
        let count =
            |column: usize, value: &str| rows.iter().filter(|row| row[column] == value).count();
        assert_eq!(report["data_tx"], count(0, "1"), "{options}");
        assert_eq!(report["control_tx"], count(1, "1"), "{options}");
        assert_eq!(rows.len(), count(0, "1") + count(1, "1"));
        assert!(
            rows.iter().all(|row| row[4..].concat().is_empty()),
            "{options}"
        );
        let seen = BTreeSet::from_iter(rows.iter().map(|row| &row[3]));
        assert!(
            count(2, code) > 0 && count(3, value) > 0,
            "{options}: {seen:?}"
        );
    }
}

#[test]
#[ignore = "needs tshark"]
fn a_sniffed_frame_of_the_mac_decodes_down_to_its_trie() {
    // IPHC for ICMPv6 to ff02::1, and the summary of docs/wire-formats.md.
    let summary = b"\x7b\x3b\x3a\x01\xc8\x01\0\0\x01\x82\x03\x84\x67\x03\xed\xbd\xaa\x6d\x41\x04\x7b\x43\0\0\x80";
    let folder = TempDir::new().unwrap();
    let header = PcapHeader {
        datalink: DataLink::IEEE802_15_4_NOFCS,
        ..Default::default()
    };
    let file = std::fs::File::create(folder.path().join("run.pcap")).unwrap();
    let mut writer = PcapWriter::with_header(file, header).unwrap();
    for length in [summary.len(), summary.len() - 1] {
        let mut mac = Mac::new([2; 8], 1, 0);
        mac.send(None, &mut summary[..length].to_vec(), None);
        let frame = mac.next_frame(&[], None).unwrap();
        writer
            .write_packet(&PcapPacket::new(Duration::ZERO, frame.len() as u32, frame).unwrap())
            .unwrap();
    }
    let rows = tshark(
        &folder,
        "sprig_lpl.kind sprig.lifetime sprig.key sprig.values sprig.malformed",
    );
    assert_eq!(rows[0], ["0x11", "900", "#67,kind,temp", "200,2,23", ""]);
    assert_ne!(rows[1][4], "");
}
