//! Prints a program. Statements go on lines of their own, and everything else stays on the line that it starts on.

use hourglass_source::limits::with_stack;
use hourglass_source::{Line, Sources, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{Names, word};
use super::spelling::{PLAIN, float, quoted};
use super::version::needed_by;
use crate::{
    Case, ClassId, Expr, FieldId, FunctionId, Id, IdMap, LabelId, MethodId, Op, Program, Type, TypeKind, VariableId,
};

/// Deeper lines are indented no further, or a long chain would print in quadratic space.
const DEEPEST_INDENT: usize = 40;
/// The most characters of a type that is written out where it is used.
const LONGEST_TYPE: usize = 200;

/// A program as text.
pub fn print(program: &Program) -> String {
    joined(&print_lines(program))
}

/// A program as text, with the source position of every node.
pub fn print_with_positions(program: &Program, sources: &Sources) -> String {
    joined(&Printer::new(program, Some(sources)).program())
}

/// A program as lines, each with the source of the node that it starts with.
pub fn print_lines(program: &Program) -> Vec<Line> {
    Printer::new(program, None).program()
}

/// One node as text, for a message.
pub fn print_node<'a>(program: &Program<'a>, node: Expr<'a>) -> String {
    let mut printer = Printer::new(program, None);
    printer.enters_functions = false;
    printer.new_line(node.span);
    printer.node(node, Span::NONE);
    joined(&printer.lines)
}

/// A node without its operands, as a short label. Its names are the program's own, which need not be unique.
pub fn print_operation(program: &Program, node: Expr) -> String {
    let (operation, name) = match node.op {
        Op::Constant(value) => return constant(program, value, node.ty).unwrap_or_else(|| value.to_string()),
        Op::Float(value) => return float(program.float(value)),
        Op::Text(text) => return quoted(program.text(text)),
        Op::Variable(variable) => return program.variable(variable).name.to_owned(),
        Op::Field(position) => return format!("field {position}"),
        Op::Let(variable) => ("let", program.variable(variable).name),
        Op::Define(function) => ("define", program.function(function).name),
        Op::Call(function) => ("call", program.function(function).name),
        Op::Closure(function) => ("closure", program.function(function).name),
        Op::FunctionValue(function) => ("function_value", program.function(function).name),
        Op::Attribute(field) => ("attribute", program.field(field).name),
        Op::CallMethod(method) => ("call_method", program.method(method).name),
        Op::New(class) => ("new", program.class(class).name),
        Op::Is(class) => ("is", program.class(class).name),
        Op::TailCall => ("tail_call", ""),
        Op::Switch(_) => ("switch", ""),
        Op::Label(_) => ("label", ""),
        Op::Exit(_) => ("exit", ""),
        Op::Fail(_) => ("fail", ""),
        Op::Require(_) => ("require", ""),
        op => (PLAIN.iter().find(|(_, plain)| *plain == op).map_or("raw", |(name, _)| name), ""),
    };
    format!("{operation}{} {name}", if node.claim().is_some() { "!" } else { "" }).trim_end().to_owned()
}

/// A constant that is not written as a number.
fn constant(program: &Program, value: i32, ty: Type) -> Option<String> {
    match (ty, value) {
        (Type::BOOL, 0 | 1) => Some((value == 1).to_string()),
        (Type::BYTE, 32..=126) => Some(format!("'{}'", value as u8 as char)),
        _ => program.is_nullable(ty).then(|| "null".to_owned()),
    }
}

/// A type as text, for a message. Parts more than a few levels down are left out.
pub fn print_type(program: &Program, ty: Type) -> String {
    fn shallow(program: &Program, ty: Type, depth: u32) -> String {
        if depth >= 3 && !ty.is_basic() && program.class_of(ty).is_none() {
            return "…".into();
        }
        spell_type(program, ty, &|part| shallow(program, part, depth + 1), &|class| word(program.class(class).name))
    }
    shallow(program, ty, 0)
}

fn spell_type(program: &Program, ty: Type, part: &dyn Fn(Type) -> String, class: &dyn Fn(ClassId) -> String) -> String {
    match program.kind(ty) {
        TypeKind::Basic(name) => name.into(),
        TypeKind::Record(members) => {
            let members: String =
                members.iter().map(|member| format!(" ({} {})", word(member.name), part(member.ty))).collect();
            format!("(record{members})")
        }
        TypeKind::Array(length, element) => format!("(array {length} {})", part(element)),
        TypeKind::Object(id) => format!("(object {})", class(id)),
        TypeKind::Vector(element) => format!("(vector {})", part(element)),
        TypeKind::Ref(target) => format!("(ref {})", part(target)),
        kind @ (TypeKind::Closure(parameters, result) | TypeKind::Function(parameters, result)) => {
            let head = if matches!(kind, TypeKind::Closure(..)) { "closure" } else { "function" };
            let parameters: Vec<_> = parameters.iter().map(|&parameter| part(parameter)).collect();
            format!("({head} ({}) {})", parameters.join(" "), part(result))
        }
    }
}

