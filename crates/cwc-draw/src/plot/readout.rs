//! The values of the series at one x.

use super::frame::Frame;
use super::series::{bar, is_stepped};
use crate::{Kind, Point, Row, Section, Series, Tip, text};

const MAX_ROWS: usize = 10;
const DIGITS: usize = 4;
/// How near the pointer must be to a measurement, in pixels.
const REACH: f64 = 8.0;

/// Counts in full, up to where a float stops being exact.
pub fn write(value: f64) -> String {
    let is_count = value == value.trunc() && value.abs() < 9e15;
    if is_count { text::fixed(value, 0) } else { text::number(value, DIGITS) }
}

/// The position of the value that a series has at `x`.
fn position(series: &Series, frame: &Frame, x: f64) -> Option<usize> {
    let xs = series.paired_x();
    let distance = |at: &usize| (frame.x.pixel(xs[*at]) - frame.x.pixel(x)).abs();
    let nearer = |a: &usize, b: &usize| distance(a).total_cmp(&distance(b));
    let after = xs.partition_point(|&sample| sample <= x);
    let mut around = after.saturating_sub(1)..(after + 1).min(xs.len());
    let is_near = |at: &usize| distance(at) <= REACH;
    match series.kind {
        Kind::Faint | Kind::Marks | Kind::Path { .. } => None,
        Kind::Bars => around.find(|&at| (bar(series, at).0..=bar(series, at).1).contains(&x)),
        Kind::Points => {
            (0..xs.len()).filter(|&at| series.y[at].is_finite()).filter(is_near).min_by(nearer)
        }
        _ if after == 0 || after == xs.len() => around.find(is_near),
        _ if is_stepped(series) => Some(after - 1),
        _ => around.min_by(nearer),
    }
}

/// If there are too many series to list, those nearest to the pointer are chosen.
pub fn at(shown: &[&Series], frame: &Frame, x_label: &str, pointer: Point) -> Option<Tip> {
    let x = frame.x.value(pointer.x);
    let found = shown.iter().filter_map(|&series| Some((series, position(series, frame, x)?)));
    let mut found: Vec<_> = found.collect();
    let distance = |&(series, at): &(&Series, usize)| {
        frame.point(series.x[at], series.y[at]).distance(pointer).min(1e6) as u64
    };
    let &(nearest, at) = found.iter().min_by_key(|pair| distance(pair))?;
    let value = match nearest.kind {
        Kind::Bars if nearest.x.len() > nearest.y.len() => {
            format!("{} to {}", write(nearest.x[at]), write(nearest.x[at + 1]))
        }
        _ => write(nearest.x[at]),
    };
    let mut distances: Vec<_> = found.iter().map(distance).collect();
    distances.sort_unstable();
    let reach = distances.get(3 * MAX_ROWS).copied().unwrap_or(u64::MAX);
    let total = found.len();
    found.retain(|pair| distance(pair) <= reach);
    let mut rows = rows(&found);
    let cut = found.len() < total || rows.len() > MAX_ROWS;
    while rows.len() > MAX_ROWS {
        rows.remove((0..rows.len()).max_by_key(|&at| distance(&found[rows[at].0])).unwrap_or(0));
    }
    let heading = if cut { "Nearest curves" } else { "" };
    let rows = rows.into_iter().map(|row| row.1).collect();
    let x = if nearest.kind == Kind::Bars { pointer.x } else { frame.x.pixel(nearest.x[at]) };
    let anchor = Point::new(x.clamp(frame.area.x, frame.area.right()), pointer.y);
    let title = format!("{} = {value}", if x_label.is_empty() { "x" } else { x_label });
    Some(Tip { title, sections: vec![Section { heading, rows }], anchor, enter: None })
}

/// One row for each name, such as `12.5 (8 to 17)`, with the first of `found` that has it.
fn rows(found: &[(&Series, usize)]) -> Vec<(usize, Row)> {
    let mut rows: Vec<(usize, Row)> = Vec::new();
    for bands in [false, true] {
        for (index, &(series, at)) in found.iter().enumerate() {
            let y = write(series.y[at]);
            let (value, joined) = match &series.kind {
                Kind::Band { high } if bands => {
                    let range =
                        format!("{y} to {}", write(high.get(at).map_or(f64::NAN, |it| *it)));
                    (range.clone(), format!(" ({range})"))
                }
                Kind::Band { .. } => continue,
                _ if bands => continue,
                Kind::Dashed => (y.clone(), format!(", dashed {y}")),
                Kind::Points => (y.clone(), format!(", point {y}")),
                _ => (y.clone(), format!(", {y}")),
            };
            match rows.iter_mut().find(|row| row.1.name == series.name) {
                Some((_, row)) => row.value += &joined,
                None => rows.push((
                    index,
                    Row { slot: Some(series.slot), name: series.name.clone(), value },
                )),
            }
        }
    }
    rows
}
