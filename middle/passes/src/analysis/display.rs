//! The IR as a tree with its attributes, for `show attributes --ir` and `explain`.
//!
//! What a value was computed from is what the evaluator saw its rule read. A value that was found in another way, as
//! `effects` are from a node's kinds where it holds no call, has no such edge.

use hourglass_attributes::{Direction, Evaluator, Instance, NodeId, Record};
use hourglass_ir::attributes::Access;
use hourglass_ir::{Expr, FunctionId, Op, Program, VariableId, text};
use hourglass_plugin::view::{TreeNode, Views};
use hourglass_source::Span;
use hourglass_source::limits::with_stack;
use rustc_hash::FxHashMap;

use super::annotations::Annotation;
use super::{Analysis, Annotations, Effects};
use crate::Pass;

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
    describe_with(program, &[])
}

/// The same, with what some passes know of it too.
pub fn describe_with(program: &Program, passes: &[&Pass]) -> Views {
    let evaluator = Evaluator::recording();
    let analysis = Analysis::with_evaluator(program, &evaluator);
    let mut annotations = Annotations { analysis: &analysis, added: Vec::new() };
    for pass in passes {
        (pass.show)(&mut annotations);
    }
    let mut display = Display { analysis: &analysis, views: Views::default(), places: FxHashMap::default() };
    display.views.record.attributes = NAMES.map(|name| (name, Direction::Synthesised)).to_vec();
    display.add(0, "program".into(), Span::NONE);
    for (function, body) in program.bodies() {
        display.function(function, body);
    }
    for annotation in annotations.added {
        display.annotate(annotation);
    }
    display.add_reads(&evaluator.record());
    display.views
}

#[derive(Clone, Copy)]
struct Place {
    shown: NodeId,
    parent: NodeId,
}

struct Display<'d, 'a> {
    analysis: &'d Analysis<'d, 'a>,
    views: Views,
    /// Where each node of the IR is shown, with its parent there.
    places: FxHashMap<NodeId, Vec<Place>>,
}

impl<'a> Display<'_, 'a> {
    /// A node may stand in more than one place, so each place gets an id of its own.
    fn add(&mut self, depth: usize, label: String, span: Span) -> NodeId {
        let id = NodeId(self.views.tree.len() as u32);
        self.views.tree.push(TreeNode::new(id, depth, label, span));
        id
    }

    fn value(&mut self, node: NodeId, attribute: Shown, value: String) {
        self.views.values.push((Instance { node, attribute: attribute as u32 }, value));
    }

    fn annotate(&mut self, Annotation { name, direction, values }: Annotation) {
        let attribute = self.views.record.attributes.len() as u32;
        self.views.record.attributes.push((name, direction));
        for (node, value) in values {
            for place in &self.places[&node] {
                self.views.values.push((Instance { node: place.shown, attribute }, value.clone()));
            }
        }
    }

    /// Adds the evaluator's reads, at the places where their nodes are shown.
    fn add_reads(&mut self, record: &Record) {
        let names: Vec<_> = self.views.record.attributes.iter().map(|&(name, _)| name).collect();
        let shown_as = |instance: Instance, node| {
            let name = record.attributes[instance.attribute as usize].0;
            Some(Instance { node, attribute: names.iter().position(|&known| known == name)? as u32 })
        };
        let mut operands = FxHashMap::default();
        for (&node, places) in &self.places {
            operands.extend(places.iter().map(|place| ((place.parent, node), place.shown)));
        }
        for &(reader, read) in &record.reads {
            let (Some(readers), Some(places)) = (self.places.get(&reader.node), self.places.get(&read.node)) else {
                continue;
            };
            for place in readers {
                // Of several places, the one that was read is the reader's own operand.
                let source = operands.get(&(place.shown, read.node)).copied().unwrap_or(places[0].shown);
                self.views.record.reads.extend(shown_as(reader, place.shown).zip(shown_as(read, source)));
            }
        }
    }

    fn function(&mut self, id: FunctionId, body: Expr<'a>) {
        let program = self.analysis.program;
        let summary = self.analysis.summary(id).clone();
        let function = program.function(id);
        let shown = self.add(1, format!("function {}", function.name), function.span.or(body.span));
        let captures = listed(summary.captures.iter().map(|&(variable, _)| program.variable(variable).name));
        self.value(shown, Shown::Captures, captures);
        let callees = listed(summary.callees.iter().map(|&callee| program.function(callee).name));
        self.value(shown, Shown::Callees, callees);
        self.value(shown, Shown::FrameSize, summary.frame_size.to_string());
        for &parameter in function.parameters {
            let variable = program.variable(parameter);
            let shown = self.add(2, format!("parameter {}", variable.name), variable.span);
            self.value(shown, Shown::Uses, self.uses(parameter));
        }
        self.node(2, shown, body);
    }

    fn node(&mut self, depth: usize, parent: NodeId, node: Expr<'a>) {
        let shown = self.add(depth, text::print_operation(self.analysis.program, node), node.span);
        self.places.entry(node.id).or_default().push(Place { shown, parent });
        for operand in node.operands {
            with_stack(|| self.node(depth + 1, shown, operand));
        }
        if !node.operands.is_empty() {
            let or_more = if node.size == u16::MAX { " or more" } else { "" };
            self.value(shown, Shown::Size, format!("{}{or_more}", node.size));
        }
        self.value(shown, Shown::Effects, effects(self.analysis.effects(node)));
        if let Op::Let(variable) = node.op {
            self.value(shown, Shown::Uses, self.uses(variable));
        }
        if let Some(constant) = self.analysis.constant(node) {
            self.value(shown, Shown::Constant, constant.to_string());
        }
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

#[test]
fn only_the_reads_that_were_made_are_shown() {
    use hourglass_ir::{Arena, Type};

    let arena = Arena::new();
    let program = Program::new(&arena);
    let b = program.at(Span::NONE);
    let callee = program.add_function("callee", Span::NONE, &[], Type::UNIT);
    program.set_body(callee, b.write(b.int(Type::INT32, 1)));
    program.set_body(program.entry(), b.block(&[b.call(callee, &[]), b.write(b.byte(b'x'))]));
    let views = describe(&program);
    let label = |instance: Instance| &*views.tree[instance.node.0 as usize].label;
    let reads: Vec<_> = views.record.reads.iter().map(|&(reader, read)| [label(reader), label(read)]).collect();
    assert_eq!(reads, [["block", "call callee"]]);
}
