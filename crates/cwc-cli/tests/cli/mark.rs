use std::fs;

use cwc_lessons::class::{HandIn, Work};
use cwc_lessons::{Lesson, Task};

use crate::support::{cwc, records};

const LESSON: &str = "# Two\n```model\ninit a\n```\n```check\ninit b # B.\n```\n\
    ```question\nHow many?\nanswer 2\n```\n```model\ninit c\n```\n```check\ninit d # D.\n```\n";

fn columns(csv: &str, names: &[&str]) -> Vec<String> {
    let rows = records(csv);
    let positions: Vec<_> =
        names.iter().map(|name| rows[0].iter().position(|it| it == name).unwrap()).collect();
    let cells = |row: &Vec<String>| {
        positions
            .iter()
            .map(|&at| row[at].rsplit(['/', '\\']).next().unwrap())
            .collect::<Vec<_>>()
            .join("|")
    };
    rows[1..].iter().map(cells).collect()
}

#[test]
fn a_folder_of_answers_gets_a_row_for_each_answer_and_exercise() {
    let folder = tempfile::tempdir().unwrap();
    let (lesson, answers) = (folder.path().join("two.md"), folder.path().join("answers"));
    let mut work = Work::new(&Lesson::read(LESSON).unwrap());
    work.entry(Task::Exercise(1)).text = "init d".into();
    work.entry(Task::Question(0)).text = "2".into();
    work.view_solution(1);
    let hand_in =
        HandIn { name: "Ada".into(), date: "2025-01-31 09:05".into(), lessons: vec![work] };
    fs::write(&lesson, LESSON).unwrap();
    fs::create_dir_all(answers.join("c")).unwrap();
    fs::write(answers.join("a.txt"), hand_in.file("https://example.org/")).unwrap();
    fs::write(answers.join("b.cwc"), "init b").unwrap();
    fs::write(answers.join("c/d.cwc"), "init (").unwrap();
    let csv = cwc(&format!("mark {} {}", lesson.display(), answers.display()), "").ok();
    assert_eq!(
        columns(&csv, &["file", "name", "exercise", "result", "solution_viewed"]),
        [
            "a.txt|Ada|exercise 1|not yet|no",
            "a.txt|Ada|question 1|solved|",
            "a.txt|Ada|exercise 2|solved|yes",
            "b.cwc||exercise 1|solved|",
            "b.cwc||exercise 2|not yet|",
            "d.cwc||exercise 1|not yet|",
            "d.cwc||exercise 2|not yet|",
        ]
    );
}

#[test]
fn built_in_lessons_go_by_their_names() {
    let answer = "init enzyme 20*ATP 4*glucose";
    assert_eq!(
        columns(&cwc("mark atoms -", answer).ok(), &["lesson", "result"]),
        ["Atoms and terms|solved"]
    );
    let all = columns(&cwc("mark all -", answer).ok(), &["result"]);
    assert_eq!(
        (all.len(), all.iter().filter(|it| *it == "solved").count()),
        (cwc_lessons::built_in().count(), 1)
    );
}

#[test]
fn a_faulty_lesson_or_a_missing_file_marks_nothing() {
    cwc("mark atom -", "").fails(1, "the built-in ones are atoms, compartments");
    cwc("mark atoms missing.cwc", "").fails(1, "cannot read missing.cwc");
    cwc("mark - missing.cwc", LESSON.replace("init d #", "dance #"))
        .fails(1, "<stdin>:16: error: the check");
    cwc("mark atoms", "").fails(2, "<ANSWER>");
}
