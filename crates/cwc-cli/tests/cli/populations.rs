//! `--times`, `--each-run`, `--final-term` and `--histogram`.

use crate::support::{DECAY, cwc, records};

/// At rest, the content of a cell is Poisson with mean 3.
const CELLS: &str = "param k = 1\ninit 50*(cell |)\nrule 0 => P @ 3 in cell\nrule P => 0
    observe some = sum(count(P in ~X) == 2 for (cell ~x | ~X))
    observe level = mean(count(P in ~X) for (cell ~x | P ~X))
    histogram P = k * count(P in ~X) for (cell ~x | ~X)\nsimulate until 8 samples 2 seed 1\n";

#[test]
fn chosen_times_give_the_rows_of_the_same_runs() {
    for runs in [1, 40] {
        let all = records(&cwc(&format!("run - --runs {runs} --samples 8"), DECAY).ok());
        let some = records(&cwc(&format!("run - --runs {runs} --times 0.5,2.5,4"), DECAY).ok());
        assert_eq!(some, [0, 2, 6, 9].map(|row| all[row].clone()));
    }
    assert!(cwc("run - --times 1e3", DECAY).ok().ends_with("\n1000,0,0\n"));
    for times in ["2,1", "-1", "1,x", "inf", "1,,2"] {
        cwc(&format!("run - --times={times}"), DECAY).fails(2, "--times");
    }
    cwc("run - --times 1,5 --until 3", DECAY).fails(2, "after the end");
}

#[test]
fn each_run_is_printed_in_order_whatever_the_threads() {
    let text = cwc("run - --each-run --runs 700 --times 1,2 --threads 2", DECAY).ok();
    assert_eq!(text, cwc("run - --each-run --runs 700 --times 1,2 --threads 1", DECAY).ok());
    let rows = records(&text);
    assert_eq!(rows[0], ["run", "time", "A", "half"]);
    assert_eq!((rows.len(), &rows[1400][..2]), (1401, &["700", "2"].map(String::from)[..]));
    assert_eq!(rows[1][1..], records(&cwc("run - --times 1", DECAY).ok())[1]);
    let total: f64 = rows[1..].iter().step_by(2).map(|row| row[2].parse::<f64>().unwrap()).sum();
    let means = records(&cwc("run - --runs 700 --times 1", DECAY).ok());
    assert_eq!(means[1][1].parse(), Ok(total / 700.0));
    let named = cwc("run - --each-run --times 0", "observe run = 1\nobserve \"=a\" = 2").ok();
    assert_eq!(named, "run,time,run-2,'=a\n1,0,1,2\n");
    let failing = cwc("run - --each-run --runs 3", "init a\nrule a => b @ 0 - count(a)");
    assert!(failing.code == 1 && failing.err.contains("run 1: the rate"), "{failing:?}");
}

#[test]
fn the_final_term_is_source() {
    let term = cwc("run - --final-term", CELLS).ok();
    let resumed = cwc("run - --times 0", CELLS.replace("50*(cell |)", term.trim())).ok();
    assert_eq!(records(&resumed)[1][1..], records(&cwc("run -", CELLS).ok())[3][1..]);
    assert_eq!(cwc("run - --final-term --times 0", CELLS).ok(), "50*(cell | )\n");
    assert_eq!(cwc("run - --final-term --until 1000", DECAY).ok(), "0\n");
    cwc("run - --final-term --runs 2", DECAY).fails(2, "one run");
}

#[test]
fn a_histogram_has_the_mean_count_of_each_value() {
    let text = cwc("run - --histogram P --runs 40 --threads 2", CELLS).ok();
    assert_eq!(text, cwc("run - --histogram P --runs 40 --threads 1", CELLS).ok());
    assert!(text.starts_with("time,value,count\n0,0,50\n4,0,"), "{text}");
    let last: Vec<_> = records(&text).into_iter().filter(|row| row[0] == "8").collect();
    let mut expected = 50.0 * (-3.0_f64).exp();
    for (value, row) in last.iter().enumerate().take(7) {
        assert_eq!(row[1], value.to_string());
        let count: f64 = row[2].parse().unwrap();
        assert!((count - expected).abs() < 4.0 * (expected / 40.0).sqrt(), "{row:?}");
        expected *= 3.0 / (value + 1) as f64;
    }
    assert_eq!(last[2][2], records(&cwc("run - --runs 40", CELLS).ok())[3][1]);
    cwc("run - --histogram Q", CELLS).fails(1, "no histogram `Q`; it has `P`");
}

#[test]
fn a_histogram_follows_events_and_orders_any_value() {
    let model = "param k = 1\ninit (|) (| a) 2*(| 2*a) (| 3*a)\nevent at 1 do set param k = -1
        histogram h = k * (count(a in ~X) - 1) * count(a in ~X) / count(a in ~X) for (| ~X)";
    let rows = "0,0,1 0,1,2 0,2,1 0,NaN,1 1,-2,1 1,-1,2 1,0,1 1,NaN,1 5,-2,1 5,-1,2 5,0,1 5,NaN,1 ";
    let expected = format!("time,value,count {rows}").replace(' ', "\n");
    assert_eq!(cwc("run - --histogram h --times 0,1,5", model).ok(), expected);
}

#[test]
fn the_mean_of_no_compartment_is_not_a_number_in_every_output() {
    assert!(cwc("run - --runs 9", CELLS).ok().contains("\n0,0,0,NaN,NaN\n4,"));
    let slices = ["1/2", "2/2"].map(|it| cwc(&format!("run - --runs 9 --slice {it}"), CELLS).ok());
    assert_eq!(cwc("merge -", slices.concat()).ok(), cwc("run - --runs 9", CELLS).ok());
    let other = cwc("run - --runs 9 --slice 2/2", CELLS.replace("== 2", "== 3")).ok();
    assert_eq!(cwc("merge -", slices[0].clone() + &other).code, 1);
}
