//! `lsp`: one language server for every registered language.
//!
//! It keeps nothing but the open files' text. Each answer comes from running the front end again, as a
//! [`Survey`](survey::Survey). This file has the protocol's loop, and each module below it one group of answers.

mod colours;
mod completion;
mod diagnostics;
mod documents;
mod hover;
mod navigation;
mod neighbours;
mod places;
mod rename;
mod survey;
mod workspace;

use std::collections::BTreeMap;

use indexmap::IndexSet;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde::Deserialize;
use serde_json::{Value, json};

use self::places::Position;
use self::workspace::Workspace;
use super::arguments::LspArguments;
use super::{Session, Status, panics};
use crate::Error;

/// A result, or a sentence for the user on why there is none.
type Answer = Result<Value, String>;

/// Every parameter that any of the messages has for us.
#[derive(Deserialize, Default)]
#[serde(default, rename_all = "camelCase")]
struct Parameters {
    text_document: TextDocument,
    content_changes: Vec<TextDocument>,
    position: Position,
    new_name: String,
    context: Value,
}

#[derive(Deserialize, Default)]
#[serde(default, rename_all = "camelCase")]
struct TextDocument {
    uri: String,
    language_id: String,
    text: String,
}

struct Server<'s> {
    connection: Connection,
    workspace: Workspace<'s>,
    /// The open files whose diagnostics are out of date, the most urgent last.
    changed: IndexSet<String>,
    /// For each open file, those that it was last checked with.
    checked_with: BTreeMap<String, Vec<String>>,
    renames_files: bool,
}

fn capabilities() -> Value {
    const WHOLE_TEXT: u8 = 1;
    json!({
        "textDocumentSync": { "openClose": true, "change": WHOLE_TEXT, "save": true },
        "hoverProvider": true,
        "completionProvider": { "triggerCharacters": ["."] },
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "renameProvider": { "prepareProvider": true },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "semanticTokensProvider": { "legend": colours::legend(), "full": true },
    })
}

fn broken(error: impl std::fmt::Display) -> Error {
    Error::Usage(format!("the editor did not keep to the protocol: {error}"))
}

impl Session<'_> {
    pub(super) fn lsp(&self, arguments: &LspArguments) -> Status {
        let mut workspace = Workspace::new(self.registry, arguments)?;
        let (connection, threads) = Connection::stdio();
        let (id, editor) = connection.initialize_start().map_err(broken)?;
        let about = json!({ "name": "hourglass", "version": env!("CARGO_PKG_VERSION") });
        connection
            .initialize_finish(id, json!({ "capabilities": capabilities(), "serverInfo": about }))
            .map_err(broken)?;
        workspace.root = editor["rootUri"].as_str().and_then(places::path_of);
        let operations = editor["capabilities"]["workspace"]["workspaceEdit"]["resourceOperations"].as_array();
        let renames_files = operations.is_some_and(|operations| operations.contains(&json!("rename")));
        let (changed, checked_with) = Default::default();
        let status = Server { connection, workspace, changed, checked_with, renames_files }.run()?;
        threads.join().map_err(broken)?;
        Ok(status)
    }
}

