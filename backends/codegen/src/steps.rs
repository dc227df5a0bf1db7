//! The limit on steps. A processor does not count them, so a program that has a limit counts its own calls and turns of loops.

use hourglass_host::Resource;
use hourglass_ir::{Comparison, Expr, Op, Program, Type};
use hourglass_library::Runtime;
use hourglass_passes::rewrite::{bottom_up, each_body};
use hourglass_source::Span;

/// A word cannot hold every limit, so the steps are counted in rounds of this many.
const ROUND: u64 = 1 << 30;

/// Makes a program stop after so many steps. It is for [`Lowered::new`](crate::Lowered::new)'s `prepare`, on a real processor.
pub fn limit_steps<'a>(program: &Program<'a>, runtime: &Runtime, most: u64) {
    let Ok(all_rounds) = i32::try_from(most / ROUND) else { return };
    let [steps, rounds] = ["steps_left", "rounds_left"].map(|name| program.add_global(name, Span::NONE, Type::WORD));

    // `steps -= 1; if steps < 0 { if rounds == 0 { stop }; rounds -= 1; steps = ROUND - 1 }; code`
    let counted = |code: Expr<'a>| {
        let b = program.at(code.span);
        let decrease = |counter| b.assign(b.variable(counter), b.subtract(b.variable(counter), b.word(1)));
        let stop = b.node(Op::Exhausted(program.add_text(Resource::Steps.message())), &[]);
        let next_round = b.block(&[
            b.when(b.equal(b.variable(rounds), b.word(0)), stop),
            decrease(rounds),
            b.assign(b.variable(steps), b.word(ROUND as i32 - 1)),
        ]);
        b.block(&[decrease(steps), b.when(b.compare(Comparison::Lt, b.variable(steps), b.word(0)), next_round), code])
    };
    each_body(program, |function, body| {
        if runtime.supplies(function) {
            return body;
        }
        let body = bottom_up(program, body, &mut |node| match (node.op, node.operands) {
            (Op::While, &[condition, turn]) => program.with_operands(node, &[condition, counted(turn)]),
            _ => node,
        });
        if function != program.entry() {
            return counted(body);
        }
        let b = program.at(body.span);
        let set = |counter, value| b.assign(b.variable(counter), b.word(value));
        b.block(&[set(steps, (most % ROUND) as i32), set(rounds, all_rounds), body])
    });
}
