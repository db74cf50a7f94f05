//! Runs the generated parser on each statement.

use cwc_core::{Alphabet, Span};
use lalrpop_util::ParseError;

use crate::ast::{Statement, Tree};
use crate::family::is_family;
use crate::highlight::{Role, role};
use crate::keywords::Marked;
use crate::token::{Token, Word, unquote};
use crate::{Diagnostic, keywords, mistakes, size};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::restriction)]
    cwc
);

/// More than this many help nobody, and each costs a search for a suggestion.
pub const MAX_DIAGNOSTICS: usize = 100;

#[derive(Default)]
pub struct Parsed<'s> {
    pub tree: Tree<'s>,
    pub statements: Vec<(Statement, Span)>,
    /// The keyword and name of each statement that did not parse, so that uses of the name are not
    /// reported as well.
    pub broken: Vec<(Option<Word>, String)>,
    /// One error for each of those statements.
    pub diagnostics: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

/// The statements that stand outside families.
pub fn parse(source: &str) -> Parsed<'_> {
    parse_spans(source, Alphabet::default(), size::statements_within_limits(source))
}

pub fn parse_statement(tree: &mut Tree, marked: &Marked) -> Result<Statement, Diagnostic> {
    let source = tree.source;
    if let Some(mistake) = mistakes::before_parsing(source, marked) {
        return Err(mistake);
    }
    let tokens =
        marked.lexemes.iter().map(|lexeme| (lexeme.span.start, lexeme.token, lexeme.span.end));
    let offset = match cwc::StatementParser::new().parse(tree, tokens) {
        Ok(statement) => return Ok(statement),
        Err(ParseError::UnrecognizedToken { token, .. } | ParseError::ExtraToken { token }) => {
            token.0
        }
        Err(_) => usize::MAX,
    };
    let at = marked.lexemes.partition_point(|lexeme| lexeme.span.start < offset);
    Err(mistakes::unexpected(source, marked, at))
}

/// Atoms that `alphabet` already has keep their numbers. `spans` are the statements, or the limit
/// that the source passes.
pub fn parse_spans(
    source: &str,
    alphabet: Alphabet,
    spans: Result<Vec<Span>, Diagnostic>,
) -> Parsed<'_> {
    let mut parsed =
        Parsed { tree: Tree { source, alphabet, ..Tree::default() }, ..Parsed::default() };
    let spans = spans.unwrap_or_else(|error| {
        parsed.diagnostics.push(error);
        parsed.broken.push((None, String::new()));
        Vec::new()
    });
    for span in spans {
        if parsed.diagnostics.len() >= MAX_DIAGNOSTICS {
            break;
        }
        if is_family(source, &span) {
            continue;
        }
        let marked = keywords::mark_keywords(source, &span);
        match parse_statement(&mut parsed.tree, &marked) {
            Ok(statement) => {
                parsed.statements.push((statement, span));
                let room = MAX_DIAGNOSTICS - parsed.warnings.len();
                parsed
                    .warnings
                    .extend(mistakes::flattened_powers(source, &marked.lexemes).take(room));
                continue;
            }
            Err(mistake) => parsed.diagnostics.push(mistake),
        }
        // Its atoms keep their numbers, and so their colours, while a statement is half typed.
        for at in 0..marked.lexemes.len() {
            if marked.keyword.is_some()
                && let Some(Role::Atom(name)) = role(source, &marked, at)
            {
                parsed.tree.alphabet.intern(&name);
            }
        }
        let name = marked.lexemes.get(1).filter(|lexeme| lexeme.token == Token::Name);
        let name = name.map(|name| unquote(name.text(source))).unwrap_or_default();
        parsed.broken.push((marked.keyword, name));
    }
    parsed
}
