//! Syntax colouring, from the tokens alone.

use cwc_core::Span;

use crate::keywords::{Marked, Mode, mark_keywords};
use crate::layout::statement_spans;
use crate::token::{Token, Word, lexemes_from, unquote};

/// What a piece of source is, for colouring it. Text with errors is coloured as far as it goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// A word of the language, where it is one.
    Keyword,
    /// The name that a statement declares, or the title.
    Declared,
    /// An atom, with its name unquoted.
    Atom(String),
    /// Such as `~x`.
    Variable,
    /// A number, or the empty term.
    Number,
    /// An arrow, or the `@` before a rate.
    Arrow,
    /// From `//` or `#` to the end of the line.
    Comment,
}

/// The pieces of a source that have a role: the comments, and then the rest in order.
pub fn highlight(source: &str) -> Vec<(Span, Role)> {
    let comments = lexemes_from(source, 0).filter(|lexeme| lexeme.token == Token::Comment);
    let mut roles: Vec<_> = comments.map(|comment| (comment.span, Role::Comment)).collect();
    for span in statement_spans(source) {
        let marked = mark_keywords(source, &span);
        let spans = marked.lexemes.iter().map(|lexeme| lexeme.span.clone());
        roles.extend(
            spans.enumerate().filter_map(|(at, span)| Some((span, role(source, &marked, at)?))),
        );
    }
    roles
}

pub(crate) fn role(source: &str, marked: &Marked, at: usize) -> Option<Role> {
    let token = |at: usize| marked.lexemes.get(at).map(|lexeme| lexeme.token);
    let (previous, text) = (token(at.wrapping_sub(1)), marked.lexemes[at].text(source));
    Some(match (token(at)?, marked.modes[at]) {
        (Token::Word(_) | Token::In, _) => Role::Keyword,
        (Token::Name, _) if previous == Some(Token::Word(Word::Method)) => Role::Keyword,
        (Token::Variable, _) => Role::Variable,
        (Token::Number | Token::Empty, _) => Role::Number,
        (Token::Arrow(_) | Token::At(_), _) => Role::Arrow,
        (Token::Name, _)
            if previous == Some(Token::In) && matches!(text, "top" | "before" | "after") =>
        {
            Role::Keyword
        }
        (Token::Name, _) if previous == Some(Token::In) && is_rate_wrap(source, marked, at) => {
            Role::Keyword
        }
        (Token::Name, Mode::Head) => Role::Declared,
        (Token::Name, Mode::Term)
            if token(at + 1) != Some(Token::Star) && previous != Some(Token::Word(Word::Param)) =>
        {
            Role::Atom(unquote(text))
        }
        _ => return None,
    })
}

/// Whether this is the `wrap` of `count(a in wrap)` in a rule. Anywhere else it is an atom.
fn is_rate_wrap(source: &str, marked: &Marked, at: usize) -> bool {
    marked.keyword == Some(Word::Rule)
        && marked.lexemes[at].text(source) == "wrap"
        && marked.lexemes.get(at + 1).is_some_and(|next| next.token == Token::Close)
}
