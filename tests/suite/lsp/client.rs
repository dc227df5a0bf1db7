//! Just enough of an editor. In a file's text, `‸` marks the cursor.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

pub struct Editor {
    pub sandbox: Sandbox,
    server: Child,
    answers: Receiver<Value>,
    /// The file that was last opened or changed, and the cursor in it.
    pub place: Value,
}

/// How long a server may be silent before it is taken to have hung.
const PATIENCE: Duration = Duration::from_secs(60);

fn listen(output: ChildStdout) -> Receiver<Value> {
    let (sender, answers) = channel();
    std::thread::spawn(move || {
        let mut output = BufReader::new(output);
        let mut line = String::new();
        while output.read_line(&mut line).unwrap() > 0 {
            // A server that is a test has first printed its harness's heading.
            if let Some((_, length)) = line.split_once("Content-Length: ") {
                let mut rest = vec![0; "\r\n".len() + length.trim().parse::<usize>().unwrap()];
                output.read_exact(&mut rest).unwrap();
                _ = sender.send(serde_json::from_slice(&rest).unwrap());
            }
            line.clear();
        }
    });
    answers
}

impl Editor {
    pub fn new() -> Self {
        let sandbox = Sandbox::new();
        Editor::with(sandbox.command("lsp"), sandbox)
    }

    /// One that says of nothing that it can do it.
    pub fn plain() -> Self {
        let sandbox = Sandbox::new();
        Editor::start(sandbox.command("lsp"), sandbox, &json!({}))
    }

    pub fn with(server: Command, sandbox: Sandbox) -> Self {
        let capabilities = json!({
            "workspace": { "workspaceEdit": { "resourceOperations": ["rename"] } },
            "textDocument": {
                "hover": { "contentFormat": ["markdown", "plaintext"] },
                "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            },
        });
        Editor::start(server, sandbox, &capabilities)
    }

    fn start(mut server: Command, sandbox: Sandbox, capabilities: &Value) -> Self {
        let mut server = server.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let answers = listen(server.stdout.take().unwrap());
        let mut editor = Editor { sandbox, server, answers, place: json!({}) };
        editor.request("initialize", json!({ "rootUri": editor.uri(""), "capabilities": capabilities }));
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

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn hear(&mut self) -> Value {
        self.answers.recv_timeout(PATIENCE).expect("the server says nothing")
    }

    /// Gives the whole response, after the notifications that came before it.
    fn exchange(&mut self, method: &str, parameters: Value) -> (Vec<Value>, Value) {
        self.send(Request::new(1.into(), method.into(), parameters));
        let mut notifications = Vec::new();
        loop {
            match self.hear() {
                response if response["id"] == 1 => return (notifications, response),
                notification => notifications.push(notification),
            }
        }
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.exchange(method, parameters).1
    }

    /// The codes of each file whose diagnostics have been sent and not yet heard, once the server has no more to say.
    pub fn latest_codes(&mut self) -> Value {
        let mut by_file = json!({});
        for heard in self.exchange("$/nothing", Value::Null).0 {
            let name = heard["params"]["uri"].as_str().unwrap().rsplit('/').next().unwrap();
            by_file[name] =
                heard["params"]["diagnostics"].as_array().unwrap().iter().map(|one| one["code"].clone()).collect();
        }
        by_file
    }

    /// Opens a file, or changes it if it is the last one opened. Gives its diagnostics.
    pub fn write(&mut self, name: &str, marked: &str) -> Vec<Value> {
        let uri = self.uri(name);
        let text = marked.replace('‸', "");
        let before = marked.split('‸').next().unwrap();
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
            let heard = self.hear();
            if heard["params"]["uri"] == self.uri(name) {
                return heard["params"]["diagnostics"].as_array().unwrap().clone();
            }
        }
    }

    /// Asks about the cursor's place. A refusal is its message.
    pub fn ask_with(&mut self, method: &str, more: Value) -> Result<Value, String> {
        let mut parameters = self.place.clone();
        parameters.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        let response = self.request(&format!("textDocument/{method}"), parameters);
        response.get("result").cloned().ok_or_else(|| response["error"]["message"].as_str().unwrap().into())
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
        self.request("shutdown", Value::Null);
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
