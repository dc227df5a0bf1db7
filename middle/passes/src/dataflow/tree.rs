//! Forward dataflow on the IR. The tree is its own flow graph, so the equations follow its structure:
//!
//! ```text
//! operation       each operand in turn, and then transfer
//! if c t e        in[t] = true[c]    in[e] = false[c]    out = out[t] ⊔ out[e]
//! switch v b…     in[b] = out[v] for each b    out = ⊔ out[b]
//! while c b       in[c] = in ⊔ out[b]    in[b] = true[c]    out = false[c]
//! label l b       out = out[b] ⊔ in[x] for each x that is an exit from l
//! ```
//!
//! Only a loop needs repeating, until `in[c]` stops changing. A pass can rewrite each node with the facts that reach it,
//! so none need be stored.
//!
//! Take constant propagation, whose facts say which variables have known values.
//!
//! ```text
//! x := 1; y := 2      x = 1, y = 2
//! while … do          x = 1            on the second turn, since y = 2 ⊔ y = 3 is unknown
//!     y := x + 2      x = 1, y = 3     and `x + 2` is rewritten to `3`
//! ```

mod conditions;
mod loops;
mod solver;

use hourglass_ir::{Expr, Program};

use self::solver::Solver;
use super::Lattice;

/// A node whose operands have been evaluated.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Step<'s, 'a, V> {
    /// The node, as it was before any rewriting.
    pub node: Expr<'a>,
    /// Whether it is assigned or referred to, and not read.
    pub is_place: bool,
    /// What is known of its operands. A block, a choice or a label has just one: the value that it ends with.
    pub operands: &'s [V],
}

/// A forward analysis of one function, and what a pass makes of it. In a loop a node is visited more than once, with
/// facts that only grow, and the last visit is the true one.
pub trait Forward<'a> {
    /// What is known at a point.
    type Facts: Lattice;
    /// What is known of a node's value. The default is that it has none.
    type Value: Lattice + Copy + Default;

    /// Changes the facts before a node's own operation to those after it, and gives its value; or `None` if the operation
    /// cannot finish.
    fn transfer(&mut self, step: Step<'_, 'a, Self::Value>, facts: &mut Self::Facts) -> Option<Self::Value>;

    /// Adds what follows if a condition that has just been evaluated came out as `holds`, and says whether it can have.
    fn assume(&mut self, _: Step<'_, 'a, Self::Value>, _value: Self::Value, _holds: bool, _: &mut Self::Facts) -> bool {
        true
    }

    /// Joins the facts at the end of a loop's body into those at its head, and says whether they changed. A lattice with
    /// long chains jumps ahead here.
    fn widen(&mut self, _repetition: Expr<'a>, head: &mut Self::Facts, end: &Self::Facts) -> bool {
        head.join(end)
    }

    /// The facts that hold anywhere, which is the top of the lattice. An analysis that gives them starts each outer loop
    /// of a very deep nest with them, and so goes through that loop only once.
    fn knowing_nothing(&self) -> Option<Self::Facts> {
        None
    }

    /// Sees a node that is about to be read or run, and may give something simple to stand for all of it.
    fn enter(&mut self, _node: Expr<'a>, _: &mut Self::Facts) -> Option<Expr<'a>> {
        None
    }

    /// What is to stand for a node. `rebuilt` is that node with its operands already rewritten.
    fn rewrite(&mut self, _: Step<'_, 'a, Self::Value>, rebuilt: Expr<'a>, _value: Self::Value) -> Expr<'a> {
        rebuilt
    }
}

/// Analyses a function's body, starting from `facts`, and gives it rewritten. What cannot be reached stays as it is.
pub fn rewrite<'a, A: Forward<'a>>(
    program: &Program<'a>,
    analysis: &mut A,
    body: Expr<'a>,
    facts: A::Facts,
) -> Expr<'a> {
    Solver::new(program, analysis, body, true).visit(body, &mut Some(facts)).node
}

/// As [`rewrite`], for what the analysis notes on the way. Nothing is rewritten.
pub fn analyse<'a, A: Forward<'a>>(program: &Program<'a>, analysis: &mut A, body: Expr<'a>, facts: A::Facts) {
    Solver::new(program, analysis, body, false).visit(body, &mut Some(facts));
}
