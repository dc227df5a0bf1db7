//! Calls of functions, closures and methods.

use hourglass_host::Resource;
use hourglass_ir::{Expr, FunctionId, Id};

use super::Meanings;
use crate::heap::Value;
use crate::machine::{Code, Evaluated, LINKS, Machine, Routine, Slots};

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
                let closure = m.evaluate(&closure)?;
                let function = FunctionId::new((closure >> CLOSURE_SHIFT) as usize);
                enter(m, function, frame, (closure & ((1 << CLOSURE_SHIFT) - 1)) as Slots, node)
            }),
            Callee::Method(entry) => self.code(move |m| {
                let frame = push(m)?;
                let Some((class, _)) = m.heap.object(m.stack[m.top - 1]) else { return Err(m.fail(node)) };
                enter(m, m.loaded.classes[class as usize].1[entry as usize], frame, 0, node)
            }),
        }
    }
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
    let Routine { body, frame_size } = m.loaded.routines[function];
    let caller = m.frame;
    m.count_step(node)?;
    if m.depth == DEEPEST_CALL {
        return Err(m.exhaust(Resource::Stack, node));
    }
    m.extend(frame + frame_size, node)?;
    m.stack[frame] = link as Value;
    m.frame = frame;
    m.depth += 1;
    let result = m.evaluate_deeply(&body, || node.span);
    m.depth -= 1;
    m.top = frame;
    m.frame = caller;
    result.inspect_err(|_| m.record(function, frame, node))
}
