//! The allocator, on small functions of one block.

use hourglass_ir::{FunctionId, Id};
use hourglass_source::Span;

use super::{Graph, Storage, allocate};
use crate::tac::{Block, Class, Function, Instruction, Opcode, Operand, Temp, TempInfo};
use crate::{Convention, Operator, Processor, Register};

const K: usize = 6;
const REGISTERS: [Register; K] = [Register(0), Register(1), Register(2), Register(3), Register(4), Register(5)];
const ARGUMENTS: [Register; 3] = [Register(1), Register(2), Register(3)];
const RESULT: Register = Register(4);

/// Its division changes every register but the last.
static PROCESSOR: Processor = {
    let convention = Convention {
        arguments: &ARGUMENTS,
        result: RESULT,
        link: None,
        stack_pointer: Register(6),
        spare: Register(7),
        callee: Register(5),
    };
    let mut processor = Processor::new(&[], &REGISTERS, convention, "");
    processor.clobbers = &[(Operator::Divide, &[Register(0), Register(1), Register(2), Register(3), Register(4)])];
    processor
};

fn empty_function() -> Function {
    Function {
        id: FunctionId::new(0),
        processor: &PROCESSOR,
        blocks: vec![Block { weight: 1.0, ..Block::default() }],
        temps: vec![TempInfo::default(); Temp::FIXED],
        parameter_count: 0,
        variables_end: 4,
        variable_references: Default::default(),
        in_memory: Vec::new(),
    }
}

/// Adds an instruction, and gives its result.
fn push(function: &mut Function, opcode: Opcode, operands: &[Temp]) -> Temp {
    let result = function.new_temp(TempInfo::default());
    let operands = operands.iter().copied().map(Operand::Temp).collect();
    function.blocks[0].instructions.push(Instruction { opcode, result: Some(result), operands, span: Span::NONE });
    result
}

fn add(function: &mut Function, left: Temp, right: Temp) -> Temp {
    push(function, Opcode::Binary(Operator::Add), &[left, right])
}

fn give_back(function: &mut Function, value: Temp) {
    let operands = [Operand::Temp(value)].into_iter().collect();
    function.blocks[0].instructions.push(Instruction {
        opcode: Opcode::Return,
        result: None,
        operands,
        span: Span::NONE,
    });
}

/// A function in which this many values are live at once, and those values.
fn with_pressure(count: usize) -> (Function, Vec<Temp>) {
    let mut function = empty_function();
    let seed = push(&mut function, Opcode::Parameter(0), &[]);
    let values: Vec<_> = (0..count).map(|_| add(&mut function, seed, seed)).collect();
    let total = values[1..].iter().fold(values[0], |total, &value| add(&mut function, total, value));
    give_back(&mut function, total);
    (function, values)
}

#[test]
fn values_that_are_live_together_are_never_kept_in_one_place() {
    for count in [2, K, K + 5, 100] {
        let (mut function, values) = with_pressure(count);
        let (_, allocation) = allocate(&mut function);
        for (index, &one) in values.iter().enumerate() {
            for &other in &values[..index] {
                assert_ne!(allocation.of(one), allocation.of(other), "{count} values");
            }
        }
    }
}

#[test]
fn only_what_does_not_fit_is_spilled() {
    let slots = |count| allocate(&mut with_pressure(count).0).1.slot_count;
    assert_eq!(slots(K), 0);
    assert_eq!(slots(K + 3), 3);
}

#[test]
fn the_ends_of_a_move_are_coalesced() {
    let mut function = empty_function();
    let parameter = push(&mut function, Opcode::Parameter(1), &[]);
    let copy = push(&mut function, Opcode::Move, &[parameter]);
    let sum = add(&mut function, copy, parameter);
    give_back(&mut function, sum);
    let (liveness, allocation) = allocate(&mut function);
    assert!(!Graph::new(&function, &liveness).node(copy).neighbours.contains(&parameter));
    assert_eq!(allocation.of(copy), allocation.of(parameter));
}

#[test]
fn a_parameter_and_a_result_get_the_registers_that_they_prefer() {
    let mut function = empty_function();
    let parameter = push(&mut function, Opcode::Parameter(2), &[]);
    let double = add(&mut function, parameter, parameter);
    give_back(&mut function, double);
    let (_, allocation) = allocate(&mut function);
    assert_eq!(allocation.of(parameter), Storage::Register(ARGUMENTS[2]));
    assert_eq!(allocation.of(double), Storage::Register(RESULT));
}

#[test]
fn only_slots_are_live_across_a_call() {
    let mut function = empty_function();
    let kept = push(&mut function, Opcode::Parameter(0), &[]);
    let called = push(&mut function, Opcode::Call { function: Some(FunctionId::new(1)), collects: false }, &[]);
    let sum = add(&mut function, kept, called);
    give_back(&mut function, sum);
    allocate(&mut function);
    let across: Vec<_> = function.blocks[0].across_calls[0].iter().map(|temp| function.class(temp)).collect();
    assert_eq!(across, [Class::Slot]);
}

#[test]
fn a_dead_calculation_goes_whole() {
    let mut function = empty_function();
    let parameter = push(&mut function, Opcode::Parameter(0), &[]);
    let unused = add(&mut function, parameter, parameter);
    add(&mut function, unused, unused);
    give_back(&mut function, parameter);
    allocate(&mut function);
    let opcodes: Vec<_> = function.blocks[0].instructions.iter().map(|instruction| instruction.opcode).collect();
    assert_eq!(opcodes, [Opcode::Parameter(0), Opcode::Return]);
}

#[test]
fn what_is_live_across_an_instruction_is_not_in_a_register_that_it_clobbers() {
    let mut function = empty_function();
    let kept = push(&mut function, Opcode::Parameter(0), &[]);
    let quotient = push(&mut function, Opcode::Binary(Operator::Divide), &[kept, kept]);
    let sum = add(&mut function, kept, quotient);
    give_back(&mut function, sum);
    assert_eq!(allocate(&mut function).1.of(kept), Storage::Register(REGISTERS[K - 1]));
}
