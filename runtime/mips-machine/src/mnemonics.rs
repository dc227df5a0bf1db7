//! Every name that may start an instruction's line, and the operands that SPIM takes after it.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::instructions::{Bank, Field, INSTRUCTIONS, Instruction, Opcode};
use crate::syntax::{self, Operand, Spelling};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Signed,
    Unsigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Relation { Equal, Unequal, Less, AtMost, Greater, AtLeast }

/// An instruction that the assembler makes out of real ones. An opcode in it is the one that does the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Pseudo {
    Nop, SuperscalarNop, Move, LoadImmediate, LoadAddress, Negate(Opcode), Not, Absolute,
    CheckedMultiply(Sign), Remainder(Opcode), RotateLeft, RotateRight, Set(Relation, Sign),
    Always(Opcode), BranchOnZero(Opcode), Branch(Relation, Sign),
    TwoWords(Opcode), UnalignedWord(Opcode, Opcode), LoadUnalignedHalf(Opcode), StoreUnalignedHalf,
    Single(Opcode), Double(Opcode), MoveDouble(Opcode), LoadSingle, LoadDouble,
    /// It is in the second revision of MIPS32. SPIM warns of it and leaves it out.
    Ignored,
}

#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Real(&'static Instruction),
    Pseudo(Pseudo),
}

#[derive(Debug)]
pub struct Mnemonic {
    pub meaning: Meaning,
    pub forms: Forms,
}

