//! The distributions of the language, and where their values come from.

use rand::{Rng, RngExt};
use rand_distr::{Binomial, Poisson, StandardNormal};

use crate::limits::MAX_COPIES;
use crate::{Action, Expr, Leaf, Op, number_text};

/// A function of the language that gives a random number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distribution {
    /// `poisson(mean)`
    Poisson,
    /// `geometric(mean)`, on 0, 1, 2, …
    Geometric,
    /// `binomial(n, p)`
    Binomial,
    /// `uniform(low, high)`, over the real numbers between.
    Uniform,
    /// `normal(mean, sd)`
    Normal,
}

impl Distribution {
    /// As it is written.
    pub fn name(self) -> &'static str {
        ["poisson", "geometric", "binomial", "uniform", "normal"][self as usize]
    }

    /// What stands between its brackets.
    pub fn parameters(self) -> &'static str {
        ["mean", "mean", "n, p", "low, high", "mean, sd"][self as usize]
    }

    /// Whether its values fill a range, so that they cannot be listed.
    pub fn is_continuous(self) -> bool {
        matches!(self, Distribution::Uniform | Distribution::Normal)
    }

    /// How many values it takes.
    pub fn arity(self) -> usize {
        if matches!(self, Distribution::Poisson | Distribution::Geometric) { 1 } else { 2 }
    }
}

/// A distribution with parameters that it can have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Draw {
    pub(super) distribution: Distribution,
    pub(super) a: f64,
    pub(super) b: f64,
}

impl Draw {
    /// The error is a clause that says what is wrong with the parameters.
    pub fn new(distribution: Distribution, parameters: &[f64]) -> Result<Draw, String> {
        let (mut a, b) = (parameters[0], parameters.get(1).copied().unwrap_or(0.0));
        let is_count = |value: f64| (0.0..=MAX_COPIES as f64).contains(&value);
        let (is_valid, needs) = match distribution {
            Distribution::Poisson | Distribution::Geometric => {
                (is_count(a), "the mean must be from 0 to 4e15, the limit on copies")
            }
            Distribution::Binomial => {
                a = Action::whole(a).unwrap_or(f64::NAN);
                let needs = "n must be a whole number from 0 to 4e15, and p from 0 to 1";
                (is_count(a) && (0.0..=1.0).contains(&b), needs)
            }
            Distribution::Uniform => (
                a <= b && (b - a).is_finite(),
                "its ends must be finite, and the lower comes first",
            ),
            Distribution::Normal => (
                a.is_finite() && b.is_finite() && b >= 0.0,
                "both must be finite, and the deviation zero or more",
            ),
        };
        if is_valid {
            return Ok(Draw { distribution, a, b });
        }
        let given = Draw { distribution, a: parameters[0], b }.text(number_text);
        Err(format!("it draws `{given}`, but {needs}"))
    }

    /// Such as `binomial(10, 0.5)`.
    pub fn text(self, number: fn(f64) -> String) -> String {
        let mut given = number(self.a);
        if self.distribution.arity() == 2 {
            given = given + ", " + &number(self.b);
        }
        format!("{}({given})", self.distribution.name())
    }

    /// How many of `n` items are taken, each with probability `p`.
    pub(super) fn binomial(n: u64, p: f64) -> Draw {
        Draw { distribution: Distribution::Binomial, a: n as f64, b: p }
    }
}

/// What gives draws their values.
pub trait Dice {
    /// The error is a clause that says why there is no value.
    fn roll(&mut self, draw: Draw) -> Result<f64, String>;
}

/// Refuses every draw, where there is room for just one outcome.
pub struct NoDice;

impl Dice for NoDice {
    fn roll(&mut self, draw: Draw) -> Result<f64, String> {
        Err(format!(
            "it draws from `{}`{}, so it has no single outcome",
            draw.distribution.name(),
            if draw.distribution == Distribution::Binomial { " or deals shares" } else { "" }
        ))
    }
}

/// Draws at random. Its cost does not grow with the parameters.
pub struct Sampler<'a>(pub &'a mut dyn Rng);

impl Dice for Sampler<'_> {
    fn roll(&mut self, Draw { distribution, a, b }: Draw) -> Result<f64, String> {
        let rng = &mut *self.0;
        let value = match distribution {
            Distribution::Poisson | Distribution::Geometric if a == 0.0 => Some(0.0),
            Distribution::Poisson => Poisson::new(a).ok().map(|it| rng.sample(it)),
            // Inversion keeps the digits of a large mean, which 1 − p would round away.
            Distribution::Geometric => {
                Some((-libm::log1p(-rng.random::<f64>()) / libm::log1p(1.0 / a)).floor())
            }
            Distribution::Binomial => {
                Binomial::new(a as u64, b).ok().map(|it| rng.sample(it) as f64)
            }
            Distribution::Uniform => Some(a + (b - a) * rng.random::<f64>()),
            Distribution::Normal => Some(a + b * rng.sample::<f64, _>(StandardNormal)),
        };
        Ok(value.expect("a draw has valid parameters"))
    }
}

impl Expr {
    /// The distributions that it draws from, with repeats.
    pub fn draws(&self) -> impl Iterator<Item = Distribution> {
        self.ops.iter().filter_map(|op| if let Op::Draw(it) = op { Some(*it) } else { None })
    }

    /// The first of those.
    pub fn first_draw(&self) -> Option<Distribution> {
        self.draws().next()
    }

    /// The value, with each draw made once. The error is a clause that says what went wrong. A draw
    /// with bad parameters is one unless an `if` passes it over.
    pub fn draw(&self, leaf: &dyn Fn(Leaf) -> f64, dice: &mut dyn Dice) -> Result<f64, String> {
        if self.first_draw().is_none() {
            return Ok(self.evaluate(leaf));
        }
        // Each value, with the position in `problems` of a bad draw that went into it.
        let (mut stack, mut problems) = (Vec::<(f64, Option<usize>)>::new(), Vec::new());
        for &op in &self.ops {
            let first = stack.len() - op.arity();
            let (mut operands, mut problem) = ([0.0; 3], None);
            for (at, &(value, spoilt)) in stack[first..].iter().enumerate() {
                operands[at] = value;
                if op != Op::If || at == 0 || (at == 1) == (operands[0] != 0.0) {
                    problem = problem.or(spoilt);
                }
            }
            let value = match op {
                Op::Draw(it) => match Draw::new(it, &operands[..it.arity()]) {
                    Ok(draw) => dice.roll(draw)?,
                    Err(clause) => {
                        problem = problem.or(Some(problems.len()));
                        problems.push(clause);
                        f64::NAN
                    }
                },
                op => op.apply(&operands, leaf),
            };
            stack.truncate(first);
            stack.push((value, problem));
        }
        match stack[0] {
            (value, None) => Ok(value),
            (_, Some(problem)) => Err(problems.swap_remove(problem)),
        }
    }
}
