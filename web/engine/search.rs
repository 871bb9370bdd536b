//! The built-in solver, timed by the browser's clock.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use arcpack::internal::apply_preference;
use arcpack::{Control, ErrorKind, Instance, Packing};

use crate::failure::{Failure, Result};
use crate::figures::{Bounds, Figures};
use crate::host::{self, Stopwatch};
use crate::message::Message;
use crate::plan::{Plan, stored};

/// Sends each better packing as it is found, since Stop ends the worker without warning.
pub fn solve(instance: &Instance, seconds: f64, control: Control) -> Result<Plan> {
    host::send(&Message::Instance { instance: stored(instance)? });
    let mut cheapest = instance.clone();
    cheapest.prefer = None;
    let cheapest = Arc::new(cheapest);
    // The figures are those of the last packing that was sent, since that is what Stop keeps. The
    // solver may already know a better one.
    let sent = Arc::new(Mutex::new(None::<Packing>));
    let (job, latest) = (cheapest.clone(), sent.clone());
    let figures = move |bounds: Bounds| {
        let mut latest = latest.lock().expect("there is one thread");
        latest.as_mut().map_or_else(Figures::default, |packing| {
            bounds.tighten(packing);
            Figures::of(&job, packing)
        })
    };
    let whole = watched(control.clone(), seconds, figures.clone());
    // As in the command, a secondary objective has at least the last quarter of the time.
    let share = if instance.prefer.is_some() { 0.75 } else { 1.0 };
    let first = watched(control, share * seconds, figures);
    let tell = |packing: &Packing| {
        *sent.lock().expect("there is one thread") = Some(packing.clone());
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
pub fn watched(
    control: Control,
    seconds: f64,
    figures: impl Fn(Bounds) -> Figures + Send + Sync + 'static,
) -> Control {
    let (stopwatch, cancel) = (Stopwatch::start(), Arc::new(AtomicBool::new(false)));
    control.with_cancel_flag(cancel.clone()).with_observer(move |progress| {
        if let Some(elapsed) = stopwatch.tick() {
            cancel.store(elapsed >= seconds, Ordering::Relaxed);
            let (stage, bounds) = (progress.to_string(), Bounds::of(progress));
            host::send(&Message::Progress { stage, figures: figures(bounds), bounds });
        }
    })
}
