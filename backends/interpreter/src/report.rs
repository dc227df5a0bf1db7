//! After a failure: the calls that were unfinished and the variables in scope, in the source's terms.

use hourglass_ir::{Expr, Op, Program, Type, TypeKind, VariableId};
use hourglass_source::Sources;
use hourglass_source::limits::with_stack;

use crate::heap::{Cell, Value};
use crate::machine::{Activation, Machine, Slots};
use crate::resolve::Homes;

// How many calls, variables of a call, and parts of a value are shown.
const CALLS: usize = 8;
const VARIABLES: usize = 12;
const PARTS: usize = 10;

pub fn call_stack(machine: &Machine, homes: &Homes, sources: &Sources) -> Vec<String> {
    let (program, mut lines) = (machine.program, Vec::new());
    for (index, activation) in machine.activations.iter().take(CALLS).enumerate() {
        let name = if activation.function == program.entry() {
            "the program".into()
        } else {
            format!("`{}`", program.function(activation.function).name)
        };
        let place =
            sources.locate(activation.reached.span).map_or(String::new(), |location| format!(", at {location}"));
        lines.push(format!("{} {name}{place}", if index == 0 { "in" } else { "called from" }));
        let variables =
            in_scope(program, activation).into_iter().filter(|&variable| !program.variable(variable).span.is_none());
        let mut variables: Vec<_> = variables
            .filter(|&variable| !matches!(program.kind(program.variable(variable).ty), TypeKind::Closure(..)))
            .collect();
        variables.drain(..variables.len().saturating_sub(VARIABLES));
        for id in variables {
            let (variable, home) = (program.variable(id), homes[id]);
            lines.push(format!(
                "    {} = {}",
                variable.name,
                stored(machine, variable.ty, activation.frame + home.slot, 2)
            ));
        }
    }
    lines.extend(machine.activations.len().checked_sub(CALLS + 1).map(|more| format!("and {} more calls", more + 1)));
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

fn listed(parts: impl ExactSizeIterator<Item = String>) -> String {
    let more = (parts.len() > PARTS).then(|| "…".to_owned());
    parts.take(PARTS).chain(more).collect::<Vec<_>>().join(", ")
}

/// The value at an address, to a depth of nesting.
fn stored(machine: &Machine, ty: Type, address: Slots, depth: u32) -> String {
    let program = machine.program;
    let part = |position: usize| {
        let (ty, before) = program.part(ty, position as u32).unwrap_or_default();
        stored(machine, ty, address + before.scalars as Slots, depth - 1)
    };
    match program.kind(ty) {
        TypeKind::Record(_) | TypeKind::Array(..) if depth == 0 => "…".into(),
        TypeKind::Record(members) => {
            format!(
                "{{{}}}",
                listed(members.iter().enumerate().map(|(at, member)| format!(
                    "{}{}{}",
                    member.name,
                    program.notation.binds,
                    part(at)
                )))
            )
        }
        TypeKind::Array(length, _) => format!("[{}]", listed((0..length as usize).map(part))),
        TypeKind::Ref(target) => stored(machine, target, machine.stack[address] as Slots, depth),
        _ => scalar(machine, ty, machine.stack[address], depth.min(1)),
    }
}

fn scalar(machine: &Machine, ty: Type, value: Value, depth: u32) -> String {
    let program = machine.program;
    match (ty, machine.heap.get(value)) {
        (Type::BOOL, _) => (value != 0).to_string(),
        (Type::BYTE, _) => format!("'{}'", (value as u8).escape_ascii()),
        (Type::STRING, _) => {
            let text = String::from_utf8_lossy(machine.heap.text(value));
            format!("{:?}", text.chars().take(60).chain((text.len() > 60).then_some('…')).collect::<String>())
        }
        (_, Some(Cell::Object { class, fields })) => {
            let class = machine.loaded.classes[*class as usize].0;
            let describe = |(field, &value)| {
                format!(
                    "{}{}{}",
                    program.field(field).name,
                    program.notation.binds,
                    scalar(machine, program.field(field).ty, value, depth - 1)
                )
            };
            let content = if depth == 0 || fields.is_empty() {
                String::new()
            } else {
                format!(" {{{}}}", listed(program.all_fields(class).into_iter().zip(&**fields).map(describe)))
            };
            format!("{}{content}", program.class(class).name)
        }
        _ if ty.is_integer() => value.to_string(),
        _ => program.notation.null.into(),
    }
}
