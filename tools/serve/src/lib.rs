//! `serve`: the playground, from a server on the user's own machine.
//!
//! The page posts all its work with each question. Nothing that it sends chooses a file or a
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
mod streaming;

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use hourglass_driver::{Error, Project, Registry};
use hourglass_playground::{Choices, Question, describe};
use hourglass_plugin::Level;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use self::http::{Answer, Content, Refusal, Request};
use self::saving::Document;

/// A server that has its port.
pub struct Server<'s> {
    registry: &'s Registry,
    listener: TcpListener,
    port: u16,
    /// What the page starts with, apart from the file.
    start: Value,
    steps: u64,
    lessons: Vec<(String, String)>,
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
    /// How many instructions are recorded at a time.
    pub steps: u64,
    /// The name and the HTML of each page of the lessons.
    pub lessons: Vec<(String, String)>,
}

/// The language that the page is to start in, or another of the kinds of input that it takes, if one is asked for.
fn first_language(registry: &Registry, about: &Value, start: &Start) -> Result<Option<String>, Error> {
    let frontend = match (&start.language, &start.file) {
        (Some(name), _) => registry.frontend(name),
        (None, Some(path)) => registry.frontend_for(path),
        (None, None) => registry.main_language().ok_or(Error::Usage("there is no language".into())),
    };
    let unknown = match frontend {
        Ok(frontend) => {
            Project::new(frontend.clone(), [("", "")])?.with_options(&start.options)?;
            let is_asked_for = start.language.is_some() || start.file.is_some() || !start.options.is_empty();
            return Ok(is_asked_for.then(|| frontend.language().name));
        }
        Err(unknown) => unknown,
    };
    let extension = Value::from(start.file.as_deref().map(hourglass_files::extension));
    let fits = |kind: &&Value| match &start.language {
        Some(name) => kind["name"] == *name,
        None => kind["extensions"].as_array().is_some_and(|known| known.contains(&extension)),
    };
    let kind = about["kinds"].as_array().into_iter().flatten().find(fits).ok_or(unknown)?;
    Ok(kind["name"].as_str().map(str::to_owned))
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
        let about = describe(registry);
        let language = first_language(registry, &about, start)?;

        let cannot_listen = |error: std::io::Error| {
            Error::Usage(format!("cannot listen on port {port}: {}; choose another with --port", error.kind()))
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(cannot_listen)?;
        Ok(Server {
            registry,
            port: listener.local_addr().map_err(cannot_listen)?.port(),
            listener,
            start: json!({
                "about": about, "language": language, "options": start.options, "level": start.level as usize,
                "input": String::from_utf8_lossy(&start.input), "steps": start.steps, "hasLessons": !start.lessons.is_empty(),
            }),
            steps: start.steps,
            lessons: start.lessons.clone(),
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

    fn answer(&self, request: &Request) -> Answer<'_> {
        match (&*request.method, &*request.path) {
            ("GET", "/") => {
                let mut start = self.start.clone();
                let file = self.document.as_ref().map(|document| locked(document).read()).transpose();
                start["file"] = file.map_err(|error| Refusal(500, error.to_string()))?.into();
                Ok(Content::Whole("text/html", hourglass_page::live_page(&start)))
            }
            ("POST", "/ask") => {
                let question: Question = posted(request)?;
                Ok(Content::Stream(Box::new(move |stream| {
                    // A run may go on for as long as its page listens, and nothing else must wait for that.
                    let _turn = (!question.runs()).then(|| locked(&self.turn));
                    streaming::answer(&question, self.registry, stream);
                })))
            }
            ("POST", "/explain") => {
                let choices: Choices = posted(request)?;
                let _turn = locked(&self.turn);
                let data = choices.explain(self.registry, self.steps);
                Ok(Content::Whole(
                    "application/json",
                    data.map_err(|error| Refusal(422, error.to_string()))?.to_string(),
                ))
            }
            ("POST", "/save") => {
                let document =
                    self.document.as_ref().ok_or(Refusal(404, "the server is now editing no file".into()))?;
                let version =
                    locked(document).save(&posted(request)?).map_err(|error| Refusal(409, error.to_string()))?;
                Ok(Content::Whole("application/json", json!({ "version": version }).to_string()))
            }
            (method, path) => {
                self.fixed(path).filter(|_| method == "GET").ok_or(Refusal(404, "there is nothing here".into()))
            }
        }
    }

    /// A module of the script, or a lesson. None is read from the disk at a request.
    fn fixed(&self, path: &str) -> Option<Content<'_>> {
        if let Some(name) = path.strip_prefix("/script/") {
            return Some(Content::Whole("text/javascript", hourglass_page::live_script(name)?.to_owned()));
        }
        let name = path.strip_prefix("/lessons/")?;
        let (_, html) = self.lessons.iter().find(|(known, _)| known == name)?;
        Some(Content::Whole("text/html", html.clone()))
    }
}
