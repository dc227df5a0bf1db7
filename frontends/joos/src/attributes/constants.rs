//! Constant expressions (JLS 15.28). They decide which loops end, and which strings are one object.

use std::rc::Rc;

use hourglass_kit::Show;

use super::Analysis;
use crate::ast::{Node, Phrase};
use crate::operators::Infix;
use crate::token::characters;
use crate::types::Type;

#[derive(Clone, PartialEq)]
pub enum Constant {
    Boolean(bool),
    /// Of any numeric type.
    Number(i32),
    /// Only its start, to be shown. If each `+` of a chain kept all its text, they would fill the memory.
    /// [`Analysis::constant_text`] has the whole.
    String {
        start: Rc<[u8]>,
    },
}

/// So many characters of a string are shown. One more is kept, to tell that there are more.
const SHOWN: usize = 60;

impl Constant {
    fn string(text: &[u8]) -> Self {
        Constant::String { start: text[..text.len().min(SHOWN + 1)].into() }
    }
}

impl Show for Constant {
    fn show(&self) -> String {
        match self {
            Constant::Boolean(truth) => truth.to_string(),
            Constant::Number(number) => number.to_string(),
            Constant::String { start } if start.len() > SHOWN => format!("\"{}…\"", start[..SHOWN].escape_ascii()),
            Constant::String { start } => format!("\"{}\"", start.escape_ascii()),
        }
    }
}

impl<'a> Analysis<'a> {
    /// The value of an expression that is made only of literals, casts and operators, and that does not fail.
    pub fn constant(&self, node: Node<'a>) -> Option<Constant> {
        use Constant::{Boolean, Number};
        self.constant.at(node, || {
            Some(match node.phrase {
                Phrase::Integer(digits) => Number(digits.parse::<u32>().ok()?.cast_signed()),
                Phrase::Character(literal) => Number((*characters(literal).ok()?.first()?).into()),
                Phrase::String(literal) => Constant::string(&characters(literal).ok()?),
                Phrase::Boolean(truth) => Boolean(truth),
                Phrase::Parenthesised(inner) => self.constant(inner)?,
                Phrase::Cast { operand, .. } => match (self.ty(node), self.constant(operand)?) {
                    (Type::Primitive(narrow), Number(number)) => match narrow.range() {
                        Some((least, count)) => Number(number.wrapping_sub(least).rem_euclid(count) + least),
                        None => Number(number),
                    },
                    (ty, value) if ty == self.ty(operand) => value,
                    _ => return None,
                },
                Phrase::Unary { operand, .. } => match self.constant(operand)? {
                    Number(number) => Number(number.wrapping_neg()),
                    Boolean(truth) => Boolean(!truth),
                    Constant::String { .. } => return None,
                },
                Phrase::Binary { left, right, .. } if self.ty(node) == self.string() => {
                    Constant::string(&[self.spelling(left)?, self.spelling(right)?].concat())
                }
                Phrase::Binary { left, operator, right } => match (self.constant(left)?, self.constant(right)?) {
                    (Constant::String { .. }, Constant::String { .. }) => Boolean(
                        (self.constant_text(left) == self.constant_text(right)) == (operator.kind == Infix::Equal),
                    ),
                    (left, right) => operate(left, operator.kind, right)?,
                },
                _ => return None,
            })
        })
    }

    /// All of a constant string.
    pub fn constant_text(&self, node: Node<'a>) -> Vec<u8> {
        let mut text = Vec::new();
        let mut pending = vec![node];
        while let Some(next) = pending.pop() {
            match next.phrase {
                _ if self.ty(next) != self.string() => text.extend(self.spelling(next).unwrap_or_default()),
                Phrase::String(literal) => text.extend(characters(literal).unwrap_or_default()),
                Phrase::Parenthesised(inner) | Phrase::Cast { operand: inner, .. } => pending.push(inner),
                Phrase::Binary { left, right, .. } => pending.extend([right, left]),
                _ => {}
            }
        }
        text
    }

    /// A constant operand of `+` as text; of a string, only the start.
    fn spelling(&self, operand: Node<'a>) -> Option<Vec<u8>> {
        Some(match self.constant(operand)? {
            Constant::String { start } => start.to_vec(),
            Constant::Number(code) if self.ty(operand) == Type::CHAR => vec![code.try_into().ok()?],
            other => other.show().into_bytes(),
        })
    }
}

fn operate(left: Constant, operator: Infix, right: Constant) -> Option<Constant> {
    use Constant::{Boolean, Number};
    Some(match (left, operator, right) {
        (left, Infix::Equal, right) => Boolean(left == right),
        (left, Infix::NotEqual, right) => Boolean(left != right),
        (Boolean(left), Infix::And | Infix::AndThen, Boolean(right)) => Boolean(left && right),
        (Boolean(left), Infix::Or | Infix::OrElse, Boolean(right)) => Boolean(left || right),
        (Number(left), _, Number(right)) => match operator {
            Infix::Plus => Number(left.wrapping_add(right)),
            Infix::Minus => Number(left.wrapping_sub(right)),
            Infix::Times => Number(left.wrapping_mul(right)),
            Infix::Divide if right != 0 => Number(left.wrapping_div(right)),
            Infix::Remainder if right != 0 => Number(left.wrapping_rem(right)),
            Infix::Less => Boolean(left < right),
            Infix::LessOrEqual => Boolean(left <= right),
            Infix::Greater => Boolean(left > right),
            Infix::GreaterOrEqual => Boolean(left >= right),
            _ => return None,
        },
        _ => return None,
    })
}
