//! Triangle's scope and type rules, as attributes.
//!
//! `environment` flows down and gives each identifier its `declaration`. `type` flows up from there, and
//! `expected_type` flows down to meet it. Where they disagree, [`errors`](crate::errors) has a case.

use std::cell::OnceCell;
use std::rc::Rc;

use hourglass_attributes::{Attribute, NodeId, Tree};
use hourglass_kit::{Attributes, Damage, Show, duplicates};
use hourglass_source::Span;
use hourglass_source::limits::VALUE_WORDS;
use rpds::RedBlackTreeSet;
use rustc_hash::FxHashMap;

use crate::ast::{Node, Nodes, Phrase};
use crate::editing;
use crate::extensions::{self, Extensions};
use crate::standard::{Dialect, MAXINT, Standard};
use crate::types::{Shape, Sort, Type, Types};

/// What an identifier is bound to: something standard with its type, or a declaration or a formal parameter.
pub type Declaration<'a> = hourglass_kit::Declaration<'a, Phrase<'a>, (Standard, Type)>;

pub type Environment<'a> = hourglass_kit::Environment<'a, Phrase<'a>, (Standard, Type)>;

#[derive(Attributes)]
#[editor(declaration = Self::declaration, environment = editing::environment, declares = editing::declares)]
pub struct Analysis<'a> {
    pub tree: Tree<Node<'a>>,
    pub types: Types<'a>,
    pub dialect: Dialect,
    pub extensions: Extensions,
    pub damage: Damage<'a>,
    /// Every `rec type`, in order, by the names of its fields. They are found when first needed.
    pub recursive_declarations: OnceCell<FxHashMap<Vec<&'a str>, Vec<Node<'a>>>>,
    #[inherited]
    environment: Attribute<Environment<'a>>,
    #[synthesised(show = Self::show_declaration)]
    declaration: Attribute<Option<Declaration<'a>>>,
    #[synthesised(name = "type", show = Self::show_type)]
    ty: Attribute<Type>,
    #[inherited(show = Self::show_type)]
    expected_type: Attribute<Type>,
    // These three are asked for only where a type has a `nil` in it.
    #[synthesised(show = Self::show_type)]
    element_type: Attribute<Type>,
    #[synthesised(show = Self::show_type)]
    pub default_type: Attribute<Type>,
    #[inherited(show = Self::show_type)]
    pub final_type: Attribute<Type>,
    // These three are defined in `unassigned`.
    #[inherited(show = Self::show_routine)]
    pub routine: Attribute<Option<NodeId>>,
    #[synthesised(show = Self::show_assigns)]
    pub assigns: Attribute<Option<Rc<[NodeId]>>>,
    #[inherited(show = Self::show_variables)]
    pub assigned: Attribute<RedBlackTreeSet<NodeId>>,
}

/// The sort of thing that a declaration declares.
pub fn sort_of(declaration: Declaration) -> Sort {
    match declaration {
        Declaration::Standard((standard, _)) => standard.sort(),
        Declaration::Written(node) => match node.phrase {
            Phrase::Var { .. } | Phrase::VarFormal { .. } => Sort::Variable,
            Phrase::Routine { result: None, .. } | Phrase::RoutineFormal { result: None, .. } => Sort::Procedure,
            Phrase::Routine { .. } | Phrase::RoutineFormal { .. } => Sort::Function,
            Phrase::Type { .. } => Sort::Type,
            Phrase::Const { .. } | Phrase::ConstFormal { .. } => Sort::Constant,
            other => extensions::ALL.iter().find_map(|extension| extension.sort(other)).unwrap_or(Sort::Constant),
        },
    }
}

/// The value of an integer literal, unless it is above `maxint`.
pub fn literal_value(node: Node) -> Option<i32> {
    let Phrase::Integer(digits) = node.phrase else { return None };
    digits.parse().ok().filter(|&value| value <= MAXINT)
}

