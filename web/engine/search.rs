//! The built-in solver, timed by the browser's clock.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use arcpack::internal::apply_preference;
use arcpack::{Control, Decimal, ErrorKind, Instance, Packing};

use crate::failure::{Failure, Result};
use crate::host::{self, Stopwatch};
use crate::message::{Figures, Message};
use crate::plan::{Plan, stored};

/// The cost of the last packing that was sent. The page shows this one, since it is what Stop keeps;
/// the solver may already know a better one.
pub type SentCost = Arc<Mutex<Option<Decimal>>>;

/// Sends each better packing as it is found, since Stop ends the worker without warning.
pub fn solve(instance: &Instance, seconds: f64, control: Control) -> Result<Plan> {
    host::send(&Message::Instance { instance: stored(instance)? });
    let sent = SentCost::default();
    let whole = watched(control.clone(), seconds, sent.clone());
    // As in the command, a second wish has at least the last quarter of the time.
    let share = if instance.prefer.is_some() { 0.75 } else { 1.0 };
    let first = watched(control, share * seconds, sent.clone());
    let mut cheapest = instance.clone();
    cheapest.prefer = None;
    let tell = |packing: &Packing| {
        *sent.lock().expect("there is one thread") = Some(packing.objective);
        let packing = serde_json::to_string(packing).expect("a packing has only strings as keys");
        host::send(&Message::Packing { packing });
    };
    let found = arcpack::solve_watching(&cheapest, &first, tell);
    match found.and_then(|packing| apply_preference(instance, packing, &whole)) {
        Ok(packing) => Plan::new(instance, &packing),
        Err(error) if error.kind() == ErrorKind::Interrupted => Err(Failure::timeout(seconds)),
        Err(error) => Err(error.into()),
    }
}

/// A control that tells the page of its progress, and cancels the work after so many `seconds`.
pub fn watched(control: Control, seconds: f64, sent: SentCost) -> Control {
    let (stopwatch, cancel) = (Stopwatch::start(), Arc::new(AtomicBool::new(false)));
    control.with_cancel_flag(cancel.clone()).with_observer(move |progress| {
        if let Some(elapsed) = stopwatch.tick() {
            cancel.store(elapsed >= seconds, Ordering::Relaxed);
            host::send(&Message::Progress {
                stage: progress.to_string(),
                figures: Figures::new(*sent.lock().expect("there is one thread"), progress.bound),
                bound: progress.bound,
            });
        }
    })
}
