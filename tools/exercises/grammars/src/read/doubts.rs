//! In plain BNF any word without a rule is a terminal, so a slip of the pen is still a grammar. These are the terminals
//! that were probably meant as something else.

use hourglass_source::{Diagnostic, Span, closest};

use super::{ARROWS, Builder, doubt};
use crate::Symbol;

/// Other ways to write the empty side, in lower case.
const EMPTY_ELSEWHERE: &str =
    r#"epsilon eps empty lambda λ ∅ '' "" <empty> <epsilon> (empty) /*empty*/ \epsilon \varepsilon \lambda"#;
/// Characters that look like `ε`, the last as slides in the Symbol font have it; and those that look like `|`.
const LIKE_EPSILON: &str = "εϵɛƐєЄ∈∊ℇ𝜀𝜖𝛆𝛜𝜺𝝐\u{F065}";
const LIKE_A_BAR: &str = "|∣│¦｜ǀ\u{F07C}";
const LIKE_A_PRIME: [char; 5] = ['\'', '’', '′', '´', '`'];
/// A longer word is more likely a token's name than some symbols that have run together.
const LONGEST_RUN: usize = 5;

/// What is known of the whole grammar.
struct Suspicions<'b> {
    builder: &'b Builder,
    /// How often each symbol stands in a right side.
    uses: Vec<usize>,
    /// The first nonterminals' names, and those of them that no right side has.
    nonterminals: Vec<&'b str>,
    unused: Vec<&'b str>,
}

pub fn of_terminals(builder: &Builder) -> Vec<Diagnostic> {
    let mut uses = vec![0; builder.symbols.len()];
    for symbol in builder.rules.iter().flat_map(|(rule, _)| &rule.right) {
        uses[symbol.index()] += 1;
    }
    let defined = || builder.symbols.iter().zip(&uses).filter(|(entry, _)| !entry.is_terminal());
    let nonterminals = defined().map(|(entry, _)| &*entry.name).take(200).collect();
    let unused = defined().filter(|(_, uses)| **uses == 0).map(|(entry, _)| &*entry.name).take(200).collect();
    let suspicions = Suspicions { builder, uses, nonterminals, unused };

    let mut doubts = Vec::new();
    let mut is_seen = vec![false; builder.symbols.len()];
    for (rule, _) in &builder.rules {
        for (at, symbol) in rule.right.iter().enumerate() {
            let entry = &builder.symbols[symbol.index()];
            if entry.is_terminal()
                && !std::mem::replace(&mut is_seen[symbol.index()], true)
                && let Some(help) = suspicions.by_place(&rule.right, at).or_else(|| suspicions.by_spelling(&entry.name))
            {
                doubts.push(doubt(format!("`{}` is taken as one terminal", entry.name), entry.span).help(help));
            }
        }
    }
    doubts
}

/// A warning if every rule ends with the same mark, as other notations ask. It is given the last word of each.
pub fn of_terminator(last_words: &[(&str, Span)]) -> Option<Diagnostic> {
    let &[(word, span), _, ..] = last_words else { return None };
    let mark = word.chars().next_back().filter(|mark| ".;".contains(*mark))?;
    let warning = doubt(format!("every rule ends with `{mark}`, which is taken as part of it"), span);
    last_words.iter().all(|(word, _)| word.ends_with(mark)).then(|| warning.help("a rule ends with its line"))
}

