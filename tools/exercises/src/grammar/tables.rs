//! The LL(1) table, and an LR automaton with its table.

use hourglass_grammars::lr::{Action, Automaton, StateId, Table};
use hourglass_grammars::{Method, Symbol, ll1};

use super::super::picture::{Edge, Node, Picture, Style};
use super::{Format, Row, Section, View, counted, names, spaced};

/// A table with more columns than this is given as lists in the terminal.
const MOST_COLUMNS: usize = 16;

/// `12 states; 2 shift/reduce conflicts`
pub fn summary(table: &Table) -> String {
    let counts = [(table.shift_reduce(), "shift/reduce conflict"), (table.reduce_reduce(), "reduce/reduce conflict")];
    let conflicts: Vec<_> =
        counts.into_iter().filter(|&(count, _)| count > 0).map(|(count, noun)| counted(count, noun)).collect();
    let settled =
        if table.settled > 0 { format!(", and {} settled by precedence", table.settled) } else { String::new() };
    let conflicts = if conflicts.is_empty() { "no conflicts".to_owned() } else { conflicts.join(", ") };
    format!("{}; {conflicts}{settled}", counted(table.automaton.states.len(), "state"))
}

impl View<'_> {
    /// The terminals that the rules use, with `$` last.
    fn columns(&self) -> Vec<Symbol> {
        let used = self.grammar.rules().flat_map(|rule| &self.grammar[rule].right).copied();
        let terminals = std::collections::BTreeSet::from_iter(
            used.filter(|&symbol| self.grammar.is_terminal(symbol) && symbol != Symbol::END),
        );
        terminals.into_iter().chain([Symbol::END]).collect()
    }

    fn useful_nonterminals(&self) -> Vec<Symbol> {
        self.grammar.nonterminals().skip(1).filter(|&symbol| !self.grammar.rules_of(symbol).is_empty()).collect()
    }

    fn has_room_for(&self, columns: usize) -> bool {
        columns <= if self.format == Format::Html { 6 * MOST_COLUMNS } else { MOST_COLUMNS }
    }

    pub(super) fn ll1_table(&self, table: &ll1::Table) -> Section {
        let grammar = self.grammar;
        let tokens = self.columns();
        let symbols = self.useful_nonterminals();
        let conflicts = table.conflicts().count();
        let section = Section::new(
            "LL(1) table",
            if conflicts == 0 { "no conflicts".into() } else { counted(conflicts, "conflict") },
        );
        let is_marked = |symbol| tokens.iter().any(|&token| table.rules(symbol, token).len() > 1);
        let section = if self.has_room_for(tokens.len()) {
            let head: Vec<_> = [""].into_iter().chain(tokens.iter().map(|&token| grammar.name(token))).collect();
            section.table(&head, symbols.len(), self.format.most_rows(), |at| {
                let sides = |&token| {
                    table
                        .rules(symbols[at], token)
                        .iter()
                        .map(|&rule| grammar.written(&grammar[rule].right))
                        .collect::<Vec<_>>()
                };
                let cells = [grammar.name(symbols[at]).to_owned()]
                    .into_iter()
                    .chain(tokens.iter().map(|token| sides(token).join("\n")));
                Row { is_marked: is_marked(symbols[at]), ..Row::of(cells) }
            })
        } else {
            let rules: Vec<_> = grammar.rules().skip(1).collect();
            section.table(&["rule", "chosen before"], rules.len(), self.format.most_rows(), |at| {
                let rule = rules[at];
                let left = grammar[rules[at]].left;
                let chosen = tokens
                    .iter()
                    .filter(|&&token| table.rules(left, token).contains(&rule))
                    .map(|&token| grammar.name(token));
                Row { is_marked: is_marked(left), ..Row::of([grammar.written_rule(rule), spaced(chosen)]) }
            })
        };
        section.stepped("A rule goes under each token that can start its right side, and if that can be empty, under each that can follow its nonterminal.")
    }

    pub(super) fn lr_sections(&self, table: &Table) -> Vec<Section> {
        let mut sections = vec![self.automaton(table)];
        sections.extend(self.matrix(table));
        sections.extend(self.merges(&table.automaton));
        sections
    }

    /// A state's items, as its box has them. A large closure is left out, since it follows from the kernel.
    fn items(&self, automaton: &Automaton, state: StateId) -> Vec<String> {
        const MOST: usize = 12;
        let own = &automaton.states[state];
        let items = automaton.items(self.analysis, state);
        let shown = if items.len() > MOST { own.kernel.len().min(2 * MOST) } else { items.len() };
        let mut lines = Vec::new();
        for (item, lookaheads) in &items[..shown] {
            let is_reduced = item.next(self.grammar).is_none() && automaton.method != Method::Lr0;
            let reduction =
                own.reductions.iter().find(|(rule, _)| is_reduced && *rule == item.rule).map(|(_, tokens)| tokens);
            let tokens =
                lookaheads.as_ref().or(reduction).map(|tokens| format!("  [{}]", spaced(names(self.grammar, tokens))));
            lines.push(item.written(self.grammar) + &tokens.unwrap_or_default());
        }
        lines.extend((shown < items.len()).then(|| format!("… and {}", counted(items.len() - shown, "more item"))));
        lines
    }

    fn automaton(&self, table: &Table) -> Section {
        let grammar = self.grammar;
        let automaton = &table.automaton;
        let states = &table.automaton.states;
        let has_conflict = |state| table.conflicts.binary_search_by_key(&state, |conflict| conflict.state).is_ok();
        let picture = self.format.draws(states.len()).then(|| {
            let mut picture = Picture { style: Style::Boxes, ..Picture::default() };
            for (from, state) in states.iter().enumerate() {
                let lines = [vec![from.to_string()], self.items(automaton, from)].concat();
                picture.nodes.push(Node { lines, accepts: state.accepts(), is_marked: has_conflict(from), born: 0 });
                picture.edges.extend(state.moves.iter().map(|&(on, to)| Edge {
                    from,
                    to,
                    label: grammar.name(on).into(),
                    born: 0,
                }));
            }
            picture.grown_state_by_state()
        });
        let row = |state: StateId| {
            let moves = spaced(states[state].moves.iter().map(|&(on, to)| format!("{}→{to}", grammar.name(on))));
            let cells = [state.to_string(), self.items(automaton, state).join("\n"), moves];
            Row { is_marked: has_conflict(state), ..Row::of(cells).lighting([state]) }
        };
        let mut section = Section::new(format!("{} automaton", automaton.method.name()), summary(table));
        if self.format == Format::Text && states.len() > self.format.most_rows() {
            section.summary.push("The states are too many to print; --format html has them.".into());
            return section;
        }
        section
            .table(&["state", "items", "moves"], states.len(), self.format.most_rows(), row)
            .stepped("A state is a set of rules under way, each with a dot after what has been read. Each step moves the dots of one state over each symbol. In brackets are the tokens that may come next.")
            .drawn(picture)
    }

    /// The actions and the gotos, as a textbook prints them.
    fn matrix(&self, table: &Table) -> Option<Section> {
        let grammar = self.grammar;
        let states = &table.automaton.states;
        let columns = [self.columns(), self.useful_nonterminals()].concat();
        if !self.has_room_for(columns.len()) || states.len() > self.format.most_rows() {
            return None;
        }
        let action = |action: &Action| match action {
            Action::Shift(state) => format!("s{state}"),
            Action::Reduce(rule) => format!("r{}", rule.index()),
            _ => "accept".into(),
        };
        let cell = |state: StateId, symbol| match grammar.is_terminal(symbol) {
            true => table.actions(state, symbol).iter().map(action).collect::<Vec<_>>().join("/"),
            false => states[state].goto(symbol).map_or(String::new(), |to| to.to_string()),
        };
        let row = |state: StateId| {
            let row = Row::of([state.to_string()].into_iter().chain(columns.iter().map(|&symbol| cell(state, symbol))));
            Row { is_marked: row.cells.iter().any(|cell| cell.contains('/')), ..row }
        };
        let head: Vec<_> = ["state"].into_iter().chain(columns.iter().map(|&symbol| grammar.name(symbol))).collect();
        let mut section = Section::new(
            format!("{} table", table.automaton.method.name()),
            "s5 shifts and goes to state 5; r2 reduces by rule 2",
        );
        let legend = grammar.rules().skip(1).map(|rule| format!("r{}: {}", rule.index(), grammar.written_rule(rule)));
        if grammar.rules().count() <= 20 {
            section.summary = legend.collect();
        }
        Some(section.table(&head, states.len(), states.len(), row))
    }

    /// For a small grammar's LALR(1) automaton, the LR(1) states that each of its states stands for.
    fn merges(&self, lalr: &Automaton) -> Option<Section> {
        let is_wanted = lalr.method == Method::Lalr && self.format == Format::Html && lalr.states.len() <= 100;
        let canonical = is_wanted.then(|| Automaton::construct(self.analysis, Method::Lr1).ok())??;
        let mut merged = vec![Vec::new(); lalr.states.len()];
        for (id, state) in canonical.states.iter().enumerate() {
            merged[state.core].push(id);
        }
        let several: Vec<_> = (0..merged.len()).filter(|&core| merged[core].len() > 1).collect();
        let row = |at: usize| {
            let core = several[at];
            let kernel = &lalr.states[several[at]].kernel;
            let lookaheads = |&id: &StateId| {
                let each = canonical.states[id]
                    .lookaheads
                    .iter()
                    .map(|tokens| format!("[{}]", spaced(names(self.grammar, tokens))));
                format!("{id}: {}", spaced(each))
            };
            let items: Vec<_> = kernel.iter().map(|item| item.written(self.grammar)).collect();
            Row::of([
                core.to_string(),
                items.join("\n"),
                merged[core].iter().take(30).map(lookaheads).collect::<Vec<_>>().join("\n"),
            ])
        };
        let summary =
            format!("LR(1) has {}, and LALR(1) has {}.", counted(canonical.states.len(), "state"), lalr.states.len());
        let section = Section::new("Merged states", summary).table(
            &["LALR(1) state", "kernel", "LR(1) states, with each item's lookaheads"],
            several.len(),
            several.len(),
            row,
        );
        Some(Section {
            explanation: "LR(1) states that differ only in their lookaheads are one state of LALR(1).",
            ..section
        })
    }
}
