//! From the checked tree to IR.

use hourglass::prelude::*;

use crate::ast::{Node, Phrase::*};
use crate::attributes::Analysis;

pub fn program<'a>(program: Program<'a>, analysis: &Analysis<'a>) -> Program<'a> {
    let declarations = Declarations::new(&program);
    let Definitions(definitions) = analysis.tree.root().phrase else { unreachable!("the root is a program") };
    for &definition in definitions {
        let Definition(_, _, body) = definition.phrase else { continue };
        program.set_body(function(&declarations, definition), expression(&declarations, analysis, body));
    }
    let first = function(&declarations, definitions[0]);
    let b = program.at(definitions[0].name().span);
    let arguments: Vec<_> = program.function(first).parameters.iter().map(|_| b.read_number_line()).collect();
    program.set_body(program.entry(), b.block(&[b.write(b.call(first, &arguments)), b.write(b.byte(b'\n'))]));
    program
}

fn function<'a>(declarations: &Declarations<'_, 'a>, definition: Node<'a>) -> FunctionId {
    let Definition(_, parameters, _) = definition.phrase else { unreachable!("the calls have been checked") };
    let parameters: Vec<_> = parameters.iter().map(|node| declarations.variable(node, Type::INT32)).collect();
    declarations.function(definition, &parameters, Type::INT32)
}

fn expression<'a>(declarations: &Declarations<'_, 'a>, analysis: &Analysis<'a>, node: Node<'a>) -> Expr<'a> {
    let (b, lower) = (declarations.at(node), |part| expression(declarations, analysis, part));
    with_stack(|| match (node.phrase, analysis.declaration(node)) {
        (Integer(value), _) => b.int(Type::INT32, value),
        (Variable(_), Some(parameter)) => b.variable(declarations.variable(parameter, Type::INT32)),
        (Call(_, arguments), Some(callee)) => {
            b.call(function(declarations, callee), &arguments.iter().copied().map(lower).collect::<Vec<_>>())
        }
        (Binary(left, operation, right), _) => b.arithmetic(operation, lower(left), lower(right)),
        (If(left, right, yes, no), _) => b.if_else(b.equal(lower(left), lower(right)), lower(yes), lower(no)),
        _ => unreachable!("a checked expression is one of those"),
    })
}
