//! The native measurements, in nanoseconds of processor time per step.

use std::hint::black_box;
use std::ops::Range;
use std::time::Instant;

use cpu_time::ProcessTime;
use cwc_sim::{Batch, Program, Recorder, Simulation};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::generated::{competition, fusion, lattice, many_rules, observed_cells};
use crate::{Figures, rebop_vilar};

const VILAR: &str = include_str!("models/vilar.cwc");
const PHOSPHATE: &str = include_str!("../../../../models/gallery/phosphate.cwc");
const PHOSPHATE_FLAT: &str = include_str!("models/phosphate-flat.cwc");
const QUORUM: &str = include_str!("models/quorum.cwc");
pub const COLONY: &str = include_str!("models/colony.cwc");
pub const DISH: &str = include_str!("models/dish.cwc");

pub fn program(source: &str, params: &[(&str, f64)]) -> Program {
    let params: Vec<_> = params.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
    Program::new(cwc_syntax::check(source, &params).into_model().expect("a valid model"))
}

/// 1,000 reactions among 300 species: a ring that keeps all alive, and random ones of both orders.
fn network() -> String {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut source = String::from("observe first = count(s0)\nsimulate until 5 samples 200\n");
    for at in 0..1000 {
        let [a, b, c, d] = [(); 4].map(|()| random.random_range(0..300));
        let k = random.random_range(0.5..1.5);
        source += &match at {
            0..300 => format!("init 100*s{at}\nrule s{at} => s{} @ {k}\n", (at + 1) % 300),
            300..650 => format!("rule s{a} => s{c} @ {k}\n"),
            _ => format!("rule s{a} s{b} => s{c} s{d} @ {k} / 100\n"),
        };
    }
    source
}

/// Does some work, and returns its number of steps.
type Work<'a> = Box<dyn FnMut() -> f64 + 'a>;

fn alone(program: &Program, runs: u64) -> Work<'static> {
    let program = program.clone();
    let run = move |run| {
        let start = Simulation::new(&program, 1, run).unwrap();
        let mut recorder = Recorder::new(start, &program.model().settings);
        let mut table = Vec::new();
        recorder.advance(f64::INFINITY, u64::MAX, &mut table).unwrap();
        black_box(table);
        recorder.simulation().steps() as f64
    };
    Box::new(move || (0..runs).map(&run).sum())
}

fn batch(program: &Program, runs: Range<u64>) -> f64 {
    let mut steps = 0;
    let mut batch = Batch::new(program, &program.model().settings, 1, runs);
    batch.work(u64::MAX, &mut |_, table, more| steps += black_box((table, more)).1).unwrap();
    steps as f64
}

fn ensemble(program: &Program, runs: u64, threads: u64) -> Work<'_> {
    Box::new(move || {
        std::thread::scope(|scope| {
            let spawn = |at| scope.spawn(move || batch(program, at * runs..(at + 1) * runs));
            let threads: Vec<_> = (0..threads).map(spawn).collect();
            threads.into_iter().map(|thread| thread.join().unwrap()).sum()
        })
    })
}

/// Goes on with one run, so that building a large term is not timed.
fn onward(source: &str, params: &[(&str, f64)]) -> Work<'static> {
    let mut run = Simulation::new(&program(source, params), 1, 0).unwrap();
    Box::new(move || {
        let before = run.steps();
        while run.steps() < before + 200_000 {
            assert_eq!(run.advance(f64::INFINITY, 100_000), Ok(cwc_sim::Stop::Budget));
        }
        (run.steps() - before) as f64
    })
}

/// Takes turns among the cases and keeps the best time of each, so that a busy spell hits all alike.
pub fn measure(figures: &mut Figures, rounds: u32, only: &str) {
    let [vilar, phosphate, flat, network, colony] =
        [VILAR, PHOSPHATE, PHOSPHATE_FLAT, &network(), COLONY].map(|source| program(source, &[]));
    // The mean over our runs stands in for the steps of rebop's, to about 1%.
    let steps = batch(&vilar, 0..32) / 32.0;
    figures.set("steps in a run", steps);
    let rebop = |run: fn(&cwc_core::Model, u64)| -> Work {
        let model = vilar.model();
        Box::new(move || (0..4).map(|seed| run(model, seed)).map(|()| steps).sum())
    };
    let mut cases = [
        ("rebop sparse", rebop(rebop_vilar::sparse)),
        ("rebop macro", rebop(rebop_vilar::compiled)),
        ("vilar", alone(&vilar, 4)),
        // As many runs as in the page: a tenth of a second is too short to time two threads.
        ("vilar ensemble", ensemble(&vilar, 256, 1)),
        ("vilar on two threads", ensemble(&vilar, 256, 2)),
        ("phosphate", alone(&phosphate, 40)),
        ("phosphate flat", alone(&flat, 40)),
        ("phosphate ensemble", ensemble(&phosphate, 160, 1)),
        ("network", alone(&network, 1)),
        ("colony", alone(&colony, 1)),
        ("dish of 100", onward(DISH, &[("cells", 100.0)])),
        ("dish of 100000", onward(DISH, &[("cells", 1e5)])),
        ("dish of 1000000", onward(DISH, &[("cells", 1e6)])),
        ("quorum of 100", onward(QUORUM, &[("cells", 100.0)])),
        ("quorum of 100000", onward(QUORUM, &[("cells", 1e5)])),
        ("rules, 20", onward(&many_rules(20), &[])),
        ("rules, 2000", onward(&many_rules(2000), &[])),
        ("lattice", alone(&program(&lattice(false), &[]), 1)),
        ("lattice flat", alone(&program(&lattice(true), &[]), 1)),
        ("observables, 0", alone(&program(&observed_cells(0), &[]), 1)),
        ("observables, 300", alone(&program(&observed_cells(300), &[]), 1)),
        ("fusion, large first", onward(&fusion("~X ~V"), &[])),
        ("fusion, small first", onward(&fusion("~V ~X"), &[])),
        ("rate, own", onward(&competition("0.1 * exp(0.01 * (own - 10))"), &[])),
        ("rate, mixed", onward(&competition("0.1 * exp(0.01 * (own - total / cells))"), &[])),
    ];
    for _ in 0..rounds {
        for (name, work) in cases.iter_mut().filter(|case| case.0.contains(only)) {
            let (wall, processor, steps) = (Instant::now(), ProcessTime::now(), work());
            figures.lower(name, processor.elapsed().as_secs_f64() * 1e9 / steps);
            figures.lower(&format!("{name}, wall"), wall.elapsed().as_secs_f64() * 1e9 / steps);
        }
    }
}
