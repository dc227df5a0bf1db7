//! The instruction set.

/// The largest word; its negation is the smallest.
pub const MAXINT: i32 = 32767;
/// The largest data store whose top, HB, is still a word.
pub const DATA_WORDS: usize = MAXINT as usize;
/// The largest code store that leaves a word for the address of each primitive.
pub const CODE_WORDS: usize = MAXINT as usize - Primitive::ALL.len();

macro_rules! numbered {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $spelling:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $(#[doc = concat!("`", $spelling, "`")] $variant,)* }

        impl $name {
            /// All of them, in the order of their numbers.
            pub const ALL: &[$name] = &[$($name::$variant,)*];

            /// The name in a listing.
            pub fn name(self) -> &'static str {
                [$($spelling,)*][self as usize]
            }

            /// The one with a name, in any case.
            pub fn named(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|known| known.name().eq_ignore_ascii_case(name))
            }
        }
    };
}

numbered! {
    /// A register.
    Register {
        Cb "CB", Ct "CT", Pb "PB", Pt "PT", Sb "SB", St "ST", Hb "HB", Ht "HT",
        Lb "LB", L1 "L1", L2 "L2", L3 "L3", L4 "L4", L5 "L5", L6 "L6", Cp "CP",
    }
}

numbered! {
    /// A primitive routine.
    Primitive {
        Id "id", Not "not", And "and", Or "or", Succ "succ", Pred "pred", Neg "neg", Add "add", Sub "sub", Mult "mult",
        Div "div", Mod "mod", Lt "lt", Le "le", Ge "ge", Gt "gt", Eq "eq", Ne "ne", Eol "eol", Eof "eof", Get "get",
        Put "put", GetEol "geteol", PutEol "puteol", GetInt "getint", PutInt "putint", New "new", Dispose "dispose",
    }
}

impl Register {
    /// The display register for the frame that is `levels` static links away, if there is one.
    pub fn display(levels: u32) -> Option<Register> {
        (levels <= 6).then(|| Register::ALL[Register::Lb as usize + levels as usize])
    }
}

/// An instruction, with the book's fields in the order of `LOAD(n) d[r]`.
///
/// A displacement from PB is always in the book's numbering, where `id` is 1; dialects differ only in files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    /// `LOAD(n) d[r]`
    Load(u16, i16, Register),
    /// `LOADA d[r]`
    LoadAddress(i16, Register),
    /// `LOADI(n)`
    LoadIndirect(u16),
    /// `LOADL d`
    LoadLiteral(i16),
    /// `STORE(n) d[r]`
    Store(u16, i16, Register),
    /// `STOREI(n)`
    StoreIndirect(u16),
    /// `CALL(n) d[r]`, where `n` is the register that gives the static link.
    Call(Register, i16, Register),
    /// `CALL` of a primitive routine.
    Primitive(Primitive),
    /// `CALLI`
    CallIndirect,
    /// `RETURN(n) d`
    Return(u16, i16),
    /// `PUSH d`
    Push(i16),
    /// `POP(n) d`
    Pop(u16, i16),
    /// `JUMP d[r]`
    Jump(i16, Register),
    /// `JUMPI`
    JumpIndirect,
    /// `JUMPIF(n) d[r]`
    JumpIf(u16, i16, Register),
    /// `HALT`
    Halt,
}

impl Instruction {
    /// The displacement and the register, if it has an address.
    pub fn address(&mut self) -> Option<(&mut i16, Register)> {
        use Instruction::*;
        match self {
            Load(_, d, r) | LoadAddress(d, r) | Store(_, d, r) | Call(_, d, r) | Jump(d, r) | JumpIf(_, d, r) => {
                Some((d, *r))
            }
            _ => None,
        }
    }

    /// The code address that it names, if it is relative to CB.
    pub fn target(mut self) -> Option<usize> {
        self.address().filter(|(_, register)| *register == Register::Cb).and_then(|(d, _)| usize::try_from(*d).ok())
    }
}
