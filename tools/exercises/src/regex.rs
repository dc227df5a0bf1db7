//! A pattern, through each of its automata.

use hourglass_automata::berry_sethi::{self, BerrySethi};
use hourglass_automata::minimise::{self, Minimal, Partition};
use hourglass_automata::subset::{self, Subset};
use hourglass_automata::thompson::{self, Thompson};
use hourglass_automata::{Characters, Dfa, Node, NodeId, Pattern, budget, equivalence};
use hourglass_source::limits::TooLarge;
use serde_json::json;

use super::automata::{dfa_picture, lettered, moves, nfa_picture};
use super::picture::Picture;
use super::{Format, Report, Row, Section, counted, spaced};

/// What is asked of a pattern, beyond its automata.
#[derive(Default)]
pub struct Questions<'q> {
    /// Does it match this text?
    pub text: Option<&'q str>,
    /// Does it match just what this does?
    pub other: Option<Pattern>,
}

/// A pattern's automata, and the answers to the questions.
pub fn report(written: &str, pattern: &Pattern, questions: &Questions, format: Format) -> Result<Report, TooLarge> {
    let mut report = Report::new(written, format);
    let budget = budget();
    let thompson = thompson::construct(pattern);
    let berry_sethi = berry_sethi::construct(pattern, &budget)?;
    let subset = subset::construct(&thompson.nfa, &[0], &budget)?;
    let minimal = minimise::construct(&subset.dfa, &budget)?;
    report.facts["states"] = json!({
        "thompson": thompson.nfa.states.len(),
        "berry_sethi": berry_sethi.nfa.states.len(),
        "subset": minimal.groups.iter().flatten().count(),
        "minimal": minimal.dfa.states.len(),
    });
    for doubt in [pattern].into_iter().chain(&questions.other).filter_map(Pattern::doubt) {
        report.diagnostics.push(doubt.clone());
    }
    let view = View { pattern, format };
    report.sections = vec![
        view.thompson(&thompson),
        view.berry_sethi(&berry_sethi),
        view.subset(&subset),
        view.minimisation(&subset.dfa, &minimal),
        view.minimal(&minimal),
    ];
    // Someone who asks a question wants its answer, and the one automaton that it is about.
    let has_question = questions.text.is_some() || questions.other.is_some();
    for (at, section) in report.sections.iter_mut().enumerate() {
        section.is_only_for_page = has_question && (at < 4 || questions.text.is_none());
    }
    if let Some(text) = questions.text {
        report.facts["matches"] = minimal.dfa.accepts(text.chars().map(u32::from)).into();
        report.sections.push(view.matching(&minimal.dfa, text));
    }
    if let Some(other) = &questions.other {
        let theirs = subset::construct(&thompson::construct(other).nfa, &[0], &budget)?;
        let theirs = minimise::construct(&theirs.dfa, &budget)?.dfa;
        let witness = equivalence::witness(&minimal.dfa, &theirs, &budget)?;
        report.facts["equal"] = witness.is_none().into();
        report.facts["witness"] = witness.clone().into();
        report.sections.push(view.equality([&minimal.dfa, &theirs], witness));
    }
    Ok(report)
}

struct View<'v> {
    pattern: &'v Pattern,
    format: Format,
}

