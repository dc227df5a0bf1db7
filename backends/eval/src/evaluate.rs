//! The rules for variables, control and calls.

use std::collections::HashMap;
use std::rc::Rc;

use hourglass_host::{Console, Ending, Limits, Outcome, Resource};
use hourglass_ir::{Expr, FunctionId, LabelId, Op, Program, Type, VariableId, failure};
use hourglass_source::limits::with_stack;

use crate::store::Store;
use crate::value::{Environment, Location, Place, Value};

/// Roughly what one unfinished evaluation takes of the native stack, in bytes.
const FRAME_SIZE: u64 = 512;

/// A way for an evaluation to end without giving a value.
pub enum Jump {
    Exit(LabelId, Value),
    Return(Value),
    TailCall(Box<Call>),
    /// The run is over.
    End(Box<Ending>),
}

impl From<Ending> for Jump {
    fn from(ending: Ending) -> Jump {
        Jump::End(ending.into())
    }
}

/// A call whose operands have been evaluated.
pub struct Call {
    function: FunctionId,
    environment: Environment,
    arguments: Vec<Value>,
}

pub struct Evaluator<'e, 'a, 'io> {
    pub program: &'e Program<'a>,
    pub console: &'e mut Console<'io>,
    pub store: Store,
    globals: HashMap<VariableId, Location>,
    limits: Limits,
    steps: u64,
    depth: u64,
}

pub fn run(program: &Program, limits: Limits, console: &mut Console) -> Outcome {
    let store = Store::new(limits.memory);
    let mut evaluator = Evaluator { program, console, store, globals: HashMap::new(), limits, steps: 0, depth: 0 };
    let body = program.function(program.entry()).body.expect("the entry has a body");
    let result = match evaluator.evaluate(body, &Environment::new()) {
        Err(Jump::TailCall(call)) => evaluator.call(*call, body),
        other => other,
    };
    let ending = match result {
        Err(Jump::End(ending)) => *ending,
        _ => Ending::Finished,
    };
    Outcome::new(evaluator.console.finish(ending), vec![("steps", evaluator.steps)])
}

impl<'a> Evaluator<'_, 'a, '_> {
    /// The value of a node, in an environment.
    fn evaluate(&mut self, node: Expr<'a>, environment: &Environment) -> Result<Value, Jump> {
        if self.depth * FRAME_SIZE > self.limits.memory {
            return Err(Resource::Stack.exhausted(node.span).into());
        }
        if self.store.is_full() {
            return Err(Resource::Memory.exhausted(node.span).into());
        }
        self.depth += 1;
        let result = with_stack(|| self.meaning(node, environment));
        self.depth -= 1;
        result
    }

    fn meaning(&mut self, node: Expr<'a>, environment: &Environment) -> Result<Value, Jump> {
        match (node.op, node.operands) {
            (Op::Variable(_) | Op::Field(_) | Op::Index | Op::Deref | Op::Attribute(_), _) => {
                self.fetch(node, environment)
            }
            (Op::Element, [sequence, _]) if sequence.ty != Type::STRING => self.fetch(node, environment),
            (Op::Ref, [place]) => Ok(Value::Reference(Rc::new(self.place(place, environment)?))),
            (Op::Assign, [value, place]) => {
                let value = self.evaluate(value, environment)?;
                self.place(place, environment)?.with(|old| *old = value);
                Ok(Value::Nothing)
            }

            (Op::Block, statements) => self.block(statements, environment.clone()),
            (Op::If, [condition, then, otherwise]) => {
                let branch = if self.evaluate(condition, environment)?.is_true() { then } else { otherwise };
                self.evaluate(branch, environment)
            }
            (Op::Switch(cases), [value, branches @ .., otherwise]) => {
                let value = self.evaluate(value, environment)?.integer();
                let case = self.program.cases(cases).iter().find(|case| case.value == value);
                self.evaluate(case.map_or(otherwise, |case| branches[case.branch]), environment)
            }
            (Op::While, [condition, body]) => {
                while self.evaluate(condition, environment)?.is_true() {
                    self.count_step(node)?;
                    self.evaluate(body, environment)?;
                }
                Ok(Value::Nothing)
            }
            (Op::Label(label), [body]) => match self.evaluate(body, environment) {
                Err(Jump::Exit(left, value)) if left == label => Ok(value),
                other => other,
            },
            (Op::Exit(label), value) => Err(Jump::Exit(label, self.optional(value, environment)?)),
            (Op::Return, value) => Err(Jump::Return(self.optional(value, environment)?)),

            (Op::Closure(function) | Op::FunctionValue(function), _) => {
                Ok(Value::Function(function, Rc::new(self.seen_by(function, environment))))
            }
            (Op::Call(_) | Op::CallClosure | Op::CallValue | Op::CallMethod(_), _) => {
                let call = self.prepare(node, environment)?;
                self.call(call, node)
            }
            (Op::TailCall, [call]) => Err(Jump::TailCall(self.prepare(call, environment)?.into())),

            // Every other operation evaluates all of its operands, left to right, and then works on their values.
            (_, operands) => {
                let values = self.values(operands, environment)?;
                self.operate(node, values)
            }
        }
    }

