//! The built-in lessons, and the lessons and models of the manual.

use cwc_lessons::markdown::{Markdown, Token};
use cwc_lessons::{Lesson, Passage, built_in, review};

use crate::{lesson, misses};

/// The fenced blocks of one language on a page of the manual.
fn blocks(page: &str, wanted: &str) -> Vec<String> {
    let body = |token| match token {
        Token::Code(language, text) if language == wanted => Some(text),
        _ => None,
    };
    Markdown::new(page).tokens(page).into_iter().filter_map(body).collect()
}

#[test]
fn every_exercise_fails_at_first_passes_when_solved_and_has_a_hint() {
    assert!(built_in().count() >= 10);
    for (name, _) in built_in() {
        let lesson = lesson(name);
        assert_eq!((lesson.key.as_str(), review(&lesson)), (name, Vec::new()));
        for exercise in &lesson.exercises {
            let solution = exercise.solution.as_ref().unwrap();
            assert!(exercise.is_marked() && !exercise.hints.is_empty(), "{name}");
            assert_eq!(cwc_syntax::check(solution, &[]).diagnostics, [], "{name}");
        }
    }
}

#[test]
fn each_word_is_defined_in_bold_where_it_is_first_used() {
    let mut course = String::new();
    for (name, _) in built_in() {
        let lesson = lesson(name);
        for passage in lesson.exercises.iter().flat_map(|exercise| &exercise.passages) {
            course += match passage {
                Passage::Prose(bytes) => &lesson.text[bytes.clone()],
                Passage::Question(at) => &lesson.questions[*at].prompt,
            };
        }
        course.extend(lesson.exercises.iter().flat_map(|exercise| exercise.hints.clone()));
    }
    let course = course.to_lowercase().replace('\n', " ");
    let words = "model,term,atom,compartment,wrap,content,rule,reactant,step,run,variable,match,top level,place,\
                 rate,mass action,param,observable,state,markov chain,dead end,condition,property,noise,share,histogram";
    for word in words.split(',') {
        let mut uses = course.match_indices(word).map(|(at, _)| &course[..at]);
        let before = uses.find(|before| !before.ends_with(char::is_alphabetic)).unwrap();
        assert!(
            before.ends_with("**"),
            "`{word}` comes after “{}”",
            &before[before.floor_char_boundary(before.len().saturating_sub(40))..]
        );
    }
}

#[test]
fn the_lesson_in_the_manual_is_sound() {
    let text = blocks(include_str!("../../../../docs/teaching.md"), "markdown").remove(0);
    let lesson = Lesson::read(&text).unwrap();
    assert_eq!(review(&lesson), []);
    assert_ne!(misses(&lesson.exercises[0], "init 50*a\nrule a => 0 @ 0.001"), [""; 0]);
}

#[test]
fn the_models_in_the_manual_have_no_errors() {
    for page in [
        include_str!("../../../../docs/language.md"),
        include_str!("../../../../docs/syntax-card.md"),
        include_str!("../../../../README.md"),
    ] {
        let models = blocks(page, "cwc");
        assert!(!models.is_empty());
        for model in models {
            assert_eq!(cwc_syntax::compile(&model).err(), None);
        }
    }
}
