//! What can go wrong in a run, and the coprocessor that tells a program's own handler of it.

use hourglass_ir::failure;
use hourglass_source::{Diagnostic, Span};

use super::{Machine, Stop};
use crate::version::Version;

#[derive(Clone, Copy, Debug)]
pub enum Fault {
    Unaligned { address: u32, size: u32, is_store: bool },
    NoData(u32),
    NoInstruction(u32),
    PastTheEnd,
    Break,
    Trap,
    Overflow,
    Unordered,
    FloatControl,
    Reserved,
    NoCoprocessor,
    NoString(u32),
    NoBuffer { address: u32, length: usize },
    NegativeBreak,
    NoSystemCall(i32),
}

impl Fault {
    /// Its code in the Cause register, if it is an exception at all.
    fn cause(self) -> Option<i32> {
        use Fault::*;
        Some(match self {
            Unaligned { is_store: false, .. } => 4,
            Unaligned { is_store: true, .. } => 5,
            NoInstruction(_) => 6,
            NoData(_) => 7,
            Break => 9,
            Reserved => 10,
            NoCoprocessor => 11,
            Overflow => 12,
            Trap => 13,
            Unordered | FloatControl => 15,
            PastTheEnd | NoString(_) | NoBuffer { .. } | NegativeBreak | NoSystemCall(_) => return None,
        })
    }

    fn bad_address(self) -> Option<u32> {
        match self {
            Fault::Unaligned { address, .. } | Fault::NoData(address) | Fault::NoInstruction(address) => Some(address),
            _ => None,
        }
    }

    pub fn word(self, span: Span) -> Diagnostic {
        use Fault::*;
        let message = match self {
            Unaligned { address, size, .. } => format!("bad address: {address:#010x} is not a multiple of {size}"),
            NoData(address @ 0xFFFF_0000..0xFFFF_0010) => {
                format!("bad address: {address:#010x} is for memory-mapped input and output, which is not simulated")
            }
            NoData(address) => format!("bad address: there is no data at {address:#010x}"),
            NoInstruction(address) => format!("bad address: there is no instruction at {address:#010x}"),
            PastTheEnd => "the program ran past its last instruction".into(),
            Break => "a break was reached, as by a division by zero".into(),
            Trap => "a trap was reached, and its condition holds".into(),
            Overflow => "arithmetic overflow".into(),
            Unordered => "a comparison met a NaN".into(),
            FloatControl => "only the flags of the floating-point status can be set".into(),
            Reserved => "this word is not an instruction that SPIM can execute".into(),
            NoCoprocessor => "there is no second coprocessor".into(),
            NoString(address) => format!("bad address: there is no string at {address:#010x}"),
            NoBuffer { address, length } => format!("bad address: there are not {length} bytes at {address:#010x}"),
            NegativeBreak => "`sbrk` cannot give memory back".into(),
            NoSystemCall(number @ (30..=36 | 40..=44 | 50..=59)) => {
                format!("there is no system call {number}: it is MARS's, and Hourglass follows SPIM")
            }
            NoSystemCall(number) => format!("there is no system call {number}"),
        };
        failure::report(message, span)
    }
}

const BAD_ADDRESS: u8 = 8;
const STATUS: u8 = 12;
const CAUSE: u8 = 13;
const RETURN_ADDRESS: u8 = 14;
/// The bit of the status that says that an exception is being handled.
const IN_EXCEPTION: i32 = 2;

pub struct Coprocessor0 {
    registers: [i32; 32],
    /// What `cfc0` and `ctc0` reach. It means nothing.
    pub control: [i32; 32],
    version: Version,
}

impl Coprocessor0 {
    pub fn new(version: Version) -> Self {
        let mut coprocessor = Coprocessor0 { registers: [0; 32], control: [0; 32], version };
        if version == Version::Spim8 {
            // User mode, with every interrupt unmasked and none enabled.
            coprocessor.set(STATUS, 0x3000_FF10);
        }
        coprocessor
    }

    pub fn get(&self, number: u8) -> i32 {
        self.registers[usize::from(number)]
    }

    /// Only some bits of the status and the cause exist.
    pub fn set(&mut self, number: u8, value: i32) {
        self.registers[usize::from(number)] = match (self.version, number) {
            (Version::Spim8, STATUS) => value & 0xF000_FF13_u32 as i32 | 0x3000_0010,
            (Version::Spim8, CAUSE) => value & 0x8000_FF7C_u32 as i32,
            _ => value,
        };
    }

    /// Ends the handling of an exception, and gives where to go on.
    pub fn finish(&mut self) -> u32 {
        self.set(STATUS, self.get(STATUS) & !IN_EXCEPTION);
        self.get(RETURN_ADDRESS) as u32
    }
}

impl Machine<'_> {
    /// Gives the index of the program's exception handler, if it has one to take this fault.
    ///
    /// SPIM 6's handlers only say which exception it was and stop. A bad address is better shown with its line.
    #[cold]
    pub(super) fn raise(&mut self, fault: Fault) -> Result<usize, Stop> {
        let image = self.image;
        let is_kept = self.next >= image.kernel || image.version == Version::Spim6 && fault.bad_address().is_some();
        let handler = image.index_of(image.version.exception_vector()).filter(|&index| image.is_written(index));
        let (Some(cause), Some(handler), false) = (fault.cause(), handler, is_kept) else {
            return Err(Stop::Fault(fault));
        };
        let coprocessor = &mut self.coprocessor;
        coprocessor.set(CAUSE, cause << 2);
        coprocessor.set(RETURN_ADDRESS, image.address_of(self.next) as i32);
        coprocessor.set(STATUS, coprocessor.get(STATUS) | IN_EXCEPTION);
        if let Some(address) = fault.bad_address() {
            coprocessor.set(BAD_ADDRESS, address as i32);
        }
        Ok(handler)
    }
}