impl Suspicions<'_> {
    /// Advice on a terminal that is odd where it stands in a right side.
    fn by_place(&self, right: &[Symbol], at: usize) -> Option<String> {
        let entry = |symbol: Symbol| &self.builder.symbols[symbol.index()];
        let name = &*entry(right[at]).name;
        let is_last = at + 1 == right.len();
        let is_stray_word = |&next: &Symbol| {
            self.uses[next.index()] == 1
                && entry(next).is_terminal()
                && entry(next).name.chars().all(char::is_alphabetic)
        };
        let follows_a_name = at > 0 && {
            let before = entry(right[at - 1]);
            before.is_terminal() && (before.name.starts_with(char::is_uppercase) || is_bracketed(&before.name))
        };
        let is_number = name.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')?.parse::<u32>().ok()).is_some();
        let help = if right.len() == 1 && EMPTY_ELSEWHERE.split(' ').any(|empty| empty == name.to_lowercase()) {
            "for an empty side, write `ε` or nothing"
        } else if right.len() == 1 && name.chars().all(|letter| LIKE_EPSILON.contains(letter)) {
            "it only looks like `ε`; for an empty side, write that or nothing"
        } else if ["#", "//", "/*", "--"].contains(&name) && right.get(at + 1).is_some_and(is_stray_word) {
            "a comment needs a line of its own"
        } else if ARROWS.contains(&name) && follows_a_name {
            "each rule needs a line of its own"
        } else if is_number && is_last {
            "a rule's number goes before it"
        } else if ["...", "…"].contains(&name) && right.len() == 1 {
            "write out each alternative, or let one name such as `digit` stand for them all"
        } else {
            return None;
        };
        Some(help.to_owned())
    }

    /// Advice on a terminal that is odd wherever it stands.
    fn by_spelling(&self, name: &str) -> Option<String> {
        let all = || self.nonterminals.iter().copied();
        if name.starts_with(['"', '\'']) {
            return None;
        }
        let is_bar = |mark| LIKE_A_BAR.contains(mark);
        Some(if name.contains(is_bar) && name.contains(char::is_alphanumeric) {
            "write spaces around each `|`".to_owned()
        } else if name.chars().count() == 1 && name.contains(is_bar) {
            "it only looks like `|`".to_owned()
        } else if name.contains(['ε', 'ϵ']) && name.chars().count() == 2 {
            "write spaces around `ε`".to_owned()
        } else if let Some(near) =
            all().find(|known| known.replace(LIKE_A_PRIME, "'") == name.replace(LIKE_A_PRIME, "'"))
        {
            format!("did you mean `{near}`?")
        } else if let Some(near) = self.unused.iter().find(|known| known.len() > 1 && is_capitalised(name, known)) {
            format!("did you mean `{near}`?")
        } else if all().any(|known| known == name.trim_end_matches(LIKE_A_PRIME)) {
            "give it a rule, if it is a nonterminal".to_owned()
        } else if let Some(inner) = all().find(|inner| name.strip_suffix(['*', '+', '?']) == Some(inner)) {
            format!("to repeat `{inner}` or leave it out, use an `.ebnf` file; otherwise write a space after it")
        } else if let Some(inner) = all().find(|inner| has_run_together(name, inner, &self.nonterminals)) {
            format!("if `{inner}` in it is the nonterminal, write spaces between the symbols")
        } else {
            format!("did you mean `{}`?", closest(name, all().filter(|_| is_bracketed(name)))?)
        })
    }
}

/// Whether two names differ only in the case of their first letter.
fn is_capitalised(one: &str, other: &str) -> bool {
    one.eq_ignore_ascii_case(other) && one.get(1..) == other.get(1..)
}

fn is_bracketed(name: &str) -> bool {
    name.len() > 4 && name.starts_with('<') && name.ends_with('>')
}

/// Whether a word is like `aSb`, `TE'`, `(expr)` or `(<sum>)`, and unlike `STOP` or `end-expr`.
fn has_run_together(word: &str, inner: &str, nonterminals: &[&str]) -> bool {
    let is_nonterminal = |letter: char| nonterminals.iter().any(|name| name.chars().eq([letter]));
    let is_keyword = word.chars().all(|letter| letter.is_alphabetic() || letter == '_')
        && (word.chars().skip(1).all(char::is_lowercase) && word.len() > 2
            || word.chars().all(|letter| !letter.is_lowercase()) && !word.chars().all(is_nonterminal));
    let is_short = word.chars().count() <= LONGEST_RUN && inner.starts_with(char::is_uppercase) && !is_keyword;
    let is_mark = |character: char| !character.is_alphanumeric() && !"_-<>'".contains(character);
    let stands_between_marks = word.split(is_mark).any(|piece| piece.trim_matches('-') == inner);
    word.contains(inner) && (is_short || is_bracketed(inner) || stands_between_marks)
}
