//! What is shown with derivation trees: a parse, and the two readings of a conflict.

use hourglass_grammars::conflicts::Cause;
use hourglass_grammars::{Method, Move, Step, Symbol, Trace, Tree};

use super::super::picture::{Edge, Node, Picture, Style};
use super::{Row, Section, View, spaced};

impl View<'_> {
    /// A tree's picture, and the tree of each node in it. An empty rule has the leaf `ε`, which is no tree.
    fn picture<'t>(&self, tree: &'t Tree) -> (Picture, Vec<Option<&'t Tree>>) {
        let mut picture = Picture { style: Style::Tree, ..Picture::default() };
        let mut trees = Vec::new();
        let mut pending = vec![(Some(tree), None)];
        while let Some((tree, parent)) = pending.pop() {
            let id = picture.nodes.len();
            let name = tree.map_or("ε", |tree| self.grammar.name(tree.symbol(self.grammar)));
            picture.nodes.push(Node { lines: vec![name.to_owned()], ..Node::default() });
            picture.edges.extend(parent.map(|from| Edge { from, to: id, ..Edge::default() }));
            trees.push(tree);
            if let Some(tree @ Tree::Node(..)) = tree {
                let children = tree.written_children(self.grammar);
                pending.extend(children.is_empty().then_some((None, Some(id))));
                pending.extend(children.into_iter().rev().map(|child| (Some(child), Some(id))));
            }
        }
        (picture, trees)
    }

    pub(super) fn cause(&self, cause: &Cause, number: usize) -> Section {
        let grammar = self.grammar;
        let mut section = Section::new(format!("Cause {}", number + 1), cause.summary(grammar));
        section.summary.extend([
            format!("This is {}.", cause.written_verdict()).replace("This is a bounded", "A bounded"),
            format!("The usual cure: {}.", cause.cure(grammar)),
        ]);
        for ((choice, focus), reading) in cause.choices(grammar).into_iter().zip(cause.focus()).zip(&cause.readings) {
            let Some(((tree, before), reading)) = focus.zip(reading.as_ref()) else { continue };
            let (mut picture, trees) = self.picture(tree);
            // The leaf that comes next when the choice is made.
            if let Some(next) = (0..trees.len()).filter(|&node| matches!(trees[node], Some(Tree::Leaf(_)))).nth(before)
            {
                picture.nodes[next].is_marked = true;
            }
            picture.caption = format!("{choice}\ninput: {}", reading.written_input(grammar));
            section.pictures.push(picture);
        }
        let row = |at: usize| {
            let line = self
                .sources
                .locate(grammar[cause.rules[at]].span)
                .map_or(String::new(), |place| place.line.to_string());
            Row::of([line, grammar.written_rule(cause.rules[at])])
        };
        section.table(&["line", "the rules that it is about"], cause.rules.len(), self.format.most_rows(), row)
    }

    pub(super) fn parse(&self, trace: &Trace, input: &[Symbol], method: Method) -> Section {
        let grammar = self.grammar;
        let summary = match trace.steps.last().map(|last| (&last.action, input.get(last.read))) {
            Some((Move::Accept, _)) => "The input is accepted.".to_owned(),
            Some((Move::Reject(expected), found)) => {
                let found = found.map_or("the input ends".into(), |&token| format!("found {}", grammar.name(token)));
                let names = spaced(expected.iter().map(|&token| grammar.name(token)));
                let some = if expected.len() > 1 { "one of " } else { "" };
                format!("The input is rejected: expected {some}{names}, but {found}.")
            }
            _ => format!("The parse is given up after {} steps.", trace.steps.len()),
        };
        let is_cut = trace.steps.last().is_none_or(|last| !matches!(last.action, Move::Accept | Move::Reject(_)));
        let picture = trace.tree.as_ref().map(|tree| self.grown(tree, &trace.steps));
        let row = |at: usize| {
            let step = &trace.steps[at];
            let rest = input[step.read..].iter().chain([&Symbol::END]).map(|&token| grammar.name(token));
            let lit = picture
                .iter()
                .flat_map(|picture| (0..picture.nodes.len()).filter(|&node| picture.nodes[node].born == at));
            Row {
                is_marked: step.is_conflict,
                ..Row::of([self.stack(step), spaced(rest), self.action(step)]).lighting(lit)
            }
        };
        let most = if is_cut { self.format.most_rows().min(20) } else { trace.steps.len() };
        let explanation = match method {
            Method::Ll1 => {
                "The stack, with its top on the left, is what is still expected. The tree grows from its root."
            }
            _ => {
                "The stack, with its top on the right, is what has been read, and the state after each symbol. The tree grows from its leaves."
            }
        };
        let section = Section::new(format!("{} parse", method.name()), summary).table(
            &["stack", "input", "action"],
            trace.steps.len(),
            most,
            row,
        );
        Section { rows_left_out: 0, ..section.stepped(explanation).drawn(picture) }
    }

    /// Only the top of a deep stack is shown.
    fn stack(&self, step: &Step) -> String {
        let names = step.stack.iter().map(|&symbol| self.grammar.name(symbol));
        if step.states.is_empty() {
            return spaced(names.rev().chain(["$"]));
        }
        let hidden = step.stack.len().saturating_sub(16);
        let entries = names.zip(&step.states[1..]).skip(hidden).map(|(name, state)| format!(" {name} {state}"));
        (if hidden > 0 { "…" } else { "0" }).to_owned() + &entries.collect::<String>()
    }

    fn action(&self, step: &Step) -> String {
        let action = match &step.action {
            Move::Expand(rule) => self.grammar.written_rule(*rule),
            Move::Match => "match".into(),
            Move::Shift(state) => format!("shift {state}"),
            Move::Reduce(rule) => format!("reduce {}", self.grammar.written_rule(*rule)),
            Move::Accept => "accept".into(),
            _ => "error".into(),
        };
        if step.is_conflict { action + " (a conflict)" } else { action }
    }

    /// The tree of a parse, in which each node appears at the step that makes it.
    fn grown(&self, tree: &Tree, steps: &[Step]) -> Picture {
        let is_top_down = steps[0].states.is_empty();
        // A top-down parser meets the nodes before their children, and a bottom-up one after them.
        let mut order = Vec::new();
        let mut pending = vec![tree];
        while let Some(tree) = pending.pop() {
            order.push(std::ptr::from_ref(tree));
            if is_top_down { pending.extend(tree.children().iter().rev()) } else { pending.extend(tree.children()) }
        }
        if !is_top_down {
            order.reverse();
        }
        let step_of: std::collections::HashMap<_, _> = order.into_iter().zip(0..).collect();
        let (mut picture, trees) = self.picture(tree);
        let own_step = |node: usize| trees[node].map(|tree| step_of[&std::ptr::from_ref(tree)]);
        picture.nodes[0].born = own_step(0).unwrap_or(0);
        for edge in &mut picture.edges {
            edge.born = own_step(edge.from).unwrap_or(0);
            picture.nodes[edge.to].born = own_step(edge.to).filter(|_| !is_top_down).unwrap_or(edge.born);
        }
        picture
    }
}
