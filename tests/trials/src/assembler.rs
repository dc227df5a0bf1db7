//! Holds the assembler and the machine to real SPIM, one line at a time. Every instruction and directive is tried with
//! every list of operands below.
//!
//! A line that SPIM takes in silence must give the same words, and the same effects on each row of values. A line that
//! SPIM complains of must get an error or a warning.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use hourglass::host::{Console, Limits};
use hourglass::source::{Diagnostics, Sources};

#[rustfmt::skip]
const OPERANDS: &[&str] = &[
    "", "$t0", "$t4", "$t0, $t1", "$t0, $t4", "$t0, $t1, $t2", "$t1, $t1, $t2", "$0, $t1, $t2",
    "5", "$t1, 5", "$t1, -5", "$t1, 40000", "$t1, 0x12345678", "$t0, $t1, 0", "$t0, $t1, 7", "$t0, $t1, -100", "$t0, $t1, 35",
    "$t0, $t1, 40000", "$t0, $0, 70000", "$t0, $t1, 0x80000000", "$t0, $t1, 9-2", "$t0, $t1, SIXTEEN", "$t0, $t1, later+4",
    "target", "$t1, target", "$t1, $t2, target", "$t1, 0, target", "$t1, 5, target", "$t1, 70000, target", "$t1, 0x7FFFFFFF, target",
    "1, target", "5, 4",
    "$t0, ($t3)", "$t0, 5($t3)", "$t0, 0xFFFC($t3)", "$ra, 8($t3)", "$t0, start", "$t0, start+6", "$t0, start-4", "$t0, later - 4",
    "$t0, later($s3)", "$t0, small", "$t0, 0x10010004",
    "$t0, $f2", "$t1, $12", "$f0, 4($t3)", "$f2, later", "$f0, 1.1", "$f0, 1", "$f0, $f2", "$f2, $f4", "$f0, $f2, $f4", "$f0, $f2, $t1",
    "$f0, $f2, 0", "0, $f2, $f4",
];

const DIRECTIVES: &str = "\
    .alias .align .ascii .asciiz .asm0 .bgnb .byte .comm .data .double .end .endb .endr .ent .extern .file .float \
    .fmask .frame .global .globl .half .kdata .ktext .lab .lcomm .livereg .loc .mask .noalias .option .rdata .repeat .sdata \
    .set .space .struct .text .verstamp .vreg .word";

#[rustfmt::skip]
const DIRECTIVE_OPERANDS: &[&str] = &[
    "", "0", "3", "SIXTEEN", "'a'", r"'\n'", "0X10", "300, -70000", "5-2", "2+3", "7:3", "1, 7:3", "start", "start, 9", "start+4", "start:2",
    "fresh", "fresh 8", "1.5", "1.5e3, -0.1", "1.5E3", "$t0, $t1", "$sp, 8, $ra", "$t0, 1, 2", "1 \"a\"",
    "\"ab\"", "\"a\", \"\", \"c\"", r#""\n\t\"\q\r\\x""#, r#""\X41\012\101""#, r#""\0""#, "\"a\n#b\"",
];

/// SPIM 8.0 runs these as the manual says but encodes them wrongly. We run what we encode, so our words are the manual's.
const MISENCODED: &[&str] =
    &["movf", "movt", "movn.s", "movn.d", "movz.s", "movz.d", "cvt.d.w", "sync", "cache", "pref", "cop2"];

/// Whether a line is left out, because what SPIM does with it is no rule.
fn is_left_out(name: &str, operands: &str) -> bool {
    let names_data = ["start", "small"].iter().any(|label| operands.contains(label));
    match name {
        // SPIM crashes.
        "teqi" | "tnei" | "tgei" | "tgeiu" | "tlti" | "tltiu" => operands.contains('-'),
        // It takes a number for a register, or a register for a flag.
        "movn" | "movz" => operands.starts_with("$t0, $") && !operands.ends_with("$t2"),
        "movf" | "movt" => operands.ends_with("$t2"),
        // It is silent here, but the run would go wrong, and we say so.
        "rfe" => operands.is_empty(),
        _ if name.starts_with('b') => names_data,
        // These would move the frame's own data, or define its labels again.
        ".text" | ".ktext" | ".data" | ".rdata" | ".sdata" | ".kdata" => operands != "1.5",
        ".align" | ".space" | ".lcomm" => names_data || name == ".align" && ["SIXTEEN", "'a'"].contains(&operands),
        // It only lists the label as undefined.
        ".globl" | ".byte" | ".half" => operands.starts_with("fresh"),
        // It drops what it cannot read.
        ".asm0" | ".end" | ".endr" => operands.contains(r"'\n'"),
        _ => false,
    }
}

