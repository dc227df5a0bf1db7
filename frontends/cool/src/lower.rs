//! From a checked tree to IR: classes, methods and initialisers here, and what is in them in the modules below.
//!
//! A value whose static type is `Int`, `Bool` or `String` is a plain IR value. It is boxed only on becoming an
//! `Object`, in a class with one field. The basic methods have no code of their own: each call becomes the operation.

mod dispatch;
mod expressions;
mod support;

use hourglass_attributes::NodeId;
use hourglass_ir as ir;
use hourglass_ir::{Arena, Expr, FieldId, FunctionId, MethodId, Program, VariableId};
use hourglass_kit::Declarations;
use hourglass_source::Span;
use rustc_hash::FxHashMap;

use self::support::Support;
use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, Method};
use crate::basic::Basic;
use crate::classes::{ClassId, Type};

/// What one class has become.
struct Lowered {
    class: ir::ClassId,
    /// Runs the initialisers of the class and its ancestors, if there are any.
    initialiser: Option<FunctionId>,
    methods: Vec<(MethodId, FunctionId)>,
}

struct Lowering<'l, 'a> {
    analysis: &'l Analysis<'a>,
    program: &'l Program<'a>,
    classes: FxHashMap<ClassId, Lowered>,
    fields: FxHashMap<NodeId, FieldId>,
    methods: FxHashMap<NodeId, (MethodId, FunctionId)>,
    /// For each basic method, the highest classes that override it, with the slot that each introduces.
    overriders: FxHashMap<Basic, Vec<(ClassId, MethodId)>>,
    declarations: Declarations<'l, 'a>,
    /// `self` in the function being lowered.
    receiver: Option<VariableId>,
    support: Support,
}

pub fn program<'a>(arena: &'a Arena, analysis: &Analysis<'a>) -> Program<'a> {
    let mut program = Program::new(arena);
    program.notation.null = "void";
    let (classes, fields, methods, overriders, support) = Default::default();
    let mut lowering = Lowering {
        analysis,
        program: &program,
        classes,
        fields,
        methods,
        overriders,
        declarations: Declarations::new(&program),
        receiver: None,
        support,
    };
    let order = &analysis.classes.preorder;
    for &class in order {
        lowering.declare_class(class);
    }
    for &class in order {
        lowering.declare_features(class);
    }
    for &class in order {
        lowering.define_features(class);
    }
    lowering.entry();
    for class in order {
        let lowered = &lowering.classes[class];
        program.set_methods(lowered.class, &lowered.methods);
    }
    program
}

/// The type of the plain values of `Int`, `Bool` or `String`.
fn value_type(class: ClassId) -> Option<ir::Type> {
    match class {
        ClassId::INT => Some(ir::Type::INT32),
        ClassId::BOOL => Some(ir::Type::BOOL),
        ClassId::STRING => Some(ir::Type::STRING),
        _ => None,
    }
}

const VALUE_CLASSES: [ClassId; 3] = [ClassId::INT, ClassId::BOOL, ClassId::STRING];

impl<'a> Lowering<'_, 'a> {
    fn class(&self, class: ClassId) -> ir::ClassId {
        self.classes[&class].class
    }

    fn object_type(&self, class: ClassId) -> ir::Type {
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

    fn features(&self, class: ClassId) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.analysis.classes[class].node.map_or(&[][..], |node| node.phrase.members()).iter().copied()
    }

    fn lowered(&mut self, class: ClassId) -> &mut Lowered {
        self.classes.get_mut(&class).expect("every class is declared first")
    }

    /// A function whose last parameter is `self`.
    fn function_on(
        &self,
        class: ClassId,
        name: &str,
        span: Span,
        parameters: &[VariableId],
        result: ir::Type,
    ) -> FunctionId {
        let receiver = self.program.add_variable("self", span, self.object_type(class));
        let name = [self.analysis.classes[class].name, ".", name].concat();
        self.program.add_function(&name, span, &[parameters, &[receiver]].concat(), result)
    }

    fn variable(&self, declaration: Node<'a>) -> VariableId {
        self.declarations.variable(declaration, self.type_of(declaration))
    }

    fn declare_class(&mut self, id: ClassId) {
        let class = &self.analysis.classes[id];
        let class = self.program.add_class(class.name, class.parent.map(|parent| self.class(parent)));
        if id.is_value() {
            self.program.show_objects(class, |boxed| boxed.field("value").map(ir::Look::Like));
        }
        self.classes.insert(id, Lowered { class, initialiser: None, methods: Vec::new() });
    }

    fn declare_features(&mut self, class: ClassId) {
        let attributes: Vec<_> =
            self.features(class).filter(|feature| matches!(feature.phrase, Phrase::Attribute { .. })).collect();
        let typed = attributes.iter().map(|attribute| (attribute.name().text, self.type_of(attribute)));
        let fields = self.program.set_fields(self.class(class), typed.chain(value_type(class).map(|ty| ("value", ty))));
        self.fields.extend(attributes.iter().map(|attribute| attribute.id).zip(fields.iter().copied()));

        let (Some(node), Some(parent)) = (self.analysis.classes[class].node, self.analysis.classes[class].parent)
        else {
            return;
        };
        let has_initial_values =
            attributes.iter().any(|attribute| matches!(attribute.phrase, Phrase::Attribute { value: Some(_), .. }));
        self.lowered(class).initialiser = if has_initial_values {
            Some(self.function_on(class, "initialise", node.name().span, &[], ir::Type::UNIT))
        } else {
            self.classes[&parent].initialiser
        };
        for method in self.features(class) {
            let Phrase::Method { name, formals, .. } = method.phrase else { continue };
            let parameters: Vec<_> = formals.iter().map(|formal| self.variable(formal)).collect();
            let function = self.function_on(class, name.text, name.span, &parameters, self.type_of(method));
            let overridden = self.analysis.methods(parent).get(name.text);
            let slot = match overridden {
                Some(Method::Written(original)) => self.methods[&original.id].0,
                _ => self.program.add_method(name.text, self.class(class), self.type_of(method)),
            };
            if let Some(Method::Basic(basic)) = overridden {
                self.overriders.entry(basic.which).or_default().push((class, slot));
            }
            self.methods.insert(method.id, (slot, function));
            self.lowered(class).methods.push((slot, function));
        }
    }

    fn define(&mut self, function: FunctionId, body: impl FnOnce(&mut Self) -> Expr<'a>) {
        self.receiver = self.program.function(function).parameters.last().copied();
        self.program.set_body(function, body(self));
    }

    fn define_features(&mut self, class: ClassId) {
        let mut initialised = Vec::new();
        for feature in self.features(class) {
            match feature.phrase {
                Phrase::Method { body, .. } => {
                    self.define(self.methods[&feature.id].1, |this| this.value_as(body, this.type_of(feature)))
                }
                Phrase::Attribute { value: Some(value), .. } => initialised.push((feature, value)),
                _ => {}
            }
        }
        let Some(initialiser) = self.classes[&class].initialiser.filter(|_| !initialised.is_empty()) else { return };
        let inherited = self.analysis.classes[class].parent.and_then(|parent| self.classes[&parent].initialiser);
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
        self.program.set_body(self.program.entry(), b.call(self.methods[&main.id].1, &[self.instantiate(b, class)]));
    }
}
