//! Habits that people bring from other languages, and what to tell them.

use regex_lite::Regex;

use hourglass_source::{Diagnostic, Sources};

/// How many bytes on each side of an error a habit may look at.
const WINDOW: usize = 160;

/// One row of a language's [`HABITS`](crate::Token::HABITS). It never changes what is accepted, only what is said.
///
/// ```
/// use hourglass_kit::Habit;
///
/// const HABITS: &[Habit] = &[
///     Habit::at("=").after("=").says("there is no `==`").help("compare with `=`"),
///     Habit::at(r",\s*(\w+)").expecting(&["`:`"]).help("declare `$1` on its own"),
///     Habit::comment("//", "\n").says("this is not a comment").help("a comment starts with `#`"),
///     Habit::names("null None").help("write `nil`"),
/// ];
/// assert_eq!(Habit::help_for(HABITS, "None"), Some("write `nil`"));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Habit {
    sign: Sign,
    after: &'static str,
    expecting: &'static [&'static str],
    message: Option<&'static str>,
    help: &'static str,
}

/// What gives a habit away.
#[derive(Clone, Copy, Debug)]
enum Sign {
    Text(&'static str),
    Comment { open: &'static str, close: &'static str },
    Names(&'static str),
}

impl Habit {
    const fn new(sign: Sign) -> Self {
        Habit { sign, after: "", expecting: &[], message: None, help: "" }
    }

    /// A lexical or syntax error where the text starts with a match of this regular expression; `""` matches anywhere.
    /// The first row that fits is used. `$1` in its words stands for the expression's first group.
    pub const fn at(pattern: &'static str) -> Self {
        Habit::new(Sign::Text(pattern))
    }

    /// Another language's comment. It is reported and then skipped, so what it says makes no more errors. The opening
    /// mark must be one that no correct program has, at least where the token before is one that [`after`](Self::after) matches.
    pub const fn comment(open: &'static str, close: &'static str) -> Self {
        Habit::new(Sign::Comment { open, close })
    }

    /// Names that other languages have built in, with spaces between them. See [`help_for`](Self::help_for).
    pub const fn names(names: &'static str) -> Self {
        Habit::new(Sign::Names(names))
    }

    /// The same, only where the text before, less any white space, ends with a match of this regular expression.
    pub const fn after(self, pattern: &'static str) -> Self {
        Habit { after: pattern, ..self }
    }

    /// The same, only where the parser expected one of these, as it words them: ``"`then`"`` or `"a declaration"`.
    pub const fn expecting(self, expecting: &'static [&'static str]) -> Self {
        Habit { expecting, ..self }
    }

    /// With a sentence in place of "expected …, found …".
    pub const fn says(self, message: &'static str) -> Self {
        Habit { message: Some(message), ..self }
    }

    /// With what to write instead.
    pub const fn help(self, help: &'static str) -> Self {
        Habit { help, ..self }
    }

    /// The help that a table has for a name that is not declared.
    pub fn help_for(habits: &[Habit], name: &str) -> Option<&'static str> {
        let has =
            |habit: &&Habit| matches!(habit.sign, Sign::Names(names) if names.split(' ').any(|known| known == name));
        habits.iter().find(has).map(|habit| habit.help)
    }
}

/// A language's habits, whose expressions are compiled when they are first needed.
pub(crate) struct Habits {
    rows: &'static [Habit],
    compiled: Vec<std::cell::OnceCell<[Regex; 2]>>,
}

impl Habits {
    pub(crate) fn new(rows: &'static [Habit]) -> Self {
        Habits { rows, compiled: vec![std::cell::OnceCell::new(); rows.len()] }
    }

    /// What must end the text before a row's error, and what must start the text from there on.
    fn expressions(&self, row: usize) -> &[Regex; 2] {
        self.compiled[row].get_or_init(|| {
            let Habit { sign, after, .. } = self.rows[row];
            let at = if let Sign::Text(pattern) = sign { pattern } else { "" };
            [format!(r"(?:{after})\s*\z"), format!(r"\A(?:{at})")].map(|pattern| {
                Regex::new(&pattern).unwrap_or_else(|error| panic!("a habit's pattern is wrong: {error}"))
            })
        })
    }

    /// An error in the words of the first habit that fits it. `expected` is what the parser asked for, if anything.
    pub(crate) fn reword(&self, mut error: Diagnostic, expected: &str, sources: &Sources) -> Diagnostic {
        let Some(file) = sources.locate(error.span).map(|place| place.file) else { return error };
        let (before, rest) = window(file.text(), file.range(error.span).start);
        for (row, habit) in self.rows.iter().enumerate().filter(|(_, habit)| matches!(habit.sign, Sign::Text(_))) {
            let [after, at] = self.expressions(row);
            if !habit.expecting.is_empty() && !habit.expecting.iter().any(|word| expected.contains(word)) {
                continue;
            }
            let Some(groups) = at.captures(rest).filter(|_| after.is_match(before)) else { continue };
            let filled = |words: &str| {
                let mut text = String::new();
                groups.expand(words, &mut text);
                text
            };
            if let Some(message) = habit.message {
                error.message = filled(message).into();
            }
            return error.help(filled(habit.help));
        }
        error
    }

    /// The first bytes of the comments' opening marks.
    pub(crate) fn comment_starts(&self) -> Vec<u8> {
        let first =
            |habit: &Habit| if let Sign::Comment { open, .. } = habit.sign { open.bytes().next() } else { None };
        self.rows.iter().filter_map(first).collect()
    }

    /// If another language's comment starts at `start`: its opening mark, where it ends, and its message and help.
    /// `last` is the token before it.
    pub(crate) fn comment(
        &self,
        text: &str,
        last: &str,
        start: usize,
    ) -> Option<(&'static str, usize, [&'static str; 2])> {
        self.rows.iter().enumerate().find_map(|(row, habit)| {
            let Sign::Comment { open, close } = habit.sign else { return None };
            let inside = text[start..].strip_prefix(open).filter(|_| self.expressions(row)[0].is_match(last))?;
            let length = inside.find(close).map_or(inside.len(), |at| at + close.trim_end().len());
            Some((open, start + open.len() + length, [habit.message.unwrap_or("this is not a comment"), habit.help]))
        })
    }
}

/// The text just before a place, and just after it.
fn window(text: &str, at: usize) -> (&str, &str) {
    let start = (at.saturating_sub(WINDOW)..at).find(|&start| text.is_char_boundary(start)).unwrap_or(at);
    let end = (at..=text.len().min(at + WINDOW)).rfind(|&end| text.is_char_boundary(end)).unwrap_or(at);
    (&text[start..at], &text[at..end])
}
