//! The dump of a tree, as `parser` and `semant` print it.

use std::fmt::{Display, Write};

use hourglass_source::limits::with_stack;
use hourglass_source::{Sources, Span};
use logos::Logos;

use super::quoting::quoted;
use super::read_tokens::TokenDump;
use crate::ast::{Node, Operator, Phrase};
use crate::attributes::Analysis;
use crate::token::{Token, string_value};

/// The course's tools indent no further than this.
const DEEPEST_INDENT: usize = 80;

/// Where a tree's tokens came from.
#[derive(Clone, Copy)]
pub enum Origin<'o> {
    Files(&'o Sources),
    Dump(&'o TokenDump),
}

/// What `parser` prints, or with an analysis what `semant` prints.
pub fn tree<'a>(origin: Origin, root: Node<'a>, analysis: Option<&Analysis<'a>>) -> Vec<u8> {
    let sources = match origin {
        Origin::Files(sources) => sources,
        Origin::Dump(dump) => &dump.sources,
    };
    let mut dump = Dump { origin, sources, analysis, out: String::new() };
    dump.node(root, 0);
    dump.out.into()
}

struct Dump<'d, 'a> {
    origin: Origin<'d>,
    sources: &'d Sources,
    analysis: Option<&'d Analysis<'a>>,
    out: String,
}

