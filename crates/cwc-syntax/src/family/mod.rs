//! Families: `for i = 1 to n: STATEMENT` stands for one **member** for each value of its **index**.
//!
//! A family is written out as text, and the rest of the crate reads that text like any other. So
//! whatever a statement can hold, a family can, and the limits on a source bound its members too.
//! [`Origins`] then leads every span back to what was written.

mod origins;
mod tokens;

use cwc_core::Span;

pub use self::origins::{Member, Origins};
pub use self::tokens::mark_family;
use crate::Diagnostic;
use crate::ast::{ExprId, ExprKind, Name, Statement, Tree, Values};
use crate::keywords::{Marked, Mode, mark};
use crate::parse::parse_statement;
use crate::token::{Lexeme, Token, Word, is_quote, lexemes_from, statement_lexemes, unquote};

/// The most `for`s in a row.
const MAX_LOOPS: usize = 20;

pub const FORM: &str =
    "a family is written `for i = 1 to n: rule a{i} => a{i+1}` or `for s = A, B: init 5*{s}`";

pub struct Family {
    pub span: Span,
    /// From the outermost.
    pub loops: Vec<(Name, Values)>,
    /// As written, with the braces still in its names.
    pub statement: Statement,
    pub body: Span,
    /// The names that differ from member to member, in the lists of values and in the body.
    pub slots: Vec<Slot>,
    /// An atom that has the name of an index.
    pub bare_index: Option<Span>,
}

/// A name with something spliced into it, or an index that stands as a number.
pub struct Slot {
    pub span: Span,
    /// The brackets that a number may need there; `None` where only a name can stand.
    pub brackets: Option<[char; 2]>,
    /// Each piece of text, and the value that follows it.
    pub parts: Vec<(String, Option<ExprId>)>,
}

pub fn is_family(source: &str, statement: &Span) -> bool {
    source[statement.start..].starts_with("for")
        && lexemes_from(source, statement.start).next().is_some_and(|it| it.text(source) == "for")
}

pub fn parse_family(tree: &mut Tree, span: &Span) -> Result<Family, Diagnostic> {
    let source = tree.source;
    let (mut loops, mut slots, mut bare_index) = (Vec::<(Name, Values)>::new(), Vec::new(), None);
    for mut part in tokens::parts(source, statement_lexemes(source, span).collect()) {
        let first = part.lexemes[0].span.clone();
        let error = |message: &str, help: &str| Diagnostic::error(first.clone(), message, help);
        let is_head = part.keyword == Some(Word::For);
        if is_head && loops.len() == MAX_LOOPS {
            let message = format!("at most {MAX_LOOPS} `for`s can stand in a row");
            return Err(error(&message, "use fewer indices"));
        }
        if matches!(part.keyword, Some(Word::Model | Word::Simulate | Word::Sweep)) {
            return Err(error("this statement cannot be repeated", "write it without `for`"));
        }
        if is_head {
            if part.lexemes.pop_if(|last| last.token == Token::Colon).is_none() {
                return Err(error("a `:` is missing after the values of this `for`", FORM));
            }
            // The values of an index have the form of those of a sweep.
            part.lexemes[0].token = Token::Word(Word::Sweep);
        }
        let statement = parse_statement(tree, &part)?;
        for (at, lexeme) in part.lexemes.iter().enumerate() {
            let text = lexeme.text(source);
            if lexeme.token != Token::Name {
                continue;
            }
            let next = part.lexemes.get(at + 1).map(|next| next.token);
            let brackets = match (part.modes[at], next) {
                (Mode::Term, Some(Token::Star)) => Some(['[', ']']),
                (Mode::Expr, next) if next != Some(Token::Open) => Some(['(', ')']),
                _ => None,
            };
            let (span, is_index) = (lexeme.span.clone(), loops.iter().any(|it| it.0.is(text)));
            if text.contains('{') {
                slots.push(Slot { parts: splices(tree, &span)?, span, brackets });
            } else if is_index && brackets.is_some() {
                let value = tree.expr(ExprKind::Name(tree.name(span.clone())), span.clone());
                slots.push(Slot { span, brackets, parts: vec![(String::new(), Some(value))] });
            } else if is_index && part.modes[at] == Mode::Term {
                bare_index.get_or_insert(span);
            }
        }
        match statement {
            Statement::Sweep(index, _) if index.quoted || index.text.contains('{') => {
                return Err(Diagnostic::error(index.span, "an index has a plain name", FORM));
            }
            Statement::Sweep(index, _) if loops.iter().any(|it| it.0.text == index.text) => {
                let message = format!("this family already has an index `{}`", index.text);
                return Err(Diagnostic::error(index.span, message, "rename one of the two"));
            }
            Statement::Sweep(index, values) => loops.push((index, values)),
            statement => {
                let (span, body) = (span.clone(), first.start..span.end);
                return Ok(Family { span, loops, statement, body, slots, bare_index });
            }
        }
    }
    Err(Diagnostic::error(span.end - 1..span.end, "a statement is missing after `:`", FORM))
}

/// Cuts a name at its braces, and parses what is in them.
fn splices(tree: &mut Tree, name: &Span) -> Result<Vec<(String, Option<ExprId>)>, Diagnostic> {
    let (source, mut parts) = (tree.source, Vec::new());
    let mut rest = &source[name.clone()];
    let mut at = name.start;
    if let Some(inner) = rest.strip_prefix(is_quote) {
        at += rest.len() - inner.len();
        rest = inner.strip_suffix(is_quote).unwrap_or(inner);
    }
    let literal = |text: &str| unquote(&format!("\"{text}\""));
    while let Some((before, after)) = rest.split_once('{')
        && let Some((inside, after)) = after.split_once('}')
    {
        let (open, close) = (at + before.len(), at + before.len() + 1 + inside.len());
        // What is spliced has the form of the value of a param.
        let head = [Token::Word(Word::Param), Token::Name, Token::Equals];
        let mut lexemes = Vec::from(head.map(|token| Lexeme { token, span: open..open + 1 }));
        lexemes.extend(statement_lexemes(&source[..close], &(open + 1..close)));
        let marked =
            Marked { keyword: Some(Word::For), ..mark(source, lexemes, Some(Word::Param)) };
        if let Statement::Param(_, value) = parse_statement(tree, &marked)? {
            parts.push((literal(before), Some(value)));
        }
        (rest, at) = (after, close + 1);
    }
    if !rest.is_empty() {
        parts.push((literal(rest), None));
    }
    Ok(parts)
}
