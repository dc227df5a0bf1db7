//! Makes phrases into steps, for a run that is watched.

use hourglass_ir::{Expr, Op, VariableId};

use super::Resolver;
use crate::machine::Code;
use crate::watch::{Point, extent, is_phrase};

impl<'a> Resolver<'_, 'a> {
    pub(super) fn enter_scope(&mut self, variable: VariableId) {
        if self.watched.is_some() && !self.program.variable(variable).span.is_none() {
            self.frame.scope.push(variable);
        }
    }

    /// A node's code, as a step of its own if the run is watched and the node is the user's.
    pub(super) fn watch(&self, node: Expr<'a>, code: Code<'a>) -> Code<'a> {
        const MOST_VARIABLES: usize = 48;
        if self.watched.is_none_or(|sources| node.span.is_none() || sources.is_in_library(node.span)) {
            return code;
        }
        let omitted = self.frame.scope.len().saturating_sub(MOST_VARIABLES);
        let variables = self.program.arena().alloc_slice_copy(&self.frame.scope[omitted..]);
        self.make.watched(Point { node, span: extent(node), variables, omitted }, code)
    }

    /// The code of a body or a condition, which is a step whatever it is, unless it has conditions of its own.
    pub(super) fn stepped(&mut self, node: Expr<'a>) -> Code<'a> {
        let code = self.code(node);
        if is_phrase(node) || matches!(node.op, Op::If | Op::While) { code } else { self.watch(node, code) }
    }
}
