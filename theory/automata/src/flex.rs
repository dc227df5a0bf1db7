//! Reads a flex file: its definitions, its start conditions and its rules. Its C is passed over, but for what changes
//! the matching: `BEGIN`, `REJECT`, and the calls that [steer](Rule::steers) a scanner.

mod actions;

use std::ops::Range;

use hourglass_source::{Diagnostic, Diagnostics, SourceFile, Span};
use rustc_hash::FxHashMap;

use crate::Pattern;
use crate::pattern::parser::{Parsed, Parser};

/// The most nodes in all of a file's patterns.
const MOST_NODES: usize = 200_000;

/// A start condition's position in its file. `INITIAL` is 0.
pub type ConditionId = usize;

/// A scanner as it is written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Specification {
    /// The start conditions.
    pub conditions: Vec<Condition>,
    /// The rules, but for those of `<<EOF>>`.
    pub rules: Vec<Rule>,
}

/// A start condition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Condition {
    /// Its name.
    pub name: String,
    /// Where it is declared.
    pub span: Span,
    /// Whether a rule that names no condition is left out of it.
    pub is_exclusive: bool,
}

/// A pattern, and when it applies.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// The pattern as it is written.
    pub span: Span,
    /// The start conditions that it applies in.
    pub conditions: Vec<ConditionId>,
    /// Whether it applies only at the start of a line.
    pub is_anchored: bool,
    /// What it takes.
    pub pattern: Pattern,
    /// What must follow that, and is left for the next token.
    pub context: Option<Pattern>,
    /// The start condition that its action goes to, if it always does.
    pub begins: Option<ConditionId>,
    /// Whether its action may hand the text on to another rule.
    pub rejects: bool,
    /// Whether its action may change what is scanned next in a way that only running its C would show.
    pub steers: bool,
}

/// Reads a file.
///
/// # Errors
/// Each line that cannot be read.
pub fn read(file: &SourceFile) -> Result<Specification, Diagnostics> {
    let initial = Condition { name: "INITIAL".into(), span: Span::NONE, is_exclusive: false };
    let specification = Specification { conditions: vec![initial], rules: Vec::new() };
    let mut reader = Reader { file, at: 0, definitions: FxHashMap::default(), ignores_case: false, specification };
    let mut errors = Diagnostics::default();
    match reader.definitions() {
        Ok(()) => reader.rules(&mut errors),
        Err(error) => errors.push(error),
    }
    if errors.has_errors() { Err(errors) } else { Ok(reader.specification) }
}

struct Reader<'f> {
    file: &'f SourceFile,
    at: usize,
    definitions: FxHashMap<&'f str, Range<usize>>,
    ignores_case: bool,
    specification: Specification,
}

