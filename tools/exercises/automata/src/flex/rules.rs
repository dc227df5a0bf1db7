//! The second section: rules, and the scopes that give several of them start conditions.

use hourglass_source::{Diagnostic, Diagnostics};

use super::{ConditionId, Reader, Rule, Specification, actions};
use crate::Pattern;
use crate::pattern::parser::{Parsed, Parser};

/// The most nodes in all of a file's patterns.
const MOST_NODES: usize = 200_000;

/// What the start of a line has turned out to be.
enum Heading {
    /// A rule, up to its action.
    Rule(Box<Rule>),
    /// `<<EOF>>`, whose action comes next.
    EndOfFile,
    /// Anything else, which has been passed over.
    NoRule,
}

impl Reader<'_> {
    pub(super) fn rules(&mut self, errors: &mut Diagnostics) {
        if let Err(error) = self.code_before_rules() {
            return errors.push(error);
        }
        // The conditions of each `<…>{` that is open.
        let mut scopes = Vec::new();
        let mut sharing = 0;
        let mut size = 0;
        while !self.rest().is_empty() && !self.rest().starts_with("%%") && errors.shown().len() < 20 {
            let start = self.at;
            match self.heading(&mut scopes) {
                Ok(Heading::NoRule) => continue,
                Ok(Heading::EndOfFile) => {}
                Ok(Heading::Rule(rule)) => {
                    size += rule.pattern.nodes().len();
                    self.specification.rules.push(*rule);
                }
                Err(error) => {
                    errors.push(error);
                    self.skip_rule(start, &mut sharing);
                    continue;
                }
            }
            if size > MOST_NODES {
                let place = self.file.span(start..self.at);
                return errors.push(Diagnostic::error("G0002", "the rules are too large", place));
            }
            if let Err(error) = self.action(&mut sharing) {
                return errors.push(error);
            }
        }
    }

    /// Until a line starts at the margin, what is indented is C.
    fn code_before_rules(&mut self) -> Parsed<()> {
        while self.rest().starts_with([' ', '\t', '\n']) || self.rest().starts_with("%{") {
            if self.skips_code()? {
                continue;
            }
            let code = self.line().trim_start();
            let starts_with_name = code.strip_prefix('{').and_then(|rest| rest.split_once('}'));
            if code.starts_with(['[', '"', '.', '\\', '<', '^'])
                || starts_with_name.is_some_and(|(name, _)| self.definitions.contains_key(name))
            {
                let message = "flex takes this line as C, since it is indented and no rule comes before it";
                self.warn(code, message, "start a rule at the margin");
            }
            self.next_line();
        }
        Ok(())
    }

    /// Passes over a rule that could not be read. Its action is most likely the last thing on its line.
    fn skip_rule(&mut self, start: usize, sharing: &mut usize) {
        self.at = start;
        self.at += self.line().rfind(" {").unwrap_or(0);
        if self.at == start || self.action(sharing).is_err() {
            self.next_line();
        }
    }

    fn heading(&mut self, scopes: &mut Vec<Vec<ConditionId>>) -> Parsed<Heading> {
        let line = self.line();
        let start = self.at;
        let text = line.trim();
        let is_indented = line.starts_with([' ', '\t']);
        if (is_indented || line.starts_with('%') || !scopes.is_empty()) && self.skips_code()? {
            return Ok(Heading::NoRule);
        }
        if text.is_empty() || text.starts_with('}') && scopes.pop().is_some() {
            self.next_line();
            return Ok(Heading::NoRule);
        }
        if line.starts_with("/*") {
            return Err(self.error(&line[..2], "among the rules, a comment must be indented"));
        }
        if text.starts_with("//") {
            self.warn(&text[..2], "flex would refuse this comment", "write it as `/* … */`, indented");
            self.next_line();
            return Ok(Heading::NoRule);
        }
        self.at += line.len() - line.trim_start().len();
        if !is_indented || !scopes.is_empty() {
            return self.rule_or_scope(scopes);
        }
        // The manual says that an indented line is C, but after the first rule flex takes it as one more.
        let is_block = text.strip_prefix('{').is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '\t']));
        if !is_block && let Ok(heading) = self.rule_or_scope(scopes) {
            let help = "start a rule at the margin, and an action on its rule's line";
            if matches!(heading, Heading::Rule(_)) && text.starts_with(char::is_alphabetic) {
                self.warn(text, "flex takes this line as a rule, although it is indented", help);
            }
            return Ok(heading);
        }
        let help = "start an action on its rule's line, and put other C between `%{` and `%}`";
        self.warn(text, "flex would take this line as a rule, and refuse it", help);
        self.at = start + actions::length(&self.file.text()[start..]).unwrap_or(0);
        self.next_line();
        Ok(Heading::NoRule)
    }

    fn rule_or_scope(&mut self, scopes: &mut Vec<Vec<ConditionId>>) -> Parsed<Heading> {
        let named = self.conditions()?;
        let mut conditions = [&named[..], scopes.last().map_or(&[], Vec::as_slice)].concat();
        while let Some((_, after)) = self.rest().strip_prefix("(?#").and_then(|comment| comment.split_once(')')) {
            self.at = self.range_of(after).start;
        }
        let blank = self.line().len() - self.line().trim_start().len();
        let after_brace = self.line().trim_start().strip_prefix('{');
        if after_brace.is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '\t', '/'])) {
            if blank > 0 {
                self.warn(&self.line()[..blank], "flex would refuse this space", "write `{` straight after `>`");
            }
            scopes.push(conditions);
            self.at += blank + 1;
            self.at += actions::length(self.rest()).unwrap_or(0);
            self.next_line();
            return Ok(Heading::NoRule);
        }
        if self.line().trim().is_empty() {
            self.next_line();
            // A scope's brace may stand on the line after its conditions.
            if !named.is_empty() && self.line().trim() == "{" {
                scopes.push(conditions);
                self.next_line();
            }
            return Ok(Heading::NoRule);
        }
        if self.rest().starts_with("<<EOF>>") {
            self.at += "<<EOF>>".len();
            return Ok(Heading::EndOfFile);
        }
        if conditions.is_empty() {
            let all = self.specification.conditions.iter().enumerate();
            conditions = all.filter(|(_, condition)| !condition.is_exclusive).map(|(id, _)| id).collect();
        }
        conditions.sort_unstable();
        conditions.dedup();
        self.patterns(conditions).map(|rule| Heading::Rule(rule.into()))
    }

    /// `<A,B>` or `<*>`, if that comes next.
    fn conditions(&mut self) -> Parsed<Vec<ConditionId>> {
        let Some(rest) = self.line().strip_prefix('<').filter(|rest| !rest.starts_with("<EOF>>")) else {
            return Ok(Vec::new());
        };
        let unclosed = || {
            self.error(&self.line()[..1], "a rule that starts with `<` names its start conditions")
                .help(r#"write `"<"` for the character itself"#)
        };
        // The list may go on over several lines, after a comma.
        let list = if rest.trim_end().ends_with(',') { &self.rest()[1..] } else { rest };
        let (names, _) = list.split_once('>').ok_or_else(unclosed)?;
        let known = &self.specification.conditions;
        let find = |name: &str| {
            let undeclared = || {
                self.error(name, format!("there is no start condition `{name}`"))
                    .suggest(name, known.iter().map(|known| &*known.name))
            };
            known.iter().position(|known| known.name == name).ok_or_else(undeclared)
        };
        let found = if names == "*" {
            (0..known.len()).collect()
        } else {
            names.split(',').map(|name| find(name.trim())).collect::<Parsed<_>>()?
        };
        if names.contains([' ', '\t']) && !names.contains('\n') {
            self.warn(names, "flex would refuse the space among these names", "write them like `<A,B>`");
        }
        self.at += names.len() + 2;
        Ok(found)
    }

    /// `^`? pattern (`/` pattern | `$`)?
    fn patterns(&mut self, conditions: Vec<ConditionId>) -> Parsed<Rule> {
        let mut parser = Parser::new(self.file, self.at..self.file.text().len(), Some(&self.definitions));
        parser.flags = self.flags;
        let has_caret = parser.takes("^");
        let pattern = parser.pattern()?;
        let is_anchored = has_caret || parser.has_borrowed_caret;
        let context = if parser.takes("/") {
            Some(parser.pattern()?)
        } else if parser.takes("$") {
            Some(Pattern::line_end())
        } else {
            None
        };
        parser.leave_definitions();
        if !parser.is_at_end_of_rule() {
            return Err(parser.unopened());
        }
        let span = self.file.span(self.at..parser.rest.start);
        self.at = parser.rest.start;
        for doubt in [&pattern].into_iter().chain(&context).filter_map(Pattern::doubt) {
            self.doubt(doubt.clone());
        }
        Ok(Rule { span, conditions, is_anchored, pattern, context, begins: None, rejects: false, steers: false })
    }

    /// Passes over an action, and tells the rules from `sharing` on what it does. The action `|` is the next rule's.
    fn action(&mut self, sharing: &mut usize) -> Parsed<()> {
        let text = self.rest().trim_start_matches([' ', '\t']);
        let length = actions::length(text).ok_or_else(|| self.error(&text[..0], "this action is never closed"))?;
        if !text.starts_with('|') {
            let Specification { conditions, rules, .. } = &mut self.specification;
            let target = actions::begun(&text[..length]);
            let begins = target
                .and_then(|name| conditions.iter().position(|known| known.name == name).or((name == "0").then_some(0)));
            for rule in &mut rules[*sharing..] {
                rule.steers = actions::steers(&text[..length], begins.is_some());
                rule.begins = begins;
                rule.rejects = actions::words(&text[..length]).any(|word| word == "REJECT");
            }
            *sharing = rules.len();
        }
        self.at = self.range_of(text).start + length;
        self.next_line();
        Ok(())
    }
}
