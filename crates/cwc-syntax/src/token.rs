//! The lexer. It also takes what word processors make of quotes, spaces and minus signs.

use cwc_core::{Binary, Law, Span, is_name_part, is_name_start};
use logos::{Lexer, Logos};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArrowKind {
    Whole,
    Content,
    Wrap,
    ContentBothWays,
    WrapBothWays,
}

impl ArrowKind {
    pub fn is_reversible(self) -> bool {
        matches!(self, ArrowKind::ContentBothWays | ArrowKind::WrapBothWays)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Logos)]
pub enum Token {
    #[regex(r"\r\n|[\r\n\u{85}\u{2028}\u{2029}]")]
    Newline,
    #[token("#", comment)]
    #[token("//", comment)]
    Comment,
    /// Plain or in quotes.
    #[regex(r"[a-zA-Z_]", name)]
    #[regex("[\"“”„]", quoted)]
    Name,
    #[token("~", variable)]
    Variable,
    #[regex(r"\.?[0-9]", number)]
    Number,
    #[regex("•|∅")]
    Empty,
    #[regex(r"\|->|↦|⟼", |_| ArrowKind::Whole)]
    #[regex("=>|⇒|⟹", |_| ArrowKind::Content)]
    #[regex("->|→|⟶", |_| ArrowKind::Wrap)]
    #[regex("<=>|⇔|⟺", |_| ArrowKind::ContentBothWays)]
    #[regex("<->|↔|⟷", |_| ArrowKind::WrapBothWays)]
    Arrow(ArrowKind),
    #[token("<", |_| Binary::Less)]
    #[regex("<=|≤", |_| Binary::LessEq)]
    #[token(">", |_| Binary::Greater)]
    #[regex(">=|≥", |_| Binary::GreaterEq)]
    #[token("==", |_| Binary::Equal)]
    #[regex("!=|≠", |_| Binary::NotEqual)]
    Comparison(Binary),
    #[token("@", |_| Law::PerMatch)]
    #[token("@=", |_| Law::Whole)]
    At(Law),
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[regex(r"\||⌋")]
    Bar,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("=")]
    Equals,
    #[token("+")]
    Plus,
    #[regex("-|−|–")]
    Minus,
    #[regex(r"\*|×")]
    Star,
    #[token("/")]
    Slash,
    #[token("^")]
    Caret,
    In,
    /// A name in a place where it is a keyword.
    Word(Word),
    /// A `+` or `,` between the items of a term.
    Stray,
    // No pattern here repeats: without optimisation, the generated lexer would recurse for each turn.
    #[regex(r"[ \t\x0b\x0c\u{a0}\u{ad}\u{1680}\u{2000}-\u{200f}\u{202f}\u{205f}\u{2060}\u{3000}\u{feff}]", spaces)]
    Invalid,
}

macro_rules! words {
    ($($word:ident $text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Word { $($word),* }

        impl Word {
            pub const ALL: &[Word] = &[$(Word::$word),*];

            pub fn text(self) -> &'static str {
                match self { $(Word::$word => $text),* }
            }
        }
    };
}

words! {
    Model "model" Param "param" Init "init" Rule "rule" Observe "observe" Simulate "simulate"
    Event "event" Property "property" Sweep "sweep" For "for" Histogram "histogram"
    And "and" Or "or" Not "not" Count "count"
    Until "until" Samples "samples" Runs "runs" Seed "seed" Method "method"
    At "at" Every "every" When "when" After "after" Start "start" Do "do"
    Add "add" Remove "remove" Set "set" Each "each" Stop "stop" With "with"
    Eventually "eventually" Always "always" Within "within"
    To "to" Points "points" Log "log"
}

impl Word {
    pub const STATEMENTS: [Word; 11] = {
        use Word::*;
        [Model, Param, Init, Rule, Observe, Simulate, Event, Property, Sweep, For, Histogram]
    };

    /// The one of `words` that is spelt `text`.
    pub fn among(words: &[Word], text: &str) -> Option<Word> {
        words.iter().copied().find(|word| word.text() == text)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
}

impl Lexeme {
    pub fn text<'s>(&self, source: &'s str) -> &'s str {
        &source[self.span.clone()]
    }
}

/// All tokens of the source, comments and line breaks included.
pub fn lex(source: &str) -> Vec<Lexeme> {
    lexemes_from(source, 0).collect()
}

