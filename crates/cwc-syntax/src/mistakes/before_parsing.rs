//! Mistakes in the characters, the keyword and the brackets of a statement.

use cwc_core::Span;

use super::pasted;
use crate::Diagnostic;
use crate::diagnostic::{closest, excerpt};
use crate::keywords::Marked;
use crate::token::{Lexeme, Token, Word, is_quote};

/// A mistake that the parser could only call an unexpected token.
pub fn before_parsing(source: &str, marked: &Marked) -> Option<Diagnostic> {
    if matches!(marked.keyword, None | Some(Word::Rule))
        && let Some(mistake) = pasted::foreign_arrow(source, marked)
    {
        return Some(mistake);
    }
    if let Some(at) = marked.lexemes.iter().position(|lexeme| lexeme.token == Token::Invalid) {
        let (known, invalid) = (pasted::invalid_sign(source, marked, at), &marked.lexemes[at]);
        return known.or_else(|| Some(invalid_text(invalid.text(source), invalid.span.clone())));
    }
    match marked.keyword {
        None => Some(no_keyword(source, &marked.lexemes)),
        Some(_) => unbalanced(source, &marked.lexemes),
    }
}

fn invalid_text(text: &str, span: Span) -> Diagnostic {
    let first = text.chars().next().unwrap_or_default();
    let help = match first {
        _ if is_quote(first) => {
            let end = span.start + text.trim_end().len();
            return Diagnostic::error(
                span,
                "this quote is never closed",
                "end the name with `\"` on the same line",
            )
            .fixed_by(end..end, "\"");
        }
        '~' => {
            return Diagnostic::error(
                span,
                "a variable needs a name",
                "write the name directly after the `~`, as in `~x`",
            );
        }
        '\'' | '‘' | '’' | '`' => {
            "put a name with unusual characters in double quotes, as in `\"A'\"`"
        }
        '{' | '}' => {
            "a compartment is written `(wrap | content)`; a pair of braces puts an index into the name of an atom, in the one statement after a `for`"
        }
        '&' => "write `and`",
        '!' => "write `not`, or `!=` to compare",
        '%' => "a comment starts with `//` or `#`",
        _ => "remove it, or put a name that needs it in quotes, as in `\"Ca2+\"`",
    };
    let shown = if first.is_control() || first == '\u{fffd}' {
        format!("the character U+{:04X}", first as u32)
    } else {
        format!("`{first}`")
    };
    Diagnostic::error(span, format!("{shown} has no meaning in a model"), help)
}

fn no_keyword(source: &str, lexemes: &[Lexeme]) -> Diagnostic {
    let (span, text) = (lexemes[0].span.clone(), lexemes[0].text(source));
    let message = format!("a statement starts with a keyword, not with `{}`", excerpt(text));
    let meant = closest(text, Word::STATEMENTS.map(Word::text));
    // Too many short names are one letter from it.
    let meant = meant.filter(|meant| meant != "for" || text.eq_ignore_ascii_case("for"));
    if meant.is_none() && lexemes.iter().any(|lexeme| matches!(lexeme.token, Token::Arrow(_))) {
        return Diagnostic::error(span.clone(), message, "put `rule` in front of a rule")
            .fixed_by(span.start..span.start, "rule ");
    }
    let help = "use `model`, `param`, `init`, `rule`, `observe`, `histogram`, `simulate`, `event`, `property`, `sweep` or `for`; \
                to go on with a term from the line above, start this one with `init` too";
    Diagnostic::error(span, message, help).suggesting(meant)
}

fn unbalanced(source: &str, lexemes: &[Lexeme]) -> Option<Diagnostic> {
    let closer = |open: &Lexeme| if open.token == Token::Open { ")" } else { "]" };
    let never_closed = |open: &Lexeme, end: usize| {
        let message = format!("this `{}` is never closed", open.text(source));
        Diagnostic::error(open.span.clone(), message, format!("add the missing `{}`", closer(open)))
            .fixed_by(end..end, closer(open))
    };
    let mut open: Vec<&Lexeme> = Vec::new();
    for (at, lexeme) in lexemes.iter().enumerate() {
        match (lexeme.token, open.last()) {
            (Token::Open | Token::OpenSquare, _) => open.push(lexeme),
            (Token::Close | Token::CloseSquare, Some(last))
                if closer(last) == lexeme.text(source) =>
            {
                open.pop();
            }
            (Token::Close | Token::CloseSquare, None) => {
                let message = format!("this `{}` closes nothing", lexeme.text(source));
                let help = "remove it, or add the opening bracket";
                return Some(Diagnostic::error(lexeme.span.clone(), message, help).replaced_by(""));
            }
            (Token::Close | Token::CloseSquare | Token::At(_), Some(last)) => {
                return Some(never_closed(last, lexemes[at - 1].span.end));
            }
            (Token::Arrow(_), Some(last)) if !closes_later(&lexemes[at..], open.len()) => {
                return Some(never_closed(last, lexemes[at - 1].span.end));
            }
            (Token::Arrow(_), Some(_)) => {
                let help = "an arrow stands between two whole terms, as in `(m ~x | a ~X) => (m ~x | b ~X)`";
                return Some(Diagnostic::error(
                    lexeme.span.clone(),
                    "an arrow cannot stand inside brackets",
                    help,
                ));
            }
            _ => {}
        }
    }
    Some(never_closed(open.last()?, lexemes.last()?.span.end))
}

fn closes_later(rest: &[Lexeme], open: usize) -> bool {
    let count = |token| rest.iter().filter(|lexeme| lexeme.token == token).count();
    count(Token::Close) >= count(Token::Open) + open
}
