//! Each method against closed forms, and against the others.

mod explore;
mod export;
mod graph;
mod long_run;
mod property;
mod solve;

use std::rc::Rc;

use cwc_core::Model;

fn model(source: &str) -> Rc<Model> {
    Rc::new(cwc_syntax::compile(source).unwrap())
}

/// Within `tolerance`, relative to values above 1.
#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    let allowed = tolerance * expected.abs().max(1.0);
    assert!((found - expected).abs() <= allowed, "{found} is not {expected}");
}

fn poisson(mean: f64, count: f64) -> f64 {
    (count * mean.ln() - mean - libm::lgamma(count + 1.0)).exp()
}

const PHOSPHATE: &str = "param phosphate = 5
init phosphate*Pi (pore | (5*PhoR 5*PhoRP | 10*PhoB PhoGenes))
rule Pi (pore ~x | ~X) <=> (pore ~x | Pi ~X) @ 0.1, 0.1
rule Pi (PhoR ~x | ~X) <=> (PhoRP ~x | ~X) @ 0.01, 0.005
rule (PhoR ~x | PhoB ~X) => (PhoR ~x | PhoBP ~X) @ 0.001
rule (PhoRP ~x | PhoBP ~X) => (PhoRP ~x | PhoB ~X) @ 1e-4
rule PhoBP PhoGenes => PhoBP PhoGenes PhoProt @ 1e-4
rule PhoProt => 0 @ 8e-5
observe periplasmic = count(Pi in pore)
observe bound = count(PhoRP)
observe active = count(PhoBP)
observe target = count(PhoProt)
";
