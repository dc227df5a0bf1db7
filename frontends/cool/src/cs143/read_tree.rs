//! Reads a dump of a tree. It has one item on each line, and each node starts with its line number and its kind, so no
//! choice needs more than a look at the next item.
//!
//! A node's span is its line number's place in the dump. That is all that the course's errors need.

use std::ops::Range;

use hourglass_attributes::NodeId;
use hourglass_ir::Arena;
use hourglass_kit::Name;
use hourglass_source::Span;
use hourglass_source::limits::with_stack;

use super::Malformed;
use super::quoting::unquoted;
use crate::ast::{Node, Nodes, Operator, Phrase};

type Read<T> = Result<T, Malformed>;

/// The course's own reader stops at 10,000 levels, and a chain of operators or of `let`s is nested in a dump.
const DEEPEST: usize = 100_000;

pub struct TreeDump<'a> {
    pub root: Node<'a>,
    text: &'a str,
    /// Where each expression's type is written, in order.
    types: Vec<(Range<usize>, Node<'a>)>,
    /// Where each class starts, and its file's name.
    files: Vec<(u32, String)>,
}

impl<'a> TreeDump<'a> {
    pub fn read(text: &'a str, arena: &'a Arena) -> Read<Self> {
        let mut reader = Reader { text, arena, at: 0, depth: 0, count: 0, types: Vec::new(), files: Vec::new() };
        let root = reader.program()?;
        Ok(TreeDump { root, text, types: reader.types, files: reader.files })
    }

    /// The same dump, with these types.
    pub fn with_types(&self, type_of: impl Fn(Node<'a>) -> &'a str) -> String {
        let mut typed = String::new();
        let mut copied = 0;
        for (place, node) in &self.types {
            typed.extend([&self.text[copied..place.start], type_of(node)]);
            copied = place.end;
        }
        typed + &self.text[copied..]
    }

    /// A node's file and line, as `a.cl:3`.
    pub fn place(&self, node: Node) -> String {
        let class = self.files.partition_point(|(start, _)| *start <= node.span.start);
        let file = self.files[..class].last().map_or("", |(_, name)| name);
        format!("{file}:{}", &self.text[node.span.start as usize + 1..node.span.end as usize])
    }
}

struct Reader<'a> {
    text: &'a str,
    arena: &'a Arena,
    at: usize,
    depth: usize,
    count: u32,
    types: Vec<(Range<usize>, Node<'a>)>,
    files: Vec<(u32, String)>,
}

impl<'a> Reader<'a> {
    /// The next item and where it starts: a string through the end of its line, or else a word.
    fn peek(&self) -> (usize, &'a str) {
        let rest = self.text[self.at..].trim_ascii_start();
        let length = if rest.starts_with('"') { rest.find('\n') } else { rest.find(|c: char| c.is_ascii_whitespace()) };
        (self.text.len() - rest.len(), rest[..length.unwrap_or(rest.len())].trim_ascii_end())
    }

    fn expected(&self, what: &str) -> Malformed {
        let (start, found) = self.peek();
        let found = if found.is_empty() { "the end".to_owned() } else { format!("`{found:.40}`") };
        Malformed {
            line: self.text[..start].matches('\n').count() + 1,
            problem: format!("expected {what}, found {found}"),
        }
    }

    fn take(&mut self, what: &str, is_right: impl FnOnce(&str) -> bool) -> Read<&'a str> {
        let (start, item) = self.peek();
        if item.is_empty() || !is_right(item) {
            return Err(self.expected(what));
        }
        self.at = start + item.len();
        Ok(item)
    }

    fn mark(&mut self, mark: &str) -> Read<()> {
        self.take(&format!("`{mark}`"), |item| item == mark).map(drop)
    }

    fn word(&mut self, what: &str) -> Read<&'a str> {
        self.take(what, |item| item.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_'))
    }