fn joined(lines: &[Line]) -> String {
    lines.iter().flat_map(|line| [&line.text, "\n"]).collect()
}

struct Printer<'p, 'a> {
    program: &'p Program<'a>,
    sources: Option<&'p Sources>,
    enters_functions: bool,
    version: u32,
    literals: Type,
    lines: Vec<Line>,
    indent: usize,
    classes: IdMap<ClassId, String>,
    fields: IdMap<FieldId, String>,
    methods: IdMap<MethodId, String>,
    functions: IdMap<FunctionId, String>,
    function_names: Names,
    variables: IdMap<VariableId, String>,
    /// The names of the variables and labels of the outermost function being printed.
    local_names: Names,
    global_names: FxHashSet<String>,
    labels: FxHashMap<LabelId, String>,
    /// The names of compound types, and their `(type …)` lines in order of first use.
    types: FxHashMap<Type, String>,
    abbreviations: Vec<Line>,
}

impl<'p, 'a> Printer<'p, 'a> {
    fn new(program: &'p Program<'a>, sources: Option<&'p Sources>) -> Self {
        let mut printer = Printer {
            program,
            sources,
            enters_functions: true,
            version: 1,
            literals: Type::INT32,
            lines: Vec::new(),
            indent: 0,
            classes: IdMap::default(),
            fields: IdMap::default(),
            methods: IdMap::default(),
            functions: IdMap::default(),
            function_names: Names::default(),
            variables: IdMap::default(),
            local_names: Names::default(),
            global_names: FxHashSet::default(),
            labels: FxHashMap::default(),
            types: FxHashMap::default(),
            abbreviations: Vec::new(),
        };
        let mut class_names = Names::default();
        let mut method_names = Names::default();
        for id in program.classes() {
            let class = program.class(id);
            let mut field_names = Names::default();
            printer.classes[id] = class_names.fresh(class.name);
            for &field in class.fields {
                printer.fields[field] = field_names.fresh(program.field(field).name);
            }
            for &(method, _) in class.methods.iter().filter(|&&(method, _)| program.method(method).class == id) {
                // A name decides what a method overrides, so a new slot must not take one that is in use.
                printer.methods[method] = method_names.fresh(program.method(method).name);
            }
        }
        printer
    }

    fn program(mut self) -> Vec<Line> {
        let program = self.program;
        let mut narrow_lead = 0i64;
        for (_, body) in program.bodies() {
            body.walk(|node| match (node.op, node.ty) {
                (Op::Constant(_), Type::INT16) => narrow_lead += 1,
                (Op::Constant(_), Type::INT32) => narrow_lead -= 1,
                _ => {}
            });
        }
        self.literals = if narrow_lead > 0 { Type::INT16 } else { Type::INT32 };
        let literals = self.ty(self.literals);
        let entry = self.function_name(program.entry());
        self.version = needed_by(program).version;
        let header = [format!("(hir {})", self.version), format!("(literals {literals})"), format!("(entry {entry})")];
        for id in program.globals() {
            let name = self.variable(id);
            let ty = self.ty(program.variable(id).ty);
            self.new_line(program.variable(id).span);
            self.push(&format!("(global {name} {ty})"));
            self.global_names.insert(name);
        }
        for class in program.classes() {
            self.class(class);
        }
        for (id, _) in program.bodies().filter(|&(id, _)| !program.function(id).nested) {
            self.local_names = Names::default();
            self.new_line(Span::NONE);
            self.new_line(program.function(id).span);
            self.function(id);
        }
        let header = header.into_iter().map(|text| Line::new(text, Span::NONE, false));
        header.chain(self.abbreviations).chain(self.lines).collect()
    }

    fn class(&mut self, id: ClassId) {
        let class = self.program.class(id);
        self.new_line(Span::NONE);
        let parent = class.parent.map_or(String::new(), |parent| format!(" {}", self.classes[parent]));
        self.push(&format!("(class {}{parent}", self.classes[id]));
        self.indent += 1;
        for &field in class.fields {
            let ty = self.ty(self.program.field(field).ty);
            self.new_line(Span::NONE);
            self.push(&format!("(field {} {ty})", self.fields[field]));
        }
        for &(method, function) in class.methods {
            let function_name = self.function_name(function);
            self.new_line(self.program.function(function).span);
            self.push(&format!("(method {} {function_name})", self.methods[method]));
        }
        self.indent -= 1;
        self.push(")");
    }

