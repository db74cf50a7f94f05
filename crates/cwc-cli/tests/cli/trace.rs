use crate::support::{DECAY, cwc, records, repository_file};

#[test]
fn every_sample_of_the_plain_run_is_the_last_row_of_the_trace_before_it() {
    let watched = "init 30*a\nrule a <=> b\nevent cull: when count(b) > 14 do remove 3*b\n\
        event late: when time > 5 do add a\nsimulate until 20";
    let gallery = |name| repository_file(&format!("models/gallery/{name}.cwc"));
    for source in [gallery("phosphate-pulse"), gallery("virus"), watched.to_owned()] {
        let run = |flag| cwc(&format!("run - --seed 3 --runs 1 --stats {flag}"), &source);
        let (plain, traced) = (run("--samples 37"), run("--trace"));
        let steps = |err: &str| err.lines().last().unwrap().split(',').next().unwrap().to_owned();
        assert_eq!(steps(&plain.err), steps(&traced.err));
        let (samples, trace) = (records(&plain.ok()), records(&traced.ok()));
        let time = |row: &Vec<String>| row[0].parse::<f64>().unwrap();
        assert!(trace.len() > 40 && trace[1..].iter().map(time).is_sorted());
        assert_eq!(trace[0][2..], samples[0][1..]);
        for sample in &samples[1..] {
            let row = trace[1..].iter().rfind(|row| time(row) <= time(sample)).unwrap();
            assert_eq!(row[2..], sample[1..], "at {}", sample[0]);
        }
    }
}

#[test]
fn each_event_has_a_row_with_its_own_result() {
    let source = "init a\nevent first: at 0 do add a\nevent x: at 2 do add 3*a\n\
        event y: at 2 do set b = count(a)\nevent z: when count(b) > 0 do remove a\n\
        event never: at 11 do add a\nsimulate until 10 seed 1";
    let expected = "time,rule,a,b\n0,,1,0\n0,first,2,0\n2,x,5,0\n2,y,5,2\n2,z,4,2\n";
    assert_eq!(cwc("run - --trace", source).ok(), expected);
}

#[test]
fn names_stay_text_and_headings_distinct() {
    let source = "init rule\nrule \"=a,b\": rule => 0\nsimulate seed 1";
    let rows = records(&cwc("run - --trace", source).ok());
    assert_eq!(rows[0], ["time", "rule", "rule-2"]);
    assert_eq!((rows.len(), &rows[2][1..]), (3, &["'=a,b", "0"].map(String::from)[..]));
}

#[test]
fn a_trace_is_of_one_run_and_keeps_the_rows_before_a_fault() {
    cwc("run - --trace --runs 2", DECAY).fails(2, "one run");
    cwc("run - --trace --slice 1/2", DECAY).fails(2, "--slice");
    let of_many = cwc("run - --trace", DECAY.replace("seed 1", "seed 1 runs 9"));
    assert!(of_many.err.contains("the first of the model's 9 runs"));
    assert_eq!(of_many.ok(), cwc("run - --trace", DECAY).ok());
    let failed = cwc("run - --trace --seed 1", "init 3*a\nrule fall: a => b @ count(a) - 2.5");
    assert_eq!((failed.code, records(&failed.out).len()), (1, 3));
    assert!(failed.err.contains("`fall` is -0.5"), "{}", failed.err);
}
