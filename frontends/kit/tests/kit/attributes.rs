//! Derived attributes, environments, and cycles.

use super::lists::Token;
use super::*;

const TYPES: Space = Space::new("type");

/// `a b; c d;` declares the type `a` to be the type `b`, and `c` to be `d`.
fn aliases<'a>(g: &'a Grammar<'a, Token>) -> Rule<'a, Token, Node<'a>> {
    let alias = g.name(Token::Word).then(g.phrase(g.name(Token::Word).map(Phrase::Word)));
    let alias = g.phrase(alias.map(|(name, other)| Phrase::Group(name, g.slice(&[other]))));
    g.phrase(g.list(alias, List::terminated("an alias", ";")).map(headless))
}

#[derive(Attributes)]
struct Analysis<'a> {
    tree: Tree<Node<'a>>,
    #[inherited]
    environment: Attribute<Environment<'a, Phrase<'a>, u32>>,
    #[synthesised(name = "bytes", cycle = circular)]
    size: Attribute<u32>,
    #[synthesised]
    faulty: Attribute<u32>,
}

fn circular(_: &Analysis, phrases: &[Node]) -> Diagnostic {
    let aliases = phrases.iter().filter(|node| matches!(node.phrase, Phrase::Group(..))).map(|node| node.name().text);
    Diagnostic::error("T1", format!("circular: {}", aliases.collect::<Vec<_>>().join(" ")), phrases[0].span)
}

impl<'a> Analysis<'a> {
    fn environment(&self, node: Node<'a>) -> Environment<'a, Phrase<'a>, u32> {
        self.environment.downward(&self.tree, node, |node, outer| match (node.phrase, self.tree.parent(node)) {
            (Phrase::Group(_, aliases), None) => Environment::standard([("pi", 8)])
                .with_standard_in(TYPES, [("int", 4), ("byte", 1)])
                .declare_in(TYPES, aliases),
            _ => outer,
        })
    }

    fn size(&self, node: Node<'a>) -> u32 {
        self.size.at(node, || match (node.phrase, self.environment(node).get_in(TYPES, node.name().text)) {
            (Phrase::Group(_, parts), _) => self.size(parts[0]),
            (_, Some(Declaration::Written(alias))) => self.size(alias),
            (_, Some(Declaration::Standard(size))) => size,
            (_, None) => 0,
        })
    }
}

fn collect(analysis: &Analysis, errors: &mut Diagnostics) {
    for &node in &analysis.tree.nodes()[1..] {
        analysis.size(node);
        if analysis.environment(node).get_in(TYPES, node.name().text).is_none() {
            errors.push(analysis.environment(node).undeclared_in(TYPES, "T2", node.name()));
        }
    }
}

fn sizes(text: &str) -> String {
    run(text, |job| {
        let root = job.parse(aliases)?;
        let analysis = job.analyse(root, Analysis::new, collect)?;
        let Phrase::Group(_, aliases) = root.phrase else { unreachable!() };
        let sizes: Vec<_> = aliases.iter().map(|alias| analysis.size(alias)).collect();
        Ok(format!("{sizes:?} in {}", analysis.environment(root).show()))
    })
}

#[test]
fn standard_names_stand_beside_declared_ones_in_their_own_space() {
    assert_eq!(sizes("a b; b int; pi byte;"), "[4, 4, 1] in standard + {}, type {a, b, pi}");
    assert_eq!(sizes("int byte; a int;"), "[1, 1] in standard + {}, type {a, int}");
    assert_eq!(sizes("a pi;"), "1:3: there is no type `pi`");
}

#[test]
fn an_attribute_words_each_of_its_cycles() {
    assert_eq!(sizes("a b; b c; c b;\nd int; e e;"), "1:6: circular: b c\n2:8: circular: e");
}

#[test]
fn a_cycle_without_words_is_shown_at_its_phrase() {
    let ask = |analysis: &Analysis, _: &mut Diagnostics| {
        let node = analysis.tree.nodes()[2];
        analysis.faulty.at(node, || analysis.faulty.at(node, || 0));
    };
    let errors = run("a int;", |job| {
        let root = job.parse(aliases)?;
        job.analyse(root, Analysis::new, ask).map(|_| String::new())
    });
    assert_eq!(errors, "1:3: the `faulty` of this phrase depends on itself");
}
