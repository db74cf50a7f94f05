use cwc_core::{Alphabet, Span};
use lalrpop_util::ParseError;

use crate::ast::{Statement, Tree};
use crate::highlight::{Role, role};
use crate::token::{Token, Word, lex, unquote};
use crate::{Diagnostic, layout, mistakes, words};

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
    pub diagnostics: Vec<Diagnostic>,
}

pub fn parse(source: &str) -> Parsed<'_> {
    parse_with(source, Alphabet::default())
}

/// Atoms that `alphabet` already has keep their numbers.
pub fn parse_with(source: &str, alphabet: Alphabet) -> Parsed<'_> {
    let lexemes = lex(source);
    let parser = cwc::StatementParser::new();
    let mut parsed =
        Parsed { tree: Tree { source, alphabet, ..Tree::default() }, ..Parsed::default() };
    for range in layout::statements(source, &lexemes) {
        let span = lexemes[range.start].span.start..lexemes[range.end - 1].span.end;
        let reading = words::read(source, &lexemes[range]);
        let before = parsed.diagnostics.len();
        if before >= MAX_DIAGNOSTICS {
            break;
        }
        mistakes::before_parsing(source, &reading, &mut parsed.diagnostics);
        if parsed.diagnostics.len() == before {
            let tokens = reading
                .lexemes
                .iter()
                .map(|lexeme| (lexeme.span.start, lexeme.token, lexeme.span.end));
            let offset = match parser.parse(&mut parsed.tree, tokens) {
                Ok(statement) => {
                    parsed.statements.push((statement, span));
                    continue;
                }
                Err(
                    ParseError::UnrecognizedToken { token, .. } | ParseError::ExtraToken { token },
                ) => token.0,
                Err(_) => span.end,
            };
            let at = reading.lexemes.partition_point(|lexeme| lexeme.span.start < offset);
            parsed.diagnostics.push(mistakes::unexpected(source, &reading, at));
        }
        // Its atoms keep their numbers, and so their colours, while a statement is half typed.
        for at in (0..reading.lexemes.len()).filter(|_| reading.keyword.is_some()) {
            if let Some(Role::Atom(name)) = role(source, &reading, at) {
                parsed.tree.alphabet.intern(&name);
            }
        }
        let name = reading.lexemes.get(1).filter(|lexeme| lexeme.token == Token::Name);
        parsed.broken.push((
            reading.keyword,
            name.map(|name| unquote(name.text(source))).unwrap_or_default(),
        ));
    }
    parsed
}
