use hourglass::prelude::*;

/// `even(n) = n == 0 or odd(n - 1); odd(n) = n != 0 and even(n - 1); print even(50001)`
fn tail_calls<'a>(program: &Program<'a>, b: Builder<'_, 'a>) -> Expr<'a> {
    let number = |value| b.int(Type::INT32, value);
    let [even, odd] = ["even", "odd"].map(|name| {
        let n = program.add_variable("n", b.span(), Type::INT32);
        program.add_function(name, b.span(), &[n], Type::BOOL)
    });
    for (function, at_zero, other) in [(even, true, odd), (odd, false, even)] {
        let n = || b.variable(program.function(function).parameters[0]);
        let onward = b.tail_call(b.call_value(&[b.subtract(n(), number(1))], b.function_value(other)));
        program.set_body(function, b.if_else(b.equal(n(), number(0)), b.bool(at_zero), onward));
    }
    b.write(b.if_else(b.call(even, &[number(50_001)]), b.text("even"), b.text("odd")))
}

#[test]
fn more_calls_in_a_row_than_tam_has_words() {
    assert_eq!(super::run(tail_calls), "odd");
}
