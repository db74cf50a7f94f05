//! A quantity over compartments: its histogram at one time, and a heat map of all times.

use serde::{Deserialize, Serialize};

use super::axis::{Scale, round_step};
use super::frame::{self, Frame, Side};
use super::heat::seamless;
use super::readout::write;
use crate::population::{Bins, Census, Spread};
use crate::{
    Align, Colour, Pane, Point, Rect, Row, Scene, Section, Shading, Stroke, Theme, Tip, text,
};

/// The axis of counts is kept until the highest bar takes less than this part of it.
const STEADY: f64 = 0.25;
const BAR_WIDTH: f64 = 10.0;
const BAR_STEPS: usize = 32;

/// A picture with axes that is laid out afresh whenever it is asked.
pub trait Graph {
    /// The picture.
    fn scene(&self, pane: Pane, theme: Theme) -> Scene;
    /// The numbers at a point of the pane.
    fn tip(&self, pane: Pane, pointer: Point) -> Option<Tip>;
    /// The part of the pane between the axes, and the columns and rows that it can be read out in.
    fn grid(&self, pane: Pane) -> (Rect, usize, usize);
    /// A text alternative.
    fn summary(&self) -> String;
}

fn value_scale(bins: &Bins) -> Scale {
    Scale { from: bins.edge(0), to: bins.edge(bins.count), log: false }
}

fn bin_at(bins: &Bins, value: f64) -> usize {
    ((value_scale(bins).part(value) * bins.count as f64) as usize).min(bins.count - 1)
}

fn bin_text(bins: &Bins, bin: usize) -> String {
    let (from, to) = bins.values(bin);
    if from == to { write(from) } else { format!("{} to {}", write(from), write(to)) }
}

fn tip(title: String, rows: Vec<(&str, String)>, anchor: Point) -> Tip {
    let row = |(name, value): (&str, _)| Row { slot: None, name: name.to_owned(), value };
    let rows = rows.into_iter().map(row).collect();
    Tip { title, sections: vec![Section { heading: "", rows }], anchor, enter: None }
}

fn percent(share: f64) -> String {
    format!("{}%", text::number(100.0 * share, 2))
}

/// How many compartments have each value.
#[derive(Clone, Debug, PartialEq)]
pub struct HistogramPlot {
    name: String,
    bins: Bins,
    counts: Vec<f64>,
    caption: String,
    /// The end of the axis of counts.
    pub top: f64,
    /// Whether its bars have the colours of the diagram.
    pub is_shaded: bool,
}

impl HistogramPlot {
    /// Keeps the `top` of the last frame while that suits.
    pub fn new(name: &str, census: &Census, bins: Bins, top: f64) -> HistogramPlot {
        let counts = bins.tally(census);
        let peak = counts.iter().copied().fold(0.0, f64::max);
        let roomy = (1.3 * peak).max(4.0);
        let step = round_step(roomy / 4.0);
        let top =
            if (STEADY * top..=top).contains(&peak) { top } else { (roomy / step).ceil() * step };
        HistogramPlot {
            name: name.into(),
            bins,
            counts,
            caption: caption(census),
            top,
            is_shaded: false,
        }
    }

    fn frame(&self, pane: Pane) -> Frame {
        let (x, y) = (value_scale(&self.bins), Scale { from: 0.0, to: self.top, log: false });
        let across = |most| x.ticks(most, self.bins.grain.is_some());
        let up = |most| y.ticks(most, true);
        let x = Side { title: &self.name, scale: x, ticks: &across };
        Frame::new(
            below_caption(pane),
            x,
            Side { title: "compartments", scale: y, ticks: &up },
            0.0,
        )
        .moved_down(frame::font(pane))
    }
}

fn below_caption(mut pane: Pane) -> Pane {
    pane.size.height -= frame::font(pane);
    pane
}

