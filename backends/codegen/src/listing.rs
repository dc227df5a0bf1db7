//! Assembly text. It quotes each source line above its code, and keeps account of the labels.

use hourglass_ir::Program;
use hourglass_plugin::BuildError;
use hourglass_source::{Line, Quoter, Sources, Span};
use rustc_hash::FxHashMap;

use crate::{Origin, Symbol, Word};

/// A file of assembly, as it is written.
pub struct Listing<'l, 'a> {
    quoter: Quoter<'l>,
    comment: &'static str,
    out: String,
    lines: Option<Vec<(Origin, bool)>>,
    labels: Labels<'l, 'a>,
    /// Whether the lines being written are the runtime library's.
    pub library: bool,
}

/// Spells labels, and notes which have been defined.
pub struct Labels<'l, 'a> {
    program: &'l Program<'a>,
    /// Most are local, and those are kept by number.
    local: Vec<Option<bool>>,
    others: FxHashMap<Symbol, bool>,
}

impl Labels<'_, '_> {
    /// Appends a label that is used.
    pub fn mention(&mut self, label: Symbol, out: &mut String) {
        self.note(label, false);
        label.spell(self.program, out);
    }

    fn note(&mut self, label: Symbol, defines: bool) {
        let Symbol::Local(number) = label else { return *self.others.entry(label).or_default() |= defines };
        if number as usize >= self.local.len() {
            self.local.resize(2 * number as usize + 1, None);
        }
        *self.local[number as usize].get_or_insert(false) |= defines;
    }

    fn undefined(&self) -> Option<Symbol> {
        let local = self.local.iter().position(|&is_defined| is_defined == Some(false));
        let other = self.others.iter().find(|(_, is_defined)| !**is_defined);
        local.map(|number| Symbol::Local(number as u32)).or(other.map(|(&label, _)| label))
    }
}

impl<'l, 'a> Listing<'l, 'a> {
    /// An empty file, in which a quoted line starts with `comment`. `keeps_lines` asks for the origin of each line.
    pub fn new(program: &'l Program<'a>, sources: &'l Sources, comment: &'static str, keeps_lines: bool) -> Self {
        Listing {
            quoter: sources.quoter(),
            comment,
            out: String::new(),
            lines: keeps_lines.then(Vec::new),
            labels: Labels { program, local: Vec::new(), others: FxHashMap::default() },
            library: false,
        }
    }

    fn end_line(&mut self, origin: Origin) {
        self.out.push('\n');
        if let Some(lines) = &mut self.lines {
            lines.push((origin, self.library));
        }
    }

    /// Writes a line that has no label in it.
    pub fn text(&mut self, line: &str) {
        self.out.push_str(line);
        self.end_line(Origin::default());
    }

    /// Defines a label.
    pub fn label(&mut self, label: Symbol, origin: Origin) {
        self.labels.note(label, true);
        label.spell(self.labels.program, &mut self.out);
        self.out.push(':');
        self.end_line(origin);
    }

    /// Writes the line that `spell` appends to the text.
    #[inline]
    pub fn line(&mut self, origin: Origin, spell: impl FnOnce(&mut String, &mut Labels)) {
        if self.quoter.append(self.comment, origin.span, &mut self.out) {
            // To some assemblers, a backslash at the end would make the next line part of the comment.
            if self.out.ends_with('\\') {
                self.out.push_str(" .");
            }
            self.end_line(origin);
        }
        spell(&mut self.out, &mut self.labels);
        self.end_line(origin);
    }

    /// Writes a string's bytes: those that any assembler takes between quotes after `quoted`, and the rest after `numbers`.
    pub fn bytes(&mut self, bytes: &[u8], quoted: &str, numbers: &str) {
        let is_plain = |byte: &u8| matches!(byte, b' '..=b'~') && !b"\"\\".contains(byte);
        for run in bytes.chunk_by(|one, next| is_plain(one) == is_plain(next)) {
            if is_plain(&run[0]) {
                for line in run.chunks(72) {
                    self.text(&format!("{quoted}\"{}\"", String::from_utf8_lossy(line)));
                }
            } else {
                for line in run.chunks(16) {
                    let line: Vec<_> = line.iter().map(u8::to_string).collect();
                    self.text(&format!("{numbers}{}", line.join(", ")));
                }
            }
        }
    }

    /// Writes a line of words, after a directive.
    pub fn words(&mut self, directive: &str, words: &[Word]) {
        self.line(Origin::default(), |out, labels| {
            for (position, &word) in words.iter().enumerate() {
                out.push_str(if position == 0 { directive } else { ", " });
                match word {
                    Word::Address(label) => labels.mention(label, out),
                    Word::Number(number) => out.push_str(itoa::Buffer::new().format(number)),
                }
            }
        });
    }

    /// Puts the lines that `write` writes before all the others.
    pub fn at_the_top(&mut self, write: impl FnOnce(&mut Self)) {
        let bytes = self.out.len();
        let lines = self.lines.as_ref().map_or(0, Vec::len);
        write(self);
        let top = self.out.split_off(bytes);
        self.out.insert_str(0, &top);
        if let Some(all) = &mut self.lines {
            all.rotate_left(lines);
        }
    }

    /// The text.
    ///
    /// # Errors
    /// If a label is used and not defined, which is a fault of the back end's.
    pub fn finish(self) -> Result<Text, BuildError> {
        if let Some(label) = self.labels.undefined() {
            let fault = format!("the code has no label `{}`", label.spelling(self.labels.program));
            return Err(BuildError::internal(&fault, Span::NONE));
        }
        Ok(Text { text: self.out, lines: self.lines.unwrap_or_default() })
    }
}

/// What a file's first comment says: which sources it was compiled from. Their names are escaped, so it is one line.
pub fn heading(sources: &Sources) -> String {
    let own = sources.files().iter().filter(|file| !file.is_library());
    let names: Vec<_> = own.map(|file| file.name().escape_default().to_string()).collect();
    format!("Compiled by Hourglass from {}", names.join(", "))
}

/// A finished file of assembly.
#[non_exhaustive]
pub struct Text {
    /// The file.
    pub text: String,
    /// For each line, its origin and whether it is the library's, if that was asked for.
    pub lines: Vec<(Origin, bool)>,
}

impl Text {
    /// The lines, for an artefact's listing.
    pub fn listing(&self) -> Vec<Line> {
        let lines = self.text.lines().zip(&self.lines);
        lines.map(|(text, &(origin, library))| Line::new(text, origin.span, library)).collect()
    }
}
