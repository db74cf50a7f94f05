//! Draws one series of each kind.

use super::frame::Frame;
use super::thin::thin;
use crate::palette::SLOTS;
use crate::{Colour, Kind, Point, Rect, Scene, Series, Shape, Size, Stroke, Theme};

/// For curves that share a colour.
const DASHES: [&[f64]; 4] = [&[], &[4.5, 2.5], &[0.1, 2.0], &[5.0, 2.2, 0.1, 2.2]];
const SHORT_DASHES: &[f64] = &[2.0, 2.8];
/// A line through at most so many values gets dots.
const FEW_VALUES: usize = 30;
/// Measurements closer than this, in pixels, would hide one another.
const POINT_SPACING: f64 = 3.0;

pub struct Pen<'a> {
    pub scene: &'a mut Scene,
    pub frame: &'a Frame,
    pub theme: Theme,
    /// The width of the columns that long series are thinned to.
    pub column: f64,
    /// 1, or more for a projector.
    pub weight: f64,
}

/// How a series is stroked, in the plot and in the legend.
pub fn stroke(kind: &Kind, slot: usize, theme: Theme, weight: f64) -> Stroke {
    let colour = theme.slot(slot);
    let (colour, width, dash) = match kind {
        Kind::Steps => (colour, 1.8, DASHES[slot / SLOTS % DASHES.len()]),
        Kind::Line => (colour, 2.0, DASHES[slot / SLOTS % DASHES.len()]),
        // Towards the ink, to be seen on top of a curve of the same colour.
        Kind::Dashed | Kind::Path { is_pinned: true, .. } => {
            (colour.towards(theme.ink(), 0.4), 1.4, SHORT_DASHES)
        }
        Kind::Path { .. } => (colour, 1.4, DASHES[0]),
        Kind::Faint => (colour.faded(0.28), 1.0, DASHES[0]),
        Kind::Marks => (theme.muted().faded(0.7), 1.0, DASHES[slot % DASHES.len()]),
        Kind::Band { .. } => (colour.faded(0.18), 0.0, DASHES[0]),
        Kind::Points => (colour, 1.6, DASHES[0]),
        Kind::Bars => (colour.faded(0.6), 0.0, DASHES[0]),
    };
    Stroke { colour, width: width * weight, dash }
}

/// Whether each value of a series holds until the next.
pub fn is_stepped(series: &Series) -> bool {
    match series.kind {
        Kind::Steps => true,
        Kind::Dashed | Kind::Faint => series.y.iter().all(|y| y.is_nan() || *y == y.trunc()),
        _ => false,
    }
}

/// The left and the right edge of a bar.
pub fn bar(series: &Series, at: usize) -> (f64, f64) {
    let x = &series.x;
    if x.len() == series.y.len() + 1 {
        return (x[at], x[at + 1]);
    }
    let before = at.checked_sub(1).map(|before| x[at] - x[before]);
    let after = x.get(at + 1).map(|after| after - x[at]);
    let width = before.into_iter().chain(after).reduce(f64::min).unwrap_or(1.0);
    (x[at] - width / 2.0, x[at] + width / 2.0)
}

pub fn dot(scene: &mut Scene, at: Point, radius: f64, fill: Colour, stroke: Option<Stroke>) {
    let rect = Rect::around(at, Size::default()).grown(radius);
    scene.rounded(rect, radius, Some(fill), stroke);
}

