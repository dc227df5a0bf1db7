//! The languages and targets that come with Hourglass.

use hourglass_driver::{IrText, Registry};
use hourglass_ir::Program;
use hourglass_plugin::{Frontend, Job, Language, Stopped};

/// A language, with some programs from `examples/` for the live page to offer.
struct WithExamples<F>(F, &'static [(&'static str, &'static str)]);

impl<F: Frontend> Frontend for WithExamples<F> {
    fn language(&self) -> Language {
        self.0.language().examples(self.1)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        self.0.compile(job)
    }
}

macro_rules! with_examples {
    ($frontend:expr, $folder:literal, $($name:literal),*) => {
        WithExamples($frontend, &[$(($name, include_str!(concat!("../examples/", $folder, "/", $name)))),*])
    };
}

pub fn registry() -> Registry {
    let registry = Registry::default();
    let registry = registry.with_frontend(with_examples!(hourglass_cool::Cool, "cool", "list.cl", "shapes.cl"));
    let registry = registry.with_frontend(with_examples!(
        hourglass_triangle::Triangle,
        "triangle",
        "primes.tri",
        "permutations.tri"
    ));
    let registry = registry.with_frontend(with_examples!(
        hourglass_mini_triangle::MiniTriangle,
        "mini-triangle",
        "gcd.mt",
        "root.mt"
    ));
    let registry =
        registry.with_frontend(with_examples!(hourglass_micro_english::MicroEnglish, "micro-english", "story.me"));
    let registry = registry.with_frontend(with_examples!(hourglass_joos::Joos, "joos", "Anagrams.java"));
    let registry = registry.with_frontend(IrText);

    let registry = registry.with_backend(hourglass_interpreter::Interpreter);
    let registry = registry.with_backend(hourglass_mips::Mips);
    let registry = registry.with_backend(hourglass_tam::Tam);

    let first = registry.frontends().next().map(|frontend| frontend.language().name);
    registry.with_main_language(&first.unwrap_or_default())
}
