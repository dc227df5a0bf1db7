//! Types. They are interned, so structural equality is equality of ids and a type's size is a look-up.

use std::cell::RefCell;
use std::ops::RangeInclusive;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::{ClassId, Program};

/// A type. [`Program::kind`] says what it is made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(u32);

impl Type {
    /// No value.
    pub const UNIT: Type = Type(0);
    /// The type of what does not finish: `fail`, `exit` and `return`.
    pub const NEVER: Type = Type(1);
    /// Truth values.
    pub const BOOL: Type = Type(2);
    /// 0 to 255.
    pub const BYTE: Type = Type(3);
    /// −32767 to 32767; overflow fails.
    pub const INT16: Type = Type(4);
    /// 32-bit two's complement; overflow wraps.
    pub const INT32: Type = Type(5);
    /// The machine's own integer and address. Raw.
    pub const WORD: Type = Type(6);
    /// An immutable string of bytes.
    pub const STRING: Type = Type(7);
    /// IEEE 754 binary64, rounding to nearest.
    pub const FLOAT64: Type = Type(8);

    pub(crate) const BASIC: [(&'static str, Type); 9] = [
        ("unit", Type::UNIT),
        ("never", Type::NEVER),
        ("bool", Type::BOOL),
        ("byte", Type::BYTE),
        ("int16", Type::INT16),
        ("int32", Type::INT32),
        ("word", Type::WORD),
        ("string", Type::STRING),
        ("float64", Type::FLOAT64),
    ];

    /// The values of a truth value, byte or integer, as numbers.
    #[inline]
    pub fn range(self) -> Option<RangeInclusive<i32>> {
        match self {
            Type::BOOL => Some(0..=1),
            Type::BYTE => Some(0..=255),
            Type::INT16 => Some(-32767..=32767),
            Type::INT32 | Type::WORD => Some(i32::MIN..=i32::MAX),
            _ => None,
        }
    }

    /// Whether this is `int16`, `int32` or `word`.
    pub fn is_integer(self) -> bool {
        matches!(self, Type::INT16 | Type::INT32 | Type::WORD)
    }

    /// Whether this is one of the constants above, and not made of other types.
    #[inline]
    pub fn is_basic(self) -> bool {
        (self.0 as usize) < Type::BASIC.len()
    }

    /// Whether this type has values, as `unit` and `never` do not.
    pub fn has_value(self) -> bool {
        !matches!(self, Type::UNIT | Type::NEVER)
    }
}

/// What a type is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TypeKind<'a> {
    /// One of the constants of [`Type`], by its name.
    Basic(&'static str),
    /// Named parts, in order.
    Record(&'a [Member<'a>]),
    /// A fixed number of parts of one type.
    Array(u32, Type),
    /// Null, or an object of the class or a descendant.
    Object(ClassId),
    /// A reference to a place of the type.
    Ref(Type),
    /// A function with its environment: parameter types and result type.
    Closure(&'a [Type], Type),
    /// Null, or a collected array whose length was fixed when it was made.
    Vector(Type),
    /// Null, or a function with the variables that it shares: parameter types and result type. It may be stored.
    Function(&'a [Type], Type),
}

/// One part of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Member<'a> {
    /// Its name.
    pub name: &'a str,
    /// Its type.
    pub ty: Type,
    /// What the parts before it hold, from which a back end gets its offset.
    pub before: Census,
}

/// How many scalars of each sort a value holds. The counts saturate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Census {
    /// All of them.
    pub scalars: u32,
    /// The `int32`s, which a narrow machine spreads over several words.
    pub wide: u32,
    /// The strings, whose zero is not all zero bits.
    pub strings: u32,
    /// The strings, objects, vectors and function values, which a collector must find.
    pub managed: u32,
    /// The `float64`s, which take several words on every machine.
    pub floats: u32,
}

impl Census {
    fn add(self, other: Census, times: u32) -> Census {
        let sum = |mine: u32, theirs: u32| mine.saturating_add(theirs.saturating_mul(times));
        Census {
            scalars: sum(self.scalars, other.scalars),
            wide: sum(self.wide, other.wide),
            strings: sum(self.strings, other.strings),
            managed: sum(self.managed, other.managed),
            floats: sum(self.floats, other.floats),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Types<'a>(RefCell<IndexMap<TypeKind<'a>, Census, FxBuildHasher>>);

impl Default for Types<'_> {
    fn default() -> Self {
        let basic = Type::BASIC.map(|(name, ty)| {
            let [wide, strings, floats] = [Type::INT32, Type::STRING, Type::FLOAT64].map(|sort| (ty == sort).into());
            (TypeKind::Basic(name), Census { scalars: ty.has_value().into(), wide, strings, managed: strings, floats })
        });
        Types(RefCell::new(basic.into_iter().collect()))
    }
}

const ONE_SCALAR: Census = Census { scalars: 1, wide: 0, strings: 0, managed: 0, floats: 0 };
const ONE_MANAGED: Census = Census { managed: 1, ..ONE_SCALAR };

impl<'a> Program<'a> {
    fn intern(&self, kind: TypeKind<'a>, census: Census) -> Type {
        Type(self.types.0.borrow_mut().insert_full(kind, census).0 as u32)
    }

