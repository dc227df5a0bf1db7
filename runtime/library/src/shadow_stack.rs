//! Makes references findable on a machine whose stack the collector cannot read. This is Henderson's shadow stack.
//!
//! Each variable that holds references across a collection moves into a record at the base of its function's frame. The
//! records form a chain, and each starts with the link and with the map of its references.

mod roots;
mod waiting;

use std::cell::RefCell;
use std::ops::Range;

use hourglass_ir::{
    Builder, Claim, Comparison, Expr, FunctionId, IdMap, IdTable, LabelId, NodeId, Op, Program, Type, VariableId,
};
use hourglass_passes::analysis::{Analysis, Effects};
use hourglass_passes::lowering::Layout;
use hourglass_passes::rewrite::bottom_up;
use hourglass_source::Span;

use crate::symbols::{Core, ShadowStack};
use crate::{References, Runtime, Statics};

/// A run of up to this many words is cleared without a loop.
const UNROLLED: usize = 8;
/// The name of each function's record.
pub(crate) const RECORD: &str = "roots";

/// A variable that has moved into its function's record.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MovedRoot {
    /// The variable.
    pub variable: VariableId,
    /// The record.
    pub record: VariableId,
    /// Where in that it is.
    pub offset: i32,
    /// The id of the statement that stands for its declaration.
    pub statement: NodeId,
}

pub(crate) fn lower(runtime: &Runtime) -> Vec<MovedRoot> {
    let program = runtime.program;
    if program.function(Core::resolve(runtime).refill).body.is_none() {
        return Vec::new();
    }
    waiting::name_operands(program);
    let analysis = Analysis::new(program);
    let mut lowering = Lowering {
        program,
        layout: runtime.machine.layout,
        top: ShadowStack::resolve(runtime).shadow_top,
        root_slots: IdTable::default(),
        statics: Statics::default(),
        moved: RefCell::default(),
    };
    // A nested function may use another's roots, so every record is laid out before any body is rewritten.
    let mut records = IdTable::<FunctionId, Record>::default();
    let mut is_root = IdMap::default();
    for (function, body) in program.bodies() {
        if analysis.calls().effects(function).any(Effects::COLLECTS) {
            roots::find(&analysis, function, body, &mut is_root);
            if let Some(record) = lowering.lay_out(&analysis, function, body, &is_root) {
                records.insert(function, record);
            }
        }
    }
    for (function, body) in program.bodies() {
        let body = match records.get(function) {
            Some(record) => lowering.with_record(function, body, record),
            None => lowering.move_roots(body, None),
        };
        program.set_body(function, body);
    }
    lowering.moved.take()
}

/// One function's record.
struct Record {
    variable: VariableId,
    references: References,
}

/// How a function that has a record ends: it leaves a label, and then a statement unlinks the record.
#[derive(Clone, Copy)]
struct End<'a> {
    label: LabelId,
    unlink: Expr<'a>,
}

/// Where a root has moved to.
#[derive(Clone, Copy)]
struct RootSlot {
    record: VariableId,
    offset: i32,
}

struct Lowering<'l, 'a> {
    program: &'l Program<'a>,
    layout: Layout,
    /// The global that holds the newest record's address.
    top: VariableId,
    root_slots: IdTable<VariableId, RootSlot>,
    statics: Statics,
    moved: RefCell<Vec<MovedRoot>>,
}

