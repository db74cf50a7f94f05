use std::io::Write;
use std::process::{Command, Stdio};

use crate::support::{CWC, DECAY, cwc, records};

#[test]
fn one_run_has_a_row_for_each_time() {
    let rows = records(&cwc("run - --until 1 --samples 5 --set n=9", DECAY).ok());
    assert_eq!(rows[..2], [["time", "A", "half"], ["0", "9", "1"]]);
    let times: Vec<_> = rows[1..].iter().map(|row| row[0].as_str()).collect();
    assert_eq!(times, ["0", "0.2", "0.4", "0.6", "0.8", "1"]);
}

#[test]
fn an_ensemble_has_the_binomial_mean_and_deviation() {
    let rows = records(&cwc("run - --runs 4000", DECAY).ok());
    assert_eq!(rows[0], ["time", "A-mean", "A-sd", "half-mean", "half-sd"]);
    assert_eq!(rows.len(), 6);
    for row in &rows[1..] {
        let [time, mean, deviation] = [0, 1, 2].map(|at| row[at].parse::<f64>().unwrap());
        let alive = (-0.5 * time).exp();
        let expected = (20.0 * alive * (1.0 - alive)).sqrt();
        assert!((mean - 20.0 * alive).abs() <= 4.0 * expected / 4000f64.sqrt(), "{row:?}");
        assert!((deviation - expected).abs() <= 0.05 * expected, "{row:?}");
    }
}

#[test]
fn threads_change_nothing_and_seeds_do() {
    let run = |flags: &str| cwc(&format!("run - --runs 333 {flags}"), DECAY).ok();
    let one = run("--threads 1");
    for threads in [2, 3, 40] {
        assert_eq!(run(&format!("--threads {threads}")), one);
    }
    assert_ne!(run("--seed 2"), one);
}

#[test]
fn a_drawn_seed_is_shown_and_repeats_the_run() {
    let model = "init 1000*a\nrule a => 0 @ 0.01\n";
    let first = cwc("run -", model);
    let seed = first.err.lines().find_map(|line| line.strip_prefix("seed ")).unwrap();
    let again = cwc(&format!("run - --seed {seed}"), model);
    assert_eq!((again.err.as_str(), &again.out), ("", &first.out));
}

#[test]
fn stats_come_last_and_count_the_steps_that_fired() {
    for (runs, events) in [(1, 20), (50, 1000)] {
        let outcome = cwc(&format!("run - --until 1000 --runs {runs} --stats"), DECAY);
        let stats: serde_json::Value =
            serde_json::from_str(outcome.err.lines().last().unwrap()).unwrap();
        assert_eq!(stats["events"], events);
        assert!(stats["seconds"].is_f64());
    }
}

#[test]
fn a_run_that_ends_early_says_so_and_keeps_its_rows() {
    let outcome = cwc("run - --until 1000", DECAY);
    assert!(outcome.err.starts_with("no rule applies"), "{outcome:?}");
    assert!(outcome.ok().ends_with("750,0,0\n1000,0,0\n"));
    let outcome = cwc("run - --set n=1 --until 1 --runs 100", DECAY);
    let alive: f64 = records(&outcome.out)[5][1].parse().unwrap();
    let ended = (100.0 * (1.0 - alive)).round();
    assert_eq!(outcome.err, format!("no rule applies by the end of {ended} of the 100 runs\n"));
}

#[test]
fn the_first_failing_run_is_reported_whatever_the_threads() {
    let model = "init a\nrule a => b @ 199\nrule a => c\nrule bad: c => 0 @ 1 - 2 * count(c)\n";
    let run = |runs: u64, threads| {
        cwc(&format!("run - --seed 3 --runs {runs} --threads {threads}"), model)
    };
    let first = run(3000, 1);
    first.fails(1, "the rate of rule `bad` is -1 at time");
    for threads in [2, 7, 32] {
        assert_eq!(run(3000, threads), first);
    }
    let failing: u64 = first.err["error: run ".len()..].split(':').next().unwrap().parse().unwrap();
    assert_eq!((run(failing - 1, 2).code, run(failing, 2).code), (0, 1));
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let model = "init a\nobserve \"=1+1\" = 1\nobserve \"x,\\\"y\\\"\" = 2\n";
    assert_eq!(records(&cwc("run -", model).ok())[0], ["time", "'=1+1", "x,\"y\""]);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut command = Command::new(CWC);
    command.args(["run", "-", "--samples", "50000", "--until", "0.1"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(DECAY.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
