//! Every way in which some discrete draws can fall.

use super::{Dice, Distribution, Draw};

/// An unbounded draw is cut where less than this probability is left.
pub const CUT: f64 = 1e-12;

/// Draws and values that one listing goes through.
const MAX_WORK: usize = 2_000_000;

/// Dice that give another combination of values each time that the same work is done with them.
///
/// ```
/// use cwc_core::chance::{Dice, Distribution, Draw, Outcomes};
///
/// let (coins, mut listed) = (Draw::new(Distribution::Binomial, &[2.0, 0.5]).unwrap(), Vec::new());
/// let mut outcomes = Outcomes::default();
/// while outcomes.advance() {
///     listed.push((outcomes.roll(coins).unwrap(), outcomes.probability()));
/// }
/// assert_eq!(listed, [(0.0, 0.25), (1.0, 0.5), (2.0, 0.25)]);
/// ```
#[derive(Debug, Default)]
pub struct Outcomes {
    /// The draws of the present combination, which turn like an odometer.
    wheels: Vec<Wheel>,
    /// How many of them have been asked for.
    rolled: usize,
    started: bool,
    lost: f64,
    work: usize,
}

#[derive(Debug)]
struct Wheel {
    least: f64,
    /// Of each value from the least on.
    probabilities: Vec<f64>,
    position: usize,
    /// The probability of the values of the draws before it.
    reached: f64,
}

impl Outcomes {
    /// Goes on to the next combination, and says whether there is one.
    pub fn advance(&mut self) -> bool {
        self.rolled = 0;
        while let Some(wheel) = self.wheels.last_mut() {
            wheel.position += 1;
            if wheel.position < wheel.probabilities.len() {
                return true;
            }
            self.wheels.pop();
        }
        !std::mem::replace(&mut self.started, true)
    }

    /// Of the present combination, once all its draws are made.
    pub fn probability(&self) -> f64 {
        self.wheels.last().map_or(1.0, |last| last.reached * last.probabilities[last.position])
    }

    /// The probability that has been cut off so far.
    pub fn lost(&self) -> f64 {
        self.lost
    }

    fn spend(&mut self, work: usize) -> Result<(), String> {
        self.work += work;
        if self.work > MAX_WORK {
            return Err("it has too many outcomes to list; simulate, or use smaller numbers".into());
        }
        Ok(())
    }

    /// Works outwards from the mode by ratios, which neither overflow nor lose digits.
    fn wheel(&mut self, Draw { distribution, a, b }: Draw) -> Result<Wheel, String> {
        let (mode, most) = match distribution {
            Distribution::Poisson => (a.floor(), f64::INFINITY),
            Distribution::Geometric => (0.0, f64::INFINITY),
            Distribution::Binomial => (((a + 1.0) * b).floor().min(a), a),
            Distribution::Uniform | Distribution::Normal => {
                return Err(format!(
                    "it draws from `{}`, which is continuous, so its outcomes cannot be listed; simulate, or use a discrete draw",
                    distribution.name()
                ));
            }
        };
        // P(k + 1) / P(k)
        let ratio = |k: f64| match distribution {
            Distribution::Poisson => a / (k + 1.0),
            Distribution::Geometric => a / (a + 1.0),
            _ => (a - k) * b / ((k + 1.0) * (1.0 - b)),
        };
        let (mut weights, mut least, mut weight) = (vec![1.0], mode, 1.0);
        while least > 0.0 && weight / ratio(least - 1.0) > 1e-290 {
            least -= 1.0;
            weight /= ratio(least);
            weights.push(weight);
            self.spend(1)?;
        }
        weights.reverse();
        let negligible = if most.is_finite() { 1e-290 } else { 1e-30 };
        let (mut value, mut weight) = (mode, 1.0);
        while value < most && weight * ratio(value) > negligible {
            weight *= ratio(value);
            value += 1.0;
            weights.push(weight);
            self.spend(1)?;
        }
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total);
        let (reached, mut tail) = (self.probability(), 0.0);
        while let Some(last) = weights.pop_if(|last| most.is_infinite() && tail + *last < CUT) {
            tail += last;
        }
        self.lost += reached * tail;
        Ok(Wheel { least, probabilities: weights, position: 0, reached })
    }
}

impl Dice for Outcomes {
    fn roll(&mut self, draw: Draw) -> Result<f64, String> {
        self.spend(2)?;
        if self.rolled == self.wheels.len() {
            let wheel = self.wheel(draw)?;
            self.wheels.push(wheel);
        }
        let wheel = &self.wheels[self.rolled];
        self.rolled += 1;
        Ok(wheel.least + wheel.position as f64)
    }
}
