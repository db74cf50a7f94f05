//! A chart with the state of someone looking at it: what is hidden, the zoom, the scale.

mod axis;
mod frame;
mod heat;
mod legend;
mod path;
mod population;
mod readout;
mod series;
#[cfg(test)]
mod tests;
mod thin;

use rustc_hash::FxHashSet;

pub(crate) use self::axis::round_step;
use self::axis::{Extent, Scale};
use self::frame::{Frame, Side};
pub use self::heat::HeatPlot;
pub use self::legend::Entry;
use self::legend::{Layer, layer};
pub use self::population::{Graph, HistogramPlot, Survey, SurveyPlot};
use self::series::Pen;
use crate::{Align, Chart, Data, Kind, Pane, Point, Rect, Scene, Series, Shape, Theme, Tip, text};

const MAX_ZOOM: f64 = 1e6;
/// The columns that all curves together are thinned to, unless each has less than a pixel's width.
const COLUMNS: f64 = 12_000.0;
/// More curves than this are hairlines, which are quick to paint and hide less of one another.
const MANY_CURVES: usize = 32;
/// The y axis is kept for as long as the data takes this part of it.
const STEADY: f64 = 0.45;

/// A [`Chart`] laid out in a pane, as the user has zoomed it and chosen its series.
#[derive(Debug)]
pub struct Plot {
    /// What it says while no series has a value.
    pub hint: &'static str,
    chart: Chart,
    pane: Pane,
    hidden: FxHashSet<String>,
    log_y: bool,
    /// The part of the x axis that is in view, within 0 to 1.
    window: (f64, f64),
    frame: Frame,
}

impl Plot {
    /// A plot of nothing.
    pub fn new(pane: Pane) -> Plot {
        let side = || Side { title: "", scale: Extent::new(false).scale(), ticks: &|_| Vec::new() };
        let (chart, hidden) = Default::default();
        let frame = Frame::new(pane, side(), side(), 0.0);
        Plot { hint: "No data yet", chart, pane, hidden, log_y: false, window: (0.0, 1.0), frame }
    }

    /// Lays it out for another pane.
    pub fn set_pane(&mut self, pane: Pane) {
        if pane != self.pane {
            self.pane = pane;
            self.lay_out(false);
        }
    }

    /// Shows other data. The zoom and the y axis are kept while they still suit it.
    pub fn set_chart(&mut self, chart: Chart) {
        let same_x = chart.x_label == self.chart.x_label && chart.x_range == self.chart.x_range;
        if !same_x {
            self.window = (0.0, 1.0);
        }
        let steady = same_x && chart.y_label == self.chart.y_label;
        self.chart = chart;
        self.lay_out(steady);
    }

    /// Hides the series of this name, or shows them again.
    pub fn toggle(&mut self, name: &str) {
        if !self.hidden.remove(name) {
            self.hidden.insert(name.to_owned());
        }
        self.lay_out(false);
    }

    /// Hides all other series or, if they are hidden already, shows all.
    pub fn isolate(&mut self, name: &str) {
        let alone = self.legend().iter().all(|entry| entry.shown == (entry.name == name));
        let others = self.chart.series.iter().filter(|series| !alone && series.name != name);
        self.hidden = others.map(|series| series.name.clone()).collect();
        self.lay_out(false);
    }

    /// The names of the hidden series.
    pub fn hidden(&self) -> Vec<String> {
        self.hidden.iter().cloned().collect()
    }

    /// Hides the series of just these names, now or when they come.
    pub fn set_hidden(&mut self, names: Vec<String>) {
        self.hidden.clear();
        names.into_iter().for_each(|name| _ = self.hidden.insert(name));
        self.lay_out(false);
    }

    /// Whether it shows one value against another, with time running along a path.
    pub fn is_phase(&self) -> bool {
        self.path().is_some()
    }

    /// The path of the present run, with its times.
    fn path(&self) -> Option<(&Series, &Data)> {
        let last = self.chart.series.last()?;
        if let Kind::Path { times, .. } = &last.kind { Some((last, times)) } else { None }
    }

    /// Whether the y axis is logarithmic, and in a phase plot the x axis too.
    pub fn is_log(&self) -> bool {
        self.log_y
    }

    /// Makes the y axis logarithmic, or linear.
    pub fn set_log(&mut self, log: bool) {
        self.log_y = log;
        self.lay_out(false);
    }

    /// 1 when all of the x axis is in view.
    pub fn zoom(&self) -> f64 {
        1.0 / (self.window.1 - self.window.0)
    }

