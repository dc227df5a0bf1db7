//! Reads a compiled program's variables and heap while it runs, for a display. `heap.hir` and `classes` have the layout.

use std::ops::Range;

use hourglass_host::values::{self, Cell, Home, MOST_OBJECTS, Memory, Named, Object, Reader, Value};
use hourglass_host::{Step, Words};
use hourglass_ir::{ClassId, Hierarchy, Program, Type, TypeKind, VariableId};
use hourglass_passes::lowering::Layout;
use hourglass_source::{Sources, Span};

use crate::classes::NUMBER;
use crate::{Runtime, shadow_stack};

/// No more of a half than this many objects is gone through.
const LONGEST_WALK: usize = 2_000;

/// Where a back end has put a variable.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Whereabouts {
    /// In the register of this name.
    Register(&'static str),
    /// At this address.
    Memory(i32),
}

/// Follows one run, and adds the values to each of its steps.
pub struct Inspector<'p, 'a> {
    program: &'p Program<'a>,
    layout: Layout,
    /// Makes an `int32` of its words.
    join: fn(&[i32]) -> i64,
    /// By number.
    classes: Vec<ClassId>,
    globals: Vec<(VariableId, Whereabouts)>,
    /// Those of `heap_base`, `half_start` and `heap_next`, if the program has a heap.
    pointers: Option<[Whereabouts; 3]>,
    /// What was in use of the half that a collection is emptying, and of the other at the last step.
    old: Range<i64>,
    new: Range<i64>,
    /// Where the objects end that were finished when the program last came to another phrase, or that have been copied.
    finished: i64,
    phrase: Span,
}

impl<'p, 'a> Runtime<'p, 'a> {
    /// An inspector for the finished program. `find` gives each global that the program uses.
    pub fn inspector(
        &self,
        sources: &Sources,
        find: impl Fn(VariableId) -> Option<Whereabouts>,
        join: fn(&[i32]) -> i64,
    ) -> Inspector<'p, 'a> {
        let program = self.program;
        let pointers = ["heap_base", "half_start", "heap_next"].map(|name| find(self.global(name)));
        let is_users = |&id: &VariableId| !self.owns(id) && !sources.is_in_library(program.variable(id).span);
        Inspector {
            program,
            layout: self.machine.layout,
            join,
            classes: Hierarchy::new(program).preorder().to_vec(),
            globals: program.globals().filter(is_users).filter_map(|id| Some((id, find(id)?))).collect(),
            pointers: if let [Some(base), Some(start), Some(next)] = pointers {
                Some([base, start, next])
            } else {
                None
            },
            old: 0..0,
            new: 0..0,
            finished: 0,
            phrase: Default::default(),
        }
    }
}

