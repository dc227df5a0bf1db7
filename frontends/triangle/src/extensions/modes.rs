//! Project 9.10: value and result parameters, `in I: T`, `out I: T` and `in out I: T`.
//!
//! Each is a local variable. To the caller, `in` is a constant parameter and the other two are `var` parameters, so the
//! routine itself does the copying.

use chumsky::prelude::*;
use hourglass_ir::{Builder, Expr};

use super::{Extension, Nonterminal};
use crate::ast::{Mode, Node, Phrase};
use crate::attributes::{Analysis, Declaration, sort_of};
use crate::lower::Lowering;
use crate::parser::{Grammar, Rule};
use crate::token::Token;
use crate::types::{Sort, Type};

pub struct Modes;

impl Extension for Modes {
    fn name(&self) -> &'static str {
        "modes"
    }

    fn owns(&self, phrase: Phrase) -> bool {
        matches!(phrase, Phrase::CopiedFormal { .. })
    }

    /// ```text
    /// Formal ::= ("in" | "out" | "in" "out") Identifier ":" Type-denoter
    /// Actual ::= "in" Expression | "in"? "out" V-name
    /// ```
    fn syntax<'a>(&self, g: Grammar<'a>, nonterminal: &Nonterminal<'a>) -> Option<Rule<'a>> {
        let outward = g.word("out").to(Mode::Out).or(g.word("in").then(g.word("out")).to(Mode::InOut));
        match nonterminal {
            Nonterminal::Formal { denoter } => {
                let mode = outward.or(g.word("in").to(Mode::In));
                let parts = group((
                    mode,
                    g.expect_name(Token::Identifier, "a name"),
                    g.expect(":").ignore_then(denoter.clone()),
                ));
                Some(g.phrase(parts.map(|(mode, name, denoter)| Phrase::CopiedFormal { mode, name, denoter })))
            }
            Nonterminal::Actual { expression, v_name } => {
                let variable = g.phrase(outward.ignore_then(v_name.clone()).map(Phrase::VarActual));
                Some(variable.or(g.word("in").ignore_then(expression.clone())).boxed())
            }
            _ => None,
        }
    }

    fn sort(&self, declaration: Phrase) -> Option<Sort> {
        self.owns(declaration).then_some(Sort::Variable)
    }

    fn expected_sort(&self, parent: Phrase) -> Option<Sort> {
        self.owns(parent).then_some(Sort::Type)
    }

    fn ty<'a>(&self, analysis: &Analysis<'a>, node: Node<'a>) -> Option<Type> {
        match node.phrase {
            Phrase::CopiedFormal { denoter, .. } => Some(analysis.ty(denoter)),
            Phrase::Routine { formals, result, .. } | Phrase::RoutineFormal { formals, result, .. } => {
                let passed = |formal: Node<'a>| match formal.phrase {
                    Phrase::CopiedFormal { mode: Mode::In, .. } => Sort::Constant,
                    _ => sort_of(Declaration::Written(formal)),
                };
                let formals: Vec<_> = formals.iter().map(|formal| (passed(formal), analysis.ty(formal))).collect();
                Some(analysis.types.routine(&formals, result.map(|denoter| analysis.ty(denoter))))
            }
            _ => None,
        }
    }

    fn elaborate<'a>(
        &self,
        lowering: &mut Lowering<'_, 'a>,
        b: Builder<'_, 'a>,
        node: Node<'a>,
    ) -> Option<Vec<Expr<'a>>> {
        let Phrase::Routine { formals, body, .. } = node.phrase else { return None };
        let program = lowering.program;
        let mut parameters = Vec::new();
        let mut before = Vec::new();
        let mut after = Vec::new();
        for formal in formals {
            let local = lowering.variable(formal);
            let Phrase::CopiedFormal { mode: mode @ (Mode::Out | Mode::InOut), .. } = formal.phrase else {
                parameters.push(local);
                continue;
            };
            let reference = program.add_temporary(program.ref_type(lowering.type_of(formal)));
            let argument = || b.deref(b.variable(reference));
            parameters.push(reference);
            before.push(if mode == Mode::InOut { b.bind(local, argument()) } else { b.declare(local) });
            after.push(b.assign(argument(), b.variable(local)));
        }
        if after.is_empty() {
            return None;
        }
        let function = lowering.declare_routine(node, &parameters);
        match lowering.phrase(body) {
            value if value.ty.has_value() => after.push(b.variable(b.temporary(&mut before, value))),
            command => before.push(command),
        }
        program.set_body(function, b.block(&[before, after].concat()));
        Some(vec![b.define(function)])
    }
}
