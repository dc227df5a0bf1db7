//! The type rules. A rule's conclusion is an arm of `type`, and each premise `τ₁ := τ₂` is an arm of `expected_type`.

use super::{Analysis, Meaning};
use crate::ast::{Node, Phrase};
use crate::operators::{Infix, Prefix};
use crate::types::{Class, Type};

impl<'a> Analysis<'a> {
    /// τ: the type of an expression, or the type that a declaration has or that a written type stands for.
    pub fn ty(&self, node: Node<'a>) -> Type<'a> {
        self.ty.at(node, || match node.phrase {
            Phrase::Void | Phrase::Constructor { .. } => Type::Void,
            Phrase::Primitive(primitive) => Type::Primitive(primitive),
            Phrase::TypeName(path) => self.resolve_type(self.class(node), path).map_or(Type::Unknown, Type::Class),
            Phrase::ArrayType(element) | Phrase::NewArray { element, .. } => self.ty(element).array(),
            Phrase::Method { ty, .. } => self.ty(ty),
            Phrase::Field { ty, .. }
            | Phrase::Formal { ty, .. }
            | Phrase::Local { ty, .. }
            | Phrase::Cast { ty, .. }
            | Phrase::New { class: ty, .. } => Some(self.ty(ty)).filter(|&ty| ty != Type::Void).unwrap_or_default(),

            Phrase::Integer(_) => Type::INT,
            Phrase::Character(_) => Type::CHAR,
            Phrase::String(_) => self.string(),
            Phrase::Boolean(_) | Phrase::InstanceOf { .. } => Type::BOOLEAN,
            Phrase::Null => Type::Null,
            Phrase::This => Type::Class(self.class(node)),
            Phrase::Identifier(_) | Phrase::Select { .. } => match self.meaning(node) {
                Meaning::Local(declaration) | Meaning::Field(declaration) => self.ty(declaration),
                Meaning::Length => Type::INT,
                _ => Type::Unknown,
            },
            Phrase::Call { .. } => self.callee(node).map_or(Type::Unknown, |method| self.ty(method)),
            Phrase::Index { array, .. } => {
                if let Type::Array(element) = self.ty(array) {
                    element.ty()
                } else {
                    Type::Unknown
                }
            }
            Phrase::Parenthesised(inner) | Phrase::Assign { target: inner, .. } => self.ty(inner),
            Phrase::Unary { operator, .. } => match operator.kind {
                Prefix::Not => Type::BOOLEAN,
                Prefix::Negate => Type::INT,
            },
            Phrase::Binary { left, operator, right } => match (operator.kind, [self.ty(left), self.ty(right)]) {
                (Infix::Plus, operands) if operands.contains(&self.string()) => self.string(),
                (Infix::Plus, operands) if !operands.iter().all(|operand| operand.is_numeric()) => Type::Unknown,
                (Infix::Plus | Infix::Minus | Infix::Times | Infix::Divide | Infix::Remainder, _) => Type::INT,
                (Infix::And | Infix::Or, [left, right]) if left.is_numeric() && right.is_numeric() => Type::Unknown,
                _ => Type::BOOLEAN,
            },
            _ => Type::Unknown,
        })
    }

    /// The type that an expression must be assignable to; unknown where any will do, or where `errors` has a special case.
    pub fn expected_type(&self, node: Node<'a>) -> Type<'a> {
        let is = |child: Node| child.id == node.id;
        self.expected_type.at(node, || match self.context(node) {
            Phrase::Field { ty, value: Some(value), .. } | Phrase::Local { ty, value: Some(value), .. }
                if is(value) =>
            {
                Some(self.ty(ty)).filter(|&ty| ty != Type::Void).unwrap_or_default()
            }
            Phrase::Assign { target, value } if is(value) => self.ty(target),
            Phrase::Return(_) => {
                self.member(node).map(|member| self.ty(member)).filter(|&ty| ty != Type::Void).unwrap_or_default()
            }
            Phrase::If { condition, .. }
            | Phrase::While { condition, .. }
            | Phrase::For { condition: Some(condition), .. }
                if is(condition) =>
            {
                Type::BOOLEAN
            }
            Phrase::Index { index, .. } | Phrase::NewArray { length: index, .. } if is(index) => Type::INT,
            Phrase::Unary { operator, .. } => match operator.kind {
                Prefix::Not => Type::BOOLEAN,
                Prefix::Negate => Type::INT,
            },
            Phrase::Binary { left, operator, right } => match operator.kind {
                Infix::And | Infix::Or if self.ty(left).is_numeric() && self.ty(right).is_numeric() => Type::Unknown,
                Infix::And | Infix::Or | Infix::AndThen | Infix::OrElse => Type::BOOLEAN,
                Infix::Plus | Infix::Equal | Infix::NotEqual => Type::Unknown,
                _ => Type::INT,
            },
            _ => Type::Unknown,
        })
    }

    /// The class in which a call looks for its method, or `new` for its constructor.
    pub fn searched_class(&self, call: Node<'a>) -> Option<Class<'a>> {
        match call.phrase {
            Phrase::Call { receiver: None, .. } => Some(self.class(call)),
            Phrase::Call { receiver: Some(receiver), .. } => match (self.meaning(receiver), self.ty(receiver)) {
                (Meaning::Type(class), _) | (_, Type::Class(class)) => Some(class),
                (_, Type::Array(_)) => self.object().class(),
                _ => None,
            },
            _ => self.ty(call).class(),
        }
    }

    /// The methods or constructors that a call or a `new` chooses among.
    pub fn candidates(&self, call: Node<'a>) -> Vec<Node<'a>> {
        let Some(class) = self.searched_class(call) else { return Vec::new() };
        let named = |class| self.methods(class).get(call.name().text).unwrap_or_default().to_vec();
        match (call.phrase, self.object().class()) {
            (Phrase::New { .. }, _) => class.constructors().collect(),
            (_, Some(object)) if class.is_interface() => named(class)
                .into_iter()
                .chain(named(object).into_iter().filter(|method| self.is_public(method)))
                .collect(),
            _ => named(class),
        }
    }

    /// The method or constructor whose parameters have exactly the types of the arguments. Java would look further, for the
    /// closest that they can be converted to; Joos does not.
    pub fn callee(&self, call: Node<'a>) -> Option<Node<'a>> {
        let (Phrase::Call { arguments, .. } | Phrase::New { arguments, .. }) = call.phrase else { return None };
        self.callee.at(call, || {
            let fits = |candidate: &Node<'a>| self.types_of(candidate.phrase.formals()).eq(self.types_of(arguments));
            self.candidates(call).into_iter().find(fits)
        })
    }

    /// The method or constructor of a class that has a name and parameters of some types.
    pub fn routine(&self, class: Type<'a>, name: &str, formals: &[Type<'a>]) -> Option<Node<'a>> {
        let mut routines = class.class()?.constructors().chain(class.class()?.methods());
        routines.find(|one| one.name().text == name && self.types_of(one.phrase.formals()).eq(formals.iter().copied()))
    }

    /// Whether code at `node` may use a member, through an object of the class `through` (JLS 6.6).
    pub fn is_accessible(&self, node: Node<'a>, member: Node<'a>, through: Option<Class<'a>>) -> bool {
        let (user, owner) = (self.class(node), self.class(member));
        if self.is_public(member) || self.packages.package_of(user) == self.packages.package_of(owner) {
            return true;
        }
        let is_own_kind = member.phrase.is("static") || through.is_some_and(|object| self.is_subtype(object, user));
        self.is_subtype(user, owner) && is_own_kind && !matches!(member.phrase, Phrase::Constructor { .. })
    }
}
