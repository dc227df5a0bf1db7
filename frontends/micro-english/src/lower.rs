//! A text becomes a program that writes each sentence's meaning on a line.

use hourglass_ir::{Arena, Program};

use crate::attributes::Analysis;

pub fn program<'a>(arena: &'a Arena, analysis: &Analysis<'a>) -> Program<'a> {
    let program = Program::new(arena);
    let writes = analysis.meanings().map(|(sentence, meaning)| {
        let b = program.at(sentence.span);
        b.write(b.text(meaning + "\n"))
    });
    program.set_body(program.entry(), program.at(analysis.tree.root().span).block(&writes.collect::<Vec<_>>()));
    program
}
