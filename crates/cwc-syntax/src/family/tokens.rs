//! The tokens of a family, where braces are part of a name.

use cwc_core::is_name_part;

use super::MAX_LOOPS;
use crate::keywords::{Marked, Mode, mark};
use crate::token::{Lexeme, Token, Word, is_quote};

/// The whole family as one statement, with the keyword of its body.
pub fn mark_family(source: &str, lexemes: Vec<Lexeme>) -> Marked {
    let mut whole = Marked { keyword: None, lexemes: Vec::new(), modes: Vec::new(), body: 0 };
    for part in parts(source, lexemes) {
        whole.modes.pop();
        (whole.keyword, whole.body) = (part.keyword, whole.lexemes.len());
        whole.lexemes.extend(part.lexemes);
        whole.modes.extend(part.modes);
    }
    whole.modes.resize(whole.lexemes.len() + 1, Mode::Head);
    whole
}

/// Each `for` up to its colon, and then the body, if there is one.
pub fn parts(source: &str, lexemes: Vec<Lexeme>) -> Vec<Marked> {
    let (mut parts, lexemes) = (Vec::new(), join_splices(source, lexemes));
    let mut rest = &lexemes[..];
    while let Some(first) = rest.first() {
        let keyword = Word::among(&Word::STATEMENTS, first.text(source));
        let colon = rest.iter().position(|lexeme| lexeme.token == Token::Colon);
        let colon = colon.filter(|_| keyword == Some(Word::For) && parts.len() < MAX_LOOPS);
        let (part, after) = rest.split_at(colon.map_or(rest.len(), |colon| colon + 1));
        parts.push(mark(source, part.to_vec(), keyword));
        rest = after;
    }
    parts
}

/// Makes one name of `site{i+1}_a`. A brace that is no part of a name stays invalid.
fn join_splices(source: &str, lexemes: Vec<Lexeme>) -> Vec<Lexeme> {
    let (mut joined, mut rest) = (Vec::<Lexeme>::new(), &lexemes[..]);
    while let [first, after @ ..] = rest {
        let (mut lexeme, text) = (first.clone(), first.text(source));
        let touched = joined.last_mut().filter(|last| last.span.end == first.span.start);
        let follows_brace = source[..first.span.start].ends_with('}');
        let mut is_part = follows_brace && text.chars().all(is_name_part);
        rest = after;
        if text == "{"
            && !touched
                .as_ref()
                .is_some_and(|it| matches!(it.token, Token::Number | Token::Variable))
            && let Some(close) = rest.iter().position(|it| matches!(it.text(source), "{" | "}"))
            && rest[close].text(source) == "}"
        {
            lexeme = Lexeme { token: Token::Name, span: first.span.start..rest[close].span.end };
            (rest, is_part) = (&rest[close + 1..], true);
        }
        match touched {
            Some(last)
                if is_part
                    && matches!(last.token, Token::Name | Token::In)
                    && !last.text(source).starts_with(is_quote) =>
            {
                (last.token, last.span.end) = (Token::Name, lexeme.span.end);
            }
            _ => joined.push(lexeme),
        }
    }
    joined
}
