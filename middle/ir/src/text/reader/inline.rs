//! `(inline name)`: a function whose body is read again at each call, so that its nodes have the caller's position.

use hourglass_source::{Diagnostic, Span};

use super::{Read, Reader, enter};
use crate::text::form::{Form, malformed};
use crate::{Expr, FunctionId, Type};

#[derive(Clone, Copy)]
pub(super) struct Inline {
    body: &'static Form<'static>,
    /// The type of the numbers in it.
    literals: Type,
    is_being_copied: bool,
}

impl Inline {
    pub(super) fn find(name: &Form, declarations: &'static [Form<'static>], literals: Type) -> Read<Self> {
        let body = declarations.iter().find_map(|form| match form.items {
            [_, declared, _, _, body] if form.head() == "function" && declared.text == name.text => Some(body),
            _ => None,
        });
        let body = body.ok_or_else(|| malformed("this function has no body in this text", name.span))?;
        match first_return(body) {
            Some(span) => {
                Err(malformed("an inline function cannot `return` or make a tail call; use `label` and `exit`", span))
            }
            None => Ok(Inline { body, literals, is_being_copied: false }),
        }
    }
}

fn first_return(form: &Form) -> Option<Span> {
    match form.head() {
        head if head == "return" || head.starts_with("tail_call") => Some(form.span),
        "function" => None,
        _ => form.items.iter().find_map(first_return),
    }
}

impl<'a> Reader<'_, 'a> {
    /// Whether an inline body is being read, whose variables are none of the user's.
    pub(super) fn is_copying(&self) -> bool {
        self.inline.values().any(|inline| inline.is_being_copied)
    }

    /// A call from `span` of a function that has been read. That of an `inline` one is a block that binds the parameters
    /// and then has a copy of the body, so whatever fails in it fails at `span`.
    ///
    /// # Errors
    /// If an inline function calls itself, or is given the wrong number of arguments.
    pub fn call(&mut self, function: FunctionId, arguments: &[Expr<'a>], span: Span) -> Result<Expr<'a>, Diagnostic> {
        let program = self.program;
        let b = self.program.at(span);
        let declared = self.program.function(function);
        let Some(&inline) = self.inline.get(&function) else { return Ok(b.call(function, arguments)) };
        if inline.is_being_copied {
            return Err(malformed(format!("`{}` is inline, so it cannot call itself", declared.name), span));
        }
        if arguments.len() != declared.parameters.len() {
            return Err(malformed(
                format!("`{}` takes {} argument(s)", declared.name, declared.parameters.len()),
                span,
            ));
        }

        // The body sees the globals, and none of the variables around the call.
        let around = std::mem::take(&mut self.variables);
        for global in around.values().flatten().copied().filter(|&variable| program.variable(variable).global) {
            enter(&mut self.variables, program.variable(global).name, global);
        }
        let mut statements = Vec::new();
        for (&parameter, &argument) in declared.parameters.iter().zip(arguments) {
            let copy = program.add_variable_like(parameter);
            enter(&mut self.variables, program.variable(copy).name, copy);
            statements.push(b.bind(copy, argument));
        }
        self.inline.insert(function, Inline { is_being_copied: true, ..inline });
        let literals = std::mem::replace(&mut self.literals, inline.literals);
        let body = self.expression(inline.body, span);
        self.inline.insert(function, inline);
        self.variables = around;
        self.literals = literals;
        Ok(b.widen(declared.result, b.sequence(statements, body?)))
    }
}
