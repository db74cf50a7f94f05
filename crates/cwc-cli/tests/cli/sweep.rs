use std::process::Command;

use crate::support::{CWC, DECAY, cwc, finish, records};

#[test]
fn each_point_is_the_ensemble_with_its_params_set() {
    let model = format!("{DECAY}sweep n = 5, 30\nsweep k = 0.1 to 10 points 3 log\n");
    let text = cwc("sweep - --runs 40 --threads 3", &model).ok();
    assert_eq!(text, cwc("sweep - --runs 40 --threads 1", &model).ok());
    let mut expected = records("n,k,time,observable,mean,sd");
    for (n, k) in ["5", "30"].into_iter().flat_map(|n| ["0.1", "1", "10"].map(|k| (n, k))) {
        let run = cwc(&format!("run - --runs 40 --set n={n} --set k={k}"), &model).ok();
        for row in &records(&run)[1..] {
            for (name, at) in [("A", 1), ("half", 3)] {
                let fields = [n, k, &row[0], name, &row[at], &row[at + 1]];
                expected.push(fields.map(str::to_owned).to_vec());
            }
        }
    }
    assert_eq!(records(&text), expected);
}

#[test]
fn flags_replace_the_statements_and_set_pins_one() {
    let model = format!("{DECAY}sweep n = 5, 30\nsweep k = 1, 2\n");
    let pinned = cwc("sweep - --set n=7", &model).ok();
    assert!(pinned.starts_with("k,time,observable,mean,sd\n1,0,A,7,NaN\n"), "{pinned}");
    let arguments = ["sweep", "-", "--over", "n=1 to 300 points 300", "--samples", "1"];
    let rows = records(&finish(Command::new(CWC).args(arguments), model.as_bytes()).ok());
    assert_eq!(rows.len(), 1 + 300 * 4);
    assert_eq!(rows[1 + 299 * 4], ["300", "0", "A", "300", "NaN"]);
}

#[test]
fn a_sweep_that_cannot_be_done_says_why() {
    cwc("sweep -", DECAY).fails(2, "--over");
    cwc("sweep - --over rate=1,2", DECAY).fails(2, "`rate`");
    cwc("sweep - --over k=1,2 --set k=3", DECAY).fails(2, "both");
    cwc("sweep - --over n=1,2.5,-1 --threads 3", DECAY).fails(1, "with n = 2.5: line 3");
    let timed = DECAY.replace("until 4", "until 2 / k");
    cwc("sweep - --over k=0.5,2", &timed).fails(1, "with k = 2: the `simulate` settings change");
    assert_eq!(cwc("sweep - --over k=0.5,2 --until 1", &timed).code, 0);
}

#[test]
fn a_param_may_bound_a_family() {
    let model = "param n = 1\nfor i = 1 to n: init i*a b{i}\nfor i = 1: param k{i} = 1\n\
        simulate samples 1 seed 1\n";
    let observed = format!("{model}observe A = count(a)");
    let rows = records(&cwc("sweep - --over n=2,4", &observed).ok());
    assert_eq!([&rows[1][3], &rows[3][3]], ["3", "10"]);
    cwc("sweep - --over n=2,4", model).fails(1, "with n = 2: a family changes the observables");
    assert!(cwc("run - --set n=2", model).ok().starts_with("time,a,b1,b2\n0,3,1,1\n"));
    cwc("fmt - --set k1=2", model).fails(1, "`k1` is declared by a family");
}