/// The lists of operands that SPIM takes, with a bar between two lists and a letter for each operand:
///
/// | | | | |
/// | --- | --- | --- | --- |
/// | `r` a register | `f` a floating-point register | `c` either of those | `x` a number with a point |
/// | `n` one number | `l` one label | `i` a number or a sum | `a` an address |
/// | `v` one number or one label | `s` a string | `m` a value and a count | `+` more like the last |
#[derive(Clone, Debug)]
pub struct Forms(pub std::borrow::Cow<'static, str>);

impl Forms {
    pub fn admit(&self, operands: &[Operand]) -> bool {
        self.0.split('|').any(|form| match form.as_bytes() {
            &[letter, b'+'] => !operands.is_empty() && operands.iter().all(|&operand| fits(letter, operand)),
            form => {
                form.len() == operands.len()
                    && form.iter().zip(operands).all(|(&letter, &operand)| fits(letter, operand))
            }
        })
    }

    /// Each form as it might be written.
    pub fn examples(&self, name: &str) -> Vec<String> {
        let example = |form: &str| {
            let operand = |(at, letter)| match letter {
                'r' => format!("$t{at}"),
                'f' => format!("$f{}", 2 * at),
                'c' => "$12".into(),
                'x' => "1.5".into(),
                'l' => "label".into(),
                'a' => "4($sp)".into(),
                's' => "\"text\"".into(),
                'm' => "0:10".into(),
                '+' => "…".into(),
                _ => "4".into(),
            };
            format!("{name} {}", form.char_indices().map(operand).collect::<Vec<_>>().join(", ")).trim_end().to_owned()
        };
        self.0.split('|').map(example).collect()
    }
}

fn fits(letter: u8, operand: Operand) -> bool {
    use Operand::*;
    let is_one = |value: syntax::Value| value.spelling == Spelling::Single;
    match (letter, operand) {
        (b'r' | b'c', Register(_)) | (b'f' | b'c', FloatRegister(_)) | (b'x', Real(_)) | (b's', Text(_)) => true,
        (b'n', Value(value)) => is_one(value) && value.label.is_none(),
        (b'l', Value(value)) => is_one(value) && value.label.is_some(),
        (b'v', Value(value)) | (b'm', Repeated(value, _)) => is_one(value),
        (b'i', Value(value)) => value.spelling == Spelling::Sum || is_one(value) && value.label.is_none(),
        (b'a', Value(value) | Indexed(value, _)) => value.spelling != Spelling::Foreign,
        _ => false,
    }
}

#[rustfmt::skip]
const PSEUDO: &[(&str, &[(&str, Pseudo)])] = { use {Opcode::*, Pseudo::*, Relation::*, Sign::*}; &[
    ("", &[("nop", Nop), ("ssnop", SuperscalarNop)]),
    ("rr", &[("move", Move), ("neg", Negate(Sub)), ("negu", Negate(Subu)), ("not", Not), ("abs", Absolute)]),
    ("ri", &[("li", LoadImmediate)]),
    ("rrr|rri", &[
        ("mulo", CheckedMultiply(Signed)), ("mulou", CheckedMultiply(Unsigned)), ("rem", Remainder(Div)), ("remu", Remainder(Divu)),
        ("rol", RotateLeft), ("ror", RotateRight), ("seq", Set(Equal, Signed)), ("sne", Set(Unequal, Signed)),
        ("sle", Set(AtMost, Signed)), ("sgt", Set(Greater, Signed)), ("sge", Set(AtLeast, Signed)),
        ("sleu", Set(AtMost, Unsigned)), ("sgtu", Set(Greater, Unsigned)), ("sgeu", Set(AtLeast, Unsigned))]),
    ("l", &[("b", Always(Bgez)), ("bal", Always(Bgezal))]),
    ("rl", &[("beqz", BranchOnZero(Beq)), ("bnez", BranchOnZero(Bne))]),
    ("rrl|ril", &[
        ("blt", Branch(Less, Signed)), ("ble", Branch(AtMost, Signed)), ("bgt", Branch(Greater, Signed)), ("bge", Branch(AtLeast, Signed)),
        ("bltu", Branch(Less, Unsigned)), ("bleu", Branch(AtMost, Unsigned)), ("bgtu", Branch(Greater, Unsigned)), ("bgeu", Branch(AtLeast, Unsigned))]),
    ("ra", &[
        ("la", LoadAddress), ("ld", TwoWords(Lw)), ("sd", TwoWords(Sw)), ("ulw", UnalignedWord(Lwl, Lwr)), ("usw", UnalignedWord(Swl, Swr)),
        ("ulh", LoadUnalignedHalf(Lb)), ("ulhu", LoadUnalignedHalf(Lbu)), ("ush", StoreUnalignedHalf)]),
    ("fa", &[("l.s", Single(Lwc1)), ("l.d", Double(Ldc1))]),
    ("fa|ra", &[("s.s", Single(Swc1)), ("s.d", Double(Sdc1))]),
    ("rc", &[("mfc1.d", MoveDouble(Mfc1)), ("mtc1.d", MoveDouble(Mtc1))]),
    ("fx", &[("li.s", LoadSingle), ("li.d", LoadDouble)]),
]};

const IGNORED: &str = "\
    alnv.ps ceil.l.d ceil.l.s cvt.d.l cvt.l.d cvt.l.s cvt.ps.s cvt.s.l cvt.s.pl cvt.s.pu deret di ehb ei ext floor.l.d \
    floor.l.s ins ldxc1 luxc1 lwxc1 madd.d madd.s mfhc1 mfhc2 msub.d msub.s mthc1 mthc2 nmadd.d nmadd.s nmsub.d nmsub.s \
    prefx rdhwr rdpgpr recip.d recip.s rotr rotrv round.l.d round.l.s rsqrt.d rsqrt.s sdbbp sdxc1 seb seh suxc1 swxc1 \
    synci trunc.l.d trunc.l.s wrpgpr wsbh";

/// Most instructions take just what their fields hold. SPIM lets some stand for others too.
fn forms(instruction: &Instruction) -> Forms {
    use Opcode::*;
    let letter = |field: &Field| match *field {
        Field::Reads(bank, _) | Field::Writes(bank, _) => match bank {
            Bank::General => 'r',
            Bank::Float => 'f',
            Bank::Flag => 'n',
            Bank::Special => 'c',
        },
        Field::Small(_) => 'n',
        Field::Signed | Field::Unsigned => 'i',
        Field::Address => 'a',
        Field::Branch | Field::Jump => 'l',
    };
    let own: String = instruction.fields.iter().map(letter).collect();
    Forms(match instruction.opcode {
        Add | Addu | Sub | Subu | And | Or | Xor | Nor | Slt | Sltu => "rrr|rri|ri".into(),
        Addi | Addiu | Andi | Ori | Xori | Slti | Sltiu => "rri|ri".into(),
        Sll | Srl | Sra => "rrn|rrr".into(),
        Sllv | Srlv | Srav => "rrr|rrn|rn".into(),
        Mul => "rrr|rri".into(),
        Div | Divu => "rr|rrr|rri".into(),
        Clz | Clo => "rr".into(),
        Beq | Bne | Beql | Bnel => "rrl|ril".into(),
        J | Jal | Jr | Jalr => "l|r|rr".into(),
        Mfc1 | Mtc1 => "rc".into(),
        Hint if own == "na" => "nv".into(),
        Hint => "|n".into(),
        // The first flag need not be named.
        _ if own == "nl" || own == "nff" => format!("{}|{own}", &own[1..]).into(),
        _ => own.into(),
    })
}

static MNEMONICS: LazyLock<FxHashMap<&str, Mnemonic>> = LazyLock::new(|| {
    let mut all = FxHashMap::default();
    for instruction in INSTRUCTIONS.iter() {
        all.insert(&*instruction.name, Mnemonic { meaning: Meaning::Real(instruction), forms: forms(instruction) });
    }
    let pseudo =
        PSEUDO.iter().flat_map(|&(forms, members)| members.iter().map(move |&(name, what)| (name, what, forms)));
    for (name, what, forms) in pseudo.chain(IGNORED.split(' ').map(|name| (name, Pseudo::Ignored, ""))) {
        all.insert(name, Mnemonic { meaning: Meaning::Pseudo(what), forms: Forms(forms.into()) });
    }
    all
});

impl Mnemonic {
    pub fn named(name: &str) -> Option<&'static Mnemonic> {
        MNEMONICS.get(name)
    }
}

/// The name of every instruction and pseudo-instruction that the assembler knows, in no particular order.
pub fn mnemonics() -> impl Iterator<Item = &'static str> {
    MNEMONICS.keys().copied()
}
