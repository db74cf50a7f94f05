//! A small graph on a grid that has the shape of the viewport, with straight links.
//!
//! Layers make a graph as long as its longest path, however little is beside that path. Here the
//! places are found by simulated annealing, which folds a line of states and squares a lattice.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::layout::{Frame, Layout, Pair, Route};
use crate::moments::order_by;

const MARGIN: f64 = 14.0;
/// Between a label and a node, for an arrowhead.
const ARROW: f64 = 13.0;
/// The grid spreads by up to this factor where the viewport has room.
const SPREAD: f64 = 1.35;

/// The cost of a link that is neither level nor upright, of two that cross, and of anything that
/// covers something else. A link between neighbours costs 1.
const SLANT: f64 = 0.6;
const CROSSING: f64 = 6.0;
const COVERING: f64 = 20.0;

const MOVES_PER_NODE: usize = 1500;
const TRIES_PER_GRID: usize = 4;
/// The pairs of things that are compared in all, which bounds the time.
const EFFORT: usize = 12_000_000;

/// A column in half steps, so that rows can be staggered, and a row.
type Cell = [usize; 2];

struct Grid<'a> {
    nodes: &'a [Pair],
    links: &'a [(usize, usize, Pair)],
    /// Columns and rows.
    shape: [usize; 2],
    pitch: Pair,
    cells: Vec<Cell>,
}

fn largest(sizes: &mut dyn Iterator<Item = Pair>) -> Pair {
    sizes.fold([0.0; 2], |most, size| [most[0].max(size[0]), most[1].max(size[1])])
}

fn between(a: Pair, b: Pair, part: f64) -> Pair {
    [0, 1].map(|axis| a[axis] + part * (b[axis] - a[axis]))
}

fn around(centre: Pair, size: Pair) -> Frame {
    Frame { corner: [0, 1].map(|axis| centre[axis] - size[axis] / 2.0), size }
}

/// Whether the two come nearer than `gap`.
fn touch(a: Frame, b: Frame, gap: f64) -> bool {
    let reaches =
        |a: Frame, b: Frame, axis: usize| a.corner[axis] + a.size[axis] + gap > b.corner[axis];
    (0..2).all(|axis| reaches(a, b, axis) && reaches(b, a, axis))
}

/// Whether the line passes through the frame, or close by.
fn cuts([from, to]: [Pair; 2], frame: Frame) -> bool {
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for axis in 0..2 {
        let sides = [frame.corner[axis] - 4.0, frame.corner[axis] + frame.size[axis] + 4.0];
        let [first, second] = sides.map(|side| (side - from[axis]) / (to[axis] - from[axis]));
        (enters, leaves) = (enters.max(first.min(second)), leaves.min(first.max(second)));
    }
    enters < leaves
}

fn cross(one: [Pair; 2], other: [Pair; 2]) -> bool {
    let straddles = |[a, b]: [Pair; 2], ends: [Pair; 2]| {
        let [first, second] =
            ends.map(|p| (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]));
        first * second < 0.0
    };
    straddles(one, other) && straddles(other, one)
}

impl Layout {
    /// As [`Layout::new`], if a grid is found that fits `viewport` at `least_scale` or more, and on
    /// which nothing covers anything.
    pub fn on_grid(
        nodes: &[Pair],
        links: &[(usize, usize, Pair)],
        viewport: Pair,
        least_scale: f64,
    ) -> Option<Layout> {
        let node = largest(&mut nodes.iter().copied());
        let label = largest(&mut links.iter().map(|link| link.2));
        let pitch = [0, 1].map(|axis| node[axis] + label[axis] + 2.0 * ARROW);
        let ends = node.map(|length| length + 2.0 * MARGIN);
        let fit = |shape: [usize; 2]| {
            let along = |axis: usize| {
                viewport[axis] / (ends[axis] + (shape[axis] - 1) as f64 * pitch[axis])
            };
            along(0).min(along(1))
        };
        let all = (1..=8).flat_map(|columns| (1..=12).map(move |rows| [columns, rows]));
        let shapes: Vec<_> =
            all.filter(|&it| it[0] * it[1] >= nodes.len() && fit(it) >= least_scale).collect();
        // Among grids that are large enough to read, the one with more room to untangle wins.
        let merit = |&it: &[usize; 2]| -fit(it).min(1.0) - 1e-4 * (it[0] * it[1]) as f64;
        let (mut random, mut effort) = (Xoshiro256PlusPlus::seed_from_u64(0), EFFORT);
        for shape in order_by(&mut shapes.iter().map(merit)).into_iter().map(|at| shapes[at]) {
            let spread = |axis: usize| {
                let room = viewport[axis] / fit(shape).min(1.0) - ends[axis];
                (room / (shape[axis] - 1).max(1) as f64).min(SPREAD * pitch[axis]).max(pitch[axis])
            };
            let mut grid =
                Grid { nodes, links, shape, pitch: [0, 1].map(spread), cells: Vec::new() };
            let mut best = (f64::INFINITY, Vec::new());
            for _ in 0..TRIES_PER_GRID {
                let cost = grid.anneal(&mut random, &mut effort);
                if cost < best.0 && grid.clashes().1 == 0 {
                    best = (cost, grid.cells.clone());
                }
            }
            if best.0.is_finite() {
                grid.cells = best.1;
                return Some(grid.finish());
            }
        }
        None
    }
}

