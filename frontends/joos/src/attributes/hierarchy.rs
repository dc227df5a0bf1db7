//! The class hierarchy: the relations *super*, *contain* and *replace* of the course's notes, and subtyping.

use std::rc::Rc;

use hourglass_kit::Scope;

use super::{Analysis, Methods};
use crate::ast::Node;
use crate::types::{Class, Element, Type};

impl<'a> Analysis<'a> {
    /// The length of the longest path up from a type; none if a path is endless. A cycle is reported from here, and the
    /// other attributes keep out of it by asking this first.
    pub fn depth(&self, class: Class<'a>) -> Option<u32> {
        self.depth.at(class.0, || {
            let written = class.written_interfaces().iter().copied().chain(class.written_superclass());
            let parents = written.filter_map(|name| self.ty(name).class()).chain(self.implicit_superclass(class));
            parents.map(|parent| self.depth(parent)).try_fold(0, |deepest, depth| Some(deepest.max(depth? + 1)))
        })
    }

    fn implicit_superclass(&self, class: Class<'a>) -> Option<Class<'a>> {
        let has_none = !class.is_interface() && class.written_superclass().is_none();
        self.object().class().filter(|&object| has_none && object != class)
    }

    pub fn superclass(&self, class: Class<'a>) -> Option<Class<'a>> {
        self.depth(class)?;
        class.written_superclass().and_then(|name| self.ty(name).class()).or(self.implicit_superclass(class))
    }

    pub fn interfaces(&self, class: Class<'a>) -> impl Iterator<Item = Class<'a>> {
        let written = if self.depth(class).is_some() { class.written_interfaces() } else { &[] };
        written.iter().filter_map(|name| self.ty(name).class())
    }

    /// super(T): the direct supertypes.
    pub fn parents(&self, class: Class<'a>) -> impl Iterator<Item = Class<'a>> {
        self.superclass(class).into_iter().chain(self.interfaces(class))
    }

    /// { S | T ≤ S }, by their qualified names.
    pub fn supertypes(&self, class: Class<'a>) -> Scope<'a, Class<'a>> {
        self.supertypes.at(class.0, || {
            let mut parents = self.parents(class);
            let mut all = parents.next().map(|first| self.supertypes(first)).unwrap_or_default();
            for parent in parents {
                all = all.bind_all(self.supertypes(parent).iter().map(|(name, &above)| (name, above)));
            }
            all.bind(self.packages.name_of(class), class)
        })
    }

    /// S ≤ T
    pub fn is_subtype(&self, below: Class<'a>, above: Class<'a>) -> bool {
        below == above || self.supertypes(below).get(self.packages.name_of(above)).is_some()
    }

    /// The fields of contain(T). A declared one hides an inherited one.
    pub fn fields(&self, class: Class<'a>) -> Scope<'a, Node<'a>> {
        self.fields.at(class.0, || {
            let inherited = self.superclass(class).map(|parent| self.fields(parent)).unwrap_or_default();
            inherited.declare(&class.fields().collect::<Vec<_>>())
        })
    }

    /// The methods of contain(T) = declare(T) ∪ inherit(T), one for each signature. A declared method wins, and then a
    /// concrete one. Of two abstract ones a public one is kept, since it asks the most of whatever replaces them.
    pub fn methods(&self, class: Class<'a>) -> Methods<'a> {
        self.methods.at(class.0, || {
            let mut all = self.superclass(class).map(|parent| self.methods(parent)).unwrap_or_default();
            for method in self.interface_methods(class) {
                if self.find(&all, method).is_none_or(|other| self.is_abstract(other) && !self.is_public(other)) {
                    all = self.with_method(&all, method);
                }
            }
            class.methods().fold(all, |all, method| self.with_method(&all, method))
        })
    }

    /// The methods that a type's direct interfaces contain, in the order of the source.
    pub fn interface_methods(&self, class: Class<'a>) -> Vec<Node<'a>> {
        self.interfaces(class).flat_map(|interface| self.all_methods(interface)).collect()
    }

    /// Each m′ for which (m, m′) ∈ replace, where m is a declared method. An interface implicitly has `Object`'s public
    /// methods.
    pub fn replaced_by(&self, method: Node<'a>) -> Vec<Node<'a>> {
        let class = self.class(method);
        let inherited = self.parents(class).filter_map(|parent| self.find(&self.methods(parent), method));
        let implicit = self.object().class().filter(|_| class.is_interface());
        let implicit = implicit.and_then(|object| self.find(&self.methods(object), method));
        inherited.chain(implicit.filter(|other| self.is_public(other))).collect()
    }

    /// The method that has the signature of `like`.
    pub fn find(&self, methods: &Methods<'a>, like: Node<'a>) -> Option<Node<'a>> {
        methods.get(like.name().text)?.iter().copied().find(|other| self.have_same_formals(other, like))
    }

    fn with_method(&self, methods: &Methods<'a>, method: Node<'a>) -> Methods<'a> {
        let overloads = methods.get(method.name().text).unwrap_or_default();
        let others = overloads.iter().copied().filter(|other| !self.have_same_formals(other, method));
        methods.bind(method.name().text, others.chain([method]).collect::<Rc<[_]>>())
    }

    pub fn have_same_formals(&self, one: Node<'a>, other: Node<'a>) -> bool {
        self.types_of(one.phrase.formals()).eq(self.types_of(other.phrase.formals()))
    }

    pub fn types_of(&self, nodes: &'a [Node<'a>]) -> impl Iterator<Item = Type<'a>> {
        nodes.iter().map(|node| self.ty(node))
    }

    pub fn is_abstract(&self, method: Node<'a>) -> bool {
        method.phrase.is("abstract") || self.class(method).is_interface()
    }

    pub fn is_public(&self, member: Node<'a>) -> bool {
        !member.phrase.is("protected")
    }

    /// `wanted := found`: assignability (JLS 5.2), without Java's narrowing of constants.
    pub fn is_assignable(&self, wanted: Type<'a>, found: Type<'a>) -> bool {
        match (wanted, found) {
            (Type::Unknown, _) | (_, Type::Unknown) => true,
            (Type::Primitive(wanted), Type::Primitive(found)) => wanted.includes(found),
            (_, Type::Null) => wanted.is_reference(),
            (Type::Class(_), Type::Class(_) | Type::Array(_)) if wanted == self.object() => true,
            (Type::Class(wanted), Type::Class(found)) => self.is_subtype(found, wanted),
            (Type::Class(wanted), Type::Array(_)) => {
                matches!(self.packages.name_of(wanted), "java.lang.Cloneable" | "java.io.Serializable")
            }
            (Type::Array(wanted @ Element::Class(_)), Type::Array(found)) => {
                self.is_assignable(wanted.ty(), found.ty())
            }
            (Type::Array(wanted), Type::Array(found)) => wanted == found,
            _ => false,
        }
    }

    /// Whether one value might be of both types (JLS 5.5).
    pub fn is_castable(&self, one: Type<'a>, other: Type<'a>) -> bool {
        match (one, other) {
            _ if self.is_assignable(one, other) || self.is_assignable(other, one) => true,
            (Type::Array(Element::Class(one)), Type::Array(Element::Class(other))) => {
                self.is_castable(Type::Class(one), Type::Class(other))
            }
            (Type::Class(one), Type::Class(other)) if one.is_interface() && other.is_interface() => {
                let others = self.methods(other);
                let agrees =
                    |method: &Node<'a>| self.find(&others, method).is_none_or(|twin| self.ty(twin) == self.ty(method));
                self.all_methods(one).iter().all(agrees)
            }
            (Type::Class(one), Type::Class(other)) => {
                (one.is_interface() || other.is_interface()) && !one.0.phrase.is("final") && !other.0.phrase.is("final")
            }
            _ => one.is_numeric() && other.is_numeric(),
        }
    }

    /// Every method of contain(T), in the order of the source.
    pub fn all_methods(&self, class: Class<'a>) -> Vec<Node<'a>> {
        let methods = self.methods(class);
        let mut all: Vec<_> = methods.iter().flat_map(|(_, overloads)| overloads.iter().copied()).collect();
        all.sort_by_key(|method| method.span);
        all
    }
}