impl<'a> Analysis<'a> {
    /// Whether a phrase is clear of syntax errors. One that is not has no type, asks for none, and breaks no rule. Of a
    /// routine only the heading counts, since that is all that its callers rely on.
    pub fn is_sound(&self, node: Node<'a>) -> bool {
        !self.damage.touches(match node.phrase {
            Phrase::Routine { body, .. } => Span { end: body.span.start, ..node.span },
            _ => node.span,
        })
    }

    /// The bindings that a phrase sees.
    pub fn environment(&self, node: Node<'a>) -> Environment<'a> {
        let Some(parent) = self.tree.parent(node) else {
            let typed = |(name, standard): (_, Standard)| (name, (standard, standard.ty(&self.types)));
            let more = self.extensions.iter().flat_map(|extension| extension.standard().iter().copied());
            return self
                .environment
                .at(node, || Environment::standard(self.dialect.environment().chain(more).map(typed)));
        };
        match parent.phrase {
            // Each declaration, and then the body, sees the declarations before it.
            Phrase::LetCommand { .. } | Phrase::LetExpression { .. } | Phrase::Package { .. } => {
                self.environment.along(&self.tree, node, |node| match self.tree.previous(node) {
                    Some(earlier) => self.environment_after(earlier),
                    None => self.environment(parent),
                })
            }
            // A routine's body sees the routine and its parameters.
            Phrase::Routine { formals, body, .. } if body.id == node.id => {
                let innermost_first: Vec<_> = formals.iter().rev().copied().chain([parent]).collect();
                self.environment.at(node, || self.environment(parent).declare(&innermost_first))
            }
            _ => {
                self.environment.at(node, || match self.extensions.ask(|extension| extension.also_sees(node, parent)) {
                    Some(more) => self.environment(parent).declare(&more),
                    None => self.environment(parent),
                })
            }
        }
    }

    /// The bindings that whatever follows a declaration sees.
    pub fn environment_after(&self, declaration: Node<'a>) -> Environment<'a> {
        let several = self.extensions.ask(|extension| extension.declares(declaration));
        self.environment(declaration).declare(several.as_deref().unwrap_or(&[declaration]))
    }

    /// The names that a list of declarations, formals or fields introduces.
    pub fn declared_names(&self, list: Nodes<'a>) -> impl Iterator<Item = hourglass_kit::Name<'a>> {
        let declared = |&node| self.extensions.ask(|extension| extension.declares(node)).unwrap_or_else(|| vec![node]);
        list.iter().flat_map(declared).map(|node| node.name())
    }

    /// What an applied occurrence of an identifier or an operator is bound to.
    pub fn declaration(&self, node: Node<'a>) -> Option<Declaration<'a>> {
        let Phrase::Identifier(name) = node.phrase else { return None };
        let otherwise = || self.extensions.ask(|extension| extension.declaration(self, node, name));
        let is_trusted =
            |found: &Declaration<'a>| found.written().is_none_or(|it| self.is_sound(it) && !self.damage.hides(name));
        self.declaration.at(node, || self.environment(node).get(name).or_else(otherwise).filter(is_trusted))
    }

    /// The sort of thing that an identifier must stand for where it is. A variable may stand for a constant.
    pub fn expected_sort(&self, identifier: Node<'a>) -> Sort {
        let Some(parent) = self.tree.parent(identifier) else { return Sort::Constant };
        let is = |node: Node| node.id == identifier.id;
        match parent.phrase {
            Phrase::CallCommand { callee, .. } | Phrase::ProcActual(callee) if is(callee) => Sort::Procedure,
            Phrase::CallExpression { callee, .. } | Phrase::FuncActual(callee) if is(callee) => Sort::Function,
            Phrase::Unary { operator, .. } | Phrase::Binary { operator, .. } if is(operator) => Sort::Function,
            Phrase::Routine { result: Some(result), .. } if is(result) => Sort::Type,
            Phrase::Var { .. } | Phrase::Type { .. } | Phrase::ArrayType { .. } => Sort::Type,
            Phrase::ConstFormal { .. } | Phrase::VarFormal { .. } | Phrase::RoutineFormal { .. } => Sort::Type,
            Phrase::Field { .. }
                if self.tree.parent(parent).is_some_and(|record| matches!(record.phrase, Phrase::RecordType(_))) =>
            {
                Sort::Type
            }
            other => self.extensions.ask(|extension| extension.expected_sort(other)).unwrap_or(Sort::Constant),
        }
    }

    /// The declaration of an identifier, if it is of the sort expected there.
    pub fn fitting_declaration(&self, identifier: Node<'a>) -> Option<Declaration<'a>> {
        let declaration = self.declaration(identifier)?;
        let expected = self.expected_sort(identifier);
        (sort_of(declaration) == expected || (sort_of(declaration), expected) == (Sort::Variable, Sort::Constant))
            .then_some(declaration)
    }

    /// The type of an expression or a declaration, the type that a denoter denotes, or a routine's signature.
    pub fn ty(&self, node: Node<'a>) -> Type {
        self.ty.at(node, || match self.is_sound(node) {
            true => self.extensions.ask(|extension| extension.ty(self, node)).unwrap_or_else(|| self.plain_type(node)),
            false => Type::UNKNOWN,
        })
    }

    /// The same, by the rules of Triangle without its extensions.
    pub fn plain_type(&self, node: Node<'a>) -> Type {
        match node.phrase {
            Phrase::Integer(_) => Type::INTEGER,
            Phrase::Character(_) => Type::CHAR,
            Phrase::Identifier(_) => match self.fitting_declaration(node) {
                Some(Declaration::Standard((_, ty))) => ty,
                Some(Declaration::Written(declaration)) => self.ty(declaration),
                None => Type::UNKNOWN,
            },
            Phrase::Select { record, field } => {
                self.types.field(self.ty(record), field.text).map_or(Type::UNKNOWN, |(_, ty)| ty)
            }
            Phrase::Subscript { array, .. } => self.types.element(self.ty(array)).unwrap_or_default(),
            Phrase::CallExpression { callee, .. } => self.result(callee),
            Phrase::Unary { operator, operand } => self.operation(operator, &[operand]),
            Phrase::Binary { left, operator, right } => self.operation(operator, &[left, right]),
            Phrase::IfExpression { then, otherwise, .. } if self.is_well_typed(otherwise) => {
                self.types.common(self.ty(then), self.ty(otherwise)).unwrap_or(self.ty(then))
            }
            Phrase::RecordAggregate(_)
            | Phrase::ArrayAggregate(_)
            | Phrase::RecordType(_)
            | Phrase::ArrayType { .. } => {
                Some(self.composite(node)).filter(|&ty| self.types.size(ty) <= VALUE_WORDS).unwrap_or_default()
            }
            Phrase::Routine { formals, result, .. } | Phrase::RoutineFormal { formals, result, .. } => {
                let formals: Vec<_> =
                    formals.iter().map(|&formal| (sort_of(Declaration::Written(formal)), self.ty(formal))).collect();
                self.types.routine(&formals, result.map(|denoter| self.ty(denoter)))
            }
            Phrase::Parenthesised(inner)
            | Phrase::LetExpression { body: inner, .. }
            | Phrase::Field { content: inner, .. }
            | Phrase::Const { value: inner, .. }
            | Phrase::Var { denoter: inner, .. }
            | Phrase::Type { denoter: inner, .. }
            | Phrase::ConstFormal { denoter: inner, .. }
            | Phrase::VarFormal { denoter: inner, .. }
            | Phrase::VarActual(inner)
            | Phrase::ProcActual(inner)
            | Phrase::FuncActual(inner) => self.ty(inner),
            _ => Type::UNKNOWN,
        }
    }

    /// The type that a phrase's context asks of it; unknown where any will do.
    pub fn expected_type(&self, node: Node<'a>) -> Type {
        let Some(parent) = self.tree.parent(node).filter(|parent| self.is_sound(parent)) else { return Type::UNKNOWN };
        let extended = || self.extensions.ask(|extension| extension.expected_type(self, node, parent));
        self.expected_type.at(node, || extended().unwrap_or_else(|| self.plainly_expected_type(node, parent)))
    }

    fn plainly_expected_type(&self, node: Node<'a>, parent: Node<'a>) -> Type {
        let is = |child: Node| child.id == node.id;
        match parent.phrase {
            Phrase::Assign { target, value } if is(value) => self.ty(target),
            Phrase::IfCommand { condition, .. }
            | Phrase::IfExpression { condition, .. }
            | Phrase::While { condition, .. }
                if is(condition) =>
            {
                Type::BOOLEAN
            }
            Phrase::IfExpression { then, otherwise, .. } if is(otherwise) => self.ty(then),
            Phrase::Subscript { index, .. } if is(index) => Type::INTEGER,
            Phrase::ArrayAggregate([first, ..]) if !is(first) => self.element_type(parent),
            Phrase::Routine { result: Some(result), body, .. } if is(body) => self.ty(result),
            Phrase::CallCommand { .. } | Phrase::CallExpression { .. } => match self.formal(node) {
                Some((sort, ty)) if sort == actual_sort(node) => ty,
                _ => Type::UNKNOWN,
            },
            Phrase::Unary { operator, operand } if is(operand) => {
                self.formals(operator, 1).map_or(Type::UNKNOWN, |formals| formals[0].1)
            }
            Phrase::Binary { left, operator, right } if !is(operator) => match self.formals(operator, 2) {
                // `=` and `\=` take any two values of one type.
                Some([(_, Type::UNKNOWN), _]) if is(right) => self.ty(left),
                Some(formals) => formals[usize::from(is(right))].1,
                None => Type::UNKNOWN,
            },
            _ => Type::UNKNOWN,
        }
    }

    /// The type of an array aggregate's elements: that of the first, with what the others say of any `nil` in it.
    fn element_type(&self, aggregate: Node<'a>) -> Type {
        let Phrase::ArrayAggregate([first, others @ ..]) = aggregate.phrase else { return Type::UNKNOWN };
        if !self.types.is_partial(self.ty(first)) {
            return self.ty(first);
        }
        let widen = |so_far, next: &Node<'a>| self.types.common(so_far, self.ty(next)).unwrap_or(so_far);
        self.element_type.at(aggregate, || others.iter().fold(self.ty(first), widen))
    }

    /// Whether a phrase has the type that its context expects, as far as can be known.
    pub fn is_well_typed(&self, node: Node<'a>) -> bool {
        let expected = self.expected_type(node);
        expected == Type::UNKNOWN
            || self.types.common(self.ty(node), expected).is_some()
            || self.types.is_doubtful(expected)
            || self.types.is_doubtful(self.ty(node))
            || [expected, self.ty(node)].into_iter().any(|ty| self.may_be_of_lost_type(ty))
    }

    /// Whether a type has a `nil` in it after syntax errors, which may have taken the recursive type that it is of.
    pub fn may_be_of_lost_type(&self, ty: Type) -> bool {
        !self.damage.is_empty() && self.types.is_partial(ty)
    }

    /// The type that an aggregate or a type-denoter builds, however large.
    pub fn composite(&self, node: Node<'a>) -> Type {
        match node.phrase {
            Phrase::RecordAggregate(fields) | Phrase::RecordType(fields)
                if duplicates(names(fields)).next().is_none() =>
            {
                let fields: Vec<_> =
                    names(fields).zip(fields).map(|(name, field)| (name.text, self.ty(field))).collect();
                self.types.record(&fields)
            }
            Phrase::ArrayAggregate(elements) if elements.iter().all(|element| self.is_well_typed(element)) => {
                self.types.array(elements.len() as u32, self.element_type(node))
            }
            Phrase::ArrayType { length, element } => match literal_value(length) {
                Some(length @ 1..) => self.types.array(length as u32, self.ty(element)),
                _ => Type::UNKNOWN,
            },
            _ => Type::UNKNOWN,
        }
    }

    /// The formal parameters of what an identifier names, if it is a routine.
    pub fn all_formals(&self, callee: Node<'a>) -> Option<&'a [(Sort, Type)]> {
        if let Shape::Routine { formals, .. } = self.types.shape(self.ty(callee)) { Some(formals) } else { None }
    }

    /// The same, if there are `count` of them.
    fn formals(&self, callee: Node<'a>, count: usize) -> Option<&'a [(Sort, Type)]> {
        self.all_formals(callee).filter(|formals| formals.len() == count)
    }

    /// The formal parameter that an actual one is for, if the call has the right number.
    pub fn formal(&self, actual: Node<'a>) -> Option<(Sort, Type)> {
        let (Phrase::CallCommand { callee, arguments } | Phrase::CallExpression { callee, arguments }) =
            self.tree.parent(actual)?.phrase
        else {
            return None;
        };
        Some(self.formals(callee, arguments.len())?[self.tree.position(actual).checked_sub(1)?])
    }

    fn result(&self, callee: Node<'a>) -> Type {
        match self.types.shape(self.ty(callee)) {
            Shape::Routine { result: Some(result), .. } => result,
            _ => Type::UNKNOWN,
        }
    }

    /// An operator's result. It is unknown if an operand is in doubt, since in a chain the grouping may be the fault.
    fn operation(&self, operator: Node<'a>, operands: &[Node<'a>]) -> Type {
        let sound = |operand: &Node<'a>| self.ty(operand) != Type::UNKNOWN && self.is_well_typed(operand);
        if self.formals(operator, operands.len()).is_some() && operands.iter().all(sound) {
            self.result(operator)
        } else {
            Type::UNKNOWN
        }
    }

    fn show_type(&self, &ty: &Type) -> String {
        if ty == Type::UNKNOWN { String::new() } else { self.types.describe(ty) }
    }

    fn show_declaration(&self, declaration: &Option<Declaration<'a>>) -> String {
        match declaration {
            Some(Declaration::Standard((standard, _))) => {
                format!("{} of the standard environment", standard.sort().noun())
            }
            written => written.show(),
        }
    }
}

/// The names of a list of fields, formals or declarations.
pub fn names<'a>(nodes: Nodes<'a>) -> impl Iterator<Item = hourglass_kit::Name<'a>> {
    nodes.iter().filter_map(|node| node.phrase.name())
}

/// The sort of parameter that an actual one is written as.
pub fn actual_sort(actual: Node) -> Sort {
    match actual.phrase {
        Phrase::VarActual(_) => Sort::Variable,
        Phrase::ProcActual(_) => Sort::Procedure,
        Phrase::FuncActual(_) => Sort::Function,
        _ => Sort::Constant,
    }
}

/// The V-names that a V-name is a part of, from the nearest outward.
fn wholes(v_name: Node) -> impl Iterator<Item = Node> {
    std::iter::successors(Some(v_name), |part| match part.phrase {
        Phrase::Select { record: whole, .. }
        | Phrase::Subscript { array: whole, .. }
        | Phrase::Substring { string: whole, .. } => Some(whole),
        _ => None,
    })
    .skip(1)
}

/// The identifier that a V-name starts with.
pub fn whole_variable(v_name: Node) -> Node {
    wholes(v_name).last().unwrap_or(v_name)
}

/// The V-names that an assignment or a `var` argument changes only a part of.
pub fn updated_parts(node: Node) -> impl Iterator<Item = Node> {
    let target =
        if let Phrase::Assign { target, .. } | Phrase::VarActual(target) = node.phrase { Some(target) } else { None };
    target.into_iter().flat_map(wholes)
}
