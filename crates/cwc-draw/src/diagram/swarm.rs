//! The dots beside a large crowd, one for each member, by which a colony is seen to grow.

use crate::Rect;

/// Seeds that turn by this angle pack evenly, and each new one joins at the rim.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
const SPACINGS: [f64; 5] = [10.0, 7.5, 5.6, 4.2, 3.2];
/// The radius of a dot, in spacings.
const RADIUS: f64 = 0.72;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Swarm {
    /// The dots keep to the ellipse in this.
    pub area: Rect,
    pub members: u32,
    /// The colour of an atom on their wraps.
    pub slot: Option<usize>,
}

impl Swarm {
    fn axes(self, spacing: f64) -> (f64, f64) {
        (self.area.width / 2.0 - spacing, self.area.height / 2.0 - spacing)
    }

    /// The widest spacing at which all members fit, or else the narrowest.
    pub fn spacing(self) -> f64 {
        let holds = |&spacing: &f64| {
            let (across, down) = self.axes(spacing);
            0.92 * across * down >= f64::from(self.members) * spacing * spacing
        };
        SPACINGS.into_iter().find(holds).unwrap_or(SPACINGS[SPACINGS.len() - 1])
    }

    /// As many as there are members, or as will fit.
    pub fn dots(self, spacing: f64) -> impl Iterator<Item = Rect> {
        let ((across, down), centre) = (self.axes(spacing), self.area.centre());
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
        (0..seeds).filter_map(seed).take(self.members as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_is_a_dot_for_each_member_until_the_area_is_full() {
        let area = Rect::new(10.0, 20.0, 110.0, 170.0);
        let count = |members| {
            let swarm = Swarm { area, members, slot: None };
            swarm.dots(swarm.spacing()).count()
        };
        assert!((1..350).all(|members| count(members) == members as usize));
        assert!(count(1_000_000) < 500);
    }
}
