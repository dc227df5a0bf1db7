//! Recognises a file that was written for another tool, so that its owner is told that and not a page of errors.

use hourglass_source::{Diagnostic, Diagnostics, SourceFile, Span};

const CODE: &str = "G0007";

/// A tool whose files are not read.
#[derive(Clone, Copy)]
pub enum Tool {
    /// A scanner generator for Java. JLex is its ancestor.
    JFlex,
    /// An LALR parser generator for Java.
    Cup,
    /// An LL parser generator.
    Antlr,
    /// An LL parser generator for Java.
    JavaCc,
}

impl Tool {
    /// The tool whose files have this extension, which is in lower case.
    pub fn of_extension(extension: &str) -> Option<Tool> {
        match extension {
            "jflex" | "jlex" => Some(Tool::JFlex),
            "cup" => Some(Tool::Cup),
            "g" | "g4" => Some(Tool::Antlr),
            "jj" | "jjt" => Some(Tool::JavaCc),
            _ => None,
        }
    }

    /// The tool that would take a line, if no other would.
    fn of_line(line: &str) -> Option<Tool> {
        const OF_JFLEX: &str = "%class %unicode %cup %cupsym %standalone %public %final %implements %extends %function \
            %integer %int %line %column %char %ignorecase %caseless %byaccj %xstate %eofval{ %init{ %yylexthrow{";
        let words: Vec<_> = line.split_whitespace().take(4).collect();
        let ends_statement = line.trim_end().ends_with(';');
        match words[..] {
            [first, ..] if OF_JFLEX.split(' ').any(|word| word == first) => Some(Tool::JFlex),
            [first, ..] if first.starts_with("<YYINITIAL>") => Some(Tool::JFlex),
            ["non", "terminal", ..] | ["nonterminal", ..] | ["start", "with", _] if ends_statement => Some(Tool::Cup),
            ["grammar", _] | ["lexer" | "parser", "grammar", _] if ends_statement => Some(Tool::Antlr),
            [first, ..] if first.starts_with("PARSER_BEGIN(") => Some(Tool::JavaCc),
            _ => None,
        }
    }

    /// What the file is.
    pub fn message(self) -> String {
        let name = match self {
            Tool::JFlex => "JFlex or JLex",
            Tool::Cup => "CUP",
            Tool::Antlr => "ANTLR",
            Tool::JavaCc => "JavaCC",
        };
        format!("this file is for {name}, whose notation Hourglass does not read")
    }

    /// How to make a file that can be read.
    pub fn help(self) -> &'static str {
        match self {
            Tool::JFlex => "`scan` reads flex's: definitions without `=`, a line with `%%`, and then the rules",
            Tool::Cup => "copy its rules into a `.bnf` file, one on each line and without their actions",
            Tool::Antlr | Tool::JavaCc => "copy its parser's rules into an `.ebnf` file, without their actions",
        }
    }
}

/// The tool that a file is evidently for, and the line that shows it.
pub fn recognise(file: &SourceFile) -> Option<(Tool, Span)> {
    let (tool, line) = match file.text().lines().find_map(|line| Some((Tool::of_line(line)?, line))) {
        Some(found) => found,
        None => (Tool::JFlex, jflex_definition(file.text())?),
    };
    let start = line.as_ptr().addr() - file.text().as_ptr().addr();
    Some((tool, file.span(start..start + line.len())))
}

/// A JFlex file need have no directive. But its second section then starts like `Digit = [0-9]`, and a third uses that.
fn jflex_definition(text: &str) -> Option<&str> {
    let mut sections = text.split("%%\n").skip(1);
    let line = sections.next()?.lines().find(|line| line.starts_with(char::is_alphabetic))?;
    let name = line.split_once('=')?.0.trim_end();
    sections.next()?.contains(&format!("{{{name}}}")).then_some(line)
}

/// The errors to report for a file that could not be read: one that says whose it is, or else the reader's own.
pub fn explain_errors(file: &SourceFile, errors: Diagnostics) -> Diagnostics {
    match recognise(file) {
        Some((tool, span)) => Diagnostic::error(CODE, tool.message(), span).help(tool.help()).into(),
        None => errors,
    }
}

/// A warning for a file that could be read, but surely not as it was meant.
pub fn doubt(file: &SourceFile) -> Option<Diagnostic> {
    let (tool, span) = recognise(file)?;
    Some(Diagnostic::warning(CODE, tool.message(), span).help(tool.help()))
}
