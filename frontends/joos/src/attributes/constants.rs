//! Constant expressions (JLS 15.28). They decide which loops end, and which strings are one object.

use std::rc::Rc;

use hourglass_kit::Show;

use super::Analysis;
use crate::ast::{Node, Phrase};
use crate::token::characters;
use crate::types::Type;

#[derive(Clone, PartialEq)]
pub enum Constant {
    Boolean(bool),
    /// Of any numeric type.
    Number(i32),
    String(Rc<[u8]>),
}

impl Show for Constant {
    fn show(&self) -> String {
        match self {
            Constant::Boolean(truth) => truth.to_string(),
            Constant::Number(number) => number.to_string(),
            Constant::String(text) => format!("\"{}\"", text.escape_ascii()),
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
                Phrase::String(literal) => Constant::String(characters(literal).ok()?.into()),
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
                    Constant::String(_) => return None,
                },
                Phrase::Binary { left, right, .. } if self.ty(node) == self.string() => {
                    Constant::String([self.spelling(left)?, self.spelling(right)?].concat().into())
                }
                Phrase::Binary { left, operator, right } => {
                    operate(self.constant(left)?, operator.text, self.constant(right)?)?
                }
                _ => return None,
            })
        })
    }

    /// A constant operand of `+`, as text.
    fn spelling(&self, operand: Node<'a>) -> Option<Vec<u8>> {
        Some(match self.constant(operand)? {
            Constant::String(text) => text.to_vec(),
            Constant::Number(code) if self.ty(operand) == Type::CHAR => vec![code.try_into().ok()?],
            other => other.show().into_bytes(),
        })
    }
}

fn operate(left: Constant, operator: &str, right: Constant) -> Option<Constant> {
    use Constant::{Boolean, Number};
    Some(match (left, operator, right) {
        (left, "==", right) => Boolean(left == right),
        (left, "!=", right) => Boolean(left != right),
        (Boolean(left), "&" | "&&", Boolean(right)) => Boolean(left && right),
        (Boolean(left), "|" | "||", Boolean(right)) => Boolean(left || right),
        (Number(left), _, Number(right)) => match operator {
            "+" => Number(left.wrapping_add(right)),
            "-" => Number(left.wrapping_sub(right)),
            "*" => Number(left.wrapping_mul(right)),
            "/" if right != 0 => Number(left.wrapping_div(right)),
            "%" if right != 0 => Number(left.wrapping_rem(right)),
            "<" => Boolean(left < right),
            "<=" => Boolean(left <= right),
            ">" => Boolean(left > right),
            ">=" => Boolean(left >= right),
            _ => return None,
        },
        _ => return None,
    })
}