impl Grid<'_> {
    /// Places the nodes afresh, and gives the cost.
    fn anneal(&mut self, random: &mut Xoshiro256PlusPlus, effort: &mut usize) -> f64 {
        let ([columns, rows], count) = (self.shape, self.nodes.len());
        self.cells = (0..count).map(|at| [2 * (at % columns), at / columns]).collect();
        let (mut cost, moves) = (f64::INFINITY, MOVES_PER_NODE * count);
        for done in 0..moves {
            let temperature = 5.0 * libm::pow(0.02, done as f64 / moves as f64);
            let allowed = cost - temperature * libm::log(random.random::<f64>());
            let (node, target) = (
                random.random_range(0..count),
                [random.random_range(0..2 * columns - 1), random.random_range(0..rows)],
            );
            // It changes places with whatever is there.
            let other = self.cells.iter().position(|&cell| cell == target).unwrap_or(node);
            let left = self.cells[node];
            (self.cells[other], self.cells[node]) = (left, target);
            let mut next = self.length();
            if next <= allowed {
                let Some(rest) = effort.checked_sub(self.links.len() * (self.links.len() + count))
                else {
                    return f64::INFINITY;
                };
                let (crossings, coverings) = self.clashes();
                next += CROSSING * crossings as f64 + COVERING * coverings as f64;
                *effort = rest;
            }
            if next <= allowed {
                cost = next;
            } else {
                (self.cells[other], self.cells[node]) = (target, left);
            }
        }
        cost
    }

    /// The cost of the links by themselves, and of a start that is far from the top left.
    fn length(&self) -> f64 {
        let link = |&(from, to, _): &(usize, usize, Pair)| {
            let [x, y] =
                [0, 1].map(|axis| self.cells[from][axis].abs_diff(self.cells[to][axis]) as f64);
            x * x / 4.0 + y * y + if x * y > 0.0 { SLANT } else { 0.0 }
        };
        let [x, y] = self.cells[0];
        self.links.iter().map(link).sum::<f64>() + 0.2 * (x + 2 * y) as f64
    }

    fn centre(&self, node: usize) -> Pair {
        let [x, y] = self.cells[node];
        [x as f64 / 2.0 * self.pitch[0], y as f64 * self.pitch[1]]
    }

    /// From the side of one node to the side of the other.
    fn line(&self, from: usize, to: usize) -> [Pair; 2] {
        let (start, end) = (self.centre(from), self.centre(to));
        let within = |node: usize| {
            let part = |axis: usize| self.nodes[node][axis] / 2.0 / (end[axis] - start[axis]).abs();
            part(0).min(part(1))
        };
        [between(start, end, within(from)), between(end, start, within(to))]
    }

    /// The frames of the nodes, and the line and the label of each link.
    fn geometry(&self) -> (Vec<Frame>, Vec<([Pair; 2], Frame)>) {
        let link = |&(from, to, label): &(usize, usize, Pair)| {
            let line = self.line(from, to);
            (line, around(between(line[0], line[1], 0.5), label))
        };
        let nodes = (0..self.nodes.len()).map(|at| around(self.centre(at), self.nodes[at]));
        (nodes.collect(), self.links.iter().map(link).collect())
    }

    /// How often links cross, and how often something covers something else.
    fn clashes(&self) -> (usize, usize) {
        let ((nodes, links), mut crossings, mut coverings) = (self.geometry(), 0, 0);
        for (at, &node) in nodes.iter().enumerate() {
            coverings +=
                nodes[..at].iter().filter(|&&other| touch(node, other, 2.0 * ARROW)).count();
            for (&(line, label), &(from, to, _)) in links.iter().zip(self.links) {
                let passes = at != from && at != to && cuts(line, node);
                coverings += usize::from(passes || touch(label, node, ARROW - 3.0));
            }
        }
        for (at, &(line, label)) in links.iter().enumerate() {
            for &(other_line, other) in &links[..at] {
                crossings += usize::from(cross(line, other_line));
                coverings += usize::from(
                    touch(label, other, 4.0) || cuts(line, other) || cuts(other_line, label),
                );
            }
        }
        (crossings, coverings)
    }

    fn finish(&self) -> Layout {
        let (nodes, links) = self.geometry();
        let frames = || nodes.iter().chain(links.iter().map(|link| &link.1));
        let reach = |end: &dyn Fn(&Frame, usize) -> f64| {
            [0, 1].map(|axis| frames().map(|it| end(it, axis)).fold(f64::MIN, f64::max) + MARGIN)
        };
        let before = reach(&|frame, axis| -frame.corner[axis]);
        let moved = |point: Pair| [point[0] + before[0], point[1] + before[1]];
        let frame = |frame: &Frame| Frame { corner: moved(frame.corner), size: frame.size };
        let route = |(line, label): &([Pair; 2], Frame)| Route {
            points: line.map(moved).into(),
            label: frame(label),
        };
        Layout {
            size: moved(reach(&|frame, axis| frame.corner[axis] + frame.size[axis])),
            axis: 0,
            nodes: nodes.iter().map(frame).collect(),
            routes: links.iter().map(route).collect(),
        }
    }
}
