//! Random grammars with precedence must have as many states, conflicts and unreduced rules as Bison finds.

use fastrand::Rng;
use hourglass::source::Sources;
use hourglass_grammars::{Analysis, Method, Notation, lr, read};

use super::run_peer;

const TOKENS: [&str; 6] = ["A", "B", "C", "'+'", "'-'", "'*'"];

fn random_grammar(random: &mut Rng) -> String {
    let mut text = "%token A B C\n".to_owned();
    let mut ranked = TOKENS.to_vec();
    random.shuffle(&mut ranked);
    ranked.truncate(random.usize(..=TOKENS.len()));
    for level in ranked.chunks(random.usize(1..=2)) {
        let associativity = ["%left", "%right", "%nonassoc", "%precedence"][random.usize(..4)];
        text += &format!("{associativity} {}\n", level.join(" "));
    }
    text += "%%\n";
    let names = &["s", "t", "u", "v", "w"][..random.usize(1..=5)];
    let symbols = [names, names, &TOKENS, &["error", "{ act(); }"]].concat();
    for name in names {
        let mut sides = Vec::new();
        for _ in 0..random.usize(1..=4) {
            let mut side: Vec<_> = (0..random.usize(..=4)).map(|_| symbols[random.usize(..symbols.len())]).collect();
            if random.u8(..5) == 0 {
                side.extend(["%prec", TOKENS[random.usize(..TOKENS.len())]]);
            }
            sides.push(side.join(" "));
        }
        text += &format!("{name}: {};\n", sides.join(" | "));
    }
    text
}

/// The number before some words in Bison's warnings, where no mention means none.
fn count_before(words: &str, warnings: &str) -> usize {
    let before = warnings.split_once(words).and_then(|(before, _)| before.split_whitespace().next_back());
    before.and_then(|number| number.parse().ok()).unwrap_or(0)
}

/// Tries the grammar for each seed.
///
/// # Errors
/// The first grammar on which the counts differ.
pub fn beside_bison(seeds: std::ops::Range<u64>) -> Result<String, String> {
    let mut tables = 0;
    let mut conflicts = 0;
    for seed in seeds {
        let text = random_grammar(&mut Rng::with_seed(seed));
        let mut sources = Sources::default();
        let file = sources.add("random.y", &text).map_err(|error| error.message)?;
        let grammar = read(file, Notation::Yacc).map_err(|_| format!("this is refused:\n{text}"))?;
        let analysis = Analysis::of(&grammar).map_err(|error| error.0)?;
        if analysis.is_empty() {
            continue;
        }
        let table = lr::Table::construct(&analysis, Method::Lalr).map_err(|error| error.0)?;
        // Bison has one more state, after the end of the input.
        let unreduced = table.never_reduced(&analysis.grammar).len();
        let ours = [table.automaton.states.len() + 1, table.shift_reduce(), table.reduce_reduce(), unreduced];
        let flags = ["-Dlr.keep-unreachable-state", "--report=state", "--report-file=report"];
        let [_, report] = run_peer("bison", &flags, &text)?;
        let states = report.lines().filter_map(|line| line.strip_prefix("State ")?.parse::<usize>().ok()).count();
        let [warnings, _] = run_peer("bison", &["-fno-caret"], &text)?;
        let [shift_reduce, reduce_reduce] =
            [" shift/reduce", " reduce/reduce"].map(|words| count_before(words, &warnings));
        let theirs =
            [states, shift_reduce, reduce_reduce, warnings.matches("useless in parser due to conflicts").count()];
        if ours != theirs {
            return Err(format!(
                "seed {seed}: states, conflicts and unreduced rules are {ours:?}, and Bison's {theirs:?}\n{text}"
            ));
        }
        tables += 1;
        conflicts = conflicts + ours[1] + ours[2];
    }
    match conflicts {
        0 => Err("no grammar had a conflict, so little was compared".into()),
        _ => Ok(format!("{tables} grammars with {conflicts} conflicts agree with Bison")),
    }
}
