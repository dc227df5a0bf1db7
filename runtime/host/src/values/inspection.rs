//! Looks at the values in a machine's memory, and writes them as text.

use std::cell::Cell as Counter;

use hourglass_ir::{ClassId, FieldId, Inspect, Look, Program, Seen, Type, TypeKind, float};
use hourglass_source::Span;

use super::{Cell, Memory};

// How much of a value is written.
const MOST_PARTS: usize = 10;
const DEEPEST: u32 = 2;
pub(super) const LONGEST_TEXT: usize = 60;
/// How many values a front end's rules may look at for one variable. Rules can follow a cycle, or a long chain.
const MOST_VALUES: u32 = 300;
const LONGEST_LINE: usize = 240;

/// A machine's memory, for a front end's rules to look at.
pub(super) struct Inspection<'i, 'a> {
    program: &'i Program<'a>,
    memory: &'i dyn Memory,
    values_left: Counter<u32>,
}

/// A field of an object, or a member of a record.
struct Part<'a> {
    name: &'a str,
    ty: Type,
    address: i64,
    field: Option<FieldId>,
}

/// The variable at an address, as one line of a report. `declaration` is where the source declares it.
pub fn written(program: &Program, memory: &dyn Memory, ty: Type, address: i64, declaration: Span) -> String {
    let inspection = Inspection::new(program, memory);
    let text = inspection.at(ty, address).map_or("?".into(), |value| inspection.write(value, declaration, DEEPEST));
    shortened(&text, LONGEST_LINE)
}

pub(super) fn shortened(text: &str, most: usize) -> String {
    text.chars().take(most).chain(text.chars().nth(most).map(|_| '…')).collect()
}

fn listed(parts: impl ExactSizeIterator<Item = String>) -> String {
    let more = (parts.len() > MOST_PARTS).then(|| "…".to_owned());
    parts.take(MOST_PARTS).chain(more).collect::<Vec<_>>().join(", ")
}

impl<'i, 'a> Inspection<'i, 'a> {
    pub(super) fn new(program: &'i Program<'a>, memory: &'i dyn Memory) -> Self {
        Inspection { program, memory, values_left: Counter::new(MOST_VALUES) }
    }

