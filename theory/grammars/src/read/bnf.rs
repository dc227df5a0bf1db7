//! Plain BNF: a rule on each line, and spaces between symbols. Any symbol without a rule is a terminal, so nothing needs
//! quotes.

use hourglass_source::{Diagnostics, SourceFile, Span};

use super::{ARROWS, Builder, EMPTY, error};
use crate::Symbol;

/// The words of a part of a file, each with its place.
fn words<'f>(file: &SourceFile, part: &'f str) -> Vec<(&'f str, Span)> {
    let start = |word: &str| word.as_ptr().addr() - file.text().as_ptr().addr();
    part.split_whitespace().map(|word| (word, file.span(start(word)..start(word) + word.len()))).collect()
}

pub fn read(file: &SourceFile, builder: &mut Builder) -> Result<(), Diagnostics> {
    let (mut errors, mut defined) = (Diagnostics::default(), None);
    for line in file.text().lines() {
        let all = words(file, line);
        let Some(&(first, first_span)) = all.first() else { continue };
        let arrow = ARROWS.iter().filter_map(|arrow| Some((line.find(arrow)?, arrow.len()))).min();
        let heading = arrow.map(|(at, length)| (words(file, &line[..at]), words(file, &line[at + length..])));
        let has_one_name = heading.as_ref().is_some_and(|(names, _)| names.len() == 1 && names[0].0 != "|");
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
            _ if first.starts_with('#') || first.starts_with("//") => {}
            (Some(_), _) if first != "|" => errors
                .push(error("one name stands before a rule's arrow", first_span).help("a name has no spaces in it")),
            _ => errors.push(
                error("expected a rule, such as `E -> E + T`", first_span)
                    .help("a rule goes on to another line only with `|`"),
            ),
        }
    }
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
