//! Where the references are in a frame, a global or an object.
//!
//! A type of a few lines can hold millions of references between other values, so a large value is not listed word by
//! word. It is described by its type, and each type gets one map of its own.

use std::ops::Range;

use hourglass_ir::{Program, Type, TypeKind};
use hourglass_passes::lowering::Layout;

/// A value with more references than this, between other things, is described by its type.
const MOST_LISTED: u32 = 16;

/// The offsets of the strings and objects in some storage.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct References {
    /// Stretches in which every word is a reference.
    pub(crate) runs: Vec<Range<i32>>,
    pub(crate) rows: Vec<Row>,
}

/// Values of one type, side by side.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    pub(crate) extent: Range<i32>,
    pub(crate) ty: Type,
}

impl References {
    /// The references in one value of a type. A record is opened, so that a row's map is never that row again.
    pub(crate) fn within(program: &Program, layout: Layout, ty: Type) -> Self {
        let mut references = References::default();
        if let TypeKind::Record(members) = program.kind(ty) {
            for (position, member) in (0..).zip(members) {
                references.add_value(program, layout, member.ty, layout.offset(program, ty, position));
            }
        } else {
            references.add_value(program, layout, ty, 0);
        }
        references
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty() && self.rows.is_empty()
    }

    /// Adds a stretch in which every word is a reference.
    pub fn add_run(&mut self, run: Range<i32>) {
        match self.runs.last_mut() {
            _ if run.is_empty() => {}
            Some(last) if last.end == run.start => last.end = run.end,
            _ => self.runs.push(run),
        }
    }

    /// Adds the references in a value that starts at an offset.
    pub fn add_value(&mut self, program: &Program, layout: Layout, ty: Type, start: i32) {
        let census = program.census(ty);
        if census.managed <= MOST_LISTED || census.managed == census.scalars {
            return layout.references(program, ty, start, &mut self.runs);
        }
        let extent = start..start.saturating_add(layout.size(program, ty));
        self.rows.push(match program.kind(ty) {
            TypeKind::Array(_, element) => Row { extent, ty: element },
            _ => Row { extent, ty },
        });
    }

    /// Adds the references in other storage, which starts at an offset in this.
    pub fn add_all(&mut self, other: &References, start: i32) {
        let moved = |range: &Range<i32>| start.saturating_add(range.start)..start.saturating_add(range.end);
        for run in &other.runs {
            self.add_run(moved(run));
        }
        self.rows.extend(other.rows.iter().map(|row| Row { extent: moved(&row.extent), ty: row.ty }));
    }

    /// Stretches that cover every reference, and perhaps other words. Zeroing them makes each reference null.
    pub fn extents(&self) -> impl Iterator<Item = Range<i32>> {
        self.runs.iter().chain(self.rows.iter().map(|row| &row.extent)).cloned()
    }
}
