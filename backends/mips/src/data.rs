//! Where static data and globals go. The first 64 KiB of the data segment is within reach of `$gp`, so small globals
//! come first, and then class descriptors and strings. Large globals lie past the end of the file's data, in memory that
//! the program asks for as it starts, because SPIM holds only 128 KiB of static data by default.

use hourglass_ir::{DataId, Datum, FunctionId, IdMap, Program, VariableId};
use hourglass_library::{Runtime, used_data_and_globals};
use hourglass_mips_machine::{DATA_BASE, GLOBAL_POINTER};

use crate::LAYOUT;
use crate::assembly::Register;

/// How many bytes of globals may be near.
const NEAR_GLOBALS: i32 = 32 << 10;

/// Something with a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Code(FunctionId),
    Data(DataId),
    Global(VariableId),
    /// An offset among the large globals.
    Large(i32),
    /// A label within a function.
    Local(u32),
    FrameTable,
    FrameTableEnd,
    /// The way in to a cold function.
    ColdEntry(FunctionId),
    /// A message's part of the way to `report_failure`.
    Message(u32),
}

#[derive(Clone, Copy, Debug)]
pub enum Global {
    Register(Register),
    Memory(Symbol),
}

#[derive(Default)]
pub struct Data {
    globals: IdMap<VariableId, Option<Global>>,
    global_offsets: IdMap<VariableId, i32>,
    data_offsets: IdMap<DataId, Option<i32>>,
    /// What is at the start of the data segment, in order, with the offset of each.
    pub near: Vec<(i32, Symbol)>,
    pub size: i32,
    pub large_size: i32,
}

pub fn size_of_data(program: &Program, data: DataId) -> i32 {
    let size = |item: &Datum| {
        if let &Datum::Bytes(text) = item { program.text(text).len().next_multiple_of(4) as i32 } else { 4 }
    };
    program.data(data).1.iter().map(size).fold(0, i32::saturating_add)
}

impl Data {
    pub fn new(program: &Program, runtime: &Runtime) -> Data {
        let (mut layout, (mut data, mut globals)) = (Data::default(), used_data_and_globals(program));
        let size = |global: VariableId| LAYOUT.size(program, program.variable(global).ty);
        globals.sort_by_key(|&global| size(global));
        let in_registers = ["heap_next", "heap_free"].map(|name| runtime.global(name));
        for global in globals {
            layout.globals[global] = Some(match in_registers.iter().position(|&known| known == global) {
                Some(position) => Global::Register(Register::HEAP[position]),
                None if layout.size + size(global) <= NEAR_GLOBALS => {
                    layout.global_offsets[global] = layout.place(Symbol::Global(global), size(global));
                    Global::Memory(Symbol::Global(global))
                }
                None => {
                    let offset = layout.large_size;
                    layout.large_size = offset.saturating_add(size(global));
                    Global::Memory(Symbol::Large(offset))
                }
            });
        }
        data.sort_by_key(|&id| matches!(program.data(id).1.last(), Some(Datum::Bytes(_))));
        for id in data {
            layout.data_offsets[id] = Some(layout.place(Symbol::Data(id), size_of_data(program, id)));
        }
        layout
    }

    fn place(&mut self, symbol: Symbol, size: i32) -> i32 {
        let offset = self.size;
        self.near.push((offset, symbol));
        self.size = offset.saturating_add(size);
        offset
    }

    pub fn global(&self, variable: VariableId) -> Option<Global> {
        self.globals[variable]
    }

    /// A symbol's offset from `$gp`, if an instruction can hold it.
    pub fn global_pointer_offset(&self, symbol: Symbol) -> Option<i32> {
        let offset = match symbol {
            Symbol::Global(global) => self.global_offsets[global],
            Symbol::Data(data) => self.data_offsets[data]?,
            _ => return None,
        };
        Some(offset - (GLOBAL_POINTER - DATA_BASE) as i32).filter(|&offset| offset <= i16::MAX.into())
    }

    /// What an offset from `$gp` is in, for a comment.
    pub fn at_global_pointer(&self, offset: i32) -> Option<Symbol> {
        let offset = offset + (GLOBAL_POINTER - DATA_BASE) as i32;
        self.near[..self.near.partition_point(|&(start, _)| start <= offset)].last().map(|&(_, symbol)| symbol)
    }
}
