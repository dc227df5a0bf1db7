//! Makes a tree of the classes, step by step.

use super::{ClassEntry, ClassRef, ClassTable};
use crate::{Environment, Phrase, Space};

impl<'a, P: Phrase<'a>> ClassTable<'a, P> {
    pub(super) fn enter_classes(&mut self) {
        for (index, heading) in self.headings.iter().enumerate() {
            let class = ClassRef(index);
            let is_declared_again = *self.by_name.entry(heading.name).or_insert(class) != class;
            self.by_node.extend(heading.node.map(|node| (node.id, (class, Space::ORDINARY))));
            self.by_node.extend(heading.members.iter().map(|&(space, member)| (member.id, (class, space))));
            self.classes.push(ClassEntry {
                name: heading.name,
                node: heading.node,
                parent: None,
                is_doubtful: heading.is_doubtful || is_declared_again,
                interval: 0..0,
                members: Environment::default(),
            });
        }
    }

    pub(super) fn link_parents(&mut self) {
        for (index, heading) in self.headings.iter().enumerate().skip(1) {
            let parent = match heading.parent {
                _ if heading.is_doubtful => None,
                Some(parent) => self.named(parent.text).filter(|parent| !self.headings[parent.0].is_final),
                None => Some(ClassRef::ROOT),
            };
            self.classes[index].is_doubtful |= parent.is_none();
            self.classes[index].parent = parent.or(Some(ClassRef::ROOT));
        }
    }

    /// Walks up from each class, marking with the number of the walk. A walk that meets its own mark has found a cycle.
    pub(super) fn break_cycles(&mut self) {
        let mut marks = vec![None; self.classes.len()];
        for walk in 0..self.classes.len() {
            let mut met = None;
            for class in self.ancestry(ClassRef(walk)) {
                if marks[class.0].is_some() {
                    met = Some(class);
                    break;
                }
                marks[class.0] = Some(walk);
            }
            let Some(met) = met.filter(|met| marks[met.0] == Some(walk)) else { continue };
            let mut cycle = vec![met];
            cycle.extend(self.ancestry(met).skip(1).take_while(|&class| class != met));
            for class in &cycle {
                self.classes[class.0].parent = Some(ClassRef::ROOT);
                self.classes[class.0].is_doubtful = true;
            }
            self.cycles.push(cycle);
        }
    }

    /// Numbers the classes in preorder, so that a class and its descendants are an interval.
    pub(super) fn number(&mut self) {
        let mut children = vec![Vec::new(); self.classes.len()];
        for (index, class) in self.classes.iter().enumerate().rev() {
            if let Some(parent) = class.parent {
                children[parent.0].push(ClassRef(index));
            }
        }
        let mut pending = vec![ClassRef::ROOT];
        while let Some(class) = pending.pop() {
            self.classes[class.0].interval = self.preorder.len()..self.preorder.len() + 1;
            self.classes[class.0].is_doubtful |= self[class].parent.is_some_and(|parent| self[parent].is_doubtful);
            self.preorder.push(class);
            pending.append(&mut children[class.0]);
        }
        for &class in self.preorder.iter().rev() {
            if let Some(parent) = self[class].parent {
                self.classes[parent.0].interval.end = self[parent].interval.end.max(self[class].interval.end);
            }
        }
    }

    pub(super) fn inherit_members(&mut self) {
        for &class in &self.preorder {
            let mut members = self[class].parent.map(|parent| self[parent].members.clone()).unwrap_or_default();
            for &(space, member) in self.headings[class.0].members.iter().rev() {
                members = members.declare_in(space, &[member]);
            }
            self.classes[class.0].members = members;
        }
    }
}
