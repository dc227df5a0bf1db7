//! The commands know the pass as they know a built-in one.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "it runs the binary")]

/// What a command prints, on both streams.
fn printed_by(arguments: &str) -> String {
    let run = std::process::Command::new(env!("CARGO_BIN_EXE_shifts")).args(arguments.split(' ')).output().unwrap();
    assert!(run.status.success(), "{run:?}");
    String::from_utf8([run.stdout, run.stderr].concat()).unwrap()
}

#[test]
fn it_is_listed_timed_and_shown() {
    assert!(printed_by("list").contains("divides by a power of two by shifting"));
    assert!(printed_by("run ../../lessons/ones.cl -O1 --timings").contains("shifts"));
    assert!(printed_by("show ir ../../lessons/ones.cl --after shifts").contains("(shift_right n 1)"));
    let page = printed_by("explain ../../lessons/ones.cl -o -");
    assert!(page.contains("A plugin has put it here.") && page.contains("not_negative"));
}
