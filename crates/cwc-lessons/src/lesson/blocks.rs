//! Finds the headings and the fenced blocks, which give a lesson its structure.
//!
//! This is looser than CommonMark, where an indented fence would be text, and it spares the page's
//! first module a whole Markdown parser.

use std::ops::Range;

use super::Problem;

pub struct Block<'t> {
    pub kind: Kind<'t>,
    /// Its whole lines.
    pub bytes: Range<usize>,
    /// The first of them, from 1.
    pub line: usize,
}

pub enum Kind<'t> {
    Heading { level: usize, text: &'t str },
    Fenced { language: &'t str, body: String },
}

impl Block<'_> {
    /// Empty for a heading.
    pub fn language(&self) -> &str {
        if let Kind::Fenced { language, .. } = self.kind { language } else { "" }
    }
}

/// The number of backticks that start the line, and the word after them.
pub fn fence(line: &str) -> Option<(usize, &str)> {
    let line = line.trim();
    let word = line.trim_start_matches('`');
    let length = line.len() - word.len();
    (length >= 3 && !word.contains('`')).then_some((length, word.trim()))
}

pub fn blocks<'t>(text: &'t str, problems: &mut Vec<Problem>) -> Vec<Block<'t>> {
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let (mut blocks, mut at, mut start) = (Vec::new(), 0, 0);
    while let Some(line) = lines.get(at).map(|line| line.trim()) {
        let (mut kind, mut taken) = (None, 1);
        let title = line.trim_start_matches('#');
        if let Some((length, language)) = fence(line) {
            let rest = &lines[at + 1..];
            let (held, is_closed) = extent(rest, length);
            if !is_closed {
                let message = "this block is never closed; end it with a line of three backticks";
                Problem::warning(at + 1, message).add_to(problems);
            }
            let body = rest[..held].iter().flat_map(|it| [it.trim_end_matches(['\r', '\n']), "\n"]);
            kind = Some(Kind::Fenced { language, body: body.collect() });
            taken += held + usize::from(is_closed);
        } else if title.len() < line.len() && title.starts_with(' ') {
            kind = Some(Kind::Heading { level: line.len() - title.len(), text: title.trim() });
        }
        let end = start + lines[at..at + taken].iter().map(|line| line.len()).sum::<usize>();
        blocks.extend(kind.map(|kind| Block { kind, bytes: start..end, line: at + 1 }));
        (at, start) = (at + taken, end);
    }
    blocks
}

/// How many of these lines a block holds, and whether a closing fence follows them. A longer fence
/// may hold shorter ones, and one that names a language starts another block.
fn extent(lines: &[&str], opening: usize) -> (usize, bool) {
    let first = |least: usize| {
        let fences = lines.iter().enumerate().filter_map(|(at, line)| Some((at, fence(line)?)));
        fences.filter(|(_, fence)| fence.0 >= least).map(|(at, it)| (at, it.1.is_empty())).next()
    };
    first(opening).or_else(|| first(3)).unwrap_or((lines.len(), false))
}
