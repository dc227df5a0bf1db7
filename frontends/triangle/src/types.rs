//! Triangle's types. They are interned, so structural equivalence is `==`, but for recursive types.

mod recursion;

use std::cell::RefCell;

use hourglass_attributes::NodeId;
use hourglass_ir::Arena;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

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
}

/// Every type of one program, with its size in words.
pub struct Types<'a> {
    arena: &'a Arena,
    sizes: RefCell<IndexMap<Shape<'a>, u32, FxBuildHasher>>,
    /// Each recursive type with its unfolding.
    unfoldings: RefCell<IndexMap<Type, Type, FxBuildHasher>>,
}

impl<'a> Types<'a> {
    pub fn new(arena: &'a Arena) -> Self {
        let primitives = ["?", "Boolean", "Integer", "Char", "String", "nil"].map(|name| (Shape::Primitive(name), 1));
        Types { arena, sizes: RefCell::new(primitives.into_iter().collect()), unfoldings: RefCell::default() }
    }

    fn intern(&self, shape: Shape<'a>, size: u32) -> Type {
        Type(self.sizes.borrow_mut().insert_full(shape, size).0 as u32)
    }

    pub fn array(&self, length: u32, element: Type) -> Type {
        if element == Type::UNKNOWN {
            return Type::UNKNOWN;
        }
        self.folded(self.intern(Shape::Array(length, element), self.size(element).saturating_mul(length)))
    }

    pub fn record(&self, fields: &[(&'a str, Type)]) -> Type {
        if fields.iter().any(|&(_, ty)| ty == Type::UNKNOWN) {
            return Type::UNKNOWN;
        }
        let size = fields.iter().fold(0u32, |size, &(_, ty)| size.saturating_add(self.size(ty)));
        self.folded(self.intern(Shape::Record(self.arena.alloc_slice_copy(fields)), size))
    }

    /// A type whose values take one word.
    pub fn scalar(&self, shape: Shape<'a>) -> Type {
        self.intern(shape, 1)
    }

    pub fn fixed_string(&self, length: u32) -> Type {
        self.intern(Shape::FixedString(length), length)
    }

    /// A signature. One with an unknown part keeps its other parts, so that calls are still checked.
    pub fn routine(&self, formals: &[(Sort, Type)], result: Option<Type>) -> Type {
        self.intern(Shape::Routine { formals: self.arena.alloc_slice_copy(formals), result }, 0)
    }

    /// What a type is made of. A recursive one has the shape of its unfolding.
    pub fn shape(&self, ty: Type) -> Shape<'a> {
        match self.own_shape(ty) {
            Shape::Recursive { .. } => self.own_shape(self.unfoldings.borrow().get(&ty).copied().unwrap_or(ty)),
            shape => shape,
        }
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
        *self.sizes.borrow().get_index(ty.0 as usize).expect("a type of this program").0
    }

    pub fn size(&self, ty: Type) -> u32 {
        self.sizes.borrow()[ty.0 as usize]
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
