//! Walks the tree. Frames and waiting operands lie on one stack of values, which is also the collector's roots.

mod operations;

use hourglass_ir::{
    Arithmetic, BuildError, Console, Ending, Expr, FunctionId, Id, LabelId, Level, Outcome, Program, Resource,
    Settings, failure, text,
};
use hourglass_source::Sources;

use crate::code::{Call, Callee, Code, LINKS, Resolved, Slots, Value};
use crate::heap::{Cell, Heap};
use crate::report::Activation;

/// The native stack that the walk runs on. Only what is used takes memory.
const NATIVE_STACK: usize = 1 << 30;
/// What must be left of it at a call, or at a [`Code::Deep`].
const MARGIN: usize = 1 << 20;
const DEEPEST_CALL: u32 = 1_000_000;
/// A closure is a function's index above this bit, and a frame below.
const CLOSURE_SHIFT: u32 = 36;

/// The walk is being abandoned, for the reason in [`Machine::cause`].
pub struct Unwind;

type Step<T = Value> = Result<T, Unwind>;

enum Cause {
    Exit(Option<LabelId>, Value),
    End(Ending),
}

pub struct Machine<'m, 'a, 'io> {
    pub program: &'m Program<'a>,
    pub resolved: &'m Resolved<'a>,
    console: &'m mut Console<'io>,
    pub stack: Vec<Value>,
    top: Slots,
    frame: Slots,
    pub heap: Heap,
    memory: usize,
    steps_left: u64,
    depth: u32,
    /// The lowest native address that the walk may reach.
    native_limit: usize,
    cause: Cause,
    /// After a failure: the node that each call had reached, innermost first.
    pub activations: Vec<Activation<'a>>,
    reached: Option<Expr<'a>>,
    /// The node that failed, if it had claimed that it could not.
    false_claim: Option<Expr<'a>>,
}

#[inline(always)]
fn native_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

pub fn run<'a>(
    program: &Program<'a>,
    resolved: &Resolved<'a>,
    sources: &Sources,
    settings: &Settings,
    console: &mut Console,
) -> Result<Outcome, BuildError> {
    let mut machine = Machine {
        program,
        resolved,
        console,
        stack: Vec::new(),
        top: 0,
        frame: 0,
        heap: Heap::new(&resolved.texts, settings.gc_stress),
        memory: usize::try_from(settings.limits.memory).unwrap_or(usize::MAX),
        steps_left: settings.limits.steps,
        depth: 0,
        native_limit: 0,
        cause: Cause::End(Ending::Finished),
        activations: Vec::new(),
        reached: None,
        false_claim: None,
    };
    let (entry, body) =
        (resolved.routines[program.entry()], program.function(program.entry()).body.expect("the entry has a body"));
    let result = stacker::grow(NATIVE_STACK, || {
        machine.native_limit = native_address() - (NATIVE_STACK - MARGIN);
        machine.extend(entry.frame_size, body).map_err(|_| machine.exhaust(Resource::Memory, body))?;
        machine.evaluate(entry.body)
    });
    if let Some(node) = machine.false_claim.filter(|_| settings.check_claims) {
        let fault = format!("this `!` is false: {}", text::print_node(program, node).trim_end());
        return Err(BuildError::internal(&fault, node.span));
    }
    machine.record(program.entry(), 0, body);
    let mut ending = match (result, std::mem::replace(&mut machine.cause, Cause::End(Ending::Finished))) {
        (Err(Unwind), Cause::End(ending)) => ending,
        _ => Ending::Finished,
    };
    if let (Ending::Failed(diagnostic), Level::O0) = (&mut ending, settings.level) {
        diagnostic.notes = crate::report::call_stack(&machine, sources);
    }
    let steps = settings.limits.steps - machine.steps_left;
    let statistics = vec![
        ("steps", steps),
        (Outcome::ALLOCATED, machine.heap.allocated),
        (Outcome::COLLECTIONS, machine.heap.collections),
    ];
    Ok(Outcome::new(machine.console.finish(ending), statistics))
}

