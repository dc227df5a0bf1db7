//! The translation schemes. `code(i, e)` leaves the value of `e` in Rᵢ. The registers below that are in use, and it may
//! change any from there up.

use std::collections::HashMap;

use hourglass::ir::{Comparison, Expr, FunctionId, LabelId, Op, VariableId, failure};
use hourglass::passes::analysis::Analysis;
use hourglass::source::limits::with_stack;
use hourglass::source::{Diagnostic, Span};

use crate::LAYOUT;
use crate::executable::{Addresses, Executable};
use crate::instruction::Instruction::{self, *};
use crate::instruction::{Label, Operator, R, SERVICES};

const RESULT: R = R(0);

struct Translator<'t, 'a> {
    analysis: &'t Analysis<'t, 'a>,
    addresses: &'t Addresses,
    out: &'t mut Executable,
    /// ρ: the register of each variable, or its offset in the frame if it needs an address.
    registers: HashMap<VariableId, R>,
    offsets: HashMap<VariableId, i32>,
    register_count: i32,
    cell_count: i32,
    /// Where each label ends, and the register for its value.
    exits: HashMap<LabelId, (Label, R)>,
    span: Span,
    is_library: bool,
}

pub fn function<'a>(
    analysis: &Analysis<'_, 'a>,
    addresses: &Addresses,
    out: &mut Executable,
    id: FunctionId,
    body: Expr<'a>,
) {
    let function = analysis.program.function(id);
    let is_library = function.span.is_none() && id != analysis.program.entry();
    let enter = out.code.len();
    out.place(addresses.functions[&id]);
    out.most_arguments = out.most_arguments.max(function.parameters.len());
    let (registers, offsets, exits) = Default::default();
    let span = function.span;
    let mut translator = Translator {
        analysis,
        addresses,
        out,
        registers,
        offsets,
        register_count: 0,
        cell_count: 0,
        exits,
        span,
        is_library,
    };

    translator.emit(Enter(0, 0));
    let mut i = R(1);
    for &parameter in function.parameters {
        translator.registers.insert(parameter, i);
        translator.emit(Move(i, R(-i.0)));
        i = i.next();
    }
    translator.code(i, body);
    translator.leave(i, function.result.has_value());
    translator.out.code[enter].0 = Enter(translator.register_count, translator.cell_count);
}

