//! Line ends and indentation as tokens, in Python's way.
//!
//! The lexer skips white space as usual. This step then looks at what lies between the tokens, and adds one where a line
//! ends, one where the indentation grows, and one for each block that a lesser indentation closes.

use hourglass_source::{Diagnostic, SourceFile, Span};

use crate::Token;
use crate::lexer::spelt;

/// How a grammar spells the token that ends a line.
pub const LINE_END: &str = "the end of the line";
/// How a grammar spells the token that opens an indented block.
pub const INDENT: &str = "an indented line";
/// How a grammar spells the token that closes an indented block.
pub const DEDENT: &str = "the end of the block";

/// What white space means in a language. Its tokens are variants with no pattern of their own.
///
/// Blank lines and comments never count, and nor does a line break between `(` and `)` or `[` and `]`.
#[derive(Clone, Copy, Debug)]
pub struct Layout<T> {
    line_end: T,
    /// The tokens that open and close a block.
    block: Option<(T, T)>,
    joining: &'static [&'static str],
}

impl<T: Token> Layout<T> {
    /// Each line ends with this token, which the grammar spells [`LINE_END`].
    pub const fn lines(line_end: T) -> Self {
        Layout { line_end, block: None, joining: &["(", "["] }
    }

    /// The same, with these tokens around an indented block. The grammar spells them [`INDENT`] and [`DEDENT`].
    pub const fn indented(self, indent: T, dedent: T) -> Self {
        Layout { block: Some((indent, dedent)), ..self }
    }

    /// The same, where these are the [`BRACKETS`](Token::BRACKETS) that a line goes on within.
    pub const fn joined_within(self, openers: &'static [&'static str]) -> Self {
        Layout { joining: openers, ..self }
    }

    /// Its tokens, with their spellings.
    pub(crate) fn spellings(self) -> impl Iterator<Item = (&'static str, T)> {
        let block = self.block.into_iter().flat_map(|(indent, dedent)| [(INDENT, indent), (DEDENT, dedent)]);
        [(LINE_END, self.line_end)].into_iter().chain(block)
    }

    /// The tokens of a file with those of its layout among them, and the errors in its indentation.
    pub(crate) fn apply(self, file: &SourceFile, tokens: &[(T, Span)]) -> (Vec<(T, Span)>, Vec<Diagnostic>) {
        let mut laid_out = LaidOut { tokens: Vec::new(), errors: Vec::new(), blocks: vec![String::new()] };
        for line in self.logical_lines(file, tokens) {
            if let Some(block) = self.block {
                laid_out.indent_to(indentation(file, line[0].1), line[0].1, block);
            }
            laid_out.tokens.extend(line);
            laid_out.push_after_last(self.line_end);
        }
        if let Some(block) = self.block {
            laid_out.indent_to(String::new(), Span::NONE, block);
        }
        (laid_out.tokens, laid_out.errors)
    }

    /// Cuts the tokens at each line break that is not within brackets.
    fn logical_lines<'t>(self, file: &SourceFile, tokens: &'t [(T, Span)]) -> Vec<&'t [(T, Span)]> {
        let joins = self.joins(tokens);
        let mut lines = Vec::new();
        let mut start = 0;
        let mut next = 0;
        let mut has_unclosed = false;
        while next < tokens.len() {
            let last = if let Join::Through(closer) = joins[next] { closer } else { next };
            has_unclosed |= joins[next] == Join::Unclosed;
            next = last + 1;
            let goes_on = tokens.get(next).is_some_and(|&(_, span)| {
                let is_deeper = || indentation(file, span).len() > indentation(file, tokens[start].1).len();
                let gap = &file.text()[file.range(tokens[last].1).end..file.range(span).start];
                !gap.contains('\n') || has_unclosed && is_deeper()
            });
            if !goes_on {
                lines.push(&tokens[start..next]);
                start = next;
                has_unclosed = false;
            }
        }
        lines
    }

    fn joins(self, tokens: &[(T, Span)]) -> Vec<Join> {
        let mut joins = vec![Join::Nothing; tokens.len()];
        for (open, close) in T::BRACKETS.iter().filter(|(open, _)| self.joining.contains(open)) {
            let opener = spelt::<T>(open);
            let closer = spelt::<T>(close);
            let mut waiting = Vec::new();
            for (index, &(kind, _)) in tokens.iter().enumerate() {
                if kind == opener {
                    joins[index] = Join::Unclosed;
                    waiting.push(index);
                } else if kind == closer
                    && let Some(opened) = waiting.pop()
                {
                    joins[opened] = Join::Through(index);
                }
            }
        }
        joins
    }
}

/// Which line breaks a token joins.
#[derive(Clone, Copy, PartialEq)]
enum Join {
    Nothing,
    /// Those before its closing bracket, which is at this index.
    Through(usize),
    /// Those before lines that are indented further, which is the best guess at what it was meant to hold.
    Unclosed,
}

/// The white space that starts a token's line, as tabs and plain spaces.
fn indentation(file: &SourceFile, token: Span) -> String {
    let before = &file.text()[..file.range(token).start];
    let line = &before[before.rfind('\n').map_or(0, |line_feed| line_feed + 1)..];
    line.chars()
        .take_while(|first| first.is_whitespace())
        .map(|blank| if blank == '\t' { blank } else { ' ' })
        .collect()
}

struct LaidOut<T> {
    tokens: Vec<(T, Span)>,
    errors: Vec<Diagnostic>,
    /// The indentation of each open block. The first is the file's own.
    blocks: Vec<String>,
}

impl<T: Token> LaidOut<T> {
    fn push_after_last(&mut self, kind: T) {
        let span = self.tokens.last().map_or(Span::NONE, |(_, span)| span.after());
        self.tokens.push((kind, span));
    }

    /// Opens or closes blocks before the line that starts with the token at `first`.
    fn indent_to(&mut self, margin: String, first: Span, (indent, dedent): (T, T)) {
        let innermost = &self.blocks[self.blocks.len() - 1];
        if margin.len() > innermost.len() && margin.starts_with(innermost) {
            self.blocks.push(margin);
            self.tokens.push((indent, Span { start: first.start, end: first.start }));
            return;
        }
        while let [.., outer, _] = &self.blocks[..]
            && outer.starts_with(&margin)
        {
            self.blocks.pop();
            self.push_after_last(dedent);
        }
        // A stray line stays in its block, whose later lines are likely to be indented as it is.
        if let [_, .., block] = &mut self.blocks[..]
            && *block != margin
        {
            let mixes_tabs = block.contains('\t') != margin.contains('\t');
            let help = if mixes_tabs { "use only spaces or only tabs" } else { "line it up with an earlier line" };
            self.errors.push(Diagnostic::error("S0003", "this line is indented like no open block", first).help(help));
            *block = margin;
        }
    }
}
