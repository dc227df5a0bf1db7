//! Static data: string literals, and the maps that tell the collector where references are.

use std::ops::Range;

use hourglass_ir::{DataId, Datum, IdMap, Kinds, Op, Program, TextId, Type, VariableId};
use hourglass_passes::lowering::Layout;
use hourglass_source::limits::with_stack;
use rustc_hash::FxHashMap;

use crate::References;

// In a map, where a run's first offset would be.
const END: i32 = -1;
const ROW: i32 = -2;

/// Makes static data, sharing what is equal.
#[derive(Default)]
pub struct Statics {
    strings: FxHashMap<TextId, DataId>,
    maps: FxHashMap<References, DataId>,
    vectors: FxHashMap<Type, DataId>,
}

impl Statics {
    /// A string as the heap would hold it: a zero header, the length, the bytes.
    pub fn string(&mut self, program: &Program, text: TextId) -> DataId {
        let items = || [Datum::Word(0), Datum::Word(program.text(text).len() as i32), Datum::Bytes(text)];
        *self.strings.entry(text).or_insert_with(|| program.add_data("string", &items()))
    }

    /// The descriptor of the vectors of one type of element. `vectors.hir` has the format.
    pub(crate) fn vector(&mut self, program: &Program, layout: Layout, element: Type) -> DataId {
        if let Some(&descriptor) = self.vectors.get(&element) {
            return descriptor;
        }
        let map = self.map_of(program, layout, &References::within(program, layout, element));
        let descriptor =
            program.add_data("vector", &[Datum::Word(-layout.size(program, element)), Datum::Address(map)]);
        self.vectors.insert(element, descriptor);
        descriptor
    }

    /// As [`map_of`](Self::map_of), for runs of references.
    pub fn map(&mut self, program: &Program, ranges: Vec<Range<i32>>) -> DataId {
        self.map_of(program, Layout::BYTES_32, &References { runs: ranges, rows: Vec::new() })
    }

    /// What `visit_slots` reads. `heap.hir` has the format.
    pub fn map_of(&mut self, program: &Program, layout: Layout, references: &References) -> DataId {
        if let Some(&map) = self.maps.get(references) {
            return map;
        }
        let mut items = Vec::new();
        for run in &references.runs {
            items.extend([Datum::Word(run.start), Datum::Word(run.end)]);
        }
        for row in &references.rows {
            let map = with_stack(|| self.map_of(program, layout, &References::within(program, layout, row.ty)));
            let words = [ROW, row.extent.start, row.extent.end, layout.size(program, row.ty)];
            items.extend(words.map(Datum::Word));
            items.push(Datum::Address(map));
        }
        items.push(Datum::Word(END));
        let map = program.add_data("references", &items);
        self.maps.insert(references.clone(), map);
        map
    }
}

/// The static data and the globals that a lowered program mentions, each in order of first mention.
pub fn used_data_and_globals(program: &Program) -> (Vec<DataId>, Vec<VariableId>) {
    let mut data = Vec::new();
    let mut globals = Vec::new();
    let mut seen_data = IdMap::<DataId, bool>::default();
    let mut seen_variables = IdMap::<VariableId, bool>::default();
    for (_, body) in program.bodies() {
        body.walk_to(Kinds::GLOBAL | Kinds::ADDRESS, |node| match node.op {
            Op::Variable(id) if program.variable(id).global && !std::mem::replace(&mut seen_variables[id], true) => {
                globals.push(id)
            }
            Op::Address(id) => {
                let mut pending = vec![id];
                while let Some(id) = pending.pop() {
                    if !std::mem::replace(&mut seen_data[id], true) {
                        data.push(id);
                        for item in program.data(id).1 {
                            if let Datum::Address(other) = *item {
                                pending.push(other);
                            }
                        }
                    }
                }
            }
            _ => {}
        });
    }
    (data, globals)
}