impl<'a> Translator<'_, 'a> {
    fn code(&mut self, i: R, node: Expr<'a>) {
        // No scheme uses more than two registers after its own.
        self.register_count = self.register_count.max(i.0 + 2);
        let outer = self.span;
        self.span = node.span.or(outer);
        with_stack(|| self.statement(i, node));
        self.span = outer;
    }

    fn statement(&mut self, i: R, node: Expr<'a>) {
        match (node.op, node.operands) {
            (Op::Block, _) => self.block(i, node),
            (Op::Assign, &[value, place]) => {
                self.code(i, value);
                match self.register_of(place) {
                    Some(register) => self.emit(Move(register, i)),
                    None => {
                        let offset = self.address(i.next(), place);
                        self.emit(Store(i, i.next(), offset));
                    }
                }
            }
            (Op::If, &[condition, then, otherwise]) => {
                let [if_false, end] = self.new_labels();
                self.code(i, condition);
                self.emit(Jumpz(i, if_false));
                self.code(i, then);
                if !otherwise.is_nothing() {
                    self.emit(Jump(end));
                }
                self.out.place(if_false);
                self.code(i, otherwise);
                self.out.place(end);
            }
            (Op::While, &[condition, body]) => {
                let [again, end] = self.new_labels();
                self.out.place(again);
                self.code(i, condition);
                self.emit(Jumpz(i, end));
                self.code(i, body);
                self.emit(Jump(again));
                self.out.place(end);
            }
            // Lowering has made the slides' `check`, and left an exit for each index.
            (Op::Switch(cases), [index, branches @ ..]) => {
                let [table] = self.new_labels();
                self.code(i, index);
                self.emit(Jumpi(i, table));
                self.out.place(table);
                for case in self.analysis.program.cases(cases) {
                    self.code(i, branches[case.branch]);
                }
            }
            (Op::Label(label), [body]) => {
                let [end] = self.new_labels();
                self.exits.insert(label, (end, i));
                self.code(i, body);
                self.out.place(end);
            }
            (Op::Exit(label), value) => {
                let (end, register) = self.exits[&label];
                if let [value] = value {
                    self.code(i, value);
                    self.emit(Move(register, i));
                }
                self.emit(Jump(end));
            }
            (Op::Return, value) => {
                value.iter().for_each(|value| self.code(i, value));
                self.leave(i, !value.is_empty());
            }
            (Op::Call(_) | Op::CallIndirect, _) => self.call(i, node),
            _ => self.expression(i, node),
        }
    }

    /// A variable takes the first free register, for the rest of its block.
    fn block(&mut self, result: R, block: Expr<'a>) {
        let program = self.analysis.program;
        let mut i = result;
        for &statement in block.operands {
            let Op::Let(variable) = statement.op else {
                self.code(i, statement);
                continue;
            };
            let ty = program.variable(variable).ty;
            // Lowering has made an assignment of the initial value of such a one.
            if self.analysis.uses(variable).is_referred() || program.is_aggregate(ty) {
                self.offsets.insert(variable, self.cell_count);
                self.cell_count = self.cell_count.saturating_add(LAYOUT.size(program, ty));
                continue;
            }
            match statement.operands {
                [value] => self.code(i, value),
                _ => self.emit(Loadc(i, 0)),
            }
            self.registers.insert(variable, i);
            i = i.next();
            self.register_count = self.register_count.max(i.0);
        }
        if i != result && block.ty.has_value() {
            self.emit(Move(result, i));
        }
    }

    /// The arguments go to the global registers only when all have been evaluated, since any of them may make a call.
    fn call(&mut self, i: R, call: Expr<'a>) {
        for (position, operand) in (0..).zip(call.operands) {
            self.code(R(i.0 + position), operand);
        }
        let count = call.operands.len() as i32 - i32::from(call.op == Op::CallIndirect);
        for position in 0..count {
            self.emit(Move(R(-1 - position), R(i.0 + position)));
        }
        if let Op::Call(function) = call.op {
            self.emit(LoadLabel(i, self.addresses.functions[&function]));
            self.emit(Call(i));
        } else {
            self.emit(Call(R(i.0 + count)));
        }
        self.out.most_arguments = self.out.most_arguments.max(count as usize);
        if call.ty.has_value() {
            self.emit(Move(i, RESULT));
        }
    }

    fn leave(&mut self, i: R, has_value: bool) {
        if has_value {
            self.emit(Move(RESULT, i));
        }
        self.emit(Return);
    }

    fn expression(&mut self, i: R, node: Expr<'a>) {
        match (node.op, node.operands) {
            (Op::Constant(value), _) => self.emit(Loadc(i, value)),
            (Op::Address(data), _) => self.emit(Loadc(i, self.addresses.data[&data])),
            (Op::Code(function), _) => self.emit(LoadLabel(i, self.addresses.functions[&function])),
            (Op::Variable(_) | Op::Memory(_) | Op::Octet, _) => match self.register_of(node) {
                Some(register) => self.emit(Move(i, register)),
                None => {
                    let offset = self.address(i, node);
                    self.emit(Load(i, i, offset));
                }
            },
            (Op::Ref, [place]) => {
                let offset = self.address(i, place);
                if offset != 0 {
                    self.emit(Loadc(i.next(), offset));
                    self.emit(Binary(Operator::Add, i, i, i.next()));
                }
            }
            (Op::Reinterpret | Op::Convert | Op::Require(_) | Op::Not, [value]) => {
                self.code(i, value);
                match node.op {
                    Op::Not => self.emit(Not(i, i)),
                    Op::Require(_) => self.check(i, node),
                    _ => self.check_range(i, node),
                }
            }
            (Op::Primitive(name), [argument]) => {
                let service = SERVICES.iter().find(|(known, _)| known.as_bytes() == self.analysis.program.text(name));
                self.code(i, argument);
                self.emit(Sys(service.expect("`primitives.hir` names only these").1, i));
            }
            (Op::Fail(_) | Op::Exhausted(_), detail) => {
                match detail {
                    [detail] => self.code(i, detail),
                    _ => self.emit(Loadc(i, 0)),
                }
                let failure = self.new_failure(node);
                self.emit(Fail(i, failure));
            }
            (op, &[left, right]) => {
                let divides = matches!(op, Op::Arithmetic(operation) if operation.divides());
                self.code(i, left);
                self.code(i.next(), right);
                if divides {
                    self.check(i.next(), node);
                }
                self.emit(Binary(operator(op), i, i, i.next()));
                if op == Op::Compare(Comparison::Ne) {
                    self.emit(Not(i, i));
                } else if !divides {
                    self.check_range(i, node);
                }
            }
            (op, _) => unreachable!("{op:?} has been lowered"),
        }
    }

    fn register_of(&self, place: Expr<'a>) -> Option<R> {
        self.registers.get(&place.variable()?).copied()
    }

    /// Leaves in Rᵢ the address of a place in memory, but for the offset that it gives.
    fn address(&mut self, i: R, place: Expr<'a>) -> i32 {
        match place.op {
            Op::Variable(variable) => match self.offsets.get(&variable) {
                Some(&offset) => self.emit(Loadrc(i, offset)),
                None => self.emit(Loadc(i, self.addresses.globals[&variable])),
            },
            _ => self.code(i, place.operands[0]),
        }
        if let Op::Memory(offset) = place.op { offset } else { 0 }
    }

    /// Fails unless Rᵢ is in the range of the node's type.
    fn check_range(&mut self, i: R, node: Expr<'a>) {
        if let Some(range) = node.ty.range().filter(|_| failure::can_fail(node)) {
            let (j, k) = (i.next(), i.next().next());
            self.emit(Loadc(j, *range.start()));
            self.emit(Binary(Operator::Sub, j, i, j));
            self.emit(Loadc(k, range.count() as i32));
            self.emit(Binary(Operator::Below, j, j, k));
            self.check(j, node);
        }
    }

    fn check(&mut self, i: R, node: Expr<'a>) {
        if failure::can_fail(node) {
            let failure = self.new_failure(node);
            self.emit(Check(i, failure));
        }
    }

    fn new_failure(&mut self, node: Expr<'a>) -> usize {
        let code = if matches!(node.op, Op::Exhausted(_)) { failure::EXHAUSTED } else { failure::FAILED };
        self.out.failures.push(Diagnostic::error(code, failure::wording(self.analysis.program, node), node.span));
        self.out.failures.len() - 1
    }

    fn new_labels<const N: usize>(&mut self) -> [Label; N] {
        [(); N].map(|()| self.out.new_label(format!("L{}", self.out.labels.len())))
    }

    fn emit(&mut self, instruction: Instruction) {
        self.out.code.push((instruction, self.span, self.is_library));
    }
}

/// The machine has no `≠`, which is `eq` and then `not`.
fn operator(op: Op) -> Operator {
    use Operator::*;
    match op {
        Op::Arithmetic(operation) => [Add, Sub, Mul, Div, Mod][operation as usize],
        Op::Compare(relation) => [Eq, Eq, Le, Leq, Gr, Geq][relation as usize],
        Op::And => And,
        Op::Or => Or,
        Op::Below => Below,
        _ => unreachable!("{op:?} has been lowered"),
    }
}
