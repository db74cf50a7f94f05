//! A graph of states with its labels written and everything placed.

use cwc_analysis::graph::{Graph, Layout, Link, Node, Pair};
use cwc_analysis::rounded;
use cwc_core::Model;
use serde::{Deserialize, Serialize};

/// Of the monospace text in labels, in pixels.
const LINE_HEIGHT: f64 = 16.0;
const LETTER_WIDTH: f64 = 7.3;

/// Above and below the text of a state together.
const PADDING: f64 = 8.0;

const MAX_LINES: usize = 5;
const MAX_NAME: usize = 20;
/// The letters that a line of a term is filled to, and the most that it may have.
const TERM_WIDTH: (usize, usize) = (15, 30);

/// The scale from which miniatures can be read, and from which text can.
const LEGIBLE: (f64, f64) = (0.85, Drawing::LEGIBLE);

/// A graph of states, ready to be shown.
#[derive(Debug, Serialize, Deserialize)]
pub struct Drawing {
    /// Its states and links.
    pub graph: Graph,
    /// Where they go.
    pub layout: Layout,
    /// The size of each state's miniature, unless the graph only fits without them.
    pub picture: Option<Pair>,
    /// The lines in which each state's term is written; none if the terms are too long for that.
    pub terms: Vec<Vec<String>>,
    /// For each state, what is written below its term.
    pub notes: Vec<Vec<Line>>,
    /// For each link.
    pub labels: Vec<Vec<Line>>,
}

/// A rule with its rate, or a param with its value.
#[derive(Debug, Serialize, Deserialize)]
pub struct Line {
    /// With its arrow, and shortened if it is long.
    pub name: String,
    /// Rounded for reading.
    pub number: String,
    /// The rule, if the line is about a single one.
    pub rule: Option<u32>,
}

fn line(mark: &str, name: &str, value: f64, rule: Option<u32>) -> Line {
    let cut = if name.chars().count() > MAX_NAME { "…" } else { "" };
    let name: String = name.chars().take(MAX_NAME).collect();
    Line { name: format!("{mark}{name}{cut}"), number: rounded(value, 4), rule }
}

fn steps(model: &Model, mark: &str, steps: &[(u32, f64)], most: usize) -> Vec<Line> {
    let shown = if steps.len() > most { most - 1 } else { steps.len() };
    let step =
        |&(rule, rate): &(u32, f64)| line(mark, &model.rules[rule as usize].name, rate, Some(rule));
    let mut lines: Vec<_> = steps[..shown].iter().map(step).collect();
    if let rest @ [_, ..] = &steps[shown..] {
        let rate = rest.iter().map(|step| step.1).sum();
        lines.push(line(mark, &format!("{} more rules", rest.len()), rate, None));
    }
    lines
}

/// The arrows are needed only where steps go both ways.
fn label(model: &Model, link: &Link, (axis, is_backwards): (usize, bool)) -> Vec<Line> {
    let one_way = link.forward.is_empty() || link.backward.is_empty();
    let marks = if one_way { ["", ""] } else { [["→ ", "← "], ["↓ ", "↑ "]][axis] };
    let [forward, backward] = [is_backwards, !is_backwards].map(|at| marks[usize::from(at)]);
    let mut lines = steps(model, forward, &link.forward, MAX_LINES);
    lines.extend(steps(model, backward, &link.backward, MAX_LINES));
    lines
}

fn notes(model: &Model, node: &Node) -> Vec<Line> {
    let param =
        |&(param, value): &(usize, f64)| line("param ", &model.params[param].name, value, None);
    let mut lines = steps(model, "↻ ", &node.loops, MAX_LINES);
    lines.extend(node.state.params.iter().map(param));
    lines
}

fn letters(text: &str) -> usize {
    text.chars().map(|c| if c >= '\u{2e80}' { 2 } else { 1 }).sum()
}

fn text_size(widths: &mut dyn Iterator<Item = usize>) -> Pair {
    let (width, lines) = widths.fold((0, 0), |(most, lines), width| (width.max(most), lines + 1));
    [width as f64 * LETTER_WIDTH + 8.0, f64::from(lines) * LINE_HEIGHT + 4.0]
}

fn size(lines: &[Line]) -> Pair {
    text_size(&mut lines.iter().map(|line| letters(&line.name) + 1 + letters(&line.number)))
}

