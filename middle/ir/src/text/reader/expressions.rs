//! Gives forms their meaning as nodes.

use hourglass_source::Span;
use hourglass_source::limits::with_stack;

use super::{Items, Read, Reader, enter, innermost, leave};
use crate::text::form::{Form, Token, malformed};
use crate::text::spelling::{PLAIN, unquoted};
use crate::{Expr, Op, TextId, Type};

impl<'a> Reader<'_, 'a> {
    pub(super) fn expression(&mut self, form: &Form, outer: Span) -> Read<Expr<'a>> {
        let span = self.span(form, outer);
        let b = self.program.at(span);
        Ok(match (form.token, form.text) {
            (Token::Word, "true" | "false") => b.bool(form.text == "true"),
            (Token::Word, name) => match self.constants.get(name) {
                Some(&value) => b.word(value),
                None => b.variable(innermost(&self.variables, "variable", form)?),
            },
            (Token::Number, text) => {
                let (digits, ty) = match text.split_once(':') {
                    Some((digits, text)) => (digits, self.ty(&Form { token: Token::Word, text, ..*form })?),
                    None => (text, self.literals),
                };
                b.int(ty, digits.parse().map_err(|_| malformed("this number is out of range", form.span))?)
            }
            (Token::Float, text) => b.float(crate::float::parse(text.as_bytes())),
            (Token::Character, text) => b.byte(text.as_bytes()[1]),
            (Token::EscapedByte, text) => {
                self.first_escaped_byte.get_or_insert(form.span);
                match unquoted(text).as_deref() {
                    Some(&[byte]) => b.byte(byte),
                    _ => return Err(malformed(r#"a byte escapes as `\n`, `\"`, `\\` or `\xHH`"#, form.span)),
                }
            }
            (Token::Text, _) => b.node(Op::Text(self.text(form)?), &[]),
            (Token::Open, _) => with_stack(|| self.list(form, span))?,
            _ => return Err(malformed("expected an expression", form.span)),
        })
    }

    fn text(&self, form: &Form) -> Read<TextId> {
        let bytes = unquoted(form.text).ok_or_else(|| malformed("this string has an unknown escape", form.span))?;
        Ok(self.program.add_text(bytes))
    }

    fn list(&mut self, form: &Form, span: Span) -> Read<Expr<'a>> {
        let mut items = Items::of(form, "an expression")?;
        let head = items.atom(Token::Word, "an operation")?;
        match head.text.strip_prefix("tail_").filter(|rest| rest.starts_with("call")) {
            Some(call) => {
                let call = self.operation_node(&Form { text: call, ..*head }, items, span)?;
                Ok(self.program.at(span).tail_call(call))
            }
            None => self.operation_node(head, items, span),
        }
    }

    /// The node for an operation's name and all that follows it in its list.
    fn operation_node(&mut self, head: &Form, mut items: Items, span: Span) -> Read<Expr<'a>> {
        let program = self.program;
        let whole = items.whole;
        let name = head.text.trim_end_matches('!');
        if let ("if", [condition, then, otherwise]) = (name, items.rest)
            && let Some(&is_set) = self.flags.get(condition.text)
        {
            return self.expression(if is_set { then } else { otherwise }, span);
        }
        let b = if name == head.text { program.at(span) } else { program.at(span).proven() };
        if let ("negate", [number]) = (name, items.rest) {
            return Ok(b.negate(self.expression(number, span)?));
        }
        if name == "or_fail" {
            return self.or_fail(items, span);
        }
        let bound = if matches!(name, "let" | "label") { items.name()?.text } else { "" };
        let op = match name {
            "let" | "switch" => None,
            "label" => {
                let label = program.add_label();
                enter(&mut self.labels, bound, label);
                Some(Op::Label(label))
            }
            _ => Some(self.operation(name, head, &mut items)?),
        };
        let stated = match items.rest {
            [colon, ty, rest @ ..] if colon.token == Token::Colon => {
                items.rest = rest;
                Some(self.ty(ty)?)
            }
            _ => None,
        };
        if name == "switch" {
            return self.switch(items, stated, span);
        }
        let operands = match op {
            Some(Op::Block) => self.statements(items.rest, span)?,
            _ => items.rest.iter().map(|operand| self.expression(operand, span)).collect::<Read<_>>()?,
        };
        if let Some(Op::Call(function)) = op
            && self.inline.contains_key(&function)
        {
            return self.call(function, &operands, span).map_err(|fault| malformed(fault.message, whole));
        }
        let untyped = || malformed("the operands do not give this a type; check them, or add `: type`", whole);
        let Some(op) = op else {
            let ty = stated.or(operands.first().map(|value| value.ty)).ok_or_else(untyped)?;
            let variable = program.add_variable(bound, if self.is_copying() { Span::NONE } else { span }, ty);
            enter(&mut self.variables, bound, variable);
            return Ok(b.typed(Op::Let(variable), Type::UNIT, &operands));
        };
        if name == "label" {
            leave(&mut self.labels, bound);
        }
        Ok(b.typed(op, stated.or_else(|| program.implied_type(op, &operands)).ok_or_else(untyped)?, &operands))
    }

    /// `"message" operation`
    fn or_fail(&mut self, mut items: Items, span: Span) -> Read<Expr<'a>> {
        let message = self.program.message(self.text(items.atom(Token::Text, "a message")?)?);
        let operation = self.expression(items.next("an operation")?, span)?;
        items.end().map(|()| self.program.at(span).or_fail(&message, operation))
    }

    /// `value (case number… branch)… otherwise`
    fn switch(&mut self, mut items: Items, stated: Option<Type>, span: Span) -> Read<Expr<'a>> {
        let b = self.program.at(span);
        let value = self.expression(items.next("a value")?, span)?;
        let mut cases = Vec::new();
        while items.rest.first().is_some_and(|next| next.head() == "case") {
            let mut parts = Items::after_head(items.next("a case")?);
            let mut values = Vec::new();
            while parts.rest.len() > 1 {
                let form = parts.next("a number")?;
                let number = self.expression(form, span)?.constant();
                values.push(number.ok_or_else(|| malformed("expected a number", form.span))?);
            }
            cases.push((values, self.expression(parts.next("a branch")?, span)?));
        }
        let switch = b.switch(value, cases, self.expression(items.next("a branch for every other value")?, span)?);
        items.end().map(|()| stated.map_or(switch, |ty| b.typed(switch.op, ty, switch.operands)))
    }

    fn operation(&self, name: &str, head: &Form, items: &mut Items) -> Read<Op> {
        let function = |items: &mut Items| innermost(&self.functions, "function", items.name()?);
        let text = |items: &mut Items| self.text(items.atom(Token::Text, "a string")?);
        Ok(match name {
            "nan" => Op::Float(self.program.add_float(f64::NAN)),
            "null" => Op::Constant(0),
            "field" => Op::Field(items.number()?),
            "attribute" => Op::Attribute(self.member(&self.fields, self.class(items.name()?)?, items.name()?)?),
            "exit" => Op::Exit(innermost(&self.labels, "label", items.name()?)?),
            "fail" => Op::Fail(text(items)?),
            "call" => Op::Call(function(items)?),
            "closure" => Op::Closure(function(items)?),
            "function_value" => Op::FunctionValue(function(items)?),
            "new" => Op::New(self.class(items.name()?)?),
            "call_method" => Op::CallMethod(self.member(&self.methods, self.class(items.name()?)?, items.name()?)?),
            "is" => Op::Is(self.class(items.name()?)?),
            "require" => Op::Require(text(items)?),
            "memory" => match items.rest.first().and_then(|offset| self.constants.get(offset.text)) {
                Some(&offset) => items.name().map(|_| Op::Memory(offset))?,
                None => Op::Memory(items.number()?),
            },
            "code" => Op::Code(function(items)?),
            "primitive" => Op::Primitive(text(items)?),
            "exhausted" => Op::Exhausted(text(items)?),
            "function" => return Err(malformed("a nested function must be a statement of a block", head.span)),
            _ => match PLAIN.iter().find(|(plain, _)| *plain == name) {
                Some(&(_, op)) => op,
                None => {
                    let unknown = malformed(format!("there is no operation `{name}`"), head.span);
                    return Err(unknown.suggest(name, PLAIN.iter().map(|(plain, _)| *plain)));
                }
            },
        })
    }

    fn statements(&mut self, forms: &[Form], span: Span) -> Read<Vec<Expr<'a>>> {
        let program = self.program;
        let mut statements = Vec::new();
        for group in forms.chunk_by(|first, second| first.head() == "function" && second.head() == "function") {
            if group[0].head() != "function" {
                statements.push(self.expression(&group[0], span)?);
                continue;
            }
            let functions = group.iter().map(|form| self.signature(form, false)).collect::<Read<Vec<_>>>()?;
            for (form, function) in group.iter().zip(functions) {
                self.body(function, form, span)?;
                statements.push(program.at(self.span(form, span)).define(function));
            }
        }
        for statement in &statements {
            match statement.op {
                Op::Let(variable) => leave(&mut self.variables, program.variable(variable).name),
                Op::Define(function) => leave(&mut self.functions, program.function(function).name),
                _ => {}
            }
        }
        Ok(statements)
    }
}
