//! Generates Triangle. Loops count, recursion spends a parameter, and a running estimate of cost keeps calls in loops
//! from multiplying. Most operations are guarded so that programs get somewhere; a few are left free to fail.

mod extensions;
mod nil;

use crate::Choices;

#[derive(Clone, PartialEq)]
enum Type {
    Integer,
    Boolean,
    Char,
    /// An enumeration, a `String` and a recursive type, from the extensions.
    Light,
    String,
    List,
    Array(usize, Box<Type>),
    Record(Vec<Type>),
}

impl Type {
    fn denoter(&self) -> String {
        match self {
            Type::Integer => "Integer".into(),
            Type::Boolean => "Boolean".into(),
            Type::Char => "Char".into(),
            Type::Light => "Kit$Light".into(),
            Type::String => "String".into(),
            Type::List => "Kit$List".into(),
            Type::Array(length, element) => format!("array {length} of {}", element.denoter()),
            Type::Record(fields) => format!(
                "record {} end",
                joined(fields.iter().enumerate().map(|(at, ty)| format!("f{at}: {}", ty.denoter())))
            ),
        }
    }

    fn size(&self) -> usize {
        match self {
            Type::Array(length, element) => length * element.size(),
            Type::Record(fields) => fields.iter().map(Type::size).sum(),
            _ => 1,
        }
    }

    fn holds(&self, part: &Type) -> bool {
        self == part
            || match self {
                Type::Array(_, element) => element.holds(part),
                Type::Record(fields) => fields.iter().any(|field| field.holds(part)),
                _ => false,
            }
    }
}

#[derive(Clone, PartialEq)]
enum Formal {
    Constant(Type),
    Variable(Type),
    Routine(Signature),
    /// Counts down to end a recursion.
    Fuel,
}

#[derive(Clone, PartialEq)]
struct Signature(Vec<Formal>, Option<Type>);

#[derive(Clone)]
enum Entity {
    Value { ty: Type, variable: bool },
    Routine { signature: Signature, cost: usize },
}

/// What a routine that is passed as an argument may cost, and what a whole routine or program may.
const CHEAP: usize = 80;
const BUDGET: usize = 2500;

struct Writer<'c> {
    c: &'c mut Choices,
    scope: Vec<(String, Entity)>,
    types: Vec<Type>,
    names: usize,
    /// How often the code being written runs for one call of its routine, and what that call costs so far.
    turns: usize,
    cost: usize,
    /// One operation in this many is left free to fail.
    caution: usize,
    /// How many more compound phrases may be written.
    room: usize,
    /// Whether the program is for `-X extended`.
    extended: bool,
}

fn joined(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(", ")
}

pub fn program(c: &mut Choices, extended: bool) -> String {
    let caution = c.pick(&[100_000, 200, 25]);
    let mut types = vec![Type::Integer, Type::Integer, Type::Integer, Type::Boolean, Type::Char];
    if extended {
        types.extend([Type::Light, Type::String, Type::List]);
    }
    for _ in 0..c.below(4) {
        let composite = match c.below(9) {
            0..4 => Type::Array(1 + c.below(5), c.pick(&types).into()),
            4..8 => Type::Record((0..=c.below(3)).map(|_| c.pick(&types)).collect()),
            _ => Type::Array(250 + c.below(60), Type::Integer.into()),
        };
        types.extend((composite.size() < 700).then_some(composite));
    }
    let standard = |name: &str, formal, result| {
        (name.to_owned(), Entity::Routine { signature: Signature(vec![formal], result), cost: 1 })
    };
    let scope = vec![
        standard("putint", Formal::Constant(Type::Integer), None),
        standard("ord", Formal::Constant(Type::Char), Some(Type::Integer)),
    ];
    let block = Writer { c, scope, types, names: 0, turns: 1, cost: 0, caution, room: 170, extended }.block(5, 7);
    format!("{}{block}\n", if extended { extensions::PRELUDE } else { "" })
}

