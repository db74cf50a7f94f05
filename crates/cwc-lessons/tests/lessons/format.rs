//! Reading a lesson.

use cwc_lessons::{Lesson, Passage, Task, review};

use crate::misses;

/// Writes `[language: line / line]` as a fenced block, and `;` as a line break.
fn read(short: &str) -> Lesson {
    let text =
        short.replace('[', "\n```").replace(": ", "\n").replace(']', "\n```\n").replace(';', "\n");
    Lesson::read_leniently(&text.replace(" / ", "\n").replace("(x)", "[x]").replace("( )", "[ ]"))
}

/// The prose, the model and the number of checks of each exercise.
fn outline(lesson: &Lesson) -> Vec<String> {
    let line = |exercise: &cwc_lessons::Exercise| {
        let prose = exercise.passages.iter().flat_map(|passage| match passage {
            Passage::Prose(bytes) => lesson.text[bytes.clone()].split_whitespace().collect(),
            Passage::Question(_) => vec!["?"],
        });
        let checks = if exercise.is_marked() { exercise.mark("").len() } else { 0 };
        format!("{} | {} | {checks}", prose.collect::<Vec<_>>().join(" "), exercise.model.trim())
    };
    lesson.exercises.iter().map(line).collect()
}

#[test]
fn a_lesson_of_the_first_release_opens_whole() {
    let lesson = Lesson::read(include_str!("released/lesson.md")).unwrap();
    let [exercise] = &lesson.exercises[..] else { panic!() };
    assert_eq!(
        (lesson.title.as_str(), &lesson.problems[..]),
        ("Rate functions and curves", &[][..])
    );
    assert_eq!(misses(exercise, exercise.solution.as_ref().unwrap()), [""; 0]);
    assert_eq!(misses(exercise, &exercise.model).len(), 2);
    assert!(
        outline(&lesson)[0].starts_with("A rate can read") && outline(&lesson)[0].ends_with("| 4")
    );
    // Work is filed under it, so it must never change.
    assert_eq!(lesson.key, "915f1231");
}

#[test]
fn a_second_model_or_set_of_checks_begins_another_exercise() {
    let (a, b, c) = ("[model: init a]", "[model: init b]", "[check: init c # C.]");
    for (text, expected) in [
        (format!("one{a}{c}two{b}{c}{c}"), ["one | init a | 1", "two | init b | 2"]),
        (format!("one{c}{a}two{c}{b}"), ["one | init a | 1", "two | init b | 1"]),
        (
            format!("## A{a}{c}## Topic;text;### B{c}{b}"),
            ["## A | init a | 1", "## Topic text ### B | init b | 1"],
        ),
        (format!("## Try{a}## B{c}{b}"), ["## Try | init a | 0", "## B | init b | 1"]),
        (format!("## A{a}{c}## B{c}"), ["## A | init a | 1", "## B | init a | 1"]),
        (
            format!("{a}{c}## Hints[hint: h]## B{b}{c}"),
            ["## Hints | init a | 1", "## B | init b | 1"],
        ),
    ] {
        assert_eq!(outline(&read(&format!("# T;{text}"))), expected);
    }
    let one = read(&format!("# T;## Model{a}## Checks{c}{c}## Solution[solution: init c]"));
    assert_eq!(outline(&one), ["## Model ## Checks ## Solution | init a | 2"]);
}

#[test]
fn a_longer_fence_only_shows_what_it_holds() {
    let lesson =
        Lesson::read("# T\n````md\n```model\ninit b\n```\n````\n  ```model\r\ninit a\r\n  ```")
            .unwrap();
    assert_eq!(outline(&lesson), ["````md ```model init b ``` ```` | init a | 0"]);
}

#[test]
fn each_fault_is_told_at_its_line() {
    for (text, line, is_error, words) in [
        ("# T[model: init a][check: stuck a]", 7, true, "needs its goal"),
        ("# T[model: init a][check: leap a # g]", 7, true, "none of the forms"),
        (
            "# T[model: init a][check: init b # g / mean a at 1 # g]",
            8,
            true,
            "`mean name at 1 between",
        ),
        ("# T[model: init a][check: stuck (a # g]", 7, true, "never closed"),
        ("# T[model: init a][check: same # g]", 7, true, "there is none"),
        ("# Rules[model: init a]", 1, false, "a built-in lesson has this title"),
        ("# T", 1, true, "needs a model"),
        ("text[model: init a]", 1, true, "starts with a title"),
        ("# T[model: init a[check: init b # g]", 2, false, "never closed"),
        ("# T[model: init a][Solution: init b]", 6, false, "did you mean `solution`"),
        (
            "# T[model: init a][question: Why? / - ( ) a / - ( ) b]",
            6,
            false,
            "mark the right choice",
        ),
        ("# T[model: init a][question: Why? / answer six]", 8, false, "`answer 6`"),
        ("# T[model: init a / rule (]", 4, false, "the starting model has an error"),
        ("# T[model: init a][check: init a # g]", 7, false, "passes all these checks already"),
        ("# T[model: init a][check: init b # g][solution: init c]", 7, false, "the solution fails"),
    ] {
        let problems = review(&read(text));
        assert_eq!(
            (problems[0].line, problems[0].is_error),
            (line, is_error),
            "{text}: {problems:?}"
        );
        assert!(problems[0].message.contains(words), "{text}: {problems:?}");
    }
}

#[test]
fn questions_take_numbers_as_people_type_them_and_every_right_choice() {
    let lesson = read(
        "# Quiz[question: A? / answer 1/3][question: B? / answer 1000][question: C? / answer between 0.9 and 0.91]\
         [question: D? / - (x) a / - ( ) b # Not b. / - (x) c]",
    );
    assert_eq!(
        (&lesson.problems[..], lesson.tasks()),
        (&[][..], (0..4).map(Task::Question).collect())
    );
    for (question, right, wrong) in [
        (0, &["0.333", "0,333", " 2/6", "33.3 %"][..], &["0.3", "", "third", "NaN", "1/0"][..]),
        (1, &["1000", "1e3"], &["1001", "1,000"]),
        (2, &["0.9", "90.5%"], &["0.92"]),
        (3, &["1 3", "3 1"], &["1", "1 2 3", ""]),
    ] {
        let is_right = |reply: &&str| lesson.questions[question].miss(reply).is_none();
        assert!(right.iter().all(is_right) && !wrong.iter().any(is_right), "{question}");
    }
    assert_eq!(lesson.questions[3].miss("2").as_deref(), Some("Not b."));
}

#[test]
fn the_key_outlasts_corrections_and_tells_lessons_of_one_title_apart() {
    let key = |text: &str| read(text).key;
    assert_eq!(key("# T;Typo[model: init a]"), key("# T;Mended[model: init a][check: init b # g]"));
    assert_ne!(key("# T[model: init a]"), key("# T[model: init b]"));
}
