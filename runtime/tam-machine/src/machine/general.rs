//! Every instruction and primitive, as the book defines it, with every address checked.

use std::ops::Range;

use hourglass_host::{Console, InputError};

use super::{Machine, Stop};
use crate::{CODE_WORDS, InputRules, Instruction, MAXINT, Primitive, Register};

const PB: i32 = CODE_WORDS as i32;

impl From<std::io::Error> for Stop {
    fn from(error: std::io::Error) -> Self {
        Stop::Input(error.into())
    }
}

impl From<InputError> for Stop {
    fn from(error: InputError) -> Self {
        Stop::Input(error)
    }
}

fn invalid<T>(message: String) -> Result<T, Stop> {
    Err(Stop::Invalid(message))
}

impl Machine<'_> {
    fn words(&self, address: i32, count: i32) -> Result<Range<usize>, Stop> {
        if address < 0 || count < 0 || address + count > self.hb {
            return invalid(format!("the address {address} is outside the data store"));
        }
        Ok(address as usize..(address + count) as usize)
    }

    fn word(&self, address: i32) -> Result<i32, Stop> {
        Ok(self.data[self.words(address, 1)?.start].into())
    }

    fn content(&self, register: Register) -> Result<i32, Stop> {
        Ok(match register {
            Register::Cb | Register::Sb => 0,
            Register::Ct => self.code.len() as i32,
            Register::Pb => PB,
            Register::Pt => MAXINT,
            Register::St => self.st,
            Register::Hb => self.hb,
            Register::Ht => self.ht,
            Register::Cp => self.cp,
            display => (Register::Lb as u8..display as u8).try_fold(self.lb, |frame, _| self.word(frame))?,
        })
    }

    /// Takes words off the stack, and gives where they were.
    fn pop_words(&mut self, count: i32) -> Result<Range<usize>, Stop> {
        if !(0..=self.st).contains(&count) {
            return invalid(format!("{count} words are taken from a stack of {}", self.st));
        }
        self.st -= count;
        self.words(self.st, count)
    }

    fn pop(&mut self) -> Result<i32, Stop> {
        self.pop_words(1).map(|words| self.data[words.start].into())
    }

    fn push_words(&mut self, words: Range<usize>) -> Result<(), Stop> {
        if self.st + words.len() as i32 > self.ht {
            return Err(Stop::StackFull);
        }
        self.data.copy_within(words.clone(), self.st as usize);
        self.st += words.len() as i32;
        Ok(())
    }

    fn push(&mut self, value: impl Into<i32>) -> Result<(), Stop> {
        match value.into() {
            value if value.abs() > MAXINT => Err(Stop::Overflow),
            _ if self.st >= self.ht => Err(Stop::StackFull),
            value => {
                self.data[self.st as usize] = value as i16;
                self.st += 1;
                Ok(())
            }
        }
    }

    fn store(&mut self, count: u16, address: i32) -> Result<(), Stop> {
        let from = self.pop_words(count.into())?;
        let to = self.words(address, count.into())?;
        self.data.copy_within(from, to.start);
        Ok(())
    }

    fn call(&mut self, link: i32, address: i32, console: &mut Console) -> Result<i32, Stop> {
        if let Some(&primitive) = usize::try_from(address - PB - 1).ok().and_then(|number| Primitive::ALL.get(number)) {
            return self.primitive(primitive, console).map(|()| self.cp + 1);
        }
        [link, self.lb, self.cp + 1].into_iter().try_for_each(|word| self.push(word))?;
        self.lb = self.st - 3;
        Ok(address)
    }

    /// Executes the instruction at CP.
    pub(super) fn general(&mut self, console: &mut Console) -> Result<(), Stop> {
        use Instruction::*;
        let Some(&instruction) = self.code.get(self.cp as usize) else {
            return invalid(format!("the code address {} is outside the program", self.cp));
        };
        let address = match { instruction }.address() {
            Some((&mut d, register)) => i32::from(d) + self.content(register)?,
            None => 0,
        };
        let mut next = self.cp + 1;
        match instruction {
            Load(n, ..) => self.push_words(self.words(address, n.into())?)?,
            LoadAddress(..) => self.push(address)?,
            LoadIndirect(n) => self.pop().and_then(|address| self.push_words(self.words(address, n.into())?))?,
            LoadLiteral(d) => self.push(d)?,
            Store(n, ..) => self.store(n, address)?,
            StoreIndirect(n) => self.pop().and_then(|address| self.store(n, address))?,
            Call(link, ..) => next = self.call(self.content(link)?, address, console)?,
            Primitive(primitive) => self.primitive(primitive, console)?,
            CallIndirect => {
                let (address, link) = (self.pop()?, self.pop()?);
                next = self.call(link, address, console)?;
            }
            Return(n, d) => {
                let result = self.pop_words(n.into())?;
                let base = self.words(self.lb - i32::from(d), 0)?.start;
                next = self.word(self.lb + 2)?;
                self.lb = self.word(self.lb + 1)?;
                self.st = base as i32;
                self.push_words(result)?;
            }
            Push(d) if self.st + i32::from(d) > self.ht => return Err(Stop::StackFull),
            Push(d) => self.st = self.words(self.st + i32::from(d), 0)?.start as i32,
            Pop(n, d) => {
                let result = self.pop_words(n.into())?;
                self.pop_words(d.into())?;
                self.push_words(result)?;
            }
            Jump(..) => next = address,
            JumpIndirect => next = self.pop()?,
            JumpIf(n, ..) if self.pop()? == i32::from(n) => next = address,
            JumpIf(..) => {}
            Halt => return Err(Stop::Halted),
        }
        if !(0..self.code.len() as i32).contains(&next) {
            return invalid(format!("the next code address, {next}, is outside the program"));
        }
        self.cp = next;
        Ok(())
    }

    fn primitive(&mut self, primitive: Primitive, console: &mut Console) -> Result<(), Stop> {
        use Primitive::*;
        match primitive {
            Id => Ok(()),
            Not | Succ | Pred | Neg => {
                let value = self.pop()?;
                self.push(match primitive {
                    Not => (value != 1).into(),
                    Succ => value + 1,
                    Pred => value - 1,
                    _ => -value,
                })
            }
            And | Or | Add | Sub | Mult | Div | Mod | Lt | Le | Ge | Gt => {
                let (right, left) = (self.pop()?, self.pop()?);
                self.push(match primitive {
                    And => (left == 1 && right == 1).into(),
                    Or => (left == 1 || right == 1).into(),
                    Add => left + right,
                    Sub => left - right,
                    Mult => left * right,
                    Div => left.checked_div(right).ok_or(Stop::ZeroDivide)?,
                    Mod => left.checked_rem(right).ok_or(Stop::ZeroDivide)?,
                    Lt => (left < right).into(),
                    Le => (left <= right).into(),
                    Ge => (left >= right).into(),
                    _ => i32::from(left > right),
                })
            }
            Eq | Ne => {
                let size = self.pop()?;
                let (right, left) = (self.pop_words(size)?, self.pop_words(size)?);
                self.push((self.data[left] == self.data[right]) == (primitive == Eq))
            }
            Put => Ok(console.write(&[self.pop()? as u8])?),
            PutEol => Ok(console.write(b"\n")?),
            PutInt => Ok(console.write_integer(self.pop()?)?),
            Eol | Eof | GetEol => self
                .read(primitive, console)
                .and_then(|truth| if primitive == GetEol { Ok(()) } else { self.push(truth) }),
            Get | GetInt => {
                let address = self.pop().and_then(|address| self.words(address, 1))?.start;
                self.data[address] = self.read(primitive, console)? as i16;
                Ok(())
            }
            New => match self.pop()? {
                size @ ..0 => invalid(format!("`new` is asked for {size} words")),
                size if self.ht - size <= self.st => Err(Stop::HeapFull),
                size => {
                    self.ht -= size;
                    self.push(self.ht)
                }
            },
            Dispose => self.pop_words(2).map(drop),
        }
    }

    fn read(&mut self, primitive: Primitive, console: &mut Console) -> Result<i32, Stop> {
        if self.input_rules == InputRules::Java {
            return self.read_as_java(primitive, console);
        }
        Ok(match primitive {
            Primitive::Eol => console.at_line_end()?.into(),
            Primitive::Eof => console.peek()?.is_none().into(),
            Primitive::Get => console.read_byte()?.into(),
            Primitive::GetInt => console.read_integer()?,
            _ => console.skip_line().map(|()| 0)?,
        })
    }

    /// The tests look at the last character read, the end reads as −1, and `getint` takes the character after the number.
    fn read_as_java(&mut self, primitive: Primitive, console: &mut Console) -> Result<i32, Stop> {
        let line_feed = i32::from(b'\n');
        let last = &mut self.last_read;
        let mut next = |last: &mut i32| console.next_raw().map(|byte| *last = byte.map_or(-1, i32::from));
        match primitive {
            Primitive::Eol => return Ok((*last == line_feed).into()),
            Primitive::Eof => return Ok((*last == -1).into()),
            _ => next(last)?,
        }
        while primitive == Primitive::GetEol && *last != line_feed {
            if *last == -1 {
                // The Java interpreters would wait for ever here.
                return Err(InputError::Failed(hourglass_ir::failure::END_OF_INPUT).into());
            }
            next(last)?;
        }
        if primitive != Primitive::GetInt {
            return Ok(*last);
        }
        let mut sign = 1;
        let mut value = 0;
        while matches!(*last, 9..=13 | 28..=32) {
            next(last)?;
        }
        while let Ok(mark @ (b'-' | b'+')) = u8::try_from(*last) {
            sign = if mark == b'-' { -1 } else { 1 };
            next(last)?;
        }
        while let Ok(digit @ b'0'..=b'9') = u8::try_from(*last) {
            value =
                Some(value * 10 + i32::from(digit - b'0')).filter(|&value| value <= MAXINT).ok_or(Stop::Overflow)?;
            next(last)?;
        }
        Ok(sign * value)
    }
}