/// A term in a few short lines, broken between its outermost items, if that can be done.
fn broken(term: &str) -> Option<Vec<String>> {
    let (mut depth, mut is_quoted, mut lines) = (0, false, Vec::<String>::new());
    let is_break = |c| {
        is_quoted ^= c == '"';
        depth += i32::from(c == '(' && !is_quoted) - i32::from(c == ')' && !is_quoted);
        c == ' ' && depth == 0 && !is_quoted
    };
    for item in term.split(is_break) {
        match lines.last_mut() {
            Some(line) if letters(line) + letters(item) < TERM_WIDTH.0 => line.extend([" ", item]),
            _ => lines.push(item.to_owned()),
        }
        if lines.len() > MAX_LINES || letters(item) > TERM_WIDTH.1 {
            return None;
        }
    }
    Some(lines)
}

fn picture_size(model: &Model, graph: &Graph) -> Pair {
    let parts = graph.nodes.iter().map(|node| node.parts).max().unwrap_or(0);
    let longest = model.alphabet.names().iter().map(|name| name.chars().count()).max();
    let part = if longest > Some(2) { 56.0 } else { 44.0 };
    let width = (part * (parts as f64).sqrt()).clamp(1.9 * part, 250.0).round();
    [width, (0.66 * width).round()]
}

/// In layers if those fit well, and otherwise on a grid if that fits better and at `least_scale`.
fn arranged(
    nodes: &[Pair],
    links: &[(usize, usize, Pair)],
    viewport: Pair,
    least_scale: f64,
) -> Layout {
    let layers = Layout::new(nodes, links, viewport);
    let fit = layers.fit(viewport);
    if fit >= 0.95 {
        return layers;
    }
    Layout::on_grid(nodes, links, viewport, least_scale.max(1.1 * fit)).unwrap_or(layers)
}

impl Drawing {
    /// A graph that would have to shrink below this scale to fit is scrolled instead.
    pub const LEGIBLE: f64 = 0.7;

    /// A whole chain gives up its layers, and then its miniatures, if that makes it fit. Part of one
    /// keeps them, so that it looks the same as it is opened further.
    pub(super) fn new(model: &Model, graph: Graph, viewport: Pair) -> Drawing {
        let notes: Vec<_> = graph.nodes.iter().map(|node| notes(model, node)).collect();
        let link = |link: &Link| (link.earlier, link.later, size(&label(model, link, (0, false))));
        let links: Vec<_> = graph.links.iter().map(link).collect();
        let terms: Option<Vec<_>> = graph.nodes.iter().map(|it| broken(&it.state.term)).collect();
        let lay_out = |picture: Pair, terms: Option<&Vec<Vec<String>>>, least_scale| {
            let node = |(at, notes): (usize, &Vec<Line>)| {
                let written =
                    |lines: &[String]| text_size(&mut lines.iter().map(|it| letters(it).max(6)));
                let term = terms.map_or([0.0, LINE_HEIGHT], |terms| written(&terms[at]));
                let below = size(notes);
                [
                    picture[0].max(term[0]).max(below[0]) + 8.0,
                    picture[1] + term[1] + below[1] + PADDING,
                ]
            };
            let nodes: Vec<_> = notes.iter().enumerate().map(node).collect();
            arranged(&nodes, &links, viewport, least_scale)
        };
        // Beneath a miniature, a term that needs more lines is cut off after one.
        let mut shown = terms.clone().filter(|terms| terms.iter().all(|lines| lines.len() <= 2));
        let least_scale = match (graph.is_complete(), &terms) {
            (false, _) => f64::INFINITY,
            (true, Some(_)) => LEGIBLE.0,
            (true, None) => LEGIBLE.1,
        };
        let mut picture = Some(picture_size(model, &graph));
        let mut layout = lay_out(picture.unwrap_or_default(), shown.as_ref(), least_scale);
        if least_scale == LEGIBLE.0 && layout.fit(viewport) < least_scale {
            let written = lay_out([0.0; 2], terms.as_ref(), LEGIBLE.1);
            if written.fit(viewport) >= LEGIBLE.1 {
                (layout, picture, shown) = (written, None, terms);
            }
        }
        let routes = graph.links.iter().zip(&layout.routes);
        let labels =
            routes.map(|(link, route)| label(model, link, route.heading(layout.axis))).collect();
        Drawing { graph, layout, picture, terms: shown.unwrap_or_default(), notes, labels }
    }
}