fn draw_caption(scene: &mut Scene, frame: &Frame, caption: &str, theme: Theme) {
    let caption = text::fit(caption, frame.font, scene.size.width - 2.0 * frame.font);
    let at = Point::new(frame.font, 0.75 * frame.font);
    scene.text(&caption, at, Align::Start, frame.font, theme.muted());
}

fn caption(census: &Census) -> String {
    let mut caption = format!("n = {}", text::grouped(census.compartments));
    let finite = census.finite().count();
    if finite > 0 {
        let mean: f64 = census.finite().map(|value| value / finite as f64).sum();
        let squares: f64 = census.finite().map(|value| (value - mean).powi(2)).sum();
        let is_alike = census.finite().all(|value| Some(value) == census.finite().next());
        let deviation = if is_alike { 0.0 } else { (squares / finite as f64).sqrt() };
        caption += &format!(", mean {}, sd {}", text::number(mean, 3), text::number(deviation, 3));
    }
    if finite < census.values.len() {
        let left_out = (census.values.len() - finite) as f64 * census.weight();
        caption += &format!(", {} not finite", text::fixed(left_out, 0));
    }
    if census.weight() > 1.0 {
        caption += &format!(" (from {})", text::grouped(census.values.len() as u64));
    }
    caption
}

impl Graph for HistogramPlot {
    fn scene(&self, pane: Pane, theme: Theme) -> Scene {
        let (mut scene, frame) = (Scene::new(pane.size, Some(theme.surface())), self.frame(pane));
        frame.draw_grid(&mut scene, theme);
        let shading = Shading::new("", self.bins.range());
        for (bin, &count) in self.counts.iter().enumerate().filter(|entry| *entry.1 > 0.0) {
            let corner = frame.point(self.bins.edge(bin), count);
            let width = frame.x.pixel(self.bins.edge(bin + 1)) - corner.x;
            let gap = if width > 5.0 { 0.5 } else { 0.0 };
            // One compartment among thousands must still be seen.
            let height = (frame.area.bottom() - corner.y).max(1.5);
            let bar =
                Rect::new(corner.x + gap, frame.area.bottom() - height, width - 2.0 * gap, height);
            let (from, to) = self.bins.values(bin);
            let shade = shading.colour(from / 2.0 + to / 2.0, theme).filter(|_| self.is_shaded);
            scene.fill(bar, 0.0, shade.unwrap_or(theme.accent().faded(0.75)));
        }
        frame.draw_axes(&mut scene, theme);
        draw_caption(&mut scene, &frame, &self.caption, theme);
        scene
    }

    fn tip(&self, pane: Pane, pointer: Point) -> Option<Tip> {
        let frame = self.frame(pane);
        let bin = bin_at(&self.bins, frame.x.value(pointer.x));
        let title = format!("{} = {}", self.name, bin_text(&self.bins, bin));
        let rows = vec![("compartments", text::fixed(self.counts[bin], 0))];
        frame.area.contains(pointer).then(|| tip(title, rows, pointer))
    }

    fn grid(&self, pane: Pane) -> (Rect, usize, usize) {
        (self.frame(pane).area, self.bins.count, 1)
    }

    fn summary(&self) -> String {
        let (from, to) = self.bins.range();
        let (from, to) = (write(from), write(to));
        format!("Histogram of {} from {from} to {to}: {}.", self.name, self.caption)
    }
}

/// The histograms of a run at a series of times, all in the same bins.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Survey {
    /// Of all its times.
    pub spread: Spread,
    /// Each time, with the share of the compartments that is in each of the spread's bins.
    pub columns: Vec<(f64, Vec<f32>)>,
    /// Up to when the last of them holds.
    pub reached: f64,
}

/// A [`Survey`] as a heat map.
#[derive(Clone, Debug, PartialEq)]
pub struct SurveyPlot {
    /// Of the quantity.
    pub name: String,
    /// What it shows.
    pub survey: std::rc::Rc<Survey>,
    /// The end of the time axis.
    pub until: f64,
    /// How far the run has come.
    pub now: f64,
    /// The time to mark.
    pub cursor: f64,
    /// Said above it.
    pub caption: String,
}

