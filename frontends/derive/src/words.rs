//! `#[words("…")]`: a variant with a `#[token]` for each keyword and mark.

use std::collections::HashSet;

use proc_macro2::{Literal, TokenStream};
use quote::format_ident;
use syn::{Error, ItemEnum, LitStr, Result, parse_quote};

const MARKS: &str = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
const MARK_NAMES: &str = "Bang Quote Hash Dollar Percent Ampersand Apostrophe LeftParenthesis RightParenthesis Star \
    Plus Comma Minus Dot Slash Colon Semicolon Less Equals Greater Question At LeftBracket Backslash RightBracket \
    Caret Underscore Backtick LeftBrace Bar RightBrace Tilde";

pub fn add(arguments: TokenStream, tokens: &mut ItemEnum) -> Result<()> {
    let advice = "write the words in one string, with spaces between: `#[words(\"if then ( )\")]`";
    let words: LitStr = syn::parse2(arguments).map_err(|error| Error::new(error.span(), advice))?;
    if !tokens.attrs.iter().any(|mark| mark.path().is_ident("derive")) {
        return Err(Error::new(words.span(), "write `#[words(…)]` above `#[derive(logos::Logos, …)]`"));
    }
    let text = words.value();
    let mut seen = HashSet::new();
    for word in text.split_whitespace() {
        if !seen.insert(word) {
            return Err(Error::new(words.span(), format!("`{word}` is here twice: write it once")));
        }
        let mut name = name(word);
        while name == "Self" || tokens.variants.iter().any(|variant| variant.ident == name) {
            name.push_str("Word");
        }
        // One more than logos would give it, so that even a word of one letter beats the pattern for names.
        let name = format_ident!("{name}");
        let priority = Literal::usize_unsuffixed(2 * word.len() + 1);
        let documentation = format!("`{word}`");
        tokens.variants.push(parse_quote!(#[doc = #documentation] #[token(#word, priority = #priority)] #name));
    }
    Ok(())
}

/// `While` for `while`, and `LessEquals` for `<=`.
fn name(word: &str) -> String {
    let mut name = String::new();
    let mut in_letters = false;
    for character in word.chars() {
        match MARKS.find(character) {
            Some(position) => name.extend(MARK_NAMES.split_whitespace().nth(position)),
            None if in_letters && character.is_ascii_alphanumeric() => name.push(character.to_ascii_lowercase()),
            None if character.is_ascii_alphabetic() => name.push(character.to_ascii_uppercase()),
            None => name.push_str(&format!("U{:04X}", u32::from(character))),
        }
        in_letters = character.is_ascii_alphanumeric();
    }
    name
}

#[cfg(test)]
mod tests {
    use quote::quote;

    use super::*;

    #[test]
    fn every_word_gets_a_name_of_its_own() {
        let mut tokens = parse_quote!(
            #[derive(Logos)]
            enum Token {
                String,
            }
        );
        add(quote!("while <= ~ string self λ set!"), &mut tokens).unwrap();
        let names: Vec<_> = tokens.variants.iter().map(|variant| variant.ident.to_string()).collect();
        assert_eq!(names.join(" "), "String While LessEquals Tilde StringWord SelfWord U03BB SetBang");
    }

    #[test]
    fn each_mistake_is_told_what_to_write() {
        let mistakes = [
            (quote!("if", "then"), "#[derive(Logos)] enum Token {}", "in one string"),
            (quote!("if if"), "#[derive(Logos)] enum Token {}", "write it once"),
            (quote!("if"), "enum Token {}", "above `#[derive("),
        ];
        for (words, item, advice) in mistakes {
            let error = add(words, &mut syn::parse_str(item).unwrap()).unwrap_err().to_string();
            assert!(error.contains(advice), "{item}: {error}");
        }
    }
}