/// The same for SPIM 6.5, which also takes either kind of register in a few places, and has a second coprocessor.
fn is_left_out_of_old(name: &str, operands: &str) -> bool {
    let mixes_registers = ["mov.s", "mov.d", "s.s", "s.d"].contains(&name) && !operands.starts_with("$f")
        || ["cfc", "ctc"].iter().any(|start| name.starts_with(start)) && operands.starts_with("$f");
    let is_broken = [".comm", ".lab", "ssnop"].contains(&name) || name.starts_with(".ascii") && operands.contains(", ");
    mixes_registers || is_broken || name.contains("c2")
}

/// Whether only a line's words are compared. SPIM gives up on some addresses that are nowhere, and the register after
/// `$ra` holds anything.
fn is_wild(name: &str, operands: &str) -> bool {
    let has_address = ["l", "s", "u"].iter().any(|start| name.starts_with(start))
        && !["li", "la", "lui", "sub", "subu"].contains(&name);
    has_address && ["$t1, 5", "$t1, -5", "$t1, 40000", "$t1, 0x12345678", "$f0, 1"].contains(&operands)
        || ["sd", "s.d"].contains(&name) && operands.starts_with("$ra")
}

fn program(name: &str, line: &str, is_old: bool) -> String {
    let (vector, back) = if is_old { ("0x80000080", "jr $k0") } else { ("0x80000180", "mtc0 $k0, $14\neret") };
    let format = match name.rsplit_once('.') {
        Some((_, "s")) => "cvt.s.d $f2, $f2\ncvt.s.d $f4, $f4",
        Some((_, "w")) => "mtc1 $t1, $f2",
        _ => "",
    };
    let frame =
        include_str!("assembler.s").replace("#VECTOR", vector).replace("#RETURN", back).replace("#FORMAT", format);
    frame.replace(if name.starts_with('.') { "#DATA" } else { "#LINE" }, line)
}

/// What a program prints, and whether anything was said against it.
struct Verdict {
    output: String,
    complaint: Option<String>,
}

