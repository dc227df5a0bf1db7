//! A grammar: its sets and classes, a method's table, the causes of its conflicts, and a parse.

mod tables;
mod trees;

use hourglass_grammars::conflicts::{self, Cause, Verdict};
use hourglass_grammars::transform::{self, Transform};
use hourglass_grammars::useless::Useless;
use hourglass_grammars::{Analysis, Classes, Grammar, Method, RuleId, Sets, Symbol, Terminals, Which, ll1, lr};
use hourglass_source::limits::TooLarge;
use hourglass_source::{Diagnostic, Diagnostics, Sources};
use serde_json::{Value, json};

use super::{Format, Report, Row, Section, counted, other_tools, spaced};

/// What is asked of a grammar, beyond its sets.
#[derive(Default)]
pub struct Questions {
    /// Whose table is wanted?
    pub method: Option<Method>,
    /// How are these terminals parsed?
    pub input: Option<Vec<Symbol>>,
}

struct View<'v> {
    sources: &'v Sources,
    analysis: &'v Analysis,
    grammar: &'v Grammar,
    format: Format,
}

/// An equivalent grammar. As text, that is all that is printed, so that it can be saved and read again.
pub fn transformed(sources: &Sources, written: &Grammar, how: Transform, format: Format) -> Result<Report, TooLarge> {
    let analysis = Analysis::of(written)?;
    let grammar = transform::apply(&analysis, how)?;
    let text = transform::as_bnf(&grammar);
    let mut whole = Report::new("", format);
    if format == Format::Text {
        whole.sections.push(Section { summary: text.lines().map(String::from).collect(), ..Section::default() });
    } else {
        whole = report(sources, &grammar, &Questions::default(), format)?;
        whole.facts["grammar"] = text.into();
    }
    whole.diagnostics = doubts(sources, written);
    if analysis.is_empty() {
        let start = written.start();
        let message =
            format!("`{}` derives no string of terminals, so the grammar is left as it is", written.name(start));
        let warning = Diagnostic::warning("G0102", message, written.span(start));
        whole.diagnostics.push(warning.help("give it a rule that ends the recursion"));
    } else if how != Transform::Reduce {
        for warning in warnings_of_useless(&analysis, written) {
            whole.diagnostics.push(warning);
        }
    }
    Ok(whole)
}

/// The warnings of how a file was read.
fn doubts(sources: &Sources, written: &Grammar) -> Diagnostics {
    let mut doubts = Diagnostics::default();
    for doubt in written.doubts().iter().cloned().chain(other_tools::doubt(&sources.files()[0])) {
        doubts.push(doubt);
    }
    doubts
}

/// The useless nonterminals that the user has named.
fn named_useless(analysis: &Analysis) -> impl Iterator<Item = (Symbol, Useless)> {
    let is_named = |symbol| !analysis.grammar.is_helper(symbol) && symbol != analysis.grammar[RuleId::START].left;
    analysis.useless.iter().copied().filter(move |&(symbol, _)| is_named(symbol))
}

fn warnings_of_useless(analysis: &Analysis, written: &Grammar) -> Vec<Diagnostic> {
    let warning = |(symbol, why)| {
        let name = written.name(symbol);
        let start = written.name(written.start());
        let (what, help) = match why {
            _ if written.rules_of(symbol).is_empty() => {
                ("has no rule".to_owned(), "give it one, or take its declaration out")
            }
            Useless::Unproductive => {
                ("derives no string of terminals".to_owned(), "give it a rule that ends the recursion")
            }
            _ => (
                format!("is in no sentence that `{start}` derives"),
                "use it, or take it out with `--transform reduce`",
            ),
        };
        Diagnostic::warning("G0102", format!("`{name}` {what}"), written.span(symbol)).help(help)
    };
    // If the start derives nothing, that is the one thing to say.
    named_useless(analysis)
        .filter(|(_, why)| !analysis.is_empty() || *why == Useless::Unproductive)
        .map(warning)
        .collect()
}