impl Server<'_> {
    /// Gives 0 after `shutdown` and `exit`, and 1 at any other end, as the protocol asks.
    fn run(mut self) -> Status {
        while let Ok(message) = self.connection.receiver.recv() {
            match message {
                Message::Request(request) if self.connection.handle_shutdown(&request).map_err(broken)? => {
                    return Ok(0);
                }
                Message::Request(request) => self.respond(request),
                Message::Notification(notification) if notification.method == "exit" => break,
                Message::Notification(notification) => self.note(notification),
                Message::Response(_) => {}
            }
            // Edits that have come in meanwhile would make the work useless.
            while self.connection.receiver.is_empty()
                && let Some(uri) = self.changed.pop()
            {
                self.diagnose(&uri);
            }
        }
        Ok(1)
    }

    /// If the editor has gone, the loop is about to end.
    fn send(&self, message: impl Into<Message>) {
        _ = self.connection.sender.send(message.into());
    }

    fn note(&mut self, Notification { method, params }: Notification) {
        let Ok(Parameters { text_document: file, mut content_changes, .. }) = serde_json::from_value(params) else {
            return;
        };
        match (&*method, content_changes.pop()) {
            ("textDocument/didOpen", _) => self.workspace.open(&file.uri, &file.language_id, file.text),
            ("textDocument/didChange", Some(change)) => self.workspace.change(&file.uri, change.text),
            ("textDocument/didSave", _) => {
                self.workspace.look_again();
                self.changed.extend(self.workspace.open_files());
            }
            ("textDocument/didClose", _) => {
                self.workspace.close(&file.uri);
                self.checked_with.remove(&file.uri);
                self.publish(&file.uri, Vec::new());
                return self.changed.extend(self.workspace.open_files());
            }
            _ => return,
        }
        let users = self.checked_with.iter().filter(|(_, files)| files.contains(&file.uri));
        self.changed.extend(users.map(|(user, _)| user.clone()));
        self.changed.shift_remove(&file.uri);
        self.changed.insert(file.uri);
    }

    fn publish(&self, uri: &str, diagnostics: Vec<Value>) {
        let parameters = json!({ "uri": uri, "diagnostics": diagnostics });
        self.send(Notification::new("textDocument/publishDiagnostics".into(), parameters));
    }

    /// Checks a file's program, and reports on each of its files that is open.
    fn diagnose(&mut self, uri: &str) {
        let Some(program) = self.workspace.program(uri) else { return };
        let files: Vec<_> = program.files.iter().map(|file| file.uri.clone()).collect();
        for (uri, found) in diagnostics::by_open_file(&program, |uri| self.workspace.is_open(uri)) {
            self.changed.shift_remove(uri);
            self.checked_with.insert(uri.to_owned(), files.clone());
            self.publish(uri, found);
        }
    }

    fn respond(&mut self, Request { id, method, params }: Request) {
        let answer = serde_json::from_value(params)
            .map(|parameters| panics::as_internal_error(|| Ok(self.answer(&method, parameters))));
        let refusal = |code: ErrorCode, message| Response::new_err(id.clone(), code as i32, message);
        self.send(match answer {
            _ if !method.starts_with("textDocument/") => refusal(ErrorCode::MethodNotFound, method),
            Ok(Ok(None)) => refusal(ErrorCode::MethodNotFound, method),
            Ok(Ok(Some(Ok(result)))) => Response { id, response_result: Ok(result) },
            Ok(Ok(Some(Err(reason)))) => refusal(ErrorCode::RequestFailed, reason),
            Ok(Err(panic)) => refusal(ErrorCode::InternalError, panic.to_string()),
            Err(malformed) => refusal(ErrorCode::InvalidParams, malformed.to_string()),
        });
    }

    /// The answer, if there is such a method.
    fn answer(&mut self, method: &str, parameters: Parameters) -> Option<Answer> {
        let Parameters { text_document: TextDocument { uri, .. }, position, new_name, context, .. } = parameters;
        let Some(program) = self.workspace.program(&uri) else { return Some(Ok(Value::Null)) };
        let whole = || self.workspace.survey(&program);
        let with_sharers = || self.workspace.surveys(&program);
        Some(Ok(match method.strip_prefix("textDocument/")? {
            "hover" => hover::hover(&whole(), position),
            "completion" => completion::completions(&program, position),
            "codeAction" => diagnostics::fixes(&uri, &context),
            "semanticTokens/full" => colours::of(&whole()),
            "documentSymbol" => navigation::outline(&whole()),
            "definition" => navigation::definition(&whole(), position),
            "references" => navigation::references(&with_sharers(), position, context["includeDeclaration"] != false),
            "documentHighlight" => navigation::highlights(&whole(), position),
            "prepareRename" => return Some(rename::prepare(&whole(), position)),
            "rename" => return Some(rename::rename(&with_sharers(), position, &new_name, self.renames_files)),
            _ => return None,
        }))
    }
}
