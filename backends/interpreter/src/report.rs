//! After a failure: the calls that were unfinished and the variables in scope, in the source's terms.

use hourglass_host::values::written;
use hourglass_ir::{Expr, Op, Program, TypeKind, VariableId};
use hourglass_source::Sources;
use hourglass_source::limits::with_stack;

use crate::machine::{Activation, Addresses, Machine};

// How many calls, and variables of a call, are shown.
const CALLS: usize = 8;
const VARIABLES: usize = 12;

pub fn call_stack(machine: &Machine, addresses: &Addresses, sources: &Sources) -> Vec<String> {
    let program = machine.program;
    let mut lines = Vec::new();
    for (index, activation) in machine.activations.iter().take(CALLS).enumerate() {
        let name = if activation.function == program.entry() {
            "the program".into()
        } else {
            format!("`{}`", program.function(activation.function).name)
        };
        let place =
            sources.locate(activation.reached.span).map_or(String::new(), |location| format!(", at {location}"));
        let relation = match index.checked_sub(1) {
            None => "in",
            Some(callee) if machine.activations[callee].is_tail_call => "reached by tail calls from",
            Some(_) => "called from",
        };
        lines.push(format!("{relation} {name}{place}"));
        let variables =
            in_scope(program, activation).into_iter().filter(|&variable| !program.variable(variable).span.is_none());
        let mut variables: Vec<_> = variables
            .filter(|&variable| !matches!(program.kind(program.variable(variable).ty), TypeKind::Closure(..)))
            .collect();
        variables.drain(..variables.len().saturating_sub(VARIABLES));
        for id in variables {
            let variable = program.variable(id);
            let address = (activation.frame + addresses[id].slot) as i64;
            let value = written(program, machine, variable.ty, address, variable.span);
            lines.push(format!("    {} = {value}", variable.name));
        }
    }
    lines.extend(machine.activations.len().checked_sub(CALLS + 1).map(|more| match more {
        0 => "and 1 more call".to_owned(),
        _ => format!("and {} more calls", more + 1),
    }));
    lines
}

/// The function's own variables that are in scope at the node that it had reached.
fn in_scope<'a>(program: &Program<'a>, activation: &Activation<'a>) -> Vec<VariableId> {
    fn search(node: Expr, target: Expr, scope: &mut Vec<VariableId>) -> bool {
        let outer = scope.len();
        let found = node.id == target.id
            || node.operands.iter().any(|operand| {
                let found = with_stack(|| search(operand, target, scope));
                if let (Op::Let(variable), false) = (operand.op, found) {
                    scope.push(variable);
                }
                found
            });
        scope.truncate(if found { scope.len() } else { outer });
        found
    }
    let function = program.function(activation.function);
    let mut scope = function.parameters.to_vec();
    if let Some(body) = function.body {
        search(body, activation.reached, &mut scope);
    }
    scope
}
