//! `list` and `error`: what this command line knows.

use hourglass_driver::{Error, Registry};
use hourglass_plugin::Language;

use crate::codes::{self, Example, SharedCode};
use crate::{Session, Status, print};

/// What `error` says of a code.
struct Entry {
    code: &'static str,
    explanation: &'static str,
    example: Option<Demonstration>,
}

/// A command that gets a code, when a file has some text.
struct Demonstration {
    command: String,
    file: String,
    text: String,
}

fn example_file(language: &Language) -> String {
    format!("example.{}", language.extensions.first().unwrap_or(&"txt"))
}

/// A shared code's example is in the main language if that has one, and never in a language that is not there.
fn demonstrate(shared: &SharedCode, registry: &Registry) -> Option<Demonstration> {
    let main = registry.main_language().map(|frontend| frontend.language()).unwrap_or_default();
    let usual_text = match shared.example {
        Example::Text(text) => text.to_owned(),
        Example::Repeated(description, text, count) => format!("({description}: {text:?} × {count})"),
    };
    let (file, text) = match main.shared_examples.iter().find(|(code, _)| *code == shared.code) {
        Some(&(_, text)) => (example_file(&main), text.to_owned()),
        None if shared.file.ends_with(".*") => (example_file(&main), usual_text),
        None if shared.file.ends_with(".tri") && registry.frontend_for(shared.file).is_err() => return None,
        None => (shared.file.to_owned(), usual_text),
    };
    let names_a_file = shared.command.contains('.');
    let command = if names_a_file { shared.command.to_owned() } else { format!("{} {file}", shared.command) };
    Some(Demonstration { command, file, text })
}

/// Every code, in order.
fn entries(registry: &Registry) -> Vec<Entry> {
    let mut entries = Vec::new();
    for language in registry.frontends().map(|frontend| frontend.language()) {
        for own in language.codes {
            let file = example_file(&language);
            let option = own.option.map_or(String::new(), |option| format!(" -X {option}"));
            let example =
                Demonstration { command: format!("check {file}{option}"), file, text: own.example.to_owned() };
            entries.push(Entry { code: own.code, explanation: own.explanation, example: Some(example) });
        }
    }
    for shared in codes::all() {
        entries.push(Entry {
            code: shared.code,
            explanation: shared.explanation,
            example: demonstrate(shared, registry),
        });
    }
    entries.sort_by_key(|entry| entry.code);
    entries
}

/// Breaks a paragraph into lines.
fn wrapped(text: &str) -> String {
    const WIDTH: usize = 78;
    let mut lines = vec![String::new()];
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.is_empty() => line.push_str(word),
            Some(line) if line.len() + word.len() < WIDTH => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n")
}

impl Session<'_> {
    pub(crate) fn list(&self) -> Status {
        let mut text = String::from("Languages\n");
        for language in self.registry.frontends().map(|frontend| frontend.language()) {
            text += &format!(
                "  {:23}{}\n",
                language.name,
                language.extensions.iter().map(|extension| format!(".{extension}")).collect::<Vec<_>>().join(" ")
            );
            text.extend(language.options.iter().map(|(name, description)| format!("    -X {name:18}{description}\n")));
            text.extend(language.formats.iter().map(|name| format!("    --format {name}\n")));
        }
        text += "\nTargets\n";
        for target in self.registry.all_backends().map(|backend| backend.target()) {
            let extensions = target
                .extension
                .into_iter()
                .chain(target.listing_extension.filter(|&listing| Some(listing) != target.extension));
            text += &format!(
                "  {:10}{:13}{}\n",
                target.name,
                extensions
                    .filter(|extension| !extension.is_empty())
                    .map(|extension| format!(".{extension} "))
                    .collect::<String>(),
                target.description
            );
        }
        text += "\nPasses\n";
        text.extend(
            self.registry.pipeline().passes().iter().map(|pass| format!("  {:23}{}\n", pass.name, pass.description)),
        );
        print(text.as_bytes())
    }

    pub(crate) fn error(&self, code: Option<&str>) -> Status {
        let entries = entries(self.registry);
        let Some(code) = code.map(str::to_uppercase) else {
            let line = |entry: &Entry| {
                let first_sentence = entry.explanation.split_inclusive(". ").next().unwrap_or_default();
                format!("{}  {}\n", entry.code, first_sentence.trim_end())
            };
            return print(entries.iter().map(line).collect::<String>());
        };
        let Some(entry) = entries.iter().find(|entry| entry.code == code) else {
            return Err(match Error::unknown("error code", &code, entries.iter().map(|entry| entry.code)) {
                Error::Usage(message) if message.contains("did you mean") => Error::Usage(message),
                _ => Error::Usage(format!("there is no error code `{code}`; `error` alone lists them")),
            });
        };
        let mut shown = format!("{code}\n\n{}\n", wrapped(entry.explanation));
        if let Some(Demonstration { command, file, text }) = &entry.example {
            shown += &format!("\nFor example, `{command}` gets it when {file} is:\n\n");
            shown.extend(text.lines().map(|line| format!("    {line}\n")));
        }
        print(shown)
    }
}
