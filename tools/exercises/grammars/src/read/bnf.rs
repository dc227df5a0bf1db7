//! Plain BNF: a rule on each line, and spaces between symbols. Any symbol without a rule is a terminal, so nothing needs
//! quotes.

use hourglass_source::{Diagnostics, SourceFile, Span};

use super::{ARROWS, Builder, EMPTY, error};
use crate::Symbol;

/// The words of a part of a file, each with its place.
fn words<'f>(file: &SourceFile, part: &'f str) -> Vec<(&'f str, Span)> {
    let mut rest = part.trim_start();
    let mut words = Vec::new();
    while !rest.is_empty() {
        let (word, after) = rest.split_at(word_length(rest));
        let start = word.as_ptr().addr() - file.text().as_ptr().addr();
        words.push((word, file.span(start..start + word.len())));
        rest = after.trim_start();
    }
    words
}

/// A word ends at a space, unless that is inside `<a name>` or `"a terminal"`.
fn word_length(text: &str) -> usize {
    let is_inside = |character: char| character.is_alphanumeric() || " -_".contains(character);
    let inside =
        text.get(1..).and_then(|rest| rest.split(|character| !is_inside(character)).next()).unwrap_or_default();
    let is_enclosed = |open: char, close: char| text.starts_with(open) && text[1 + inside.len()..].starts_with(close);
    let is_whole =
        inside.trim() == inside && (is_enclosed('<', '>') || is_enclosed('"', '"')) || text.starts_with("\" \"");
    let from = if is_whole { 1 + inside.len() } else { 0 };
    text[from..].find(char::is_whitespace).map_or(text.len(), |length| from + length)
}

/// Whether a word is like the `1.` or `(1)` that a textbook puts before a rule.
fn is_number(word: &str) -> bool {
    word.trim_matches(['(', ')', '.', ':']).parse::<u32>().is_ok()
}

pub fn read(file: &SourceFile, builder: &mut Builder) -> Result<(), Diagnostics> {
    let mut errors = Diagnostics::default();
    let mut defined = None;
    // The last word of each rule.
    let mut last_words = Vec::new();
    for line in file.text().lines() {
        let all = words(file, line);
        let Some(&(first, first_span)) = all.first() else { continue };
        if first.starts_with("//") || first == "#" {
            continue;
        }
        let arrow = ARROWS.iter().filter_map(|arrow| Some((line.find(arrow)?, arrow.len()))).min();
        let mut heading = arrow.map(|(at, length)| (words(file, &line[..at]), words(file, &line[at + length..])));
        if let Some((names, _)) = heading.as_mut().filter(|(names, _)| names.len() == 2 && is_number(first)) {
            names.remove(0);
        }
        let has_one_name = heading.as_ref().is_some_and(|(names, _)| names.len() == 1 && names[0].0 != "|");
        if !first.starts_with('#') {
            last_words.pop_if(|_| !has_one_name);
            last_words.extend(all.last());
        }
        match (heading, defined) {
            (Some((names, right)), _) if has_one_name => match names[0] {
                (name, span) if name == "$" || EMPTY.contains(&name) => {
                    errors.push(error(format!("`{name}` cannot have a rule"), span))
                }
                (name, span) => {
                    let left = *defined.insert(builder.define(name, span));
                    alternatives(builder, left, span, &right);
                }
            },
            (_, Some(left)) if first == "|" => alternatives(builder, left, first_span, &all[1..]),
            (Some((names, right)), Some(left)) if names.is_empty() => alternatives(builder, left, first_span, &right),
            _ if first.starts_with('#') => {}
            (Some(_), _) if first != "|" => errors
                .push(error("one name stands before a rule's arrow", first_span).help("a name has no spaces in it")),
            _ => errors.push(
                error("expected a rule, such as `E -> E + T`", first_span)
                    .help("a line that goes on with a rule starts with `|`"),
            ),
        }
    }
    builder.doubts = super::doubts::of_terminals(builder);
    builder.doubts.extend(super::doubts::of_terminator(&last_words));
    if errors.has_errors() { Err(errors) } else { Ok(()) }
}

/// Adds the right sides that bars separate. One with no words is placed at what stands `before` it.
fn alternatives(builder: &mut Builder, left: Symbol, mut before: Span, words: &[(&str, Span)]) {
    let mut bars = words.iter().filter(|(word, _)| *word == "|");
    for alternative in words.split(|(word, _)| *word == "|") {
        let symbols = alternative.iter().filter(|(word, _)| !EMPTY.contains(word));
        let right = symbols.map(|&(word, span)| builder.symbol(word, span)).collect();
        let span = alternative.first().zip(alternative.last()).map_or(before, |(first, last)| first.1.to(last.1));
        builder.rule(left, right, span, None);
        before = bars.next().map_or(before, |bar| bar.1);
    }
}
