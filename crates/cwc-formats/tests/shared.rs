//! Other people's files, which stay outside the project in `../shared`: the Discrete Stochastic
//! Models Test Suite, a sample of the semantic cases and of BioModels, and the example models of
//! scwc. Without them, these tests are ignored.

#![allow(clippy::disallowed_macros, clippy::disallowed_methods)]

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use cwc_core::{Method, Model, Settings};
use cwc_formats::Wishes;
use cwc_sim::{Batch, Program, Recorder, Simulation};
use libtest_mimic::{Arguments, Failed, Trial};

const RUNS: u64 = 10_000;

/// A correct simulator misses a point now and then, but not under so many seeds.
const SEEDS: u64 = 3;

/// The one exception. Late in this case nearly all runs are extinct and a few are huge, so Y has a
/// deviation above its bound of 5, and misses by chance, high or low. There a miss of Y is a fault
/// only if it stays on one side under more seeds. Its Z is held to the common rule.
const HEAVY_TAILED: &str = "00003";
const SEEDS_FOR_A_HEAVY_TAIL: u64 = 5;

/// A point that is out of bounds.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Miss {
    point: String,
    /// Under how many seeds it must be missed to be a fault.
    seeds: u64,
}

fn main() {
    let mut trials = suite("dsmts", Path::is_dir, dsmts);
    trials.extend(suite("legacy", |path| path.extension().is_some_and(|end| end == "cwc"), legacy));
    trials.extend(suite("sbml-semantic", is_in_sample, semantic));
    trials.extend(suite("biomodels", is_in_sample, biomodel));
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn suite(
    name: &str,
    is_case: fn(&Path) -> bool,
    test: fn(&Path) -> Result<(), Failed>,
) -> Vec<Trial> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared").join(name);
    let trial = |case: PathBuf| {
        let file = case.file_name().unwrap().to_string_lossy();
        Trial::test(format!("{name}::{file}"), move || test(&case))
    };
    let trials: Vec<_> =
        entries(&folder).into_iter().filter(|path| is_case(path)).map(trial).collect();
    if trials.is_empty() {
        let missing = Trial::test(format!("{name} (skipped: needs ../shared/{name})"), || {
            Err("not found".into())
        });
        return vec![missing.with_ignored_flag(true)];
    }
    trials
}

