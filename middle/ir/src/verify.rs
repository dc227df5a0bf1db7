//! The verifier: checks that names are in scope and that operands have the right types.
//!
//! Back ends rely on everything checked here, so a mistake in a lowering is reported with its IR and its source
//! instead of surfacing later as a panic or as wrong code.

mod declarations;
mod operations;
mod sharing;
mod tail_calls;

use hourglass_source::limits::with_stack;
use hourglass_source::{Diagnostic, Span};

use crate::{Expr, Form, FunctionId, Hierarchy, IdMap, Kinds, LabelId, Op, Program, Type, VariableId, text};

/// Which operations a program may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Privilege {
    /// What front ends produce.
    Ordinary,
    /// Also raw memory, as in the runtime library and after lowering.
    Raw,
}

/// Checks a whole program.
///
/// # Errors
/// The first fault found, at the source span of the node, with the node's text as a note.
pub fn verify(program: &Program, privilege: Privilege) -> Result<(), Diagnostic> {
    let mut verifier = Verifier {
        program,
        privilege,
        removed_forms: program.removed_forms.borrow().clone(),
        hierarchy: Hierarchy::new(program),
        variables: IdMap::default(),
        functions: IdMap::default(),
        labels: IdMap::default(),
        current: program.entry(),
    };
    verifier.declarations().map_err(|(span, fault)| invalid(&fault, span))?;
    let mut outermost = program.bodies().filter(|&(id, _)| !program.function(id).nested);
    outermost.try_for_each(|(id, _)| verifier.function(id))?;
    if program.holds(Kinds::FUNCTION_VALUE) {
        sharing::check(program)?;
    }
    if program.holds(Kinds::TAIL_CALL) && privilege == Privilege::Ordinary {
        tail_calls::check(program)?;
    }
    Ok(())
}

fn invalid(fault: &str, span: Span) -> Diagnostic {
    Diagnostic::error("I0002", format!("the IR is not valid: {fault}"), span)
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Scope {
    #[default]
    Undeclared,
    Open,
    Closed,
}

/// What is wrong with one node or declaration.
type Check = Result<(), String>;

fn ensure(holds: bool, fault: &str) -> Check {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

struct Verifier<'p, 'a> {
    program: &'p Program<'a>,
    privilege: Privilege,
    removed_forms: Vec<Form>,
    hierarchy: Hierarchy,
    variables: IdMap<VariableId, Scope>,
    functions: IdMap<FunctionId, Scope>,
    /// For each enclosing label, its function and its type.
    labels: IdMap<LabelId, Option<(FunctionId, Type)>>,
    current: FunctionId,
}

impl<'a> Verifier<'_, 'a> {
    fn fault(&self, node: Expr<'a>, fault: &str) -> Diagnostic {
        let function = self.program.function(self.current);
        let mut diagnostic =
            invalid(fault, node.span.or(function.span)).note(format!("in function `{}`:", function.name));
        let excerpt = text::print_node(self.program, node);
        diagnostic.notes.extend(excerpt.lines().take(12).map(|line| format!("  {line:.200}")));
        diagnostic
    }

    fn function(&mut self, id: FunctionId) -> Result<(), Diagnostic> {
        let function = self.program.function(id);
        let Some(body) = function.body else { return Err(invalid("a nested function has no body", function.span)) };
        let outer = std::mem::replace(&mut self.current, id);
        for &parameter in function.parameters {
            self.declare(parameter).map_err(|fault| self.fault(body, &fault))?;
        }
        self.expression(body)?;
        self.tail(body, function.result).map_err(|fault| self.fault(body, &format!("the function's body: {fault}")))?;
        for &parameter in function.parameters {
            self.variables[parameter] = Scope::Closed;
        }
        self.current = outer;
        Ok(())
    }

    fn declare(&mut self, id: VariableId) -> Check {
        let variable = self.program.variable(id);
        ensure(variable.ty.has_value(), "a variable has a type without values")?;
        self.well_formed(variable.ty)?;
        let fresh = std::mem::replace(&mut self.variables[id], Scope::Open) == Scope::Undeclared;
        if fresh && !variable.global { Ok(()) } else { Err(format!("`{}` is declared twice", variable.name)) }
    }

    fn expression(&mut self, node: Expr<'a>) -> Result<(), Diagnostic> {
        with_stack(|| {
            match node.op {
                Op::Let(_) | Op::Define(_) => return Err(self.fault(node, "a declaration stands outside a block")),
                Op::Block => self.block(node.operands)?,
                Op::Label(label) => {
                    if self.labels[label].replace((self.current, node.ty)).is_some() {
                        return Err(self.fault(node, "a label stands inside itself"));
                    }
                    node.operands.iter().try_for_each(|body| self.expression(body))?;
                    self.labels[label] = None;
                }
                _ => node.operands.iter().try_for_each(|operand| self.expression(operand))?,
            }
            self.is_not_removed(node).and_then(|()| self.operation(node)).map_err(|fault| self.fault(node, &fault))
        })
    }

    fn block(&mut self, statements: &[Expr<'a>]) -> Result<(), Diagnostic> {
        let defines = |node: &Expr| matches!(node.op, Op::Define(_));
        for group in statements.chunk_by(|first, second| defines(first) && defines(second)) {
            for &statement in group {
                if let Op::Define(id) = statement.op {
                    let fresh = std::mem::replace(&mut self.functions[id], Scope::Open) == Scope::Undeclared;
                    if !fresh || !self.program.function(id).nested || id == self.program.entry() {
                        return Err(invalid("a function is defined twice", statement.span));
                    }
                }
            }
            for &statement in group {
                match statement.op {
                    Op::Define(id) => {
                        self.is_not_removed(statement).map_err(|fault| self.fault(statement, &fault))?;
                        with_stack(|| self.function(id))?
                    }
                    Op::Let(variable) => {
                        statement.operands.iter().try_for_each(|value| self.expression(value))?;
                        let declared = self.declare(variable).and_then(|()| self.operation(statement));
                        declared.map_err(|fault| self.fault(statement, &fault))?;
                    }
                    _ => self.expression(statement)?,
                }
            }
        }
        for statement in statements {
            match statement.op {
                Op::Let(variable) => self.variables[variable] = Scope::Closed,
                Op::Define(function) => self.functions[function] = Scope::Closed,
                _ => {}
            }
        }
        Ok(())
    }

    fn is_not_removed(&self, node: Expr) -> Check {
        match self.removed_forms.iter().find(|form| form.includes(node)) {
            Some(form) => Err(format!("{} should have been lowered away", form.name())),
            None => Ok(()),
        }
    }

    /// Checks an operand.
    fn conforms(&self, actual: Type, wanted: Type) -> Check {
        if self.hierarchy.conforms(self.program, actual, wanted) {
            return Ok(());
        }
        let name = |ty| text::print_type(self.program, ty);
        Err(format!("`{}` stands where `{}` is needed", name(actual), name(wanted)))
    }

    /// Checks what ends a block, a branch or a body. It may never finish, and `unit` discards any value.
    fn tail(&self, tail: Expr, wanted: Type) -> Check {
        ensure(
            self.privilege == Privilege::Raw || !self.program.is_downward(wanted),
            "a reference or a closure is a result, and could outlive its target",
        )?;
        if tail.ty == Type::NEVER || wanted == Type::UNIT { Ok(()) } else { self.conforms(tail.ty, wanted) }
    }
}
