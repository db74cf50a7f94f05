//! A graph of states as a figure, to be saved. Whoever has laid it out says where everything goes.

use crate::{Align, Colour, Point, Rect, Scene, Shape, Size, Stroke, Theme, text};

const FONT: f64 = 12.0;
const LINE_HEIGHT: f64 = 16.0;
const ARROWHEAD: Size = Size::new(9.0, 8.0);

/// Add the edges first, then their labels, then the states.
#[derive(Debug)]
pub struct GraphFigure {
    scene: Scene,
    theme: Theme,
}

/// One state of a [`GraphFigure`].
#[derive(Debug, Default)]
pub struct StateBox<'a> {
    /// Its bounds.
    pub rect: Rect,
    /// A miniature for its upper part.
    pub picture: Option<Scene>,
    /// What is written below that.
    pub lines: &'a [String],
    /// Whether runs begin here.
    pub is_start: bool,
    /// Whether it has no step.
    pub is_dead_end: bool,
    /// Whether its steps are left out.
    pub is_closed: bool,
    /// Whether the run is here.
    pub is_current: bool,
}

impl GraphFigure {
    /// A blank sheet.
    pub fn new(size: Size, theme: Theme) -> GraphFigure {
        GraphFigure { scene: Scene::new(size, Some(theme.surface())), theme }
    }

    /// A line through `points`, with or without an arrowhead at its start and at its end.
    pub fn edge(&mut self, points: Vec<Point>, heads: [bool; 2]) {
        let (fill, last) = (self.theme.muted(), points.len() - 1);
        for (has_head, tip, from) in [(heads[0], 0, 1), (heads[1], last, last - 1)] {
            let (tip, from) = (points[tip], points[from]);
            let base = tip.towards(from, ARROWHEAD.width / tip.distance(from));
            let half = ARROWHEAD.height / ARROWHEAD.width / 2.0;
            let (x, y) = (half * (tip.y - base.y), half * (base.x - tip.x));
            if has_head {
                let points = vec![tip, base.moved(x, y), base.moved(-x, -y)];
                self.scene.shapes.push(Shape::Area { points, fill });
            }
        }
        self.scene.line(points, Stroke::solid(fill, 1.3));
    }

    /// Covers the edge beneath it.
    pub fn label(&mut self, rect: Rect, lines: &[String]) {
        self.scene.fill(rect, 5.0, self.theme.surface());
        self.write(rect, lines);
    }

    /// Draws a state, with a tag for each thing that sets it apart.
    pub fn state(&mut self, state: StateBox) {
        let (theme, rect) = (self.theme, state.rect);
        let (tag, colour) = match (state.is_start, state.is_dead_end) {
            (true, true) => ("start, dead end", theme.pick("#b3261e", "#ff9c92")),
            (false, true) => ("dead end", theme.pick("#b3261e", "#ff9c92")),
            (true, false) => ("start", theme.accent()),
            (false, false) => ("", theme.muted()),
        };
        let dash = if state.is_closed { &[4.0, 4.0][..] } else { &[] };
        let stroke = Stroke { colour, width: if tag.is_empty() { 1.0 } else { 2.0 }, dash };
        let fill =
            if state.is_current { theme.pick("#fdf3c9", "#37331a") } else { theme.surface() };
        self.scene.rounded(rect, 10.0, Some(fill), Some(stroke));
        let mut top = 0.0;
        if let Some(picture) = state.picture {
            top = picture.size.height + 3.0;
            let left = rect.centre().x - picture.size.width / 2.0;
            self.scene
                .shapes
                .extend(picture.shapes.into_iter().map(|it| moved(it, left, rect.y + 3.0)));
        }
        self.write(Rect { y: rect.y + top, height: rect.height - top, ..rect }, state.lines);
        self.tag(tag, Point::new(rect.x - 13.0, rect.y), colour);
        if state.is_current {
            self.tag("now", Point::new(rect.right() - 32.0, rect.bottom()), theme.ink());
        }
    }

    fn tag(&mut self, words: &str, left: Point, colour: Colour) {
        if !words.is_empty() {
            let rect = Rect::new(left.x, left.y - 8.0, text::width(words, 11.0) + 12.0, 16.0);
            self.scene.fill(rect, 8.0, colour);
            self.scene.text(words, rect.centre(), Align::Middle, 11.0, self.theme.surface());
        }
    }

    /// In the middle of `rect`, a little smaller or cut short if need be.
    fn write(&mut self, rect: Rect, lines: &[String]) {
        for (at, line) in lines.iter().enumerate() {
            let size = (rect.width / text::width(line, 1.0)).clamp(0.8 * FONT, FONT);
            let down = LINE_HEIGHT * (at as f64 - (lines.len() - 1) as f64 / 2.0);
            let line = text::fit(line, size, rect.width + 1e-6);
            self.scene.text(
                &line,
                rect.centre().moved(0.0, down),
                Align::Middle,
                size,
                self.theme.ink(),
            );
        }
    }

    /// The figure, with a caption below it unless that is empty.
    pub fn finish(mut self, caption: &str) -> Scene {
        self.scene.append_caption(caption, FONT, FONT, self.theme.muted());
        self.scene
    }
}

fn moved(mut shape: Shape, x: f64, y: f64) -> Shape {
    match &mut shape {
        Shape::Rounded { rect, .. } | Shape::Clip(Some(rect)) => *rect = rect.moved(x, y),
        Shape::Line { points, .. } | Shape::Area { points, .. } => {
            points.iter_mut().for_each(|point| *point = point.moved(x, y));
        }
        Shape::Text(text) => text.at = text.at.moved(x, y),
        Shape::Clip(None) => {}
    }
    shape
}
