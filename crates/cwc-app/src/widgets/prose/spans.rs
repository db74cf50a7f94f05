//! The marks in a one-line message. The page's first module does without a Markdown parser.

/// How a part of a line is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Unmarked.
    Plain,
    /// Between backticks.
    Code,
    /// Between double asterisks.
    Strong,
    /// Between single asterisks.
    Emphasis,
}

/// A line in runs of one style.
pub fn spans(mut text: &str) -> Vec<(Style, &str)> {
    const MARKS: [(&str, Style); 3] =
        [("`", Style::Code), ("**", Style::Strong), ("*", Style::Emphasis)];
    let mut spans = Vec::new();
    while let Some(start) = text.find(['`', '*']) {
        let marked = MARKS.iter().find_map(|&(mark, style)| {
            let (inner, rest) = text[start..].strip_prefix(mark)?.split_once(mark)?;
            let is_marked = !inner.is_empty() && (style == Style::Code || inner == inner.trim());
            is_marked.then_some((style, inner, rest))
        });
        let (style, inner, rest) =
            marked.unwrap_or((Style::Plain, &text[start..=start], &text[start + 1..]));
        spans.extend([(Style::Plain, &text[..start]), (style, inner)]);
        text = rest;
    }
    spans.push((Style::Plain, text));
    spans.retain(|span| !span.1.is_empty());
    spans
}
