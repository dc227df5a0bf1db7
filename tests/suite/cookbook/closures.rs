use hourglass::prelude::*;

/// `fun counter(count) { fun next() { count = count + 1; return count } return next }`, and calls of one counter.
fn closures<'a>(program: &Program<'a>, b: Builder<'_, 'a>) -> Expr<'a> {
    let count = program.add_variable("count", b.span(), Type::INT32);
    let next = program.add_function("next", b.span(), &[], Type::INT32);
    let increase = b.assign(b.variable(count), b.add(b.variable(count), b.int(Type::INT32, 1)));
    program.set_body(next, b.block(&[increase, b.variable(count)]));

    let counter = program.add_function("counter", b.span(), &[count], program.function_type(&[], Type::INT32));
    program.set_body(counter, b.block(&[b.define(next), b.function_value(next)]));

    let mut statements = Vec::new();
    let kept = b.temporary(&mut statements, b.call(counter, &[b.int(Type::INT32, 6)]));
    let print_next = || b.write(b.call_value(&[], b.variable(kept)));
    b.sequence(statements, b.block(&[print_next(), print_next()]))
}

#[test]
fn the_variable_outlives_its_function() {
    assert_eq!(super::run(closures), "78");
}
