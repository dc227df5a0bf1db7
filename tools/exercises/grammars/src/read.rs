//! Reads a grammar in any of three notations. Each reader tells a [`Builder`] what it finds.

mod bnf;
mod builder;
mod doubts;
mod ebnf;
mod yacc;

use hourglass_source::{Diagnostic, Diagnostics, SourceFile, Span};

pub(crate) use self::builder::Builder;
use crate::Grammar;

/// How a grammar is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// A rule on each line, with spaces between its symbols.
    Bnf,
    /// With quoted terminals, groups and repetition.
    Ebnf,
    /// As Bison has it.
    Yacc,
}

impl Notation {
    /// The notation of files with this extension, which is in lower case.
    pub fn of_extension(extension: &str) -> Option<Notation> {
        match extension {
            "bnf" => Some(Notation::Bnf),
            "ebnf" => Some(Notation::Ebnf),
            "y" | "yy" | "ypp" | "yacc" => Some(Notation::Yacc),
            _ => None,
        }
    }
}

/// Reads a file.
///
/// # Errors
/// Where it is malformed.
pub fn read(file: &SourceFile, notation: Notation) -> Result<Grammar, Diagnostics> {
    // Joining two files can leave one. It would be an invisible part of a name.
    if let Some((at, mark)) = file.text().match_indices('\u{feff}').next().filter(|_| notation != Notation::Yacc) {
        let stray = error("there is a byte-order mark inside the file", file.span(at..at + mark.len()));
        return Err(stray.help("it cannot be seen; delete it, or type the line again").into());
    }
    let mut builder = Builder::default();
    match notation {
        Notation::Bnf => bnf::read(file, &mut builder)?,
        Notation::Ebnf => ebnf::read(file, &mut builder)?,
        // A mistyped directive may be why a token is not declared, so the warnings go with the errors.
        Notation::Yacc => yacc::read(file, &mut builder).map_err(|mut errors| {
            for doubt in std::mem::take(&mut builder.doubts) {
                errors.push(doubt);
            }
            errors
        })?,
    }
    builder.finish(notation).ok_or_else(|| error("there is no rule", file.span(0..0)).into())
}

fn error(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::error("G0101", message, span)
}

/// A warning that something may not mean what it looks like.
fn doubt(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::warning("G0104", message, span)
}

const ARROWS: [&str; 5] = ["->", "-->", "→", "⟶", "::="];
pub(crate) const EMPTY: [&str; 3] = ["ε", "ϵ", "%empty"];
