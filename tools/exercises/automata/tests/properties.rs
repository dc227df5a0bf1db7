//! Every construction of a random pattern accepts just what the `regex` crate does.

use fastrand::Rng;
use hourglass_automata::{Dfa, Pattern, berry_sethi, budget, equivalence, minimise, subset, thompson};
use hourglass_source::Sources;

fn random_pattern(random: &mut Rng, depth: u32) -> String {
    const LEAVES: [&str; 9] = ["a", "a", "b", "b", "c", "[ab]", "[^a]", ".", "()"];
    let mut part = || random_pattern(&mut random.fork(), depth.saturating_sub(1));
    if depth == 0 {
        return LEAVES[random.usize(..LEAVES.len())].into();
    }
    let (one, other) = (part(), part());
    match random.u8(..8) {
        0..=2 => format!("{one}{other}"),
        3..=4 => format!("({one}|{other})"),
        5 => one,
        _ => format!("({one}){}", ["*", "+", "?", "{2}", "{0,2}", "{1,}"][random.usize(..6)]),
    }
}

/// Every text of at most five characters, the shortest and then the least first.
fn texts() -> Vec<String> {
    let mut texts = vec![String::new()];
    for at in 0.. {
        if texts[at].len() == 5 {
            break;
        }
        texts.extend(['\0', 'a', 'b', 'c'].map(|next| format!("{}{next}", texts[at])));
    }
    texts
}

fn parsed(text: &str) -> Pattern {
    Pattern::parse(Sources::default().add("pattern", text).unwrap()).unwrap()
}

fn minimal(pattern: &Pattern) -> Dfa {
    let dfa = subset::construct(&thompson::construct(pattern).nfa, &[0], &budget()).unwrap().dfa;
    minimise::construct(&dfa, &budget()).unwrap().dfa
}

fn oracle(pattern: &str) -> regex::Regex {
    regex::Regex::new(&format!("^(?:{pattern})$")).unwrap()
}

#[test]
fn each_construction_accepts_what_the_regex_crate_does() {
    let mut random = Rng::with_seed(1);
    let texts = texts();
    for _ in 0..100 {
        let written = random_pattern(&mut random, 4);
        let pattern = parsed(&written);
        let oracle = oracle(&written);
        let nfas = [thompson::construct(&pattern).nfa, berry_sethi::construct(&pattern, &budget()).unwrap().nfa];
        let subsets = nfas.each_ref().map(|nfa| subset::construct(nfa, &[0], &budget()).unwrap().dfa);
        let least = subsets.each_ref().map(|dfa| minimise::construct(dfa, &budget()).unwrap().dfa);
        assert_eq!(least[0].states.len(), least[1].states.len(), "{written} has one minimal automaton");
        for text in &texts {
            let characters = text.chars().map(u32::from);
            let expected = oracle.is_match(text);
            assert!(
                subsets.iter().chain(&least).all(|dfa| dfa.accepts(characters.clone()) == expected),
                "{written} on {text:?}"
            );
            assert!(
                text.len() > 3 || nfas.iter().all(|nfa| nfa.accepts(characters.clone()) == expected),
                "{written} on {text:?}"
            );
        }
    }
}

#[test]
fn a_witness_is_the_first_text_on_which_two_patterns_differ() {
    let mut random = Rng::with_seed(2);
    let texts = texts();
    let mut equal = 0;
    for _ in 0..300 {
        let patterns = [2, 2].map(|depth| random_pattern(&mut random, depth));
        let [one, other] = patterns.each_ref().map(|text| minimal(&parsed(text)));
        let oracles = patterns.each_ref().map(|text| oracle(text));
        let witness = equivalence::witness(&one, &other, &budget()).unwrap();
        let expected = texts.iter().find(|text| oracles[0].is_match(text) != oracles[1].is_match(text));
        // A line feed is the only other character that these patterns tell apart.
        if witness.as_ref().is_none_or(|witness| witness.len() <= 5 && !witness.contains('\n')) {
            assert_eq!(witness.as_ref(), expected, "{patterns:?}");
        }
        equal += usize::from(witness.is_none());
    }
    assert!(equal > 0);
}
