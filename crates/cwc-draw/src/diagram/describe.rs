//! A diagram in words: for a pointer that rests on it, and for a screen reader.

use super::glyph;
use crate::outline::{Amount, Amounts, Key, Node, Outline};
use crate::text::{self, counted, grouped};
use crate::{Row, Section, Site, Tip, palette};

const MAX_ROWS: usize = 8;
const MAX_SUMMARY: usize = 700;

/// With `only`, just that atom at that site.
pub fn tip(outline: &Outline, at: usize, names: &[String], only: Option<(Site, u64)>) -> Tip {
    let node = &outline.nodes[at];
    let mut tip = Tip { title: title(outline, at), ..Tip::default() };
    let entered = at == 0 || (at == 1 && outline.depth > 0);
    tip.enter = (!entered).then_some(node.label);
    for (site, heading) in [(Site::Wrap, "Wrap"), (Site::Content, "Content")] {
        let Amounts { list, more } = node.at(site);
        let wanted =
            |amount: &&Amount| only.is_none_or(|only| only == (site, amount.atom.0.into()));
        let listed = list.iter().filter(wanted).take(MAX_ROWS);
        let mut rows: Vec<_> = listed.map(|amount| row(node, amount, names)).collect();
        let mut remarks =
            vec![("other kinds", (list.len() - rows.len()) as u64 + u64::from(*more))];
        if site == Site::Content && node.members == 1 && node.skipped == 0 {
            let children = outline.nodes.iter().skip(1).filter(|it| it.parent as usize == at);
            remarks.push(("compartments", children.map(|it| u64::from(it.members)).sum()));
            remarks.push(("compartments further in", node.hidden.into()));
        }
        for (name, count) in remarks {
            if count > 0 && only.is_none() {
                rows.push(Row { slot: None, name: name.to_owned(), value: grouped(count) });
            }
        }
        if !rows.is_empty() {
            tip.sections.push(Section { heading, rows });
        }
    }
    tip
}

fn title(outline: &Outline, at: usize) -> String {
    let node = &outline.nodes[at];
    let many = counted(node.members.into(), "compartment");
    match node.members {
        _ if at == 0 && outline.depth > 0 => "Outside, not shown".to_owned(),
        _ if at == 0 => "Top level".to_owned(),
        _ if node.skipped > 0 => {
            format!("{} left out", counted(node.skipped.into(), "nested membrane"))
        }
        1 => "Compartment".to_owned(),
        _ if node.varied => format!("{many} that vary; in each"),
        _ => format!("{many}, all equal; in each"),
    }
}

fn row(node: &Node, amount: &Amount, names: &[String]) -> Row {
    let mut value = text::range(amount.least, amount.most, grouped);
    if amount.least != amount.most {
        let mean = amount.total / f64::from(node.members);
        let mean = if mean < 100.0 { text::number(mean, 3) } else { text::fixed(mean, 0) };
        value += &format!(" (mean {mean})");
    }
    let name = text::fit(glyph::name(names, amount.atom), 1.0, 40.0);
    Row { slot: Some(palette::slot(amount.atom)), name, value }
}

/// The first few compartments of an outline, from the outside in.
pub fn summary(outline: &Outline, names: &[String], followed: Key) -> String {
    let mut summary =
        format!("Diagram of {}.", counted(outline.compartments.into(), "compartment"));
    if let Some(at) = outline.nodes.iter().position(|node| followed > 0 && node.key == followed) {
        summary = summary + " Followed: " + &tip(outline, at, names, None).text();
    }
    for at in usize::from(outline.depth > 0)..outline.nodes.len() {
        if summary.len() > MAX_SUMMARY {
            return summary + " And more.";
        }
        summary = summary + " " + &tip(outline, at, names, None).text();
    }
    summary
}
