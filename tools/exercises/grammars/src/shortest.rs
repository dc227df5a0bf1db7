//! The shortest things that symbols derive, from which examples are made.

use hourglass_source::limits::with_stack;

use crate::{Analysis, Grammar, RuleId, Sets, Symbol, Tree};

/// How dear a derivation is. A token costs far more than a rule, so the cheapest has the fewest tokens, and of those the
/// fewest rules. Since a rule is not free, no cheapest derivation goes round in a circle.
pub type Cost = u64;
pub const TOKEN: Cost = 1 << 12;
pub const NEVER: Cost = Cost::MAX;

/// A derivation that is dearer than this is not written out. A few rules can derive a very long sentence.
const DEAREST: Cost = 200 * TOKEN;

pub struct Shortest<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    /// For each symbol, the cost of its cheapest derivation, and the rule that that starts with.
    best: Vec<(Cost, Option<RuleId>)>,
}

impl<'a> Shortest<'a> {
    pub fn of(Analysis { grammar, sets, .. }: &'a Analysis) -> Self {
        let mut shortest = Shortest { grammar, sets, best: vec![(NEVER, None); grammar.symbol_count()] };
        for terminal in grammar.terminals() {
            // Nobody can type Bison's token for recovery, so an example should do without it.
            let is_error = grammar.notation == crate::Notation::Yacc && grammar.name(terminal) == "error";
            shortest.best[terminal.index()].0 = if is_error { 20 * TOKEN } else { TOKEN };
        }
        let mut fell = true;
        while std::mem::take(&mut fell) {
            // Grammars are written from the top down, so this order needs fewer rounds.
            for rule in grammar.rules().rev() {
                let cost = shortest.cost_of(&grammar[rule].right).saturating_add(1);
                let best = &mut shortest.best[grammar[rule].left.index()];
                if cost < best.0 {
                    *best = (cost, Some(rule));
                    fell = true;
                }
            }
        }
        shortest
    }

    pub fn cost(&self, symbol: Symbol) -> Cost {
        self.best[symbol.index()].0
    }

    pub fn cost_of(&self, symbols: &[Symbol]) -> Cost {
        symbols.iter().fold(0, |sum, &symbol| sum.saturating_add(self.cost(symbol)))
    }

    /// The cheapest derivation of a string of terminals.
    pub fn tree(&self, symbol: Symbol) -> Tree {
        match self.best[symbol.index()] {
            (..=DEAREST, Some(rule)) => {
                Tree::Node(rule, self.grammar[rule].right.iter().map(|&part| with_stack(|| self.tree(part))).collect())
            }
            _ => Tree::Leaf(symbol),
        }
    }

    /// The cheapest derivations that start with one token.
    pub fn starting_with(&'a self, token: Symbol) -> Starting<'a> {
        let mut starting = Starting { shortest: self, best: vec![(NEVER, None); self.best.len()] };
        starting.best[token.index()].0 = TOKEN;
        let rules: Vec<_> = self
            .grammar
            .rules()
            .rev()
            .filter(|&rule| self.sets.first(self.grammar[rule].left).contains(token))
            .collect();
        let mut fell = true;
        while std::mem::take(&mut fell) {
            for &rule in &rules {
                let Some((cost, _)) = starting.cheapest(&self.grammar[rule].right) else { continue };
                let best = &mut starting.best[self.grammar[rule].left.index()];
                if cost + 1 < best.0 {
                    *best = (cost + 1, Some(rule));
                    fell = true;
                }
            }
        }
        starting
    }
}

pub struct Starting<'a> {
    shortest: &'a Shortest<'a>,
    best: Vec<(Cost, Option<RuleId>)>,
}

impl Starting<'_> {
    /// The cheapest way for some symbols to start with the token: its cost, and which of them gives the token.
    pub fn cheapest(&self, symbols: &[Symbol]) -> Option<(Cost, usize)> {
        let shortest = self.shortest;
        let all = self.shortest.cost_of(symbols);
        let cost = |(at, &symbol): (usize, &Symbol)| {
            (self.best[symbol.index()].0.saturating_add(all.saturating_sub(shortest.cost(symbol))), at)
        };
        shortest.sets.leading(symbols).iter().enumerate().map(cost).min().filter(|&(cost, _)| cost < NEVER)
    }

    /// Trees for some symbols, derived only as far as it takes to bring the token to the front.
    pub fn trees(&self, symbols: &[Symbol]) -> Option<Vec<Tree>> {
        let (_, giver) = self.cheapest(symbols)?;
        let tree = |(at, &symbol): (usize, &Symbol)| match self.best[symbol.index()].1 {
            _ if at < giver => Some(self.shortest.tree(symbol)),
            Some(rule) if at == giver => {
                Some(Tree::Node(rule, with_stack(|| self.trees(&self.shortest.grammar[rule].right))?.into()))
            }
            _ => Some(Tree::Leaf(symbol)),
        };
        symbols.iter().enumerate().map(tree).collect()
    }
}
