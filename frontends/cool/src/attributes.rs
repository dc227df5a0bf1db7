//! Cool's type rules, as attributes. The manual writes `O, M, C ⊢ e : T`; here O is `environment`, M is `methods`, C
//! is `current_class` and T is `type`. A rule's conclusion is an arm of `type`, and each premise of the form `T' ≤ T`
//! is an arm of `expected_type`. The arms bear the names of the manual's rules.

use hourglass_attributes::{Attribute, Evaluator, Tree};
use hourglass_kit::{Attributes, ClassRef, Damage, Scope};
use hourglass_source::Span;

use crate::ast::{Node, Operator, Phrase, heading};
use crate::basic::{self, BasicMethod};
use crate::classes::{Classes, Type};
use crate::editing;

/// Object names bound to their declarations. `self` is not among them.
pub type Environment<'a> = Scope<'a, Node<'a>>;

/// What a method's name is bound to.
#[derive(Clone, Copy, Debug)]
pub enum Method<'a> {
    Basic(&'static BasicMethod),
    Written(Node<'a>),
}

impl<'a> Method<'a> {
    pub fn written(self) -> Option<Node<'a>> {
        if let Method::Written(node) = self { Some(node) } else { None }
    }

    pub fn arity(self) -> usize {
        match self {
            Method::Basic(basic) => basic.formals.len(),
            Method::Written(node) => node.phrase.members().len(),
        }
    }

    pub fn is_sound(self, analysis: &Analysis<'a>) -> bool {
        !matches!(self, Method::Written(node) if !analysis.is_sound(node))
    }

    /// Where a part of it is written; nowhere for a basic method.
    pub fn span(self, part: impl FnOnce(Phrase<'a>) -> Option<Span>) -> Span {
        if let Method::Written(node) = self { part(node.phrase).unwrap_or_default() } else { Span::NONE }
    }
}

#[derive(Attributes)]
#[editor(declaration = editing::declaration, environment = editing::environment, declares = editing::declares, fixed = editing::fixed)]
pub struct Analysis<'a> {
    pub tree: Tree<Node<'a>>,
    pub classes: Classes<'a>,
    pub damage: Damage<'a>,
    basic_methods: Vec<Scope<'a, Method<'a>>>,
    #[inherited(show = Self::show_class)]
    current_class: Attribute<ClassRef>,
    #[synthesised]
    attributes: Attribute<Environment<'a>>,
    #[synthesised]
    methods: Attribute<Scope<'a, Method<'a>>>,
    #[inherited]
    environment: Attribute<Environment<'a>>,
    #[synthesised]
    declaration: Attribute<Option<Node<'a>>>,
    #[synthesised(show = Self::show_method)]
    method: Attribute<Option<Method<'a>>>,
    #[synthesised(name = "type", show = Self::show_type)]
    ty: Attribute<Type>,
    #[inherited(show = Self::show_type)]
    expected_type: Attribute<Type>,
}

impl<'a> Analysis<'a> {
    pub fn of(root: Node<'a>, damage: Damage<'a>, evaluator: &Evaluator) -> Self {
        let basic_methods = basic::CLASSES.map(|(class, _)| {
            let visible = basic::METHODS.iter().filter(|method| [basic::OBJECT, class].contains(&method.class));
            Scope::default().bind_all(visible.map(|method| (method.name, Method::Basic(method))))
        });
        let classes = Classes::new(root, |class| !damage.touches(heading(class)));
        Analysis::new(root, classes, damage, basic_methods.into(), evaluator)
    }

    /// Whether a phrase is clear of syntax errors. One that is not has no type, asks for none, and breaks no rule.
    pub fn is_sound(&self, node: Node<'a>) -> bool {
        !self.damage.touches(heading(node))
    }

    /// C: the class that a phrase is written in.
    pub fn current_class(&self, node: Node<'a>) -> ClassRef {
        self.current_class.at(node, || match node.phrase {
            Phrase::Class { .. } => self.classes.class_of(node).unwrap_or_default(),
            _ => self.tree.parent(node).map(|parent| self.current_class(parent)).unwrap_or_default(),
        })
    }

