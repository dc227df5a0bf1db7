//! A context-free grammar. Every one gains the rule `S' → S`, so that parsing ends when that rule does.

use std::ops::Index;

use fixedbitset::FixedBitSet;
use hourglass_source::Span;

/// A terminal or a nonterminal. The terminals come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub(crate) u32);

impl Symbol {
    /// `$`, the end of the input.
    pub const END: Symbol = Symbol(0);

    /// Its position among all the symbols.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A rule. They are numbered as they are written, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub(crate) u32);

impl RuleId {
    /// `S' → S`
    pub const START: RuleId = RuleId(0);

    /// Its number.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A set of terminals.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Terminals(FixedBitSet);

impl Terminals {
    /// Whether it has this one.
    pub fn contains(&self, terminal: Symbol) -> bool {
        self.0.contains(terminal.index())
    }

    /// Its members, in order.
    pub fn iter(&self) -> impl Iterator<Item = Symbol> {
        self.0.ones().map(|index| Symbol(index as u32))
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.0.is_clear()
    }

    pub(crate) fn insert(&mut self, terminal: Symbol) {
        self.0.insert(terminal.index());
    }

    pub(crate) fn remove(&mut self, terminal: Symbol) {
        self.0.remove(terminal.index());
    }

    /// Its members that another does not have.
    pub(crate) fn beyond(&self, other: &Terminals) -> Vec<Symbol> {
        self.0.difference(&other.0).map(|index| Symbol(index as u32)).collect()
    }

    /// The members of both.
    pub(crate) fn shared_with(&self, other: &Terminals) -> Vec<Symbol> {
        self.0.intersection(&other.0).map(|index| Symbol(index as u32)).collect()
    }

    /// Adds another's members, and says whether any was new.
    pub(crate) fn absorb(&mut self, other: &Terminals) -> bool {
        let grows = !other.0.is_subset(&self.0);
        if grows {
            self.0.union_with(&other.0);
        }
        grows
    }
}

/// How a chain of operators of one level is grouped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Associativity {
    /// `%left`
    Left,
    /// `%right`
    Right,
    /// `%nonassoc`: a chain is an error.
    Neither,
    /// `%precedence`: a chain is still a conflict.
    Unsaid,
}

/// What Bison's declarations say of a terminal or a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Precedence {
    /// A higher one binds more tightly.
    pub level: u32,
    /// What to do at the same level.
    pub associativity: Associativity,
}

/// A production.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// The nonterminal that it defines.
    pub left: Symbol,
    /// What that may be replaced by.
    pub right: Vec<Symbol>,
    /// That of its `%prec`, or else of its last terminal.
    pub precedence: Option<Precedence>,
    /// Where its right side is written.
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Entry {
    pub name: String,
    /// Bison's other name for a token, in quotation marks.
    pub alias: Option<String>,
    /// Where it is defined, or else first named.
    pub span: Span,
    pub precedence: Option<Precedence>,
    pub is_helper: bool,
    /// Whether it is a nonterminal even if it has no rule, as Bison's `%nterm` and `%type` can say.
    pub is_declared_nonterminal: bool,
    pub rules: Vec<RuleId>,
}

impl Entry {
    pub fn is_terminal(&self) -> bool {
        self.rules.is_empty() && !self.is_declared_nonterminal
    }
}

/// A grammar.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(crate) symbols: Vec<Entry>,
    pub(crate) terminal_count: usize,
    /// All that were written, even those that the symbols no longer list.
    pub(crate) rules: Vec<Rule>,
    pub(crate) notation: crate::Notation,
    pub(crate) doubts: Vec<hourglass_source::Diagnostic>,
    pub(crate) method: Option<crate::Method>,
    /// Whether the conflicts count in a state that precedence has cut off.
    pub(crate) keeps_unreachable_states: bool,
}

impl Index<RuleId> for Grammar {
    type Output = Rule;

    fn index(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }
}

