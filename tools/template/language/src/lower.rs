//! From the checked tree to IR. `hourglass::ir::Builder` lists everything that a program can be made of.

use hourglass::prelude::*;

use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;

struct Lowering<'l, 'a> {
    analysis: &'l Analysis<'a>,
    declarations: Declarations<'l, 'a>,
}

pub fn program<'a>(program: Program<'a>, analysis: &Analysis<'a>) -> Program<'a> {
    let lowering = Lowering { analysis, declarations: Declarations::new(&program) };
    program.set_body(program.entry(), lowering.phrase(analysis.tree.root()));
    program
}

impl<'a> Lowering<'_, 'a> {
    fn phrase(&self, node: Node<'a>) -> Expr<'a> {
        let b = self.declarations.at(node);
        with_stack(|| match node.phrase {
            Phrase::Block(statements) => b.block(&statements.iter().map(|node| self.phrase(node)).collect::<Vec<_>>()),
            Phrase::Let(_, value) => b.bind(self.declarations.variable(node, Type::INT32), self.phrase(value)),
            Phrase::Print(value) => b.block(&[b.write(self.phrase(value)), b.write(b.byte(b'\n'))]),
            Phrase::Integer(value) => b.int(Type::INT32, value),
            Phrase::Variable(_) => {
                let declaration = self.analysis.declaration(node).expect("the name has been checked");
                b.variable(self.declarations.variable(declaration, Type::INT32))
            }
            Phrase::Negate(operand) => b.negate(self.phrase(operand)),
            Phrase::Binary(left, operation, right) => b.arithmetic(operation, self.phrase(left), self.phrase(right)),
            Phrase::Error => unreachable!("a tree with errors is not lowered"),
        })
    }
}
