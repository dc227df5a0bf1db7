//! A program's classes and its other types.

use crate::Choices;

/// A type that can be stored. Those that are made of others are numbered.
#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Int32,
    Int16,
    Bool,
    Byte,
    String,
    Float,
    Object(usize),
    Aggregate(usize),
    Vector(usize),
    Function(usize),
}

pub const NUMBERS: [Type; 3] = [Type::Int32, Type::Int16, Type::Byte];

/// What a parameter or a variable that is never assigned may be.
#[derive(Clone, PartialEq)]
pub enum Parameter {
    Value(Type),
    Ref(Type),
    Closure(Signature),
}

#[derive(Clone, PartialEq)]
pub struct Signature {
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
}

#[derive(Clone)]
pub enum Aggregate {
    Record(Vec<Type>),
    Array(usize, Type),
}

#[derive(Default)]
pub struct Types {
    /// Each class's parent, and the types of the fields that it adds.
    pub classes: Vec<(Option<usize>, Vec<Type>)>,
    pub aggregates: Vec<Aggregate>,
    /// The type of each vector's elements.
    pub vectors: Vec<Type>,
    pub functions: Vec<Signature>,
    /// All of those but the classes, each after its parts.
    pub in_order: Vec<Type>,
    /// The library's floats are large and slow, so only some programs have any.
    pub has_floats: bool,
}

impl Type {
    pub fn name(self) -> String {
        match self {
            Type::Int32 => "int32".into(),
            Type::Int16 => "int16".into(),
            Type::Bool => "bool".into(),
            Type::Byte => "byte".into(),
            Type::String => "string".into(),
            Type::Object(class) => format!("(object C{class})"),
            Type::Float => "float64".into(),
            Type::Aggregate(number) => format!("t{number}"),
            Type::Vector(number) => format!("vector{number}"),
            Type::Function(number) => format!("function{number}"),
        }
    }
}

pub fn result_name(result: Option<Type>) -> String {
    result.map_or("unit".into(), Type::name)
}

impl Parameter {
    pub fn name(&self) -> String {
        match self {
            Parameter::Value(ty) => ty.name(),
            Parameter::Ref(ty) => format!("(ref {})", ty.name()),
            Parameter::Closure(signature) => format!("(closure {})", signature.name()),
        }
    }
}

impl Signature {
    pub fn name(&self) -> String {
        let parameters: Vec<_> = self.parameters.iter().map(Parameter::name).collect();
        format!("({}) {}", parameters.join(" "), result_name(self.result))
    }
}

impl Types {
    pub fn choose(c: &mut Choices) -> Self {
        let mut types = Types { has_floats: c.one_in(4), ..Types::default() };
        for class in 0..c.below(5) {
            let parent = (class > 0 && !c.one_in(5)).then(|| c.below(class));
            types.classes.push((parent, Vec::new()));
        }
        for _ in 0..c.below(8) {
            let new = types.compound(c);
            types.in_order.push(new);
        }
        for class in 0..types.classes.len() {
            types.classes[class].1 = (0..c.below(4)).map(|_| types.any_up_to(c, 24)).collect();
        }
        types
    }

    fn compound(&mut self, c: &mut Choices) -> Type {
        let part = self.any_up_to(c, 24);
        let aggregate = match c.below(20) {
            0..6 => Aggregate::Record((0..c.below(4)).map(|_| self.any_up_to(c, 100)).chain([part]).collect()),
            6..11 => Aggregate::Array(1 + c.below(5), part),
            // Wider than TAM moves at once, and with more references than a map lists.
            11 => Aggregate::Array((100 + c.below(200)) / self.size(part), part),
            12..17 => {
                self.vectors.push(part);
                return Type::Vector(self.vectors.len() - 1);
            }
            _ => {
                let parameters = (0..c.below(3)).map(|_| Parameter::Value(self.any_up_to(c, 24))).collect();
                self.functions.push(Signature { parameters, result: (!c.one_in(4)).then_some(part) });
                return Type::Function(self.functions.len() - 1);
            }
        };
        self.aggregates.push(aggregate);
        Type::Aggregate(self.aggregates.len() - 1)
    }

