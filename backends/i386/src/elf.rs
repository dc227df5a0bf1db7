//! A static executable in Linux's format, with a symbol for each function.

use std::ops::Range;

use hourglass_source::Span;
use object::write::elf::{FileHeader, ProgramHeader, SectionHeader, Sym, Writer};
use object::{Endianness, elf};

pub const PAGE: u32 = 4096;
/// Where the file's first byte is in memory. Every other is as far from there as it is in the file.
const BASE: u32 = 0x0804_8000;
/// The headers have the first page.
pub const TEXT_START: u32 = BASE + PAGE;

/// A program as it is in memory.
#[derive(Default)]
pub struct Image {
    pub text: Vec<u8>,
    pub data_start: u32,
    pub data: Vec<u8>,
    /// How many bytes of zeros follow the data.
    pub zeros: u32,
    /// Each function's name and addresses.
    pub functions: Vec<(String, Range<u32>)>,
    /// Where the code for each piece of source starts, in order.
    pub spans: Vec<(u32, Span)>,
}

/// A part of the image, which is both a segment for Linux to load and a section for tools to read.
struct Part<'p> {
    name: &'static [u8],
    start: u32,
    bytes: &'p [u8],
    zeros: u32,
    segment_flags: u32,
    section_flags: u32,
}

impl Part<'_> {
    fn offset(&self) -> usize {
        (self.start - BASE) as usize
    }
}

pub fn executable(image: &Image) -> Vec<u8> {
    let parts = [
        Part {
            name: b".text",
            start: TEXT_START,
            bytes: &image.text,
            zeros: 0,
            segment_flags: elf::PF_X,
            section_flags: elf::SHF_EXECINSTR,
        },
        Part {
            name: b".data",
            start: image.data_start,
            bytes: &image.data,
            zeros: image.zeros,
            segment_flags: elf::PF_W,
            section_flags: elf::SHF_WRITE,
        },
    ];
    let mut file = Vec::new();
    let mut writer = Writer::new(Endianness::Little, false, &mut file);

    // The writer is first told what there will be, and is then given it in the same order.
    writer.reserve_file_header();
    writer.reserve_program_headers(parts.len() as u32 + 1);
    writer.reserve_null_section_index();
    let sections = parts.each_ref().map(|part| {
        writer.reserve_until(part.offset() + part.bytes.len());
        (writer.reserve_section_index(), writer.add_section_name(part.name))
    });
    let text = Some(sections[0].0);
    writer.reserve_null_symbol_index();
    let mut symbols = Vec::new();
    for (name, addresses) in &image.functions {
        writer.reserve_symbol_index(text);
        symbols.push(Sym {
            name: Some(writer.add_string(name.as_bytes())),
            section: text,
            st_info: elf::STB_GLOBAL << 4 | elf::STT_FUNC,
            st_other: 0,
            st_shndx: 0,
            st_value: addresses.start.into(),
            st_size: addresses.len() as u64,
        });
    }
    writer.reserve_symtab_section_index();
    writer.reserve_strtab_section_index();
    writer.reserve_shstrtab_section_index();
    writer.reserve_symtab();
    writer.reserve_strtab();
    writer.reserve_shstrtab();
    writer.reserve_section_headers();

    write_headers(&mut writer, &parts);
    for part in &parts {
        writer.pad_until(part.offset());
        writer.write(part.bytes);
    }
    writer.write_null_symbol();
    for symbol in &symbols {
        writer.write_symbol(symbol);
    }
    writer.write_strtab();
    writer.write_shstrtab();
    writer.write_null_section_header();
    for (part, (_, name)) in parts.iter().zip(sections) {
        writer.write_section_header(&SectionHeader {
            name: Some(name),
            sh_type: elf::SHT_PROGBITS,
            sh_flags: (elf::SHF_ALLOC | part.section_flags).into(),
            sh_addr: part.start.into(),
            sh_offset: part.offset() as u64,
            sh_size: part.bytes.len() as u64,
            sh_link: 0,
            sh_info: 0,
            sh_addralign: 4,
            sh_entsize: 0,
        });
    }
    writer.write_symtab_section_header(1);
    writer.write_strtab_section_header();
    writer.write_shstrtab_section_header();
    file
}

fn write_headers(writer: &mut Writer, parts: &[Part]) {
    let header = FileHeader {
        os_abi: elf::ELFOSABI_SYSV,
        abi_version: 0,
        e_type: elf::ET_EXEC,
        e_machine: elf::EM_386,
        e_entry: TEXT_START.into(),
        e_flags: 0,
    };
    writer.write_file_header(&header).expect("a vector has room");
    // This one only says that the stack holds no code.
    let stack = ProgramHeader {
        p_type: elf::PT_GNU_STACK,
        p_flags: elf::PF_R | elf::PF_W,
        p_offset: 0,
        p_vaddr: 0,
        p_paddr: 0,
        p_filesz: 0,
        p_memsz: 0,
        p_align: PAGE.into(),
    };
    for part in parts {
        writer.write_program_header(&ProgramHeader {
            p_type: elf::PT_LOAD,
            p_flags: elf::PF_R | part.segment_flags,
            p_offset: part.offset() as u64,
            p_vaddr: part.start.into(),
            p_filesz: part.bytes.len() as u64,
            p_memsz: part.bytes.len() as u64 + u64::from(part.zeros),
            ..stack
        });
    }
    writer.write_program_header(&stack);
}