impl SurveyPlot {
    fn frame(&self, pane: Pane) -> Frame {
        let bins = self.survey.spread.bins();
        let (x, y) = (Scale { from: 0.0, to: self.until, log: false }, value_scale(&bins));
        let (across, up) =
            (|most| x.ticks(most, false), |most| y.ticks(most, bins.grain.is_some()));
        let (x, font) = (Side { title: "time", scale: x, ticks: &across }, frame::font(pane));
        let y = Side { title: &self.name, scale: y, ticks: &up };
        Frame::new(below_caption(pane), x, y, BAR_WIDTH + 5.0 * font).moved_down(font)
    }

    /// The time at a distance from the left of the pane.
    pub fn time_at(&self, pane: Pane, pixel: f64) -> f64 {
        self.frame(pane).x.value(pixel).clamp(0.0, self.until)
    }

    /// Each column of the run so far, with the times from and to which it is the nearest.
    fn columns(&self) -> impl Iterator<Item = (f64, f64, &(f64, Vec<f32>))> {
        let end = self.now.min(self.survey.reached);
        let columns = &self.survey.columns;
        let columns = &columns[..columns.partition_point(|column| column.0 <= end)];
        columns.iter().enumerate().map(move |(at, column)| {
            let between = |other: &(f64, _)| other.0 / 2.0 + column.0 / 2.0;
            let from = columns[..at].last().map_or(0.0, between);
            (from, columns.get(at + 1).map_or(end, between), column)
        })
    }

    /// The share that gets the strongest colour. A start at which all are alike must not pale the rest.
    fn strongest(&self) -> f64 {
        let peak = |column: &(f64, Vec<f32>)| column.1.iter().copied().fold(0.0, f32::max);
        let mut peaks: Vec<f32> = self.survey.columns.iter().map(peak).collect();
        peaks.retain(|&peak| peak > 0.0);
        peaks.sort_by(f32::total_cmp);
        peaks.get(peaks.len() * 3 / 4).map_or(1.0, |&peak| round_step(f64::from(peak) * 0.999))
    }
}

/// One hue, so that it is not taken for the colours of values.
fn density(part: f64, theme: Theme) -> Colour {
    let along = 1.5 * part.min(1.0).sqrt();
    theme
        .surface()
        .towards(theme.accent(), along.min(1.0))
        .towards(theme.ink(), (along - 1.0).max(0.0))
}

impl Graph for SurveyPlot {
    fn scene(&self, pane: Pane, theme: Theme) -> Scene {
        let (mut scene, frame) = (Scene::new(pane.size, Some(theme.surface())), self.frame(pane));
        let (bins, strongest, area) = (self.survey.spread.bins(), self.strongest(), frame.area);
        for (from, to, (_, shares)) in self.columns() {
            for (bin, &share) in shares.iter().enumerate().filter(|entry| *entry.1 > 0.0) {
                let corners =
                    (frame.point(from, bins.edge(bin + 1)), frame.point(to, bins.edge(bin)));
                let colour = density(f64::from(share) / strongest, theme);
                scene.fill(seamless(corners.0, corners.1), 0.0, colour);
            }
        }
        frame.draw_axes(&mut scene, theme);
        draw_caption(&mut scene, &frame, &self.caption, theme);
        if self.now > 0.0 {
            let x = frame.x.pixel(self.cursor);
            let ends = vec![Point::new(x, area.y), Point::new(x, area.bottom())];
            scene.line(ends.clone(), Stroke::solid(theme.surface(), 3.5));
            scene.line(ends, Stroke::solid(theme.slot(1), 1.5));
        }
        let left = area.right() + 0.8 * frame.font;
        let level = |part: f64| area.bottom() - area.height * part;
        for step in 0..BAR_STEPS {
            let [from, to] = [step, step + 1].map(|step| step as f64 / BAR_STEPS as f64);
            let rect =
                seamless(Point::new(left, level(to)), Point::new(left + BAR_WIDTH, level(from)));
            scene.fill(rect, 0.0, density(from / 2.0 + to / 2.0, theme));
        }
        for part in [0.0, 0.5, 1.0] {
            let more = if part == 1.0 && strongest < 1.0 { "+" } else { "" };
            let at = Point::new(left + BAR_WIDTH + 4.0, level(part));
            scene.text(
                &(percent(part * strongest) + more),
                at,
                Align::Start,
                frame.font,
                theme.muted(),
            );
        }
        scene
    }

