//! Says what is wrong with the form of a statement, in the words of the calculus.

mod before_parsing;
mod pasted;
mod unexpected;

pub use self::before_parsing::before_parsing;
pub use self::pasted::{arithmetic_in_name, flattened_powers};
pub use self::unexpected::unexpected;
use crate::Diagnostic;
use crate::ast::{Item, ItemKind};
use crate::diagnostic::excerpt;

/// A comma with digits on both sides and no space, which may be meant as a decimal point.
pub fn decimal_comma(source: &str, comma: usize) -> Option<Diagnostic> {
    let digits = |c: char| c.is_ascii_digit();
    let before = source[..comma].trim_end_matches(digits);
    let after = source[comma..].strip_prefix(',')?.trim_start_matches(digits);
    let span = before.len()..source.len() - after.len();
    if span.start == comma
        || span.end == comma + 1
        || before.ends_with(|c| c == '.' || cwc_core::is_name_part(c))
        || after.starts_with('.')
    {
        return None;
    }
    let text = &source[span.clone()];
    let (point, joined) = (text.replace(',', "."), text.replace(',', ""));
    let message = format!("`{text}` is not a number: decimals take a point, not a comma");
    if span.end - comma == 4 && !text.starts_with('0') {
        let help = format!("write `{point}`, or `{joined}` if the comma marks thousands");
        return Some(Diagnostic::error(span, message, help));
    }
    Some(Diagnostic::error(span, message, format!("write `{point}`")).replaced_by(point))
}

/// `every` after the actions of an event.
fn late_period(span: cwc_core::Span) -> Diagnostic {
    Diagnostic::error(span, "the period comes before `do`", "write `at 5 every 5 do …`")
}

/// An item that parses, but cannot stand where it does.
pub fn misplaced(source: &str, item: &Item, following: Option<&Item>) -> Diagnostic {
    let span = item.span.clone();
    let text = excerpt(&source[span.clone()]);
    // Only the last few bytes are read, since one long word may hold many such items.
    let before = source[..span.start].trim_end().as_bytes();
    let follows_every =
        before.last_chunk::<6>().is_some_and(|it| it.eq_ignore_ascii_case(b" every"));
    match (&item.kind, following) {
        (ItemKind::Number(_), _) if follows_every => late_period(span),
        (ItemKind::Compartment(_), _) => Diagnostic::error(
            span,
            "a wrap holds atoms only, and this is a compartment",
            "move it after the `|`, into the content",
        ),
        (ItemKind::NoBar, _) if text[1..].trim_start() == ")" => Diagnostic::error(
            span,
            "`()` is no term",
            "write `0` for nothing, or `(|)` for an empty compartment",
        )
        .replaced_by("0"),
        (ItemKind::NoBar, _) => {
            let help = "write `(wrap | content)`; either side may be empty, and a worked-out number of copies takes square brackets";
            Diagnostic::error(
                span,
                "a compartment needs a `|` between its wrap and its content",
                help,
            )
        }
        (ItemKind::Number(_), _) if let Some(mistake) = decimal_comma(source, span.end) => mistake,
        (ItemKind::Stray, _) if let Some(mistake) = decimal_comma(source, span.start) => mistake,
        (ItemKind::Stray, _) => {
            let charge = text == "+"
                && source[..span.start].ends_with(cwc_core::is_name_part)
                && !source[span.end..].starts_with(cwc_core::is_name_part);
            let help = if charge {
                "put a name with a `+` in quotes, as in `\"Ca2+\"`".to_owned()
            } else {
                format!("write `a b`, without the `{text}`")
            };
            let after = source[span.end..].trim_start_matches(' ');
            let with_spaces =
                source[..span.start].trim_end_matches(' ').len()..source.len() - after.len();
            let error = Diagnostic::error(
                span,
                format!("the parts of a term stand side by side, with no `{text}` between them"),
                help,
            );
            if charge { error } else { error.fixed_by(with_spaces, " ") }
        }
        (_, Some(next @ Item { kind: ItemKind::Atom(_) | ItemKind::Compartment(_), .. }))
            if next.factors.is_empty() =>
        {
            let help = format!("write `{text}*{}`", excerpt(&source[next.span.clone()]));
            Diagnostic::error(span.start..next.span.end, "a number of copies needs a `*`", help)
                .fixed_by(span.end..next.span.start, "*")
        }
        _ => Diagnostic::error(
            span,
            format!("the number `{text}` is not a term"),
            format!("write `{text}*a` for copies of `a`; the rate of a rule comes after `@`"),
        ),
    }
}
