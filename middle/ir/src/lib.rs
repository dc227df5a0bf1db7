//! The typed tree that every front end lowers to and every back end starts from.
//!
//! A [`Program`] owns the tables of types, variables, functions and classes. Its nodes are immutable and live in an
//! [`Arena`]; a [`Builder`] makes them. `docs/ir.md` defines what they mean.
//!
//! ```
//! use hourglass_ir_core::{Arena, Privilege, Program, Type, text, verify};
//! use hourglass_source::Span;
//!
//! let arena = Arena::new();
//! let program = Program::new(&arena);
//! let b = program.at(Span::NONE);
//! program.set_body(program.entry(), b.write(b.multiply(b.int(Type::INT32, 6), b.int(Type::INT32, 7))));
//!
//! assert!(verify(&program, Privilege::Ordinary).is_ok());
//! assert!(text::print(&program).contains("(write (multiply 6 7))"));
//! ```

pub mod attributes;
mod bits;
mod builder;
mod claim;
pub mod failure;
pub mod float;
mod form;
mod hierarchy;
mod integer;
mod kinds;
mod node;
mod notation;
mod program;
mod table;
pub mod text;
mod types;
mod typing;
mod verify;

pub use bits::Bitwise;
pub use builder::Builder;
pub use bumpalo::Bump as Arena;
pub use claim::Claim;
pub use form::Form;
pub use hierarchy::Hierarchy;
pub use hourglass_attributes::NodeId;
pub use integer::parse_integer;
pub use kinds::Kinds;
pub use node::{Arithmetic, Comparison, Expr, Input, Node, Op};
pub use notation::{Inspect, Look, Notation, Seen};
pub use program::{Case, Class, Datum, Field, Function, Method, Program, Variable};
pub use table::{
    CasesId, ClassId, DataId, FieldId, FloatId, FunctionId, Id, IdMap, IdTable, LabelId, MethodId, TextId, VariableId,
};
pub use types::{Census, Member, Type, TypeKind};
pub use verify::{Privilege, verify};
