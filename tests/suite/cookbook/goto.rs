use hourglass::prelude::*;

/// `0: print "a"; goto 2`, `1: print "b"; stop`, `2: print "c"; goto 1`
fn goto<'a>(program: &Program<'a>, b: Builder<'_, 'a>) -> Expr<'a> {
    let next = program.add_temporary(Type::INT32);
    let turn = program.add_label();
    let goto = |number| b.block(&[b.assign(b.variable(next), b.int(Type::INT32, number)), b.exit(turn, None)]);
    let stretches = [
        ([0], b.block(&[b.write(b.text("a")), goto(2)])),
        ([1], b.block(&[b.write(b.text("b")), b.halt(b.byte(0))])),
        ([2], b.block(&[b.write(b.text("c")), goto(1)])),
    ];
    let choose = b.switch(b.variable(next), stretches, b.fail("there is no such label", None));
    b.block(&[b.declare(next), b.while_loop(b.bool(true), b.label(turn, Type::UNIT, choose))])
}

#[test]
fn control_goes_where_it_is_sent() {
    assert_eq!(super::run(goto), "acb");
}
