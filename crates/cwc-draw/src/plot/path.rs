//! The path of a phase plot, in which time is not an axis.

use super::frame::Frame;
use super::readout::write;
use super::series::{Pen, dot};
use crate::{Point, Row, Section, Series, Shape, Stroke, Tip};

/// Samples nearer than this to the last, in pixels, are left out.
const GRAIN: f64 = 0.75;
/// Arrowheads are at least so many pixels apart along the path, and at most so many.
const ARROWS: (f64, f64) = (170.0, 6.0);
/// An arrowhead points along so many pixels of the path, which evens out its jitter.
const CHORD: f64 = 14.0;

impl Pen<'_> {
    /// With arrowheads for its direction, a ring at its start and a dot at its end.
    pub fn path(&mut self, series: &Series, stroke: Stroke) {
        let (mut stretches, mut points) = (Vec::new(), Vec::<Point>::new());
        for (&x, &y) in series.x.iter().zip(series.y.iter()) {
            let at = self.frame.point(x, y);
            let is_placed =
                |value: f64| value.is_finite() && (value > 0.0 || !self.frame.y.scale.log);
            if !(is_placed(x) && is_placed(y)) {
                stretches.push(std::mem::take(&mut points));
            } else if points.last().is_none_or(|last| last.distance(at) >= GRAIN) {
                points.push(at);
            }
        }
        stretches.push(points);
        let ends = (stretches[0].first().copied(), stretches[stretches.len() - 1].last().copied());
        for points in stretches.into_iter().filter(|points| points.len() > 1) {
            if stroke.dash.is_empty() {
                self.arrowheads(&points, stroke);
            }
            self.scene.line(points, stroke);
        }
        if let Some(start) = ends.0 {
            let ring = Stroke::solid(self.theme.ink(), 1.5 * self.weight);
            dot(self.scene, start, 3.5 * self.weight, self.theme.surface(), Some(ring));
        }
        if let Some(end) = ends.1.filter(|_| stroke.dash.is_empty()) {
            dot(self.scene, end, 4.0 * self.weight, self.theme.ink(), None);
        }
    }

    /// They are counted from the start, so they stay where they are as the path grows.
    fn arrowheads(&mut self, points: &[Point], stroke: Stroke) {
        let (mut travelled, mut drawn, mut behind) = (0.0, 0.0, points[0]);
        for pair in points.windows(2) {
            let (tip, chord) = (pair[1], behind.distance(pair[1]));
            travelled += pair[0].distance(tip);
            if chord < CHORD {
                continue;
            }
            if travelled >= (drawn + 0.5) * ARROWS.0 && drawn < ARROWS.1 {
                let base = tip.towards(behind, 9.0 * self.weight / chord);
                let (x, y) = (0.5 * (tip.y - base.y), 0.5 * (base.x - tip.x));
                let points = vec![tip, base.moved(x, y), base.moved(-x, -y)];
                self.scene.shapes.push(Shape::Area { points, fill: stroke.colour });
                drawn += 1.0;
            }
            behind = tip;
        }
    }
}

/// The position of the sample nearest to the pointer.
pub fn nearest(series: &Series, frame: &Frame, pointer: Point) -> Option<usize> {
    let distance = |at: usize| frame.point(series.x[at], series.y[at]).distance(pointer);
    let placed = (0..series.paired_x().len()).filter(|&at| distance(at).is_finite());
    placed.reduce(|best, at| if distance(at) < distance(best) { at } else { best })
}

/// The time of a sample and its two values. `names` are those of the axes.
pub fn tip(series: &Series, time: f64, at: usize, names: [&str; 2], frame: &Frame) -> Tip {
    let (x, y) = (series.x[at], series.y[at]);
    let row = |name: &str, value| Row { slot: None, name: name.to_owned(), value: write(value) };
    let sections = vec![Section { heading: "", rows: vec![row(names[0], x), row(names[1], y)] }];
    let (area, point) = (frame.area, frame.point(x, y));
    let anchor =
        Point::new(point.x.max(area.x).min(area.right()), point.y.max(area.y).min(area.bottom()));
    Tip { title: format!("time = {}", write(time)), sections, anchor, enter: None }
}
