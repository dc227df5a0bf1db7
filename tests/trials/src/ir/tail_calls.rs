//! Tail calls, which pass nothing that points into the frame that they leave.

use super::types::{Parameter, Signature, Type, result_name};
use super::{Meaning, Named, Reach, Writer};

impl Writer<'_> {
    /// A tail call of any kind, if something gives what the current function does.
    pub(super) fn tail_call(&mut self, depth: u32) -> Option<String> {
        if self.c.one_in(3) {
            return self.tail_call_of_a_value(depth);
        }
        let outer = self.scope[..self.function_start].to_vec();
        let fits = |named: &&Named| named.signature().is_some_and(|signature| signature.result == self.result);
        let callee =
            self.c.pick_any(&outer.iter().chain(self.parameters()).filter(fits).cloned().collect::<Vec<_>>())?;
        let name = &callee.name;
        let arguments = self.lasting_arguments(callee.signature()?, depth)?;
        Some(match callee.meaning {
            Meaning::Function(_) => format!("(tail_call {name} {arguments})"),
            Meaning::Recursive(_) => format!("(tail_call {name} {} {arguments})", self.c.below(4)),
            Meaning::Method(class, _) => {
                format!("(tail_call_method C{class} {name} {arguments} {})", self.not_null(class, depth))
            }
            _ => format!("(tail_call_closure {arguments} {name})"),
        })
    }

    fn tail_call_of_a_value(&mut self, depth: u32) -> Option<String> {
        let fits = |&number: &usize| self.types.functions[number].result == self.result;
        let number = self.c.pick_any(&(0..self.types.functions.len()).filter(fits).collect::<Vec<_>>())?;
        let ty = Type::Function(number);
        let callee = self.fresh("callee");
        let value = self.value(ty, depth);
        let arguments = self.lasting_arguments(&self.types.functions[number].clone(), depth)?;
        let can_call = format!("(and (ne {callee} (null : {})) (call may_call))", ty.name());
        let result = self.result.map_or(String::new(), |result| self.value(result, 0));
        Some(format!(
            "(block (let {callee} {value}) (if {can_call} (tail_call_value {arguments} {callee}) (return {result})))"
        ))
    }

    /// Two functions that tail call each other while some fuel lasts. Only the first is in scope afterwards.
    pub(super) fn chain(&mut self, depth: u32) -> String {
        let mut signatures = [self.signature(false), self.signature(false)];
        signatures[1].result = signatures[0].result;
        let names = [self.fresh("ping"), self.fresh("pong")];
        let mut text = String::new();
        for (own, other) in [(0, 1), (1, 0)] {
            text += &self.phrase(|this| {
                let fuel = this.fresh("fuel");
                this.scope.push(Named { name: fuel.clone(), meaning: Meaning::Counter, reach: Reach::Shared });
                this.define(&names[own], &format!("({fuel} int32) "), &signatures[own], |this| {
                    let result = signatures[own].result;
                    let base = this.body(result, 1);
                    let before = this.statements(1, depth);
                    let Some(arguments) = this.lasting_arguments(&signatures[other], depth.min(2)) else { return base };
                    let onward = format!("(tail_call {} (subtract {fuel} 1) {arguments})", names[other]);
                    format!("(if : {} (le {fuel} 0) {base} (block {before} {onward}))", result_name(result))
                })
            });
        }
        let ([name, _], [signature, _]) = (names, signatures);
        self.add(name, Meaning::Recursive(signature), false);
        text
    }

    /// The current function's parameters, which `define` names with a `p`.
    fn parameters(&self) -> impl Iterator<Item = &Named> {
        let is_parameter =
            |named: &&Named| named.name.starts_with('p') && matches!(named.meaning, Meaning::Variable(_));
        self.scope[self.function_start..].iter().take_while(is_parameter)
    }

    fn lasting_arguments(&mut self, signature: &Signature, depth: u32) -> Option<String> {
        let mut arguments = Vec::new();
        for parameter in &signature.parameters {
            arguments.push(match parameter {
                &Parameter::Value(ty) => self.value(ty, depth),
                pointer => self.c.pick_any(&self.lasting_pointers(pointer))?,
            });
        }
        Some(arguments.join(" "))
    }

    /// The references or closures of one type that point into older frames.
    fn lasting_pointers(&self, wanted: &Parameter) -> Vec<String> {
        let is_wanted = |named: &&Named| matches!(&named.meaning, Meaning::Variable(own) if own == wanted);
        let mut pointers: Vec<_> = self.parameters().filter(is_wanted).map(|named| named.name.clone()).collect();
        for named in self.scope[..self.function_start].iter().filter(|named| named.reach != Reach::Shared) {
            pointers.extend(match (&named.meaning, wanted) {
                (Meaning::Variable(own), _) if own == wanted => Some(named.name.clone()),
                (Meaning::Variable(Parameter::Value(own)), Parameter::Ref(ty)) if own == ty => {
                    Some(format!("(ref {})", named.name))
                }
                (Meaning::Function(own), Parameter::Closure(signature)) if own == signature => {
                    Some(format!("(closure {})", named.name))
                }
                _ => None,
            });
        }
        pointers
    }
}
