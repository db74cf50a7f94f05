//! Layered drawing of a graph, after Sugiyama.
//!
//! Nodes lie on the even levels. A link has a stop of its own on every level that it crosses, and
//! its label is one of those stops, so no label or line can cover a node or another label.

use serde::{Deserialize, Serialize};

use crate::moments::order_by;

/// Horizontal and vertical, in pixels.
pub type Pair = [f64; 2];

const MARGIN: f64 = 24.0;
const NODE_GAP: f64 = 26.0;
const STOP_GAP: f64 = 12.0;
/// The least space between two levels, where links bend.
const BEND: f64 = 22.0;

/// A rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    /// The upper left one.
    pub corner: Pair,
    /// Width and height.
    pub size: Pair,
}

/// A link's way from its earlier node to its later one.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Route {
    /// Straight from each even point to the next, and curved from each odd one.
    pub points: Vec<Pair>,
    /// Where the link's label goes.
    pub label: Frame,
}

/// Where everything in a graph goes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    /// Of the whole drawing.
    pub size: Pair,
    /// The axis along which the levels follow one another: 0 to the right, 1 downward.
    pub axis: usize,
    /// One for each node.
    pub nodes: Vec<Frame>,
    /// One for each link.
    pub routes: Vec<Route>,
}

/// A node, or a link's stop.
#[derive(Default)]
struct Item {
    level: usize,
    size: Pair,
    /// On the level before, and on the level after.
    neighbours: [Vec<usize>; 2],
    /// The centre, across the axis.
    position: f64,
}

struct Levels {
    axis: usize,
    nodes: usize,
    items: Vec<Item>,
    levels: Vec<Vec<usize>>,
    /// The items of each link from end to end, and which is its label.
    chains: Vec<(Vec<usize>, usize)>,
}

impl Layout {
    /// `links` join an earlier node to a later one, with the size of their label, and are ordered
    /// by the earlier. The axis is the one on which the drawing fits `viewport` better.
    pub fn new(nodes: &[Pair], links: &[(usize, usize, Pair)], viewport: Pair) -> Layout {
        let [right, down] = [0, 1].map(|axis| Levels::new(nodes, links, axis).arrange());
        if right.fit(viewport) > down.fit(viewport) { right } else { down }
    }

    /// The scale at which it just fits into `viewport`.
    pub fn fit(&self, viewport: Pair) -> f64 {
        (viewport[0] / self.size[0]).min(viewport[1] / self.size[1])
    }
}

impl Route {
    /// The axis along which it mostly goes, and whether it goes backwards along that.
    pub fn heading(&self, axis: usize) -> (usize, bool) {
        let [from, to] = self.points[..] else { return (axis, false) };
        let axis = usize::from((to[1] - from[1]).abs() > (to[0] - from[0]).abs());
        (axis, to[axis] < from[axis])
    }

    /// Points along the curve of [`Self::path`], close enough to be joined by straight lines.
    pub fn polyline(&self, axis: usize) -> Vec<Pair> {
        let mut points = vec![self.points[0]];
        for (nth, pair) in self.points.windows(2).enumerate() {
            for t in (1..if nth % 2 == 0 { 1 } else { 12 }).map(|at| f64::from(at) / 12.0) {
                let mut parts = [t * t * (3.0 - 2.0 * t); 2];
                parts[axis] = 1.5 * t * (1.0 - t) + t * t * t;
                points.push([0, 1].map(|it| pair[0][it] + parts[it] * (pair[1][it] - pair[0][it])));
            }
            points.push(pair[1]);
        }
        points
    }

    /// As SVG path data.
    pub fn path(&self, axis: usize) -> String {
        let text = |point: Pair| format!("{} {} ", point[0].round(), point[1].round());
        let mut path = format!("M{}", text(self.points[0]));
        for (nth, pair) in self.points.windows(2).enumerate() {
            let (mut from, mut to) = (pair[0], pair[1]);
            from[axis] = (from[axis] + to[axis]) / 2.0;
            to[axis] = from[axis];
            path += &if nth % 2 == 0 { "L".into() } else { format!("C{}{}", text(from), text(to)) };
            path += &text(pair[1]);
        }
        path
    }
}

impl Levels {
    fn new(nodes: &[Pair], links: &[(usize, usize, Pair)], axis: usize) -> Levels {
        let mut items: Vec<_> =
            nodes.iter().map(|&size| Item { size, ..Item::default() }).collect();
        for &(from, to, _) in links {
            items[to].level = items[to].level.max(items[from].level + 2);
        }
        let mut chains = Vec::new();
        for &(from, to, label) in links {
            let mut chain = vec![from];
            for level in items[from].level + 1..items[to].level {
                chain.push(items.len());
                items.push(Item { level, ..Item::default() });
            }
            chain.push(to);
            for pair in chain.windows(2) {
                items[pair[0]].neighbours[1].push(pair[1]);
                items[pair[1]].neighbours[0].push(pair[0]);
            }
            let middle = chain[((chain.len() - 2) / 2) | 1];
            items[middle].size = label;
            chains.push((chain, middle));
        }
        let mut levels =
            vec![Vec::new(); items.iter().map(|item| item.level + 1).max().unwrap_or(0)];
        items.iter().enumerate().for_each(|(at, item)| levels[item.level].push(at));
        Levels { axis, nodes: nodes.len(), items, levels, chains }
    }

