//! Work on several threads. Given one thread, none of these functions starts another.

use std::cell::Cell;
use std::collections::VecDeque;
use std::process;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result};

/// The most pieces, per thread, that [`in_order`] has begun and not yet taken.
const WINDOW: usize = 3;

thread_local! {
    /// This thread's helpers, which end with it, and the process that they run in. They are kept,
    /// since a new thread may wait for some milliseconds before it gets a core of its own.
    static HELPERS: Cell<Option<(ThreadPool, u32)>> = const { Cell::new(None) };
}

/// Runs `work` on this thread and on up to `threads - 1` others at once.
pub(crate) fn on_threads<T: Send>(threads: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    // If the system refuses threads, the work is merely slower.
    let Some(helpers) = (threads > 1).then(|| take_helpers(threads - 1)).flatten() else {
        return vec![work()];
    };
    let results = Mutex::new(Vec::new());
    let work = || {
        let result = work();
        lock(&results).push(result);
    };
    helpers.in_place_scope(|scope| {
        (1..threads).for_each(|_| scope.spawn(|_| work()));
        work();
    });
    HELPERS.set(Some((helpers, process::id())));
    results.into_inner().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` once on this thread, and once on each helper that work on `threads` may use.
#[cfg(feature = "cli")]
pub(crate) fn on_every_thread<T: Send>(threads: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    let mut results = vec![work()];
    if let Some(helpers) = (threads > 1).then(|| take_helpers(threads - 1)).flatten() {
        results.extend(helpers.broadcast(|_| work()));
        HELPERS.set(Some((helpers, process::id())));
    }
    results
}

/// At least `count` helpers.
fn take_helpers(count: usize) -> Option<ThreadPool> {
    match HELPERS.take() {
        // After a fork they are the parent's, and even ending them could wait for ever.
        Some((helpers, process)) if process != process::id() => std::mem::forget(helpers),
        Some((helpers, _)) if helpers.current_num_threads() >= count => return Some(helpers),
        _ => {}
    }
    ThreadPoolBuilder::new().num_threads(count).build().ok()
}

/// Calls `work` with each of `tasks`, on any thread and in any order.
pub(crate) fn for_each<T>(
    threads: usize,
    tasks: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T) + Sync,
) {
    let (threads, tasks) = (threads.min(tasks.len()), Mutex::new(tasks));
    on_threads(threads, || std::iter::from_fn(|| lock(&tasks).next()).for_each(&work));
}

/// Calls `make` for each piece in `0..pieces` on any thread, and then `take` on the same buffer,
/// one piece at a time and in ascending order. So the outcome does not depend on `threads`.
///
/// Buffers are reused, and `make` finds one as `take` left it. The first error ends all.
pub(crate) fn in_order<B: Default + Send>(
    threads: usize,
    pieces: usize,
    make: impl Fn(usize, &mut B) + Sync,
    take: impl FnMut(usize, &mut B) -> Result<()> + Send,
) -> Result<()> {
    let threads = threads.min(pieces);
    let (queue, take) = (Queue::default(), Mutex::new(take));
    // A thread takes a piece if it can, and else makes one. Taking is usually the slower step, and
    // this way it never has to wait for a thread to wake.
    on_threads(threads, || {
        let _guard = StopOnPanic(&queue);
        let mut state = lock(&queue.state);
        while !state.is_stopped {
            let (first, next) = (state.taken, state.taken + state.begun.len());
            if let Some(mut buffer) = state.begun.front_mut().and_then(Option::take) {
                drop(state);
                let error = lock(&take)(first, &mut buffer).err();
                state = lock(&queue.state);
                state.begun.pop_front();
                state.spare.push(buffer);
                state.taken += 1;
                state.is_stopped |= error.is_some();
                state.error = error;
                if state.waiting > 0 && (state.is_stopped || state.begun.len() <= threads) {
                    queue.has_room.notify_all();
                }
            } else if next == pieces {
                break;
            } else if state.begun.len() < WINDOW * threads {
                let mut buffer = state.spare.pop().unwrap_or_default();
                state.begun.push_back(None);
                drop(state);
                make(next, &mut buffer);
                state = lock(&queue.state);
                let place = next - state.taken;
                state.begun[place] = Some(buffer);
            } else {
                state.waiting += 1;
                state = queue.has_room.wait(state).unwrap_or_else(PoisonError::into_inner);
                state.waiting -= 1;
            }
        }
    });
    lock(&queue.state).error.take().map_or(Ok(()), Err)
}

/// Locks `mutex` even if a thread panicked with it. [`on_threads`] passes that panic on.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
struct Queue<B> {
    state: Mutex<QueueState<B>>,
    has_room: Condvar,
}

#[derive(Default)]
struct QueueState<B> {
    /// The number of pieces that are made and taken.
    taken: usize,
    /// The pieces after those, each `None` while a thread makes or takes it.
    begun: VecDeque<Option<B>>,
    spare: Vec<B>,
    /// The number of threads that wait for `begun` to shrink.
    waiting: usize,
    is_stopped: bool,
    error: Option<Error>,
}

/// Keeps the other threads from waiting for ever on a thread that panics.
struct StopOnPanic<'a, B>(&'a Queue<B>);

impl<B> Drop for StopOnPanic<'_, B> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(&self.0.state).is_stopped = true;
            self.0.has_room.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_pieces_in_order_and_stops_at_the_first_error() {
        for threads in [1, 2, 7] {
            let mut taken = Vec::new();
            let square = |piece: usize, buffer: &mut usize| *buffer = piece * piece;
            let outcome = in_order(threads, 100, square, |piece, buffer| {
                taken.push(*buffer);
                if piece == 60 { Err(Error::limit("full")) } else { Ok(()) }
            });
            assert_eq!(outcome.unwrap_err().message(), "full");
            assert_eq!(taken, (0..=60).map(|piece| piece * piece).collect::<Vec<_>>());
        }
    }

    #[test]
    fn takes_every_piece_when_taking_is_slow() {
        for (threads, pieces) in [(1, 0), (2, 1), (2, 300), (7, 300)] {
            let mut taken = Vec::new();
            let take = |_, buffer: &mut usize| {
                std::thread::yield_now();
                taken.push(*buffer);
                Ok(())
            };
            in_order(threads, pieces, |piece, buffer| *buffer = piece, take).unwrap();
            assert!(taken.into_iter().eq(0..pieces));
        }
    }

    #[test]
    fn helpers_are_kept_and_as_many_work_at_once_as_are_asked_for() {
        let meet = |threads| {
            let barrier = std::sync::Barrier::new(threads);
            let names = on_threads(threads, || (barrier.wait(), std::thread::current().id()).1);
            names.into_iter().collect::<std::collections::HashSet<_>>()
        };
        let [two, five, three] = [2, 5, 3].map(meet);
        assert_eq!([two.len(), five.len(), three.len()], [2, 5, 3]);
        assert!(three.is_subset(&five));
    }

    #[test]
    #[should_panic(expected = "piece 5")]
    fn passes_a_panic_on() {
        _ = in_order(3, 100, |piece, (): &mut ()| assert!(piece != 5, "piece 5"), |_, ()| Ok(()));
    }
}
