//! Generates IR text that the verifier accepts, in shapes that no built-in language makes. Every operation of the IR
//! belongs here.
//!
//! A function calls only those written before it, apart from recursions that count down, and every loop counts its
//! turns. Calls of function values are counted too, so every program ends. Any operand may print, assign or jump, which shows the order of evaluation.

mod declarations;
mod function_values;
mod interruptions;
mod numbers;
mod statements;
mod tail_calls;
mod types;
mod values;
mod vectors;

use self::types::{Parameter, Signature, Type, Types};
use crate::Choices;

/// A program that starts with this line is to have some of its nodes' spans taken away.
pub const UNPLACED: &str = "; some nodes have no span\n";

/// Something with a name, in scope where the text is being written.
#[derive(Clone)]
struct Named {
    name: String,
    meaning: Meaning,
    reach: Reach,
}

/// What the verifier lets a function value do with a name.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    /// Nothing.
    Frame,
    /// Use it. In return there is no reference to it or closure of it.
    Shared,
    /// Use it, since it is outside every function.
    Global,
}

#[derive(Clone, PartialEq)]
enum Meaning {
    Variable(Parameter),
    /// A variable that counts turns or calls, and so is only read.
    Counter,
    Function(Signature),
    /// A function whose first parameter counts down to end a recursion.
    Recursive(Signature),
    /// A method of a class, with its parameters before the receiver.
    Method(usize, Signature),
    /// A label of the current function, with its type.
    Label(Option<Type>),
}

impl Named {
    /// What it takes and gives, if it can be called.
    fn signature(&self) -> Option<&Signature> {
        match &self.meaning {
            Meaning::Function(signature)
            | Meaning::Recursive(signature)
            | Meaning::Method(_, signature)
            | Meaning::Variable(Parameter::Closure(signature)) => Some(signature),
            _ => None,
        }
    }
}

struct Writer<'c> {
    c: &'c mut Choices,
    types: Types,
    scope: Vec<Named>,
    /// Where the current function's own names start in `scope`, and what it gives.
    function_start: usize,
    result: Option<Type>,
    /// Whether an operand may leave the function. The entry does not, so that most of it runs.
    may_return: bool,
    /// How many more phrases may be anything but the simplest, in the current function.
    budget: u32,
    names: usize,
    is_in_function: bool,
}

pub fn program(c: &mut Choices) -> String {
    let header = if c.one_in(4) { UNPLACED } else { "" };
    let types = Types::choose(c);
    let mut writer = Writer {
        c,
        types,
        scope: Vec::new(),
        function_start: 0,
        result: None,
        may_return: false,
        budget: 0,
        names: 0,
        is_in_function: false,
    };
    format!("{header}(hir 3)\n(entry main)\n{}", writer.declarations())
}

impl Writer<'_> {
    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn declare(&mut self, stem: &str, meaning: Meaning) -> String {
        let name = self.fresh(stem);
        let is_shared = meaning == Meaning::Counter
            || matches!(meaning, Meaning::Variable(Parameter::Value(_))) && self.c.one_in(3);
        self.add(name.clone(), meaning, is_shared);
        name
    }

    fn add(&mut self, name: String, meaning: Meaning, is_shared: bool) {
        let within = if is_shared { Reach::Shared } else { Reach::Frame };
        self.scope.push(Named { name, meaning, reach: if self.is_in_function { within } else { Reach::Global } });
    }

    /// Writes a phrase whose names go out of scope at its end, and which shrinking can take as a whole.
    fn phrase<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.c.begin();
        let outer = self.scope.len();
        let text = write(self);
        self.scope.truncate(outer);
        self.c.end(start);
        text
    }

    /// One of `count` forms of a phrase, or the simplest if the function is already long or the phrase deep.
    fn form(&mut self, depth: u32, count: usize) -> usize {
        if depth == 0 || self.budget == 0 {
            return 0;
        }
        self.budget -= 1;
        self.c.below(count)
    }

    /// Whether to leave out what would keep an operation from failing.
    fn is_reckless(&mut self) -> bool {
        self.c.one_in(40)
    }

    /// One of the names in scope of which `describe` has something to say.
    fn pick<T: Clone>(&mut self, describe: impl Fn(&Named) -> Option<T>) -> Option<T> {
        let found: Vec<_> = self.scope.iter().rev().filter_map(describe).collect();
        // Half of the time it is one of the nearest, so that a value is used soon after it is made.
        let among = if self.c.one_in(2) { found.len() } else { found.len().min(3) };
        self.c.pick_any(&found[..among])
    }
}
