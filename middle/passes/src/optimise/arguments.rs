//! Removes a parameter that is never read, or that every call gives the same constant. A routine that is always passed
//! the same procedure then calls it directly, and one that always works on the same array indexes it directly.

use hourglass_ir::attributes::Access;
use hourglass_ir::{Expr, FunctionId, IdTable, Kinds, Op, Program, VariableId};
use hourglass_source::limits::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Analysis;
use crate::optimiser::Context;
use crate::rewrite::{duplicate, is_atom, is_constant, where_holding};

/// What the calls seen so far pass for one parameter, apart from handing it on as itself.
#[derive(Clone, Copy, Default)]
enum Passed<'a> {
    #[default]
    Nothing,
    Always(Expr<'a>),
    /// Various values that cost nothing to leave out.
    Atoms,
    Anything,
}

impl<'a> Passed<'a> {
    fn and(self, argument: Expr<'a>) -> Self {
        match self {
            Passed::Nothing if is_constant(argument) => Passed::Always(argument),
            Passed::Always(before) if before.is_like(argument) => self,
            Passed::Nothing | Passed::Always(_) | Passed::Atoms if is_constant(argument) || is_atom(argument) => {
                Passed::Atoms
            }
            _ => Passed::Anything,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Parameter<'a> {
    passed: Passed<'a>,
    /// How often it is only handed on as itself, in a recursive call.
    handed_on: u32,
}

type Parameters<'a> = FxHashMap<VariableId, Parameter<'a>>;

pub fn run(context: &Context) {
    let program = context.program;
    let analysis = Analysis::new(context.program);
    let mut parameters = what_is_passed(program);
    // A function that is not nested sees no variable but the globals.
    for (function, body) in program.bodies().filter(|&(function, _)| !program.function(function).nested) {
        check_scope(program, function, body, &mut FxHashSet::default(), &mut parameters);
    }
    let mut kept = IdTable::<FunctionId, Vec<bool>>::default();
    for (function, body) in program.bodies().filter(|&(function, _)| !analysis.calls().escapes(function)) {
        if let Some(keep) = remove_parameters(&analysis, function, body, &parameters) {
            kept.insert(function, keep);
        }
    }
    for (function, body) in program.bodies() {
        if analysis.summary(function).callees.iter().any(|&callee| kept.get(callee).is_some()) {
            let body = where_holding(program, body, Kinds::CALL, &mut |node| match node.op {
                Op::Call(callee) => {
                    kept.get(callee).map_or(node, |keep| program.with_operands(node, &retained(node.operands, keep)))
                }
                _ => node,
            });
            program.set_body(function, body);
        }
    }
}

fn what_is_passed<'a>(program: &Program<'a>) -> Parameters<'a> {
    let mut parameters = Parameters::default();
    for (_, body) in program.bodies() {
        body.walk_to(Kinds::CALL, |node| {
            let Op::Call(callee) = node.op else { return };
            for (argument, &id) in node.operands.iter().zip(program.function(callee).parameters) {
                let parameter = parameters.entry(id).or_default();
                if argument.variable() == Some(id) {
                    parameter.handed_on += 1;
                } else {
                    parameter.passed = parameter.passed.and(argument);
                }
            }
        });
    }
    parameters
}

/// The declaration that must be in scope wherever a constant is written, if there is one.
fn needed_by(program: &Program, constant: Expr) -> Option<Op> {
    match constant.op {
        Op::Closure(function) => program.function(function).nested.then_some(Op::Define(function)),
        Op::Ref => {
            constant.operands[0].root().variable().filter(|&variable| !program.variable(variable).global).map(Op::Let)
        }
        _ => None,
    }
}

/// Gives up each constant that names something which its function cannot see. `scope` is what is declared around that.
fn check_scope<'a>(
    program: &Program<'a>,
    function: FunctionId,
    body: Expr<'a>,
    scope: &mut FxHashSet<Op>,
    parameters: &mut Parameters<'a>,
) {
    for id in program.function(function).parameters {
        if let Some(parameter) = parameters.get_mut(id)
            && let Passed::Always(constant) = parameter.passed
            && needed_by(program, constant).is_some_and(|declaration| !scope.contains(&declaration))
        {
            parameter.passed = Passed::Atoms;
        }
    }
    find_nested(program, body, scope, parameters);
}

fn find_nested<'a>(program: &Program<'a>, node: Expr<'a>, scope: &mut FxHashSet<Op>, parameters: &mut Parameters<'a>) {
    if !node.kinds.meets(Kinds::CLOSURE) {
        return;
    }
    for operand in node.operands {
        with_stack(|| find_nested(program, operand, scope, parameters));
        if operand.op.declares() {
            scope.insert(operand.op);
        }
        if let Op::Define(nested) = operand.op {
            let body = program.function(nested).body.expect("a function that is defined has a body");
            with_stack(|| check_scope(program, nested, body, scope, parameters));
        }
    }
    for declaration in node.operands.iter().filter(|operand| operand.op.declares()) {
        scope.remove(&declaration.op);
    }
}

/// Takes away the parameters that a function does not need. If there are any, gives whether each has been kept.
fn remove_parameters<'a>(
    analysis: &Analysis<'_, 'a>,
    id: FunctionId,
    body: Expr<'a>,
    parameters: &Parameters<'a>,
) -> Option<Vec<bool>> {
    let program = analysis.program;
    let b = analysis.program.at(body.span);
    let mut keep = Vec::new();
    let mut statements = Vec::new();
    for &parameter in program.function(id).parameters {
        let Parameter { passed, handed_on } = parameters.get(&parameter).copied()?;
        let uses = analysis.uses(parameter);
        keep.push(match passed {
            _ if !uses.is_immutable() => true,
            Passed::Always(constant) => {
                statements.push(b.bind(parameter, duplicate(program, constant)));
                false
            }
            Passed::Atoms => uses.count(Access::Read) > handed_on,
            Passed::Nothing | Passed::Anything => true,
        });
    }
    if !keep.contains(&false) {
        return None;
    }
    program.update_function(id, |function| {
        function.parameters = program.arena().alloc_slice_copy(&retained(function.parameters, &keep));
        function.body = Some(b.sequence(statements, body));
    });
    Some(keep)
}

fn retained<T: Copy>(items: &[T], keep: &[bool]) -> Vec<T> {
    items.iter().zip(keep).filter(|(_, keep)| **keep).map(|(item, _)| *item).collect()
}
