use hourglass::prelude::*;

/// `for (i = 1; true; i = i + 1) { if (i == 2) continue; if (i == 5) break; print i }`
fn loops<'a>(program: &Program<'a>, b: Builder<'_, 'a>) -> Expr<'a> {
    let i = program.add_variable("i", b.span(), Type::INT32);
    let (whole_loop, one_turn) = (program.add_label(), program.add_label());
    let leave_at = |value, label| b.when(b.equal(b.variable(i), b.int(Type::INT32, value)), b.exit(label, None));
    let body = b.block(&[leave_at(2, one_turn), leave_at(5, whole_loop), b.write(b.variable(i))]);
    let step = b.assign(b.variable(i), b.add(b.variable(i), b.int(Type::INT32, 1)));
    let repeat = b.while_loop(b.bool(true), b.block(&[b.label(one_turn, Type::UNIT, body), step]));
    b.block(&[b.bind(i, b.int(Type::INT32, 1)), b.label(whole_loop, Type::UNIT, repeat)])
}

#[test]
fn continue_still_takes_the_step() {
    assert_eq!(super::run(loops), "134");
}
