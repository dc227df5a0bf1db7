//! Each cure, followed as a reader would follow it. Afterwards there must be no conflict, and the parser must accept just
//! the sentences of the grammar as it was.

use std::collections::BTreeSet;

use hourglass_grammars::conflicts::{self, Cause, Verdict};
use hourglass_grammars::transform::{self, Transform};
use hourglass_grammars::{Analysis, Grammar, Method, Notation, Symbol, ll1, lr, read};
use hourglass_source::Sources;

/// Long enough for two `if`s and an `else`, where each token is one letter.
const LONGEST: usize = 6;

fn analysis(text: &str) -> Analysis {
    let notation = if text.contains("%%") { Notation::Yacc } else { Notation::Bnf };
    Analysis::of(&read(Sources::default().add("grammar", text).unwrap(), notation).unwrap()).unwrap()
}

fn causes(analysis: &Analysis, method: Method) -> Vec<Cause> {
    match method {
        Method::Ll1 => conflicts::of_ll1(analysis, &ll1::Table::construct(analysis).unwrap()).unwrap(),
        _ => conflicts::of_lr(analysis, &lr::Table::construct(analysis, method).unwrap()),
    }
}

fn spelt(grammar: &Grammar, tokens: &[Symbol]) -> String {
    tokens.iter().map(|&token| grammar.name(token).trim_matches('\'')).collect()
}

/// Every short sentence that a grammar derives, whatever its precedences say.
fn derived(grammar: &Grammar) -> BTreeSet<String> {
    let mut texts = vec![BTreeSet::new(); grammar.symbol_count()];
    for terminal in grammar.terminals() {
        texts[terminal.index()].insert(spelt(grammar, &[terminal]));
    }
    loop {
        let before = texts.clone();
        for rule in grammar.rules() {
            let mut starts = BTreeSet::from([String::new()]);
            for symbol in &grammar[rule].right {
                let longer =
                    starts.iter().flat_map(|start| before[symbol.index()].iter().map(move |end| start.clone() + end));
                starts = longer.filter(|text| text.len() <= LONGEST).collect();
            }
            texts[grammar[rule].left.index()].extend(starts);
        }
        if texts == before {
            return texts.swap_remove(grammar.start().index());
        }
    }
}

/// Requires the first conflict's cure to have some words, and a grammar that follows them to be cured.
#[track_caller]
fn follow(method: Method, sick: &str, advice: &str, cured: &str) {
    let (before, after) = (analysis(sick), analysis(cured));
    let cure = causes(&before, method)[0].cure(&before.grammar);
    assert!(cure.contains(advice), "the cure is: {cure}");
    let method = after.grammar.method().unwrap_or(method);
    assert!(causes(&after, method).is_empty(), "a conflict is left");

    let language = derived(&before.grammar);
    assert_eq!(derived(&after.grammar), language);
    // A precedence takes no derivation away, but it can keep the parser from one.
    let table = lr::Table::construct(&after, method.max(Method::Lalr)).unwrap();
    for sentence in language {
        let tokens: Vec<_> =
            sentence.chars().map(|letter| after.grammar.terminal(&letter.to_string()).unwrap()).collect();
        assert!(table.parse(&after.grammar, &tokens).tree.is_some(), "`{sentence}` is rejected");
    }
}

#[test]
fn a_dangling_else_is_cured_however_it_is_written() {
    let ranks = "%precedence SHORT\n%precedence 'e'";
    let advice = "write `%precedence SHORT` and then `%precedence 'e'`, and ";
    for (rules, how) in [
        ("s: 'x' | 'i' s HERE | 'i' s 'e' s;", "end the shorter rule with `%prec SHORT`"),
        ("s: 'x' | 'i' s t; t: %empty HERE | 'e' s;", "write `%prec SHORT` in the empty rule"),
        ("s: 'x' | 'i' s t; t: HERE | u; u: 'e' s;", "write `%prec SHORT` in the empty rule"),
    ] {
        let sick = rules.replace("HERE", "");
        let cured = rules.replace("HERE", "%prec SHORT");
        follow(Method::Lalr, &format!("%% {sick}"), &format!("{advice}{how}"), &format!("{ranks} %% {cured}"));
    }
    let split = "S -> M | O\nM -> x | i M e M\nO -> i S | i M e O";
    follow(Method::Lalr, "S -> x | i S T\nT -> | e S", "split the phrase", split);
}

