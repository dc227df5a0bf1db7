//! The classes of a language with single inheritance: their tree, the subtyping that it gives, and their members.
//!
//! The table is a tree whatever the program says. A class whose parent is missing or final, or that is in a cycle, is hung
//! under the root and marked *doubtful*, as are its descendants. What it might have inherited should then not be held
//! against it, so that one mistake gives one message.

mod errors;
mod tree;

use std::ops::{Index, Range};

use hourglass_attributes::NodeId;
use rustc_hash::FxHashMap;

use crate::{Environment, Name, Node, Phrase, Space};

/// A class of a [`ClassTable`], by its position among the headings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassRef(pub usize);

impl ClassRef {
    /// The first class, from which all others descend.
    pub const ROOT: ClassRef = ClassRef(0);
}

/// What a program or its language says of one class.
pub struct Heading<'a, P> {
    name: &'a str,
    node: Option<&'a Node<P>>,
    parent: Option<Name<'a>>,
    members: Vec<(Space, &'a Node<P>)>,
    is_final: bool,
    is_doubtful: bool,
}

impl<'a, P: Phrase<'a>> Heading<'a, P> {
    /// A class that every program has.
    pub fn standard(name: &'a str) -> Self {
        Heading { name, node: None, parent: None, members: Vec::new(), is_final: false, is_doubtful: false }
    }

    /// The class that a node declares, with that node's [`name`](Node::name).
    pub fn written(node: &'a Node<P>) -> Self {
        Heading { node: Some(node), ..Heading::standard(node.name().text) }
    }

    /// With the name of its parent. Without one, its parent is the root.
    pub fn inheriting(self, parent: Option<Name<'a>>) -> Self {
        Heading { parent, ..self }
    }

    /// With members, each known by its [`name`](Node::name).
    pub fn with_members(self, members: &[&'a Node<P>]) -> Self {
        self.with_members_in(Space::ORDINARY, members)
    }

    /// With members in a name space of their own, for a language in which a field and a method may share a name.
    pub fn with_members_in(mut self, space: Space, members: &[&'a Node<P>]) -> Self {
        self.members.extend(members.iter().map(|&member| (space, member)));
        self
    }

    /// As one that no class may inherit from, or not.
    pub fn final_if(self, is_final: bool) -> Self {
        Heading { is_final, ..self }
    }

    /// As one whose parent is not to be believed, or not. A syntax error in its heading is such a reason.
    pub fn doubtful_if(self, is_doubtful: bool) -> Self {
        Heading { is_doubtful, ..self }
    }
}

/// One class of a [`ClassTable`].
#[non_exhaustive]
pub struct ClassEntry<'a, P> {
    /// Its name.
    pub name: &'a str,
    /// Its declaration, unless it is a standard class.
    pub node: Option<&'a Node<P>>,
    /// The class that it inherits from, unless it is the root.
    pub parent: Option<ClassRef>,
    /// Whether an error has made its ancestry uncertain.
    pub is_doubtful: bool,
    /// The preorder numbers of this class and its descendants.
    pub interval: Range<usize>,
    /// Its members and those that it inherits. Of two of its own with one name, the first counts.
    pub members: Environment<'a, P>,
}

/// A program's classes. Index it by a [`ClassRef`].
pub struct ClassTable<'a, P> {
    headings: Vec<Heading<'a, P>>,
    classes: Vec<ClassEntry<'a, P>>,
    by_name: FxHashMap<&'a str, ClassRef>,
    /// The class that a node declares or is a member of, and a member's space.
    by_node: FxHashMap<NodeId, (ClassRef, Space)>,
    preorder: Vec<ClassRef>,
    cycles: Vec<Vec<ClassRef>>,
}

impl<'a, P> Index<ClassRef> for ClassTable<'a, P> {
    type Output = ClassEntry<'a, P>;

    fn index(&self, class: ClassRef) -> &ClassEntry<'a, P> {
        &self.classes[class.0]
    }
}

impl<'a, P: Phrase<'a>> ClassTable<'a, P> {
    /// The table of a root and some other classes. A language without a root can give one whose name is empty.
    pub fn new(root: Heading<'a, P>, others: impl IntoIterator<Item = Heading<'a, P>>) -> Self {
        let mut table = ClassTable {
            headings: [root].into_iter().chain(others).collect(),
            classes: Vec::new(),
            by_name: FxHashMap::default(),
            by_node: FxHashMap::default(),
            preorder: Vec::new(),
            cycles: Vec::new(),
        };
        table.enter_classes();
        table.link_parents();
        table.break_cycles();
        table.number();
        table.inherit_members();
        table
    }

    /// The same, where no class can be known by a name that the language reserves.
    pub fn without_name(mut self, name: &str) -> Self {
        self.by_name.remove(name);
        self
    }

    /// The class with a name. Of two, the first counts.
    pub fn named(&self, name: &str) -> Option<ClassRef> {
        self.by_name.get(name).copied()
    }

    /// Every class's name, in no particular order.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.by_name.keys().copied()
    }

    /// The class that a node declares, or of which it is a member.
    pub fn class_of(&self, node: &Node<P>) -> Option<ClassRef> {
        self.by_node.get(&node.id).map(|&(class, _)| class)
    }

    /// Every class, each after its parent.
    pub fn preorder(&self) -> &[ClassRef] {
        &self.preorder
    }

    /// Each cycle of inheritance, as the program has it.
    pub fn cycles(&self) -> &[Vec<ClassRef>] {
        &self.cycles
    }

    /// A class, its parent, and so on up.
    pub fn ancestry(&self, class: ClassRef) -> impl Iterator<Item = ClassRef> {
        std::iter::successors(Some(class), |&class| self[class].parent)
    }

    /// Whether `class` is `ancestor` or inherits from it. This takes constant time.
    pub fn descends(&self, class: ClassRef, ancestor: ClassRef) -> bool {
        self[ancestor].interval.contains(&self[class].interval.start)
    }

    /// Subtyping, `lower ≤ upper`. A doubtful class conforms to any.
    pub fn conforms(&self, lower: ClassRef, upper: ClassRef) -> bool {
        self.descends(lower, upper) || self[lower].is_doubtful
    }

    /// The join, `one ⊔ other`: the nearest ancestor that they share, unless either is doubtful.
    pub fn least_upper_bound(&self, one: ClassRef, other: ClassRef) -> Option<ClassRef> {
        let are_sure = !self[one].is_doubtful && !self[other].is_doubtful;
        self.ancestry(one).find(|&ancestor| self.descends(other, ancestor)).filter(|_| are_sure)
    }

    /// The member of a name that a class has or inherits. For another space, ask its [`members`](ClassEntry::members).
    pub fn member(&self, class: ClassRef, name: &str) -> Option<&'a Node<P>> {
        self[class].members.get(name)?.written()
    }

    /// The members that a class itself declares, in order.
    pub fn own_members(&self, class: ClassRef) -> impl Iterator<Item = &'a Node<P>> {
        self.headings[class.0].members.iter().map(|&(_, member)| member)
    }

    /// The inherited member that one overrides or hides.
    pub fn overridden(&self, member: &Node<P>) -> Option<&'a Node<P>> {
        let &(class, space) = self.by_node.get(&member.id)?;
        self[self[class].parent?].members.get_in(space, member.name().text)?.written()
    }
}
