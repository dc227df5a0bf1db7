//! Finds a shortest derivation in which an item is under way and a given token comes next.
//!
//! The search goes backwards through the LR automaton, from the item to `S' → • S`. It moves the dot left over a symbol,
//! or, from the start of a rule, out to an item that predicts it. All the while it remembers whether the token is still
//! *owed*: it is paid by the first rule whose remainder can start with it, and that rule's remainder is the only one so
//! far that need not be empty. This is the lookahead-sensitive path of Isradisaikul and Myers.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use hourglass_source::limits::with_stack;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Reading;
use super::frontier::Frontier;
use crate::lr::{Automaton, Item, StateId, closure};
use crate::shortest::{Cost, NEVER, Shortest, Starting};
use crate::{Analysis, RuleId, Symbol, Tree};

/// A search is given up after it has seen this many places.
const MOST_PLACES: usize = 200_000;

/// An automaton, with what it takes to go backwards in it.
pub struct Explorer<'a> {
    pub analysis: &'a Analysis,
    pub automaton: &'a Automaton,
    pub shortest: Shortest<'a>,
    /// The states that move to each.
    pub sources: Vec<Vec<StateId>>,
    /// For each state, the cost of the cheapest input that reaches it, and the state before it on that way.
    pub nearest: Vec<(Cost, Option<StateId>)>,
    /// For each state, its items by the symbol after their dot.
    waiting: Vec<OnceCell<FxHashMap<Symbol, Vec<Item>>>>,
    /// What is left of the work that all searches together may do.
    steps: Cell<usize>,
}

/// A derivation as a parser has it: the states on its stack, and the rules that are under way, innermost first.
pub struct Way {
    pub states: Vec<StateId>,
    pub links: Vec<Link>,
}

#[derive(Clone, Copy)]
pub struct Link {
    item: Item,
    duty: Duty,
}

/// What the remainder of a rule must derive.
#[derive(Clone, Copy, PartialEq)]
enum Duty {
    Anything,
    Nothing,
    TheToken,
}

/// A place in the search. `at` is a state, or a position on the stack if that is given.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    at: usize,
    item: Item,
    owes: bool,
}

impl<'a> Explorer<'a> {
    pub fn new(analysis: &'a Analysis, automaton: &'a Automaton) -> Self {
        let shortest = Shortest::of(analysis);
        let count = automaton.states.len();
        let mut sources = vec![Vec::new(); count];
        let mut nearest = vec![(NEVER, None); count];
        // Dijkstra's algorithm.
        let mut pending = Frontier::default();
        let mut is_done = vec![false; count];
        nearest[0].0 = 0;
        pending.push(0, 0);
        while let Some(state) = pending.pop() {
            if std::mem::replace(&mut is_done[state], true) {
                continue;
            }
            for &(symbol, target) in &automaton.states[state].moves {
                sources[target].push(state);
                let further = shortest.cost(symbol).saturating_add(nearest[state].0).min(NEVER - 1);
                if further < nearest[target].0 {
                    nearest[target] = (further, Some(state));
                    pending.push(further, target);
                }
            }
        }
        let waiting = vec![OnceCell::new(); count];
        let steps = Cell::new(3_000_000);
        Explorer { analysis, automaton, shortest, sources, nearest, waiting, steps }
    }

    /// Takes one step of the work that is left, if any is.
    pub fn may_step(&self) -> bool {
        self.steps.replace(self.steps.get().saturating_sub(1)) > 0
    }

    /// The items of a state that have a symbol after their dot.
    pub fn waiting_for(&self, state: StateId, symbol: Symbol) -> &[Item] {
        let grammar = &self.analysis.grammar;
        let by_symbol = self.waiting[state].get_or_init(|| {
            let mut by_symbol = FxHashMap::<_, Vec<_>>::default();
            for item in closure(grammar, &self.automaton.states[state].kernel) {
                if let Some(next) = item.next(grammar) {
                    by_symbol.entry(next).or_default().push(item);
                }
            }
            by_symbol
        });
        by_symbol.get(&symbol).map_or(&[], Vec::as_slice)
    }

