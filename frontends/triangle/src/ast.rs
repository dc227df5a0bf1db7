//! The syntax tree of Triangle and Mini-Triangle.

use hourglass_kit::Name;

/// A node of the tree.
pub type Node<'a> = &'a hourglass_kit::Node<Phrase<'a>>;

/// A list of nodes.
pub type Nodes<'a> = &'a [Node<'a>];

/// The kinds of phrase. Each comment gives the concrete syntax, whose parts are the fields in order.
#[derive(Clone, Copy, Debug, Default)]
#[expect(missing_docs, reason = "a variant's syntax documents its fields")]
#[non_exhaustive]
#[rustfmt::skip]
pub enum Phrase<'a> {
    /// The empty command.
    Skip,
    /// `V := E`
    Assign { target: Node<'a>, value: Node<'a> },
    /// `I(APS)`
    CallCommand { callee: Node<'a>, arguments: Nodes<'a> },
    /// `C; C; …`
    Sequence(Nodes<'a>),
    /// `let D in C`
    LetCommand { declarations: Nodes<'a>, body: Node<'a> },
    /// `if E then C else C`
    IfCommand { condition: Node<'a>, then: Node<'a>, otherwise: Node<'a> },
    /// `while E do C`
    While { condition: Node<'a>, body: Node<'a> },

    /// An integer literal.
    Integer(&'a str),
    /// A character literal.
    Character(u8),
    /// An applied occurrence of an identifier or an operator.
    Identifier(&'a str),
    /// `V.I`
    Select { record: Node<'a>, field: Name<'a> },
    /// `V[E]`
    Subscript { array: Node<'a>, index: Node<'a> },
    /// `I(APS)`
    CallExpression { callee: Node<'a>, arguments: Nodes<'a> },
    /// `O E`
    Unary { operator: Node<'a>, operand: Node<'a> },
    /// `E O E`
    Binary { left: Node<'a>, operator: Node<'a>, right: Node<'a> },
    /// `(E)`
    Parenthesised(Node<'a>),
    /// `let D in E`
    LetExpression { declarations: Nodes<'a>, body: Node<'a> },
    /// `if E then E else E`
    IfExpression { condition: Node<'a>, then: Node<'a>, otherwise: Node<'a> },
    /// `{I ~ E, …}`
    RecordAggregate(Nodes<'a>),
    /// `[E, …]`
    ArrayAggregate(Nodes<'a>),
    /// `I ~ E` in a record aggregate, or `I: T` in a record type.
    Field { name: Name<'a>, content: Node<'a> },

    /// `const I ~ E`
    Const { name: Name<'a>, value: Node<'a> },
    /// `var I: T`
    Var { name: Name<'a>, denoter: Node<'a> },
    /// `proc I(FPS) ~ C`, or with a result `func I(FPS): T ~ E`
    Routine { name: Name<'a>, formals: Nodes<'a>, result: Option<Node<'a>>, body: Node<'a> },
    /// `type I ~ T`
    Type { name: Name<'a>, denoter: Node<'a> },

    /// `I: T`
    ConstFormal { name: Name<'a>, denoter: Node<'a> },
    /// `var I: T`
    VarFormal { name: Name<'a>, denoter: Node<'a> },
    /// `proc I(FPS)`, or with a result `func I(FPS): T`
    RoutineFormal { name: Name<'a>, formals: Nodes<'a>, result: Option<Node<'a>> },
    /// `var V`
    VarActual(Node<'a>),
    /// `proc I`
    ProcActual(Node<'a>),
    /// `func I`
    FuncActual(Node<'a>),

    /// `array IL of T`
    ArrayType { length: Node<'a>, element: Node<'a> },
    /// `record I: T, … end`
    RecordType(Nodes<'a>),

    /// What failed to parse.
    #[default]
    Error,
}

impl<'a> Phrase<'a> {
    /// The name that a declaration, a formal parameter or a field introduces.
    pub fn name(self) -> Option<Name<'a>> {
        use Phrase::*;
        match self {
            Const { name, .. } | Var { name, .. } | Routine { name, .. } | Type { name, .. } | Field { name, .. } => {
                Some(name)
            }
            ConstFormal { name, .. } | VarFormal { name, .. } | RoutineFormal { name, .. } => Some(name),
            _ => None,
        }
    }
}

impl<'a> hourglass_kit::Phrase<'a> for Phrase<'a> {
    fn children(self, mut visit: impl FnMut(Node<'a>)) {
        use Phrase::*;
        let mut all = |nodes: &[Node<'a>]| nodes.iter().for_each(|&node| visit(node));
        match self {
            Skip | Integer(_) | Character(_) | Identifier(_) | Error => {}
            Select { record: only, .. } | Field { content: only, .. } | Const { value: only, .. } => all(&[only]),
            Var { denoter, .. } | Type { denoter, .. } | ConstFormal { denoter, .. } | VarFormal { denoter, .. } => {
                all(&[denoter])
            }
            Parenthesised(only) | VarActual(only) | ProcActual(only) | FuncActual(only) => all(&[only]),
            Assign { target, value } => all(&[target, value]),
            While { condition, body } => all(&[condition, body]),
            Subscript { array, index } => all(&[array, index]),
            Unary { operator, operand } => all(&[operator, operand]),
            ArrayType { length, element } => all(&[length, element]),
            Binary { left, operator, right } => all(&[left, operator, right]),
            IfCommand { condition, then, otherwise } | IfExpression { condition, then, otherwise } => {
                all(&[condition, then, otherwise])
            }
            Sequence(items) | RecordAggregate(items) | ArrayAggregate(items) | RecordType(items) => all(items),
            CallCommand { callee, arguments } | CallExpression { callee, arguments } => {
                [&[callee], arguments].into_iter().for_each(all)
            }
            LetCommand { declarations, body } | LetExpression { declarations, body } => {
                [declarations, &[body]].into_iter().for_each(all)
            }
            Routine { formals, result, body, .. } => [formals, result.as_slice(), &[body]].into_iter().for_each(all),
            RoutineFormal { formals, result, .. } => [formals, result.as_slice()].into_iter().for_each(all),
        }
    }

    fn label(self) -> String {
        use Phrase::*;
        let kind = match self {
            Integer(digits) => return format!("Integer {digits}"),
            Character(byte) => return format!("Character '{}'", byte as char),
            Identifier(word) if word.starts_with(|c: char| c.is_ascii_alphabetic()) => {
                return format!("Identifier {word}");
            }
            Identifier(symbol) => return format!("Operator {symbol}"),
            Select { field, .. } => return format!("Select {field}"),
            Routine { result: None, .. } => "Proc",
            Routine { .. } => "Func",
            RoutineFormal { result: None, .. } => "ProcFormal",
            RoutineFormal { .. } => "FuncFormal",
            Skip => "Skip",
            Assign { .. } => "Assign",
            CallCommand { .. } => "CallCommand",
            Sequence(_) => "Sequence",
            LetCommand { .. } => "LetCommand",
            IfCommand { .. } => "IfCommand",
            While { .. } => "While",
            Subscript { .. } => "Subscript",
            CallExpression { .. } => "CallExpression",
            Unary { .. } => "Unary",
            Binary { .. } => "Binary",
            Parenthesised(_) => "Parenthesised",
            LetExpression { .. } => "LetExpression",
            IfExpression { .. } => "IfExpression",
            RecordAggregate(_) => "RecordAggregate",
            ArrayAggregate(_) => "ArrayAggregate",
            Field { .. } => "Field",
            Const { .. } => "Const",
            Var { .. } => "Var",
            Type { .. } => "Type",
            ConstFormal { .. } => "ConstFormal",
            VarFormal { .. } => "VarFormal",
            VarActual(_) => "VarActual",
            ProcActual(_) => "ProcActual",
            FuncActual(_) => "FuncActual",
            ArrayType { .. } => "ArrayType",
            RecordType(_) => "RecordType",
            Error => "Error",
        };
        self.name().map_or(kind.to_owned(), |name| format!("{kind} {name}"))
    }
}
