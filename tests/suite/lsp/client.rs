//! Just enough of an editor. In a file's text, `‸` marks the cursor.

use std::io::{BufRead, BufReader};
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

pub struct Editor {
    pub sandbox: Sandbox,
    server: Child,
    answers: BufReader<ChildStdout>,
    /// The file that was last opened or changed, and the cursor in it.
    pub place: Value,
}

impl Editor {
    pub fn new() -> Self {
        let sandbox = Sandbox::new();
        Editor::with(sandbox.command("lsp"), sandbox)
    }

    pub fn with(mut server: Command, sandbox: Sandbox) -> Self {
        let mut server = server.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let answers = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Editor { sandbox, server, answers, place: json!({}) };
        let capabilities = json!({ "workspace": { "workspaceEdit": { "resourceOperations": ["rename"] } } });
        let hello = json!({ "rootUri": editor.uri(""), "capabilities": capabilities });
        editor.send(Request::new(0.into(), "initialize".into(), hello));
        // A server that is a test has first printed its harness's heading.
        editor.answers.read_until(b'C', &mut Vec::new()).unwrap();
        Message::read(&mut std::io::Read::chain(&b"C"[..], &mut editor.answers)).unwrap();
        editor.tell("initialized", json!({}));
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.sandbox.path(name).display()).replace(' ', "%20")
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    pub fn tell(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.into(), parameters));
    }

    fn hear(&mut self) -> Message {
        Message::read(&mut self.answers).unwrap().expect("the server has ended")
    }

    /// Opens a file, or changes it if it is the last one opened. Gives its diagnostics.
    pub fn write(&mut self, name: &str, marked: &str) -> Vec<Value> {
        let (uri, text, before) = (self.uri(name), marked.replace('‸', ""), marked.split('‸').next().unwrap());
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        match self.place["textDocument"]["uri"] == uri {
            true => self.tell(
                "textDocument/didChange",
                json!({ "textDocument": { "uri": uri }, "contentChanges": [{ "text": text }] }),
            ),
            false => self.tell("textDocument/didOpen", json!({ "textDocument": { "uri": uri, "text": text } })),
        }
        self.place = json!({ "textDocument": { "uri": uri }, "position": { "line": before.matches('\n').count(), "character": column } });
        self.diagnostics_of(name)
    }

    pub fn diagnostics_of(&mut self, name: &str) -> Vec<Value> {
        loop {
            if let Message::Notification(heard) = self.hear()
                && heard.params["uri"] == self.uri(name)
            {
                return heard.params["diagnostics"].as_array().unwrap().clone();
            }
        }
    }

    /// Asks about the cursor's place. A refusal is its message.
    pub fn ask_with(&mut self, method: &str, more: Value) -> Result<Value, String> {
        let mut parameters = self.place.clone();
        parameters.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        self.send(Request::new(1.into(), format!("textDocument/{method}"), parameters));
        loop {
            if let Message::Response(response) = self.hear() {
                return response.response_result.map_err(|error| error.message);
            }
        }
    }

    pub fn ask(&mut self, method: &str) -> Value {
        self.ask_with(method, json!({})).unwrap()
    }

    /// The places that a request gives, each as `file:line:column` from 1.
    pub fn places(&mut self, method: &str) -> Vec<String> {
        let place = |found: &Value| {
            let [line, column] = ["line", "character"].map(|part| found["range"]["start"][part].as_u64().unwrap() + 1);
            format!("{}:{line}:{column}", found["uri"].as_str().unwrap().rsplit('/').next().unwrap())
        };
        self.ask(method).as_array().into_iter().flatten().map(place).collect()
    }

    pub fn completions(&mut self) -> Vec<String> {
        self.ask("completion").as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap().into()).collect()
    }

    /// Ends the server as the protocol has it, and gives its status.
    pub fn quit(mut self) -> Option<i32> {
        self.send(Request::new(2.into(), "shutdown".into(), ()));
        self.tell("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
