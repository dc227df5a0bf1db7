//! The syntax tree.

pub type Node<'a> = &'a hourglass_kit::Node<Phrase<'a>>;

#[derive(Clone, Copy, Debug, Default, hourglass_kit::Phrase)]
#[expect(clippy::enum_variant_names, reason = "a noun phrase is what grammarians call it")]
pub enum Phrase<'a> {
    Text(&'a [Node<'a>]),
    Sentence {
        subject: Node<'a>,
        verb: Node<'a>,
        object: Node<'a>,
    },
    /// `I` or `me`.
    Pronoun(&'a str),
    NounPhrase {
        article: &'a str,
        noun: &'a str,
    },
    Verb(&'a str),
    #[default]
    Error,
}