impl<'a> Machine<'_, 'a, '_> {
    #[cold]
    fn end(&mut self, ending: Ending, node: Expr<'a>) -> Unwind {
        (self.cause, self.reached) = (Cause::End(ending), Some(node));
        Unwind
    }

    #[cold]
    fn fail(&mut self, node: Expr<'a>) -> Unwind {
        self.false_claim = node.claim().map(|_| node);
        self.end(Ending::Failed(failure::report(failure::wording(self.program, node), node.span)), node)
    }

    #[cold]
    fn exhaust(&mut self, resource: Resource, node: Expr<'a>) -> Unwind {
        self.end(resource.exhausted(node.span), node)
    }

    /// Notes a call that a failure is leaving.
    #[cold]
    fn record(&mut self, function: FunctionId, frame: Slots, call: Expr<'a>) {
        self.activations.extend(self.reached.replace(call).map(|reached| Activation { function, frame, reached }));
    }

    /// Moves the top of the stack up to `top`.
    #[inline(always)]
    fn extend(&mut self, top: Slots, node: Expr<'a>) -> Step<()> {
        if top > self.stack.len() {
            self.grow(top, node)?;
        }
        self.top = top;
        Ok(())
    }

    #[cold]
    fn grow(&mut self, top: Slots, node: Expr<'a>) -> Step<()> {
        let most = self.memory.saturating_sub(self.heap.in_use) / size_of::<Value>();
        if top > most {
            return Err(self.exhaust(Resource::Stack, node));
        }
        self.stack.resize((top + top / 4 + 256).min(most), 0);
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, value: Value, node: Expr<'a>) -> Step<()> {
        self.extend(self.top + 1, node)?;
        self.stack[self.top - 1] = value;
        Ok(())
    }

    #[inline(always)]
    fn count_step(&mut self, node: Expr<'a>) -> Step<()> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or_else(|| self.exhaust(Resource::Steps, node))?;
        Ok(())
    }

    #[inline(always)]
    pub fn linked_frame(&self, frame: Slots, hops: u32) -> Slots {
        (0..hops).fold(frame, |frame, _| self.stack[frame] as Slots)
    }

    /// Most operands are leaves, which are not worth a call.
    #[inline(always)]
    fn operand(&mut self, code: &Code<'a>) -> Step {
        match *code {
            Code::Local(slot) => Ok(self.stack[self.frame + slot]),
            Code::Constant(value) => Ok(value),
            _ => self.evaluate(code),
        }
    }

    fn evaluate(&mut self, mut code: &Code<'a>) -> Step {
        loop {
            return Ok(match *code {
                Code::Constant(value) => value,
                Code::Local(slot) => self.stack[self.frame + slot],
                Code::Global(slot) => self.stack[slot],
                Code::Address { hops, slot } => (self.linked_frame(self.frame, hops) + slot) as Value,
                Code::Offset(base, offset) => self.operand(base)? + offset as Value,
                Code::Element { array, index, length, size, node } => {
                    let (array, index) = (self.operand(array)?, self.operand(index)?);
                    if !(0..length.into()).contains(&index) {
                        return Err(self.fail(node));
                    }
                    array + index * Value::from(size)
                }
                Code::Load(address) => {
                    let address = self.operand(address)?;
                    self.stack[address as Slots]
                }
                Code::SetLocal(slot, value) => {
                    let value = self.operand(value)?;
                    self.stack[self.frame + slot] = value;
                    0
                }
                Code::SetGlobal(slot, value) => {
                    self.stack[slot] = self.operand(value)?;
                    0
                }
                Code::Store { value, address } => {
                    let (value, address) = (self.operand(value)?, self.operand(address)?);
                    self.stack[address as Slots] = value;
                    0
                }

                Code::Wrapping(operation, left, right, node) => {
                    (self.arithmetic(operation, left, right, node)? as i32).into()
                }
                Code::Checked(operation, left, right, node) => match self.arithmetic(operation, left, right, node)? {
                    result @ -32767..=32767 => result,
                    _ => return Err(self.fail(node)),
                },
                Code::Compare(relation, left, right) => {
                    relation.holds(self.operand(left)?, self.operand(right)?).into()
                }

                Code::Sequence(earlier, last) => {
                    for statement in earlier {
                        self.evaluate(statement)?;
                    }
                    code = last;
                    continue;
                }
                Code::If(condition, then, otherwise) => {
                    code = if self.test(condition)? { then } else { otherwise };
                    continue;
                }
                Code::While(condition, body, node) => {
                    while self.test(condition)? {
                        self.count_step(node)?;
                        self.evaluate(body)?;
                    }
                    0
                }
                Code::Call(call) => return self.call(call),
                Code::Attribute(object, position, node) => *self.attribute(object, position, node)?,
                Code::Require(object, node) => match self.operand(object)? {
                    0 => return Err(self.fail(node)),
                    object => object,
                },
                _ => return self.evaluate_rare(code),
            });
        }
    }

