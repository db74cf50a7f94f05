//! The formatter. It keeps comments, line breaks and the order of everything, and sets the spaces.

use crate::keywords::{Marked, Mode, mark_keywords};
use crate::layout::statements;
use crate::token::{Lexeme, Token, Word, lex, unquote};
use crate::{Diagnostic, compile};

/// A column is not lined up across cells wider than this.
const WIDEST_ALIGNED: [usize; 3] = [28, 76, 90];

#[derive(Default)]
struct Line {
    /// Set if the line is a whole statement; only such lines are lined up with their neighbours.
    keyword: Option<Word>,
    /// The keyword with the name, the body, the rate, and a comment.
    cells: [String; 4],
}

/// The source in its standard layout. One with errors is refused, since its meaning is unsure.
pub fn format(source: &str) -> Result<String, Vec<Diagnostic>> {
    compile(source)?;
    let lexemes = lex(source);
    let mut lines = vec![Line::default()];
    let mut done = 0;
    for range in statements(source, &lexemes) {
        lexemes[done..range.start].iter().for_each(|lexeme| trivia(source, lexeme, &mut lines));
        statement(source, &lexemes[range.clone()], &mut lines);
        done = range.end;
    }
    lexemes[done..].iter().for_each(|lexeme| trivia(source, lexeme, &mut lines));

    let mut out = String::new();
    for block in lines.chunk_by(|a, b| a.keyword.is_some() && a.keyword == b.keyword) {
        for text in aligned(block) {
            if !text.is_empty() || !(out.is_empty() || out.ends_with("\n\n")) {
                out.extend([text.as_str(), "\n"]);
            }
        }
    }
    out.truncate(out.len() - usize::from(out.ends_with("\n\n")));
    Ok(out)
}

fn trivia(source: &str, lexeme: &Lexeme, lines: &mut Vec<Line>) {
    match (lexeme.token, lines.last_mut()) {
        (Token::Comment, Some(line)) => line.cells[3] = lexeme.text(source).trim_end().to_owned(),
        _ => lines.push(Line::default()),
    }
}

fn statement(source: &str, lexemes: &[Lexeme], lines: &mut Vec<Line>) {
    let marked =
        mark_keywords(source, &(lexemes[0].span.start..lexemes[lexemes.len() - 1].span.end));
    let first_line = lines.len() - 1;
    let (mut at, mut depth, mut cell) = (0, 0_usize, 0);
    for lexeme in lexemes {
        // A name with braces is several tokens to the lexer, and one here.
        if at > 0 && lexeme.span.start < marked.lexemes[at - 1].span.end {
            continue;
        }
        let is_trivia = matches!(lexeme.token, Token::Comment | Token::Newline);
        let closes = matches!(lexeme.token, Token::Close | Token::CloseSquare);
        depth -= usize::from(closes);
        let last = lines.len() - 1;
        if last > first_line
            && lines[last].cells[..3].iter().all(String::is_empty)
            && lexeme.token != Token::Newline
        {
            lines[last].cells[0] = "  ".repeat(1 + depth.min(20));
        }
        if is_trivia {
            trivia(source, lexeme, lines);
            continue;
        }
        let (token, written) = (marked.lexemes[at].token, marked.lexemes[at].text(source));
        cell = match (last == first_line && at > marked.body, cell, token) {
            (false, ..) => 0,
            (_, _, Token::At(_)) => 2,
            (_, 0, Token::Equals) => 1,
            (_, 0, _) if marked.modes[at] != Mode::Head => 1,
            _ => cell,
        };
        let text = &mut lines[last].cells[cell];
        if !text.is_empty() && !text.ends_with(' ') && is_spaced(&marked, at) {
            text.push(' ');
        }
        text.push_str(&spelling(token, written));
        depth += usize::from(matches!(lexeme.token, Token::Open | Token::OpenSquare));
        at += 1;
    }
    if lines.len() - 1 == first_line {
        lines[first_line].keyword = if marked.body > 0 { Some(Word::For) } else { marked.keyword };
    }
}

fn spelling(token: Token, text: &str) -> String {
    match token {
        Token::Name if text.starts_with(['“', '”', '„']) || text.ends_with(['“', '”', '„']) => {
            cwc_core::quote(&unquote(text))
        }
        Token::Minus | Token::Number => text.replace(['−', '–'], "-"),
        _ => text.to_owned(),
    }
}

/// Whether a space comes before lexeme `at`.
fn is_spaced(marked: &Marked, at: usize) -> bool {
    let token = |back: usize| marked.lexemes[at.saturating_sub(back)].token;
    let in_term = marked.modes[at] == Mode::Term;
    match (token(1), token(0)) {
        (Token::Open | Token::OpenSquare | Token::Caret, _) => false,
        (_, Token::Close | Token::CloseSquare | Token::Comma | Token::Colon | Token::Caret) => {
            false
        }
        (Token::Star, _) | (_, Token::Star) => !in_term,
        (Token::Name | Token::Word(Word::Count), Token::Open) => in_term && token(1) == Token::Name,
        (Token::Minus | Token::Plus, _) => {
            matches!(token(2), Token::Name | Token::Number | Token::Close)
        }
        _ => true,
    }
}

fn aligned(block: &[Line]) -> Vec<String> {
    let width = |text: &String| text.chars().count();
    let mut texts: Vec<String> = block.iter().map(|line| line.cells[0].clone()).collect();
    for cell in 1..4 {
        let widths = texts
            .iter()
            .zip(block)
            .filter(|(_, line)| !line.cells[cell].is_empty())
            .map(|(text, _)| width(text));
        let column = widths.filter(|&width| width <= WIDEST_ALIGNED[cell - 1]).max().unwrap_or(0);
        for (text, line) in
            texts.iter_mut().zip(block).filter(|(_, line)| !line.cells[cell].is_empty())
        {
            if !text.trim().is_empty() {
                text.push_str(&" ".repeat(column.saturating_sub(width(text)) + 1));
            }
            text.push_str(&line.cells[cell]);
        }
    }
    texts
}
