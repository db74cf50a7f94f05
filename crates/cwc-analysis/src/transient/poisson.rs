//! How many steps the uniformised chain takes in a given time.

/// Terms below this share of the largest are left out; together they weigh less than 10⁻¹⁸.
const NEGLIGIBLE: f64 = 1e-20;

/// The Poisson probabilities of `first`, `first + 1`, …
pub struct Poisson {
    pub first: usize,
    pub weights: Vec<f64>,
}

impl Poisson {
    /// Works outward from the mode, as Fox and Glynn do, so that nothing underflows.
    pub fn new(mean: f64) -> Poisson {
        let mode = mean as usize;
        let (mut first, mut weight, mut weights) = (mode, 1.0, vec![1.0]);
        while first > 0 && weight > NEGLIGIBLE {
            weight *= first as f64 / mean;
            weights.push(weight);
            first -= 1;
        }
        weights.reverse();
        weight = 1.0;
        while weight > NEGLIGIBLE {
            weight *= mean / (first + weights.len()) as f64;
            weights.push(weight);
        }
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total);
        Poisson { first, weights }
    }

    /// One past the last number of steps that has a weight.
    pub fn end(&self) -> usize {
        self.first + self.weights.len()
    }

    pub fn weight(&self, steps: usize) -> f64 {
        steps.checked_sub(self.first).map_or(0.0, |at| self.weights[at])
    }

    /// For each number of steps below [`Poisson::end`], the probability of at least so many.
    pub fn tails(&self) -> Vec<f64> {
        let mut tails = vec![0.0; self.end() + 1];
        for steps in (0..self.end()).rev() {
            tails[steps] = tails[steps + 1] + self.weight(steps);
        }
        tails
    }
}
