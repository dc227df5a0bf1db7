//! What must hold of any grammar, tried on random ones. The oracle is every sentence up to a length.

use std::collections::BTreeSet;

use fastrand::Rng;
use hourglass_grammars::conflicts::{self, Cause, Verdict};
use hourglass_grammars::transform::{self, Transform};
use hourglass_grammars::{Analysis, Grammar, Method, Notation, Symbol, Tree, ll1, lr, read};
use hourglass_source::Sources;

const LONGEST: usize = 5;

fn grammar(text: &str) -> Grammar {
    read(Sources::default().add("random.bnf", text).unwrap(), Notation::Bnf).unwrap()
}

/// Grammars whose languages are not empty, each with its text.
fn random_grammars(seed: u64, count: usize) -> impl Iterator<Item = (String, Analysis)> {
    let mut random = Rng::with_seed(seed);
    let next = move || {
        let names = &["S", "A", "B", "C"][..random.usize(1..=4)];
        let symbols = [names, &["a", "b", "c", "a"]].concat();
        let mut text = String::new();
        for name in names {
            for _ in 0..random.usize(1..=3) {
                let right: Vec<_> = (0..random.usize(..=3)).map(|_| symbols[random.usize(..symbols.len())]).collect();
                text += &format!("{name} -> {}\n", right.join(" "));
            }
        }
        let analysis = Analysis::of(&grammar(&text)).unwrap();
        (text, analysis)
    };
    std::iter::repeat_with(next).filter(|(_, analysis)| !analysis.is_empty()).take(count)
}

fn sentences(grammar: &Grammar) -> BTreeSet<String> {
    let mut derived = vec![BTreeSet::new(); grammar.symbol_count()];
    for terminal in grammar.terminals() {
        derived[terminal.index()].insert(grammar.name(terminal).to_owned());
    }
    loop {
        let before = derived.clone();
        for rule in grammar.rules() {
            let mut starts = BTreeSet::from([String::new()]);
            for symbol in &grammar[rule].right {
                let ends = &derived[symbol.index()];
                let longer = starts.iter().flat_map(|start| {
                    ends.iter().filter(|end| start.len() + end.len() <= LONGEST).map(move |end| format!("{start}{end}"))
                });
                starts = longer.collect();
            }
            derived[grammar[rule].left.index()].extend(starts);
        }
        if derived == before {
            return derived.swap_remove(grammar.start().index());
        }
    }
}

/// Requires a tree to be a derivation from the start symbol.
fn check_derivation(grammar: &Grammar, tree: &Tree, text: &str) {
    assert_eq!(tree.symbol(grammar), grammar.start(), "{text}");
    let mut pending = vec![tree];
    while let Some(tree) = pending.pop() {
        if let Tree::Node(rule, children) = tree {
            assert_eq!(
                grammar[*rule].right,
                Vec::from_iter(children.iter().map(|child| child.symbol(grammar))),
                "{text}"
            );
        }
        pending.extend(tree.children());
    }
}

#[test]
fn each_transformation_keeps_the_language_and_does_its_work() {
    for (text, analysis) in random_grammars(1, 150) {
        let expected = sentences(&analysis.grammar);
        for how in [Transform::Reduce, Transform::LeftRecursion, Transform::LeftFactor] {
            let printed = transform::as_bnf(&transform::apply(&analysis, how).unwrap());
            let result = Analysis::of(&grammar(&printed)).unwrap();
            let new = &result.grammar;
            let story = format!("{how:?} of\n{text}is\n{printed}");
            assert!(sentences(new) == expected && result.useless.is_empty(), "{story}");
            for symbol in new.nonterminals() {
                let firsts = BTreeSet::from_iter(new.rules_of(symbol).iter().map(|&rule| new[rule].right.first()));
                assert!(how != Transform::LeftFactor || firsts.len() == new.rules_of(symbol).len(), "{story}");
                let mut corners = BTreeSet::from([symbol]);
                for _ in new.nonterminals().filter(|_| how == Transform::LeftRecursion) {
                    let rules = corners.iter().flat_map(|&corner| new.rules_of(corner));
                    corners = rules.flat_map(|&rule| result.sets.leading(&new[rule].right)).copied().collect();
                    assert!(!corners.contains(&symbol), "{story}");
                }
            }
        }
    }
}

