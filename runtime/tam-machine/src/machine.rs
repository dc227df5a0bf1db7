//! The emulator. The commonest instructions are decoded ahead into forms of their own and run in a tight loop; the
//! rest, and any instruction that is about to fault, go through `general`, which is the book's definition.

mod general;

use hourglass_host::{Console, InputError};

use crate::{CODE_WORDS, InputRules, Instruction, MAXINT, Primitive, Register};

/// Every `u16` indexes the stores, so the loop needs no bounds checks beyond the machine's own.
const ADDRESSES: usize = 1 << 16;

/// Why the machine stopped.
#[derive(Debug)]
pub enum Stop {
    Halted,
    /// It has run as many instructions as it was asked to.
    Paused,
    StackFull,
    HeapFull,
    Overflow,
    ZeroDivide,
    Input(InputError),
    /// The code is at fault: a wild address, or a pop from an empty stack.
    Invalid(String),
}

#[derive(Clone, Copy)]
enum Quick {
    Literal(i16),
    LoadGlobal(i16),
    LoadLocal(i16),
    LoadPair(i16),
    LocalAddress(i16),
    StoreGlobal(i16),
    StoreLocal(i16),
    LoadIndirect,
    StoreIndirect,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Step(i16),
    Not,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// `eq` if true and `ne` if false, on one word.
    Equal(bool),
    Jump(u16),
    JumpIf(u8, u16),
    /// With the static link SB if false and LB if true.
    Call(bool, u16),
    Return(bool, i16),
    Pop(bool, i16),
    General,
}

fn is_word(value: i32) -> bool {
    (-MAXINT..=MAXINT).contains(&value)
}

fn quicken(instruction: Instruction) -> Quick {
    use {Instruction as I, Primitive as P, Register as R};
    match instruction {
        I::LoadLiteral(d) | I::LoadAddress(d, R::Sb | R::Cb) => Quick::Literal(d),
        I::Load(1, d, R::Sb) => Quick::LoadGlobal(d),
        I::Load(1, d, R::Lb) => Quick::LoadLocal(d),
        I::Load(2, d, R::Lb) => Quick::LoadPair(d),
        I::LoadAddress(d, R::Lb) => Quick::LocalAddress(d),
        I::Store(1, d, R::Sb) => Quick::StoreGlobal(d),
        I::Store(1, d, R::Lb) => Quick::StoreLocal(d),
        I::LoadIndirect(1) => Quick::LoadIndirect,
        I::StoreIndirect(1) => Quick::StoreIndirect,
        I::Primitive(P::Add) => Quick::Add,
        I::Primitive(P::Sub) => Quick::Subtract,
        I::Primitive(P::Mult) => Quick::Multiply,
        I::Primitive(P::Div) => Quick::Divide,
        I::Primitive(P::Mod) => Quick::Modulo,
        I::Primitive(P::Succ) => Quick::Step(1),
        I::Primitive(P::Pred) => Quick::Step(-1),
        I::Primitive(P::Not) => Quick::Not,
        I::Primitive(P::Lt) => Quick::Less,
        I::Primitive(P::Le) => Quick::LessOrEqual,
        I::Primitive(P::Gt) => Quick::Greater,
        I::Primitive(P::Ge) => Quick::GreaterOrEqual,
        I::Primitive(relation @ (P::Eq | P::Ne)) => Quick::Equal(relation == P::Eq),
        I::Jump(d @ 0.., R::Cb) => Quick::Jump(d as u16),
        I::JumpIf(n @ 0..=255, d @ 0.., R::Cb) => Quick::JumpIf(n as u8, d as u16),
        I::Call(link @ (R::Sb | R::Lb), d @ 0.., R::Cb) if (d as usize) < CODE_WORDS => {
            Quick::Call(link == R::Lb, d as u16)
        }
        I::Return(n @ 0..=1, d @ 0..) => Quick::Return(n == 1, d),
        I::Pop(n @ 0..=1, d @ 0..) => Quick::Pop(n == 1, d),
        _ => Quick::General,
    }
}

pub struct Machine<'c> {
    code: &'c [Instruction],
    quick: Box<[Quick; ADDRESSES]>,
    pub data: Box<[i16; ADDRESSES]>,
    pub cp: i32,
    pub st: i32,
    pub lb: i32,
    pub ht: i32,
    pub hb: i32,
    pub executed: u64,
    input_rules: InputRules,
    /// The last character read, which the Java interpreters' `eol` and `eof` test.
    last_read: i32,
}

impl<'c> Machine<'c> {
    pub fn new(code: &'c [Instruction], data_words: usize, input_rules: InputRules) -> Self {
        let data = vec![0; ADDRESSES].into_boxed_slice().try_into().expect("the length is right");
        let hb = data_words as i32;
        let quick: Box<[_]> =
            code.iter().copied().map(quicken).chain(std::iter::repeat(Quick::General)).take(ADDRESSES).collect();
        let quick = quick.try_into().ok().expect("the length is right");
        Machine { code, quick, data, cp: 0, st: 0, lb: 0, ht: hb, hb, executed: 0, input_rules, last_read: 0 }
    }

    /// Runs at most `budget` instructions. After a fault, the registers are as they were before the faulty one.
    pub fn run(&mut self, console: &mut Console, budget: u64) -> Stop {
        let mut left = budget;
        let stop = loop {
            left = self.run_quick(left);
            let Some(fewer) = left.checked_sub(1) else { break Stop::Paused };
            left = fewer;
            let before = (self.cp, self.st, self.lb);
            if let Err(stop) = self.general(console) {
                (self.cp, self.st, self.lb) = before;
                break stop;
            }
        };
        self.executed += budget - left;
        stop
    }

