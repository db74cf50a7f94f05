//! The live service, driven as the page drives it, on a clock that ticks once per look.

mod engines;
mod intervening;
mod narration;

use std::cell::Cell;

use cwc_analysis::{Limits, Reachability, StateText};
use cwc_sim::{Program, Recorder, Simulation};
use cwc_teach::stepper::Choice;
use cwc_worker::live::{Change, Command, Frame, Live, Pace, Paging, Phase, Reply, Request};
use cwc_worker::{Next, Service, Turn};

const CELLS: &str = "init 40*a 3*(m |)
rule cross: a (m ~x | ~X) <=> (m ~x | a ~X) @ 1, 2
rule split: (m ~x | ~X) => (m ~x | ~X) (m |) @ 0.005
simulate until 200 samples 50";

#[derive(Default)]
struct Page {
    live: Live,
    clock: Cell<f64>,
    frame: Frame,
    table: Vec<f64>,
    text: String,
    history: Vec<String>,
    log: Vec<Change>,
}

impl Page {
    fn with(source: &str) -> Page {
        let mut page = Page::default();
        page.ask(Command::Load { source: source.into(), seed: 5, pace: None });
        page
    }

    fn turn(&mut self, command: Option<Command>) -> Next {
        let clock = || self.clock.replace(self.clock.get() + 0.25);
        let mut turn = Turn::new(&clock);
        for command in command.into_iter().chain([Command::Drawn]) {
            self.live.handle(Request(0, command), &mut turn);
        }
        let next = self.live.work(&mut turn);
        for reply in turn.into_replies() {
            let Reply::Frame(mut frame) = reply else { continue };
            let width = frame
                .rows
                .len()
                .checked_div((frame.samples - frame.first_sample) as usize)
                .unwrap_or(2);
            self.table.truncate(frame.first_sample as usize * width);
            self.table.extend(&frame.rows);
            if let Some(picture) = frame.picture.take() {
                self.text = picture.text;
            }
            if let Some(history) = frame.history.take() {
                self.history = history.entries;
            }
            if let Some(log) = &frame.log {
                self.log = log.entries.clone();
            }
            self.frame = *frame;
        }
        if let Next::AfterMs(wait) = next {
            self.clock.set(self.clock.get() + wait);
        }
        next
    }

    /// Gives a command and lets the worker finish with it.
    fn ask(&mut self, command: Command) {
        let mut next = self.turn(Some(command));
        while next != Next::Idle {
            next = self.turn(None);
        }
    }
}

fn state(term: &str) -> StateText {
    StateText { term: term.to_owned(), params: Vec::new() }
}

fn straight_run(source: &str, until: f64) -> (Vec<f64>, String) {
    let model = cwc_syntax::compile(source).unwrap();
    let mut run = Recorder::new(
        Simulation::new(&Program::new(model.clone()), 5, 0).unwrap(),
        &model.settings,
    );
    let mut table = Vec::new();
    run.advance(until, u64::MAX, &mut table).unwrap();
    let mut store = model.store.clone();
    let term = run.simulation().term().erase(&mut store);
    (table, model.alphabet.term_text(&store, &term))
}

#[test]
fn pausing_stepping_undoing_and_pace_do_not_change_the_run() {
    let mut page = Page::with(CELLS);
    for pace in [Pace::StepsPerSecond(500.0), Pace::Lasting(1.0), Pace::FlatOut] {
        page.turn(Some(Command::Run(pace)));
        page.turn(None);
        page.ask(Command::Pause);
        page.ask(Command::Step);
    }
    page.ask(Command::GoTo(3));
    assert_eq!(page.frame.phase, Phase::Paused);
    page.ask(Command::Run(Pace::Lasting(0.5)));
    assert_eq!((&page.frame.phase, page.history.len()), (&Phase::Finished, 5));
    assert_eq!((page.table, page.text), straight_run(CELLS, f64::INFINITY));
}

#[test]
fn the_first_frame_of_a_load_with_a_pace_is_already_of_the_run() {
    let mut page = Page::default();
    let source = "init 3*a\nrule a => b\nsimulate samples 2".to_owned();
    page.turn(Some(Command::Load { source, seed: 5, pace: Some(Pace::FlatOut) }));
    assert_eq!((page.frame.phase, page.frame.samples), (Phase::Stuck, 3));
    assert_eq!(page.text, "3*b");
}