    /// The symbol that leads to a state other than the first.
    pub fn symbol_before(&self, state: StateId) -> Symbol {
        let item = self.automaton.states[state].kernel[0];
        self.analysis.grammar[item.rule].right[item.dot as usize - 1]
    }

    /// The cheapest way to have one of `items` under way in one of `states`, with `token` next if there is one.
    pub fn search(&self, states: &[StateId], items: &[Item], token: Option<(Symbol, &Starting)>) -> Option<Way> {
        self.search_from(None, states, items, token)
    }

    /// The same, for a parser with exactly this stack.
    pub fn search_on(&self, stack: &[StateId], items: &[Item], token: Option<(Symbol, &Starting)>) -> Option<Way> {
        self.search_from(Some(stack), &[stack.len() - 1], items, token)
    }

    /// A* search, where the cost still to come is at least that of reaching the state.
    fn search_from(
        &self,
        stack: Option<&[StateId]>,
        starts: &[usize],
        items: &[Item],
        token: Option<(Symbol, &Starting)>,
    ) -> Option<Way> {
        let grammar = &self.analysis.grammar;
        let state = |at: usize| stack.map_or(at, |stack| stack[at]);
        // Each place, with the one that it was reached from, and the duty of its item if that is a new rule.
        let mut reached = IndexMap::<Place, (Option<usize>, Option<Duty>), FxBuildHasher>::default();
        let mut pending = Frontier::default();
        let offer = |pending: &mut Frontier<_>, place: Place, cost: Cost, from: Option<usize>, duty: Option<Duty>| {
            let still_to_come = if stack.is_some() { 0 } else { self.nearest[place.at].0 };
            pending.push(cost.saturating_add(still_to_come), (place, cost, from, duty));
        };
        for &at in starts {
            for &item in items {
                for (duty, cost) in self.duties(item.rest(grammar), token) {
                    offer(&mut pending, Place { at, item, owes: duty == Duty::Nothing }, cost, None, Some(duty));
                }
            }
        }
        while let Some((place, cost, from, duty)) =
            pending.pop().filter(|_| pending.offered() < MOST_PLACES && self.may_step())
        {
            let Place { at, item, owes } = place;
            if reached.contains_key(&place) {
                continue;
            }
            let here = reached.insert_full(place, (from, duty)).0;
            if item.dot > 0 {
                let cost = cost.saturating_add(self.shortest.cost(self.symbol_before(state(at))));
                let earlier = if stack.is_some() { &[at - 1][..] } else { &self.sources[at] };
                for &at in earlier {
                    offer(
                        &mut pending,
                        Place { at, item: Item { dot: item.dot - 1, ..item }, owes },
                        cost,
                        Some(here),
                        None,
                    );
                }
            } else if item.rule != RuleId::START {
                for &outer in self.waiting_for(state(at), grammar[item.rule].left) {
                    for (duty, more) in self.duties(outer.advanced().rest(grammar), token.filter(|_| owes)) {
                        let place = Place { at, item: outer, owes: duty == Duty::Nothing };
                        offer(&mut pending, place, cost.saturating_add(more).saturating_add(1), Some(here), Some(duty));
                    }
                }
            } else if !owes || token.is_some_and(|(token, _)| token == Symbol::END) {
                let path =
                    std::iter::successors(Some(here), |&later| reached[later].0).filter_map(|at| reached.get_index(at));
                let mut states = vec![0];
                let mut links = Vec::new();
                for (place, &(from, duty)) in path {
                    links.extend(duty.map(|duty| Link { item: place.item, duty }));
                    let later = from.filter(|_| duty.is_none()).and_then(|from| reached.get_index(from));
                    states.extend(later.map(|(later, _)| state(later.at)));
                }
                links.reverse();
                return Some(Way { states, links });
            }
        }
        None
    }

