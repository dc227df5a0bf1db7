//! From a checked tree to IR. The IR has nested functions, references and aggregates, so the shape carries over.

use hourglass_attributes::NodeId;
use hourglass_ir as ir;
use hourglass_ir::{Arena, Builder, Expr, FunctionId, Input, Op, Program, VariableId};
use hourglass_kit::Declarations;
use hourglass_source::limits::with_stack;
use rustc_hash::FxHashMap;

use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, Declaration, literal_value};
use crate::standard::Standard;
use crate::types::{Shape, Sort, Type};

pub struct Lowering<'l, 'a> {
    pub analysis: &'l Analysis<'a>,
    pub program: &'l Program<'a>,
    eager_logic: bool,
    declarations: Declarations<'l, 'a>,
    /// The constants whose values are literals, which take no storage.
    pub known: FxHashMap<NodeId, i32>,
    types: FxHashMap<Type, ir::Type>,
    /// For the extensions: the class that holds each recursive type's contents, the function that compares each type,
    /// and the one that converts a partial type's values to a fuller type, if they need any.
    pub cells: FxHashMap<Type, ir::ClassId>,
    pub cells_by_contents: FxHashMap<ir::Type, ir::ClassId>,
    pub equalities: FxHashMap<Type, FunctionId>,
    pub conversions: FxHashMap<(Type, Type), Option<FunctionId>>,
}

pub fn program<'a>(arena: &'a Arena, analysis: &Analysis<'a>, eager_logic: bool) -> Program<'a> {
    let mut program = Program::new(arena);
    program.notation.binds = " ~ ";
    let types = [(Type::BOOLEAN, ir::Type::BOOL), (Type::INTEGER, ir::Type::INT16), (Type::CHAR, ir::Type::BYTE)];
    let mut lowering = Lowering {
        analysis,
        program: &program,
        eager_logic,
        declarations: Declarations::new(&program),
        known: FxHashMap::default(),
        types: types.into_iter().collect(),
        cells: FxHashMap::default(),
        cells_by_contents: FxHashMap::default(),
        equalities: FxHashMap::default(),
        conversions: FxHashMap::default(),
    };
    program.set_body(program.entry(), lowering.phrase(analysis.tree.root()));
    program
}

