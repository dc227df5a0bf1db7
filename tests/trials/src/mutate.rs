//! Damages an input: mostly word by word, so that much of it gets past the parser, and sometimes byte by byte.

use fastrand::Rng;

/// Pieces that have caught parsers and renderers out.
const AWKWARD: [&str; 34] = [
    "\"",
    "'",
    "\\",
    "(*",
    "*)",
    "--",
    "!",
    ";",
    "\0",
    "\r",
    "\n",
    "\t",
    "\x1b[2J",
    "\u{FEFF}",
    "\u{A0}",
    "\u{2028}",
    "\u{85}",
    "é",
    "日本",
    "“",
    "😀",
    "0",
    "1",
    "-1",
    "255",
    "256",
    "32767",
    "32768",
    "-32768",
    "65536",
    "2147483647",
    "2147483648",
    "4294967295",
    "99999999999999999999",
];
const EDGES: [i32; 16] = [0, 1, 2, 4, 5, 8, 14, 15, 28, 29, 255, -1, 32767, -32767, 32768, i32::MIN];

fn class(byte: u8) -> u8 {
    match byte {
        _ if byte.is_ascii_digit() => b'0',
        _ if byte.is_ascii_alphabetic() || byte == b'_' || byte > 127 => b'a',
        _ if byte.is_ascii_whitespace() => b' ',
        _ => byte,
    }
}

fn words(text: &[u8]) -> Vec<&[u8]> {
    let is_name = |byte: u8| matches!(class(byte), b'a' | b'0');
    text.chunk_by(|&one, &next| is_name(one) && is_name(next) || class(one) == b' ' && class(next) == b' ').collect()
}

/// The words from `start` to the bracket that closes it, or just that one if it opens nothing.
fn group(words: &[&[u8]], start: usize) -> std::ops::Range<usize> {
    let mut depths = words[start..].iter().scan(0, |depth, word| {
        *depth += i32::from(b"({[".contains(&word[0])) - i32::from(b")}]".contains(&word[0]));
        Some(*depth)
    });
    start..start + 1 + depths.position(|depth| depth <= 0).unwrap_or(0)
}

pub fn text(random: &mut Rng, input: &[u8], other: &[u8]) -> Vec<u8> {
    let mut mine = words(input);
    let theirs = words(if random.bool() { input } else { other });
    for _ in 0..random.choice([1, 1, 1, 2, 3, 8]).unwrap_or(1) {
        if mine.is_empty() || theirs.is_empty() {
            break;
        }
        let at = random.usize(..mine.len());
        let alike = (0..200)
            .map(|_| random.usize(..theirs.len()))
            .find(|&from| class(theirs[from][0]) == class(mine[at][0]))
            .unwrap_or(0);
        let from = random.usize(..theirs.len());
        let awkward = AWKWARD[random.usize(..AWKWARD.len())].as_bytes();
        let (replaced, with) = match random.u8(..12) {
            0..=4 => (group(&mine, at), theirs[group(&theirs, alike)].to_vec()),
            5 => (group(&mine, at), Vec::new()),
            6 => (at..mine.len().min(at + random.usize(1..40)), Vec::new()),
            7 => (at..at, theirs[from..theirs.len().min(from + random.usize(1..20))].to_vec()),
            8 => (at..at, theirs[group(&theirs, from)].repeat(random.choice([1, 1, 2, 30]).unwrap_or(1))),
            9 => (at..at, vec![awkward]),
            _ => (at..at + 1, vec![awkward]),
        };
        mine.splice(replaced, with);
    }
    let result = mine.concat();
    if random.u8(..16) == 0 { bytes(random, result) } else { result }
}

fn bytes(random: &mut Rng, mut input: Vec<u8>) -> Vec<u8> {
    let at = random.usize(..=input.len());
    match random.u8(..3) {
        0 => input.truncate(at),
        1 => input.insert(at, random.u8(..)),
        _ if at < input.len() => input[at] ^= 1 << random.u8(..8),
        _ => {}
    }
    input
}

/// Damages a TAM object file, mostly field by field.
pub fn object(random: &mut Rng, input: &[u8]) -> Vec<u8> {
    let mut result = input.to_vec();
    for _ in 0..if input.len() < 4 { 0 } else { random.usize(1..5) } {
        let at = 4 * random.usize(..input.len() / 4);
        let from = 16 * random.usize(..input.len() / 4) / 64 * 16;
        match random.u8(..3) {
            0 => result[at..at + 4].copy_from_slice(&EDGES[random.usize(..EDGES.len())].to_be_bytes()),
            1 => result[at + 3] = random.u8(..16),
            _ => result[at..at + 4].copy_from_slice(input.get(from + at % 16..from + at % 16 + 4).unwrap_or(&[0; 4])),
        }
    }
    if random.u8(..16) == 0 { bytes(random, result) } else { result }
}