impl<'a> Lowering<'_, 'a> {
    /// Gives each root its slot. Single references come first, and those of separate blocks share their words.
    fn lay_out(
        &mut self,
        analysis: &Analysis<'_, 'a>,
        function: FunctionId,
        body: Expr<'a>,
        is_root: &IdMap<VariableId, bool>,
    ) -> Option<Record> {
        let program = self.program;
        let word = self.layout.word_size as i32;
        let mut offsets = Vec::new();
        let mut whole_life = Vec::new();
        let mut place = |variable: VariableId, next: &mut i32| {
            if !is_root[variable] {
                return;
            }
            if program.is_aggregate(program.variable(variable).ty) || analysis.uses(variable).is_referred() {
                whole_life.push(variable);
            } else {
                offsets.push((variable, *next));
                *next += word;
            }
        };
        let mut after_parameters = 2 * word;
        for &parameter in program.function(function).parameters {
            place(parameter, &mut after_parameters);
        }
        let mut pending = vec![(body, after_parameters)];
        while let Some((node, mut next)) = pending.pop() {
            for &operand in node.operands {
                pending.push((operand, next));
                if let Op::Let(variable) = operand.op {
                    place(variable, &mut next);
                }
            }
        }

        let mut end = offsets.iter().map(|&(_, offset)| offset + word).max().unwrap_or(2 * word);
        let mut references = References::default();
        references.add_run(2 * word..end);
        for variable in whole_life {
            let ty = program.variable(variable).ty;
            offsets.push((variable, end));
            references.add_value(program, self.layout, ty, end);
            end = end.saturating_add(self.layout.size(program, ty));
        }
        if references.is_empty() {
            return None;
        }
        let record = program.add_variable(RECORD, Span::NONE, program.array_type((end / word) as u32, Type::WORD));
        for (variable, offset) in offsets {
            self.root_slots.insert(variable, RootSlot { record, offset });
        }
        Some(Record { variable: record, references })
    }

    /// The place that a variable has moved to, if it has.
    fn place_of(&self, b: Builder<'_, 'a>, variable: VariableId) -> Option<Expr<'a>> {
        let &RootSlot { record, offset } = self.root_slots.get(variable)?;
        Some(b.memory(self.program.variable(variable).ty, b.reference(b.variable(record)), offset))
    }

    /// Notes that a statement stands for a root's declaration.
    fn declaring(&self, variable: VariableId, statement: Expr<'a>) -> Expr<'a> {
        let RootSlot { record, offset } = self.root_slots[variable];
        self.moved.borrow_mut().push(MovedRoot { variable, record, offset, statement: statement.id });
        statement
    }

    /// A body with each root in its slot. If the function has a record, each way out of it unlinks that.
    fn move_roots(&self, body: Expr<'a>, end: Option<End<'a>>) -> Expr<'a> {
        let program = self.program;
        bottom_up(program, body, &mut |node| {
            let b = program.at(node.span);
            match (node.op, end) {
                (Op::Variable(variable), _) => self.place_of(b, variable).unwrap_or(node),
                (Op::Let(variable), _) => {
                    let Some(place) = self.place_of(b, variable) else { return node };
                    let statement = match node.operands {
                        &[value] => b.assign(place, value),
                        _ if node.claims(Claim::Unzeroed) => return b.nothing(),
                        _ if program.is_aggregate(place.ty) => b.assign(place, b.aggregate(place.ty, &[])),
                        _ => b.assign(place, b.reinterpret(place.ty, b.word(0))),
                    };
                    self.declaring(variable, statement)
                }
                (Op::Return, Some(end)) => b.node(Op::Exit(end.label), node.operands),
                (Op::TailCall, Some(end)) => self.unlinked_tail_call(node.operands[0], end.unlink),
                _ => node,
            }
        })
    }

    /// An operand may collect, so the record is unlinked only after the last.
    fn unlinked_tail_call(&self, call: Expr<'a>, unlink: Expr<'a>) -> Expr<'a> {
        let b = self.program.at(call.span);
        let mut operands = call.operands.to_vec();
        let Some(last) = operands.last_mut() else { return b.block(&[unlink, b.tail_call(call)]) };
        let mut statements = Vec::new();
        let value = b.temporary(&mut statements, last);
        statements.push(unlink);
        *last = b.sequence(statements, b.variable(value));
        b.tail_call(self.program.with_operands(call, &operands))
    }

    /// A body that first makes its record and links it into the chain, and at last unlinks it.
    fn with_record(&mut self, id: FunctionId, body: Expr<'a>, record: &Record) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(body.span);
        let word = self.layout.word_size as i32;
        let function = program.function(id);
        let end = program.add_label();
        let address = || b.reference(b.variable(record.variable));
        let map = b.node(Op::Address(self.statics.map_of(program, self.layout, &record.references)), &[]);
        let mut statements = vec![
            b.declare_unzeroed(record.variable),
            b.assign(b.memory(Type::WORD, address(), 0), b.variable(self.top)),
            b.assign(b.memory(Type::WORD, address(), word), map),
        ];
        statements.extend(record.references.extents().map(|extent| self.clear(b, record.variable, extent)));
        statements.push(b.assign(b.variable(self.top), b.reinterpret(Type::WORD, address())));
        for &parameter in function.parameters {
            if let Some(place) = self.place_of(b, parameter) {
                statements.push(self.declaring(parameter, b.assign(place, b.variable(parameter))));
            }
        }

        let unlink = b.assign(b.variable(self.top), b.memory(Type::WORD, address(), 0));
        let body = b.label(end, function.result, self.move_roots(body, Some(End { label: end, unlink })));
        if function.result.has_value() {
            let result = b.temporary(&mut statements, body);
            statements.extend([unlink, b.variable(result)]);
        } else {
            statements.extend([body, unlink]);
        }
        b.block(&statements)
    }

    /// A statement that makes a run of a record's words null.
    fn clear(&self, b: Builder<'_, 'a>, record: VariableId, run: Range<i32>) -> Expr<'a> {
        let step = self.layout.word_size as i32;
        let null = |base, offset| b.assign(b.memory(Type::WORD, base, offset), b.word(0));
        let base = || b.reference(b.variable(record));
        if run.len() <= UNROLLED * step as usize {
            return b.block(&run.step_by(step as usize).map(|offset| null(base(), offset)).collect::<Vec<_>>());
        }
        let offset = self.program.add_variable("offset", Span::NONE, Type::WORD);
        let turn = [
            null(b.add(b.reinterpret(Type::WORD, base()), b.variable(offset)), 0),
            b.assign(b.variable(offset), b.add(b.variable(offset), b.word(step))),
        ];
        b.block(&[
            b.bind(offset, b.word(run.start)),
            b.while_loop(b.compare(Comparison::Lt, b.variable(offset), b.word(run.end)), b.block(&turn)),
        ])
    }
}
