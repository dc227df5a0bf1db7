//! The things that have labels, and how their labels are spelt.
//!
//! A label made from a source name keeps only letters, digits, dots and underscores, and ends in a mark of its kind and
//! a number, such as `_7` or `_g7`. So no name can be read as a mnemonic, a directive or another label.

use hourglass_ir::{DataId, FunctionId, Id, Program, VariableId};

const LONGEST_NAME: usize = 60;

/// Something with a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symbol {
    /// A function.
    Code(FunctionId),
    /// A block of static data.
    Data(DataId),
    /// A global.
    Global(VariableId),
    /// Where the globals start that a global pointer cannot reach, past the end of the data.
    FarGlobals,
    /// A label within a function. Number 0 is left for the target's start-up code.
    Local(u32),
    /// The table of stack maps.
    FrameTable,
    /// Its end.
    FrameTableEnd,
    /// The way in to a cold function.
    ColdEntry(FunctionId),
    /// A message's part of the way to `report_failure`.
    Message(u32),
}

impl Symbol {
    /// Appends the label.
    pub fn spell(self, program: &Program, out: &mut String) {
        let mut number = itoa::Buffer::new();
        let (name, kind, index) = match self {
            Symbol::Local(index) => return out.extend(["L", number.format(index)]),
            Symbol::FarGlobals => return out.push_str("far_globals"),
            Symbol::FrameTable => return out.push_str("frame_table"),
            Symbol::FrameTableEnd => return out.push_str("frame_table_end"),
            Symbol::Code(function) => (program.function(function).name, "_", function.index()),
            Symbol::ColdEntry(function) => (program.function(function).name, "_entry", function.index()),
            Symbol::Data(data) => (program.data(data).0, "_d", data.index()),
            Symbol::Global(global) => (program.variable(global).name, "_g", global.index()),
            Symbol::Message(index) => ("fail", "_m", index as usize),
        };
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            out.push('x');
        }
        let is_kept = |character: char| character.is_ascii_alphanumeric() || matches!(character, '.' | '_');
        if name.len() <= LONGEST_NAME && name.bytes().all(|byte| is_kept(byte.into())) {
            out.push_str(name);
        } else {
            out.extend(
                name.chars().take(LONGEST_NAME).map(|character| if is_kept(character) { character } else { '_' }),
            );
        }
        out.extend([kind, number.format(index)]);
    }

    /// The label.
    pub fn spelling(self, program: &Program) -> String {
        let mut label = String::new();
        self.spell(program, &mut label);
        label
    }
}
