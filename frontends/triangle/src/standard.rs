//! The standard environment: an ordinary outer scope, operators included.

use hourglass_ir::{Arithmetic, Comparison, Input};

use crate::types::{Sort, Type, Types};

/// Which standard environment a program is checked in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// All of it.
    Triangle,
    /// The part that Mini-Triangle has.
    MiniTriangle,
}

/// Something that the standard environment declares.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standard {
    Type(Type),
    Constant(Type, i32),
    Not,
    And,
    Or,
    Arithmetic(Arithmetic),
    Compare(Comparison),
    Chr,
    Ord,
    /// `eof` and `eol`.
    Test(Input),
    /// `get` and `getint`.
    Get(Type),
    GetEol,
    /// `put` and `putint`.
    Put(Type),
    PutEol,
    /// A binary operator that an extension adds and lowers.
    Operator {
        operands: Type,
        result: Type,
    },
}

pub const MAXINT: i32 = 32767;

const IN_BOTH: [(&str, Standard); 14] = [
    ("Boolean", Standard::Type(Type::BOOLEAN)),
    ("Integer", Standard::Type(Type::INTEGER)),
    ("false", Standard::Constant(Type::BOOLEAN, 0)),
    ("true", Standard::Constant(Type::BOOLEAN, 1)),
    ("maxint", Standard::Constant(Type::INTEGER, MAXINT)),
    ("putint", Standard::Put(Type::INTEGER)),
    ("\\", Standard::Not),
    ("+", Standard::Arithmetic(Arithmetic::Add)),
    ("-", Standard::Arithmetic(Arithmetic::Subtract)),
    ("*", Standard::Arithmetic(Arithmetic::Multiply)),
    ("/", Standard::Arithmetic(Arithmetic::Divide)),
    ("<", Standard::Compare(Comparison::Lt)),
    (">", Standard::Compare(Comparison::Gt)),
    ("=", Standard::Compare(Comparison::Eq)),
];

const ONLY_IN_TRIANGLE: [(&str, Standard); 16] = [
    ("Char", Standard::Type(Type::CHAR)),
    ("/\\", Standard::And),
    ("\\/", Standard::Or),
    ("//", Standard::Arithmetic(Arithmetic::Remainder)),
    ("<=", Standard::Compare(Comparison::Le)),
    (">=", Standard::Compare(Comparison::Ge)),
    ("\\=", Standard::Compare(Comparison::Ne)),
    ("chr", Standard::Chr),
    ("ord", Standard::Ord),
    ("eof", Standard::Test(Input::AtInputEnd)),
    ("eol", Standard::Test(Input::AtLineEnd)),
    ("get", Standard::Get(Type::CHAR)),
    ("getint", Standard::Get(Type::INTEGER)),
    ("geteol", Standard::GetEol),
    ("put", Standard::Put(Type::CHAR)),
    ("puteol", Standard::PutEol),
];

impl Dialect {
    pub(crate) fn environment(self) -> impl Iterator<Item = (&'static str, Standard)> {
        IN_BOTH.into_iter().chain(ONLY_IN_TRIANGLE.into_iter().filter(move |_| self == Dialect::Triangle))
    }
}

impl Standard {
    pub fn sort(self) -> Sort {
        match self {
            Standard::Type(_) => Sort::Type,
            Standard::Constant(..) => Sort::Constant,
            Standard::Get(_) | Standard::GetEol | Standard::Put(_) | Standard::PutEol => Sort::Procedure,
            _ => Sort::Function,
        }
    }

    /// Its type or signature. `=` and `\=` take any type, which their signatures leave unknown.
    pub fn ty(self, types: &Types) -> Type {
        let function =
            |parameter, count, result| types.routine(&[(Sort::Constant, parameter); 2][..count], Some(result));
        match self {
            Standard::Type(ty) | Standard::Constant(ty, _) => ty,
            Standard::Not => function(Type::BOOLEAN, 1, Type::BOOLEAN),
            Standard::And | Standard::Or => function(Type::BOOLEAN, 2, Type::BOOLEAN),
            Standard::Arithmetic(_) => function(Type::INTEGER, 2, Type::INTEGER),
            Standard::Compare(relation) if relation.is_equality() => function(Type::UNKNOWN, 2, Type::BOOLEAN),
            Standard::Compare(_) => function(Type::INTEGER, 2, Type::BOOLEAN),
            Standard::Operator { operands, result } => function(operands, 2, result),
            Standard::Chr => function(Type::INTEGER, 1, Type::CHAR),
            Standard::Ord => function(Type::CHAR, 1, Type::INTEGER),
            Standard::Test(_) => function(Type::UNKNOWN, 0, Type::BOOLEAN),
            Standard::Get(ty) => types.routine(&[(Sort::Variable, ty)], None),
            Standard::Put(ty) => types.routine(&[(Sort::Constant, ty)], None),
            Standard::GetEol | Standard::PutEol => types.routine(&[], None),
        }
    }

    /// How tightly an operator binds in most other languages. In Triangle all bind alike.
    pub fn customary_precedence(self) -> u8 {
        match self {
            Standard::Or => 1,
            Standard::And => 2,
            Standard::Compare(_) => 3,
            _ => 4,
        }
    }
}
