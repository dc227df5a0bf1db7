//! Strings, objects and vectors, and a mark-and-sweep collector. Cells never move, so a handle stays good while it is reachable.

use smallvec::SmallVec;

/// A scalar. Integers are themselves, a `float64` is its bits, and references to places are positions on the stack. What
/// is in the heap is a handle, which is none of those, so that the collector can tell them apart.
pub type Value = i64;

/// Small objects and short strings lie in their cells.
pub type Fields = SmallVec<[Value; 4]>;
pub type Bytes = SmallVec<[u8; 32]>;

/// Handles start here. Null and the empty string are both 0, so zeroed storage needs no further setting up.
/// As the bits of a `float64` they are NaNs that no operation gives.
const FIRST_HANDLE: Value = 0x7FF4 << 48;
/// What a cell costs beside its content, in bytes.
const OVERHEAD: usize = 48;
/// No collection happens before this many bytes are in use.
const LEAST_THRESHOLD: usize = 1 << 20;

pub fn handle(index: usize) -> Value {
    FIRST_HANDLE + index as Value
}

/// A value as an index. One that is negative, or too large for a `usize`, is past the end of anything.
#[inline(always)]
pub fn position(value: Value) -> usize {
    usize::try_from(value as u64).unwrap_or(usize::MAX)
}

#[derive(Clone)]
pub enum Cell {
    Free,
    Text(Bytes),
    Object { class: u32, fields: Fields },
    Vector(Fields),
}

impl Cell {
    fn size(&self) -> usize {
        match self {
            Cell::Free => 0,
            Cell::Text(bytes) => OVERHEAD + bytes.len(),
            Cell::Object { fields, .. } | Cell::Vector(fields) => OVERHEAD + size_of_val(&**fields),
        }
    }
}

pub struct Heap {
    cells: Vec<Cell>,
    free: Vec<usize>,
    /// The first cells are the literals, which are never freed.
    literals: usize,
    threshold: usize,
    stress: bool,
    pub in_use: usize,
    pub allocated: u64,
    pub collections: u64,
}

impl Heap {
    pub fn new(literals: &[&[u8]], stress: bool) -> Self {
        let cells = literals.iter().map(|&text| Cell::Text(text.into())).collect();
        Heap {
            cells,
            free: Vec::new(),
            literals: literals.len(),
            threshold: LEAST_THRESHOLD,
            stress,
            in_use: 0,
            allocated: 0,
            collections: 0,
        }
    }

    /// Makes room for a cell with `content` bytes, and says whether the heap then stays within `limit`.
    #[inline]
    pub fn reserve(&mut self, content: usize, roots: &[Value], limit: usize) -> bool {
        let size = OVERHEAD + content;
        if self.stress || self.in_use + size > self.threshold.min(limit) {
            self.collect(roots);
            // A heap that is nearly all live would otherwise be collected at every allocation.
            return self.in_use + size + self.in_use / 16 <= limit;
        }
        true
    }

    /// The steps that a forced collection counts as, so that a limit on steps bounds the time under stress too.
    pub fn stress_cost(&self, roots: usize) -> u64 {
        if self.stress { (roots + self.cells.len() - self.literals) as u64 } else { 0 }
    }

    #[inline]
    pub fn add(&mut self, cell: Cell) -> Value {
        self.in_use += cell.size();
        self.allocated += cell.size() as u64;
        let index = self.free.pop().unwrap_or_else(|| {
            self.cells.push(Cell::Free);
            self.cells.len() - 1
        });
        self.cells[index] = cell;
        handle(index)
    }

    #[inline]
    pub fn get(&self, value: Value) -> Option<&Cell> {
        self.cells.get(position(value.wrapping_sub(FIRST_HANDLE)))
    }

    pub fn text(&self, value: Value) -> &[u8] {
        if let Some(Cell::Text(bytes)) = self.get(value) { bytes } else { &[] }
    }

    /// An object's class number and fields, unless it is null.
    #[inline]
    pub fn object(&mut self, value: Value) -> Option<(u32, &mut [Value])> {
        match self.cells.get_mut(position(value.wrapping_sub(FIRST_HANDLE)))? {
            Cell::Object { class, fields } => Some((*class, fields)),
            _ => None,
        }
    }

    /// The scalars in an object or a vector, unless it is null.
    #[inline]
    pub fn scalars(&mut self, value: Value) -> Option<&mut [Value]> {
        match self.cells.get_mut(position(value.wrapping_sub(FIRST_HANDLE)))? {
            Cell::Object { fields, .. } | Cell::Vector(fields) => Some(fields),
            _ => None,
        }
    }

    /// Copies scalars between two positions, each in a vector, unless either range lies outside its vector.
    pub fn copy_scalars(
        &mut self,
        (from, start): (Value, usize),
        (to, at): (Value, usize),
        count: usize,
    ) -> Option<()> {
        let mut range = |vector, first: usize| {
            let end = first.checked_add(count)?;
            (end <= self.scalars(vector)?.len()).then_some(first..end)
        };
        let source = range(from, start)?;
        let destination = range(to, at)?;
        match self.cells.get_disjoint_mut([from, to].map(|vector| position(vector - FIRST_HANDLE))) {
            Ok([Cell::Vector(from), Cell::Vector(to)]) => to[destination].copy_from_slice(&from[source]),
            // They are one vector.
            _ => self.scalars(to)?.copy_within(source, at),
        }
        Some(())
    }

    /// A field of an object. It is missing only after a cast that was falsely marked `!`.
    #[inline]
    pub fn field(&mut self, object: Value, position: usize) -> Option<&mut Value> {
        self.object(object)?.1.get_mut(position)
    }

    #[cold]
    fn collect(&mut self, roots: &[Value]) {
        let mut marked = vec![false; self.cells.len()];
        let handles = FIRST_HANDLE..handle(self.cells.len());
        let mut pending: Vec<Value> = roots.iter().copied().filter(|value| handles.contains(value)).collect();
        while let Some(value) = pending.pop() {
            if !std::mem::replace(&mut marked[(value - FIRST_HANDLE) as usize], true)
                && let Some(Cell::Object { fields, .. } | Cell::Vector(fields)) = self.get(value)
            {
                pending.extend(fields.iter().filter(|field| handles.contains(field)));
            }
        }
        for index in (self.literals..self.cells.len()).filter(|&index| !marked[index]) {
            if !matches!(self.cells[index], Cell::Free) {
                self.in_use -= std::mem::replace(&mut self.cells[index], Cell::Free).size();
                self.free.push(index);
            }
        }
        self.threshold = LEAST_THRESHOLD.max(2 * self.in_use + size_of_val(roots)).max(self.cells.len() * 8);
        self.collections += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::{Cell, Heap};

    #[test]
    fn an_unreachable_cycle_is_freed_and_a_reachable_one_is_not() {
        let mut heap = Heap::new(&[], true);
        let [kept, lost] = [(); 2].map(|()| {
            let object = heap.add(Cell::Object { class: 0, fields: [0][..].into() });
            heap.object(object).unwrap().1[0] = object;
            object
        });
        assert!(heap.reserve(0, &[7, kept], usize::MAX));
        assert!(heap.object(kept).is_some() && heap.object(lost).is_none());
    }
}
