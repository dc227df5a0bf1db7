//! Cool's errors: one table of cases over the attributes.

mod codes;
mod course;
mod habits;
mod wording;

use hourglass_kit::{ClassRef, Name, duplicates};
use hourglass_source::Diagnostics;

pub use self::codes::CODES;
pub use self::course::by_phrase;
pub use self::habits::HABITS;
pub use self::wording::{bad_comment, bad_string, chained_comparison};
use crate::ast::{Node, Nodes, Operator, Phrase};
use crate::attributes::{Analysis, Method};
use crate::basic;
use crate::classes::Type;

enum Error<'a> {
    RedefinedClass {
        name: Name<'a>,
    },
    BadParent {
        parent: Node<'a>,
    },
    Cycle {
        classes: Vec<ClassRef>,
    },
    NoMain {
        program: Node<'a>,
    },
    BadMain {
        class: Node<'a>,
        method: Option<Node<'a>>,
    },
    DeclaredTwice {
        again: Name<'a>,
        first: Name<'a>,
    },
    RedefinedAttribute {
        again: Name<'a>,
        inherited: Node<'a>,
    },
    OverrideArity {
        method: Node<'a>,
        original: Method<'a>,
    },
    /// A type in an override, with what the original has there and where.
    OverrideType {
        declared: Node<'a>,
        wanted: Type,
        original: hourglass_source::Span,
    },
    SelfChanged {
        name: Name<'a>,
    },
    SelfTypeMisplaced {
        type_name: Node<'a>,
    },
    UndeclaredClass {
        type_name: Node<'a>,
    },
    UndeclaredObject {
        identifier: Node<'a>,
    },
    NoSuchMethod {
        dispatch: Node<'a>,
        class: ClassRef,
        name: Name<'a>,
    },
    WrongCount {
        name: Name<'a>,
        method: Method<'a>,
        given: usize,
    },
    WrongType {
        node: Node<'a>,
    },
    Incomparable {
        left: Node<'a>,
        right: Node<'a>,
    },
    DuplicateBranch {
        again: Name<'a>,
        first: Name<'a>,
    },
    LiteralTooLarge {
        literal: Node<'a>,
    },
}

/// Reports every error in the program.
pub fn collect(analysis: &Analysis, diagnostics: &mut Diagnostics) {
    for &node in analysis.tree.nodes().iter().filter(|node| analysis.is_sound(node)) {
        errors(analysis, node, &mut |error| diagnostics.error_with(|| error.diagnostic(analysis)));
        if let Phrase::Binary { left, operator: Operator::Equal, at, .. } = node.phrase
            && matches!(left.phrase, Phrase::Identifier(name) if name != "self")
            && is_discarded(analysis, node)
        {
            diagnostics.push(wording::discarded_comparison(at));
        }
    }
}

/// The errors at one node.
fn errors<'a>(analysis: &Analysis<'a>, node: Node<'a>, report: &mut impl FnMut(Error<'a>)) {
    let classes = &analysis.classes;
    let damage = &analysis.damage;
    if node.name().text == "self" && !matches!(node.phrase, Phrase::Method { .. } | Phrase::Dispatch { .. }) {
        report(Error::SelfChanged { name: node.name() });
    }
    match node.phrase {
        Phrase::Program(_) => {
            for cycle in classes.cycles() {
                report(Error::Cycle { classes: cycle.clone() });
            }
            if !damage.mentions("Main") && !damage.mentions("main") {
                main_method(analysis, node, report);
            }
        }
        Phrase::Class { name, features, .. } => {
            if classes.named(name.text) != classes.class_of(node) {
                report(Error::RedefinedClass { name });
            }
            // Methods and attributes have a name space each.
            for methods in [false, true] {
                let sound = features.iter().filter(|feature| analysis.is_sound(feature));
                let names = sound.filter(|feature| matches!(feature.phrase, Phrase::Method { .. }) == methods);
                for (again, first) in duplicates(names.map(|feature| feature.name())) {
                    report(Error::DeclaredTwice { again, first });
                }
            }
        }
        Phrase::Attribute { name, .. } => {
            if let Some(inherited) =
                analysis.attributes(superclass(analysis, node)).get(name.text).filter(|&found| analysis.is_sound(found))
            {
                report(Error::RedefinedAttribute { again: name, inherited });
            }
        }
        Phrase::Method { formals, result, .. } => {
            for (again, first) in duplicates(formals.iter().map(|formal| formal.name())) {
                report(Error::DeclaredTwice { again, first });
            }
            match analysis.overridden(node).filter(|found| found.is_sound(analysis)) {
                Some(original) if original.arity() != formals.len() => {
                    report(Error::OverrideArity { method: node, original })
                }
                Some(original) => override_types(analysis, formals, result, original, report),
                None => {}
            }
        }
        Phrase::TypeName(name) => {
            let is_parent =
                || analysis.tree.parent(node).is_some_and(|parent| matches!(parent.phrase, Phrase::Class { .. }));
            match analysis.ty(node) {
                Type::Unknown if name == "SELF_TYPE" => report(Error::SelfTypeMisplaced { type_name: node }),
                Type::Unknown if damage.mentions(name) => {}
                Type::Unknown => report(Error::UndeclaredClass { type_name: node }),
                Type::Class(class) if basic::is_value(class) && is_parent() => {
                    report(Error::BadParent { parent: node })
                }
                _ => {}
            }
        }
        Phrase::Identifier(name)
            if name != "self"
                && analysis.declaration(node).is_none()
                && !damage.mentions(name)
                && !classes[analysis.current_class(node)].is_doubtful =>
        {
            report(Error::UndeclaredObject { identifier: node });
        }
        Phrase::Assign { target, .. } if target.phrase.word() == "self" => {
            report(Error::SelfChanged { name: Name { text: "self", span: target.span } });
        }
        Phrase::Dispatch { method: name, arguments, .. } => {
            match (analysis.method(node), analysis.dispatch_class(node)) {
                (Some(method), _) if method.arity() != arguments.len() => {
                    report(Error::WrongCount { name, method, given: arguments.len() })
                }
                (None, Some(class)) if analysis.methods(class).get(name.text).is_some() => {}
                (None, Some(class)) if !classes[class].is_doubtful && !damage.mentions(name.text) => {
                    report(Error::NoSuchMethod { dispatch: node, class, name })
                }
                _ => {}
            }
        }
        Phrase::Binary { left, operator: Operator::Equal, right, .. } => {
            if let (Some(one), Some(other)) = (analysis.ty(left).class(), analysis.ty(right).class())
                && one != other
                && (basic::is_value(one) || basic::is_value(other))
            {
                report(Error::Incomparable { left, right });
            }
        }
        Phrase::Case { branches, .. } => {
            let types = branches
                .iter()
                .filter_map(|branch| branch.phrase.declared())
                .map(|ty| Name { text: ty.phrase.word(), span: ty.span });
            for (again, first) in duplicates(types) {
                report(Error::DuplicateBranch { again, first });
            }
        }
        Phrase::Integer(digits) if digits.parse::<i32>().is_err() => report(Error::LiteralTooLarge { literal: node }),
        _ => {}
    }
    if !analysis.is_well_typed(node) && !repeats_left_operand(analysis, node) && !adds_strings(analysis, node) {
        report(Error::WrongType { node });
    }
}

