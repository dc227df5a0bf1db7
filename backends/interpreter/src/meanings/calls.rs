//! Calls of functions, closures and methods.

use hourglass_host::Resource;
use hourglass_ir::{Expr, FunctionId, Id};

use super::Meanings;
use crate::heap::Value;
use crate::machine::{Call, Cause, Code, Evaluated, LINKS, Machine, Routine, Slots, Unwind};

const DEEPEST_CALL: u32 = 1_000_000;
/// A closure is a function's index above this bit, and a frame below.
const CLOSURE_SHIFT: u32 = 36;

#[derive(Clone, Copy)]
pub enum Callee<'a> {
    /// With the number of static links to follow for its own, if it needs one.
    Function(FunctionId, Option<u32>),
    Closure(Code<'a>),
    /// An entry in the dispatch table of the last argument's class.
    Method(u32),
}

#[derive(Clone, Copy)]
pub struct Argument<'a> {
    pub code: Code<'a>,
    /// Its size, if it is an aggregate.
    pub aggregate: Option<Slots>,
}

impl<'a> Meanings<'a> {
    pub fn closure(self, function: FunctionId, hops: Option<u32>) -> Code<'a> {
        self.code(move |m| Ok((function.index() as Value) << CLOSURE_SHIFT | static_link(m, hops) as Value))
    }

    pub fn call(self, callee: Callee<'a>, arguments: &[Argument<'a>], node: Expr<'a>) -> Code<'a> {
        if arguments.iter().any(|argument| argument.aggregate.is_some()) {
            let arguments = self.list(arguments);
            return self.call_with(callee, node, move |m| push_arguments(m, arguments, node));
        }
        // Passing a fixed number of scalars needs no loop.
        match *arguments {
            [a] => self.call_with(callee, node, move |m| push_scalars(m, [&a.code], node)),
            [a, b] => self.call_with(callee, node, move |m| push_scalars(m, [&a.code, &b.code], node)),
            [a, b, c] => self.call_with(callee, node, move |m| push_scalars(m, [&a.code, &b.code, &c.code], node)),
            _ => {
                let arguments = self.list(arguments);
                self.call_with(callee, node, move |m| push_scalars(m, arguments.iter().map(|each| &each.code), node))
            }
        }
    }

    /// Starts a frame with `push`, finds the function and its static link, and enters it.
    fn call_with(
        self,
        callee: Callee<'a>,
        node: Expr<'a>,
        push: impl Fn(&mut Machine<'_, 'a, '_>) -> Evaluated<Slots> + Copy + 'a,
    ) -> Code<'a> {
        match callee {
            Callee::Function(function, hops) => self.code(move |m| {
                let frame = push(m)?;
                enter(m, function, frame, static_link(m, hops), node)
            }),
            Callee::Closure(closure) => self.code(move |m| {
                let frame = push(m)?;
                let (function, link) = open_closure(m.evaluate(&closure)?);
                enter(m, function, frame, link, node)
            }),
            Callee::Method(entry) => self.code(move |m| {
                let frame = push(m)?;
                let function = find_method(m, entry, node)?;
                enter(m, function, frame, 0, node)
            }),
        }
    }

    /// Starts a frame as any call does, and then leaves the function. Whoever entered that makes the call.
    pub fn tail_call(self, callee: Callee<'a>, arguments: &[Argument<'a>], node: Expr<'a>) -> Code<'a> {
        let arguments = self.list(arguments);
        self.code(move |m| {
            let frame = push_arguments(m, arguments, node)?;
            let (function, link) = match callee {
                Callee::Function(function, hops) => (function, static_link(m, hops)),
                Callee::Closure(closure) => open_closure(m.evaluate(&closure)?),
                Callee::Method(entry) => (find_method(m, entry, node)?, 0),
            };
            m.count_step(node)?;
            m.cause = Cause::TailCall(Call { function, link, start: frame..m.top });
            Err(Unwind)
        })
    }
}

/// A closure's function and its static link.
#[inline(always)]
fn open_closure(closure: Value) -> (FunctionId, Slots) {
    (FunctionId::new((closure >> CLOSURE_SHIFT) as usize), (closure & ((1 << CLOSURE_SHIFT) - 1)) as Slots)
}

