//! The IR as a tree with its attributes, for `show attributes --ir` and `explain`.

use hourglass_attributes::{Direction, Instance, NodeId};
use hourglass_ir::attributes::Access;
use hourglass_ir::view::{TreeNode, Views};
use hourglass_ir::{Expr, FunctionId, Kinds, Op, Program, VariableId, text};
use hourglass_source::Span;
use hourglass_source::limits::with_stack;
use rustc_hash::FxHashMap;

use super::{Analysis, Effects};

#[derive(Clone, Copy)]
enum Shown {
    Size,
    Effects,
    Constant,
    Uses,
    Captures,
    Callees,
    FrameSize,
}

const NAMES: [&str; 7] = ["size", "effects", "constant", "uses", "captures", "callees", "frame_size"];

/// Every function's tree under one root, with the attributes' values and what each was computed from.
pub fn describe(program: &Program) -> Views {
    let mut display =
        Display { analysis: Analysis::new(program), views: Views::default(), initials: FxHashMap::default() };
    display.views.record.attributes = NAMES.map(|name| (name, Direction::Synthesised)).to_vec();
    display.add(0, "program".into(), Span::NONE);
    for (function, body) in program.bodies() {
        display.function(function, body);
    }
    display.views
}

struct Display<'d, 'a> {
    analysis: Analysis<'d, 'a>,
    views: Views,
    /// Where each variable's initial value is shown.
    initials: FxHashMap<VariableId, NodeId>,
}

impl<'a> Display<'_, 'a> {
    /// A node may stand in more than one place, so each place gets an id of its own.
    fn add(&mut self, depth: usize, label: String, span: Span) -> NodeId {
        let id = NodeId(self.views.tree.len() as u32);
        self.views.tree.push(TreeNode::new(id, depth, label, span));
        id
    }

    fn value(&mut self, node: NodeId, attribute: Shown, value: String, from: &[NodeId]) {
        let at = |node| Instance { node, attribute: attribute as u32 };
        self.views.values.push((at(node), value));
        self.views.record.reads.extend(from.iter().map(|&other| (at(node), at(other))));
    }

    fn function(&mut self, id: FunctionId, body: Expr<'a>) {
        let (program, summary) = (self.analysis.program, self.analysis.summary(id).clone());
        let function = program.function(id);
        let shown = self.add(1, format!("function {}", function.name), function.span.or(body.span));
        let captures = listed(summary.captures.iter().map(|&(variable, _)| program.variable(variable).name));
        self.value(shown, Shown::Captures, captures, &[]);
        self.value(
            shown,
            Shown::Callees,
            listed(summary.callees.iter().map(|&callee| program.function(callee).name)),
            &[],
        );
        self.value(shown, Shown::FrameSize, summary.frame_size.to_string(), &[]);
        for &parameter in function.parameters {
            let variable = program.variable(parameter);
            let shown = self.add(2, format!("parameter {}", variable.name), variable.span);
            self.value(shown, Shown::Uses, self.uses(parameter), &[]);
        }
        self.node(2, body);
    }

    fn node(&mut self, depth: usize, node: Expr<'a>) -> NodeId {
        let shown = self.add(depth, text::print_operation(self.analysis.program, node), node.span);
        let mut operands: Vec<_> =
            node.operands.iter().map(|operand| with_stack(|| self.node(depth + 1, operand))).collect();
        if !operands.is_empty() {
            self.value(
                shown,
                Shown::Size,
                format!("{}{}", node.size, if node.size == u16::MAX { " or more" } else { "" }),
                &[],
            );
        }
        self.value(shown, Shown::Effects, effects(self.analysis.effects(node)), &operands);
        match node.op {
            Op::Let(variable) => {
                self.value(shown, Shown::Uses, self.uses(variable), &[]);
                self.initials.extend(operands.first().map(|&initial| (variable, initial)));
            }
            Op::Variable(variable) if !node.kinds.meets(Kinds::GLOBAL) => operands.extend(self.initials.get(&variable)),
            _ => {}
        }
        if let Some(constant) = self.analysis.constant(node) {
            self.value(shown, Shown::Constant, constant.to_string(), &operands);
        }
        shown
    }

    fn uses(&self, variable: VariableId) -> String {
        let uses = self.analysis.uses(variable);
        let assignments = uses.count(Access::Assign) + uses.count(Access::AssignPart);
        let counts =
            [(uses.count(Access::Read), "read"), (assignments, "assignment"), (uses.count(Access::Refer), "reference")];
        let mut parts = Vec::new();
        for (count, noun) in counts.into_iter().filter(|&(count, _)| count > 0) {
            parts.push(format!("{count} {noun}{}", if count == 1 { "" } else { "s" }));
        }
        if uses.is_captured() {
            parts.push("captured".into());
        }
        if parts.is_empty() { "none".into() } else { parts.join(", ") }
    }
}

fn listed<'n>(names: impl Iterator<Item = &'n str>) -> String {
    let mut names: Vec<_> = names.collect();
    names.sort_unstable();
    names.dedup();
    names.join(", ")
}

fn effects(effects: Effects) -> String {
    let all = [
        (Effects::ASSIGNS, "assigns"),
        (Effects::STORES, "stores"),
        (Effects::OBSERVABLE, "observable"),
        (Effects::COLLECTS, "collects"),
    ];
    listed(all.into_iter().filter(|&(one, _)| effects.any(one)).map(|(_, name)| name))
}