    /// Zooms the x axis about a point of the pane, or with 0 all the way out. The y axis follows.
    pub fn zoom_by(&mut self, factor: f64, anchor: Point) {
        let ((from, to), area) = (self.window, self.frame.area);
        let width = ((to - from) / factor).clamp(1.0 / MAX_ZOOM, 1.0);
        let part = ((anchor.x - area.x) / area.width).clamp(0.0, 1.0);
        self.set_window(from + part * (to - from - width), width, false);
    }

    /// Moves the curves to the right by so many pixels.
    pub fn pan(&mut self, x: f64) {
        let width = self.window.1 - self.window.0;
        self.set_window(self.window.0 - x / self.frame.area.width * width, width, true);
    }

    fn set_window(&mut self, from: f64, width: f64, steady: bool) {
        let from = from.min(1.0 - width).max(0.0);
        self.window = (from, from + width);
        self.lay_out(steady);
    }

    fn shown(&self) -> Vec<&Series> {
        self.chart.series.iter().filter(|series| !self.hidden.contains(&series.name)).collect()
    }

    /// The scale of the part in view, and whether its ticks should be whole numbers.
    fn x_scale(&self) -> (Scale, bool) {
        let Chart { x_range: (from, to), log_x, ref series, .. } = self.chart;
        let log_x = log_x || (self.log_y && self.is_phase());
        let (mut extent, mut centres) = (Extent::new(log_x), Extent::new(false));
        let given = from < to && (from > 0.0 || !log_x);
        if given {
            extent.add(&[from, to]);
        }
        for series in series {
            let bars = series.paired_x().len();
            if series.kind == Kind::Bars && bars > 0 {
                centres.add(&series.x);
                // A range given for the centres must not cut the outer bars in half.
                extent.add(&[series::bar(series, 0).0, series::bar(series, bars - 1).1]);
            } else if !given {
                extent.add(&series.x);
            }
        }
        let mut all = extent.scale();
        if self.is_phase() {
            // Round ends hold still while the path grows.
            extent.add(&[0.0]);
            (all, centres) = (extent.scale().rounded(6.0, extent.whole), extent);
        }
        let mut part = Extent::new(log_x);
        part.add(&[all.value(self.window.0), all.value(self.window.1)]);
        let whole = centres.least.is_finite() && centres.whole;
        (if self.zoom() > 1.0 { part.scale() } else { all }, whole)
    }

    fn y_extent(&self, x: Scale) -> Extent {
        let mut extent = Extent::new(self.log_y);
        for series in self.shown() {
            let range = thin::visible(series.paired_x(), (x.from, x.to));
            match &series.kind {
                Kind::Points | Kind::Path { .. } => (0..series.paired_x().len())
                    .filter(|&at| (x.from..=x.to).contains(&series.x[at]))
                    .for_each(|at| extent.add(&[series.y[at]])),
                Kind::Band { high } => {
                    extent.add(high.get(range.clone()).unwrap_or(high));
                    extent.add(&series.y[range]);
                }
                _ => extent.add(&series.y[range]),
            }
            if self.zoom() <= 1.0 || series.kind == Kind::Bars {
                extent.add(&[0.0]);
            }
        }
        extent
    }

    fn lay_out(&mut self, steady: bool) {
        let (x, whole_x) = self.x_scale();
        let extent = self.y_extent(x);
        let (needed, old) = (extent.scale(), self.frame.y.scale);
        let (low, high) = (old.part(needed.from), old.part(needed.to));
        let keep =
            steady && old.log == needed.log && low >= 0.0 && high <= 1.0 && high - low >= STEADY;
        let y = if keep { old } else { needed.rounded(frame::rows(self.pane), extent.whole) };
        let x =
            Side { title: &self.chart.x_label, scale: x, ticks: &|most| x.ticks(most, whole_x) };
        let y = Side {
            title: &self.chart.y_label,
            scale: y,
            ticks: &|most| y.ticks(most, extent.whole),
        };
        self.frame = Frame::new(self.pane, x, y, 0.0);
    }

    /// An entry for each name among the series.
    pub fn legend(&self) -> Vec<Entry> {
        legend::entries(&self.chart, &self.hidden)
    }

