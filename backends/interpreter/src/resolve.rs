//! Copies the IR into [`Code`]: variables become slots, fields offsets, and methods entries in tables.

use hourglass_ir::{
    Arithmetic, Claim, ClassId, Comparison, Expr, FieldId, FunctionId, Hierarchy, IdMap, IdTable, MethodId, Op,
    Program, TextId, Type, VariableId,
};
use hourglass_source::limits::with_stack;

use crate::code::{Call, Callee, Code, Home, LINKS, Resolved, Routine, Slots, Tree};
use crate::heap;

/// A check of the native stack is put in at every so many levels of a tree.
const LEVELS_PER_CHECK: u32 = 64;

pub fn program<'a>(program: &Program<'a>, check_claims: bool) -> Resolved<'a> {
    let (resolved, positions, entries, texts, frame) = Default::default();
    let mut resolver = Resolver {
        program,
        check_claims,
        hierarchy: Hierarchy::new(program),
        resolved,
        positions,
        entries,
        texts,
        frame,
        level: 0,
    };
    resolver.lay_out_classes();
    resolver.frame.next = LINKS;
    program.globals().for_each(|global| _ = resolver.declare(global));
    let outermost = program.bodies().filter(|&(id, _)| !program.function(id).nested);
    outermost.for_each(|(id, _)| resolver.function(id, u32::from(id != program.entry())));
    resolver.resolved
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
    check_claims: bool,
    hierarchy: Hierarchy,
    resolved: Resolved<'a>,
    positions: IdTable<FieldId, u32>,
    entries: IdTable<MethodId, u32>,
    texts: IdMap<TextId, Option<i64>>,

    frame: Frame,
    level: u32,
}

