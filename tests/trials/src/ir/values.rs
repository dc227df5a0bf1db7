//! Values of any type, places and calls.

use super::types::{Aggregate, NUMBERS, Parameter, Signature, Type};
use super::{Meaning, Named, Reach, Writer};

const FLOATS: [&str; 10] = ["0.0", "1.0", "-0.0", "2.5", "0.1", "-3.0", "1e9", "1e-7", "1e999", "(nan)"];
const TEXTS: [&str; 8] = ["", "a", "bc", "four", "-17 x", " 2147483648", "a longer one", r#"\"\\\x00\xff#;"#];

impl Writer<'_> {
    /// A value of the type, or of a descendant of its class.
    pub(super) fn value(&mut self, ty: Type, depth: u32) -> String {
        self.phrase(|this| {
            let name = ty.name();
            let below = depth.saturating_sub(1);
            let chosen = match this.form(depth, 29) {
                27 | 28 => this.with_abandoned_jump(ty, below),
                24 if this.c.one_in(2) => Some(this.switch(Some(ty), below)),
                25 => this.call_value(Some(ty), depth),
                0..=3 => None,
                4 => {
                    let [condition, then, otherwise] = [Type::Bool, ty, ty].map(|ty| this.value(ty, below));
                    Some(format!("(if : {name} {condition} {then} {otherwise})"))
                }
                5 => Some(this.body(Some(ty), below)),
                6 => Some(this.labelled(Some(ty), below)),
                7 => this.jump(below).map(|jump| match this.c.below(6) {
                    5 => format!("(block : {name} {jump})"),
                    _ => format!("(if : {name} {} {} {jump})", this.value(Type::Bool, below), this.value(ty, below)),
                }),
                8..=10 => this.call(Some(ty), depth),
                11 | 26 => this.heap_place(ty, below),
                12 => this.part_of_a_value(ty, below),
                13 | 14 => this.fixed_place(ty, below),
                _ => Some(this.operation(ty, below)),
            };
            let value = chosen.unwrap_or_else(|| this.simple_value(ty));
            this.perhaps_with_message(value)
        })
    }

    /// The same operation, now and then with a message of its own in case it fails.
    pub(super) fn perhaps_with_message(&mut self, operation: String) -> String {
        if !operation.starts_with('(') || !self.c.one_in(4) {
            return operation;
        }
        format!("(or_fail \"{}\" {operation})", self.fresh("failure"))
    }

    fn simple_value(&mut self, ty: Type) -> String {
        if self.c.below(4) > 0 {
            let counter = self.pick(|named| (named.meaning == Meaning::Counter).then(|| named.name.clone()));
            let counter = counter.filter(|_| ty == Type::Int32 && self.c.one_in(2));
            if let Some(variable) = counter.or_else(|| self.fixed_place(ty, 0)) {
                return variable;
            }
        }
        match ty {
            Type::Bool => self.c.pick(&["false", "true"]).into(),
            Type::String => format!("\"{}\"", self.c.pick(&TEXTS)),
            Type::Float => self.c.pick(&FLOATS).into(),
            Type::Object(_) | Type::Vector(_) if self.c.one_in(4) => format!("(null : {})", ty.name()),
            Type::Vector(_) => format!("(new_vector : {} {})", ty.name(), self.c.below(5)),
            Type::Function(number) => self.known_function_value(number).unwrap_or(format!("(null : {})", ty.name())),
            Type::Object(class) => format!("(new C{})", self.c.pick(&self.types.family(class))),
            Type::Aggregate(_) => self.aggregate(ty, 0),
            number => self.literal(number),
        }
    }

    fn operation(&mut self, ty: Type, depth: u32) -> String {
        match ty {
            Type::Bool => self.truth(depth),
            Type::String => self.string(depth),
            Type::Object(class) => self.object(class, depth),
            Type::Aggregate(_) => self.aggregate(ty, depth),
            Type::Float => self.float(depth),
            Type::Vector(number) => self.vector(number, depth),
            Type::Function(number) => self.function_value(number, depth),
            number => self.number(number, depth),
        }
    }

    fn string(&mut self, depth: u32) -> String {
        let text = self.value(Type::String, depth);
        match self.c.below(10) {
            8 | 9 => {
                let is_bytes = |&ty: &Type| match (ty, self.types.aggregate(ty)) {
                    (Type::Vector(number), _) => self.types.vectors[number] == Type::Byte,
                    (_, aggregate) => matches!(aggregate, Some(Aggregate::Array(_, Type::Byte))),
                };
                let mut spelt: Vec<_> = self.types.in_order.iter().copied().filter(is_bytes).chain(NUMBERS).collect();
                spelt.extend(self.types.has_floats.then_some(Type::Float));
                match self.c.pick(&spelt) {
                    Type::Vector(number) => format!("(to_string {})", self.long_vector(number, depth)),
                    ty => format!("(call shorten (to_string {}))", self.value(ty, depth)),
                }
            }
            0..=3 => format!("(call shorten (concat {text} {}))", self.value(Type::String, depth)),
            4 => "(read_line)".into(),
            _ if self.is_reckless() => format!("(slice {text} {} 1)", self.value(Type::Int32, depth)),
            _ => {
                let (start, length) =
                    (self.index_below(4, Type::Int32, depth), self.index_below(6, Type::Int32, depth));
                format!("(slice (concat {text} \"12345678\") {start} {length})")
            }
        }
    }

    pub(super) fn aggregate(&mut self, ty: Type, depth: u32) -> String {
        let Some(parts) = self.types.small_parts(ty) else {
            let Some(&Aggregate::Array(length, element)) = self.types.aggregate(ty) else {
                unreachable!("the type is an aggregate")
            };
            let array = self.fresh("filled");
            let value = self.value(element, depth);
            let store = format!("(assign {value} (index {array} {}))", self.c.pick(&[0, length / 2, length - 1]));
            return format!("(block (let {array} : {}) {store} {array})", ty.name());
        };
        let parts: Vec<_> = parts.into_iter().map(|part| self.value(part, depth)).collect();
        format!("(aggregate : {} {})", ty.name(), parts.join(" "))
    }

    fn object(&mut self, class: usize, depth: u32) -> String {
        let name = Type::Object(class).name();
        match self.c.below(6) {
            0..=2 => {
                let heir = self.c.pick(&self.types.family(class));
                let fields: Vec<_> = self.types.fields(heir).iter().map(|field| self.value(field.2, depth)).collect();
                format!("(new C{heir} {})", fields.join(" "))
            }
            3 => format!("(copy {})", self.not_null(class, depth)),
            4 => format!("(require \"none\" {})", self.not_null(class, depth)),
            _ => {
                let ancestor = self.c.pick(&self.types.ancestry(class));
                let kept = self.fresh("cast");
                if self.is_reckless() {
                    return format!("(cast : {name} {})", self.value(Type::Object(ancestor), depth));
                }
                let choice = format!("(if : {name} (is C{class} {kept}) (cast : {name} {kept}) (null : {name}))");
                format!("(block (let {kept} : (object C{ancestor}) {}) {choice})", self.not_null(ancestor, depth))
            }
        }
    }

    /// An object that is seldom null.
    pub(super) fn not_null(&mut self, class: usize, depth: u32) -> String {
        let name = Type::Object(class).name();
        let object = self.value(Type::Object(class), depth);
        if object.starts_with("(new ") || self.is_reckless() {
            return object;
        }
        let kept = self.fresh("object");
        let heir = self.c.pick(&self.types.family(class));
        format!("(block (let {kept} : {name} {object}) (if : {name} (eq {kept} (null : {name})) (new C{heir}) {kept}))")
    }

    /// A field of an object, an element of a vector, or a part of either.
    pub(super) fn heap_place(&mut self, ty: Type, depth: u32) -> Option<String> {
        let vectors: Vec<_> =
            (0..self.types.vectors.len()).filter(|&at| self.types.contains(self.types.vectors[at], ty)).collect();
        if let Some(number) = self.c.pick_any(&vectors).filter(|_| self.c.below(3) > 0) {
            let element = self.element(number, depth);
            return Some(self.select(element, self.types.vectors[number], ty, depth));
        }
        let all = (0..self.types.classes.len()).flat_map(|class| self.types.fields(class));
        let holders: Vec<_> = all.filter(|field| self.types.contains(field.2, ty)).collect();
        let (class, name, whole_type) = self.c.pick_any(&holders)?;
        let whole = format!("(attribute C{class} {name} {})", self.not_null(class, depth));
        Some(self.select(whole, whole_type, ty, depth))
    }

    /// A variable, what a reference refers to, or a part of either.
    pub(super) fn fixed_place(&mut self, ty: Type, depth: u32) -> Option<String> {
        self.place_in_frame(ty, depth, |_| true)
    }

    /// The same, where no function value may move it.
    pub(super) fn referable_place(&mut self, ty: Type, depth: u32) -> Option<String> {
        self.place_in_frame(ty, depth, |named| named.reach != Reach::Shared)
    }

    fn place_in_frame(&mut self, ty: Type, depth: u32, is_allowed: fn(&Named) -> bool) -> Option<String> {
        let holders: Vec<_> = self.holders_of(ty).into_iter().chain([ty]).collect();
        let (whole, whole_type) = self.pick(|named| match named.meaning {
            _ if !is_allowed(named) => None,
            Meaning::Variable(Parameter::Value(own)) if holders.contains(&own) => Some((named.name.clone(), own)),
            Meaning::Variable(Parameter::Ref(own)) if holders.contains(&own) => {
                Some((format!("(deref {})", named.name), own))
            }
            _ => None,
        })?;
        Some(self.select(whole, whole_type, ty, depth))
    }

    fn holders_of(&self, ty: Type) -> Vec<Type> {
        let aggregates = (0..self.types.aggregates.len()).map(Type::Aggregate);
        aggregates.filter(|&whole| whole != ty && self.types.contains(whole, ty)).collect()
    }

    fn part_of_a_value(&mut self, ty: Type, depth: u32) -> Option<String> {
        let whole_type = self.c.pick_any(&self.holders_of(ty))?;
        let whole = self.value(whole_type, depth);
        Some(self.select(whole, whole_type, ty, depth))
    }

    /// Goes down from a whole to one of its parts that has the type.
    fn select(&mut self, whole: String, whole_type: Type, ty: Type, depth: u32) -> String {
        match self.types.aggregate(whole_type).filter(|_| whole_type != ty).cloned() {
            Some(Aggregate::Record(members)) => {
                let holding: Vec<_> = (0..members.len()).filter(|&at| self.types.contains(members[at], ty)).collect();
                let position = self.c.pick(&holding);
                self.select(format!("(field {position} {whole})"), members[position], ty, depth)
            }
            Some(Aggregate::Array(length, element)) => {
                let index_type = self.c.pick(&[Type::Int32, Type::Int16]);
                let index = self.index_below(length, index_type, depth);
                let part = self.perhaps_with_message(format!("(index {whole} {index})"));
                self.select(part, element, ty, depth)
            }
            None => whole,
        }
    }

    /// A call of something that gives the type; or of anything, if no value is wanted.
    pub(super) fn call(&mut self, wanted: Option<Type>, depth: u32) -> Option<String> {
        let (callee, signature) = self.pick(|named| {
            let signature = named.signature().filter(|signature| wanted.is_none() || signature.result == wanted)?;
            Some((named.clone(), signature.clone()))
        })?;
        Some(self.call_of(callee, &signature, depth))
    }

    pub(super) fn call_of(&mut self, callee: Named, signature: &Signature, depth: u32) -> String {
        let name = callee.name;
        let mut helpers = String::new();
        let arguments = self.arguments(signature, depth - 1, &mut helpers);
        let call = match callee.meaning {
            Meaning::Function(_) => format!("(call {name} {arguments})"),
            Meaning::Recursive(_) => format!("(call {name} {} {arguments})", self.c.below(4)),
            Meaning::Method(class, _) => {
                let heir = self.c.pick(&self.types.family(class));
                format!("(call_method C{class} {name} {arguments} {})", self.not_null(heir, depth - 1))
            }
            _ => format!("(call_closure {arguments} {name})"),
        };
        if helpers.is_empty() { call } else { format!("(block {helpers} {call})") }
    }

    /// Adds to `helpers` the declarations of any variables and functions that must be made to pass.
    pub(super) fn arguments(&mut self, signature: &Signature, depth: u32, helpers: &mut String) -> String {
        let mut arguments = Vec::new();
        for parameter in &signature.parameters {
            arguments.push(match parameter {
                &Parameter::Value(ty) => self.value(ty, depth),
                &Parameter::Ref(ty) => {
                    let place = self.referable_place(ty, depth).unwrap_or_else(|| {
                        let name = self.fresh("v");
                        self.add(name.clone(), Meaning::Variable(Parameter::Value(ty)), false);
                        *helpers += &format!("(let {name} : {})", ty.name());
                        name
                    });
                    format!("(ref {place})")
                }
                Parameter::Closure(wanted) => self.closure(wanted, depth, helpers),
            });
        }
        arguments.join(" ")
    }

    fn closure(&mut self, wanted: &Signature, depth: u32, helpers: &mut String) -> String {
        let known = self.pick(|named| match &named.meaning {
            Meaning::Function(signature) if signature == wanted && named.reach != Reach::Shared => {
                Some(format!("(closure {})", named.name))
            }
            Meaning::Variable(Parameter::Closure(signature)) if signature == wanted => Some(named.name.clone()),
            _ => None,
        });
        known.unwrap_or_else(|| {
            let name = self.fresh("f");
            *helpers += &self.function_of(&name, wanted, depth);
            format!("(closure {name})")
        })
    }
}
