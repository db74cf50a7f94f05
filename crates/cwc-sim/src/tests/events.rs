//! Events in both engines, against their definition on canonical terms.

use cwc_core::RunError;
use cwc_core::events::{Moment, Schedule, State};

use super::generate::Generator;
use super::{on_tree, program};
use crate::simulation::Steps;
use crate::{Simulation, Stop};

const EVENTS: [&str; 6] = [
    "event start: at 0 do set a = 5, add 2*b in a",
    "event beat: at 0.02 every 0.03 do remove a in b, set b = all in a, set param k = 1.5 - k",
    "event low: when all < 6 after start do add 3*a\nevent echo: when all >= 8 do remove 2*a, add b",
    "event one: at 0.05 do set a = count(b)\nevent two: at 0.05 do set b = all",
    "event late: when time > 0.01 * all do add a in a, set param k = k + 0.1",
    "event flip: when k > 1 do set param k = 0.5, add b\nevent flop: when some > 1 do set param k = 2",
];

/// Takes only the steps from the run, and everything else from the definition. Gives the rounds seen.
fn follow(mut run: Simulation, source: &str) -> u64 {
    let program = run.program().clone();
    let (model, mut rounds) = (program.model(), 0);
    let (mut store, mut schedule) = (model.store.clone(), Schedule::new(model));
    let (mut state, mut moment) = (State::initial(model).unwrap(), Moment::At(0.0));
    for _ in 0..25 {
        let time = moment.time();
        let mut fired = state.fire(model, &mut store, &mut schedule, moment);
        if let (&Ok(before), true) = (&fired, schedule.turns_just_after()) {
            let after = state.fire(model, &mut store, &mut schedule, Moment::After(time));
            fired = after.map(|after| before + after);
        }
        match (fired, run.spend(time.next_up(), &mut { u64::MAX }, Steps::Hold)) {
            (Err(error), stop) => {
                assert_eq!(stop, Err(error), "{source}");
                break;
            }
            // Random rates may be negative.
            (_, Err(RunError::BadRate { .. })) => break,
            (Ok(more), stop) => {
                assert!(stop.is_ok(), "{stop:?} in {source}");
                rounds += more;
            }
        }
        assert_eq!(run.term().erase(&mut store), state.term, "at {time} in {source}");
        assert_eq!(run.params(), state.params, "at {time} in {source}");
        let instant = schedule.next_instant();
        moment = match run.advance(instant.next_down(), 1) {
            _ if run.compartments() > 30 => break,
            Ok(Stop::Budget) => {
                assert!(run.last_rule().is_some(), "an event came early in {source}");
                state.term = run.term().erase(&mut store);
                Moment::At(run.time())
            }
            Ok(Stop::Time) if instant.is_finite() => Moment::At(instant),
            _ => break,
        };
    }
    rounds
}

#[test]
fn both_engines_fire_events_as_the_definition_does() {
    let mut rounds = [0, 0];
    for seed in 0..300 {
        let events = [seed, seed / 6].map(|at| EVENTS[at as usize % EVENTS.len()]).join("\n");
        let source = Generator::model(seed, seed % 4 > 0) + &events;
        let program = program(&source);
        rounds[0] += follow(on_tree(&program, seed, 0), &source);
        if super::is_network(&program) {
            rounds[1] += follow(Simulation::new(&program, seed, 0).unwrap(), &source);
        }
    }
    assert!(rounds.iter().all(|&rounds| rounds > 500), "{rounds:?}");
}

const RESTRUCTURING: [&str; 7] = [
    "at 0 every 0.02 do add (a | b (b | [all]*a))",
    "at 0.01 every 0.03 do add (b |) [2]*a in a, remove a",
    "at 0 every 0.03 do each (a ~x | ~X) => (b ~x | ~X) (a | [count(a in ~X)]*b)",
    "at 0.01 every 0.02 do set param k = k + 1, each (~x | a ~X) => ~X (~x | [count(b)]*a) in a",
    "at 0 every 0.04 do each (~x | ~X) => (a ~x | (b | ~X)) in b, each (b |) => 0",
    "at 0.01 every 0.02 do each (~x | ~X) => 2*(~x | ~X) [count((~y | ~Y) in ~X)]*a in a",
    "when all > 4 do add (a | a), each (~x | 2*a ~X) => [count((a ~y | ~Y))]*b, set a = 0",
];

#[test]
fn the_tree_restructures_in_place_as_the_definition_does() {
    let mut rounds = 0;
    for seed in 0..420 {
        let event = RESTRUCTURING[seed as usize % RESTRUCTURING.len()];
        let source = Generator::model(seed, seed % 4 == 0) + &super::oracle::padding(seed / 7);
        let source = format!("{source}event shape: {event}");
        let mut run = on_tree(&program(&source), seed, 0);
        rounds += follow(run.clone(), &source);
        // What the engine keeps must be right afterwards too.
        let mut store = run.program().model().store.clone();
        for _ in 0..12 {
            if run.advance(0.1, 1).is_err() || run.compartments() > 30 {
                break;
            }
            super::oracle::checked_steps(&run, &mut store, &source);
        }
    }
    assert!(rounds > 500, "{rounds}");
}

#[test]
fn a_restructuring_event_costs_only_what_it_touches() {
    let source = "init 20000*(cell | a (n |))
        rule (cell ~x | ~X) => 0 @ 1e-12
        event feed: at 1 every 1 do add (food | (n | b))
        event digest: at 1 every 1 do each (n | b) => c in food, each (food | c) => d
        observe eaten = count(d)";
    let mut run = Simulation::new(&program(source), 1, 0).unwrap();
    assert_eq!(run.advance(100.0, 5_000), Ok(Stop::Time));
    assert_eq!((run.counts(), run.compartments()), (&[100.0][..], 40_000));
}
