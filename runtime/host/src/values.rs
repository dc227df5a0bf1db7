//! Values as the source would show them, read out of a running program's memory by their types.

mod inspection;

use hourglass_ir::{ClassId, Look, Program, Seen, Type, TypeKind, Variable, float};
use hourglass_source::Span;

pub use self::inspection::written;
use self::inspection::{Inspection, shortened};

// How much is read of one value, and of the heap.
const MOST_PARTS: usize = 12;
const DEEPEST: u32 = 3;
const LONGEST_TEXT: usize = 40;
/// No more of a string than this is needed to show it.
pub const LONGEST_BYTES: usize = 4 * (inspection::LONGEST_TEXT + 1);
/// The most objects that one step shows.
pub const MOST_OBJECTS: usize = 60;

/// A value, for display.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// One that is written out.
    Plain(String),
    /// The address of something in the heap, and a word or two for what is there.
    Pointer(i64, String),
    /// The address of a variable or a part of one, and what that holds.
    Alias(i64, Box<Value>),
    /// A record's or an array's.
    Parts(Vec<(String, Value)>),
}

/// A variable at one moment.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Named {
    /// Its name, which is empty if it is the compiler's own.
    pub name: String,
    /// Where it is.
    pub home: Home,
    /// What it holds.
    pub value: Value,
}

/// Where a variable is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Home {
    /// In the register of this name.
    Register(&'static str),
    /// From one address up to another.
    Memory(i64, i64),
}

/// Something in the heap at one moment.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Object {
    /// Where it is.
    pub address: i64,
    /// Its class, or its text.
    pub label: String,
    /// Its fields or its elements.
    pub parts: Vec<(String, Value)>,
    /// Whether it is in the half of the heap that a collection is emptying.
    pub is_old: bool,
    /// Where that collection has copied it to.
    pub moved_to: Option<i64>,
}

/// What a reference leads to.
#[non_exhaustive]
pub enum Cell {
    /// A string, or at least its first bytes.
    Text(Vec<u8>),
    /// An object of a class, with the address of its fields.
    Object(ClassId, i64),
    /// How many elements a vector has, and their address.
    Vector(i64, i64),
}

/// How one machine keeps values. The parts of a record, an array or an object lie one after another.
pub trait Memory {
    /// How many addresses a value takes.
    fn size(&self, ty: Type) -> i64;

    /// The scalar at an address, with a `float64` as its bits.
    fn scalar(&self, ty: Type, address: i64) -> Option<i64>;

    /// What a reference of a type leads to, unless that has gone. It is not null.
    fn cell(&self, reference: i64, ty: Type) -> Option<Cell>;

    /// Whether what is there is better written out than pointed to.
    fn is_shown_in_place(&self, reference: i64) -> bool;

    /// A name to write for a reference, such as `nil`.
    fn name_of(&self, _reference: i64) -> Option<String> {
        None
    }

    /// Whether the heap is to be shown as it lies in memory. A front end's looks then only label what is there.
    fn is_shown_as_laid_out(&self) -> bool {
        true
    }
}

/// Reads values, and keeps a list of what they point to.
pub struct Reader<'r, 'a> {
    program: &'r Program<'a>,
    memory: &'r dyn Memory,
    /// Each reference once, with its type.
    met: Vec<(i64, Type)>,
}

fn quoted(bytes: &[u8]) -> String {
    format!("{:?}", shortened(&String::from_utf8_lossy(bytes), LONGEST_TEXT))
}

/// A word or two for something that has a look of its own.
fn label_of(inspection: &Inspection, look: Look) -> String {
    let depth = if let Look::Object(..) = look { 0 } else { 1 };
    shortened(&inspection.write_look(look, depth), LONGEST_TEXT)
}

fn unknown() -> Value {
    Value::Plain("?".into())
}

impl<'r, 'a> Reader<'r, 'a> {
    /// A reader that has met nothing yet.
    pub fn new(program: &'r Program<'a>, memory: &'r dyn Memory) -> Self {
        Reader { program, memory, met: Vec::new() }
    }

