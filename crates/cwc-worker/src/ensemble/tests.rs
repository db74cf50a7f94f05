use std::cell::Cell;

use super::*;
use crate::{Service, Turn};

const DECAY: &str = "param k = 1\ninit 400*a\nrule a => 0 @ k\nobserve root = sqrt(count(a))\n\
    simulate until 2 samples 4 runs 200\n";

/// Plays the page with workers that take turns. The first of them dies in round `death`.
fn gather(source: &str, workers: usize, death: Option<u32>) -> Gathering {
    let plan = Plan { source: source.to_owned(), seed: 5, runs: None, sweep: true };
    let mut gathering =
        Gathering::new(&plan, &cwc_syntax::compile(source).unwrap(), workers).unwrap();
    let now = Cell::new(0.0);
    // So fast a clock that tasks span several turns and reports.
    let clock = || now.replace(now.get() + 40.0);
    let spawn = || {
        let mut sampler = Sampler::default();
        sampler.handle(Request::Plan(1, plan.clone()), &mut Turn::new(&clock));
        sampler
    };
    let mut samplers: Vec<Sampler> = (0..workers).map(|_| spawn()).collect();
    for round in 0.. {
        if death == Some(round) {
            assert!(!gathering.is_over());
            gathering.lose(0);
            samplers[0] = spawn();
        }
        for (worker, sampler) in samplers.iter_mut().enumerate().rev() {
            let mut turn = Turn::new(&clock);
            if let Some(task) = gathering.assign(worker) {
                sampler.handle(Request::Task(task), &mut turn);
            }
            sampler.work(&mut turn);
            turn.into_replies().into_iter().for_each(|report| gathering.receive(worker, report));
        }
        if gathering.is_over() {
            break;
        }
    }
    gathering
}

#[test]
fn neither_the_number_of_workers_nor_a_death_changes_the_result() {
    for source in [DECAY.to_owned(), format!("{DECAY}sweep k = 0.5, 1, 2")] {
        let alone = gather(&source, 1, None);
        assert!(alone.csv().is_some());
        for (workers, death) in [(3, None), (1, Some(3)), (1, Some(4)), (2, Some(2))] {
            let together = gather(&source, workers, death);
            assert_eq!(together.csv(), alone.csv());
            assert_eq!(together.traces(), alone.traces());
        }
    }
}

#[test]
fn the_first_failure_stands_whoever_finds_one_first() {
    let source = "init a\nrule a => b @ 30\nrule a => c\nrule c => 0 @ 1 - 2 * count(c)\n\
        simulate samples 2 runs 500";
    let alone = gather(source, 1, None);
    assert!(alone.failure().is_some() && alone.csv().is_none());
    assert_eq!(gather(source, 9, None).failure(), alone.failure());
}

#[test]
fn an_experiment_too_large_for_the_page_is_refused() {
    let source = "param k = 1\ninit a\nsimulate samples 100000\nsweep k = 1 to 9 points 100";
    let plan = Plan { source: source.to_owned(), sweep: true, ..Plan::default() };
    let refusal = Gathering::new(&plan, &cwc_syntax::compile(source).unwrap(), 1).unwrap_err();
    assert!(refusal.contains("10000100 numbers"), "{refusal}");
}
