use cwc_teach::stepper::Choice;
use cwc_worker::live::{Command, Pace, Paging, Phase};
use cwc_worker::{Death, Error};

use super::LiveRun;
use crate::platform::workers::rig::Rig;
use crate::state::document::Document;

const DECAY: &str = "init 3*a\nrule a => b\nsimulate samples 2";
const ENDLESS: &str = "init a\nrule a => a\nsimulate until 1e300";

fn load(rig: &mut Rig<LiveRun>, source: &str, pace: Option<Pace>) {
    rig.update(|run| run.load(Document::check(source.into()), 1, pace));
}

/// A run whose first frame has arrived.
fn loaded(source: &str) -> Rig<LiveRun> {
    let mut rig = Rig::default();
    load(&mut rig, source, None);
    exchange(&mut rig);
    rig
}

fn exchange(rig: &mut Rig<LiveRun>) {
    rig.work();
    assert!(rig.deliver() > 0, "the worker has nothing to say");
}

fn take_term(rig: &mut Rig<LiveRun>) -> Option<String> {
    Some(rig.machine.frame.take()?.picture?.text)
}

#[test]
fn a_frame_from_before_a_click_adds_its_progress_but_does_not_undo_the_click() {
    let mut rig = loaded(ENDLESS);
    rig.update(|run| run.run(Pace::FlatOut));
    rig.work();
    rig.update(LiveRun::pause);
    assert_eq!(rig.deliver(), 1);
    assert_eq!(rig.machine.frame.as_ref().unwrap().phase, Phase::Running);
    assert_eq!(rig.machine.phase, Phase::Paused);
    assert!(rig.machine.progress.steps() > 0);
}

#[test]
fn a_frame_of_an_earlier_model_is_dropped() {
    let mut rig = Rig::default();
    load(&mut rig, DECAY, Some(Pace::FlatOut));
    rig.work();
    load(&mut rig, "init z", None);
    assert_eq!(rig.deliver(), 1);
    assert_eq!((rig.machine.progress.steps(), take_term(&mut rig)), (0, None));
    exchange(&mut rig);
    assert_eq!(take_term(&mut rig).as_deref(), Some("z"));
}

#[test]
fn a_slider_goes_from_one_finished_run_to_the_next() {
    let mut rig = loaded(DECAY);
    for count in [4, 5] {
        load(&mut rig, &DECAY.replace('3', &count.to_string()), Some(Pace::FlatOut));
        assert_eq!(rig.machine.phase, Phase::Running);
        rig.work();
        assert_eq!(rig.deliver(), 1);
        assert_eq!(take_term(&mut rig), Some(format!("{count}*b")));
    }
}

#[test]
fn a_model_with_errors_does_not_run() {
    let mut rig = Rig::default();
    load(&mut rig, "init a\nrule a =", Some(Pace::FlatOut));
    rig.update(|run| run.run(Pace::FlatOut));
    assert_eq!(rig.machine.phase, Phase::Invalid);
}

#[test]
fn an_explanation_of_a_term_that_has_been_left_is_dropped() {
    let choice = Choice { rule: 0, nth: 0 };
    let mut rig = loaded(DECAY);
    rig.update(|run| run.send(Command::Explain(choice)));
    rig.deliver();
    assert!(rig.machine.explanation.is_some());
    rig.update(|run| run.send(Command::Explain(choice)));
    rig.update(|run| run.change(Command::Take(choice)));
    assert_eq!(rig.deliver(), 1);
    assert!(rig.machine.explanation.is_none());
}

#[test]
fn looking_back_pauses_and_stays_in_the_past_where_a_step_moves_it_on() {
    let mut rig = loaded(ENDLESS);
    rig.update(|run| run.run(Pace::FlatOut));
    exchange(&mut rig);
    let now = rig.machine.progress.time;
    for (asked, shown) in [(now + 1.0, None), (-1.0, Some(0.0)), (now / 2.0, Some(now / 2.0))] {
        rig.update(|run| run.look_back(Some(asked)));
        assert_eq!((&rig.machine.phase, rig.machine.looking_at), (&Phase::Paused, shown));
    }
    rig.update(|run| run.change(Command::Step));
    assert_eq!(rig.machine.looking_at, Some(now / 2.0));
    while rig.machine.shown.last.is_none() {
        rig.work();
        rig.deliver();
    }
    assert!(rig.machine.looking_at.is_some_and(|time| now / 2.0 < time && time < now));
    rig.update(|run| run.run(Pace::FlatOut));
    assert_eq!(rig.machine.looking_at, None);
}

