//! Gives forms their meaning as declarations. Names are resolved here; types are left to the verifier.

mod expressions;
mod inline;

use hourglass_source::limits::with_stack;
use hourglass_source::{Diagnostic, SourceFile, Sources, Span};
use rustc_hash::FxHashMap;

use super::built_in::BuiltIn;
use super::form::{Form, Token, declarations, malformed};
use super::version::{Needed, needed_by};
use crate::{Arena, ClassId, FieldId, FunctionId, LabelId, MethodId, Program, Type, VariableId};

type Read<T> = Result<T, Diagnostic>;

/// Parses a whole program. Its positions refer to `sources`, if given; otherwise nodes point into `file` itself.
///
/// # Errors
/// The first thing in the text that is malformed or undeclared. The program is still to be verified.
pub fn parse<'a>(arena: &'a Arena, file: &SourceFile, sources: Option<&Sources>) -> Result<Program<'a>, Diagnostic> {
    let program = Program::new(arena);
    let mut reader = Reader::new(&program);
    reader.sources = sources;
    reader.own_spans = sources.is_none();
    let scratch = Arena::new();
    let (forms, version) = declarations([file], &scratch)?;
    reader.declare(&forms, &[])?;
    let escape = reader.first_escaped_byte.map(|first_use| Needed { version: 3, first_use });
    let needed = escape.unwrap_or_else(|| needed_by(&program));
    if needed.version > version {
        let message = format!("this program uses a form that version {version} of the IR does not have");
        let help = format!("start the text with `(hir {})`", needed.version);
        return Err(malformed(message, needed.first_use.or(file.span(0..0))).help(help));
    }
    if !reader.has_entry {
        return Err(malformed("the program has no `(entry …)` that names one of its functions", file.span(0..0)));
    }
    Ok(program)
}

/// Adds the declarations in IR text to a program. The runtime library is linked this way.
pub struct Reader<'p, 'a> {
    program: &'p Program<'a>,
    sources: Option<&'p Sources>,
    /// Whether a node without a position points into the IR text.
    own_spans: bool,
    has_entry: bool,
    /// A byte such as `'\n'`, which needs version 3 and leaves no trace in the program.
    first_escaped_byte: Option<Span>,
    literals: Type,
    types: FxHashMap<String, Type>,
    constants: FxHashMap<String, i32>,
    flags: FxHashMap<String, bool>,
    classes: FxHashMap<String, ClassId>,
    fields: FxHashMap<(ClassId, String), FieldId>,
    methods: FxHashMap<(ClassId, String), MethodId>,
    // Each of these holds the declarations of a name that are in scope, innermost last.
    functions: FxHashMap<String, Vec<FunctionId>>,
    variables: FxHashMap<String, Vec<VariableId>>,
    labels: FxHashMap<String, Vec<LabelId>>,
    inline: FxHashMap<FunctionId, inline::Inline>,
}

/// The items of a list, taken from the left.
struct Items<'t> {
    rest: &'t [Form<'t>],
    whole: Span,
}

impl<'t> Items<'t> {
    fn of(form: &Form<'t>, what: &str) -> Read<Self> {
        match form.token {
            Token::Open => Ok(Items { rest: form.items, whole: form.span }),
            _ => Err(malformed(format!("expected {what}"), form.span)),
        }
    }

    fn after_head(form: &Form<'t>) -> Self {
        Items { rest: form.items.get(1..).unwrap_or_default(), whole: form.span }
    }

    fn next(&mut self, what: &str) -> Read<&'t Form<'t>> {
        self.rest.split_off_first().ok_or_else(|| malformed(format!("this list lacks {what}"), self.whole))
    }

    fn atom(&mut self, token: Token, what: &str) -> Read<&'t Form<'t>> {
        let form = self.next(what)?;
        if form.token == token { Ok(form) } else { Err(malformed(format!("expected {what}"), form.span)) }
    }

    fn name(&mut self) -> Read<&'t Form<'t>> {
        self.atom(Token::Word, "a name")
    }

    fn number<N: std::str::FromStr>(&mut self) -> Read<N> {
        let form = self.atom(Token::Number, "a number")?;
        form.text.parse().map_err(|_| malformed("this number is out of range", form.span))
    }

    fn end(self) -> Read<()> {
        self.rest.first().map_or(Ok(()), |extra| Err(malformed("expected `)`", extra.span)))
    }
}

