//! The optimisations, and their names.

mod arguments;
mod bounds;
mod common_subexpressions;
mod copies;
mod dead_code;
mod devirtualise;
pub(crate) mod fold;
mod forward;
mod initialisers;
pub(crate) mod inline;
mod loop_invariants;
mod narrow;
pub(crate) mod ranges;
pub(crate) mod simplify;
mod split_objects;
mod split_records;
mod tail_calls;
pub(crate) mod unreachable;
mod zeroing;

use crate::Pass;
use crate::optimiser::Context;

/// A lowering that every target needs. It has a name here so that it can be seen.
fn function_values(context: &Context) {
    crate::lowering::convert_function_values(context.program);
}

macro_rules! passes {
    ($($constant:ident = $name:literal, $run:path, $description:literal $(, showing $show:path)?;)*) => {
        $(pub(crate) const $constant: Pass = Pass::new($name, $description, $run).built_in()$(.showing($show))?;)*

        /// Every built-in pass.
        pub static PASSES: &[Pass] = &[$($constant),*];
    };
}

passes! {
    FUNCTION_VALUES = "function-values", function_values, "turns function values into objects, and the variables that they share into cells";
    FOLD = "fold", fold::run, "computes what is constant, and applies identities";
    CONSTANTS = "constants", simplify::run, "replaces variables that never change with their values, and folds";
    COPIES = "copies", copies::run, "replaces a copy of a variable with the original", showing copies::show;
    FORWARD = "forward", forward::run, "moves a value that is used once to where it is used";
    DEAD_CODE = "dead-code", dead_code::run, "removes what has no effect or cannot be reached";
    UNREACHABLE = "unreachable", unreachable::run, "removes functions and methods that are never called";
    ZEROING = "zeroing", zeroing::run, "declares a variable where it is first assigned";
    INITIALISERS = "initialisers", initialisers::run, "gives a new object its fields' first values directly";
    SPLIT_RECORDS = "split-records", split_records::run, "turns a small aggregate into one variable for each part";
    SPLIT_OBJECTS = "split-objects", split_objects::run, "turns an object that does not escape into one variable for each field";
    TAIL_CALLS = "tail-calls", tail_calls::run, "turns a function's last call to itself into a loop";
    DEVIRTUALISE = "devirtualise", devirtualise::run, "calls a method directly when only one can be meant";
    ARGUMENTS = "arguments", arguments::run, "removes parameters that are unused or always the same";
    INLINE = "inline", inline::run, "replaces calls of small functions with their bodies";
    INLINE_RECURSION = "inline-recursion", inline::recursion, "inlines a small recursive function into itself, once";
    RANGES = "ranges", ranges::run, "removes index, overflow and null checks that cannot fail";
    BOUNDS = "bounds", bounds::run, "removes the check of an index that is known to be below its vector's length";
    LOOP_INVARIANTS = "loop-invariants", loop_invariants::run, "computes before a loop what does not change in it";
    COMMON_SUBEXPRESSIONS = "common-subexpressions", common_subexpressions::run, "reuses a value instead of computing it again";
    NARROW = "narrow", narrow::run, "does small `int32` arithmetic in `int16`, on a narrow target";
}
