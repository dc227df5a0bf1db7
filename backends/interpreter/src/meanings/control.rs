//! Sequences, choices, loops, jumps and failure.

use hourglass_host::Ending;
use hourglass_ir::{Case, Expr, FunctionId, LabelId, failure};
use hourglass_source::Span;

use super::Meanings;
use crate::machine::{Cause, Code, Event, Point, Unwind};

impl<'a> Meanings<'a> {
    /// Evaluates statements in turn, and gives the last one's value.
    pub fn sequence(self, statements: &[Code<'a>]) -> Code<'a> {
        match *statements {
            [] => Code::Constant(0),
            [only] => only,
            [Code::Closure(first), last] => self.code(move |m| {
                first(m)?;
                m.evaluate(&last)
            }),
            [ref earlier @ .., last] => {
                let earlier = self.list(earlier);
                self.code(move |m| {
                    for statement in earlier {
                        if let Code::Closure(run) = statement {
                            run(m)?;
                        }
                    }
                    m.evaluate(&last)
                })
            }
        }
    }

    pub fn choose(self, condition: Code<'a>, then: Code<'a>, otherwise: Code<'a>) -> Code<'a> {
        self.code(move |m| if m.evaluate(&condition)? != 0 { m.evaluate(&then) } else { m.evaluate(&otherwise) })
    }

    pub fn switch(self, value: Code<'a>, cases: &'a [Case], branches: &[Code<'a>], otherwise: Code<'a>) -> Code<'a> {
        let branches = self.list(branches);
        self.code(move |m| {
            let value = m.evaluate(&value)?;
            let found = cases.binary_search_by_key(&value, |case| case.value.into());
            m.evaluate(found.map_or(&otherwise, |found| &branches[cases[found].branch]))
        })
    }

    pub fn repeat(self, condition: Code<'a>, body: Code<'a>, node: Expr<'a>) -> Code<'a> {
        self.code(move |m| {
            while m.evaluate(&condition)? != 0 {
                m.count_step(node)?;
                m.evaluate(&body)?;
            }
            Ok(0)
        })
    }

    /// Catches exits to a label, or for `None` returns from the function.
    pub fn label(self, label: Option<LabelId>, body: Code<'a>) -> Code<'a> {
        self.code(move |m| {
            let top = m.top;
            match (m.evaluate(&body), &m.cause) {
                (Err(Unwind), &Cause::Exit(target, value)) if target == label => {
                    m.top = top;
                    Ok(value)
                }
                (result, _) => result,
            }
        })
    }

    pub fn exit(self, label: Option<LabelId>, value: Code<'a>) -> Code<'a> {
        self.code(move |m| {
            m.cause = Cause::Exit(label, m.evaluate(&value)?);
            Err(Unwind)
        })
    }

    pub fn fail(self, detail: Code<'a>, node: Expr<'a>) -> Code<'a> {
        self.code(move |m| {
            let detail = m.evaluate(&detail)?;
            let message = failure::wording(m.program, node) + String::from_utf8_lossy(m.heap.text(detail));
            Err(m.end(Ending::Failed(failure::report(message, node.span)), node))
        })
    }

    pub fn halt(self, status: Code<'a>, node: Expr<'a>) -> Code<'a> {
        self.code(move |m| {
            let status = m.evaluate(&status)?;
            Err(m.end(Ending::halted(status as u8), node))
        })
    }

    /// Shows a watcher that a phrase is next.
    pub fn watched(self, point: Point<'a>, phrase: Code<'a>) -> Code<'a> {
        self.code(move |m| {
            m.tell_watcher(Event::Reach(point));
            m.evaluate(&phrase)
        })
    }

    /// Shows a watcher that a call begins and ends.
    pub fn watched_body(self, function: FunctionId, body: Code<'a>) -> Code<'a> {
        self.code(move |m| {
            m.tell_watcher(Event::Call(function));
            let result = m.evaluate(&body);
            m.tell_watcher(Event::Return(result.as_ref().ok().copied()));
            result
        })
    }

    /// Checks for room on the native stack, inside a very deep tree.
    pub fn deep(self, inner: Code<'a>) -> Code<'a> {
        self.code(move |m| m.evaluate_deeply(&inner, || Span::NONE))
    }
}
