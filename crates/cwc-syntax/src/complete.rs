//! Suggestions for the word that is being typed.

use cwc_core::{Method, Model, is_name_part};

use crate::check::{AGGREGATES, DRAWS, FUNCTIONS};
use crate::diagnostic::written;
use crate::keywords::{Mode, keywords_here, mark_keywords};
use crate::layout::statement_spans;
use crate::token::{Lexeme, Token, Word, lexemes_from};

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
    "end time, samples, runs, seed, method",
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
    if previous == Token::Word(Word::Method) {
        Method::ALL.iter().for_each(|method| offer(method.name().to_owned(), "method"));
        return (start, found);
    }
    let mode = marked.modes[at];
    let after_operand = matches!(previous, Token::Name | Token::Number | Token::Close);
    let keywords = keywords_here(marked.keyword, mode, previous, Some(Token::Open));
    keywords.iter().for_each(|word| offer(word.text().to_owned(), "keyword"));
    let takes_operand = mode == Mode::Expr && !after_operand && keywords.contains(&Word::Count);
    let has = |wanted: fn(Token) -> bool| marked.lexemes.iter().any(|it| wanted(it.token));
    let last = |token| marked.lexemes.iter().rposition(|lexeme| lexeme.token == token);
    let is_in_square = last(Token::OpenSquare) > last(Token::CloseSquare);
    let is_past_arrow = has(|token| matches!(token, Token::Arrow(_)));
    let is_past_with = last(Token::Word(Word::With)).is_some();
    if is_past_arrow && after_operand && !is_in_square && !is_past_with {
        offer("with".to_owned(), "values for the right side");
    }
    if previous == Token::In {
        let places = match marked.keyword {
            _ if has(|it| matches!(it, Token::At(_))) => &["top", "before", "after", "wrap"][..],
            Some(Word::Rule) if is_in_square => &["before", "wrap"],
            _ => &["top"],
        };
        places.iter().for_each(|&place| offer(place.to_owned(), "place"));
    }
    let mut is_variable = false;
    if mode == Mode::Term {
        model.alphabet.names().iter().take(1000).for_each(|name| offer(written(name), "atom"));
        for variable in variables(&marked.lexemes, previous == Token::In) {
            is_variable |= variable.text(&probe) == typed;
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
        if is_past_with
            || last(Token::Word(Word::Do)).is_some()
            || (is_in_square && (is_past_arrow || marked.keyword == Some(Word::Init)))
        {
            DRAWS.iter().for_each(|draw| offer(draw.name().to_owned(), "draw"));
        }
    }
    // The editor matches loosely, and would put another name in the place of one that is right.
    found.retain(|offer| !is_variable || offer.text.starts_with(typed));
    (start, found)
}

/// The variables that stand on the same side of a membrane as the last lexeme, or on either.
fn variables(lexemes: &[Lexeme], either_side: bool) -> Vec<&Lexeme> {
    // For each open bracket, whether what follows is a wrap.
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for (at, lexeme) in lexemes.iter().enumerate() {
        let follows = |token| at > 0 && lexemes[at - 1].token == token;
        match lexeme.token {
            Token::Open => open.push(!follows(Token::Word(Word::Count))),
            Token::Close => drop(open.pop()),
            Token::Bar => open.last_mut().into_iter().for_each(|is_wrap| *is_wrap = false),
            Token::Variable if !follows(Token::In) || either_side => {
                found.push((lexeme, open.last() == Some(&true)));
            }
            _ => {}
        }
    }
    let in_wrap = open.last() == Some(&true);
    found.into_iter().filter(|it| either_side || it.1 == in_wrap).map(|it| it.0).take(100).collect()
}