    /// What the remainder of a rule can do about a token that is owed, and at what cost.
    fn duties(&self, rest: &[Symbol], owed: Option<(Symbol, &Starting)>) -> Vec<(Duty, Cost)> {
        let Some((_, starting)) = owed else { return vec![(Duty::Anything, self.shortest.cost_of(rest))] };
        let paying = starting.cheapest(rest).map(|(cost, _)| (Duty::TheToken, cost));
        paying
            .into_iter()
            .chain(self.analysis.sets.are_nullable(rest).then(|| (Duty::Nothing, self.shortest.cost_of(rest))))
            .collect()
    }

    /// The whole derivation, given a tree for each symbol on the stack.
    pub fn tree(&self, links: &[Link], mut stack: Vec<Tree>, starting: Option<&Starting>) -> Option<Tree> {
        let mut inner = None;
        for &Link { item, duty } in links {
            let mut children = stack.split_off(stack.len() - item.dot as usize);
            let rest = if inner.is_some() { item.advanced() } else { item }.rest(&self.analysis.grammar);
            children.extend(inner);
            match duty {
                Duty::Anything => children.extend(rest.iter().copied().map(Tree::Leaf)),
                Duty::Nothing => children.extend(rest.iter().map(|&symbol| self.shortest.tree(symbol))),
                Duty::TheToken => children.extend(starting?.trees(rest)?),
            }
            inner = Some(Tree::Node(item.rule, Rc::from(children)));
        }
        // The root is `S'`, which the user did not write.
        inner?.children().first().cloned()
    }

    /// The reading that a way stands for.
    pub fn reading_of(&self, way: &Way, starting: &Starting) -> Option<Reading> {
        let stack: Vec<_> = way.states[1..].iter().map(|&state| Tree::Leaf(self.symbol_before(state))).collect();
        Some(self.reading(self.tree(&way.links, stack, Some(starting))?, way.states.len() - 1))
    }

    pub fn reading(&self, tree: Tree, before: usize) -> Reading {
        let leaves = tree.leaves();
        let tokens =
            |symbols: &[Symbol]| symbols.iter().flat_map(|&symbol| self.shortest.tree(symbol).leaves()).collect();
        Reading { input: [tokens(&leaves[..before]), tokens(&leaves[before..])], tree, before }
    }

    /// Whether two readings are different derivations of one input. They may also be one derivation that is written out
    /// to different depths, or that makes both choices, one after the other.
    pub fn prove_ambiguity(&self, readings: &[Option<Reading>; 2]) -> bool {
        let [Some(one), Some(other)] = readings else { return false };
        one.input == other.input && self.written_out(&one.tree) != self.written_out(&other.tree)
    }

    /// A tree with each leaf replaced by its shortest derivation.
    fn written_out(&self, tree: &Tree) -> Tree {
        match tree {
            Tree::Leaf(symbol) => self.shortest.tree(*symbol),
            Tree::Node(rule, children) => {
                Tree::Node(*rule, children.iter().map(|child| with_stack(|| self.written_out(child))).collect())
            }
        }
    }

    /// A reading for each of two choices, after the same input if that can be.
    pub fn readings(&self, states: &[StateId], items: [Item; 2], token: Symbol) -> [Option<Reading>; 2] {
        let starting = &self.shortest.starting_with(token);
        let owed = Some((token, starting));
        let ways = items.map(|item| self.search(states, &[item], owed));
        let beside = |way: &Option<Way>, item| self.search_on(&way.as_ref()?.states, &[item], owed);
        let ways = match (beside(&ways[0], items[1]), beside(&ways[1], items[0]), ways) {
            (Some(second), _, [first, _]) => [first, Some(second)],
            (_, Some(first), [_, second]) => [Some(first), second],
            (.., ways) => ways,
        };
        ways.map(|way| self.reading_of(&way?, starting))
    }
}
