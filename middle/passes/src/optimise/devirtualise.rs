//! Devirtualisation from the class hierarchy. The whole program is known, so a receiver can only be of a class that
//! is instantiated somewhere. If all such classes agree on a method or on a class test, it is decided here.

use hourglass_ir::{Claim, ClassId, Expr, FunctionId, Hierarchy, Kinds, MethodId, Op, Program, failure};
use rustc_hash::FxHashMap;

use crate::analysis::Survey;
use crate::rewrite::{holding, wherever};

pub fn run(program: &Program) {
    if !program.holds(Kinds::CLASS_DEPENDENT) {
        return;
    }
    let (hierarchy, survey) = (Hierarchy::new(program), Survey::new(program));
    let mut instantiated = Vec::new();
    for (_, body) in program.bodies() {
        body.walk_to(Kinds::NEW, |node| {
            if let Op::New(class) = node.op {
                instantiated.push((hierarchy.interval(class).start, class))
            }
        });
    }
    instantiated.sort_unstable();
    instantiated.dedup();
    let classes = Classes { program, hierarchy: &hierarchy, survey: &survey, instantiated: &instantiated };
    let mut targets = FxHashMap::default();
    wherever(program, holding(Kinds::CLASS_DEPENDENT), |node| {
        let b = program.at(node.span);
        let checked = |object| if node.claims(Claim::CannotFail) { object } else { b.require(object, failure::NULL) };
        match (node.op, node.operands) {
            (Op::CallMethod(method), &[ref arguments @ .., receiver]) => {
                let possible = classes.possible(receiver);
                let key = (method, possible.first().copied(), possible.len());
                let Some(function) = *targets.entry(key).or_insert_with(|| classes.sole_target(possible, method))
                else {
                    return node;
                };
                let wanted = program.variable(program.function(function).parameters[arguments.len()]).ty;
                let fits = hierarchy.conforms(program, receiver.ty, wanted);
                let receiver = if fits { checked(receiver) } else { b.cannot_fail().cast(wanted, checked(receiver)) };
                b.call(function, &[arguments, &[receiver]].concat())
            }
            (Op::Is(class), &[object]) => {
                let possible = classes.possible(object);
                match classes.among(possible, class).len() {
                    matching if matching == 0 || matching == possible.len() => {
                        b.block(&[checked(object), b.bool(matching > 0)])
                    }
                    _ => node,
                }
            }
            (Op::Cast, &[object]) if hierarchy.conforms(program, object.ty, node.ty) => object,
            _ => node,
        }
    });
}

/// Instantiated classes in preorder, each with its number.
type Instantiated<'c> = &'c [(u32, ClassId)];

struct Classes<'c, 'a> {
    program: &'c Program<'a>,
    hierarchy: &'c Hierarchy,
    survey: &'c Survey<'a>,
    instantiated: Instantiated<'c>,
}

impl<'c, 'a> Classes<'c, 'a> {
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
                self.survey.variables[variable].initial.filter(|_| self.survey.variables[variable].is_immutable())
            }
            Op::Require(_) | Op::Cast | Op::Copy | Op::Block => node.operands.last().copied(),
            _ => None,
        };
        std::iter::successors(Some(object), source).take(STEPS).fold(self.instantiated, |possible, node| {
            match node.op {
                Op::New(class) => self
                    .among(possible, class)
                    .first()
                    .filter(|first| first.1 == class)
                    .map_or(&[], std::slice::from_ref),
                _ => self.program.class_of(node.ty).map_or(possible, |class| self.among(possible, class)),
            }
        })
    }

    fn sole_target(&self, possible: Instantiated, method: MethodId) -> Option<FunctionId> {
        let first = self.hierarchy.resolve(possible.first()?.1, method)?;
        let agree = self.hierarchy.definitions(method).len() == 1
            || possible.iter().all(|&(_, class)| self.hierarchy.resolve(class, method) == Some(first));
        agree.then_some(first)
    }
}
