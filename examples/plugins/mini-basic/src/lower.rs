//! From the checked tree to IR. The program is a loop around a switch on the number of the next command, so `go` is an
//! assignment to that number.

use hourglass::ir::Input;
use hourglass::prelude::*;

use crate::ast::{Node, Phrase};

pub fn program<'a>(program: Program<'a>, root: Node<'a>, commands: &[Node<'a>]) -> Program<'a> {
    let global = |letter: char| program.add_global(&letter.to_string(), root.span, Type::FLOAT64);
    let variables: Vec<_> = ('a'..='z').map(global).collect();
    let b = program.at(root.span);
    let next = program.add_variable("next", root.span, Type::INT32);
    let cases = commands.iter().zip(0..).map(|(command, number)| {
        let go_on = b.assign(b.variable(next), b.int(Type::INT32, number + 1));
        ([number], b.block(&[go_on, phrase(&program, &variables, next, command)]))
    });
    let step = b.switch(b.variable(next), cases, b.return_with(None));
    program.set_body(program.entry(), b.block(&[b.declare(next), b.while_loop(b.bool(true), step)]));
    program
}

fn phrase<'a>(program: &Program<'a>, variables: &[VariableId], next: VariableId, node: Node<'a>) -> Expr<'a> {
    let (b, lower) = (program.at(node.span), |part| phrase(program, variables, next, part));
    with_stack(|| match node.phrase {
        Phrase::Assign(variable, value) => b.assign(lower(variable), lower(value)),
        Phrase::Read(variable) => b.assign(lower(variable), b.parse_float(b.read(Input::Line))),
        Phrase::Write(value) => b.block(&[b.write(lower(value)), b.write(b.byte(b'\n'))]),
        Phrase::Go(condition, label) => {
            let label = b.int(Type::INT32, label.text.parse().expect("the label has been checked"));
            b.when(condition.map_or(b.bool(true), lower), b.assign(b.variable(next), label))
        }
        Phrase::Stop => b.return_with(None),
        Phrase::Compare(left, relation, right) => b.compare(relation, lower(left), lower(right)),
        Phrase::Binary(left, operation, right) => b.arithmetic(operation, lower(left), lower(right)),
        Phrase::Numeral(value) => b.float(value),
        Phrase::Variable(name) => b.variable(variables[usize::from(name.text.as_bytes()[0] - b'a')]),
        Phrase::Program(_) | Phrase::Error => unreachable!("not a command or an expression"),
    })
}
