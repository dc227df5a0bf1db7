use hourglass::prelude::*;

/// `squares = new int[4]; for i below length(squares): squares[i] = i * i; print squares[3]; print squares[4]`
fn arrays<'a>(program: &Program<'a>, b: Builder<'_, 'a>) -> Expr<'a> {
    let squares = program.add_variable("squares", b.span(), program.vector_type(Type::INT32));
    let i = program.add_variable("i", b.span(), Type::INT32);
    let number = |value| b.int(Type::INT32, value);
    let square = |index| b.element(b.variable(squares), index);
    let turn = b.block(&[
        b.assign(square(b.variable(i)), b.multiply(b.variable(i), b.variable(i))),
        b.assign(b.variable(i), b.add(b.variable(i), number(1))),
    ]);
    b.block(&[
        b.bind(squares, b.new_vector(Type::INT32, number(4))),
        b.bind(i, number(0)),
        b.while_loop(b.compare(Comparison::Lt, b.variable(i), b.length(b.variable(squares))), turn),
        b.write(square(number(3))),
        b.write(square(number(4))),
    ])
}

#[test]
fn an_index_is_checked() {
    assert_eq!(super::run(arrays), "9line 1: index out of range: it is negative, or is not less than the length");
}
