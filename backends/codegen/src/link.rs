//! Linking. The file holds the entry, whatever that refers to, and so on. A function is queued for compiling, and a
//! global or a block of data is given its place, when an instruction first refers to it.
//!
//! If the machine has a global pointer, the first 64 KiB of the data are *near*, within its reach. Data that finds no room
//! there follows it. Globals that find none lie past the end of all that, so that they take no room in the file.

use std::collections::BTreeSet;

use hourglass_ir::{DataId, Datum, FunctionId, IdMap, IdTable, Program, VariableId};

use crate::lowered::{LAYOUT, Lowered};
use crate::{Register, Symbol};

// How much of the near room may be taken when something is put there. Large things leave some for the small ones
// that come later, and those leave enough for the library's own.
const ROOM_FOR_LIBRARY: i32 = 64 << 10;
const ROOM_FOR_SMALL: i32 = 63 << 10;
const ROOM_FOR_LARGE: i32 = 48 << 10;

/// Where the global pointer points, from the start of the data.
const POINTER_OFFSET: i32 = 32 << 10;

/// How an instruction reaches something in the data segment.
#[derive(Clone, Copy, Debug)]
pub enum Address {
    /// By its label, which is an operand.
    Absolute(Symbol),
    /// At an offset from the global pointer.
    Near(Register, i32),
    /// At an offset from a label, whose address must first be loaded.
    Far(Symbol, i32),
}

/// What is within reach of the global pointer.
#[derive(Default)]
pub struct NearData {
    /// In order, each with its offset from the pointer.
    pub(crate) symbols: Vec<(i32, Symbol)>,
    globals: IdTable<VariableId, i32>,
    size: i32,
}

impl NearData {
    /// What an offset from the global pointer is in, for a comment.
    pub fn symbol_at(&self, offset: i32) -> Option<Symbol> {
        let after = self.symbols.partition_point(|&(start, _)| start <= offset);
        self.symbols[..after].last().map(|&(_, symbol)| symbol)
    }

    /// The offset of a global, if it is near.
    pub fn offset_of(&self, global: VariableId) -> Option<i32> {
        self.globals.get(global).copied()
    }
}

pub struct Linker<'l, 'a> {
    lowered: &'l Lowered<'l, 'a>,
    is_queued: IdMap<FunctionId, bool>,
    /// Taken in the order of their ids, which is roughly the source's, with the library last.
    to_compile: BTreeSet<FunctionId>,
    globals: IdTable<VariableId, Address>,
    data: IdTable<DataId, Address>,
    pub near: NearData,
    /// The other globals and data that have labels, in order.
    pub others: Vec<Symbol>,
    pub far_globals_size: i32,
    pub cold_functions: BTreeSet<FunctionId>,
    pub has_frame_table: bool,
}

fn size_of_data(program: &Program, data: DataId) -> i32 {
    let size = |item: &Datum| match *item {
        Datum::Bytes(text) => program.text(text).len().next_multiple_of(4) as i32,
        _ => 4,
    };
    program.data(data).1.iter().map(size).fold(0, i32::saturating_add)
}

impl<'l, 'a> Linker<'l, 'a> {
    /// A linker that has only the entry to compile.
    pub fn new(lowered: &'l Lowered<'l, 'a>) -> Self {
        let mut linker = Linker {
            lowered,
            is_queued: IdMap::default(),
            to_compile: BTreeSet::new(),
            globals: IdTable::default(),
            data: IdTable::default(),
            near: NearData::default(),
            others: Vec::new(),
            far_globals_size: 0,
            cold_functions: BTreeSet::new(),
            has_frame_table: false,
        };
        linker.refer_to(Symbol::Code(lowered.program.entry()));
        linker
    }

    /// A function that has been referred to and not yet compiled.
    pub fn next_function(&mut self) -> Option<FunctionId> {
        self.to_compile.pop_first()
    }

    /// Sees to it that a label will be defined.
    pub fn refer_to(&mut self, symbol: Symbol) {
        match symbol {
            Symbol::Code(function) if !self.is_queued[function] => {
                self.is_queued[function] = true;
                self.to_compile.insert(function);
            }
            Symbol::Data(data) => _ = self.place_data(data, 0),
            Symbol::ColdEntry(function) => {
                self.cold_functions.insert(function);
                self.refer_to(Symbol::Code(function));
            }
            Symbol::FrameTable | Symbol::FrameTableEnd => self.has_frame_table = true,
            _ => {}
        }
    }

    /// Where a global is, which is settled now if nothing has referred to it before.
    pub fn global(&mut self, global: VariableId) -> Address {
        if let Some(&address) = self.globals.get(global) {
            return address;
        }
        let Lowered { program, runtime, .. } = self.lowered;
        let size = LAYOUT.size(program, program.variable(global).ty);
        let room = match size {
            _ if runtime.owns(global) => ROOM_FOR_LIBRARY,
            4 => ROOM_FOR_SMALL,
            _ => ROOM_FOR_LARGE,
        };
        let address = self.place(Symbol::Global(global), size, room).unwrap_or_else(|| {
            let offset = self.far_globals_size;
            self.far_globals_size = offset.saturating_add(size);
            Address::Far(Symbol::FarGlobals, offset)
        });
        if let Address::Near(_, offset) = address {
            self.near.globals.insert(global, offset);
        }
        self.globals.insert(global, address);
        address
    }

    /// Where a block of data is, for an instruction that takes its address.
    pub fn data(&mut self, data: DataId) -> Address {
        let is_string = matches!(self.lowered.program.data(data).1.last(), Some(Datum::Bytes(_)));
        self.place_data(data, if is_string { ROOM_FOR_LARGE } else { ROOM_FOR_SMALL })
    }

    fn place_data(&mut self, data: DataId, room: i32) -> Address {
        if let Some(&address) = self.data.get(data) {
            return address;
        }
        let program = self.lowered.program;
        let symbol = Symbol::Data(data);
        let address = self.place(symbol, size_of_data(program, data), room).unwrap_or_else(|| {
            self.others.push(symbol);
            Address::Far(symbol, 0)
        });
        self.data.insert(data, address);
        for item in program.data(data).1 {
            match *item {
                Datum::Code(function) => self.refer_to(Symbol::Code(function)),
                Datum::Address(other) => hourglass_source::limits::with_stack(|| self.refer_to(Symbol::Data(other))),
                _ => {}
            }
        }
        address
    }

    /// Gives something its place, unless it would have to be far.
    fn place(&mut self, symbol: Symbol, size: i32, room: i32) -> Option<Address> {
        let Some(global_pointer) = self.lowered.processor.global_pointer else {
            self.others.push(symbol);
            return Some(Address::Absolute(symbol));
        };
        if size > room - self.near.size {
            return None;
        }
        let offset = self.near.size - POINTER_OFFSET;
        self.near.symbols.push((offset, symbol));
        self.near.size += size;
        Some(Address::Near(global_pointer, offset))
    }
}
