//! A rule as a textbook draws it: before, an arrow, and after, with each variable as a labelled region.
//!
//! `fate` says what becomes of the variables, `side` and `layout` place the parts, and `paint`
//! turns them into shapes. Only the last needs a theme and a pane, so a worker can do the rest.

mod block;
mod fate;
mod kind;
mod layout;
mod paint;
mod side;
#[cfg(test)]
mod tests;

use cwc_core::Model;
use serde::{Deserialize, Serialize};

use crate::{Pane, Scene, Size, Theme};
use block::Block;

/// How much larger a later arrangement must come out to be chosen over an earlier one.
const WORTH_REARRANGING: f64 = 1.15;
/// A small rule does not grow beyond this to fill its pane.
const MAX_SCALE: f64 = 1.2;
/// Below this, labels are hard to read.
const READABLE_SCALE: f64 = 0.8;
const MARGIN: f64 = 4.0;
/// Around a figure, and for its title.
const FIGURE_MARGIN: f64 = 14.0;
const TITLE_HEIGHT: f64 = 22.0;

/// The picture of one rule. Its size is bounded, however large the rule.
///
/// ```
/// use cwc_draw::{RulePicture, Theme};
///
/// let model = cwc_syntax::compile("rule burst: (cell ~x | ~X) => ~X").unwrap();
/// let svg = RulePicture::of(&model, 0, false).unwrap().figure(Theme::Light).svg();
/// assert!(svg.contains("~x is dropped · ~X moves"));
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RulePicture {
    /// The rule's name, short enough for a title.
    pub name: String,
    /// What the picture says in words under the arrow.
    pub caption: String,
    /// The same rule for panes of different shapes, the plainest first.
    arrangements: Vec<Block>,
}

impl RulePicture {
    /// Of one of the model's rules. With `both_ways`, a reversible statement has both its arrows.
    pub fn of(model: &Model, rule: usize, both_ways: bool) -> Option<RulePicture> {
        let forward = model.rules.get(rule)?;
        let backward =
            model.rules.get(rule + 1).filter(|it| both_ways && it.is_reverse_of(forward));
        Some(layout::picture(model, forward, backward))
    }

    /// In the middle of a pane.
    pub fn scene(&self, theme: Theme, pane: Pane) -> Scene {
        let Size { width, height } = pane.size;
        let space = Size::new((width - 2.0 * MARGIN).max(1.0), (height - 2.0 * MARGIN).max(1.0));
        let (block, scale) = self.fitted(space, MAX_SCALE * pane.text_scale);
        let mut scene = RulePicture::blank(theme, pane);
        let corner = [(width - scale * block.width) / 2.0, (height - scale * block.height) / 2.0];
        paint::paint(&mut scene, block, theme, corner, scale);
        scene
    }

    /// The height that a pane of this width needs, for the labels to be as readable as they can be.
    pub fn height_needed(&self, pane: Pane) -> f64 {
        let space = Size::new((pane.size.width - 2.0 * MARGIN).max(1.0), f64::INFINITY);
        let (block, scale) = self.fitted(space, READABLE_SCALE * pane.text_scale);
        block.height * scale + 2.0 * MARGIN
    }

    /// What a pane shows while there is no picture.
    pub fn blank(theme: Theme, pane: Pane) -> Scene {
        Scene::new(pane.size, Some(theme.surface()))
    }

    /// For export: at its own size, under its name.
    pub fn figure(&self, theme: Theme) -> Scene {
        let block = self.fitted(Size::new(1200.0, 1200.0), 1.0).0;
        let width = block.width.max(crate::text::width(&self.name, block::FONT));
        let top = FIGURE_MARGIN + TITLE_HEIGHT;
        let size = Size::new(width + 2.0 * FIGURE_MARGIN, top + block.height + FIGURE_MARGIN);
        let mut scene = Scene::new(size, Some(theme.surface()));
        let at = crate::Point::new(FIGURE_MARGIN, FIGURE_MARGIN + block::FONT / 2.0);
        scene.text(&self.name, at, crate::Align::Start, block::FONT, theme.ink());
        paint::paint(&mut scene, block, theme, [(size.width - block.width) / 2.0, top], 1.0);
        scene
    }

    fn fitted(&self, space: Size, max_scale: f64) -> (&Block, f64) {
        let mut best = (&self.arrangements[0], 0.0);
        for block in &self.arrangements {
            let scale = Size::new(block.width, block.height).scale_into(space).min(max_scale);
            if scale > best.1 * WORTH_REARRANGING {
                best = (block, scale);
            }
        }
        best
    }
}
