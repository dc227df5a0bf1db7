//! The interpreter: `IR = C[PC]; PC++; execute(IR)`, until the program halts.

use hourglass::host::{Console, Ending, Limits, Outcome, Resource};
use hourglass::ir::failure;
use hourglass::plugin::BuildError;
use hourglass::source::Span;

use crate::executable::Executable;
use crate::instruction::{Instruction, Label, Operator, R, Service};

/// The address of the stack's first cell. The data, the globals and the heap are below it.
const STACK: i32 = 1 << 30;

/// Why the machine has stopped.
enum Stop {
    End(Box<Ending>),
    /// It has touched an address where there is nothing.
    Wild,
}

impl From<Ending> for Stop {
    fn from(ending: Ending) -> Stop {
        Stop::End(ending.into())
    }
}

impl From<std::io::Error> for Stop {
    fn from(error: std::io::Error) -> Stop {
        Stop::from(Ending::Disconnected(error))
    }
}

/// What a call saves, and `return` restores.
#[derive(Clone, Copy, Default)]
struct Activation {
    pc: usize,
    /// Where its local registers start among all of them.
    first_register: usize,
    /// Where its cells start in the stack.
    fp: usize,
}

struct Machine<'m, 'io> {
    executable: &'m Executable,
    console: &'m mut Console<'io>,
    limits: Limits,
    current: Activation,
    callers: Vec<Activation>,
    local: Vec<i32>,
    global: Vec<i32>,
    store: Vec<i32>,
    stack: Vec<i32>,
    steps: u64,
}

pub fn run(executable: &Executable, limits: Limits, console: &mut Console) -> Result<Outcome, BuildError> {
    let mut store = executable.data.clone();
    store.resize(executable.globals_end as usize, 0);
    let global = vec![0; executable.most_arguments + 1];
    let (current, callers, stack) = Default::default();
    let mut machine =
        Machine { executable, console, limits, current, callers, local: vec![0], global, store, stack, steps: 0 };
    let ending = loop {
        match machine.step() {
            Ok(()) => {}
            Err(Stop::End(ending)) => break *ending,
            Err(Stop::Wild) => return Err(BuildError::internal("the R-CMa code has a bad address", machine.span())),
        }
    };
    let statistics = vec![(Outcome::CODE_SIZE, executable.code.len() as u64), (Outcome::INSTRUCTIONS, machine.steps)];
    Ok(Outcome::new(machine.console.finish(ending), statistics))
}

impl Machine<'_, '_> {
    fn step(&mut self) -> Result<(), Stop> {
        let &(instruction, ..) = self.executable.code.get(self.current.pc).ok_or(Stop::Wild)?;
        self.current.pc += 1;
        if self.steps == self.limits.steps {
            return Err(self.exhausted(Resource::Steps));
        }
        self.steps += 1;
        self.console.tick(self.steps)?;
        self.execute(instruction)
    }

    fn execute(&mut self, instruction: Instruction) -> Result<(), Stop> {
        match instruction {
            Instruction::Loadc(i, c) => self.set(i, c),
            Instruction::LoadLabel(i, label) => self.set(i, self.address_of(label) as i32),
            Instruction::Move(i, j) => self.set(i, self.get(j)),
            Instruction::Binary(op, i, j, k) => self.set(i, apply(op, self.get(j), self.get(k))),
            Instruction::Not(i, j) => self.set(i, (self.get(j) == 0).into()),
            Instruction::Jump(label) => self.current.pc = self.address_of(label),
            Instruction::Jumpz(i, label) if self.get(i) == 0 => self.current.pc = self.address_of(label),
            Instruction::Jumpz(..) => {}
            Instruction::Jumpi(i, label) => self.current.pc = self.address_of(label).wrapping_add(self.get(i) as usize),
            Instruction::Halt => return Err(Stop::from(Ending::Finished)),

            Instruction::Load(i, j, c) => {
                let value = *self.cell(self.get(j).wrapping_add(c))?;
                self.set(i, value);
            }
            Instruction::Store(i, j, c) => *self.cell(self.get(j).wrapping_add(c))? = self.get(i),
            Instruction::Loadrc(i, c) => self.set(i, STACK + self.current.fp as i32 + c),
            Instruction::Call(i) => {
                let callee =
                    Activation { pc: self.get(i) as usize, first_register: self.local.len(), fp: self.stack.len() };
                self.callers.push(std::mem::replace(&mut self.current, callee));
            }
            Instruction::Enter(registers, cells) => {
                self.make_room(registers as usize + cells as usize, Resource::Stack)?;
                self.local.resize(self.local.len() + registers as usize, 0);
                self.stack.resize(self.stack.len() + cells as usize, 0);
            }
            Instruction::Return => {
                self.local.truncate(self.current.first_register);
                self.stack.truncate(self.current.fp);
                self.current = self.callers.pop().ok_or(Stop::Wild)?;
            }
            Instruction::Sys(service, i) => {
                let result = self.serve(service, self.get(i))?;
                self.set(i, result);
            }
            Instruction::Check(i, failure) if self.get(i) == 0 => return self.fail(failure, 0),
            Instruction::Check(..) => {}
            Instruction::Fail(i, failure) => return self.fail(failure, self.get(i)),
        }
        Ok(())
    }