    fn name(&mut self, span: Span) -> Read<Name<'a>> {
        Ok(Name { text: self.word("a name")?, span })
    }

    fn type_name(&mut self, span: Span) -> Read<Node<'a>> {
        let name = self.word("a type's name")?;
        Ok(self.node(Phrase::TypeName(name), span))
    }

    fn node(&mut self, phrase: Phrase<'a>, span: Span) -> Node<'a> {
        self.count += 1;
        self.arena.alloc(hourglass_kit::Node::new(NodeId(self.count - 1), span, phrase))
    }

    /// The place of a node's line number.
    fn line_number(&mut self) -> Read<Span> {
        let is_number = |item: &str| item.strip_prefix('#').is_some_and(|digits| digits.parse::<i64>().is_ok());
        let number = self.take("a line number, such as `#1`", is_number)?;
        Ok(Span { start: (self.at - number.len()) as u32, end: self.at as u32 })
    }

    /// The kind of the node that comes next, if one does.
    fn next_kind(&mut self) -> Option<&'a str> {
        let (start, number) = self.peek();
        let here = std::mem::replace(&mut self.at, start + number.len());
        let kind = number.starts_with('#').then(|| self.peek().1);
        self.at = here;
        kind
    }

    fn header(&mut self, kind: &str) -> Read<Span> {
        let span = self.line_number()?;
        self.mark(kind).map(|()| span)
    }

    /// Nodes, for as long as one of a wanted kind comes next.
    fn several(&mut self, is_wanted: fn(&str) -> bool, read: fn(&mut Self) -> Read<Node<'a>>) -> Read<Vec<Node<'a>>> {
        let mut nodes = Vec::new();
        while self.next_kind().is_some_and(is_wanted) {
            nodes.push(read(self)?);
        }
        Ok(nodes)
    }

    fn one_or_more(&mut self, read: fn(&mut Self) -> Read<Node<'a>>) -> Read<Nodes<'a>> {
        let nodes = [vec![read(self)?], self.several(|_| true, read)?].concat();
        Ok(self.arena.alloc_slice_copy(&nodes))
    }

    fn in_parentheses(&mut self, read: fn(&mut Self) -> Read<Node<'a>>) -> Read<Nodes<'a>> {
        self.mark("(")?;
        let nodes = self.several(|_| true, read)?;
        self.mark(")")?;
        Ok(self.arena.alloc_slice_copy(&nodes))
    }

    fn program(&mut self) -> Read<Node<'a>> {
        let span = self.header("_program")?;
        let classes = self.one_or_more(Self::class)?;
        if !self.peek().1.is_empty() {
            return Err(self.expected("another class, or the end"));
        }
        Ok(self.node(Phrase::Program(classes), span))
    }

    fn class(&mut self) -> Read<Node<'a>> {
        let span = self.header("_class")?;
        let name = self.name(span)?;
        let parent = Some(self.type_name(span)?);
        let file = self.take("a file's name in quotation marks", |item| unquoted(item).is_some())?;
        self.files.push((span.start, String::from_utf8_lossy(&unquoted(file).unwrap_or_default()).into()));
        let features = self.in_parentheses(Self::feature)?;
        Ok(self.node(Phrase::Class { name, parent, features }, span))
    }

    fn feature(&mut self) -> Read<Node<'a>> {
        let span = self.line_number()?;
        let kind = self.take("`_attr` or `_method`", |item| ["_attr", "_method"].contains(&item))?;
        let name = self.name(span)?;
        let phrase = if kind == "_attr" {
            Phrase::Attribute { name, declared: self.type_name(span)?, value: self.optional()? }
        } else {
            let formals = self.several(|kind| kind == "_formal", Self::formal)?;
            let formals = self.arena.alloc_slice_copy(&formals);
            Phrase::Method { name, formals, result: self.type_name(span)?, body: self.expression()? }
        };
        Ok(self.node(phrase, span))
    }

    fn formal(&mut self) -> Read<Node<'a>> {
        let span = self.header("_formal")?;
        let phrase = Phrase::Formal { name: self.name(span)?, declared: self.type_name(span)? };
        Ok(self.node(phrase, span))
    }

    fn branch(&mut self) -> Read<Node<'a>> {
        let span = self.header("_branch")?;
        let phrase =
            Phrase::Branch { name: self.name(span)?, declared: self.type_name(span)?, body: self.expression()? };
        Ok(self.node(phrase, span))
    }

    /// The `: Type` that ends an expression. Gives the type's place.
    fn footer(&mut self) -> Read<Range<usize>> {
        self.mark(":")?;
        self.word("a type's name, or `_no_type`").map(|name| self.at - name.len()..self.at)
    }

    /// An initial value, if there is one.
    fn optional(&mut self) -> Read<Option<Node<'a>>> {
        if self.next_kind() != Some("_no_expr") {
            return self.expression().map(Some);
        }
        self.header("_no_expr")?;
        self.footer().map(|_| None)
    }

    fn expression(&mut self) -> Read<Node<'a>> {
        if self.depth == DEEPEST {
            return Err(self.expected("a tree that is not so deep"));
        }
        let span = self.line_number()?;
        self.depth += 1;
        let phrase = with_stack(|| self.phrase(span))?;
        self.depth -= 1;
        let node = self.node(phrase, span);
        let place = self.footer()?;
        self.types.push((place, node));
        Ok(node)
    }

    fn phrase(&mut self, span: Span) -> Read<Phrase<'a>> {
        let before = self.at;
        let kind = self.word("the kind of an expression")?;
        let mut binary =
            |operator| Ok(Phrase::Binary { left: self.expression()?, operator, at: span, right: self.expression()? });
        Ok(match kind {
            "_plus" => binary(Operator::Plus)?,
            "_sub" => binary(Operator::Minus)?,
            "_mul" => binary(Operator::Times)?,
            "_divide" => binary(Operator::Divide)?,
            "_lt" => binary(Operator::Less)?,
            "_leq" => binary(Operator::LessOrEqual)?,
            "_eq" => binary(Operator::Equal)?,
            "_assign" => {
                let target = Phrase::Identifier(self.word("a name")?);
                Phrase::Assign { target: self.node(target, span), value: self.expression()? }
            }
            "_dispatch" | "_static_dispatch" => Phrase::Dispatch {
                receiver: Some(self.expression()?),
                class: if kind == "_dispatch" { None } else { Some(self.type_name(span)?) },
                method: self.name(span)?,
                arguments: self.in_parentheses(Self::expression)?,
            },
            "_cond" => {
                Phrase::If { condition: self.expression()?, then: self.expression()?, otherwise: self.expression()? }
            }
            "_loop" => Phrase::While { condition: self.expression()?, body: self.expression()? },
            "_block" => Phrase::Block(self.one_or_more(Self::expression)?),
            "_let" => {
                let binding = Phrase::Binding {
                    name: self.name(span)?,
                    declared: self.type_name(span)?,
                    value: self.optional()?,
                };
                let binding = self.node(binding, span);
                Phrase::Let { bindings: self.arena.alloc_slice_copy(&[binding]), body: self.expression()? }
            }
            "_typcase" => Phrase::Case { subject: self.expression()?, branches: self.one_or_more(Self::branch)? },
            "_new" => Phrase::New(self.type_name(span)?),
            "_isvoid" => Phrase::IsVoid(self.expression()?),
            "_neg" => Phrase::Negate(self.expression()?),
            "_comp" => Phrase::Not(self.expression()?),
            "_object" => Phrase::Identifier(self.word("a name")?),
            "_int" => Phrase::Integer(self.word("digits")?),
            "_string" => Phrase::String(self.take("a string in quotation marks", |item| unquoted(item).is_some())?),
            "_bool" => Phrase::Boolean(self.take("`0` or `1`", |item| ["0", "1"].contains(&item))? == "1"),
            _ => {
                self.at = before;
                return Err(self.expected("the kind of an expression"));
            }
        })
    }
}
