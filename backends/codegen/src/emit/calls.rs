//! Frames and calls, by the processor's convention.

use hourglass_ir::{Comparison, FunctionId};
use hourglass_library::References;
use smallvec::SmallVec;

use super::{Emitter, StackMap};
use crate::allocate::Storage;
use crate::tac::{Instruction, Opcode, Operand, Temp, TempSet};
use crate::{Convention, Operation, Operator, Register, Symbol, Test, Value, Width};

/// A larger frame is touched at each step down, so that it cannot reach past the end of the stack unnoticed.
const LONGEST_STEP: i32 = 8 << 20;

/// Moves between registers, each as where to and where from.
type Moves = SmallVec<[(Register, Register); 8]>;

impl Emitter<'_> {
    fn add_constant(&mut self, to: Register, from: Register, value: i32) {
        if to != from || value != 0 {
            let right = Value::Constant(value);
            self.put(Operation::Binary { operator: Operator::Add, to: to.into(), left: from.into(), right });
        }
    }

    fn move_stack_pointer(&mut self, bytes: i32) {
        self.add_constant(self.convention.stack_pointer, self.convention.stack_pointer, bytes);
    }

    pub(super) fn make_frame(&mut self) {
        let Convention { link, stack_pointer, spare: next, callee: end, .. } = self.convention;
        let mut rest = self.frame.size;
        while rest > LONGEST_STEP {
            self.move_stack_pointer(-LONGEST_STEP);
            self.copy(next.into(), Value::Stack(0));
            rest -= LONGEST_STEP;
        }
        self.move_stack_pointer(-rest);
        if let Some(link) = link.filter(|_| self.frame.makes_calls) {
            self.copy(Value::Stack(0), link.into());
        }
        // A frame that has these is made on entry, when only the arguments' registers are in use.
        for run in self.frame.resident_references.extents() {
            let again = self.new_label();
            self.add_constant(next, stack_pointer, run.start);
            self.add_constant(end, stack_pointer, run.end);
            self.put(Operation::Label(again));
            self.put(Operation::Store { width: Width::Word, base: next.into(), offset: 0, from: Value::Constant(0) });
            self.add_constant(next, next, 4);
            let test = Test::Signed(Comparison::Ne);
            self.put(Operation::Branch { test, left: next.into(), right: end.into(), target: again });
        }
    }

    pub(super) fn leave_frame(&mut self) {
        if self.in_frame {
            self.note_upheaval();
            self.restore_return_address();
            self.move_stack_pointer(self.frame.size);
        }
    }

    fn restore_return_address(&mut self) {
        if let Some(link) = self.convention.link.filter(|_| self.in_frame && self.frame.makes_calls) {
            self.copy(link.into(), Value::Stack(0));
        }
    }

    /// Makes moves between registers as if all at once, breaking each cycle with the spare register.
    fn shuffle(&mut self, mut moves: Moves) {
        let spare = self.convention.spare;
        moves.retain(|(to, from)| *to != *from);
        while let Some(&(first, _)) = moves.first() {
            match moves.iter().position(|&(to, _)| moves.iter().all(|&(_, from)| from != to)) {
                Some(free) => {
                    let (to, from) = moves.swap_remove(free);
                    self.copy(to.into(), from.into());
                }
                None => {
                    self.copy(spare.into(), first.into());
                    for (_, from) in moves.iter_mut().filter(|(_, from)| *from == first) {
                        *from = spare;
                    }
                }
            }
        }
    }

    /// Makes any moves as if all at once: to the stack while the registers are unchanged, then between registers, and
    /// then the rest. None of them is to a word of the stack that another is from.
    fn move_all(&mut self, all: &[(Value, Value)]) {
        let mut moves = Moves::new();
        let mut loads = SmallVec::<[_; 8]>::new();
        for &(to, from) in all {
            match (to, from) {
                (Value::Register(to), Value::Register(from)) => moves.push((to, from)),
                (Value::Register(_), _) => loads.push((to, from)),
                _ => self.copy(to, from),
            }
        }
        self.shuffle(moves);
        for (to, from) in loads {
            self.copy(to, from);
        }
    }

    /// Where an argument is, when the stack pointer is so many bytes below what the callee's is on entry.
    fn argument(&self, position: usize, below: i32) -> Value {
        match self.convention.argument(position) {
            Value::Stack(offset) => Value::Stack(offset + below),
            register => register,
        }
    }

    /// Takes the parameters to where they are kept.
    pub(super) fn receive(&mut self, parameters: &[Instruction]) {
        let mut moves = SmallVec::<[_; 8]>::new();
        for parameter in parameters {
            if let (Opcode::Parameter(position), Some(temp)) = (parameter.opcode, parameter.result) {
                moves.push((self.place(temp), self.argument(position as usize, self.frame.size)));
            }
        }
        self.move_all(&moves);
    }

    /// Passes arguments, for a call that pushes so many bytes. `code` goes to the convention's register for a callee.
    pub(super) fn pass(&mut self, arguments: &[Operand], pushed: i32, code: Option<Value>) {
        let mut moves = SmallVec::<[_; 8]>::new();
        moves.extend(code.map(|code| (self.convention.callee.into(), code)));
        for (position, &argument) in arguments.iter().enumerate() {
            moves.push((self.argument(position, -pushed), self.value(argument)));
        }
        self.move_all(&moves);
    }

    /// Passes the arguments, and gives what to call. Without a function, the last operand is the code's address.
    fn prepare(&mut self, operands: &[Operand], function: Option<FunctionId>, pushed: i32) -> Value {
        if let Some(function) = function {
            self.pass(operands, pushed, None);
            return Value::Address(Symbol::Code(function));
        }
        let (&code, arguments) = operands.split_last().expect("an indirect call has an operand for its code");
        let code = self.value(code);
        let is_overwritten =
            |register| self.convention.arguments.iter().take(arguments.len()).any(|&used| used == register);
        let can_stay = matches!(code, Value::Register(register) if !is_overwritten(register));
        self.pass(arguments, pushed, Some(code).filter(|_| !can_stay));
        if can_stay { code } else { self.convention.callee.into() }
    }

    pub(super) fn take_result(&mut self, result: Option<Temp>) {
        if let Some(result) = result {
            self.copy(self.place(result), self.convention.result.into());
        }
    }

    /// `live` is what is live across it, if the callee may collect.
    pub(super) fn call(&mut self, call: &Instruction, function: Option<FunctionId>, live: Option<&TempSet>) {
        let callee = self.prepare(&call.operands, function, self.convention.pushed_by_call());
        self.put(Operation::Call(callee));
        if let Some(live) = live {
            self.stack_map(live, &[]);
        }
        self.take_result(call.result);
    }

    pub(super) fn tail_call(&mut self, operands: &[Operand], function: Option<FunctionId>) {
        let callee = self.prepare(operands, function, 0);
        self.leave_frame();
        if self.in_frame {
            // The arguments that are not in registers lie under the frame, and must move up to where it was.
            for position in self.convention.arguments.len()..operands.len() - usize::from(function.is_none()) {
                self.copy(self.argument(position, 0), self.argument(position, -self.frame.size));
            }
        }
        self.put(Operation::Jump(callee));
    }

    /// Pushes any link register and the live ones, which to the collector are then part of this frame.
    pub(super) fn cold_call(&mut self, call: &Instruction, function: FunctionId, live: &TempSet) {
        let mut saved = Vec::from_iter(self.convention.link);
        for temp in live.iter() {
            match self.allocation.of(temp) {
                Storage::Register(register) if !saved.contains(&register) => saved.push(register),
                _ => {}
            }
        }
        let size = 4 * saved.len() as i32;
        self.note_upheaval();
        self.restore_return_address();
        for (at, &register) in (0..).zip(&saved) {
            self.copy(Value::Stack(4 * at - size), register.into());
        }
        self.pass(&call.operands, size + self.convention.pushed_by_call(), None);
        self.move_stack_pointer(-size);
        self.note_pushed(&saved);
        self.put(Operation::Call(Value::Address(Symbol::ColdEntry(function))));
        self.stack_map(live, &saved);
        for (at, &register) in (0..).zip(&saved) {
            self.copy(register.into(), Value::Stack(4 * at));
        }
        self.move_stack_pointer(size);
    }

    /// Labels the place that a call returns to, and notes where the references are meanwhile.
    fn stack_map(&mut self, live: &TempSet, pushed: &[Register]) {
        let resumes_at = self.new_label();
        let below = 4 * pushed.len() as i32;
        let offset = |temp: Temp| match self.allocation.of(temp) {
            Storage::Slot(slot) => below + self.frame.slot(slot),
            Storage::Register(register) => {
                4 * pushed.iter().position(|&other| other == register).expect("no register is live across a call")
                    as i32
            }
        };
        let mut offsets: SmallVec<[_; 8]> =
            live.iter().filter(|&temp| self.function.info(temp).is_reference).map(offset).collect();
        offsets.sort_unstable();
        offsets.dedup();
        let mut references = References::default();
        let mut frame_size = below;
        for offset in offsets {
            references.add_run(offset..offset + 4);
        }
        if self.in_frame {
            references.add_all(&self.frame.resident_references, below);
            frame_size += self.frame.size;
        }
        self.out.stack_maps.push(StackMap { resumes_at, frame_size, references });
        self.put(Operation::Label(resumes_at));
    }
}
