//! A command with several types that one aggregate could be of. `{a ~ nil, b ~ nil}` fits them all, so only its
//! context can tell which is meant.

use crate::Choices;

/// A record type with the fields `a` and `b`, each of a recursive type that is given by its number.
struct Pair {
    fields: [usize; 2],
    is_recursive: bool,
}

struct Writer<'c> {
    c: &'c mut Choices,
    types: Vec<Pair>,
}

pub fn command(c: &mut Choices) -> String {
    let mut writer = Writer { c, types: vec![Pair { fields: [0, 0], is_recursive: true }] };
    for _ in 0..1 + writer.c.below(3) {
        writer.add_type();
    }
    let mut declarations: Vec<_> = (0..writer.types.len()).map(|ty| writer.declaration(ty)).collect();
    let position = writer.c.below(declarations.len() + 1);
    declarations.insert(position, "const leaf ~ {a ~ nil, b ~ nil}".to_owned());

    let ty = 1 + writer.c.below(writer.types.len() - 1);
    let [returned, assigned, compared] = [(); 3].map(|()| writer.value(ty, 2));
    format!(
        "let {}; var p: P{ty}; func made(): P{ty} ~ {returned}\n\
         in begin p := {assigned}; if p = made() then put('=') else put('#');\n\
         if {compared} = p then put('=') else put('#'); if p.b = nil then put('.') else put(':') end",
        declarations.join(";\n")
    )
}

impl Writer<'_> {
    /// One more type. It is recursive if its field `b` is of itself.
    fn add_type(&mut self) {
        let own = self.types.len();
        let earlier: Vec<_> = (0..own).filter(|&ty| self.types[ty].is_recursive).collect();
        let is_recursive = !self.c.one_in(3);
        let fields = [self.c.pick(&earlier), if is_recursive { own } else { self.c.pick(&earlier) }];
        self.types.push(Pair { fields, is_recursive });
    }

    /// The first type is an array, or else all of them would be equivalent.
    fn declaration(&self, ty: usize) -> String {
        let Pair { fields: [a, b], is_recursive } = self.types[ty];
        match ty {
            0 => "rec type P0 ~ array 1 of P0".to_owned(),
            _ => format!("{}type P{ty} ~ record a: P{a}, b: P{b} end", if is_recursive { "rec " } else { "" }),
        }
    }

    fn value(&mut self, ty: usize, depth: usize) -> String {
        let Pair { fields: [a, b], is_recursive } = self.types[ty];
        match self.c.below(if depth == 0 { 2 } else { 6 }) {
            0 if is_recursive => "nil".to_owned(),
            _ if ty == 0 => self.c.pick(&["[nil]", "[[nil]]"]).to_owned(),
            0 | 1 => "leaf".to_owned(),
            2 => {
                let condition = self.c.pick(&["true", "false"]);
                format!("(if {condition} then {} else {})", self.value(ty, depth - 1), self.value(ty, depth - 1))
            }
            3 => {
                let elements = [(); 2].map(|()| self.value(ty, depth - 1)).join(", ");
                format!("(let const both ~ [{elements}] in both[{}])", self.c.below(2))
            }
            _ => format!("{{a ~ {}, b ~ {}}}", self.value(a, depth - 1), self.value(b, depth - 1)),
        }
    }
}
