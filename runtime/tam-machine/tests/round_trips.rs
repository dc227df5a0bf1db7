//! Any code comes back unchanged from an object file in each dialect, and from a listing.

use hourglass_source::Sources;
use hourglass_tam_machine::Instruction::*;
use hourglass_tam_machine::{Dialect, Instruction, Primitive, Register, decode, encode, listing};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn instruction() -> impl Strategy<Value = Instruction> {
    let register = || select(Register::ALL).prop_filter("a primitive has its own form", |r| *r != Register::Pb);
    let displacement = prop_oneof![0..20i16, -32767..=32767i16];
    (0..256u16, displacement, register(), register(), select(Primitive::ALL)).prop_flat_map(|(n, d, r, link, p)| {
        #[rustfmt::skip]
        let all = vec![
            Load(n, d, r), LoadAddress(d, r), LoadIndirect(n), LoadLiteral(d), Store(n, d, r), StoreIndirect(n),
            Call(link, d, r), Primitive(p), CallIndirect, Return(n, d), Push(d), Pop(n, d), Jump(d, r), JumpIndirect,
            JumpIf(n, d, r), Halt,
        ];
        select(all)
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn objects(code in prop::collection::vec(instruction(), 1..30)) {
        for dialect in Dialect::ALL {
            prop_assert_eq!(&decode(&encode(&code, dialect), dialect).unwrap(), &code);
        }
    }

    #[test]
    fn listings(code in prop::collection::vec(instruction(), 1..30)) {
        let labels = listing::labels(&code, &[]);
        let mut sources = Sources::default();
        let lines = code.iter().zip(&labels).map(|(&instruction, label)| {
            let label = label.as_ref().map_or(String::new(), |label| format!("{label}:"));
            format!("{label} {}\n", listing::line(instruction, &labels))
        });
        let file = sources.add("a.tasm", lines.collect::<String>()).unwrap();
        prop_assert_eq!(listing::parse(file).unwrap().0, code);
    }
}
