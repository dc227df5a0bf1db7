//! The inheritance graph, and the types that it orders.
//!
//! A class with a bad parent or a syntax error in its heading, or in a cycle, is hung under `Object` and marked
//! *doubtful*, as are its descendants. What it might have inherited is then not held against it.

use std::ops::Range;

use hourglass_attributes::NodeId;
use rustc_hash::FxHashMap;

use crate::ast::{Node, Phrase};
use crate::basic;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ClassId(pub usize);

impl ClassId {
    pub const OBJECT: ClassId = ClassId(0);
    pub const IO: ClassId = ClassId(1);
    pub const INT: ClassId = ClassId(2);
    pub const BOOL: ClassId = ClassId(3);
    pub const STRING: ClassId = ClassId(4);

    /// Whether this is `Int`, `Bool` or `String`, whose objects are plain values and which have no descendants.
    pub fn is_value(self) -> bool {
        matches!(self, ClassId::INT | ClassId::BOOL | ClassId::STRING)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Type {
    /// The type of a phrase with an error in it. It conforms both ways, so that one error makes no more.
    #[default]
    Unknown,
    Class(ClassId),
    /// `SELF_TYPE` as written in a class: the manual's SELF_TYPE with the subscript C.
    SelfOf(ClassId),
}

impl Type {
    pub const OBJECT: Type = Type::Class(ClassId::OBJECT);
    pub const INT: Type = Type::Class(ClassId::INT);
    pub const BOOL: Type = Type::Class(ClassId::BOOL);
    pub const STRING: Type = Type::Class(ClassId::STRING);

    /// The class whose methods a value of this type is known to have.
    pub fn class(self) -> Option<ClassId> {
        if let Type::Class(class) | Type::SelfOf(class) = self { Some(class) } else { None }
    }
}

pub struct Class<'a> {
    pub name: &'a str,
    /// Absent for a basic class.
    pub node: Option<Node<'a>>,
    /// Absent for `Object`.
    pub parent: Option<ClassId>,
    pub doubtful: bool,
    /// The preorder numbers of this class and its descendants.
    pub interval: Range<usize>,
}

pub struct Classes<'a> {
    classes: Vec<Class<'a>>,
    by_name: FxHashMap<&'a str, ClassId>,
    by_node: FxHashMap<NodeId, ClassId>,
    /// Every class, each after its parent.
    pub preorder: Vec<ClassId>,
    /// Each cycle in the graph as it was written.
    pub cycles: Vec<Vec<ClassId>>,
}

impl<'a> std::ops::Index<ClassId> for Classes<'a> {
    type Output = Class<'a>;

    fn index(&self, id: ClassId) -> &Class<'a> {
        &self.classes[id.0]
    }
}

