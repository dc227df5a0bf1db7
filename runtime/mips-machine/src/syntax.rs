//! The syntax of assembly: a line is labels and then an instruction, a directive or a constant.
//!
//! The grammar is a little wider than SPIM's, and says where a line has gone beyond that.

mod lines;

use chumsky::prelude::*;
use smallvec::SmallVec;

use crate::token::Token;
pub use lines::{directive_of_mars, parse};

/// A number, or a label with a number added.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Value<'s> {
    pub label: Option<&'s str>,
    pub number: i32,
    pub spelling: Spelling,
}

/// How a value was written, which decides where SPIM takes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spelling {
    /// One number or one label.
    #[default]
    Single,
    Sum,
    /// A sum that is not in SPIM's grammar.
    Foreign,
}

impl Value<'_> {
    pub fn number(number: i32) -> Self {
        Value { number, ..Value::default() }
    }

    pub fn plus(self, more: i32) -> Self {
        Value { number: self.number.wrapping_add(more), ..self }
    }

    fn spelt(self, spelling: Spelling) -> Self {
        Value { spelling: self.spelling.max(spelling), ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand<'s> {
    Register(u8),
    FloatRegister(u8),
    Value(Value<'s>),
    Real(f64),
    /// `value($register)`
    Indexed(Value<'s>, u8),
    /// `value : count`
    Repeated(Value<'s>, i32),
    Text(&'s str),
}

impl<'s> Operand<'s> {
    /// Its value, if it is a number without a label.
    pub fn number(self) -> Option<i32> {
        if let Operand::Value(Value { label: None, number, .. }) = self { Some(number) } else { None }
    }

    /// Its value, if it is a number of either kind.
    pub fn real(self) -> Option<f64> {
        if let Operand::Real(number) = self { Some(number) } else { self.number().map(f64::from) }
    }

    pub fn value_mut(&mut self) -> Option<&mut Value<'s>> {
        match self {
            Operand::Value(value) | Operand::Indexed(value, _) | Operand::Repeated(value, _) => Some(value),
            _ => None,
        }
    }

    pub fn label(mut self) -> Option<&'s str> {
        self.value_mut()?.label
    }
}

#[derive(Clone, Debug)]
pub enum Statement<'s> {
    Label(&'s str),
    Constant(&'s str, Value<'s>),
    /// An instruction, or a directive if its name starts with a dot.
    Operation(&'s str, SmallVec<[Operand<'s>; 3]>),
}

fn mark<'t, 's: 't>(mark: u8) -> impl Parser<'t, &'t [Token<'s>], ()> + Copy {
    just(Token::Mark(mark)).ignored()
}

/// ```text
/// value ::= sum | word (("+" | "-") sum)? | "(" sum ")" ">" ">" number
/// sum ::= number ("+" number | negative)?
/// ```
/// That is SPIM's. Ours also has longer sums, `+5`, `8 - 4`, `label-4` and `4+label`.
///
/// `after_number` says what a negative number does to the value before it. It does nothing in a list of data, where
/// `5 -2` is two items.
fn value<'t, 's: 't>(after_number: Option<i32>) -> impl Parser<'t, &'t [Token<'s>], Value<'s>> + Copy {
    use Spelling::*;
    let number = select! { Token::Number(number) => number };
    let word = select! { Token::Word(word) => word };
    let negative = number.filter(move |&number| number < 0 && after_number.is_some());
    let term = choice((
        mark(b'+').ignore_then(number).map(|number| (number, Sum)),
        negative.map(move |number: i32| (number.wrapping_mul(after_number.unwrap_or(1)), Sum)),
        mark(b'-').ignore_then(number).map(|number: i32| (number.wrapping_neg(), Foreign)),
    ));
    let add_term = |sum: Value<'s>, (number, spelling)| {
        sum.plus(number).spelt(if sum.spelling == Single { spelling } else { Foreign })
    };
    let sign = mark(b'+').to(1).or(mark(b'-').to(-1));
    let signed =
        sign.then(number).map(|(sign, number): (_, i32)| Value::number(number.wrapping_mul(sign)).spelt(Foreign));
    let sum = number.map(Value::number).or(signed).foldl(term.repeated(), add_term);
    let offset = choice((
        sign.then(sum).map(|(sign, sum)| Value { number: sum.number.wrapping_mul(sign), ..sum }.spelt(Sum)),
        negative.map(|number| Value::number(number).spelt(Foreign)),
    ));
    let shift = mark(b'>').then(mark(b'>')).ignore_then(number);
    choice((
        sum.then(mark(b'+').ignore_then(word).or_not())
            .map(|(sum, label)| if label.is_some() { Value { label, ..sum }.spelt(Foreign) } else { sum }),
        word.then(offset.or_not()).map(|(label, offset)| Value { label: Some(label), ..offset.unwrap_or_default() }),
        sum.delimited_by(mark(b'('), mark(b')'))
            .then(shift)
            .map(|(sum, bits)| Value::number(sum.number.wrapping_shr(bits as u32)).spelt(Sum)),
    ))
}

/// ```text
/// statement ::= word "=" value | word operand*
/// operand ::= register | string | real | value? "(" register ")" | value (":" number)?
/// ```
fn statement<'t, 's: 't>(after_number: Option<i32>) -> impl Parser<'t, &'t [Token<'s>], Statement<'s>> {
    let word = select! { Token::Word(word) => word };
    let value = value(after_number);
    let base = select! { Token::Register(number) => number }.delimited_by(mark(b'('), mark(b')'));
    let count = mark(b':').ignore_then(select! { Token::Number(count) => count });
    let operand = choice((
        select! {
            Token::Register(number) => Operand::Register(number),
            Token::FloatRegister(number) => Operand::FloatRegister(number),
            Token::Real(number) => Operand::Real(number),
            Token::Text(text) => Operand::Text(text),
        },
        value.then(base.or_not()).then(count.or_not()).map(|((value, base), count)| match (base, count) {
            (Some(base), _) => Operand::Indexed(value, base),
            (None, Some(count)) => Operand::Repeated(value, count),
            (None, None) => Operand::Value(value),
        }),
        base.map(|base| Operand::Indexed(Value::default(), base)),
    ));
    let operands = empty().map(|()| SmallVec::new()).foldl(operand.repeated(), |mut operands, operand| {
        operands.push(operand);
        operands
    });
    let constant = word.then_ignore(mark(b'=')).then(value).map(|(name, value)| Statement::Constant(name, value));
    constant.or(word.then(operands).map(|(name, operands)| Statement::Operation(name, operands)))
}
