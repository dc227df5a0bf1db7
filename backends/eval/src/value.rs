//! Values, and the places that hold them.

use std::cell::RefCell;
use std::rc::Rc;

use hourglass_ir::{ClassId, FunctionId, Program, Type, VariableId};
use hourglass_source::limits::with_stack;

/// Where each variable in scope is. Adding one leaves every copy of the old environment as it was.
pub type Environment = rpds::RedBlackTreeMap<VariableId, Location>;

/// Somewhere that holds a value: a variable, an object or a vector.
pub type Location = Rc<Cell>;

pub struct Cell(pub RefCell<Value>);

/// Letting go of a long list lets go of each of its objects in turn, which is a deep recursion.
impl Drop for Cell {
    fn drop(&mut self) {
        with_stack(|| drop(self.0.take()));
    }
}

#[derive(Clone, Default)]
pub enum Value {
    #[default]
    Nothing,
    /// An integer of any type, a byte, or a truth value as 0 or 1.
    Integer(i32),
    Float(f64),
    String(Rc<[u8]>),
    /// A record or an array. Copying the value copies its parts.
    Aggregate(Vec<Value>),
    Null,
    /// The location holds the fields, as an aggregate.
    Object(ClassId, Location),
    /// The location holds the elements, as an aggregate.
    Vector(Location),
    Reference(Rc<Place>),
    /// A closure or a function value. They differ only in where a program may take them.
    Function(FunctionId, Rc<Environment>),
}

impl Value {
    pub fn zero(program: &Program, ty: Type) -> Value {
        match ty {
            Type::FLOAT64 => Value::Float(0.0),
            Type::STRING => Value::String(Rc::default()),
            _ if program.is_nullable(ty) => Value::Null,
            _ if program.is_aggregate(ty) => {
                let parts = (0..).map_while(|position| program.part(ty, position));
                with_stack(|| Value::Aggregate(parts.map(|(part, _)| Value::zero(program, part)).collect()))
            }
            _ => Value::Integer(0),
        }
    }

    pub fn truth(holds: bool) -> Value {
        Value::Integer(holds.into())
    }

    pub fn integer(&self) -> i32 {
        let &Value::Integer(integer) = self else { unreachable!("the verifier has checked the types") };
        integer
    }

    pub fn is_true(&self) -> bool {
        self.integer() != 0
    }

    pub fn parts(&mut self) -> &mut Vec<Value> {
        let Value::Aggregate(parts) = self else { unreachable!("the verifier has checked the types") };
        parts
    }
}

/// Strings and aggregates are equal by their content, and what lives in the heap only to itself.
impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Integer(one), Value::Integer(other)) => one == other,
            (Value::Float(one), Value::Float(other)) => one == other,
            (Value::String(one), Value::String(other)) => one == other,
            (Value::Aggregate(one), Value::Aggregate(other)) => with_stack(|| one == other),
            (Value::Object(_, one), Value::Object(_, other)) => Rc::ptr_eq(one, other),
            (Value::Vector(one), Value::Vector(other)) => Rc::ptr_eq(one, other),
            (Value::Function(_, one), Value::Function(_, other)) => Rc::ptr_eq(one, other),
            (Value::Null, Value::Null) => true,
            _ => false,
        }
    }
}

/// A location, or a part of what it holds, or a part of that.
#[derive(Clone)]
pub struct Place {
    location: Location,
    path: Vec<usize>,
}

impl Place {
    pub fn whole(location: Location) -> Place {
        Place { location, path: Vec::new() }
    }

    pub fn part(mut self, position: usize) -> Place {
        self.path.push(position);
        self
    }

    pub fn with<T>(&self, action: impl FnOnce(&mut Value) -> T) -> T {
        let whole = &mut *self.location.0.borrow_mut();
        action(self.path.iter().fold(whole, |value, &position| &mut value.parts()[position]))
    }

    pub fn part_count(&self) -> usize {
        self.with(|value| value.parts().len())
    }
}
