//! Cuts the tokens into statements. Each is parsed alone, so one mistake does not hide the next.

use std::ops::Range;

use cwc_core::Span;

use crate::keywords::{is_unnamed_event, starts_with_bindings};
use crate::token::{Lexeme, Token, Word, lex};

/// Where the statements of a source lie.
pub fn statement_spans(source: &str) -> Vec<Span> {
    let lexemes = lex(source);
    let span =
        |range: Range<usize>| lexemes[range.start].span.start..lexemes[range.end - 1].span.end;
    statements(source, &lexemes).into_iter().map(span).collect()
}

/// The ranges of `lexemes` that are statements. Comments and line breaks may lie inside one.
pub fn statements(source: &str, lexemes: &[Lexeme]) -> Vec<Range<usize>> {
    let unclosed = unclosed_brackets(lexemes);
    let mut statements: Vec<Range<usize>> = Vec::new();
    // The brackets that are open and will be closed, and whether one is open that never will.
    let (mut depth, mut broken) = (0_usize, false);
    let mut line_start = true;
    for (at, lexeme) in lexemes.iter().enumerate() {
        match lexeme.token {
            Token::Comment => continue,
            Token::Newline => {
                line_start = true;
                continue;
            }
            _ => {}
        }
        let runs_on = |last: &Range<usize>| {
            let dangling = matches!(
                lexemes[last.end - 1].token,
                Token::Arrow(_) | Token::At(_) | Token::Comma
            );
            let keyword = || begins_statement(source, &lexemes[at..]);
            let ends_a_head = lexemes[last.end - 1].token == Token::Colon
                && lexemes[last.start].text(source) == "for";
            !line_start
                || ends_a_head
                || (lexeme.text(source) == "for"
                    && lexemes.get(at + 1).is_some_and(|next| next.token == Token::Open))
                || matches!(lexeme.token, Token::Arrow(_) | Token::At(_))
                || starts_with_bindings(source, &lexemes[at..])
                || (depth > 0 && !is_surely_a_statement(source, &lexemes[at..]))
                || ((dangling || broken) && !keyword())
        };
        match statements.last_mut().filter(|last| runs_on(last)) {
            Some(last) => last.end = at + 1,
            None => {
                statements.push(at..at + 1);
                (depth, broken) = (0, false);
            }
        }
        match lexeme.token {
            Token::Open | Token::OpenSquare if unclosed.binary_search(&at).is_ok() => broken = true,
            Token::Open | Token::OpenSquare => depth += 1,
            Token::Close | Token::CloseSquare => depth = depth.saturating_sub(1),
            _ => {}
        }
        line_start = false;
    }
    statements
}

/// The positions of the brackets that nothing closes, in order.
fn unclosed_brackets(lexemes: &[Lexeme]) -> Vec<usize> {
    let mut open = Vec::new();
    for (at, lexeme) in lexemes.iter().enumerate() {
        match lexeme.token {
            Token::Open | Token::OpenSquare => open.push(at),
            Token::Close | Token::CloseSquare => _ = open.pop(),
            _ => {}
        }
    }
    open
}

fn keyword(source: &str, line: &[Lexeme]) -> Option<Word> {
    Word::among(&Word::STATEMENTS, line[0].text(source))
}

/// `keyword name:` or `keyword name =`, which no term can hold.
fn is_surely_a_statement(source: &str, line: &[Lexeme]) -> bool {
    let named = matches!(
        line,
        [
            _,
            Lexeme { token: Token::Name, .. },
            Lexeme { token: Token::Colon | Token::Equals, .. },
            ..
        ]
    );
    named && keyword(source, line).is_some()
}

/// Whether the line, up to any rate, has nothing that a term cannot hold.
fn could_be_a_term(source: &str, line: &[Lexeme]) -> bool {
    let end = line.iter().position(|lexeme| matches!(lexeme.token, Token::Newline | Token::At(_)));
    let (line, mut in_square) = (&line[..end.unwrap_or(line.len())], 0);
    line.iter().enumerate().all(|(at, lexeme)| {
        in_square += i32::from(lexeme.token == Token::OpenSquare)
            - i32::from(lexeme.token == Token::CloseSquare);
        in_square > 0
            || match lexeme.token {
                Token::Comparison(_) | Token::Equals | Token::Comma => false,
                Token::Number => {
                    lexeme.text(source).parse() == Ok(0.0)
                        || line.get(at + 1).is_some_and(|next| next.token == Token::Star)
                }
                _ => true,
            }
    })
}

/// Keywords beyond the first six count only on a line that could not go on with a term, so that
/// they break no model that uses them as atoms.
fn begins_statement(source: &str, line: &[Lexeme]) -> bool {
    match keyword(source, line) {
        Some(Word::Event) if line.get(1).is_some_and(|second| second.token == Token::Colon) => true,
        Some(Word::Event) if is_unnamed_event(source, line) => !could_be_a_term(source, line),
        Some(Word::Event | Word::Property | Word::Sweep | Word::For | Word::Histogram) => {
            is_surely_a_statement(source, line)
        }
        word => word.is_some(),
    }
}
