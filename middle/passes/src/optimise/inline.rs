//! Inlining. Functions are taken callees first, so a body is copied with its own calls already inlined.

use hourglass_ir::{Expr, FunctionId, IdMap, Kinds, LabelId, Op, Program, VariableId};
use rustc_hash::FxHashMap;

use crate::analysis::Survey;

// The most nodes in a body that is inlined: anywhere, in a loop or a recursive function, and at its only call.
const ANYWHERE: u32 = 28;
const WHERE_HOT: u32 = 70;
const AT_ONLY_CALL: u32 = 150;
/// A caller takes only the smallest bodies once it has grown by this many nodes.
const GROWTH: u32 = 1500;
/// A callee with larger variables would swell each frame of a recursive caller.
const LARGEST_FRAME: u32 = 64;

pub fn run(program: &Program) {
    inline(program, |_, _, _| true);
}

/// Inlines only the runtime library's functions, which have no source; and the larger ones only into each other.
pub fn library(program: &Program) {
    let is_library = |function| program.function(function).span.is_none() && function != program.entry();
    inline(program, |caller, callee, size| is_library(callee) && (size <= ANYWHERE || is_library(caller)));
}

/// `allows` is given a caller, a callee and the callee's size.
fn inline(program: &Program, allows: impl Fn(FunctionId, FunctionId, u32) -> bool) {
    let survey = Survey::new(program);
    // The size of each function that is finished and can be inlined.
    let mut sizes = IdMap::<FunctionId, Option<u32>>::default();
    for caller in survey.callees_first(program) {
        let (function, uses) = (program.function(caller), &survey.functions[caller]);
        let Some(body) = function.body else { continue };
        let recursive = uses.callees.contains(&caller);
        let size_of = |callee| sizes[callee].filter(|&size| allows(caller, callee, size));
        let mut inliner = Inliner { program, survey: &survey, size_of: &size_of, growth: 0 };
        if uses.callees.iter().any(|&callee| size_of(callee).is_some()) {
            program.set_body(caller, inliner.rewrite(body, recursive));
        }
        let size = uses.size + inliner.growth;
        let fits = !recursive
            && !function.cold
            && !uses.has_nested
            && uses.frame_size <= LARGEST_FRAME
            && size <= AT_ONLY_CALL;
        sizes[caller] = fits.then_some(size);
    }
}

struct Inliner<'i, 'a> {
    program: &'i Program<'a>,
    survey: &'i Survey<'a>,
    size_of: &'i dyn Fn(FunctionId) -> Option<u32>,
    growth: u32,
}

impl<'a> Inliner<'_, 'a> {
    fn rewrite(&mut self, node: Expr<'a>, hot: bool) -> Expr<'a> {
        if !node.kinds.meets(Kinds::CALL) {
            return node;
        }
        let node = self.program.map_operands(node, |operand| self.rewrite(operand, hot || node.op == Op::While));
        let Op::Call(callee) = node.op else { return node };
        let uses = &self.survey.functions[callee];
        let limit = match () {
            () if self.growth > GROWTH => ANYWHERE,
            () if uses.call_sites == 1 && !uses.escapes => AT_ONLY_CALL,
            () if hot => WHERE_HOT,
            () => ANYWHERE,
        };
        let Some(size) = (self.size_of)(callee).filter(|&size| size <= limit) else { return node };
        self.growth += size;
        Copier { program: self.program, variables: FxHashMap::default(), labels: FxHashMap::default(), end: None }
            .call(callee, node)
    }
}

/// Copies one body, with new variables and labels.
struct Copier<'c, 'a> {
    program: &'c Program<'a>,
    variables: FxHashMap<VariableId, VariableId>,
    labels: FxHashMap<LabelId, LabelId>,
    /// The label that a `return` leaves instead.
    end: Option<LabelId>,
}

impl<'a> Copier<'_, 'a> {
    fn call(mut self, callee: FunctionId, call: Expr<'a>) -> Expr<'a> {
        let (function, b) = (self.program.function(callee), self.program.at(call.span));
        let arguments = function
            .parameters
            .iter()
            .zip(call.operands)
            .map(|(&parameter, argument)| b.bind(self.rename(parameter), argument))
            .collect();
        let body = self.copy(function.body.expect("only a function with a body has a size"));
        let body = self.end.map_or(body, |end| b.label(end, function.result, body));
        crate::rewrite::in_place_of(self.program, call, b.sequence(arguments, body))
    }

    fn rename(&mut self, variable: VariableId) -> VariableId {
        let old = self.program.variable(variable);
        *self.variables.entry(variable).insert_entry(self.program.add_variable(old.name, old.span, old.ty)).get()
    }

    fn copy(&mut self, node: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        let op = match node.op {
            Op::Let(variable) => Op::Let(self.rename(variable)),
            Op::Variable(variable) => Op::Variable(self.variables.get(&variable).copied().unwrap_or(variable)),
            Op::Label(label) => Op::Label(*self.labels.entry(label).insert_entry(program.add_label()).get()),
            Op::Exit(label) => Op::Exit(self.labels[&label]),
            Op::Return => Op::Exit(*self.end.get_or_insert_with(|| program.add_label())),
            op => op,
        };
        let operands: smallvec::SmallVec<[_; 4]> =
            node.operands.iter().map(|operand| hourglass_source::limits::with_stack(|| self.copy(operand))).collect();
        program.like(node).typed(op, node.ty, &operands)
    }
}
