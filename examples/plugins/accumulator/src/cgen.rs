//! `cgen(e)`: the code that leaves the value of `e` in `$a0`, and the stack as it was. This file has functions, variables
//! and control, and `operations` the rest.
//!
//! `$sp` is the next free word, so the top of the stack is `4($sp)`.

mod operations;

use std::collections::HashMap;

use hourglass::codegen::Symbol;
use hourglass::ir::{Comparison, Expr, FunctionId, LabelId, Node, Op, VariableId};
use hourglass::source::Span;
use hourglass::source::limits::with_stack;

use crate::file::{File, entry_label};
use crate::frame::Frame;

/// A branch cannot reach over the code for many more nodes than this.
const LONGEST_BRANCH: u16 = 250;

/// Somewhere that the code may jump out to, and how many bytes are pushed there.
#[derive(Clone)]
struct Exit {
    label: String,
    pushed: i32,
}

pub struct Generator<'g, 'f, 'a> {
    file: &'g mut File<'f, 'a>,
    frame: Frame,
    has_temporaries: bool,
    /// How many temporaries are in use.
    nt: i32,
    /// How many bytes have been pushed below the frame.
    pushed: i32,
    /// By label; `None` is the function's end.
    exits: HashMap<Option<LabelId>, Exit>,
    span: Span,
}

impl<'g, 'f, 'a> Generator<'g, 'f, 'a> {
    pub fn new(file: &'g mut File<'f, 'a>, frame: Frame, has_temporaries: bool) -> Self {
        Generator { file, frame, has_temporaries, nt: 0, pushed: 0, exits: HashMap::new(), span: Span::NONE }
    }

    pub fn function(&mut self, id: FunctionId, body: Expr<'a>) {
        let function = self.file.program.function(id);
        let end = self.new_label("return");
        self.exits.insert(None, Exit { label: end.clone(), pushed: 0 });
        self.span = function.span;
        self.label(&entry_label(self.file.program, id));
        self.emit("move $fp $sp");
        self.emit("sw $ra 0($sp)");
        self.add("$sp", "$sp", -4 - self.frame.size);
        self.cgen(body);
        self.label(&end);
        self.access("lw $ra", 4 + self.frame.size, "$sp");
        self.add("$sp", "$sp", 4 * function.parameters.len() as i32 + 8 + self.frame.size);
        self.emit("lw $fp 0($sp)");
        self.emit("jr $ra");
    }

    fn cgen(&mut self, node: Expr<'a>) {
        let outer = self.span;
        self.span = node.span.or(outer);
        with_stack(|| self.template(node));
        self.span = outer;
    }

    fn template(&mut self, node: Expr<'a>) {
        let program = self.file.program;
        match (node.op, node.operands) {
            (Op::Variable(variable), _) => self.variable("lw $a0", variable),
            (Op::Let(variable), []) if program.is_aggregate(program.variable(variable).ty) => {}
            (Op::Let(variable), []) => self.variable("sw $zero", variable),
            (Op::Let(variable), &[value]) | (Op::Assign, &[value, &Node { op: Op::Variable(variable), .. }]) => {
                self.cgen(value);
                self.variable("sw $a0", variable);
            }
            (Op::Ref, [place]) => self.address(place),

            (Op::Block, statements) => statements.iter().for_each(|statement| self.cgen(statement)),
            (Op::If, &[condition, then, otherwise]) => self.conditional(condition, then, otherwise),
            (Op::While, &[condition, body]) => {
                let [test, turn, end] = ["while", "do", "end_while"].map(|name| self.new_label(name));
                self.label(&test);
                self.cgen(condition);
                self.emit(&format!("bne $a0 $zero {turn}"));
                self.emit(&format!("j {end}"));
                self.label(&turn);
                self.cgen(body);
                self.emit(&format!("j {test}"));
                self.label(&end);
            }
            (Op::Label(label), [body]) => {
                let end = self.new_label("end_label");
                self.exits.insert(Some(label), Exit { label: end.clone(), pushed: self.pushed });
                self.cgen(body);
                self.label(&end);
            }
            (Op::Exit(label), value) => self.leave(Some(label), value),
            (Op::Return, value) => self.leave(None, value),

            (Op::Call(function), arguments) => {
                self.push_record(arguments);
                self.emit(&format!("jal {}", entry_label(program, function)));
                self.pushed -= 4 * (arguments.len() as i32 + 1);
            }
            (Op::CallIndirect, [arguments @ .., code]) => {
                self.push_record(arguments);
                self.cgen(code);
                self.emit("jalr $a0");
                self.pushed -= 4 * (arguments.len() as i32 + 1);
            }
            _ => self.operation(node),
        }
    }

