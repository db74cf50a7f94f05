//! Diagnostics on the terminal.

use std::io::{IsTerminal, Write, stderr};

use codespan_reporting::diagnostic::{Diagnostic as Report, Label};
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config};
use cwc_syntax::{Diagnostic, line_and_column};

use crate::output::{note, printable};

/// A generated term can be megabytes on one line, which no excerpt should repeat.
const MAX_EXCERPT_BYTES: usize = 2000;

pub fn show(name: &str, source: &str, diagnostics: &[Diagnostic]) {
    if diagnostics.is_empty() {
        return;
    }
    let file = SimpleFile::new(printable(name), printable(source));
    let coloured = stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    for diagnostic in diagnostics {
        let mut buffer = if coloured { Buffer::ansi() } else { Buffer::no_color() };
        if has_excerpt(source, diagnostic)
            && term::emit_to_write_style(
                &mut buffer,
                &Config::default(),
                &file,
                &report(diagnostic),
            )
            .is_ok()
        {
            let _ = stderr().write_all(buffer.as_slice());
        } else {
            let (line, column) = line_and_column(source, diagnostic.span.start);
            let severity = if diagnostic.is_error() { "error" } else { "warning" };
            let Diagnostic { message, help, .. } = diagnostic;
            note(&format!("{name}:{line}:{column}: {severity}: {message}\n  = help: {help}"));
        }
    }
}

fn has_excerpt(source: &str, Diagnostic { span, .. }: &Diagnostic) -> bool {
    let (Some(before), Some(after)) = (source.get(..span.start), source.get(span.end..)) else {
        return false;
    };
    let start = before.rfind('\n').map_or(0, |at| at + 1);
    let end = span.end + after.find('\n').unwrap_or(after.len());
    span.end > 0 && end - start <= MAX_EXCERPT_BYTES
}

fn report(diagnostic: &Diagnostic) -> Report<()> {
    let report = if diagnostic.is_error() { Report::error() } else { Report::warning() };
    report
        .with_message(printable(&diagnostic.message))
        .with_label(Label::primary((), diagnostic.span.clone()))
        .with_note(format!("help: {}", printable(&diagnostic.help)))
}