impl Grammar {
    /// Warnings of what may not mean what it looks like.
    pub fn doubts(&self) -> &[hourglass_source::Diagnostic] {
        &self.doubts
    }

    /// The method that Bison would use, if this is one of its files. IELR counts as LR(1), which parses alike.
    pub fn method(&self) -> Option<crate::Method> {
        self.method
    }

    /// How many symbols there are.
    pub fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    /// The terminals, starting with `$`.
    pub fn terminals(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.terminal_count as u32).map(Symbol)
    }

    /// The nonterminals, starting with `S'`.
    pub fn nonterminals(&self) -> impl Iterator<Item = Symbol> + use<> {
        (self.terminal_count as u32..self.symbols.len() as u32).map(Symbol)
    }

    /// The nonterminals that the user has named.
    pub fn written_nonterminals(&self) -> impl Iterator<Item = Symbol> {
        self.nonterminals().skip(1).filter(|&symbol| !self.is_helper(symbol))
    }

    /// Whether a symbol is a terminal.
    pub fn is_terminal(&self, symbol: Symbol) -> bool {
        symbol.index() < self.terminal_count
    }

    /// Whether a nonterminal stands for a part of a rule: a group of EBNF, or an action in the middle of one of Bison's.
    /// Its name is that part as it is written.
    pub fn is_helper(&self, symbol: Symbol) -> bool {
        self.symbols[symbol.index()].is_helper
    }

    /// The start symbol.
    pub fn start(&self) -> Symbol {
        self[RuleId::START].right[0]
    }

    /// A symbol's name.
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol.index()].name
    }

    /// Where a symbol is defined, or else first named.
    pub fn span(&self, symbol: Symbol) -> Span {
        self.symbols[symbol.index()].span
    }

    /// A terminal's precedence.
    pub fn precedence(&self, symbol: Symbol) -> Option<Precedence> {
        self.symbols[symbol.index()].precedence
    }

    /// The terminal with a name or an alias, whose quotation marks may be left out.
    pub fn terminal(&self, word: &str) -> Option<Symbol> {
        let spellings =
            |terminal: Symbol| [self.name(terminal)].into_iter().chain(self.symbols[terminal.index()].alias.as_deref());
        let is_quoted =
            |name: &str| name.strip_prefix(['\'', '"']).and_then(|name| name.strip_suffix(['\'', '"'])) == Some(word);
        let exact = self.terminals().find(|&terminal| spellings(terminal).any(|name| name == word));
        exact.or_else(|| self.terminals().find(|&terminal| spellings(terminal).any(is_quoted)))
    }

    /// A nonterminal's rules.
    pub fn rules_of(&self, symbol: Symbol) -> &[RuleId] {
        &self.symbols[symbol.index()].rules
    }

    /// Every rule, in order, starting with `S' → S`.
    pub fn rules(&self) -> impl DoubleEndedIterator<Item = RuleId> {
        let all = (0..self.rules.len() as u32).map(RuleId);
        all.filter(|&rule| self.rules_of(self[rule].left).binary_search(&rule).is_ok())
    }

    /// Some symbols with spaces between them, or `ε`.
    pub fn written(&self, symbols: &[Symbol]) -> String {
        if symbols.is_empty() {
            "ε".into()
        } else {
            symbols.iter().map(|&symbol| self.name(symbol)).collect::<Vec<_>>().join(" ")
        }
    }

    /// A rule, as `E → E + T`.
    pub fn written_rule(&self, rule: RuleId) -> String {
        format!("{} → {}", self.name(self[rule].left), self.written(&self[rule].right))
    }

    /// An empty set of this grammar's terminals.
    pub(crate) fn no_terminals(&self) -> Terminals {
        Terminals(FixedBitSet::with_capacity(self.terminal_count))
    }

    /// What one operation on such a set costs, for a budget.
    pub(crate) fn set_cost(&self) -> usize {
        2 + self.terminal_count / 128
    }
}
