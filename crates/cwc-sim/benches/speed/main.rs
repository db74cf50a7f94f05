//! Measures the engine beside rebop, and prints the table of `docs/performance.md`.
//!
//! `scripts/bench` runs it after the browser's measurements. On its own:
//! `cargo bench -p cwc-sim -- [--rounds N] [--steps N] [--only CASE] [--browser FILE]`.

#![allow(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

mod cases;
mod generated;
mod memory;
mod rebop_vilar;
mod report;

use std::collections::BTreeMap;

#[derive(Default)]
struct Figures(BTreeMap<String, f64>);

impl Figures {
    /// Not a number if it was not measured.
    fn get(&self, name: &str) -> f64 {
        self.0.get(name).copied().unwrap_or(f64::NAN)
    }

    fn set(&mut self, name: &str, value: f64) {
        self.0.insert(name.to_owned(), value);
    }

    fn lower(&mut self, name: &str, value: f64) {
        self.set(name, value.min(self.get(name)));
    }
}

fn option(name: &str) -> Option<String> {
    std::env::args().skip_while(|argument| argument != name).nth(1)
}

fn number(name: &str, default: f64) -> f64 {
    option(name).map_or(default, |text| text.parse().expect("a number"))
}

fn main() {
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    if std::env::args().all(|argument| argument != "--bench") {
        return;
    }
    let mut figures = Figures::default();
    if let Some(path) = option("--browser") {
        let text = std::fs::read_to_string(path).expect("the browser's figures");
        figures.0 = serde_json::from_str(&text).expect("an object of numbers");
    }
    let only = option("--only");
    cases::measure(&mut figures, number("--rounds", 10.0) as u32, only.as_deref().unwrap_or(""));
    if only.is_some() {
        figures.0.iter().for_each(|(name, value)| println!("{name}: {value:.1}"));
    } else {
        memory::measure(&mut figures, number("--steps", 1e8) as u64);
        report::print(&figures);
    }
}
