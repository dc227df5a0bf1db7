//! Which steps of a run its observer is shown.
//!
//! Describing a step takes a thousand times as long as making it. Runs are deterministic, so a debugger goes anywhere
//! in a long one by running it again, and looking only at the steps that it wants.

use std::cell::RefCell;
use std::collections::BTreeMap;

use hourglass_source::{SourceFile, Span};

/// Counts a run's steps, and picks some. The default picks them all.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Watch {
    /// No step before this one is picked. The first is 0.
    pub first: u64,
    /// If there are any, a step is picked only if it arrives at one of these.
    pub breakpoints: Vec<Breakpoint>,
    /// This step is picked in any case, so that a search can end there.
    pub last: Option<u64>,
    progress: RefCell<Progress>,
}

/// A line of the source.
#[derive(Clone, Copy, Debug)]
pub struct Breakpoint {
    line: Span,
    end_of_file: u32,
}

impl Breakpoint {
    /// At a line of a file, counted from 1, if there is such a line.
    pub fn new(file: &SourceFile, line: u32) -> Option<Self> {
        Some(Breakpoint { line: file.span(file.line_range(line)?), end_of_file: file.span(0..file.text().len()).end })
    }

    fn holds(&self, span: Span) -> bool {
        (self.line.start..=self.line.end).contains(&span.start)
    }
}

#[derive(Debug, Default)]
struct Progress {
    steps: u64,
    /// The breakpoint that the last step with a source was in, and that step's site.
    inside: Option<(usize, usize)>,
    /// For each breakpoint, the site of the last arrival there.
    arrived_at: BTreeMap<usize, usize>,
    /// The sites from which a breakpoint's line has been left.
    left_from: Vec<usize>,
}

impl Watch {
    /// How many steps there have been.
    pub fn steps(&self) -> u64 {
        self.progress.borrow().steps
    }

    /// Moves each breakpoint that has no code, such as one on a heading, on to the next code in its file. A machine
    /// calls this before the run, with the source of each instruction.
    pub fn settle(&mut self, code: impl Iterator<Item = Span> + Clone) {
        for Breakpoint { line, end_of_file } in &mut self.breakpoints {
            let starts = code.clone().filter(|span| !span.is_none()).map(|span| span.start);
            let next = starts.filter(|start| (line.start..=*end_of_file).contains(start)).min();
            line.end = line.end.max(next.unwrap_or(0));
        }
    }

    /// Counts a step, and gives its number if it is picked.
    ///
    /// Its `site` tells its instruction from every other. A call returns to the site after its own.
    #[inline]
    pub fn pick(&self, site: usize, span: Span) -> Option<u64> {
        let progress = &mut *self.progress.borrow_mut();
        let number = progress.steps;
        progress.steps += 1;
        let is_wanted = self.breakpoints.is_empty() || self.arrives(progress, site, span);
        (is_wanted && number >= self.first || self.last == Some(number)).then_some(number)
    }

    /// Notes that a call has returned to a site, for a machine that makes no step there.
    pub fn return_to(&self, site: usize, span: Span) {
        self.progress.borrow_mut().inside = self.line_of(span).map(|line| (line, site));
    }

    fn line_of(&self, span: Span) -> Option<usize> {
        self.breakpoints.iter().position(|breakpoint| breakpoint.holds(span))
    }

    /// A run arrives at a line when it comes from another, unless it is only returning from a call. It also arrives at
    /// each turn of a loop that is all on that line.
    fn arrives(&self, progress: &mut Progress, site: usize, span: Span) -> bool {
        if span.is_none() {
            return false;
        }
        let line = self.line_of(span);
        let before = std::mem::replace(&mut progress.inside, line.map(|line| (line, site)));
        let stays = before.is_some_and(|(last_line, _)| line == Some(last_line));
        if let Some((_, last_site)) = before
            && !stays
            && !progress.left_from.contains(&last_site)
        {
            progress.left_from.push(last_site);
        }

        let Some(line) = line else { return false };
        let is_return = || site > 0 && progress.left_from.contains(&(site - 1));
        let arrives = if stays { progress.arrived_at.get(&line) == Some(&site) } else { !is_return() };
        if arrives {
            progress.arrived_at.insert(line, site);
        }
        arrives
    }
}

#[cfg(test)]
mod tests {
    use super::{Breakpoint, Span, Watch};

    /// The picked steps of a run through some sites. Sites 10 to 19 are on line 1, and so on, and 0 has no source.
    fn picked(first: u64, lines: &[u32], sites: &[usize]) -> Vec<u64> {
        let line =
            |&number: &u32| Breakpoint { line: Span { start: 10 * number, end: 10 * number + 9 }, end_of_file: 49 };
        let mut watch = Watch { first, breakpoints: lines.iter().map(line).collect(), ..Watch::default() };
        let span = |site: usize| if site == 0 { Span::NONE } else { Span { start: site as u32, end: site as u32 + 1 } };
        watch.settle(sites.iter().map(|&site| span(site)));
        sites.iter().filter_map(|&site| watch.pick(site, span(site))).collect()
    }

    #[test]
    fn earlier_steps_are_passed_over() {
        assert_eq!(picked(2, &[], &[10, 11, 0, 12]), [2, 3]);
    }

    #[test]
    fn a_line_is_arrived_at_once_for_each_visit() {
        assert_eq!(picked(0, &[2], &[10, 20, 21, 0, 22, 30, 10, 20, 21]), [1, 7]);
        assert_eq!(picked(2, &[2], &[10, 20, 21, 0, 22, 30, 10, 20, 21]), [7]);
    }

    #[test]
    fn a_line_without_code_stands_for_the_next_code_in_its_file() {
        assert_eq!(picked(0, &[2], &[10, 40, 32, 33]), [2]);
        assert!(picked(0, &[4], &[10, 50]).is_empty());
    }

    #[test]
    fn a_return_is_no_arrival_but_a_turn_of_a_loop_is() {
        assert_eq!(picked(0, &[2], &[20, 21, 40, 41, 22]), [0]);
        assert_eq!(picked(0, &[2], &[20, 21, 20, 21, 30]), [0, 2]);
        assert_eq!(picked(0, &[2, 4], &[20, 21, 40, 22, 20]), [0, 2, 4]);
    }
}
