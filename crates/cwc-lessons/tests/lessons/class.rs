//! Handing in, and marking a class.

use cwc_formats::link::{self, Link};
use cwc_lessons::class::{Content, HandIn, Submission, Work, csv, mark, submissions};
use cwc_lessons::{Lesson, Task};

use crate::lesson;

const PAGE: &str = "https://example.org/cwc/";

fn hand_in(name: &str, lesson: &Lesson, source: &str) -> HandIn {
    let mut work = Work::new(lesson);
    work.entry(Task::Exercise(0)).text = source.to_owned();
    HandIn { name: name.to_owned(), date: "2025-01-31 09:05".to_owned(), lessons: vec![work] }
}

fn contents(text: &str) -> Vec<Content> {
    submissions("f", text.as_bytes()).into_iter().map(|it| it.content).collect()
}

fn table(lessons: &[Lesson], submissions: &[Submission]) -> Vec<String> {
    let marks: Vec<_> = submissions.iter().map(|it| mark(lessons, &it.content)).collect();
    let rows = submissions
        .iter()
        .zip(&marks)
        .flat_map(|(it, marks)| marks.iter().map(move |mark| (it, mark)));
    csv(lessons, rows).lines().skip(1).map(str::to_owned).collect()
}

#[test]
fn a_hand_in_of_version_1_is_marked_afresh() {
    let source = include_str!("released/hand-in-1.txt").to_owned();
    let link = link::encode(&Link { source, options: Vec::new() });
    assert_eq!(
        table(&[lesson("atoms"), lesson("rates")], &submissions("f", link.as_bytes())),
        [
            "f,Zoë 100%,2025-01-31 09:05,Atoms and terms,exercise 1,solved,after solving,",
            "f,Zoë 100%,2025-01-31 09:05,Rates and counting,question 1,solved,,",
            "f,Zoë 100%,2025-01-31 09:05,Rates and counting,exercise 1,not yet,yes,No rule applies to `2*a`; it should become `d`.",
        ].map(|row| row.replace("No rule", "\"No rule").replace("`d`.", "`d`.\""))
    );
}

#[test]
fn links_are_found_in_mails_and_lists() {
    let all: Vec<_> =
        ["A", "B\n%0A", "C"].map(|name| hand_in(name, &lesson("atoms"), "init 50%\r\nα")).into();
    let [a, b, c] = [0, 1, 2].map(|at| all[at].url(PAGE));
    let wrapped: Vec<_> = b.as_bytes().chunks(60).map(String::from_utf8_lossy).collect();
    let redirect = c.replace('#', "%23").replace('=', "%3D");
    let mail = format!(
        "Hi! Is <{a}> ok? seed=4 & so on\n<a href=\"{a}\">\n> {}\nThanks\nhttps://example.org/?url={redirect}&data=1",
        wrapped.join("\r\n> ")
    );
    assert_eq!(contents(&mail), all.iter().cloned().map(Content::HandIn).collect::<Vec<_>>());
    assert_eq!(contents(&all[0].file(PAGE)), [Content::HandIn(all[0].clone())]);
}

#[test]
fn what_cannot_be_read_has_a_row_that_says_why() {
    let url = hand_in("A", &lesson("atoms"), "init a").url(PAGE);
    let newer = link::encode(&Link { source: "cwc-answers 2\n".into(), options: Vec::new() });
    for (text, cause) in [
        (format!("{}\nThanks a lot\n{url}", &url[..url.len() - 9]), "cut off"),
        (newer, "format version 2"),
        (format!("{PAGE}#lesson=atoms"), "holds no answer"),
        (format!("Here it is:\n{PAGE}#lesson=atoms"), "holds no answer"),
        (lesson("atoms").text, "is a lesson"),
        ("PK\x03\x04\0\0".to_owned(), "not a text file"),
    ] {
        let row = table(&[lesson("atoms")], &submissions("f", text.as_bytes())).remove(0);
        assert!(row.contains("not yet") && row.contains(cause), "{row}");
    }
}

#[test]
fn the_teachers_copy_of_a_lesson_decides() {
    let text =
        |model, goal| format!("# Own\n```model\n{model}\n```\n```check\ninit {goal} # G.\n```");
    let theirs = Lesson::read(&text("init x", "a")).unwrap();
    let shared = link::encode(&Link {
        source: "init a".into(),
        options: vec![("lesson".into(), theirs.text.clone())],
    });
    let result = |lessons: &[String]| {
        let lessons: Vec<_> = lessons.iter().map(|text| Lesson::read(text).unwrap()).collect();
        mark(&lessons, &contents(&shared)[0])
            .iter()
            .map(|it| (it.is_answered, it.miss.is_none()))
            .collect::<Vec<_>>()
    };
    assert_eq!(result(&[text("init x", "b")]), [(true, false)]);
    assert_eq!(result(&[text("init y", "a")]), [(true, true)]);
    assert_eq!(result(&[text("init y", "a"), text("init x", "a")]), [(false, false), (true, true)]);
}

#[test]
fn a_name_is_never_a_formula() {
    let file = hand_in("=1+1, \"x\"", &lesson("atoms"), "").file(PAGE);
    let row = table(&[lesson("atoms")], &submissions("@f", file.as_bytes())).remove(0);
    assert!(row.starts_with("'@f,\"'=1+1, \"\"x\"\"\","), "{row}");
}

#[test]
fn a_solution_that_was_viewed_first_does_not_complete_a_lesson() {
    let lesson = lesson("rates");
    let [mut early, mut late] = [Work::new(&lesson), Work::new(&lesson)];
    early.view_solution(0);
    for work in [&mut early, &mut late] {
        assert!(!work.completes(&lesson));
        work.entry(Task::Exercise(0)).was_solved = true;
        work.view_solution(0);
    }
    assert!(!early.completes(&lesson) && late.completes(&lesson));
}