impl<'a> Classes<'a> {
    /// `is_sound` says whether a class's heading was parsed without trouble.
    pub fn new(program: Node<'a>, is_sound: impl Fn(Node<'a>) -> bool) -> Self {
        let basic = basic::CLASSES.into_iter().map(|name| (name, None));
        let written = program.phrase.members().iter().map(|&node| (node.name().text, Some(node)));
        let classes = basic.chain(written).map(|(name, node)| Class {
            name,
            node,
            parent: None,
            doubtful: node.is_some_and(|node| !is_sound(node)),
            interval: 0..0,
        });
        let (by_name, by_node) = Default::default();
        let mut table =
            Classes { classes: classes.collect(), by_name, by_node, preorder: Vec::new(), cycles: Vec::new() };
        for (index, class) in table.classes.iter().enumerate() {
            table.by_name.entry(class.name).or_insert(ClassId(index));
            table.by_node.extend(class.node.map(|node| (node.id, ClassId(index))));
        }
        table.by_name.remove("SELF_TYPE");
        table.link_parents();
        table.break_cycles();
        table.number();
        table
    }

    fn link_parents(&mut self) {
        for index in 1..self.classes.len() {
            let parent = match self.classes[index].node.map(|node| node.phrase) {
                _ if self.classes[index].doubtful => None,
                Some(Phrase::Class { parent: Some(parent), .. }) => {
                    self.named(parent.phrase.word()).filter(|parent| !parent.is_value())
                }
                _ => Some(ClassId::OBJECT),
            };
            let redefines = self.named(self.classes[index].name) != Some(ClassId(index));
            self.classes[index].doubtful |= parent.is_none() || redefines;
            self.classes[index].parent = parent.or(Some(ClassId::OBJECT));
        }
    }

    /// Walks up from each class, marking with the number of the walk. A walk that meets its own mark has found a cycle.
    fn break_cycles(&mut self) {
        let mut marks = vec![None; self.classes.len()];
        for walk in 0..self.classes.len() {
            let mut met = None;
            for class in self.ancestry(ClassId(walk)) {
                if marks[class.0].is_some() {
                    met = Some(class);
                    break;
                }
                marks[class.0] = Some(walk);
            }
            let Some(met) = met else { continue };
            if marks[met.0] == Some(walk) {
                let cycle: Vec<_> =
                    std::iter::once(met).chain(self.ancestry(met).skip(1).take_while(|&class| class != met)).collect();
                for class in &cycle {
                    self.classes[class.0].parent = Some(ClassId::OBJECT);
                    self.classes[class.0].doubtful = true;
                }
                self.cycles.push(cycle);
            }
        }
    }

    fn number(&mut self) {
        let mut children = vec![Vec::new(); self.classes.len()];
        for (index, class) in self.classes.iter().enumerate().rev() {
            if let Some(parent) = class.parent {
                children[parent.0].push(ClassId(index));
            }
        }
        let mut pending = vec![ClassId::OBJECT];
        while let Some(class) = pending.pop() {
            self.classes[class.0].interval = self.preorder.len()..self.preorder.len() + 1;
            self.classes[class.0].doubtful |= self[class].parent.is_some_and(|parent| self[parent].doubtful);
            self.preorder.push(class);
            pending.append(&mut children[class.0]);
        }
        for &class in self.preorder.iter().rev() {
            if let Some(parent) = self.classes[class.0].parent {
                self.classes[parent.0].interval.end =
                    self.classes[parent.0].interval.end.max(self.classes[class.0].interval.end);
            }
        }
    }

    pub fn named(&self, name: &str) -> Option<ClassId> {
        self.by_name.get(name).copied()
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.by_name.keys().copied()
    }

    /// The class that a `Class` node declares.
    pub fn declared_by(&self, node: Node) -> ClassId {
        self.by_node[&node.id]
    }

    /// A class, its parent, and so on up.
    pub fn ancestry(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self[class].parent)
    }

    /// Whether `class` is `ancestor` or inherits from it.
    pub fn descends(&self, class: ClassId, ancestor: ClassId) -> bool {
        self[ancestor].interval.contains(&self[class].interval.start)
    }

    /// The manual's ≤.
    pub fn conforms(&self, lower: Type, upper: Type) -> bool {
        match (lower, upper) {
            (Type::Unknown, _) | (_, Type::Unknown) | (Type::SelfOf(_), Type::SelfOf(_)) => true,
            (Type::Class(_), Type::SelfOf(_)) => false,
            (Type::Class(lower) | Type::SelfOf(lower), Type::Class(upper)) => {
                self.descends(lower, upper) || self[lower].doubtful
            }
        }
    }

    /// The manual's join, ⊔.
    pub fn least_upper_bound(&self, one: Type, other: Type) -> Type {
        match (one.class(), other.class()) {
            _ if one == other => one,
            (Some(one), Some(other)) if !self[one].doubtful && !self[other].doubtful => {
                Type::Class(self.ancestry(one).find(|&ancestor| self.descends(other, ancestor)).unwrap_or_default())
            }
            _ => Type::Unknown,
        }
    }

    pub fn describe(&self, ty: Type) -> &'a str {
        match ty {
            Type::Unknown => "",
            Type::Class(class) => self[class].name,
            Type::SelfOf(_) => "SELF_TYPE",
        }
    }
}
