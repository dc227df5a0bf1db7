//! Operator tables, parsed by precedence climbing: read an operand, then take every operator that binds tightly enough,
//! and read its right operand in the same way.

use chumsky::prelude::*;
use hourglass_source::Diagnostic;
use hourglass_source::limits::with_stack;

use crate::grammar::{Cursor, attempt, position};
use crate::{Extra, Grammar, Mistake, Name, Node, Phrase, Rule, Token};

/// Parses the operand that follows an operator.
type Next<'n, 'a, T, P> = &'n dyn Fn(&mut Cursor<'a, '_, T>) -> &'a Node<P>;
/// Parses an operator and its operand, if that operator comes next.
type Prefix<'a, T, P> = Box<dyn Fn(&mut Cursor<'a, '_, T>, Next<'_, 'a, T, P>) -> Option<P> + 'a>;
/// The same, after a left operand.
type Suffix<'a, T, P> = Box<dyn Fn(&mut Cursor<'a, '_, T>, &'a Node<P>, Next<'_, 'a, T, P>) -> Option<P> + 'a>;

/// A row's place in its table. The lower it is, the more tightly its operators bind; an operand alone is 0.
type Level = usize;

/// Infix or postfix operators.
struct Row<'a, T: Token, P> {
    level: Level,
    /// The loosest operators that a right operand may have.
    right_level: Level,
    parse: Suffix<'a, T, P>,
}

/// A table of operators. Each method adds a row that binds less tightly than those before it.
///
/// An operator is any parser, so a call's `(arguments)` can be a postfix operator, and `let … in` a prefix one.
///
/// ```text
/// g.operators(operand)
///     .prefix(g.word("-"), |(), operand| Phrase::Negate(operand))
///     .left(g.one_of(&[("*", Multiply), ("/", Divide)]), Phrase::Binary)
///     .left(g.one_of(&[("+", Add), ("-", Subtract)]), Phrase::Binary)
///     .rule()
/// ```
pub struct Operators<'a, T: Token, P> {
    grammar: &'a Grammar<'a, T>,
    operand: Rule<'a, T, &'a Node<P>>,
    what: &'static str,
    chained: fn(Name<'a>) -> Diagnostic,
    loosest: Level,
    prefixes: Vec<(Level, Prefix<'a, T, P>)>,
    rows: Vec<Row<'a, T, P>>,
}

impl<'a, T: Token> Grammar<'a, T> {
    /// An empty table of operators on `operand`.
    pub fn operators<P: Phrase<'a>>(
        &'a self,
        operand: impl Parser<'a, &'a [T], &'a Node<P>, Extra> + 'a,
    ) -> Operators<'a, T, P> {
        Operators {
            grammar: self,
            operand: operand.boxed(),
            what: "an expression",
            chained: chained_operator,
            loosest: 0,
            prefixes: Vec::new(),
            rows: Vec::new(),
        }
    }
}

fn chained_operator(operator: Name) -> Diagnostic {
    Diagnostic::error("S0003", format!("`{operator}` cannot follow another operator of its kind"), operator.span)
        .help("add parentheses")
}

