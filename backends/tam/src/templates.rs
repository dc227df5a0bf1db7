//! The code templates. The height of the stack is known at every instruction, so each variable has a fixed
//! displacement, and whatever is too wide for one instruction can be moved in pieces.
//!
//! This file has the state, routines and the moving of words; the modules below have one group of templates each.

mod addresses;
mod calls;
mod checks;
mod conditions;
mod control;
mod loops;
mod places;
#[cfg(test)]
mod tests;
mod values;

use std::cell::OnceCell;
use std::rc::Rc;

use hourglass_ir::attributes::{Attributes, Uses};
use hourglass_ir::{DataId, Datum, Expr, FunctionId, Id, IdMap, IdTable, LabelId, NodeId, Program, Type, VariableId};
use hourglass_library::{MovedRoot, used_data_and_globals};
use hourglass_passes::Findings;
use hourglass_plugin::BuildError;
use hourglass_source::Span;
use hourglass_tam_machine::Instruction::*;
use hourglass_tam_machine::Instruction::{self};
use hourglass_tam_machine::{DATA_WORDS, MAXINT, Primitive as P, Register};
use rustc_hash::FxHashMap;

use crate::LAYOUT;
use crate::code::{Entry, Item, Label};
use crate::variables::{Scope, Scopes};

/// The most words that one instruction moves.
const WIDEST: i32 = 255;
/// The static link, the dynamic link and the return address.
const LINK_DATA: i32 = 3;

/// Where a variable is: in the frame of a routine at a level of nesting, where the program itself is 0.
#[derive(Clone, Copy)]
struct KnownAddress {
    level: u32,
    displacement: i32,
}

/// The routine being compiled.
#[derive(Clone, Copy)]
struct Routine {
    id: FunctionId,
    level: u32,
    /// How many words its frame has at this point.
    height: i32,
    arguments: i32,
    result: i32,
    scope: Scope,
}

struct Generator<'g, 'a> {
    program: &'g Program<'a>,
    /// Asked for only by the special cases.
    attributes: OnceCell<Rc<Attributes<'a>>>,
    findings: &'g Findings,
    optimise: bool,
    code: Vec<Entry>,
    span: Span,
    routine: Routine,
    addresses: IdTable<VariableId, KnownAddress>,
    data: IdTable<DataId, i32>,
    /// The level of each nested routine.
    levels: IdTable<FunctionId, u32>,
    entries: IdMap<FunctionId, Option<Label>>,
    /// Where each enclosing label ends, the height under its value, and that value's size.
    exits: IdTable<LabelId, (Label, i32, i32)>,
    label_count: usize,
    /// Routines that are to go after the code around them.
    postponed: Vec<FunctionId>,
    /// The first thing found that no data store could hold.
    too_large: Option<(i32, Span)>,
    scopes: Scopes,
    /// By the statement that stands for its declaration, each variable that is on the shadow stack.
    roots: FxHashMap<NodeId, MovedRoot>,
}

/// A program's code, and where its variables are.
pub struct Compiled {
    pub code: Vec<Entry>,
    pub globals: FxHashMap<VariableId, i32>,
    pub scopes: Scopes,
}

/// Compiles a lowered program.
pub fn compile(
    program: &Program,
    roots: &[MovedRoot],
    findings: &Findings,
    optimise: bool,
) -> Result<Compiled, BuildError> {
    let entry = program.function(program.entry()).body.expect("the entry has a body");
    let routine =
        Routine { id: program.entry(), level: 0, height: 0, arguments: 0, result: 0, scope: Scope::default() };
    let postponed = program
        .bodies()
        .map(|(id, _)| id)
        .filter(|&id| id != program.entry() && !program.function(id).nested)
        .rev()
        .collect();
    let mut generator = Generator {
        program,
        attributes: OnceCell::new(),
        findings,
        optimise,
        code: Vec::new(),
        span: Span::NONE,
        routine,
        addresses: IdTable::default(),
        data: IdTable::default(),
        levels: IdTable::default(),
        entries: IdMap::default(),
        exits: IdTable::default(),
        label_count: 0,
        postponed,
        too_large: None,
        scopes: Scopes::default(),
        roots: roots.iter().map(|root| (root.statement, *root)).collect(),
    };
    generator.mark(Item::Routine(program.entry()));
    let globals = generator.lay_out_statics();
    generator.routine.scope = Scope::default();
    generator.statement(entry);
    generator.emit(Halt);
    while let Some(function) = generator.postponed.pop() {
        generator.routine(function);
    }
    if let Some((words, span)) = generator.too_large {
        let sizes = format!("its variables and constants take at least {words} words, and TAM addresses {DATA_WORDS}");
        return Err(BuildError::does_not_fit(&sizes, span));
    }
    let globals = globals.into_iter().map(|global| (global, generator.addresses[global].displacement)).collect();
    Ok(Compiled { code: generator.code, globals, scopes: generator.scopes })
}

