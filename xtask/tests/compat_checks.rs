//! The checks of `make compat` must notice each change that they claim to rule out.

use std::fs;
use std::process::Command;

const CHECKS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/compat");

const HEADER: &str = "#include <stdint.h>
#define SPRIG_LIMIT 4
typedef int16_t sprig_result_t;
typedef struct {
  uint16_t entries;
} sprig_inner_t;
typedef struct {
  sprig_inner_t inner;
  uint8_t iid[8];
  uint16_t seed;
} sprig_config_t;
sprig_result_t sprig_init(const sprig_config_t *config,
                          uint16_t count);
";

const GLUE: &str = "#include \"contiki.h\"
#ifndef SPRIG_CONF_NODES
#define SPRIG_STATE_BYTES 512
#endif
#if SPRIG_WITH_A
sprig_result_t sprig_send(const uip_ipaddr_t *to, uint16_t count);
#endif
";

/// Compares a made-up release with a copy in which `old` has become `new`.
fn compare(old: &str, new: &str) -> Result<(), String> {
    let scratch = tempfile::tempdir().unwrap();
    for (tree, replacement) in [("release", old), ("today", new)] {
        for (name, text) in [
            ("sprig.h", HEADER),
            ("contiki-glue/sprig-contiki.h", GLUE),
            ("contiki-glue/module-macros.h", ""),
            ("contiki-glue/sprig.mk", "chosen := $(SPRIG_SCHEMES)\n"),
            ("contiki-glue/Makefile.contiki-glue", ""),
            ("examples/bench/bench.c", ""),
            ("examples/bench/bench.mk", ""),
        ] {
            let path = scratch.path().join(tree).join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text.replace(old, replacement)).unwrap();
        }
    }
    for (script, arguments) in [
        ("header", "release/sprig.h today/sprig.h"),
        ("calls", "release -DSPRIG_WITH_A today -DSPRIG_WITH_A"),
        ("settings", "release today"),
    ] {
        let output = Command::new(format!("{CHECKS}/check-{script}.sh"))
            .current_dir(&scratch)
            .args(arguments.split(' '))
            .output()
            .unwrap();
        if !output.status.success() {
            return Err(String::from_utf8(output.stderr).unwrap());
        }
    }
    Ok(())
}

#[test]
fn an_interface_may_grow() {
    for (old, new) in [
        ("LIMIT 4", "LIMIT (2 + 2)\n#define SPRIG_OTHER 1"),
        ("uint16_t seed;", "uint16_t seed;\nuint16_t more;"),
        ("*to, uint16_t count);", "*to,\n uint16_t count); int more;"),
    ] {
        assert_eq!(compare(old, new), Ok(()), "{new}");
    }
}

#[test]
fn each_break_is_named() {
    for (old, new, name) in [
        ("LIMIT 4", "LIMIT 5", "SPRIG_LIMIT differs"),
        ("LIMIT 4", "LIMIT 4u", "SPRIG_LIMIT differs"),
        ("LIMIT 4", "MOST 4", "SPRIG_LIMIT"),
        ("typedef int16_t", "typedef int", "sprig_result_t differs"),
        ("iid[8]", "iid[7]", "sprig_config_t.iid differs"),
        ("uint16_t seed", "int16_t seed", "_t.seed differs"),
        ("uint16_t seed", "uint16_t salt", "seed"),
        ("entries;", "entries, more;", "sprig_config_t.iid differs"),
        ("sprig_init", "sprig_start", "sprig_init"),
        ("const sprig_config", "sprig_config", "sprig_init differs"),
        ("const uip_", "uip_", "sprig_send"),
        ("#if SPRIG_WITH_A", "#if SPRIG_WITH_B", "sprig_send"),
        ("SPRIG_STATE_BYTES", "SPRIG_BYTES", "SPRIG_STATE_BYTES"),
        ("ifndef SPRIG_CONF_NODES", "if 1", "SPRIG_CONF_NODES"),
        ("chosen :=", "# chosen :=", "SPRIG_SCHEMES"),
    ] {
        let complaint = compare(old, new).expect_err(new);
        assert!(complaint.contains(name), "{new}: {complaint}");
    }
}
