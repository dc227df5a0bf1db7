//! Dispatch. The arguments are evaluated first and the receiver last, which is also the IR's order.

use hourglass_ir::{Builder, Expr, Input, Op};
use hourglass_kit::ClassRef;

use super::Lowering;
use crate::ast::{Node, Phrase};
use crate::attributes::Method;
use crate::basic::{self, Basic};

impl<'a> Lowering<'_, 'a> {
    pub(super) fn dispatch(&mut self, node: Node<'a>) -> Expr<'a> {
        let Phrase::Dispatch { receiver, class, method: name, arguments } = node.phrase else {
            unreachable!("not a dispatch")
        };
        let analysis = self.analysis;
        let b = self.program.at(name.span);
        let result = self.type_of(node);
        let method = analysis.method(node).expect("a checked program declares every method");
        let known = analysis.receiver_type(node).class().unwrap_or_default();

        let lower = |(position, argument): (usize, &Node<'a>)| {
            self.value_as(argument, self.representation(analysis.formal_type(method, position)))
        };
        let mut operands: Vec<_> = arguments.iter().enumerate().map(lower).collect();
        operands.push(match receiver {
            None => self.receiver(b),
            Some(receiver)
                if basic::is_value(known) || matches!(receiver.phrase, Phrase::Identifier("self") | Phrase::New(_)) =>
            {
                self.value(receiver)
            }
            Some(receiver) => b.require(self.value(receiver), &format!("dispatch to `{name}` on void")),
        });
        match method {
            Method::Written(method) => {
                let call = if class.is_some() {
                    b.call(self.function(method), &operands)
                } else {
                    b.cannot_fail().node(Op::CallMethod(self.declarations.method(method)), &operands)
                };
                b.cannot_fail().cast(result, call)
            }
            Method::Basic(basic) => {
                // Where a descendant overrides a basic method, its objects are picked out by a class test.
                let overriders = self.overriders.get(&basic.which).filter(|_| class.is_none()).into_iter().flatten();
                let overriders: Vec<_> =
                    overriders.copied().filter(|&(class, _)| analysis.classes.descends(class, known)).collect();
                let mut statements = Vec::new();
                let operands = self.settle(b, &mut statements, &operands);
                let mut chain = b.widen(result, self.basic(b, basic.which, &operands(), known));
                for (class, slot) in overriders {
                    let mut arguments = operands();
                    let receiver = arguments.pop().expect("the receiver is the last operand");
                    let call = b.cannot_fail().call_method(
                        slot,
                        &arguments,
                        b.cannot_fail().cast(self.object_type(class), receiver),
                    );
                    let test = b.cannot_fail().is_instance(operands()[arguments.len()], self.class(class));
                    chain = b.typed(Op::If, result, &[test, call, chain]);
                }
                b.sequence(statements, chain)
            }
        }
    }

    /// Evaluates operands in order, and gives a way to name their values any number of times.
    fn settle<'b>(
        &self,
        b: Builder<'b, 'a>,
        statements: &mut Vec<Expr<'a>>,
        operands: &[Expr<'a>],
    ) -> impl Fn() -> Vec<Expr<'a>> + use<'a, 'b> {
        let is_fixed =
            |operand: Expr| matches!(operand.op, Op::Constant(_) | Op::Text(_)) || operand.variable() == self.receiver;
        let settle = |&operand: &Expr<'a>| {
            if is_fixed(operand) { operand } else { b.variable(b.temporary(statements, operand)) }
        };
        let leaves: Vec<_> = operands.iter().map(settle).collect();
        move || leaves.iter().map(|leaf| b.typed(leaf.op, leaf.ty, &[])).collect()
    }

    /// What a basic method does. `known` is the receiver's static class.
    fn basic(&mut self, b: Builder<'_, 'a>, which: Basic, operands: &[Expr<'a>], known: ClassRef) -> Expr<'a> {
        let receiver = operands[operands.len() - 1];
        match which {
            Basic::Abort => {
                b.fail("`abort` was called on an object of class ", Some(self.type_name(b, receiver, known)))
            }
            Basic::TypeName => self.type_name(b, receiver, known),
            Basic::Copy if basic::is_value(known) => receiver,
            Basic::Copy => b.cannot_fail().node(Op::Copy, &[receiver]),
            Basic::OutString | Basic::OutInt => b.block(&[b.write(operands[0]), receiver]),
            Basic::InString => b.read(Input::Line),
            Basic::InInt => b.read_number_line(),
            Basic::Length => b.length(receiver),
            Basic::Concat => b.concat(receiver, operands[0]),
            Basic::Substr => b.slice(receiver, operands[0], operands[1]),
        }
    }
}