impl Inspector<'_, '_> {
    /// Fills in a step's globals, its heap, and for each of its frames the variables that are listed for it.
    pub fn fill(&mut self, step: &mut Step, words: Words, variables: &[Vec<(VariableId, Whereabouts)>]) {
        let register = |name| step.registers.iter().copied().find(|register| register.0 == name).unwrap_or((name, 0));
        let word = |place| match place {
            Whereabouts::Register(name) => register(name).1.into(),
            Whereabouts::Memory(address) => words(address).unwrap_or(0).into(),
        };
        let [base, start, next] = self.pointers.map_or([0; 3], |pointers| pointers.map(word));
        self.follow(start..next, step);

        let base = if base == 0 { i64::MAX } else { base };
        if !self.old.is_empty() {
            self.finished = View { inspector: self, words, base }.end_of_copies();
        }
        let view = View { inspector: self, words, base };
        let mut reader = Reader::new(self.program, &view);
        let mut read = |list: &[(VariableId, Whereabouts)]| {
            let mut named = Vec::<Named>::new();
            for &(id, place) in list {
                let variable = self.program.variable(id);
                match (place, self.program.kind(variable.ty)) {
                    // Closure conversion keeps the captured variables in a record, after the static link.
                    (Whereabouts::Memory(address), TypeKind::Record(members @ [first, ..]))
                        if variable.span.is_none() && first.name == "static_link" =>
                    {
                        for (position, member) in (0..).zip(members).skip(1) {
                            let offset = self.layout.offset(self.program, variable.ty, position);
                            named.push(reader.variable(member.name, member.ty, (address + offset).into()));
                        }
                    }
                    (Whereabouts::Memory(address), _) if variable.span.is_none() => {
                        named.extend(self.unnamed(&mut reader, id, address.into()));
                    }
                    _ if variable.span.is_none() => {}
                    (Whereabouts::Memory(address), _) => named.push(reader.source_variable(variable, address.into())),
                    (Whereabouts::Register(name), _) => {
                        let mut held = reader.register(variable.name, variable.ty, register(name));
                        held.value = reader.declared(variable.span, variable.ty, word(place)).unwrap_or(held.value);
                        named.push(held);
                    }
                }
            }
            named
        };
        step.globals = read(&self.globals);
        for (frame, list) in step.frames.iter_mut().zip(variables) {
            frame.variables = read(list);
        }
        // This tells the reader what type of element each vector has.
        reader.reachable();
        let new = self.new.start..self.finished.min(self.new.end);
        step.heap =
            [view.describe(&mut reader, self.old.clone(), true), view.describe(&mut reader, new, false)].concat();
    }

    /// Words that the source has no name for, if they would make no sense as bare numbers.
    fn unnamed(&self, reader: &mut Reader, id: VariableId, address: i64) -> Option<Named> {
        let variable = self.program.variable(id);
        if variable.name == shadow_stack::RECORD && self.program.is_aggregate(variable.ty) {
            let mut links = reader.variable("(roots)", Type::WORD, address);
            links.home = Home::Memory(address, address + 2 * i64::from(self.layout.word_size));
            links.value = Value::Plain("link and map".into());
            return Some(links);
        }
        let is_obscure =
            [Type::INT32, Type::FLOAT64].contains(&variable.ty) || self.program.census(variable.ty).managed > 0;
        let mut temporary = is_obscure.then(|| reader.variable("", variable.ty, address))?;
        // The collector's slots serve for references of any type, and start as null.
        if variable.ty == Type::STRING && temporary.value == reader.value(Type::STRING, 0) {
            temporary.value = Value::Plain("empty".into());
        }
        Some(temporary)
    }

    /// A collection has begun when the half in use changes, and is over when the program's own code goes on.
    fn follow(&mut self, in_use: Range<i64>, step: &Step) {
        let has_turned = in_use.start != self.new.start;
        if has_turned && !self.new.is_empty() {
            self.old = self.new.clone();
        }
        // For a moment `heap_next` is still in the other half.
        let is_behind = (has_turned || self.new.is_empty()) && in_use.end == self.old.end;
        self.new = in_use.start..if is_behind { in_use.start } else { in_use.end.max(in_use.start) };
        if !step.span.is_none() {
            self.old = 0..0;
            if std::mem::replace(&mut self.phrase, step.span) != step.span {
                self.finished = self.new.end;
            }
        }
    }
}

struct View<'v, 'p, 'a> {
    inspector: &'v Inspector<'p, 'a>,
    words: Words<'v>,
    /// Static data lies below this.
    base: i64,
}

