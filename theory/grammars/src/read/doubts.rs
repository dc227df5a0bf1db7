//! In plain BNF any word without a rule is a terminal, so a slip of the pen is still a grammar. These are the terminals
//! that were probably meant as something else.

use hourglass_source::{Diagnostic, closest};

use super::{Builder, doubt};
use crate::grammar::Entry;

const EMPTY_ELSEWHERE: [&str; 10] = ["epsilon", "eps", "EPSILON", "λ", "Λ", "∈", "''", "\"\"", "<empty>", "\\epsilon"];
/// A longer word is more likely a token's name than some symbols that have run together.
const LONGEST_RUN: usize = 5;

pub fn of_terminals(builder: &Builder) -> Vec<Diagnostic> {
    let mut uses = vec![0; builder.symbols.len()];
    for symbol in builder.rules.iter().flat_map(|(rule, _)| &rule.right) {
        uses[symbol.index()] += 1;
    }
    let nonterminals = || builder.symbols.iter().zip(&uses).filter(|(entry, _)| !entry.rules.is_empty());
    let names: Vec<_> = nonterminals().map(|(entry, _)| &*entry.name).take(200).collect();
    let unused: Vec<_> =
        nonterminals().filter(|(_, uses)| **uses == 0).map(|(entry, _)| &*entry.name).take(200).collect();

    let (mut doubts, mut is_seen) = (Vec::new(), vec![false; builder.symbols.len()]);
    for (rule, _) in &builder.rules {
        for (at, symbol) in rule.right.iter().enumerate() {
            let Entry { name, span, rules, .. } = &builder.symbols[symbol.index()];
            let is_stray_word = |next: &crate::Symbol| {
                let next_entry = &builder.symbols[next.index()];
                uses[next.index()] == 1
                    && next_entry.rules.is_empty()
                    && next_entry.name.chars().all(char::is_alphabetic)
            };
            let help = if !rules.is_empty() || std::mem::replace(&mut is_seen[symbol.index()], true) {
                continue;
            } else if rule.right.len() == 1 && EMPTY_ELSEWHERE.contains(&&**name) {
                "for an empty side, write `ε` or nothing".to_owned()
            } else if name.contains('|') && name.contains(char::is_alphanumeric) {
                "write spaces around each `|`".to_owned()
            } else if ["#", "//"].contains(&&**name) && rule.right.get(at + 1).is_some_and(is_stray_word) {
                "a comment needs a line of its own".to_owned()
            } else if let Some(inner) = unused.iter().find(|inner| has_run_together(name, inner, &names)) {
                format!("if `{inner}` in it is the nonterminal, write spaces between the symbols")
            } else if let Some(near) = closest(name, names.iter().copied().filter(|_| is_bracketed(name))) {
                format!("did you mean `{near}`?")
            } else {
                continue;
            };
            doubts.push(doubt(format!("`{name}` is taken as one terminal"), *span).help(help));
        }
    }
    doubts
}

fn is_bracketed(name: &str) -> bool {
    name.len() > 4 && name.starts_with('<') && name.ends_with('>')
}

/// Whether a word is like `aSb`, `TE'` or `(<sum>)`, and unlike `STOP`.
fn has_run_together(word: &str, inner: &str, nonterminals: &[&str]) -> bool {
    let is_nonterminal = |letter: char| nonterminals.iter().any(|name| name.chars().eq([letter]));
    let is_keyword = word.chars().all(|letter| letter.is_alphabetic() || letter == '_')
        && (word.chars().skip(1).all(char::is_lowercase) && word.len() > 2
            || word.chars().all(|letter| !letter.is_lowercase()) && !word.chars().all(is_nonterminal));
    let is_short = word.chars().count() <= LONGEST_RUN && inner.starts_with(char::is_uppercase) && !is_keyword;
    word.contains(inner) && !word.starts_with(['"', '\'']) && (is_short || is_bracketed(inner))
}
