//! Siblings that their names put on a grid, as a family of `at{x}_{y}` does.

use crate::outline::{Node, Outline};

/// The least compartments that make a lattice.
const SMALLEST: usize = 6;

/// A place on a grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// In reading order.
    pub index: usize,
    pub row: usize,
}

/// The first two numbers in a name, and how many it has.
fn numbers(name: &str) -> ([usize; 2], usize) {
    let (mut found, mut count, mut was_digit) = ([0_usize; 2], 0, false);
    for byte in name.bytes() {
        count += usize::from(byte.is_ascii_digit() && !was_digit);
        was_digit = byte.is_ascii_digit();
        if was_digit && count <= 2 {
            found[count - 1] = (10 * found[count - 1] + usize::from(byte - b'0')).min(1 << 14);
        }
    }
    (found, count)
}

pub fn is_numbered(name: &str) -> bool {
    numbers(name).1 > 0
}

/// From one atom of its wrap with two numbers, or else from just two atoms with one each.
fn coordinates(node: &Node, names: &[String]) -> Option<[usize; 2]> {
    let mut singles = Vec::new();
    for name in node.wrap.list.iter().filter_map(|amount| names.get(amount.atom.index())) {
        match numbers(name) {
            (both, 2) => return Some(both),
            ([one, _], 1) => singles.push((name.as_bytes(), one)),
            _ => {}
        }
    }
    let [a, b] = singles[..] else { return None };
    Some(if a.0 < b.0 { [a.1, b.1] } else { [b.1, a.1] })
}

/// For each node its place, if it and all its siblings fill a grid, each at a point of its own.
pub fn points(outline: &Outline, names: &[String]) -> Vec<Option<Point>> {
    let nodes = &outline.nodes;
    let (mut points, mut start) = (vec![None; nodes.len()], 1);
    for siblings in nodes[1..].chunk_by(|a, b| a.parent == b.parent) {
        let grid = grid(siblings, names).unwrap_or_default();
        points[start..].iter_mut().zip(grid).for_each(|(to, point)| *to = Some(point));
        start += siblings.len();
    }
    points
}

fn grid(siblings: &[Node], names: &[String]) -> Option<Vec<Point>> {
    let (mut all, mut low, mut high) = (Vec::new(), [usize::MAX; 2], [0; 2]);
    for node in siblings {
        let [x, y] = coordinates(node, names).filter(|_| node.members == 1)?;
        (low, high) = ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]);
        all.push([x, y]);
    }
    let (width, height) = (high[0] - low[0] + 1, high[1] - low[1] + 1);
    if all.len() < SMALLEST || width * height != all.len() || width.min(height) < 2 {
        return None;
    }
    let (mut is_taken, mut points) = (vec![false; all.len()], Vec::new());
    for [x, y] in all {
        let (column, row) = (x - low[0], y - low[1]);
        let index = row * width + column;
        if std::mem::replace(&mut is_taken[index], true) {
            return None;
        }
        points.push(Point { index, row });
    }
    Some(points)
}