    fn at(&self, ty: Type, address: i64) -> Option<Seen<'_>> {
        let bits = if self.program.is_aggregate(ty) { address } else { self.memory.scalar(ty, address)? };
        Some(Seen::new(self, ty, bits))
    }

    fn cell(&self, value: Seen) -> Option<Cell> {
        let is_reference = value.ty == Type::STRING || self.program.is_nullable(value.ty);
        if is_reference && value.bits != 0 { self.memory.cell(value.bits, value.ty) } else { None }
    }

    /// The parts of an object or a record.
    fn fields(&self, value: Seen) -> Vec<Part<'a>> {
        let program = self.program;
        let (fields, mut address): (Vec<_>, _) = match (program.kind(value.ty), self.cell(value)) {
            (TypeKind::Record(members), _) => {
                (members.iter().map(|member| (member.name, member.ty, None)).collect(), value.bits)
            }
            (_, Some(Cell::Object(class, address))) => {
                let described = |id| (program.field(id).name, program.field(id).ty, Some(id));
                (program.all_fields(class).into_iter().map(described).collect(), address)
            }
            _ => return Vec::new(),
        };
        let mut parts = Vec::new();
        for (name, ty, field) in fields {
            parts.push(Part { name, ty, address, field });
            address += self.memory.size(ty);
        }
        parts
    }

    /// The front end's looks for an object's fields, in order.
    pub(super) fn own_looks_of_fields(&self, object: Seen) -> Vec<Option<Look<'_>>> {
        self.fields(object).iter().map(|part| self.own_look_of(part)).collect()
    }

    fn own_look_of(&self, part: &Part) -> Option<Look<'_>> {
        self.program.look_of_field(part.field?, self.at(part.ty, part.address)?)
    }

    /// The front end's look for a value, if it has one and there is time to ask.
    pub(super) fn own_look<'s>(&self, value: Seen<'s>, declaration: Span) -> Option<Look<'s>> {
        self.values_left.set(self.values_left.get().checked_sub(1)?);
        self.program.look(value, declaration)
    }

    /// A value as the IR has it.
    fn default_look<'s>(&'s self, value: Seen<'s>) -> Look<'s> {
        let look = |part: &Part| self.own_look_of(part).or(self.at(part.ty, part.address).map(Look::Like));
        let named = |part: Part| Some((part.name.to_owned(), look(&part)?));
        let parts = || self.fields(value).into_iter().filter_map(named).collect();
        Look::Text(match (value.ty, self.program.kind(value.ty), self.cell(value)) {
            (Type::BOOL, ..) => (value.bits != 0).to_string(),
            (Type::BYTE, ..) => format!("'{}'", (value.bits as u8).escape_ascii()),
            (Type::FLOAT64, ..) => float::format(f64::from_bits(value.bits as u64)),
            (Type::STRING, ..) => format!("{:?}", shortened(&value.text().unwrap_or_default(), LONGEST_TEXT)),
            (ty, ..) if ty.is_integer() => value.bits.to_string(),
            (_, TypeKind::Ref(target), _) => {
                return self.at(target, value.bits).map_or(Look::Text("?".into()), Look::Like);
            }
            (_, TypeKind::Record(_), _) => return Look::Object(String::new(), parts()),
            (_, _, Some(Cell::Object(class, _))) => {
                return Look::Object(self.program.class(class).name.into(), parts());
            }
            (_, TypeKind::Array(..), _) | (_, _, Some(Cell::Vector(..))) => {
                return Look::List(value.elements().map(Look::Like).collect());
            }
            _ => self.program.notation.null.into(),
        })
    }

    fn write(&self, value: Seen, declaration: Span, depth: u32) -> String {
        if self.program.is_aggregate(value.ty) && depth == 0 {
            return "…".into();
        }
        // What is in the heap may be all of the heap, so it is opened only once.
        let depth = if self.program.is_nullable(value.ty) { depth.min(1) } else { depth };
        let look = self.own_look(value, declaration).unwrap_or_else(|| self.default_look(value));
        self.write_look(look, depth)
    }

    pub(super) fn write_look(&self, look: Look, depth: u32) -> String {
        match look {
            Look::Text(text) => text,
            Look::Like(other) => self.write(other, Span::NONE, depth),
            Look::Object(name, parts) if depth == 0 || parts.is_empty() => name,
            Look::Object(name, parts) => {
                let binds = self.program.notation.binds;
                let parts =
                    parts.into_iter().map(|(name, part)| format!("{name}{binds}{}", self.write_look(part, depth - 1)));
                format!("{name} {{{}}}", listed(parts)).trim_start().to_owned()
            }
            Look::List(elements) if depth > 0 => {
                format!("[{}]", listed(elements.into_iter().map(|element| self.write_look(element, depth - 1))))
            }
            _ => "[…]".into(),
        }
    }
}

impl Inspect for Inspection<'_, '_> {
    fn field(&self, value: Seen, name: &str) -> Option<Seen<'_>> {
        // A class's own field hides an ancestor's.
        let part = self.fields(value).into_iter().rfind(|part| part.name == name)?;
        self.at(part.ty, part.address)
    }

    fn element(&self, value: Seen, index: i64) -> Option<Seen<'_>> {
        let (length, ty, start) = match (self.program.kind(value.ty), self.cell(value)) {
            (TypeKind::Array(length, element), _) => (length.into(), element, value.bits),
            (TypeKind::Vector(element), Some(Cell::Vector(length, start))) => (length, element, start),
            _ => return None,
        };
        if index < length { self.at(ty, start + index * self.memory.size(ty)) } else { None }
    }

    fn class(&self, value: Seen) -> Option<ClassId> {
        if let Cell::Object(class, _) = self.cell(value)? { Some(class) } else { None }
    }

    fn text(&self, value: Seen) -> Option<String> {
        match self.cell(value) {
            Some(Cell::Text(bytes)) => Some(String::from_utf8_lossy(&bytes).into()),
            _ => (value.ty == Type::STRING).then(String::new),
        }
    }

    fn written(&self, value: Seen) -> String {
        if self.values_left.get() == 0 { "…".into() } else { self.write(value, Span::NONE, 1) }
    }
}
