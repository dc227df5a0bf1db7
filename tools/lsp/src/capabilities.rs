//! What the editor and the server tell each other that they can do.

use serde_json::{Value, json};

use crate::answers;

/// What the editor has said that it can do. It is taken to lack whatever it has not named.
#[derive(Clone, Copy)]
pub struct Editor {
    pub prefers_markdown: bool,
    pub nests_symbols: bool,
    pub renames_files: bool,
    prepares_renames: bool,
}

impl Editor {
    pub fn new(capabilities: &Value) -> Editor {
        let of_text = &capabilities["textDocument"];
        let operations = capabilities["workspace"]["workspaceEdit"]["resourceOperations"].as_array();
        Editor {
            prefers_markdown: of_text["hover"]["contentFormat"][0] == "markdown",
            nests_symbols: of_text["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            renames_files: operations.is_some_and(|operations| operations.contains(&json!("rename"))),
            prepares_renames: of_text["rename"]["prepareSupport"] == true,
        }
    }
}

/// The answer to `initialize`.
pub fn of_server(editor: Editor) -> Value {
    const WHOLE_TEXT: u8 = 1;
    let capabilities = json!({
        "textDocumentSync": { "openClose": true, "change": WHOLE_TEXT, "save": true },
        "hoverProvider": true,
        "completionProvider": { "triggerCharacters": ["."] },
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "renameProvider": if editor.prepares_renames { json!({ "prepareProvider": true }) } else { json!(true) },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "semanticTokensProvider": { "legend": answers::legend(), "full": true },
    });
    json!({ "capabilities": capabilities, "serverInfo": { "name": "hourglass", "version": env!("CARGO_PKG_VERSION") } })
}
