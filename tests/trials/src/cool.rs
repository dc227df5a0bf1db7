//! Generates Cool. Methods are numbered across all classes and call only lower ones, and initialisers make only
//! earlier classes, so every program ends. Any expression may print or assign, which shows the order of evaluation.

use crate::Choices;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    Bool,
    String,
    Object,
    Class(usize),
    OfSelf,
}

impl Type {
    fn name(self) -> String {
        match self {
            Type::Class(class) => format!("C{class}"),
            Type::Int => "Int".into(),
            Type::Bool => "Bool".into(),
            Type::String => "String".into(),
            Type::Object => "Object".into(),
            Type::OfSelf => "SELF_TYPE".into(),
        }
    }
}

#[derive(Clone)]
struct Method {
    class: usize,
    formals: Vec<Type>,
    result: Type,
    /// Whether it has a first parameter that counts down to end a recursion.
    recursive: bool,
}

const EDGES: [&str; 14] = [
    "2147483647",
    "(~2147483647 - 1)",
    "(~1)",
    "16383",
    "16384",
    "32767",
    "32768",
    "(~16384)",
    "65536",
    "268435456",
    "255",
    "256",
    "46341",
    "1000003",
];

struct Writer<'c> {
    c: &'c mut Choices,
    /// `C0` is the root. `Main` is the class after the last, with no name that a program uses.
    parents: Vec<usize>,
    methods: Vec<Method>,
    scope: Vec<(String, Type)>,
    names: usize,
    class: usize,
    /// The methods and classes that the code being written may use, and how many more calls it may have.
    callable: usize,
    instantiable: usize,
    calls: usize,
    in_loop: bool,
    in_initialiser: bool,
    caution: usize,
    room: usize,
}

pub fn program(c: &mut Choices) -> String {
    let count = 1 + c.below(4);
    let caution = c.pick(&[100_000, 200, 30]);
    let parents = (0..=count).map(|class| c.below(class.max(1))).collect();
    let (methods, scope) = Default::default();
    let mut w = Writer {
        c,
        parents,
        methods,
        scope,
        names: 0,
        class: 0,
        callable: 0,
        instantiable: count,
        calls: 0,
        in_loop: false,
        in_initialiser: false,
        caution,
        room: 0,
    };
    let attributes: Vec<Vec<_>> = (0..=count)
        .map(|class| (0..w.c.below(4)).map(|at| (format!("a{class}_{at}"), w.any_type(true))).collect())
        .collect();
    for _ in 0..w.c.below(6) {
        let formals = (0..w.c.pick(&[0, 1, 1, 2, 3, 9])).map(|_| w.any_type(false)).collect();
        let method =
            Method { class: w.c.below(count) / 2, formals, result: w.any_type(true), recursive: w.c.one_in(4) };
        w.methods.push(method);
    }
    let classes = (0..=count).map(|class| {
        w.class = class;
        w.scope =
            (0..=count).filter(|&owner| w.descends(class, owner)).flat_map(|owner| attributes[owner].clone()).collect();
        let mut features: Vec<_> = attributes[class].iter().map(|(name, ty)| w.attribute(name, *ty)).collect();
        for index in 0..w.methods.len() {
            let introducer = w.methods[index].class;
            if class == introducer || w.descends(class, introducer) && w.c.one_in(2) {
                features.push(w.method(index));
            }
        }
        if class > 0 && w.c.one_in(8) {
            features.push("type_name() : String { \"mine\" };".into());
        }
        if class == count {
            features.push(w.main());
        }
        let name = if class == count { "Main".into() } else { Type::Class(class).name() };
        let parent = Type::Class(w.parents[class]).name();
        format!("class {name} inherits {} {{\n{}\n}};\n", if class == 0 { "IO" } else { &parent }, features.join("\n"))
    });
    classes.collect()
}