    /// A record type.
    pub fn record_type<'n>(&self, members: impl IntoIterator<Item = (&'n str, Type)>) -> Type {
        let mut total = Census::default();
        let mut list = Vec::new();
        for (name, ty) in members {
            list.push(Member { name: self.arena().alloc_str(name), ty, before: total });
            total = total.add(self.census(ty), 1);
        }
        self.intern(TypeKind::Record(self.arena().alloc_slice_copy(&list)), total)
    }

    /// An array type.
    pub fn array_type(&self, length: u32, element: Type) -> Type {
        self.intern(TypeKind::Array(length, element), Census::default().add(self.census(element), length))
    }

    /// The type of references to objects of a class.
    pub fn object_type(&self, class: ClassId) -> Type {
        self.intern(TypeKind::Object(class), ONE_MANAGED)
    }

    /// The type of references to collected arrays.
    pub fn vector_type(&self, element: Type) -> Type {
        self.intern(TypeKind::Vector(element), ONE_MANAGED)
    }

    /// The type of references to places.
    pub fn ref_type(&self, target: Type) -> Type {
        self.intern(TypeKind::Ref(target), ONE_SCALAR)
    }

    /// The type of closures.
    pub fn closure_type(&self, parameters: &[Type], result: Type) -> Type {
        self.intern(TypeKind::Closure(self.arena().alloc_slice_copy(parameters), result), ONE_SCALAR)
    }

    /// The type of function values.
    pub fn function_type(&self, parameters: &[Type], result: Type) -> Type {
        self.intern(TypeKind::Function(self.arena().alloc_slice_copy(parameters), result), ONE_MANAGED)
    }

    /// A new class, whose objects are from now on what a function type means wherever it stands. For passes.
    ///
    /// # Panics
    /// If it is not a function type.
    pub fn add_class_for(&self, function_type: Type, name: &str) -> ClassId {
        assert!(matches!(self.kind(function_type), TypeKind::Function(..)), "only a function type becomes a class");
        let class = self.add_class(name, None);
        let replaced = self.types.0.borrow_mut().replace_index(function_type.0 as usize, TypeKind::Object(class));
        replaced.expect("a new class has no type yet");
        class
    }

    /// What a type is made of.
    #[inline]
    pub fn kind(&self, ty: Type) -> TypeKind<'a> {
        *self.types.0.borrow().get_index(ty.0 as usize).expect("a type of this program").0
    }

    /// How many scalars a value of the type holds.
    #[inline]
    pub fn census(&self, ty: Type) -> Census {
        self.types.0.borrow()[ty.0 as usize]
    }

    /// Whether a type is a record or an array.
    #[inline]
    pub fn is_aggregate(&self, ty: Type) -> bool {
        !ty.is_basic() && matches!(self.kind(ty), TypeKind::Record(_) | TypeKind::Array(..))
    }

    /// Whether a type is a reference or a closure, and so may only be passed downward.
    pub fn is_downward(&self, ty: Type) -> bool {
        !ty.is_basic() && matches!(self.kind(ty), TypeKind::Ref(_) | TypeKind::Closure(..))
    }

    /// Whether null is a value of the type.
    pub fn is_nullable(&self, ty: Type) -> bool {
        !ty.is_basic() && matches!(self.kind(ty), TypeKind::Object(_) | TypeKind::Vector(_) | TypeKind::Function(..))
    }

    /// The type of the elements of a vector or a string.
    pub fn element_of(&self, ty: Type) -> Option<Type> {
        match self.kind(ty) {
            TypeKind::Vector(element) => Some(element),
            _ => (ty == Type::STRING).then_some(Type::BYTE),
        }
    }

    /// The class of an object type.
    #[inline]
    pub fn class_of(&self, ty: Type) -> Option<ClassId> {
        if let TypeKind::Object(class) = self.kind(ty) { Some(class) } else { None }
    }

    /// How many parts an aggregate type has; 0 for any other type.
    pub fn part_count(&self, ty: Type) -> u32 {
        match self.kind(ty) {
            TypeKind::Record(members) => members.len() as u32,
            TypeKind::Array(length, _) => length,
            _ => 0,
        }
    }

    /// The type of one part of an aggregate, and what the parts before it hold.
    pub fn part(&self, ty: Type, position: u32) -> Option<(Type, Census)> {
        match self.kind(ty) {
            TypeKind::Record(members) => members.get(position as usize).map(|member| (member.ty, member.before)),
            TypeKind::Array(length, element) if position < length => {
                Some((element, Census::default().add(self.census(element), position)))
            }
            _ => None,
        }
    }

    /// Every type, each after those that it is made of.
    pub fn all_types(&self) -> impl DoubleEndedIterator<Item = Type> + use<> {
        (0..self.types.0.borrow().len() as u32).map(Type)
    }
}
