//! The questions, each about an open file. A file that is not open, or is in no language, has no answer.

use std::path::Path;

use crate::{
    Checked, Coloured, Completion, Hover, Location, Position, Range, Renamed, Symbol, Workspace, colours, completion,
    diagnostics, hover, navigation, rename,
};

impl Workspace<'_> {
    /// The problems of each open file of a file's program.
    pub fn check(&mut self, path: &Path) -> Option<Checked> {
        if let Some((file, kind)) = self.other_file(path) {
            return Some(diagnostics::of_other_file(file, kind));
        }
        let program = self.program(path)?;
        Some(diagnostics::of_program(&program, |path| self.is_open(path)))
    }

    /// What to show of the phrase at a position.
    pub fn hover(&mut self, path: &Path, position: Position) -> Option<Hover> {
        hover::hover(&*self.compiled_for(path)?, position)
    }

    /// The names that could be written at a position.
    pub fn completions(&mut self, path: &Path, position: Position) -> Option<Vec<Completion>> {
        completion::completions(&self.program(path)?, position)
    }

    /// The pieces of a file that have a colour, in order.
    pub fn colours(&mut self, path: &Path) -> Option<Vec<Coloured>> {
        Some(colours::of(&*self.compiled_for(path)?))
    }

    /// A file's declarations, each before those that it holds.
    pub fn outline(&mut self, path: &Path) -> Option<Vec<Symbol>> {
        Some(navigation::outline(&*self.compiled_for(path)?))
    }

    /// Where the name at a position is declared.
    pub fn definition(&mut self, path: &Path, position: Position) -> Option<Vec<Location>> {
        navigation::definition(&*self.compiled_for(path)?, position)
    }

    /// Where the name at a position is used, in any program that shares a file with this one.
    pub fn references(&mut self, path: &Path, position: Position, with_declarations: bool) -> Option<Vec<Location>> {
        self.look_again();
        let program = self.program(path)?;
        Some(navigation::references(&self.compilations(&program), position, with_declarations))
    }

    /// Where the name at a position stands in the same file.
    pub fn highlights(&mut self, path: &Path, position: Position) -> Option<Vec<Range>> {
        Some(navigation::highlights(&*self.compiled_for(path)?, position))
    }

    /// The name at a position, or a sentence on why it cannot be changed.
    pub fn name_to_change(&mut self, path: &Path, position: Position) -> Option<Result<Range, String>> {
        let compiled = self.compiled_for(path)?;
        Some(rename::name_to_change(&compiled, position).map(|name| compiled.range(name)))
    }

    /// The changes that give the name at a position a `new` spelling, or a sentence on why that could change the
    /// program. `moves_files` says whether the editor can rename a file that bears the name which it declares.
    pub fn rename(
        &mut self,
        path: &Path,
        position: Position,
        new: &str,
        moves_files: bool,
    ) -> Option<Result<Renamed, String>> {
        self.look_again();
        let program = self.program(path)?;
        Some(rename::rename(self, &program, position, new, moves_files))
    }
}