    fn tip(&self, pane: Pane, pointer: Point) -> Option<Tip> {
        let (frame, bins) = (self.frame(pane), self.survey.spread.bins());
        let (time, bin) = (frame.x.value(pointer.x), bin_at(&bins, frame.y.value(pointer.y)));
        let (.., (time, shares)) = self.columns().find(|column| time <= column.1)?;
        let rows = vec![
            (&*self.name, bin_text(&bins, bin)),
            ("share", percent((*shares.get(bin)?).into())),
        ];
        frame.area.contains(pointer).then(|| tip(format!("time = {}", write(*time)), rows, pointer))
    }

    fn grid(&self, pane: Pane) -> (Rect, usize, usize) {
        (self.frame(pane).area, 50, self.survey.spread.bins().count)
    }

    fn summary(&self) -> String {
        let end = self.columns().last().map_or(0.0, |column| column.1);
        format!("Heat map of {} over time, up to time {}.", self.name, write(end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Size;

    fn census(values: impl Iterator<Item = u32>) -> Census {
        Census::of(&values.map(|value| Some(value.into())).collect::<Vec<_>>(), 10_000)
    }

    #[test]
    fn the_axis_of_counts_holds_still_while_the_peak_wavers() {
        let bins = Spread::default().bins();
        let top = |peak, top| HistogramPlot::new("a", &census((0..peak).map(|_| 1)), bins, top).top;
        let first = top(20, 0.0);
        assert!([14, 25, 9, 30].iter().all(|&peak| top(peak, first) == first));
        assert!(top(31, first) > 31.0 && top(3, first) < first);
    }

    #[test]
    fn labels_stay_apart_and_inside_and_read_outs_are_right() {
        for (cells, width, height) in
            [(10, 300.0, 190.0), (100_000, 340.0, 170.0), (500, 700.0, 400.0)]
        {
            let pane = Pane { size: Size::new(width, height), ..Pane::default() };
            let census = census((0..cells).map(|at| at % 2 * 1500));
            let spread = Spread::default().with(&census);
            let bars = HistogramPlot::new("level", &census, spread.bins(), 0.0);
            let shares =
                bars.counts.iter().map(|count| (count / f64::from(cells)) as f32).collect();
            let survey = Survey { spread, columns: vec![(0.0, shares)], reached: 10.0 }.into();
            let (name, caption) = ("level".into(), "Share".into());
            let heat = SurveyPlot { name, survey, until: 10.0, now: 10.0, cursor: 5.0, caption };
            for graph in [&bars as &dyn Graph, &heat] {
                let scene = graph.scene(pane, Theme::Dark);
                let texts: Vec<_> = scene.texts().collect();
                for (at, text) in texts.iter().enumerate() {
                    assert!(Rect::from(pane.size).holds(text.bounds()), "{text:?}");
                    assert!(
                        texts[..at].iter().all(|it| !it.bounds().overlaps(text.bounds())),
                        "{text:?}"
                    );
                }
            }
            let corner = |area: Rect| Point::new(area.x + 0.5, area.bottom() - 0.5);
            if cells == 10 {
                let said =
                    |graph: &dyn Graph| graph.tip(pane, corner(graph.grid(pane).0)).unwrap().text();
                assert_eq!(said(&bars), "level = 0 to 99. compartments 5.");
                assert_eq!(said(&heat), "time = 0. level 0 to 99, share 50%.");
                assert_eq!(bars.caption, "n = 10, mean 750, sd 750");
            }
        }
    }
}