impl View<'_> {
    fn part(&self, node: NodeId) -> String {
        let text = self.pattern.written(node);
        if text.chars().count() > 40 { text.chars().take(39).chain(['…']).collect() } else { text }
    }

    fn picture(&self, dfa: &Dfa) -> Option<Picture> {
        self.format.draws(dfa.states.len()).then(|| dfa_picture(dfa, |state, _| state.to_string()))
    }

    fn thompson(&self, Thompson { nfa, pieces, .. }: &Thompson) -> Section {
        let picture = self.format.draws(nfa.states.len()).then(|| {
            let mut picture = nfa_picture(nfa);
            for (step, piece) in pieces.iter().enumerate().rev().filter(|_| self.format == Format::Html) {
                let states: Vec<_> = piece.states().collect();
                for &state in &states {
                    picture.nodes[state].born = step;
                }
                // A way out leads back into its own piece only by a later one's loop.
                for edge in picture.edges.iter_mut().filter(|edge| edge.from != piece.exit) {
                    if states.contains(&edge.from) && states.contains(&edge.to) {
                        edge.born = step;
                    }
                }
            }
            picture
        });
        let row = |at: usize| {
            let piece = &pieces[at];
            let made = match self.pattern.nodes()[piece.node] {
                Node::Sequence(..) => "the two pieces, end to end".to_owned(),
                Node::Either(..) => "ε-moves into both pieces, and out of both".into(),
                Node::Star(_) => "ε-moves into the piece, back, out and around".into(),
                Node::Plus(_) => "ε-moves into the piece, back and out".into(),
                Node::Optional(_) => "ε-moves into the piece, out and around".into(),
                _ => format!("a move on {}", self.part(piece.node)),
            };
            Row::of([self.part(piece.node), piece.entry.to_string(), piece.exit.to_string(), made])
                .lighting(piece.states().take(100))
        };
        let moves = |state: usize| {
            let reading = nfa.states[state].moves.iter().map(|(on, to)| format!("{on}→{to}"));
            let accepts = if nfa.states[state].accepts.is_some() { "accepts" } else { "" };
            Row::of([
                state.to_string(),
                spaced(reading.chain(nfa.states[state].empty_moves.iter().map(|to| format!("ε→{to}")))) + accepts,
            ])
        };
        let section = Section::new("Thompson", counted(nfa.states.len(), "state")).drawn(picture);
        match self.format {
            Format::Html => section.table(&["part", "in", "out", "made of"], pieces.len(), 200, row),
            _ => section.table(&["state", "moves"], nfa.states.len(), self.format.most_rows(), moves),
        }
        .stepped("Each part of the pattern becomes a piece with one way in and one way out, the smallest parts first.")
    }

    fn berry_sethi(&self, BerrySethi { nfa, attributes, .. }: &BerrySethi) -> Section {
        let picture = self.format.draws(nfa.states.len()).then(|| {
            let mut picture = nfa_picture(nfa);
            let step_of =
                |state| attributes.iter().position(|node| node.leaf == Some(state)).unwrap_or(attributes.len() - 1);
            for edge in &mut picture.edges {
                edge.born = step_of(edge.from);
            }
            picture
        });
        let row = |node: usize| {
            let own = &attributes[node];
            let leaf = own.leaf.map_or(String::new(), |leaf| leaf.to_string());
            let empty = if own.empty { "yes" } else { "no" }.to_owned();
            let lit = if node == self.pattern.root() { Some(0) } else { own.leaf };
            Row::of([self.part(node), leaf, empty, spaced(&own.first), spaced(&own.next), spaced(&own.last)])
                .lighting(lit)
        };
        let summary = format!("{}: the start, and one for each leaf", counted(nfa.states.len(), "state"));
        Section::new("Berry-Sethi", summary)
            .table(&["part", "leaf", "empty", "first", "next", "last"], attributes.len(), self.format.most_rows().min(200), row)
            .stepped("A leaf's state moves to each leaf in its next, and the start to each in the whole pattern's first. The pattern's last leaves accept.")
            .drawn(picture)
    }

    fn subset(&self, Subset { dfa, sets, .. }: &Subset) -> Section {
        let picture =
            self.format.draws(sets.len()).then(|| dfa_picture(dfa, |state, _| lettered(state)).grown_state_by_state());
        let row = |state: usize| {
            Row::of([lettered(state), spaced(&sets[state]), accepts(dfa, state), moves(dfa, state, lettered)])
                .lighting([state])
        };
        Section::new("Subsets", counted(sets.len(), "state"))
            .table(&["state", "Thompson's states", "accepts", "moves"], sets.len(), self.format.most_rows(), row)
            .stepped("A state is the set of Thompson's states that some text can lead to. Each step finds where one set goes on each character.")
            .drawn(picture)
    }

    fn minimisation(&self, dfa: &Dfa, minimal: &Minimal) -> Section {
        let rounds = &minimal.rounds;
        let row = |round: usize| {
            let now = groups(&rounds[round]);
            let before = groups(&rounds[round.saturating_sub(1)]);
            let split =
                now.iter().filter(|group| !before.contains(group)).flatten().copied().take(100).collect::<Vec<_>>();
            let written = now.iter().map(|group| format!("{{{}}}", spaced(group.iter().copied().map(lettered))));
            Row::of([round.to_string(), spaced(written)]).lighting(split)
        };
        let picture = (self.format == Format::Html && self.format.draws(dfa.states.len()))
            .then(|| dfa_picture(dfa, |state, _| lettered(state)));
        let most = if dfa.states.len() > 100 { 0 } else { self.format.most_rows() };
        let summary = format!("{} that split a group", counted(rounds.len() - 1, "round"));
        Section::new("Minimisation", if rounds.last() == Some(&minimal.groups) { summary } else { format!("over {summary}") })
            .table(&["round", "groups"], if most == 0 { 0 } else { rounds.len() }, most, row)
            .stepped("At first, states are together if they accept alike. Each round splits a group whose states go to different groups on some character.")
            .drawn(picture)
    }

    fn minimal(&self, Minimal { dfa, groups: partition, .. }: &Minimal) -> Section {
        let members = groups(partition);
        let row = |state: usize| {
            let merged = spaced(members[state].iter().copied().map(lettered));
            Row::of([state.to_string(), merged, accepts(dfa, state), moves(dfa, state, |to| to.to_string())])
                .lighting([state])
        };
        Section::new("Minimal", counted(dfa.states.len(), "state"))
            .table(&["state", "subsets", "accepts", "moves"], dfa.states.len(), self.format.most_rows(), row)
            .drawn(self.picture(dfa))
    }

    fn matching(&self, dfa: &Dfa, text: &str) -> Section {
        let mut rows = vec![Row::of(["", "0"]).lighting(dfa.start())];
        let mut state = dfa.start();
        for character in text.chars().map(u32::from) {
            let Some(from) = state else { break };
            state = dfa.step(from, character);
            let reached = state.map_or("none".into(), |state| state.to_string());
            rows.push(Row {
                is_marked: state.is_none(),
                ..Row::of([Characters::one(character).to_string(), reached]).lighting(state)
            });
        }
        let summary = match state.map(|state| dfa.states[state].accepts) {
            Some(Some(_)) => format!("{text:?} matches."),
            Some(None) => format!("{text:?} does not match: it ends in a state that does not accept."),
            None => format!("{text:?} does not match: there is no move on character {}.", rows.len() - 1),
        };
        Section { head: vec!["read".into(), "state".into()], rows, ..Section::new("Match", summary) }
            .stepped("The minimal automaton reads the whole text, and must end in a state that accepts.")
            .drawn(self.picture(dfa).filter(|_| self.format == Format::Html))
    }

    fn equality(&self, automata: [&Dfa; 2], witness: Option<String>) -> Section {
        let summary = match witness {
            None => "The two patterns match the same texts.".to_owned(),
            Some(text) => {
                let which = if automata[0].accepts(text.chars().map(u32::from)) { "first" } else { "second" };
                format!("The patterns differ: only the {which} matches {text:?}.")
            }
        };
        let mut section = Section::new("Equality", summary);
        for (dfa, caption) in automata.into_iter().zip(["The first pattern", "The second pattern"]) {
            section = section.drawn(self.picture(dfa).map(|picture| Picture { caption: caption.into(), ..picture }));
        }
        section
    }
}

fn accepts(dfa: &Dfa, state: usize) -> String {
    if dfa.states[state].accepts.is_some() { "yes" } else { "" }.into()
}

/// The states in each group.
fn groups(partition: &Partition) -> Vec<Vec<usize>> {
    let mut groups = vec![Vec::new(); partition.iter().flatten().max().map_or(0, |last| last + 1)];
    for (state, group) in partition.iter().enumerate() {
        if let Some(group) = *group {
            groups[group].push(state);
        }
    }
    groups
}
