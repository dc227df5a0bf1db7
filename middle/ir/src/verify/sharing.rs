//! The rules that keep a function value from outliving anything that it uses.

use hourglass_source::Diagnostic;

use super::invalid;
use crate::attributes::Outliving;
use crate::{Op, Program};

pub(super) fn check(program: &Program) -> Result<(), Diagnostic> {
    let attributes = program.attributes();
    let outliving = Outliving::new(program, &attributes);
    for (id, _) in program.bodies() {
        let span = program.function(id).span;
        for shared in outliving.shared_by(&attributes, id) {
            let variable = program.variable(shared);
            let fault = if program.is_downward(variable.ty) {
                "it is a reference or a closure, and could outlive its target"
            } else if attributes.uses(shared).is_referred() {
                "there is a reference to it, and it moves to the heap"
            } else {
                continue;
            };
            return Err(invalid(&format!("a function value cannot share `{}`: {fault}", variable.name), span));
        }
        for &mention in &attributes.summary(id).mentions {
            if let Op::Closure(other) = mention
                && outliving.includes(other)
            {
                let name = program.function(other).name;
                let fault = format!("`{name}` is or serves a function value, so it cannot also be a closure");
                return Err(invalid(&fault, span).help(format!("pass `(function_value {name})` instead")));
            }
        }
    }
    Ok(())
}
