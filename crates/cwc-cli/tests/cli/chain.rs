use serde_json::Value;

use crate::support::{CWC, DECAY, cwc, finish, records};

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn explore_counts_and_marks_truncation() {
    let whole = "{\"states\": 4, \"transitions\": 3, \"deadlocks\": 1, \"complete\": true}\n";
    assert_eq!(cwc("explore - --json --set n=3", DECAY).ok(), whole);
    let part = cwc("explore - --json --limit 5", DECAY);
    assert!(part.err.contains("truncated"));
    assert_eq!(json(&part.ok())["complete"], false);
    cwc("explore -", "init a\nevent feed: at 3 do add a").fails(1, "`feed`");
    cwc("explore - --limit 0", DECAY).fails(2, "--limit");
}

#[test]
fn solve_prints_the_csv_of_an_ensemble() {
    let (exact, sampled) = (cwc("solve -", DECAY), records(&cwc("run - --runs 2", DECAY).ok()));
    assert!(exact.err.contains("probability lost"));
    let exact = records(&exact.ok());
    assert_eq!((&exact[0], exact.len()), (&sampled[0], sampled.len()));
    assert_eq!(exact[1][..3], ["0", "20", "0"]);
    assert!((exact[3][1].parse::<f64>().unwrap() - 20.0 / 1_f64.exp()).abs() < 1e-10);
    let last = records(&cwc("solve - --set n=1 --until 2 --distribution", DECAY).ok());
    assert_eq!(last[2][..2], ["A", "1"]);
    assert!((last[2][2].parse::<f64>().unwrap() - (-1_f64).exp()).abs() < 1e-12);
    cwc("solve - --limit 20", "rule 0 => a").fails(1, "too much to trust");
}

#[test]
fn reach_has_three_answers() {
    let model = "init a\nrule grow: a => a b\nproperty few: always count(b) < 2";
    let path =
        "Can `always count(b) < 2` fail? Yes, in 2 steps:\n        a\n  grow  a b\n  grow  a 2*b\n";
    assert_eq!(cwc("reach - few", model).ok(), path);
    assert!(cwc("reach - count(a)>1 --limit 9", model).ok().contains("Not within the limit"));
    assert_eq!(json(&cwc("reach - A>20 --json", DECAY).ok())["reachable"], false);
    cwc("reach - B>20", DECAY).fails(1, "`B`");
    cwc("reach -", DECAY).fails(1, "no `property`");
}

#[test]
fn long_run_lists_the_fates() {
    let race = "init a\nrule a => b @ 3\nrule a => c\nobserve B = count(b)";
    let text = "probability 0.75: ends in b\nprobability 0.25: ends in c\n\
        mean time to get there: 0.25\nB: mean 0.75, sd 0.433013\n";
    assert_eq!(cwc("long-run -", race).ok(), text);
    assert_eq!(json(&cwc("long-run - --json", race).ok())["fates"][1]["term"], "c");
}

#[test]
fn probability_gives_both_answers() {
    let model = format!("{DECAY}property gone: eventually A == 0 within 7");
    let found = json(&cwc("probability - --json --runs 500", &model).ok());
    let number = |method: &str, end: &str| found[method][end].as_f64().unwrap();
    let expected = (1.0 - (-3.5_f64).exp()).powi(20);
    assert!((number("exact", "lower") - expected).abs() < 1e-10);
    assert!(number("simulated", "upper") - number("simulated", "lower") < 0.1);
    assert!((number("simulated", "lower") - expected).abs() < 0.15);
    assert!(cwc("probability - gone --by chain", &model).ok().contains("exact      0.541"));
}

#[test]
fn the_chain_is_exported() {
    assert_eq!(cwc("convert - --to prism --set n=2", DECAY).ok(), "3 2\n0 1 1\n1 2 0.5\n");
    assert!(cwc("convert - --to dot", DECAY).ok().contains("s0 -> s1 [label=\"die: 10\"]"));
    cwc("convert - --to prism", "init a\nrule a ~X |-> a a ~X ~X").fails(1, "too large to export");
    let folder = tempfile::tempdir().unwrap();
    let mut command = std::process::Command::new(CWC);
    command.args(["explore", "-", "--set", "n=1", "--prism"]).arg(folder.path().join("v1.2"));
    finish(&mut command, DECAY.as_bytes()).ok();
    let states = std::fs::read_to_string(folder.path().join("v1.2.sta")).unwrap();
    assert_eq!(states, "(state,A_)\n0:(0,1)\n1:(1,0)\n");
}
