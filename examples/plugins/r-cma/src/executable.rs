//! A whole program: its code, and what memory holds at the start.

use std::collections::HashMap;

use hourglass::codegen::Symbol;
use hourglass::ir::{DataId, Datum, FunctionId, Program, VariableId};
use hourglass::library::used_data_and_globals;
use hourglass::passes::analysis::Analysis;
use hourglass::plugin::BuildError;
use hourglass::source::{Diagnostic, Line, Sources, Span};

use crate::instruction::{Instruction, Label, R};
use crate::{LAYOUT, translate};

/// The most cells of data and globals.
const LARGEST: i32 = 1 << 26;

#[derive(Default)]
pub struct Executable {
    /// Each instruction, with its source and whether it is the library's.
    pub code: Vec<(Instruction, Span, bool)>,
    /// By label: its name, and its address.
    pub labels: Vec<(String, usize)>,
    pub failures: Vec<Diagnostic>,
    /// The most arguments that a call has.
    pub most_arguments: usize,
    /// The first cells of memory. Nothing is at 0, which is null.
    pub data: Vec<i32>,
    /// Where the globals end, which follow those.
    pub globals_end: i32,
}

/// ρ, for what the whole program shares.
#[derive(Default)]
pub struct Addresses {
    pub functions: HashMap<FunctionId, Label>,
    pub data: HashMap<DataId, i32>,
    pub globals: HashMap<VariableId, i32>,
}

impl Executable {
    pub fn new(program: &Program) -> Result<Self, BuildError> {
        let mut executable = Executable { globals_end: 1, ..Executable::default() };
        let mut addresses = Addresses::default();
        let (data, globals) = used_data_and_globals(program);
        for &block in &data {
            let cells = |item: &Datum| if let Datum::Bytes(text) = *item { program.text(text).len() as i32 } else { 1 };
            addresses.data.insert(block, executable.reserve(program.data(block).1.iter().map(cells).sum())?);
        }
        for global in globals {
            addresses.globals.insert(global, executable.reserve(LAYOUT.size(program, program.variable(global).ty))?);
        }
        for (id, _) in program.bodies() {
            addresses.functions.insert(id, executable.new_label(format!("_{}", Symbol::Code(id).spelling(program))));
        }

        let main = addresses.functions[&program.entry()];
        let start = [Instruction::LoadLabel(R(1), main), Instruction::Call(R(1)), Instruction::Halt];
        executable.code.extend(start.map(|instruction| (instruction, Span::NONE, false)));
        let analysis = Analysis::new(program);
        for (id, body) in program.bodies() {
            translate::function(&analysis, &addresses, &mut executable, id, body);
        }

        executable.data.push(0);
        for &item in data.iter().flat_map(|&block| program.data(block).1) {
            match item {
                Datum::Word(number) => executable.data.push(number),
                Datum::Code(function) => {
                    executable.data.push(executable.labels[addresses.functions[&function].0].1 as i32)
                }
                Datum::Address(other) => executable.data.push(addresses.data[&other]),
                Datum::Bytes(text) => executable.data.extend(program.text(text).iter().map(|&byte| i32::from(byte))),
                _ => unreachable!("the library makes no other data"),
            }
        }
        Ok(executable)
    }

    /// The address of so many more cells.
    fn reserve(&mut self, cells: i32) -> Result<i32, BuildError> {
        if cells > LARGEST - self.globals_end {
            return Err(BuildError::does_not_fit(&format!("its globals take more than {LARGEST} cells"), Span::NONE));
        }
        self.globals_end += cells;
        Ok(self.globals_end - cells)
    }

    /// A label that has no place yet.
    pub fn new_label(&mut self, name: String) -> Label {
        self.labels.push((name, 0));
        Label(self.labels.len() - 1)
    }

    /// Gives a label the address of the next instruction.
    pub fn place(&mut self, label: Label) {
        self.labels[label.0].1 = self.code.len();
    }

    pub fn listing(&self, sources: &Sources) -> Vec<Line> {
        let mut labels: Vec<_> = self.labels.iter().collect();
        labels.sort_by_key(|(_, address)| address);
        let mut labels = labels.into_iter().peekable();
        let mut quoter = sources.quoter();
        let mut lines = Vec::new();
        for (address, &(instruction, span, library)) in self.code.iter().enumerate() {
            while let Some((name, _)) = labels.next_if(|(_, labelled)| *labelled == address) {
                lines.push(Line::new(format!("{name}:"), Span::NONE, library));
            }
            lines.extend(quoter.quote(span).map(|quoted| Line::new(format!("        // {quoted}"), span, library)));
            let text = instruction.text(|label| self.labels[label.0].0.clone());
            lines.push(Line::new(format!("        {text}"), span, library));
        }
        for (row, cells) in self.data.chunks(16).enumerate() {
            lines.push(Line::new(format!("// S[{}] = {cells:?}", 16 * row), Span::NONE, true));
        }
        lines
    }
}