impl View<'_, '_, '_> {
    /// The word that is so many words after an address.
    fn word(&self, address: i64, index: i32) -> Option<i64> {
        let offset = i64::from(index) * i64::from(self.inspector.layout.word_size);
        (self.words)(i32::try_from(address + offset).ok()?).map(i64::from)
    }

    /// Where an object has been copied to.
    fn moved_to(&self, object: i64) -> Option<i64> {
        self.word(object, 0).filter(|&header| header >= self.base)
    }

    fn descriptor(&self, object: i64) -> Option<i64> {
        self.word(self.moved_to(object).unwrap_or(object), 0)
    }

    fn size_of(&self, object: i64) -> Option<i64> {
        let word = i64::from(self.inspector.layout.word_size);
        let size = match self.descriptor(object)? {
            0 => (self.word(object, 1)? + 3 * word - 1) / word * word,
            descriptor => match self.word(descriptor, 0)? {
                element @ ..0 => 2 * word - element * self.word(object, 1)?,
                size => size,
            },
        };
        (size > 0).then_some(size)
    }

    /// The objects in some of a half.
    fn walk(&self, half: Range<i64>) -> Vec<i64> {
        let mut addresses = Vec::new();
        let mut next = half.start;
        while let Some(size) =
            self.size_of(next).filter(|size| next + size <= half.end && addresses.len() < LONGEST_WALK)
        {
            addresses.push(next);
            next += size;
        }
        addresses
    }

    /// Beyond this, the new half has only a copy that is being made, or the object whose allocation began the collection.
    fn end_of_copies(&self) -> i64 {
        let last = self.walk(self.inspector.old.clone()).into_iter().filter_map(|object| self.moved_to(object)).max();
        last.and_then(|copy| Some(copy + self.size_of(copy)?)).unwrap_or(0)
    }

    /// The newest objects in some of a half, in the order of their addresses.
    fn describe(&self, reader: &mut Reader, half: Range<i64>, is_old: bool) -> Vec<Object> {
        let addresses = self.walk(half);
        let describe = |&address: &i64| {
            let mut object = reader.object(address)?;
            object.is_old = is_old;
            object.moved_to = self.moved_to(address);
            Some(object)
        };
        addresses[addresses.len().saturating_sub(MOST_OBJECTS / 2)..].iter().filter_map(describe).collect()
    }

    /// `rounding.hir` has the library's form of a float.
    fn float(words: &[i32]) -> i64 {
        match *words {
            [low, high] => i64::from(high) << 32 | i64::from(low as u32),
            [is_negative, scale, ref digits @ ..] => {
                let significand = digits.iter().rev().fold(0, |value: i64, &digit| value << 14 | i64::from(digit));
                let exponent = i64::from(scale) + i64::from(scale == 2046);
                i64::from(is_negative) << 63 | (exponent << 52).wrapping_add(significand)
            }
            _ => 0,
        }
    }
}

impl Memory for View<'_, '_, '_> {
    fn size(&self, ty: Type) -> i64 {
        self.inspector.layout.size(self.inspector.program, ty).into()
    }

    fn scalar(&self, ty: Type, address: i64) -> Option<i64> {
        let count = self.inspector.layout.words(self.inspector.program, ty) as i32;
        let words = || (0..count).map(|index| Some(self.word(address, index)? as i32)).collect::<Option<Vec<_>>>();
        match ty {
            Type::INT32 => Some((self.inspector.join)(&words()?)),
            Type::FLOAT64 => Some(Self::float(&words()?)),
            _ => self.word(address, 0),
        }
    }

    fn cell(&self, reference: i64, _: Type) -> Option<Cell> {
        let Inspector { old, new, layout, classes, .. } = self.inspector;
        if reference >= self.base && !old.contains(&reference) && !new.contains(&reference) {
            return None;
        }
        let descriptor = self.descriptor(reference)?;
        let word = i64::from(layout.word_size);
        if descriptor == 0 {
            let byte = |at: i64| Some((self.word(reference, 2 + (at / word) as i32)? >> (8 * (at % word))) as u8);
            return (0..self.word(reference, 1)?)
                .take(values::LONGEST_BYTES)
                .map(byte)
                .collect::<Option<_>>()
                .map(Cell::Text);
        }
        Some(match self.word(descriptor, 0)? {
            ..0 => Cell::Vector(self.word(reference, 1)?, reference + 2 * word),
            _ => Cell::Object(*classes.get(usize::try_from(self.word(descriptor, NUMBER)?).ok()?)?, reference + word),
        })
    }

    /// A string that is not in the heap is a literal.
    fn is_shown_in_place(&self, reference: i64) -> bool {
        reference < self.base && self.descriptor(reference) == Some(0)
    }
}
