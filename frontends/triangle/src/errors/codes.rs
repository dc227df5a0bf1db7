//! What `hourglass error` says of each code.

use hourglass_source::ErrorCode;

#[rustfmt::skip]
pub const CODES: &[ErrorCode] = &[
    ErrorCode::new("T0001", "A character literal holds exactly one ASCII character. Triangle has no strings.",
        "put('hello')\n"),
    ErrorCode::new("T0101", "One `let`, parameter list or record cannot declare a name twice. An inner `let` may hide an outer name.",
        "let var n: Integer; const n ~ 2\nin putint(n)\n"),
    ErrorCode::new("T0102", "A name must be declared before it is used. A routine sees itself and earlier declarations only.",
        "let var counter: Integer\nin countr := 1\n"),
    ErrorCode::new("T0103", "A name stands for a value, a procedure, a function or a type, and can be used only as that.",
        "let var n: maxint\nin n := 1\n"),
    ErrorCode::new("T0104", "Only a variable or a `var` parameter can be assigned or passed with `var`.",
        "let const limit ~ 3\nin limit := 4\n"),
    ErrorCode::new("T0201", "A phrase must have the type that its place asks for. Types are equivalent when they have the same structure. All operators bind alike, from the left.",
        "if 1 < 2 /\\ 2 < 3 then put('y') else put('n')\n"),
    ErrorCode::new("T0202", "A call gives one argument for each parameter. `\\` takes one operand and the other operators two.",
        "putint(1, 2)\n"),
    ErrorCode::new("T0203", "An argument repeats its parameter's `var`, `proc` or `func`.",
        "let var n: Integer\nin getint(n)\n"),
    ErrorCode::new("T0204", "`V.I` needs a record with a field `I`.",
        "let const point ~ {across ~ 1, down ~ 2}\nin putint(point.acros)\n"),
    ErrorCode::new("T0205", "`V[E]` needs an array.",
        "let const n ~ 1\nin putint(n[0])\n"),
    ErrorCode::new("T0206", "An `Integer` is between -32767 and 32767.",
        "putint(40000)\n"),
    ErrorCode::new("T0207", "An array has at least one element.",
        "let var none: array 0 of Char\nin puteol()\n"),
    ErrorCode::new("T0208", "One value may take at most 16 Mi words.",
        "let var cube: array 999 of array 999 of array 999 of Char\nin puteol()\n"),
    ErrorCode::new("T0301", "Some path reaches this read without assigning the variable. It then reads as zero, `false` or `chr(0)`, but other Triangle compilers leave it undefined.",
        "let var total: Integer\nin putint(total)\n"),
];
