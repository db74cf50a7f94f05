use cwc_core::RunError;
use cwc_sim::{Simulation, Stop};

use super::{FOREVER, observed, on_both_engines};

/// Checks the observables at each time.
fn assert_course(source: &str, course: &[(f64, &[f64])]) {
    for mut run in on_both_engines(source) {
        for &(time, values) in course {
            assert_ne!(run.advance(time, 100_000).unwrap(), Stop::Budget);
            assert_eq!(observed(&run), values, "at {time} in {source}");
        }
    }
}

#[test]
fn timed_events_fire_at_their_exact_time() {
    let course = [(0.0, &[2.0][..]), (2.5_f64.next_down(), &[2.0]), (2.5, &[4.0]), (10.0, &[10.0])];
    assert_course("event e: at 0 every 2.5 do add 2*a", &course);
}

#[test]
fn conditions_on_time_turn_exactly() {
    assert_course(
        "event e: when time >= 5 do add a",
        &[(4.9, &[0.0]), (5.0, &[1.0]), (9.0, &[1.0])],
    );
    assert_course("event e: when time > 5 do set a = time", &[(5.0, &[0.0]), (5.1, &[5.0])]);
    assert_course("event e: when time == 5 or time == 7 do add a", &[(6.0, &[1.0]), (9.0, &[2.0])]);
    assert_course("event e: when time >= count(a) + 1 do add a", &[(3.5, &[3.0])]);
}

#[test]
fn a_condition_fires_each_time_it_turns_true() {
    for mut run in on_both_engines("rule 0 => a @ 50\nevent e: when count(a) >= 3 do set a = 0") {
        run.advance(10.0, u64::MAX).unwrap();
        assert!(run.steps() > 300);
        assert_eq!(
            (run.event_firings()[0], run.counts()[0]),
            (run.steps() / 3, (run.steps() % 3) as f64)
        );
    }
    assert_course("init a\nevent e: when count(a) > 0 do add a", &[(0.0, &[2.0])]);
    assert_course("init a\nevent e: when count(a) > 0 after start do add a", &[(9.0, &[1.0])]);
}

#[test]
fn events_at_one_instant_read_first_and_then_set_off_others() {
    let source = "init a 2*b 0*c
        event e: at 1 do set a = count(b)
        event f: at 1 do set b = count(a)
        event g: when count(a) == 2 do add 7*c";
    assert_course(source, &[(1.0, &[2.0, 1.0, 7.0])]);
}

#[test]
fn actions_reach_their_place_and_never_go_below_zero() {
    let source = "init 9*a (m | a) (m | 4*a (m |)) (n | 3*a)
        event e: at 1 do remove 2*a in m
        event f: at 2 do set a = 5 in m
        observe all = count(a)";
    assert_course(source, &[(1.0, &[14.0]), (2.0, &[27.0])]);
}

#[test]
fn a_run_waits_for_an_event_that_wakes_it() {
    let source = "param k = 0\ninit 5*a\nrule a => 0 @ k\nevent e: at 100 do set param k = 1e3";
    for mut run in on_both_engines(source) {
        assert_eq!((run.advance(50.0, 100), run.steps()), (Ok(Stop::Time), 0));
        assert_eq!((run.advance(FOREVER, 1), run.last_rule()), (Ok(Stop::Budget), None));
        assert_eq!((run.advance(FOREVER, 1), run.last_rule()), (Ok(Stop::Budget), Some(0)));
        assert_eq!((run.advance(FOREVER, 100), run.steps()), (Ok(Stop::Stuck), 5));
        assert!(run.time() > 100.0 && run.time() < 100.1 && run.params() == [1e3]);
    }
}

#[test]
fn a_resumed_run_does_not_repeat_events() {
    let source = "event e: at 0 every 0.1 do add a\nevent f: when time > 1 do add 100*a";
    for first in on_both_engines(source) {
        let mut run = Simulation::resume(first.program(), &first.term(), 3.0, &[], 1, 0).unwrap();
        run.advance(3.25, 100).unwrap();
        assert_eq!(observed(&run), [2.0]);
    }
}

#[test]
fn endless_events_keep_to_the_budget() {
    for mut run in on_both_engines("event e: at 0 every 1e-9 do add a") {
        assert_eq!((run.advance(1.0, 50), observed(&run)), (Ok(Stop::Budget), vec![50.0]));
    }
}