impl<'a> Lowering<'_, 'a> {
    pub fn ty(&mut self, ty: Type) -> ir::Type {
        if let Some(&known) = self.types.get(&ty) {
            return known;
        }
        let lowered = self
            .analysis
            .extensions
            .ask(|extension| extension.lower_type(self, ty))
            .unwrap_or_else(|| self.structure(ty));
        *self.types.entry(ty).or_insert(lowered)
    }

    /// A type that is made of others.
    pub fn structure(&mut self, ty: Type) -> ir::Type {
        let program = self.program;
        with_stack(|| match self.analysis.types.shape(ty) {
            Shape::Array(length, element) => program.array_type(length, self.ty(element)),
            Shape::Record(fields) => program.record_type(fields.iter().map(|&(name, ty)| (name, self.ty(ty)))),
            Shape::Routine { formals, result } => {
                let parameters: Vec<_> = formals.iter().map(|&(sort, ty)| self.parameter_type(sort, ty)).collect();
                program.closure_type(&parameters, self.result_type(result))
            }
            _ => unreachable!("a checked program has no unknown type"),
        })
    }

    pub fn type_of(&mut self, node: Node<'a>) -> ir::Type {
        self.ty(self.analysis.ty(node))
    }

    fn parameter_type(&mut self, sort: Sort, ty: Type) -> ir::Type {
        let ty = self.ty(ty);
        if sort == Sort::Variable { self.program.ref_type(ty) } else { ty }
    }

    fn result_type(&mut self, result: Option<Type>) -> ir::Type {
        result.map_or(ir::Type::UNIT, |result| self.ty(result))
    }

    fn declaration_of(&self, identifier: Node<'a>) -> Declaration<'a> {
        self.analysis.declaration(identifier).expect("a checked program declares every name")
    }

    pub fn all(&mut self, nodes: &[Node<'a>]) -> Vec<Expr<'a>> {
        nodes.iter().map(|node| self.phrase(node)).collect()
    }

    /// A command, an expression or an actual parameter.
    pub fn phrase(&mut self, node: Node<'a>) -> Expr<'a> {
        let b = self.program.at(node.span);
        let extensions = &self.analysis.extensions;
        with_stack(|| extensions.ask(|extension| extension.lower(self, b, node)).unwrap_or_else(|| self.plain(b, node)))
    }

    /// The same, by the rules of Triangle without its extensions.
    pub fn plain(&mut self, b: Builder<'_, 'a>, node: Node<'a>) -> Expr<'a> {
        match node.phrase {
            Phrase::Skip => b.nothing(),
            Phrase::Assign { target, value } => b.assign(self.phrase(target), self.phrase(value)),
            Phrase::Sequence(commands) => b.block(&self.all(commands)),
            Phrase::While { condition, body } => b.while_loop(self.phrase(condition), self.phrase(body)),
            Phrase::IfCommand { condition, then, otherwise } | Phrase::IfExpression { condition, then, otherwise } => {
                b.if_else(self.phrase(condition), self.phrase(then), self.phrase(otherwise))
            }
            Phrase::LetCommand { declarations, body } | Phrase::LetExpression { declarations, body } => {
                let statements = self.declarations(declarations);
                b.sequence(statements, self.phrase(body))
            }
            Phrase::CallCommand { callee, arguments } | Phrase::CallExpression { callee, arguments } => {
                self.call(b, callee, arguments)
            }
            Phrase::Unary { operator, operand } => self.call(b, operator, &[operand]),
            Phrase::Binary { left, operator, right } => {
                self.call(self.program.at(operator.span), operator, &[left, right])
            }
            Phrase::Integer(_) => b.int(ir::Type::INT16, literal_value(node).unwrap_or_default()),
            Phrase::Character(byte) => b.byte(byte),
            Phrase::Identifier(_) => self.identifier(b, node),
            Phrase::Select { record, field } => {
                let (position, _) = self.analysis.types.field(self.analysis.ty(record), field.text).unwrap_or_default();
                b.field(self.phrase(record), position as u32)
            }
            Phrase::Subscript { array, index } => b.index(self.phrase(array), self.phrase(index)),
            Phrase::RecordAggregate(parts) | Phrase::ArrayAggregate(parts) => {
                b.aggregate(self.type_of(node), &self.all(parts))
            }
            Phrase::VarActual(v_name) => b.reference(self.phrase(v_name)),
            Phrase::Parenthesised(inner)
            | Phrase::Field { content: inner, .. }
            | Phrase::ProcActual(inner)
            | Phrase::FuncActual(inner) => self.phrase(inner),
            _ => unreachable!("declarations and type-denoters are not lowered as phrases"),
        }
    }

    /// The statements that elaborate some declarations.
    pub fn declarations(&mut self, nodes: &[Node<'a>]) -> Vec<Expr<'a>> {
        let extensions = &self.analysis.extensions;
        let mut statements = Vec::new();
        for &node in nodes {
            let b = self.program.at(node.span);
            match with_stack(|| extensions.ask(|extension| extension.elaborate(self, b, node))) {
                Some(several) => statements.extend(several),
                None => statements.extend(self.declaration(node)),
            }
        }
        statements
    }

    /// The statement that elaborates a declaration, if it needs one.
    fn declaration(&mut self, node: Node<'a>) -> Option<Expr<'a>> {
        let program = self.program;
        let b = self.program.at(node.span);
        match node.phrase {
            Phrase::Const { value, .. } => {
                let value = self.phrase(value);
                if let Some(literal) = value.constant() {
                    self.known.insert(node.id, literal);
                    return None;
                }
                Some(b.bind(self.variable(node), value))
            }
            Phrase::Var { .. } => Some(b.declare(self.variable(node))),
            Phrase::Routine { formals, body, .. } => {
                let parameters: Vec<_> = formals.iter().map(|formal| self.variable(formal)).collect();
                let function = self.declare_routine(node, &parameters);
                program.set_body(function, self.phrase(body));
                Some(b.define(function))
            }
            _ => None,
        }
    }

    pub fn declare_routine(&mut self, routine: Node<'a>, parameters: &[VariableId]) -> FunctionId {
        let Phrase::Routine { result, .. } = routine.phrase else { unreachable!("not a routine") };
        let result = self.result_type(result.map(|denoter| self.analysis.ty(denoter)));
        self.declarations.function(routine, parameters, result)
    }

    /// The variable for a declaration or a formal parameter.
    pub fn variable(&mut self, declaration: Node<'a>) -> VariableId {
        let ty = self.type_of(declaration);
        let by_reference = matches!(declaration.phrase, Phrase::VarFormal { .. });
        self.declarations.variable(declaration, if by_reference { self.program.ref_type(ty) } else { ty })
    }

    /// A name as a value or a place; or a routine as an argument.
    fn identifier(&mut self, b: Builder<'_, 'a>, node: Node<'a>) -> Expr<'a> {
        let declaration = match self.declaration_of(node) {
            Declaration::Standard((Standard::Constant(_, value), _)) => return b.int(self.type_of(node), value),
            Declaration::Standard((standard, _)) => return b.closure(self.wrap(node, standard)),
            Declaration::Written(declaration) => declaration,
        };
        match (declaration.phrase, self.known.get(&declaration.id)) {
            (_, Some(&value)) => b.int(self.type_of(node), value),
            (Phrase::Routine { .. }, _) => b.closure(self.function(declaration)),
            (Phrase::VarFormal { .. }, _) => b.deref(b.variable(self.variable(declaration))),
            _ => b.variable(self.variable(declaration)),
        }
    }

    fn function(&self, routine: Node<'a>) -> FunctionId {
        self.declarations.find_function(routine).expect("a routine is declared before it is used")
    }

    fn call(&mut self, b: Builder<'_, 'a>, callee: Node<'a>, arguments: &[Node<'a>]) -> Expr<'a> {
        let arguments = self.all(arguments);
        match self.declaration_of(callee) {
            Declaration::Standard((standard, _)) => self.standard(b, standard, &arguments),
            Declaration::Written(routine) if matches!(routine.phrase, Phrase::Routine { .. }) => {
                b.call(self.function(routine), &arguments)
            }
            Declaration::Written(_) => b.call_closure(&arguments, self.phrase(callee)),
        }
    }

    fn standard(&mut self, b: Builder<'_, 'a>, standard: Standard, arguments: &[Expr<'a>]) -> Expr<'a> {
        match standard {
            Standard::Not => b.not(arguments[0]),
            Standard::And if self.eager_logic => b.node(Op::And, arguments),
            Standard::Or if self.eager_logic => b.node(Op::Or, arguments),
            Standard::And => b.and_then(arguments[0], arguments[1]),
            Standard::Or => b.or_else(arguments[0], arguments[1]),
            Standard::Arithmetic(operation) => b.arithmetic(operation, arguments[0], arguments[1]),
            Standard::Compare(relation) => b.compare(relation, arguments[0], arguments[1]),
            Standard::Chr => b.convert(ir::Type::BYTE, arguments[0]),
            Standard::Ord => b.convert(ir::Type::INT16, arguments[0]),
            Standard::Test(input) => b.read(input),
            Standard::GetEol => b.read(Input::SkipLine),
            Standard::Put(_) => b.write(arguments[0]),
            Standard::PutEol => b.write(b.byte(b'\n')),
            Standard::Get(ty) => {
                // The variable is an argument, so its indices are evaluated before anything is read.
                let mut statements = Vec::new();
                let mut indexed = false;
                arguments[0].walk(|part| indexed |= part.op == Op::Index);
                let place = match (arguments[0].op, arguments[0].operands) {
                    _ if indexed => b.deref(b.variable(b.temporary(&mut statements, arguments[0]))),
                    (Op::Ref, [place]) => place,
                    _ => b.deref(arguments[0]),
                };
                b.sequence(
                    statements,
                    b.assign(place, b.read(if ty == Type::CHAR { Input::Byte } else { Input::Integer })),
                )
            }
            Standard::Operator { .. } => unreachable!("an extension lowers its own operators"),
            Standard::Type(_) | Standard::Constant(..) => unreachable!("a checked program calls only routines"),
        }
    }

    /// A function that does what a standard routine does, to pass as an argument. It fails where it was passed.
    fn wrap(&mut self, identifier: Node<'a>, standard: Standard) -> FunctionId {
        let program = self.program;
        let b = self.program.at(identifier.span);
        let Phrase::Identifier(name) = identifier.phrase else { unreachable!("only an identifier names a routine") };
        let formals = self.analysis.all_formals(identifier).unwrap_or_default();
        let parameter = |&(sort, ty)| program.add_variable("argument", identifier.span, self.parameter_type(sort, ty));
        let parameters: Vec<_> = formals.iter().map(parameter).collect();
        let body =
            self.standard(b, standard, &parameters.iter().map(|&parameter| b.variable(parameter)).collect::<Vec<_>>());
        let function = program.add_function(name, identifier.span, &parameters, body.ty);
        program.set_body(function, body);
        function
    }
}
