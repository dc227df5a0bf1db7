//! A flex file: what is wrong with its rules, its automaton, and maximal munch on an input.

use hourglass_automata::flex::{ConditionId, Specification};
use hourglass_automata::scanner::{Munch, Scanner};
use hourglass_automata::{RuleId, budget};
use hourglass_source::limits::TooLarge;
use hourglass_source::{Diagnostic, Sources, Span};
use serde_json::{Value, json};

use super::automata::{dfa_picture, moves};
use super::picture::Picture;
use super::{Format, Report, Row, Section, counted, other_tools, spaced};

/// `sources` has the one file that the specification was read from.
pub fn report(
    sources: &Sources,
    specification: &Specification,
    condition: ConditionId,
    input: Option<&[u8]>,
    format: Format,
) -> Result<Report, TooLarge> {
    let mut report = Report::new(sources.files()[0].name(), format);
    let budget = budget();
    let view = View { sources, specification, scanner: Scanner::new(specification, &budget)?, condition, format };
    view.warn(&mut report);
    report.facts["states"] = view.scanner.automaton(condition, true).states.len().into();
    report.sections = vec![view.rules(), view.automaton()];
    if let Some(input) = input {
        let munches = view.scanner.scan(input, condition, &budget)?;
        let token = |munch: &Munch| {
            let text = String::from_utf8_lossy(&input[munch.text.clone()]);
            json!({ "text": text, "offset": munch.text.start, "rule": munch.rule.map(|rule| rule + 1), "given_back": given_back(munch) })
        };
        report.facts["tokens"] = munches.iter().filter(|_| format == Format::Json).map(token).collect();
        report.sections[0].is_only_for_page = true;
        report.sections.push(view.munching(input, &munches));
    }
    Ok(report)
}

/// How many bytes the automaton read past the token before it was stuck.
fn given_back(munch: &Munch) -> usize {
    munch.states.len().saturating_sub(1 + munch.text.len())
}

fn quoted(bytes: &[u8]) -> String {
    const LONGEST: usize = 40;
    format!(
        "{:?}{}",
        String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST)]),
        if bytes.len() > LONGEST { "…" } else { "" }
    )
}

struct View<'v> {
    sources: &'v Sources,
    specification: &'v Specification,
    scanner: Scanner<'v>,
    condition: ConditionId,
    format: Format,
}

