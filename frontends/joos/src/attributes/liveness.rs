//! Which local variables are live: their present values may still be read. These are the textbook's two equations.
//!
//! ```text
//! live_in(n)  = uses(n) ∪ (live_out(n) − defines(n))
//! live_out(n) = ∪ live_in(s), for each s that may come after n
//! ```
//!
//! What comes after a loop's body is its condition, so both attributes are circular. They start as the empty set.

use std::collections::BTreeSet;
use std::rc::Rc;

use hourglass_attributes::NodeId;

use super::{Analysis, Constant, Meaning};
use crate::ast::{Node, Phrase};
use crate::operators::Infix;

/// Each phrase has a set, so larger ones would take quadratic space.
const MOST_LIVE: usize = 200;

/// A set of local variables and parameters, by their declarations.
#[derive(Clone, PartialEq)]
pub enum Live {
    These(Rc<BTreeSet<NodeId>>),
    /// So many that all are taken to be live.
    All,
}

impl Default for Live {
    fn default() -> Self {
        Live::These(Rc::default())
    }
}

impl Live {
    fn only(variable: Node) -> Live {
        Live::These(Rc::new([variable.id].into()))
    }

    pub fn contains(&self, variable: Node) -> bool {
        match self {
            Live::These(set) => set.contains(&variable.id),
            Live::All => true,
        }
    }

    fn union(self, other: Live) -> Live {
        match (&self, &other) {
            (Live::These(own), Live::These(others)) if others.is_subset(own) => self,
            (Live::These(own), Live::These(others)) if own.union(others).count() <= MOST_LIVE => {
                Live::These(Rc::new(&**own | &**others))
            }
            _ => Live::All,
        }
    }

    fn without(mut self, variable: Node) -> Live {
        if let Live::These(set) = &mut self {
            Rc::make_mut(set).remove(&variable.id);
        }
        self
    }
}

impl<'a> Analysis<'a> {
    /// The local variable that an expression names.
    pub fn local(&self, node: Node<'a>) -> Option<Node<'a>> {
        let Phrase::Identifier(_) = node.phrase else { return None };
        if let Meaning::Local(declaration) = self.meaning(node) { Some(declaration) } else { None }
    }

    /// What is live just before a phrase.
    pub fn live_in(&self, node: Node<'a>) -> Live {
        self.live_in.at(node, || match (node.phrase, self.local(node)) {
            (_, Some(used)) => self.live_out(node).union(Live::only(used)),
            (Phrase::Assign { target, value }, _) if self.local(target).is_some() => self.live_in(value),
            (Phrase::Return(None), _) => Live::default(),
            (Phrase::For { start: None, .. }, _) => self.live_at_each_turn(node),
            _ => self.tree.first_child(node).map_or_else(|| self.live_out(node), |first| self.live_in(first)),
        })
    }

    /// What is live just after a phrase.
    pub fn live_out(&self, node: Node<'a>) -> Live {
        let Some(parent) = self.tree.parent(node) else { return Live::default() };
        let is = |child: Node| child.id == node.id;
        let after_parent = || self.live_out(parent);
        self.live_out.at(node, || match parent.phrase {
            Phrase::Return(_) | Phrase::Method { .. } | Phrase::Constructor { .. } | Phrase::Field { .. } => {
                Live::default()
            }

            // A variable is defined after its value has been evaluated.
            Phrase::Local { value: Some(value), .. } if is(value) => after_parent().without(parent),
            Phrase::Assign { target, value } if is(value) => match self.local(target) {
                Some(defined) => after_parent().without(defined),
                None => after_parent(),
            },

            // Choices.
            Phrase::If { condition, then, otherwise } if is(condition) => {
                self.live_in(then).union(otherwise.map_or_else(after_parent, |otherwise| self.live_in(otherwise)))
            }
            Phrase::If { .. } => after_parent(),
            Phrase::Binary { left, operator, right }
                if is(left) && matches!(operator.kind, Infix::AndThen | Infix::OrElse) =>
            {
                self.live_in(right).union(after_parent())
            }

            // Loops.
            Phrase::While { condition, body } | Phrase::For { condition: Some(condition), body, .. }
                if is(condition) =>
            {
                let is_endless = self.constant(condition) == Some(Constant::Boolean(true));
                if is_endless { self.live_in(body) } else { self.live_in(body).union(after_parent()) }
            }
            Phrase::For { step: Some(step), body, .. } if is(body) => self.live_in(step),
            Phrase::While { .. } | Phrase::For { .. } => self.live_at_each_turn(parent),

            // Anything else runs from left to right.
            _ => self.tree.next(node).map_or_else(after_parent, |next| self.live_in(next)),
        })
    }

    fn live_at_each_turn(&self, repetition: Node<'a>) -> Live {
        match repetition.phrase {
            Phrase::While { condition: first, .. }
            | Phrase::For { condition: Some(first), .. }
            | Phrase::For { body: first, .. } => self.live_in(first),
            _ => unreachable!("not a loop"),
        }
    }

    pub(super) fn show_live(&self, live: &Live) -> String {
        let Live::These(set) = live else { return "all".into() };
        let names: Vec<_> = set.iter().filter_map(|&id| Some(self.tree.node(id)?.name().text)).collect();
        format!("{{{}}}", names.join(", "))
    }
}
