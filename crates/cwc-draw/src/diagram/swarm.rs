//! A large crowd as a swarm of dots, by which a colony is seen to grow. The crowd's membrane is one
//! of those dots, magnified.

use super::glyph::BEAD;
use crate::geometry::Sides;
use crate::{Point, Rect, text};

/// Seeds that turn by this angle pack evenly, and each new one joins at the rim.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
const SPACINGS: [f64; 5] = [10.0, 7.5, 5.6, 4.2, 3.2];
/// The radius of a dot, in spacings.
const RADIUS: f64 = 0.72;
/// The size of the words below the dots.
pub const CAPTION_FONT: f64 = 12.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Swarm {
    /// Holds the "×N", the dots and the caption, from top to bottom.
    pub area: Rect,
    pub members: u32,
    /// The members that one dot stands for.
    pub per_dot: u32,
    pub spacing: f64,
    /// The colour of an atom that tells their state.
    pub slot: Option<usize>,
}

/// Gives all swarms one size of dot and one number for each, so that they can be compared by eye.
pub fn scale_alike(swarms: &mut [&mut Swarm]) {
    for per_dot in (0..9).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u32.pow(power))) {
        for spacing in SPACINGS {
            swarms.iter_mut().for_each(|it| (it.per_dot, it.spacing) = (per_dot, spacing));
            if swarms.iter().all(|swarm| swarm.fits()) {
                return;
            }
        }
    }
}

impl Swarm {
    /// The dots keep to the ellipse in this.
    fn field(self) -> Rect {
        self.area.inset(Sides { top: BEAD + 3.0, bottom: CAPTION_FONT + 4.0, ..Sides::default() })
    }

    fn axes(self) -> (f64, f64) {
        (self.field().width / 2.0 - self.spacing, self.field().height / 2.0 - self.spacing)
    }

    fn count(self) -> u32 {
        self.members.div_ceil(self.per_dot)
    }

    fn fits(self) -> bool {
        let (across, down) = self.axes();
        0.88 * across * down >= f64::from(self.count()) * self.spacing * self.spacing
    }

    /// From the middle outwards. A dot stays where it is as the crowd grows.
    pub fn dots(self) -> impl Iterator<Item = Rect> {
        let ((across, down), centre, spacing) = (self.axes(), self.field().centre(), self.spacing);
        let seeds = (across.max(down) / spacing).powi(2) as u32;
        let seed = move |at: u32| {
            let (sin, cos) = libm::sincos(f64::from(at) * GOLDEN_ANGLE);
            let reach = spacing * (f64::from(at) + 0.5).sqrt();
            let inside = (reach * cos / across).powi(2) + (reach * sin / down).powi(2) <= 1.0;
            inside.then(|| {
                Rect::new(centre.x + reach * cos, centre.y + reach * sin, 0.0, 0.0)
                    .grown(RADIUS * spacing)
            })
        };
        (0..seeds).filter_map(seed).take(self.count() as usize)
    }

    /// The middle of the "×N".
    pub fn heading_at(self) -> Point {
        Point::new(self.area.centre().x, self.area.y + BEAD / 2.0)
    }

    /// What the dots mean, and the middle of those words.
    pub fn caption(self) -> (String, Point) {
        let words = match self.per_dot {
            1 => "one dot each".to_owned(),
            many => format!("1 dot = {}", text::count(many.into())),
        };
        (words, Point::new(self.area.centre().x, self.area.bottom() - CAPTION_FONT / 2.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_dots_and_their_caption_account_for_every_member() {
        for area in [Rect::new(10.0, 20.0, 110.0, 170.0), Rect::new(0.0, 0.0, 200.0, 104.0)] {
            for members in (1..700).chain([10_000, 1_000_000]) {
                let mut swarm = Swarm { area, members, ..Swarm::default() };
                scale_alike(&mut [&mut swarm]);
                assert_eq!(swarm.dots().count() as u32, members.div_ceil(swarm.per_dot));
                assert!(members > 150 || swarm.caption().0 == "one dot each", "{members}");
            }
        }
    }
}
