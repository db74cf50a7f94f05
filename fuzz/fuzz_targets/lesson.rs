//! Any text can be read as a lesson, as Markdown and as a hand-in.
#![no_main]

use cwc_lessons::class::{Work, submissions};
use cwc_lessons::markdown::{Markdown, Token};
use cwc_lessons::{Lesson, Passage};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (lesson, markdown) = (Lesson::read_leniently(text), Markdown::new(text));
    for passage in lesson.exercises.iter().flat_map(|exercise| &exercise.passages) {
        let tokens = match passage {
            Passage::Prose(bytes) => markdown.tokens(&text[bytes.clone()]),
            Passage::Question(at) => markdown.tokens(&lesson.questions[*at].prompt),
        };
        let opened = tokens.iter().filter(|token| matches!(token, Token::Open(..))).count();
        assert_eq!(opened, tokens.iter().filter(|token| **token == Token::Close).count());
    }
    assert!(!submissions("file", text.as_bytes()).is_empty());
    let _ = Work::decode_all(text);
});