/// A grammar's sets, classes and conflicts, and the answers to the questions.
pub fn report(sources: &Sources, written: &Grammar, questions: &Questions, format: Format) -> Result<Report, TooLarge> {
    let mut report = Report::new(sources.files()[0].name(), format);
    let analysis = &Analysis::of(written)?;
    let view = View { sources, analysis, grammar: &analysis.grammar, format };
    // The sets are those of the rules as they are written, useless or not.
    let sets = if analysis.useless.is_empty() { &analysis.sets } else { &Sets::of(written)? };
    let classes = questions.method.is_none().then(|| analysis.classes());
    report.diagnostics = doubts(sources, written);
    for warning in warnings_of_useless(analysis, written) {
        report.diagnostics.push(warning);
    }
    report.facts["useless"] = named_useless(analysis).map(|(symbol, _)| written.name(symbol)).collect();
    report.sections.push(view.overview(written, classes));
    let has_question = questions.method.is_some() || questions.input.is_some();
    report.sections.push(Section { is_only_for_page: has_question, ..view.sets(written, sets) });
    report.sections.push(view.growth(written, sets));
    if format == Format::Json {
        sets_as_facts(written, sets, &mut report.facts);
    }
    if let Some(classes) = classes {
        report.facts["classes"] =
            Method::ALL.iter().zip(classes).map(|(&(name, _), (_, holds))| (name.to_owned(), holds)).collect();
    }

    // Unless a method is named, the conflicts are those that Bison would report, and a parse is by whatever fits.
    let fits = |method| classes.is_some_and(|classes| classes.contains(&(method, Some(true))));
    let bison_s = || {
        written.method().filter(|&method| method == Method::Lalr || lr::Automaton::construct(analysis, method).is_ok())
    };
    let method = questions.method.or_else(bison_s).unwrap_or(match questions.input {
        Some(_) if fits(Method::Ll1) => Method::Ll1,
        Some(_) if fits(Method::Lr1) && !fits(Method::Lalr) => Method::Lr1,
        _ => Method::Lalr,
    });
    let first_of_method = report.sections.len();
    let (causes, trace) = if method == Method::Ll1 {
        let table = ll1::Table::construct(analysis)?;
        report.sections.push(view.ll1_table(&table));
        (conflicts::of_ll1(analysis, &table)?, questions.input.as_ref().map(|input| table.parse(view.grammar, input)))
    } else {
        let table = lr::Table::construct(analysis, method)?;
        report.facts["states"] = table.automaton.states.len().into();
        report.facts["shift_reduce"] = table.shift_reduce().into();
        report.facts["reduce_reduce"] = table.reduce_reduce().into();
        let summary = tables::summary(&table);
        report.sections[0].summary.extend(questions.method.is_none().then(|| format!("{}: {summary}", method.name())));
        report.sections.extend(view.lr_sections(&table));
        view.warn_of_unreduced(&table, &mut report);
        (conflicts::of_lr(analysis, &table), questions.input.as_ref().map(|input| table.parse(view.grammar, input)))
    };
    for section in &mut report.sections[first_of_method..] {
        section.is_only_for_page |= questions.method.is_none() || questions.input.is_some();
    }
    view.explain(&causes, &mut report);
    if let Some((trace, input)) = trace.zip(questions.input.as_ref()) {
        report.facts["accepted"] = trace.tree.is_some().into();
        report.sections.push(view.parse(&trace, input, method));
    }
    Ok(report)
}

/// A set's members by name, with the end of the input last.
fn names<'g>(grammar: &'g Grammar, set: &Terminals) -> impl Iterator<Item = &'g str> {
    let end = set.contains(Symbol::END).then_some(Symbol::END);
    set.iter().filter(|&terminal| terminal != Symbol::END).chain(end).map(|terminal| grammar.name(terminal))
}

fn sets_as_facts(grammar: &Grammar, sets: &Sets, facts: &mut Value) {
    let each = |set: for<'s> fn(&'s Sets, Symbol) -> &'s Terminals| {
        let entry = |symbol| (grammar.name(symbol).to_owned(), names(grammar, set(sets, symbol)).collect::<Value>());
        grammar.written_nonterminals().map(entry).collect::<Value>()
    };
    facts["nullable"] = grammar
        .written_nonterminals()
        .filter(|&symbol| sets.is_nullable(symbol))
        .map(|symbol| grammar.name(symbol))
        .collect();
    (facts["first"], facts["follow"]) = (each(Sets::first), each(Sets::follow));
}

