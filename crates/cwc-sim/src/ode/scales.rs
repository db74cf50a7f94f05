//! Tolerances that need no units. Each amount is measured against the most that it has been.

use super::graph::TIME;
use super::system::System;

/// The error allowed in a step, as a share of each amount.
pub const RELATIVE: f64 = 1e-8;

/// The error allowed besides, as a share of the amount's scale.
const ABSOLUTE: f64 = 1e-13;

/// How many reactions away an amount of zero still gets a guess of its own.
const PASSES: usize = 4;

/// The scale where nothing at all is known.
const UNKNOWN: f64 = 1e-30;

#[derive(Clone, Debug)]
pub struct Scales {
    /// For each amount of the state, the most that it has been.
    peaks: Vec<f64>,
    /// Those from which the tolerances were made.
    in_use: Vec<f64>,
    /// No scale is less than this share of the largest. It rises only when the solver is in trouble.
    pub floor: f64,
}

impl Scales {
    pub fn new(states: usize) -> Scales {
        Scales { peaks: vec![0.0; states], in_use: vec![0.0; states], floor: 0.0 }
    }

    /// Notes the state that is loaded, and says whether an amount has far outgrown its scale.
    pub fn note(&mut self, system: &System, registers: &[f64]) -> bool {
        let mut is_outgrown = false;
        for ((peak, scale), &node) in self.peaks.iter_mut().zip(&self.in_use).zip(&system.states) {
            *peak = peak.max(registers[node as usize].abs());
            is_outgrown |= *peak > 1e3 * scale;
        }
        is_outgrown
    }

    /// For an amount to which an event has given a new size.
    pub fn forget(&mut self, row: usize) {
        self.peaks[row] = 0.0;
    }

    /// Makes the scales anew. An amount that has always been zero gets what it would come to in the
    /// time `span`, going by its slope and by how fast it would be used up.
    pub fn guess(&mut self, system: &System, registers: &[f64], span: f64) {
        self.note(system, registers);
        self.in_use.clone_from(&self.peaks);
        let (size, scales) = (self.peaks.len(), &mut self.in_use);
        let most = scales.iter().copied().filter(|&it| it > 0.0).reduce(f64::max);
        let (mut probe, mut slopes) = (registers.to_vec(), vec![0.0; size]);
        probe[TIME as usize] += span;
        for _ in 0..PASSES {
            if !scales.contains(&0.0) {
                return;
            }
            system.slopes(&mut probe, &mut slopes);
            let mut losses = vec![0.0; size];
            system.jacobian(&mut probe, |at, value| {
                if at % size == at / size {
                    losses[at % size] += value;
                }
            });
            for (row, scale) in scales.iter_mut().enumerate().filter(|it| *it.1 == 0.0) {
                let reached = slopes[row].abs() * span / (1.0 + span * losses[row].abs());
                if reached.is_finite() {
                    *scale = reached.min(most.unwrap_or(f64::MAX));
                    probe[system.states[row] as usize] = *scale;
                }
            }
        }
        let least = scales.iter().copied().filter(|&it| it > 0.0).reduce(f64::min);
        scales.iter_mut().filter(|it| **it == 0.0).for_each(|it| *it = least.unwrap_or(UNKNOWN));
    }

    /// The absolute tolerances from now on.
    pub fn tolerances(&mut self) -> Vec<f64> {
        let floor = self.floor * self.peaks.iter().copied().fold(0.0, f64::max);
        let tolerance = |(scale, &peak): (&mut f64, &f64)| {
            *scale = scale.max(peak).max(floor);
            (ABSOLUTE * *scale).max(1e-120)
        };
        self.in_use.iter_mut().zip(&self.peaks).map(tolerance).collect()
    }
}
