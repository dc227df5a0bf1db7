//! The language server: the Language Server Protocol, on standard input and output, around [`hourglass_editor`].
//!
//! This file has the protocol's loop. It knows nothing of programs: it asks the workspace, and words the answer.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "this is a shell around the core"
)]

mod answers;
mod capabilities;
mod disk;
mod transport;
mod uris;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use hourglass_driver::{Error, Registry, panics};
use hourglass_editor::{Choices, Position, Problem, Workspace};
use indexmap::IndexSet;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::capabilities::Editor;
use crate::transport::{Inbox, send};
use crate::uris::{Uris, path_of};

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
    uris: Uris,
    /// The open files whose diagnostics are out of date, the most urgent last.
    changed: IndexSet<PathBuf>,
    /// For each open file, those that it was last checked with.
    checked_with: BTreeMap<PathBuf, Vec<PathBuf>>,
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

/// Serves one editor until it leaves, and gives the exit status.
///
/// # Errors
/// If a choice makes no sense, or the editor never begins.
pub fn serve(registry: &Registry, mut choices: Choices) -> Result<u8, Error> {
    for path in &mut choices.program {
        *path = path.canonicalize().map_err(|error| hourglass_files::cannot("read", path, &error))?;
    }
    let mut workspace = Workspace::new(registry, &disk::Disk, choices)?;
    let mut inbox = Inbox::of_standard_input();
    let Some(Request { id, params, .. }) = wait_for_initialize(&mut inbox) else {
        return Err(Error::Usage("the editor did not keep to the protocol: it never sent `initialize`".into()));
    };
    let editor = Editor::new(&params["capabilities"]);
    send(Response::new_ok(id, capabilities::of_server(editor)));
    workspace.root = params["rootUri"].as_str().map(path_of);
    let uris = Uris::default();
    Ok(Server { inbox, editor, workspace, uris, changed: IndexSet::new(), checked_with: BTreeMap::new() }.run())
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
                && let Some(path) = self.changed.pop()
            {
                self.diagnose(&path);
            }
        }
        1
    }

    fn note(&mut self, Notification { method, params }: Notification) {
        let Ok(Parameters { text_document: file, mut content_changes, .. }) = serde_json::from_value(params) else {
            return;
        };
        let path = path_of(&file.uri);
        match (&*method, content_changes.pop()) {
            ("textDocument/didOpen", _) => {
                self.uris.remember(&file.uri);
                self.workspace.open(&path, &file.language_id, file.text);
            }
            ("textDocument/didChange", Some(change)) => self.workspace.change(&path, change.text),
            ("textDocument/didSave", _) => {
                self.workspace.look_again();
                self.changed.extend(self.workspace.open_files());
            }
            ("textDocument/didClose", _) => {
                self.workspace.close(&path);
                self.checked_with.remove(&path);
                self.publish(&path, &[]);
                return self.changed.extend(self.workspace.open_files());
            }
            _ => return,
        }
        let users = self.checked_with.iter().filter(|(_, files)| files.contains(&path));
        self.changed.extend(users.map(|(user, _)| user.clone()));
        self.changed.shift_remove(&path);
        self.changed.insert(path);
    }

    fn publish(&self, path: &Path, problems: &[Problem]) {
        let diagnostics: Value = problems.iter().map(|problem| answers::diagnostic(problem, &self.uris)).collect();
        let parameters = json!({ "uri": self.uris.of(path), "diagnostics": diagnostics });
        send(Notification::new("textDocument/publishDiagnostics".into(), parameters));
    }

    /// Checks a file's program, and reports on each of its files that is open.
    fn diagnose(&mut self, path: &Path) {
        let Some(checked) = self.workspace.check(path) else { return };
        for (path, problems) in checked.problems {
            self.changed.shift_remove(&path);
            self.publish(&path, &problems);
            self.checked_with.insert(path, checked.files.clone());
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
        let Server { workspace, editor, uris, .. } = self;
        let path = &path_of(&uri);
        let answer = match method.strip_prefix("textDocument/")? {
            "hover" => workspace.hover(path, position).map(|hover| answers::hover(hover, editor.prefers_markdown)),
            "completion" => workspace.completions(path, position).map(answers::completions),
            "codeAction" => Some(answers::fixes(&uri, &context)),
            "semanticTokens/full" => workspace.colours(path).map(answers::colours),
            "documentSymbol" if editor.nests_symbols => workspace.outline(path).map(answers::outline),
            "documentSymbol" => workspace.outline(path).map(|symbols| answers::flat_outline(symbols, &uri)),
            "definition" => workspace.definition(path, position).map(|found| answers::locations(found, uris)),
            "references" => {
                let with_declarations = context["includeDeclaration"] != false;
                workspace.references(path, position, with_declarations).map(|found| answers::locations(found, uris))
            }
            "documentHighlight" => workspace.highlights(path, position).map(answers::highlights),
            "prepareRename" => {
                return Some(workspace.name_to_change(path, position).transpose().map(|name| json!(name)));
            }
            "rename" => match workspace.rename(path, position, &new_name, editor.renames_files).transpose() {
                Ok(renamed) => renamed.map(|renamed| answers::renaming(renamed, &new_name, uris)),
                Err(reason) => return Some(Err(reason)),
            },
            _ => return None,
        };
        Some(Ok(answer.unwrap_or_default()))
    }
}
