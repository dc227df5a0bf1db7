//! Which steps of a run its observer is shown.
//!
//! Describing a step takes a thousand times as long as making it. Runs are deterministic, so a debugger goes anywhere
//! in a long one by running it again, and looking only at the steps that it wants.

use std::cell::RefCell;

use hourglass_source::Span;

/// Counts a run's steps, and picks some. The default picks them all.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Watch {
    /// No step before this one is picked. The first is 0.
    pub first: u64,
    /// If there are any, a step is picked only if it arrives at one of these lines of the source.
    pub breakpoints: Vec<Span>,
    progress: RefCell<Progress>,
}

#[derive(Debug, Default)]
struct Progress {
    steps: u64,
    /// The breakpoint that the last step with a source was in, and that step's site.
    inside: Option<(usize, usize)>,
    /// The site of the last arrival.
    arrived_at: Option<usize>,
    /// The sites from which a breakpoint's line has been left.
    left_from: Vec<usize>,
}

impl Watch {
    /// How many steps there have been.
    pub fn steps(&self) -> u64 {
        self.progress.borrow().steps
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
        (is_wanted && number >= self.first).then_some(number)
    }

    /// A run arrives at a line when it comes from another, unless it is only returning from a call. It also arrives at
    /// each turn of a loop that is all on that line.
    fn arrives(&self, progress: &mut Progress, site: usize, span: Span) -> bool {
        if span.is_none() {
            return false;
        }
        let line = self.breakpoints.iter().position(|line| (line.start..=line.end).contains(&span.start));
        let before = std::mem::replace(&mut progress.inside, line.map(|line| (line, site)));
        let stays = before.is_some_and(|(last_line, _)| line == Some(last_line));
        if let Some((_, last_site)) = before
            && !stays
            && !progress.left_from.contains(&last_site)
        {
            progress.left_from.push(last_site);
        }

        let is_return = || site > 0 && progress.left_from.contains(&(site - 1));
        let arrives = if stays { progress.arrived_at == Some(site) } else { line.is_some() && !is_return() };
        if arrives {
            progress.arrived_at = Some(site);
        }
        arrives
    }
}

#[cfg(test)]
mod tests {
    use super::{Span, Watch};

    /// The picked steps of a run through some sites. Sites 10 to 19 are on line 1, and so on, and 0 has no source.
    fn picked(first: u64, lines: &[u32], sites: &[usize]) -> Vec<u64> {
        let line = |&number: &u32| Span { start: 10 * number, end: 10 * number + 9 };
        let watch = Watch { first, breakpoints: lines.iter().map(line).collect(), ..Watch::default() };
        let span = |site: usize| if site == 0 { Span::NONE } else { Span { start: site as u32, end: site as u32 + 1 } };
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
    fn a_return_is_no_arrival_but_a_turn_of_a_loop_is() {
        assert_eq!(picked(0, &[2], &[20, 21, 40, 41, 22]), [0]);
        assert_eq!(picked(0, &[2], &[20, 21, 20, 21, 30]), [0, 2]);
    }
}
