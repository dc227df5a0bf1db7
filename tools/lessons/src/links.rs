//! From a lesson's command to the playground's link that does the same. `docs/formats.md` describes such links.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::Files;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');

/// The flags that have a value, each with its key in a link.
const FLAGS: [(&str, &str); 9] = [
    ("--lang", "lang"),
    ("--target", "target"),
    ("-X", "X"),
    ("--method", "method"),
    ("--transform", "transform"),
    ("--equals", "equals"),
    ("--state", "state"),
    ("--parse", "input"),
    ("--match", "input"),
];

#[derive(Clone, Default)]
pub struct Example {
    /// The command, without its pipes.
    pub title: String,
    paths: Vec<String>,
    /// A key with no value stands alone.
    fields: Vec<(&'static str, Option<String>)>,
}

impl Example {
    /// A file, with the other files and the options that the lesson's first command on it has.
    pub fn of_file(path: &str, commands: &[Example], files: Files) -> Option<Example> {
        // That is a plugin's own source.
        if path.ends_with(".rs") {
            return None;
        }
        let Some(command) = commands.iter().find(|command| command.paths.iter().any(|each| each == path)) else {
            let mut example = Example::default();
            example.add_file(path, files(path)?);
            return Some(example);
        };
        let mut example = command.clone();
        example.fields.retain(|(key, _)| ["lang", "name", "source", "X"].contains(key));
        Some(example)
    }

    /// A line such as `$ echo 3 | hourglass run a.tri -O2 | head`, if the playground can do it.
    pub fn of_command(line: &str, files: Files) -> Option<Example> {
        let words = shlex::split(line.strip_prefix("$ ")?)?;
        let start = words.iter().position(|word| word == "hourglass")?;
        let piped = match &words[..start] {
            [echo, text, bar] if echo == "echo" && bar == "|" => Some(format!("{text}\n")),
            [printf, text, bar] if printf == "printf" && bar == "|" => Some(text.replace("\\n", "\n")),
            _ => None,
        };
        let is_ours = |word: &&String| !["|", ">", "2>"].iter().any(|mark| word.starts_with(mark));
        let words: Vec<&str> = words[start + 1..].iter().take_while(is_ours).map(String::as_str).collect();

        let mut example = Example { title: words.join(" "), ..Example::default() };
        let (&command, mut rest) = words.split_first()?;
        if let ("regex", [pattern, later @ ..]) = (command, rest) {
            example.add("lang", "regex");
            example.add("source", pattern);
            rest = later;
        }
        let mut rest = rest.iter().copied();
        while let Some(word) = rest.next() {
            match (word, FLAGS.iter().find(|(flag, _)| *flag == word)) {
                (_, Some((_, key))) => example.add(key, rest.next()?),
                ("-o", _) => _ = rest.next(),
                ("-O0" | "-O1" | "-O2", _) => example.add("O", &word[2..]),
                ("--gc-stress", _) => example.fields.push(("stress", None)),
                ("-", _) if example.paths.is_empty() => example.add("source", piped.as_deref()?),
                _ => {
                    if let Some(text) = files(word) {
                        example.add_file(word, text);
                    }
                }
            }
        }
        if let Some(input) = piped.filter(|_| !example.paths.is_empty()) {
            example.add("input", &input);
        }
        match words[..] {
            ["run" | "compare", ..] => example.fields.push(("run", None)),
            ["show", "cfg", ..] => example.add("view", "Registers"),
            _ => {}
        }
        example.fields.iter().any(|(key, _)| *key == "source").then_some(example)
    }

    fn add(&mut self, key: &'static str, value: &str) {
        self.fields.push((key, Some(value.to_owned())));
    }

    fn add_file(&mut self, path: &str, text: String) {
        self.add("name", path.rsplit('/').next().unwrap_or(path));
        self.add("source", &text);
        self.paths.push(path.to_owned());
    }

    /// What follows the `#`.
    pub fn link(&self) -> String {
        let mut link = String::from("v=1");
        for (key, value) in &self.fields {
            link += &format!("&{key}");
            if let Some(value) = value {
                link += &format!("={}", utf8_percent_encode(value, ESCAPED));
            }
        }
        link
    }
}
