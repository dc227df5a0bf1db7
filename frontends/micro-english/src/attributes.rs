//! The attribute grammar. `meaning` and `person` flow up from the words; `expected_person` flows down to the verb.

use hourglass_attributes::{Attribute, Tree};
use hourglass_kit::{Attributes, Show};

use crate::ast::{Node, Phrase};

/// Grammatical person: who a subject is, and who a verb's form is for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Person {
    First,
    #[default]
    Third,
}

impl Show for Person {
    fn show(&self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

#[derive(Attributes)]
pub struct Analysis<'a> {
    pub tree: Tree<Node<'a>>,
    #[synthesised]
    meaning: Attribute<String>,
    #[synthesised]
    person: Attribute<Person>,
    #[inherited]
    expected_person: Attribute<Person>,
}

impl<'a> Analysis<'a> {
    /// What a phrase says: `The cat sees a rat` means `sees(the cat, a rat)`.
    pub fn meaning(&self, node: Node<'a>) -> String {
        self.meaning.at(node, || match node.phrase {
            Phrase::Sentence { subject, verb, object } => {
                format!("{}({}, {})", self.meaning(verb), self.meaning(subject), self.meaning(object))
            }
            Phrase::NounPhrase { article, noun } => format!("{} {noun}", article.to_lowercase()),
            Phrase::Pronoun(word) | Phrase::Verb(word) => word.to_owned(),
            Phrase::Text(_) | Phrase::Error => String::new(),
        })
    }

    /// The person of a subject or of a verb's form. A sentence has its subject's.
    pub fn person(&self, node: Node<'a>) -> Person {
        self.person.at(node, || match node.phrase {
            Phrase::Sentence { subject, .. } => self.person(subject),
            Phrase::Pronoun(_) | Phrase::Verb("like" | "see") => Person::First,
            _ => Person::Third,
        })
    }

    /// The person that a verb should agree with, which it inherits from its sentence.
    pub fn expected_person(&self, verb: Node<'a>) -> Person {
        self.expected_person
            .at(verb, || self.tree.parent(verb).map(|sentence| self.person(sentence)).unwrap_or_default())
    }

    /// Each sentence with its meaning.
    pub fn meanings(&self) -> impl Iterator<Item = (Node<'a>, String)> {
        let sentences = self.tree.nodes().iter().filter(|node| matches!(node.phrase, Phrase::Sentence { .. }));
        sentences.map(|&sentence| (sentence, self.meaning(sentence)))
    }
}
