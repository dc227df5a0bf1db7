//! A tail call's frame is gone when the callee starts, so nothing that the callee gets may point into it.

use hourglass_source::Diagnostic;

use super::invalid;
use crate::attributes::{Attributes, Outliving};
use crate::{Expr, FunctionId, IdMap, Kinds, Op, Program};

pub(super) fn check(program: &Program) -> Result<(), Diagnostic> {
    let attributes = program.attributes();
    let outliving = Outliving::new(program, &attributes);
    let mut links = IdMap::<FunctionId, Option<FunctionId>>::default();
    // The entry's frame lasts as long as the program, and a function that outlives its parent has no link to it.
    for parent in program.functions().filter(|&parent| parent != program.entry()) {
        for nested in attributes.summary(parent).nested().filter(|&nested| !outliving.includes(nested)) {
            links[nested] = Some(parent);
        }
    }

    for (function, body) in program.bodies() {
        let frame = Frame { program, attributes: &attributes, links: &links, function };
        let mut calls = Vec::new();
        body.walk_to(Kinds::TAIL_CALL, |node| {
            if node.op == Op::TailCall {
                calls.push(node.operands[0]);
            }
        });
        calls.into_iter().try_for_each(|call| frame.check(call))?;
    }
    Ok(())
}

/// The frame of one function.
struct Frame<'f, 'a> {
    program: &'f Program<'a>,
    attributes: &'f Attributes<'a>,
    /// For each function that has a static link, the function whose frame that points to.
    links: &'f IdMap<FunctionId, Option<FunctionId>>,
    function: FunctionId,
}

impl<'a> Frame<'_, 'a> {
    fn check(&self, call: Expr<'a>) -> Result<(), Diagnostic> {
        let caller = self.program.function(self.function).name;
        let refusal = |what: &str, span| {
            invalid(&format!("a tail call cannot keep a reference into the frame of `{caller}`, and {what}"), span)
        };
        if let Op::Call(callee) = call.op
            && self.links[callee] == Some(self.function)
        {
            let callee = self.program.function(callee).name;
            let help = format!("use a plain `call`, declare `{callee}` further out, or tail call its `function_value`");
            return Err(refusal(&format!("`{callee}` has a static link to it"), call.span).help(help));
        }
        match call.operands.iter().find(|operand| self.program.is_downward(operand.ty) && self.holds_target_of(operand))
        {
            Some(operand) => Err(refusal("this points there", operand.span.or(call.span)).help("use a plain `call`")),
            None => Ok(()),
        }
    }

    /// Whether a reference or a closure points into this frame.
    fn holds_target_of(&self, mut pointer: Expr<'a>) -> bool {
        loop {
            pointer = match pointer.op {
                Op::Closure(function) => return self.links[function] == Some(self.function),
                // What is referred to.
                Op::Variable(variable) if !self.program.is_downward(pointer.ty) => {
                    return self.attributes.uses(variable).owner() == Some(self.function);
                }
                // A parameter has no initial value, and points into an older frame.
                Op::Variable(variable) => match self.attributes.uses(variable).initial() {
                    Some(initial) => initial,
                    None => return false,
                },
                Op::Ref => pointer.operands[0].root(),
                Op::Deref => pointer.operands[0],
                _ => return true,
            };
        }
    }
}