    /// A variable in memory.
    pub fn variable(&mut self, name: &str, ty: Type, address: i64) -> Named {
        let home = Home::Memory(address, address + self.memory.size(ty));
        Named { name: name.to_owned(), home, value: self.stored(ty, address, DEEPEST) }
    }

    /// A variable of the source's, in memory.
    pub fn source_variable(&mut self, variable: Variable, address: i64) -> Named {
        let named = self.variable(variable.name, variable.ty, address);
        let scalar = if variable.ty.is_basic() { self.memory.scalar(variable.ty, address) } else { None };
        let own = scalar.and_then(|scalar| self.declared(variable.span, variable.ty, scalar));
        Named { value: own.unwrap_or(named.value), ..named }
    }

    /// A variable in a register.
    pub fn register(&mut self, name: &str, ty: Type, (register, word): (&'static str, i32)) -> Named {
        Named { name: name.to_owned(), home: Home::Register(register), value: self.value(ty, word.into()) }
    }

    /// A scalar that a variable or a function's result holds, if the front end has a look for what is declared there.
    pub fn declared(&self, declaration: Span, ty: Type, scalar: i64) -> Option<Value> {
        let inspection = Inspection::new(self.program, self.memory);
        let look = inspection.own_look(Seen::new(&inspection, ty, scalar), declaration).filter(|_| ty.is_basic())?;
        Some(Value::Plain(inspection.write_look(look, 1)))
    }

    /// The value that a scalar is.
    pub fn value(&mut self, ty: Type, scalar: i64) -> Value {
        Value::Plain(match (ty, self.program.kind(ty)) {
            (Type::BOOL, _) => (scalar != 0).to_string(),
            (Type::BYTE, _) => format!("'{}'", (scalar as u8).escape_ascii()),
            (Type::FLOAT64, _) => float::format(f64::from_bits(scalar as u64)),
            // A variable becomes a word when its value is passed by address.
            (Type::WORD, _) => format!("at {scalar:#x}"),
            (Type::STRING, _) if scalar == 0 => quoted(&[]),
            (_, TypeKind::Ref(target)) => return Value::Alias(scalar, self.stored(target, scalar, DEEPEST).into()),
            (_, TypeKind::Closure(..)) => "a routine".into(),
            _ if ty.is_integer() => scalar.to_string(),
            _ if scalar == 0 => self.program.notation.null.into(),
            _ => return self.reference(ty, scalar),
        })
    }

    fn reference(&mut self, ty: Type, reference: i64) -> Value {
        if let Some(name) = self.memory.name_of(reference) {
            return Value::Plain(name);
        }
        let Some(cell) = self.memory.cell(reference, ty) else { return Value::Plain("stale".into()) };
        let inspection = Inspection::new(self.program, self.memory);
        let look = inspection.own_look(Seen::new(&inspection, ty, reference), Span::NONE);
        if let Some(in_place @ (Look::Text(_) | Look::Like(_))) =
            look.clone().filter(|_| !self.memory.is_shown_as_laid_out())
        {
            return Value::Plain(shortened(&inspection.write_look(in_place, 1), 2 * LONGEST_TEXT));
        }
        if look.is_none() && self.memory.is_shown_in_place(reference) {
            let mut parts = self.parts(&cell, ty);
            return if parts.len() == 1 { parts.remove(0).1 } else { Value::Plain(self.label(&cell)) };
        }
        if self.met.len() < MOST_OBJECTS && self.met.iter().all(|&(known, _)| known != reference) {
            self.met.push((reference, ty));
        }
        Value::Pointer(reference, look.map_or_else(|| self.label(&cell), |look| label_of(&inspection, look)))
    }

    fn stored(&mut self, ty: Type, address: i64, depth: u32) -> Value {
        match self.program.kind(ty) {
            TypeKind::Record(_) | TypeKind::Array(..) if depth == 0 => Value::Plain("…".into()),
            TypeKind::Record(members) => Value::Parts(self.in_a_row(
                members.iter().map(|member| (member.name.to_owned(), member.ty)),
                address,
                depth - 1,
            )),
            TypeKind::Array(length, element) => Value::Parts(self.elements(length.into(), element, address, depth - 1)),
            _ => self.memory.scalar(ty, address).map_or_else(unknown, |scalar| self.value(ty, scalar)),
        }
    }

    fn elements(&mut self, length: i64, ty: Type, address: i64, depth: u32) -> Vec<(String, Value)> {
        self.in_a_row((0..length).map(|index| (index.to_string(), ty)), address, depth)
    }

    fn in_a_row(
        &mut self,
        parts: impl Iterator<Item = (String, Type)>,
        mut address: i64,
        depth: u32,
    ) -> Vec<(String, Value)> {
        let mut values = Vec::new();
        for (name, ty) in parts {
            if values.len() == MOST_PARTS {
                values.push(("…".into(), Value::Plain("…".into())));
                break;
            }
            values.push((name, self.stored(ty, address, depth)));
            address += self.memory.size(ty);
        }
        values
    }

    fn label(&self, cell: &Cell) -> String {
        match *cell {
            Cell::Text(ref bytes) => quoted(bytes),
            Cell::Object(class, _) => self.program.class(class).name.to_owned(),
            Cell::Vector(length, _) => format!("array of {length}"),
        }
    }

    fn parts(&mut self, cell: &Cell, ty: Type) -> Vec<(String, Value)> {
        let program = self.program;
        match (cell, program.element_of(ty)) {
            (&Cell::Object(class, address), _) => {
                let fields = program.all_fields(class).into_iter().map(|field| program.field(field));
                self.in_a_row(fields.map(|field| (field.name.to_owned(), field.ty)), address, DEEPEST - 1)
            }
            (&Cell::Vector(length, address), Some(element)) => self.elements(length, element, address, DEEPEST - 1),
            _ => Vec::new(),
        }
    }

    /// What is at an address in the heap. A vector shows its elements only if a reference to it has been met.
    pub fn object(&mut self, address: i64) -> Option<Object> {
        let ty = self.met.iter().find(|&&(known, _)| known == address).map_or(Type::UNIT, |&(_, ty)| ty);
        let cell = self.memory.cell(address, ty)?;
        let inspection = Inspection::new(self.program, self.memory);
        let look = inspection.own_look(Seen::new(&inspection, ty, address), Span::NONE);
        let (label, parts) = match look.filter(|_| !self.memory.is_shown_as_laid_out()) {
            Some(look) => (label_of(&inspection, look.clone()), self.parts_of(&inspection, look)),
            None => {
                let mut parts = self.parts(&cell, ty);
                let looks = inspection.own_looks_of_fields(Seen::new(&inspection, ty, address));
                for ((_, value), look) in parts.iter_mut().zip(looks).take(MOST_PARTS) {
                    if let Some(look) = look {
                        *value = Value::Plain(inspection.write_look(look, 1));
                    }
                }
                (self.label(&cell), parts)
            }
        };
        Some(Object { address, label, parts, ..Object::default() })
    }

    /// The parts that a front end's look has.
    fn parts_of(&mut self, inspection: &Inspection, look: Look) -> Vec<(String, Value)> {
        let parts = match look {
            Look::Object(_, parts) => parts,
            Look::List(elements) => (0..).map(|index: usize| index.to_string()).zip(elements).collect(),
            _ => Vec::new(),
        };
        let more = (parts.len() > MOST_PARTS).then(|| ("…".into(), Value::Plain("…".into())));
        let mut value_of = |part| match part {
            Look::Like(seen) if !self.program.is_aggregate(seen.ty) => self.value(seen.ty, seen.bits),
            other => Value::Plain(inspection.write_look(other, 1)),
        };
        parts.into_iter().take(MOST_PARTS).map(|(name, part)| (name, value_of(part))).chain(more).collect()
    }

    /// All that can be reached from the values that have been read, nearest first.
    pub fn reachable(&mut self) -> Vec<Object> {
        let mut objects = Vec::new();
        let mut next = 0;
        while let Some(&(address, _)) = self.met.get(next) {
            objects.extend(self.object(address));
            next += 1;
        }
        objects
    }
}
