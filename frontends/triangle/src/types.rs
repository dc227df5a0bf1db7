//! Triangle's types. They are interned, so structural equivalence is `==`, but for recursive types and `nil`.

mod partial;
mod recursion;

use std::cell::RefCell;

use hourglass_attributes::NodeId;
use hourglass_ir::Arena;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// A type, or the signature of a routine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Type(u32);

impl Type {
    /// The type of a phrase with an error in it. It is equivalent to everything, so that one error makes no more.
    pub const UNKNOWN: Type = Type(0);
    pub const BOOLEAN: Type = Type(1);
    pub const INTEGER: Type = Type(2);
    pub const CHAR: Type = Type(3);
    pub const STRING: Type = Type(4);
    /// The type of `nil`, which is a value of every recursive type.
    pub const NIL: Type = Type(5);
}

/// What an identifier can stand for. The first four can be parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Constant,
    Variable,
    Procedure,
    Function,
    Type,
    Package,
}

impl Sort {
    pub fn noun(self) -> &'static str {
        match self {
            Sort::Constant => "a constant",
            Sort::Variable => "a variable",
            Sort::Procedure => "a procedure",
            Sort::Function => "a function",
            Sort::Type => "a type",
            Sort::Package => "a package",
        }
    }

    /// What stands before a parameter of this sort.
    pub fn keyword(self) -> &'static str {
        match self {
            Sort::Variable => "var ",
            Sort::Procedure => "proc ",
            Sort::Function => "func ",
            Sort::Constant | Sort::Type | Sort::Package => "",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape<'a> {
    Primitive(&'static str),
    Array(u32, Type),
    Record(&'a [(&'a str, Type)]),
    Routine { formals: &'a [(Sort, Type)], result: Option<Type> },
    // The extensions' types.
    Enumeration { name: &'a str, declaration: NodeId, count: usize },
    FixedString(u32),
    Recursive { name: &'a str, declaration: NodeId },
    // A partial type, or `nil`.
    OrNil(Type),
}

/// What is kept beside each shape, so that no type need be searched for it.
#[derive(Clone, Copy, Default)]
struct Measures {
    words: u32,
    /// How many records and arrays are inside each other in it, short of any unfolding.
    height: u32,
    /// Whether it is or holds `nil`; a recursive type; a `String`.
    has_nil: bool,
    has_recursive: bool,
    has_string: bool,
}

impl Measures {
    fn of_words(words: u32) -> Self {
        Measures { words, ..Measures::default() }
    }

    /// Those of a record with just this part. A partial type's value is in a cell, so the record has only a reference.
    fn as_part(self) -> Self {
        Measures { words: if self.has_nil { 1 } else { self.words }, height: self.height + 1, ..self }
    }

    /// Those of a record with the parts of both.
    fn beside(self, other: Measures) -> Self {
        Measures {
            words: self.words.saturating_add(other.words),
            height: self.height.max(other.height),
            has_string: self.has_string || other.has_string,
            has_nil: self.has_nil || other.has_nil,
            has_recursive: self.has_recursive || other.has_recursive,
        }
    }
}

/// Every type of one program.
pub struct Types<'a> {
    arena: &'a Arena,
    shapes: RefCell<IndexMap<Shape<'a>, Measures, FxBuildHasher>>,
    /// Each recursive type's unfolding.
    unfoldings: RefCell<FxHashMap<Type, Type>>,
    /// The heights of those unfoldings. A type of any other height is equivalent to none of them.
    heights: RefCell<FxHashSet<u32>>,
    /// For each record type that has been selected from, its fields' positions.
    positions: RefCell<FxHashMap<Type, FxHashMap<&'a str, usize>>>,
    /// The answers that have been found so far, for each pair of types that has been compared.
    equivalences: RefCell<FxHashMap<(Type, Type), bool>>,
    common_types: RefCell<FxHashMap<(Type, Type), Option<Type>>>,
}

impl<'a> Types<'a> {
    pub fn new(arena: &'a Arena) -> Self {
        let (shapes, unfoldings, heights, positions, equivalences, common_types) = Default::default();
        let types = Types { arena, shapes, unfoldings, heights, positions, equivalences, common_types };
        for name in ["?", "Boolean", "Integer", "Char"] {
            types.scalar(Shape::Primitive(name));
        }
        types.intern(Shape::Primitive("String"), Measures { has_string: true, ..Measures::of_words(1) });
        types.intern(Shape::Primitive("nil"), Measures { has_nil: true, ..Measures::of_words(1) });
        types
    }

    fn intern(&self, shape: Shape<'a>, measures: Measures) -> Type {
        Type(self.shapes.borrow_mut().insert_full(shape, measures).0 as u32)
    }

    pub fn array(&self, length: u32, element: Type) -> Type {
        if element == Type::UNKNOWN {
            return Type::UNKNOWN;
        }
        let one = self.measures(element).as_part();
        self.folded(
            self.intern(Shape::Array(length, element), Measures { words: one.words.saturating_mul(length), ..one }),
        )
    }

    pub fn record(&self, fields: &[(&'a str, Type)]) -> Type {
        if fields.iter().any(|&(_, ty)| ty == Type::UNKNOWN) {
            return Type::UNKNOWN;
        }
        let parts = fields.iter().map(|&(_, ty)| self.measures(ty).as_part());
        let measures = parts.fold(Measures::default(), Measures::beside);
        self.folded(self.intern(Shape::Record(self.arena.alloc_slice_copy(fields)), measures))
    }

    /// A type whose values take one word.
    pub fn scalar(&self, shape: Shape<'a>) -> Type {
        let has_recursive = matches!(shape, Shape::Recursive { .. });
        self.intern(shape, Measures { has_recursive, ..Measures::of_words(1) })
    }

    pub fn fixed_string(&self, length: u32) -> Type {
        self.intern(Shape::FixedString(length), Measures::of_words(length))
    }

    /// A signature. One with an unknown part keeps its other parts, so that calls are still checked.
    pub fn routine(&self, formals: &[(Sort, Type)], result: Option<Type>) -> Type {
        self.intern(Shape::Routine { formals: self.arena.alloc_slice_copy(formals), result }, Measures::default())
    }

    /// What a type is made of. A recursive one has the shape of its unfolding.
    pub fn shape(&self, ty: Type) -> Shape<'a> {
        match self.own_shape(ty) {
            Shape::Recursive { .. } => self.own_shape(self.unfoldings.borrow().get(&ty).copied().unwrap_or(ty)),
            Shape::OrNil(partial) => self.own_shape(partial),
            shape => shape,
        }
    }

    /// The position and type of a record's field.
    pub fn field(&self, record: Type, name: &str) -> Option<(usize, Type)> {
        let Shape::Record(fields) = self.shape(record) else { return None };
        let mut positions = self.positions.borrow_mut();
        let positions =
            positions.entry(record).or_insert_with(|| fields.iter().map(|field| field.0).zip(0..).collect());
        positions.get(name).map(|&position| (position, fields[position].1))
    }

    /// Whether a value is or holds a reference, so that comparing its words would not compare what it means.
    pub fn has_references(&self, ty: Type) -> bool {
        let measures = self.measures(ty);
        measures.has_recursive || measures.has_string || self.is_in_cell(ty)
    }

    /// The type of `V[E]`.
    pub fn element(&self, ty: Type) -> Option<Type> {
        match self.shape(ty) {
            Shape::Array(_, element) => Some(element),
            Shape::FixedString(_) => Some(Type::CHAR),
            _ => (ty == Type::STRING).then_some(Type::CHAR),
        }
    }

    fn own_shape(&self, ty: Type) -> Shape<'a> {
        *self.shapes.borrow().get_index(ty.0 as usize).expect("a type of this program").0
    }

    fn measures(&self, ty: Type) -> Measures {
        self.shapes.borrow()[ty.0 as usize]
    }

    /// How many words a value takes.
    pub fn size(&self, ty: Type) -> u32 {
        self.measures(ty).words
    }

    /// Whether a type is unknown, or is a signature with an unknown part.
    pub fn is_doubtful(&self, ty: Type) -> bool {
        hourglass_source::limits::with_stack(|| match self.shape(ty) {
            Shape::Routine { formals, result } => {
                formals.iter().map(|formal| formal.1).chain(result).any(|part| self.is_doubtful(part))
            }
            _ => ty == Type::UNKNOWN,
        })
    }

    /// A type as a program would write it, with deep or numerous parts left out.
    pub fn describe(&self, ty: Type) -> String {
        self.describe_within(ty, 4)
    }

    fn describe_within(&self, ty: Type, depth: u32) -> String {
        let part = |ty| self.describe_within(ty, depth - 1);
        let listed = |parts: &mut dyn Iterator<Item = String>| {
            parts
                .take(7)
                .enumerate()
                .map(|(index, part)| if index < 6 { part } else { "…".into() })
                .collect::<Vec<_>>()
                .join(", ")
        };
        match self.own_shape(ty) {
            Shape::Primitive(name) | Shape::Enumeration { name, .. } | Shape::Recursive { name, .. } => name.into(),
            Shape::FixedString(length) => format!("string {length}"),
            Shape::OrNil(partial) => self.describe_within(partial, depth),
            _ if depth == 0 => "…".into(),
            Shape::Array(length, element) => format!("array {length} of {}", part(element)),
            Shape::Record(fields) => {
                format!("record {} end", listed(&mut fields.iter().map(|&(name, ty)| format!("{name}: {}", part(ty)))))
            }
            Shape::Routine { formals, result } => {
                let formals = listed(&mut formals.iter().map(|&(sort, ty)| format!("{}{}", sort.keyword(), part(ty))));
                format!("({formals}){}", result.map_or(String::new(), |result| format!(": {}", part(result))))
            }
        }
    }
}
