//! The errors that any tree of classes can have. A language with words of its own asks the table instead.

use hourglass_source::{Diagnostic, Diagnostics, Span};

use super::{ClassRef, ClassTable};
use crate::{Name, Phrase};

impl<'a, P: Phrase<'a>> ClassTable<'a, P> {
    /// Reports each class that is declared twice, whose parent is missing or final, or that inherits from itself.
    pub fn report(&self, code: &str, diagnostics: &mut Diagnostics) {
        for (index, heading) in self.headings.iter().enumerate().filter(|(_, heading)| !heading.is_doubtful) {
            let class = ClassRef(index);
            if let Some(first) = self.named(heading.name).filter(|&first| first != class) {
                let error =
                    Diagnostic::error(code, format!("there is already a class `{}`", heading.name), self.place(class));
                diagnostics.push(error.label(self.place(first), "first here"));
            }
            let Some(parent) = heading.parent else { continue };
            match self.named(parent.text) {
                None => diagnostics.error_with(|| self.undeclared(code, parent)),
                Some(found) if self.headings[found.0].is_final => {
                    diagnostics.push(Diagnostic::error(
                        code,
                        format!("no class can inherit from `{parent}`"),
                        parent.span,
                    ));
                }
                Some(_) => {}
            }
        }
        for cycle in &self.cycles {
            let message = format!("`{}` inherits from itself", self[cycle[0]].name);
            let error = Diagnostic::error(code, message, self.place(cycle[0]));
            let by_way_of = |error: Diagnostic, &class: &ClassRef| error.label(self.place(class), "by way of this");
            diagnostics.push(cycle[1..].iter().take(8).fold(error, by_way_of));
        }
    }

    /// The error for a name that no class has, with a similar one that some class has.
    pub fn undeclared(&self, code: &str, name: Name) -> Diagnostic {
        Diagnostic::error(code, format!("there is no class `{name}`"), name.span).suggest(name.text, self.names())
    }

    fn place(&self, class: ClassRef) -> Span {
        self[class].node.map_or(Span::NONE, |node| node.name().span)
    }
}
