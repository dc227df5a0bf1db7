//! Turns a file as an editor saved it into UTF-8 with plain line feeds. [`encode_like`](crate::encode_like) goes back.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and anything else as Windows-1252.
///
/// CR LF becomes LF, and so does a lone CR in a file that has no LF. A final Ctrl-Z is dropped.
pub fn decode(bytes: &[u8]) -> String {
    let (encoding, mark) = encoding_of(bytes);
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = text.strip_suffix('\x1a').unwrap_or(&text);
    if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") }
}

/// A file's encoding, and the length of its byte-order mark.
pub(crate) fn encoding_of(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0))
}

/// What [`decode`] has hidden about a file, as far as it matters to the bytes of a string in it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SavedForm {
    is_windows_1252: bool,
    has_cr_lf: bool,
    pub is_unusual: bool,
}

impl SavedForm {
    pub fn of(bytes: &[u8]) -> Self {
        let first_line = bytes.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        let unmarked = Encoding::for_bom(bytes).is_none().then(|| guess(bytes));
        let has_lone_cr = !first_line.ends_with(b"\n") && first_line.contains(&b'\r');
        SavedForm {
            is_windows_1252: unmarked == Some(WINDOWS_1252),
            has_cr_lf: first_line.ends_with(b"\r\n"),
            is_unusual: has_lone_cr || unmarked.is_none_or(|encoding| !encoding.is_ascii_compatible()),
        }
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = if self.has_cr_lf { text.replace('\n', "\r\n") } else { text.to_owned() };
        if self.is_windows_1252 { WINDOWS_1252.encode(&text).0.into() } else { text.into() }
    }
}

/// Programs are mostly ASCII, so in UTF-16 most units have a zero byte, and nearly always on the same side.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |side: usize| sample.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let lopsided = |side: usize| {
        bytes.len().is_multiple_of(2) && zeros(side) > (sample.len() / 4).max(1) && zeros(1 - side) * 8 < zeros(side)
    };
    if lopsided(1) {
        UTF_16LE
    } else if lopsided(0) {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_saved_form_reads_the_same() {
        let text = "café\nx\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let marked = [&[0xFF, 0xFE], &little[..]].concat();
        let forms: [&[u8]; 6] =
            [&little, &big, &marked, b"\xEF\xBB\xBFcaf\xC3\xA9\r\nx\r\n", b"caf\xE9\rx\r", b"caf\xE9\nx\n\x1a"];
        for form in forms {
            assert_eq!(decode(form), text);
        }
    }

    #[test]
    fn a_lone_carriage_return_stays_where_lines_end_otherwise() {
        assert_eq!(decode(b"a\rb\n"), "a\rb\n");
    }
}