/// An entry in the dispatch table of the receiver, which is on top of the stack.
#[inline(always)]
fn find_method<'a>(m: &mut Machine<'_, 'a, '_>, entry: u32, node: Expr<'a>) -> Evaluated<FunctionId> {
    let Some((class, _)) = m.heap.object(m.stack[m.top - 1]) else { return Err(m.fail(node)) };
    Ok(m.loaded.classes[class as usize].1[entry as usize])
}

#[inline(always)]
fn static_link(m: &Machine, hops: Option<u32>) -> Slots {
    hops.map_or(0, |hops| m.linked_frame(hops))
}

/// Starts a frame with room for the links and then the arguments, and gives where.
#[inline(always)]
fn push_arguments<'a>(m: &mut Machine<'_, 'a, '_>, arguments: &[Argument<'a>], node: Expr<'a>) -> Evaluated<Slots> {
    let frame = m.top;
    m.extend(frame + LINKS, node)?;
    for argument in arguments {
        let value = m.evaluate(&argument.code)?;
        let position = m.top;
        m.extend(position + argument.aggregate.unwrap_or(1), node)?;
        match argument.aggregate {
            Some(size) => m.stack.copy_within(value as Slots..value as Slots + size, position),
            None => m.stack[position] = value,
        }
    }
    Ok(frame)
}

/// [`push_arguments`], where none is an aggregate.
#[inline(always)]
fn push_scalars<'c, 'a: 'c>(
    m: &mut Machine<'_, 'a, '_>,
    arguments: impl IntoIterator<Item = &'c Code<'a>, IntoIter: ExactSizeIterator>,
    node: Expr<'a>,
) -> Evaluated<Slots> {
    let frame = m.top;
    let arguments = arguments.into_iter();
    m.extend(frame + LINKS + arguments.len(), node)?;
    for (position, argument) in (frame + LINKS..).zip(arguments) {
        m.stack[position] = m.evaluate(argument)?;
    }
    Ok(frame)
}

/// Runs a function whose arguments are in `frame`.
#[inline(always)]
fn enter<'a>(
    m: &mut Machine<'_, 'a, '_>,
    function: FunctionId,
    frame: Slots,
    link: Slots,
    node: Expr<'a>,
) -> Evaluated {
    m.count_step(node)?;
    if m.depth == DEEPEST_CALL {
        return Err(m.exhaust(Resource::Stack, node));
    }
    run_body(m, function, frame, link, node)?.or_else(|Unwind| after_unwinding(m, function, frame, node))
}

/// What a function's body gives, unless there is no room for its frame.
#[inline(always)]
fn run_body<'a>(
    m: &mut Machine<'_, 'a, '_>,
    function: FunctionId,
    frame: Slots,
    link: Slots,
    node: Expr<'a>,
) -> Evaluated<Evaluated> {
    let Routine { body, frame_size } = m.loaded.routines[function];
    let caller = m.frame;
    m.extend(frame + frame_size, node)?;
    m.stack[frame] = link as Value;
    m.frame = frame;
    m.depth += 1;
    let result = m.evaluate_deeply(&body, || node.span);
    m.depth -= 1;
    m.top = frame;
    m.frame = caller;
    Ok(result)
}

/// A body has been abandoned. If that was for a tail call, this makes it in the same frame, and so on until one returns.
#[inline(never)]
fn after_unwinding<'a>(
    m: &mut Machine<'_, 'a, '_>,
    mut function: FunctionId,
    frame: Slots,
    node: Expr<'a>,
) -> Evaluated {
    let is_tail_call = matches!(m.cause, Cause::TailCall(_));
    while let Cause::TailCall(call) = &m.cause {
        let call = call.clone();
        function = call.function;
        m.stack.copy_within(call.start, frame);
        if let Ok(result) = run_body(m, function, frame, call.link, node)? {
            return Ok(result);
        }
    }
    m.record(function, frame, node, is_tail_call);
    Err(Unwind)
}