impl View<'_> {
    fn line(&self, rule: RuleId) -> u32 {
        self.sources.locate(self.specification.rules[rule].span).map_or(0, |place| place.line)
    }

    fn pattern(&self, rule: RuleId) -> &str {
        self.sources.text(self.specification.rules[rule].span)
    }

    fn condition_name(&self, condition: ConditionId) -> &str {
        &self.specification.conditions[condition].name
    }

    fn warn(&self, report: &mut Report) {
        let rules = &self.specification.rules;
        let mut dead = Vec::new();
        let mut unmatched = json!({});
        for doubt in self.specification.doubts.iter().cloned().chain(other_tools::doubt(&self.sources.files()[0])) {
            report.diagnostics.push(doubt);
        }
        for (id, rule) in rules.iter().enumerate() {
            let Some(winners) = self.scanner.hidden_by(id) else { continue };
            let mut warning = Diagnostic::warning("G0004", "this rule can never match", rule.span);
            for &winner in winners.iter().take(4) {
                let what = if winners.len() == 1 {
                    "this comes first, and matches all that it does"
                } else {
                    "this comes first, and matches some of it"
                };
                warning = warning.label(rules[winner].span, what);
            }
            let help = match winners.len() {
                0 => "no text fits its pattern",
                1 => "of two matches of one length the earlier rule wins, so move it up",
                _ => "earlier rules take all its texts between them, so take it out, or move it up if it should win",
            };
            report.diagnostics.push(warning.help(help));
            dead.push(json!({ "rule": id + 1, "line": self.line(id), "hidden_by": winners.iter().map(|winner| winner + 1).collect::<Value>() }));
        }
        for (id, condition) in self.specification.conditions.iter().enumerate() {
            let lost = self.scanner.unmatched(id);
            if lost.count() > 0 {
                let what = if lost.count() == 256 { "any one character".to_owned() } else { format!("`{lost}`") };
                let fate = if self.specification.stops_if_unmatched { "stop there" } else { "copy it to the output" };
                let message = format!("in `{}`, no rule takes {what} alone, so flex would {fate}", condition.name);
                let last_rule =
                    rules.iter().rfind(|rule| rule.conditions.contains(&id)).map_or(Span::NONE, |rule| rule.span);
                let warning = Diagnostic::warning("G0005", message, condition.span.or(last_rule));
                report.diagnostics.push(warning.help(r"end with a rule for `.|\n` that reports the character"));
                unmatched[&condition.name] = lost.to_string().into();
            }
        }
        report.facts["rules"] = rules.len().into();
        report.facts["dead"] = dead.into();
        report.facts["unmatched"] = unmatched;
    }

    fn rules(&self) -> Section {
        let rules = &self.specification.rules;
        let row = |id: RuleId| {
            let remark = match (self.scanner.hidden_by(id), rules[id].begins) {
                (Some(_), _) => "never matches".to_owned(),
                (None, Some(next)) => format!("begins {}", self.condition_name(next)),
                (None, None) => String::new(),
            };
            let conditions = spaced(rules[id].conditions.iter().map(|&condition| self.condition_name(condition)));
            let cells =
                [(id + 1).to_string(), self.line(id).to_string(), conditions, self.pattern(id).to_owned(), remark];
            Row { is_marked: self.scanner.hidden_by(id).is_some(), ..Row::of(cells) }
        };
        let states = counted(self.scanner.automaton(self.condition, true).states.len(), "state");
        let summary = format!(
            "{}. The minimal automaton for {} has {states}.",
            counted(rules.len(), "rule"),
            self.condition_name(self.condition)
        );
        Section::new("Rules", summary).table(
            &["rule", "line", "in", "pattern", ""],
            rules.len(),
            4 * self.format.most_rows(),
            row,
        )
    }

    fn picture(&self) -> Option<Picture> {
        let dfa = self.scanner.automaton(self.condition, true);
        let name = |state, rule: Option<RuleId>| {
            rule.map_or(format!("{state}"), |rule| format!("{state}: {}", self.pattern(rule)))
        };
        self.format.draws(dfa.states.len()).then(|| dfa_picture(dfa, name))
    }

    fn automaton(&self) -> Section {
        let dfa = self.scanner.automaton(self.condition, true);
        let row = |state: usize| {
            let accepts =
                dfa.states[state].accepts.map_or(String::new(), |rule| format!("{} {}", rule + 1, self.pattern(rule)));
            Row::of([state.to_string(), accepts, moves(dfa, state, |to| to.to_string())]).lighting([state])
        };
        let section = Section::new(
            "Automaton",
            format!("{} in {}", counted(dfa.states.len(), "state"), self.condition_name(self.condition)),
        );
        let section =
            section.table(&["state", "accepts for rule", "moves"], dfa.states.len(), self.format.most_rows(), row);
        Section { is_only_for_page: true, ..section.drawn(self.picture()) }
    }

    fn munching(&self, input: &[u8], munches: &[Munch]) -> Section {
        // The picture is of the automaton for the start of a line, which is the only one unless a rule has `^`.
        let has_one_automaton = !self.specification.rules.iter().any(|rule| rule.is_anchored);
        let mut line = 1;
        let mut column = 1;
        let row = |at: usize| {
            let munch = &munches[at];
            let place = format!("{line}:{column}");
            let text = &input[munch.text.clone()];
            for &byte in text {
                (line, column) = if byte == b'\n' { (line + 1, 1) } else { (line, column + 1) };
            }
            let rule = munch
                .rule
                .map_or("none: flex would copy it".into(), |rule| format!("{} {}", rule + 1, self.pattern(rule)));
            let back = &input[munch.text.end..][..given_back(munch)];
            let mut remarks =
                Vec::from_iter((!back.is_empty()).then(|| format!("read {} too, and stepped back", quoted(back))));
            let next = munches.get(at + 1).map(|next| next.condition).filter(|&next| next != munch.condition);
            remarks.extend(next.map(|next| format!("begins {}", self.condition_name(next))));
            if munch.rule.is_some_and(|rule| self.specification.rules[rule].steers) {
                remarks.push("its C may steer flex, and is not run".to_owned());
            }
            let is_drawn = munch.condition == self.condition && (munch.starts_line || has_one_automaton);
            let row = Row::of([place, quoted(text), rule, spaced(&munch.states), remarks.join("; ")]);
            Row {
                is_marked: munch.rule.is_none(),
                ..row.lighting(munch.states.iter().copied().filter(|_| is_drawn).take(1000))
            }
        };
        let backs = munches.iter().filter(|munch| given_back(munch) > 0).count();
        let most = if self.format == Format::Text { usize::MAX } else { self.format.most_rows() };
        Section::new("Maximal munch", format!("{}, and {} back.", counted(munches.len(), "token"), counted(backs, "step")))
            .table(&["at", "text", "rule", "states", ""], munches.len(), most, row)
            .stepped("The automaton runs until it is stuck, and the scanner goes back to where it last accepted. Of two rules that match as much, the earlier wins.")
            .drawn(self.picture().filter(|_| self.format == Format::Html))
    }
}