impl Writer<'_> {
    fn class_count(&self) -> usize {
        self.parents.len() - 1
    }

    fn descends(&self, class: usize, ancestor: usize) -> bool {
        class == ancestor || class > ancestor && self.descends(self.parents[class], ancestor)
    }

    fn conforms(&self, lower: Type, upper: Type) -> bool {
        match (lower, upper) {
            (Type::Class(class), Type::Class(ancestor)) => self.descends(class, ancestor),
            (Type::OfSelf, Type::Class(ancestor)) => self.descends(self.class, ancestor),
            _ => lower == upper || upper == Type::Object,
        }
    }

    fn any_type(&mut self, or_self: bool) -> Type {
        let class = Type::Class(self.c.below(self.class_count()));
        self.c.pick(&[
            Type::Int,
            Type::Int,
            Type::Int,
            Type::Bool,
            Type::String,
            Type::Object,
            class,
            class,
            if or_self { Type::OfSelf } else { class },
        ])
    }

    fn declare(&mut self, ty: Type) -> String {
        self.names += 1;
        self.scope.push((format!("v{}", self.names), ty));
        format!("v{} : {}", self.names, ty.name())
    }

    fn attribute(&mut self, name: &str, ty: Type) -> String {
        self.callable = 0;
        self.instantiable = self.class.min(2);
        self.room = 3;
        self.in_initialiser = true;
        let value = if self.c.one_in(2) { format!(" <- {}", self.expression(ty, 2)) } else { String::new() };
        self.in_initialiser = false;
        format!("{name} : {}{value};", ty.name())
    }

    fn method(&mut self, index: usize) -> String {
        (self.callable, self.instantiable, self.calls, self.room) = (index, self.class_count(), 2, 14);
        let Method { formals, result, recursive, .. } = self.methods[index].clone();
        let outer = self.scope.len();
        let mut declared: Vec<_> = recursive.then(|| "fuel : Int".to_owned()).into_iter().collect();
        declared.extend(formals.iter().map(|&ty| self.declare(ty)));
        let mut body = self.expression(result, 4);
        if recursive {
            self.calls = 0;
            let again = self.call(index, "fuel - 1", 1);
            body = format!(
                "if fuel <= 0 then {body}\nelse {again}{} fi",
                if result == Type::Int && self.c.one_in(2) { " + fuel" } else { "" }
            );
        }
        self.scope.truncate(outer);
        format!("m{index}({}) : {} {{\n{body} }};", declared.join(", "), result.name())
    }

    fn main(&mut self) -> String {
        (self.callable, self.instantiable, self.calls, self.room) = (self.methods.len(), self.class_count(), 6, 50);
        let mut statements: Vec<_> = (0..=self.c.below(8)).map(|_| self.statement(4)).collect();
        statements.extend(self.scope.clone().iter().map(|(name, ty)| self.print(name, *ty)));
        format!("main() : Object {{ {{\n{};\n}} }};", statements.join(";\n"))
    }

    fn print(&mut self, value: &str, ty: Type) -> String {
        match ty {
            Type::Int => format!("out_int({value})"),
            Type::String => format!("out_string({value})"),
            Type::Bool => format!("out_string(if {value} then \"t\" else \"f\" fi)"),
            _ => format!(
                "(let o : Object <- {value} in if isvoid o then out_string(\"void\") else \
                 case o of i : Int => out_int(i); s : String => out_string(s); x : Object => out_string(x.type_name()); esac fi)"
            ),
        }
    }

    fn phrase(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        let begun = self.c.begin();
        let written = write(self);
        self.c.end(begun);
        written
    }

    fn statement(&mut self, depth: usize) -> String {
        self.phrase(|this| this.any_statement(depth))
    }

    fn any_statement(&mut self, depth: usize) -> String {
        let ty = self.any_type(true);
        match self.c.below(6) {
            0..3 => {
                let value = self.expression(ty, depth);
                self.print(&value, ty)
            }
            3 if !self.in_loop && depth > 0 => {
                self.names += 1;
                let i = format!("i{}", self.names);
                let turns = 1 + self.c.below(4);
                self.in_loop = true;
                let body = [(); 2].map(|()| self.statement(depth - 1)).join(";\n");
                self.in_loop = false;
                let step = self.c.pick(&[1, 1, 9000, 20000]);
                format!(
                    "(let {i} : Int in while {i} < {} loop {{\n{body}; out_int({i} * 3 - 5); {i} <- {i} + {step}; }} pool)",
                    turns * step
                )
            }
            _ => self.assignment(Type::Object, depth).unwrap_or_else(|| self.expression(ty, depth)),
        }
    }

    fn variable(&mut self, wanted: Type) -> Option<(String, Type)> {
        self.c.pick_any(&self.scope.iter().filter(|(_, ty)| self.conforms(*ty, wanted)).cloned().collect::<Vec<_>>())
    }

    fn assignment(&mut self, wanted: Type, depth: usize) -> Option<String> {
        self.variable(wanted).map(|(name, ty)| format!("({name} <- {})", self.expression(ty, depth)))
    }

    fn call(&mut self, index: usize, fuel: &str, depth: usize) -> String {
        let Method { formals, recursive, .. } = self.methods[index].clone();
        let arguments: Vec<_> = recursive
            .then(|| fuel.to_owned())
            .into_iter()
            .chain(formals.iter().map(|&ty| self.expression(ty, depth)))
            .collect();
        format!("m{index}({})", arguments.join(", "))
    }

    /// An object of a class, which is void only now and then.
    fn receiver(&mut self, class: usize, depth: usize) -> String {
        let value = self.expression(Type::Class(class), depth);
        match self.c.one_in(self.caution) {
            true => format!("(let r : C{class} <- {value} in r)"),
            false => format!("(let r : C{class} <- {value} in if isvoid r then new C{class} else r fi)"),
        }
    }

    fn dispatch(&mut self, wanted: Type, depth: usize) -> Option<String> {
        let gives = |method: &Method| {
            self.conforms(if method.result == Type::OfSelf { Type::Class(method.class) } else { method.result }, wanted)
        };
        let usable: Vec<_> = (0..if self.in_loop { self.callable.min(2) } else { self.callable })
            .filter(|&index| gives(&self.methods[index]))
            .collect();
        let index = self.c.pick_any(&usable)?;
        self.calls = self.calls.checked_sub(1)?;
        let class = self.methods[index].class;
        let fuel = self.c.below(3).to_string();
        let call = self.call(index, &fuel, depth.min(2));
        Some(match self.c.below(4) {
            0 if self.descends(self.class, class) => call,
            1 => format!("{}@C{class}.{call}", self.receiver(class, depth)),
            _ => format!("{}.{call}", self.receiver(class, depth)),
        })
    }

    /// An expression whose type conforms to `wanted`, and is exactly that for `Int`, `Bool` and `String`.
    fn expression(&mut self, wanted: Type, depth: usize) -> String {
        self.phrase(|this| this.any_expression(wanted, depth))
    }

    fn any_expression(&mut self, wanted: Type, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        let outer = self.scope.len();
        let form = self.c.below(if depth == 0 || self.room == 0 { 3 } else { 16 });
        self.room -= usize::from(form >= 3);
        let written = match form {
            0 => None,
            1 | 2 => self.variable(wanted).map(|(name, _)| name),
            3 => self.assignment(wanted, inner),
            4..=6 => self.dispatch(wanted, inner),
            7 => Some(format!(
                "if {} then {} else {} fi",
                self.expression(Type::Bool, inner),
                self.expression(wanted, inner),
                self.expression(wanted, inner)
            )),
            8 => Some(format!("{{ {};\n{}; }}", self.statement(inner), self.expression(wanted, inner))),
            9 => {
                // Many variables that are all live until the end press on the registers.
                let count = self.c.pick(&[1, 1, 2, 2, 3, 26]);
                let bindings: Vec<_> =
                    (0..count).map(|_| self.binding(if count > 3 { inner.min(1) } else { inner })).collect();
                let value = self.expression(wanted, inner);
                let prints: String = self
                    .scope
                    .split_off(outer)
                    .iter()
                    .filter(|(_, ty)| count > 3 && matches!(ty, Type::Int | Type::String))
                    .map(|(name, ty)| self.print(name, *ty) + "; ")
                    .collect();
                Some(format!(
                    "(let {},\nresult : {} <- {value} in {{ {prints}result; }})",
                    bindings.join(", "),
                    wanted.name()
                ))
            }
            10 => Some(self.case(wanted, inner)),
            _ => self.operation(wanted, inner),
        };
        written.unwrap_or_else(|| self.literal(wanted))
    }

    fn binding(&mut self, depth: usize) -> String {
        let ty = self.any_type(true);
        let value = if self.c.below(5) == 0 { String::new() } else { format!(" <- {}", self.expression(ty, depth)) };
        self.declare(ty) + &value
    }

    fn case(&mut self, wanted: Type, depth: usize) -> String {
        let subject = self.expression(Type::Object, depth);
        let subject = if self.c.one_in(self.caution) {
            subject
        } else {
            format!("(let s : Object <- {subject} in if isvoid s then 0 else s fi)")
        };
        let mut types: Vec<_> = (!self.c.one_in(self.caution)).then_some(Type::Object).into_iter().collect();
        for _ in 0..=self.c.below(3) {
            let ty = self.any_type(false);
            types.extend((!types.contains(&ty)).then_some(ty));
        }
        let branches = types.into_iter().map(|ty| {
            let branch = format!("{} => {};\n", self.declare(ty), self.expression(wanted, depth));
            self.scope.pop();
            branch
        });
        format!("case {subject} of {}esac", branches.collect::<String>())
    }

    fn literal(&mut self, wanted: Type) -> String {
        match wanted {
            Type::Int if self.c.one_in(3) => self.c.pick(&EDGES).into(),
            Type::Int => self.c.below(12).to_string(),
            Type::Bool => self.c.pick(&["false", "true"]).into(),
            Type::String => {
                self.c.pick(&["\"\"", "\"a\"", "\"abc\"", "\"four\"", "\"é\\n\\\\\\\"#\"", "\"a longer piece\""]).into()
            }
            Type::Object => {
                let ty = self.any_type(true);
                if ty == Type::Object { "0".into() } else { self.literal(ty) }
            }
            // An initialiser that made its own class would never end.
            Type::OfSelf => {
                self.c.pick(&["self", "copy()", if self.in_initialiser { "self" } else { "(new SELF_TYPE)" }]).into()
            }
            Type::Class(class) => {
                let mut options: Vec<_> = (0..self.instantiable)
                    .filter(|&other| self.descends(other, class))
                    .map(|other| format!("(new C{other})"))
                    .collect();
                options.extend(self.descends(self.class, class).then(|| "self".to_owned()));
                self.c.pick_any(&options).unwrap_or(format!("(let none : C{class} in none)"))
            }
        }
    }

    fn operation(&mut self, wanted: Type, depth: usize) -> Option<String> {
        let form = self.c.below(8);
        let rash = self.c.one_in(self.caution);
        let mut of = |ty| self.expression(ty, depth);
        Some(match (wanted, form) {
            (Type::Int, 0..=3) => format!("({} {} {})", of(Type::Int), ["+", "-", "*", "*"][form], of(Type::Int)),
            (Type::Int, 4 | 5) if rash => format!("({} / {})", of(Type::Int), of(Type::Int)),
            (Type::Int, 4 | 5) => {
                format!("({} / (let d : Int <- {} in if d = 0 then 7 else d fi))", of(Type::Int), of(Type::Int))
            }
            (Type::Int, 6) => format!("{}.length()", of(Type::String)),
            (Type::Int, _) => format!("(~{} + in_int())", of(Type::Int)),
            (Type::Bool, 0..=2) => format!("({} {} {})", of(Type::Int), ["<", "<=", "="][form], of(Type::Int)),
            (Type::Bool, 3) => format!("({} = {})", of(Type::String), of(Type::String)),
            (Type::Bool, 4 | 5) => {
                format!("(let l : Object <- {}, r : Object <- {} in l = r)", of(Type::Object), of(Type::Object))
            }
            (Type::Bool, 6) => format!("(isvoid {})", of(Type::Object)),
            (Type::Bool, _) => format!("(not {})", of(Type::Bool)),
            (Type::String, 0..=3) => format!(
                "(let s : String <- {}.concat({}) in if s.length() < 40 then s else s.substr(3, 21) fi)",
                of(Type::String),
                of(Type::String)
            ),
            (Type::String, 4 | 5) if rash => {
                format!("{}.substr({}, {})", of(Type::String), of(Type::Int), of(Type::Int))
            }
            (Type::String, 4 | 5) => {
                format!("(let s : String <- {} in s.substr(s.length() / 3, s.length() / 2))", of(Type::String))
            }
            (Type::String, 6) => "in_string()".into(),
            (Type::Object, 0) if rash => "abort()".into(),
            (Type::Object, _) => of([Type::Int, Type::String, Type::Bool, Type::Class(0)][form % 4]),
            (Type::Class(class), 0..=2) if class < self.instantiable => {
                format!("{}.copy()", self.receiver(class, depth))
            }
            _ => return None,
        })
    }
}
