//! Runs the middle one of three stages on a second thread. It makes no difference to the result.

use std::sync::mpsc;

/// How many items go to the other thread at a time. Fewer than this in all are not worth a thread.
const BATCH: usize = 32;
/// How many batches may wait for it.
const WAITING: usize = 16;

/// The same as `while let Some(item) = produce(state) { consume(state, work(item))? }`.
pub fn relay<State, Item: Send, Done: Send, Error>(
    state: &mut State,
    mut produce: impl FnMut(&mut State) -> Option<Item>,
    mut work: impl FnMut(Item) -> Done + Send,
    mut consume: impl FnMut(&mut State, Done) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut next_batch = |state: &mut State| std::iter::from_fn(|| produce(state)).take(BATCH).collect::<Vec<_>>();
    let mut batch = next_batch(state);
    if batch.len() < BATCH {
        return batch.into_iter().try_for_each(|item| consume(state, work(item)));
    }
    std::thread::scope(|scope| {
        let ((to_worker, batches), (to_consumer, finished)) = (mpsc::sync_channel(WAITING), mpsc::channel());
        let worker = scope.spawn(move || {
            let mut finish = |batch: Vec<Item>| batch.into_iter().map(&mut work).collect::<Vec<_>>();
            batches.into_iter().try_for_each(|batch| to_consumer.send(finish(batch)).map_err(drop))
        });
        while !batch.is_empty() && to_worker.send(batch).is_ok() {
            finished.try_iter().flatten().try_for_each(|done| consume(state, done))?;
            batch = next_batch(state);
        }
        drop(to_worker);
        finished.into_iter().flatten().try_for_each(|done| consume(state, done))?;
        worker.join().map(drop).map_err(|panic| std::panic::resume_unwind(panic))
    })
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