fn undeclared<'n>(what: &str, name: &Form, known: impl IntoIterator<Item = &'n String>) -> Diagnostic {
    let known = known.into_iter().map(String::as_str);
    malformed(format!("there is no {what} `{}`", name.text), name.span).suggest(name.text, known)
}

fn innermost<I: Copy>(scopes: &FxHashMap<String, Vec<I>>, what: &str, name: &Form) -> Read<I> {
    let found = scopes.get(name.text).and_then(|declarations| declarations.last().copied());
    found
        .ok_or_else(|| undeclared(what, name, scopes.iter().filter(|(_, open)| !open.is_empty()).map(|(name, _)| name)))
}

fn enter<I>(scopes: &mut FxHashMap<String, Vec<I>>, name: &str, id: I) {
    match scopes.get_mut(name) {
        Some(declarations) => declarations.push(id),
        None => drop(scopes.insert(name.to_owned(), vec![id])),
    }
}

fn leave<I>(scopes: &mut FxHashMap<String, Vec<I>>, name: &str) {
    scopes.get_mut(name).and_then(Vec::pop);
}

fn twice(name: &Form) -> Diagnostic {
    malformed(format!("`{}` is declared twice", name.text), name.span)
}

impl<'p, 'a> Reader<'p, 'a> {
    /// A reader that adds to `program`, giving nodes no spans.
    pub fn new(program: &'p Program<'a>) -> Self {
        Reader {
            program,
            sources: None,
            own_spans: false,
            has_entry: false,
            first_escaped_byte: None,
            literals: Type::INT32,
            types: Type::BASIC.iter().map(|&(name, ty)| (name.to_owned(), ty)).collect(),
            constants: FxHashMap::default(),
            flags: FxHashMap::default(),
            classes: FxHashMap::default(),
            fields: FxHashMap::default(),
            methods: FxHashMap::default(),
            functions: FxHashMap::default(),
            variables: FxHashMap::default(),
            labels: FxHashMap::default(),
            inline: FxHashMap::default(),
        }
    }

    /// Names a `word`, as `(constant name value)` would.
    pub fn define_constant(&mut self, name: &str, value: i32) {
        self.constants.insert(name.to_owned(), value);
    }

    /// Names a choice that is made as the text is read: of `(if name then else)`, only one branch is read at all.
    pub fn define_flag(&mut self, name: &str, value: bool) {
        self.flags.insert(name.to_owned(), value);
    }

    /// Names a type that the program already has. If it is an object type, that also names its class.
    pub fn define_type(&mut self, name: &str, ty: Type) {
        self.types.insert(name.to_owned(), ty);
        let Some(class) = self.program.class_of(ty) else { return };
        self.classes.insert(name.to_owned(), class);
        for &field in self.program.class(class).fields {
            self.fields.insert((class, self.program.field(field).name.to_owned()), field);
        }
    }

    /// A type that has been read.
    pub fn named_type(&self, name: &str) -> Option<Type> {
        self.types.get(name).copied()
    }

    /// A class that has been read.
    pub fn named_class(&self, name: &str) -> Option<ClassId> {
        self.classes.get(name).copied()
    }

    /// A field of a class that has been read, or of an ancestor.
    pub fn named_field(&self, class: ClassId, name: &str) -> Option<FieldId> {
        self.program.ancestry(class).find_map(|class| self.fields.get(&(class, name.to_owned())).copied())
    }

    /// A method of a class that has been read, or of an ancestor.
    pub fn named_method(&self, class: ClassId, name: &str) -> Option<MethodId> {
        self.program.ancestry(class).find_map(|class| self.methods.get(&(class, name.to_owned())).copied())
    }

    /// An outermost function that has been read.
    pub fn function(&self, name: &str) -> Option<FunctionId> {
        self.functions.get(name)?.first().copied()
    }

    /// A global that has been read.
    pub fn global(&self, name: &str) -> Option<VariableId> {
        self.variables.get(name)?.first().copied()
    }

    /// Reads files that see each other's declarations.
    ///
    /// # Errors
    /// The first thing in the text that is malformed or undeclared.
    pub fn read(&mut self, files: &[&SourceFile]) -> Result<(), Diagnostic> {
        self.declare(&declarations(files.iter().copied(), &Arena::new())?.0, &[])
    }

    /// Like [`read`](Self::read), for files that are part of the compiler, each a name and a text. They are parsed only
    /// the first time, and may declare functions `(inline name)`; see [`call`](Self::call).
    ///
    /// # Errors
    /// A message, with its place, about the first thing that is malformed or undeclared.
    pub fn read_built_in(&mut self, files: &[(&'static str, &'static str)]) -> Result<(), String> {
        let parsed = BuiltIn::of(files)?;
        self.declare(&parsed.declarations, &parsed.declarations).map_err(|fault| parsed.describe(&fault))
    }

