//! The audit must notice each fault that it claims to rule out.

#![cfg(target_os = "linux")]

use std::process::Command;

/// Audits a library with this source, built as the Makefile builds Sprig.
fn audit(source: &str) -> Result<(), String> {
    let scratch = tempfile::tempdir().unwrap();
    let directory = scratch.path().join("smrfet");
    std::fs::create_dir(&directory).unwrap();
    let prelude =
        "#![no_std] #[panic_handler] fn stop(_: &core::panic::PanicInfo) -> ! { loop {} }";
    let source = source.replace("export fn", "#[no_mangle] pub unsafe extern \"C\" fn");
    std::fs::write(directory.join("lib.rs"), format!("{prelude} {source}")).unwrap();
    let built = Command::new("rustc")
        .current_dir(&directory)
        .args(["lib.rs", "--crate-name=sprig_core", "--edition=2021"])
        .args(["--crate-type=staticlib", "--emit=link,obj=lib.o"])
        .args(["-Clto", "-Copt-level=z", "-Cpanic=abort"])
        .status();
    assert!(built.unwrap().success());
    let output = Command::new(env!("CARGO_BIN_EXE_sprig-xtask"))
        .arg("audit")
        .arg(directory.join("lib.o"))
        .arg("sprig_f")
        .output()
        .unwrap();
    let complaint = String::from_utf8(output.stderr).unwrap();
    output.status.success().then_some(()).ok_or(complaint)
}

#[test]
fn a_checked_index_passes() {
    let source = "export fn sprig_f(a: &[u8; 4], i: usize) -> u8 { *a.get(i).unwrap_or(&0) }";
    assert_eq!(audit(source), Ok(()));
}

#[test]
fn each_fault_is_named() {
    const PANIC: &str = "can panic";
    for (source, fault) in [
        (
            "export fn sprig_f(a: &[u8; 4], i: usize) -> u8 { a[i] }",
            PANIC,
        ),
        (
            "export fn sprig_f(a: &[u8; 4], i: usize) -> usize { a[i..].len() }",
            PANIC,
        ),
        (
            "export fn sprig_f(a: Option<&u8>) -> u8 { *a.unwrap() }",
            PANIC,
        ),
        ("export fn sprig_f(a: u8, b: u8) -> u8 { a / b }", PANIC),
        ("export fn sprig_f() { panic!() }", PANIC),
        (
            "extern \"C\" { fn malloc(); } export fn sprig_f() { malloc() }",
            "needs malloc",
        ),
        (
            "static mut N: u8 = 0; export fn sprig_f() -> u8 { N += 1; N }",
            "has a static",
        ),
        (
            "export fn sprig_f() {} export fn helper() {}",
            "exports helper",
        ),
        ("export fn sprig_g() {}", "does not export sprig_f"),
        (
            "mod scheme { pub mod orpl { #[inline(never)] pub fn f(a: &mut u8) { *a += 1 } } }
             export fn sprig_f(a: &mut u8) { scheme::orpl::f(a) }",
            "not chosen",
        ),
    ] {
        let complaint = audit(source).expect_err(source);
        assert!(complaint.contains(fault), "{source}: {complaint}");
    }
}
