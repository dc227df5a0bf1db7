//! Vectors, and the loops over them whose checks the optimiser may remove.

use super::Writer;
use super::types::Type;

/// How many elements a vector that is made for indexing has at least.
const LONG: usize = 3;

impl Writer<'_> {
    /// A vector type, with functions that print one and that give one that can be indexed.
    pub(super) fn vector_type(&mut self, number: usize) -> String {
        let name = Type::Vector(number).name();
        let element = self.types.vectors[number];
        let last = self.show(element, "(element value (subtract (length value) 1))");
        let is_null = format!("(eq value (null : {name}))");
        format!(
            "(type {name} (vector {}))
(function show_{name} ((value {name})) unit
  (if {is_null} (write '-') (block (write (length value)) (if (gt (length value) 0) {last} (block)))))
(function long_{name} ((value {name})) {name}
  (if (if {is_null} true (lt (length value) {LONG})) (new_vector : {name} {LONG}) value))\n",
            element.name()
        )
    }

    pub(super) fn vector(&mut self, number: usize, depth: u32) -> String {
        let ty = Type::Vector(number).name();
        let name = self.fresh("made");
        let value = self.value(self.types.vectors[number], depth);
        let index = self.c.below(LONG);
        let length = match self.is_reckless() {
            true => format!("(remainder {} 8)", self.value(Type::Int32, depth)),
            false => format!("(add {} {LONG})", self.index_below(4, Type::Int32, depth)),
        };
        format!("(block (let {name} (new_vector : {ty} {length})) (assign {value} (element {name} {index})) {name})")
    }

    /// A vector that is seldom null or short.
    pub(super) fn long_vector(&mut self, number: usize, depth: u32) -> String {
        let vector = self.value(Type::Vector(number), depth);
        if self.is_reckless() { vector } else { format!("(call long_{} {vector})", Type::Vector(number).name()) }
    }

    pub(super) fn element(&mut self, number: usize, depth: u32) -> String {
        let vector = self.long_vector(number, depth);
        let index_type = self.c.pick(&[Type::Int32, Type::Int16]);
        let index = self.index_below(LONG, index_type, depth);
        self.perhaps_with_message(format!("(element {vector} {index})"))
    }

    /// Copies a range, often within one vector, and then shows that vector's first elements.
    pub(super) fn copy_elements(&mut self, depth: u32) -> Option<String> {
        let number = self.c.pick_any(&(0..self.types.vectors.len()).collect::<Vec<_>>())?;
        let to = self.fresh("to");
        let destination = self.long_vector(number, depth);
        let from = if self.c.one_in(2) { to.clone() } else { self.long_vector(number, depth) };
        let count = self.c.below(LONG + 1);
        let [start, at] = [(); 2].map(|()| self.index_below(LONG + 1 - count, Type::Int32, depth));
        let copy = self.perhaps_with_message(format!("(copy_elements {from} {start} {to} {at} {count})"));
        let element = self.types.vectors[number];
        let shown: String = (0..LONG).map(|index| self.show(element, &format!("(element {to} {index})"))).collect();
        Some(format!("(block (let {to} {destination}) {shown} {copy} {shown})"))
    }

    /// A loop over a vector. Its body may put another in that one's place, and now and then it is off by one.
    pub(super) fn sweep(&mut self, depth: u32) -> Option<String> {
        let number = self.c.pick_any(&(0..self.types.vectors.len()).collect::<Vec<_>>())?;
        let vector = self.fixed_place(Type::Vector(number), 0)?;
        let i = self.declare("i", super::Meaning::Counter);
        let length = format!("(length {vector})");
        let limit = self.fresh("limit");
        let (up, down) = (format!("(add {i} 1)"), format!("(subtract {i} 1)"));
        let (start, test, step, mut index) = match self.c.below(6) {
            0 | 1 => ("0".to_owned(), format!("(lt {i} {length})"), &up, &i),
            2 => ("0".into(), format!("(gt {limit} {i})"), &up, &i),
            3 => ("0".into(), format!("(le {i} (subtract {length} 2))"), &up, &up),
            4 => (length.clone(), format!("(gt {i} 0)"), &down, &down),
            _ => (format!("(subtract {limit} 1)"), format!("(ge {i} 0)"), &down, &i),
        };
        if self.c.one_in(16) {
            index = self.c.pick(&[&i, &up, &down]);
        }
        let mut before = self.body(None, depth);
        let element = format!("(element {vector} {index})");
        if self.c.one_in(8) {
            before += &format!("(assign {} {vector})", self.long_vector(number, 0));
        }
        let action = match self.c.one_in(2) {
            true => self.show(self.types.vectors[number], &element),
            false => format!("(assign {} {element})", self.value(self.types.vectors[number], depth)),
        };
        Some(format!(
            "(block (assign (call long_{} {vector}) {vector}) (let {limit} {length}) (let {i} {start})
      (while {test} (block {before} {action} (assign {step} {i}))))",
            Type::Vector(number).name()
        ))
    }
}