#[test]
fn a_table_without_conflicts_parses_just_the_language() {
    let mut parsers = 0;
    for (text, analysis) in random_grammars(2, 150) {
        let grammar = &analysis.grammar;
        let mut inputs = vec![Vec::new()];
        for at in 0..40 {
            inputs.extend(
                grammar
                    .terminals()
                    .skip(1)
                    .filter_map(|next| Some([inputs.get(at)?, &[next][..]].concat()))
                    .collect::<Vec<_>>(),
            );
        }
        let language = sentences(grammar);
        for (method, holds) in analysis.classes() {
            let top_down = ll1::Table::construct(&analysis).unwrap();
            let bottom_up = lr::Table::construct(&analysis, method.max(Method::Lr0)).unwrap();
            assert!(method == Method::Ll1 || holds == Some(bottom_up.conflicts.is_empty()), "{method:?}\n{text}");
            for input in inputs.iter().filter(|input| holds == Some(true) && input.len() <= LONGEST) {
                let trace = if method == Method::Ll1 {
                    top_down.parse(grammar, input)
                } else {
                    bottom_up.parse(grammar, input)
                };
                let word: String = input.iter().map(|&token| grammar.name(token)).collect();
                assert_eq!(trace.tree.is_some(), language.contains(&word), "{method:?} on {word:?}\n{text}");
                if let Some(tree) = trace.tree {
                    check_derivation(grammar, &tree, &text);
                    assert_eq!(&tree.leaves(), input);
                }
            }
            parsers += usize::from(holds == Some(true));
        }
    }
    assert!(parsers > 100);
}

#[test]
fn lalr_lookaheads_are_those_of_the_merged_lr1_states() {
    for (text, analysis) in random_grammars(3, 300) {
        let lookaheads = |method| {
            let states = lr::Automaton::construct(&analysis, method).unwrap().states;
            let reductions =
                states.iter().flat_map(|state| state.reductions.iter().map(|reduction| (state.core, reduction)));
            BTreeSet::from_iter(
                reductions.flat_map(|(core, (rule, tokens))| tokens.iter().map(move |token| (core, *rule, token))),
            )
        };
        assert_eq!(lookaheads(Method::Lalr), lookaheads(Method::Lr1), "{text}");
    }
}

fn check_example(analysis: &Analysis, cause: &Cause, text: &str, language: &BTreeSet<String>) {
    let grammar = &analysis.grammar;
    let story = format!("{:?}: {}\n{text}", cause.method, cause.example(grammar).join("\n"));
    for (reading, item) in cause.readings.iter().zip(cause.items) {
        // Only a method that guesses at lookaheads can offer a choice that no input needs.
        let Some(reading) = reading else {
            assert!(matches!(cause.method, Method::Lr0 | Method::Slr), "{story}");
            continue;
        };
        check_derivation(grammar, &reading.tree, &story);
        assert_eq!(reading.input[1].first().copied().unwrap_or(Symbol::END), cause.token, "{story}");
        let word: String = reading.input.concat().iter().map(|&token| grammar.name(token)).collect();
        assert!(word.len() > LONGEST || language.contains(&word), "{story}");
        assert!(item.rule.index() == 0 || cause.method == Method::Ll1 || uses(&reading.tree, item), "{story}");
    }
    if cause.verdict == Verdict::Ambiguous {
        let [Some(one), Some(other)] = &cause.readings else { panic!("{story}") };
        assert!(one.input == other.input && one.tree != other.tree, "{story}");
    }
}

fn uses(tree: &Tree, item: lr::Item) -> bool {
    matches!(tree, Tree::Node(rule, _) if *rule == item.rule) || tree.children().iter().any(|child| uses(child, item))
}

#[test]
fn each_example_really_derives_both_ways() {
    let mut ambiguous = 0;
    let mut others = 0;
    for (at, (text, analysis)) in random_grammars(4, 120).enumerate() {
        let method = Method::ALL[at % 5].1;
        let language = sentences(&analysis.grammar);
        let causes = if method == Method::Ll1 {
            conflicts::of_ll1(&analysis, &ll1::Table::construct(&analysis).unwrap()).unwrap()
        } else {
            let table = lr::Table::construct(&analysis, method).unwrap();
            let causes = conflicts::of_lr(&analysis, &table);
            let counts = [0, 1].map(|sort| causes.iter().map(|cause| cause.counts[sort]).sum::<usize>());
            assert_eq!(counts, [table.shift_reduce(), table.reduce_reduce()], "{text}");
            causes
        };
        for cause in &causes {
            check_example(&analysis, cause, &text, &language);
            *if cause.verdict == Verdict::Ambiguous { &mut ambiguous } else { &mut others } += 1;
        }
    }
    assert!(ambiguous > 30 && others > 10, "{ambiguous} and {others}");
}