    #[inline(always)]
    fn test(&mut self, condition: &Code<'a>) -> Step<bool> {
        match *condition {
            Code::Compare(relation, left, right) => Ok(relation.holds(self.operand(left)?, self.operand(right)?)),
            _ => Ok(self.evaluate(condition)? != 0),
        }
    }

    #[inline(always)]
    fn arithmetic(&mut self, operation: Arithmetic, left: &Code<'a>, right: &Code<'a>, node: Expr<'a>) -> Step {
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        operation.exact(left, right).ok_or_else(|| self.fail(node))
    }

    #[inline(always)]
    fn attribute(&mut self, object: &Code<'a>, position: u32, node: Expr<'a>) -> Step<&mut Value> {
        let object = self.operand(object)?;
        // The field is missing only after a cast that was falsely marked `!`.
        if self.heap.object(object).is_none_or(|(_, fields)| fields.len() <= position as usize) {
            return Err(self.fail(node));
        }
        Ok(&mut self.heap.object(object).expect("just checked").1[position as usize])
    }

    fn class_of(&mut self, object: Value, node: Expr<'a>) -> Step<u32> {
        self.heap.object(object).map(|(class, _)| class).ok_or_else(|| self.fail(node))
    }

    #[inline(never)]
    fn call(&mut self, call: &Call<'a>) -> Step {
        let (frame, caller, node) = (self.top, self.frame, call.node);
        self.extend(frame + LINKS, node)?;
        for (argument, size) in call.arguments {
            let value = self.operand(argument)?;
            if *size == 0 {
                self.push(value, node)?;
            } else {
                self.extend(self.top + size, node)?;
                self.stack.copy_within(value as Slots..value as Slots + size, self.top - size);
            }
        }
        let (function, link) = match call.callee {
            Callee::Function(function, hops) => (function, hops.map_or(0, |hops| self.linked_frame(caller, hops))),
            Callee::Closure(closure) => {
                let closure = self.operand(closure)? as usize;
                (FunctionId::new(closure >> CLOSURE_SHIFT), closure & ((1 << CLOSURE_SHIFT) - 1))
            }
            Callee::Method(entry) => {
                let class = self.class_of(self.stack[self.top - 1], node)?;
                (self.resolved.classes[class as usize].1[entry as usize], 0)
            }
        };
        let routine = self.resolved.routines[function];
        self.count_step(node)?;
        if self.depth == DEEPEST_CALL || native_address() < self.native_limit {
            return Err(self.exhaust(Resource::Stack, node));
        }
        self.extend(frame + routine.frame_size, node)?;
        (self.stack[frame], self.frame) = (link as Value, frame);
        self.depth += 1;
        let result = self.evaluate(routine.body);
        self.depth -= 1;
        (self.top, self.frame) = (frame, caller);
        result.inspect_err(|_| self.record(function, frame, node))
    }

