//! Definite assignment: the warning for a scalar variable that is read on a path with no assignment.
//!
//! `assigns` flows up: what a command is sure to assign. `assigned` flows down and along: what is sure to have been
//! assigned before a phrase. Calls are not followed, so a variable that an inner routine changes is left alone.

use std::rc::Rc;

use hourglass_attributes::NodeId;
use hourglass_source::Diagnostics;
use rpds::RedBlackTreeSet;
use rustc_hash::FxHashSet;

use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, Declaration};
use crate::types::Shape;

impl<'a> Analysis<'a> {
    /// The innermost routine around a phrase.
    fn routine(&self, node: Node<'a>) -> Option<NodeId> {
        self.routine.at(node, || {
            let parent = self.tree.parent(node)?;
            if matches!(parent.phrase, Phrase::Routine { .. }) { Some(parent.id) } else { self.routine(parent) }
        })
    }

    /// The declaration of the scalar variable that an identifier names.
    fn scalar(&self, identifier: Node<'a>) -> Option<Node<'a>> {
        let Declaration::Written(declaration) = self.declaration(identifier)? else { return None };
        let is_variable = matches!(declaration.phrase, Phrase::Var { .. });
        (is_variable && matches!(self.types.shape(self.ty(declaration)), Shape::Primitive(_))).then_some(declaration)
    }

    /// The variables that a command assigns on every path, sorted. Passing one with `var` counts.
    fn assigns(&self, node: Node<'a>) -> Option<Rc<[NodeId]>> {
        self.assigns.at(node, || {
            let mut variables: Vec<NodeId> = match node.phrase {
                Phrase::Assign { target, .. } | Phrase::VarActual(target) => vec![self.scalar(target)?.id],
                Phrase::LetCommand { body, .. } => return self.assigns(body),
                Phrase::Sequence(parts) | Phrase::CallCommand { arguments: parts, .. } => {
                    parts.iter().filter_map(|part| self.assigns(part)).flat_map(|set| set.to_vec()).collect()
                }
                Phrase::IfCommand { then, otherwise, .. } => self.all_assign(&[then, otherwise])?,
                other => self.all_assign(&self.extensions.ask(|extension| extension.branches(other))?)?,
            };
            variables.sort_unstable();
            variables.dedup();
            Some(variables.into())
        })
    }

    /// The variables that each of some branches assigns.
    fn all_assign(&self, branches: &[Node<'a>]) -> Option<Vec<NodeId>> {
        let mut common = self.assigns(branches[0])?.to_vec();
        for branch in &branches[1..] {
            let assigned = self.assigns(branch)?;
            common.retain(|variable| assigned.binary_search(variable).is_ok());
        }
        Some(common)
    }

    /// The variables that are assigned on every path to a phrase.
    fn assigned(&self, node: Node<'a>) -> RedBlackTreeSet<NodeId> {
        let tree = &self.tree;
        let Some(parent) = tree.parent(node) else { return RedBlackTreeSet::new() };
        if !matches!(parent.phrase, Phrase::Sequence(_) | Phrase::Repeat { .. }) {
            return self.assigned.at(node, || self.assigned(parent));
        }
        self.assigned.along(tree, node, |node| {
            let Some(earlier) = tree.previous(node) else { return self.assigned(parent) };
            let add = |set: RedBlackTreeSet<_>, variable: &NodeId| {
                if set.contains(variable) { set } else { set.insert(*variable) }
            };
            self.assigns(earlier).unwrap_or_default().iter().fold(self.assigned(earlier), add)
        })
    }

    /// Warns once for each variable, at its first doubtful read.
    pub fn warn_of_unassigned(&self, diagnostics: &mut Diagnostics) {
        let tree = &self.tree;
        let mut reads = Vec::new();
        let mut settled = FxHashSet::default();
        let mut ever_written = FxHashSet::default();
        for (node, variable) in tree.nodes().iter().filter_map(|&node| Some((node, self.scalar(node)?))) {
            let written = tree.parent(node).is_some_and(|parent| match parent.phrase {
                Phrase::Assign { target, .. } | Phrase::VarActual(target) => target.id == node.id,
                _ => false,
            });
            let is_local = self.routine(node) == self.routine(variable);
            if written {
                ever_written.insert(variable.id);
                if !is_local {
                    settled.insert(variable.id);
                }
            } else {
                reads.push((node, variable, is_local));
            }
        }
        for (read, variable, is_local) in reads {
            let is_assigned = || {
                if is_local { self.assigned(read).contains(&variable.id) } else { ever_written.contains(&variable.id) }
            };
            if !settled.contains(&variable.id) && !is_assigned() {
                settled.insert(variable.id);
                diagnostics.push(crate::errors::never_assigned(read.span, variable.phrase.name().unwrap_or_default()));
            }
        }
    }

    fn name_of(&self, declaration: NodeId) -> &'a str {
        self.tree.node(declaration).map_or("", |node| node.name().text)
    }

    pub fn show_routine(&self, routine: &Option<NodeId>) -> &'a str {
        routine.map_or("the program", |routine| self.name_of(routine))
    }

    pub fn show_assigns(&self, variables: &Option<Rc<[NodeId]>>) -> String {
        variables.as_ref().map_or(String::new(), |variables| self.show_variables(variables.iter()))
    }

    pub fn show_variables<'v>(&self, variables: impl IntoIterator<Item = &'v NodeId>) -> String {
        const MOST: usize = 12;
        let mut names: Vec<_> = variables.into_iter().take(MOST + 1).map(|&variable| self.name_of(variable)).collect();
        if let Some(one_too_many) = names.get_mut(MOST) {
            *one_too_many = "…";
        }
        format!("{{{}}}", names.join(", "))
    }
}