#[test]
fn no_token_is_given_a_second_precedence() {
    let rules = "%% s: 'x' | 'i' s | 'i' s 'e' s;";
    let advice = "write `%precedence 'e'` after the other";
    follow(Method::Lalr, &format!("%left 'i' {rules}"), advice, &format!("%left 'i' %precedence 'e' {rules}"));
    let cured = "%precedence SHORT %left 'e' %% s: 'x' | 'i' s %prec SHORT | 'i' s 'e' s;";
    follow(Method::Lalr, &format!("%left 'e' {rules}"), "`%precedence SHORT` before the other", cured);
}

#[test]
fn operators_are_cured_by_precedence_or_by_levels() {
    let rules = "%% e: e '+' e | e '*' e | 'n';";
    follow(Method::Lalr, rules, "give `'+' '*'` a precedence", &format!("%left '+' %left '*' {rules}"));
    follow(Method::Lalr, &format!("%precedence '+' '*' {rules}"), "use `%left`", &format!("%left '+' '*' {rules}"));
    follow(Method::Lalr, "E -> E + E | n", "a nonterminal of its own", "E -> E + T | T\nT -> n");
}

#[test]
fn a_needless_rule_is_taken_out() {
    follow(Method::Lalr, "L -> | a | L a", "that the empty one makes needless", "L -> | L a");
    follow(Method::Lalr, "S -> O O\nO -> | a", "write the choices out in one rule", "S -> | a | a a");
    follow(
        Method::Lalr,
        "S -> A | B\nA -> x | a\nB -> x | b",
        "out of one of the two",
        "S -> A | B\nA -> x | a\nB -> b",
    );
}

#[test]
fn a_choice_is_put_off() {
    follow(Method::Lalr, "S -> O a b | a c\nO -> | o", "both with it and without", "S -> O a b | a b | a c\nO -> o");
    follow(Method::Lalr, "S -> A b c\nA -> a | a b d", "out where it is used", "S -> a b c | a b d b c");
    follow(Method::Lalr, "S -> A x a | B x b\nA -> n\nB -> n", "share one nonterminal", "S -> N x a | N x b\nN -> n");
    follow(Method::Lalr, "%% s: {} 'a' 'b' | 'a' 'c';", "move the action", "%% s: 'a' 'b' {} | 'a' 'c';");
    let merged = "%% s: 'a' x 'd' | 'a' y 'e' | 'b' x 'e' | 'b' y 'd'; x: 'c'; y: 'c';";
    follow(Method::Lalr, merged, "`%define lr.type ielr`", &format!("%define lr.type ielr {merged}"));
}

#[test]
fn the_transformations_that_are_advised_make_a_grammar_ll1() {
    for (sick, advice, transform) in [
        ("E -> E + n | n", "--transform left-recursion", Transform::LeftRecursion),
        ("S -> a b | a c", "--transform left-factor", Transform::LeftFactor),
    ] {
        let cured = transform::as_bnf(&transform::apply(&analysis(sick), transform).unwrap());
        follow(Method::Ll1, sick, advice, &cured);
    }
    follow(Method::Ll1, "S -> A | B\nA -> x a\nB -> x b", "by its own rules", "S -> x T\nT -> a | b");
    follow(Method::Ll1, "S -> O a\nO -> | a", "out where it is used", "S -> a T\nT -> | a");
}

#[test]
fn one_input_with_both_derivations_is_called_ambiguous() {
    let operators = ["'+'", "'-'", "'*'", "'/'", "'<'", "'>'", "'='", "'&'", "'!'", "'^'", "'~'", "'@'", "'?'"];
    let sums = operators.map(|operator| format!("e {operator} e")).join(" | ");
    let ranks = format!("%left {} %precedence 't'", operators.join(" "));
    let many = analysis(&format!(
        "{ranks} %% e: 'n' | choice | sum; choice: 'i' e 't' e | 'i' e 't' e 'e' e %prec 't'; sum: {sums};"
    ));
    assert_eq!(Vec::from_iter(causes(&many, Method::Lalr).iter().map(|cause| cause.verdict)), [Verdict::Ambiguous]);
}
