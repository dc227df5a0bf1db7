//! Writes edited text back in the form that its file was saved in.

use std::collections::{HashMap, VecDeque};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::decode::{decode, encoding_of};

/// The bytes of a file that [`decode`]s as `text`, and is otherwise like `original`: in its encoding, with its byte-order
/// mark, its line ends and its final Ctrl-Z. A line that is the same keeps its very bytes.
///
/// # Errors
/// A sentence on why the text cannot be saved in that form.
pub fn encode_like(original: &[u8], text: &str) -> Result<Vec<u8>, String> {
    let (encoding, mark) = encoding_of(original);
    let [line_feed, carriage_return, control_z] =
        ["\n", "\r", "\x1a"].map(|unit| encode(encoding, unit).unwrap_or_default());
    let body = &original[mark..];
    let (body, end) = body.split_at(body.len() - if body.ends_with(&control_z) { control_z.len() } else { 0 });

    let has_line_feed = body.chunks(line_feed.len()).any(|unit| unit == line_feed);
    let old_lines = lines(body, if has_line_feed { &line_feed } else { &carriage_return });
    let mut line_end = None;
    let mut kept = HashMap::<String, VecDeque<&[u8]>>::new();
    for bytes in old_lines {
        let line = encoding.decode_without_bom_handling(bytes).0;
        let own_end = ["\r\n", "\n", "\r"].into_iter().find(|end| line.ends_with(end));
        line_end = line_end.or(own_end);
        let plain = own_end.map_or(line.to_string(), |end| format!("{}\n", &line[..line.len() - end.len()]));
        kept.entry(plain).or_default().push_back(bytes);
    }

    let mut saved = original[..mark].to_vec();
    for (line, number) in text.split_inclusive('\n').zip(1..) {
        match kept.get_mut(line).and_then(VecDeque::pop_front) {
            Some(bytes) => saved.extend(bytes),
            None => {
                saved.extend(encode(encoding, &line.replace('\n', line_end.unwrap_or("\n"))).map_err(|character| {
                    format!(
                        "`{character}` on line {number} cannot be written in {}, which is the file's encoding",
                        encoding.name()
                    )
                })?)
            }
        }
    }
    saved.extend(end);
    match decode(&saved) == text {
        true => Ok(saved),
        false => {
            Err(format!("in {}, which is the file's encoding, this text would read back as another", encoding.name()))
        }
    }
}

/// Each line with its end, which is one unit of the encoding.
fn lines<'b>(bytes: &'b [u8], end: &[u8]) -> Vec<&'b [u8]> {
    let mut lines = Vec::new();
    let mut start = 0;
    for (index, _) in bytes.chunks(end.len()).enumerate().filter(|(_, unit)| *unit == end) {
        let next = (index + 1) * end.len();
        lines.push(&bytes[start..next]);
        start = next;
    }
    lines.push(&bytes[start..]);
    lines
}

/// Some text's bytes, or else its first character that the encoding lacks.
fn encode(encoding: &'static Encoding, text: &str) -> Result<Vec<u8>, char> {
    if encoding == UTF_16LE {
        return Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
    }
    if encoding == UTF_16BE {
        return Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    let is_lacking = |character: &char| encoding != UTF_8 && encoding.encode(character.encode_utf8(&mut [0; 4])).2;
    text.chars().find(is_lacking).map_or_else(|| Ok(encoding.encode(text).0.into()), Err)
}

#[cfg(test)]
mod tests {
    use super::encode_like;

    #[test]
    fn an_edit_changes_only_its_own_line() {
        let wide = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
        type Form<'f> = &'f dyn Fn(&str) -> Vec<u8>;
        let forms: [Form; 7] = [
            &|text| text.into(),
            &|text| format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into(),
            &|text| text.replace('\n', "\r").into(),
            &|text| text.chars().chain(['\x1a']).map(|latin| latin as u8).collect(),
            &|text| wide(&format!("\u{FEFF}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
            &|text| wide(text, u16::to_be_bytes),
            &|text| text.replacen("one\n", "one\r\n", 1).replacen("new\n", "new\r\n", 1).into(),
        ];
        let before = "one\ncafé\nlast";
        let after = "one\nnew\ncafé\nlast é";
        for form in forms {
            assert_eq!(encode_like(&form(before), after), Ok(form(after)));
        }
    }

    #[test]
    fn bytes_that_mean_nothing_are_kept() {
        assert_eq!(encode_like(b"\xEF\xBB\xBF\xFF\na", "\u{FFFD}\nb").unwrap(), b"\xEF\xBB\xBF\xFF\nb");
    }

    #[test]
    fn text_that_would_not_read_back_is_refused() {
        assert!(encode_like(b"\xE9", "\n→").unwrap_err().starts_with("`→` on line 2"));
        assert!(encode_like(b"\xE9", "Ã©").unwrap_err().contains("read back as another"));
    }
}
