//! The library's functions and globals as typed symbols. Each name is spelt in one list, which is resolved as a whole;
//! after that, code names a field of a struct, and the Rust compiler catches a misspelling.

/// Declares a struct whose fields are the library's functions and globals of those names. Its `resolve` fills them in
/// from a [`Runtime`](crate::Runtime), and panics if the library or the machine's primitives lack one.
///
/// ```
/// hourglass_library::symbols! {
///     /// What this back end's own code refers to.
///     struct Needed { functions: [allocate], globals: [heap_next, heap_free] }
/// }
/// ```
#[macro_export]
macro_rules! symbols {
    (
        $(#[$doc:meta])*
        $visibility:vis struct $name:ident {
            functions: [$($function:ident),* $(,)?],
            globals: [$($global:ident),* $(,)?] $(,)?
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        $visibility struct $name {
            $($visibility $function: $crate::FunctionId,)*
            $($visibility $global: $crate::VariableId,)*
        }

        impl $name {
            $visibility fn resolve(runtime: &$crate::Runtime) -> Self {
                $name {
                    $($function: runtime.function(stringify!($function)),)*
                    $($global: runtime.global(stringify!($global)),)*
                }
            }
        }
    };
}

symbols! {
    /// What operations on objects and strings become, on every machine.
    pub(crate) struct Core {
        functions: [
            allocate, refill, copy_object, visit_globals, roots_size, visit_slots,
            concat, slice, equal_strings, parse_integer, to_word,
            write_string, write_integer, read_line,
        ],
        globals: [],
    }
}

symbols! {
    /// Floats to and from text, on every machine.
    pub(crate) struct Decimals { functions: [write_float, string_of_float, parse_float], globals: [] }
}

symbols! {
    /// Floating point, on a machine that has none.
    pub(crate) struct SoftFloats {
        functions: [float_add, float_subtract, float_multiply, float_divide, float_compare, float_of_int32, float_truncate],
        globals: [],
    }
}

symbols! {
    /// Between a machine's own floats and the library's.
    pub(crate) struct HardFloats { functions: [pack_float, unpack_float], globals: [] }
}

symbols! {
    /// Operations on bits, on a machine that has none.
    pub(crate) struct Bits {
        functions: [bit_and, bit_or, bit_xor, shift_left, shift_right, shift_right_unsigned],
        globals: [],
    }
}

symbols! {
    /// What makes a vector, and copies part of one.
    pub(crate) struct Vectors { functions: [new_vector, copy_elements], globals: [] }
}

symbols! {
    /// What makes strings of other values, and puts them in order.
    pub(crate) struct Spelling {
        functions: [compare_strings, string_of_byte, string_of_integer, string_of_array, string_of_vector],
        globals: [],
    }
}

symbols! {
    /// What the other reads become, unless a machine's own console does them.
    pub(crate) struct Console {
        functions: [take_byte, peek_byte, skip_line, read_integer, at_line_end],
        globals: [input_fault],
    }
}

symbols! {
    /// The reads that no machine's console has.
    pub(crate) struct FineInput { functions: [read_int32, read_exact_byte], globals: [] }
}

symbols! {
    /// The chain of records, on a machine whose stack the collector cannot read.
    pub(crate) struct ShadowStack { functions: [], globals: [shadow_top] }
}
