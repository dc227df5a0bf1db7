//! Linking. The file holds the entry, whatever that refers to, and so on. A function is queued for compiling, and a
//! global or a block of data is given its place, when an instruction first refers to it.
//!
//! The first 64 KiB of the data segment is within reach of `$gp`. Data that finds no room there follows it. Globals that
//! find none lie past the end of the file's data, in memory that the program asks for as it starts, because SPIM holds
//! only 128 KiB of static data by default.

use std::collections::BTreeSet;

use hourglass_ir::{DataId, Datum, FunctionId, IdMap, IdTable, Program, VariableId};
use hourglass_mips_machine::{DATA_BASE, GLOBAL_POINTER};

use crate::context::{Context, LAYOUT};
use crate::symbol::Symbol;

// How much of the room near `$gp` may be taken when something is put there. Large things leave some for the small ones
// that come later, and those leave enough for the library's own.
const ROOM_FOR_LIBRARY: i32 = 64 << 10;
const ROOM_FOR_SMALL: i32 = 63 << 10;
const ROOM_FOR_LARGE: i32 = 48 << 10;

/// Where `$gp` points, from the start of the data segment.
const GP_OFFSET: i32 = (GLOBAL_POINTER - DATA_BASE) as i32;

/// How an instruction reaches something in the data segment.
#[derive(Clone, Copy, Debug)]
pub enum Address {
    /// At an offset from `$gp`.
    Near(i32),
    /// At an offset from a label.
    Far(Symbol, i32),
}

pub struct Linker<'l, 'a> {
    context: &'l Context<'l, 'a>,
    is_queued: IdMap<FunctionId, bool>,
    /// Taken in the order of their ids, which is roughly the source's, with the library last.
    to_compile: BTreeSet<FunctionId>,
    globals: IdTable<VariableId, Address>,
    data: IdTable<DataId, Address>,
    /// What is within reach of `$gp`, in order, with the offset of each from `$gp`.
    pub near: Vec<(i32, Symbol)>,
    near_size: i32,
    pub far_data: Vec<DataId>,
    pub far_globals_size: i32,
    pub cold_functions: BTreeSet<FunctionId>,
    pub has_frame_table: bool,
}

pub fn size_of_data(program: &Program, data: DataId) -> i32 {
    let size = |item: &Datum| match *item {
        Datum::Bytes(text) => program.text(text).len().next_multiple_of(4) as i32,
        _ => 4,
    };
    program.data(data).1.iter().map(size).fold(0, i32::saturating_add)
}

impl<'l, 'a> Linker<'l, 'a> {
    /// A linker that has only the entry to compile.
    pub fn new(context: &'l Context<'l, 'a>) -> Self {
        let mut linker = Linker {
            context,
            is_queued: IdMap::default(),
            to_compile: BTreeSet::new(),
            globals: IdTable::default(),
            data: IdTable::default(),
            near: Vec::new(),
            near_size: 0,
            far_data: Vec::new(),
            far_globals_size: 0,
            cold_functions: BTreeSet::new(),
            has_frame_table: false,
        };
        linker.refer_to(Symbol::Code(context.program.entry()));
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
        let Context { program, runtime, .. } = self.context;
        let size = LAYOUT.size(program, program.variable(global).ty);
        let room = match size {
            _ if runtime.owns(global) => ROOM_FOR_LIBRARY,
            4 => ROOM_FOR_SMALL,
            _ => ROOM_FOR_LARGE,
        };
        let address = self.place_near(Symbol::Global(global), size, room).unwrap_or_else(|| {
            let offset = self.far_globals_size;
            self.far_globals_size = offset.saturating_add(size);
            Address::Far(Symbol::FarGlobals, offset)
        });
        self.globals.insert(global, address);
        address
    }

    /// Where a global is, if anything has referred to it.
    pub fn placed_global(&self, global: VariableId) -> Option<Address> {
        self.globals.get(global).copied()
    }

    /// Where a block of data is, for an instruction that takes its address.
    pub fn data(&mut self, data: DataId) -> Address {
        let is_string = matches!(self.context.program.data(data).1.last(), Some(Datum::Bytes(_)));
        self.place_data(data, if is_string { ROOM_FOR_LARGE } else { ROOM_FOR_SMALL })
    }

    fn place_data(&mut self, data: DataId, room: i32) -> Address {
        if let Some(&address) = self.data.get(data) {
            return address;
        }
        let program = self.context.program;
        let symbol = Symbol::Data(data);
        let address = self.place_near(symbol, size_of_data(program, data), room).unwrap_or_else(|| {
            self.far_data.push(data);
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

    fn place_near(&mut self, symbol: Symbol, size: i32, room: i32) -> Option<Address> {
        if size > room - self.near_size {
            return None;
        }
        let offset = self.near_size - GP_OFFSET;
        self.near.push((offset, symbol));
        self.near_size += size;
        Some(Address::Near(offset))
    }

    /// What an offset from `$gp` is in, for a comment.
    pub fn near_symbol(&self, offset: i32) -> Option<Symbol> {
        let after = self.near.partition_point(|&(start, _)| start <= offset);
        self.near[..after].last().map(|&(_, symbol)| symbol)
    }

    /// How many bytes the globals near `$gp` and all the data take.
    pub fn data_size(&self) -> i32 {
        let far = self.far_data.iter().map(|&data| size_of_data(self.context.program, data));
        far.fold(self.near_size, i32::saturating_add)
    }
}
