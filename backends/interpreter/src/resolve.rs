//! Turns the IR into [`Code`]: variables become slots, fields offsets, and methods entries in tables.

mod cells;

use hourglass_ir::{
    Claim, ClassId, Comparison, Expr, FieldId, FunctionId, Hierarchy, IdMap, IdTable, MethodId, Op, Program, TextId,
    Type, VariableId,
};
use hourglass_source::limits::with_stack;

use crate::heap::{self, Value};
use crate::machine::{Address, Addresses, Code, LINKS, Loaded, Points, Routine, Slot, Slots};
use crate::meanings::{Argument, Callee, Meanings, Place, floats};

/// A check of the native stack is put in at every so many levels of a tree.
const LEVELS_PER_CHECK: u32 = 64;

/// If there are `points`, the code tells the machine's watcher when it reaches one.
pub fn program<'a>(program: &Program<'a>, check_claims: bool, points: Option<&Points<'a>>) -> (Loaded<'a>, Addresses) {
    let mut resolver = Resolver {
        program,
        points,
        check_claims,
        make: Meanings(program.arena()),
        hierarchy: Hierarchy::new(program),
        loaded: Loaded::default(),
        addresses: IdTable::default(),
        depths: IdTable::default(),
        positions: IdTable::default(),
        entries: IdTable::default(),
        texts: IdMap::default(),
        frame: Frame { next: LINKS, ..Frame::default() },
        level: 0,
    };
    resolver.lay_out_classes();
    for global in program.globals() {
        resolver.declare(global);
    }
    for (id, _) in program.bodies().filter(|&(id, _)| !program.function(id).nested) {
        resolver.function(id, u32::from(id != program.entry()));
    }
    (resolver.loaded, resolver.addresses)
}

/// The frame of the function being resolved.
#[derive(Default)]
struct Frame {
    depth: u32,
    next: Slots,
    size: Slots,
    returns: bool,
}

struct Resolver<'r, 'a> {
    program: &'r Program<'a>,
    points: Option<&'r Points<'a>>,
    check_claims: bool,
    make: Meanings<'a>,
    hierarchy: Hierarchy,
    loaded: Loaded<'a>,
    addresses: Addresses,
    /// The depth of each nested function.
    depths: IdTable<FunctionId, u32>,
    positions: IdTable<FieldId, usize>,
    entries: IdTable<MethodId, u32>,
    texts: IdMap<TextId, Option<Value>>,

    frame: Frame,
    /// How deep in the tree the node being resolved is.
    level: u32,
}

