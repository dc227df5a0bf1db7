//! Ways to rewrite a grammar without changing its language.

mod left_factor;
mod left_recursion;

use hourglass_source::limits::{Budget, TooLarge};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::read::Builder;
use crate::read::EMPTY;
use crate::{Analysis, Grammar, Notation, Symbol};

/// A rewriting. Each also leaves out the useless rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transform {
    /// Only that.
    Reduce,
    /// No nonterminal starts with itself.
    LeftRecursion,
    /// No two rules of a nonterminal start with the same symbol.
    LeftFactor,
}

/// An equivalent grammar, in plain BNF. It has no precedence.
///
/// # Errors
/// If it grows too large.
pub fn apply(analysis: &Analysis, transform: Transform) -> Result<Grammar, TooLarge> {
    let mut draft = Draft::of(&analysis.grammar);
    let budget = Budget::new(3_000_000);
    match transform {
        _ if analysis.is_empty() => return Ok(draft.finish()),
        Transform::Reduce => {}
        Transform::LeftRecursion => draft = left_recursion::remove(analysis, &budget)?,
        Transform::LeftFactor => left_factor::factor(&mut draft, &budget)?,
    }
    Ok(Draft::of(&crate::useless::remove(&draft.finish()).1).finish())
}

/// A grammar as a `.bnf` file, with a line for each nonterminal.
pub fn as_bnf(grammar: &Grammar) -> String {
    let line = |symbol| {
        let sides: Vec<_> =
            grammar.rules_of(symbol).iter().map(|&rule| grammar.written(&grammar[rule].right)).collect();
        let is_long = sides.iter().map(String::len).sum::<usize>() > 80;
        format!("{} -> {}\n", grammar.name(symbol), sides.join(if is_long { "\n    | " } else { " | " }))
    };
    grammar.nonterminals().skip(1).map(line).collect()
}

/// For each symbol, whether it is `target` or can derive something that starts with that.
pub(crate) fn left_corners(Analysis { grammar, sets, .. }: &Analysis, target: Symbol) -> Vec<bool> {
    let mut started = vec![Vec::new(); grammar.symbol_count()];
    for rule in grammar.rules() {
        for symbol in sets.leading(&grammar[rule].right) {
            started[symbol.index()].push(grammar[rule].left);
        }
    }
    let mut is_corner = vec![false; grammar.symbol_count()];
    let mut pending = vec![target];
    while let Some(symbol) = pending.pop() {
        is_corner[symbol.index()] = true;
        pending.append(&mut started[symbol.index()]);
    }
    is_corner
}

type Sides = Vec<Vec<Symbol>>;

/// A grammar that is being rewritten. The first nonterminal is the start.
#[derive(Clone, Default)]
struct Draft {
    names: Vec<String>,
    taken: FxHashSet<String>,
    rules: IndexMap<Symbol, Sides>,
    /// The nonterminal that each new one is written after.
    origins: IndexMap<Symbol, Symbol>,
}

impl Draft {
    /// The same rules, with names that plain BNF can spell.
    fn of(grammar: &Grammar) -> Draft {
        let mut draft = Draft::default();
        let mut helpers = 0;
        for symbol in grammar.terminals().chain(grammar.nonterminals()) {
            let name = grammar.name(symbol);
            let starts_comment = (name == "#" || name.starts_with("//")) && symbol.index() > grammar.terminal_count;
            let is_special =
                name == "|" || EMPTY.contains(&name) || name == "$" && symbol != Symbol::END || starts_comment;
            helpers += usize::from(grammar.is_helper(symbol));
            draft.add_name(match () {
                () if grammar.is_helper(symbol) => format!("part{helpers}"),
                () if is_special => format!("'{name}'"),
                // The new start symbol is not written, so its name is free.
                () if symbol.index() == grammar.terminal_count => String::new(),
                () => name.replace(|character: char| character.is_whitespace() || character == '\u{feff}', "_"),
            });
        }
        for symbol in [grammar.start()].into_iter().chain(grammar.nonterminals().skip(1)) {
            let sides: Sides = grammar.rules_of(symbol).iter().map(|&rule| grammar[rule].right.clone()).collect();
            draft.rules.extend((!sides.is_empty()).then_some((symbol, sides)));
        }
        draft
    }

    fn add_name(&mut self, mut name: String) -> Symbol {
        let stem = name.clone();
        let mut count = 0;
        while !self.taken.insert(name.clone()) {
            count += 1;
            name = if count < 4 { format!("{name}'") } else { format!("{stem}'{}", self.names.len() + count) };
        }
        self.names.push(name);
        Symbol(self.names.len() as u32 - 1)
    }

    /// A new nonterminal, `A'`.
    fn primed(&mut self, symbol: Symbol) -> Symbol {
        let origin = self.origins.get(&symbol).copied().unwrap_or(symbol);
        let new = self.add_name(self.names[origin.index()].clone());
        self.origins.insert(new, origin);
        new
    }

    fn finish(&self) -> Grammar {
        let mut order: Vec<_> = self.rules.iter().collect();
        order.sort_by_key(|&(symbol, _)| self.rules.get_index_of(self.origins.get(symbol).unwrap_or(symbol)));
        let mut builder = Builder::default();
        let span = hourglass_source::Span::NONE;
        for (symbol, sides) in order {
            let left = builder.define(&self.names[symbol.index()], span);
            // A nonterminal without rules must not turn into a terminal.
            if sides.is_empty() {
                builder.rule(left, vec![left], span, None);
            }
            for side in sides {
                let right = side.iter().map(|part| builder.symbol(&self.names[part.index()], span)).collect();
                builder.rule(left, right, span, None);
            }
        }
        builder.finish(Notation::Bnf).expect("the start symbol has a rule")
    }
}

/// The same sides, each once.
fn distinct(sides: impl IntoIterator<Item = Vec<Symbol>>) -> Sides {
    indexmap::IndexSet::<_>::from_iter(sides).into_iter().collect()
}
