//! What sprig.mk picks, and what it refuses.

use std::process::Command;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// The flags and library for an application with these make variables, or make's complaint.
fn show(variables: &[&str]) -> Result<String, String> {
    let output = Command::new("make")
        .env_clear()
        .env("PATH", std::env::var_os("PATH").unwrap())
        .current_dir(ROOT)
        .args(["-s", "-f", "mk/probe.mk", "show", "SPRIG=."])
        .args(["SPRIG_SCHEMES=smrfet", "TARGET=zoul"])
        .args(variables)
        .output()
        .unwrap();
    if output.status.success() {
        Ok(String::from_utf8(output.stdout).unwrap())
    } else {
        Err(String::from_utf8(output.stderr).unwrap())
    }
}

fn assert_picks(variables: &[&str], arch: &str) {
    let shown = show(variables).unwrap();
    let library = format!("/build/{arch}/smrfet/libsprig.a\n");
    assert!(shown.ends_with(&library), "{variables:?}: {shown}");
}

#[test]
fn each_platform_gets_its_library() {
    const M3: &str = "thumbv7m-none-eabi";
    const M4: &str = "thumbv7em-none-eabi";
    for (target, board, arch) in [
        ("cc2538dk", "", M3),
        ("zoul", "firefly", M3),
        ("openmote", "openmote-b", M3),
        ("cc26x0-cc13x0", "sensortag/cc2650", M3),
        ("iotlab", "m3", M3),
        ("simplelink", "launchpad/cc1350-4", M3),
        ("simplelink", "launchpad/cc1310", M3),
        ("simplelink", "launchpad/cc1312r1", M4),
        ("simplelink", "sensortag/cc1352r1", M4),
        ("simplelink", "launchpad/cc26x2r1", M4),
        ("nrf52840", "dongle", "thumbv7em-none-eabihf"),
        ("nrf", "nrf5340/dk/network", "thumbv8m.main-none-eabi"),
    ] {
        assert_picks(
            &[&format!("TARGET={target}"), &format!("BOARD={board}")],
            arch,
        );
    }
}

#[test]
fn the_compiler_decides_the_msp430_convention() {
    const MSPGCC: &str = "CC=cc -D__MSPGCC__";
    assert_picks(&["TARGET=sky"], "msp430-none-elf");
    assert_picks(&["TARGET=sky", MSPGCC], "msp430-mspgcc");
    let medium = "CFLAGS=-mmemory-model=medium";
    assert_picks(&["TARGET=z1", MSPGCC, medium], "msp430x-mspgcc");
}

#[test]
fn an_unknown_platform_is_told_the_override() {
    let complaint = show(&["TARGET=iotlab", "BOARD=other"]).unwrap_err();
    assert!(complaint.contains("BOARD=other") && complaint.contains("SPRIG_ARCH"));
    assert_picks(&["TARGET=mine", "SPRIG_ARCH=some-arch"], "some-arch");
    let shown = show(&["TARGET=mine", "SPRIG_LIB=mine.a"]).unwrap();
    assert!(shown.contains(" -DBUILD_WITH_SPRIG=1 -DSPRIG_WITH_SMRFET=1 "));
    assert!(shown.ends_with(" mine.a\n"));
}

#[test]
fn the_mac_alone_needs_orpl_and_no_other_mac() {
    let with = |more: &[&str]| show(&[&["TARGET=mine", "SPRIG_LIB=mine.a"], more].concat());
    let shown = with(&["SPRIG_SCHEMES=orpl", "SPRIG_MAC_ONLY=1"]).unwrap();
    assert!(shown.contains("-DSPRIG_MAC_ONLY=1") && !shown.contains("BUILD_WITH_SPRIG"));
    let complaint = with(&["SPRIG_MAC_ONLY=1"]).unwrap_err();
    assert!(complaint.contains("SPRIG_SCHEMES = orpl"));
    let complaint = with(&["SPRIG_SCHEMES=orpl", "MAKE_MAC=MAKE_MAC_TSCH"]).unwrap_err();
    assert!(complaint.contains("leave MAKE_MAC unset"));
}

