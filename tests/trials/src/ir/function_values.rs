//! Function values, which see only the names that the verifier lets them share.

use super::types::{Type, result_name};
use super::{Meaning, Reach, Writer};

/// A value may come to call itself, so calls of values are counted.
pub const MAY_CALL: &str = "(global calls int32)
(function may_call () bool (block (assign (add calls 1) calls) (lt calls 20)))\n";

impl Writer<'_> {
    /// A nested function that may be made a value of a type: its name, which is in scope afterwards, and its text.
    pub(super) fn outliving_function(&mut self, number: usize, depth: u32) -> (String, String) {
        let name = self.fresh("value");
        let signature = self.types.functions[number].clone();
        let visible = self.scope.iter().filter(|named| named.reach != Reach::Frame).cloned().collect();
        let all = std::mem::replace(&mut self.scope, visible);
        let text = self.function_of(&name, &signature, depth);
        self.scope = all;
        self.add(name.clone(), Meaning::Function(signature), true);
        (name, text)
    }

    pub(super) fn known_function_value(&mut self, number: usize) -> Option<String> {
        let wanted = Meaning::Function(self.types.functions[number].clone());
        self.pick(|named| {
            (named.meaning == wanted && named.reach != Reach::Frame).then(|| format!("(function_value {})", named.name))
        })
    }

    pub(super) fn function_value(&mut self, number: usize, depth: u32) -> String {
        let (name, text) = self.outliving_function(number, depth);
        format!("(block {text} (function_value {name}))")
    }

    /// A call of a value that gives the type; or of any value, if none is wanted.
    pub(super) fn call_value(&mut self, wanted: Option<Type>, depth: u32) -> Option<String> {
        let fits = |&number: &usize| wanted.is_none() || self.types.functions[number].result == wanted;
        let number = self.c.pick_any(&(0..self.types.functions.len()).filter(fits).collect::<Vec<_>>())?;
        let ty = Type::Function(number);
        let signature = self.types.functions[number].clone();
        let callee = self.fresh("callee");
        let value = self.value(ty, depth - 1);
        let arguments = self.arguments(&signature, depth - 1, &mut String::new());
        let is_there = if self.is_reckless() { "true".into() } else { format!("(ne {callee} (null : {}))", ty.name()) };
        let call = format!("(call_value {arguments} {callee})");
        let otherwise = self.body(wanted, 0);
        let result = result_name(wanted);
        Some(format!(
            "(block (let {callee} {value}) (if : {result} (and {is_there} (call may_call)) {call} {otherwise}))"
        ))
    }
}