/// A value in pieces that one instruction can move: the offset and size of each.
fn pieces(size: i32) -> impl DoubleEndedIterator<Item = (i32, u16)> {
    (0..size.min(MAXINT)).step_by(WIDEST as usize).map(move |offset| (offset, (size - offset).min(WIDEST) as u16))
}

impl<'a> Generator<'_, 'a> {
    fn size(&self, ty: Type) -> i32 {
        LAYOUT.size(self.program, ty).min(1 << 24)
    }

    fn uses(&self, variable: VariableId) -> &Uses<'a> {
        self.attributes.get_or_init(|| self.program.attributes()).uses(variable)
    }

    fn mark(&mut self, item: Item) {
        let frame = (self.frame(), self.routine.height);
        let scope = self.routine.scope;
        self.code.push(Entry { item, span: self.span, failure: None, frame, scope });
    }

    fn emit(&mut self, instruction: Instruction) {
        self.mark(Item::Instruction(instruction, None));
    }

    fn emit_all(&mut self, instructions: &[Instruction]) {
        for &instruction in instructions {
            self.emit(instruction);
        }
    }

    fn emit_to(&mut self, instruction: Instruction, label: Label) {
        self.mark(Item::Instruction(instruction, Some(label)));
    }

    fn new_label(&mut self) -> Label {
        self.label_count += 1;
        Label::new(self.label_count - 1)
    }

    fn entry(&mut self, function: FunctionId) -> Label {
        let label = self.entries[function].unwrap_or_else(|| self.new_label());
        *self.entries[function].insert(label)
    }

    /// A number as a word. One that is not, the program is too large for.
    fn word(&mut self, value: i32) -> i16 {
        if value.abs() > MAXINT {
            self.too_large.get_or_insert((value.abs(), self.span));
        }
        value as i16
    }

    fn literal(&mut self, value: i32) {
        let value = self.word(value);
        self.emit(LoadLiteral(value));
    }

    fn add_constant(&mut self, constant: i32) {
        if constant != 0 {
            self.literal(constant);
            self.emit(Primitive(P::Add));
        }
    }

    fn jump(&mut self, target: Label) {
        self.emit_to(Jump(0, Register::Cb), target);
    }

    fn jump_if(&mut self, value: i32, target: Label) {
        self.emit_to(JumpIf(value as u16, 0, Register::Cb), target);
    }

    fn set_height(&mut self, height: i32) {
        self.word(height);
        self.routine.height = height.min(1 << 24);
    }

    /// The register that addresses the current frame.
    fn frame(&self) -> Register {
        if self.routine.level == 0 { Register::Sb } else { Register::Lb }
    }

    /// Pushes zeros by doubling those already pushed.
    fn zeros(&mut self, count: i32) {
        let mut done = 0;
        while done < count.min(MAXINT) {
            let step = done.min(count - done).clamp(1, WIDEST);
            self.emit(if step == 1 { LoadLiteral(0) } else { Load(step as u16, -step as i16, Register::St) });
            done += step;
        }
    }

    /// With `kept` words on top of a stack of `top`, drops the `dropped` words under them.
    fn slide(&mut self, kept: i32, dropped: i32, top: i32) {
        let count = self.word(dropped);
        if dropped > 0 && kept <= WIDEST {
            self.emit(Pop(kept as u16, count));
        } else if dropped > 0 {
            self.copy_within_frame(top - kept, top - kept - dropped, kept);
            self.emit(Pop(0, count));
        }
    }

    fn copy_within_frame(&mut self, from: i32, to: i32, size: i32) {
        for (offset, words) in pieces(size) {
            let (from, to) = (self.word(from + offset), self.word(to + offset));
            self.emit(Load(words, from, self.frame()));
            self.emit(Store(words, to, self.frame()));
        }
    }

    /// TAM has no data segment, so the program starts by pushing its static data, and then its globals.
    fn lay_out_statics(&mut self) -> Vec<VariableId> {
        let program = self.program;
        let (data, globals) = used_data_and_globals(self.program);
        let words = |item: &Datum| if let &Datum::Bytes(text) = item { program.text(text).len() as i32 } else { 1 };
        // Address 0 is null, so nothing may be there.
        let mut height = i32::from(!data.is_empty());
        self.zeros(height);
        for &id in &data {
            self.data.insert(id, height);
            height = program.data(id).1.iter().map(words).fold(height, i32::saturating_add).min(1 << 24);
        }
        self.set_height(height);
        for &item in data.iter().flat_map(|&id| program.data(id).1).filter(|_| height <= MAXINT) {
            match item {
                Datum::Bytes(text) => {
                    for &byte in program.text(text) {
                        self.literal(byte.into());
                    }
                }
                Datum::Code(function) => self.code_address(function),
                Datum::Address(id) => self.emit(LoadAddress(self.data[id] as i16, Register::Sb)),
                Datum::Word(value) => self.literal(value),
                _ => unreachable!("the library makes no other data"),
            }
        }
        for &global in &globals {
            self.declare(global, self.routine.height);
        }
        self.zeros(self.routine.height - height);
        globals
    }

    /// Gives a variable the words from `displacement` up, which become the top of the frame.
    fn declare(&mut self, variable: VariableId, displacement: i32) {
        self.addresses.insert(variable, KnownAddress { level: self.routine.level, displacement });
        self.set_height(displacement + self.size(self.program.variable(variable).ty));
        self.enter_scope(variable, displacement);
    }

    fn enter_scope(&mut self, variable: VariableId, displacement: i32) {
        self.routine.scope = self.scopes.extend(self.routine.scope, variable, displacement);
    }

    fn code_address(&mut self, function: FunctionId) {
        let entry = self.entry(function);
        self.emit_to(LoadAddress(0, Register::Cb), entry);
    }

    fn level(&self, function: FunctionId) -> u32 {
        if self.program.function(function).nested { self.levels[function] } else { 1 }
    }

    /// `g: execute C; RETURN(n) d`
    fn routine(&mut self, id: FunctionId) {
        let function = self.program.function(id);
        let entry = self.entry(id);
        let outer = (self.routine, self.span);
        let arguments = function
            .parameters
            .iter()
            .fold(0, |words, &parameter| (words + self.size(self.program.variable(parameter).ty)).min(1 << 24));
        let level = self.level(id);
        let result = self.size(function.result);
        self.routine = Routine { id, level, height: -arguments, arguments, result, scope: Scope::default() };
        self.span = function.span;
        for &parameter in function.parameters {
            self.declare(parameter, self.routine.height);
        }
        self.set_height(LINK_DATA);
        self.mark(Item::Routine(id));
        self.mark(Item::Label(entry));
        self.tail(function.body.expect("a reachable function has a body"), function.result);
        self.leave_routine();
        (self.routine, self.span) = outer;
    }

    /// Returns with the result that is on top. One too wide for `RETURN` goes in room that the caller has left for it.
    fn leave_routine(&mut self) {
        let Routine { arguments, result, height, .. } = self.routine;
        if result > WIDEST {
            self.copy_within_frame(height - result, -arguments - result, result);
        }
        let arguments = self.word(arguments);
        self.emit(Return(if result > WIDEST { 0 } else { result as u16 }, arguments));
    }

    /// Evaluates a node for its effects.
    fn statement(&mut self, node: Expr<'a>) {
        let height = self.routine.height;
        self.value(node);
        self.slide(0, self.routine.height - height, self.routine.height);
        self.set_height(height);
    }

    /// Evaluates what ends a block, a branch or a body, leaving a value of the type wanted there.
    fn tail(&mut self, node: Expr<'a>, wanted: Type) {
        let height = self.routine.height;
        if wanted.has_value() {
            self.value(node)
        } else {
            self.statement(node)
        }
        self.set_height(height + self.size(wanted));
    }
}