fn entries(folder: &Path) -> BTreeSet<PathBuf> {
    fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

fn compiled(source: &str) -> Model {
    cwc_syntax::compile(source).unwrap()
}

/// About one file in seven. `scripts/compare-sbml` scores them all.
fn is_in_sample(path: &Path) -> bool {
    let name = path.file_name().unwrap().to_string_lossy();
    let number = name.trim_start_matches("BIOMD").split(['-', '.']).next().unwrap();
    name.ends_with(".xml") && number.parse::<u32>().is_ok_and(|number| number % 7 == 0)
}

/// Each column of a file under `ode`.
fn solved(
    file: &Path,
    columns: &[String],
    until: f64,
    samples: u32,
) -> Result<Vec<Vec<f64>>, Failed> {
    let wishes = Wishes { method: Some(Method::Ode), columns, ..Wishes::default() };
    let mut model = compiled(&cwc_formats::open_with(&fs::read(file)?, &wishes)?.source);
    cwc_ensemble::choose_columns(&mut model, columns)?;
    let settings = Settings { until: Some(until), samples: Some(samples), ..Settings::default() };
    let mut table = Vec::new();
    Recorder::new(Simulation::new(&Program::new(model), 0, 0)?, &settings).advance(
        until,
        u64::MAX,
        &mut table,
    )?;
    let column = |at| table.iter().skip(at).step_by(columns.len()).copied().collect();
    Ok((0..columns.len()).map(column).collect())
}

fn semantic(file: &Path) -> Result<(), Failed> {
    let case = &file.file_name().unwrap().to_string_lossy()[..5];
    let read = |end| fs::read_to_string(file.with_file_name(format!("{case}-{end}")));
    let (settings, results) = (read("settings.txt")?, read("results.csv")?);
    let setting = |key| settings.lines().find_map(|line| line.strip_prefix(key)).unwrap().trim();
    let list = |key| setting(key).split(',').map(str::trim);
    let column = |id| match list("concentration:").any(|other| other == id) {
        true => format!("[{id}]"),
        false => String::from(id),
    };
    let columns = Vec::from_iter(list("variables:").map(column));
    let curves = solved(file, &columns, setting("duration:").parse()?, setting("steps:").parse()?)?;
    let (absolute, relative): (f64, f64) =
        (setting("absolute:").parse()?, setting("relative:").parse()?);
    for (row, line) in results.lines().skip(1).enumerate() {
        for ((cell, curve), name) in line.split(',').skip(1).zip(&curves).zip(&columns) {
            let (found, right): (f64, f64) = (curve[row], cell.trim().parse()?);
            let is_close = (found - right).abs() <= absolute + relative * right.abs();
            assert!(
                is_close || found == right || found.is_nan() && right.is_nan(),
                "{name} is {found} in row {row}, not {right}"
            );
        }
    }
    Ok(())
}

fn biomodel(file: &Path) -> Result<(), Failed> {
    let (all, id) =
        (fs::read_to_string(file.with_file_name("curves.jsonl"))?, file.file_stem().unwrap());
    let line = all.lines().find(|line| line.contains(&*id.to_string_lossy())).unwrap();
    let entry: serde_json::Value = serde_json::from_str(line)?;
    let expected = entry["curves"].as_object().unwrap();
    let columns = Vec::from_iter(expected.keys().cloned());
    for (name, curve) in
        columns.iter().zip(solved(file, &columns, entry["until"].as_f64().unwrap(), 10)?)
    {
        let right: Vec<f64> = serde_json::from_value(expected[name].clone())?;
        let allowed = 0.01 * right.iter().fold(0.0, |most, value| value.abs().max(most));
        assert!(
            curve.iter().zip(&right).all(|(a, b)| (a - b).abs() <= allowed),
            "{name} is {curve:?}, not {right:?}"
        );
    }
    Ok(())
}

fn legacy(file: &Path) -> Result<(), Failed> {
    let bytes = fs::read(file)?;
    let (opened, text) = (cwc_formats::open(&bytes)?, String::from_utf8(bytes)?);
    let model = compiled(&opened.source);
    let titles: Vec<_> =
        text.lines().filter_map(|line| line.strip_prefix("%m:")?.split('"').nth(1)).collect();
    assert_eq!(Vec::from_iter(model.observables.iter().map(|each| each.name.as_str())), titles);
    assert_eq!(model.rules.len(), text.matches(">>>[").count());
    let mut run = Simulation::new(&Program::new(model), 1, 0)?;
    run.advance(f64::INFINITY, 1000)?;
    assert!(run.steps() > 500, "{} steps", run.steps());
    Ok(())
}

/// A point that is missed under every seed, on either side, is a fault.
fn dsmts(case: &Path) -> Result<(), Failed> {
    let (name, files) = (case.file_name().unwrap().to_string_lossy(), entries(case));
    let ending =
        |end: &'static str| files.iter().filter(move |file| file.to_string_lossy().ends_with(end));
    let heavy_tailed = name == HEAVY_TAILED;
    // Versions that differ only in the opening comment need one simulation.
    let mut sources = BTreeSet::new();
    for file in ending(".xml") {
        let opened = cwc_formats::open(&fs::read(file)?)?;
        assert_eq!(opened.notes, []);
        sources.insert(opened.source.split_once('\n').unwrap().1.to_owned());
    }
    assert!(!sources.is_empty());
    let expected = fs::read_to_string(ending("results.csv").next().ok_or("no results")?)?;
    for model in sources.iter().map(|source| compiled(source)) {
        let mut missed = misses(&model, &expected, 1, heavy_tailed);
        let mut seed = 1;
        while !missed.is_empty() {
            assert!(missed.iter().all(|miss| seed < miss.seeds), "under {seed} seeds: {missed:?}");
            println!("{name}: seeds up to {seed} miss {missed:?}");
            seed += 1;
            missed = &missed & &misses(&model, &expected, seed, heavy_tailed);
        }
    }
    Ok(())
}

/// The points where Z is outside ±3 or Y outside ±5.
fn misses(model: &Model, expected: &str, seed: u64, heavy_tailed: bool) -> BTreeSet<Miss> {
    let mut lines = expected.lines().filter(|line| !line.trim().is_empty());
    let header: Vec<_> = lines.next().unwrap().split(',').map(str::trim).collect();
    let numbers = |line: &str| line.split(',').map(|cell| cell.trim().parse().unwrap()).collect();
    let rows: Vec<Vec<f64>> = lines.map(numbers).collect();
    let samples = Some(rows.len() as u32 - 1);
    let moments = moments(
        model,
        &Settings { until: rows.last().map(|row| row[0]), samples, ..Settings::default() },
        seed,
    );
    let (n, mut missed) = (RUNS as f64, BTreeSet::new());
    for (column, name) in
        header.iter().enumerate().filter_map(|(at, name)| Some((at, name.strip_suffix("-mean")?)))
    {
        let deviations = header.iter().position(|other| *other == format!("{name}-sd")).unwrap();
        let observable = model.observables.iter().position(|each| each.name == name).unwrap();
        for (sample, row) in rows.iter().enumerate() {
            let (mean, variance) = moments[sample * model.observables.len() + observable];
            let (mu, sigma) = (row[column], row[deviations]);
            // Where nothing may vary, any difference is infinitely large, and none is not a number.
            let z = n.sqrt() * (mean - mu) / sigma;
            let y = (n / 2.0).sqrt() * (variance / (sigma * sigma) - 1.0);
            assert!(mean.is_finite() && variance.is_finite());
            for (statistic, value, bound) in [("Z", z, 3.0), ("Y", y, 5.0)] {
                if value.abs() > bound {
                    let point = format!("{statistic} of {name} at {}", row[0]);
                    missed.insert(if heavy_tailed && statistic == "Y" {
                        let side = if value > 0.0 { "high" } else { "low" };
                        Miss { point: format!("{point}, {side}"), seeds: SEEDS_FOR_A_HEAVY_TAIL }
                    } else {
                        Miss { point, seeds: SEEDS }
                    });
                }
            }
        }
    }
    missed
}

/// The mean and variance of each cell of a run's table.
fn moments(model: &Model, settings: &Settings, seed: u64) -> Vec<(f64, f64)> {
    let mut sums = vec![(0.0, 0.0); (settings.samples() as usize + 1) * model.observables.len()];
    let mut batch = Batch::new(&Program::new(model.clone()), settings, seed, 0..RUNS);
    let mut add = |_, table: &[f64], _| {
        for (sum, value) in sums.iter_mut().zip(table) {
            *sum = (sum.0 + value, sum.1 + value * value);
        }
    };
    while !batch.work(1 << 24, &mut add).unwrap() {}
    let n = RUNS as f64;
    sums.into_iter()
        .map(|(sum, squares)| (sum / n, (squares - sum * (sum / n)) / (n - 1.0)))
        .collect()
}
