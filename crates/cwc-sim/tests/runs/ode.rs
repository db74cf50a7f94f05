//! The method `ode`, against solutions in closed form.

use std::f64::consts::{E, PI};

use cwc_sim::{Program, Recorder, SampleTimes, Simulation, Stop};

use crate::{observed, program};

fn ode(source: &str) -> String {
    format!("{source}\nsimulate method ode")
}

fn table(program: &Program, times: &[f64], budget: u64) -> Result<Vec<f64>, String> {
    let run = Simulation::new(program, 0, 0).map_err(|error| error.to_string())?;
    let (mut recorder, mut table) =
        (Recorder::new(run, SampleTimes::chosen(times).unwrap()), Vec::new());
    while !recorder.finished() {
        recorder.advance(f64::INFINITY, budget, &mut table).map_err(|error| error.to_string())?;
    }
    Ok(table)
}

#[track_caller]
fn assert_near(found: &[f64], right: &[f64], tolerance: f64) {
    let is_near = |(found, right): (&f64, &f64)| (found - right).abs() <= tolerance * right.abs();
    assert!(
        found.len() == right.len() && found.iter().zip(right).all(is_near),
        "{found:?}, not {right:?}"
    );
}

/// The observables at one time.
#[track_caller]
fn assert_at(source: &str, time: f64, right: &[f64]) {
    assert_near(&table(&program(&ode(source)), &[time], u64::MAX).unwrap(), right, 1e-5);
}

#[track_caller]
fn assert_fails(source: &str, words: &str) {
    let error = table(&program(&ode(source)), &[10.0], u64::MAX).unwrap_err();
    assert!(error.contains(words), "{error}");
}

#[test]
fn mass_action_is_its_limit_for_large_numbers() {
    assert_at("init 4*a\nrule a a => 0 @ 0.5", 3.0, &[4.0 / 7.0]);
    assert_at("init 2*a 3*b\nrule a a a b => a a a b c", 1.0, &[2.0, 3.0, 4.0]);
    // Γ(3/2) is half the root of π.
    assert_at("init 4*a\nrule 0.5*a => 0.5*a 0.25*b", 1.0, &[4.0, 1.0 / PI.sqrt()]);
    assert_at("init 1e-9*a\nrule a => a b @= count(a in after)", 1.0, &[1e-9, 1e-9]);
    assert_at("init 0*a\nrule a => b @ 1 / count(a)", 1.0, &[0.0, 0.0]);
}

#[test]
fn a_whole_rate_has_either_sign_and_needs_no_reactant() {
    assert_at("rule a => b @= 2", 1.0, &[-2.0, 2.0]);
    assert_at("init [-1]*b\nrule a => b @= -2", 1.0, &[-3.0, 2.0]);
    assert_at("init (m |)\nrule a => b @= 2 in m\nobserve b = count(b in m)", 1.0, &[2.0]);
    assert_at("init 2*a\nrule 0 => [count(a) * time]*b", 3.0, &[2.0, 9.0]);
}

#[test]
fn tolerances_suit_every_size_in_one_model() {
    let source =
        "init 1e12*a 1e-24*b\nrule a => 0\nrule b => c @ 3\nrule 0 => d @ 1e-24\nrule d => 0 @ 20";
    let small = (-6.0_f64).exp();
    assert_at(source, 2.0, &[1e12 / (E * E), 1e-24 * small, 1e-24 * (1.0 - small), 5e-26]);
    for rate in [1e-12, 1e12] {
        assert_at(&format!("init a\nrule a => b @ {rate}"), 1.0 / rate, &[1.0 / E, 1.0 - 1.0 / E]);
    }
}

#[test]
fn a_stiff_system_takes_few_steps() {
    let source = "init a\nrule a => b @ 0.04\nrule b b => b c @ 6e7\nrule b c => a c @ 1e4";
    let mut run = Simulation::new(&program(&ode(source)), 0, 0).unwrap();
    assert_eq!(run.advance(40.0, 20_000), Ok(Stop::Time));
    assert_near(&observed(&run), &[0.715_827_07, 9.185_534_8e-6, 0.284_163_75], 1e-5);
    assert_eq!(run.advance(4e10, 40_000), Ok(Stop::Time));
}

#[test]
fn compartments_nest_and_repeat() {
    let source = "init 3*(cell 0.5*r | 1.5*a (core |))
        rule a (core ~x | ~X) => (core ~x | 0.5*a ~X)
        rule r -> 2.5*s
        observe inner = count(a in core)
        observe s = count(s)
        observe each = mean(count(a in ~X) for (core ~x | ~X))";
    let gone = 1.0 - 1.0 / E;
    assert_at(source, 1.0, &[2.25 * gone, 3.75 * gone, 0.75 * gone]);
}

