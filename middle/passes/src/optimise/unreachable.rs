//! Removes the functions that the entry cannot reach. A method is reached when it is called virtually somewhere and
//! its class has an object somewhere, which is Bacon's rapid type analysis.

use hourglass_ir::{ClassId, DataId, Datum, FunctionId, Hierarchy, IdMap, Kinds, MethodId, Op, Program};
use hourglass_source::limits::with_stack;

use crate::optimiser::Context;
use crate::rewrite::where_holding;

pub fn run(context: &Context) {
    remove_unreachable(context.program);
}

/// Takes away the bodies of functions that cannot be called, and their places in classes and blocks.
pub fn remove_unreachable(program: &Program) {
    let reached = Reached::from_the_entry(program);
    let attributes = program.attributes();
    let is_removed = |op| matches!(op, Op::Define(nested) if !reached.functions[nested]);
    for (function, body) in program.bodies() {
        if !reached.functions[function] {
            program.update_function(function, |function| function.body = None);
        } else if attributes.summary(function).mentions.iter().any(|&mention| is_removed(mention)) {
            let body = where_holding(program, body, Kinds::CLOSURE, &mut |node| {
                let kept: Vec<_> =
                    node.operands.iter().copied().filter(|statement| !is_removed(statement.op)).collect();
                program.with_operands(node, &kept)
            });
            program.set_body(function, body);
        }
    }
    for class in program.classes() {
        let is_kept =
            |&(method, function): &(MethodId, FunctionId)| reached.methods[method] && reached.functions[function];
        let methods = program.class(class).methods;
        if !methods.iter().all(is_kept) {
            program.set_methods(class, &methods.iter().copied().filter(is_kept).collect::<Vec<_>>());
        }
    }
}

/// Takes away the bodies of nested functions whose definitions have gone with the code around them.
pub fn remove_orphans(program: &Program) {
    let (mut pending, nested): (Vec<_>, Vec<_>) = program.bodies().partition(|&(id, _)| !program.function(id).nested);
    if nested.is_empty() {
        return;
    }
    let mut is_defined = IdMap::<FunctionId, bool>::default();
    while let Some((_, body)) = pending.pop() {
        body.walk_to(Kinds::CLOSURE, |node| {
            if let Op::Define(function) = node.op {
                is_defined[function] = true;
                pending.extend(program.function(function).body.map(|body| (function, body)));
            }
        });
    }
    for (orphan, _) in nested.into_iter().filter(|&(id, _)| !is_defined[id]) {
        program.update_function(orphan, |function| function.body = None);
    }
}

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
    fn from_the_entry(program: &Program) -> Self {
        let hierarchy = Hierarchy::new(program);
        let attributes = program.attributes();
        let mut reached = Reached::default();
        for (function, _) in program.bodies() {
            if function == program.entry() || program.function(function).exported {
                reached.function(function);
            }
        }
        while let Some(function) = reached.pending.pop() {
            for &callee in &attributes.summary(function).callees {
                reached.function(callee);
            }
            for &mention in &attributes.summary(function).mentions {
                match mention {
                    Op::Closure(function) | Op::FunctionValue(function) | Op::Code(function) => {
                        reached.function(function)
                    }
                    Op::New(class) => reached.class(program, class),
                    Op::CallMethod(method) => reached.method(&hierarchy, method),
                    Op::Address(data) => reached.data(program, data),
                    _ => {}
                }
            }
        }
        reached
    }

    fn function(&mut self, function: FunctionId) {
        if !std::mem::replace(&mut self.functions[function], true) {
            self.pending.push(function);
        }
    }

    fn class(&mut self, program: &Program, class: ClassId) {
        for class in program.ancestry(class) {
            if std::mem::replace(&mut self.classes[class], true) {
                return;
            }
            for &(method, function) in program.class(class).methods {
                if self.methods[method] {
                    self.function(function);
                }
            }
        }
    }

    fn method(&mut self, hierarchy: &Hierarchy, method: MethodId) {
        if std::mem::replace(&mut self.methods[method], true) {
            return;
        }
        for (position, &(class, function)) in hierarchy.definitions(method).iter().enumerate() {
            // The first definition stays in any case, because it gives the method its signature.
            if position == 0 || self.classes[class] {
                self.function(function);
            }
        }
    }

    fn data(&mut self, program: &Program, data: DataId) {
        if std::mem::replace(&mut self.data[data], true) {
            return;
        }
        for &datum in program.data(data).1 {
            match datum {
                Datum::Code(function) => self.function(function),
                Datum::Address(other) => with_stack(|| self.data(program, other)),
                _ => {}
            }
        }
    }
}
