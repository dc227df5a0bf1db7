//! `serve`: the page of `explain`, with a source that can be edited.
//!
//! The page posts its whole state at each change, and gets every stage back. Nothing that it sends chooses a file or a
//! program to start: languages come from the registry alone, and the one file that can be written is the command line's.

mod connections;
mod http;
mod saving;

use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Mutex, MutexGuard, PoisonError};

use hourglass_driver::{Error, Project, Registry, panics};
use hourglass_plugin::Level;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use self::http::{Refusal, Request};
use self::saving::Document;
use super::arguments::ServeArguments;
use super::{Session, Status, files};
use crate::explain::{self, Explanation};

const LONGEST_SOURCE: usize = 128 << 10;
const MEMORY: u64 = 16 << 20;

/// What the page has been set to.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Choices {
    language: String,
    /// Only for messages, and for a language that asks a file to bear its class's name.
    name: String,
    text: String,
    level: usize,
    options: Vec<String>,
    input: String,
    gc_stress: bool,
    /// The runs are most of the work, so they are made only while they are looked at.
    runs: bool,
}

struct Server<'s> {
    registry: &'s Registry,
    /// What the page starts with, apart from the file.
    start: Value,
    steps: u64,
    document: Option<Mutex<Document>>,
    /// Whoever compiles holds this, so that requests take their memory in turn.
    turn: Mutex<()>,
}

/// The examples of the built-in languages: the language, the name and the text.
macro_rules! examples {
    ($($language:literal $name:literal)*) => { [$(($language, $name, include_str!(concat!("../../examples/", $language, "/", $name)))),*] };
}

const EXAMPLES: &[(&str, &str, &str)] = &examples![
    "cool" "list.cl" "cool" "shapes.cl"
    "triangle" "primes.tri" "triangle" "permutations.tri"
    "mini-triangle" "gcd.mt" "mini-triangle" "root.mt"
    "micro-english" "story.me"
    "joos" "Anagrams.java"
];

impl Session<'_> {
    pub(super) fn serve(&self, arguments: &ServeArguments) -> Status {
        let document = arguments.file.as_deref().map(Document::open).transpose()?;
        let frontend = match (&arguments.lang, &arguments.file) {
            (Some(name), _) => Some(self.registry.frontend(name)?),
            (None, Some(path)) => Some(self.registry.frontend_for(path)?),
            // A plugin's binary starts with the plugin's language.
            (None, None) => {
                self.registry.frontends().filter(|frontend| !frontend.language().examples.is_empty()).last().cloned()
            }
        };
        let frontend = frontend
            .or(self.registry.frontends().next().cloned())
            .ok_or(Error::Usage("there is no language".into()))?;
        Project::new(frontend.clone(), [("", "")])?.with_options(&arguments.options)?;
        let input = arguments.input.as_deref().map(files::read).transpose()?.unwrap_or_default();
        let start = json!({
            "language": frontend.language().name, "languages": self.languages(), "options": arguments.options,
            "level": arguments.level as usize, "input": String::from_utf8_lossy(&input),
        });

        let cannot_listen = |error: std::io::Error| {
            Error::Usage(format!(
                "cannot listen on port {}: {}; choose another with --port",
                arguments.port,
                error.kind()
            ))
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, arguments.port)).map_err(cannot_listen)?;
        let port = listener.local_addr().map_err(cannot_listen)?.port();
        let address = format!("http://127.0.0.1:{port}/");
        files::print(format!("{address}\n").as_bytes())?;
        self.reporter.note("open that address in a browser; Ctrl-C stops the server");
        if !arguments.no_open {
            // Without a browser, the address is still there to be opened by hand.
            _ = open::that_detached(&address);
        }
        let (document, turn) = (document.map(Mutex::new), Mutex::new(()));
        let server = Server { registry: self.registry, start, steps: arguments.max_steps, document, turn };
        connections::serve(&listener, port, |request| server.answer(&request))
    }

    fn languages(&self) -> Value {
        let describe = |language: hourglass_plugin::Language| {
            let built_in =
                EXAMPLES.iter().filter(|example| example.0 == language.name).map(|&(_, name, text)| (name, text));
            let examples: Vec<_> = language.examples.iter().copied().chain(built_in).collect();
            json!({ "name": language.name, "extension": language.extensions.first(), "options": language.options, "examples": examples })
        };
        self.registry.frontends().map(|frontend| describe(frontend.language())).collect()
    }
}

fn posted<T: DeserializeOwned>(request: &Request) -> Result<T, Refusal> {
    serde_json::from_slice(&request.body).map_err(|error| Refusal(400, error.to_string()))
}

/// A panic leaves nothing half done behind these locks.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Server<'_> {
    /// A type of content, and the content.
    fn answer(&self, request: &Request) -> Result<(&'static str, String), Refusal> {
        match (&*request.method, &*request.path) {
            ("GET", "/") => {
                let mut start = self.start.clone();
                let file = self.document.as_ref().map(|document| locked(document).read()).transpose();
                start["file"] = file.map_err(|error| Refusal(500, error.to_string()))?.into();
                Ok(("text/html", explain::live_page(&start)))
            }
            ("POST", "/explain") => {
                let (choices, _turn) = (posted(request)?, locked(&self.turn));
                let data = panics::as_internal_error(|| self.explain(&choices));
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

    fn explain(&self, choices: &Choices) -> Result<Value, Error> {
        if choices.text.len() > LONGEST_SOURCE {
            return Err(Error::Usage(format!("the live page takes a source of up to {} KiB", LONGEST_SOURCE >> 10)));
        }
        let project = Project::new(self.registry.frontend(&choices.language)?, [(&*choices.name, &choices.text)])?;
        let project = &project.with_options(&choices.options)?;
        let mut explanation = Explanation::new(self.registry, project, choices.input.as_bytes());
        let settings = &mut explanation.settings;
        settings.level = *Level::ALL.get(choices.level).ok_or(Error::Usage("there is no such level".into()))?;
        (settings.gc_stress, settings.limits.steps, settings.limits.memory) = (choices.gc_stress, self.steps, MEMORY);
        explanation.has_runs = choices.runs;
        Ok(explanation.data().0)
    }
}
