//! The grammar, one function for each nonterminal.

use chumsky::prelude::*;
use hourglass_kit::List;

use crate::ast::{Node, Phrase};
use crate::token::Token;

type Grammar<'a> = &'a hourglass_kit::Grammar<'a, Token>;
type Rule<'a> = hourglass_kit::Rule<'a, Token, Node<'a>>;

/// `Text ::= (Sentence ".")+`
pub fn text(g: Grammar<'_>) -> Rule<'_> {
    g.phrase(g.list(sentence(g), List::terminated("a subject, such as `I` or `the cat`", ".")).map(Phrase::Text))
}

/// `Sentence ::= Subject Verb Object`
fn sentence(g: Grammar<'_>) -> Rule<'_> {
    let parts =
        group((subject(g), g.required(verb(g), "a verb"), g.required(object(g), "an object, such as `me` or `a rat`")));
    g.phrase(parts.map(|(subject, verb, object)| Phrase::Sentence { subject, verb, object }))
}

/// `Subject ::= "I" | Article Noun`
fn subject(g: Grammar<'_>) -> Rule<'_> {
    choice((pronoun(g, Token::I), noun_phrase(g, Token::Article), noun_phrase(g, Token::CapitalArticle))).boxed()
}

/// `Object ::= "me" | Article Noun`
fn object(g: Grammar<'_>) -> Rule<'_> {
    choice((pronoun(g, Token::Me), noun_phrase(g, Token::Article))).boxed()
}

/// `Verb ::= "like" | "is" | "see" | "sees"`
fn verb(g: Grammar<'_>) -> Rule<'_> {
    g.phrase(g.name(Token::Verb).map(|word| Phrase::Verb(word.text)))
}

fn pronoun(g: Grammar<'_>, kind: Token) -> Rule<'_> {
    g.phrase(g.name(kind).map(|word| Phrase::Pronoun(word.text)))
}

fn noun_phrase(g: Grammar<'_>, article: Token) -> Rule<'_> {
    let words = g.name(article).then(g.expect_name(Token::Noun, "a noun"));
    g.phrase(words.map(|(article, noun)| Phrase::NounPhrase { article: article.text, noun: noun.text }))
}
