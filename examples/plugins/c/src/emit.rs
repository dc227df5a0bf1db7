//! Lowered IR to C. C leaves the order of operands open, so every value gets a variable of its own.

use std::collections::HashMap;

use hourglass::ir::{DataId, Datum, Expr, Id, LabelId, Op, Program, TextId, Type, VariableId, failure};
use hourglass::library::used_data_and_globals;
use hourglass::passes::analysis::Analysis;
use hourglass::passes::lowering::Layout;
use hourglass::plugin::BuildError;
use hourglass::source::limits::with_stack;
use hourglass::source::{Diagnostic, Sources, Span, short_message};

/// The most bytes of globals, or of one frame.
const LARGEST: i32 = 1 << 28;

pub struct Unit {
    pub text: String,
    /// Each place where the program can fail, with its message.
    pub failures: Vec<(Span, TextId)>,
    pub reads: bool,
}

struct Emitter<'e, 'a> {
    program: &'e Program<'a>,
    sources: &'e Sources,
    analysis: Analysis<'e, 'a>,
    unit: Unit,
    data: HashMap<DataId, i32>,
    /// The address of each variable that is in memory, as a C expression.
    addresses: HashMap<VariableId, String>,
    /// The variable for each label's value.
    labels: HashMap<LabelId, String>,
    values: usize,
    frame_size: i32,
}

/// A C string. Octal escapes have a fixed length, and an escaped `?` cannot start a trigraph.
fn quoted(text: &str) -> String {
    let escape = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b" :[]`.,/-".contains(&byte) {
            (byte as char).into()
        } else {
            format!("\\{byte:03o}")
        }
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}

pub fn unit(program: &Program, sources: &Sources) -> Result<Unit, BuildError> {
    let unit = Unit { text: include_str!("prelude.c").to_owned(), failures: Vec::new(), reads: false };
    let (data, addresses, labels) = Default::default();
    let mut emitter = Emitter {
        program,
        sources,
        analysis: Analysis::new(program),
        unit,
        data,
        addresses,
        labels,
        values: 0,
        frame_size: 0,
    };
    let (image, mut largest) = emitter.lay_out();
    let statics_end = largest;
    let heading = |id| {
        let parameters: Vec<_> =
            program.function(id).parameters.iter().map(|parameter| format!("word v{}", parameter.index())).collect();
        format!(
            "static word f{}({})",
            id.index(),
            if parameters.is_empty() { "void".into() } else { parameters.join(", ") }
        )
    };
    program.bodies().for_each(|(id, _)| emitter.line(format!("{};", heading(id))));
    let table: String = program.bodies().map(|(id, _)| format!("[{0}] = (code)f{0}, ", id.index())).collect();
    emitter.line(format!("const code functions[] = {{ {table}}};"));
    for (id, body) in program.bodies() {
        emitter.frame_size = 0;
        emitter.line(format!("\n{} {{ // {}", heading(id), quoted(program.function(id).name)));
        let start = emitter.unit.text.len();
        let result = emitter.value(body);
        emitter.unit.text.insert_str(start, &format!("word frame = enter({});\n", emitter.frame_size));
        emitter.line(format!("return leave(frame, {result});\n}}"));
        largest = largest.max(emitter.frame_size);
    }
    if largest >= LARGEST {
        return Err(BuildError::does_not_fit(&format!("its variables take more than {LARGEST} bytes"), Span::NONE));
    }
    let bytes: Vec<_> =
        image.chunks(24).map(|line| line.iter().map(|byte| format!("{byte},")).collect::<String>()).collect();
    emitter.line(format!("\nstatic const unsigned char image[] = {{\n{}\n}};", bytes.join("\n")));
    emitter.line(format!(
        "int main(void) {{ start(image, sizeof image, {statics_end}); f{}(); return 0; }}",
        program.entry().index()
    ));
    Ok(emitter.unit)
}