    pub fn any(&self, c: &mut Choices) -> Type {
        match c.below(14) {
            10 if self.has_floats => Type::Float,
            11 | 12 if !self.vectors.is_empty() => Type::Vector(c.below(self.vectors.len())),
            13 if !self.functions.is_empty() => Type::Function(c.below(self.functions.len())),
            2 | 3 => Type::Int16,
            4 => Type::Bool,
            5 => c.pick(&[Type::Byte, Type::String]),
            6 => Type::String,
            7 if !self.classes.is_empty() => Type::Object(c.below(self.classes.len())),
            8 | 9 if !self.aggregates.is_empty() => Type::Aggregate(c.below(self.aggregates.len())),
            _ => Type::Int32,
        }
    }

    /// A type of at most so many scalars.
    pub fn any_up_to(&self, c: &mut Choices, size: usize) -> Type {
        Some(self.any(c)).filter(|&ty| self.size(ty) <= size).unwrap_or(Type::Int16)
    }

    pub fn size(&self, ty: Type) -> usize {
        match self.aggregate(ty) {
            Some(Aggregate::Record(members)) => members.iter().map(|&member| self.size(member)).sum(),
            Some(&Aggregate::Array(length, element)) => length * self.size(element),
            None if ty == Type::Float => 4,
            None => 1,
        }
    }

    pub fn aggregate(&self, ty: Type) -> Option<&Aggregate> {
        if let Type::Aggregate(number) = ty { Some(&self.aggregates[number]) } else { None }
    }

    /// The types of an aggregate's parts, if they are few enough to write out.
    pub fn small_parts(&self, ty: Type) -> Option<Vec<Type>> {
        match self.aggregate(ty)? {
            Aggregate::Record(members) => Some(members.clone()),
            &Aggregate::Array(length, element) => (length < 6).then(|| vec![element; length]),
        }
    }

    /// Whether a value of type `whole` is or has a part of type `part`.
    pub fn contains(&self, whole: Type, part: Type) -> bool {
        whole == part
            || match self.aggregate(whole) {
                Some(Aggregate::Record(members)) => members.iter().any(|&member| self.contains(member, part)),
                Some(&Aggregate::Array(_, element)) => self.contains(element, part),
                None => false,
            }
    }

    /// Whether a value of the type leads to no object, and so to no cycle.
    pub fn is_finite(&self, ty: Type) -> bool {
        match (ty, self.aggregate(ty)) {
            (_, Some(Aggregate::Record(members))) => members.iter().all(|&member| self.is_finite(member)),
            (_, Some(&Aggregate::Array(_, element))) => self.is_finite(element),
            (Type::Vector(number), _) => self.is_finite(self.vectors[number]),
            _ => !matches!(ty, Type::Object(_)),
        }
    }

    /// A class and its ancestors, the root first.
    pub fn ancestry(&self, class: usize) -> Vec<usize> {
        let mut line: Vec<_> = std::iter::successors(Some(class), |&class| self.classes[class].0).collect();
        line.reverse();
        line
    }

    /// A class and its descendants.
    pub fn family(&self, class: usize) -> Vec<usize> {
        (0..self.classes.len()).filter(|&other| self.ancestry(other).contains(&class)).collect()
    }

    /// Every field of a class's objects: the class that declares it, its name and its type.
    pub fn fields(&self, class: usize) -> Vec<(usize, String, Type)> {
        let own = |class: usize| {
            self.classes[class].1.iter().enumerate().map(move |(at, &ty)| (class, format!("f{class}_{at}"), ty))
        };
        self.ancestry(class).into_iter().flat_map(own).collect()
    }
}
