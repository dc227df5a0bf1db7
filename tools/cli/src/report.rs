//! Everything that goes to standard error.

use std::io::Write;
use std::time::Duration;

use hourglass_driver::Error;
use hourglass_host::{Ending, Outcome, Step};
use hourglass_source::{Diagnostic, Diagnostics, MessageFormat, Severity, Sources, Span, printable, render};

use crate::arguments::{MessageStyle, Messages};

pub struct Reporter {
    format: MessageFormat,
    timings: bool,
}

impl Reporter {
    pub fn new(messages: Messages) -> Self {
        let color = match messages.color {
            clap::ColorChoice::Auto => anstream::AutoStream::choice(&std::io::stderr()) != anstream::ColorChoice::Never,
            choice => choice == clap::ColorChoice::Always,
        };
        let format = match messages.message_format {
            MessageStyle::Human => MessageFormat::Human { color },
            MessageStyle::Short => MessageFormat::Short,
            MessageStyle::Json => MessageFormat::Json,
        };
        Reporter { format, timings: messages.timings }
    }

    /// If standard error cannot be written, there is nowhere to say so.
    pub fn text(&self, text: &str) {
        _ = anstream::AutoStream::always(std::io::stderr()).write_all(text.as_bytes());
    }

    pub fn note(&self, note: &str) {
        self.text(&match self.format {
            MessageFormat::Json => format!("{}\n", serde_json::json!({ "severity": "note", "message": note })),
            _ => format!("note: {}\n", printable(note)),
        });
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic, sources: &Sources) {
        self.text(&render(diagnostic, sources, self.format));
    }

    pub fn diagnostics(&self, diagnostics: &Diagnostics, sources: &Sources) {
        for diagnostic in diagnostics.shown() {
            self.diagnostic(diagnostic, sources);
        }
        for severity in [Severity::Error, Severity::Warning] {
            if let count @ 1.. = diagnostics.omitted(severity) {
                self.note(&format!(
                    "{count} more {}{} not shown",
                    severity.name(),
                    if count == 1 { " is" } else { "s are" }
                ));
            }
        }
    }

    /// Reports an error, and gives its exit status.
    pub fn error(&self, error: &Error) -> u8 {
        match error {
            Error::Rejected(diagnostics, sources)
            | Error::DoesNotFit(diagnostics, sources)
            | Error::Internal(diagnostics, sources) => self.diagnostics(diagnostics, sources),
            usage => {
                self.diagnostic(&Diagnostic::error(Error::USAGE, usage.to_string(), Span::NONE), &Sources::default())
            }
        }
        error.status()
    }

    pub fn timing(&self, stage: &str, time: Duration) {
        if self.timings {
            self.text(&format!("{stage:22}{:9.2} ms\n", time.as_secs_f64() * 1000.0));
        }
    }

    /// Reports how a run ended, and gives its exit status.
    pub fn outcome(&self, outcome: &Outcome, sources: &Sources, stats: bool) -> u8 {
        match &outcome.ending {
            Ending::Disconnected(error) if outcome.ending.status() != 0 => {
                _ = self.error(&Error::Usage(format!("the program's input or output failed: {error}")))
            }
            ending => {
                if let Some(diagnostic) = ending.diagnostic() {
                    self.diagnostic(diagnostic, sources);
                }
            }
        }
        for (name, figure) in outcome.statistics.iter().filter(|_| stats) {
            self.text(&format!("{name}: {figure}\n"));
        }
        outcome.ending.status()
    }
}

/// Prints a run's steps: each instruction, with the source line when that changes and the registers that it changed.
pub struct Tracer<'s> {
    quoter: hourglass_source::Quoter<'s>,
    /// The last step, which is printed when the next one shows what it did.
    pending: Option<Step>,
    out: std::io::BufWriter<std::io::Stderr>,
}

impl<'s> Tracer<'s> {
    pub fn new(sources: &'s Sources) -> Self {
        Tracer { quoter: sources.quoter(), pending: None, out: std::io::BufWriter::new(std::io::stderr()) }
    }

    /// Gives whether the trace can still be written.
    pub fn step(&mut self, next: Option<Step>) -> bool {
        let Some(step) = std::mem::replace(&mut self.pending, next) else { return true };
        let after = self
            .pending
            .iter()
            .flat_map(|next| &next.registers)
            .zip(&step.registers)
            .filter(|(after, before)| after != before && after.0 != "CP");
        let mut effect: String = after.map(|((name, value), _)| format!(" {name}={value}")).collect();
        if let Some(stack) =
            self.pending.as_ref().filter(|_| step.registers.len() < 8).and_then(|next| next.frames.first())
        {
            let top = &stack.words[stack.words.len().saturating_sub(4)..];
            effect += &format!("  [{}]", top.iter().map(|word| word.1.to_string()).collect::<Vec<_>>().join(" "));
        }
        let source = self
            .quoter
            .quote(step.span)
            .filter(|quoted| !quoted.contains(&step.instruction))
            .map_or(String::new(), |quoted| format!("-- {quoted}\n"));
        writeln!(
            self.out,
            "{source}{}",
            format!("{:>10}  {:28}{effect}", step.address, printable(&step.instruction)).trim_end()
        )
        .is_ok()
    }
}

impl Drop for Tracer<'_> {
    fn drop(&mut self) {
        self.step(None);
    }
}
