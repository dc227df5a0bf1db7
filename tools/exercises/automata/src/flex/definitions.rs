//! The first section: names for patterns, start conditions and options.

use hourglass_source::c_code::pieces;
use hourglass_source::closest;

use super::{Condition, Reader};
use crate::pattern::parser::Parsed;

const DIRECTIVES: [&str; 6] = ["%option", "%array", "%pointer", "%top", "%s", "%x"];
/// The sizes of lex's tables, which flex passes over.
const TABLE_SIZES: [&str; 8] = ["%a", "%c", "%e", "%k", "%n", "%o", "%p", "%r"];

/// The name that a text starts with, which may be empty.
fn leading_name(text: &str) -> &str {
    let rest = text.trim_start_matches(|next: char| next.is_ascii_alphanumeric() || "_-".contains(next));
    &text[..text.len() - rest.len()]
}

impl<'f> Reader<'f> {
    /// Reads the section, through its `%%`.
    pub(super) fn definitions(&mut self) -> Parsed<()> {
        while !self.rest().starts_with("%%") {
            let line = self.line();
            if self.rest().is_empty() {
                return Err(self.error(self.rest(), "there is no `%%` before the rules"));
            }
            if line.starts_with([' ', '\t']) && line.trim_start().starts_with('%') {
                let message = "flex takes this line as C, since it is indented";
                self.warn(line.trim(), message, "write `%` at the very start of the line");
            }
            if self.skips_code()? {
                continue;
            }
            match line.chars().next() {
                None | Some(' ' | '\t') => {}
                Some('#') if line[1..].trim_start().starts_with("line") => {}
                Some('#') => self.warn(line, "flex would refuse this line", "put C between `%{` and `%}`"),
                Some('%') => self.directive(line)?,
                Some(_) if line.trim().is_empty() => {}
                Some(_) => self.definition(line)?,
            }
            self.next_line();
        }
        self.next_line();
        Ok(())
    }

    fn directive(&mut self, line: &'f str) -> Parsed<()> {
        let (written, rest) = line.split_at(1 + leading_name(&line[1..]).len());
        match &*written.to_lowercase() {
            "%option" => self.options(rest),
            "%top" => return self.top_block(written),
            "%array" | "%pointer" => {}
            name if TABLE_SIZES.contains(&name.trim_end_matches(|last: char| last.is_ascii_digit())) => {}
            // Whatever follows the letter, as in `%start`, makes no difference.
            name if name.starts_with("%s") => self.start_conditions(rest, false),
            name if name.starts_with("%x") => self.start_conditions(rest, true),
            name => {
                let help = match closest(name, DIRECTIVES) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => "flex has `%option`, `%s`, `%x` and `%top`".to_owned(),
                };
                self.warn(written, format!("flex has no directive `{written}`, so this line is passed over"), &help);
            }
        }
        Ok(())
    }

    /// `%top{`, whose C ends at the matching brace.
    fn top_block(&mut self, directive: &str) -> Parsed<()> {
        let mut depth = 0;
        for piece in pieces(self.rest()) {
            depth += i32::from(piece == "{") - i32::from(piece == "}");
            if piece == "}" && depth == 0 {
                self.at = self.range_of(piece).end;
                return Ok(());
            }
        }
        Err(self.error(directive, "this `%top{` is never closed"))
    }

    fn start_conditions(&mut self, names: &'f str, is_exclusive: bool) {
        for word in names.split_whitespace() {
            if word != leading_name(word) {
                let help = "write only names here, with spaces between them";
                self.warn(word, "flex would refuse this among start conditions", help);
            }
            if word.starts_with('/') {
                break;
            }
            for name in word.split(',').map(leading_name).filter(|name| !name.is_empty()) {
                let span = self.file.span(self.range_of(name));
                self.specification.conditions.push(Condition { name: name.into(), span, is_exclusive });
            }
        }
    }

    /// A name and a pattern, with or without a space between them.
    fn definition(&mut self, line: &'f str) -> Parsed<()> {
        let name = leading_name(line);
        let pattern = line[name.len()..].trim();
        if name.is_empty() || pattern.is_empty() {
            let word = line.split_whitespace().next().unwrap_or(line);
            let help = "C is indented, or stands between `%{` and `%}`";
            return Err(self.error(word, "a definition is a name and a pattern").help(help));
        }
        match self.definitions.insert(name, self.range_of(pattern)) {
            Some(_) => Err(self.error(name, format!("`{name}` is defined twice"))),
            None => Ok(()),
        }
    }
}