impl View<'_> {
    /// The weaker methods have so many conflicts that this would only repeat them.
    fn warn_of_unreduced(&self, table: &lr::Table, report: &mut Report) {
        if table.automaton.method < Method::Lalr || self.analysis.is_empty() {
            return;
        }
        let grammar = self.grammar;
        let rules = table.never_reduced(self.grammar);
        for &rule in &rules {
            let message = format!("`{}` is never reduced", grammar.written_rule(rule));
            let help = "a precedence or a conflict always goes against it, since a parser prefers a shift and then the earlier rule";
            report.diagnostics.push(Diagnostic::warning("G0105", message, grammar[rule].span).help(help));
        }
        report.facts["never_reduced"] = rules.iter().map(|&rule| grammar.written_rule(rule)).collect();
    }

    fn overview(&self, written: &Grammar, classes: Option<Classes>) -> Section {
        let rules: Vec<_> = written.rules().skip(1).collect();
        let own_rules = rules.iter().filter(|&&rule| !written.is_helper(written[rule].left)).count();
        let sizes = [
            (own_rules, "rule"),
            (written.written_nonterminals().count(), "nonterminal"),
            (written.terminals().count() - 1, "terminal"),
        ];
        let mut section = Section::new("Grammar", sizes.map(|(count, noun)| counted(count, noun)).join(", "));
        let verdict = |&(method, holds): &(Method, Option<bool>)| {
            format!("{} {}", method.name(), holds.map_or("too large to tell", |holds| if holds { "yes" } else { "no" }))
        };
        let has_precedence = written.terminals().any(|terminal| written.precedence(terminal).is_some());
        let heading = if has_precedence { "Classes, without precedence" } else { "Classes" };
        section.summary.extend(
            classes.map(|classes| format!("{heading}: {}", classes.iter().map(verdict).collect::<Vec<_>>().join(", "))),
        );
        let row = |at: usize| {
            let line =
                self.sources.locate(written[rules[at]].span).map_or(String::new(), |place| place.line.to_string());
            Row::of([rules[at].index().to_string(), written.written_rule(rules[at]), line])
        };
        match self.format {
            Format::Html => section.table(&["number", "rule", "line"], rules.len(), self.format.most_rows(), row),
            _ => section,
        }
    }

    fn sets(&self, grammar: &Grammar, sets: &Sets) -> Section {
        let symbols: Vec<_> = grammar.written_nonterminals().collect();
        let row = |at: usize| {
            let (symbol, listed) = (symbols[at], |set| spaced(names(grammar, set)));
            let nullable = if sets.is_nullable(symbol) { "yes" } else { "" };
            Row::of([grammar.name(symbol), nullable, &listed(sets.first(symbol)), &listed(sets.follow(symbol))])
        };
        // A real grammar's sets would fill the terminal, and hide its conflicts.
        if self.format == Format::Text && (symbols.len() > 30 || grammar.terminals().count() > 30) {
            return Section::new(
                "Sets",
                "FIRST and FOLLOW are too large to print; --format html and --format json have them.",
            );
        }
        Section::new("Sets", "").table(
            &["", "nullable", "FIRST", "FOLLOW"],
            symbols.len(),
            self.format.most_rows(),
            row,
        )
    }

    fn growth(&self, grammar: &Grammar, sets: &Sets) -> Section {
        let set = |which, symbol| {
            format!("{}({})", if which == Which::First { "FIRST" } else { "FOLLOW" }, grammar.name(symbol))
        };
        let steps: Vec<_> = sets.steps().iter().filter(|step| step.symbol != grammar[RuleId::START].left).collect();
        let row = |at: usize| {
            let step = steps[at];
            let what = match step.which {
                Which::Nullable => format!("{} is nullable", grammar.name(step.symbol)),
                which => format!(
                    "{} gains {}",
                    set(which, step.symbol),
                    spaced(step.added.iter().map(|&token| grammar.name(token)))
                ),
            };
            let why = match (step.from, step.which) {
                (_, Which::Nullable) => "all of its right side is".to_owned(),
                (Some((_, from)), which) if grammar.is_terminal(from) => {
                    format!("it can come {}", if which == Which::First { "first" } else { "next" })
                }
                (Some((which, from)), _) => format!("from {}", set(which, from)),
                (None, _) => "the input ends after the start symbol".to_owned(),
            };
            Row::of([what, grammar.written_rule(step.rule), why])
        };
        let section = Section::new("Finding the sets", "").table(
            &["step", "by the rule", "why"],
            steps.len(),
            self.format.most_rows(),
            row,
        );
        Section {
            is_only_for_page: true,
            ..section.stepped("The rules are gone through again and again, until no set grows.")
        }
    }

    /// Each cause is a warning, a fact, and a tab of the page.
    fn explain(&self, causes: &[Cause], report: &mut Report) {
        let grammar = self.grammar;
        let mut facts = Vec::new();
        for (at, cause) in causes.iter().enumerate() {
            let line = |&rule| self.sources.locate(grammar[rule].span).map(|place| place.line);
            let inputs =
                cause.readings.each_ref().map(|reading| reading.as_ref().map(|reading| reading.written_input(grammar)));
            let is_ambiguous = (cause.verdict != Verdict::Unknown).then_some(cause.verdict == Verdict::Ambiguous);
            facts.push(json!({
                "summary": cause.summary(grammar), "states": cause.states, "lines": cause.rules.iter().map(line).collect::<Value>(),
                "tokens": cause.tokens.iter().map(|&token| grammar.name(token)).collect::<Value>(),
                "choices": cause.choices(grammar), "inputs": inputs, "ambiguous": is_ambiguous, "cure": cause.cure(grammar),
            }));
            report.diagnostics.push(cause.diagnostic(grammar));
            if at < 50 && matches!(self.format, Format::Html | Format::Dot) {
                report.sections.push(self.cause(cause, at));
            }
        }
        report.facts["conflicts"] = facts.into();
    }
}
