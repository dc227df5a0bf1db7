//! After a failure: the calls that were unfinished and the variables in scope, in the source's terms.

use hourglass_ir::{Expr, Op, Program, Type, TypeKind, VariableId};
use hourglass_source::Sources;
use hourglass_source::limits::with_stack;

use crate::heap::{Cell, Value};
use crate::machine::{Activation, Addresses, Machine, Slots};
use crate::meanings::floats::to_float;

// How many calls, variables of a call, and parts of a value are shown.
const CALLS: usize = 8;
const VARIABLES: usize = 12;
const PARTS: usize = 10;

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
        lines.push(format!("{} {name}{place}", if index == 0 { "in" } else { "called from" }));
        let variables =
            in_scope(program, activation).into_iter().filter(|&variable| !program.variable(variable).span.is_none());
        let mut variables: Vec<_> = variables
            .filter(|&variable| !matches!(program.kind(program.variable(variable).ty), TypeKind::Closure(..)))
            .collect();
        variables.drain(..variables.len().saturating_sub(VARIABLES));
        for id in variables {
            let variable = program.variable(id);
            let address = addresses[id];
            lines.push(format!(
                "    {} = {}",
                variable.name,
                stored(machine, variable.ty, &machine.stack[activation.frame + address.slot..], 2)
            ));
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

fn listed(parts: impl ExactSizeIterator<Item = String>) -> String {
    let more = (parts.len() > PARTS).then(|| "…".to_owned());
    parts.take(PARTS).chain(more).collect::<Vec<_>>().join(", ")
}

/// The value that some scalars start with, to a depth of nesting.
fn stored(machine: &Machine, ty: Type, scalars: &[Value], depth: u32) -> String {
    let program = machine.program;
    match program.kind(ty) {
        TypeKind::Record(_) | TypeKind::Array(..) if depth == 0 => "…".into(),
        TypeKind::Record(members) => {
            named_parts(machine, members.iter().map(|member| (member.name, member.ty)), scalars, depth - 1)
        }
        TypeKind::Array(length, element) => {
            elements(machine, element, &scalars[..length as usize * size(machine, element)], depth - 1)
        }
        TypeKind::Ref(target) => stored(machine, target, &machine.stack[scalars[0] as Slots..], depth),
        _ => scalar(machine, ty, scalars[0], depth.min(1)),
    }
}

fn size(machine: &Machine, ty: Type) -> usize {
    machine.program.census(ty).scalars as usize
}

fn named_parts<'n>(
    machine: &Machine,
    parts: impl ExactSizeIterator<Item = (&'n str, Type)>,
    mut scalars: &[Value],
    depth: u32,
) -> String {
    let describe = |(name, ty)| {
        let value = stored(machine, ty, scalars, depth);
        scalars = &scalars[size(machine, ty)..];
        format!("{name}{}{value}", machine.program.notation.binds)
    };
    format!("{{{}}}", listed(parts.map(describe)))
}

fn elements(machine: &Machine, ty: Type, scalars: &[Value], depth: u32) -> String {
    format!("[{}]", listed(scalars.chunks(size(machine, ty)).map(|element| stored(machine, ty, element, depth))))
}

fn scalar(machine: &Machine, ty: Type, value: Value, depth: u32) -> String {
    let program = machine.program;
    match (ty, machine.heap.get(value)) {
        (Type::BOOL, _) => (value != 0).to_string(),
        (Type::BYTE, _) => format!("'{}'", (value as u8).escape_ascii()),
        (Type::FLOAT64, _) => hourglass_ir::float::format(to_float(value)),
        (Type::STRING, _) => {
            let text = String::from_utf8_lossy(machine.heap.text(value));
            format!("{:?}", text.chars().take(60).chain(text.chars().nth(60).map(|_| '…')).collect::<String>())
        }
        (_, Some(Cell::Object { class, fields: scalars })) => {
            let class = machine.loaded.classes[*class as usize].0;
            if depth == 0 || scalars.is_empty() {
                return program.class(class).name.to_owned();
            }
            let fields = program.all_fields(class).into_iter().map(|field| program.field(field));
            let content = named_parts(machine, fields.map(|field| (field.name, field.ty)), scalars, depth - 1);
            format!("{} {content}", program.class(class).name)
        }
        (_, Some(Cell::Vector(scalars))) => match program.element_of(ty) {
            Some(element) if depth > 0 => elements(machine, element, scalars, depth - 1),
            _ => "[…]".into(),
        },
        _ if ty.is_integer() => value.to_string(),
        _ => program.notation.null.into(),
    }
}
