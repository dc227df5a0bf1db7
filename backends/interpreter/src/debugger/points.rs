//! Chooses the nodes at which a run stops, and finds the variables that are in scope at each.

use hourglass_ir::{Expr, Op, Program, VariableId};
use hourglass_source::limits::with_stack;
use hourglass_source::{Sources, Span};

use crate::machine::{Point, Points};

/// A point lists only the newest variables.
const MOST_VARIABLES: usize = 48;

pub fn points<'a>(program: &Program<'a>, sources: &Sources) -> Points<'a> {
    let mut finder = Finder { program, sources, scope: Vec::new(), last: Span::NONE, points: Points::default() };
    for (id, body) in program.bodies() {
        finder.scope.clear();
        for &parameter in program.function(id).parameters {
            finder.enter_scope(parameter);
        }
        finder.visit(body, id != program.entry());
    }
    finder.points
}

/// The source of every point.
pub fn spans<'a>(program: &Program<'a>, points: &Points<'a>) -> Vec<Span> {
    let mut spans = Vec::new();
    for (_, body) in program.bodies() {
        body.walk(|node| spans.extend(points[node.id].map(|point| point.span)));
    }
    spans
}

struct Finder<'f, 'a> {
    program: &'f Program<'a>,
    sources: &'f Sources,
    /// Those of the function's variables that are in scope and that the source names.
    scope: Vec<VariableId>,
    /// The source of the last point that was chosen.
    last: Span,
    points: Points<'a>,
}

impl<'a> Finder<'_, 'a> {
    fn is_named(&self, variable: VariableId) -> bool {
        !self.program.variable(variable).span.is_none()
    }

    fn enter_scope(&mut self, variable: VariableId) {
        if self.is_named(variable) {
            self.scope.push(variable);
        }
    }

    fn choose(&mut self, node: Expr<'a>) {
        if !node.span.is_none() && !self.sources.is_in_library(node.span) {
            let omitted = self.scope.len().saturating_sub(MOST_VARIABLES);
            let variables = self.program.arena().alloc_slice_copy(&self.scope[omitted..]);
            self.last = extent(node);
            self.points[node.id] = Some(Point { node, span: self.last, variables, omitted });
        }
    }

    fn is_on_a_later_line(&self, span: Span) -> bool {
        let line = |span| self.sources.locate(span).map(|location| location.line);
        span.start > self.last.start && line(span) > line(self.last)
    }

    /// A node that `stands_out`, such as a condition, is a step whatever it is, unless it has conditions of its own.
    fn visit(&mut self, node: Expr<'a>, stands_out: bool) {
        use Op::*;
        let is_step = match node.op {
            Assign | Call(_) | CallClosure | CallMethod(_) | Write | Read(_) | New(_) | Return | Fail(_) => true,
            Let(variable) => !node.operands.is_empty() && self.is_named(variable),
            If | While => false,
            _ => stands_out,
        };
        if is_step {
            self.choose(node);
        }

        let outer = self.scope.len();
        for (position, operand) in node.operands.iter().enumerate() {
            let is_condition = matches!(node.op, If | While) && position == 0;
            // A block's last expression may be the only place where its variables can be seen.
            let ends_a_scope = position + 1 == node.operands.len() && self.scope.len() > outer;
            let before = self.last;
            with_stack(|| self.visit(operand, is_condition || ends_a_scope));
            // A branch or a statement that is only a value still needs a step, if a breakpoint is to stop at its line.
            let is_only_a_value = matches!(node.op, If | Block) && self.last == before && operand.op != Block;
            if is_only_a_value && self.is_on_a_later_line(extent(operand)) {
                self.choose(operand);
            }
            if let Let(variable) = operand.op {
                self.enter_scope(variable);
            }
        }
        self.scope.truncate(outer);
    }
}

/// All of a node's source. An operation may have only its operator's span, which is where it would fail.
fn extent(node: Expr) -> Span {
    let is_operation = matches!(
        node.op,
        Op::Arithmetic(_) | Op::Checked(_) | Op::Bitwise(_) | Op::Compare(_) | Op::And | Op::Or | Op::Not
    );
    let operands = node.operands.iter().filter(|operand| is_operation && !operand.span.is_none());
    let join = |all: Span, part: Span| Span { start: all.start.min(part.start), end: all.end.max(part.end) };
    operands.map(|operand| with_stack(|| extent(operand))).fold(node.span, join)
}
