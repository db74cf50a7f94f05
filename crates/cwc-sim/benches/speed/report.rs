//! The figures as Markdown tables.

use crate::Figures;

#[derive(Clone, Copy)]
enum Goal {
    /// We are at least this many times as fast.
    Faster(f64),
    /// We take at most this many times as long.
    Within(f64),
    None,
}

fn verdict(value: f64, met: bool) -> &'static str {
    match met {
        _ if value.is_nan() => "not measured",
        true => "met",
        false => "**missed**",
    }
}

fn ratio(work: &str, ours: f64, against: &str, theirs: f64, goal: Goal) {
    let (speed, cost) = (theirs / ours, ours / theirs);
    let result = match goal {
        Goal::Faster(least) => {
            format!("{speed:.2}× the speed | ≥ {least}× | {}", verdict(speed, speed >= least))
        }
        Goal::Within(most) => {
            format!("{cost:.2}× the time | ≤ {most}× | {}", verdict(cost, cost <= most))
        }
        Goal::None => format!("{cost:.2}× the time | |"),
    };
    println!("| {work} | {ours:.1} | {against} | {theirs:.1} | {result} |");
}

fn amount(what: &str, value: f64, decimals: usize, most: f64) {
    println!("| {what} | {value:.decimals$} | ≤ {most} | {} |", verdict(value, value <= most));
}

pub fn print(figures: &Figures) {
    use Goal::{Faster, Within};
    let get = |name| figures.get(name);
    let [one, two] = ["page run on one worker", "page run on two workers"]
        .map(|name| get(name) / get("steps in a run"));
    let (sparse, compiled) = (get("rebop sparse"), get("rebop macro"));
    let threads = [get("vilar ensemble, wall"), get("vilar on two threads, wall")];
    let rows = [
        ("Vilar, one run, native", get("vilar"), "rebop, sparse", sparse, Faster(1.3)),
        ("Vilar, one run, Chromium", get("page vilar"), "rebop, sparse", sparse, Faster(1.8)),
        ("Vilar ensemble, native", get("vilar ensemble"), "rebop, macro", compiled, Faster(1.7)),
        ("Vilar ensemble, Chromium, one worker", one, "rebop, macro", compiled, Faster(2.5)),
        ("Vilar ensemble, Chromium, two workers", two, "one worker", one, Faster(1.8)),
        ("Vilar ensemble, native, two threads", threads[1], "one thread", threads[0], Faster(1.8)),
        (
            "Phosphate model",
            get("phosphate"),
            "the same, flattened",
            get("phosphate flat"),
            Within(1.25),
        ),
        ("Phosphate ensemble", get("phosphate ensemble"), "one run", get("phosphate"), Goal::None),
        ("1,000 reactions", get("network"), "Vilar", get("vilar"), Within(5.0)),
        (
            "10,000 cells that divide, fuse and die",
            get("colony"),
            "rebop, sparse",
            sparse,
            Within(10.0),
        ),
        (
            "100,000 cells in a medium",
            get("dish of 100000"),
            "100 cells",
            get("dish of 100"),
            Within(4.0),
        ),
        (
            "100,000 cells with rate functions",
            get("quorum of 100000"),
            "100 cells",
            get("quorum of 100"),
            Goal::None,
        ),
        (
            "1,000,000 cells in a medium",
            get("dish of 1000000"),
            "100 cells",
            get("dish of 100"),
            Within(4.0),
        ),
        (
            "Changing cells with 2,000 rules",
            get("rules, 2000"),
            "20 rules",
            get("rules, 20"),
            Within(4.0),
        ),
        (
            "A lattice of 186 cells and 508 rules",
            get("lattice"),
            "the same, flattened",
            get("lattice flat"),
            Within(1.5),
        ),
        (
            "300 observables that no rate reads",
            get("observables, 300"),
            "none",
            get("observables, 0"),
            Within(1.5),
        ),
        (
            "`~V ~X` with 5,000 organelles",
            get("fusion, small first"),
            "`~X ~V`",
            get("fusion, large first"),
            Within(1.2),
        ),
        (
            "A rate of a total and a cell's own count",
            get("rate, mixed"),
            "its own count alone",
            get("rate, own"),
            Within(5.0),
        ),
        (
            "10,000 cells live in Chromium",
            get("page dish"),
            "not drawn",
            get("page dish undrawn"),
            Faster(0.8),
        ),
    ];
    println!(
        "| Work | ns/step | Against | ns/step | Ratio | Goal | |\n|---|--:|---|--:|---|---|---|"
    );
    rows.into_iter()
        .for_each(|(work, ours, against, theirs, goal)| ratio(work, ours, against, theirs, goal));

    println!("\n| Measure | Value | Goal | |\n|---|--:|---|---|");
    amount("Main-thread tasks over 50 ms, 10,000 cells live", get("page long tasks"), 0, 0.0);
    amount(
        "Bytes per compartment, 1,000,000 cells in a medium",
        get("bytes in the dish"),
        0,
        500.0,
    );
    amount(
        "Bytes per compartment, cells that divide, fuse and die",
        get("bytes in the colony"),
        0,
        500.0,
    );
    amount("Bytes per compartment, cells with a nucleus each", get("bytes with nuclei"), 0, 500.0);
    let growth = format!("Memory after {:e} steps over that after 1e6", get("steps for growth"));
    amount(&growth, get("growth"), 2, 1.25);
}