    fn values(&mut self, nodes: &[Expr<'a>], environment: &Environment) -> Result<Vec<Value>, Jump> {
        nodes.iter().map(|node| self.evaluate(node, environment)).collect()
    }

    fn optional(&mut self, node: &[Expr<'a>], environment: &Environment) -> Result<Value, Jump> {
        node.first().map_or(Ok(Value::Nothing), |node| self.evaluate(node, environment))
    }

    /// Each run of a `let` makes a new variable, which the rest of the block sees.
    fn block(&mut self, statements: &[Expr<'a>], mut environment: Environment) -> Result<Value, Jump> {
        let mut last = Value::Nothing;
        for &statement in statements {
            match (statement.op, statement.operands) {
                (Op::Let(variable), initial) => {
                    let value = match initial {
                        [initial] => self.evaluate(initial, &environment)?,
                        _ => self.zero(self.program.variable(variable).ty, statement)?,
                    };
                    environment.insert_mut(variable, self.new_variable(variable, value));
                }
                (Op::Define(_), _) => {}
                _ => last = self.evaluate(statement, &environment)?,
            }
        }
        Ok(last)
    }

    fn new_variable(&mut self, variable: VariableId, value: Value) -> Location {
        self.store.location(value, self.scalars_in(self.program.variable(variable).ty))
    }

    fn fetch(&mut self, place: Expr<'a>, environment: &Environment) -> Result<Value, Jump> {
        Ok(self.place(place, environment)?.with(|value| value.clone()))
    }

    /// The place that a node names. Any other node's value is put in a new one, so that its parts can be taken.
    fn place(&mut self, node: Expr<'a>, environment: &Environment) -> Result<Place, Jump> {
        with_stack(|| match (node.op, node.operands) {
            (Op::Variable(variable), _) => match environment.get(&variable) {
                Some(location) => Ok(Place::whole(location.clone())),
                None => self.global(variable, node).map(Place::whole),
            },
            (Op::Field(position), [record]) => Ok(self.place(record, environment)?.part(position as usize)),
            (Op::Index, [array, index]) => {
                let array = self.place(array, environment)?;
                let index = self.evaluate(index, environment)?;
                self.element(array, index, node)
            }
            (Op::Deref | Op::Attribute(_) | Op::Element, operands) => {
                match (node.op, &self.values(operands, environment)?[..]) {
                    (_, [Value::Reference(place)]) => Ok(Place::clone(place)),
                    (Op::Attribute(field), [Value::Object(class, fields)]) => {
                        let position = self.program.all_fields(*class).iter().position(|&known| known == field);
                        Ok(Place::whole(fields.clone()).part(position.expect("an object has its ancestors' fields")))
                    }
                    (_, [Value::Vector(elements), index]) => {
                        self.element(Place::whole(elements.clone()), index.clone(), node)
                    }
                    _ => Err(self.fail_saying(node, failure::NULL)),
                }
            }
            _ => {
                let value = self.evaluate(node, environment)?;
                Ok(Place::whole(self.store.location(value, self.scalars_in(node.ty))))
            }
        })
    }

    fn element(&self, whole: Place, index: Value, node: Expr<'a>) -> Result<Place, Jump> {
        match usize::try_from(index.integer()) {
            Ok(index) if index < whole.part_count() => Ok(whole.part(index)),
            _ => Err(self.fail(node)),
        }
    }

    /// A global starts as zero.
    fn global(&mut self, global: VariableId, node: Expr<'a>) -> Result<Location, Jump> {
        if !self.globals.contains_key(&global) {
            let zero = self.zero(self.program.variable(global).ty, node)?;
            let location = self.new_variable(global, zero);
            self.globals.insert(global, location);
        }
        Ok(self.globals[&global].clone())
    }

    /// The outer variables that a function sees. A nested function can be named only where those are in scope, and no
    /// variable hides another, so the environment of the place that names it has them all.
    fn seen_by(&self, function: FunctionId, environment: &Environment) -> Environment {
        if self.program.function(function).nested { environment.clone() } else { Environment::new() }
    }

    /// Evaluates a call's operands, and finds its function.
    fn prepare(&mut self, call: Expr<'a>, environment: &Environment) -> Result<Call, Jump> {
        let mut arguments = self.values(call.operands, environment)?;
        let (function, environment) = match (call.op, arguments.last().cloned()) {
            (Op::Call(function), _) => (function, self.seen_by(function, environment)),
            (Op::CallMethod(method), Some(Value::Object(class, _))) => {
                let mut definitions = self.program.ancestry(class).flat_map(|class| self.program.class(class).methods);
                let nearest = definitions.find(|&&(defined, _)| defined == method);
                (nearest.expect("an object has its ancestors' methods").1, Environment::new())
            }
            (_, Some(Value::Function(function, captured))) => {
                arguments.pop();
                (function, Environment::clone(&captured))
            }
            _ => return Err(self.fail(call)),
        };
        Ok(Call { function, environment, arguments })
    }

    /// Makes a call, and then each tail call that takes its place.
    fn call(&mut self, mut call: Call, node: Expr<'a>) -> Result<Value, Jump> {
        loop {
            self.count_step(node)?;
            let function = self.program.function(call.function);
            for (&parameter, argument) in function.parameters.iter().zip(call.arguments) {
                call.environment.insert_mut(parameter, self.new_variable(parameter, argument));
            }
            match self.evaluate(function.body.expect("a function that is called has a body"), &call.environment) {
                Ok(result) | Err(Jump::Return(result)) => return Ok(result),
                Err(Jump::TailCall(next)) => call = *next,
                Err(end) => return Err(end),
            }
        }
    }

    fn count_step(&mut self, node: Expr<'a>) -> Result<(), Jump> {
        if self.steps == self.limits.steps {
            return Err(Resource::Steps.exhausted(node.span).into());
        }
        self.steps += 1;
        self.console.tick(self.steps).map_err(|error| Ending::Disconnected(error).into())
    }
}
