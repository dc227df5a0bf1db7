//! The syntax tree.

pub type Node<'a> = &'a hourglass_kit::Node<Phrase<'a>>;

#[derive(Clone, Copy, Debug, Default)]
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

impl<'a> hourglass_kit::Phrase<'a> for Phrase<'a> {
    fn children(self, visit: impl FnMut(Node<'a>)) {
        match self {
            Phrase::Text(sentences) => sentences.iter().copied().for_each(visit),
            Phrase::Sentence { subject, verb, object } => [subject, verb, object].into_iter().for_each(visit),
            _ => {}
        }
    }

    fn label(self) -> String {
        match self {
            Phrase::Text(_) => "Text".into(),
            Phrase::Sentence { .. } => "Sentence".into(),
            Phrase::Pronoun(word) => format!("Pronoun {word}"),
            Phrase::NounPhrase { article, noun } => format!("NounPhrase {article} {noun}"),
            Phrase::Verb(word) => format!("Verb {word}"),
            Phrase::Error => "Error".into(),
        }
    }
}
