//! The README, the manual and the lessons cannot go stale.
//!
//! In a `console` block each line that starts with `$ ` is run by `sh`, and the lines after it must be what it prints.
//! A block after `<!-- include PATH -->` must be that file. Lessons run in their own folder, and other pages at the root.
//! `REFRESH=1 cargo test --workspace manual` rewrites the pages.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::sandbox::{HOURGLASS, files_below, path_with};

/// A command with the binary that `cargo run` would start. A plugin's is built beside ours by `cargo test --workspace`.
fn without_cargo(command: &str) -> String {
    match command.split_once("cargo run -qp hourglass-") {
        Some((before, plugin)) => format!("{before}{}", plugin.replacen(" --", "", 1)),
        None => command.replace("cargo run --", "hourglass"),
    }
}

fn printed_by(command: &str, folder: &Path) -> String {
    let script = format!("exec 2>&1; {}", without_cargo(command));
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).current_dir(folder).env("PATH", path_with(Path::new(HOURGLASS).parent().unwrap()));
    let printed = String::from_utf8(shell.env("NO_COLOR", "1").stdin(Stdio::null()).output().unwrap().stdout).unwrap();
    printed.trim_end().lines().map(|line| format!("{}\n", line.trim_end())).collect()
}

/// A page with its blocks as they should be.
fn refreshed(page: &str, folder: &Path) -> String {
    let mut lines = page.lines();
    let mut fresh = String::new();
    let mut included = None;
    while let Some(line) = lines.next() {
        fresh += &format!("{line}\n");
        let Some(kind) = line.strip_prefix("```") else {
            included = line.strip_prefix("<!-- include ").and_then(|rest| rest.strip_suffix(" -->"));
            continue;
        };
        let block: Vec<_> = lines.by_ref().take_while(|line| *line != "```").collect();
        match included.take() {
            Some(path) => fresh += &fs::read_to_string(folder.join(path)).expect(path),
            None if kind == "console" => {
                // In a parser's trace, a line may start with the end marker and some spaces.
                let commands = block.iter().filter_map(|line| line.strip_prefix("$ "));
                for command in commands.filter(|command| !command.starts_with(' ')) {
                    fresh += &format!("$ {command}\n{}", printed_by(command, folder));
                }
            }
            None => block.iter().for_each(|line| fresh += &format!("{line}\n")),
        }
        fresh += "```\n";
    }
    fresh
}

fn pages() -> impl Iterator<Item = std::path::PathBuf> {
    let all =
        ["docs", "examples"].into_iter().flat_map(files_below).chain(["README.md".into(), "CONTRIBUTING.md".into()]);
    all.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
}

#[test]
fn pages_show_what_the_commands_print() {
    for path in pages() {
        let folder = if path.starts_with("examples") { path.parent().unwrap() } else { Path::new(".") };
        let page = fs::read_to_string(&path).unwrap();
        let fresh = refreshed(&page, folder);
        if std::env::var_os("REFRESH").is_some() {
            fs::write(&path, fresh).unwrap();
        } else {
            let difference = similar::TextDiff::from_lines(&page, &fresh).unified_diff().to_string();
            assert!(
                page == fresh,
                "{} is stale; `REFRESH=1 cargo test --workspace manual` mends it\n{difference}",
                path.display()
            );
        }
    }
}

#[test]
fn output_that_has_drifted_is_noticed() {
    let page = |output| format!("```console\n$ echo 'putint(6*7)' | hourglass run - --lang triangle\n{output}\n```\n");
    assert_eq!(refreshed(&page("41"), Path::new(".")), page("42"));
}

#[test]
fn links_lead_somewhere() {
    for path in pages() {
        for after in fs::read_to_string(&path).unwrap().split("](").skip(1) {
            let link = after.split([')', '#']).next().unwrap();
            assert!(link.contains("://") || path.with_file_name(link).exists(), "{} links to {link}", path.display());
        }
    }
}