#[test]
fn looking_back_shows_the_term_of_that_time() {
    let mut page = Page::with(CELLS);
    page.ask(Command::Run(Pace::FlatOut));
    assert!(page.frame.progress.steps() > 10_000);
    for time in [150.0, 170.5, 3.0, 0.0] {
        page.ask(Command::LookBack(Some(time)));
        assert_eq!(page.text, straight_run(CELLS, time).1, "at {time}");
    }
    page.ask(Command::LookBack(None));
    assert_eq!(page.text, straight_run(CELLS, 200.0).1);
}

#[test]
fn a_run_that_never_ends_yields_and_keeps_its_pace() {
    let mut page = Page::with("init a\nrule a => a\nsimulate until 1e300");
    assert_eq!(page.turn(Some(Command::Run(Pace::FlatOut))), Next::Soon);
    page.ask(Command::Pause);
    let (steps, began) = (page.frame.progress.steps(), page.clock.get());
    page.turn(Some(Command::Run(Pace::StepsPerSecond(3.0))));
    while page.clock.get() - began < 10_000.0 {
        page.turn(None);
    }
    page.ask(Command::Pause);
    assert!((30..=31).contains(&(page.frame.progress.steps() - steps)));
}

#[test]
fn chosen_steps_can_be_undone_redone_and_run_on_from() {
    let mut page =
        Page::with("init 2*a\nrule keep: a => b @ 1e-9\nrule lose: b => 0\nsimulate samples 4");
    page.ask(Command::List(Some(Paging::default())));
    assert_eq!(page.frame.listing.as_ref().unwrap().total_rate, 2e-9);
    page.ask(Command::Take(Choice { rule: 0, nth: 0 }));
    page.ask(Command::GoTo(0));
    assert_eq!((page.text.as_str(), page.frame.progress.by_hand), ("2*a", false));
    page.ask(Command::GoTo(1));
    page.ask(Command::Run(Pace::FlatOut));
    assert_eq!((page.text.as_str(), &page.frame.progress.firings[..]), ("a", &[1, 1][..]));
    assert_eq!(page.table, [1.0, 1.0, 1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0, 0.0]);
    page.ask(Command::LookBack(Some(0.0)));
    assert_eq!(page.text, "a b");
}

#[test]
fn a_path_is_laid_out_to_be_redone() {
    let mut page = Page::with("init 3*a\nrule turn: a => b");
    page.ask(Command::Walk(["2*a b", "a 2*b", "3*b"].map(state).to_vec()));
    assert_eq!(
        (page.text.as_str(), &page.history[1..]),
        ("2*a b", &["turn, chosen".to_owned(), "turn, chosen".to_owned()][..])
    );
    page.ask(Command::GoTo(2));
    page.ask(Command::Step);
    assert_eq!((page.text.as_str(), page.frame.phase), ("3*b", Phase::Stuck));
}

#[test]
fn faults_are_phases_and_the_term_is_still_shown() {
    let page = Page::with("init a (m | b)\nrule a =");
    assert_eq!((page.frame.phase, page.text.as_str()), (Phase::Invalid, "a (m | b)"));
    let mut page = Page::with("init 3*a\nrule fall: a => b @ count(a) - 2.5");
    page.ask(Command::Run(Pace::FlatOut));
    assert!(
        matches!(page.frame.phase, Phase::Failed(cause) if cause.to_string().contains("`fall` is -0.5"))
    );
    assert_eq!(page.text, "2*a b");
}

#[test]
fn a_step_by_hand_sets_off_events_like_any_other() {
    let mut page = Page::with(
        "init 2*a\nrule a => b\nevent e: when count(b) >= 1 do add alarm\nevent f: at 0 do add c",
    );
    page.ask(Command::Take(Choice { rule: 0, nth: 0 }));
    assert_eq!(page.text, "a alarm b c");
    page.ask(Command::Run(Pace::FlatOut));
    assert_eq!(
        (page.text.as_str(), &page.frame.progress.event_firings[..]),
        ("alarm 2*b c", &[1, 1][..])
    );
}

/// Each `b` raises the rate, and the first also sets off an alarm.
const ALARMED: &str = "param k = 1
init 2*a
rule turn: a => b @ k
event start: at 0 do set a = 3
event first: when count(b) >= 1 do add alarm, set param k = 10
event second: when count(b) >= 2 do set param k = 2 * k
property all: eventually count(a) == 0";

