//! Models that must wait for the engines that load on demand.

use std::future::poll_fn;
use std::task::Poll;

use cwc_worker::Error;

use super::*;

const NETWORK: &str = "init 40*a (m |)\nrule a (m ~x | ~X) <=> (m ~x | a ~X) @ 1, 2";

thread_local! {
    /// Whether the download has succeeded, once it has ended.
    static OUTCOME: Cell<Option<bool>> = const { Cell::new(None) };
}

fn without_engines() -> Page {
    OUTCOME.set(None);
    let live = Live::new(|| {
        Box::pin(poll_fn(|_| match OUTCOME.get() {
            None => Poll::Pending,
            Some(has_arrived) => Poll::Ready(has_arrived.then_some(Program::new as _)),
        }))
    });
    Page { live, ..Page::default() }
}

fn load(source: &str) -> Command {
    Command::Load { source: source.into(), seed: 5, pace: None }
}

#[test]
fn commands_wait_for_the_engines_and_then_act_as_ever() {
    let mut page = without_engines();
    for command in [load(CELLS), Command::Step, Command::Run(Pace::FlatOut)] {
        assert!(matches!(page.turn(Some(command)), Next::AfterMs(_)));
    }
    assert_eq!(page.text, "");
    OUTCOME.set(Some(true));
    page.ask(Command::Drawn);
    let mut usual = Page::with(CELLS);
    usual.ask(Command::Run(Pace::FlatOut));
    assert_eq!((page.frame.phase, page.table), (Phase::Finished, usual.table));
}

#[test]
fn a_network_waits_for_nothing() {
    let mut page = without_engines();
    page.turn(Some(load(CELLS)));
    page.ask(load(NETWORK));
    page.ask(Command::Run(Pace::FlatOut));
    assert_eq!(page.frame.phase, Phase::Finished);
}

#[test]
fn a_failed_download_is_named_and_tried_again() {
    let mut page = without_engines();
    page.turn(Some(load(CELLS)));
    OUTCOME.set(Some(false));
    page.ask(Command::Drawn);
    assert_eq!(page.frame.phase, Phase::Failed(Error::NotLoaded));
    OUTCOME.set(Some(true));
    page.ask(load(CELLS));
    assert_eq!(page.frame.phase, Phase::Ready);
}
