//! Random scanners must have the rules that flex says cannot be matched, and no others.

use std::collections::BTreeSet;

use fastrand::Rng;
use hourglass::source::Sources;
use hourglass_automata::scanner::Scanner;
use hourglass_automata::{budget, flex};

use super::run_peer;

const HEADING: &str = "%x QUOTED\n%s AFTER\nPAIR (ab|c)\n%%\n";
const ATOMS: [&str; 12] = ["a", "a", "b", "c", "[ab]", "[a-c]", "[^a]", ".", r"\n", "\"ab\"", "{PAIR}", "(?i:A)"];

fn random_pattern(random: &mut Rng, depth: u32) -> String {
    let choice = if depth == 0 { 0 } else { random.u8(..8) };
    let repetition = ["*", "+", "?", "{1,2}"][random.usize(..4)];
    let atom = ATOMS[random.usize(..ATOMS.len())];
    let mut part = || random_pattern(random, depth - 1);
    match choice {
        0..=2 => atom.to_owned(),
        3 | 4 => format!("{}{}", part(), part()),
        5 => format!("({}|{})", part(), part()),
        _ => format!("({}){repetition}", part()),
    }
}

fn random_scanner(random: &mut Rng) -> String {
    let mut text = HEADING.to_owned();
    for _ in 0..random.usize(2..9) {
        let conditions = ["", "", "", "", "<QUOTED>", "<AFTER>", "<INITIAL,QUOTED>", "<*>"][random.usize(..8)];
        let anchor = if random.u8(..8) == 0 { "^" } else { "" };
        // The context has a fixed length, since flex does not look for dead rules otherwise.
        let context = ["", "", "", "", "", "", "$", "/b"][random.usize(..8)];
        let pattern =
            if context.is_empty() { random_pattern(random, 3) } else { ["a", "ab", "[ab]"][random.usize(..3)].into() };
        text += &format!("{conditions}{anchor}{pattern}{context} ;\n");
    }
    text
}

/// Tries the scanner for each seed.
///
/// # Errors
/// The first scanner whose dead rules differ.
pub fn beside_flex(seeds: std::ops::Range<u64>) -> Result<String, String> {
    let scanners = seeds.end - seeds.start;
    let mut dead = 0;
    for seed in seeds {
        let text = random_scanner(&mut Rng::with_seed(seed));
        let mut sources = Sources::default();
        let file = sources.add("random.l", &text).map_err(|error| error.message)?;
        let specification = flex::read(file).map_err(|_| format!("this is refused:\n{text}"))?;
        let scanner = Scanner::new(&specification, &budget()).map_err(|error| error.0)?;
        let rules = (0..specification.rules.len()).filter(|&rule| scanner.hidden_by(rule).is_some());
        let ours: BTreeSet<usize> = rules.map(|rule| HEADING.lines().count() + rule + 1).collect();
        let [warnings, _] = run_peer("flex", &[], &text)?;
        let warnings_of_dead = warnings.lines().filter(|line| line.ends_with("rule cannot be matched"));
        let theirs: BTreeSet<usize> =
            warnings_of_dead.filter_map(|line| line.split(':').nth(1)?.parse().ok()).collect();
        if ours != theirs {
            return Err(format!("seed {seed}: the dead rules are on lines {ours:?}, and flex's on {theirs:?}\n{text}"));
        }
        dead += ours.len();
    }
    match dead {
        0 => Err("no scanner had a dead rule, so little was compared".into()),
        _ => Ok(format!("{scanners} scanners with {dead} dead rules agree with flex")),
    }
}