    fn function(&mut self, id: FunctionId) {
        let function = self.program.function(id);
        let typed = |&id: &VariableId| format!("({} {})", self.variable(id), self.ty(self.program.variable(id).ty));
        let parameters = function.parameters.iter().map(typed).collect::<Vec<_>>().join(" ");
        let name = self.function_name(id);
        let result = self.ty(function.result);
        self.push(&format!("(function {name} ({parameters}) {result}"));
        if let Some(body) = function.body.filter(|_| self.enters_functions) {
            self.below(&[body], Span::NONE);
        }
        self.push(")");
    }

    fn new_line(&mut self, span: Span) {
        self.lines.push(Line::new("  ".repeat(self.indent.min(DEEPEST_INDENT)), span, false));
    }

    fn push(&mut self, text: &str) {
        self.lines.last_mut().expect("a line has been started").text.push_str(text);
    }

    /// Says where the text that follows on this line comes from.
    fn attribute_to(&mut self, span: Span) {
        let line = self.lines.last_mut().expect("a line has been started");
        line.parts.push((line.text.len(), span));
    }

    fn below(&mut self, nodes: &[Expr<'a>], outer: Span) {
        self.indent += 1;
        for node in nodes {
            self.new_line(node.span);
            self.node(node, outer);
        }
        self.indent -= 1;
    }

    fn node(&mut self, node: Expr<'a>, outer: Span) {
        if let Some(at) = self.sources.filter(|_| node.span != outer).and_then(|sources| sources.locate(node.span)) {
            let file = if at.file_index == 0 { String::new() } else { format!("{}:", at.file_index) };
            self.push(&format!("@{file}{}:{}+{} ", at.line, at.column, node.span.end - node.span.start));
        }
        let atom = match node.op {
            Op::Constant(value) => self.constant(value, node.ty),
            Op::Float(value) => float(self.program.float(value)),
            Op::Text(text) => quoted(self.program.text(text)),
            Op::Variable(variable) => self.variable(variable),
            Op::Define(function) => return with_stack(|| self.function(function)),
            _ => return with_stack(|| self.list_with_message(node)),
        };
        self.push(&atom);
    }

    /// A tail call is written as its call is, with `tail_` before the name.
    fn list_with_message(&mut self, node: Expr<'a>) {
        let (prefix, node) = match (node.op, node.operands) {
            (Op::TailCall, &[call]) => ("tail_", call),
            _ => ("", node),
        };
        let Some(message) = self.program.own_message(node) else { return self.list(prefix, node) };
        self.push(&format!("(or_fail {} ", quoted(self.program.text(message))));
        self.list(prefix, node);
        self.push(")");
    }

    fn list(&mut self, prefix: &str, node: Expr<'a>) {
        let (name, immediates) = self.operation(node.op);
        let marked = node.claim().is_some() && !matches!((node.op, node.operands), (Op::Let(_), [_]));
        self.push(&format!("({prefix}{name}{}{immediates}", if marked { "!" } else { "" }));
        let (stated, implied) = match node.op {
            Op::Let(variable) => (self.program.variable(variable).ty, node.operands.first().map(|value| value.ty)),
            _ => (node.ty, self.program.implied_type(node.op, node.operands)),
        };
        if implied != Some(stated) {
            let ty = self.ty(stated);
            self.push(&format!(" : {ty}"));
        }
        let inline = match node.op {
            Op::Block | Op::Label(_) => 0,
            Op::If | Op::Switch(_) | Op::While => node.operands.len().min(1),
            _ => node.operands.len(),
        };
        // Lines within a condition lie deeper than the branches that follow it.
        let deeper = usize::from(inline < node.operands.len());
        self.indent += deeper;
        for operand in &node.operands[..inline] {
            self.push(" ");
            self.attribute_to(operand.span);
            self.node(operand, node.span);
            self.attribute_to(node.span);
        }
        self.indent -= deeper;
        match (node.op, node.operands) {
            (Op::Switch(cases), [_, branches @ .., otherwise]) => {
                self.cases(self.program.cases(cases), branches, node.span);
                self.below(&[otherwise], node.span);
            }
            _ => self.below(&node.operands[inline..], node.span),
        }
        self.push(")");
    }

    fn cases(&mut self, cases: &[Case], branches: &[Expr<'a>], outer: Span) {
        let mut values = vec![String::new(); branches.len()];
        for case in cases.iter().filter(|case| case.branch < branches.len()) {
            values[case.branch] += &format!(" {}", case.value);
        }
        self.indent += 1;
        for (values, &branch) in values.iter().zip(branches) {
            self.new_line(branch.span);
            self.push(&format!("(case{values}"));
            self.below(&[branch], outer);
            self.push(")");
        }
        self.indent -= 1;
    }

    /// An operation's name, and what follows it before the operands.
    fn operation(&mut self, op: Op) -> (&'static str, String) {
        let program = self.program;
        let (name, immediates) = match op {
            Op::Switch(_) => return ("switch", String::new()),
            Op::Field(position) => ("field", position.to_string()),
            Op::Attribute(id) => {
                ("attribute", format!("{} {}", self.classes[program.field(id).class], self.fields[id]))
            }
            Op::Let(variable) => ("let", self.variable(variable)),
            Op::Label(label) => ("label", self.label(label)),
            Op::Exit(label) => ("exit", self.label(label)),
            Op::Fail(text) => ("fail", quoted(program.text(text))),
            Op::Call(function) => ("call", self.function_name(function)),
            Op::Closure(function) => ("closure", self.function_name(function)),
            Op::FunctionValue(function) => ("function_value", self.function_name(function)),
            Op::New(class) => ("new", self.classes[class].clone()),
            Op::CallMethod(id) => {
                ("call_method", format!("{} {}", self.classes[program.method(id).class], self.methods[id]))
            }
            Op::Is(class) => ("is", self.classes[class].clone()),
            Op::Require(text) => ("require", quoted(program.text(text))),
            Op::Memory(offset) => ("memory", offset.to_string()),
            Op::Code(function) => ("code", self.function_name(function)),
            Op::Address(data) => ("address", data.index().to_string()),
            Op::Primitive(text) => ("primitive", quoted(program.text(text))),
            Op::Exhausted(text) => ("exhausted", quoted(program.text(text))),
            _ => return (PLAIN.iter().find(|(_, plain)| *plain == op).map_or("?", |(name, _)| name), String::new()),
        };
        (name, format!(" {immediates}"))
    }

    fn constant(&mut self, value: i32, ty: Type) -> String {
        match constant(self.program, value, ty) {
            Some(null) if self.program.is_nullable(ty) => format!("({null} : {})", self.ty(ty)),
            Some(word) => word,
            None if ty == Type::BYTE && self.version >= 3 => quoted(&[value as u8]).replace('"', "'"),
            None if ty == self.literals => value.to_string(),
            None => format!("{value}:{}", self.ty(ty)),
        }
    }

    fn variable(&mut self, id: VariableId) -> String {
        while self.variables[id].is_empty() {
            let name = self.local_names.fresh(self.program.variable(id).name);
            if !self.global_names.contains(&name) {
                self.variables[id] = name;
            }
        }
        self.variables[id].clone()
    }

    fn label(&mut self, id: LabelId) -> String {
        self.labels.entry(id).or_insert_with(|| self.local_names.fresh("out")).clone()
    }

    fn function_name(&mut self, id: FunctionId) -> String {
        if self.functions[id].is_empty() {
            self.functions[id] = self.function_names.fresh(self.program.function(id).name);
        }
        self.functions[id].clone()
    }

    /// A type, abbreviated if it is an aggregate or a closure, since those could repeat their parts without bound.
    fn ty(&mut self, ty: Type) -> String {
        if let Some(name) = self.types.get(&ty) {
            return name.clone();
        }
        let parts: Vec<Type> = match self.program.kind(ty) {
            TypeKind::Record(members) => members.iter().map(|member| member.ty).collect(),
            TypeKind::Array(_, part) | TypeKind::Vector(part) | TypeKind::Ref(part) => vec![part],
            TypeKind::Closure(parameters, result) | TypeKind::Function(parameters, result) => {
                parameters.iter().copied().chain([result]).collect()
            }
            _ => Vec::new(),
        };
        for part in parts {
            with_stack(|| self.ty(part));
        }
        let mut name =
            spell_type(self.program, ty, &|part| self.types[&part].clone(), &|class| self.classes[class].clone());
        let may_be_long = self.program.is_aggregate(ty)
            || matches!(self.program.kind(ty), TypeKind::Closure(..) | TypeKind::Function(..));
        if self.enters_functions && (may_be_long || name.len() > LONGEST_TYPE) {
            let short = format!("t{}", self.abbreviations.len() + 1);
            self.abbreviations.push(Line::new(format!("(type {short} {name})"), Span::NONE, false));
            name = short;
        } else if name.len() > LONGEST_TYPE {
            name = "…".into();
        }
        self.types.insert(ty, name.clone());
        name
    }
}