impl Writer<'_> {
    fn declare(&mut self, prefix: &str, entity: Entity) -> String {
        self.names += 1;
        self.scope.push((format!("{prefix}{}", self.names), entity));
        format!("{prefix}{}", self.names)
    }

    fn is_rash(&mut self) -> bool {
        self.c.one_in(self.caution)
    }

    /// Chooses among `count` forms of phrase, of which the first `leaves` have no parts.
    fn form(&mut self, depth: usize, leaves: usize, count: usize) -> usize {
        self.cost += self.turns;
        let form = self.c.below(if depth == 0 || self.room == 0 { leaves } else { count });
        self.room -= usize::from(form >= leaves);
        form
    }

    fn any_type(&mut self) -> Type {
        self.c.pick(&self.types)
    }

    /// A `let` command that ends by printing what its variables have become.
    fn block(&mut self, depth: usize, most_declarations: usize) -> String {
        let outer = self.scope.len();
        let declarations: Vec<_> = (0..=self.c.below(most_declarations)).map(|_| self.declaration(depth)).collect();
        let mut commands: Vec<_> =
            (0..=self.c.below(most_declarations)).map(|_| self.command(depth.saturating_sub(1))).collect();
        for (name, entity) in self.scope.split_off(outer) {
            if let Entity::Value { ty, variable: true } = entity {
                commands.push(self.print(&name, &ty));
            }
        }
        format!("let {}\nin begin {} end", declarations.join(";\n"), commands.join(";\n"))
    }

    fn print(&mut self, name: &str, ty: &Type) -> String {
        match ty {
            Type::Integer => format!("putint({name})"),
            Type::Char => format!("putint(ord({name}))"),
            Type::Boolean => format!("if {name} then put('t') else put('f')"),
            Type::Light | Type::String | Type::List => extensions::print(name, ty),
            Type::Array(length, element) => {
                [0, length - 1].map(|at| self.print(&format!("{name}[{at}]"), element)).join("; ")
            }
            Type::Record(fields) => fields
                .iter()
                .enumerate()
                .map(|(at, ty)| self.print(&format!("{name}.f{at}"), ty))
                .collect::<Vec<_>>()
                .join("; "),
        }
    }

    fn phrase(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        let begun = self.c.begin();
        let written = write(self);
        self.c.end(begun);
        written
    }

    fn declaration(&mut self, depth: usize) -> String {
        self.phrase(|this| this.any_declaration(depth))
    }

    fn command(&mut self, depth: usize) -> String {
        self.phrase(|this| this.any_command(depth))
    }

    /// A primary expression.
    fn expression(&mut self, ty: &Type, depth: usize) -> String {
        self.phrase(|this| this.any_expression(ty, depth))
    }

    fn any_declaration(&mut self, depth: usize) -> String {
        let ty = self.any_type();
        match self.form(depth, 3, 6) {
            0 if self.extended => {
                let value = self.expression(&ty, depth.min(2));
                format!("var {} := {value}", self.declare("v", Entity::Value { ty, variable: true }))
            }
            0 | 1 => {
                format!("var {}: {}", self.declare("v", Entity::Value { ty: ty.clone(), variable: true }), ty.denoter())
            }
            2 => {
                let value = self.expression(&ty, depth.min(2));
                format!("const {} ~ {value}", self.declare("c", Entity::Value { ty, variable: false }))
            }
            form => self.routine(depth - 1, (form == 3).then_some(ty)),
        }
    }

    fn formal(&mut self, formal: &Formal) -> String {
        match formal {
            Formal::Fuel => {
                format!("{}: Integer", self.declare("fuel", Entity::Value { ty: Type::Integer, variable: false }))
            }
            Formal::Constant(ty) => {
                format!("{}: {}", self.declare("a", Entity::Value { ty: ty.clone(), variable: false }), ty.denoter())
            }
            Formal::Variable(ty) => {
                let mode = if self.extended { self.c.pick(&["var", "out", "in out"]) } else { "var" };
                format!(
                    "{mode} {}: {}",
                    self.declare("r", Entity::Value { ty: ty.clone(), variable: true }),
                    ty.denoter()
                )
            }
            Formal::Routine(signature) => {
                let name = self.declare("q", Entity::Routine { signature: signature.clone(), cost: CHEAP });
                let outer = self.scope.len();
                let heading = self.heading(&name, signature);
                self.scope.truncate(outer);
                heading
            }
        }
    }

    fn heading(&mut self, name: &str, Signature(formals, result): &Signature) -> String {
        let formals = joined(formals.iter().map(|formal| self.formal(formal)));
        result
            .as_ref()
            .map_or(format!("proc {name}({formals})"), |result| format!("func {name}({formals}): {}", result.denoter()))
    }

    fn routine(&mut self, depth: usize, result: Option<Type>) -> String {
        let recursive = self.c.one_in(3);
        let passable = self.routines(|_, cost| cost <= CHEAP);
        let mut formals: Vec<_> = recursive.then_some(Formal::Fuel).into_iter().collect();
        for _ in 0..self.c.pick(&[0, 1, 1, 2, 2, 3, 10]) {
            formals.push(match self.c.below(6) {
                0..3 => Formal::Constant(self.any_type()),
                3 | 4 => Formal::Variable(self.any_type()),
                _ => Formal::Routine(self.c.pick(&passable).1),
            });
        }
        // Sharing a signature lets different routines be passed for one parameter.
        let twin = self.c.pick(&passable).1;
        let signature = if !recursive && self.c.one_in(3) { twin } else { Signature(formals, result) };
        let outer = self.scope.len();
        let turns = std::mem::replace(&mut self.turns, 1);
        let cost = std::mem::take(&mut self.cost);
        let (name, fuel) = (format!("p{}", self.names + 1), format!("fuel{}", self.names + 2));
        self.names += 1;
        let heading = self.heading(&name, &signature);
        let mut body = match &signature.1 {
            Some(result) => self.expression(result, depth + 1),
            None if self.c.one_in(8) => self.tower(depth),
            None if self.c.one_in(6) => self.relay(depth),
            None => self.block(depth, 3),
        };
        if let Some(again) = recursive.then(|| self.call(&name, &signature, 1, &format!("{fuel} - 1"))).flatten() {
            body = match (&signature.1, self.c.below(2)) {
                (Some(Type::Integer), 1) => format!("if {fuel} <= 0 then {body} else ({again} // 99) + {fuel}"),
                (Some(_), _) => format!("if {fuel} <= 0 then {body} else {again}"),
                (None, 0) => format!("if {fuel} > 0 then begin {body}; {again} end else"),
                (None, _) => format!("if {fuel} > 0 then begin {again}; {body} end else"),
            };
        }
        self.scope.truncate(outer);
        self.scope.push((name, Entity::Routine { signature, cost: self.cost * if recursive { 4 } else { 1 } }));
        self.turns = turns;
        self.cost = cost;
        format!("{heading} ~\n{body}")
    }

    /// Procedures inside each other, deeper than TAM's display.
    fn tower(&mut self, depth: usize) -> String {
        let outer = self.scope.len();
        let floors: Vec<_> =
            (0..8).map(|_| self.declare("v", Entity::Value { ty: Type::Integer, variable: true })).collect();
        let top = self.block(depth, 3);
        self.scope.truncate(outer);
        let wrap = |inner, v: &String| {
            format!(
                "let var {v}: Integer; proc in{v}() ~ {inner}\nin begin {v} := {}; in{v}(); putint({v}) end",
                &v[1..]
            )
        };
        floors.iter().rev().fold(top, wrap)
    }

    /// A procedure that changes a local variable, passed from one level further in and called from elsewhere.
    fn relay(&mut self, depth: usize) -> String {
        let outer = self.scope.len();
        let v = self.declare("v", Entity::Value { ty: Type::Integer, variable: true });
        self.turns *= 2;
        let body = self.command(depth.saturating_sub(1));
        self.turns /= 2;
        self.scope.truncate(outer);
        format!(
            "let var {v}: Integer; proc twice(proc q()) ~ begin q(); q() end;\n\
             proc step() ~ begin {v} := ({v} // 100) + 1; {body} end;\n\
             proc far(n: Integer) ~ let var pad: Integer in begin pad := n; twice(proc step); putint(pad) end\n\
             in begin far(5); twice(proc step); putint({v}) end"
        )
    }

    fn routines(&self, wanted: impl Fn(&Signature, usize) -> bool) -> Vec<(String, Signature, usize)> {
        let routine = |(name, entity): &(String, Entity)| match entity {
            Entity::Routine { signature, cost } if wanted(signature, *cost) => {
                Some((name.clone(), signature.clone(), *cost))
            }
            _ => None,
        };
        self.scope.iter().filter_map(routine).collect()
    }

    fn call(&mut self, name: &str, signature: &Signature, depth: usize, fuel: &str) -> Option<String> {
        let actual = |formal: &Formal| match formal {
            Formal::Fuel => Some(fuel.to_owned()),
            Formal::Constant(ty) => Some(self.expression(ty, depth)),
            Formal::Variable(ty) => Some(format!("var {}", self.v_name(ty, true, depth)?)),
            Formal::Routine(wanted) => {
                let (name, ..) =
                    self.c.pick_any(&self.routines(|signature, cost| signature == wanted && cost <= CHEAP))?;
                Some(format!("{} {name}", if wanted.1.is_some() { "func" } else { "proc" }))
            }
        };
        Some(format!("{name}({})", joined(signature.0.iter().map(actual).collect::<Option<Vec<_>>>()?)))
    }

    fn any_call(&mut self, result: Option<&Type>, depth: usize) -> Option<String> {
        let callable =
            self.routines(|signature, cost| signature.1.as_ref() == result && self.cost + cost * self.turns <= BUDGET);
        let (name, signature, cost) = self.c.pick_any(&callable[callable.len().saturating_sub(4)..])?;
        let fuel = self.c.below(4);
        self.cost += cost * self.turns;
        self.call(&name, &signature, depth.min(2), &fuel.to_string())
    }

    fn v_name(&mut self, wanted: &Type, must_vary: bool, depth: usize) -> Option<String> {
        let usable = |(name, entity): &(String, Entity)| match entity {
            Entity::Value { ty, variable } if ty.holds(wanted) && (*variable || !must_vary) => {
                Some((name.clone(), ty.clone()))
            }
            _ => None,
        };
        let (mut name, mut ty) = self.c.pick_any(&self.scope.iter().filter_map(usable).collect::<Vec<_>>())?;
        while ty != *wanted {
            (name, ty) = match ty {
                Type::Array(length, element) => (format!("{name}[{}]", self.index(length, depth.min(2))), *element),
                Type::Record(fields) => {
                    let (at, field) = self.c.pick(
                        &fields.into_iter().enumerate().filter(|(_, field)| field.holds(wanted)).collect::<Vec<_>>(),
                    );
                    (format!("{name}.f{at}"), field)
                }
                _ => unreachable!("a scalar holds only itself"),
            };
        }
        Some(name)
    }

    fn index(&mut self, length: usize, depth: usize) -> String {
        if depth == 0 || self.c.below(4) == 0 {
            return self.c.below(length).to_string();
        }
        let any = self.expression(&Type::Integer, depth - 1);
        let (low, high) =
            if self.is_rash() { self.c.pick(&[(">= (0 - 1)", "<"), (">= 0", "<=")]) } else { (">= 0", "<") };
        match self.c.below(3) {
            _ if self.is_rash() => any,
            0 => format!("(({any} // {length}) + {length}) // {length}"),
            _ => format!("let const i ~ {any} in if (i {low}) /\\ (i {high} {length}) then i else 0"),
        }
    }

    fn any_command(&mut self, depth: usize) -> String {
        let ty = self.any_type();
        let inner = depth.saturating_sub(1);
        let written = match self.form(depth, 6, 12) {
            0 => Some(format!("putint({})", self.expression(&Type::Integer, depth.min(3)))),
            1..=3 => self.v_name(&ty, true, 2).map(|target| format!("{target} := {}", self.expression(&ty, 3))),
            4 if self.c.one_in(4) => {
                self.v_name(&Type::Char, true, 1).map(|target| format!("if eof() then else get(var {target})"))
            }
            4 if self.is_rash() => self.v_name(&Type::Integer, true, 1).map(|target| format!("getint(var {target})")),
            4..=7 => self.any_call(None, 2),
            8 => Some(format!(
                "if {} then {}\nelse {}",
                self.expression(&Type::Boolean, 3),
                self.command(inner),
                self.command(inner)
            )),
            9..12 if self.extended && self.c.one_in(2) => Some(self.extended_command(inner)),
            9 => Some(self.block(inner, 3)),
            _ => Some(self.repetition(inner)),
        };
        written.unwrap_or_else(|| "puteol()".into())
    }

    /// The body can read the counter, but not change it.
    fn repetition(&mut self, depth: usize) -> String {
        let turns = 1 + self.c.below(5);
        let outer = self.scope.len();
        let i = self.declare("i", Entity::Value { ty: Type::Integer, variable: false });
        self.turns *= turns;
        let body = [(); 2].map(|()| self.command(depth)).join(";\n");
        self.turns /= turns;
        self.scope.truncate(outer);
        let (start, test, step) = match self.c.below(4) {
            0 => ("0".into(), format!("{i} < {turns}"), "+ 1"),
            1 => (turns.to_string(), format!("{i} > 0"), "- 1"),
            2 => ("1".into(), format!("\\({i} > {})", 2 * turns), "* 2"),
            _ => (turns.to_string(), format!("{i} \\= (0 - 1)"), "- 1"),
        };
        format!(
            "let var {i}: Integer in begin {i} := {start}; while {test} do begin\n{body}; {i} := {i} {step} end end"
        )
    }

    fn any_expression(&mut self, ty: &Type, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        let written = match self.form(depth, 3, 10) {
            0 => None,
            1 | 2 => self.v_name(ty, false, depth),
            3 => self.any_call(Some(ty), inner),
            4 => Some(format!(
                "(if {} then {} else {})",
                self.expression(&Type::Boolean, inner),
                self.expression(ty, inner),
                self.expression(ty, inner)
            )),
            5 if self.c.one_in(2) => {
                let outer = self.scope.len();
                let written = format!("(let {} in {})", self.declaration(inner), self.expression(ty, inner));
                self.scope.truncate(outer);
                Some(written)
            }
            _ => self.operation(ty, inner),
        };
        written.unwrap_or_else(|| self.literal(ty, inner))
    }

    fn literal(&mut self, ty: &Type, depth: usize) -> String {
        match ty {
            Type::Integer if self.c.one_in(5) => {
                self.c.pick(&["maxint", "(0 - maxint)", "32766", "181", "182", "255", "256", "16384", "(0 - 1)"]).into()
            }
            Type::Integer => self.c.below(12).to_string(),
            Type::Boolean => self.c.pick(&["false", "true"]).into(),
            Type::Char => self.c.pick(&["'a'", "'''", "' '", "chr(255)", "chr(0)"]).into(),
            Type::Light | Type::String | Type::List => self.extended_literal(ty),
            Type::Array(6.., _) => {
                self.v_name(ty, false, 0).unwrap_or_else(|| format!("(let var zero: {} in zero)", ty.denoter()))
            }
            Type::Array(length, element) => {
                format!("[{}]", joined((0..*length).map(|_| self.expression(element, depth))))
            }
            Type::Record(fields) => format!(
                "{{{}}}",
                joined(fields.iter().enumerate().map(|(at, ty)| format!("f{at} ~ {}", self.expression(ty, depth))))
            ),
        }
    }

    fn operation(&mut self, ty: &Type, depth: usize) -> Option<String> {
        if self.extended
            && self.c.one_in(3)
            && let Some(written) = self.extended_operation(ty, depth)
        {
            return Some(written);
        }
        let (operator, operands) = match ty {
            Type::Integer => (self.c.pick(&["+", "-", "*", "/", "//"]), Type::Integer),
            Type::Char => return Some(format!("chr({})", self.index(256, depth))),
            Type::Boolean => match self.c.below(4) {
                0 | 1 => (self.c.pick(&["<", "<=", ">", ">=", "=", "\\="]), Type::Integer),
                2 => (self.c.pick(&["=", "\\="]), self.any_type()),
                _ => (self.c.pick(&["/\\", "\\/", "/\\ \\"]), Type::Boolean),
            },
            _ => return None,
        };
        let (left, right) = (self.expression(&operands, depth), self.expression(&operands, depth));
        Some(match operator {
            _ if self.is_rash() => format!("({left} {operator} {right})"),
            "+" | "-" => format!("(({left} // 16384) {operator} ({right} / 2))"),
            "*" => format!("(({left} // 182) * ({right} // 182))"),
            "/" | "//" => format!("({left} {operator} (let const d ~ {right} in if d = 0 then 3 else d))"),
            _ => format!("({left} {operator} {right})"),
        })
    }
}
