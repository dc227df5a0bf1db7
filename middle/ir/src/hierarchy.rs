//! The inheritance forest numbered in preorder, which makes a class's descendants an interval.

use std::ops::Range;

use crate::{ClassId, FunctionId, IdMap, MethodId, Program, Type};

/// Answers questions about inheritance without walking chains of parents.
pub struct Hierarchy {
    intervals: IdMap<ClassId, Range<u32>>,
    /// For each method, the classes that define it, in preorder.
    definitions: IdMap<MethodId, Vec<(ClassId, FunctionId)>>,
    preorder: Vec<ClassId>,
}

impl Hierarchy {
    /// Numbers a program's classes.
    pub fn new(program: &Program) -> Self {
        let mut sizes = IdMap::<ClassId, u32>::default();
        for class in program.classes().rev() {
            sizes[class] += 1;
            if let Some(parent) = program.class(class).parent {
                sizes[parent] += sizes[class];
            }
        }
        let mut intervals = IdMap::<ClassId, Range<u32>>::default();
        let mut next_child = IdMap::<ClassId, u32>::default();
        let mut next_root = 0;
        for class in program.classes() {
            let next = program.class(class).parent.map_or(&mut next_root, |parent| &mut next_child[parent]);
            let start = std::mem::replace(next, *next + sizes[class]);
            intervals[class] = start..start + sizes[class];
            next_child[class] = start + 1;
        }
        let mut preorder: Vec<_> = program.classes().collect();
        preorder.sort_unstable_by_key(|&class| intervals[class].start);
        let mut definitions = IdMap::<MethodId, Vec<_>>::default();
        for &class in &preorder {
            for &(method, function) in program.class(class).methods {
                definitions[method].push((class, function));
            }
        }
        Hierarchy { intervals, definitions, preorder }
    }

    /// The classes in preorder.
    pub fn preorder(&self) -> &[ClassId] {
        &self.preorder
    }

    /// The preorder numbers of a class and its descendants. Its own is the first.
    pub fn interval(&self, class: ClassId) -> Range<u32> {
        self.intervals[class].clone()
    }

    /// Whether `class` is `ancestor` or descends from it.
    pub fn descends(&self, class: ClassId, ancestor: ClassId) -> bool {
        self.intervals[ancestor].contains(&self.intervals[class].start)
    }

    /// Whether a value of type `actual` may stand where `wanted` is asked for.
    pub fn conforms(&self, program: &Program, actual: Type, wanted: Type) -> bool {
        actual == wanted
            || program
                .class_of(actual)
                .zip(program.class_of(wanted))
                .is_some_and(|(low, high)| self.descends(low, high))
    }

    /// The classes that define a method, in preorder, each with its function.
    pub fn definitions(&self, method: MethodId) -> &[(ClassId, FunctionId)] {
        &self.definitions[method]
    }

    /// The function that a method calls on an object of exactly this class.
    pub fn resolve(&self, class: ClassId, method: MethodId) -> Option<FunctionId> {
        let definitions = self.definitions(method);
        let before =
            definitions.partition_point(|&(other, _)| self.intervals[other].start <= self.intervals[class].start);
        definitions[..before]
            .iter()
            .rev()
            .find(|&&(other, _)| self.descends(class, other))
            .map(|&(_, function)| function)
    }
}
