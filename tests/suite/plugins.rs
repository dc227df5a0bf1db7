//! Faulty plugins, front ends in other programming languages, and `new-language`.

use hourglass::host::{Console, Observer, Outcome};
use hourglass::ir::{Arena, Input};
use hourglass::plugin::{Backend, BuildError, Settings, Target};
use hourglass::prelude::*;
use hourglass::source::Sources;

use crate::sandbox::Sandbox;

enum Faulty {
    Lowering,
    Attribute,
}

impl Frontend for Faulty {
    fn language(&self) -> Language {
        Language::new("faulty", &["faulty"])
    }

    #[expect(deprecated, reason = "a released plugin may take an analysis's steps by hand")]
    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let program = Program::new(job.arena);
        let evaluator = job.evaluator();
        let b = program.at(job.sources.files()[0].span(4..8));
        let sum = b.arithmetic(Arithmetic::Add, b.int(Type::INT32, 1), b.text("one"));
        if let Faulty::Attribute = self {
            let size: Attribute<u32> = evaluator.synthesised("size");
            size.at(sum, || size.at(sum, || 1));
            job.analysed(&evaluator, || [])?;
        }
        program.set_body(program.entry(), b.write(sum));
        Ok(program)
    }
}

fn complaint(plugin: Faulty) -> (Diagnostic, String) {
    let project = Registry::builtin().with_frontend(plugin).project("a.faulty", "the spot").unwrap();
    let arena = Arena::new();
    let mut job = project.job(&arena);
    assert!(project.compile(&mut job).is_err());
    let first = job.diagnostics.shown()[0].clone();
    let shown =
        hourglass::source::render(&first, project.sources(), hourglass::source::MessageFormat::Human { color: false });
    (first, shown)
}

#[test]
fn a_mistake_in_lowering_shows_the_source_and_the_ir() {
    let (diagnostic, shown) = complaint(Faulty::Lowering);
    assert!(
        &*diagnostic.code == "I0002" && shown.contains("a.faulty:1:5") && shown.contains(r#"(add 1 "one")"#),
        "{shown}"
    );
}

#[test]
fn a_circular_attribute_is_named() {
    let (diagnostic, shown) = complaint(Faulty::Attribute);
    assert!(&*diagnostic.code == "I0003" && shown.contains("size"), "{shown}");
}

/// Calls a support routine that has no source, and fails there in the way that the program's one letter names.
struct Unplaced;

impl Frontend for Unplaced {
    fn language(&self) -> Language {
        Language::new("unplaced", &["unplaced"])
    }

    fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
        let file = &job.sources.files()[0];
        let program = Program::new(job.arena);
        let b = program.at(Span::NONE);
        let placed = program.at(file.span(0..1));
        let body = match file.text() {
            "f" => b.fail("no good", None),
            "o" => b.write(b.add(b.int(Type::INT16, 32767), b.int(Type::INT16, 1))),
            "d" => b.write(b.arithmetic(Arithmetic::Divide, b.int(Type::INT32, 1), b.int(Type::INT32, 0))),
            _ => b.write(b.read(Input::Byte)),
        };
        let support = program.add_function("support", Span::NONE, &[], Type::UNIT);
        program.set_body(support, body);
        program.set_body(program.entry(), placed.block(&[placed.write(placed.byte(b'!')), placed.call(support, &[])]));
        Ok(program)
    }
}

#[test]
fn a_failure_without_a_span_has_no_position_on_any_target() {
    let registry = Registry::builtin().with_frontend(Unplaced);
    for way in ["f", "o", "d", "r"] {
        let project = registry.project("a.unplaced", way).unwrap();
        let runs = hourglass::Comparison::of(&project, registry.backends(), &Settings::default(), b"").unwrap();
        assert_eq!(runs.verdict(project.sources()), hourglass::Verdict::Agree, "{way}");
        assert!(runs.reference().unwrap().1.outcome.ending.diagnostic().unwrap().span.is_none());
    }
}

/// A target whose compiler always goes wrong.
enum Broken {
    Knowingly,
    ByPanic,
}

impl Backend for Broken {
    fn target(&self) -> Target {
        Target::new("broken", "").runs()
    }

