//! Three-address code and its live ranges, for `show cfg` and `explain`.

use hourglass_ir::{FunctionId, Id};
use hourglass_plugin::view::{FlowBlock, FlowGraph, LiveRange};

use crate::allocate::{Graph, Storage};
use crate::lowered::Lowered;
use crate::tac::{Class, Function, Instruction, Opcode, Operand, Temp};
use crate::{FloatOperator, Operator, Register, Test, Width};

const RELATIONS: [&str; 6] = [" == ", " != ", " < ", " <= ", " > ", " >= "];

pub fn describe(lowered: &Lowered, mut function: Function) -> FlowGraph {
    let id = function.id;
    let source = lowered.program.function(function.id);
    let (liveness, allocation) = crate::allocate::allocate(&mut function);
    let mut graph = FlowGraph::default();
    let mut live_after = vec![Vec::new(); function.temps.len()];
    let mut start = 0;
    graph.name = source.name.to_owned();
    graph.library = source.span.is_none() && id != lowered.program.entry();
    for (index, block) in function.blocks.iter().enumerate() {
        let mut shown = FlowBlock::default();
        shown.instructions = block
            .instructions
            .iter()
            .map(|instruction| (text(lowered, &function, instruction), instruction.span))
            .collect();
        shown.successors = block.successors().map(Id::index).collect();
        graph.blocks.push(shown);
        liveness.backwards(&function, index, |position, _, live| {
            for temp in live.iter() {
                live_after[temp.index()].push(start + position);
            }
        });
        start += block.instructions.len();
    }
    let interference = Graph::new(&function, &liveness);
    let shown: Vec<_> = (0..live_after.len()).filter(|&temp| !live_after[temp].is_empty()).collect();
    for (temp, mut positions) in live_after.into_iter().enumerate().filter(|(_, positions)| !positions.is_empty()) {
        let mut range = LiveRange::default();
        let temp = Temp::new(temp);
        positions.sort_unstable();
        range.name = name(lowered, &function, temp);
        range.live_after = positions;
        let neighbours = interference.node(temp).neighbours.iter();
        range.neighbours = neighbours.filter_map(|other| shown.binary_search(&other.index()).ok()).collect();
        range.home = match allocation.of(temp) {
            Storage::Register(register) => function.processor.name(register).to_owned(),
            Storage::Slot(slot) => format!("slot {slot}"),
        };
        graph.ranges.push(range);
    }
    graph
}

fn name(lowered: &Lowered, function: &Function, temp: Temp) -> String {
    let info = function.info(temp);
    let variable =
        info.variable.map(|variable| lowered.program.variable(variable)).filter(|variable| !variable.span.is_none());
    match (temp.index().checked_sub(Temp::FIXED), info.class) {
        (None, _) => function.processor.name(Register(temp.index() as u8)).to_owned(),
        (Some(number), class) => {
            let stem = variable.map_or("t".to_owned(), |variable| format!("{}.", variable.name));
            format!("{}{stem}{number}", if class == Class::Slot { "saved_" } else { "" })
        }
    }
}

fn text(lowered: &Lowered, function: &Function, instruction: &Instruction) -> String {
    let operand = |operand: &Operand| match *operand {
        Operand::Temp(temp) => name(lowered, function, temp),
        Operand::Constant(value) => value.to_string(),
        Operand::Address(symbol) => format!("&{}", symbol.spelling(lowered.program)),
    };
    let operands: Vec<_> = instruction.operands.iter().map(operand).collect();
    let all = operands.join(", ");
    let callee = |function: Option<FunctionId>| function.map_or("indirect", |id| lowered.program.function(id).name);
    let test = |test| match test {
        Test::Signed(relation) => operands.join(RELATIONS[relation as usize]),
        Test::Below => operands.join(" <u "),
        Test::NotBelow => operands.join(" >=u "),
    };
    let place =
        |width, offset: i32| format!("{}[{}{offset:+}]", if width == Width::Byte { "byte" } else { "" }, operands[0]);
    let [first, second] = function.processor.float_names;
    let action = match instruction.opcode {
        Opcode::Parameter(position) => format!("parameter {position}"),
        Opcode::Move => all,
        Opcode::Binary(operator) => operands.join(symbol(operator)),
        Opcode::Address(symbol, _) => format!("&{}", symbol.spelling(lowered.program)),
        Opcode::Load(width, offset) => place(width, offset),
        Opcode::Store(width, offset) => format!("{} = {}", place(width, offset), operands[1]),
        Opcode::LoadFloat(float, offset) => {
            format!("{} = {}", [first, second][float as usize], place(Width::Word, offset))
        }
        Opcode::StoreFloat(offset) => format!("{} = {first}", place(Width::Word, offset)),
        Opcode::Float(FloatOperator::Arithmetic(operation)) => {
            format!("{first} = {first} {} {second}", ["+", "-", "*", "/", "%"][operation as usize])
        }
        Opcode::Float(FloatOperator::Compare(relation)) => format!("{first}{}{second}", RELATIONS[relation as usize]),
        Opcode::Float(FloatOperator::FromInteger) => format!("{first} = float({all})"),
        Opcode::Float(FloatOperator::Truncate) => format!("truncate({first})"),
        Opcode::Primitive(number) => format!("{}({all})", function.processor.primitives[usize::from(number)]),
        Opcode::Call { function, .. } => format!("call {}({all})", callee(function)),
        Opcode::ColdCall(function) => format!("cold call {}({all})", callee(Some(function))),
        Opcode::TailCall(function) => format!("return call {}({all})", callee(function)),
        Opcode::Syscall(number) => format!("syscall {number}({all})"),
        Opcode::FailIf(relation, _) => format!("fail if {}", test(relation)),
        Opcode::Fail(failure) => format!("fail {:?}", lowered.program.message(failure.message)),
        Opcode::Jump(target) => format!("goto B{}", target.index()),
        Opcode::Branch(relation, taken, otherwise) => {
            format!("if {} goto B{} else B{}", test(relation), taken.index(), otherwise.index())
        }
        Opcode::JumpTable => format!("goto table[{all}]"),
        Opcode::Return => format!("return {all}").trim_end().to_owned(),
    };
    match instruction.result {
        Some(result) => format!("{} = {action}", name(lowered, function, result)),
        None => action,
    }
}

fn symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => " + ",
        Operator::Subtract => " - ",
        Operator::Multiply => " * ",
        Operator::And => " & ",
        Operator::Or => " | ",
        Operator::Xor => " ^ ",
        Operator::Less => " < ",
        Operator::Below => " <u ",
        Operator::ShiftLeft => " << ",
        Operator::ShiftRight => " >> ",
        Operator::ShiftRightUnsigned => " >>u ",
        Operator::Divide => " / ",
        Operator::Remainder => " % ",
    }
}
