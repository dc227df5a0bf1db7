//! From the checked tree to IR. `hourglass::ir::Builder` lists everything that a program can be made of.

use std::collections::HashMap;

use hourglass::ir::VariableId;
use hourglass::prelude::*;

use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;

struct Lowering<'l, 'a> {
    program: &'l Program<'a>,
    analysis: &'l Analysis<'a>,
    variables: HashMap<NodeId, VariableId>,
}

pub fn program<'a>(program: Program<'a>, analysis: &Analysis<'a>) -> Program<'a> {
    let mut lowering = Lowering { program: &program, analysis, variables: HashMap::new() };
    program.set_body(program.entry(), lowering.phrase(analysis.tree.root()));
    program
}

impl<'a> Lowering<'_, 'a> {
    fn phrase(&mut self, node: Node<'a>) -> Expr<'a> {
        let b = self.program.at(node.span);
        with_stack(|| match node.phrase {
            Phrase::Block(statements) => b.block(&statements.iter().map(|node| self.phrase(node)).collect::<Vec<_>>()),
            Phrase::Let(name, value) => {
                let variable = self.program.add_variable(name.text, name.span, Type::INT32);
                self.variables.insert(node.id, variable);
                b.bind(variable, self.phrase(value))
            }
            Phrase::Print(value) => b.block(&[b.write(self.phrase(value)), b.write(b.byte(b'\n'))]),
            Phrase::Integer(digits) => b.int(Type::INT32, digits.parse().expect("the number has been checked")),
            Phrase::Variable(_) => {
                let declaration = self.analysis.declaration(node).expect("the name has been checked");
                b.variable(self.variables[&declaration.id])
            }
            Phrase::Binary(operation, left, right) => b.arithmetic(operation, self.phrase(left), self.phrase(right)),
            Phrase::Error => unreachable!("a tree with errors is not lowered"),
        })
    }
}
