//! The two sides, the arrow between them and the caption under them.

use cwc_core::{Arrow, Law, Model, Place, Rule, Variable};

use super::RulePicture;
use super::block::{ArrowStyle, Block, FONT, Part, SMALL_FONT};
use super::fate::{Fate, fates};
use super::kind::KindFinder;
use super::side::{Side, on_one_line, variable_name};
use crate::text;

const GAP: f64 = 9.0;
const MIN_ARROW: f64 = 34.0;
const MAX_RATE: f64 = 150.0;
/// Variables of one fate that a caption names.
const MAX_NAMED: usize = 3;

/// The width of a content's rows, and whether the right side goes under the left.
const ARRANGEMENTS: [(f64, bool); 4] =
    [(420.0, false), (190.0, false), (90.0, false), (420.0, true)];

pub fn picture(model: &Model, rule: &Rule, backward: Option<&Rule>) -> RulePicture {
    let (fates, kinds) = (fates(rule), KindFinder::new(model));
    let notes = notes(model, rule, &fates);
    let arrange = |(row_width, is_stacked)| {
        let drawn = rule.chance.as_ref().map(|chance| &chance.right);
        let [left, right] = [(&rule.left, None), (&rule.right, drawn)]
            .map(|side| Side::block(model, rule, side, &fates, &kinds, row_width));
        let after = Block::row(vec![arrows(rule, backward), right], GAP);
        let sides = if is_stacked { Block::column } else { Block::row }(vec![left, after], GAP);
        let lines = caption_lines(&notes, sides.width.max(300.0));
        Block::column([vec![sides], lines].concat(), 5.0)
    };
    RulePicture {
        name: text::fit(&rule.name, FONT, 300.0),
        caption: notes.join(". "),
        arrangements: ARRANGEMENTS.map(arrange).into(),
    }
}

/// The rate is above the arrow, and that of the way back under its own.
fn arrows(rule: &Rule, backward: Option<&Rule>) -> Block {
    let rate = |rule: &Rule| {
        let sign = if rule.rate.law == Law::Whole { "@= " } else { "" };
        Block::remark(on_one_line(&format!("{sign}{}", rule.rate.text), MAX_RATE))
    };
    let above = rate(rule);
    let below = backward.map_or(Block { height: above.height, ..Block::default() }, rate);
    let width = (above.width.max(below.width) + 6.0).max(MIN_ARROW);
    let (is_double, has_bar) = (rule.arrow == Arrow::Content, rule.arrow == Arrow::Whole);
    let arrow = |is_backward| {
        Block::of(Part::Arrow(ArrowStyle { is_double, has_bar, is_backward }), width, 10.0)
    };
    let blocks = [Some(above), Some(arrow(false)), backward.map(|_| arrow(true)), Some(below)];
    Block::column(blocks.into_iter().flatten().collect(), 2.0)
}

/// Where the rule applies and what becomes of its variables, so that colour is not the only cue.
fn notes(model: &Model, rule: &Rule, fates: &[Fate]) -> Vec<String> {
    let mut notes = Vec::new();
    match rule.arrow {
        Arrow::Whole => notes.push("matches a whole content".to_owned()),
        Arrow::Wrap => notes.push("on a wrap".to_owned()),
        Arrow::Content => {}
    }
    match rule.place {
        Place::Anywhere => {}
        Place::Top => notes.push("only at the top level".to_owned()),
        Place::Inside(atom) => {
            let name = text::fit(model.alphabet.name(atom), SMALL_FONT, MAX_RATE);
            notes.push(format!("only inside {name}"));
        }
    }
    for (fate, one, several) in [
        (Fate::Dropped, "is dropped", "are dropped"),
        (Fate::Copied, "is copied", "are copied"),
        (Fate::Shared, "is shared out", "are shared out"),
        (Fate::Moved, "moves", "move"),
    ] {
        let found: Vec<_> = (0..).zip(fates).filter(|entry| *entry.1 == fate).collect();
        let name = |entry: &(u32, &Fate)| variable_name(rule, Variable(entry.0));
        let mut names: Vec<_> = found.iter().take(MAX_NAMED).map(name).collect();
        if found.len() > MAX_NAMED {
            names.push(format!("{} more", text::count((found.len() - MAX_NAMED) as u64)));
        }
        match names.split_last() {
            None => {}
            Some((only, [])) => notes.push(format!("{only} {one}")),
            Some((last, others)) => {
                notes.push(format!("{} and {last} {several}", others.join(", ")))
            }
        }
    }
    if let Some(chance) = rule.chance.as_ref().filter(|chance| !chance.named.is_empty()) {
        notes.push(format!("with {}", on_one_line(&chance.with_text, 2.0 * MAX_RATE - 30.0)));
    }
    notes
}

fn caption_lines(notes: &[String], width: f64) -> Vec<Block> {
    let mut lines = Vec::<String>::new();
    for note in notes {
        match lines.last_mut() {
            Some(line) if text::width(&format!("{line} · {note}"), SMALL_FONT) <= width => {
                line.extend([" · ", note])
            }
            _ => lines.push(note.clone()),
        }
    }
    lines.into_iter().map(Block::remark).collect()
}
