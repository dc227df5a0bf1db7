//! Operator tables.

use super::*;

#[words("! ^ - * + < not ( )")]
#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
enum Token {
    #[regex("[a-z]+")]
    Word,
}

impl kit::Token for Token {}

fn table<'a>(g: &'a Grammar<'a, Token>) -> Rule<'a, Token, Node<'a>> {
    let infix = |left, operator, right| Phrase::Group(operator, g.slice(&[left, right]));
    let prefix = |operator, operand| Phrase::Group(operator, g.slice(&[operand]));
    g.recursive(|itself| {
        let operand = g.phrase(g.name(Token::Word).map(Phrase::Word)).or(g.between("(", itself, ")"));
        let table = g
            .operators(operand)
            .postfix(g.any_word("!"), move |operand, operator| prefix(operator, operand))
            .right(g.any_word("^"), infix)
            .prefix(g.any_word("-"), prefix)
            .left(g.any_word("*"), infix)
            .left(g.any_word("+ -"), infix)
            .non_associative(g.any_word("<"), infix)
            .prefix(g.any_word("not"), prefix);
        g.required(table.rule(), "an expression")
    })
}

#[test]
fn each_row_groups_as_it_says() {
    for (text, tree) in [
        ("a - b - c * d", "(- (- a b) (* c d))"),
        ("a ^ b ^ c!!", "(^ a (^ b (! (! c))))"),
        ("- a ^ - b * c", "(* (- (^ a (- b))) c)"),
        ("not a < b + c", "(not (< a (+ b c)))"),
        ("a * not b + c", "(* a (not (+ b c)))"),
        ("(a < b) < c", "(< (< a b) c)"),
    ] {
        assert_eq!(parsed(text, table), tree);
    }
}

#[test]
fn the_missing_operand_is_blamed() {
    assert_eq!(parsed("a + * b", table), "1:5: expected an expression, found `*`");
    assert_eq!(parsed("(a ^ not)", table), "1:9: expected an expression, found `)`");
    assert_eq!(parsed("a < b < c < d", table), "1:7: `<` cannot follow another operator of its kind");
}

#[test]
fn prefixes_count_as_nesting_and_chains_do_not() {
    let size = |text: String| run(&text, |job| Ok(Tree::new(job.parse(table)?).nodes().len().to_string()));
    assert_eq!(size("a ^ ".repeat(20_000) + "a"), "40001");
    assert!(size("- ".repeat(20_000) + "a").contains("nested too deeply"));
}
