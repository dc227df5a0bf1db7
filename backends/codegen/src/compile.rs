//! The whole program: each function that is reached, then the ways in to the library, and then the data.

use hourglass_ir::{FunctionId, TextId, VariableId, failure};
use hourglass_library::Statics;
use hourglass_plugin::BuildError;
use hourglass_source::{Diagnostic, Sources, Span, printable, short_message};

use crate::emit::{DETAIL_ARGUMENT, Emitted, Line, StackMap};
use crate::link::{Address, Linker};
use crate::lowered::LAYOUT;
use crate::routine::{Finisher, Message};
use crate::{InstructionSet, Locations, Lowered, NearData, Operation, Operator, Routine, Static, Symbol};
use crate::{Value, Width, Word, background, select};

/// Sizes are cut off here, so anything that reaches it is too large.
const LARGEST: i32 = 1 << 30;

/// What is left for a target to write once it has had every routine, and what it needs to run the program.
#[non_exhaustive]
pub struct Linked<'a> {
    /// The globals and the static data, in order. The program may read up to a word past the end.
    pub data: Vec<Static<'a>>,
    /// What the global pointer reaches. That comes first in the data.
    pub near: NearData,
    /// How many bytes of zeros are to follow the data, at [`Symbol::FarGlobals`]. It is 0 without a global pointer.
    pub far_globals_size: i32,
    /// Each place where the program can fail, with its message.
    pub failures: Vec<(Span, TextId)>,
    /// The lists that the instructions' origins name, if values are to be shown.
    pub locations: Vec<Locations>,
}

struct Compilation<'c, 'a> {
    lowered: &'c Lowered<'c, 'a>,
    sources: &'c Sources,
    linker: Linker<'c, 'a>,
    statics: Statics,
    stack_maps: Vec<StackMap>,
    failures: Vec<(Span, TextId)>,
    locations: Vec<Locations>,
}

impl<'a> Lowered<'_, 'a> {
    /// Compiles the entry, the `roots` that the target's start-up code calls, and whatever those reach. `write` is given
    /// each routine, and must lay them out in that order.
    ///
    /// # Errors
    /// If a frame or the data is too large for 32 bits.
    pub fn compile<I: InstructionSet>(
        &self,
        sources: &Sources,
        roots: &[FunctionId],
        mut write: impl FnMut(Routine<I>, &NearData),
    ) -> Result<Linked<'a>, BuildError> {
        let mut compilation = Compilation {
            lowered: self,
            sources,
            linker: Linker::new(self),
            statics: Statics::default(),
            stack_maps: Vec::new(),
            failures: Vec::new(),
            locations: Vec::new(),
        };
        for &root in roots {
            compilation.linker.refer_to(Symbol::Code(root));
        }
        let mut finisher = Finisher::new(self, sources);
        background::relay(
            &mut compilation,
            |Compilation { linker, .. }| linker.next_function().map(|id| select::function(self, linker, id)),
            |function| finisher.finish(function),
            |compilation, (routine, emitted)| {
                write(compilation.accept(routine, emitted)?, &compilation.linker.near);
                Ok(())
            },
        )?;

        let mut shared = Vec::new();
        for (number, &message) in (0..).zip(&finisher.messages) {
            compilation.message(Symbol::Message(number), message, &mut shared);
        }
        compilation.cold_entries(&mut shared);
        let lines = shared.into_iter().map(|operation| Line { operation, span: Span::NONE, locations: [0; 2] });
        let code = finisher.select(&lines.collect::<Vec<_>>());
        let routine = Routine { function: None, is_library: true, frame_size: 0, makes_calls: false, code };
        write(routine, &compilation.linker.near);
        compilation.finish()
    }
}

