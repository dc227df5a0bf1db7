//! What a lowering has made of each declaration.

mod classes;

use std::cell::RefCell;

use hourglass_attributes::NodeId;
use hourglass_ir::{Builder, ClassId, FieldId, FunctionId, LabelId, MethodId, Program, Type, VariableId};
use hourglass_source::Span;
use rustc_hash::FxHashMap;

pub use self::classes::Feature;
use crate::{ClassRef, Node, Phrase};

/// The IR's variables, functions, labels, classes, fields and methods, keyed by what declares them.
///
/// A variable, a function or a label is made the first time that it is asked for, with the node's [`name`](Node::name). So a use may be lowered before
/// its declaration, and functions can call each other without a pass that declares them all.
pub struct Declarations<'p, 'a> {
    program: &'p Program<'a>,
    variables: ByNode<VariableId>,
    functions: ByNode<FunctionId>,
    labels: ByNode<LabelId>,
    classes: RefCell<FxHashMap<ClassRef, ClassId>>,
    fields: ByNode<FieldId>,
    methods: ByNode<MethodId>,
}

type ByNode<Id> = RefCell<FxHashMap<NodeId, Id>>;

impl<'p, 'a> Declarations<'p, 'a> {
    /// None yet, for this program.
    pub fn new(program: &'p Program<'a>) -> Self {
        Declarations {
            program,
            variables: ByNode::default(),
            functions: ByNode::default(),
            labels: ByNode::default(),
            classes: RefCell::default(),
            fields: ByNode::default(),
            methods: ByNode::default(),
        }
    }

    /// A builder for the nodes that a phrase becomes.
    pub fn at<P>(&self, node: &Node<P>) -> Builder<'p, 'a> {
        self.program.at(node.span)
    }

    /// The local variable or the parameter that a node declares.
    pub fn variable<P: Phrase<'a>>(&self, node: &'a Node<P>, ty: Type) -> VariableId {
        self.variable_made_by(Program::add_variable, node.name().text, node, ty)
    }

    /// As [`variable`](Self::variable), for one that a node implies but does not name, such as a method's `this`.
    pub fn variable_named<P: Phrase<'a>>(&self, name: &str, node: &'a Node<P>, ty: Type) -> VariableId {
        self.variable_made_by(Program::add_variable, name, node, ty)
    }

    /// The global variable that a node declares.
    pub fn global<P: Phrase<'a>>(&self, node: &'a Node<P>, ty: Type) -> VariableId {
        self.variable_made_by(Program::add_global, node.name().text, node, ty)
    }

    /// The function that a node declares. [`Program::set_body`] gives it its body.
    pub fn function<P: Phrase<'a>>(&self, node: &'a Node<P>, parameters: &[VariableId], result: Type) -> FunctionId {
        self.function_named(node.name().text, node, parameters, result)
    }

    /// As [`function`](Self::function), under another name, such as `Class.method`.
    pub fn function_named<P: Phrase<'a>>(
        &self,
        name: &str,
        node: &'a Node<P>,
        parameters: &[VariableId],
        result: Type,
    ) -> FunctionId {
        let add = || self.program.add_function(name, node.name().span.or(node.span), parameters, result);
        *self.functions.borrow_mut().entry(node.id).or_insert_with(add)
    }

    /// A label for leaving a node, such as a loop.
    pub fn label<P: Phrase<'a>>(&self, node: &'a Node<P>) -> LabelId {
        *self.labels.borrow_mut().entry(node.id).or_insert_with(|| self.program.add_label())
    }

    /// The variable that has been made for a node, if one has.
    pub fn find_variable<P: Phrase<'a>>(&self, node: &'a Node<P>) -> Option<VariableId> {
        self.variables.borrow().get(&node.id).copied()
    }

    /// The function that has been made for a node, if one has.
    pub fn find_function<P: Phrase<'a>>(&self, node: &'a Node<P>) -> Option<FunctionId> {
        self.functions.borrow().get(&node.id).copied()
    }

    fn variable_made_by<P: Phrase<'a>>(
        &self,
        add: fn(&Program<'a>, &str, Span, Type) -> VariableId,
        name: &str,
        node: &'a Node<P>,
        ty: Type,
    ) -> VariableId {
        let add = || add(self.program, name, node.name().span.or(node.span), ty);
        *self.variables.borrow_mut().entry(node.id).or_insert_with(add)
    }
}
