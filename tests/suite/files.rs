//! Source files as people save them, and the limits.

use crate::sandbox::Sandbox;

/// A command, a file of three lines, and how its output begins.
#[rustfmt::skip]
const PROGRAMS: &[(&str, &str, &str)] = &[
    ("run a.tri", "! café\nbegin\u{a0}putint(1);\nputint(2) end\n", "12"),
    ("run a.mt", "! café\nbegin\u{a0}putint(1);\nputint(2) end\n", "12"),
    ("run a.cl", "-- café\nclass\u{a0}Main inherits IO {\nmain() : Object { out_int(12) }; };\n", "12"),
    ("run a.me", "the\u{a0}cat\nsees\nme.\n", ""),
    ("run a.hir", "; café\n(hir 1)\u{a0}(entry main)\n(function main () unit (write 12))\n", "12"),
    ("exec a.s", "# café\nmain:\u{a0}li $a0, 12\nli $v0, 1; syscall; li $v0, 10; syscall\n", "12"),
    ("exec a.tasm", "LOADL\u{a0}12 ; café\nCALL putint\nHALT\n", "12"),
];

fn savings(text: &str) -> Vec<(String, Vec<u8>)> {
    let mut all = Vec::new();
    for (end, tail) in [("\n", ""), ("\r\n", ""), ("\r", ""), ("\r\n", "\x1a")] {
        let text = text.replace('\n', end) + tail;
        let marked = format!("\u{feff}{text}");
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let encodings: [(_, Vec<u8>); 7] = [
            ("UTF-8", text.clone().into()),
            ("UTF-8 with a mark", marked.clone().into()),
            ("UTF-16LE with a mark", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16BE with a mark", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16LE", utf16(&text, u16::to_le_bytes)),
            ("UTF-16BE", utf16(&text, u16::to_be_bytes)),
            ("Windows-1252", text.chars().map(|c| c as u8).collect()),
        ];
        all.extend(encodings.map(|(name, bytes)| (format!("{name} {end:?} {tail:?}"), bytes)));
    }
    all
}

#[test]
fn every_encoding_and_line_end_means_the_same_and_counts_lines_alike() {
    for &(command, text, begins) in PROGRAMS {
        let file = command.split_once(' ').unwrap().1;
        let plain = Sandbox::with(file, text.replace('\u{a0}', " ")).run(command);
        assert!(plain.status == 0 && !plain.output.is_empty() && plain.output.starts_with(begins), "{plain:?}");
        for (how, bytes) in savings(text) {
            let run = Sandbox::with(file, bytes).run(command);
            assert_eq!((run.status, &run.output), (0, &plain.output), "{file} as {how}: {}", run.errors);
        }
        for (how, bytes) in savings(&format!("{text})\n")) {
            let run = Sandbox::with(file, bytes).run(command);
            assert!(run.status == 1 && run.errors.starts_with(&format!("{file}:4:1:")), "{file} as {how}: {run:?}");
        }
    }
}

#[test]
fn a_thousand_levels_of_nesting_run_everywhere_and_far_more_are_refused() {
    let nested = |depth: usize| format!("putint({}1{})", "(0 + ".repeat(depth), ")".repeat(depth));
    Sandbox::with("a.tri", nested(1000)).run("compare a.tri").prints("1");
    Sandbox::with("a.tri", nested(50_000)).run("check a.tri").says(1, "nested too deeply");
}

#[test]
fn a_chain_is_not_nesting() {
    Sandbox::with("a.tri", format!("putint(0{})", " + 1".repeat(10_000))).run("run a.tri").prints("10000");
}

#[test]
fn endless_recursion_and_huge_values_are_reported() {
    let sandbox = Sandbox::with("a.tri", "let proc p() ~ begin p(); put('x') end in p()");
    for target in ["interp", "mips", "tam"] {
        sandbox.run(&format!("run a.tri --target {target} --max-memory 4M")).says(4, "stack");
    }
    Sandbox::with("a.tri", "let var a: array 30000 of array 30000 of Char in").run("check a.tri").says(1, "too large");
}