    /// Runs until an instruction needs [`general`](Self::general), and gives what is left of the budget.
    #[inline(never)]
    fn run_quick(&mut self, mut left: u64) -> u64 {
        let quick = &*self.quick;
        let data = &mut *self.data;
        let ht = self.ht;
        let hb = self.hb;
        let mut cp = self.cp as usize;
        let mut st = self.st;
        let mut lb = self.lb;
        macro_rules! at {
            ($address:expr) => {
                data[usize::from($address as u16)]
            };
        }
        macro_rules! ensure {
            ($($holds:expr),*) => { $(if !$holds { break; })* };
        }
        macro_rules! push {
            ($value:expr) => {{
                ensure!(st < ht);
                at!(st) = $value;
                st += 1;
            }};
        }
        macro_rules! binary {
            (|$left:ident, $right:ident| $result:expr $(, if $guard:expr)?) => {{
                let ($left, $right) = (i32::from(at!(st - 2)), i32::from(at!(st - 1)));
                ensure!(st >= 2 $(, $guard)?);
                let result = i32::from($result);
                ensure!(is_word(result));
                at!(st - 2) = result as i16;
                st -= 1;
            }};
        }

        let in_store = |address: i32| (address as u32) < hb as u32;
        while left > 0 {
            macro_rules! go {
                ($target:expr) => {{
                    cp = $target;
                    left -= 1;
                    continue;
                }};
            }
            match quick[usize::from(cp as u16)] {
                Quick::Literal(value) => push!(value),
                Quick::LoadGlobal(d) => {
                    ensure!(in_store(d.into()));
                    push!(at!(d));
                }
                Quick::LoadLocal(d) => {
                    ensure!(in_store(lb + i32::from(d)));
                    push!(at!(lb + i32::from(d)));
                }
                Quick::LoadPair(d) => {
                    let address = lb + i32::from(d);
                    ensure!(address >= 0, address + 2 <= st, st + 2 <= ht);
                    (at!(st), at!(st + 1)) = (at!(address), at!(address + 1));
                    st += 2;
                }
                Quick::LocalAddress(d) => {
                    ensure!(is_word(lb + i32::from(d)));
                    push!((lb + i32::from(d)) as i16);
                }
                Quick::StoreGlobal(d) => {
                    ensure!(st >= 1, in_store(d.into()));
                    st -= 1;
                    at!(d) = at!(st);
                }
                Quick::StoreLocal(d) => {
                    ensure!(st >= 1, in_store(lb + i32::from(d)));
                    st -= 1;
                    at!(lb + i32::from(d)) = at!(st);
                }
                Quick::LoadIndirect => {
                    let address = at!(st - 1);
                    ensure!(st >= 1, in_store(address.into()));
                    at!(st - 1) = at!(address);
                }
                Quick::StoreIndirect => {
                    let address = at!(st - 1);
                    ensure!(st >= 2, in_store(address.into()));
                    st -= 2;
                    at!(address) = at!(st);
                }
                Quick::Add => binary!(|left, right| left + right),
                Quick::Subtract => binary!(|left, right| left - right),
                Quick::Multiply => binary!(|left, right| left * right),
                Quick::Divide => binary!(|left, right| left / right, if right != 0),
                Quick::Modulo => binary!(|left, right| left % right, if right != 0),
                Quick::Less => binary!(|left, right| left < right),
                Quick::LessOrEqual => binary!(|left, right| left <= right),
                Quick::Greater => binary!(|left, right| left > right),
                Quick::GreaterOrEqual => binary!(|left, right| left >= right),
                Quick::Step(step) => {
                    let result = i32::from(at!(st - 1)) + i32::from(step);
                    ensure!(st >= 1, is_word(result));
                    at!(st - 1) = result as i16;
                }
                Quick::Not => {
                    ensure!(st >= 1);
                    at!(st - 1) = (at!(st - 1) != 1).into();
                }
                Quick::Equal(wanted) => {
                    ensure!(st >= 3, at!(st - 1) == 1);
                    st -= 2;
                    at!(st - 1) = ((at!(st - 1) == at!(st)) == wanted).into();
                }
                Quick::Pop(has_result, count) => {
                    let top = st - i32::from(count);
                    ensure!(top >= has_result.into());
                    if has_result {
                        at!(top - 1) = at!(st - 1);
                    }
                    st = top;
                }
                Quick::Jump(target) => go!(target.into()),
                Quick::JumpIf(n, target) => {
                    ensure!(st >= 1);
                    st -= 1;
                    if at!(st) == i16::from(n) {
                        go!(target.into())
                    }
                }
                Quick::Call(is_local, target) => {
                    ensure!(st + 3 <= ht);
                    at!(st) = if is_local { lb as i16 } else { 0 };
                    at!(st + 1) = lb as i16;
                    at!(st + 2) = cp as i16 + 1;
                    lb = st;
                    st += 3;
                    go!(target.into())
                }
                Quick::Return(has_result, arguments) => {
                    let base = lb - i32::from(arguments);
                    let link = at!(lb + 1);
                    let resume = at!(lb + 2);
                    ensure!(base >= 0, lb + 3 + i32::from(has_result) <= st, resume >= 0);
                    at!(base) = at!(st - 1);
                    st = base + i32::from(has_result);
                    lb = link.into();
                    go!(resume as usize)
                }
                Quick::General => break,
            }
            go!(cp + 1)
        }
        self.cp = cp as i32;
        self.st = st;
        self.lb = lb;
        left
    }
}