impl<'a> Compilation<'_, 'a> {
    /// Keeps what a function needs from the rest of the program.
    fn accept<I>(&mut self, mut routine: Routine<I>, emitted: Emitted) -> Result<Routine<I>, BuildError> {
        let program = self.lowered.program;
        let id = routine.function.expect("it has been made from a function");
        let source = program.function(id);
        if routine.frame_size >= LARGEST {
            let sizes = format!("the variables of `{}` take more than {} MiB", source.name, LARGEST >> 20);
            return Err(BuildError::does_not_fit(&sizes, source.span));
        }
        routine.is_library = source.span.is_none() && id != program.entry();
        self.failures.extend(emitted.failures.iter().map(|site| (site.span, site.failure.message)));
        self.stack_maps.extend(emitted.stack_maps);
        if !emitted.locations.is_empty() {
            for (_, origin) in routine.code.iter_mut().filter(|(_, origin)| origin.locations > 0) {
                origin.locations += self.locations.len() as u32;
            }
            self.locations.extend(emitted.locations);
        }
        Ok(routine)
    }

    fn string(&mut self, text: &str) -> Value {
        let program = self.lowered.program;
        let symbol = Symbol::Data(self.statics.string(program, program.add_text(text)));
        self.linker.refer_to(symbol);
        Value::Address(symbol)
    }

    /// The code that adds a message to a failure's line and column, on the way to `report_failure`.
    fn message(&mut self, label: Symbol, Message { failure, file, has_detail }: Message, code: &mut Vec<Operation>) {
        let (error_code, status) = if failure.is_exhaustion { (failure::EXHAUSTED, 4) } else { (failure::FAILED, 3) };
        let diagnostic = Diagnostic::error(error_code, self.lowered.program.message(failure.message), Span::NONE);
        let file = self.string(&printable(file.map_or("", |file| self.sources.files()[file].name())));
        let text = self.string(&short_message(&diagnostic, self.sources));
        let pass = |position, from| Operation::Move { to: self.lowered.processor.convention.argument(position), from };
        code.extend([Operation::Label(label), pass(2, file), pass(3, text)]);
        if !has_detail {
            code.push(pass(DETAIL_ARGUMENT, Value::Constant(0)));
        }
        let report = Symbol::Code(self.lowered.library.report_failure);
        code.extend([pass(5, Value::Constant(status)), Operation::Jump(Value::Address(report))]);
    }

    /// The code that notes where the program is, for the collector, on the way in to each cold function.
    fn cold_entries(&mut self, code: &mut Vec<Operation>) {
        let library = self.lowered.library;
        let convention = self.lowered.processor.convention;
        let stack_pointer = Value::Register(convention.stack_pointer);
        let spare = Value::Register(convention.spare);
        for function in self.linker.cold_functions.clone() {
            code.push(Operation::Label(Symbol::ColdEntry(function)));
            let (top, resumes_at) = match convention.link {
                Some(link) => (stack_pointer, link.into()),
                None => {
                    let right = Value::Constant(convention.pushed_by_call());
                    code.push(Operation::Binary { operator: Operator::Add, to: spare, left: stack_pointer, right });
                    (spare, Value::Stack(0))
                }
            };
            code.push(self.store(library.stack_top, top));
            code.push(self.store(library.stack_resumes_at, resumes_at));
            code.push(Operation::Jump(Value::Address(Symbol::Code(function))));
        }
    }

    fn store(&mut self, global: VariableId, from: Value) -> Operation {
        let (base, offset) = match self.linker.global(global) {
            Address::Absolute(label) => (Value::Address(label), 0),
            Address::Near(global_pointer, offset) => (global_pointer.into(), offset),
            Address::Far(..) => unreachable!("the linker keeps room for the library's globals"),
        };
        Operation::Store { width: Width::Word, base, offset, from }
    }

    /// For each call that may collect: where it returns to, its caller's frame size, and the references there.
    fn frame_table(&mut self) -> Vec<Word> {
        let mut table = Vec::new();
        for StackMap { resumes_at, frame_size, references } in std::mem::take(&mut self.stack_maps) {
            let map = Symbol::Data(self.statics.map_of(self.lowered.program, LAYOUT, &references));
            self.linker.refer_to(map);
            table.extend([Word::Address(resumes_at), Word::Number(frame_size), Word::Address(map)]);
        }
        table
    }

    fn finish(mut self) -> Result<Linked<'a>, BuildError> {
        let frame_table = self.linker.has_frame_table.then(|| self.frame_table());
        let Linker { near, others, far_globals_size, .. } = self.linker;
        let labels = near.symbols.iter().map(|&(_, label)| label).chain(others);
        let mut data: Vec<_> = labels.map(|label| Static::new(self.lowered.program, label)).collect();
        if let Some(table) = frame_table {
            data.push(Static::of_words(Symbol::FrameTable, table));
            data.push(Static::of_words(Symbol::FrameTableEnd, Vec::new()));
        }
        if data.iter().map(Static::size).sum::<u64>() + far_globals_size as u64 >= LARGEST as u64 {
            let sizes = format!("its globals and constants take more than {} MiB", LARGEST >> 20);
            return Err(BuildError::does_not_fit(&sizes, Span::NONE));
        }
        Ok(Linked { data, near, far_globals_size, failures: self.failures, locations: self.locations })
    }
}
