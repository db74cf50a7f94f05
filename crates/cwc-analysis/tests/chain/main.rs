//! Each method against closed forms, and against the others.

#![allow(clippy::disallowed_methods)]

mod chance;
mod explore;
mod export;
mod graph;
mod long_run;
mod open_networks;
mod property;
mod solve;
mod suggestion;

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

fn repository_file(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
