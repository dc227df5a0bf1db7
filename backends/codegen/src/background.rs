//! Tuning: a second thread allocates registers while the first selects instructions and writes the file. The result is
//! the same without it.
//!
//! ```text
//! this thread     produce ─┐                ┌─ consume
//! the worker               └──── work ──────┘
//! ```

use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

/// How many items go to the worker at a time. Fewer than this in all are not worth a thread.
const BATCH: usize = 32;
/// How many batches may wait for it.
const WAITING: usize = 16;

/// Does the same as this loop.
///
/// ```text
/// while let Some(item) = produce(state) {
///     consume(state, work(item))?;
/// }
/// ```
#[expect(clippy::disallowed_methods, reason = "where no thread can be started, this one does the work")]
pub fn relay<State, Item: Send, Done: Send, Error>(
    state: &mut State,
    mut produce: impl FnMut(&mut State) -> Option<Item>,
    work: impl FnMut(Item) -> Done + Send,
    mut consume: impl FnMut(&mut State, Done) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut next_batch = |state: &mut State| std::iter::from_fn(|| produce(state)).take(BATCH).collect::<Vec<_>>();
    let mut batch = next_batch(state);
    // Only one thread ever does the work, but which is not known yet.
    let work = Mutex::new(work);

    thread::scope(|scope| {
        let (to_worker, from_here) = mpsc::sync_channel(WAITING);
        let (to_here, from_worker) = mpsc::channel();
        let start_worker = || thread::Builder::new().spawn_scoped(scope, || work_on(from_here, &work, to_here)).ok();
        let worker = if batch.len() == BATCH { start_worker() } else { None };

        let Some(worker) = worker else {
            while !batch.is_empty() {
                for done in finish(batch, &work) {
                    consume(state, done)?;
                }
                batch = next_batch(state);
            }
            return Ok(());
        };

        while !batch.is_empty() && to_worker.send(batch).is_ok() {
            // Take what is ready, without waiting.
            for done in from_worker.try_iter().flatten() {
                consume(state, done)?;
            }
            batch = next_batch(state);
        }
        // Tell the worker that there is no more, and wait for the rest.
        drop(to_worker);
        for done in from_worker.iter().flatten() {
            consume(state, done)?;
        }
        if let Err(panic) = worker.join() {
            std::panic::resume_unwind(panic);
        }
        Ok(())
    })
}

fn finish<Item, Done>(batch: Vec<Item>, work: &Mutex<impl FnMut(Item) -> Done>) -> Vec<Done> {
    let mut work = work.lock().expect("a panic in the work ends the relay");
    batch.into_iter().map(&mut *work).collect()
}

/// The worker goes on until there are no more batches, or nobody wants its results.
fn work_on<Item, Done>(
    batches: Receiver<Vec<Item>>,
    work: &Mutex<impl FnMut(Item) -> Done>,
    results: Sender<Vec<Done>>,
) {
    for batch in batches {
        if results.send(finish(batch, work)).is_err() {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn results_come_in_order_with_a_thread_or_without() {
        for count in [0, 5, 32, 1000] {
            let mut state = (0..count, Vec::new());
            let keep = |state: &mut (_, Vec<u32>), square| {
                state.1.push(square);
                Ok::<(), ()>(())
            };
            super::relay(&mut state, |state| state.0.next(), |n| n * n, keep).unwrap();
            assert_eq!(state.1, (0..count).map(|n| n * n).collect::<Vec<_>>());
        }
    }
}
