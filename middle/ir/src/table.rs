//! The ids by which nodes name things, and the tables that they index.

use std::cell::RefCell;
use std::fmt::Debug;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// A dense index into one of a program's tables.
pub trait Id: Copy {
    /// The id at an index.
    fn new(index: usize) -> Self;
    /// The index.
    fn index(self) -> usize;
}

/// Declares newtypes that implement [`Id`].
#[macro_export]
macro_rules! ids {
    ($($(#[$doc:meta])* $visibility:vis $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        $visibility struct $name(u32);

        impl $crate::Id for $name {
            #[inline]
            fn new(index: usize) -> Self {
                $name(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// Names a [`Variable`](crate::Variable).
    pub VariableId,
    /// Names a [`Function`](crate::Function).
    pub FunctionId,
    /// Names a [`Class`](crate::Class).
    pub ClassId,
    /// Names a [`Field`](crate::Field) of a class.
    pub FieldId,
    /// Names a [`Method`](crate::Method): one slot in the dispatch tables of a class and its descendants.
    pub MethodId,
    /// Names a string of bytes. Equal strings have equal ids.
    pub TextId,
    /// Names a `float64`. Those with the same bits have equal ids.
    pub FloatId,
    /// Names a block of static data.
    pub DataId,
    /// Pairs an exit with the label that it leaves.
    pub LabelId,
    /// Names the [`Case`](crate::Case)s of a switch.
    pub CasesId,
}

impl Id for hourglass_attributes::NodeId {
    fn new(index: usize) -> Self {
        Self(index as u32)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// A table that grows behind a shared reference, so that building nests: `b.add(b.int(..), b.int(..))`.
#[derive(Clone)]
pub(crate) struct Table<I, T>(RefCell<Vec<T>>, PhantomData<I>);

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Table(RefCell::default(), PhantomData)
    }
}

impl<I: Id, T: Copy> Table<I, T> {
    pub(crate) fn push(&self, entry: T) -> I {
        let mut entries = self.0.borrow_mut();
        entries.push(entry);
        I::new(entries.len() - 1)
    }

    #[inline]
    pub(crate) fn get(&self, id: I) -> T {
        self.0.borrow()[id.index()]
    }

    pub(crate) fn next(&self) -> I {
        I::new(self.0.borrow().len())
    }

    pub(crate) fn update(&self, id: I, change: impl FnOnce(&mut T)) {
        change(&mut self.0.borrow_mut()[id.index()]);
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        (0..self.0.borrow().len()).map(I::new)
    }
}

/// A side table with a value for every id. Entries never written hold the default, so it suits counts, flags and lists.
#[derive(Clone, Debug)]
pub struct IdMap<I, T> {
    entries: Vec<T>,
    default: T,
    id: PhantomData<I>,
}

impl<I, T: Default> Default for IdMap<I, T> {
    fn default() -> Self {
        IdMap { entries: Vec::new(), default: T::default(), id: PhantomData }
    }
}

impl<I: Id, T> Index<I> for IdMap<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        self.entries.get(id.index()).unwrap_or(&self.default)
    }
}

impl<I: Id, T: Default> IndexMut<I> for IdMap<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        if id.index() >= self.entries.len() {
            self.entries.resize_with(id.index() + 1, T::default);
        }
        &mut self.entries[id.index()]
    }
}

/// A side table in which an id has a value only once it is given one. Use it wherever no default would be right, as for
/// an address: indexing with any other id is a fault in the compiler, and panics with that id.
#[derive(Clone, Debug)]
pub struct IdTable<I, T>(IdMap<I, Option<T>>);

impl<I, T> Default for IdTable<I, T> {
    fn default() -> Self {
        IdTable(IdMap::default())
    }
}

impl<I: Id, T> IdTable<I, T> {
    /// Gives an id its value.
    #[inline]
    pub fn insert(&mut self, id: I, value: T) {
        self.0[id] = Some(value);
    }

    /// An id's value, if it has one.
    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        self.0[id].as_ref()
    }
}

impl<I: Id + Debug, T> Index<I> for IdTable<I, T> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, id: I) -> &T {
        match self.get(id) {
            Some(value) => value,
            None => panic!("a table has no entry for {id:?}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Id, IdTable, VariableId};

    #[test]
    #[should_panic(expected = "no entry for VariableId(1)")]
    fn a_missing_key_is_not_a_zero() {
        let mut offsets = IdTable::default();
        offsets.insert(VariableId::new(2), 8);
        assert_eq!(offsets[VariableId::new(2)], 8);
        assert_eq!(offsets[VariableId::new(1)], 0);
    }
}
