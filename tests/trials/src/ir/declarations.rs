//! Types, classes, globals and functions.

use std::fmt::Write;

use super::function_values::MAY_CALL;
use super::types::{Aggregate, Parameter, Signature, Type, result_name};
use super::{Meaning, Named, Reach, Writer};

/// Strings are cut by this after they are joined, so that none doubles without end.
const SHORTEN: &str = "(function shorten ((text string)) string
  (if (gt (length text) 24) (slice text (subtract (length text) 24) 24) text))\n";

impl Writer<'_> {
    pub(super) fn declarations(&mut self) -> String {
        let mut out = self.compound_types() + SHORTEN + MAY_CALL;
        for _ in 0..self.c.below(5) {
            let ty = self.types.any(self.c);
            let name = self.declare("g", Meaning::Variable(Parameter::Value(ty)));
            writeln!(out, "(global {name} {})", ty.name()).unwrap();
        }
        let crowd = self.crowd_of_globals(&mut out);
        let mut methods = vec![String::new(); self.types.classes.len()];
        for _ in 0..self.c.below(6) {
            let start = self.c.begin();
            out += &if !methods.is_empty() && self.c.one_in(3) { self.method(&mut methods) } else { self.function(3) };
            out += "\n";
            self.c.end(start);
        }
        for (class, methods) in methods.iter().enumerate() {
            let parent = self.types.classes[class].0.map_or(String::new(), |parent| format!(" C{parent}"));
            let own = self.types.fields(class).into_iter().filter(|field| field.0 == class);
            let fields: String = own.map(|(_, name, ty)| format!(" (field {name} {})", ty.name())).collect();
            writeln!(out, "(class C{class}{parent}{fields}{methods})").unwrap();
        }
        self.budget = 60;
        self.function_start = self.scope.len();
        self.result = None;
        self.may_return = false;
        self.is_in_function = true;
        let count = 2 + self.c.below(8);
        let body = self.statements(count, 3) + &self.call_most_functions();
        format!("{out}(function main () unit (block {crowd}{body}\n  {}))\n", self.show_variables())
    }

    fn compound_types(&mut self) -> String {
        let in_order = self.types.in_order.clone();
        let declare = |ty: Type| match ty {
            Type::Aggregate(number) => self.aggregate_type(number),
            Type::Vector(number) => self.vector_type(number),
            Type::Function(number) => {
                format!("(type {} (function {}))\n", ty.name(), self.types.functions[number].name())
            }
            _ => unreachable!("it needs no declaration"),
        };
        in_order.into_iter().map(declare).collect()
    }

    /// An aggregate type, with a function that prints a value.
    fn aggregate_type(&mut self, number: usize) -> String {
        let mut definition = String::new();
        let mut shown = String::new();
        match self.types.aggregates[number].clone() {
            Aggregate::Record(members) => {
                definition += "record";
                for (at, member) in members.into_iter().enumerate() {
                    write!(definition, " (m{at} {})", member.name()).unwrap();
                    shown += &self.show(member, &format!("(field {at} value)"));
                }
            }
            Aggregate::Array(length, element) => {
                definition = format!("array {length} {}", element.name());
                for at in [0, length / 2, length - 1].into_iter().take(length) {
                    shown += &self.show(element, &format!("(index value {at})"));
                }
            }
        }
        format!("(type t{number} ({definition}))\n(function show{number} ((value t{number})) unit (block {shown}))\n")
    }

    /// A statement that prints a value.
    pub(super) fn show(&mut self, ty: Type, value: &str) -> String {
        match ty {
            Type::Aggregate(number) => format!("(call show{number} {value})"),
            Type::Vector(_) => format!("(call show_{} {value})", ty.name()),
            Type::Function(_) => format!("(write (if (eq {value} (null : {})) '-' 'f'))", ty.name()),
            Type::Bool => format!("(write (if {value} 'T' 'F'))"),
            Type::Object(class) => {
                let object = self.fresh("shown");
                let mut shown = String::new();
                for (owner, name, ty) in self.types.fields(class) {
                    if self.types.is_finite(ty) {
                        shown += &self.show(ty, &format!("(attribute C{owner} {name} {object})"));
                    }
                }
                let is_null = format!("(eq {object} (null : {}))", ty.name());
                format!("(block (let {object} : {} {value}) (if {is_null} (write '-') (block {shown})))", ty.name())
            }
            _ => format!("(block (write {value}) (write ' '))"),
        }
    }

    fn call_most_functions(&mut self) -> String {
        let mut calls = String::new();
        for named in self.scope.clone() {
            if let Some(signature) = named.signature().cloned().filter(|_| self.c.below(4) > 0) {
                self.budget += 4;
                let call = self.phrase(|this| this.call_of(named, &signature, 2));
                calls += &signature.result.map_or(call.clone(), |ty| self.show(ty, &call));
            }
        }
        calls
    }

    fn show_variables(&mut self) -> String {
        let mut shown = String::new();
        for named in self.scope.clone() {
            if let Meaning::Variable(Parameter::Value(ty)) = named.meaning {
                shown += &self.show(ty, &named.name);
            }
        }
        shown
    }

    /// Sometimes declares more globals than one register reaches, and gives the statements that set them.
    fn crowd_of_globals(&mut self, out: &mut String) -> String {
        let (words, scalars) = match self.c.below(1000) {
            999 => (12_000, 4_500),
            970.. => (12_000, 100),
            _ => return String::new(),
        };
        writeln!(out, "(global crowd (array {words} int16))").unwrap();
        let mut statements = String::from("(write (index crowd (length (read_line))))");
        for n in 0..scalars {
            // Only the first and the last are for the rest of the program to use.
            let name = if n == 0 || n == scalars - 1 {
                self.declare("g", Meaning::Variable(Parameter::Value(Type::Int16)))
            } else {
                self.fresh("g")
            };
            write!(out, "(global {name} int16)").unwrap();
            write!(statements, "(assign {n}:int16 {name})").unwrap();
        }
        statements
    }

    pub(super) fn signature(&mut self, has_closures: bool) -> Signature {
        // More than fit in MIPS's registers, sometimes.
        let count = if self.c.one_in(12) { 7 + self.c.below(6) } else { self.c.below(4) };
        let parameter = |this: &mut Self| match this.c.below(7) {
            5 => Parameter::Ref(this.types.any(this.c)),
            6 if has_closures => Parameter::Closure(this.signature(false)),
            _ => Parameter::Value(this.types.any(this.c)),
        };
        let parameters = (0..count).map(|_| parameter(self)).collect();
        Signature { parameters, result: (!self.c.one_in(4)).then(|| self.types.any(self.c)) }
    }

    /// A function, outermost or nested, which is in scope afterwards.
    pub(super) fn function(&mut self, depth: u32) -> String {
        if self.c.one_in(8) {
            return self.chain(depth);
        }
        let signature = self.signature(true);
        let name = self.fresh("f");
        let (text, meaning) = if self.c.one_in(4) {
            (self.recursive_function(&name, &signature, depth), Meaning::Recursive(signature))
        } else {
            (self.function_of(&name, &signature, depth), Meaning::Function(signature))
        };
        self.add(name, meaning, false);
        text
    }

    pub(super) fn function_of(&mut self, name: &str, signature: &Signature, depth: u32) -> String {
        self.define(name, "", signature, |this| this.body(signature.result, depth))
    }

    fn recursive_function(&mut self, name: &str, signature: &Signature, depth: u32) -> String {
        self.phrase(|this| {
            let fuel = this.fresh("fuel");
            this.scope.push(Named { name: fuel.clone(), meaning: Meaning::Counter, reach: Reach::Shared });
            this.define(name, &format!("({fuel} int32) "), signature, |this| {
                let base = this.body(signature.result, 1);
                let ty = result_name(signature.result);
                let mut before = this.statements(1, depth);
                let arguments = this.arguments(signature, depth.min(2), &mut before);
                let mut again = format!("(call {name} (subtract {fuel} 1) {arguments})");
                if this.c.one_in(2) {
                    if let Some(result) = signature.result {
                        let kept = this.declare("v", Meaning::Variable(Parameter::Value(result)));
                        again = format!("(let {kept} : {ty} {again})");
                    }
                    again += &this.body(signature.result, depth);
                }
                format!("(if : {ty} (le {fuel} 0) {base} (block : {ty} {before} {again}))")
            })
        })
    }

    /// A method, and its overrides. Each class's `(method …)` is added to `members`.
    fn method(&mut self, members: &mut [String]) -> String {
        let class = self.c.below(members.len());
        let signature = self.signature(true);
        let name = self.fresh("m");
        let mut out = String::new();
        for heir in self.types.family(class) {
            if heir == class || self.c.one_in(2) {
                let mut with_receiver = signature.clone();
                with_receiver.parameters.push(Parameter::Value(Type::Object(heir)));
                out += &self.function_of(&format!("{name}.{heir}"), &with_receiver, 2);
                write!(members[heir], " (method {name} {name}.{heir})").unwrap();
            }
        }
        self.add(name, Meaning::Method(class, signature), false);
        out
    }

    /// `first` is the text of any parameter before the signature's.
    pub(super) fn define(
        &mut self,
        name: &str,
        first: &str,
        signature: &Signature,
        body: impl FnOnce(&mut Self) -> String,
    ) -> String {
        let outer = (self.function_start, self.result, self.may_return, self.budget);
        self.function_start = self.scope.len();
        self.result = signature.result;
        self.may_return = true;
        self.budget = if outer.0 == 0 { 24 } else { self.budget.min(16) };
        let was_in_function = std::mem::replace(&mut self.is_in_function, true);
        let text = self.phrase(|this| {
            let mut parameters = first.to_owned();
            for parameter in &signature.parameters {
                let name = this.declare("p", Meaning::Variable(parameter.clone()));
                write!(parameters, "({name} {})", parameter.name()).unwrap();
            }
            format!("(function {name} ({parameters}) {}\n  {})", result_name(signature.result), body(this))
        });
        (self.function_start, self.result, self.may_return, self.budget) = outer;
        self.is_in_function = was_in_function;
        text
    }

    /// Functions nested more deeply than TAM's display reaches, the innermost of which does something.
    pub(super) fn tower(&mut self, floors: usize) -> String {
        let name = self.fresh("floor");
        let signature = Signature { parameters: Vec::new(), result: None };
        let function = self.define(&name, "", &signature, |this| match floors {
            0 => this.body(None, 2),
            _ => format!("(block {} {})", this.binding(1), this.tower(floors - 1)),
        });
        format!("(block {function} (call {name}))")
    }
}
