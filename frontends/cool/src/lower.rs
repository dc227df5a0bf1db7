//! From a checked tree to IR: classes, methods and initialisers here, and what is in them in the modules below.
//!
//! A value whose static type is `Int`, `Bool` or `String` is a plain IR value. It is boxed only on becoming an
//! `Object`, in a class with one field. The basic methods have no code of their own: each call becomes the operation.

mod dispatch;
mod expressions;
mod support;

use hourglass_ir as ir;
use hourglass_ir::{Arena, Expr, FunctionId, MethodId, Program, VariableId};
use hourglass_kit::{ClassRef, Declarations};
use hourglass_source::Span;
use rustc_hash::FxHashMap;

use self::support::Support;
use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, Method};
use crate::basic::{self, Basic};
use crate::classes::Type;

struct Lowering<'l, 'a> {
    analysis: &'l Analysis<'a>,
    program: &'l Program<'a>,
    /// The function that runs the initialisers of a class and its ancestors, if there are any.
    initialisers: FxHashMap<ClassRef, FunctionId>,
    /// For each basic method, the highest classes that override it, with the slot that each introduces.
    overriders: FxHashMap<Basic, Vec<(ClassRef, MethodId)>>,
    declarations: Declarations<'l, 'a>,
    /// `self` in the function being lowered.
    receiver: Option<VariableId>,
    support: Support,
}

pub fn program<'a>(arena: &'a Arena, analysis: &Analysis<'a>) -> Program<'a> {
    let mut program = Program::new(arena);
    program.notation.null = "void";
    let mut lowering = Lowering {
        analysis,
        program: &program,
        initialisers: FxHashMap::default(),
        overriders: FxHashMap::default(),
        declarations: Declarations::new(&program),
        receiver: None,
        support: Support::default(),
    };
    for &class in analysis.classes.preorder() {
        lowering.declare_attributes(class);
        lowering.declare_methods(class);
    }
    for &class in analysis.classes.preorder() {
        lowering.define_features(class);
    }
    lowering.entry();
    program
}

/// The type of the plain values of `Int`, `Bool` or `String`.
fn value_type(class: ClassRef) -> Option<ir::Type> {
    match class {
        basic::INT => Some(ir::Type::INT32),
        basic::BOOL => Some(ir::Type::BOOL),
        basic::STRING => Some(ir::Type::STRING),
        _ => None,
    }
}

const VALUE_CLASSES: [ClassRef; 3] = [basic::INT, basic::BOOL, basic::STRING];

