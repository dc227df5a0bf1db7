//! Devirtualisation from the class hierarchy. The whole program is known, so a receiver can only be of a class that
//! is instantiated somewhere. If all such classes agree on a method or on a class test, it is decided here.

use hourglass_ir::{Claim, ClassId, Expr, FunctionId, Hierarchy, Kinds, MethodId, Op, failure};
use rustc_hash::FxHashMap;

use super::fold::fold;
use crate::analysis::Analysis;
use crate::optimiser::Context;
use crate::rewrite::where_holding;

pub fn run(context: &Context) {
    let program = context.program;
    if !program.holds(Kinds::CLASS_DEPENDENT) {
        return;
    }
    let hierarchy = Hierarchy::new(program);
    let analysis = Analysis::new(program);
    let mut instantiated = Vec::new();
    for (function, _) in program.bodies() {
        for &mention in &analysis.summary(function).mentions {
            if let Op::New(class) = mention {
                instantiated.push((hierarchy.interval(class).start, class));
            }
        }
    }
    instantiated.sort_unstable();
    instantiated.dedup();
    let mut classes = Classes {
        analysis: &analysis,
        hierarchy: &hierarchy,
        instantiated: &instantiated,
        targets: FxHashMap::default(),
    };
    for (function, body) in program.bodies() {
        program.set_body(
            function,
            where_holding(program, body, Kinds::CLASS_DEPENDENT, &mut |node| classes.rewrite(node)),
        );
    }
}

/// Instantiated classes in preorder, each with its number.
type Instantiated<'c> = &'c [(u32, ClassId)];

struct Classes<'c, 'a> {
    analysis: &'c Analysis<'c, 'a>,
    hierarchy: &'c Hierarchy,
    instantiated: Instantiated<'c>,
    /// The sole target, if there is one, of a method on the classes from a first one, so many of them.
    targets: FxHashMap<(MethodId, ClassId, usize), Option<FunctionId>>,
}

impl<'c, 'a> Classes<'c, 'a> {
    fn rewrite(&mut self, node: Expr<'a>) -> Expr<'a> {
        let program = self.analysis.program;
        let b = self.analysis.program.at(node.span);
        let checked = |object| {
            if node.claims(Claim::CannotFail) { object } else { b.require(object, &failure::wording(program, node)) }
        };
        match (node.op, node.operands) {
            (Op::CallMethod(method), &[ref arguments @ .., receiver]) => {
                let Some(function) = self.sole_target(self.possible(receiver), method) else { return node };
                let wanted = program.variable(program.function(function).parameters[arguments.len()]).ty;
                let fits = self.hierarchy.conforms(program, receiver.ty, wanted);
                let receiver = if fits { checked(receiver) } else { b.cannot_fail().cast(wanted, checked(receiver)) };
                b.call(function, &[arguments, &[receiver]].concat())
            }
            (Op::Is(class), &[object]) => {
                let possible = self.possible(object);
                let matching = self.among(possible, class).len();
                if matching > 0 && matching < possible.len() {
                    return node;
                }
                match checked(object) {
                    object if object.variable().is_some() => b.bool(matching > 0),
                    object => b.block(&[object, b.bool(matching > 0)]),
                }
            }
            (Op::Cast, &[object]) if self.hierarchy.conforms(program, object.ty, node.ty) => object,
            (Op::If, _) => fold(program, node),
            _ => node,
        }
    }

    /// Those of `classes` that descend from `ancestor`.
    fn among(&self, classes: Instantiated<'c>, ancestor: ClassId) -> Instantiated<'c> {
        let interval = self.hierarchy.interval(ancestor);
        &classes[classes.partition_point(|class| class.0 < interval.start)
            ..classes.partition_point(|class| class.0 < interval.end)]
    }

    /// The classes that an object can have, judged by its type and by the types of where it came from.
    fn possible(&self, object: Expr<'a>) -> Instantiated<'c> {
        const STEPS: usize = 16;
        let source = |node: &Expr<'a>| match node.op {
            Op::Variable(variable) => {
                self.analysis.uses(variable).initial().filter(|_| self.analysis.uses(variable).is_immutable())
            }
            Op::Require(_) | Op::Cast | Op::Copy | Op::Block => node.operands.last().copied(),
            _ => None,
        };
        let mut possible = self.instantiated;
        for node in std::iter::successors(Some(object), source).take(STEPS) {
            if let Some(class) = self.analysis.program.class_of(node.ty) {
                possible = self.among(possible, class);
            }
            if let Op::New(class) = node.op {
                return match self.among(possible, class) {
                    [exact, ..] if exact.1 == class => std::slice::from_ref(exact),
                    _ => &[],
                };
            }
        }
        possible
    }

    fn sole_target(&mut self, possible: Instantiated, method: MethodId) -> Option<FunctionId> {
        let hierarchy = self.hierarchy;
        let first_class = possible.first()?.1;
        *self.targets.entry((method, first_class, possible.len())).or_insert_with(|| {
            let first = hierarchy.resolve(first_class, method)?;
            let agree = hierarchy.definitions(method).len() == 1
                || possible.iter().all(|&(_, class)| hierarchy.resolve(class, method) == Some(first));
            agree.then_some(first)
        })
    }
}
