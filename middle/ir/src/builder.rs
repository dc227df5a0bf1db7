//! Makes nodes. Nothing here checks types or panics: a mistake is left for the verifier, which can show where it is.

use hourglass_attributes::NodeId;
use hourglass_source::Span;
use smallvec::SmallVec;

use crate::{
    Arithmetic, Bitwise, Case, Claim, ClassId, Comparison, Expr, FieldId, FunctionId, Input, Kinds, LabelId, MethodId,
    Node, Op, Program, TextId, Type, VariableId, failure,
};

/// Makes nodes that all carry one source span. Get one from [`Program::at`].
#[derive(Clone, Copy)]
pub struct Builder<'p, 'a> {
    program: &'p Program<'a>,
    span: Span,
    marks: Marks,
    /// What those of its nodes that can fail are to say.
    message: Option<TextId>,
}

/// Which of a builder's nodes get the mark `!`.
#[derive(Clone, Copy)]
enum Marks {
    None,
    /// Those on which it would mean this.
    Claiming(Claim),
    All,
}

fn may_write(node: Expr) -> bool {
    node.kinds.meets(Kinds::ASSIGNMENT | Kinds::STORE | Kinds::CALL | Kinds::UNKNOWN_CALL)
}

impl<'a> Program<'a> {
    /// A builder for nodes that come from `span`.
    pub fn at(&self, span: Span) -> Builder<'_, 'a> {
        Builder { program: self, span, marks: Marks::None, message: None }
    }

    /// A builder for nodes with the span of `node` and its own message, and its claim if they can make the same one.
    pub fn like(&self, node: Expr) -> Builder<'_, 'a> {
        Builder { marks: node.claim().map_or(Marks::None, Marks::Claiming), ..self.failing_like(node) }
    }

    /// A builder for nodes that take over the check that `node` makes: they have its span and its own message.
    pub fn failing_like(&self, node: Expr) -> Builder<'_, 'a> {
        Builder { message: self.own_message(node), ..self.at(node.span) }
    }

    /// `node` with other operands, or `node` itself if they are the same.
    pub fn with_operands(&self, node: Expr<'a>, operands: &[Expr<'a>]) -> Expr<'a> {
        let same = operands.len() == node.operands.len()
            && operands.iter().zip(node.operands).all(|(new, old)| std::ptr::eq(*new, *old));
        match (node.op, operands) {
            _ if same => node,
            // An array that was a value is read before the index is evaluated, and must be still if it becomes a place.
            (Op::Index, &[array, index]) if may_write(index) && array.is_place() && !node.operands[0].is_place() => {
                self.like(node).typed(Op::Index, node.ty, &[self.at(array.span).node(Op::Block, &[array]), index])
            }
            // A pass may have put statements before the call, or found its result.
            (Op::TailCall, &[call]) => self.at(node.span).tail_call(call),
            _ => self.like(node).typed(node.op, node.ty, operands),
        }
    }

    /// `node` with each operand replaced, in order. Unchanged subtrees are shared.
    #[inline]
    pub fn map_operands(&self, node: Expr<'a>, mut replace: impl FnMut(Expr<'a>) -> Expr<'a>) -> Expr<'a> {
        if node.operands.is_empty() {
            return node;
        }
        hourglass_source::limits::with_stack(|| {
            for (position, &old) in node.operands.iter().enumerate() {
                let new = replace(old);
                if !std::ptr::eq(new, old) {
                    // Only now is it known that a new node is needed.
                    let mut operands = SmallVec::<[Expr<'a>; 8]>::from_slice(node.operands);
                    operands[position] = new;
                    for later in &mut operands[position + 1..] {
                        *later = replace(later);
                    }
                    return self.with_operands(node, &operands);
                }
            }
            node
        })
    }
}