impl<'a> Lowering<'_, 'a> {
    fn class(&self, class: ClassRef) -> ir::ClassId {
        self.declarations.class(&self.analysis.classes, class)
    }

    fn object_type(&self, class: ClassRef) -> ir::Type {
        self.program.object_type(self.class(class))
    }

    /// How values of a static type are held.
    fn representation(&self, ty: Type) -> ir::Type {
        let class = ty.class().expect("a checked program has no unknown type");
        value_type(class).unwrap_or_else(|| self.object_type(class))
    }

    fn type_of(&self, node: Node<'a>) -> ir::Type {
        self.representation(self.analysis.ty(node))
    }

    fn features(&self, class: ClassRef) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.analysis.classes[class].node.map_or(&[][..], |node| node.phrase.members()).iter().copied()
    }

    /// A function that no program writes, whose only parameter is `self`.
    fn function_on(&self, class: ClassRef, name: &str, span: Span, result: ir::Type) -> FunctionId {
        let receiver = self.program.add_variable("self", span, self.object_type(class));
        let name = [self.analysis.classes[class].name, ".", name].concat();
        self.program.add_function(&name, span, &[receiver], result)
    }

    fn variable(&self, declaration: Node<'a>) -> VariableId {
        self.declarations.variable(declaration, self.type_of(declaration))
    }

    /// The function for a method.
    fn function(&self, method: Node<'a>) -> FunctionId {
        self.declarations.find_function(method).unwrap_or_else(|| {
            let class = self.analysis.current_class(method);
            let mut parameters: Vec<_> = method.phrase.members().iter().map(|formal| self.variable(formal)).collect();
            parameters.push(self.program.add_variable("self", method.name().span, self.object_type(class)));
            let name = [self.analysis.classes[class].name, ".", method.name().text].concat();
            self.declarations.function_named(&name, method, &parameters, self.type_of(method))
        })
    }

    fn declare_attributes(&mut self, class: ClassRef) {
        if let Some(ty) = value_type(class) {
            self.program.set_fields(self.class(class), [("value", ty)]);
            return;
        }
        let attributes = self.features(class).filter(|feature| matches!(feature.phrase, Phrase::Attribute { .. }));
        let typed: Vec<_> = attributes.map(|attribute| (attribute, self.type_of(attribute))).collect();
        self.declarations.declare_fields(self.class(class), &typed);

        let has_value = |feature: Node| matches!(feature.phrase, Phrase::Attribute { value: Some(_), .. });
        let initialiser = match self.analysis.classes[class].node {
            Some(node) if self.features(class).any(has_value) => {
                Some(self.function_on(class, "initialise", node.name().span, ir::Type::UNIT))
            }
            _ => self.inherited_initialiser(class),
        };
        self.initialisers.extend(initialiser.map(|function| (class, function)));
    }

    fn inherited_initialiser(&self, class: ClassRef) -> Option<FunctionId> {
        self.initialisers.get(&self.analysis.classes[class].parent?).copied()
    }

    fn declare_methods(&mut self, class: ClassRef) {
        let analysis = self.analysis;
        let own = self.features(class).filter(|feature| matches!(feature.phrase, Phrase::Method { .. }));
        let methods: Vec<_> = own.map(|method| (method, self.function(method))).collect();
        self.declarations.declare_methods(self.class(class), &methods, |method| analysis.overridden(method)?.written());
        for (method, _) in methods {
            if let Some(Method::Basic(basic)) = analysis.overridden(method) {
                self.overriders.entry(basic.which).or_default().push((class, self.declarations.method(method)));
            }
        }
    }

    fn define(&mut self, function: FunctionId, body: impl FnOnce(&mut Self) -> Expr<'a>) {
        self.receiver = self.program.function(function).parameters.last().copied();
        self.program.set_body(function, body(self));
    }

    fn define_features(&mut self, class: ClassRef) {
        let mut initialised = Vec::new();
        for feature in self.features(class) {
            match feature.phrase {
                Phrase::Method { body, .. } => {
                    self.define(self.function(feature), |this| this.value_as(body, this.type_of(feature)))
                }
                Phrase::Attribute { value: Some(value), .. } => initialised.push((feature, value)),
                _ => {}
            }
        }
        let Some(&initialiser) = self.initialisers.get(&class).filter(|_| !initialised.is_empty()) else { return };
        let inherited = self.inherited_initialiser(class);
        self.define(initialiser, |this| {
            let b = this.program.at(this.program.function(initialiser).span);
            let mut statements: Vec<_> =
                inherited.map(|inherited| b.call(inherited, &[this.receiver(b)])).into_iter().collect();
            for (attribute, value) in initialised {
                let b = this.program.at(attribute.span);
                statements.push(b.assign(this.place(b, attribute), this.value_as(value, this.type_of(attribute))));
            }
            b.block(&statements)
        });
    }

    /// `(new Main).main()`
    fn entry(&mut self) {
        let class = self.analysis.classes.named("Main").expect("a checked program has `Main`");
        let Some(Method::Written(main)) = self.analysis.methods(class).get("main") else {
            unreachable!("a checked program has `main`")
        };
        let b = self.program.at(main.name().span);
        self.program.set_body(self.program.entry(), b.call(self.function(main), &[self.instantiate(b, class)]));
    }
}