impl<'a> Dump<'_, 'a> {
    fn line(&mut self, indent: usize, text: impl Display) {
        writeln!(self.out, "{:1$}{text}", "", indent.min(DEEPEST_INDENT)).expect("writing to a string cannot fail");
    }

    fn header(&mut self, indent: usize, span: Span, kind: &str) {
        let line = match self.origin {
            Origin::Files(sources) => sources.locate(span).map_or(0, |location| location.line),
            Origin::Dump(dump) => dump.line(span),
        };
        self.line(indent, format_args!("#{line}"));
        self.line(indent, kind);
    }

    /// Ends an expression with its type, which the parser does not know.
    fn footer(&mut self, indent: usize, ty: impl FnOnce(&Analysis<'a>) -> &'a str) {
        self.line(indent, format_args!(": {}", self.analysis.map_or("_no_type", ty)));
    }

    fn nodes(&mut self, nodes: &[Node<'a>], indent: usize) {
        nodes.iter().for_each(|node| with_stack(|| self.node(node, indent)));
    }

    /// A declaration's name, its type, and its value or the lack of one.
    fn variable(&mut self, declaration: Node<'a>, value: Option<Node<'a>>, indent: usize) {
        self.line(indent, declaration.name());
        self.nodes(declaration.phrase.declared().as_slice(), indent);
        match value {
            Some(value) => self.nodes(&[value], indent),
            None => {
                self.header(indent, Span::NONE, "_no_expr");
                self.line(indent, ": _no_type");
            }
        }
    }

    fn node(&mut self, node: Node<'a>, indent: usize) {
        let (inner, type_of) = (indent + 2, |analysis: &Analysis<'a>| analysis.classes.describe(analysis.ty(node)));
        match node.phrase {
            Phrase::TypeName(name) => return self.line(indent, name),
            Phrase::Let { bindings, body } => {
                // The course's tree has one `let` for each binding.
                for (depth, &binding) in bindings.iter().enumerate() {
                    let Phrase::Binding { value, .. } = binding.phrase else { continue };
                    self.header(indent + 2 * depth, binding.span, "_let");
                    self.variable(binding, value, inner + 2 * depth);
                }
                self.nodes(&[body], indent + 2 * bindings.len());
                for depth in (0..bindings.len()).rev() {
                    self.footer(indent + 2 * depth, type_of);
                }
                return;
            }
            Phrase::Dispatch { receiver: Some(receiver), method, .. } => {
                let between = Span { start: receiver.span.end, end: method.span.start };
                let mark = Token::lexer(self.sources.text(between))
                    .spanned()
                    .find(|(token, _)| matches!(token, Ok(Token::Dot)));
                let start = between.start + mark.map_or(0, |(_, range)| range.start as u32);
                self.header(indent, Span { start, ..between }, kind(node.phrase));
            }
            Phrase::Binary { at, .. } => self.header(indent, at, kind(node.phrase)),
            Phrase::String(_) => self.header(indent, node.span.after(), kind(node.phrase)),
            _ => self.header(indent, node.span, kind(node.phrase)),
        }
        match node.phrase {
            Phrase::Program(classes) => return self.nodes(classes, inner),
            Phrase::Class { name, parent, features } => {
                self.line(inner, name);
                self.line(inner, parent.map_or("Object", |parent| parent.phrase.word()));
                self.line(
                    inner,
                    quoted(self.sources.locate(node.span).map_or("", |location| location.file.name()).as_bytes()),
                );
                self.line(inner, "(");
                self.nodes(features, inner);
                return self.line(inner, ")");
            }
            Phrase::Attribute { value, .. } => return self.variable(node, value, inner),
            Phrase::Method { name, .. } | Phrase::Formal { name, .. } | Phrase::Branch { name, .. } => {
                self.line(inner, name);
                return self.children(node, inner);
            }
            Phrase::Assign { target, value } => {
                self.line(inner, target.phrase.word());
                self.nodes(&[value], inner);
            }
            Phrase::Dispatch { receiver, class, method, arguments } => {
                if receiver.is_none() {
                    self.header(inner, method.span, "_object");
                    self.line(inner + 2, "self");
                    self.footer(inner, |_| "SELF_TYPE");
                }
                self.nodes(&[receiver.as_slice(), class.as_slice()].concat(), inner);
                self.line(inner, method);
                self.line(inner, "(");
                self.nodes(arguments, inner);
                self.line(inner, ")");
            }
            Phrase::Identifier(word) | Phrase::Integer(word) => self.line(inner, word),
            Phrase::String(literal) if matches!(self.origin, Origin::Dump(_)) => self.line(inner, literal),
            Phrase::String(literal) => self.line(inner, quoted(&string_value(literal).unwrap_or_default())),
            Phrase::Boolean(value) => self.line(inner, u8::from(value)),
            _ => self.children(node, inner),
        }
        self.footer(indent, type_of);
    }

    fn children(&mut self, node: Node<'a>, indent: usize) {
        hourglass_kit::Phrase::children(node.phrase, |child| self.nodes(&[child], indent));
    }
}

fn kind(phrase: Phrase) -> &'static str {
    match phrase {
        Phrase::Program(_) => "_program",
        Phrase::Class { .. } => "_class",
        Phrase::Method { .. } => "_method",
        Phrase::Attribute { .. } => "_attr",
        Phrase::Formal { .. } => "_formal",
        Phrase::Branch { .. } => "_branch",
        Phrase::Assign { .. } => "_assign",
        Phrase::Dispatch { class: Some(_), .. } => "_static_dispatch",
        Phrase::Dispatch { .. } => "_dispatch",
        Phrase::If { .. } => "_cond",
        Phrase::While { .. } => "_loop",
        Phrase::Block(_) => "_block",
        Phrase::Let { .. } | Phrase::Binding { .. } => "_let",
        Phrase::Case { .. } => "_typcase",
        Phrase::New(_) => "_new",
        Phrase::IsVoid(_) => "_isvoid",
        Phrase::Negate(_) => "_neg",
        Phrase::Not(_) => "_comp",
        Phrase::Binary { operator, .. } => match operator {
            Operator::Plus => "_plus",
            Operator::Minus => "_sub",
            Operator::Times => "_mul",
            Operator::Divide => "_divide",
            Operator::Less => "_lt",
            Operator::LessOrEqual => "_leq",
            Operator::Equal => "_eq",
        },
        Phrase::Identifier(_) => "_object",
        Phrase::Integer(_) => "_int",
        Phrase::String(_) => "_string",
        Phrase::Boolean(_) => "_bool",
        Phrase::TypeName(_) | Phrase::Error => "_no_expr",
    }
}
