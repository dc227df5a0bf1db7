//! `lsp`: one language server for every registered language.
//!
//! It keeps nothing but the open files' text. Each answer comes from running the front end again, as a
//! [`Survey`](survey::Survey). This file has the protocol's loop, and each module below it one group of answers.

mod capabilities;
mod colours;
mod completion;
mod diagnostics;
mod documents;
mod hover;
mod navigation;
mod neighbours;
mod other_files;
mod places;
mod rename;
mod survey;
mod transport;
mod workspace;

use std::collections::BTreeMap;

use hourglass_driver::{Error, panics};
use indexmap::IndexSet;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde::Deserialize;
use serde_json::{Value, json};

use self::capabilities::Editor;
use self::places::Position;
use self::transport::{Inbox, send};
use self::workspace::Workspace;
use super::arguments::LspArguments;
use super::{Session, Status};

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
    inbox: Inbox,
    editor: Editor,
    workspace: Workspace<'s>,
    /// The open files whose diagnostics are out of date, the most urgent last.
    changed: IndexSet<String>,
    /// For each open file, those that it was last checked with.
    checked_with: BTreeMap<String, Vec<String>>,
}

fn refuse(id: RequestId, code: ErrorCode, reason: String) {
    send(Response::new_err(id, code as i32, reason));
}

fn is_notice(message: &Message, method: &str) -> bool {
    matches!(message, Message::Notification(notice) if notice.method == method)
}

/// The editor's first request.
fn wait_for_initialize(inbox: &mut Inbox) -> Option<Request> {
    loop {
        match inbox.take().filter(|message| !is_notice(message, "exit"))? {
            Message::Request(request) if request.method == "initialize" => return Some(request),
            Message::Request(early) => {
                refuse(early.id, ErrorCode::ServerNotInitialized, "send `initialize` first".into())
            }
            _ => {}
        }
    }
}

/// After `shutdown`, gives the exit status.
fn wait_for_exit(inbox: &mut Inbox) -> u8 {
    while let Some(message) = inbox.take() {
        match message {
            Message::Request(late) => {
                refuse(late.id, ErrorCode::InvalidRequest, "the server has been shut down".into())
            }
            _ if is_notice(&message, "exit") => return 0,
            _ => {}
        }
    }
    1
}

impl Session<'_> {
    pub(super) fn lsp(&self, arguments: &LspArguments) -> Status {
        let (mut workspace, mut inbox) = (Workspace::new(self.registry, arguments)?, Inbox::of_standard_input());
        let Some(Request { id, params, .. }) = wait_for_initialize(&mut inbox) else {
            return Err(Error::Usage("the editor did not keep to the protocol: it never sent `initialize`".into()));
        };
        let editor = Editor::new(&params["capabilities"]);
        send(Response::new_ok(id, capabilities::of_server(editor)));
        workspace.root = params["rootUri"].as_str().and_then(places::path_of);
        let (changed, checked_with) = Default::default();
        Ok(Server { inbox, editor, workspace, changed, checked_with }.run())
    }
}

impl Server<'_> {
    /// Gives 0 after `shutdown` and `exit`, and 1 at any other end, as the protocol asks.
    fn run(mut self) -> u8 {
        while let Some(message) = self.inbox.take().filter(|message| !is_notice(message, "exit")) {
            match message {
                Message::Request(request) if request.method == "shutdown" => {
                    send(Response::new_ok(request.id, ()));
                    return wait_for_exit(&mut self.inbox);
                }
                Message::Request(request) => self.respond(request),
                Message::Notification(notification) => self.note(notification),
                Message::Response(_) => {}
            }
            // An edit that has come in meanwhile would make the work useless.
            while !self.inbox.peek().is_some_and(|next| is_notice(next, "textDocument/didChange"))
                && let Some(uri) = self.changed.pop()
            {
                self.diagnose(&uri);
            }
        }
        1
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
        send(Notification::new("textDocument/publishDiagnostics".into(), parameters));
    }

    /// Checks a file's program, and reports on each of its files that is open.
    fn diagnose(&mut self, uri: &str) {
        if let Some((file, kind)) = self.workspace.other_file(uri) {
            return self.publish(uri, diagnostics::of_other_file(file, kind));
        }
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
        match answer {
            _ if !method.starts_with("textDocument/") => refuse(id, ErrorCode::MethodNotFound, method),
            Ok(Ok(None)) => refuse(id, ErrorCode::MethodNotFound, method),
            Ok(Ok(Some(Ok(result)))) => send(Response::new_ok(id, result)),
            Ok(Ok(Some(Err(reason)))) => refuse(id, ErrorCode::RequestFailed, reason),
            Ok(Err(panic)) => refuse(id, ErrorCode::InternalError, panic.to_string()),
            Err(malformed) => refuse(id, ErrorCode::InvalidParams, malformed.to_string()),
        }
    }

    /// The answer, if there is such a method.
    fn answer(&mut self, method: &str, parameters: Parameters) -> Option<Answer> {
        let Parameters { text_document: TextDocument { uri, .. }, position, new_name, context, .. } = parameters;
        if matches!(method, "textDocument/rename" | "textDocument/references") {
            self.workspace.look_again();
        }
        let Some(program) = self.workspace.program(&uri) else { return Some(Ok(Value::Null)) };
        let whole = || self.workspace.survey(&program);
        let with_sharers = || self.workspace.surveys(&program);
        Some(Ok(match method.strip_prefix("textDocument/")? {
            "hover" => hover::hover(&whole(), position, self.editor.prefers_markdown),
            "completion" => completion::completions(&program, position),
            "codeAction" => diagnostics::fixes(&uri, &context),
            "semanticTokens/full" => colours::of(&whole()),
            "documentSymbol" if self.editor.nests_symbols => navigation::outline(&whole()),
            "documentSymbol" => navigation::flat_outline(&whole()),
            "definition" => navigation::definition(&whole(), position),
            "references" => navigation::references(&with_sharers(), position, context["includeDeclaration"] != false),
            "documentHighlight" => navigation::highlights(&whole(), position),
            "prepareRename" => return Some(rename::prepare(&whole(), position)),
            "rename" => return Some(rename::rename(&self.workspace, &program, position, &new_name, self.editor)),
            _ => return None,
        }))
    }
}
