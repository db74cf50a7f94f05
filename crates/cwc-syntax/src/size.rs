//! The limits on a source that are checked before it is parsed, so that reading takes bounded memory.

use cwc_core::Span;
use cwc_core::limits::{MAX_BRACKET_DEPTH, MAX_DEPTH, MAX_READING_BYTES, MAX_SOURCE_BYTES};
use rustc_hash::FxHashSet;

use crate::Diagnostic;
use crate::layout::statement_spans;
use crate::token::{ArrowKind, Token, lexemes_from, statement_lexemes};

const REPEAT: &str = "write repeated parts once, as in `1000*(m | a)`";

/// Set aside for the source itself, and for expressions with their observables written out.
const RESERVED_BYTES: usize = 280_000_000;
const STATEMENT_BYTES: usize = 500;
/// For a name that has not occurred before.
const NEW_NAME_BYTES: usize = 550;

/// The most memory that a token takes on its way into the model, as `benches/reading.rs` finds it.
/// `is_nested` is set if the parser must hold the token until a later operand is complete.
fn bytes(token: Token, is_in_init: bool, is_nested: bool) -> usize {
    match token {
        _ if is_nested => 450,
        Token::Arrow(ArrowKind::Whole | ArrowKind::Content) => 1000,
        Token::Arrow(ArrowKind::ContentBothWays | ArrowKind::Wrap) => 2100,
        Token::Arrow(ArrowKind::WrapBothWays) => 4200,
        Token::Open if is_in_init => 300,
        Token::Open => 700,
        Token::Variable => 400,
        Token::Name => 175,
        Token::Close | Token::Bar => 25,
        Token::Star if is_in_init => 75,
        _ => 130,
    }
}

/// Where the statements lie, or the first limit that the source passes.
pub fn statements_within_limits(source: &str) -> Result<Vec<Span>, Diagnostic> {
    if source.len() > MAX_SOURCE_BYTES {
        let message =
            format!("the model is larger than {} MiB, which is the limit", MAX_SOURCE_BYTES >> 20);
        return Err(Diagnostic::error(0..0, message, REPEAT));
    }
    check_depth(source)?;
    let spans = statement_spans(source);
    check_memory(source, &spans)?;
    Ok(spans)
}

fn check_depth(source: &str) -> Result<(), Diagnostic> {
    let mut depth = 0_usize;
    for lexeme in lexemes_from(source, 0) {
        match lexeme.token {
            Token::Open | Token::OpenSquare => depth += 1,
            Token::Close | Token::CloseSquare => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_BRACKET_DEPTH {
            let message = format!(
                "brackets nest more than {MAX_BRACKET_DEPTH} deep here, which is the limit"
            );
            let help = format!("compartments may nest {MAX_DEPTH} deep; is each `(` closed?");
            return Err(Diagnostic::error(lexeme.span, message, help));
        }
    }
    Ok(())
}

fn check_memory(source: &str, statements: &[Span]) -> Result<(), Diagnostic> {
    let (mut total, mut names) = (RESERVED_BYTES, FxHashSet::default());
    for statement in statements {
        total += STATEMENT_BYTES;
        let is_in_init = source[statement.clone()].starts_with("init");
        let may_splice = source[statement.clone()].starts_with("for");
        let mut previous = [Token::Newline; 2];
        for lexeme in statement_lexemes(source, statement) {
            let (token, text) = (lexeme.token, lexeme.text(source));
            let follows_operand = matches!(previous[1], Token::Name | Token::Number | Token::Close);
            let is_nested = match token {
                Token::Caret => true,
                Token::Minus | Token::Plus => !follows_operand,
                Token::Star => previous[0] == Token::Star || previous[1] == Token::CloseSquare,
                _ => text == "not",
            };
            total += bytes(token, is_in_init, is_nested);
            if token == Token::Name && names.insert(text) {
                total += NEW_NAME_BYTES;
            }
            // A family parses what stands between braces, in quotes too.
            if may_splice && token == Token::Name && text.contains('{') {
                total = total.saturating_add(text.len().saturating_mul(bytes(token, false, true)));
            }
            if total > MAX_READING_BYTES {
                let message = format!(
                    "the model is too large from here on: reading it would take more than {} GB of memory, which is the limit",
                    MAX_READING_BYTES / 1_000_000_000
                );
                return Err(Diagnostic::error(lexeme.span, message, REPEAT));
            }
            previous = [previous[1], token];
        }
    }
    Ok(())
}
