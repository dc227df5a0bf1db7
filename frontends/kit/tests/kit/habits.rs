//! Habits, and the damage that syntax errors do.

use hourglass_kit::Parse;

use super::*;

#[words("= ; { }")]
#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
enum Token {
    #[regex("[a-z]+")]
    Word,
}

impl kit::Token for Token {
    const BRACKETS: &'static [(&'static str, &'static str)] = &[("{", "}")];
    const HABITS: &'static [Habit] = &[
        Habit::comment("#", "\n").says("no comments"),
        Habit::at(r"(\w+)").after(r"\bset").expecting(&["`=`"]).says("`$1` needs no `set`"),
        Habit::at(r"\+").says("no sums"),
    ];
}

/// `block ::= (word "=" word ";" | "{" block "}" ";")*`
fn block<'a>(g: &'a Grammar<'a, Token>) -> Rule<'a, Token, Node<'a>> {
    g.recursive(|itself| {
        let value = g.phrase(g.expect_name(Token::Word, "a word").map(Phrase::Word));
        let assign = g.name(Token::Word).then_ignore(g.expect("=")).then(value);
        let item = g
            .phrase(assign.map(|(name, value)| Phrase::Group(name, g.slice(&[value]))))
            .or(g.between("{", itself, "}"));
        g.phrase(g.list(item, List::terminated("an assignment", ";").or_empty()).map(headless))
    })
}

#[test]
fn a_habit_rewords_only_the_error_that_it_fits() {
    assert_eq!(parsed("set x = y;\nput x = y;", block), "1:5: `x` needs no `set`\n2:5: expected `=`, found `x`");
    assert_eq!(parsed("x = y + z;", block), "1:7: no sums");
    assert_eq!(parsed("x = # it's { ;\ny;", block), "1:5: no comments");
}

#[test]
fn damage_is_the_faulty_item_or_else_all_that_a_lost_bracket_may_hold() {
    let sound = |text| {
        run(text, |job| {
            let (root, damage) = job.parse_despite_errors(block)?;
            let words = Tree::new(root)
                .nodes()
                .iter()
                .filter(|node| matches!(node.phrase, Phrase::Word(_)))
                .copied()
                .collect::<Vec<_>>();
            let sound = words.into_iter().filter(|word| !damage.touches(word.span)).map(written);
            Ok(format!("{} {}", sound.collect::<String>(), damage.mentions("lost") && damage.hides("lost")))
        })
    };
    assert_eq!(sound("x = a; { x = b; x = c; }; x = d;"), "abcd false");
    assert_eq!(sound("x = a; { x = b lost; x = c; }; x = d;"), "acd true");
    assert_eq!(sound("x = a; { x = b; x = c +; }; x = d;"), "abd false");
    assert_eq!(sound("x = a; { x = b; x = c; x = d;"), "a false");
}