    fn arrange(mut self) -> Layout {
        let depth = self.levels.len();
        (0..depth).for_each(|level| self.place(level, &[]));
        for sweep in 0..9 {
            for level in 0..depth {
                let level = if sweep % 2 == 0 { level } else { depth - 1 - level };
                self.reorder(level, &[sweep % 2]);
                self.place(level, &[sweep % 2]);
            }
        }
        for _ in 0..12 {
            (0..depth).chain((0..depth).rev()).for_each(|level| self.place(level, &[0, 1]));
        }
        self.finish()
    }

    /// The mean position of the item's neighbours on these sides, or else its own.
    fn barycentre(&self, item: usize, sides: &[usize]) -> f64 {
        let near = sides.iter().flat_map(|&side| &self.items[item].neighbours[side]);
        let (sum, count) = near.fold((0.0, 0.0), |(sum, count), &other| {
            (sum + self.items[other].position, count + 1.0)
        });
        if count > 0.0 { sum / count } else { self.items[item].position }
    }

    fn reorder(&mut self, level: usize, sides: &[usize]) {
        let items = &self.levels[level];
        // Ties keep their order.
        let key = |(nth, &item): (usize, &usize)| self.barycentre(item, sides) + 1e-6 * nth as f64;
        let order = order_by(&mut items.iter().enumerate().map(key));
        self.levels[level] = order.iter().map(|&nth| items[nth]).collect();
    }

    /// Moves a level's items as near to their barycentres as their order and their gaps allow. Runs of
    /// items that would collide are pooled and move as one.
    fn place(&mut self, level: usize, sides: &[usize]) {
        let (mut offsets, mut pools, mut edge) = (Vec::new(), Vec::<(f64, f64)>::new(), 0.0);
        for &item in &self.levels[level] {
            let gap = if item < self.nodes { NODE_GAP } else { STOP_GAP };
            let breadth = self.items[item].size[1 - self.axis] + gap;
            offsets.push(edge + breadth / 2.0);
            let mut pool = (self.barycentre(item, sides) - edge - breadth / 2.0, 1.0);
            while let Some(last) = pools.pop_if(|last| last.0 / last.1 > pool.0 / pool.1) {
                pool = (pool.0 + last.0, pool.1 + last.1);
            }
            pools.push(pool);
            edge += breadth;
        }
        let shifts =
            pools.iter().flat_map(|pool| std::iter::repeat_n(pool.0 / pool.1, pool.1 as usize));
        for ((&item, offset), shift) in self.levels[level].iter().zip(offsets).zip(shifts) {
            self.items[item].position = offset + shift;
        }
    }

    /// Where each level begins and ends along the axis.
    fn bands(&self) -> Vec<Pair> {
        let mut edge = MARGIN;
        let band = |level: &Vec<usize>| {
            let items = || level.iter().map(|&item| &self.items[item]);
            let band = [edge, edge + items().map(|item| item.size[self.axis]).fold(0.0, f64::max)];
            let shift = |item: &Item| {
                let next = item.neighbours[1].iter().map(|&next| self.items[next].position);
                next.map(|next| (next - item.position).abs()).fold(0.0, f64::max)
            };
            // Links that travel far sideways need more space to stay apart.
            edge = band[1] + BEND + (items().map(shift).fold(0.0, f64::max) / 8.0).min(60.0);
            band
        };
        self.levels.iter().map(band).collect()
    }

    /// Where a link meets a node: the node's links are spread over its side, in their order.
    fn port(&self, node: usize, side: usize, stop: usize) -> f64 {
        let (node, at) = (&self.items[node], self.items[stop].position);
        let others = &node.neighbours[side];
        let before = others.iter().filter(|&&other| self.items[other].position < at).count();
        let pitch = (0.8 * node.size[1 - self.axis] / others.len() as f64).min(22.0);
        node.position + pitch * (before as f64 - (others.len() - 1) as f64 / 2.0)
    }

    fn finish(self) -> Layout {
        let (axis, bands) = (self.axis, self.bands());
        let reach = |sign: f64| {
            let ends =
                self.items.iter().map(|item| sign * item.position + item.size[1 - axis] / 2.0);
            ends.fold(f64::NEG_INFINITY, f64::max) + MARGIN
        };
        let (before, after) = (reach(-1.0), reach(1.0));
        let point = |along: f64, across: f64| {
            if axis == 0 { [along, across + before] } else { [across + before, along] }
        };
        let frame = |item: usize| {
            let Item { level, size, position, .. } = self.items[item];
            let along = (bands[level][0] + bands[level][1] - size[axis]) / 2.0;
            Frame { corner: point(along, position - size[1 - axis] / 2.0), size }
        };
        let route = |(chain, label): &(Vec<usize>, usize)| {
            let (from, stops, to) = (chain[0], &chain[1..chain.len() - 1], chain[chain.len() - 1]);
            let band = |item: usize| bands[self.items[item].level];
            let (out, into) =
                (self.port(from, 1, stops[0]), self.port(to, 0, stops[stops.len() - 1]));
            let leaves = frame(from).corner[axis] + frame(from).size[axis];
            // The short straight ends carry the arrowheads.
            let mut points = vec![point(leaves, out), point(band(from)[1] + 7.0, out)];
            for &stop in stops {
                points.extend(band(stop).map(|along| point(along, self.items[stop].position)));
            }
            points.extend([point(band(to)[0] - 7.0, into), point(frame(to).corner[axis], into)]);
            Route { points, label: frame(*label) }
        };
        Layout {
            size: point(bands.last().map_or(0.0, |band| band[1]) + MARGIN, after),
            axis,
            nodes: (0..self.nodes).map(frame).collect(),
            routes: self.chains.iter().map(route).collect(),
        }
    }
}
