//! What the fuzzers do with a pattern, a scanner or a grammar: read it, and put it through every construction.

use hourglass::source::limits::TooLarge;
use hourglass::source::{Diagnostics, SourceFile};
use hourglass_automata::scanner::Scanner;
use hourglass_automata::{Pattern, berry_sethi, budget, equivalence, minimise, subset, thompson};
use hourglass_grammars::transform::{self, Transform};
use hourglass_grammars::{Analysis, Method, Notation, conflicts, ll1, lr, read};

/// Whether an input was accepted, having added its errors or warnings to the diagnostics.
pub type Reader = fn(&SourceFile, &mut Diagnostics) -> Result<bool, TooLarge>;

pub const PATTERNS: [&str; 5] = [
    "(a|b)*abb",
    r"[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?",
    r#""([^"\\\n]|\\.)*""#,
    "(if|in|é|ε)+ [[:alpha:]_]{1,3}",
    r"/\*([^*]|\*+[^*/])*\*+/|\x41\d",
];

pub fn pattern(file: &SourceFile, diagnostics: &mut Diagnostics) -> Result<bool, TooLarge> {
    let Ok(pattern) = Pattern::parse(file).map_err(|error| diagnostics.push(error)) else { return Ok(false) };
    let one = subset::construct(&thompson::construct(&pattern).nfa, &[0], &budget())?.dfa;
    let other = subset::construct(&berry_sethi::construct(&pattern, &budget())?.nfa, &[0], &budget())?.dfa;
    let minimal = minimise::construct(&one, &budget())?.dfa;
    assert_eq!(equivalence::witness(&minimal, &other, &budget())?, None, "the constructions differ");
    Ok(true)
}

pub fn scanner(file: &SourceFile, diagnostics: &mut Diagnostics) -> Result<bool, TooLarge> {
    let read = hourglass_automata::flex::read(file);
    let Ok(specification) = read.map_err(|errors| *diagnostics = errors) else { return Ok(false) };
    let munches = Scanner::new(&specification, &budget())?.scan(crate::INPUT, 0, &budget())?;
    assert_eq!(munches.iter().map(|munch| munch.text.len()).sum::<usize>(), crate::INPUT.len(), "some input is lost");
    Ok(true)
}

/// The file is tried in each notation, until one fits.
pub fn grammar(file: &SourceFile, diagnostics: &mut Diagnostics) -> Result<bool, TooLarge> {
    let notations = if file.text().contains("%%") { &[Notation::Yacc][..] } else { &[Notation::Ebnf, Notation::Bnf] };
    let try_notation = |&notation: &Notation| read(file, notation).map_err(|errors| *diagnostics = errors).ok();
    let Some(written) = notations.iter().find_map(try_notation) else { return Ok(false) };
    let analysis = Analysis::of(&written)?;
    let causes = match Method::ALL[file.text().len() % Method::ALL.len()].1 {
        Method::Ll1 => conflicts::of_ll1(&analysis, &ll1::Table::construct(&analysis)?)?,
        method => conflicts::of_lr(&analysis, &lr::Table::construct(&analysis, method)?),
    };
    for cause in causes {
        diagnostics.push(cause.diagnostic(&analysis.grammar));
    }
    for how in [Transform::Reduce, Transform::LeftFactor, Transform::LeftRecursion] {
        let printed = transform::as_bnf(&transform::apply(&analysis, how)?);
        let mut sources = hourglass::source::Sources::default();
        let again = sources.add("printed", &printed).is_ok_and(|file| read(file, Notation::Bnf).is_ok());
        assert!(again || analysis.is_empty(), "{how:?} prints what cannot be read:\n{printed}");
    }
    Ok(true)
}
