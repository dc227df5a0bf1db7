//! Left-factoring: `A → α β | α γ` becomes `A → α A'` and `A' → β | γ`, until no two rules start alike.

use hourglass_source::limits::{Budget, TooLarge};
use indexmap::IndexMap;

use super::{Draft, Sides, distinct};

pub(super) fn factor(draft: &mut Draft, budget: &Budget) -> Result<(), TooLarge> {
    // A new nonterminal is added at the end, and so has its turn too.
    let mut next = 0;
    while let Some((&symbol, sides)) = draft.rules.get_index(next) {
        budget.spend(sides.iter().map(Vec::len).sum(), "left-factoring")?;
        let mut by_start = IndexMap::<_, Sides>::new();
        for side in distinct(sides.iter().cloned()) {
            by_start.entry(side.first().copied()).or_default().push(side);
        }
        let mut factored = Vec::new();
        for mut alike in by_start.into_values() {
            if alike.len() == 1 {
                factored.append(&mut alike);
                continue;
            }
            let is_common = |&at: &usize| alike.iter().all(|side| side.get(at) == Some(&alike[0][at]));
            let length = (0..alike[0].len()).take_while(is_common).count();
            let rest = draft.primed(symbol);
            factored.push([&alike[0][..length], &[rest]].concat());
            draft.rules.insert(rest, alike.iter().map(|side| side[length..].to_vec()).collect());
        }
        draft.rules[next] = factored;
        next += 1;
    }
    Ok(())
}