    /// The attributes of a class, inherited ones included. Of two with one name, the first counts.
    pub fn attributes(&self, class: ClassRef) -> Environment<'a> {
        let (Some(node), Some(parent)) = (self.classes[class].node, self.classes[class].parent) else {
            return Scope::default();
        };
        self.attributes.at(node, || {
            let own = node.phrase.members().iter().filter(|feature| matches!(feature.phrase, Phrase::Attribute { .. }));
            self.attributes(parent).declare(&own.copied().collect::<Vec<_>>())
        })
    }

    /// M: the methods of a class, inherited ones included.
    pub fn methods(&self, class: ClassRef) -> Scope<'a, Method<'a>> {
        let (Some(node), Some(parent)) = (self.classes[class].node, self.classes[class].parent) else {
            return self.basic_methods[class.0].clone();
        };
        self.methods.at(node, || {
            let own =
                node.phrase.members().iter().rev().filter(|feature| matches!(feature.phrase, Phrase::Method { .. }));
            self.methods(parent).bind_all(own.map(|&method| (method.name().text, Method::Written(method))))
        })
    }

    /// The inherited method that one overrides.
    pub fn overridden(&self, method: Node<'a>) -> Option<Method<'a>> {
        self.methods(self.classes[self.current_class(method)].parent?).get(method.name().text)
    }

    /// O: the object names that a phrase sees.
    pub fn environment(&self, node: Node<'a>) -> Environment<'a> {
        let Some(parent) = self.tree.parent(node) else { return Scope::default() };
        match parent.phrase {
            // [Let-Init], [Let-No-Init]: each binding, and then the body, sees the bindings before it.
            Phrase::Let { .. } => self.environment.along(&self.tree, node, |node| match self.tree.previous(node) {
                Some(earlier) => self.environment(earlier).declare(&[earlier]),
                None => self.environment(parent),
            }),
            _ => self.environment.at(node, || match parent.phrase {
                Phrase::Class { .. } => self.attributes(self.current_class(parent)),
                // [Method]
                Phrase::Method { formals, body, .. } if body.id == node.id => self.environment(parent).declare(formals),
                // [Case]
                Phrase::Branch { .. } => self.environment(parent).declare(&[parent]),
                _ => self.environment(parent),
            }),
        }
    }

    /// The declaration of an identifier other than `self`.
    pub fn declaration(&self, identifier: Node<'a>) -> Option<Node<'a>> {
        self.declaration.at(identifier, || self.environment(identifier).get(identifier.phrase.word()))
    }

    /// T₀: the type of what a dispatch is sent to.
    pub fn receiver_type(&self, dispatch: Node<'a>) -> Type {
        match dispatch.phrase {
            Phrase::Dispatch { receiver: Some(receiver), .. } => self.ty(receiver),
            _ => Type::SelfOf(self.current_class(dispatch)),
        }
    }

    /// The class in which a dispatch looks for its method.
    pub fn dispatch_class(&self, dispatch: Node<'a>) -> Option<ClassRef> {
        match dispatch.phrase {
            Phrase::Dispatch { class: Some(class), .. } => self.ty(class).class(),
            _ => self.receiver_type(dispatch).class(),
        }
    }

    /// The method that a dispatch names.
    pub fn method(&self, dispatch: Node<'a>) -> Option<Method<'a>> {
        let Phrase::Dispatch { method, .. } = dispatch.phrase else { return None };
        self.method.at(dispatch, || {
            self.methods(self.dispatch_class(dispatch)?).get(method.text).filter(|found| found.is_sound(self))
        })
    }

    /// The type of one of a method's parameters.
    pub fn formal_type(&self, method: Method<'a>, position: usize) -> Type {
        match method {
            Method::Basic(basic) => Type::Class(basic.formals[position]),
            Method::Written(node) => self.ty(node.phrase.members()[position]),
        }
    }

    /// The type that a method is declared to give.
    pub fn result_type(&self, method: Method<'a>) -> Type {
        match method {
            Method::Basic(basic) => basic.result.map_or(Type::SelfOf(basic.class), Type::Class),
            Method::Written(node) => self.ty(node),
        }
    }

    /// Whether a type name stands where `SELF_TYPE` may.
    pub fn allows_self_type(&self, type_name: Node<'a>) -> bool {
        let allows = |parent: Node| {
            matches!(
                parent.phrase,
                Phrase::Method { .. } | Phrase::Attribute { .. } | Phrase::Binding { .. } | Phrase::New(_)
            )
        };
        self.tree.parent(type_name).is_some_and(allows)
    }

    /// The type of an expression; the type that a declaration or a type name stands for.
    pub fn ty(&self, node: Node<'a>) -> Type {
        let self_type = || Type::SelfOf(self.current_class(node));
        let join = |one, other| self.classes.least_upper_bound(one, other);
        self.ty.at(node, || match node.phrase {
            _ if !self.is_sound(node) => Type::Unknown,
            Phrase::TypeName("SELF_TYPE") if self.allows_self_type(node) => self_type(),
            Phrase::TypeName(name) => self.classes.named(name).map_or(Type::Unknown, Type::Class),
            // [Var]. An inherited attribute's SELF_TYPE is the heir's.
            Phrase::Identifier("self") if self.environment(node).get("self").is_some() => Type::Unknown,
            Phrase::Identifier("self") => self_type(),
            Phrase::Identifier(_) => {
                match self.declaration(node).map_or(Type::Unknown, |declaration| self.ty(declaration)) {
                    Type::SelfOf(_) => self_type(),
                    declared => declared,
                }
            }
            // [Assign]
            Phrase::Assign { value, .. } if self.is_well_typed(value) => self.ty(value),
            // [True], [False], [Isvoid], [Not], [Compare], [Equal]
            Phrase::Boolean(_) | Phrase::IsVoid(_) | Phrase::Not(_) => Type::BOOL,
            Phrase::Binary { operator: Operator::Less | Operator::LessOrEqual | Operator::Equal, .. } => Type::BOOL,
            // [Int], [Neg], [Arith]
            Phrase::Integer(_) | Phrase::Negate(_) | Phrase::Binary { .. } => Type::INT,
            // [String]
            Phrase::String(_) => Type::STRING,
            // [New]
            Phrase::New(class) => self.ty(class),
            // [Dispatch], [StaticDispatch]
            Phrase::Dispatch { .. } => match self.method(node).map_or(Type::Unknown, |method| self.result_type(method))
            {
                Type::SelfOf(_) => self.receiver_type(node),
                result => result,
            },
            // [If]
            Phrase::If { then, otherwise, .. } => join(self.ty(then), self.ty(otherwise)),
            // [Sequence], [Let-Init], [Let-No-Init]
            Phrase::Block(&[.., last]) | Phrase::Let { body: last, .. } => self.ty(last),
            // [Case]
            Phrase::Case { branches, .. } => {
                let bodies = branches.iter().filter_map(|branch| {
                    if let Phrase::Branch { body, .. } = branch.phrase { Some(body) } else { None }
                });
                bodies.map(|body| self.ty(body)).reduce(join).unwrap_or_default()
            }
            // [Loop]
            Phrase::While { .. } => Type::OBJECT,
            declaration => declaration.declared().map_or(Type::Unknown, |declared| self.ty(declared)),
        })
    }

    /// The type that an expression must conform to; unknown where any will do.
    pub fn expected_type(&self, node: Node<'a>) -> Type {
        let Some(parent) = self.tree.parent(node) else { return Type::Unknown };
        let is = |child: Node| child.id == node.id;
        self.expected_type.at(node, || match parent.phrase {
            _ if !self.is_sound(parent) => Type::Unknown,
            // [Assign]
            Phrase::Assign { target, value } if is(value) && target.phrase.word() != "self" => self.ty(target),
            // [StaticDispatch]: the receiver
            Phrase::Dispatch { receiver: Some(receiver), class, .. } if is(receiver) => {
                class.map_or(Type::Unknown, |class| self.ty(class))
            }
            // [Dispatch], [StaticDispatch]: the arguments
            Phrase::Dispatch { arguments, .. } => match (self.method(parent), self.argument_position(node)) {
                (Some(method), Some(position)) if method.arity() == arguments.len() => {
                    self.formal_type(method, position)
                }
                _ => Type::Unknown,
            },
            // [If], [Loop], [Not]
            Phrase::If { condition, .. } | Phrase::While { condition, .. } | Phrase::Not(condition)
                if is(condition) =>
            {
                Type::BOOL
            }
            // [Equal] has its own case among the errors.
            Phrase::Binary { operator: Operator::Equal, .. } => Type::Unknown,
            // [Neg], [Arith], [Compare]
            Phrase::Negate(_) | Phrase::Binary { .. } => Type::INT,
            // [Let-Init], [Attr-Init], [Method]
            Phrase::Binding { value: Some(value), .. }
            | Phrase::Attribute { value: Some(value), .. }
            | Phrase::Method { body: value, .. }
                if is(value) =>
            {
                self.ty(parent)
            }
            _ => Type::Unknown,
        })
    }

    /// Which argument of its dispatch a node is.
    pub fn argument_position(&self, node: Node<'a>) -> Option<usize> {
        let Phrase::Dispatch { receiver, class, .. } = self.tree.parent(node)?.phrase else { return None };
        self.tree.position(node).checked_sub(receiver.iter().chain(&class).count())
    }

    /// Whether an expression conforms to what its context expects.
    pub fn is_well_typed(&self, node: Node<'a>) -> bool {
        self.classes.conforms(self.ty(node), self.expected_type(node))
    }

    fn show_class(&self, &class: &ClassRef) -> &'a str {
        self.classes[class].name
    }

    fn show_type(&self, &ty: &Type) -> &str {
        self.classes.describe(ty)
    }

    fn show_method(&self, method: &Option<Method<'a>>) -> String {
        match *method {
            Some(Method::Basic(basic)) => format!("{}.{}", self.classes[basic.class].name, basic.name),
            Some(Method::Written(node)) => format!("{}.{}", self.tree.parent(node).unwrap_or(node).name(), node.name()),
            None => "none".into(),
        }
    }
}
