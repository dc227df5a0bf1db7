//! Static data: string literals, and the maps that tell the collector where references are.

use std::ops::Range;

use hourglass_ir::{DataId, Datum, IdMap, Kinds, Op, Program, TextId, VariableId};
use rustc_hash::FxHashMap;

/// Makes static data, sharing what is equal.
#[derive(Default)]
pub struct Statics {
    strings: FxHashMap<TextId, DataId>,
    maps: FxHashMap<Vec<Range<i32>>, DataId>,
}

impl Statics {
    /// A string as the heap would hold it: a zero header, the length, the bytes.
    pub fn string(&mut self, program: &Program, text: TextId) -> DataId {
        let items = || [Datum::Word(0), Datum::Word(program.text(text).len() as i32), Datum::Bytes(text)];
        *self.strings.entry(text).or_insert_with(|| program.add_data("string", &items()))
    }

    /// What `visit_slots` reads: the start and end offsets of each run of references, and then −1.
    pub fn map(&mut self, program: &Program, ranges: Vec<Range<i32>>) -> DataId {
        *self.maps.entry(ranges).or_insert_with_key(|ranges| {
            let words = ranges.iter().flat_map(|range| [range.start, range.end]).chain([-1]);
            program.add_data("references", &words.map(Datum::Word).collect::<Vec<_>>())
        })
    }
}

/// The static data and the globals that a lowered program mentions, each in order of first mention.
pub fn used_data_and_globals(program: &Program) -> (Vec<DataId>, Vec<VariableId>) {
    let (mut data, mut globals) = (Vec::new(), Vec::new());
    let (mut seen_data, mut seen_variables) = (IdMap::<DataId, bool>::default(), IdMap::<VariableId, bool>::default());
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
                        pending.extend(
                            program
                                .data(id)
                                .1
                                .iter()
                                .filter_map(|item| if let &Datum::Address(id) = item { Some(id) } else { None }),
                        );
                    }
                }
            }
            _ => {}
        });
    }
    (data, globals)
}
