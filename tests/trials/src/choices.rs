//! The random choices behind a generated program, kept so that it can be shrunk.
//!
//! Generators take 0 to mean the simplest thing, and mark where each phrase's choices begin and end. So zeroing a
//! phrase, or lowering one choice, gives a simpler program that is still well typed, and shrinking needs to know nothing
//! of any language.

use std::ops::Range;

/// Stands for a whole phrase of zeros.
const SIMPLEST: u32 = u32::MAX;

pub struct Choices {
    made: Vec<u32>,
    next: usize,
    phrases: Vec<Range<usize>>,
    /// Whether the phrase being written is one that has been zeroed.
    zeroed: bool,
    /// Without one, every choice after the recorded ones is 0.
    random: Option<fastrand::Rng>,
}

impl Choices {
    pub fn seeded(seed: u64) -> Self {
        Choices { random: Some(fastrand::Rng::with_seed(seed)), ..Choices::replaying(Vec::new()) }
    }

    fn replaying(made: Vec<u32>) -> Self {
        Choices { made, next: 0, phrases: Vec::new(), zeroed: false, random: None }
    }

    /// Begins a phrase, giving what [`end`](Self::end) needs.
    pub fn begin(&mut self) -> (usize, bool) {
        let before = (self.next, self.zeroed);
        if !self.zeroed && self.made.get(self.next) == Some(&SIMPLEST) {
            self.next += 1;
            self.zeroed = true;
        }
        before
    }

    pub fn end(&mut self, (start, zeroed): (usize, bool)) {
        self.phrases
            .extend((!self.zeroed).then_some(start..self.next.min(self.made.len())).filter(|run| !run.is_empty()));
        self.zeroed = zeroed;
    }

    /// A number below `count`.
    pub fn below(&mut self, count: usize) -> usize {
        if self.zeroed {
            return 0;
        }
        if let Some(random) = &mut self.random {
            self.made.push(random.u32(..count as u32));
        }
        self.next += 1;
        self.made.get(self.next - 1).map_or(0, |&made| made as usize % count)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub fn pick_any<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        (!items.is_empty()).then(|| self.pick(items))
    }

    /// The shortest program found that `write` makes from these choices, or simpler ones, and that still `fails`.
    pub fn shrink(self, write: impl Fn(&mut Choices) -> String, fails: impl Fn(&str) -> bool) -> String {
        let attempt = |made: Vec<u32>| {
            let mut choices = Choices::replaying(made);
            (write(&mut choices), choices)
        };
        let (mut best, mut current) = attempt(self.made);
        loop {
            let before = best.len();
            // Phrases are taken from the last, outer before inner, so that a change leaves the earlier ones where they were.
            let mut limit = (usize::MAX, 0);
            while let Some(run) = current
                .phrases
                .iter()
                .filter(|run| (run.end, run.len()) < limit)
                .max_by_key(|run| (run.end, run.len()))
                .cloned()
            {
                limit = (run.end, run.len());
                let (program, choices) =
                    attempt([&current.made[..run.start], &[SIMPLEST], &current.made[run.end..]].concat());
                if program.len() < best.len() && fails(&program) {
                    best = program;
                    current = choices;
                    limit = (run.start + 1, 0);
                }
            }
            // Lowering a count leaves out one of the phrases that it counted, which may be any that follows it.
            for at in (0..current.made.len()).rev() {
                let following: Vec<_> =
                    current.phrases.iter().filter(|run| (at + 1..at + 3).contains(&run.start)).cloned().collect();
                for dropped in following.into_iter().chain([at + 1..at + 2, at + 1..at + 1]) {
                    let mut made = current.made.clone();
                    let Some(lower) =
                        made.get(at).filter(|&&made| made != SIMPLEST).and_then(|made| made.checked_sub(1))
                    else {
                        break;
                    };
                    made[at] = lower;
                    made.drain(dropped.start.min(made.len())..dropped.end.min(made.len()));
                    let (program, choices) = attempt(made);
                    if program.len() < best.len() && fails(&program) {
                        best = program;
                        current = choices;
                        break;
                    }
                }
            }
            if best.len() == before {
                return best;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Choices, Language};

    #[test]
    fn shrinking_keeps_the_fault_and_little_else() {
        let has_fault = |program: &str| program.contains("while");
        let seed = (0..).find(|&seed| has_fault(&Language::Triangle.program(seed))).unwrap();
        let mut choices = Choices::seeded(seed);
        let original = Language::Triangle.write(&mut choices);
        let shrunk = choices.shrink(|choices| Language::Triangle.write(choices), has_fault);
        assert!(has_fault(&shrunk) && shrunk.len() < 400 && shrunk.len() < original.len(), "{shrunk}");
    }
}