    /// The rest of [`evaluate`](Self::evaluate), kept apart so that its native frame stays small.
    #[inline(never)]
    fn evaluate_rare(&mut self, code: &Code<'a>) -> Step {
        Ok(match *code {
            Code::Move { from, to, size } => {
                let (from, to) = (self.operand(from)? as Slots, self.operand(to)?);
                self.stack.copy_within(from..from + size, to as Slots);
                to
            }
            Code::Clear { slot, size } => {
                self.stack[self.frame + slot..][..size].fill(0);
                0
            }
            Code::EqualParts { left, right, size } => {
                let (left, right) = (self.operand(left)? as Slots, self.operand(right)? as Slots);
                (self.stack[left..][..size] == self.stack[right..][..size]).into()
            }
            Code::Exact(operation, left, right, node) => match self.arithmetic(operation, left, right, node)? {
                result if i32::try_from(result).is_ok() => result,
                _ => return Err(self.fail(node)),
            },
            Code::Convert(number, node) => {
                let number = self.operand(number)?;
                if node.ty.range().is_some_and(|range| range.contains(&(number as i32))) {
                    number
                } else {
                    return Err(self.fail(node));
                }
            }
            Code::Label(label, body) => {
                let top = self.top;
                match (self.evaluate(body), &self.cause) {
                    (Err(Unwind), &Cause::Exit(target, value)) if target == label => {
                        self.top = top;
                        value
                    }
                    (result, _) => return result,
                }
            }
            Code::Exit(label, value) => {
                self.cause = Cause::Exit(label, self.operand(value)?);
                return Err(Unwind);
            }
            Code::Fail(detail, node) => {
                let detail = self.operand(detail)?;
                let message = failure::wording(self.program, node) + String::from_utf8_lossy(self.heap.text(detail));
                return Err(self.end(Ending::Failed(failure::report(message, node.span)), node));
            }
            Code::Deep(_) if native_address() < self.native_limit => {
                self.cause = Cause::End(Resource::Stack.exhausted(hourglass_source::Span::NONE));
                return Err(Unwind);
            }
            Code::Deep(inner) => return self.evaluate(inner),
            Code::Closure { function, link } => (function.index() << CLOSURE_SHIFT) as Value | self.operand(link)?,
            Code::New { class, fields, size, node } => self.with_operands(fields, node, |machine, first| {
                machine.reserve(size as usize * size_of::<Value>(), node)?;
                let fields = if fields.is_empty() {
                    vec![0; size as usize].into()
                } else {
                    machine.stack[first..machine.top].into()
                };
                Ok(machine.heap.add(Cell::Object { class, fields }))
            })?,
            Code::SetAttribute { value, object, position, node } => {
                self.with_operands(std::slice::from_ref(value), node, |machine, first| {
                    let value = machine.stack[first];
                    *machine.attribute(object, position, node)? = value;
                    Ok(0)
                })?
            }
            Code::Is(object, start, end, node) => {
                let object = self.operand(object)?;
                (start..end).contains(&self.class_of(object, node)?).into()
            }
            Code::Cast(object, start, end, node) => match self.operand(object)? {
                object if object == 0 || (start..end).contains(&self.class_of(object, node)?) => object,
                _ => return Err(self.fail(node)),
            },
            Code::Read(input, node) => self.read(input, node)?,
            Code::Other(operands, node) => {
                self.with_operands(operands, node, |machine, first| machine.operation(node, first))?
            }
            _ => unreachable!("`evaluate` has the other cases"),
        })
    }

    /// Evaluates operands onto the stack, where the collector sees them, for as long as `operation` runs.
    fn with_operands(
        &mut self,
        operands: &[Code<'a>],
        node: Expr<'a>,
        operation: impl FnOnce(&mut Self, Slots) -> Step,
    ) -> Step {
        let first = self.top;
        for operand in operands {
            let value = self.operand(operand)?;
            self.push(value, node)?;
        }
        let result = operation(self, first);
        self.top = first;
        result
    }

    fn reserve(&mut self, bytes: usize, node: Expr<'a>) -> Step<()> {
        let limit = self.memory.saturating_sub(size_of_val(&self.stack[..]));
        self.steps_left = self.steps_left.saturating_sub(self.heap.stress_cost(self.top));
        if self.heap.reserve(bytes, &self.stack[..self.top], limit) {
            Ok(())
        } else {
            Err(self.exhaust(Resource::Memory, node))
        }
    }
}
