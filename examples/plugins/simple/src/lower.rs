//! From the checked tree to IR.

use std::collections::HashMap;

use hourglass::ir::{FunctionId, VariableId};
use hourglass::prelude::*;

use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;

struct Lowering<'l, 'a> {
    program: &'l Program<'a>,
    analysis: &'l Analysis<'a>,
    functions: HashMap<NodeId, FunctionId>,
    variables: HashMap<NodeId, VariableId>,
}

pub fn program<'a>(program: Program<'a>, analysis: &Analysis<'a>) -> Program<'a> {
    let mut lowering = Lowering { program: &program, analysis, functions: HashMap::new(), variables: HashMap::new() };
    let mut bodies = Vec::new();
    // Every function is declared before any body is lowered, so that each can call the others.
    for node in analysis.tree.nodes() {
        let Phrase::Definition { name, parameters, body } = node.phrase else { continue };
        let variables: Vec<_> =
            parameters.iter().map(|node| program.add_variable(node.name().text, node.span, Type::INT32)).collect();
        lowering.variables.extend(parameters.iter().map(|node| node.id).zip(variables.iter().copied()));
        let function = program.add_function(name.text, name.span, &variables, Type::INT32);
        lowering.functions.insert(node.id, function);
        bodies.push((function, body));
    }
    bodies.iter().for_each(|&(function, body)| program.set_body(function, lowering.expression(body)));

    let (first, b) = (bodies[0].0, program.at(program.function(bodies[0].0).span));
    let arguments: Vec<_> = program.function(first).parameters.iter().map(|_| b.read_number_line()).collect();
    program.set_body(program.entry(), b.block(&[b.write(b.call(first, &arguments)), b.write(b.byte(b'\n'))]));
    program
}

impl<'a> Lowering<'_, 'a> {
    fn expression(&self, node: Node<'a>) -> Expr<'a> {
        let (b, lower) = (self.program.at(node.span), |part| self.expression(part));
        let declaration = || self.analysis.declaration(node).expect("the names have been checked").id;
        with_stack(|| match node.phrase {
            Phrase::Integer(digits) => b.int(Type::INT32, digits.parse().expect("the number has been checked")),
            Phrase::Variable(_) => b.variable(self.variables[&declaration()]),
            Phrase::Call(_, arguments) => {
                b.call(self.functions[&declaration()], &arguments.iter().copied().map(lower).collect::<Vec<_>>())
            }
            Phrase::Binary(operation, [left, right]) => b.arithmetic(operation, lower(left), lower(right)),
            Phrase::If([left, right, then, otherwise]) => {
                b.if_else(b.equal(lower(left), lower(right)), lower(then), lower(otherwise))
            }
            _ => unreachable!("not an expression"),
        })
    }
}
