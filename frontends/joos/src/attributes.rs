//! Joos's static semantics, as attributes. The course takes seven steps in turn; here each value is computed when another
//! first needs it, so the steps are only the order in which to read: `names`, `hierarchy`, `typing`, `constants`,
//! `flow`, `liveness`.
//!
//! The course's notes write `C, L, σ ⊢ E : τ`. Here C is `class`, L is `locals`, σ is the type of `member`, and τ is `type`.

mod constants;
mod flow;
mod hierarchy;
mod liveness;
mod names;
mod typing;

use std::rc::Rc;

use hourglass_attributes::{Attribute, Circular, Tree};
use hourglass_kit::{Attributes, Scope};
use hourglass_source::Sources;

pub use self::constants::Constant;
use self::liveness::Live;
pub use self::names::Meaning;
use crate::ast::{Node, Phrase};
use crate::editing;
use crate::packages::Packages;
use crate::types::{Class, Type};

/// For each name, the methods that bear it.
pub type Methods<'a> = Scope<'a, Rc<[Node<'a>]>>;

#[derive(Attributes)]
#[editor(declaration = editing::declaration, environment = editing::environment, declares = editing::declares, fixed = editing::fixed)]
pub struct Analysis<'a> {
    pub tree: Tree<Node<'a>>,
    pub sources: &'a Sources,
    pub packages: Packages<'a>,
    #[inherited]
    class: Attribute<Option<Class<'a>>>,
    #[inherited]
    member: Attribute<Option<Node<'a>>>,
    #[inherited]
    locals: Attribute<Scope<'a, Node<'a>>>,
    #[synthesised]
    meaning: Attribute<Meaning<'a>>,

    #[synthesised(cycle = crate::errors::cyclic)]
    depth: Attribute<Option<u32>>,
    #[synthesised]
    supertypes: Attribute<Scope<'a, Class<'a>>>,
    #[synthesised]
    fields: Attribute<Scope<'a, Node<'a>>>,
    #[synthesised]
    methods: Attribute<Methods<'a>>,

    #[synthesised(name = "type")]
    ty: Attribute<Type<'a>>,
    #[inherited]
    expected_type: Attribute<Type<'a>>,
    #[synthesised]
    callee: Attribute<Option<Node<'a>>>,
    #[synthesised]
    constant: Attribute<Option<Constant>>,

    #[inherited]
    can_start: Attribute<bool>,
    #[synthesised]
    can_finish: Attribute<bool>,

    #[synthesised(show = Self::show_live)]
    live_in: Circular<Live>,
    #[inherited(show = Self::show_live)]
    live_out: Circular<Live>,
}

impl<'a> Analysis<'a> {
    /// C: the class or interface of the file that a phrase is in.
    pub fn class(&self, node: Node<'a>) -> Class<'a> {
        let class = self.class.downward(&self.tree, node, |node, outer| match node.phrase {
            Phrase::Unit { declaration, .. } => Some(Class(declaration)),
            _ => outer,
        });
        class.expect("every phrase but the whole program is in a file")
    }

    /// The field, method or constructor that a phrase is in.
    pub fn member(&self, node: Node<'a>) -> Option<Node<'a>> {
        self.member.enclosing(&self.tree, node, |node| {
            matches!(node.phrase, Phrase::Field { .. } | Phrase::Method { .. } | Phrase::Constructor { .. })
        })
    }

    /// Whether a phrase is where there is no `this`.
    pub fn is_in_static(&self, node: Node<'a>) -> bool {
        self.member(node).is_some_and(|member| member.phrase.is("static"))
    }

    /// The phrase around a node.
    pub fn context(&self, node: Node<'a>) -> Phrase<'a> {
        self.tree.parent(node).map(|parent| parent.phrase).unwrap_or_default()
    }

    /// The method that running the program calls: `static int test()` of the first file's class.
    pub fn test(&self) -> Option<Node<'a>> {
        let is_test = |method: &Node<'a>| method.phrase.is("static") && self.ty(method) == Type::INT;
        self.routine(Type::Class(*self.packages.classes.first()?), "test", &[]).filter(is_test)
    }

    /// A type of the library, such as `java.lang.String`.
    pub fn standard(&self, name: &str) -> Type<'a> {
        self.packages.class(name).map_or(Type::Unknown, Type::Class)
    }

    pub fn object(&self) -> Type<'a> {
        self.standard("java.lang.Object")
    }

    pub fn string(&self) -> Type<'a> {
        self.standard("java.lang.String")
    }
}