    fn run(
        &self,
        _: Program,
        _: &Sources,
        _: &Settings,
        _: &mut Console,
        _: Option<Observer>,
    ) -> Result<Outcome, BuildError> {
        match self {
            Broken::Knowingly => Err(BuildError::internal("a label is missing", Span::NONE)),
            Broken::ByPanic => panic!("a label is missing"),
        }
    }
}

#[test]
fn a_fault_in_a_back_end_has_its_own_status_and_ends_a_comparison() {
    let sandbox = Sandbox::with("empty.tri", "");
    for broken in [Broken::Knowingly, Broken::ByPanic] {
        let registry = Registry::builtin().with_backend(broken);
        let file = sandbox.path("empty.tri");
        for command in [&["run", "--target", "broken"][..], &["compare"]] {
            let arguments = [&["hourglass"], command, &[file.to_str().unwrap()]].concat();
            assert_eq!(hourglass::run_command_line(&registry, arguments), 70, "{command:?}");
        }
    }
}

#[test]
#[should_panic(expected = "broken -O0 could not run it: error[I0004]: internal error: a label is missing")]
fn a_fault_in_a_back_end_fails_the_test_kit() {
    hourglass::testing::Suite::new(&Registry::builtin().with_backend(Broken::Knowingly), "examples/micro-english")
        .run();
}

#[cfg(unix)]
#[test]
fn an_external_front_end_runs_only_when_named() {
    let sandbox = Sandbox::with("a.half", "0");
    let script =
        r#"touch started; echo "(hir 1) (entry main) (function main () unit (write @1:1+1 (divide 84 $(cat))))""#;
    sandbox.script("hourglass-lang-half", script);
    sandbox.run("run a.half").says(2, "--lang");
    assert!(!sandbox.path("started").exists());
    sandbox.run("run a.half --lang half --target tam").says(3, "a.half:1:1");
    sandbox.write("a.half", "2");
    sandbox.run("compare a.half --lang half").prints("42");
}

#[cfg(unix)]
#[test]
fn an_external_front_end_s_faults_are_its_own() {
    for (script, status, words) in [
        (r#"echo "$1:1:2: error[P1]: no good" >&2; exit 1"#, 1, "a.x:1:2: error[P1]: no good"),
        ("echo Traceback >&2; exit 1", 2, "Traceback"),
        ("kill -9 $$", 2, "signal"),
        ("echo nonsense", 2, "not IR text"),
        ("echo '(hir 1) (entry main) (function main () unit (write (add 1 true)))'", 2, "invalid IR"),
    ] {
        let sandbox = Sandbox::with("a.x", "text");
        sandbox.script("hourglass-lang-x", script);
        sandbox.run("run a.x --lang x").says(status, words);
    }
}

#[test]
fn new_language_never_overwrites() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("new-language abacus").status, 0);
    sandbox.write("abacus/src/lib.rs", "mine");
    sandbox.run("new-language abacus").says(2, "abacus");
    assert_eq!(sandbox.read("abacus/src/lib.rs"), b"mine");
}

#[test]
fn site_writes_over_no_other_page() {
    let sandbox = Sandbox::with("index.html", "mine");
    sandbox.run("site -o .").says(2, "has not been touched");
    assert_eq!(std::fs::read_to_string(sandbox.path("index.html")).unwrap(), "mine");
}

#[test]
#[should_panic(expected = "the grammar uses `whlie`")]
fn the_test_kit_finds_a_misspelt_word() {
    #[words("while ( )")]
    #[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
    enum Token {
        #[regex("[a-z]+")]
        Identifier,
    }
    impl hourglass::kit::Token for Token {}

    #[derive(Clone, Copy, Debug, Default, Phrase)]
    enum Phrase {
        #[default]
        While,
    }

    struct Misspelt;
    impl Frontend for Misspelt {
        fn language(&self) -> Language {
            Language::new("misspelt", &[])
        }

        fn compile<'a>(&self, job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
            job.parse::<Token, _>(|g| g.keyword("whlie").make(Phrase::While)).map(|_| Program::new(job.arena))
        }
    }
    hourglass::testing::check_spelling(&Registry::builtin().with_frontend(Misspelt), "misspelt");
}