/// Whether nothing uses an expression's value.
fn is_discarded<'a>(analysis: &Analysis<'a>, mut node: Node<'a>) -> bool {
    while let Some(parent) = analysis.tree.parent(node) {
        match parent.phrase {
            Phrase::Block(&[.., last]) if last.id != node.id => return true,
            Phrase::While { body, .. } => return body.id == node.id,
            Phrase::If { condition, .. } if condition.id != node.id => node = parent,
            Phrase::Let { body, .. } if body.id == node.id => node = parent,
            Phrase::Block(_) => node = parent,
            _ => break,
        }
    }
    false
}

/// Whether this is a sum that was meant as a string. Its operand is reported, so its type need not be.
fn adds_strings<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> bool {
    let mut sum = node;
    while let Phrase::Binary { left, operator: Operator::Plus, right, .. } = sum.phrase {
        if [left, right].iter().any(|operand| analysis.ty(operand) == Type::STRING) {
            return analysis.expected_type(node) == Type::STRING;
        }
        sum = left;
    }
    false
}

/// Whether this is the second string of `"a" + "b"`, which is one mistake and not two.
fn repeats_left_operand<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> bool {
    let parent = analysis.tree.parent(node).map(|parent| parent.phrase);
    matches!(parent, Some(Phrase::Binary { left, .. }) if left.id != node.id && analysis.ty(left) == analysis.ty(node))
}

fn superclass<'a>(analysis: &Analysis<'a>, feature: Node<'a>) -> ClassRef {
    analysis.classes[analysis.current_class(feature)].parent.unwrap_or_default()
}

fn main_method<'a>(analysis: &Analysis<'a>, program: Node<'a>, report: &mut impl FnMut(Error<'a>)) {
    let Some(class) = analysis.classes.named("Main").and_then(|main| analysis.classes[main].node) else {
        return report(Error::NoMain { program });
    };
    let is_main = |feature: &Node| matches!(feature.phrase, Phrase::Method { name: Name { text: "main", .. }, .. });
    let method = class.phrase.members().iter().copied().find(is_main);
    if method.is_none_or(|method| !method.phrase.members().is_empty()) {
        report(Error::BadMain { class, method });
    }
}

fn override_types<'a>(
    analysis: &Analysis<'a>,
    formals: Nodes<'a>,
    result: Node<'a>,
    original: Method<'a>,
    report: &mut impl FnMut(Error<'a>),
) {
    let parameters = formals.iter().enumerate().filter_map(|(position, formal)| {
        let place = original.span(|method| Some(method.members()[position].phrase.declared()?.span));
        Some((formal.phrase.declared()?, analysis.formal_type(original, position), place))
    });
    let result = (result, analysis.result_type(original), original.span(|method| Some(method.declared()?.span)));
    for (declared, wanted, original) in parameters.chain([result]) {
        let [own, theirs] = [analysis.ty(declared), wanted].map(|ty| analysis.classes.describe(ty));
        if own != theirs && !own.is_empty() && !theirs.is_empty() {
            report(Error::OverrideType { declared, wanted, original });
        }
    }
}
