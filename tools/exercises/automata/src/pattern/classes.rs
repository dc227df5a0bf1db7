//! The parts of a pattern that stand for one character out of a set: classes in brackets, and escapes.

use super::parser::{Parsed, Parser};
use crate::Characters;

fn ascii(test: impl Fn(&u8) -> bool) -> Characters {
    (0..128).filter(test).map(|byte| u32::from(byte)..u32::from(byte) + 1).collect()
}

/// The class that C's `isalpha` or one of its kin tests for.
fn named_class(name: &str) -> Option<Characters> {
    Some(match name {
        "alnum" => ascii(u8::is_ascii_alphanumeric),
        "alpha" => ascii(u8::is_ascii_alphabetic),
        "blank" => ascii(|byte| b" \t".contains(byte)),
        "cntrl" => ascii(u8::is_ascii_control),
        "digit" => ascii(u8::is_ascii_digit),
        "graph" => ascii(u8::is_ascii_graphic),
        "lower" => ascii(u8::is_ascii_lowercase),
        "print" => Characters::between(32, 126),
        "punct" => ascii(u8::is_ascii_punctuation),
        "space" => ascii(|byte| b" \t\n\x0B\x0C\r".contains(byte)),
        "upper" => ascii(u8::is_ascii_uppercase),
        "xdigit" => ascii(u8::is_ascii_hexdigit),
        _ => return None,
    })
}

impl Parser<'_> {
    /// All that a pattern can match one of.
    pub(super) fn universe(&self) -> Characters {
        if self.is_flex() { Characters::bytes() } else { Characters::unicode() }
    }

    /// A class whose `[` has been read, and any that flex's `{-}` and `{+}` take from it or add to it.
    pub(super) fn classes(&mut self, start: usize) -> Parsed<Characters> {
        let mut set = self.class(start)?;
        loop {
            let start = self.rest.start;
            set = match self.is_flex() {
                true if self.takes("{-}[") => set.without(&self.class(start)?),
                true if self.takes("{+}[") => set.union(&self.class(start)?),
                _ => return Ok(set),
            };
        }
    }

    fn class(&mut self, start: usize) -> Parsed<Characters> {
        let is_negated = self.takes("^");
        // A `]` that comes first is a member.
        let mut set = self.members(start)?;
        while !self.bytes.is_empty() || !self.takes("]") {
            if self.bytes.is_empty() && self.text().starts_with('-') && !self.text().starts_with("-]") {
                self.refused_by_flex(self.rest.start, "this `-`", r"write `\-`, or put it last in the class");
            }
            set = set.union(&self.members(start)?);
        }
        let others = self.universe().without(&set);
        Ok(if is_negated { others } else { self.universe().without(&others) })
    }

    /// A character, a range, or a class with a name.
    fn members(&mut self, class_start: usize) -> Parsed<Characters> {
        let start = self.rest.start;
        let name = self.text().strip_prefix("[:").map(|rest| rest.split_at(rest.find([':', ']', '\n']).unwrap_or(0)));
        if let Some((name, _)) = name.filter(|(_, after)| after.starts_with(":]") && self.bytes.is_empty()) {
            self.rest.start += name.len() + 4;
            let set = named_class(name.trim_start_matches('^'));
            let set = set.ok_or_else(|| self.error(start, format!("there is no class `{name}`")))?;
            let set = self.in_any_case_allowed(set);
            return Ok(if name.starts_with('^') { self.universe().without(&set) } else { set });
        }
        let first = self.member(class_start)?;
        if first.count() > 1 || !self.bytes.is_empty() || self.text().starts_with("-]") || !self.takes("-") {
            return Ok(self.in_any_case_allowed(first));
        }
        match (first.first(), self.member(class_start)?.first()) {
            (Some(first), Some(last)) if first <= last => Ok(self.range(start, first, last)),
            _ => Err(self.error(start, "this range runs backwards")),
        }
    }

    pub(super) fn in_any_case_allowed(&self, set: Characters) -> Characters {
        if self.flags.ignores_case { set.in_either_case() } else { set }
    }

    /// Where case is ignored, flex adds the other case only to a range whose ends are letters of one case.
    fn range(&mut self, start: usize, first: u32, last: u32) -> Characters {
        let range = Characters::between(first, last);
        let ends = [first, last].map(|end| u8::try_from(end).unwrap_or(0));
        let widened = self.in_any_case_allowed(range.clone());
        let is_of_one_case = ends.iter().all(u8::is_ascii_lowercase) || ends.iter().all(u8::is_ascii_uppercase);
        if !self.is_flex() || is_of_one_case || widened.count() == range.count() {
            return widened;
        }
        self.warn_of_flex(
            start,
            "flex does not ignore case in this range",
            "write the letters as a range of their own",
        );
        range
    }

    fn member(&mut self, class_start: usize) -> Parsed<Characters> {
        let start = self.rest.start;
        let is_new_character = self.bytes.is_empty();
        let next = match self.is_flex() {
            true => self.next_byte().filter(|&byte| byte != b'\n').map(u32::from),
            false => self.next().map(u32::from),
        };
        if is_new_character && !self.bytes.is_empty() {
            let message = "flex reads bytes, so each byte of this character is a member by itself";
            self.warn_of_flex(start, message, "write such characters outside the class, with `|` between them");
        }
        match next {
            None => Err(self.error(class_start, "this `[` is never closed")),
            Some(code) if code != u32::from('\\') => Ok(Characters::one(code)),
            Some(_) if self.is_flex() && self.text().starts_with(|next: char| !next.is_ascii()) => {
                self.member(class_start)
            }
            Some(_) => self.escape(start),
        }
    }

    /// What follows a backslash.
    pub(super) fn escape(&mut self, start: usize) -> Parsed<Characters> {
        if let Some(code) = self.digits(8, 3) {
            return Ok(Characters::one(code & 255));
        }
        let escaped = self.next().ok_or_else(|| self.error(start, "there is nothing after this backslash"))?;
        let class = match escaped.to_ascii_lowercase() {
            _ if self.is_flex() => None,
            'd' => named_class("digit"),
            's' => named_class("space"),
            'w' => named_class("alnum").map(|set| set.union(&Characters::one('_'.into()))),
            _ => None,
        };
        if let Some(class) = class {
            return Ok(if escaped.is_lowercase() { class } else { self.universe().without(&class) });
        }
        Ok(Characters::one(match escaped {
            'a' => 7,
            'b' => 8,
            't' => 9,
            'n' => 10,
            'v' => 11,
            'f' => 12,
            'r' => 13,
            'x' => self.digits(16, 2).unwrap_or('x'.into()),
            itself => itself.into(),
        }))
    }

    /// The number that at most `most` digits spell, if any come next.
    fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let count = self.text().chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
        let number = u32::from_str_radix(&self.text()[..count], radix).ok()?;
        self.rest.start += count;
        Some(number)
    }
}
