//! `cargo bench -p cwc-analysis [-- explore | plain | solve | long-run]`.
//!
//! The plain search is the same breadth-first walk on `cwc_core::steps`, with a hash set of terms.

#![allow(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

use std::collections::HashSet;
use std::rc::Rc;
use std::time::Instant;

use cwc_analysis::{Allowance, Limits, explore, long_run, solve};
use cwc_core::{Model, Settings};

const STATES: u32 = 1_000_000;

const REPEATS: usize = 3;

const PHOSPHATE: &str = "../../models/gallery/phosphate";

const SEARCHED: [&str; 5] = [
    "benches/models/three-cells",
    "benches/models/exchange",
    "benches/models/one-cell",
    PHOSPHATE,
    "../../models/gallery/dividing-cells",
];

const SETTLED: [&str; 5] = [
    "benches/models/two-stage",
    "benches/models/conversion",
    "benches/models/cascade",
    "benches/models/toggle",
    "benches/models/dimers",
];

/// Measures one case, and words the figures.
type Measure = fn(&str) -> String;

/// Processor time where Linux tells it, which other work on the machine disturbs less.
struct Stopwatch(Instant, Option<f64>);

fn processor_seconds() -> Option<f64> {
    let figures = std::fs::read_to_string("/proc/self/schedstat").ok()?;
    Some(figures.split(' ').next()?.parse::<f64>().ok().filter(|&time| time > 0.0)? / 1e9)
}

impl Stopwatch {
    fn start() -> Stopwatch {
        Stopwatch(Instant::now(), processor_seconds())
    }

    fn seconds(&self) -> f64 {
        let used = processor_seconds().zip(self.1).map(|(now, then)| now - then);
        used.unwrap_or(self.0.elapsed().as_secs_f64())
    }
}

fn load(path: &str, overrides: &[(String, f64)]) -> Rc<Model> {
    let source = std::fs::read_to_string(format!("{}/{path}.cwc", env!("CARGO_MANIFEST_DIR")));
    Rc::new(cwc_syntax::check(&source.unwrap(), overrides).into_model().unwrap())
}

fn plain_search(model: &Model) -> usize {
    let (mut store, params) = (model.store.clone(), model.param_values());
    let mut seen = HashSet::from([model.init.clone()]);
    let mut waiting = std::collections::VecDeque::from([model.init.clone()]);
    while let Some(term) = waiting.pop_front().filter(|_| seen.len() <= STATES as usize) {
        let steps = cwc_core::steps(model, &mut store, &term, &params).unwrap();
        waiting.extend(
            steps.into_iter().map(|step| step.term).filter(|term| seen.insert(term.clone())),
        );
    }
    seen.len()
}

/// The most memory that this process has held, where Linux tells it.
fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kibibytes = line.and_then(|line| line.split_whitespace().next()?.parse::<u64>().ok());
    kibibytes.map_or("?".into(), |size| (size * 1024 / 1_000_000).to_string())
}

/// The result of `work`, and its times in ascending order.
fn timed<T>(work: impl Fn() -> T) -> (T, [f64; REPEATS]) {
    let (mut result, mut seconds) = (None, [0.0; REPEATS]);
    for time in &mut seconds {
        drop(result.take());
        let start = Stopwatch::start();
        (result, *time) = (Some(work()), start.seconds());
    }
    seconds.sort_by(f64::total_cmp);
    (result.unwrap(), seconds)
}

fn median_and_range(seconds: [f64; REPEATS]) -> String {
    format!("{:.2} s ({:.2} to {:.2})", seconds[REPEATS / 2], seconds[0], seconds[REPEATS - 1])
}

fn search(path: &str) -> String {
    let model = load(path, &[]);
    let (found, seconds) =
        timed(|| explore(model.clone(), Limits::states(STATES)).finish().unwrap());
    let (time, memory) = (median_and_range(seconds), peak_memory());
    format!("{} states, {} transitions, {time}, {memory} MB", found.states, found.transitions)
}

fn search_plainly(path: &str) -> String {
    let model = load(path, &[]);
    let (states, seconds) = timed(|| plain_search(&model));
    format!("{states} states, {}", median_and_range(seconds))
}

fn settle(path: &str) -> String {
    let model = load(path, &[]);
    let (found, seconds) =
        timed(|| long_run(model.clone(), Allowance::default()).finish().unwrap());
    let (time, memory) = (median_and_range(seconds), peak_memory());
    format!("{} states, error {:.0e}, {time}, {memory} MB", found.states, found.error)
}

fn solve_phosphate(amount: &str) -> String {
    let model = load(PHOSPHATE, &[("phosphate".into(), amount.parse().unwrap())]);
    let settings = Settings { until: Some(5_000.0), ..Settings::default() };
    let (solution, seconds) = timed(|| {
        solve(model.clone(), settings, Vec::new(), Allowance::default()).finish().unwrap()
    });
    format!("{} states, {:.0e} lost, {}", solution.states, solution.lost, median_and_range(seconds))
}

fn main() {
    // The scheduler brings its figure up to date when the process has waited.
    std::thread::sleep(std::time::Duration::from_millis(1));
    let kinds: [(&str, &[&str], Measure); 4] = [
        ("explore", &SEARCHED, search),
        ("plain", &SEARCHED, search_plainly),
        ("solve", &["5", "20"], solve_phosphate),
        ("long-run", &SETTLED, settle),
    ];
    let words: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    for (kind, cases, measure) in kinds {
        for &case in cases {
            if words == [kind, case] {
                return println!(
                    "{kind:8} {:14} {}",
                    case.rsplit('/').next().unwrap(),
                    measure(case)
                );
            } else if words.is_empty() || words == [kind] {
                // A process for each, so that its peak memory is its own.
                let mut child = std::process::Command::new(std::env::current_exe().unwrap());
                assert!(child.args([kind, case]).status().unwrap().success());
            }
        }
    }
}