fn on_spim(program: &str, old: Option<&Path>) -> std::io::Result<Verdict> {
    let mut file = tempfile::NamedTempFile::new()?;
    file.write_all(program.as_bytes())?;
    let mut spim = Command::new("timeout");
    spim.arg("2").arg(old.unwrap_or(Path::new("spim"))).arg(if old.is_some() { "-notrap" } else { "-noexception" });
    let done = spim.args(["-quiet", "-file"]).arg(file.path()).stdin(Stdio::null()).output()?;
    let [output, errors] = [done.stdout, done.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    if !output.starts_with("SPIM Version") && done.status.code() != Some(124) {
        return Err(std::io::Error::other(errors));
    }
    let is_complaint = |line: &&str| line.contains("(parser)") || line.contains("undefined");
    let complaint = errors.lines().chain(output.lines()).find(is_complaint).map(String::from);
    let is_result = |line: &&str| !line.contains(char::is_alphabetic);
    Ok(Verdict { output: output.lines().filter(is_result).map(|line| format!("{line}\n")).collect(), complaint })
}

/// Also gives whether the complaint is that SPIM would not take the program.
fn on_our_machine(program: &str) -> (Verdict, bool) {
    let mut sources = Sources::default();
    let mut diagnostics = Diagnostics::default();
    let mut output = Vec::new();
    sources.add("line.s", program).expect("it is short");
    if let Some(image) = hourglass_mips_machine::load(sources.files(), &mut diagnostics) {
        let mut limits = Limits::default();
        let mut input = std::io::empty();
        limits.steps = 100_000;
        limits.memory = 1 << 20;
        let mut console = Console::new(&mut input, &mut output);
        hourglass_mips_machine::execute(&image, &sources, limits, &mut console, &mut std::io::sink(), None);
    }
    // SPIM is run without its start-up code here, so the program's own is in order.
    let mut said = diagnostics.shown().iter().filter(|said| !said.message.contains("`__start`"));
    let is_refused = said.clone().any(|said| &*said.code != "A0006");
    let complaint = said.next().map(|said| said.message.to_string());
    (Verdict { output: String::from_utf8_lossy(&output).into_owned(), complaint }, is_refused)
}

/// Gives whether SPIM takes the line, or else how we differ from it.
fn try_line(name: &str, operands: &str, old: Option<&Path>) -> Result<bool, String> {
    let line = format!("{name} {operands}");
    let program = program(name, &line, old.is_some());
    let theirs = on_spim(&program, old).map_err(|error| format!("cannot run SPIM: {error}"))?;
    let (ours, is_refused) = on_our_machine(&program);
    match (theirs.complaint, ours.complaint) {
        (Some(_), Some(_)) => return Ok(false),
        (Some(complaint), None) => return Err(format!("`{line}` gets no warning, but SPIM says: {complaint}")),
        (None, Some(complaint)) if is_refused => return Err(format!("SPIM takes `{line}`, but we say: {complaint}")),
        (None, _) => {}
    }
    // We do not let SPIM 6's handlers take a bad address.
    let is_cut_short = old.is_some() && ours.output.lines().count() == 1;
    let most = if is_wild(name, operands) || is_cut_short { 1 } else { usize::MAX };
    let first = usize::from(MISENCODED.contains(&name));
    let [theirs, ours] =
        [&theirs.output, &ours.output].map(|output| output.lines().chain(["(the end)"]).take(most).skip(first));
    match theirs.zip(ours).enumerate().find(|(_, (theirs, ours))| theirs != ours) {
        Some((at, (theirs, ours))) => {
            Err(format!("`{line}`, in line {} of the output:\n  SPIM: {theirs}\n  ours: {ours}", at + first))
        }
        None => Ok(true),
    }
}

/// Tries every line, or `only` one name's, on the SPIM on the `PATH` or on an `old` one. Says how many there were.
///
/// # Errors
/// Each line on which we differ.
pub fn trial(only: Option<&str>, old: Option<&Path>) -> Result<String, String> {
    let mut names: Vec<_> = hourglass_mips_machine::mnemonics().chain(DIRECTIVES.split(' ')).collect();
    names.retain(|&name| only.is_none_or(|only| only == name));
    names.sort_unstable();
    let operands = |name: &str| if name.starts_with('.') { DIRECTIVE_OPERANDS } else { OPERANDS };
    let mut lines: Vec<_> =
        names.iter().flat_map(|&name| operands(name).iter().map(move |&operands| (name, operands))).collect();
    lines.retain(|&(name, operands)| {
        !(is_left_out(name, operands) || old.is_some() && is_left_out_of_old(name, operands))
    });

    let share = lines.len().div_ceil(std::thread::available_parallelism().map_or(1, usize::from)).max(1);
    let results: Vec<_> = std::thread::scope(|scope| {
        let work = |part: &[(&str, &str)]| {
            part.iter().map(|(name, operands)| try_line(name, operands, old)).collect::<Vec<_>>()
        };
        let workers: Vec<_> = lines.chunks(share).map(|part| scope.spawn(move || work(part))).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap_or_else(|_| vec![Err("a panic".into())])).collect()
    });
    let taken = results.iter().filter(|result| matches!(result, Ok(true))).count();
    let differences: Vec<_> = results.into_iter().filter_map(Result::err).collect();
    let summary =
        format!("{} names in {} lines: {taken} taken by both, {} differ", names.len(), lines.len(), differences.len());
    if differences.is_empty() && taken > 0 {
        Ok(summary)
    } else {
        Err(format!("{}\n{summary}", differences.join("\n")))
    }
}
