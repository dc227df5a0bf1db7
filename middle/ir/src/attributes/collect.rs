//! What each node contributes to the attributes of its function and of the variables that it names.

use hourglass_source::limits::with_stack;

use super::{Access, Attributes, Counts, Summary, Uses};
use crate::{Expr, FunctionId, Id, Kinds, Op, Program, VariableId};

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
        collector.value(body);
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

    #[inline]
    fn access(&mut self, node: Expr<'a>, variable: VariableId, access: Access) {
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

    /// A place that is assigned or referred to. Its indices and the pointer that it starts from are read.
    fn place(&mut self, place: Expr<'a>, access: Access) {
        match (place.op, place.operands) {
            (Op::Variable(variable), _) => self.access(place, variable, access),
            (Op::Field(_) | Op::Index, [whole, index @ ..]) => {
                with_stack(|| self.place(whole, if access == Access::Assign { Access::AssignPart } else { access }));
                self.values(index);
            }
            _ => self.values(place.operands),
        }
    }

    #[inline]
    fn values(&mut self, nodes: &[Expr<'a>]) {
        for &node in nodes {
            match node.op {
                Op::Constant(_) => {}
                Op::Variable(variable) => self.access(node, variable, Access::Read),
                _ => with_stack(|| self.value(node)),
            }
        }
    }

    fn value(&mut self, node: Expr<'a>) {
        match (node.op, node.operands) {
            (Op::Variable(variable), _) => self.access(node, variable, Access::Read),
            (Op::Assign, &[value, place]) => {
                self.values(&[value]);
                return self.place(place, Access::Assign);
            }
            (Op::Ref, &[place]) => return self.place(place, Access::Refer),
            (Op::Let(variable), _) => {
                self.declare(variable, Some(node));
                let scalars = self.program.census(self.program.variable(variable).ty).scalars;
                self.summary.frame_size = self.summary.frame_size.saturating_add(scalars);
            }
            (Op::Call(callee), _) => self.summary.callees.push(callee),
            (Op::Define(_) | Op::Closure(_) | Op::FunctionValue(_) | Op::Code(_), _)
            | (Op::Address(_) | Op::New(_) | Op::CallMethod(_), _) => self.summary.mentions.push(node.op),
            _ => {}
        }
        self.values(node.operands);
    }
}