#[test]
fn no_pulse_is_stepped_over() {
    for (pulse, area) in [
        ("time > 500 and time < 500.001", 1e-3),
        ("if(abs(time - 500) < 1e-3, 1, 0)", 2e-3),
        ("(time - 500)^2 < 1e-6", 2e-3),
        ("time - 100 * floor(time / 100) > 99.999", 9e-3),
        ("sin(time) > cos(1e-3)", 152.0 * 2e-3),
        ("sin(100 * time) > 0.5 and time < 300 * 3.141592653589793", 100.0 * PI),
        ("max(0, 1e-3 - abs(time - 500))", 1e-6),
        ("exp(-((time - 500) / 0.01)^2)", 0.01 * PI.sqrt()),
        ("count(t) > 500 and count(t) < 500.001", 1e-3),
    ] {
        assert_at(&format!("rule 0 => t\nrule 0 => a @= {pulse}"), 952.0, &[952.0, area]);
    }
    assert_at("rule 0 => a @ max(0, time - 5)", 7.0, &[2.0]);
    assert_at("rule 0 => a @ if(time < 4, sqrt(4 - time), 0)", 7.0, &[16.0 / 3.0]);
}

#[test]
fn a_rate_that_switches_at_a_threshold_holds_the_amount_there() {
    let source = ode("init 2*a\nrule 0 => a\nrule a => b @= if(count(a) > 1, 3, 0)");
    assert_near(&table(&program(&source), &[5.0], u64::MAX).unwrap(), &[1.0, 6.0], 1e-3);
    assert_at(
        "init a\nrule a => b @= if(count(a) > 0, sqrt(count(a)), 0)\nobserve b = count(b)",
        5.0,
        &[1.0],
    );
}

#[test]
fn events_fire_at_the_roots_of_their_conditions() {
    assert_at(
        "init a\nrule a => 0\nevent when count(a) < 0.5 do stop\nobserve t = time",
        9.0,
        &[2.0_f64.ln()],
    );
    assert_at(
        "init a\nrule a => 2*a\nevent when count(a) >= 2 do set a = 1",
        10.5 * 2.0_f64.ln(),
        &[2.0_f64.sqrt()],
    );
    assert_at("event when sin(time) > 0.9999 do add 0.5*a", 100.0, &[8.0]);
    assert_at(
        "param k = 1\nrule 0 => a @ k\nevent at 1 every 1 do set param k = k / 2, remove 0.25*a",
        3.0,
        &[1.0],
    );
    let many = "for i = 1 to 40: event when time^2 > i do add a";
    assert_at(many, 5.5, &[30.0]);
}

const OSCILLATOR: &str = "param k = 1.5\nparam start = 2 * k\ninit start*x y
    rule x => 2*x @ k\nrule x y => 2*y\nrule y => 0 @ if(count(x) > 2, 3, 2.5)
    event when count(y) > 2 do add 0.01*x\nsimulate method ode until 30";

#[test]
fn samples_and_pauses_do_not_change_the_path() {
    let program = program(OSCILLATOR);
    let times = Vec::from_iter((1..=3000).map(|nth| f64::from(nth) / 100.0));
    let (once, often) =
        (table(&program, &[30.0], u64::MAX).unwrap(), table(&program, &times, 1).unwrap());
    assert_eq!(once, often[often.len() - 2..]);
}

#[test]
fn a_clone_goes_on_exactly_as_the_original() {
    let mut run = Simulation::new(&program(OSCILLATOR), 0, 0).unwrap();
    let mut clones = Vec::new();
    while run.advance(30.0, 1234) == Ok(Stop::Budget) {
        clones.push(run.clone());
    }
    assert!(clones.len() > 10);
    for mut clone in clones {
        assert_eq!(clone.advance(30.0, u64::MAX), Ok(Stop::Time));
        assert_eq!(observed(&clone), observed(&run));
    }
}

#[test]
fn params_are_rebound_without_the_source_and_amounts_follow() {
    let checked = cwc_syntax::read(OSCILLATOR, &[]);
    let rebound = Program::new(checked.params.rebind(&checked.model, &[(0, 0.7)]).unwrap());
    let written = program(&OSCILLATOR.replace("1.5", "0.7"));
    assert_eq!(table(&rebound, &[0.0, 5.0], u64::MAX), table(&written, &[0.0, 5.0], u64::MAX));
}

#[test]
fn what_has_no_limit_is_refused_by_name() {
    assert_fails("init (m |)\nrule split: (m ~x | ~X) => 2*(m ~x | ~X)", "rule `split` makes");
    assert_fails("rule burst: 0 => [poisson(2)]*a", "rule `burst` draws from `poisson`");
    assert_fails("init [poisson(2)]*a", "`init` draws");
    assert_fails("event feed: at 1 do add (m |)", "event `feed` adds");
    assert_fails("init (m | a)\nrule swap: (m | a) => (m | b)", "rule `swap` has an exact match");
    assert_fails("init (m | a)\nrule m -> n\nrule die: a => 0 in m", "depends on `m`");
}

#[test]
fn a_failure_names_its_time_and_cause() {
    assert_fails("init a\nrule a a => 3*a", "`a` grows without bound");
    assert_fails("init a\nrule a a => 3*a @ 2.5", "time 0.");
    assert_fails(
        "rule root: 0 => a @= sqrt(2 - time)",
        "time 2: the rate of rule `root` comes to NaN",
    );
    assert_fails(
        "rule ratio: 0 => a @= 1 / count(a)",
        "time 0: the rate of rule `ratio` comes to inf",
    );
    assert_fails(
        "init a\nrule 0 => b @= 1e9 * count(a)\nrule 0 => a @= -1e9 * count(b)",
        "would not reach the end",
    );
}