impl<'a> Builder<'_, 'a> {
    /// The source that its nodes come from.
    pub fn span(self) -> Span {
        self.span
    }

    /// A builder whose nodes make a claim, if it is one that they can make.
    pub fn claiming(self, claim: Claim) -> Self {
        Builder { marks: Marks::Claiming(claim), ..self }
    }

    /// A builder whose nodes claim that their checks always pass.
    pub fn cannot_fail(self) -> Self {
        self.claiming(Claim::CannotFail)
    }

    /// A builder whose nodes have the mark `!`, whichever [`Claim`] it means on each.
    pub fn proven(self) -> Self {
        Builder { marks: Marks::All, ..self }
    }

    /// Any node, of the type given.
    pub fn typed(self, op: Op, ty: Type, operands: &[Expr<'a>]) -> Expr<'a> {
        let arena = self.program.arena();
        let count = &self.program.node_count;
        let id = NodeId(count.replace(count.get() + 1));
        let proven = match self.marks {
            Marks::None => false,
            Marks::Claiming(claim) => Claim::open_to(op, ty) == Some(claim),
            Marks::All => true,
        };
        let operands = &*arena.alloc_slice_copy(operands);
        let mut node =
            Node { id, ty, span: self.span, op, proven, has_own_message: false, kinds: Kinds::ANY, size: 1, operands };
        if let Some(message) = self.message.filter(|_| failure::can_fail(&node)) {
            node.has_own_message = true;
            self.program.own_messages.borrow_mut().insert(id, message);
        }
        node.kinds = Kinds::own(self.program, &node);
        for operand in operands {
            node.kinds = node.kinds | operand.kinds;
            node.size = node.size.saturating_add(operand.size);
        }
        arena.alloc(node)
    }

    /// Any node, of the type that its operands imply.
    pub fn node(self, op: Op, operands: &[Expr<'a>]) -> Expr<'a> {
        self.typed(op, self.program.implied_type(op, operands).unwrap_or(Type::UNIT), operands)
    }

    /// A number of an integer type or `byte`.
    pub fn int(self, ty: Type, value: i32) -> Expr<'a> {
        self.typed(Op::Constant(value), ty, &[])
    }

    /// A `float64`.
    pub fn float(self, value: f64) -> Expr<'a> {
        self.typed(Op::Float(self.program.add_float(value)), Type::FLOAT64, &[])
    }

    /// A truth value.
    pub fn bool(self, value: bool) -> Expr<'a> {
        self.int(Type::BOOL, value.into())
    }

    /// A byte.
    pub fn byte(self, value: u8) -> Expr<'a> {
        self.int(Type::BYTE, value.into())
    }

    /// A string.
    pub fn text(self, bytes: impl AsRef<[u8]>) -> Expr<'a> {
        self.node(Op::Text(self.program.add_text(bytes)), &[])
    }

    /// The zero of a type that is not an aggregate: 0, `false`, `""` or null.
    pub fn zero(self, ty: Type) -> Expr<'a> {
        match ty {
            Type::STRING => self.text(""),
            Type::FLOAT64 => self.float(0.0),
            _ => self.int(ty, 0),
        }
    }

    /// The empty block, which does nothing.
    pub fn nothing(self) -> Expr<'a> {
        self.typed(Op::Block, Type::UNIT, &[])
    }

    /// A variable, as a value or a place.
    pub fn variable(self, variable: VariableId) -> Expr<'a> {
        self.node(Op::Variable(variable), &[])
    }

    /// A part of a record.
    pub fn field(self, record: Expr<'a>, position: u32) -> Expr<'a> {
        self.node(Op::Field(position), &[record])
    }

    /// An element of an array.
    pub fn index(self, array: Expr<'a>, index: Expr<'a>) -> Expr<'a> {
        self.node(Op::Index, &[array, index])
    }

    /// The place that a reference refers to.
    pub fn deref(self, reference: Expr<'a>) -> Expr<'a> {
        self.node(Op::Deref, &[reference])
    }

    /// A reference to a place.
    pub fn reference(self, place: Expr<'a>) -> Expr<'a> {
        match (place.op, place.operands) {
            (Op::Deref, [reference]) => reference,
            _ => self.node(Op::Ref, &[place]),
        }
    }

    /// Stores a value, which is evaluated before the place.
    pub fn assign(self, place: Expr<'a>, value: Expr<'a>) -> Expr<'a> {
        self.node(Op::Assign, &[value, place])
    }

    /// A statement that declares a variable with a value.
    pub fn bind(self, variable: VariableId, value: Expr<'a>) -> Expr<'a> {
        self.node(Op::Let(variable), &[value])
    }

    /// A statement that declares a variable as zero.
    pub fn declare(self, variable: VariableId) -> Expr<'a> {
        self.node(Op::Let(variable), &[])
    }

    /// A statement that declares a variable without zeroing it. Raw.
    pub fn declare_unzeroed(self, variable: VariableId) -> Expr<'a> {
        self.claiming(Claim::Unzeroed).declare(variable)
    }

    /// Adds a statement that keeps `value` in a new variable, and gives that variable.
    pub fn temporary(self, statements: &mut Vec<Expr<'a>>, value: Expr<'a>) -> VariableId {
        let variable = self.program.add_temporary(value.ty);
        statements.push(self.program.at(self.span).bind(variable, value));
        variable
    }

    /// A statement that nests a function here.
    pub fn define(self, function: FunctionId) -> Expr<'a> {
        self.program.update_function(function, |function| function.nested = true);
        self.node(Op::Define(function), &[])
    }

    /// A record or an array.
    pub fn aggregate(self, ty: Type, parts: &[Expr<'a>]) -> Expr<'a> {
        self.typed(Op::Aggregate, ty, parts)
    }

    /// Arithmetic on two integers of one type, or on two `float64`s.
    pub fn arithmetic(self, operation: Arithmetic, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        self.typed(Op::Arithmetic(operation), left.ty, &[left, right])
    }

    /// A sum.
    pub fn add(self, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        self.arithmetic(Arithmetic::Add, left, right)
    }

    /// A difference.
    pub fn subtract(self, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        self.arithmetic(Arithmetic::Subtract, left, right)
    }

    /// A product.
    pub fn multiply(self, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        self.arithmetic(Arithmetic::Multiply, left, right)
    }

    /// A number with the opposite sign. A `float64` is subtracted from −0, which changes the sign of either zero.
    pub fn negate(self, number: Expr<'a>) -> Expr<'a> {
        self.subtract(if number.ty == Type::FLOAT64 { self.float(-0.0) } else { self.zero(number.ty) }, number)
    }

    /// Arithmetic on two `int32`s that fails if the result does not fit, instead of wrapping.
    pub fn checked(self, operation: Arithmetic, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        // A remainder always fits.
        let op = if operation == Arithmetic::Remainder { Op::Arithmetic(operation) } else { Op::Checked(operation) };
        self.typed(op, Type::INT32, &[left, right])
    }

    /// An operation on the bits of two `int32`s.
    pub fn bitwise(self, operation: Bitwise, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        self.node(Op::Bitwise(operation), &[left, right])
    }

    /// A comparison.
    pub fn compare(self, relation: Comparison, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        self.typed(Op::Compare(relation), Type::BOOL, &[left, right])
    }

    /// Whether two values are equal.
    pub fn equal(self, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        self.compare(Comparison::Eq, left, right)
    }

    /// Negation.
    pub fn not(self, truth: Expr<'a>) -> Expr<'a> {
        self.node(Op::Not, &[truth])
    }

    /// Conjunction that skips `right` when `left` is false.
    pub fn and_then(self, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        self.if_else(left, right, self.bool(false))
    }

    /// Disjunction that skips `right` when `left` is true.
    pub fn or_else(self, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        self.if_else(left, self.bool(true), right)
    }

    /// The same number as another type; fails if it does not fit. A `float64` is to or from an `int32`, and is truncated.
    pub fn convert(self, ty: Type, number: Expr<'a>) -> Expr<'a> {
        if number.ty == ty { number } else { self.typed(Op::Convert, ty, &[number]) }
    }

    /// Statements in order, with the last one's value.
    pub fn block(self, statements: &[Expr<'a>]) -> Expr<'a> {
        match statements {
            [only] if !only.op.declares() => only,
            _ => self.node(Op::Block, statements),
        }
    }

    /// Statements in order, and then a value.
    pub fn sequence(self, mut statements: Vec<Expr<'a>>, value: Expr<'a>) -> Expr<'a> {
        statements.push(value);
        self.block(&statements)
    }

    /// `value` as exactly the type `ty`: an ancestor's type, `unit` to discard it, or any type if it never finishes.
    pub fn widen(self, ty: Type, value: Expr<'a>) -> Expr<'a> {
        match value.op {
            _ if value.ty == ty => value,
            Op::Block => self.typed(Op::Block, ty, value.operands),
            _ => self.typed(Op::Block, ty, &[value]),
        }
    }

    /// A choice. It has the type of `then`; use [`widen`](Self::widen) where the branches are of different classes.
    pub fn if_else(self, condition: Expr<'a>, then: Expr<'a>, otherwise: Expr<'a>) -> Expr<'a> {
        self.node(Op::If, &[condition, then, otherwise])
    }

    /// A choice with nothing to do otherwise.
    pub fn when(self, condition: Expr<'a>, then: Expr<'a>) -> Expr<'a> {
        self.if_else(condition, then, self.nothing())
    }

    /// A choice by the value of an integer or a byte. Each case is some values and their branch.
    pub fn switch<V: IntoIterator<Item = i32>>(
        self,
        value: Expr<'a>,
        cases: impl IntoIterator<Item = (V, Expr<'a>)>,
        otherwise: Expr<'a>,
    ) -> Expr<'a> {
        let mut operands = vec![value];
        let mut table = Vec::new();
        for (branch, (values, body)) in cases.into_iter().enumerate() {
            table.extend(values.into_iter().map(|value| Case { value, branch }));
            operands.push(body);
        }
        operands.push(otherwise);
        self.node(Op::Switch(self.program.add_cases(&table)), &operands)
    }

    /// A loop.
    pub fn while_loop(self, condition: Expr<'a>, body: Expr<'a>) -> Expr<'a> {
        self.node(Op::While, &[condition, body])
    }

    /// A body that [`exit`](Self::exit) can leave. Around a loop that is `break`; around its body, `continue`.
    pub fn label(self, label: LabelId, ty: Type, body: Expr<'a>) -> Expr<'a> {
        self.typed(Op::Label(label), ty, &[body])
    }

    /// Leaves an enclosing label.
    pub fn exit(self, label: LabelId, value: Option<Expr<'a>>) -> Expr<'a> {
        self.node(Op::Exit(label), value.as_slice())
    }

    /// Leaves the function.
    pub fn return_with(self, value: Option<Expr<'a>>) -> Expr<'a> {
        self.node(Op::Return, value.as_slice())
    }

    /// Evaluates a node of any type, and leaves the function with its value if it has one.
    pub fn returning(self, result: Expr<'a>) -> Expr<'a> {
        match result.ty {
            Type::NEVER => result,
            Type::UNIT => self.block(&[result, self.return_with(None)]),
            _ => self.return_with(Some(result)),
        }
    }

    /// Leaves the function with the result of a call, of any kind. Any number of these in a row take constant space.
    ///
    /// A block that ends with the call will do too. Anything else is simply returned.
    pub fn tail_call(self, call: Expr<'a>) -> Expr<'a> {
        match (call.op, call.operands) {
            (op, _) if op.is_call() => self.program.at(call.span).node(Op::TailCall, &[call]),
            (Op::Block, &[ref earlier @ .., last])
                if last.ty.has_value() == call.ty.has_value() && !last.op.declares() =>
            {
                self.sequence(earlier.to_vec(), hourglass_source::limits::with_stack(|| self.tail_call(last)))
            }
            _ => self.returning(call),
        }
    }

    /// Stops the program with a message, followed by the string `detail` if there is one.
    pub fn fail(self, message: &str, detail: Option<Expr<'a>>) -> Expr<'a> {
        self.node(Op::Fail(self.program.add_text(message)), detail.as_slice())
    }

    /// The same operation, which says `message` if its own check fails. Its operands fail as they did.
    ///
    /// The optimiser still removes the check where it cannot fail, as it would not an `if` around a `fail`.
    pub fn or_fail(self, message: &str, operation: Expr<'a>) -> Expr<'a> {
        let text = self.program.add_text(message);
        let b = self.program.like(operation);
        match operation.op {
            Op::Fail(_) => b.typed(Op::Fail(text), operation.ty, operation.operands),
            Op::TailCall => self.program.map_operands(operation, |call| self.or_fail(message, call)),
            Op::Require(_) => b.typed(Op::Require(text), operation.ty, operation.operands),
            op => Builder { message: Some(text), ..b }.typed(op, operation.ty, operation.operands),
        }
    }

    /// Ends the run, with a byte for its exit status.
    pub fn halt(self, status: Expr<'a>) -> Expr<'a> {
        self.node(Op::Halt, &[status])
    }

    /// A direct call.
    pub fn call(self, function: FunctionId, arguments: &[Expr<'a>]) -> Expr<'a> {
        self.node(Op::Call(function), arguments)
    }

    /// A function as an argument.
    pub fn closure(self, function: FunctionId) -> Expr<'a> {
        self.node(Op::Closure(function), &[])
    }

    /// Calls a closure, which is evaluated after the arguments.
    pub fn call_closure(self, arguments: &[Expr<'a>], closure: Expr<'a>) -> Expr<'a> {
        self.node(Op::CallClosure, &[arguments, &[closure]].concat())
    }

    /// A function as a value that may be stored and returned. It shares the variables that it sees.
    pub fn function_value(self, function: FunctionId) -> Expr<'a> {
        self.node(Op::FunctionValue(function), &[])
    }

    /// Calls a function value, which is evaluated after the arguments.
    pub fn call_value(self, arguments: &[Expr<'a>], function: Expr<'a>) -> Expr<'a> {
        self.node(Op::CallValue, &[arguments, &[function]].concat())
    }

    /// A new object with every field given, or with none given and all zero.
    pub fn new_object(self, class: ClassId, fields: &[Expr<'a>]) -> Expr<'a> {
        self.node(Op::New(class), fields)
    }

    /// A field of an object, as a value or a place.
    pub fn attribute(self, object: Expr<'a>, field: FieldId) -> Expr<'a> {
        self.node(Op::Attribute(field), &[object])
    }

    /// A virtual call. The receiver is evaluated after the arguments.
    pub fn call_method(self, method: MethodId, arguments: &[Expr<'a>], receiver: Expr<'a>) -> Expr<'a> {
        self.node(Op::CallMethod(method), &[arguments, &[receiver]].concat())
    }

    /// Whether an object is of a class or a descendant.
    pub fn is_instance(self, object: Expr<'a>, class: ClassId) -> Expr<'a> {
        self.node(Op::Is(class), &[object])
    }

    /// The same reference as another object type.
    pub fn cast(self, ty: Type, object: Expr<'a>) -> Expr<'a> {
        if object.ty == ty { object } else { self.typed(Op::Cast, ty, &[object]) }
    }

    /// The object; fails with the message if it is null.
    pub fn require(self, object: Expr<'a>, message: &str) -> Expr<'a> {
        self.node(Op::Require(self.program.add_text(message)), &[object])
    }

    /// Writes a byte, a number or a string.
    pub fn write(self, value: Expr<'a>) -> Expr<'a> {
        self.node(Op::Write, &[value])
    }

    /// Reads the input.
    pub fn read(self, input: Input) -> Expr<'a> {
        self.node(Op::Read(input), &[])
    }

    /// Reads a line, and gives the `int32` that it starts with, or 0.
    pub fn read_number_line(self) -> Expr<'a> {
        self.node(Op::ParseInteger, &[self.read(Input::Line)])
    }

    /// A new vector, with every element zero.
    pub fn new_vector(self, element: Type, length: Expr<'a>) -> Expr<'a> {
        self.typed(Op::NewVector, self.program.vector_type(element), &[length])
    }

    /// A new vector with these elements. Each is evaluated in turn, after the vector is made.
    pub fn vector_of(self, element: Type, values: &[Expr<'a>]) -> Expr<'a> {
        let (mut statements, number) = (Vec::new(), |number: usize| self.int(Type::INT32, number as i32));
        let vector = self.temporary(&mut statements, self.new_vector(element, number(values.len())));
        for (position, &value) in values.iter().enumerate() {
            statements.push(self.assign(self.cannot_fail().element(self.variable(vector), number(position)), value));
        }
        self.sequence(statements, self.variable(vector))
    }

    /// An element of a vector, as a value or a place; or a byte of a string.
    pub fn element(self, sequence: Expr<'a>, index: Expr<'a>) -> Expr<'a> {
        self.node(Op::Element, &[sequence, index])
    }

    /// Copies `count` elements. `from` and `to` are each a vector and the index of the first element.
    pub fn copy_elements(self, from: (Expr<'a>, Expr<'a>), to: (Expr<'a>, Expr<'a>), count: Expr<'a>) -> Expr<'a> {
        self.node(Op::CopyElements, &[from.0, from.1, to.0, to.1, count])
    }

    /// A number in decimal, or the string of one byte or of an array or a vector of them.
    #[doc(alias = "to_string")]
    pub fn string_of(self, value: Expr<'a>) -> Expr<'a> {
        if value.ty == Type::STRING { value } else { self.node(Op::ToString, &[value]) }
    }

    /// The `float64` that a string starts with, or NaN.
    pub fn parse_float(self, string: Expr<'a>) -> Expr<'a> {
        self.node(Op::ParseFloat, &[string])
    }

    /// How many bytes a string has, or how many elements a vector.
    pub fn length(self, string: Expr<'a>) -> Expr<'a> {
        self.node(Op::Length, &[string])
    }

    /// Two strings joined.
    pub fn concat(self, left: Expr<'a>, right: Expr<'a>) -> Expr<'a> {
        self.node(Op::Concat, &[left, right])
    }

    /// Part of a string; fails if it is not within the string.
    pub fn slice(self, string: Expr<'a>, start: Expr<'a>, length: Expr<'a>) -> Expr<'a> {
        self.node(Op::Slice, &[string, start, length])
    }

    /// A machine word. Raw.
    pub fn word(self, value: i32) -> Expr<'a> {
        self.int(Type::WORD, value)
    }

    /// The place of type `ty` at an offset from an address. Raw.
    pub fn memory(self, ty: Type, base: Expr<'a>, offset: i32) -> Expr<'a> {
        self.typed(Op::Memory(offset), ty, &[base])
    }

    /// The same bits as another type. Raw.
    pub fn reinterpret(self, ty: Type, value: Expr<'a>) -> Expr<'a> {
        if value.ty == ty { value } else { self.typed(Op::Reinterpret, ty, &[value]) }
    }
}
