use hourglass::kit::{Feature, Heading};
use hourglass::prelude::*;

#[words("class extends new = ; . ( )")]
#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
enum Token {
    #[regex("[A-Za-z]+")]
    Identifier,
}

impl hourglass::kit::Token for Token {}

#[derive(Clone, Copy, Debug, Default, Phrase)]
#[phrase(tokens = Token)]
enum Phrase<'a> {
    Program(Nodes<'a>, Node<'a>),
    Class(Name<'a>, Option<Name<'a>>, Nodes<'a>),
    /// It prints its own name, and then calls another on the same object if it names one.
    Method(Name<'a>, Option<Name<'a>>),
    /// `new Class.method`
    Start(Name<'a>, Name<'a>),
    #[default]
    Error,
}

/// `program ::= ("class" id ("extends" id)? "(" (id ("=" id)? ";")* ")")* "new" id "." id`
fn program(g: Grammar<'_>) -> Rule<'_> {
    let name = g.expect_name(Token::Identifier, "a name");
    let optional = |word| g.word(word).ignore_then(name.clone()).or_not();
    let method = g.first(g.name(Token::Identifier)).then(optional("=")).make(Phrase::Method);
    let methods = g.expect_between("(", g.list(method, List::terminated("a method", ";").or_empty()), ")");
    let class = g.keyword("class").then(name.clone()).then(optional("extends")).then(methods).make(Phrase::Class);
    let start = g.keyword("new").then(name.clone()).expect(".").then(name).make(Phrase::Start);
    let classes = g.list(class, List::unseparated("a class").until(&["new"]));
    g.first(classes).then(g.required(start, "`new`")).make(Phrase::Program)
}

#[derive(Attributes)]
struct Analysis<'a> {
    tree: Tree<Node<'a>>,
    classes: ClassTable<'a, Phrase<'a>>,
    #[synthesised]
    callee: Attribute<Option<Node<'a>>>,
}

impl<'a> Analysis<'a> {
    fn of(root: Node<'a>, evaluator: &Evaluator) -> Self {
        let Phrase::Program(classes, _) = root.phrase else { unreachable!("the root is a program") };
        let headings = classes.iter().filter_map(|&class| match class.phrase {
            Phrase::Class(_, parent, methods) => Some(Heading::written(class).inheriting(parent).with_members(methods)),
            _ => None,
        });
        Analysis::new(root, ClassTable::new(Heading::standard("Object"), headings), evaluator)
    }

    /// The static class of a call's receiver, and the method's name.
    fn call(&self, node: Node<'a>) -> Option<(ClassRef, Name<'a>)> {
        match node.phrase {
            Phrase::Method(_, next) => Some((self.classes.class_of(node)?, next?)),
            Phrase::Start(class, method) => Some((self.classes.named(class.text)?, method)),
            _ => None,
        }
    }

    fn callee(&self, node: Node<'a>) -> Option<Node<'a>> {
        self.callee.at(node, || self.call(node).and_then(|(class, name)| self.classes.member(class, name.text)))
    }
}

fn collect(analysis: &Analysis, errors: &mut Diagnostics) {
    let classes = &analysis.classes;
    classes.report("T0001", errors);
    for &node in analysis.tree.nodes() {
        match (node.phrase, analysis.call(node)) {
            (Phrase::Class(_, _, methods), _) => report_duplicates("T0002", methods, errors),
            (Phrase::Start(class, _), None) => errors.push(classes.undeclared("T0001", class)),
            (_, Some((class, name))) if analysis.callee(node).is_none() && !classes[class].is_doubtful => {
                errors.push(classes[class].members.undeclared("T0003", name));
            }
            _ => {}
        }
    }
}

fn lower<'a>(program: &Program<'a>, analysis: &Analysis<'a>) {
    let classes = &analysis.classes;
    let declarations = Declarations::new(program);
    let class_of = |method| classes.class_of(method).expect("a method is in a class");
    // The receiver is a method's last parameter.
    let this = |method| {
        declarations.variable_named("this", method, program.object_type(declarations.class(classes, class_of(method))))
    };
    let function = |method| declarations.function(method, &[this(method)], Type::UNIT);
    declarations.declare_members(classes, |method| Some(Feature::Method(function(method))));

    for &node in analysis.tree.nodes() {
        let b = declarations.at(node);
        let call_on = |receiver| {
            analysis
                .callee(node)
                .map_or(b.nothing(), |callee| b.call_method(declarations.method(callee), &[], receiver))
        };
        match (node.phrase, analysis.call(node)) {
            (Phrase::Method(name, _), _) => {
                let write = b.write(b.text(format!("{}.{name} ", classes[class_of(node)].name)));
                program.set_body(function(node), b.block(&[write, call_on(b.variable(this(node)))]));
            }
            (Phrase::Start(..), Some((class, _))) => {
                program.set_body(program.entry(), call_on(b.new_object(declarations.class(classes, class), &[])));
            }
            _ => {}
        }
    }
}

fn compile<'a>(job: &mut Job<'a>) -> Result<Program<'a>, Stopped> {
    let root = job.parse(program)?;
    let analysis = job.analyse(root, Analysis::of, collect)?;
    let program = Program::new(job.arena);
    lower(&program, &analysis);
    Ok(program)
}

#[test]
fn an_inherited_method_calls_an_override() {
    let run = |source| super::run_source(compile, source);
    let animals = "class Dog extends Animal (sound;) class Animal (greet = sound; sound;) new Dog.greet";
    assert_eq!(run(animals), "Animal.greet Dog.sound ");
    assert_eq!(run("class A extends B () class B extends A () new A.m"), "line 1: `A` inherits from itself");
}
