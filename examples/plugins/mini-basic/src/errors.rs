//! The one rule.

use hourglass::prelude::*;

use crate::ast::{Node, Phrase};

pub const CODES: &[ErrorCode] = &[ErrorCode::new("B0001", "A label is a command's number, counted from 0.", "go 1")];

pub fn collect(commands: &[Node], errors: &mut Diagnostics) {
    for command in commands {
        let Phrase::Go(_, label) = command.phrase else { continue };
        if !label.text.parse().is_ok_and(|number: usize| number < commands.len()) {
            let error = Diagnostic::error("B0001", format!("there is no command {label}"), label.span);
            errors.push(error.help(format!("the commands are numbered from 0 to {}", commands.len() - 1)));
        }
    }
}
