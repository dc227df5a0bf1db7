//! `list` and `error`: what this command line knows.

use hourglass_driver::Error;
use hourglass_passes::PASSES;

use crate::codes::{Example, SHARED};
use crate::{Session, Status, print};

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
        for target in self.registry.backends().map(|backend| backend.target()) {
            let extensions = target
                .extension
                .into_iter()
                .chain(target.listing_extension.filter(|&listing| Some(listing) != target.extension));
            text += &format!(
                "  {:10}{:13}{}\n",
                target.name,
                extensions.map(|extension| format!(".{extension} ")).collect::<String>(),
                target.description
            );
        }
        text += "\nPasses\n";
        text.extend(PASSES.iter().map(|pass| format!("  {:23}{}\n", pass.name, pass.description)));
        print(text.as_bytes())
    }

    pub(crate) fn error(&self, code: Option<&str>) -> Status {
        let languages: Vec<_> = self.registry.frontends().map(|frontend| frontend.language()).collect();
        let own = languages.iter().flat_map(|language| {
            let file = format!("example.{}", language.extensions.first().unwrap_or(&"txt"));
            language.codes.iter().map(move |entry| {
                let option = entry.option.map_or(String::new(), |option| format!(" -X {option}"));
                (entry.code, entry.explanation, format!("check {file}{option}"), file.clone(), entry.example.to_owned())
            })
        });
        let shared = SHARED.iter().map(|entry| {
            let command = if entry.command.contains('.') {
                entry.command.to_owned()
            } else {
                format!("{} {}", entry.command, entry.file)
            };
            let example = match entry.example {
                Example::Text(text) => text.to_owned(),
                Example::Repeated(description, text, count) => format!("({description}: {text:?} × {count})"),
            };
            (entry.code, entry.explanation, command, entry.file.to_owned(), example)
        });
        let mut entries: Vec<_> = own.chain(shared).collect();
        entries.sort();
        let Some(code) = code.map(str::to_uppercase) else {
            let summary =
                |explanation: &'static str| explanation.split_inclusive(". ").next().unwrap_or_default().trim_end();
            return print(
                entries
                    .iter()
                    .map(|entry| format!("{}  {}\n", entry.0, summary(entry.1)))
                    .collect::<String>()
                    .as_bytes(),
            );
        };
        let Some((_, explanation, command, file, example)) = entries.iter().find(|entry| entry.0 == code) else {
            return Err(match Error::unknown("error code", &code, entries.iter().map(|entry| entry.0)) {
                Error::Usage(message) if message.contains("did you mean") => Error::Usage(message),
                _ => Error::Usage(format!("there is no error code `{code}`; `error` alone lists them")),
            });
        };
        let example: String = example.lines().map(|line| format!("    {line}\n")).collect();
        print(
            format!(
                "{code}\n\n{}\n\nFor example, `{command}` gets it when {file} is:\n\n{example}",
                wrapped(explanation)
            )
            .as_bytes(),
        )
    }
}
