//! Small rewrites of a source, so that sliders and fields keep the text as the one truth.
//! Everything else in it, comments included, stays as it is.

use cwc_core::{Span, number_text};

use crate::ast::Statement;
use crate::parse::parse;

fn splice(source: &str, span: Span, text: &str) -> String {
    [&source[..span.start], text, &source[span.end..]].concat()
}

fn append(source: &str, line: &str) -> String {
    let gap = if source.is_empty() || source.ends_with('\n') { "" } else { "\n" };
    format!("{source}{gap}{line}\n")
}

/// The source with this value for a param; `None` if it has no such param.
pub fn set_param(source: &str, name: &str, value: f64) -> Option<String> {
    let parsed = parse(source);
    parsed.statements.iter().find_map(|(statement, _)| match statement {
        Statement::Param(param, expr) if param.text == name => {
            Some(splice(source, parsed.tree.span(*expr), &number_text(value)))
        }
        _ => None,
    })
}

/// The source with `simulate … setting value`, where `setting` is `until`, `samples`, `runs`,
/// `seed` or `method`. `None` takes the setting out.
pub fn set_setting(source: &str, setting: &str, value: Option<&str>) -> String {
    let parsed = parse(source);
    let mut last = None;
    for (statement, span) in &parsed.statements {
        let Statement::Simulate(settings) = statement else { continue };
        if let Some(((_, word), expr)) =
            settings.iter().find(|((word, _), _)| word.text() == setting)
        {
            let old = parsed.tree.span(*expr);
            return match value {
                Some(value) => splice(source, old, value),
                None => splice(source, source[..word.start].trim_end().len()..old.end, ""),
            };
        }
        last = Some(span.end);
    }
    match (value, last) {
        (None, _) => source.to_owned(),
        (Some(value), Some(end)) => splice(source, end..end, &format!(" {setting} {value}")),
        (Some(value), None) => append(source, &format!("simulate {setting} {value}")),
    }
}

/// The source with the seed of a link in place of its own; `None` if it stays as it is. A source
/// that has no seed only gets one if `adds` is set.
pub fn set_link_seed(source: &str, seed: u64, adds: bool) -> Option<String> {
    // Looking for the word spares most sources a second check.
    let own = source.contains("seed").then(|| crate::read(source, &[]).model.settings.seed);
    let changes = own.flatten().map_or(adds, |own| own != seed);
    changes.then(|| set_setting(source, "seed", Some(&seed.to_string())))
}

/// The source with these whole statements, such as `sweep k = 1, 2`, in place of its sweeps.
pub fn set_sweeps(source: &str, sweeps: &[String]) -> String {
    let parsed = parse(source);
    let old =
        parsed.statements.iter().filter(|(statement, _)| matches!(statement, Statement::Sweep(..)));
    let old: Vec<Span> = old.map(|(_, span)| span.clone()).collect();
    let mut source = source.to_owned();
    for (nth, span) in old.iter().enumerate().rev() {
        source = match sweeps.get(nth) {
            Some(sweep) => splice(&source, span.clone(), sweep),
            None => splice(
                &source,
                span.start..span.end + usize::from(source[span.end..].starts_with('\n')),
                "",
            ),
        };
    }
    sweeps.iter().skip(old.len()).fold(source, |source, sweep| append(&source, sweep))
}
