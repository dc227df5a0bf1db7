//! `serve`: the page of `explain`, with a source that can be edited.
//!
//! The page posts its whole state at each change, and gets every stage back. Nothing that it sends chooses a file or a
//! program to start: languages come from the registry alone, and the one file that can be written is the command line's.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "this is a shell around the core"
)]

mod connections;
mod http;
mod saving;

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use hourglass_driver::{Error, Project, Registry};
use hourglass_page::Choices;
use hourglass_plugin::{Language, Level};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use self::http::{Refusal, Request};
use self::saving::Document;

/// A server that has its port.
pub struct Server<'s> {
    registry: &'s Registry,
    listener: TcpListener,
    port: u16,
    /// What the page starts with, apart from the file.
    start: Value,
    steps: u64,
    document: Option<Mutex<Document>>,
    /// Whoever compiles holds this, so that requests take their memory in turn.
    turn: Mutex<()>,
}

/// What the page starts with.
#[derive(Default)]
#[non_exhaustive]
pub struct Start {
    /// The file to edit, which need not exist yet.
    pub file: Option<PathBuf>,
    /// The language, whatever the file's extension.
    pub language: Option<String>,
    /// Its options.
    pub options: Vec<String>,
    /// The level.
    pub level: Level,
    /// What the program reads.
    pub input: Vec<u8>,
    /// How many instructions are recorded on each machine.
    pub steps: u64,
}

/// What the page offers of each language.
fn languages(registry: &Registry) -> Value {
    let describe = |language: Language| {
        json!({
            "name": language.name, "extension": language.extensions.first(), "options": language.options,
            "examples": language.examples,
        })
    };
    registry.frontends().map(|frontend| describe(frontend.language())).collect()
}

fn posted<T: DeserializeOwned>(request: &Request) -> Result<T, Refusal> {
    serde_json::from_slice(&request.body).map_err(|error| Refusal(400, error.to_string()))
}

/// A panic leaves nothing half done behind these locks.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'s> Server<'s> {
    /// Takes a port on 127.0.0.1, where 0 is any that is free.
    ///
    /// # Errors
    /// If the start makes no sense, or the port is taken.
    pub fn new(registry: &'s Registry, start: &Start, port: u16) -> Result<Self, Error> {
        let document = start.file.as_deref().map(Document::open).transpose()?;
        let frontend = match (&start.language, &start.file) {
            (Some(name), _) => registry.frontend(name)?,
            (None, Some(path)) => registry.frontend_for(path)?,
            (None, None) => registry.main_language().ok_or(Error::Usage("there is no language".into()))?,
        };
        Project::new(frontend.clone(), [("", "")])?.with_options(&start.options)?;

        let cannot_listen = |error: std::io::Error| {
            Error::Usage(format!("cannot listen on port {port}: {}; choose another with --port", error.kind()))
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(cannot_listen)?;
        Ok(Server {
            registry,
            port: listener.local_addr().map_err(cannot_listen)?.port(),
            listener,
            start: json!({
                "language": frontend.language().name, "languages": languages(registry), "options": start.options,
                "level": start.level as usize, "input": String::from_utf8_lossy(&start.input),
            }),
            steps: start.steps,
            document: document.map(Mutex::new),
            turn: Mutex::new(()),
        })
    }

    /// Where a browser finds the page.
    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// Answers requests for ever.
    pub fn run(&self) -> ! {
        connections::serve(&self.listener, self.port, |request| self.answer(&request))
    }

    /// A type of content, and the content.
    fn answer(&self, request: &Request) -> Result<(&'static str, String), Refusal> {
        match (&*request.method, &*request.path) {
            ("GET", "/") => {
                let mut start = self.start.clone();
                let file = self.document.as_ref().map(|document| locked(document).read()).transpose();
                start["file"] = file.map_err(|error| Refusal(500, error.to_string()))?.into();
                Ok(("text/html", hourglass_page::live_page(&start)))
            }
            ("POST", "/explain") => {
                let choices: Choices = posted(request)?;
                let _turn = locked(&self.turn);
                let data = choices.explain(self.registry, self.steps);
                Ok(("application/json", data.map_err(|error| Refusal(422, error.to_string()))?.to_string()))
            }
            ("POST", "/save") => {
                let document =
                    self.document.as_ref().ok_or(Refusal(404, "the server is now editing no file".into()))?;
                let version =
                    locked(document).save(&posted(request)?).map_err(|error| Refusal(409, error.to_string()))?;
                Ok(("application/json", json!({ "version": version }).to_string()))
            }
            _ => Err(Refusal(404, "there is nothing here".into())),
        }
    }
}
