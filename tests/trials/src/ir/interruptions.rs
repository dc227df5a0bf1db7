//! An aggregate is not read or written in one step. These phrases make something happen in the middle, which chance
//! alone almost never does.

use super::types::{Aggregate, Parameter, Type};
use super::{Meaning, Writer};

impl Writer<'_> {
    /// A statement that changes a variable after an operand has taken its value, and before that value is used.
    pub(super) fn changed_while_waiting(&mut self, depth: u32) -> Option<String> {
        let is_array = |&number: &usize| matches!(self.types.aggregates[number], Aggregate::Array(..));
        let arrays: Vec<_> = (0..self.types.aggregates.len()).filter(is_array).collect();
        let number = self.c.pick_any(&arrays)?;
        let Aggregate::Array(length, element) = self.types.aggregates[number] else { return None };
        let ty = Type::Aggregate(number);

        let (first, second) = (self.aggregate(ty, depth), self.aggregate(ty, depth));
        let (other, change) = (self.fresh("other"), self.fresh("change"));
        let variable = self.declare("v", Meaning::Variable(Parameter::Value(ty)));
        let body = format!("(block (assign {other} {variable}) {})", self.c.pick(&[0, length / 2, length - 1]));
        let declarations =
            format!("(let {variable} {first}) (let {other} {second}) (function {change} () int32 {body})");

        let waiting = self.disguised(&variable, ty);
        let changing = match self.c.below(3) {
            0 => format!("(call {change})"),
            1 => format!("(call_closure (closure {change}))"),
            _ => body,
        };
        let shown = match self.c.below(4) {
            3 => {
                let pair = format!("(aggregate : (record (a {}) (b int32)) {waiting} {changing})", ty.name());
                self.show(ty, &format!("(field 0 {pair})"))
            }
            _ => self.show(element, &format!("(index {waiting} {changing})")),
        };
        Some(format!("(block {declarations} {shown})"))
    }

    /// A variable, or its value in a form that the optimiser can reduce to the variable.
    fn disguised(&mut self, variable: &str, ty: Type) -> String {
        let name = ty.name();
        let label = self.fresh("out");
        match self.c.below(7) {
            0 => format!("(block {variable})"),
            1 => format!("(if true {variable} {variable})"),
            2 => format!("(label {label} : {name} {variable})"),
            3 => format!("(field 0 (aggregate : (record (only {name})) {variable}))"),
            4 => format!("(block (let {label} {variable}) {label})"),
            5 => format!("(switch : {name} 1 (case 1 {variable}) {variable})"),
            _ => variable.to_owned(),
        }
    }

    /// An aggregate, one of whose parts starts to leave with a second aggregate, and may think better of it halfway.
    pub(super) fn with_abandoned_jump(&mut self, ty: Type, depth: u32) -> Option<String> {
        let parts = self.types.small_parts(ty)?;
        let (outer, inner) = (self.fresh("out"), self.fresh("back"));
        let (leaves_at, stops_at) = (self.c.below(parts.len()), self.c.below(parts.len()));
        let can_return = self.may_return && self.result == Some(ty);
        let jump = if can_return { "return".to_owned() } else { format!("exit {outer}") };

        let mut abandoned: Vec<_> = parts.iter().map(|&part| self.value(part, depth)).collect();
        let condition = self.value(Type::Bool, depth);
        let instead = self.value(parts[leaves_at], depth);
        let stopping_type = parts[stops_at].name();
        abandoned[stops_at] =
            format!("(if : {stopping_type} {condition} (exit {inner} {instead}) {})", abandoned[stops_at]);

        let mut kept: Vec<_> = parts.iter().map(|&part| self.value(part, depth)).collect();
        let name = ty.name();
        let leaving_type = parts[leaves_at].name();
        kept[leaves_at] =
            format!("(label {inner} : {leaving_type} ({jump} (aggregate : {name} {})))", abandoned.join(" "));
        Some(format!("(label {outer} : {name} (aggregate : {name} {}))", kept.join(" ")))
    }
}
