//! Naming each step, and going through a run in both directions.

use cwc_sim::{Program, Simulation, Trace};
use cwc_teach::stepper::Choice;
use cwc_worker::live::{Cause, Command, Extras, Pace, Paging, Phase};

use crate::{CELLS, Page, straight_run};

const LOG: Command = Command::Want(Extras { log: true, instant: false, histogram: None });

/// The time, the rule and the term of every step of a model without events.
fn trace(source: &str) -> Vec<(f64, Cause, String)> {
    let model = cwc_syntax::compile(source).unwrap();
    let start = Simulation::new(&Program::new(model.clone()), 5, 0).unwrap();
    let (mut trace, mut store) = (Trace::new(start, model.settings.until()), model.store.clone());
    let mut rows = vec![(0.0, Cause::Start, model.alphabet.term_text(&store, &model.init))];
    let mut visit = |cause, run: &Simulation| {
        let cwc_sim::Cause::Step(rule) = cause else { panic!("{cause:?}") };
        let term = run.term().erase(&mut store);
        rows.push((run.time(), Cause::Step(rule), model.alphabet.term_text(&store, &term)));
    };
    while trace.advance(&mut visit).unwrap() {}
    rows
}

fn shown(page: &Page) -> (f64, Cause, String) {
    let last = page.frame.shown.last.clone().unwrap();
    (last.time, last.cause, page.text.clone())
}

#[test]
fn a_slow_run_names_every_step_and_lists_the_next_ones() {
    let (mut page, trace) = (Page::with(CELLS), trace(CELLS));
    page.ask(Command::List(Some(Paging::default())));
    page.ask(LOG);
    page.turn(Some(Command::Run(Pace::StepsPerSecond(3.0))));
    for (step, row) in trace.iter().enumerate().skip(1).take(20) {
        assert_eq!((&page.frame.phase, &shown(&page)), (&Phase::Running, row));
        assert!(!page.frame.listing.as_ref().unwrap().groups.is_empty());
        assert_eq!(page.log.len(), step + 1);
        page.turn(None);
    }
}

#[test]
fn steps_go_both_ways_from_any_time_and_leave_the_curves_alone() {
    let (mut page, trace) = (Page::with(CELLS), trace(CELLS));
    page.ask(Command::Run(Pace::FlatOut));
    for time in [150.0, 0.2, 77.7] {
        page.ask(Command::LookBack(Some(time)));
        let at = trace.iter().rposition(|row| row.0 <= time).unwrap();
        for (command, to) in [(Command::Step, at + 1), (Command::Back, at), (Command::Back, at - 1)]
        {
            page.ask(command);
            assert_eq!(shown(&page), trace[to]);
            assert_eq!(page.frame.shown.earlier_time, Some(trace[to].0));
        }
    }
    page.ask(Command::LookBack(None));
    page.ask(Command::Back);
    assert_eq!(shown(&page), trace[trace.len() - 2]);
    page.ask(Command::Step);
    page.ask(Command::Step);
    assert_eq!((page.frame.shown.earlier_time, &page.frame.phase), (None, &Phase::Finished));
    assert_eq!((page.table, page.text), straight_run(CELLS, f64::INFINITY));
}

#[test]
fn clicks_that_come_during_a_replay_all_count() {
    let (mut page, trace) = (Page::with(CELLS), trace(CELLS));
    page.ask(Command::Run(Pace::FlatOut));
    let clock = || 0.0;
    let mut turn = cwc_worker::Turn::new(&clock);
    for command in [Command::Show(5000), Command::Back, Command::Back, Command::Step, Command::Back]
    {
        cwc_worker::Service::handle(
            &mut page.live,
            cwc_worker::live::Request(0, command),
            &mut turn,
        );
    }
    page.ask(Command::Drawn);
    assert_eq!(shown(&page), trace[4998]);
}

#[test]
fn the_log_lists_each_step_of_a_fast_run_page_by_page() {
    let (mut page, trace) = (Page::with(CELLS), trace(CELLS));
    page.ask(Command::Run(Pace::FlatOut));
    page.ask(LOG);
    assert_eq!(page.log.last().unwrap().number as usize, trace.len() - 1);
    for (change, earlier, later) in [(4321, Some(4299), 4400), (0, None, 100)] {
        page.ask(Command::Show(change));
        let listed: Vec<_> = page.log.iter().map(|entry| (entry.time, &entry.cause)).collect();
        let rows = trace[later - 100..later].iter().map(|row| (row.0, &row.1));
        assert_eq!(listed, rows.collect::<Vec<_>>());
        let log = page.frame.log.as_ref().unwrap();
        assert_eq!((log.earlier, log.later), (earlier, Some(later as u64)));
    }
}

#[test]
fn running_on_from_an_earlier_term_gives_the_same_run() {
    let mut page = Page::with(CELLS);
    page.ask(Command::Run(Pace::FlatOut));
    page.ask(Command::LookBack(Some(50.0)));
    page.turn(Some(Command::Run(Pace::StepsPerSecond(1.0))));
    assert!(page.frame.progress.time < 51.0 && page.frame.samples == 13);
    page.ask(Command::Run(Pace::FlatOut));
    assert_eq!((page.table, page.text), straight_run(CELLS, f64::INFINITY));
}

#[test]
fn events_and_chosen_steps_have_their_places_in_both_directions() {
    let mut page = Page::with(
        "init 2*a\nrule a => b @ 1e-9\nevent at 1 do add c\nevent at 1 do add d\n\
         event when count(b) > 0 do add e\nevent at 0 do add f",
    );
    page.ask(LOG);
    page.ask(Command::Take(Choice { rule: 0, nth: 0 }));
    page.ask(Command::Run(Pace::FlatOut));
    let causes = |page: &Page| page.log.iter().map(|it| it.cause.clone()).collect::<Vec<_>>();
    assert_eq!(causes(&page), [Cause::Start, Cause::Chosen(0), Cause::Events(vec![0, 1])]);
    let (back, step) = (|| Command::Back, || Command::Step);
    for (command, term) in [
        (back(), "a b e f"),
        (back(), "2*a f"),
        (back(), "2*a f"),
        (step(), "a b e f"),
        (step(), "a b c d e f"),
        (back(), "a b e f"),
    ] {
        page.ask(command);
        assert_eq!(page.text, term);
    }
    page.ask(Command::Take(Choice { rule: 0, nth: 0 }));
    assert_eq!((page.text.as_str(), page.frame.progress.time), ("2*b e f", 0.0));
    assert_eq!(causes(&page), [Cause::Start, Cause::Chosen(0), Cause::Chosen(0)]);
    page.ask(Command::GoTo(1));
    assert_eq!((page.text.as_str(), page.log.len()), ("a b e f", 2));
}
