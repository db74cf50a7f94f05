use crate::support::{DECAY, cwc};

#[test]
fn diagnostics_give_file_line_and_column() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bad.cwc");
    std::fs::write(&path, "\u{feff}init α b\r\nrule α => ~X\r\nrule b => 0 @ k\r\n").unwrap();
    let outcome = cwc(&format!("check {}", path.display()), "");
    outcome.fails(1, "bad.cwc:2:11");
    outcome.fails(1, "bad.cwc:3:15");
    assert!(!outcome.err.contains('\u{1b}'));
}

#[test]
fn warnings_do_not_fail_a_check() {
    let outcome = cwc("check -", "init a\nrule b => c\n");
    assert!(outcome.err.contains("warning") && outcome.err.contains("<stdin>:2:"), "{outcome:?}");
    assert_eq!(outcome.ok(), "");
}

#[test]
fn a_check_notes_a_rule_that_costs_more_than_a_logarithm() {
    let outcome = cwc("check -", "init 200*(m |)\nrule gather: 7*(m |) => (m |)\n");
    assert!(outcome.err.contains("<stdin>:2:1: note: `gather` slows down"), "{outcome:?}");
    assert!(outcome.err.contains("help: ") && !outcome.err.contains("warning"), "{outcome:?}");
    assert_eq!(outcome.ok(), "");
}

#[test]
fn messages_stay_short_and_cannot_steer_the_terminal() {
    let outcome = cwc("check -", format!("init {} 2 b\n", "a ".repeat(50_000)));
    outcome.fails(1, "<stdin>:1:100007");
    assert!(outcome.err.len() < 1000);
    let outcome = cwc("check -", "init a\nrule a => 0 @ \"\u{1b}[2J\"\n");
    assert!(outcome.code == 1 && !outcome.err.contains('\u{1b}'), "{outcome:?}");
}

#[test]
fn wrong_usage_exits_with_2() {
    let flags = [
        "--until 0",
        "--until -1",
        "--until inf",
        "--samples 0",
        "--samples 1000001",
        "--runs 0",
        "--runs 1000000001",
        "--threads 0",
        "--seed 1.5",
        "--set k",
        "--set k=0,5",
        "--set k=nan",
        "--slice 0/4",
        "--slice 5/4",
        "--slice 1-2",
        "--unknown",
    ];
    for flag in flags {
        cwc(&format!("run - {flag}"), DECAY).fails(2, "error");
    }
    cwc("run", "").fails(2, "MODEL");
    cwc("convert - --to pdf", DECAY).fails(2, "cwc");
}

#[test]
fn faults_in_the_input_exit_with_1() {
    cwc("run no-such-file.cwc", "").fails(1, "cannot read no-such-file.cwc");
    cwc("run .", "").fails(1, "cannot read .");
    for command in ["check", "steps", "run", "sweep", "convert --to cwc", "fmt"] {
        cwc(&format!("{command} - --set rate=1"), DECAY).fails(1, "no param `rate`");
    }
    let atoms: String = (0..30).map(|n| format!(" a{n}")).collect();
    cwc("run - --samples 1000000", format!("init{atoms}")).fails(1, "fewer samples");
}

#[test]
fn a_converted_model_keeps_what_was_set() {
    let converted = cwc("convert - --to cwc --set n=7", DECAY).ok();
    assert_eq!(converted, DECAY.replace("n = 20", "n = 7"));
}

#[test]
fn a_link_is_a_model_with_its_seed() {
    let link = cwc_formats::link::Link { source: DECAY.to_owned(), options: Vec::new() };
    let url = format!("https://example.org/cwc/#{}", cwc_formats::link::encode(&link));
    let expected = cwc("run - --seed 7", DECAY).ok();
    assert_ne!(expected, cwc("run -", DECAY).ok());
    assert_eq!(cwc(&format!("run <{url}&amp;seed=7>."), "").ok(), expected);
    let (start, end) = url.split_at(60);
    assert_eq!(cwc("run -", format!("{start}\r\n> {end}&seed=7\r\n")).ok(), expected);

    let outcome = cwc(&format!("check {url}&seed=seven&sead=7"), "");
    assert!(outcome.err.contains("seed \"seven\" is not a whole number"), "{outcome:?}");
    assert!(outcome.err.contains("option \"sead\" is unknown"), "{outcome:?}");
    cwc(&format!("run {start}"), "").fails(1, "cut off");
    cwc("run https://example.org/cwc/", "").fails(1, "names no model");
    cwc("run https://example.org/cwc/#example=virus", "").fails(1, "comes with the page");
}