    /// Leaves a place's address in `$a0`.
    fn address(&mut self, place: Expr<'a>) {
        match place.op {
            Op::Variable(variable) => match self.frame.offsets.get(&variable) {
                Some(&offset) => self.add("$a0", "$fp", offset),
                None => self.variable("la $a0", variable),
            },
            Op::Memory(offset) => {
                self.cgen(place.operands[0]);
                self.add("$a0", "$a0", offset);
            }
            op => unreachable!("no reference is taken to {op:?}"),
        }
    }

    fn conditional(&mut self, condition: Expr<'a>, then: Expr<'a>, otherwise: Expr<'a>) {
        let [if_true, if_false, end] = ["true", "false", "end_if"].map(|name| self.new_label(name));
        let (branch, opposite) = match (condition.op, condition.operands) {
            (Op::Compare(Comparison::Eq), &[left, right]) => {
                self.operands(left, right);
                self.release();
                ("beq $t1 $a0", "bne $t1 $a0")
            }
            _ => {
                self.cgen(condition);
                ("bne $a0 $zero", "beq $a0 $zero")
            }
        };
        if otherwise.size < LONGEST_BRANCH {
            self.emit(&format!("{branch} {if_true}"));
        } else {
            self.emit(&format!("{opposite} {if_false}"));
            self.emit(&format!("j {if_true}"));
        }
        self.label(&if_false);
        self.cgen(otherwise);
        self.emit(&format!("{} {end}", if then.size < LONGEST_BRANCH { "b" } else { "j" }));
        self.label(&if_true);
        self.cgen(then);
        self.label(&end);
    }

    /// Jumps out, dropping whatever has been pushed meanwhile.
    fn leave(&mut self, label: Option<LabelId>, value: &[Expr<'a>]) {
        value.iter().for_each(|value| self.cgen(value));
        let Exit { label, pushed } = self.exits[&label].clone();
        if self.pushed > pushed {
            self.add("$sp", "$sp", self.pushed - pushed);
        }
        self.emit(&format!("j {label}"));
    }

    /// The caller's part of an activation record, which the callee pops.
    fn push_record(&mut self, arguments: &[Expr<'a>]) {
        self.push("$fp");
        for argument in arguments {
            self.cgen(argument);
            self.push("$a0");
        }
    }

    /// Leaves the left operand in `$t1` and the right in `$a0`. [`release`](Self::release) must follow.
    fn operands(&mut self, left: Expr<'a>, right: Expr<'a>) {
        self.cgen(left);
        if self.has_temporaries {
            self.nt += 1;
            let offset = -self.frame.variables - 4 * self.nt;
            self.access("sw $a0", offset, "$fp");
            self.cgen(right);
            self.access("lw $t1", offset, "$fp");
        } else {
            self.push("$a0");
            self.cgen(right);
            self.emit("lw $t1 4($sp)");
        }
    }

    /// Gives up the place where a left operand has waited.
    fn release(&mut self) {
        if self.has_temporaries { self.nt -= 1 } else { self.pop() }
    }

    fn push(&mut self, register: &str) {
        self.emit(&format!("sw {register} 0($sp)"));
        self.emit("addiu $sp $sp -4");
        self.pushed += 4;
    }

    fn pop(&mut self) {
        self.emit("addiu $sp $sp 4");
        self.pushed -= 4;
    }

    /// An instruction whose last operand is a variable.
    fn variable(&mut self, instruction: &str, variable: VariableId) {
        match self.frame.offsets.get(&variable) {
            Some(&offset) => self.access(instruction, offset, "$fp"),
            None => self.emit(&format!("{instruction} {}", Symbol::Global(variable).spelling(self.file.program))),
        }
    }

    /// A load or a store. An instruction has room for an offset of 16 bits, and a larger one goes through `$t2`.
    fn access(&mut self, instruction: &str, offset: i32, base: &str) {
        if i16::try_from(offset).is_ok() {
            return self.emit(&format!("{instruction} {offset}({base})"));
        }
        self.add("$t2", base, offset);
        self.emit(&format!("{instruction} 0($t2)"));
    }

    fn add(&mut self, to: &str, from: &str, number: i32) {
        if i16::try_from(number).is_ok() {
            return self.emit(&format!("addiu {to} {from} {number}"));
        }
        self.emit(&format!("li $t2 {number}"));
        self.emit(&format!("addu {to} {from} $t2"));
    }

    fn new_label(&mut self, name: &str) -> String {
        self.file.label_count += 1;
        format!("{name}{}", self.file.label_count)
    }

    fn label(&mut self, label: &str) {
        self.file.listing.text(&format!("{label}:"));
    }

    fn emit(&mut self, instruction: &str) {
        self.file.listing.line(self.span.into(), |out, _| out.extend(["        ", instruction]));
    }
}
