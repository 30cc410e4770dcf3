//! A firmware follows every change to Sprig's part in its build, and no other build remakes it.

use std::fs;
use std::process::{Command, Output};
use std::thread::sleep;
use std::time::Duration;

use tempfile::TempDir;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

const NOTHING: [&str; 0] = [];
const EVERYTHING: [&str; 3] = ["link", "main.c", "process.c"];

/// Makes `BUILT_WITH` a string of the macros that a source file was compiled with.
const REPORT: &str = r#"
#include "settings.h"
#define QUOTE(...) #__VA_ARGS__
#define EXPAND(...) QUOTE(__VA_ARGS__)
#define BUILT_WITH EXPAND(BUILD_WITH_SPRIG SPRIG_WITH_A SPRIG_WITH_B SPRIG_CONF_PROBE)
"#;
const MAIN: &str = r#"
#include <stdio.h>
extern const char other[];
int main(void) { printf("%s\n%s", BUILT_WITH, other); }
"#;
const PROCESS: &str = "
#ifdef BROKEN
#error
#endif
const char other[] = BUILT_WITH;
";

const STOCK: &str = "BUILD_WITH_SPRIG SPRIG_WITH_A SPRIG_WITH_B SPRIG_CONF_PROBE";
const WITH_A: &str = "1 1 SPRIG_WITH_B SPRIG_CONF_PROBE";
const WITH_B: &str = "1 SPRIG_WITH_A 1 SPRIG_CONF_PROBE";

/// Two C files, which `mk/probe.mk` builds with the made-up scheme `a` unless told otherwise.
struct Application(TempDir);

impl Application {
    fn new() -> Self {
        let application = Self(TempDir::new().unwrap());
        application.write("main.c", &format!("{REPORT}{MAIN}"));
        application.write("process.c", &format!("{REPORT}{PROCESS}"));
        application.write("settings.h", "");
        application.write("first.a", "!<arch>\n");
        application.write("second.a", "!<arch>\n");
        application
    }

    fn write(&self, name: &str, text: &str) {
        let_the_clock_tick();
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn make(&self, arguments: &[&str]) -> Output {
        let_the_clock_tick();
        Command::new("make")
            .env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap())
            .current_dir(&self.0)
            .args(["-s", "-j4", "-f", &format!("{ROOT}/mk/probe.mk")])
            .args([&format!("SPRIG={ROOT}"), "OBJECTDIR=out"])
            .args(["sprig_scheme_table=a:group b:group", "SPRIG_SCHEMES=a"])
            .arg("SPRIG_LIB=first.a")
            .args(arguments)
            .output()
            .unwrap()
    }

    /// The steps that make took, sorted.
    fn steps(&self, arguments: &[&str]) -> Vec<String> {
        let output = self.make(arguments);
        let complaint = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.success() && complaint.is_empty(),
            "{arguments:?}: {complaint}"
        );
        let printed = String::from_utf8(output.stdout).unwrap();
        let mut steps: Vec<_> = printed.lines().map(String::from).collect();
        steps.sort();
        steps
    }

    /// Both files end up compiled with `macros`, and the same build again does nothing.
    #[track_caller]
    fn assert_builds(&self, arguments: &[&str], macros: &str) {
        let arguments = [arguments, &["program"]].concat();
        assert_eq!(self.steps(&arguments), EVERYTHING, "{arguments:?}");
        let program = self.0.path().join("out/program");
        let printed = Command::new(program).output().unwrap().stdout;
        assert_eq!(
            String::from_utf8(printed).unwrap(),
            format!("{macros}\n{macros}")
        );
        assert_eq!(self.steps(&arguments), NOTHING, "{arguments:?}");
    }
}

/// File dates move in steps of up to 10 ms, and make takes an equal date for fresh.
fn let_the_clock_tick() {
    sleep(Duration::from_millis(20));
}

fn with_probe(value: &str) -> String {
    WITH_A.replace("SPRIG_CONF_PROBE", value)
}

#[test]
fn sprig_is_added_removed_and_added_again() {
    let application = Application::new();
    for _ in 0..2 {
        application.assert_builds(&["SPRIG="], STOCK);
        application.assert_builds(&[], WITH_A);
    }
}

#[test]
fn schemes_are_switched_and_switched_back() {
    let application = Application::new();
    application.assert_builds(&[], WITH_A);
    application.assert_builds(&["SPRIG_SCHEMES=b"], WITH_B);
    application.assert_builds(&[], WITH_A);
}

#[test]
fn a_library_older_than_the_firmware_is_linked() {
    let application = Application::new();
    application.assert_builds(&[], WITH_A);
    application.assert_builds(&["SPRIG_LIB=second.a"], WITH_A);
}

#[test]
fn a_setting_counts_wherever_it_is_made() {
    let application = Application::new();
    application.assert_builds(&[], WITH_A);
    application.assert_builds(&["LATE_FLAGS=-DSPRIG_CONF_PROBE=1"], &with_probe("1"));
    for value in [r##""#$%s\n""##, r##""#$%s\t""##] {
        let flag = format!("LATE_FLAGS=-D 'SPRIG_CONF_PROBE={value}'").replace('$', "$$");
        application.assert_builds(&[&flag], &with_probe(value));
    }
    application.assert_builds(&[], WITH_A);
    application.assert_builds(&["program-with-setting"], &with_probe("9"));
    application.assert_builds(&[], WITH_A);
    application.write("settings.h", "#define SPRIG_CONF_PROBE 2\n");
    application.assert_builds(&[], &with_probe("2"));
}

#[test]
fn a_build_that_failed_half_way_leaves_nothing_stale() {
    let application = Application::new();
    let fail = |arguments: &[&str]| {
        let arguments = [arguments, &["-k", "program", "LATE_FLAGS=-DBROKEN"]].concat();
        assert!(!application.make(&arguments).status.success());
    };
    fail(&[]);
    application.assert_builds(&["SPRIG="], STOCK);
    fail(&[]);
    application.assert_builds(&["SPRIG="], STOCK);
    application.assert_builds(&[], WITH_A);
    fail(&["SPRIG="]);
    application.assert_builds(&[], WITH_A);
    fail(&["SPRIG_SCHEMES=b"]);
    application.assert_builds(&[], WITH_A);
}

#[test]
fn a_removal_is_finished_by_a_later_build() {
    let application = Application::new();
    application.assert_builds(&[], WITH_A);
    let first = application.steps(&["SPRIG=", "out/process.o"]);
    assert_eq!(first, ["process.c"]);
    let rest = application.steps(&["SPRIG=", "program"]);
    assert_eq!(rest, ["link", "main.c"]);
}

#[test]
fn what_does_not_change_the_firmware_rebuilds_nothing() {
    let application = Application::new();
    application.assert_builds(&[], WITH_A);

    let other_platform = ["OBJECTDIR=other", "SPRIG_SCHEMES=b", "program"];
    assert_eq!(application.steps(&other_platform), EVERYTHING);
    application.steps(&["--dry-run", "SPRIG_SCHEMES=b", "program"]);
    application.steps(&["SPRIG_SCHEMES=b", "show"]);
    // This object has a flag of its own.
    assert_eq!(application.steps(&["out/process.o"]), NOTHING);

    assert_eq!(application.steps(&["program"]), NOTHING);
}
