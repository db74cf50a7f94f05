//! Keeps a worker going through the live run, for as long as a view lasts.

use cwc_worker::Error;
use cwc_worker::live::Phase;
use cwc_worker::live::cells::{Report, Request, Subject, Watch, Watcher};
use sycamore::prelude::*;

use crate::platform::reactive::set_if_changed;
use crate::platform::workers::ViewWorker;
use crate::state::Bench;

/// How far the curves of the live run reach. One that has come to rest stays so until its end.
pub fn extent(bench: Bench) -> f64 {
    match bench.live.phase.get_clone() {
        Phase::Finished | Phase::Stuck => bench.model().settings.until(),
        _ => bench.live.progress.get_clone().time,
    }
}

/// Gives `take` each report. The result says why there are no more.
pub fn watch(
    bench: Bench,
    subject: impl Fn() -> Subject + 'static,
    take: impl Fn(Report) + 'static,
) -> ReadSignal<Option<Error>> {
    let failure = create_signal(None);
    let worker = ViewWorker::<Watcher>::new(move |reply| match reply.flatten() {
        Ok(report) => take(report),
        Err(error) => failure.set(Some(error)),
    });
    let steerings = create_selector(move || bench.live.history.get_clone().steerings.clone());
    let watch = create_selector(move || Watch {
        source: bench.last_valid.get_clone().source.to_string(),
        seed: bench.seed.get(),
        steerings: steerings.get_clone(),
        subject: subject(),
    });
    let (until, starting) = (create_selector(move || extent(bench)), worker.clone());
    create_effect(move || {
        set_if_changed(failure, None);
        starting.send(Request::Watch(watch.get_clone()));
        starting.send(Request::UpTo(until.get_untracked()));
    });
    create_effect(move || {
        let until = until.get();
        if failure.with_untracked(Option::is_none) {
            worker.send(Request::UpTo(until));
        }
    });
    *failure
}
