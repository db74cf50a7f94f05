//! Suggestions for the word that is being typed.

use cwc_core::{Model, is_name_part};

use crate::check::{AGGREGATES, FUNCTIONS};
use crate::diagnostic::written;
use crate::keywords::{Mode, keywords_here, mark_keywords};
use crate::layout::statement_spans;
use crate::token::{Token, Word, lexemes_from};

/// One suggestion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    /// As it would be typed, in quotes if it needs them.
    pub text: String,
    /// A few words on what it is.
    pub detail: &'static str,
}

/// What each of [`Word::STATEMENTS`] is for.
const STATEMENTS: [&str; Word::STATEMENTS.len()] = [
    "the title",
    "a named number",
    "the starting term",
    "a rewrite rule",
    "a curve",
    "end time, samples, runs, seed",
    "an intervention",
    "a question about runs",
    "values to try for a param",
    "a statement for each value",
    "a value for each compartment",
];

/// What could be typed at the end of `before`, and where the word that it replaces starts.
/// `model` supplies the names, and may be one with errors.
pub fn complete(before: &str, model: &Model) -> (usize, Vec<Completion>) {
    let word_start = before.trim_end_matches(is_name_part).len();
    let start = word_start - usize::from(before[..word_start].ends_with('~'));
    let typed = &before[start..];
    // A stand-in for the word finds out which statement it would be part of.
    let probe = format!("{}x", &before[..start]);
    let is_name = lexemes_from(&probe, 0)
        .last()
        .is_some_and(|last| last.token == Token::Name && last.span.start == start);
    let span = match statement_spans(&probe).pop() {
        Some(span) if is_name && !typed.starts_with(|c: char| c.is_ascii_digit()) => span,
        _ => return (start, Vec::new()),
    };
    let marked = mark_keywords(&probe, &span);

    let mut found: Vec<Completion> = Vec::new();
    let mut offer = |text: String, detail: &'static str| {
        if text != typed && found.len() < 2000 && !found.iter().any(|other| other.text == text) {
            found.push(Completion { text, detail });
        }
    };
    let at = marked.lexemes.len() - 1;
    let Some(previous) = (at > marked.body).then(|| marked.lexemes[at - 1].token) else {
        for (word, detail) in Word::STATEMENTS.iter().zip(STATEMENTS) {
            offer(word.text().to_owned(), detail);
        }
        return (start, found);
    };
    let mode = marked.modes[at];
    let after_operand = matches!(previous, Token::Name | Token::Number | Token::Close);
    let keywords = keywords_here(marked.keyword, mode, previous, Some(Token::Open));
    keywords.iter().for_each(|word| offer(word.text().to_owned(), "keyword"));
    let takes_operand = mode == Mode::Expr && !after_operand && keywords.contains(&Word::Count);
    if previous == Token::In {
        let in_rate = marked.lexemes.iter().any(|lexeme| matches!(lexeme.token, Token::At(_)));
        let places = if in_rate { &["top", "before", "after"][..] } else { &["top"] };
        places.iter().for_each(|&place| offer(place.to_owned(), "place"));
    }
    if mode == Mode::Term {
        model.alphabet.names().iter().take(1000).for_each(|name| offer(written(name), "atom"));
        let variables = marked.lexemes.iter().filter(|lexeme| lexeme.token == Token::Variable);
        for variable in variables.take(100) {
            offer(variable.text(&probe).to_owned(), "variable");
        }
    }
    if mode == Mode::Term || takes_operand || previous == Token::Word(Word::Sweep) {
        model.params.iter().take(500).for_each(|param| offer(written(&param.name), "param"));
    }
    if mode == Mode::Term || takes_operand {
        for pair in marked.lexemes[..marked.body].windows(2) {
            if pair[0].token == Token::Word(Word::For) {
                offer(pair[1].text(&probe).to_owned(), "index");
            }
        }
    }
    if takes_operand {
        let declared = model
            .observables
            .iter()
            .filter(|observable| model.alphabet.get(&observable.name).is_none());
        declared.take(500).for_each(|observable| offer(written(&observable.name), "observable"));
        AGGREGATES.iter().for_each(|&name| offer(name.to_owned(), "over compartments"));
        FUNCTIONS.iter().for_each(|(name, _)| offer((*name).to_owned(), "function"));
    }
    (start, found)
}
