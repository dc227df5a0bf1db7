//! The assembly file: the start, each function, the way to report a failure, and the data.

use hourglass::codegen::{Listing, Symbol, Text};
use hourglass::ir::{DataId, Datum, FunctionId, Program, TextId};
use hourglass::library::{Statics, used_data_and_globals};
use hourglass::passes::lowering::Layout;
use hourglass::plugin::BuildError;
use hourglass::source::{Sources, Span};

use crate::cgen::Generator;
use crate::frame::Frame;

/// The most bytes of globals, or of one frame.
const LARGEST: i32 = 1 << 28;

pub struct Assembly {
    pub file: Text,
    /// Each place where the program can fail, with its message.
    pub failures: Vec<(Span, TextId)>,
}

/// The file as it is written.
pub struct File<'f, 'a> {
    pub program: &'f Program<'a>,
    pub sources: &'f Sources,
    pub listing: Listing<'f, 'a>,
    pub failures: Vec<(Span, TextId)>,
    pub statics: Statics,
    /// The strings that failures print.
    pub messages: Vec<DataId>,
    pub label_count: usize,
}

pub fn entry_label(program: &Program, function: FunctionId) -> String {
    format!("{}_entry", Symbol::Code(function).spelling(program))
}

/// `has_temporaries` says whether operands wait in the frame, rather than being pushed.
pub fn assembly(program: &Program, sources: &Sources, has_temporaries: bool) -> Result<Assembly, BuildError> {
    let too_large = || BuildError::does_not_fit(&format!("its variables take more than {LARGEST} bytes"), Span::NONE);
    let listing = Listing::new(program, sources, "        # ", true);
    let (failures, statics, messages) = Default::default();
    let mut file = File { program, sources, listing, failures, statics, messages, label_count: 0 };
    let call = format!("jal {}", entry_label(program, program.entry()));
    file.listing.text("        .text");
    file.listing.text("main:");
    for instruction in ["addiu $sp $sp -8", &call, "li $v0 10", "syscall"] {
        file.listing.text(&format!("        {instruction}"));
    }

    for (id, body) in program.bodies() {
        let function = program.function(id);
        let frame = Frame::new(program, function, body, has_temporaries);
        if frame.size >= LARGEST {
            return Err(too_large());
        }
        file.listing.library = function.span.is_none() && id != program.entry();
        file.listing.text("");
        Generator::new(&mut file, frame, has_temporaries).function(id, body);
    }

    file.listing.library = true;
    file.listing.text("");
    include_str!("failures.s").lines().for_each(|line| file.listing.text(line));
    let (mut data, globals) = used_data_and_globals(program);
    data.append(&mut file.messages);
    data.sort_unstable();
    data.dedup();
    data.into_iter().for_each(|block| file.data(block));
    let mut total = 0i32;
    for global in globals {
        let size = Layout::BYTES_32.size(program, program.variable(global).ty);
        total = total.checked_add(size).filter(|&total| total < LARGEST).ok_or_else(too_large)?;
        file.listing.text(&format!("{}: .space {size}", Symbol::Global(global).spelling(program)));
    }
    Ok(Assembly { file: file.listing.finish()?, failures: file.failures })
}

impl File<'_, '_> {
    fn data(&mut self, block: DataId) {
        let program = self.program;
        self.listing.text(&format!("{}:", Symbol::Data(block).spelling(program)));
        for &item in program.data(block).1 {
            let word = match item {
                Datum::Word(number) => number.to_string(),
                Datum::Code(function) => entry_label(program, function),
                Datum::Address(other) => Symbol::Data(other).spelling(program),
                Datum::Bytes(text) => {
                    self.listing.bytes(program.text(text), "        .ascii ", "        .byte ");
                    self.listing.text("        .align 2");
                    continue;
                }
                _ => unreachable!("the library makes no other data"),
            };
            self.listing.text(&format!("        .word {word}"));
        }
    }
}
