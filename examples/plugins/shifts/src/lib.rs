//! A pass that divides by a power of two by shifting, where the dividend cannot be negative.

mod powers;
mod signs;

use hourglass::Registry;
use hourglass::passes::analysis::{Analysis, Annotations};
use hourglass::passes::dataflow::tree;
use hourglass::passes::{Context, Pass, Position, rewrite};

use crate::signs::{NotNegative, Signs};

/// The pass.
pub static SHIFTS: Pass = Pass::new("shifts", "divides by a power of two by shifting", run).showing(show);

/// Hourglass, with the pass after those that find constants.
pub fn registry() -> Registry {
    Registry::builtin().with_pass(&SHIFTS, Position::After("ranges"))
}

fn run(context: &Context) {
    // TAM has no shifts, so there they are slower than dividing.
    if context.target.is_narrow {
        return;
    }
    let program = context.program;
    let analysis = Analysis::new(program);
    let mut signs = Signs::new(&analysis);
    rewrite::each_body(program, |_, body| tree::rewrite(program, &mut signs, body, NotNegative::default()));
}

fn show(annotations: &mut Annotations) {
    let program = annotations.analysis.program;
    let mut signs = Signs::new(annotations.analysis);
    annotations.attribute("exponent", |node| signs.powers.exponent(node));
    annotations.dataflow("not_negative", &mut signs, |known| {
        let names: Vec<_> = known.iter().map(|(variable, ())| program.variable(variable).name).collect();
        names.join(", ")
    });
}
