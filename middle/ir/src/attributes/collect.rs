//! Evaluates the [`rules`]. It surveys a body once and adds up what each node contributes, as JastAdd does, since asking
//! each variable for its uses would search the whole program each time.

use hourglass_source::limits::with_stack;

use super::{Access, Attributes, Counts, Summary, Uses, rules};
use crate::{Expr, FunctionId, Id, Kinds, Program, VariableId};

impl<'a> Attributes<'a> {
    /// Takes back what a function's last body contributed, and collects from its present one.
    pub(super) fn collect(&mut self, program: &Program<'a>, id: FunctionId) {
        let function = program.function(id);
        let old = std::mem::take(&mut self.functions[id]);
        for &(variable, access) in &old.captures {
            self.variables[variable.index()].captured.0[access as usize] -= 1;
        }
        let Some(body) = function.body else { return };
        let summary = Summary { body: Some(body), parameters: function.parameters, ..Summary::default() };
        let mut collector = Collector { program, variables: &mut self.variables, function: id, summary };
        for &parameter in function.parameters {
            collector.declare(parameter, None);
        }
        collector.survey(body, Access::Read);
        self.functions[id] = collector.summary;
        self.evaluations += 1;
    }
}

struct Collector<'c, 'a> {
    program: &'c Program<'a>,
    variables: &'c mut [Uses<'a>],
    function: FunctionId,
    summary: Summary<'a>,
}

impl<'a> Collector<'_, 'a> {
    /// A declaration comes before every use in its function, so the count starts here.
    fn declare(&mut self, variable: VariableId, declaration: Option<Expr<'a>>) {
        let uses = &mut self.variables[variable.index()];
        uses.owner = Some(self.function);
        uses.declaration = declaration;
        uses.own = Counts::default();
    }

    /// Adds to a variable's `uses`, and to `captures` if it is not this function's.
    #[inline]
    fn add_use(&mut self, node: Expr<'a>, variable: VariableId, access: Access) {
        let uses = &mut self.variables[variable.index()];
        if node.kinds.meets(Kinds::GLOBAL) {
            // It may have been a function's own until now.
            uses.owner = None;
            uses.declaration = None;
            uses.own = Counts::default();
        }
        if uses.owner == Some(self.function) {
            uses.own.0[access as usize] += 1;
        } else {
            uses.captured.0[access as usize] += 1;
            self.summary.captures.push((variable, access));
        }
    }

    #[inline(always)]
    fn survey(&mut self, node: Expr<'a>, access: Access) {
        // Half of all nodes are these leaves, which are not worth a call.
        match node.variable() {
            Some(variable) => self.add_use(node, variable, access),
            None if node.constant().is_some() => {}
            None => with_stack(|| self.survey_operation(node, access)),
        }
    }

    fn survey_operation(&mut self, node: Expr<'a>, access: Access) {
        if let Some(variable) = rules::declared(node) {
            self.declare(variable, Some(node));
        }
        if let Some(callee) = rules::callee(node) {
            self.summary.callees.push(callee);
        }
        if let Some(mention) = rules::mention(node) {
            self.summary.mentions.push(mention);
        }
        self.summary.frame_size = self.summary.frame_size.saturating_add(rules::scalars(self.program, node));
        for (position, operand) in node.operands.iter().enumerate() {
            self.survey(operand, rules::access(node, access, position));
        }
    }
}
