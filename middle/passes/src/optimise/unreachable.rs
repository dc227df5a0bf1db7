//! Removes the functions that the entry cannot reach. A method is reached when it is called virtually somewhere and
//! its class has an object somewhere, which is rapid type analysis.

use hourglass_ir::{ClassId, DataId, Datum, FunctionId, Hierarchy, IdMap, Kinds, MethodId, Op, Program};

use hourglass_source::limits::with_stack;

use crate::rewrite::bottom_up;

#[derive(Default)]
struct Reached {
    functions: IdMap<FunctionId, bool>,
    /// The classes that have objects, and their ancestors.
    classes: IdMap<ClassId, bool>,
    methods: IdMap<MethodId, bool>,
    data: IdMap<DataId, bool>,
    pending: Vec<FunctionId>,
}

impl Reached {
    fn function(&mut self, function: FunctionId) {
        if !std::mem::replace(&mut self.functions[function], true) {
            self.pending.push(function);
        }
    }

    fn operation(&mut self, program: &Program, hierarchy: &Hierarchy, op: Op) {
        match op {
            Op::Call(function) | Op::Closure(function) | Op::Code(function) => self.function(function),
            Op::New(class) => {
                for class in program.ancestry(class) {
                    if std::mem::replace(&mut self.classes[class], true) {
                        break;
                    }
                    for &(method, function) in program.class(class).methods {
                        if self.methods[method] {
                            self.function(function);
                        }
                    }
                }
            }
            // The first definition stays in any case, because it gives the method its signature.
            Op::CallMethod(method) if !std::mem::replace(&mut self.methods[method], true) => {
                for (position, &(class, function)) in hierarchy.definitions(method).iter().enumerate() {
                    if position == 0 || self.classes[class] {
                        self.function(function);
                    }
                }
            }
            Op::Address(data) if !std::mem::replace(&mut self.data[data], true) => {
                for datum in program.data(data).1 {
                    match *datum {
                        Datum::Code(function) => self.function(function),
                        Datum::Address(other) => with_stack(|| self.operation(program, hierarchy, Op::Address(other))),
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }
}

/// Takes away the bodies of nested functions whose definitions have gone with the code around them.
pub fn remove_orphans(program: &Program) {
    let (mut pending, nested): (Vec<_>, Vec<_>) =
        program.bodies().map(|(id, _)| id).partition(|&id| !program.function(id).nested);
    let mut defined = IdMap::<FunctionId, bool>::default();
    while let Some(body) =
        pending.pop().filter(|_| !nested.is_empty()).and_then(|function| program.function(function).body)
    {
        body.walk_to(Kinds::CLOSURE, |node| {
            if let Op::Define(function) = node.op {
                defined[function] = true;
                pending.push(function);
            }
        });
    }
    nested
        .into_iter()
        .filter(|&id| !defined[id])
        .for_each(|orphan| program.update_function(orphan, |function| function.body = None));
}

/// Takes away the bodies of functions that cannot be called, and their places in classes and blocks.
pub fn remove_unreachable(program: &Program) {
    let (hierarchy, mut reached, mut with_nested) = (Hierarchy::new(program), Reached::default(), Vec::new());
    for (function, _) in program.bodies() {
        if function == program.entry() || program.function(function).exported {
            reached.function(function);
        }
    }
    while let Some(function) = reached.pending.pop() {
        let Some(body) = program.function(function).body else { continue };
        body.walk_to(Kinds::CALL | Kinds::CLOSURE | Kinds::NEW | Kinds::CLASS_DEPENDENT | Kinds::ADDRESS, |node| {
            match node.op {
                Op::Define(nested) => with_nested.push((function, nested)),
                op => reached.operation(program, &hierarchy, op),
            }
        });
    }
    for (function, _) in program.bodies().filter(|&(function, _)| !reached.functions[function]).collect::<Vec<_>>() {
        program.update_function(function, |function| function.body = None);
    }
    for class in program.classes() {
        let methods = program.class(class).methods;
        let kept: Vec<_> = methods
            .iter()
            .copied()
            .filter(|&(method, function)| reached.methods[method] && reached.functions[function])
            .collect();
        if kept.len() < methods.len() {
            program.set_methods(class, &kept);
        }
    }
    with_nested.retain(|&(_, nested)| !reached.functions[nested]);
    with_nested.dedup_by_key(|&mut (function, _)| function);
    let is_removed = |op| matches!(op, Op::Define(nested) if !reached.functions[nested]);
    for (function, _) in with_nested {
        program.update_function(function, |function| {
            function.body = function.body.map(|body| {
                bottom_up(program, body, &mut |node| match node.operands {
                    statements if statements.iter().any(|statement| is_removed(statement.op)) => program.with_operands(
                        node,
                        &statements.iter().copied().filter(|statement| !is_removed(statement.op)).collect::<Vec<_>>(),
                    ),
                    _ => node,
                })
            });
        });
    }
}
