//! The names of a chart's series, each with a sample of how it is drawn.

use rustc_hash::FxHashSet;

use super::series::{dot, stroke};
use crate::{Align, Chart, Kind, Point, Rect, Scene, Size, Theme, text};

const SAMPLE: Size = Size::new(24.0, 12.0);
/// An exported figure names so many series and counts the rest.
const MAX_EXPORTED: usize = 60;

/// The series of one name, in a legend.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// What they are called.
    pub name: String,
    /// False once the user has hidden them.
    pub shown: bool,
    slot: usize,
    kind: Kind,
}

/// The order of painting. A curve also speaks for the other series of its name.
#[derive(Clone, Copy, PartialEq)]
pub enum Layer {
    Areas,
    Faint,
    Curves,
    Overlays,
}

pub fn layer(kind: &Kind) -> Layer {
    match kind {
        Kind::Band { .. } | Kind::Bars => Layer::Areas,
        Kind::Faint | Kind::Marks => Layer::Faint,
        Kind::Steps | Kind::Line | Kind::Path { .. } => Layer::Curves,
        Kind::Dashed | Kind::Points => Layer::Overlays,
    }
}

pub fn entries(chart: &Chart, hidden: &FxHashSet<String>) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut seen = FxHashSet::default();
    for series in chart.series.iter().filter(|series| !series.name.is_empty()) {
        // The data of a band would make two legends differ that look the same.
        let kind = match series.kind {
            Kind::Band { .. } => Kind::Band { high: Default::default() },
            ref kind => kind.clone(),
        };
        let (name, slot) = (series.name.clone(), series.slot);
        if seen.insert(name.clone()) {
            entries.push(Entry { shown: !hidden.contains(&name), name, slot, kind });
        } else if let Some(entry) = entries.iter_mut().rfind(|entry| entry.name == name)
            && layer(&kind) == Layer::Curves
            && layer(&entry.kind) != Layer::Curves
        {
            (entry.slot, entry.kind) = (slot, kind);
        }
    }
    entries
}

impl Entry {
    /// A short piece of the series, as an `svg` element.
    pub fn sample(&self, theme: Theme) -> String {
        let mut scene = Scene::new(SAMPLE, None);
        self.draw_sample(&mut scene, SAMPLE.into(), theme);
        scene.svg()
    }

    fn draw_sample(&self, scene: &mut Scene, rect: Rect, theme: Theme) {
        let (stroke, centre) = (stroke(&self.kind, self.slot, theme, 1.3), rect.centre());
        let ends = [rect.x + 1.5, rect.right() - 1.5].map(|x| Point::new(x, centre.y));
        match self.kind {
            Kind::Band { .. } | Kind::Bars => scene.fill(rect.grown(-1.0), 2.0, stroke.colour),
            Kind::Points => dot(scene, centre, 3.5, theme.surface(), Some(stroke)),
            Kind::Marks => scene
                .line([rect.y, rect.bottom()].map(|y| Point::new(centre.x, y)).to_vec(), stroke),
            _ => scene.line(ends.to_vec(), stroke),
        }
    }
}

/// Makes the scene taller by a legend of the shown series, from `left` on.
pub fn append(scene: &mut Scene, entries: &[Entry], left: f64, font: f64, theme: Theme) {
    let shown: Vec<_> = entries.iter().filter(|entry| entry.shown).collect();
    let (right, line, indent) = (scene.size.width - font, 1.6 * font, SAMPLE.width + 5.0);
    let mut at = Point::new(left, scene.size.height + line / 2.0);
    for (index, entry) in shown.iter().enumerate().take(MAX_EXPORTED + 1) {
        let name = match index {
            MAX_EXPORTED => format!("and {} more", shown.len() - index),
            _ => text::fit(&entry.name, font, right - left - indent),
        };
        let width = indent + text::width(&name, font);
        if at.x > left && at.x + width > right {
            at = Point::new(left, at.y + line);
        }
        if index < MAX_EXPORTED {
            let sample = Rect::around(at, SAMPLE).moved(SAMPLE.width / 2.0, 0.0);
            entry.draw_sample(scene, sample, theme);
        }
        scene.text(&name, Point::new(at.x + indent, at.y), Align::Start, font, theme.ink());
        at.x += width + 1.2 * font;
        scene.size.height = (at.y + line).ceil();
    }
}
