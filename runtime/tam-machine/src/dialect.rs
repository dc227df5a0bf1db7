//! Object files: four big-endian 32-bit integers for each instruction, in one of three numberings.

use crate::{CODE_WORDS, Instruction, MAXINT, Primitive, Register};

/// How a family of TAM tools numbers opcodes and primitives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Opcode 9 is unused, and `id` is PB+1.
    #[default]
    Book,
    /// Opcode 9 is unused, and `id` is PB+0.
    Stirling,
    /// No opcode is unused, and `id` is PB+0.
    Tools2022,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: [Dialect; 3] = [Dialect::Book, Dialect::Stirling, Dialect::Tools2022];

    /// The name for `--dialect`.
    pub fn name(self) -> &'static str {
        ["book", "stirling", "tools-2022"][self as usize]
    }

    /// The dialect with a name.
    ///
    /// # Errors
    /// A message that lists the names.
    pub fn named(name: &str) -> Result<Dialect, String> {
        let found = Dialect::ALL.into_iter().find(|dialect| dialect.name() == name);
        found.ok_or_else(|| format!("there is no dialect `{name}`; --dialect takes book, stirling or tools-2022"))
    }

    /// What is added to the book's displacement of a primitive.
    fn primitive_shift(self) -> i32 {
        if self == Dialect::Book { 0 } else { -1 }
    }

    /// What this dialect's compiler writes in the unused `n` field of a call of a primitive.
    pub(crate) fn primitive_link(self) -> i32 {
        if self == Dialect::Book { Register::Sb as i32 } else { 0 }
    }
}

const UNUSED_OPCODE: i32 = 9;

/// The bytes of an object file.
pub fn encode(code: &[Instruction], dialect: Dialect) -> Vec<u8> {
    let fields = |&instruction: &Instruction| {
        use Instruction::*;
        let none = Register::Cb;
        let (op, r, n, d) = match instruction {
            Load(n, d, r) => (0, r, n, d),
            LoadAddress(d, r) => (1, r, 0, d),
            LoadIndirect(n) => (2, none, n, 0),
            LoadLiteral(d) => (3, none, 0, d),
            Store(n, d, r) => (4, r, n, d),
            StoreIndirect(n) => (5, none, n, 0),
            Call(link, d, r) => (6, r, link as u16, d),
            Primitive(primitive) => (6, Register::Pb, dialect.primitive_link() as u16, primitive as i16 + 1),
            CallIndirect => (7, none, 0, 0),
            Return(n, d) => (8, none, n, d),
            Push(d) => (10, none, 0, d),
            Pop(n, d) => (11, none, n, d),
            Jump(d, r) => (12, r, 0, d),
            JumpIndirect => (13, none, 0, 0),
            JumpIf(n, d, r) => (14, r, n, d),
            Halt => (15, none, 0, 0),
        };
        let op = op - i32::from(dialect == Dialect::Tools2022 && op > UNUSED_OPCODE);
        [op, r as i32, n.into(), i32::from(d) + if r == Register::Pb { dialect.primitive_shift() } else { 0 }]
    };
    code.iter().flat_map(fields).flat_map(i32::to_be_bytes).collect()
}

/// The op, r, n and d of each instruction.
pub(crate) fn fields(bytes: &[u8]) -> impl Iterator<Item = [i32; 4]> {
    let field = |bytes: &[u8], at: usize| i32::from_be_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]);
    bytes.chunks_exact(16).map(move |bytes| [0, 4, 8, 12].map(|at| field(bytes, at)))
}

/// The instructions of an object file.
///
/// # Errors
/// What makes it no object file of this dialect.
pub fn decode(bytes: &[u8], dialect: Dialect) -> Result<Vec<Instruction>, String> {
    match bytes.len() {
        0 => return Err("it is empty".into()),
        length if !length.is_multiple_of(16) => {
            return Err(format!("its length, {length} bytes, is not a multiple of 16"));
        }
        length if length / 16 > CODE_WORDS => return Err(format!("it has more than {CODE_WORDS} instructions")),
        _ => {}
    }
    let decoded = |(address, fields): (usize, [i32; 4])| {
        let [op, r, n, d] = fields;
        instruction(fields, dialect)
            .ok_or_else(|| format!("at address {address}, op {op}, r {r}, n {n}, d {d} is not an instruction"))
    };
    fields(bytes).enumerate().map(decoded).collect()
}

fn instruction([op, r, n, d]: [i32; 4], dialect: Dialect) -> Option<Instruction> {
    use Instruction::*;
    let register = |number: i32| Register::ALL.get(usize::try_from(number).ok()?).copied();
    let op = op.checked_add((dialect == Dialect::Tools2022 && op >= UNUSED_OPCODE).into())?;
    let r = register(r)?;
    let d = d.checked_sub(if r == Register::Pb { dialect.primitive_shift() } else { 0 })?;
    let link = register(n);
    let n = u16::try_from(n).ok().filter(|&n| i32::from(n) <= MAXINT)?;
    let d = i16::try_from(d).ok().filter(|&d| d != i16::MIN)?;
    Some(match op {
        0 => Load(n, d, r),
        1 => LoadAddress(d, r),
        2 => LoadIndirect(n),
        3 => LoadLiteral(d),
        4 => Store(n, d, r),
        5 => StoreIndirect(n),
        6 if r == Register::Pb => Primitive(*self::Primitive::ALL.get(usize::try_from(d - 1).ok()?)?),
        6 => Call(link?, d, r),
        7 => CallIndirect,
        8 => Return(n, d),
        10 => Push(d),
        11 => Pop(n, d),
        12 => Jump(d, r),
        13 => JumpIndirect,
        14 => JumpIf(n, d, r),
        15 => Halt,
        _ => return None,
    })
}