fn with_schemes(schemes: &str) -> Result<String, String> {
    show(&[&format!("SPRIG_SCHEMES={schemes}")])
}

#[test]
fn schemes_that_cannot_work_stop_the_build_with_the_reason() {
    const GROUPS: &str = "only one scheme can route groups";
    const UNICAST: &str = "only one scheme can route unicast";
    const ORPL: &str = "which orpl does not keep up";
    for (schemes, reason) in [
        ("", "no scheme is named"),
        ("smrfet x", "no scheme 'x'; choose from: caesar caesar-"),
        ("smrfet caesar-groups", GROUPS),
        ("smrfet caesar", GROUPS),
        ("cbfr flooding", UNICAST),
        ("smrfet cbfr matrix", UNICAST),
        ("caesar matrix", "from: caesar-unicast matrix (caesar is"),
        ("smrfet orpl", ORPL),
        ("orpl caesar-groups", ORPL),
    ] {
        let complaint = with_schemes(schemes).unwrap_err();
        assert!(complaint.contains(reason), "{schemes}: {complaint}");
    }
}

#[test]
fn any_scheme_for_groups_pairs_with_any_other_for_unicast() {
    for group in ["caesar-groups", "smrfet"] {
        for unicast in ["caesar-unicast", "cbfr", "flooding", "matrix"] {
            let mut names = [group, unicast];
            names.sort_unstable();
            let set = names.join("+");
            let set = set.replace("caesar-groups+caesar-unicast", "caesar");
            let shown = with_schemes(&format!("{unicast} {group}")).unwrap();
            assert!(shown.ends_with(&format!("/{set}/libsprig.a\n")), "{shown}");
        }
    }
}

#[test]
fn caesar_is_both_of_its_halves() {
    let caesar = with_schemes("caesar").unwrap();
    for schemes in ["caesar-unicast caesar-groups", "caesar caesar-groups"] {
        assert_eq!(with_schemes(schemes).unwrap(), caesar);
    }
}

#[test]
fn c_is_told_the_schemes() {
    for (schemes, flags) in [
        (
            "caesar",
            "WITH_CAESAR=1 WITH_CAESAR_GROUPS=1 WITH_CAESAR_UNICAST=1 \
             SCHEME_BITS=SPRIG_SCHEME_CAESAR \
             HAS_GROUP_SCHEME=1 HAS_UNICAST_SCHEME=1 SCHEME_NAMES=caesar",
        ),
        (
            "matrix caesar-groups",
            "WITH_CAESAR_GROUPS=1 WITH_MATRIX=1 \
             SCHEME_BITS=SPRIG_SCHEME_CAESAR_GROUPS+SPRIG_SCHEME_MATRIX \
             HAS_GROUP_SCHEME=1 HAS_UNICAST_SCHEME=1 SCHEME_NAMES=caesar-groups+matrix",
        ),
        (
            "flooding",
            "WITH_FLOODING=1 SCHEME_BITS=SPRIG_SCHEME_FLOODING \
             HAS_GROUP_SCHEME=0 HAS_UNICAST_SCHEME=1 SCHEME_NAMES=flooding",
        ),
        (
            "smrfet",
            "WITH_SMRFET=1 SCHEME_BITS=SPRIG_SCHEME_SMRFET \
             HAS_GROUP_SCHEME=1 HAS_UNICAST_SCHEME=0 SCHEME_NAMES=smrfet",
        ),
    ] {
        let shown = with_schemes(schemes).unwrap();
        let given = shown.split(' ').filter_map(|f| f.strip_prefix("-DSPRIG_"));
        assert_eq!(Vec::from_iter(given).join(" "), flags);
    }
}