impl<'f> Reader<'f> {
    fn rest(&self) -> &'f str {
        &self.file.text()[self.at..]
    }

    /// What is left of this line.
    fn line(&self) -> &'f str {
        self.rest().lines().next().unwrap_or_default()
    }

    fn next_line(&mut self) {
        self.at += self.rest().find('\n').map_or(self.rest().len(), |end| end + 1);
    }

    /// Where a piece of the file's text is.
    fn range_of(&self, piece: &str) -> Range<usize> {
        let start = piece.as_ptr().addr() - self.file.text().as_ptr().addr();
        start..start + piece.len()
    }

    fn error(&self, piece: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error("G0003", message, self.file.span(self.range_of(piece)))
    }

    /// Passes over C that is set apart from the rest, if that comes next.
    fn skips_code(&mut self) -> Parsed<bool> {
        let start = self.rest().trim_start_matches([' ', '\t']);
        let marks = [("%{", "%}"), ("/*", "*/"), ("%top{", "\n}")];
        let Some((open, close)) = marks.into_iter().find(|(open, _)| start.starts_with(open)) else { return Ok(false) };
        let length = start[open.len()..].find(close);
        let length =
            length.ok_or_else(|| self.error(&start[..open.len()], format!("this `{open}` is never closed")))?;
        self.at = self.range_of(start).start + open.len() + length + close.len();
        self.next_line();
        Ok(true)
    }

    /// The first section, through its `%%`.
    fn definitions(&mut self) -> Parsed<()> {
        while !self.rest().starts_with("%%") {
            if self.rest().is_empty() {
                return Err(self.error(self.rest(), "there is no `%%` before the rules"));
            }
            if self.skips_code()? {
                continue;
            }
            let (line, mut words) = (self.line(), self.line().split_whitespace());
            match words.next() {
                None => {}
                _ if line.starts_with([' ', '\t', '#']) => {}
                Some("%option") => {
                    self.ignores_case |= words.any(|word| ["caseless", "case-insensitive"].contains(&word))
                }
                Some(directive) if ["%s", "%x"].iter().any(|start| directive.to_lowercase().starts_with(start)) => {
                    for name in words.take_while(|word| !word.starts_with("/*")) {
                        let (span, is_exclusive) =
                            (self.file.span(self.range_of(name)), directive[1..].starts_with(['x', 'X']));
                        self.specification.conditions.push(Condition { name: name.into(), span, is_exclusive });
                    }
                }
                Some(directive) if directive.starts_with('%') => {}
                Some(name) => self.definition(name, line.trim_start()[name.len()..].trim())?,
            }
            self.next_line();
        }
        self.next_line();
        Ok(())
    }

    fn definition(&mut self, name: &'f str, pattern: &str) -> Parsed<()> {
        let is_name = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
        if !is_name || pattern.is_empty() {
            return Err(self
                .error(name, "a definition is a name and a pattern")
                .help("C is indented, or stands between `%{` and `%}`"));
        }
        match self.definitions.insert(name, self.range_of(pattern)) {
            Some(_) => Err(self.error(name, format!("`{name}` is defined twice"))),
            None => Ok(()),
        }
    }

    /// The second section.
    fn rules(&mut self, errors: &mut Diagnostics) {
        // The conditions of each `<…>{` that is open.
        let mut scopes = Vec::new();
        let (mut sharing, mut size) = (0, 0);
        while !self.rest().is_empty() && !self.rest().starts_with("%%") {
            let start = self.at;
            match self.rule(&mut scopes) {
                Ok(None) => {}
                Ok(Some(rule)) => {
                    size += rule.as_ref().map_or(0, |rule| rule.pattern.nodes().len());
                    self.specification.rules.extend(rule);
                    if size > MOST_NODES {
                        return errors.push(Diagnostic::error(
                            "G0002",
                            "the rules are too large",
                            self.file.span(start..self.at),
                        ));
                    }
                    if let Err(error) = self.action(&mut sharing) {
                        return errors.push(error);
                    }
                }
                Err(error) => {
                    errors.push(error);
                    // The action is most likely the last thing on the line.
                    self.at =
                        start + self.file.text()[start..].lines().next().and_then(|line| line.rfind(" {")).unwrap_or(0);
                    if self.at == start || self.action(&mut sharing).is_err() {
                        self.next_line();
                    }
                    if errors.shown().len() >= 20 {
                        return;
                    }
                }
            }
        }
    }

    /// Reads up to a rule's action, and gives the rule, which is nothing for `<<EOF>>`. Or else passes over a line.
    fn rule(&mut self, scopes: &mut Vec<Vec<ConditionId>>) -> Parsed<Option<Option<Rule>>> {
        let line = self.line();
        if (line.starts_with([' ', '\t', '%']) || !scopes.is_empty()) && self.skips_code()? {
            return Ok(None);
        }
        let is_code = line.starts_with([' ', '\t']) && scopes.is_empty();
        if is_code || line.trim().is_empty() || line.trim_start().starts_with('}') && scopes.pop().is_some() {
            self.next_line();
            return Ok(None);
        }
        if line.starts_with("/*") {
            return Err(self.error(&line[..2], "among the rules, a comment must be indented"));
        }
        self.at += line.len() - line.trim_start().len();
        let named = self.conditions()?;
        if self.line().trim() == "{"
            || self.line().trim().strip_prefix('{').is_some_and(|rest| rest.trim().starts_with("/*"))
        {
            scopes.push([named, scopes.last().cloned().unwrap_or_default()].concat());
            self.next_line();
            return Ok(None);
        }
        if self.rest().starts_with("<<EOF>>") {
            self.at += "<<EOF>>".len();
            return Ok(Some(None));
        }
        let mut conditions = [named, scopes.last().cloned().unwrap_or_default()].concat();
        if conditions.is_empty() {
            let all = self.specification.conditions.iter().enumerate();
            conditions = all.filter(|(_, condition)| !condition.is_exclusive).map(|(id, _)| id).collect();
        }
        conditions.sort_unstable();
        conditions.dedup();
        self.patterns(conditions).map(|rule| Some(Some(rule)))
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
        let (names, _) = rest.split_once('>').ok_or_else(unclosed)?;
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
            names.split(',').map(find).collect::<Parsed<_>>()?
        };
        self.at += names.len() + 2;
        Ok(found)
    }

    /// `^`? pattern (`/` pattern | `$`)?
    fn patterns(&mut self, conditions: Vec<ConditionId>) -> Parsed<Rule> {
        let mut parser = Parser::new(self.file, self.at..self.file.text().len(), Some(&self.definitions));
        parser.flags.ignores_case = self.ignores_case;
        let (has_caret, pattern) = (parser.takes("^"), parser.pattern()?);
        let is_anchored = has_caret || parser.borrowed_anchors[0];
        let context = if parser.takes("/") {
            Some(parser.pattern()?)
        } else if parser.takes("$") || parser.borrowed_anchors[1] {
            Some(Pattern::line_end())
        } else {
            None
        };
        if parser.text().starts_with(|next: char| !next.is_ascii_whitespace()) {
            return Err(parser.unopened());
        }
        let span = self.file.span(self.at..parser.rest.start);
        self.at = parser.rest.start;
        Ok(Rule { span, conditions, is_anchored, pattern, context, begins: None, rejects: false, steers: false })
    }

    /// Passes over an action, and tells the rules from `sharing` on what it does. The action `|` is the next rule's.
    fn action(&mut self, sharing: &mut usize) -> Parsed<()> {
        let text = self.rest().trim_start_matches([' ', '\t']);
        let length = actions::length(text).ok_or_else(|| self.error(&text[..0], "this action is never closed"))?;
        if !text.starts_with('|') {
            let Specification { conditions, rules } = &mut self.specification;
            let target = actions::begun(&text[..length]);
            let begins = target
                .and_then(|name| conditions.iter().position(|known| known.name == name).or((name == "0").then_some(0)));
            for rule in &mut rules[*sharing..] {
                rule.steers = actions::steers(&text[..length], begins.is_some());
                (rule.begins, rule.rejects) = (begins, actions::words(&text[..length]).any(|word| word == "REJECT"));
            }
            *sharing = rules.len();
        }
        self.at = self.range_of(text).start + length;
        self.next_line();
        Ok(())
    }
}
