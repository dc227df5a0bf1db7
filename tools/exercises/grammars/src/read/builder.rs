//! Gathers symbols and rules in the order of the file. Only at the end is it known which symbols are terminals.

use hourglass_source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::grammar::Entry;
use crate::{Grammar, Method, Notation, Rule, RuleId, Symbol};

/// Until [`finish`](Self::finish), a [`Symbol`] is a position in `symbols`.
pub struct Builder {
    pub symbols: Vec<Entry>,
    /// By how each is written, which is not always its name.
    pub by_spelling: FxHashMap<String, Symbol>,
    /// Each with the symbol of its `%prec`.
    pub rules: Vec<(Rule, Option<Symbol>)>,
    pub start: Option<Symbol>,
    pub doubts: Vec<Diagnostic>,
    pub method: Option<Method>,
    /// Whether a rule without `%prec` has the precedence of its last terminal.
    pub has_default_precedence: bool,
    pub keeps_unreachable_states: bool,
}

impl Default for Builder {
    fn default() -> Self {
        let (symbols, by_spelling, rules, doubts) = Default::default();
        let mut builder = Builder {
            symbols,
            by_spelling,
            rules,
            start: None,
            doubts,
            method: None,
            has_default_precedence: true,
            keeps_unreachable_states: false,
        };
        builder.symbol("$", Span::NONE);
        builder
    }
}

impl Builder {
    /// The symbol with a name, which is made if this is its first mention.
    pub fn symbol(&mut self, name: &str, span: Span) -> Symbol {
        if let Some(&known) = self.by_spelling.get(name) {
            return known;
        }
        let symbol = self.fresh(name, span);
        self.by_spelling.insert(name.to_owned(), symbol);
        symbol
    }

    /// A symbol that is no other, whatever its name.
    pub fn fresh(&mut self, name: &str, span: Span) -> Symbol {
        self.symbols.push(Entry { name: name.to_owned(), span, ..Entry::default() });
        Symbol(self.symbols.len() as u32 - 1)
    }

    /// The symbol that a rule's heading names. The first is the start.
    pub fn define(&mut self, name: &str, span: Span) -> Symbol {
        let symbol = self.symbol(name, span);
        if self.symbols[symbol.index()].rules.is_empty() {
            self.symbols[symbol.index()].span = span;
        }
        self.start.get_or_insert(symbol);
        symbol
    }

    pub fn rule(&mut self, left: Symbol, right: Vec<Symbol>, span: Span, like: Option<Symbol>) {
        self.rules.push((Rule { left, right, precedence: None, span }, like));
        self.symbols[left.index()].rules.push(RuleId(self.rules.len() as u32));
    }

    /// Adds `S' → S`, and numbers the symbols: the terminals as they were met, and the others as they were defined.
    pub fn finish(mut self, notation: Notation) -> Option<Grammar> {
        let start = self.start.filter(|_| !self.rules.is_empty())?;
        let mut name = format!("{}'", self.symbols[start.index()].name);
        while self.by_spelling.contains_key(&name) {
            name.push('\'');
        }
        let span = self.symbols[start.index()].span;
        let left = self.fresh(&name, span);
        self.symbols[left.index()].rules.push(RuleId::START);
        self.rules.insert(0, (Rule { left, right: vec![start], precedence: None, span }, None));

        let mut order: Vec<_> = (0..self.symbols.len()).collect();
        let first_rule = |entry: &Entry| entry.rules.first().map_or(usize::MAX, |rule| rule.index());
        order.sort_by_key(|&old| (!self.symbols[old].is_terminal(), first_rule(&self.symbols[old])));
        let mut renumbered = vec![Symbol::END; order.len()];
        for (new, &old) in order.iter().enumerate() {
            renumbered[old] = Symbol(new as u32);
        }
        let is_terminal = |symbol: &Symbol| self.symbols[symbol.index()].is_terminal();
        let finished = |(rule, like): (Rule, Option<Symbol>)| Rule {
            left: renumbered[rule.left.index()],
            right: rule.right.iter().map(|symbol| renumbered[symbol.index()]).collect(),
            precedence: like
                .or(rule.right.iter().copied().rfind(is_terminal).filter(|_| self.has_default_precedence))
                .and_then(|like| self.symbols[like.index()].precedence),
            span: rule.span,
        };
        let rules = self.rules.into_iter().map(finished).collect();
        let terminal_count = self.symbols.iter().filter(|entry| entry.is_terminal()).count();
        let symbols = order.into_iter().map(|old| std::mem::take(&mut self.symbols[old])).collect();
        let Builder { doubts, method, keeps_unreachable_states, .. } = self;
        Some(Grammar { symbols, terminal_count, rules, notation, doubts, method, keeps_unreachable_states })
    }
}