impl<'a, T: Token, P: Phrase<'a>> Operators<'a, T, P> {
    /// Says how a person would ask for a missing operand, if not as "an expression".
    pub fn expecting(self, what: &'static str) -> Self {
        Operators { what, ..self }
    }

    /// Words the error for `a < b < c`, in the [`non_associative`](Self::non_associative) rows that follow.
    pub fn when_chained(self, complaint: fn(Name<'a>) -> Diagnostic) -> Self {
        Operators { chained: complaint, ..self }
    }

    /// Operators before an operand, which reaches over every row above. They may start an operand of any row.
    pub fn prefix<O>(
        mut self,
        operator: impl Parser<'a, &'a [T], O, Extra> + 'a,
        combine: impl Fn(O, &'a Node<P>) -> P + 'a,
    ) -> Self {
        self.loosest += 1;
        let parse: Prefix<T, P> =
            Box::new(move |input, next| Some(combine(attempt(input, &operator).ok()?, next(input))));
        self.prefixes.push((self.loosest, parse));
        self
    }

    /// Operators after an operand.
    pub fn postfix<O>(
        self,
        operator: impl Parser<'a, &'a [T], O, Extra> + 'a,
        combine: impl Fn(&'a Node<P>, O) -> P + 'a,
    ) -> Self {
        self.row(0, Box::new(move |input, left, _| Some(combine(left, attempt(input, &operator).ok()?))))
    }

    /// Operators for which `a - b - c` is `(a - b) - c`.
    pub fn left<O>(
        self,
        operator: impl Parser<'a, &'a [T], O, Extra> + 'a,
        combine: impl Fn(&'a Node<P>, O, &'a Node<P>) -> P + 'a,
    ) -> Self {
        let row_above = self.loosest;
        self.row(row_above, infix(operator, combine))
    }

    /// Operators for which `a ^ b ^ c` is `a ^ (b ^ c)`.
    pub fn right<O>(
        self,
        operator: impl Parser<'a, &'a [T], O, Extra> + 'a,
        combine: impl Fn(&'a Node<P>, O, &'a Node<P>) -> P + 'a,
    ) -> Self {
        let this_row = self.loosest + 1;
        self.row(this_row, infix(operator, combine))
    }

    /// Operators for which `a < b < c` is an error.
    pub fn non_associative<O: 'a>(
        self,
        operator: impl Parser<'a, &'a [T], O, Extra> + 'a,
        combine: impl Fn(&'a Node<P>, O, &'a Node<P>) -> P + 'a,
    ) -> Self {
        let operator = operator.boxed();
        let row_above = self.loosest;
        let another = self.grammar.forbidden(operator.clone(), self.chained);
        let first = infix(operator, combine);
        let parse: Suffix<T, P> = Box::new(move |input, left, next| {
            let phrase = first(input, left, next)?;
            while attempt(input, &another).is_ok() {
                next(input);
            }
            Some(phrase)
        });
        self.row(row_above, parse)
    }

    fn row(mut self, right_level: Level, parse: Suffix<'a, T, P>) -> Self {
        self.loosest += 1;
        self.rows.push(Row { level: self.loosest, right_level, parse });
        self
    }

    /// The rule for a whole expression. It fails if nothing starts one; every operand after an operator is required.
    pub fn rule(self) -> Rule<'a, T, &'a Node<P>> {
        custom(move |input: &mut Cursor<'a, '_, T>| self.climb(input, self.loosest)).boxed()
    }

    /// An expression whose operators are at `level` or tighter.
    fn climb(&self, input: &mut Cursor<'a, '_, T>, level: Level) -> Result<&'a Node<P>, Mistake> {
        let g = self.grammar;
        let start = position(input);
        let mut left = match self.prefixed(input) {
            Some(phrase) => g.node(phrase, g.span((start..position(input)).into())),
            None => attempt(input, &self.operand)?,
        };
        while let Some(phrase) = self.continued(input, left, level) {
            left = g.node(phrase, g.span((start..position(input)).into()));
        }
        Ok(left)
    }

    /// A prefix operator and its operand, if one comes next.
    fn prefixed(&self, input: &mut Cursor<'a, '_, T>) -> Option<P> {
        self.prefixes.iter().find_map(|&(level, ref parse)| {
            parse(input, &|input| {
                let nested = self.grammar.nested(input, |input| self.required(input, level));
                nested.unwrap_or_else(|span| self.grammar.node(P::default(), span))
            })
        })
    }

    /// `left` with the operator that comes next, if it is at `level` or tighter.
    fn continued(&self, input: &mut Cursor<'a, '_, T>, left: &'a Node<P>, level: Level) -> Option<P> {
        let mut rows = self.rows.iter().take_while(|row| row.level <= level);
        rows.find_map(|row| (row.parse)(input, left, &|input| with_stack(|| self.required(input, row.right_level))))
    }

    fn required(&self, input: &mut Cursor<'a, '_, T>, level: Level) -> &'a Node<P> {
        self.climb(input, level).unwrap_or_else(|_| {
            let g = self.grammar;
            let here = position(input);
            g.missing(input, || self.what.to_owned());
            g.node(P::default(), g.span((here..here).into()))
        })
    }
}

fn infix<'a, T: Token, P, O>(
    operator: impl Parser<'a, &'a [T], O, Extra> + 'a,
    combine: impl Fn(&'a Node<P>, O, &'a Node<P>) -> P + 'a,
) -> Suffix<'a, T, P> {
    Box::new(move |input, left, next| Some(combine(left, attempt(input, &operator).ok()?, next(input))))
}