fn path_of_the_chain() -> Vec<StateText> {
    let model = cwc_syntax::compile(ALARMED).unwrap();
    let formula = model.properties[0].formula.clone();
    let answer = cwc_analysis::reach(model.clone().into(), formula, Limits::default()).finish();
    let Ok(Reachability::Yes(path)) = answer else { panic!("{answer:?}") };
    let states = [&path.start].into_iter().chain(path.steps.iter().map(|step| &step.1));
    states.map(|state| StateText::new(&model, &path.store, state, 99)).collect()
}

#[test]
fn a_path_of_the_chain_sets_off_each_event_once() {
    let mut page = Page::with(ALARMED);
    page.ask(Command::List(Some(Paging::default())));
    page.ask(Command::Walk(path_of_the_chain()));
    assert_eq!(page.history, ["The starting term", "turn, chosen", "turn, chosen", "turn, chosen"]);
    let course = [("3*a", 3.0), ("2*a alarm b", 20.0), ("a alarm 2*b", 20.0), ("alarm 3*b", 0.0)];
    for (at, (term, rate)) in course.into_iter().enumerate() {
        page.ask(Command::GoTo(at));
        assert_eq!((&*page.text, page.frame.listing.as_ref().unwrap().total_rate), (term, rate));
    }
    assert_eq!(page.frame.progress.event_firings, [1, 1, 1]);
}

#[test]
fn a_state_of_the_chain_brings_its_params_and_sets_off_nothing() {
    let mut page = Page::with(ALARMED);
    page.ask(Command::List(Some(Paging::default())));
    page.ask(Command::Walk(path_of_the_chain()[2..3].to_vec()));
    let rate = page.frame.listing.as_ref().unwrap().total_rate;
    assert_eq!((&*page.text, rate), ("a alarm 2*b", 20.0));
    page.ask(Command::Run(Pace::FlatOut));
    assert_eq!(page.text, "alarm 3*b");
}

#[test]
fn a_term_of_another_model_is_not_walked_to() {
    let mut page = Page::with("init 2*a\nrule a => 0");
    page.ask(Command::Walk(vec![state("a b")]));
    assert_eq!(page.text, "2*a");
}

#[test]
fn a_sample_at_the_time_of_a_periodic_event_shows_its_result() {
    for (until, samples) in [(1.0, 10), (0.3, 3), (0.7, 7)] {
        let source =
            format!("event e: at 0.1 every 0.1 do add a\nsimulate until {until} samples {samples}");
        assert_eq!(
            straight_run(&source, f64::INFINITY).0,
            (0..=samples).map(f64::from).collect::<Vec<_>>()
        );
    }
}

#[test]
fn a_rule_with_a_tiny_rate_still_applies() {
    for init in ["2*a", "2*a (m |)\nrule (m ~x | ~X) => 0 @ 1e-320"] {
        let source = format!("init {init}\nrule a => b @ 1e-320\nsimulate until 1 samples 4");
        let mut page = Page::with(&format!("{source}\nobserve A = count(a)\nobserve B = count(b)"));
        page.ask(Command::Step);
        assert_eq!((&page.frame.phase, page.frame.progress.time), (&Phase::Finished, 1.0));
        page.ask(Command::Take(Choice { rule: usize::from(init != "2*a"), nth: 0 }));
        assert!(page.text.starts_with("a b"), "{}", page.text);
        page.ask(Command::GoTo(1));
        assert!(page.text.starts_with("2*a"), "{}", page.text);
        assert_eq!(page.table, [2.0, 0.0].repeat(5));
    }
}

#[test]
fn an_event_that_fails_ends_the_stepping_at_once() {
    let first = Choice { rule: 0, nth: 0 };
    for (trigger, term) in [("at 0", "3*a"), ("when count(b) == 1", "2*a b")] {
        let mut page =
            Page::with(&format!("init 3*a\nrule a => b\nevent {trigger} do set c = 0.5"));
        page.ask(Command::Take(first));
        page.ask(Command::Take(first));
        page.ask(Command::List(Some(Paging::default())));
        let listing = page.frame.listing.as_ref().unwrap();
        assert!(matches!(page.frame.phase, Phase::Failed(_)) && listing.error.is_some());
        assert_eq!((&*page.text, listing.groups.len()), (term, 0));
    }
}