    fn get(&self, R(i): R) -> i32 {
        if i > 0 { self.local[self.current.first_register + i as usize - 1] } else { self.global[-i as usize] }
    }

    fn set(&mut self, R(i): R, value: i32) {
        if i > 0 {
            self.local[self.current.first_register + i as usize - 1] = value
        } else {
            self.global[-i as usize] = value
        }
    }

    fn address_of(&self, label: Label) -> usize {
        self.executable.labels[label.0].1
    }

    fn cell(&mut self, address: i32) -> Result<&mut i32, Stop> {
        let cell = if address >= STACK {
            self.stack.get_mut((address - STACK) as usize)
        } else {
            self.store.get_mut(address as usize)
        };
        cell.ok_or(Stop::Wild)
    }

    fn serve(&mut self, service: Service, argument: i32) -> Result<i32, Stop> {
        match service {
            Service::WriteByte => self.console.write(&[argument as u8])?,
            Service::WriteInteger => self.console.write_integer(argument)?,
            Service::ReadByte => return Ok(self.console.next_raw()?.map_or(-1, i32::from)),
            Service::Exit => return Err(Stop::from(Ending::halted(argument as u8))),
            Service::MoreMemory => {
                let start = self.store.len();
                self.make_room(argument as usize, Resource::Memory)?;
                self.store.resize(start + argument as usize, 0);
                return Ok(start as i32);
            }
        }
        Ok(0)
    }

    /// Stops unless the limit allows so many more cells or registers.
    fn make_room(&self, more: usize, resource: Resource) -> Result<(), Stop> {
        let cells = self.store.len() + self.stack.len() + self.local.len() + more;
        let bytes = 4 * cells as u64 + size_of_val(&self.callers[..]) as u64;
        if bytes <= self.limits.memory && cells < STACK as usize { Ok(()) } else { Err(self.exhausted(resource)) }
    }

    /// `detail` is null, or a string: 0, its length, and its bytes.
    fn fail(&mut self, failure: usize, detail: i32) -> Result<(), Stop> {
        let diagnostic = &self.executable.failures[failure];
        if &*diagnostic.code == failure::EXHAUSTED {
            return Err(Stop::from(Ending::Exhausted(diagnostic.clone())));
        }
        let length = if detail == 0 { 0 } else { *self.cell(detail + 1)? };
        let bytes = (0..length).map(|at| Ok(*self.cell(detail + 2 + at)? as u8)).collect::<Result<Vec<_>, Stop>>()?;
        let message = format!("{}{}", diagnostic.message, String::from_utf8_lossy(&bytes));
        Err(Stop::from(Ending::Failed(failure::report(message, diagnostic.span))))
    }

    fn exhausted(&self, resource: Resource) -> Stop {
        Stop::from(resource.exhausted(self.span()))
    }

    /// The source of the instruction that is being executed.
    fn span(&self) -> Span {
        self.executable.code.get(self.current.pc.wrapping_sub(1)).map_or(Span::NONE, |&(_, span, _)| span)
    }
}

fn apply(op: Operator, left: i32, right: i32) -> i32 {
    match op {
        Operator::Add => left.wrapping_add(right),
        Operator::Sub => left.wrapping_sub(right),
        Operator::Mul => left.wrapping_mul(right),
        // A `check` comes first wherever the divisor may be zero.
        Operator::Div | Operator::Mod if right == 0 => 0,
        Operator::Div => left.wrapping_div(right),
        Operator::Mod => left.wrapping_rem(right),
        Operator::Eq => (left == right).into(),
        Operator::Le => (left < right).into(),
        Operator::Leq => (left <= right).into(),
        Operator::Gr => (left > right).into(),
        Operator::Geq => (left >= right).into(),
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Below => (0..right).contains(&left).into(),
    }
}