    /// The plot without its legend.
    pub fn scene(&self, theme: Theme) -> Scene {
        let mut scene = Scene::new(self.pane.size, Some(theme.surface()));
        let (frame, shown, weight) = (&self.frame, self.shown(), self.pane.text_scale);
        frame.draw_grid(&mut scene, theme);
        frame.draw_axes(&mut scene, theme);
        if self.chart.series.iter().all(|series| series.y.is_empty()) {
            let hint = text::fit(self.hint, frame.font, frame.area.width);
            scene.text(&hint, frame.area.centre(), Align::Middle, frame.font, theme.muted());
        }
        let column = (frame.area.width * shown.len() as f64 / COLUMNS).max(1.0);
        scene.shapes.push(Shape::Clip(Some(frame.area.grown(4.0 * weight))));
        let curves = shown.iter().filter(|series| layer(&series.kind) == Layer::Curves).count();
        let weight = if curves > MANY_CURVES { 0.5 } else { weight };
        let mut pen = Pen { scene: &mut scene, frame, theme, column, weight };
        for next in [Layer::Areas, Layer::Faint, Layer::Curves, Layer::Overlays] {
            shown.iter().filter(|it| layer(&it.kind) == next).for_each(|it| pen.draw(it));
        }
        scene.shapes.push(Shape::Clip(None));
        scene
    }

    /// The notes of the chart, and the curves that the scale cannot show.
    pub fn notes(&self) -> String {
        let mut notes = self.chart.notes.clone();
        let is_lost = |name: &str| {
            let values =
                || self.chart.series.iter().filter(|it| it.name == name).flat_map(|it| it.y.iter());
            values().next().is_some() && values().all(|&y| y <= 0.0)
        };
        let mut lost = if self.log_y { self.legend() } else { Vec::new() };
        lost.retain(|entry| entry.shown && is_lost(&entry.name));
        if let [first, rest @ ..] = &lost[..] {
            let name = text::fit(&first.name, 1.0, 20.0);
            let more =
                if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            notes.push(format!("Never above 0, and so off this scale: {name}{more}."));
        }
        notes.join(" ")
    }

    /// The plot with its legend and its notes below, for export.
    pub fn figure(&self, theme: Theme) -> Scene {
        let mut scene = self.scene(theme);
        let (entries, left, font) = (self.legend(), self.frame.area.x, self.frame.font);
        legend::append(&mut scene, &entries, left, font, theme);
        let mut notes = self.notes();
        if let hidden @ 1.. = entries.iter().filter(|entry| !entry.shown).count() {
            notes += &format!(" {} hidden.", text::counted(hidden as u64, "curve"));
        }
        scene.append_caption(notes.trim_start(), left, font, theme.muted());
        scene
    }

    /// The part of the pane between the axes.
    pub fn area(&self) -> Rect {
        self.frame.area
    }

    /// The x at a distance from the left of the pane, or at the nearer end of the axis.
    pub fn x_at(&self, pixel: f64) -> f64 {
        let scale = self.frame.x.scale;
        self.frame.x.value(pixel).clamp(scale.from, scale.to)
    }

    /// How far from the left of the pane `x` is, whether in view or not.
    pub fn pixel_of(&self, x: f64) -> f64 {
        self.frame.x.pixel(x)
    }

    /// The values of the shown series at a point of the pane.
    pub fn tip(&self, pointer: Point) -> Option<Tip> {
        if !self.frame.area.grown(8.0).contains(pointer) {
            return None;
        }
        match self.path() {
            Some((series, _)) => self.tip_at(path::nearest(series, &self.frame, pointer)?),
            None => readout::at(&self.shown(), &self.frame, &self.chart.x_label, pointer),
        }
    }

    /// The values of a phase plot when a `part` of its time has passed.
    pub fn tip_along(&self, part: f64) -> Option<Tip> {
        let last = self.path()?.0.paired_x().len().checked_sub(1)?;
        self.tip_at((part * last as f64).round() as usize)
    }

    fn tip_at(&self, sample: usize) -> Option<Tip> {
        let ((series, times), names) = (self.path()?, [&*self.chart.x_label, &self.chart.y_label]);
        Some(path::tip(series, *times.get(sample)?, sample, names, &self.frame))
    }

    /// A text alternative: the axes, and the values where the longest series ends.
    pub fn summary(&self) -> String {
        let (Chart { x_label, y_label, .. }, x) = (&self.chart, self.frame.x.scale);
        let (from, to) = (text::number(x.from, 4), text::number(x.to, 4));
        let last = |series: &&Series| series.paired_x().last().copied();
        let end = self.shown().iter().filter_map(last).fold(x.from, f64::max).min(x.to);
        let at_end = || self.tip(Point::new(self.pixel_of(end), self.frame.area.y));
        let values = self.tip_along(1.0).or_else(at_end);
        let values = values.map_or("No data yet.".to_owned(), |tip| format!("At {}", tip.text()));
        format!("Plot of {y_label} against {x_label} from {from} to {to}. {values}")
    }
}
