//! Nullable, FIRST and FOLLOW. Each is the least solution of its equations, found by going through the rules again and
//! again until nothing grows.

use hourglass_source::limits::TooLarge;

use crate::{Grammar, RuleId, Symbol, Terminals};

/// So many steps are kept to be shown.
const STEPS_KEPT: usize = 500;

/// One of the three.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Which {
    /// Whether it derives the empty string.
    Nullable,
    /// The terminals that start what it derives.
    First,
    /// The terminals that can come next after it.
    Follow,
}

/// One step towards the solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Growth {
    /// What grew.
    pub which: Which,
    /// Whose.
    pub symbol: Symbol,
    /// The terminals that are new.
    pub added: Vec<Symbol>,
    /// The rule that shows it.
    pub rule: RuleId,
    /// The set that they came from, unless they are `$` or this is about nullable.
    pub from: Option<(Which, Symbol)>,
}

/// The three, for each symbol of a grammar.
#[derive(Clone, Debug)]
pub struct Sets {
    nullable: Vec<bool>,
    first: Vec<Terminals>,
    follow: Vec<Terminals>,
    none: Terminals,
    steps: Vec<Growth>,
}

impl Sets {
    /// Solves the equations.
    ///
    /// # Errors
    /// If that takes too long.
    pub fn of(grammar: &Grammar) -> Result<Sets, TooLarge> {
        let budget = crate::budget();
        let count = grammar.symbol_count();
        let rules = Vec::from_iter(grammar.rules());
        let spend = |sets: usize| budget.spend(2 * sets * grammar.set_cost(), "finding FIRST and FOLLOW");
        spend(16 * count)?;
        let empty = vec![grammar.no_terminals(); count];
        let mut sets = Sets {
            nullable: vec![false; count],
            first: empty.clone(),
            follow: empty,
            none: grammar.no_terminals(),
            steps: Vec::new(),
        };
        for terminal in grammar.terminals() {
            sets.first[terminal.index()].insert(terminal);
        }
        sets.follow[grammar[RuleId::START].left.index()].insert(Symbol::END);
        for equation in [Sets::grow_nullable, Sets::grow_first, Sets::grow_follow] {
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for &rule in &rules {
                    spend(1 + grammar[rule].right.len() * sets.longest_nullable_run(&grammar[rule].right))?;
                    grew |= equation(&mut sets, grammar, rule);
                }
            }
        }
        Ok(sets)
    }

    fn longest_nullable_run(&self, symbols: &[Symbol]) -> usize {
        1 + symbols.split(|&symbol| !self.is_nullable(symbol)).map(<[_]>::len).max().unwrap_or(0)
    }

    /// If `A → α` and all of `α` is nullable, so is `A`.
    fn grow_nullable(&mut self, grammar: &Grammar, rule: RuleId) -> bool {
        let symbol = grammar[rule].left;
        let grows = !self.is_nullable(symbol) && self.are_nullable(&grammar[rule].right);
        if grows {
            self.nullable[symbol.index()] = true;
            self.note(Growth { which: Which::Nullable, symbol, added: Vec::new(), rule, from: None });
        }
        grows
    }

    /// If `A → α X β` and `α` is nullable, FIRST(`A`) has FIRST(`X`).
    fn grow_first(&mut self, grammar: &Grammar, rule: RuleId) -> bool {
        let mut grew = false;
        for &symbol in self.leading(&grammar[rule].right) {
            grew |= self.include((Which::First, grammar[rule].left), (Which::First, symbol), rule);
        }
        grew
    }

    /// If `A → α B β`, FOLLOW(`B`) has FIRST(`β`); and if `β` is nullable, FOLLOW(`A`) too.
    fn grow_follow(&mut self, grammar: &Grammar, rule: RuleId) -> bool {
        let right = &grammar[rule].right;
        let mut grew = false;
        for (at, &symbol) in right.iter().enumerate().filter(|&(_, &symbol)| !grammar.is_terminal(symbol)) {
            for &next in self.leading(&right[at + 1..]) {
                grew |= self.include((Which::Follow, symbol), (Which::First, next), rule);
            }
            if self.are_nullable(&right[at + 1..]) {
                grew |= self.include((Which::Follow, symbol), (Which::Follow, grammar[rule].left), rule);
            }
        }
        grew
    }

    /// Adds one set to another, and says whether that grew.
    fn include(&mut self, (which, symbol): (Which, Symbol), from: (Which, Symbol), rule: RuleId) -> bool {
        let more = if from.0 == Which::First { self.first(from.1) } else { self.follow(from.1) }.clone();
        let sets = if which == Which::First { &mut self.first } else { &mut self.follow };
        let set = &mut sets[symbol.index()];
        let added = more.beyond(set);
        let grew = set.absorb(&more);
        if grew {
            self.note(Growth { which, symbol, added, rule, from: Some(from).filter(|_| rule != RuleId::START) });
        }
        grew
    }

    fn note(&mut self, growth: Growth) {
        if self.steps.len() < STEPS_KEPT {
            self.steps.push(growth);
        }
    }

    /// Whether a symbol derives the empty string.
    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        self.nullable[symbol.index()]
    }

    /// Whether all of these do.
    pub fn are_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.is_nullable(symbol))
    }

    /// Those of some symbols that have only nullable ones before them.
    pub fn leading<'s>(&self, symbols: &'s [Symbol]) -> &'s [Symbol] {
        &symbols[..symbols.iter().position(|&symbol| !self.is_nullable(symbol)).map_or(symbols.len(), |last| last + 1)]
    }

    /// FIRST of a symbol. It never has `ε`.
    pub fn first(&self, symbol: Symbol) -> &Terminals {
        &self.first[symbol.index()]
    }

    /// FIRST of some symbols in a row.
    pub fn first_of(&self, symbols: &[Symbol]) -> Terminals {
        let mut first = self.none.clone();
        for &symbol in self.leading(symbols) {
            first.absorb(self.first(symbol));
        }
        first
    }

    /// FOLLOW of a nonterminal.
    pub fn follow(&self, symbol: Symbol) -> &Terminals {
        &self.follow[symbol.index()]
    }

    /// The first steps of the solution, in order.
    pub fn steps(&self) -> &[Growth] {
        &self.steps
    }
}
