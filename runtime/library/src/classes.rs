//! Object layout. An object is the address of its class's descriptor, and then its fields, the ancestors' first.
//!
//! A descriptor holds the object's size, the map of its references, the class's preorder number and its dispatch table.

use hourglass_ir::{ClassId, DataId, Datum, FieldId, Hierarchy, IdMap, IdTable, MethodId, Program};
use hourglass_passes::lowering::Layout;

use crate::{References, Statics};

/// Where in a descriptor the class's number is, in words. `heap.hir` reads the two words before it.
pub(crate) const NUMBER: i32 = 2;
const DISPATCH_TABLE: i32 = 3;
/// No heap holds an object of this size, so a larger one need not be measured.
const LARGEST: i32 = 1 << 30;

pub(crate) struct Classes {
    pub(crate) hierarchy: Hierarchy,
    /// In addresses, as are the offsets.
    pub(crate) sizes: IdTable<ClassId, i32>,
    pub(crate) field_offsets: IdTable<FieldId, i32>,
    pub(crate) method_offsets: IdTable<MethodId, i32>,
    descriptors: IdMap<ClassId, Option<DataId>>,
    layout: Layout,
}

fn introduced<'a>(program: &Program<'a>, class: ClassId) -> impl DoubleEndedIterator<Item = MethodId> {
    program
        .class(class)
        .methods
        .iter()
        .map(|&(method, _)| method)
        .filter(move |&method| program.method(method).class == class)
}

impl Classes {
    pub(crate) fn new(program: &Program, layout: Layout) -> Self {
        let (sizes, field_offsets, method_offsets, descriptors) = Default::default();
        let mut classes =
            Classes { hierarchy: Hierarchy::new(program), sizes, field_offsets, method_offsets, descriptors, layout };
        let word = layout.word_size as i32;
        let mut table_ends = IdTable::<ClassId, i32>::default();
        for id in program.classes() {
            let class = program.class(id);
            let (mut size, mut table_end) = match class.parent {
                Some(parent) => (classes.sizes[parent], table_ends[parent]),
                None => (word, DISPATCH_TABLE * word),
            };
            for &field in class.fields {
                classes.field_offsets.insert(field, size);
                size = size.saturating_add(layout.size(program, program.field(field).ty)).min(LARGEST);
            }
            for method in introduced(program, id) {
                classes.method_offsets.insert(method, table_end);
                table_end += word;
            }
            classes.sizes.insert(id, size);
            table_ends.insert(id, table_end);
        }
        classes
    }

    /// A class's descriptor, made the first time that one of its objects is.
    pub(crate) fn descriptor(&mut self, program: &Program, statics: &mut Statics, class: ClassId) -> DataId {
        *self.descriptors[class].get_or_insert_with(|| {
            let mut references = References::default();
            for field in program.all_fields(class) {
                references.add_value(program, self.layout, program.field(field).ty, self.field_offsets[field]);
            }
            let backwards = program.ancestry(class).flat_map(|ancestor| introduced(program, ancestor).rev());
            let resolve = |method| {
                Datum::Code(self.hierarchy.resolve(class, method).expect("a class has its ancestors' methods"))
            };
            let mut items: Vec<_> = backwards.map(resolve).collect();
            let number = self.hierarchy.interval(class).start as i32;
            items.extend([
                Datum::Word(number),
                Datum::Address(statics.map_of(program, self.layout, &references)),
                Datum::Word(self.sizes[class]),
            ]);
            items.reverse();
            program.add_data(&format!("class.{}", program.class(class).name), &items)
        })
    }
}
