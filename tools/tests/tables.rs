//! `sprig tables`.

mod common;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use common::{LINE, sprig, words};
use tempfile::TempDir;

const END: &str = "<!-- end of table -->";

/// A folder whose `out` holds a comparison on each of two scenario files.
fn results() -> TempDir {
    let folder = TempDir::new().unwrap();
    let traffic =
        "topology = 'net.csv'\n[[traffic]]\nfrom = 'root'\nto = 'b'\ninterval = 1\nlength = 20\n";
    let event = format!("{traffic}[[event]]\ntime = 610\naction = 'die'\nnodes = 'd'");
    for (name, text) in [
        ("net.csv", LINE),
        ("a|<b>_.toml", traffic),
        ("c.toml", &event),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let line = "compare --scenario . --scheme flood --scheme rpl-lite --seeds 2 --out out";
    sprig(folder.path(), &words(line)).unwrap();
    folder
}

#[test]
fn a_page_gets_its_tables_and_keeps_its_prose() {
    let folder = results();
    let (path, run) = (folder.path().join("page.md"), |line| {
        sprig(folder.path(), &words(line))
    });
    let page = |first: &str, second: &str| {
        format!(
            "# Title\n```\n<!-- sprig table: an example -->\n```\n\
             <!-- sprig table: results = ['out'], figures = ['delivered_pct'], only = ['c.toml'] -->\n{first}{END}\nProse\n\
             <!-- sprig table: results = ['out'], figures = ['delivered_pct', 'outage_s'], across = true -->\n{second}{END}"
        )
    };
    let (stale, current) = (
        page("| old |\n", ""),
        page(
            "\n| Scheme | State, bytes | Runs | Delivered, % |\n| --- | --- | --- | --- |\n\
             | flood | 312 | 2 | 100.00 ± 0.00 |\n| rpl-lite | 75 | 2 | 100.00 ± 0.00 |\n\n",
            "\n| Experiment | Figure | flood | rpl-lite |\n| --- | --- | --- | --- |\n\
             | a\\|\\<b\\>\\_.toml | Delivered, % | 100.00 ± 0.00 | 100.00 ± 0.00 |\n\
             | c.toml | Delivered, % | 100.00 ± 0.00 | 100.00 ± 0.00 |\n\
             | c.toml | Longest outage, s | 0.0 ± 0.0 | 0.0 ± 0.0 |\n\n",
        ),
    );
    for end in ["\n", "\r\n"] {
        fs::write(&path, stale.replace('\n', end)).unwrap();
        assert!(
            run("tables --check page.md")
                .unwrap_err()
                .contains("differs from its results")
        );
        assert_eq!(fs::read_to_string(&path).unwrap(), stale.replace('\n', end));
        assert_eq!(
            run("tables page.md").unwrap(),
            "page.md: 2 tables, rewritten\n"
        );
        assert_eq!(
            fs::read_to_string(&path).unwrap(),
            current.replace('\n', end)
        );
        assert_eq!(
            run("tables --check page.md").unwrap(),
            "page.md: 2 tables, up to date\n"
        );
    }

    for (request, rest, cause) in [
        (
            "results = ['out'], figures = ['frames']",
            "Prose\n",
            "only a table may stand between",
        ),
        (
            "results = ['out'], figures = ['speed']",
            "",
            "unknown figure \"speed\"",
        ),
        (
            "results = ['gone'], figures = ['frames']",
            "",
            "gone: cannot read",
        ),
        (
            "results = ['out'], figures = ['frames'], only = ['zzz']",
            "",
            "no result is left",
        ),
        ("results = ['out']", "", "missing field `figures`"),
    ] {
        let text = format!("Title\n<!-- sprig table: {request} -->\n{rest}{END}\n");
        fs::write(&path, &text).unwrap();
        let message = run("tables page.md").unwrap_err();
        assert!(
            message.starts_with(&format!("error: page.md:2: {cause}")),
            "{message}"
        );
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

#[test]
fn a_page_keeps_its_permissions() {
    let folder = results();
    let path = folder.path().join("page.md");
    let text = format!("<!-- sprig table: results = ['out'], figures = ['frames'] -->\n{END}");
    fs::write(&path, &text).unwrap();
    for (mode, writable) in [(0o400, false), (0o600, true)] {
        fs::set_permissions(&path, fs::Permissions::from_mode(mode)).unwrap();
        assert_eq!(
            sprig(folder.path(), &["tables", "page.md"]).is_ok(),
            writable
        );
        assert_eq!(fs::read_to_string(&path).unwrap() != text, writable);
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, mode);
    }
}

#[test]
fn code_blocks_hide_only_their_own_comments() {
    let page = tempfile::NamedTempFile::new().unwrap();
    let comment = "<!-- sprig table: -->\n";
    for code in [
        format!("````\n```\n{comment}````\n"),
        format!("```text\n~~~\n{comment}```\n"),
        format!(" ~~~\n{comment} ~~~\n"),
        "```inline``` code\n".to_owned(),
    ] {
        fs::write(&page, format!("{code}{comment}")).unwrap();
        let message = common::error(sprig::tables::Page::read(page.path()));
        let line = code.lines().count() + 1;
        assert!(
            message.contains(&format!(":{line}: only a table")),
            "{message}"
        );
    }
}

#[test]
fn the_tables_of_the_docs_are_those_of_their_results() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs");
    let mut tables = 0;
    for path in sprig::folder::files(&docs, &["md"]).unwrap() {
        let page = sprig::tables::Page::read(&path).unwrap();
        assert!(page.is_current(), "run `sprig tables {}`", path.display());
        tables += page.tables;
    }
    assert!(tables > 0);
}
