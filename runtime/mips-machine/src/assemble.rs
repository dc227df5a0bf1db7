//! Lays out the segments and resolves labels. A label belongs to its file unless it is `.globl`; one that its own file
//! does not define is looked for in the others.

use hourglass_source::{Diagnostics, SourceFile, Span};
use rustc_hash::FxHashMap;

use crate::expand::{Expander, Fixup, is_mnemonic, mnemonics, word};
use crate::image::*;
use crate::syntax::{Operand, Statement, Value, error, parse, unescape};

/// The most static data, in bytes.
const LARGEST_DATA: usize = 256 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Segment {
    Text,
    KernelText,
    Data,
    KernelData,
}

struct Assembler<'s> {
    segment: Segment,
    /// The user's and then the kernel's, here and below.
    texts: [Expander<'s>; 2],
    /// The span and the file of each operation.
    origins: [Vec<(Span, usize)>; 2],
    kernel_start: u32,
    data: [Vec<u8>; 2],
    cursors: [usize; 2],
    aligns: bool,
    /// Words of data that hold labels.
    addresses: Vec<(usize, usize, Value<'s>, Span, usize)>,
    file: usize,
    labels: Vec<FxHashMap<&'s str, (u32, Span)>>,
    /// Labels at the data cursor, which move with it if the next item is aligned.
    fresh_labels: Vec<&'s str>,
    globals: Vec<(&'s str, usize)>,
    constants: FxHashMap<&'s str, i64>,
}

/// Assembles files into one program, which starts at `__start` if there is one and otherwise at `main`.
///
/// # Errors
/// Every line that cannot be assembled.
pub fn assemble(files: &[SourceFile]) -> Result<Image, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let parsed: Vec<_> = files.iter().map(|file| parse(file, &mut diagnostics)).collect();
    let statements = || parsed.iter().flatten().map(|(statement, _)| statement);
    let old_vector = [Operand::Value(Value { symbol: None, number: EXCEPTION_VECTORS[0].into() })];
    let is_mips1 = statements()
        .any(|statement| matches!(statement, Statement::Operation(".ktext", address) if address[..] == old_vector));
    let mut assembler = Assembler {
        segment: Segment::Text,
        texts: [(); 2].map(|()| Expander { out: Vec::new(), is_mips1 }),
        origins: Default::default(),
        kernel_start: KERNEL_TEXT_BASE,
        data: Default::default(),
        cursors: [(DEFAULT_DATA - DATA_BASE) as usize, 0],
        aligns: true,
        addresses: Vec::new(),
        file: 0,
        labels: vec![FxHashMap::default(); files.len()],
        fresh_labels: Vec::new(),
        globals: Vec::new(),
        constants: FxHashMap::default(),
    };
    for (file, statements) in parsed.into_iter().enumerate() {
        for (statement, _) in &statements {
            if let &Statement::Constant(name, value) = statement {
                assembler.constants.insert(name, assembler.substitute(value).number);
            }
        }
        (assembler.file, assembler.segment) = (file, Segment::Text);
        assembler.fresh_labels.clear();
        for (statement, span) in statements {
            assembler.statement(statement, span, &mut diagnostics);
        }
    }
    let start = files.last().map_or(Span::NONE, |file| file.span(0..0));
    let image = (!diagnostics.has_errors()).then(|| assembler.link(start, &mut diagnostics));
    image.filter(|_| !diagnostics.has_errors()).ok_or(diagnostics)
}

impl<'s> Assembler<'s> {
    fn kernel(&self) -> usize {
        usize::from(matches!(self.segment, Segment::KernelText | Segment::KernelData))
    }

    fn in_text(&self) -> bool {
        matches!(self.segment, Segment::Text | Segment::KernelText)
    }

    fn here(&self) -> u32 {
        let kernel = self.kernel();
        match self.in_text() {
            true => [TEXT_BASE, self.kernel_start][kernel].wrapping_add(4 * self.texts[kernel].out.len() as u32),
            false => [DATA_BASE, KERNEL_DATA_BASE][kernel] + self.cursors[kernel] as u32,
        }
    }

    fn substitute(&self, value: Value<'s>) -> Value<'s> {
        let constant = value.symbol.and_then(|name| self.constants.get(name));
        constant.map_or(value, |constant| Value {
            symbol: None,
            number: (constant + value.number).clamp(-1 << 40, 1 << 40),
        })
    }

    fn statement(&mut self, statement: Statement<'s>, span: Span, diagnostics: &mut Diagnostics) {
        match statement {
            Statement::Constant(..) => {}
            Statement::Label(name) => {
                let here = self.here();
                self.fresh_labels.extend((!self.in_text()).then_some(name));
                if let Some((_, first)) = self.labels[self.file].insert(name, (here, span)) {
                    diagnostics.push(
                        error(format!("the label `{name}` is defined twice"), span).label(first, "first defined here"),
                    );
                }
            }
            Statement::Operation(name, mut operands) => {
                for operand in &mut operands {
                    if let Operand::Value(value) | Operand::Indexed(value, _) | Operand::Repeated(value, _) = operand {
                        *value = self.substitute(*value);
                    }
                }
                let kernel = self.kernel();
                let result = match name.strip_prefix('.') {
                    Some(directive) => self.directive(directive, &operands, span),
                    None if self.in_text() => self.texts[kernel].instruction(name, &operands),
                    None => Err("an instruction cannot stand in a data segment; write `.text` before it".into()),
                };
                self.origins[kernel].resize(self.texts[kernel].out.len(), (span, self.file));
                match result {
                    Err(_) if !name.starts_with('.') && !is_mnemonic(name) => {
                        diagnostics.error_with(|| {
                            error(format!("there is no instruction `{name}`"), span).suggest(name, mnemonics())
                        });
                    }
                    Err(message) => diagnostics.push(error(message, span)),
                    Ok(()) => {}
                }
            }
        }
    }

    /// Moves the data cursor on, and gives the bytes that it passed.
    fn advance(&mut self, length: usize) -> Result<&mut [u8], String> {
        let (kernel, start) = (self.kernel(), self.cursors[self.kernel()]);
        if self.in_text() {
            return Err("data cannot stand in a text segment; write `.data` before it".into());
        }
        self.cursors[kernel] =
            start.checked_add(length).filter(|&end| end <= LARGEST_DATA).ok_or("the static data is too large")?;
        let data = &mut self.data[kernel];
        data.resize(data.len().max(start + length), 0);
        self.fresh_labels.clear();
        Ok(&mut data[start..start + length])
    }

    fn align(&mut self, size: usize) {
        let kernel = self.kernel();
        self.cursors[kernel] = self.cursors[kernel].next_multiple_of(size);
        let here = self.here();
        for name in &self.fresh_labels {
            self.labels[self.file].entry(name).or_default().0 = here;
        }
    }

    fn directive(&mut self, name: &str, operands: &[Operand<'s>], span: Span) -> Result<(), String> {
        let number = match operands {
            &[Operand::Value(Value { symbol: None, number })] => usize::try_from(number).ok(),
            _ => None,
        };
        match (name, number) {
            ("text" | "ktext" | "data" | "rdata" | "sdata" | "kdata", _) if number.is_some() || operands.is_empty() => {
                self.switch(name, number)?
            }
            ("align", Some(..=16)) if self.in_text() => {}
            ("align", Some(0)) => self.aligns = false,
            ("align", Some(power @ ..=16)) => self.align(1 << power),
            ("space", Some(length)) => drop(self.advance(length)?),
            ("globl" | "global", _) => {
                let names = operands
                    .iter()
                    .filter_map(|operand| if let Operand::Value(value) = operand { value.symbol } else { None });
                self.globals.extend(names.map(|name| (name, self.file)));
            }
            ("extern" | "comm" | "lcomm", _) => {
                let &[
                    Operand::Value(Value { symbol: Some(label), .. }),
                    Operand::Value(Value { symbol: None, number: size @ 0.. }),
                ] = operands
                else {
                    return Err(format!("`.{name}` needs a name and a size"));
                };
                let outer = std::mem::replace(&mut self.segment, Segment::Data);
                self.align(4);
                let here = self.here();
                self.labels[self.file].entry(label).or_insert((here, span));
                let reserved = self.advance(size as usize).map(drop);
                self.segment = outer;
                reserved?;
            }
            ("ascii" | "asciiz", _) => {
                for operand in operands {
                    let Operand::Text(text) = operand else { return Err(format!("`.{name}` needs strings")) };
                    let bytes = unescape(text);
                    self.advance(bytes.len() + usize::from(name == "asciiz"))?[..bytes.len()].copy_from_slice(&bytes);
                }
            }
            ("word" | "half" | "byte", _) => {
                let size =
                    [("word", 4), ("half", 2)].into_iter().find(|known| known.0 == name).map_or(1, |known| known.1);
                if self.aligns && !self.in_text() {
                    self.align(size);
                }
                operands.iter().try_for_each(|&operand| self.numbers(operand, size, span))?;
            }
            ("float" | "double", _) => {
                if self.aligns && !self.in_text() {
                    self.align(if name == "float" { 4 } else { 8 });
                }
                for operand in operands {
                    let number = operand.real().ok_or("expected numbers")?;
                    let bytes =
                        if name == "float" { &(number as f32).to_le_bytes()[..] } else { &number.to_le_bytes() };
                    self.advance(bytes.len())?.copy_from_slice(bytes);
                }
            }
            ("set" | "ent" | "end" | "frame" | "mask" | "fmask" | "file" | "loc" | "option" | "verstamp", _) => {}
            ("text" | "ktext" | "data" | "rdata" | "sdata" | "kdata" | "align" | "space", _) => {
                return Err(format!("`.{name}` needs one number in range"));
            }
            _ => return Err(format!("there is no directive `.{name}`")),
        }
        Ok(())
    }

    fn switch(&mut self, name: &str, address: Option<usize>) -> Result<(), String> {
        self.segment = match name {
            "text" => Segment::Text,
            "ktext" => Segment::KernelText,
            "kdata" => Segment::KernelData,
            _ => Segment::Data,
        };
        self.aligns = true;
        self.fresh_labels.clear();
        let (Some(address), kernel) = (address.filter(|&address| address != self.here() as usize), self.kernel())
        else {
            return Ok(());
        };
        match (self.segment, address.checked_sub([DATA_BASE, KERNEL_DATA_BASE][kernel] as usize)) {
            (Segment::Data | Segment::KernelData, Some(offset @ ..LARGEST_DATA)) => self.cursors[kernel] = offset,
            (Segment::KernelText, _)
                if self.texts[1].out.is_empty()
                    && (KERNEL_TEXT_BASE as usize..KERNEL_DATA_BASE as usize).contains(&address) =>
            {
                self.kernel_start = address as u32 & !3;
            }
            // The text simply goes on, since no program can tell.
            (Segment::Text, _) if address >= TEXT_BASE as usize => {}
            _ => return Err(format!("`.{name}` cannot start at {address:#x}")),
        }
        Ok(())
    }

    fn numbers(&mut self, operand: Operand<'s>, size: usize, span: Span) -> Result<(), String> {
        let (value, count) = match operand {
            Operand::Value(value) => (value, 1),
            Operand::Repeated(value, count) => (value, count as usize),
            _ => return Err("expected numbers".into()),
        };
        if value.symbol.is_some() {
            if (size, count) != (4, 1) {
                return Err("a label takes one whole word".into());
            }
            self.addresses.push((self.kernel(), self.cursors[self.kernel()], value, span, self.file));
        }
        let bytes = word(value.number)?.to_le_bytes();
        for item in self.advance(size * count)?.chunks_mut(size) {
            item.copy_from_slice(&bytes[..size]);
        }
        Ok(())
    }

    fn link(mut self, start: Span, diagnostics: &mut Diagnostics) -> Image {
        let mut image = Image { kernel: (self.texts[0].out.len() + 2, self.kernel_start), ..Image::default() };
        let locals = self.labels.iter().flatten().map(|(&name, &(address, _))| (name, address));
        let globals = self.globals.iter().filter_map(|&(name, file)| Some((name, self.labels[file].get(name)?.0)));
        image.symbols = locals.chain(globals).map(|(name, address)| (name.to_owned(), address)).collect();

        let marker = |opcode| (Operation { opcode, d: DISCARD, s: ZERO, t: ZERO, immediate: 0 }, None);
        let [text, kernel] = self.texts.map(|expander| expander.out);
        let (mut operations, mut origins) = (text, std::mem::take(&mut self.origins[0]));
        for (opcode, more, more_origins) in [
            (Opcode::End, Vec::new(), Vec::new()),
            (Opcode::Exit, kernel, std::mem::take(&mut self.origins[1])),
            (Opcode::End, Vec::new(), Vec::new()),
        ] {
            origins.push(origins.last().copied().unwrap_or((start, 0)));
            operations.push(marker(opcode));
            operations.extend(more);
            origins.extend(more_origins);
        }
        image.operations = operations.iter().map(|&(operation, _)| operation).collect();
        image.spans = origins.iter().map(|&(span, _)| span).collect();

        let mut reported = None;
        let mut resolve = |image: &Image, value: Value, (span, file): (Span, usize), diagnostics: &mut Diagnostics| {
            let Some(name) = value.symbol else { return Some(value.number as u32) };
            let found = self.labels[file].get(name).map(|&(address, _)| address).or_else(|| image.symbol(name));
            if found.is_none() && reported.replace(span) != Some(span) {
                diagnostics.error_with(|| {
                    error(format!("there is no label `{name}`"), span)
                        .suggest(name, image.symbols.keys().map(String::as_str))
                });
            }
            found.map(|address| address.wrapping_add(value.number as u32))
        };
        for (index, (&(_, fixup), &origin)) in operations.iter().zip(&origins).enumerate() {
            image.operations[index].immediate = match fixup {
                None => continue,
                Some(Fixup::Skip(distance)) => (index + distance) as i32,
                Some(Fixup::Upper(value)) => {
                    (resolve(&image, value, origin, diagnostics).unwrap_or(0) & !0xFFFF) as i32
                }
                Some(Fixup::Lower(value)) => (resolve(&image, value, origin, diagnostics).unwrap_or(0) & 0xFFFF) as i32,
                Some(Fixup::Target(value)) => resolve(&image, value, origin, diagnostics).map_or(0, |address| {
                    let target = image.index_of(address);
                    target.is_none().then(|| {
                        diagnostics.push(error("this jumps to something that is not an instruction", origin.0))
                    });
                    target.unwrap_or(0) as i32
                }),
            };
        }
        for &(kernel, offset, value, span, file) in &self.addresses {
            self.data[kernel][offset..offset + 4]
                .copy_from_slice(&resolve(&image, value, (span, file), diagnostics).unwrap_or(0).to_le_bytes());
        }
        [image.data, image.kernel_data] = self.data;
        match image.symbol("__start").or(image.symbol("main")).and_then(|address| image.index_of(address)) {
            Some(entry) => image.entry = entry,
            None => diagnostics.push(
                error("no instruction is labelled `main` or `__start`", start)
                    .help("code from coolc needs its runtime: pass `--exception-file trap.handler`"),
            ),
        }
        image
    }
}
