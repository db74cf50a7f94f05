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
fn threads_never_change_a_probability() {
    let trapped = "init a\nrule a => e\nrule a => c\nrule c <=> d @ 1, 1\n\
        property p: eventually count(e) == 1";
    let endless = "init a\nrule a => e @ 20\nrule a => c\nrule c => c d\n\
        property p: eventually count(e) == 1";
    let failing = "init a\nrule a => e @ 20\nrule a => c\nrule c => c d @ 2.5 - count(d)\n\
        property p: eventually count(e) == 1";
    let bounded = format!("{DECAY}property p: eventually A == 0 within 7");
    for (model, sign) in [
        (trapped, "1001 runs)"),
        (endless, "10 stayed"),
        (failing, "-0.5"),
        (&bounded, "1001 runs)"),
    ] {
        let ask = |flags| {
            cwc(&format!("probability - --by simulation --seed 3 --runs 1001 {flags}"), model)
        };
        let alone = ask("--threads 1");
        assert!(alone.out.contains(sign) || alone.err.contains(sign), "{alone:?}");
        assert_eq!(ask("--threads 3"), alone);
    }
    cwc("probability - --threads 0", &bounded).fails(2, "--threads");
}

/// Runs each command that standard error suggests, as if pasted into a shell.
fn follow_suggestions(arguments: &str, model: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("it's.cwc"), model).unwrap();
    let shell = |command: &str| {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &format!("cwc() {{ \"$CWC\" \"$@\"; }}; {command}")]);
        finish(shell.env("CWC", CWC).current_dir(folder.path()), b"")
    };
    let asked = shell(&format!("cwc {}", arguments.replace("MODEL", "\"it's.cwc\"")));
    let commands = asked.err.lines().filter(|line| line.starts_with("  cwc "));
    commands.map(|command| shell(command).ok()).collect()
}

#[test]
fn a_chain_that_cannot_be_solved_to_its_end_time_is_left_to_runs() {
    let wide = "rule 0 <=> a @ 400, 1\nrule 0 <=> b @ 400, 1\nrule 0 <=> c @ 400, 1\n\
        simulate until 1 samples 1 seed 1";
    let answers = follow_suggestions("long-run MODEL --limit 500", wide);
    let mean: f64 = records(answers.last().unwrap())[2][1].parse().unwrap();
    assert!(
        answers.len() == 2 && (mean - 400.0 * (1.0 - (-1_f64).exp())).abs() < 2.5,
        "{answers:?}"
    );
}

#[test]
fn an_undecided_question_comes_with_commands_that_work() {
    let growing = "param d = 0\ninit 10*a\nrule a => 2*a\nrule a => 0 @ d\nobserve n = count(a)\n\
        property ext: eventually n == 0\nsimulate until 2 samples 1";
    let ask = |command| follow_suggestions(&format!("{command} --set d=0.5 --limit 5000"), growing);
    let answers = ask("probability MODEL --by chain");
    // A line dies out by time t with probability (eᵗᐟ² − 1) / (2eᵗᐟ² − 1).
    assert!(answers[0].contains("within 2\n  exact      0.0000759"), "{}", answers[0]);
    assert!(answers[1].contains("exact      0.000976"), "{}", answers[1]);
    let open = cwc("probability - --by chain --set d=0.5 --limit 5000", growing).out;
    assert!(open.contains("\n  undecided  between 0.000976 and 1"), "{open}");
    assert_eq!(ask("reach MODEL 'n < 0'").len(), 2);
    let curve = records(&ask("long-run MODEL")[0]);
    assert!((curve[2][1].parse::<f64>().unwrap() - 10.0 * 1_f64.exp()).abs() < 1e-6);
    assert!(ask("probability MODEL 'eventually n == 11' --runs 9").is_empty());
}

#[test]
fn the_chain_is_exported() {
    let converted = cwc("convert - --to prism --set n=2", DECAY);
    assert!(converted.err.ends_with(" prism -importtrans model.tra -ctmc\n"), "{}", converted.err);
    assert_eq!(converted.ok(), "3 2\n0 1 1\n1 2 0.5\n");
    assert!(cwc("convert - --to dot", DECAY).ok().contains("s0 -> s1 [label=\"die: 10\"]"));
    cwc("convert - --to prism", "init a\nrule a ~X |-> a a ~X ~X").fails(1, "too large to export");
    let folder = tempfile::tempdir().unwrap();
    let mut command = std::process::Command::new(CWC);
    command.args(["explore", "-", "--set", "n=1", "--prism", "v 1.2"]).current_dir(folder.path());
    let load =
        "prism -importtrans 'v 1.2.tra' -importstates 'v 1.2.sta' -importlabels 'v 1.2.lab' -ctmc";
    let written = finish(&mut command, DECAY.as_bytes());
    assert!(written.err.contains(load), "{}", written.err);
    written.ok();
    let states = std::fs::read_to_string(folder.path().join("v 1.2.sta")).unwrap();
    assert_eq!(states, "(state,A_)\n0:(0,1)\n1:(1,0)\n");
}

#[test]
fn an_event_that_would_repeat_practically_for_ever_is_refused() {
    let source = "event e: at 0 every 1e-300 do add a\nproperty p: always count(a) >= 0 within 1";
    for command in ["run -", "run - --runs 9", "solve -", "probability - --by simulation"] {
        cwc(command, source).fails(1, "which is the limit");
    }
}
