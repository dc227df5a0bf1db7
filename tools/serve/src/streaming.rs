//! The answer to a question, as lines of JSON: any number with some `output`, and then one with the `answer` or a
//! `refusal`. A page stops a run by hanging up, which the next line finds out.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use hourglass_driver::Registry;
use hourglass_playground::Question;
use serde_json::{Value, json};

/// A line is sent this often, even if it has no output in it.
const PAUSE: Duration = Duration::from_millis(30);
/// The page shows less than this, so the rest is dropped.
const MOST_OUTPUT: usize = 2 << 20;

struct Listener<'l> {
    stream: &'l mut dyn Write,
    unsent: Vec<u8>,
    room: usize,
    sent_at: Instant,
}

impl Listener<'_> {
    fn send(&mut self, line: &Value) -> io::Result<()> {
        self.stream.write_all(format!("{line}\n").as_bytes())
    }

    /// Each byte goes as the character of that number, since a piece of output need not be whole UTF-8.
    fn send_output(&mut self) -> io::Result<()> {
        let text: String = self.unsent.drain(..).map(char::from).collect();
        self.sent_at = Instant::now();
        self.send(&json!({ "output": text }))
    }
}

impl Write for Listener<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let kept = bytes.len().min(self.room);
        self.unsent.extend(&bytes[..kept]);
        self.room -= kept;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.sent_at.elapsed() < PAUSE { Ok(()) } else { self.send_output() }
    }
}

pub fn answer(question: &Question, registry: &Registry, stream: &mut dyn Write) {
    let mut listener = Listener { stream, unsent: Vec::new(), room: MOST_OUTPUT, sent_at: Instant::now() };
    let last = match question.answer(registry, &mut listener) {
        Ok(answer) => Value::from_iter([("answer", answer)]),
        Err(error) => json!({ "refusal": error.to_string() }),
    };
    // A page that has hung up needs neither.
    _ = listener.send_output().and_then(|()| listener.send(&last));
}