    /// Reads declarations. `lasting` is the same list if it outlives the reader, as it must for bodies to be copied.
    fn declare(&mut self, all: &[Form], lasting: &'static [Form<'static>]) -> Read<()> {
        let headed = |head: &'static str| all.iter().filter(move |form| form.head() == head);
        let entry = headed("entry").next().map(|form| Items::after_head(form).name()).transpose()?;
        headed("class").try_for_each(|form| self.class_name(form))?;
        let mut bodies = Vec::new();
        for form in all {
            let mut items = Items::after_head(form);
            match form.head() {
                "class" | "entry" | "cold" | "exported" => continue,
                "inline" if !lasting.is_empty() => continue,
                "function" => {
                    let name = items.name()?;
                    if self.function(name.text).is_some() {
                        return Err(twice(name));
                    }
                    let is_entry = entry.is_some_and(|entry| entry.text == name.text);
                    bodies.push((self.signature(form, is_entry)?, form, self.literals));
                    continue;
                }
                "literals" => self.literals = self.ty(items.next("a type")?)?,
                "type" => {
                    let name = items.name()?;
                    let ty = self.ty(items.next("a type")?)?;
                    let earlier = self.types.insert(name.text.to_owned(), ty);
                    // Text of version 1 was free to use the name `float64`.
                    if earlier.is_some() && name.text != "float64" {
                        return Err(twice(name));
                    }
                }
                "constant" => self.define_constant(items.name()?.text, items.number()?),
                "global" => {
                    let name = items.name()?;
                    let ty = self.ty(items.next("a type")?)?;
                    if self.global(name.text).is_some() {
                        return Err(twice(name));
                    }
                    let global = self.program.add_global(name.text, self.span(form, Span::NONE), ty);
                    enter(&mut self.variables, name.text, global);
                }
                _ => return Err(malformed("expected a declaration, such as `(function …)`", form.span)),
            }
            items.end()?;
        }
        headed("class").try_for_each(|form| self.class_members(form))?;
        let named = |form| innermost(&self.functions, "function", Items::after_head(form).name()?);
        for form in headed("cold") {
            self.program.update_function(named(form)?, |function| function.cold = true);
        }
        for form in headed("exported") {
            self.program.update_function(named(form)?, |function| function.exported = true);
        }
        for form in lasting.iter().filter(|form| form.head() == "inline") {
            let name = Items::after_head(form).name()?;
            let function = innermost(&self.functions, "function", name)?;
            let literals = bodies.iter().find(|body| body.0 == function).map_or(self.literals, |body| body.2);
            self.inline.insert(function, inline::Inline::find(name, lasting, literals)?);
        }
        for (function, form, literals) in bodies {
            self.literals = literals;
            self.body(function, form, Span::NONE)?;
        }
        Ok(())
    }

    /// Where a form came from: its position, or else the IR text, or else where the form around it came from.
    fn span(&self, form: &Form, outer: Span) -> Span {
        let positioned = || {
            let (place, length) = form.position?.split_once('+').unwrap_or((form.position?, "1"));
            let numbers: Vec<u32> = place.split(':').map(|number| number.parse().ok()).collect::<Option<_>>()?;
            let (file, line, column) =
                if let [file, line, column] = numbers[..] { (file, line, column) } else { (0, numbers[0], numbers[1]) };
            self.sources?.files().get(file as usize)?.span_at(line, column, length.parse().ok()?)
        };
        positioned().unwrap_or(if self.own_spans { form.span } else { outer })
    }

    fn class(&self, name: &Form) -> Read<ClassId> {
        self.classes.get(name.text).copied().ok_or_else(|| undeclared("class", name, self.classes.keys()))
    }

    fn class_name(&mut self, form: &Form) -> Read<()> {
        let mut items = Items::after_head(form);
        let name = items.name()?;
        let parent = items.rest.first().filter(|parent| parent.token == Token::Word);
        let class = self.program.add_class(name.text, parent.map(|parent| self.class(parent)).transpose()?);
        self.classes.insert(name.text.to_owned(), class).map_or(Ok(()), |_| Err(twice(name)))
    }

    fn class_members(&mut self, form: &Form) -> Read<()> {
        let mut items = Items::after_head(form);
        let class = self.class(items.name()?)?;
        let mut fields = Vec::new();
        let mut methods = Vec::new();
        for member in &items.rest[usize::from(self.program.class(class).parent.is_some())..] {
            let mut parts = Items::after_head(member);
            match member.head() {
                "field" => fields.push((parts.name()?.text, self.ty(parts.next("a type")?)?)),
                "method" => {
                    let name = parts.name()?;
                    let function = innermost(&self.functions, "function", parts.name()?)?;
                    let method = self.member(&self.methods, class, name).unwrap_or_else(|_| {
                        self.program.add_method(name.text, class, self.program.function(function).result)
                    });
                    self.methods.insert((class, name.text.to_owned()), method);
                    methods.push((method, function));
                }
                _ => return Err(malformed("expected `(field …)` or `(method …)`", member.span)),
            }
            parts.end()?;
        }
        let ids = self.program.set_fields(class, fields.iter().copied());
        self.fields.extend(fields.iter().zip(ids).map(|((name, _), &id)| ((class, (*name).to_owned()), id)));
        self.program.set_methods(class, &methods);
        Ok(())
    }

    /// A field or a method of a class or its ancestors.
    fn member<I: Copy>(&self, members: &FxHashMap<(ClassId, String), I>, class: ClassId, name: &Form) -> Read<I> {
        let found = self.program.ancestry(class).find_map(|class| members.get(&(class, name.text.to_owned())));
        found.copied().ok_or_else(|| malformed(format!("the class has no `{}`", name.text), name.span))
    }

    /// Declares a function, without reading its body.
    fn signature(&mut self, form: &Form, is_entry: bool) -> Read<FunctionId> {
        let mut items = Items::after_head(form);
        let span = self.span(form, Span::NONE);
        let name = items.name()?.text;
        let parameters = self.typed_names(Items::of(items.next("parameters")?, "a list of parameters")?.rest)?;
        let parameters: Vec<_> =
            parameters.into_iter().map(|(name, ty)| self.program.add_variable(name, span, ty)).collect();
        let result = self.ty(items.next("a result type")?)?;
        let mut id = self.program.add_function(name, span, &parameters, result);
        if is_entry {
            self.program.update_function(self.program.entry(), |entry| *entry = self.program.function(id));
            id = self.program.entry();
            self.has_entry = true;
        }
        enter(&mut self.functions, name, id);
        Ok(id)
    }

    fn body(&mut self, id: FunctionId, form: &Form, outer: Span) -> Read<()> {
        let program = self.program;
        let parameters = || program.function(id).parameters.iter().map(|&id| (program.variable(id).name, id));
        for (name, parameter) in parameters() {
            enter(&mut self.variables, name, parameter);
        }
        let mut items = Items { rest: &form.items[4..], whole: form.span };
        program.set_body(id, self.expression(items.next("a body")?, self.span(form, outer))?);
        for (name, _) in parameters() {
            leave(&mut self.variables, name);
        }
        items.end()
    }

    fn typed_names<'t>(&self, forms: &[Form<'t>]) -> Read<Vec<(&'t str, Type)>> {
        let typed_name = |form| {
            let mut items = Items::of(form, "`(name type)`")?;
            let pair = (items.name()?.text, self.ty(items.next("a type")?)?);
            items.end().map(|()| pair)
        };
        forms.iter().map(typed_name).collect()
    }

    fn ty(&self, form: &Form) -> Read<Type> {
        if form.token == Token::Word {
            return self.types.get(form.text).copied().ok_or_else(|| undeclared("type", form, self.types.keys()));
        }
        let program = self.program;
        let mut items = Items::after_head(form);
        let part = |form: &Form| with_stack(|| self.ty(form));
        let ty = match form.head() {
            "record" => program.record_type(with_stack(|| self.typed_names(std::mem::take(&mut items.rest)))?),
            "array" => program.array_type(items.number()?, part(items.next("a type")?)?),
            "object" => program.object_type(self.class(items.name()?)?),
            "vector" => program.vector_type(part(items.next("a type")?)?),
            "ref" => program.ref_type(part(items.next("a type")?)?),
            head @ ("closure" | "function") => {
                let parameters = Items::of(items.next("parameter types")?, "a list of types")?.rest;
                let parameters = parameters.iter().map(part).collect::<Read<Vec<_>>>()?;
                let make = if head == "closure" { Program::closure_type } else { Program::function_type };
                make(program, &parameters, part(items.next("a type")?)?)
            }
            _ => return Err(malformed("expected a type", form.span)),
        };
        items.end().map(|()| ty)
    }
}
