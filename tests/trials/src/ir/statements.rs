//! Statements, blocks and jumps.

use super::types::{NUMBERS, Parameter, Type, result_name};
use super::{Meaning, Reach, Writer};

impl Writer<'_> {
    /// Statements and then a value, or only statements.
    pub(super) fn body(&mut self, result: Option<Type>, depth: u32) -> String {
        self.phrase(|this| {
            let count = this.c.below(3) + usize::from(result.is_none());
            let statements = this.statements(count, depth);
            let value = result.map_or(String::new(), |ty| this.value(ty, depth));
            format!("(block : {} {statements} {value})", result_name(result))
        })
    }

    /// What they declare stays in scope.
    pub(super) fn statements(&mut self, count: usize, depth: u32) -> String {
        let mut out = String::new();
        for _ in 0..count {
            let start = self.c.begin();
            out += &match self.form(depth, 12) {
                1..=3 => self.binding(depth),
                4 => self.alias(depth),
                5 => self.function(depth - 1),
                6 if !self.types.functions.is_empty() => {
                    let number = self.c.below(self.types.functions.len());
                    self.outliving_function(number, depth - 1).1
                }
                _ => self.statement(depth),
            };
            out += "\n    ";
            self.c.end(start);
        }
        out
    }

    pub(super) fn binding(&mut self, depth: u32) -> String {
        let ty = self.types.any(self.c);
        let value = if self.c.one_in(4) { String::new() } else { self.value(ty, depth) };
        format!("(let {} : {} {value})", self.declare("v", Meaning::Variable(Parameter::Value(ty))), ty.name())
    }

    /// Names a reference or a closure.
    fn alias(&mut self, depth: u32) -> String {
        let function = self.pick(|named| match &named.meaning {
            Meaning::Function(signature) if named.reach != Reach::Shared => {
                Some((format!("(closure {})", named.name), signature.clone()))
            }
            _ => None,
        });
        let ty = self.types.any(self.c);
        let (value, kind) = match (function, self.referable_place(ty, depth)) {
            (Some((closure, signature)), _) if self.c.one_in(2) => (closure, Parameter::Closure(signature)),
            (_, Some(place)) => (format!("(ref {place})"), Parameter::Ref(ty)),
            _ => return self.binding(depth),
        };
        format!("(let {} {value})", self.declare("a", Meaning::Variable(kind)))
    }

    pub(super) fn statement(&mut self, depth: u32) -> String {
        self.phrase(|this| {
            let ty = this.types.any(this.c);
            let below = depth.saturating_sub(1);
            match this.form(depth, 32) {
                31 => this.copy_elements(below).unwrap_or_else(|| this.assignment(ty, depth)),
                29 | 30 => this.changed_while_waiting(below).unwrap_or_else(|| this.assignment(ty, depth)),
                24 => this.switch(None, below),
                25 | 26 => this.sweep(below).unwrap_or_else(|| this.assignment(ty, depth)),
                27 => this.call_value(None, depth).unwrap_or_else(|| this.assignment(ty, depth)),
                1..=6 => this.assignment(ty, depth),
                7..=9 => format!(
                    "(if {} {} {})",
                    this.value(Type::Bool, below),
                    this.body(None, below),
                    this.body(None, below)
                ),
                10..=12 => this.repetition(below),
                13..=15 => this.call(None, depth).unwrap_or_else(|| this.assignment(ty, depth)),
                16 => this.labelled(None, below),
                17 | 18 => this.guarded_jump(below),
                19 => this.value(ty, depth),
                20 => this.dead_code(below),
                21 if this.c.one_in(3) => this.pressure(),
                22 if this.c.one_in(6) => this.tower(7),
                22 if this.c.one_in(4) => this.crowded_function_value(below),
                23 if this.c.one_in(8) => this.nest(below),
                23 if this.c.one_in(3) => "(if (at_input_end) (block) (skip_line))".into(),
                _ => {
                    let value = this.value(ty, depth);
                    this.show(ty, &value)
                }
            }
        })
    }

    fn assignment(&mut self, ty: Type, depth: u32) -> String {
        let value = self.value(ty, depth);
        let in_heap = if self.c.one_in(3) { self.heap_place(ty, depth - 1) } else { None };
        match in_heap.or_else(|| self.fixed_place(ty, depth - 1)) {
            Some(place) => format!("(assign {value} {place})"),
            None => self.show(ty, &value),
        }
    }

    /// A loop with a counter, which may go up or down, and be tested before the body, inside it or by the condition.
    fn repetition(&mut self, depth: u32) -> String {
        let turns = self.c.below(5);
        let turn = self.declare("turn", Meaning::Counter);
        let count = format!("(assign (add {turn} 1) {turn})");
        match self.c.below(5) {
            0 | 1 => {
                format!("(block (let {turn} 0) (while (lt {turn} {turns}) (block {} {count})))", self.body(None, depth))
            }
            2 => {
                let down = format!("(block (assign (subtract {turn} 1) {turn}) (ge {turn} 0))");
                let test = format!("(if {down} {} false)", self.value(Type::Bool, depth));
                format!("(block (let {turn} {turns}) (while {test} {}))", self.body(None, depth))
            }
            3 => {
                let next = self.labelled(None, depth);
                format!("(block (let {turn} 0) (while (ne {turn} {turns}) (block {count} {next})))")
            }
            _ => {
                let end = self.declare("end", Meaning::Label(None));
                let body = self.body(None, depth);
                let test = format!("(if (ge {turn} {turns}) (exit {end}) (block))");
                format!(
                    "(block (let {turn} 0) (label {end} : unit (while : never true (block {body} {test} {count}))))"
                )
            }
        }
    }

    /// More loops inside each other than the analyses follow. Two of them take two turns.
    fn nest(&mut self, depth: u32) -> String {
        let counters: Vec<_> = (0..14).map(|_| self.declare("turn", Meaning::Counter)).collect();
        let mut nest = self.body(None, depth);
        for (level, turn) in counters.iter().enumerate() {
            let turns = if level % 13 == 0 { 2 } else { 1 };
            let count = format!("(assign (add {turn} 1) {turn})");
            nest = format!("(block (let {turn} 0) (while (lt {turn} {turns}) (block {nest} {count})))");
        }
        nest
    }

    /// A function value that shares so many variables that they are gathered into an environment.
    fn crowded_function_value(&mut self, depth: u32) -> String {
        let mut declarations = String::new();
        let mut shown = String::new();
        for _ in 0..26 {
            let ty = self.types.any_up_to(self.c, 8);
            let name = self.fresh("v");
            let value = if self.c.one_in(5) { String::new() } else { self.value(ty, 0) };
            declarations += &format!("(let {name} : {} {value})", ty.name());
            shown += &self.show(ty, &name);
            self.add(name, Meaning::Variable(Parameter::Value(ty)), true);
        }
        let show = self.fresh("show");
        let between = self.body(None, depth);
        format!(
            "(block {declarations}\n    (function {show} () unit (block {shown})) (let {show}_value (function_value {show}))\n    \
             {between} (call_value {show}_value))"
        )
    }

    /// Its cases lie close together or far apart, and its value is often near them.
    pub(super) fn switch(&mut self, result: Option<Type>, depth: u32) -> String {
        let ty = self.c.pick(&NUMBERS);
        let count = self.c.below(9);
        let value = if ty == Type::Byte { self.value(ty, depth) } else { self.index_below(14, ty, depth) };
        let mut next = if ty == Type::Byte { 0 } else { -(self.c.below(3) as i32) };
        let mut cases = String::new();
        for _ in 0..count {
            cases += " (case";
            for _ in 0..1 + self.c.below(2) {
                cases += &format!(" {next}");
                next += self.c.pick(&[1, 1, 1, 1, 2, 3, 15]);
            }
            cases += &format!(" {})", self.body(result, depth));
        }
        format!("(switch : {} {value}{cases} {})", result_name(result), self.body(result, depth))
    }

    pub(super) fn labelled(&mut self, ty: Option<Type>, depth: u32) -> String {
        self.phrase(|this| {
            let label = this.declare("out", Meaning::Label(ty));
            let jump = this.guarded_jump(depth);
            let rest = this.body(ty, depth);
            format!("(label {label} : {0} (block : {0} {jump} {rest}))", result_name(ty))
        })
    }

    /// Something of type `never`, unless there is nowhere to jump to and this is not the time to fail.
    pub(super) fn jump(&mut self, depth: u32) -> Option<String> {
        let labels = self.scope[self.function_start..].iter().rev().filter_map(|named| match named.meaning {
            Meaning::Label(ty) => Some((format!("exit {}", named.name), ty)),
            _ => None,
        });
        let targets: Vec<_> = labels.chain(self.may_return.then(|| ("return".to_owned(), self.result))).collect();
        if self.is_reckless() {
            if self.c.one_in(3) {
                return Some(format!("(halt {})", self.value(Type::Byte, depth)));
            }
            let detail = if self.c.one_in(2) { self.value(Type::String, depth) } else { String::new() };
            return Some(format!("(fail \"stopped\" {detail})"));
        }
        if self.may_return
            && self.c.one_in(2)
            && let Some(call) = self.tail_call(depth)
        {
            return Some(call);
        }
        let (jump, ty) = self.c.pick_any(&targets)?;
        Some(format!("({jump} {})", ty.map_or(String::new(), |ty| self.value(ty, depth))))
    }

    pub(super) fn guarded_jump(&mut self, depth: u32) -> String {
        let condition = self.value(Type::Bool, depth);
        let jump = self.jump(depth);
        format!("(if {condition} {} (block))", jump.unwrap_or("(write '?')".into()))
    }

    /// Statements that never run, in a way that a back end may or may not see.
    fn dead_code(&mut self, depth: u32) -> String {
        let label = self.fresh("skip");
        let dead = self.body(None, depth);
        match self.c.below(4) {
            0 => format!("(if false {dead} (block))"),
            1 => format!("(while false {dead})"),
            2 => format!("(label {label} : unit (block (exit {label}) {dead}))"),
            _ => format!("(label {label} : unit (block (while true (exit {label})) {dead}))"),
        }
    }

    /// More values than there are registers, all live while something else happens.
    fn pressure(&mut self) -> String {
        let mut before = String::new();
        let mut after = String::new();
        for _ in 0..12 + self.c.below(50) {
            let ty = self.types.any_up_to(self.c, 1);
            let value = match ty {
                Type::String => format!("(concat {} \"+\")", self.value(ty, 0)),
                _ => self.value(ty, 1),
            };
            let name = self.declare("v", Meaning::Variable(Parameter::Value(ty)));
            before += &format!("(let {name} : {} {value})", ty.name());
            after += &self.show(ty, &name);
        }
        self.budget += 8;
        format!("(block {before}\n    {}\n    {after})", self.body(None, 2))
    }
}