impl Pen<'_> {
    pub fn draw(&mut self, series: &Series) {
        let stroke = stroke(&series.kind, series.slot, self.theme, self.weight);
        match &series.kind {
            Kind::Band { high } => self.band(series, high, stroke.colour),
            Kind::Points => self.points(series, stroke),
            Kind::Path { .. } => self.path(series, stroke),
            Kind::Bars => self.bars(series, stroke.colour),
            Kind::Marks => {
                for x in series.x.iter().map(|&x| self.frame.x.pixel(x)) {
                    let ends = [self.frame.area.y, self.frame.area.bottom()];
                    self.scene.line(ends.map(|y| Point::new(x, y)).to_vec(), stroke);
                }
            }
            _ => self.curve(series, stroke),
        }
    }

    fn traces(&self, x: &[f64], y: &[f64]) -> Vec<Vec<Point>> {
        let point = |at: usize| self.frame.point(x[at], y[at]);
        let stretches = thin(x, y, self.frame.x, self.column).into_iter();
        stretches.map(|stretch| stretch.into_iter().map(point).collect()).collect()
    }

    fn curve(&mut self, series: &Series, stroke: Stroke) {
        let dotted = series.kind == Kind::Line && series.x.len() <= FEW_VALUES;
        let stepped = is_stepped(series);
        let traces = self.traces(&series.x, &series.y);
        let stroke = lightened(stroke, &traces);
        for points in traces {
            if dotted || points.len() == 1 {
                let radius = 1.5 * stroke.width;
                points.iter().for_each(|&at| dot(self.scene, at, radius, stroke.colour, None));
            }
            self.scene.line(if stepped { steps(&points) } else { points }, stroke);
        }
    }

    fn band(&mut self, series: &Series, high: &[f64], fill: Colour) {
        let (x, low) = (&series.x, &series.y);
        let length = x.len().min(low.len()).min(high.len());
        let both = |at: usize| low[at].is_finite() && high[at].is_finite();
        let mut start = 0;
        while start < length {
            let end = (start..length).find(|&at| !both(at)).unwrap_or(length);
            let edge = |y: &[f64]| self.traces(&x[start..end], &y[start..end]).concat();
            let points: Vec<_> =
                edge(high).into_iter().chain(edge(low).into_iter().rev()).collect();
            if points.len() > 2 {
                self.scene.shapes.push(Shape::Area { points, fill });
            }
            start = end + 1;
        }
    }

    fn points(&mut self, series: &Series, stroke: Stroke) {
        let area = self.frame.area.grown(1.0);
        let cell = |length: f64| (length / POINT_SPACING) as usize;
        let columns = cell(area.width) + 1;
        let mut taken = vec![false; columns * (cell(area.height) + 1)];
        let placed = series.x.iter().zip(series.y.iter()).map(|(&x, &y)| self.frame.point(x, y));
        for at in placed.filter(|&at| area.contains(at)) {
            let spot = cell(at.y - area.y) * columns + cell(at.x - area.x);
            if taken.get(spot) == Some(&false) {
                taken[spot] = true;
                dot(self.scene, at, 3.2 * self.weight, self.theme.surface(), Some(stroke));
            }
        }
    }

    fn bars(&mut self, series: &Series, fill: Colour) {
        let base = self.frame.y.pixel(0.0).min(self.frame.area.bottom());
        for at in thin(&series.x, &series.y, self.frame.x, 1.0).into_iter().flatten() {
            let (left, right) = bar(series, at);
            let (corner, right) = (self.frame.point(left, series.y[at]), self.frame.x.pixel(right));
            let gap = if right - corner.x > 5.0 { 0.5 } else { 0.0 };
            let (width, height) =
                ((right - corner.x - 2.0 * gap).max(1.0), (base - corner.y).abs());
            if corner.x.is_finite() {
                let rect = Rect::new(corner.x + gap, corner.y.min(base), width, height);
                self.scene.fill(rect, 0.0, fill);
            }
        }
    }
}

/// A curve that goes up and down with every pixel is a solid block, and would bury the others. The
/// rougher it is, the thinner and paler it is drawn.
fn lightened(stroke: Stroke, traces: &[Vec<Point>]) -> Stroke {
    let pairs = traces.iter().flat_map(|points| points.windows(2));
    let (across, up) = pairs.fold((0.0, 0.0), |(across, up), pair| {
        (across + pair[1].x - pair[0].x, up + (pair[1].y - pair[0].y).abs().min(60.0))
    });
    let rough = ((up / f64::max(across, 100.0) - 3.0) / 9.0).clamp(0.0, 1.0);
    let colour = stroke.colour.faded(1.0 - 0.3 * rough);
    Stroke { colour, width: stroke.width * (1.0 - 0.5 * rough), ..stroke }
}

/// The corners of the staircase through `points`.
fn steps(points: &[Point]) -> Vec<Point> {
    let mut corners = Vec::from_iter(points.first().copied());
    for pair in points.windows(2).filter(|pair| pair[0].y != pair[1].y) {
        corners.extend([Point::new(pair[1].x, pair[0].y), pair[1]]);
    }
    corners.extend(points.last());
    corners
}