/// The same, one at a time, from the token that starts at `base`.
pub fn lexemes_from(source: &str, mut base: usize) -> impl Iterator<Item = Lexeme> {
    let mut lexer = Token::lexer(&source[base..]);
    std::iter::from_fn(move || {
        let result = lexer.next()?;
        let mut span = base + lexer.span().start..base + lexer.span().end;
        let token = match result {
            Ok(Token::Name) if lexer.slice() == "in" => Token::In,
            Ok(token) => token,
            // Unicode's letters are left out of the patterns above, whose tables they would swell.
            Err(()) => {
                let rest = &source[span.start..];
                let first = rest.chars().next().unwrap_or_default();
                let (token, length) = match first {
                    _ if is_name_start(first) => (Token::Name, name_length(rest)),
                    _ if is_quote(first) => (Token::Invalid, line_length(rest)),
                    _ => (Token::Invalid, first.len_utf8()),
                };
                span.end = span.start + length;
                (lexer, base) = (Token::lexer(&source[span.end..]), span.end);
                token
            }
        };
        Some(Lexeme { token, span })
    })
}

/// The tokens of one statement, without its comments and line breaks.
pub fn statement_lexemes(source: &str, statement: &Span) -> impl Iterator<Item = Lexeme> {
    lexemes_from(source, statement.start)
        .take_while(|lexeme| lexeme.span.start < statement.end)
        .filter(|lexeme| !matches!(lexeme.token, Token::Comment | Token::Newline))
}

pub fn is_quote(c: char) -> bool {
    matches!(c, '"' | '“' | '”' | '„')
}

/// The name that a [`Token::Name`] spells.
pub fn unquote(text: &str) -> String {
    let mut chars = text.chars();
    if !chars.next().is_some_and(is_quote) {
        return text.to_owned();
    }
    chars.next_back();
    let mut name = String::new();
    while let Some(c) = chars.next() {
        match (c, chars.clone().next()) {
            ('\\', Some(next)) if is_quote(next) || matches!(next, '\\' | 'n' | 'r') => {
                chars.next();
                name.push(match next {
                    'n' => '\n',
                    'r' => '\r',
                    _ => next,
                });
            }
            ('\u{a0}' | '\u{202f}', _) => name.push(' '),
            _ => name.push(c),
        }
    }
    name
}

fn name_length(text: &str) -> usize {
    text.find(|c| !is_name_part(c) || matches!(c, '\u{200c}' | '\u{200d}')).unwrap_or(text.len())
}

fn line_length(text: &str) -> usize {
    text.find(['\r', '\n']).unwrap_or(text.len())
}

fn spaces(lexer: &mut Lexer<'_, Token>) -> logos::Skip {
    let is_space = |c| {
        matches!(
            c,
            ' ' | '\t' | '\x0b' | '\x0c' | '\u{a0}' | '\u{ad}' | '\u{1680}' | '\u{2000}'
                ..='\u{200f}'
        ) || matches!(c, '\u{202f}' | '\u{205f}' | '\u{2060}' | '\u{3000}' | '\u{feff}')
    };
    let rest = lexer.remainder();
    lexer.bump(rest.len() - rest.trim_start_matches(is_space).len());
    logos::Skip
}

fn comment(lexer: &mut Lexer<'_, Token>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(['\r', '\n', '\u{2028}', '\u{2029}']).unwrap_or(rest.len()));
}

fn name(lexer: &mut Lexer<'_, Token>) {
    lexer.bump(name_length(lexer.remainder()));
}

fn variable(lexer: &mut Lexer<'_, Token>) -> bool {
    name(lexer);
    lexer.slice().len() > 1
}

/// Takes the fraction and the exponent by hand: `2e` is a number and then a name.
fn number(lexer: &mut Lexer<'_, Token>) {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    lexer.bump(digits(lexer.remainder()));
    if !lexer.slice().starts_with('.') && lexer.remainder().starts_with('.') {
        lexer.bump(1);
    }
    lexer.bump(digits(lexer.remainder()));
    let rest = lexer.remainder();
    if let Some(signed) = rest.strip_prefix(['e', 'E']) {
        let exponent = signed.strip_prefix(['+', '-', '−', '–']).unwrap_or(signed);
        if digits(exponent) > 0 {
            lexer.bump(rest.len() - exponent.len() + digits(exponent));
        }
    }
}

/// A straight quote is closed by a straight one where the line has one, so curly quotes can stand
/// inside it. Curly quotes nest.
fn quoted(lexer: &mut Lexer<'_, Token>) -> bool {
    let straight = lexer.slice() == "\"";
    let mut chars = lexer.remainder().char_indices();
    let (mut end, mut depth) = (None, 0);
    while let Some((at, c)) = chars.next() {
        match c {
            '\r' | '\n' => break,
            '\\' if chars.as_str().starts_with(|next| next == '\\' || is_quote(next)) => {
                chars.next();
            }
            '“' if lexer.slice() == "“" => depth += 1,
            '”' if depth > 0 => depth -= 1,
            _ if is_quote(c) => {
                end = Some(at + c.len_utf8());
                if c == '"' || !straight {
                    break;
                }
            }
            _ => {}
        }
    }
    lexer.bump(end.unwrap_or(0));
    end.is_some()
}