impl<'a> Emitter<'_, 'a> {
    fn line(&mut self, line: String) {
        self.unit.text.extend([&line, "\n"]);
    }

    /// The first bytes of memory, and where the globals after them end. Nothing is at 0, which is null.
    fn lay_out(&mut self) -> (Vec<u8>, i32) {
        let program = self.program;
        let (data, globals) = used_data_and_globals(self.program);
        let mut image = Vec::new();
        // The first time round only finds the addresses.
        for _ in 0..2 {
            image = vec![0; 4];
            for &id in &data {
                self.data.insert(id, image.len() as i32);
                for &item in program.data(id).1 {
                    match item {
                        Datum::Bytes(text) => image.extend(program.text(text)),
                        Datum::Code(function) => image.extend((function.index() as i32).to_le_bytes()),
                        Datum::Address(other) => image.extend(self.data.get(&other).unwrap_or(&0).to_le_bytes()),
                        Datum::Word(word) => image.extend(word.to_le_bytes()),
                        _ => unreachable!("the library makes no other data"),
                    }
                }
                image.resize(image.len().next_multiple_of(4), 0);
            }
        }
        let end = globals.into_iter().fold(image.len() as i32, |address, global| {
            self.addresses.insert(global, address.to_string());
            address.saturating_add(Layout::BYTES_32.size(program, program.variable(global).ty))
        });
        (image, end)
    }

    /// A new C variable with a value.
    fn named(&mut self, value: String) -> String {
        self.values += 1;
        self.line(format!("word t{} = {value};", self.values));
        format!("t{}", self.values)
    }

    fn fail(&mut self, node: Expr<'a>, condition: &str, detail: &str) {
        let message = failure::wording(self.program, node);
        let exhausted = matches!(node.op, Op::Exhausted(_));
        let (code, status) = if exhausted { (failure::EXHAUSTED, 4) } else { (failure::FAILED, 3) };
        let line = quoted(&short_message(&Diagnostic::error(code, &*message, node.span), self.sources));
        self.unit.failures.push((node.span, self.program.add_text(message.as_bytes())));
        self.line(format!("if ({condition}) fail({line}, {detail}, {status});"));
    }

    /// The width and the address of a place in memory. `Err` is no failure: it is the C variable that holds any other.
    fn place(&mut self, place: Expr<'a>) -> Result<(&'static str, String), String> {
        match place.op {
            Op::Variable(variable) => self
                .addresses
                .get(&variable)
                .map(|address| ("word", address.clone()))
                .ok_or(format!("v{}", variable.index())),
            Op::Memory(offset) => Ok(("word", format!("{} + {offset}", self.value(place.operands[0])))),
            _ => Ok(("byte", self.value(place.operands[0]))),
        }
    }

    /// Emits the statements for a node, and gives a C expression for its value that nothing later changes.
    fn value(&mut self, node: Expr<'a>) -> String {
        with_stack(|| self.control(node)).unwrap_or("0".into())
    }

    fn control(&mut self, node: Expr<'a>) -> Option<String> {
        match (node.op, node.operands) {
            (Op::Block, statements) => return statements.iter().fold(None, |_, statement| Some(self.value(statement))),
            (Op::Let(variable), _)
                if self.analysis.uses(variable).is_referred()
                    || self.program.is_aggregate(self.program.variable(variable).ty) =>
            {
                self.addresses.insert(variable, format!("(frame + {})", self.frame_size));
                self.frame_size = self
                    .frame_size
                    .saturating_add(Layout::BYTES_32.size(self.program, self.program.variable(variable).ty));
            }
            (Op::Let(variable), value) => {
                let value = value.first().map_or("0".into(), |value| self.value(value));
                self.line(format!("word v{} = {value};", variable.index()));
            }
            (Op::Assign, &[value, place]) => match (self.value(value), self.place(place)) {
                (value, Ok((width, address))) => self.line(format!("store_{width}({address}, {value});")),
                (value, Err(variable)) => self.line(format!("{variable} = {value};")),
            },
            (Op::If, &[condition, then, otherwise]) => {
                let condition = self.value(condition);
                let result = self.named("0".into());
                for (opening, branch) in [(format!("if ({condition}) {{"), then), ("else {".into(), otherwise)] {
                    self.line(opening);
                    let value = self.value(branch);
                    self.line(format!("{result} = {value}; }}"));
                }
                return Some(result);
            }
            (Op::While, &[condition, body]) => {
                self.line("for (;;) {".into());
                let condition = self.value(condition);
                self.line(format!("if (!{condition}) break;"));
                self.value(body);
                self.line("}".into());
            }
            (Op::Label(label), &[body]) => {
                let result = self.named("0".into());
                self.labels.insert(label, result.clone());
                let value = self.value(body);
                self.line(format!("{result} = {value};\nend_{result}: ;"));
                return Some(result);
            }
            (Op::Exit(_) | Op::Return | Op::Fail(_) | Op::Exhausted(_), value) => {
                match (node.op, value.first().map_or("0".into(), |value| self.value(value))) {
                    (Op::Exit(label), value) => self.line(format!("{0} = {value}; goto end_{0};", self.labels[&label])),
                    (Op::Return, value) => self.line(format!("return leave(frame, {value});")),
                    (_, detail) => self.fail(node, "1", &detail),
                }
            }
            _ => return Some(self.operation(node)),
        }
        None
    }

    fn operation(&mut self, node: Expr<'a>) -> String {
        let operands: Vec<_> = match node.op {
            Op::Variable(_) | Op::Memory(_) | Op::Octet => {
                let load = self
                    .place(node)
                    .map_or_else(|variable| variable, |(width, address)| format!("load_{width}({address})"));
                return self.named(load);
            }
            Op::Ref => {
                return format!("({})", self.place(node.operands[0]).expect("what is referred to is in memory").1);
            }
            _ => node.operands.iter().map(|operand| self.value(operand)).collect(),
        };
        let all = operands.join(", ");
        let checked = failure::can_fail(node);
        let value = match node.op {
            Op::Constant(value) => return format!("(word)({value}LL)"),
            Op::Address(data) => return self.data[&data].to_string(),
            Op::Code(function) => return function.index().to_string(),
            Op::Reinterpret | Op::Convert | Op::Require(_) => all,
            Op::Arithmetic(operation) => {
                if checked && operation.divides() {
                    self.fail(node, &format!("!{}", operands[1]), "0");
                }
                format!("wrap((long long){})", operands.join([" + ", " - ", " * ", " / ", " % "][operation as usize]))
            }
            Op::Compare(relation) => operands.join([" == ", " != ", " < ", " <= ", " > ", " >= "][relation as usize]),
            Op::Below => format!("(uint32_t){} < (uint32_t){}", operands[0], operands[1]),
            Op::Not => format!("!{all}"),
            Op::And | Op::Or => operands.join(if node.op == Op::And { " & " } else { " | " }),
            Op::Call(function) => format!("f{}({all})", function.index()),
            Op::CallIndirect => {
                let (code, arguments) = operands.split_last().expect("the code is the last operand");
                format!(
                    "((word (*)({}))functions[{code}])({})",
                    vec!["word"; arguments.len()].join(", "),
                    arguments.join(", ")
                )
            }
            Op::Primitive(name) => {
                self.unit.reads |= self.program.text(name) == b"read_bytes";
                format!("{}({all})", self.program.message(name))
            }
            op => unreachable!("{op:?} has been lowered"),
        };
        let value = self.named(value);
        match (node.op, node.ty.range()) {
            (Op::Require(_), _) if checked => self.fail(node, &format!("!{value}"), "0"),
            (_, Some(range)) if checked && node.ty != Type::INT32 => {
                self.fail(node, &format!("{value} < {} || {value} > {}", range.start(), range.end()), "0")
            }
            _ => {}
        }
        value
    }
}