impl<'a> Resolver<'_, 'a> {
    fn lay_out_classes(&mut self) {
        let (program, mut counts) = (self.program, IdTable::<ClassId, (u32, u32)>::default());
        for id in program.classes() {
            let class = program.class(id);
            let (mut fields, mut methods) = class.parent.map_or((0, 0), |parent| counts[parent]);
            for &field in class.fields {
                self.positions.insert(field, fields);
                fields += 1;
            }
            for &(method, _) in class.methods.iter().filter(|&&(method, _)| program.method(method).class == id) {
                self.entries.insert(method, methods);
                methods += 1;
            }
            counts.insert(id, (fields, methods));
        }
        self.resolved.classes = self.hierarchy.preorder().iter().map(|&class| (class, Vec::new())).collect();
    }

    /// A class's number, once its dispatch table has been filled in.
    fn instantiate(&mut self, class: ClassId) -> u32 {
        let number = self.hierarchy.interval(class).start;
        let table = &mut self.resolved.classes[number as usize].1;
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
        self.resolved.homes.insert(variable, Home { depth: self.frame.depth, slot });
        slot
    }

    fn function(&mut self, id: FunctionId, depth: u32) {
        let function = self.program.function(id);
        let next = if depth == 0 { self.frame.next } else { LINKS };
        let outer = std::mem::replace(&mut self.frame, Frame { depth, next, size: next, returns: false });
        function.parameters.iter().for_each(|&parameter| _ = self.declare(parameter));
        let mut body = self.tree(function.body.expect("a verified function has a body"));
        if self.frame.returns {
            body = self.alloc(Code::Label(None, body));
        }
        self.resolved.routines.insert(id, Routine { body, frame_size: self.frame.size });
        self.frame = outer;
    }

    fn alloc(&self, code: Code<'a>) -> Tree<'a> {
        self.program.arena().alloc(code)
    }

    fn tree(&mut self, node: Expr<'a>) -> Tree<'a> {
        let code = self.code(node);
        self.alloc(code)
    }

    fn all(&mut self, nodes: &[Expr<'a>]) -> &'a [Code<'a>] {
        self.program.arena().alloc_slice_copy(&nodes.iter().map(|node| self.code(node)).collect::<Vec<_>>())
    }

    fn own_slot(&self, slot: Slots) -> Code<'a> {
        Code::Address { hops: 0, slot }
    }

    /// Code that puts a value in a slot of this frame.
    fn put(&mut self, value: Expr<'a>, slot: Slots) -> Code<'a> {
        match self.tree(value) {
            from if self.program.is_aggregate(value.ty) => {
                Code::Move { from, to: self.alloc(self.own_slot(slot)), size: self.size(value.ty) }
            }
            scalar => Code::SetLocal(slot, scalar),
        }
    }

    /// An aggregate in slots of its own, where it stays until its statement ends.
    fn kept(&mut self, value: Expr<'a>) -> Tree<'a> {
        let slot = self.reserve(self.size(value.ty));
        let code = self.put(value, slot);
        self.alloc(code)
    }

    /// An aggregate that must still be as it was after `later` has been evaluated.
    fn before(&mut self, value: Expr<'a>, later: Expr<'a>) -> Tree<'a> {
        if later.operands.is_empty() && !matches!(later.op, Op::Call(_)) { self.tree(value) } else { self.kept(value) }
    }

    fn address(&mut self, place: Expr<'a>) -> Code<'a> {
        with_stack(|| match (place.op, place.operands) {
            (Op::Variable(variable), _) => match self.resolved.homes[variable] {
                Home { depth: 0, slot } => Code::Constant(slot as i64),
                Home { depth, slot } => Code::Address { hops: self.frame.depth - depth, slot },
            },
            (Op::Deref, &[reference]) => self.code(reference),
            (Op::Field(position), &[record]) => {
                let offset = self.program.part(record.ty, position).map_or(0, |(_, before)| before.scalars as Slots);
                match self.code(record) {
                    Code::Constant(address) => Code::Constant(address + offset as i64),
                    Code::Address { hops, slot } => Code::Address { hops, slot: slot + offset },
                    base => Code::Offset(self.alloc(base), offset),
                }
            }
            (_, &[array, index]) => {
                let (length, size) = (self.program.part_count(array.ty), self.size(place.ty) as u32);
                let array = if array.is_place() { self.tree(array) } else { self.before(array, index) };
                Code::Element { array, index: self.tree(index), length, size, node: place }
            }
            _ => unreachable!("the verifier has checked that this is a place"),
        })
    }

    fn code(&mut self, node: Expr<'a>) -> Code<'a> {
        self.level += 1;
        let code = with_stack(|| self.operation(node));
        self.level -= 1;
        if self.level % LEVELS_PER_CHECK == LEVELS_PER_CHECK - 1 { Code::Deep(self.alloc(code)) } else { code }
    }

    fn operation(&mut self, node: Expr<'a>) -> Code<'a> {
        let program = self.program;
        let wide = |node: Expr| program.is_aggregate(node.ty);
        match (node.op, node.operands) {
            (Op::Constant(value), _) => Code::Constant(value.into()),
            (Op::Text(text), _) if program.text(text).is_empty() => Code::Constant(0),
            (Op::Text(text), _) => Code::Constant(*self.texts[text].get_or_insert_with(|| {
                self.resolved.texts.push(program.text(text));
                heap::handle(self.resolved.texts.len() - 1)
            })),
            (Op::Variable(_) | Op::Field(_) | Op::Index | Op::Deref, _) => match self.address(node) {
                address if wide(node) => address,
                Code::Constant(slot) => Code::Global(slot as Slots),
                Code::Address { hops: 0, slot } => Code::Local(slot),
                address => Code::Load(self.alloc(address)),
            },
            (Op::Ref, &[place]) => self.address(place),
            (Op::Assign, &[value, place]) => self.assignment(value, place),
            (Op::Aggregate, parts) => {
                let slot = self.reserve(self.size(node.ty));
                let offset =
                    |position| program.part(node.ty, position).map_or(0, |(_, before)| before.scalars as Slots);
                let stores: Vec<_> =
                    (0..).zip(parts).map(|(position, part)| self.put(part, slot + offset(position))).collect();
                Code::Sequence(program.arena().alloc_slice_copy(&stores), self.alloc(self.own_slot(slot)))
            }

            (Op::Arithmetic(operation), &[left, right]) if node.ty == Type::INT16 => {
                Code::Checked(operation, self.tree(left), self.tree(right), node)
            }
            (Op::Arithmetic(operation), &[left, right]) if self.check_claims && node.claims(Claim::CannotWrap) => {
                Code::Exact(operation, self.tree(left), self.tree(right), node)
            }
            (Op::Arithmetic(operation), &[left, right]) => {
                Code::Wrapping(operation, self.tree(left), self.tree(right), node)
            }
            (Op::Compare(relation), &[left, right]) if wide(left) => {
                let equal = Code::EqualParts {
                    left: self.before(left, right),
                    right: self.tree(right),
                    size: self.size(left.ty),
                };
                Code::Compare(relation, self.alloc(equal), &Code::Constant(1))
            }
            (Op::Compare(_), &[left, right])
                if program.census(left.ty).managed > 0
                    && (left.ty == Type::STRING || !matches!(right.op, Op::Constant(_) | Op::Variable(_))) =>
            {
                Code::Other(self.all(node.operands), node)
            }
            (Op::Compare(relation), &[left, right]) => Code::Compare(relation, self.tree(left), self.tree(right)),
            (Op::Not, &[truth]) => Code::Compare(Comparison::Eq, self.tree(truth), &Code::Constant(0)),
            (Op::And, &[left, right]) => Code::Wrapping(Arithmetic::Multiply, self.tree(left), self.tree(right), node),
            (Op::Convert, &[number]) => Code::Convert(self.tree(number), node),

            (Op::Block, _) => self.block(node),
            (Op::If, &[condition, then, otherwise]) => {
                Code::If(self.tree(condition), self.tree(then), self.tree(otherwise))
            }
            (Op::While, &[condition, body]) => Code::While(self.tree(condition), self.tree(body), node),
            (Op::Label(label), &[body]) => Code::Label(Some(label), self.tree(body)),
            (Op::Exit(label), value) => Code::Exit(Some(label), self.optional(value)),
            (Op::Return, value) => {
                self.frame.returns = true;
                Code::Exit(None, self.optional(value))
            }
            (Op::Fail(_), detail) => Code::Fail(self.optional(detail), node),

            (Op::Call(function), arguments) => {
                self.call(node, Callee::Function(function, self.hops_to_link(function)), arguments)
            }
            (Op::CallClosure, &[ref arguments @ .., closure]) => {
                let closure = self.tree(closure);
                self.call(node, Callee::Closure(closure), arguments)
            }
            (Op::CallMethod(method), arguments) => self.call(node, Callee::Method(self.entries[method]), arguments),
            (Op::Closure(function), _) => Code::Closure {
                function,
                link: self.alloc(
                    self.hops_to_link(function).map_or(Code::Constant(0), |hops| Code::Address { hops, slot: 0 }),
                ),
            },

            (Op::New(class), fields) => {
                let size = program
                    .ancestry(class)
                    .find_map(|class| program.class(class).fields.last())
                    .map_or(0, |&last| self.positions[last] + 1);
                Code::New { class: self.instantiate(class), fields: self.all(fields), size, node }
            }
            (Op::Attribute(field), &[object]) => Code::Attribute(self.tree(object), self.positions[field], node),
            (Op::Is(class), &[object]) => Code::Is(
                self.tree(object),
                self.hierarchy.interval(class).start,
                self.hierarchy.interval(class).end,
                node,
            ),
            (Op::Cast, &[object]) => {
                let interval = self.hierarchy.interval(program.class_of(node.ty).expect("a cast is to a class"));
                Code::Cast(self.tree(object), interval.start, interval.end, node)
            }
            (Op::Require(_), &[object]) => Code::Require(self.tree(object), node),
            (Op::Read(input), _) => Code::Read(input, node),
            (_, operands) => Code::Other(self.all(operands), node),
        }
    }

    fn optional(&mut self, value: &[Expr<'a>]) -> Tree<'a> {
        value.first().map_or(&Code::Constant(0), |value| self.tree(value))
    }

    /// How many static links lead from here to the frame around a function, unless that is the entry's.
    fn hops_to_link(&self, function: FunctionId) -> Option<u32> {
        let depth = if self.program.function(function).nested { self.resolved.depths[function] } else { 1 };
        (depth > 1).then(|| self.frame.depth + 1 - depth)
    }

    fn call(&mut self, node: Expr<'a>, callee: Callee<'a>, arguments: &[Expr<'a>]) -> Code<'a> {
        let sized = |argument: &Expr<'a>| {
            (self.code(argument), if self.program.is_aggregate(argument.ty) { self.size(argument.ty) } else { 0 })
        };
        let arguments: Vec<_> = arguments.iter().map(sized).collect();
        Code::Call(self.program.arena().alloc(Call {
            callee,
            arguments: self.program.arena().alloc_slice_copy(&arguments),
            node,
        }))
    }

    fn assignment(&mut self, value: Expr<'a>, place: Expr<'a>) -> Code<'a> {
        if let Op::Attribute(field) = place.op {
            return Code::SetAttribute {
                value: self.tree(value),
                object: self.tree(place.operands[0]),
                position: self.positions[field],
                node: place,
            };
        }
        if self.program.is_aggregate(place.ty) {
            return Code::Move { from: self.before(value, place), to: self.tree(place), size: self.size(place.ty) };
        }
        // A reference waits in a slot, where the collector sees it, while an index is computed.
        if self.program.census(value.ty).managed > 0 && place.variable().is_none() {
            let slot = self.reserve(1);
            let (keep, address) = (self.put(value, slot), self.address(place));
            let store = Code::Store { value: self.alloc(Code::Local(slot)), address: self.alloc(address) };
            return Code::Sequence(std::slice::from_ref(self.alloc(keep)), self.alloc(store));
        }
        match (self.tree(value), self.address(place)) {
            (value, Code::Constant(slot)) => Code::SetGlobal(slot as Slots, value),
            (value, Code::Address { hops: 0, slot }) => Code::SetLocal(slot, value),
            (value, address) => Code::Store { value, address: self.alloc(address) },
        }
    }

    /// Slots are reused after a statement, and after a block unless its value is still in them.
    fn block(&mut self, block: Expr<'a>) -> Code<'a> {
        let (start, mut statements) = (self.frame.next, Vec::new());
        for statement in block.operands {
            if let Op::Define(function) = statement.op {
                self.resolved.depths.insert(function, self.frame.depth + 1);
            }
        }
        for (position, &statement) in block.operands.iter().enumerate() {
            let slot = if let Op::Let(variable) = statement.op { self.declare(variable) } else { 0 };
            let after = self.frame.next;
            match (statement.op, statement.operands) {
                (Op::Let(_), &[value]) => statements.push(self.put(value, slot)),
                (Op::Let(_), _) => statements.push(Code::Clear { slot, size: after - slot }),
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
        match statements.split_last() {
            Some((&last, [])) => last,
            Some((&last, earlier)) => Code::Sequence(self.program.arena().alloc_slice_copy(earlier), self.alloc(last)),
            None => Code::Constant(0),
        }
    }
}