#[test]
fn bad_events_are_named() {
    for (source, words) in [
        ("event e: at 1 do set a = 0.5", "whole number"),
        ("event e: at 1 do set a = count(a) - 1", "whole number"),
        ("param k = 1\nevent e: at 1 do set param k = 1 / count(a)", "finite"),
        (
            "event e: when count(a) == 0 do add a\nevent f: when count(a) == 1 do remove a",
            "no time passes",
        ),
    ] {
        for mut run in on_both_engines(source) {
            let error = run.advance(2.0, u64::MAX).unwrap_err();
            assert!(
                matches!(error, RunError::BadEvent { .. }) && error.to_string().contains(words)
            );
        }
    }
}

#[test]
fn setting_a_param_leaves_the_run_before_it_as_it_was() {
    let params: String =
        (0..12).map(|n| format!("param k{n} = 1\nrule a => a b{n} @ k{n}\n")).collect();
    let mut source = format!(
        "{params}init a (m |)\nrule (m ~x | ~X) => 2*(m ~x | ~X) @ 0.1\nrule (m |) => 0 @ 0.1\n"
    );
    let firings_at = |source: &str, time| {
        let program = cwc_sim::Program::new(cwc_syntax::compile(source).unwrap());
        let mut run = cwc_sim::Simulation::new(&program, 4, 0).unwrap();
        run.advance(time, u64::MAX).unwrap();
        (run.firings().to_vec(), run.rule_rates().unwrap())
    };
    for param in 0..12 {
        let time = 3.0 * (param + 1) as f64;
        let before = firings_at(&source, time - 0.001);
        source += &format!("event at {time} do set param k{param} = 2\n");
        assert_eq!(firings_at(&source, time - 0.001), before, "k{param}");
        assert_eq!((before.1[param], firings_at(&source, time).1[param]), (1.0, 2.0));
    }
}

/// Among many triggers, those that cannot have changed are passed over. Alone, none ever is.
#[test]
fn an_event_among_many_fires_as_it_does_alone() {
    let triggers = [
        "when count(a) > #",
        "when # >= count(a)",
        "when count(a) == # and count(b) != 3",
        "when count(a) < # + k",
        "when count(a) + count(b) > #",
        "when count(a) > count(b) + #",
        "when time > # and count(a) > 9",
        "when time >= # + 0.5",
        "when time < # or time > # + 1",
        "when time > count(a) + #",
        "when if(count(b), count(a), k) > #",
        "when count(c#)",
        "at # every 7",
    ];
    // With no rules, nothing is random.
    let base = "param k = 0\nevent at 11 every 13 do set param k = 5 - k\n\
        event at 0 every 0.25 do set a = round(12 + 12 * sin(time)), set b = floor(3 + 3 * cos(3 * time))\n";
    let toggles = (0..25).map(|n| format!("set c{n} = floor(time / {}) == 3", n / 3 + 1));
    let base = format!("{base}event at 0 every 1 do {}\n", Vec::from_iter(toggles).join(", "));
    let firings = |events: &[String]| {
        let mut run = super::start(&(base.clone() + &events.concat()));
        assert_eq!(run.advance(40.0, u64::MAX).unwrap(), Stop::Time);
        run.event_firings()[3..].to_vec()
    };
    let event = |trigger: &str, n: u32| {
        format!("event {} do add z\n", trigger.replace('#', &n.to_string()))
    };
    let events: Vec<_> =
        triggers.iter().flat_map(|it| (0..25).map(move |n| event(it, n))).collect();
    let alone: Vec<_> = events.chunks(1).flat_map(firings).collect();
    assert_eq!(firings(&events), alone);
    assert!(alone.chunks(25).all(|kind| kind.iter().sum::<u64>() >= 25), "{alone:?}");
}

#[test]
fn each_of_many_thresholds_fires_at_the_step_that_passes_it() {
    let events = (0..1000).map(|n| format!("event when count(a) > {} do add b\n", n * 7 % 1000));
    let source = format!("rule 0 => a @ 100\n{}", String::from_iter(events));
    for mut run in on_both_engines(&source) {
        for time in 1..9 {
            run.advance(time.into(), u64::MAX).unwrap();
            assert_eq!(observed(&run), [run.steps() as f64; 2]);
        }
        assert!(run.steps() > 600);
    }
}
