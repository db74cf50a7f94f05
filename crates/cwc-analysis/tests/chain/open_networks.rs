//! The long run of infinite chains, against closed forms.

use cwc_analysis::{Allowance, Error, Limits, LongRun, long_run};

use crate::{assert_near, model, poisson};

const TRANSLATION: &str =
    "rule m => 0\nrule m => m p @ 4\nrule p => 0 @ 0.1\nobserve P = count(p)\n";

fn settle(source: &str) -> LongRun {
    long_run(model(source), Allowance::default()).finish().unwrap()
}

fn refusal(source: &str) -> Error {
    let allowance = Allowance { limits: Limits::states(120_000), ..Allowance::default() };
    long_run(model(source), allowance).finish().map(|found| found.fates).unwrap_err()
}

#[track_caller]
fn assert_moments(found: &LongRun, mean: f64, variance: f64, tolerance: f64) {
    let spread = found.observables[0].as_ref().unwrap().0;
    assert_near(spread.mean, mean, tolerance);
    assert_near(spread.deviation, variance.sqrt(), tolerance);
}

/// The first observable must be Poisson, within the error that is stated.
#[track_caller]
fn assert_poisson(found: &LongRun, mean: f64) {
    let distribution = &found.observables[0].as_ref().unwrap().1;
    let gap: f64 = distribution.iter().map(|&(count, p)| (p - poisson(mean, count)).abs()).sum();
    assert!(!found.complete && gap <= found.error && found.error < 1e-4, "{gap} {}", found.error);
}

/// The variance of a protein that is made as in [`TRANSLATION`] from a Poisson number of mRNAs.
fn protein_variance(mean: f64) -> f64 {
    mean * (1.0 + 4.0 / 1.1)
}

#[test]
fn two_stage_expression_from_any_start() {
    for start in ["0", "300*m 6000*p"] {
        let found = settle(&format!("init {start}\nrule 0 => m @ 5\n{TRANSLATION}"));
        assert_moments(&found, 200.0, protein_variance(200.0), 1e-8);
        assert!(found.lost <= 1e-10 && found.components == 1);
    }
}

#[test]
fn conversions_are_poisson_in_two_and_three_species() {
    let two = "rule 0 => a @ 150\nrule a => b\nrule b => 0 @ 0.5\nobserve B = count(b)";
    assert_poisson(&settle(two), 300.0);
    let three = "rule 0 => a @ 15\nrule a => b @ 3\nrule b => c @ 2\nrule c => 0 @ 0.1\n\
        observe C = count(c)";
    assert_poisson(&settle(three), 150.0);
}

#[test]
fn fast_dimerisation_is_poisson() {
    let source = "rule 0 <=> a @ 200, 1\nrule a a <=> d @ 1e4, 2e6\nobserve D = count(d)";
    assert_poisson(&settle(source), 100.0);
}

#[test]
fn a_slow_telegraph_gene_is_a_mixture() {
    let gene = "init off\nrule off <=> on @ 1e-11, 3e-11\nrule on => on m @ 5\n";
    let variance = 0.25 * protein_variance(200.0) + 0.25 * 0.75 * 200.0 * 200.0;
    assert_moments(&settle(&format!("{gene}{TRANSLATION}")), 50.0, variance, 1e-7);
}

#[test]
fn fleeting_states_that_split_a_cell_are_followed() {
    let source = "param F = 1e9\ninit (cell |)\nrule 0 => P @ 5 in cell\nrule cell -> dividing\n\
        rule P => Q @ F in dividing\nrule P => 0 @ F in dividing\nrule Q => P @ F in closing\n\
        rule (dividing | ~X) => (closing | ~X) @ F * (count(P in ~X) == 0)\n\
        rule (closing | ~X) => (cell | ~X) @ F * (count(Q in ~X) == 0)\nobserve N = count(P)";
    assert_moments(&settle(source), 10.0, 10.0 + 100.0 / 3.0, 1e-7);
}

#[test]
fn the_far_mode_of_a_symmetric_switch_has_half_the_probability() {
    let source = "init 300*a\nrule a => 0\nrule b => 0\nobserve A = count(a) > count(b)\n\
        rule 0 => a @ 5 + 300 / (1 + (count(b) / 80)^3)\n\
        rule 0 => b @ 5 + 300 / (1 + (count(a) / 80)^3)";
    let found = settle(source);
    assert_moments(&found, 0.5, 0.25, 1e-6);
    assert!(found.states < 150_000, "{}", found.states);
}

#[test]
fn an_uneven_switch_agrees_with_the_whole_of_a_capped_chain() {
    let switch = |cap: u32| {
        settle(&format!(
            "init 60*a\nrule a => 0\nrule b => 0\nobserve A = count(a)\n\
            rule 0 => a @ (count(a) < {cap}) * (1 + 60 / (1 + (count(b) / 12)^3))\n\
            rule 0 => b @ (count(b) < {cap}) * (1 + 62 / (1 + (count(a) / 12)^3))"
        ))
    };
    let (capped, open) = (switch(200), switch(1_000_000_000));
    assert!(capped.complete && !capped.fates[0].truncated && open.fates[0].truncated);
    let spread = capped.observables[0].as_ref().unwrap().0;
    assert_moments(&open, spread.mean, spread.deviation.powi(2), 1e-6);
}

