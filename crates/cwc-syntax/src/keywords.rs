//! Decides what each name of a statement is. Only `in` is reserved: any other word is a keyword
//! just where nothing else could stand.

use cwc_core::Span;

use crate::family::mark_family;
use crate::token::{Lexeme, Token, Word, statement_lexemes};

/// The kind of text that a token is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// The keyword and the name that a statement declares.
    Head,
    Term,
    Expr,
}

/// One statement without comments and line breaks, with its keywords marked.
pub struct Marked {
    pub keyword: Option<Word>,
    pub lexemes: Vec<Lexeme>,
    /// For each lexeme, and one more for what would follow the last.
    pub modes: Vec<Mode>,
    /// Where the statement with that keyword starts, after the `for`s of a family.
    pub body: usize,
}

/// Whether `event` is followed at once by `at` or `when`, which is not its name.
pub fn is_unnamed_event(source: &str, lexemes: &[Lexeme]) -> bool {
    lexemes.get(1).is_some_and(|second| ["at", "when"].contains(&second.text(source)))
        && lexemes.get(2).is_some_and(|third| third.token != Token::Colon)
}

/// Whether the lexemes start with `with name =`, which nothing else can.
pub fn starts_with_bindings(source: &str, lexemes: &[Lexeme]) -> bool {
    matches!(lexemes, [word, name, equals, ..]
        if equals.token == Token::Equals && name.token == Token::Name && word.text(source) == "with")
}

/// Marks the keywords of one statement, and finds the mode of each lexeme. It lexes the statement
/// again, so that the tokens of a large source are never held twice.
pub fn mark_keywords(source: &str, statement: &Span) -> Marked {
    let lexemes: Vec<Lexeme> = statement_lexemes(source, statement).collect();
    let keyword =
        lexemes.first().and_then(|first| Word::among(&Word::STATEMENTS, first.text(source)));
    match keyword {
        Some(Word::For) => mark_family(source, lexemes),
        _ => mark(source, lexemes, keyword),
    }
}

/// The same for the tokens of a statement that is no family, or of one `for`.
pub fn mark(source: &str, mut lexemes: Vec<Lexeme>, keyword: Option<Word>) -> Marked {
    if let Some(word) = keyword {
        lexemes[0].token = Token::Word(word);
    }
    let named_rule = keyword == Some(Word::Rule)
        && lexemes.get(2).is_some_and(|third| third.token == Token::Colon);
    let mut mode = match keyword {
        Some(Word::Init | Word::Rule) | None if !named_rule => Mode::Term,
        Some(Word::Simulate) => Mode::Expr,
        Some(Word::Event) if is_unnamed_event(source, &lexemes) => Mode::Expr,
        _ => Mode::Head,
    };
    let mut modes = vec![if keyword.is_some() { Mode::Head } else { Mode::Term }];
    let mut outer = Vec::new();
    for at in 1..lexemes.len() {
        modes.push(mode);
        let previous = lexemes[at - 1].token;
        let next = lexemes.get(at + 1).map(|next| next.token);
        let statement = if outer.is_empty() { keyword } else { None };
        if lexemes[at].token == Token::Name {
            let words = keywords_here(statement, mode, previous, next);
            if let Some(word) = Word::among(words, lexemes[at].text(source)) {
                lexemes[at].token = Token::Word(word);
            } else if matches!(statement, Some(Word::Rule | Word::Event))
                && starts_with_bindings(source, &lexemes[at..])
            {
                lexemes[at].token = Token::Word(Word::With);
            }
        }
        match lexemes[at].token {
            Token::Open | Token::OpenSquare => {
                outer.push(mode);
                if lexemes[at].token == Token::OpenSquare {
                    mode = Mode::Expr;
                } else if previous == Token::Word(Word::Count) {
                    mode = Mode::Term;
                }
            }
            Token::Close | Token::CloseSquare => mode = outer.pop().unwrap_or(mode),
            Token::Colon if named_rule => mode = Mode::Term,
            Token::Colon | Token::Equals
                if mode != Mode::Term || statement == Some(Word::Event) =>
            {
                mode = Mode::Expr
            }
            Token::At(_) => mode = Mode::Expr,
            Token::Word(Word::For) => mode = Mode::Term,
            Token::In | Token::Word(Word::Add | Word::Remove | Word::Set | Word::Each) => {
                mode = Mode::Term
            }
            Token::Word(Word::With) => mode = Mode::Expr,
            Token::Comma if statement == Some(Word::Event) => mode = Mode::Expr,
            Token::Comma | Token::Plus if mode == Mode::Term => lexemes[at].token = Token::Stray,
            _ => {}
        }
    }
    modes.push(mode);
    Marked { keyword, lexemes, modes, body: 0 }
}

/// The words that would be keywords after `previous`. `statement` is `None` inside brackets.
pub fn keywords_here(
    statement: Option<Word>,
    mode: Mode,
    previous: Token,
    next: Option<Token>,
) -> &'static [Word] {
    use Word::*;
    let after_operand = matches!(previous, Token::Name | Token::Number | Token::Close);
    let operand_follows = matches!(next, Some(Token::Name | Token::Number | Token::Open));
    match (statement, previous) {
        (Some(Event), Token::Word(Set)) if next == Some(Token::Name) => &[Param],
        _ if mode != Mode::Expr => &[],
        (Some(Simulate), Token::Word(Simulate)) => &[Until, Samples, Runs, Seed, Method],
        (Some(Event), Token::Colon | Token::Word(Event)) => &[At, When],
        (Some(Event), Token::Word(After)) => &[Start],
        (Some(Event), Token::Word(Start)) => &[Do],
        (Some(Event), Token::Comma) if next == Some(Token::Equals) => &[],
        (Some(Event), Token::Word(Do) | Token::Comma) => &[Add, Remove, Set, Each, Stop],
        (Some(Simulate), _) if after_operand => &[Until, Samples, Runs, Seed, Method, And, Or],
        (Some(Event), _) if after_operand => &[Do, Every, After, And, Or],
        (Some(Property), _) if after_operand => &[Within, Until, And, Or],
        (Some(Sweep), _) if after_operand => &[To, Points, Log, And, Or],
        (Some(For), _) if after_operand => &[To, And, Or],
        (None | Some(Observe | Histogram), _) if after_operand => &[And, Or, For],
        _ if after_operand => &[And, Or],
        (Some(Property), Token::Colon) if next == Some(Token::Open) => {
            &[Eventually, Always, Not, Count]
        }
        (Some(Property), Token::Colon) if operand_follows || next == Some(Token::Minus) => {
            &[Eventually, Always, Not]
        }
        _ if next == Some(Token::Open) => &[Not, Count],
        _ if operand_follows => &[Not],
        _ => &[],
    }
}
