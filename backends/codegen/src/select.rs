//! From the tree to three-address code. A value is computed straight into the temporary that wants it, and a
//! condition into the branch that tests it.

mod control;
mod floats;
mod values;

use hourglass_ir::{FunctionId, Id, LabelId, Type, VariableId};
use hourglass_source::Span;
use rustc_hash::FxHashMap;

use crate::link::Linker;
use crate::lowered::Lowered;
use crate::symbol::Symbol;
use crate::tac::{Block, BlockId, Function, Instruction, Opcode, Operand, Temp, TempInfo};

/// What becomes of a value.
#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Nowhere,
    Into(Temp),
    /// It is the function's result.
    Return,
}

struct Selector<'s, 'c, 'a> {
    lowered: &'c Lowered<'c, 'a>,
    linker: &'s mut Linker<'c, 'a>,
    function: Function,
    /// Blocks are numbered as they are made, and listed here as they are begun.
    order: Vec<BlockId>,
    /// None after a jump, until another block is begun.
    current: Option<BlockId>,
    is_target: Vec<bool>,
    weight: f32,
    span: Span,
    result: Type,
    temps: FxHashMap<VariableId, Temp>,
    /// The offset from the stack pointer of each variable in memory.
    offsets: FxHashMap<VariableId, i32>,
    labels: FxHashMap<LabelId, (BlockId, Destination)>,
}

pub fn function<'c, 'a>(lowered: &'c Lowered<'c, 'a>, linker: &mut Linker<'c, 'a>, id: FunctionId) -> Function {
    let source = lowered.program.function(id);
    let function = Function {
        id,
        processor: lowered.processor,
        blocks: Vec::new(),
        temps: vec![TempInfo::default(); Temp::FIXED],
        parameter_count: source.parameters.len(),
        // A return address that calls do not push has the frame's first word.
        variables_end: 4 - lowered.processor.convention.pushed_by_call(),
        variable_references: Default::default(),
        in_memory: Vec::new(),
    };
    let (order, is_target, temps, offsets, labels) = Default::default();
    let mut selector = Selector {
        lowered,
        linker,
        function,
        order,
        current: None,
        is_target,
        weight: 1.0,
        span: source.span,
        result: source.result,
        temps,
        offsets,
        labels,
    };
    let entry = selector.new_block();
    selector.is_target[entry.index()] = true;
    selector.begin(entry);
    for (position, &parameter) in source.parameters.iter().enumerate() {
        let temp = selector.temp_of(parameter);
        selector.emit(Opcode::Parameter(position as u32), Some(temp), &[]);
    }
    selector.evaluate(source.body.expect("a reachable function has a body"), Destination::Return);
    selector.finish()
}

impl Selector<'_, '_, '_> {
    fn new_block(&mut self) -> BlockId {
        self.function.blocks.push(Block::default());
        self.is_target.push(false);
        BlockId::new(self.function.blocks.len() - 1)
    }

    /// Goes on in a block, falling into it from the current one. A block that nothing reaches gets no code.
    fn begin(&mut self, block: BlockId) {
        self.jump(block);
        if self.is_target[block.index()] {
            self.function.blocks[block.index()].weight = self.weight;
            self.function.blocks[block.index()].instructions.reserve(4);
            self.order.push(block);
            self.current = Some(block);
        }
    }

    fn emit(&mut self, opcode: Opcode, result: Option<Temp>, operands: &[Operand]) {
        if let Some(current) = self.current {
            if let Some(symbol) = self.referred_to_by(opcode) {
                self.linker.refer_to(symbol);
            }
            self.function.blocks[current.index()].instructions.push(Instruction {
                opcode,
                result,
                operands: smallvec::SmallVec::from_slice(operands),
                span: self.span,
            });
        }
    }

    /// The label outside this function that an instruction leads to.
    fn referred_to_by(&self, opcode: Opcode) -> Option<Symbol> {
        match opcode {
            Opcode::Address(symbol, _) => Some(symbol),
            Opcode::Call { function, .. } | Opcode::TailCall(function) => function.map(Symbol::Code),
            Opcode::ColdCall(function) => Some(Symbol::ColdEntry(function)),
            Opcode::Fail(_) | Opcode::FailIf(..) => Some(Symbol::Code(self.lowered.library.report_failure)),
            _ => None,
        }
    }

    fn end(&mut self, opcode: Opcode, operands: &[Operand]) {
        self.emit(opcode, None, operands);
        if let Some(ended) = self.current.take() {
            for successor in self.function.blocks[ended.index()].successors() {
                self.is_target[successor.index()] = true;
            }
        }
    }

    fn jump(&mut self, target: BlockId) {
        self.end(Opcode::Jump(target), &[]);
    }

    fn new_temp(&mut self, ty: Type) -> Temp {
        self.function
            .new_temp(TempInfo { is_reference: self.lowered.program.census(ty).managed > 0, ..TempInfo::default() })
    }

    fn temp_of(&mut self, variable: VariableId) -> Temp {
        if let Some(&temp) = self.temps.get(&variable) {
            return temp;
        }
        let temp = self.new_temp(self.lowered.program.variable(variable).ty);
        self.function.temps[temp.index()].variable = Some(variable);
        self.temps.insert(variable, temp);
        temp
    }

    /// Numbers the blocks in the order in which they were begun.
    fn finish(mut self) -> Function {
        let mut numbers = vec![BlockId::new(0); self.function.blocks.len()];
        for (position, block) in self.order.iter().enumerate() {
            numbers[block.index()] = BlockId::new(position);
        }
        let mut blocks: Vec<_> =
            self.order.iter().map(|block| std::mem::take(&mut self.function.blocks[block.index()])).collect();
        for target in blocks.iter_mut().flat_map(|block| &mut block.table) {
            *target = numbers[target.index()];
        }
        for last in blocks.iter_mut().filter_map(|block| block.instructions.last_mut()) {
            match &mut last.opcode {
                Opcode::Jump(next) => *next = numbers[next.index()],
                Opcode::Branch(_, taken, otherwise) => {
                    (*taken, *otherwise) = (numbers[taken.index()], numbers[otherwise.index()])
                }
                _ => {}
            }
        }
        Function { blocks, ..self.function }
    }
}