#[test]
fn a_long_way_to_the_likely_states_is_not_taken_for_endless_growth() {
    let found =
        settle("init 100000*a\nrule 0 <=> a @ 50, 1\nrule 0 <=> b @ 20, 1\nobserve A = count(a)");
    assert_poisson(&found, 50.0);
}

#[test]
fn an_edge_too_remote_for_a_number_is_not_said_to_be_zero() {
    let found = settle("rule 0 <=> a @ 5, 1");
    assert_eq!((found.fates[0].truncated, found.lost_text(2).as_str()), (true, "less than 1e-300"));
}

#[test]
fn each_fate_has_its_probability_however_slowly_it_is_met() {
    let genes = "init g\nrule g => u @ 1e-12\nrule g => v @ 3e-12\nrule g => g m\n\
        rule u => u m @ 2\nrule v => v m @ 4\n";
    let found = settle(&format!("{genes}{TRANSLATION}"));
    assert_eq!(found.components, 2);
    assert_near(found.fates[0].probability, 0.75, 1e-6);
    assert_near(found.settling_time, 0.25e12, 1e-6);
    assert_moments(&found, 140.0, protein_variance(140.0) + 0.25 * 0.75 * 6400.0, 1e-5);
}

#[test]
fn a_population_that_must_die_out_is_not_said_to_last() {
    let source = "init 400*a\nrule a => 2*a @ 2\nrule a => 0\nrule a a => a @ 0.005\n\
        rule 0 <=> b @ 300, 1\ninit 300*b";
    assert!(matches!(refusal(source), Error::RareSwitch { .. }));
}

#[test]
fn growth_that_a_rare_state_sets_off_is_not_overlooked() {
    let source = "init 20*a 300*b\nrule 0 <=> a @ 20, 1\nrule 0 <=> b @ 300, 1\n\
        rule 250*a => c @= 1000\nrule c => c d @ 1000";
    assert!(matches!(refusal(source), Error::RareSwitch { .. }));
}

#[test]
fn a_chain_with_no_long_run_is_refused() {
    let drifting = "rule 0 => a @ 1.2\nrule a => 0 @= 1\nrule 0 => b @ 1.2\nrule b => 0 @= 1";
    for growing in ["rule b => a b @ 0.05\nrule 0 <=> b @ 20, 1", drifting].map(refusal) {
        assert!(matches!(growing, Error::Wandering { .. }), "{growing}");
    }
    // A walk without drift has next to nothing on any one state, and so on the edge.
    let wandering = model("rule 0 => a\nrule a => 0 @= 1");
    let allowance =
        Allowance { limits: Limits::states(120_000), lost: 1e-4, ..Allowance::default() };
    assert!(long_run(wandering, allowance).finish().is_err());
}

#[test]
fn a_sum_that_only_constant_rates_change_is_refused_by_name() {
    for (source, sum) in [
        ("rule 0 => A @ 10\nrule 0 => B @ 10\nrule A B => 0", "of `A` and `B` is"),
        ("init G\nrule G => G A\nrule G => G B @ 2\nrule A 2*B => 0", "of `A` and `B` is"),
        ("rule 0 => a\nrule 0 <=> b @ 20, 1", "the amount of `a` is"),
        ("init (c |)\nrule 0 => a in c\nrule a <=> b @ 1, 2 in c", "of `a` and `b` is"),
    ] {
        let error = refusal(source);
        assert!(matches!(error, Error::FreeWalk(_)) && error.to_string().contains(sum), "{error}");
    }
}

#[test]
fn a_walk_that_the_rules_do_not_give_away_is_refused_long_before_the_limit() {
    let source = "rule 0 => A @ 10 + (count(A) == count(B))\nrule 0 => B @ 10\nrule A B => 0";
    let found = long_run(model(source), Allowance::default()).finish().map(|found| found.states);
    assert!(matches!(found, Err(Error::Unsettled { states: ..200_000, .. })), "{found:?}");
}

#[test]
fn a_source_that_stops_or_is_drained_is_no_free_walk() {
    let beside = "rule 0 <=> c @ 20, 1\nobserve C = count(c)";
    for source in [
        "rule 0 => a @ 0",
        "init G\nrule 2*G => 2*G a",
        "rule 0 => a @ count(a) < 2",
        "rule 0 => a\nevent when count(a) > 2 do set a = 0",
        "rule 0 => a\nrule 2*a => 0",
    ] {
        assert_moments(&settle(&format!("{source}\n{beside}")), 20.0, 20.0, 1e-6);
    }
}

#[test]
fn a_deviation_that_does_not_exist_is_refused() {
    // The probability of n falls as 1/n³.
    let heavy = refusal("rule 0 => a @ count(a) + 1\nrule a => 0 @= count(a) + 3");
    assert!(matches!(heavy, Error::Drifting { .. }), "{heavy}");
}

#[test]
fn a_mean_that_lives_on_a_remote_edge_is_refused() {
    // The probability of n falls as 0.998ⁿ, to about 1e-46 on the first edge.
    let source = "rule 0 => a @ 998\nrule a => 0 @= 1000\nobserve N = 1.003^count(a)";
    let allowance = Allowance { limits: Limits::states(60_000), ..Allowance::default() };
    let found = long_run(model(source), allowance).finish().map(|found| found.observables.len());
    assert!(matches!(found, Err(Error::Drifting { .. })), "{found:?}");
}
