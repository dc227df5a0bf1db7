//! The languages and targets that come with Hourglass.

use hourglass_driver::{IrText, Registry};
use hourglass_ir::Program;
use hourglass_plugin::{Frontend, Job, Language, Stopped};

/// A language, with some programs from `examples/` for the playground to offer.
struct WithExamples<F>(F, &'static [(&'static str, &'static str)]);

impl<F: Frontend> Frontend for WithExamples<F> {
    fn language(&self) -> Language {
        self.0.language().examples(self.1)
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        self.0.compile(job)
    }
}

/// Adds a language if the feature of its name is on. Its examples are in the folder of that name.
macro_rules! add_language {
    ($registry:ident, $name:literal, $frontend:expr, [$($file:literal),*]) => {
        #[cfg(feature = $name)]
        let $registry = $registry.with_frontend(WithExamples(
            $frontend,
            &[$(($file, include_str!(concat!("../examples/", $name, "/", $file)))),*],
        ));
    };
}

pub fn registry() -> Registry {
    let registry = Registry::default();
    add_language!(registry, "cool", hourglass_cool::Cool, ["list.cl", "factorial.cl", "shapes.cl", "words.cl"]);
    add_language!(registry, "triangle", hourglass_triangle::Triangle, ["primes.tri", "permutations.tri", "roman.tri"]);
    add_language!(registry, "mini-triangle", hourglass_mini_triangle::MiniTriangle, ["gcd.mt", "root.mt"]);
    add_language!(registry, "micro-english", hourglass_micro_english::MicroEnglish, ["story.me"]);
    add_language!(registry, "joos", hourglass_joos::Joos, ["Anagrams.java"]);
    let registry =
        registry.with_frontend(WithExamples(IrText, &[("squares.hir", include_str!("../examples/ir/squares.hir"))]));

    #[cfg(feature = "interp")]
    let registry = registry.with_backend(hourglass_interpreter::Interpreter);
    #[cfg(feature = "mips")]
    let registry = registry.with_backend(hourglass_mips::Mips);
    #[cfg(feature = "tam")]
    let registry = registry.with_backend(hourglass_tam::Tam);
    #[cfg(feature = "eval")]
    let registry = registry.with_backend(hourglass_eval::Eval);
    #[cfg(all(feature = "i386", not(target_family = "wasm")))]
    let registry = registry.with_backend(hourglass_native::Native);
    #[cfg(all(feature = "i386", target_family = "wasm"))]
    let registry = registry.with_backend(hourglass_i386::I386::default());

    let first = registry.frontends().next().map(|frontend| frontend.language().name);
    registry.with_main_language(&first.unwrap_or_default())
}
