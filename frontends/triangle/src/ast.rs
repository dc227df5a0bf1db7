//! The syntax tree of Triangle and Mini-Triangle.

use hourglass_kit::Name;

/// A node of the tree.
pub type Node<'a> = &'a hourglass_kit::Node<Phrase<'a>>;

/// A list of nodes.
pub type Nodes<'a> = &'a [Node<'a>];

/// The kinds of phrase. Each comment gives the concrete syntax, whose parts are the fields in order.
#[derive(Clone, Copy, Debug, Default, hourglass_kit::Phrase)]
#[phrase(kind = Phrase::kind)]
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
    Character(#[phrase(show = quoted)] u8),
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

    // The extensions' phrases.
    /// `repeat C until E`
    Repeat { body: Node<'a>, condition: Node<'a> },
    /// `for I from E to E do C`
    For { counter: Node<'a>, first: Node<'a>, last: Node<'a>, body: Node<'a> },
    /// The `I` of a `for`.
    Counter(Name<'a>),
    /// `case E of IL: C; …; else: C`
    Case { subject: Node<'a>, arms: &'a [(Node<'a>, Node<'a>)], otherwise: Node<'a> },
    /// `var I := E`
    InitialisedVar { name: Name<'a>, value: Node<'a> },
    /// `in I: T`, `out I: T` or `in out I: T`
    CopiedFormal { mode: Mode, name: Name<'a>, denoter: Node<'a> },
    /// `enum type I ~ (I, …)`
    EnumType { name: Name<'a>, values: Nodes<'a> },
    /// One of those values.
    EnumValue(Name<'a>),
    /// `succ E` with a step of 1, or `pred E` with −1.
    Neighbour { step: i32, operand: Node<'a> },
    /// A string literal, with its quotation marks.
    String(&'a str),
    /// `V[E:E]`
    Substring { string: Node<'a>, first: Node<'a>, last: Node<'a> },
    /// `string IL`
    StringType(Node<'a>),
    /// `rec type I ~ T`
    RecursiveType { name: Name<'a>, denoter: Node<'a> },
    /// `nil`
    Nil,
    /// `package I ~ visible where hidden end`. The hidden declarations come first, since the others see them.
    Package { name: Name<'a>, hidden: Nodes<'a>, visible: Nodes<'a> },
}

/// Which way a parameter is copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// From the argument, on entry.
    In,
    /// To the argument, on return.
    Out,
    /// Both.
    InOut,
}

impl<'a> Phrase<'a> {
    /// The name that a declaration, a formal parameter or a field introduces.
    pub fn name(self) -> Option<Name<'a>> {
        if let Phrase::Select { .. } = self { None } else { hourglass_kit::Phrase::name(self) }
    }

    /// What the book calls a phrase, where that is not its variant's name.
    fn kind(self) -> Option<&'static str> {
        Some(match self {
            Phrase::Identifier(word) if !word.starts_with(|first: char| first.is_ascii_alphabetic()) => "Operator",
            Phrase::Routine { result: None, .. } => "Proc",
            Phrase::Routine { .. } => "Func",
            Phrase::RoutineFormal { result: None, .. } => "ProcFormal",
            Phrase::RoutineFormal { .. } => "FuncFormal",
            _ => return None,
        })
    }
}

fn quoted(character: u8) -> String {
    format!("'{}'", char::from(character))
}
