//! The MIPS back end. Each function goes down one road at every level of optimisation:
//!
//! `select` flattens the tree into three-address code (`tac`); `pressure` and `saves` decide what must be in memory,
//! with the help of `liveness`; `colour` gives everything else a register; `frame` and `emit` choose the instructions
//! (`assembly`); and `output` writes the file, with the `data`.

mod assembly;
mod colour;
mod data;
mod emit;
mod frame;
mod graphs;
mod liveness;
mod output;
mod peephole;
mod pressure;
mod routine;
mod run;
mod saves;
mod select;
mod tac;

use std::sync::mpsc;

use hourglass_ir::view::{FlowGraph, Observer};
use hourglass_ir::{
    Artefact, Backend, BuildError, Console, FunctionId, IdMap, Level, Op, Outcome, Program, Settings, Target, Type,
    failure,
};
use hourglass_library::{Machine, Runtime};
use hourglass_passes::analysis::Survey;
use hourglass_passes::lowering::Layout;
use hourglass_source::{Sources, Span};

use crate::data::Data;
use crate::output::{Assembly, Output};
use crate::routine::Finisher;

/// How many functions go to the other thread at a time.
const BATCH: usize = 32;
const LAYOUT: Layout = Layout::BYTES_32;
const MACHINE: Machine = Machine::new(LAYOUT, include_str!("../hir/primitives.hir")).walking_its_stack();

/// The `mips` target.
#[derive(Clone, Copy, Debug)]
pub struct Mips;

/// What every stage needs to know of the whole program.
struct Context<'c, 'a> {
    program: &'c Program<'a>,
    runtime: Runtime<'c, 'a>,
    survey: Survey<'a>,
    data: Data,
    optimise: bool,
}

impl<'c, 'a> Context<'c, 'a> {
    fn new(program: &'c Program<'a>, settings: &Settings) -> Self {
        let runtime = Runtime::lower_to_words(program, MACHINE, settings, |runtime| {
            // A failure jumps to `report_failure` from outside the IR, so a program that can fail names it, to keep it.
            let b = program.at(Span::NONE);
            if can_fail(program) {
                let keep = b.typed(
                    Op::Primitive(program.add_text("keep")),
                    Type::UNIT,
                    &[b.node(Op::Code(runtime.function("report_failure")), &[])],
                );
                program.update_function(program.entry(), |entry| {
                    entry.body = entry.body.map(|body| b.block(&[keep, body]))
                });
            }
        });
        let data = Data::new(program, &runtime);
        Context { program, runtime, survey: Survey::new(program), data, optimise: settings.level > Level::O0 }
    }
}

/// Whether the entry, or anything that it calls, has a way to fail. An indirect call is taken to.
fn can_fail(program: &Program) -> bool {
    let (mut pending, mut seen, mut found) = (vec![program.entry()], IdMap::<FunctionId, bool>::default(), false);
    while let (Some(function), false) = (pending.pop(), found) {
        program.function(function).body.expect("a called function has a body").walk(|node| match node.op {
            Op::Call(callee) => pending.extend((!std::mem::replace(&mut seen[callee], true)).then_some(callee)),
            op => found |= op == Op::CallIndirect || failure::can_fail(node),
        });
    }
    found
}

fn compile(program: &Program, sources: &Sources, settings: &Settings) -> Result<Assembly, BuildError> {
    let context = Context::new(program, settings);
    let mut output = Output::new(&context, sources);
    let has_collector = program.function(context.runtime.function("refill")).body.is_some();
    let mut finisher = Finisher::new(sources, context.optimise, has_collector);
    let functions: Vec<_> = program.bodies().map(|(id, _)| id).collect();
    let select = |batch: &[FunctionId]| batch.iter().map(|&id| select::function(&context, id)).collect::<Vec<_>>();
    let mut finish =
        |batch: Vec<tac::Function>| batch.into_iter().map(|function| finisher.finish(function)).collect::<Vec<_>>();
    if functions.len() <= 4 * BATCH {
        output.routines(finish(select(&functions)))?;
    } else {
        std::thread::scope(|scope| {
            let ((to_finish, selected), (to_write, finished)) = (mpsc::sync_channel(16), mpsc::channel());
            scope.spawn(move || selected.into_iter().try_for_each(|batch| to_write.send(finish(batch))));
            for batch in functions.chunks(BATCH) {
                to_finish.send(select(batch)).expect("the other thread runs until this one hangs up");
                finished.try_iter().try_for_each(|routines| output.routines(routines))?;
            }
            drop(to_finish);
            finished.into_iter().try_for_each(|routines| output.routines(routines))
        })?;
    }
    output.finish(finisher.messages)
}

impl Backend for Mips {
    fn target(&self) -> Target {
        let mut target = Target::new("mips", "MIPS32 assembly for SPIM").builds("s").runs();
        target.traces = true;
        target
    }

    fn build(&self, program: Program, sources: &Sources, settings: &Settings) -> Result<Artefact, BuildError> {
        let assembly = compile(&program, sources, settings)?;
        let listing = if settings.keep_listing { assembly.listing() } else { Vec::new() };
        let mut artefact = Artefact::new(assembly.text);
        (artefact.listing, artefact.notes) = (listing, assembly.notes);
        Ok(artefact)
    }

    fn run(
        &self,
        program: Program,
        sources: &Sources,
        settings: &Settings,
        console: &mut Console,
        observer: Option<Observer>,
    ) -> Result<Outcome, BuildError> {
        run::run(&program, &compile(&program, sources, settings)?, sources, settings, console, observer)
    }

    fn flow_graphs(&self, program: Program, settings: &Settings) -> Option<Vec<FlowGraph>> {
        let context = Context::new(&program, settings);
        Some(program.bodies().map(|(id, _)| graphs::describe(&context, id)).collect())
    }
}
