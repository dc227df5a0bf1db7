//! The phrases of Triangle's extensions.

use super::{Entity, Type, Writer};

/// What an extended program starts with. `Kit$none` is a `nil` that has a type.
pub const PRELUDE: &str = "let package Kit ~
  enum type Light ~ (red, amber, green);
  rec type List ~ record head: Integer, tail: List end;
  func none(): List ~ nil;
  func sum(list: List): Integer ~ if list = nil then 0 else mix(list.head, sum(list.tail))
where func mix(a: Integer, b: Integer): Integer ~ (a // 100) + (b // 1000) end;
func %(a: Integer, b: Integer): Integer ~ if a < b then a else b
in ";

pub fn print(name: &str, ty: &Type) -> String {
    match ty {
        Type::Light => format!("if {name} = Kit$red then put('r') else put('o')"),
        Type::String => format!("let const s ~ {name} ++ \"..\" in begin put(s[0]); put(s[1]) end"),
        _ => format!("putint(Kit$sum({name}))"),
    }
}

impl Writer<'_> {
    pub(super) fn extended_command(&mut self, depth: usize) -> String {
        if self.c.one_in(4) {
            return super::nil::command(self.c);
        }
        if self.c.one_in(3) {
            let subject = self.index(8, 2);
            let spread = self.c.pick(&[1, 1, 2, 900]);
            let arms: String =
                (0..self.c.below(7)).map(|arm| format!("{}: {};\n", arm * spread, self.command(depth))).collect();
            return format!("case ({subject}) * {spread} of {arms}else: {}", self.command(depth));
        }
        let turns = 1 + self.c.below(4);
        let outer = self.scope.len();
        let i = self.declare("i", Entity::Value { ty: Type::Integer, variable: false });
        self.turns *= turns;
        let body = self.command(depth);
        self.turns /= turns;
        self.scope.truncate(outer);
        match self.c.below(4) {
            0 => format!("let var {i} := 0 in repeat {body}; {i} := {i} + 1 until {i} = {turns}"),
            1 => format!("for {i} from maxint - {} to maxint do {body}", turns - 1),
            _ => format!("for {i} from 1 to {} do {body}", self.index(turns + 1, 1)),
        }
    }

    pub(super) fn extended_literal(&mut self, ty: &Type) -> String {
        let literals = match ty {
            Type::Light => ["Kit$red", "Kit$amber", "Kit$green"],
            Type::String => ["\"\"", "\"sand\"", "\"sandglass\""],
            _ => ["Kit$none()", "{head ~ 1, tail ~ nil}", "{head ~ 2, tail ~ {head ~ 1, tail ~ nil}}"],
        };
        self.c.pick(&literals).into()
    }

    pub(super) fn extended_operation(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let is_rash = self.is_rash();
        let is_first = self.c.one_in(2);
        let mut operand = |ty| self.expression(&ty, depth);
        Some(match ty {
            Type::Integer if is_first => format!("({} % {})", operand(Type::Integer), operand(Type::Integer)),
            Type::Integer => format!("Kit$sum({})", operand(Type::List)),
            Type::Boolean => format!("({} << {})", operand(Type::String), operand(Type::String)),
            Type::Light if is_rash => format!("(pred {})", operand(Type::Light)),
            Type::Light => {
                format!("(let const l ~ {} in if l = Kit$green then pred l else succ l)", operand(Type::Light))
            }
            // It is cut short again, so that a loop cannot double it.
            Type::String => {
                let padding = if is_rash { "" } else { "abc" };
                format!(
                    "(let const s ~ {} ++ {} ++ \"{padding}\" in s[1:2])",
                    operand(Type::String),
                    operand(Type::String)
                )
            }
            Type::List if is_first => format!("{{head ~ {}, tail ~ {}}}", operand(Type::Integer), operand(Type::List)),
            Type::List if is_rash => format!("(let const l ~ {} in l.tail)", operand(Type::List)),
            Type::List => format!("(let const l ~ {} in if l = nil then l else l.tail)", operand(Type::List)),
            _ => return None,
        })
    }
}
