//! Messages on standard input and output: each is a header with its length, a blank line, and JSON.
//!
//! One that cannot be read is answered with an error, and the next is read as usual.

use std::io::{BufRead, Read, Write};
use std::sync::mpsc::{Receiver, channel};

use lsp_server::{ErrorCode, Message};
use serde::Deserialize;
use serde_json::{Value, json};

/// What the editor has sent. A thread reads it, so that the server can see whether more is waiting.
pub struct Inbox {
    bodies: Receiver<Vec<u8>>,
    waiting: Option<Message>,
}

impl Inbox {
    pub fn of_standard_input() -> Inbox {
        let (sender, bodies) = channel();
        std::thread::spawn(move || {
            while let Some(body) = read_body(&mut std::io::stdin().lock())
                && sender.send(body).is_ok()
            {}
        });
        Inbox { bodies, waiting: None }
    }

    /// Waits for the next message. There is none once the editor has gone.
    pub fn take(&mut self) -> Option<Message> {
        self.waiting.take().or_else(|| self.bodies.iter().find_map(|body| understand(&body)))
    }

    /// The next message, if it has already come.
    pub fn peek(&mut self) -> Option<&Message> {
        if self.waiting.is_none() {
            self.waiting = self.bodies.try_iter().find_map(|body| understand(&body));
        }
        self.waiting.as_ref()
    }
}

fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    for line in input.split(b'\n') {
        let line = String::from_utf8_lossy(&line.ok()?).trim().to_lowercase();
        // After a body that was longer than its header said, the next header starts in the middle of a line.
        if let Some((_, digits)) = line.rsplit_once("content-length:") {
            length = digits.trim().parse().ok();
        } else if line.is_empty() && length.is_some() {
            break;
        }
    }
    let mut body = Vec::new();
    let length = length?;
    let read = input.take(length).read_to_end(&mut body).ok()?;
    (read as u64 == length).then_some(body)
}

/// The message in a body. If there is none, the editor is told.
fn understand(body: &[u8]) -> Option<Message> {
    let refuse = |id: &Value, code: ErrorCode, message: String| {
        write(json!({ "id": id, "error": { "code": code as i32, "message": message } }));
        None
    };
    let json: Value = match serde_json::from_str(&String::from_utf8_lossy(body)) {
        Ok(json) => json,
        Err(fault) => return refuse(&Value::Null, ErrorCode::ParseError, format!("this is not JSON: {fault}")),
    };
    match Message::deserialize(&json) {
        Ok(message @ Message::Request(_)) if json.is_object() => Some(message),
        Ok(message @ Message::Notification(_)) if json.is_object() && json["id"].is_null() => Some(message),
        // The server asks nothing, so an answer means nothing to it.
        _ if json.get("result").or(json.get("error")).is_some() => None,
        _ => refuse(&json["id"], ErrorCode::InvalidRequest, "this is neither a request nor a notification".into()),
    }
}

pub fn send(message: impl Into<Message>) {
    write(json!(message.into()));
}

fn write(mut message: Value) {
    message["jsonrpc"] = "2.0".into();
    let body = message.to_string();
    let mut output = std::io::stdout().lock();
    // If the editor has gone, the input is about to end.
    _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| output.flush());
}
