//! Reachability (JLS 14.20). The course's notes call `can_start` `in[s]`, and `can_finish` `out[s]`.

use super::{Analysis, Constant};
use crate::ast::{Node, Phrase};

impl<'a> Analysis<'a> {
    /// Whether a statement can be reached.
    pub fn can_start(&self, statement: Node<'a>) -> bool {
        let Some(parent) = self.tree.parent(statement).filter(|parent| parent.phrase.is_statement()) else {
            return true;
        };
        let is_never = |condition| self.constant(condition) == Some(Constant::Boolean(false));
        match parent.phrase {
            Phrase::Block(_) => {
                self.can_start.along(&self.tree, statement, |statement| match self.tree.previous(statement) {
                    Some(earlier) => self.can_finish(earlier),
                    None => self.can_start(parent),
                })
            }
            Phrase::While { condition, body } | Phrase::For { condition: Some(condition), body, .. }
                if body.id == statement.id =>
            {
                self.can_start.at(statement, || self.can_start(parent) && !is_never(condition))
            }
            _ => self.can_start.at(statement, || self.can_start(parent)),
        }
    }

    /// Whether a statement can complete normally. Joos has no `break`, so an endless loop cannot.
    pub fn can_finish(&self, statement: Node<'a>) -> bool {
        let is_always = |condition| self.constant(condition) == Some(Constant::Boolean(true));
        self.can_finish.at(statement, || match statement.phrase {
            Phrase::Return(_) | Phrase::For { condition: None, .. } => false,
            Phrase::While { condition, .. } | Phrase::For { condition: Some(condition), .. }
                if is_always(condition) =>
            {
                false
            }
            Phrase::If { then, otherwise: Some(otherwise), .. } => self.can_finish(then) || self.can_finish(otherwise),
            Phrase::Block(&[.., last]) => self.can_finish(last),
            _ => self.can_start(statement),
        })
    }
}