impl<'a> Resolver<'_, 'a> {
    fn lay_out_classes(&mut self) {
        let program = self.program;
        let mut counts = IdTable::<ClassId, (usize, u32)>::default();
        for id in program.classes() {
            let class = program.class(id);
            let (mut fields, mut methods) = class.parent.map_or((0, 0), |parent| counts[parent]);
            for &field in class.fields {
                self.positions.insert(field, fields);
                fields += self.size(program.field(field).ty);
            }
            for &(method, _) in class.methods.iter().filter(|&&(method, _)| program.method(method).class == id) {
                self.entries.insert(method, methods);
                methods += 1;
            }
            counts.insert(id, (fields, methods));
        }
        self.loaded.classes = self.hierarchy.preorder().iter().map(|&class| (class, Vec::new())).collect();
    }

    /// A class's number, once its dispatch table has been filled in.
    fn instantiate(&mut self, class: ClassId) -> u32 {
        let number = self.hierarchy.interval(class).start;
        let table = &mut self.loaded.classes[number as usize].1;
        if table.is_empty() {
            let mut methods: Vec<_> =
                self.program.ancestry(class).flat_map(|class| self.program.class(class).methods).collect();
            // The sort is stable, so of the definitions of one method the nearest comes first.
            methods.sort_by_key(|&&(method, _)| self.entries[method]);
            methods.dedup_by_key(|&mut &(method, _)| method);
            table.extend(methods.iter().map(|&&(_, function)| function));
        }
        number
    }

    fn size(&self, ty: Type) -> Slots {
        self.program.census(ty).scalars as Slots
    }

    fn reserve(&mut self, size: Slots) -> Slots {
        self.frame.next += size;
        self.frame.size = self.frame.size.max(self.frame.next);
        self.frame.next - size
    }

    fn declare(&mut self, variable: VariableId) -> Slots {
        let slot = self.reserve(self.size(self.program.variable(variable).ty));
        self.addresses.insert(variable, Address { depth: self.frame.depth, slot });
        slot
    }

    fn function(&mut self, id: FunctionId, depth: u32) {
        let function = self.program.function(id);
        let next = if depth == 0 { self.frame.next } else { LINKS };
        let outer = std::mem::replace(&mut self.frame, Frame { depth, next, size: next, ..Frame::default() });
        for &parameter in function.parameters {
            self.declare(parameter);
        }
        let body = function.body.expect("a verified function has a body");
        let mut body = self.code(body);
        if self.frame.returns {
            body = self.make.label(None, body);
        }
        if self.points.is_some() {
            body = self.make.watched_body(id, body);
        }
        self.loaded.routines.insert(id, Routine { body, frame_size: self.frame.size });
        self.frame = outer;
    }

    fn all(&mut self, nodes: &[Expr<'a>]) -> Vec<Code<'a>> {
        nodes.iter().map(|node| self.code(node)).collect()
    }

    /// Code that puts a value in a slot of this frame.
    fn put(&mut self, value: Expr<'a>, slot: Slots) -> Code<'a> {
        match self.code(value) {
            from if self.program.is_aggregate(value.ty) => {
                self.make.copy(from, Place::local(slot), self.size(value.ty))
            }
            scalar => self.make.store(scalar, Place::local(slot)),
        }
    }

    /// An aggregate that must still be as it was after `later` has been evaluated. If that could change it, it is
    /// copied to slots of its own, where it stays until its statement ends.
    fn before(&mut self, value: Expr<'a>, later: Expr<'a>) -> Code<'a> {
        if later.operands.is_empty() && !matches!(later.op, Op::Call(_)) {
            return self.code(value);
        }
        let slot = self.reserve(self.size(value.ty));
        self.put(value, slot)
    }

    fn offset(&self, aggregate: Type, position: u32) -> Slots {
        self.program.part(aggregate, position).map_or(0, |(_, before)| before.scalars as Slots)
    }

    fn place(&mut self, node: Expr<'a>) -> Place<'a> {
        match (node.op, node.operands) {
            (Op::Variable(variable), _) => match self.addresses[variable] {
                Address { depth: 0, slot } => Place::Slot(Slot { is_local: false, position: slot }),
                Address { depth, slot } if depth == self.frame.depth => Place::local(slot),
                Address { depth, slot } => Place::Outer { hops: self.frame.depth - depth, position: slot },
            },
            (Op::Deref, &[reference]) => Place::Computed(self.code(reference), 0),
            (Op::Field(position), &[record]) => {
                with_stack(|| self.place(record)).plus(self.offset(record.ty, position))
            }
            (Op::Index, &[array, index]) => {
                let length = self.program.part_count(array.ty);
                let size = self.size(node.ty) as u32;
                let array = if array.is_place() { self.code(array) } else { self.before(array, index) };
                Place::element(array, self.code(index), length, size, node)
            }
            // Any other aggregate gives the address where it is.
            _ => Place::Computed(self.code(node), 0),
        }
    }

    fn code(&mut self, node: Expr<'a>) -> Code<'a> {
        self.level += 1;
        let code = with_stack(|| self.operation(node));
        let code = self.watched(node, code);
        self.level -= 1;
        if self.level % LEVELS_PER_CHECK == LEVELS_PER_CHECK - 1 { self.make.deep(code) } else { code }
    }

    fn watched(&self, node: Expr<'a>, code: Code<'a>) -> Code<'a> {
        match self.points.and_then(|points| points[node.id]) {
            Some(point) => self.make.watched(point, code),
            None => code,
        }
    }

    fn operation(&mut self, node: Expr<'a>) -> Code<'a> {
        let program = self.program;
        let make = self.make;
        match (node.op, node.operands) {
            _ if node.is_in_heap() => self.fetch_from_cell(node),
            (Op::Constant(value), _) => Code::Constant(value.into()),
            (Op::Text(text), _) if program.text(text).is_empty() => Code::Constant(0),
            (Op::Text(text), _) => Code::Constant(*self.texts[text].get_or_insert_with(|| {
                self.loaded.texts.push(program.text(text));
                heap::handle(self.loaded.texts.len() - 1)
            })),
            (Op::Variable(_) | Op::Field(_) | Op::Index | Op::Deref, _) => match self.place(node) {
                place if program.is_aggregate(node.ty) => make.address(place),
                place => make.load(place),
            },
            (Op::Ref, &[place]) => make.address(self.place(place)),
            (Op::Assign, &[value, place]) => self.assignment(value, place),
            (Op::Aggregate, parts) => {
                let slot = self.reserve(self.size(node.ty));
                let mut statements = Vec::new();
                for (position, part) in (0..).zip(parts) {
                    statements.push(self.put(part, slot + self.offset(node.ty, position)));
                }
                statements.push(make.address(Place::local(slot)));
                make.sequence(&statements)
            }

            (Op::Float(value), _) => Code::Constant(floats::to_value(program.float(value))),
            (Op::Arithmetic(operation), &[left, right]) if node.ty == Type::FLOAT64 => {
                make.float_arithmetic(operation, [self.code(left), self.code(right)])
            }
            (Op::Compare(relation), &[left, right]) if left.ty == Type::FLOAT64 => {
                make.compare_floats(relation, [self.code(left), self.code(right)])
            }
            (Op::Convert, &[integer]) if node.ty == Type::FLOAT64 => make.float_of(self.code(integer)),
            (Op::Convert, &[float]) if float.ty == Type::FLOAT64 => make.truncate(self.code(float), node),

            (Op::Arithmetic(operation), &[left, right]) => {
                let operands = [self.code(left), self.code(right)];
                if node.ty == Type::INT16 {
                    make.arithmetic(operation, operands, |exact| (exact.abs() <= 32767).then_some(exact), node)
                } else if self.check_claims && node.claims(Claim::CannotWrap) {
                    make.arithmetic(operation, operands, |exact| i32::try_from(exact).ok().map(Value::from), node)
                } else {
                    make.arithmetic(operation, operands, |exact| Some((exact as i32).into()), node)
                }
            }
            (Op::Checked(operation), &[left, right]) => {
                make.checked(operation, [self.code(left), self.code(right)], node)
            }
            (Op::Bitwise(operation), &[left, right]) => make.bitwise(operation, [self.code(left), self.code(right)]),
            (Op::Compare(relation), &[left, right]) => self.comparison(node, relation, left, right),
            (Op::Not, &[truth]) => make.compare(Comparison::Eq, [self.code(truth), Code::Constant(0)]),
            (Op::And, &[left, right]) => make.and([self.code(left), self.code(right)]),
            (Op::Or, &[left, right]) => make.or([self.code(left), self.code(right)]),
            (Op::Convert, &[number]) => make.convert(self.code(number), node),

            (Op::Block, _) => self.block(node),
            (Op::If, &[condition, then, otherwise]) => {
                make.choose(self.code(condition), self.code(then), self.code(otherwise))
            }
            (Op::Switch(cases), &[value, ref branches @ .., otherwise]) => {
                make.switch(self.code(value), program.cases(cases), &self.all(branches), self.code(otherwise))
            }
            (Op::Halt, &[status]) => make.halt(self.code(status), node),
            (Op::While, &[condition, body]) => make.repeat(self.code(condition), self.code(body), node),
            (Op::Label(label), &[body]) => make.label(Some(label), self.code(body)),
            (Op::Exit(label), value) => make.exit(Some(label), self.optional(value)),
            (Op::Return, value) => {
                self.frame.returns = true;
                make.exit(None, self.optional(value))
            }
            (Op::Fail(_), detail) => make.fail(self.optional(detail), node),

            (Op::Call(_) | Op::CallClosure | Op::CallMethod(_), _) => {
                let (callee, arguments) = self.callee_and_arguments(node);
                make.call(callee, &arguments, node)
            }
            // The entry's frame holds the globals, so it stays.
            (Op::TailCall, &[call]) if self.frame.depth == 0 => {
                self.frame.returns = true;
                make.exit(None, self.code(call))
            }
            (Op::TailCall, &[call]) => {
                let (callee, arguments) = self.callee_and_arguments(call);
                self.watched(call, make.tail_call(callee, &arguments, call))
            }
            (Op::Closure(function), _) => make.closure(function, self.hops_to_link(function)),

            (Op::New(class), _) => self.new_object(class, node),
            (Op::NewVector, &[length]) => make.new_vector(self.code(length), self.element_size(node.ty), node),
            (Op::CopyElements, &[from, ..]) => {
                make.copy_elements(&self.all(node.operands), self.element_size(from.ty), node)
            }
            (Op::Length, &[vector]) if vector.ty != Type::STRING => {
                make.vector_length(self.code(vector), self.element_size(vector.ty), node)
            }
            (Op::Is(class), &[object]) => make.is(self.code(object), self.hierarchy.interval(class), node),
            (Op::Cast, &[object]) => {
                let class = program.class_of(node.ty).expect("a cast is to a class");
                make.cast(self.code(object), self.hierarchy.interval(class), node)
            }
            (Op::Require(_), &[object]) => make.require(self.code(object), node),
            (Op::Length, &[text]) => make.length(self.code(text)),
            (Op::Read(input), _) => make.read(input, node),
            (_, operands) => make.operation(&self.all(operands), node),
        }
    }

    fn comparison(&mut self, node: Expr<'a>, relation: Comparison, left: Expr<'a>, right: Expr<'a>) -> Code<'a> {
        let make = self.make;
        if self.program.is_aggregate(left.ty) {
            let equal = make.equal_parts(self.before(left, right), self.code(right), self.size(left.ty));
            return make.compare(relation, [equal, Code::Constant(1)]);
        }
        let may_be_collected =
            self.program.census(left.ty).managed > 0 && !matches!(right.op, Op::Constant(_) | Op::Variable(_));
        if left.ty == Type::STRING || may_be_collected {
            return make.operation(&self.all(node.operands), node);
        }
        make.compare(relation, [self.code(left), self.code(right)])
    }

    fn optional(&mut self, value: &[Expr<'a>]) -> Code<'a> {
        value.first().map_or(Code::Constant(0), |value| self.code(value))
    }

    /// How many static links lead from here to the frame around a function, unless that is the entry's.
    fn hops_to_link(&self, function: FunctionId) -> Option<u32> {
        let depth = if self.program.function(function).nested { self.depths[function] } else { 1 };
        (depth > 1).then(|| self.frame.depth + 1 - depth)
    }

    fn callee_and_arguments(&mut self, call: Expr<'a>) -> (Callee<'a>, Vec<Argument<'a>>) {
        let (callee, arguments) = match (call.op, call.operands) {
            (Op::Call(function), arguments) => (Callee::Function(function, self.hops_to_link(function)), arguments),
            (Op::CallMethod(method), arguments) => (Callee::Method(self.entries[method]), arguments),
            (Op::CallClosure, &[ref arguments @ .., closure]) => (Callee::Closure(self.code(closure)), arguments),
            (op, _) => unreachable!("{op:?} has been lowered"),
        };
        let mut passed = Vec::new();
        for argument in arguments {
            let aggregate = self.program.is_aggregate(argument.ty).then(|| self.size(argument.ty));
            passed.push(Argument { code: self.code(argument), aggregate });
        }
        (callee, passed)
    }

    fn assignment(&mut self, value: Expr<'a>, place: Expr<'a>) -> Code<'a> {
        let make = self.make;
        if place.is_in_heap() {
            return self.store_in_cell(value, place);
        }
        if self.program.is_aggregate(place.ty) {
            return make.copy(self.before(value, place), self.place(place), self.size(place.ty));
        }
        // A reference waits in a slot, where the collector sees it, while an index is computed.
        if self.program.census(value.ty).managed > 0 && place.variable().is_none() {
            let slot = self.reserve(1);
            return make
                .sequence(&[self.put(value, slot), make.store(make.load(Place::local(slot)), self.place(place))]);
        }
        make.store(self.code(value), self.place(place))
    }

    /// Slots are reused after a statement, and after a block unless its value is still in them.
    fn block(&mut self, block: Expr<'a>) -> Code<'a> {
        let start = self.frame.next;
        let mut statements = Vec::new();
        for statement in block.operands {
            if let Op::Define(function) = statement.op {
                self.depths.insert(function, self.frame.depth + 1);
            }
        }
        for (position, &statement) in block.operands.iter().enumerate() {
            let slot = if let Op::Let(variable) = statement.op { self.declare(variable) } else { 0 };
            let after = self.frame.next;
            match (statement.op, statement.operands) {
                (Op::Let(_), &[value]) => {
                    let code = self.put(value, slot);
                    statements.push(self.watched(statement, code));
                }
                (Op::Let(_), _) => statements.push(self.make.clear(slot, after - slot)),
                (Op::Define(function), _) => self.function(function, self.frame.depth + 1),
                _ => statements.push(self.code(statement)),
            }
            if position + 1 < block.operands.len() {
                self.frame.next = after;
            }
        }
        if !self.program.is_aggregate(block.ty) {
            self.frame.next = start;
        }
        self.make.sequence(&statements)
    }
}
