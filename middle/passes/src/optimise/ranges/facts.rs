//! What is known of each variable at one point. Changes go on a trail, so trying a branch and undoing it costs only
//! what the branch changed.

use hourglass_ir::{IdMap, Type, VariableId};

use crate::analysis::Interval;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Fact {
    pub(super) range: Interval,
    /// How many loops were open when it was learnt.
    pub(super) depth: u32,
}

impl Fact {
    pub(super) const NONE: Fact = Fact::of(Interval::EMPTY);

    pub(super) const fn of(range: Interval) -> Fact {
        Fact { range, depth: 0 }
    }

    pub(super) fn unknown(ty: Type) -> Fact {
        Fact::of(Interval::of(ty))
    }
}

#[derive(Clone, Copy, Default)]
struct Entry {
    fact: Option<Fact>,
    /// For a volatile variable, the epoch in which the fact holds.
    epoch: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    trail: usize,
    epoch: u32,
    unreachable: bool,
}

/// Where a branch ended: its epoch, and the variables that it changed, sorted.
pub(super) struct Branch {
    epoch: u32,
    changed: Vec<(VariableId, Entry)>,
}

#[derive(Default)]
pub(super) struct Facts {
    entries: IdMap<VariableId, Entry>,
    trail: Vec<(VariableId, Entry)>,
    /// Starting a new epoch forgets every volatile variable at once.
    epoch: u32,
    last_epoch: u32,
    pub(super) depth: u32,
    pub(super) unreachable: bool,
}

fn live(entry: Entry, epoch: u32) -> Option<Fact> {
    entry.fact.filter(|_| entry.epoch.is_none_or(|own| own == epoch))
}

impl Facts {
    pub(super) fn restart(&mut self) {
        self.undo(Mark { trail: 0, epoch: 0, unreachable: false });
    }

    pub(super) fn get(&self, variable: VariableId) -> Option<Fact> {
        live(self.entries[variable], self.epoch)
    }

    fn replace(&mut self, variable: VariableId, entry: Entry) {
        self.trail.push((variable, std::mem::replace(&mut self.entries[variable], entry)));
    }

    pub(super) fn set(&mut self, variable: VariableId, range: Interval, volatile: bool) {
        self.replace(
            variable,
            Entry { fact: Some(Fact { range, depth: self.depth }), epoch: volatile.then_some(self.epoch) },
        );
    }

    pub(super) fn forget(&mut self, variable: VariableId) {
        self.replace(variable, Entry::default());
    }

    pub(super) fn forget_volatile(&mut self) {
        self.last_epoch += 1;
        self.epoch = self.last_epoch;
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { trail: self.trail.len(), epoch: self.epoch, unreachable: self.unreachable }
    }

    /// Goes back to a mark, and gives where it had got to unless that cannot be reached.
    pub(super) fn undo(&mut self, mark: Mark) -> Option<Branch> {
        let mut changed: Vec<_> =
            self.trail[mark.trail..].iter().map(|&(variable, _)| (variable, self.entries[variable])).collect();
        changed.sort_unstable_by_key(|&(variable, _)| variable);
        changed.dedup_by_key(|&mut (variable, _)| variable);
        for (variable, before) in self.trail.drain(mark.trail..).rev() {
            self.entries[variable] = before;
        }
        let branch = (!self.unreachable).then_some(Branch { epoch: self.epoch, changed });
        (self.epoch, self.unreachable) = (mark.epoch, mark.unreachable);
        branch
    }

    /// Goes on from the ends of two branches that both started here.
    pub(super) fn merge(&mut self, one: Option<Branch>, other: Option<Branch>) {
        let (one, other) = match (one, other) {
            (Some(one), Some(other)) => (one, other),
            (Some(only), None) | (None, Some(only)) => {
                self.epoch = only.epoch;
                return only.changed.into_iter().for_each(|(variable, entry)| self.replace(variable, entry));
            }
            (None, None) => return self.unreachable = true,
        };
        let at_end = |branch: &Branch, variable: VariableId| {
            let changed = branch.changed.binary_search_by_key(&variable, |&(variable, _)| variable);
            let entry = changed.map_or(self.entries[variable], |position| branch.changed[position].1);
            live(entry, branch.epoch).map(|fact| (fact.range, entry.epoch.is_some()))
        };
        let joined: Vec<_> = one
            .changed
            .iter()
            .chain(&other.changed)
            .map(|&(variable, _)| (variable, at_end(&one, variable).zip(at_end(&other, variable))))
            .collect();
        if one.epoch != other.epoch {
            self.forget_volatile();
        }
        for (variable, both) in joined {
            match both {
                Some(((one, volatile), (other, _)))
                    if self.get(variable).is_none_or(|before| before.range != one.join(other)) =>
                {
                    self.set(variable, one.join(other), volatile)
                }
                Some(_) => {}
                None if self.entries[variable].fact.is_some() => self.forget(variable),
                None => {}
            }
        }
    }
}