#[test]
fn a_slow_load_is_not_ready_before_its_term_has_come() {
    let mut rig = Rig::default();
    load(&mut rig, DECAY, None);
    assert!(!rig.machine.is_preparing());
    rig.fire_timers();
    assert!(rig.machine.is_preparing());
    load(&mut rig, &format!("{DECAY}{}", "\n".repeat(30_000)), None);
    assert!(rig.machine.is_preparing());
    exchange(&mut rig);
    assert!(!rig.machine.is_preparing());
}

#[test]
fn the_user_is_told_if_the_run_before_an_intervention_has_changed() {
    for (init, notices) in [("3*a", &[][..]), ("4*a", &[super::machine::ANOTHER_PATH])] {
        let mut rig = Rig::default();
        load(&mut rig, DECAY, Some(Pace::FlatOut));
        exchange(&mut rig);
        let source = format!("{}\nevent at 90 do add a", DECAY.replace("3*a", init));
        load(&mut rig, &source, Some(Pace::UpToEvent(90.0)));
        exchange(&mut rig);
        assert_eq!((&rig.machine.phase, &rig.notices[..]), (&Phase::Paused, notices));
    }
}

#[test]
fn a_dead_worker_is_replaced_by_one_with_the_same_model_and_listing() {
    let mut rig = loaded(DECAY);
    rig.update(|run| run.list_steps(Some(Paging::default())));
    // Deaths with an answer in between do not add up.
    for deaths in 1..=4 {
        rig.kill(0);
        exchange(&mut rig);
        assert_eq!((rig.started, rig.notices.len()), (1 + deaths, deaths));
        let frame = rig.machine.frame.take().unwrap();
        assert_eq!((frame.phase, frame.listing.unwrap().total_rate), (Phase::Ready, 3.0));
    }
}

#[test]
fn after_three_deaths_in_a_row_only_a_load_starts_another_worker() {
    let mut rig = loaded(DECAY);
    for _ in 0..3 {
        rig.kill(0);
    }
    rig.update(|run| run.change(Command::Step));
    assert_eq!((&rig.machine.phase, rig.running()), (&Phase::Failed(Error::LiveWorkerDied), 0));
    load(&mut rig, DECAY, Some(Pace::FlatOut));
    exchange(&mut rig);
    assert_eq!(rig.machine.phase, Phase::Stuck);
}

#[test]
fn a_load_replaces_a_worker_that_is_overdue_and_no_other() {
    let mut rig = loaded(DECAY);
    rig.fire_timers();
    load(&mut rig, DECAY, None);
    load(&mut rig, DECAY, None);
    assert_eq!(rig.started, 1);
    rig.fire_timers();
    load(&mut rig, DECAY, None);
    assert_eq!((rig.started, rig.running(), rig.notices.len()), (2, 1, 0));
}

#[test]
fn a_worker_without_memory_or_module_is_not_replaced_until_the_next_load() {
    cwc_worker::memory::set_limit(600);
    let causes =
        [(Death::OutOfMemory, Error::OutOfMemory(600)), (Death::NotLoaded, Error::NotLoaded)];
    for (death, error) in causes {
        let mut rig = loaded(DECAY);
        rig.lose(0, death);
        assert_eq!((rig.running(), rig.notices.len()), (0, 0));
        assert_eq!(rig.machine.phase, Phase::Failed(error));
        load(&mut rig, DECAY, None);
        exchange(&mut rig);
        assert_eq!(rig.machine.phase, Phase::Ready);
    }
}

#[test]
fn a_load_replaces_a_worker_only_if_it_has_grown_large() {
    let mut rig = loaded(DECAY);
    for (megabytes, started) in [(20, 1), (300, 2)] {
        rig.grow(0, megabytes);
        load(&mut rig, DECAY, None);
        assert_eq!(rig.started, started);
    }
}
