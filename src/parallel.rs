//! Work in numbered pieces on several threads, with results taken in order.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

use crate::error::{Error, Result};

/// Calls `make` for each piece in `0..pieces` on any thread, and then `take` on the same buffer,
/// one piece at a time and in ascending order. So the outcome does not depend on `threads`.
///
/// Each thread reuses one buffer, which `make` finds as `take` left it. The first error ends all.
pub(crate) fn in_order<B: Default>(
    threads: usize,
    pieces: usize,
    make: impl Fn(usize, &mut B) + Sync,
    take: impl FnMut(usize, &mut B) -> Result<()> + Send,
) -> Result<()> {
    let unclaimed = AtomicUsize::new(0);
    let desk = Desk {
        turn: Mutex::new(Turn { piece: Some(0), take, error: None }),
        called: Condvar::new(),
    };
    let work = || {
        let _closes_on_panic = Attendance(&desk);
        let mut buffer = B::default();
        loop {
            let piece = unclaimed.fetch_add(1, Ordering::Relaxed);
            if piece >= pieces {
                return;
            }
            make(piece, &mut buffer);
            let turn = desk.turn.lock().and_then(|turn| {
                desk.called.wait_while(turn, |turn| turn.piece.is_some_and(|next| next != piece))
            });
            let Some(mut turn) = turn.ok().filter(|turn| turn.piece.is_some()) else { return };
            turn.error = (turn.take)(piece, &mut buffer).err();
            turn.piece = turn.error.is_none().then_some(piece + 1);
            drop(turn);
            desk.called.notify_all();
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..threads.min(pieces) {
            // Without the extra thread the work is merely slower.
            let _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    desk.turn.into_inner().unwrap_or_else(PoisonError::into_inner).error.map_or(Ok(()), Err)
}

/// Where threads queue to hand in their pieces.
struct Desk<T> {
    turn: Mutex<Turn<T>>,
    called: Condvar,
}

struct Turn<T> {
    /// The piece to take next; `None` once the work is abandoned.
    piece: Option<usize>,
    take: T,
    error: Option<Error>,
}

/// Keeps the other threads from waiting for ever on a thread that panics.
struct Attendance<'a, T>(&'a Desk<T>);

impl<T> Drop for Attendance<'_, T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.turn.lock().unwrap_or_else(PoisonError::into_inner).piece = None;
            self.0.called.notify_all();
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
}
