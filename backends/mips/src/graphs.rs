//! Three-address code and its live ranges, for `show cfg` and `explain`.

use hourglass_ir::{FunctionId, Id};
use hourglass_plugin::view::{FlowBlock, FlowGraph, LiveRange};

use crate::allocate::{Graph, Storage};
use crate::assembly::Register;
use crate::context::Context;
use crate::tac::{Class, FloatOperator, Function, Instruction, Opcode, Operand, Operator, Temp, Test, Width};

const RELATIONS: [&str; 6] = [" == ", " != ", " < ", " <= ", " > ", " >= "];

pub fn describe(context: &Context, mut function: Function) -> FlowGraph {
    let id = function.id;
    let source = context.program.function(function.id);
    let (liveness, allocation) = crate::allocate::allocate(&mut function);
    let mut graph = FlowGraph::default();
    let mut live_after = vec![Vec::new(); function.temps.len()];
    let mut start = 0;
    graph.name = source.name.to_owned();
    graph.library = source.span.is_none() && id != context.program.entry();
    for (index, block) in function.blocks.iter().enumerate() {
        let mut shown = FlowBlock::default();
        shown.instructions = block
            .instructions
            .iter()
            .map(|instruction| (text(context, &function, instruction), instruction.span))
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
        range.name = name(context, &function, temp);
        range.live_after = positions;
        let neighbours = interference.node(temp).neighbours.iter();
        range.neighbours = neighbours.filter_map(|other| shown.binary_search(&other.index()).ok()).collect();
        range.home = match allocation.of(temp) {
            Storage::Register(register) => register.name().to_owned(),
            Storage::Slot(slot) => format!("slot {slot}"),
        };
        graph.ranges.push(range);
    }
    graph
}

fn name(context: &Context, function: &Function, temp: Temp) -> String {
    let info = function.info(temp);
    let variable =
        info.variable.map(|variable| context.program.variable(variable)).filter(|variable| !variable.span.is_none());
    match (temp.index().checked_sub(Temp::FIXED), info.class) {
        (None, _) => Register(temp.index() as u8).name().to_owned(),
        (Some(number), class) => {
            let stem = variable.map_or("t".to_owned(), |variable| format!("{}.", variable.name));
            format!("{}{stem}{number}", if class == Class::Slot { "saved_" } else { "" })
        }
    }
}

fn text(context: &Context, function: &Function, instruction: &Instruction) -> String {
    let operand = |operand: &Operand| match *operand {
        Operand::Temp(temp) => name(context, function, temp),
        Operand::Constant(value) => value.to_string(),
    };
    let operands: Vec<_> = instruction.operands.iter().map(operand).collect();
    let all = operands.join(", ");
    let callee = |function: Option<FunctionId>| function.map_or("indirect", |id| context.program.function(id).name);
    let test = |test| match test {
        Test::Signed(relation) => operands.join(RELATIONS[relation as usize]),
        Test::Below => operands.join(" <u "),
        Test::NotBelow => operands.join(" >=u "),
    };
    let place =
        |width, offset: i32| format!("{}[{}{offset:+}]", if width == Width::Byte { "byte" } else { "" }, operands[0]);
    let action = match instruction.opcode {
        Opcode::Parameter(position) => format!("parameter {position}"),
        Opcode::Move => all,
        Opcode::Binary(operator) => operands.join(symbol(operator)),
        Opcode::Address(symbol, _) => format!("&{}", symbol.spelling(context.program)),
        Opcode::Load(width, offset) => place(width, offset),
        Opcode::Store(width, offset) => format!("{} = {}", place(width, offset), operands[1]),
        Opcode::LoadFloat(register, offset) => format!("{register} = {}", place(Width::Word, offset)),
        Opcode::StoreFloat(register, offset) => format!("{} = {register}", place(Width::Word, offset)),
        Opcode::Float(FloatOperator::Arithmetic(operation)) => {
            format!("$f0 = $f0 {} $f2", ["+", "-", "*", "/", "%"][operation as usize])
        }
        Opcode::Float(FloatOperator::Compare(relation)) => format!("$f0{}$f2", RELATIONS[relation as usize]),
        Opcode::Float(FloatOperator::FromInteger) => format!("$f0 = float({all})"),
        Opcode::Float(FloatOperator::Truncate) => "truncate($f0)".into(),
        Opcode::CopyUnaligned => format!("copy_unaligned({all})"),
        Opcode::Call { function, .. } => format!("call {}({all})", callee(function)),
        Opcode::ColdCall(function) => format!("cold call {}({all})", callee(Some(function))),
        Opcode::TailCall(function) => format!("return call {}({all})", callee(function)),
        Opcode::Syscall(number) => format!("syscall {number}({all})"),
        Opcode::FailIf(relation, _) => format!("fail if {}", test(relation)),
        Opcode::Fail(failure) => format!("fail {:?}", context.program.message(failure.message)),
        Opcode::Jump(target) => format!("goto B{}", target.index()),
        Opcode::Branch(relation, taken, otherwise) => {
            format!("if {} goto B{} else B{}", test(relation), taken.index(), otherwise.index())
        }
        Opcode::JumpTable => format!("goto table[{all}]"),
        Opcode::Return => format!("return {all}").trim_end().to_owned(),
    };
    match instruction.result {
        Some(result) => format!("{} = {action}", name(context, function, result)),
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
