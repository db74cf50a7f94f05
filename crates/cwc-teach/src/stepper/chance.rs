//! A step whose right side is drawn.

use std::hash::BuildHasher;

use cwc_core::chance::{Chance, Dice, Draw, Membranes, Sampler};
use cwc_core::{EditableTerm, LabelledTerm, Model, Reduction, RunError, rounded};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rustc_hash::FxBuildHasher;

use super::{Factor, Stepper};

/// Draws that an explanation lists.
const MOST_SHOWN: usize = 8;

/// Dice that note what they give.
struct Noting {
    generator: Xoshiro256PlusPlus,
    noted: Vec<Factor>,
    rolls: usize,
}

impl Dice for Noting {
    fn roll(&mut self, draw: Draw) -> Result<f64, String> {
        let value = Sampler(&mut self.generator).roll(draw)?;
        self.rolls += 1;
        if self.rolls <= MOST_SHOWN {
            let meaning = format!("came out as {}", rounded(value));
            self.noted.push(Factor { symbol: draw.text(rounded), meaning });
        }
        Ok(value)
    }
}

impl Stepper {
    /// One outcome of a reduction, and how it came about. The draws are seeded by the term, the time
    /// and the step, so that taking a step gives the outcome that its explanation showed.
    pub(super) fn drawn(
        &mut self,
        model: &Model,
        chance: &Chance,
        reduction: &Reduction,
    ) -> Result<(LabelledTerm, Vec<Factor>), RunError> {
        let (rule, content) = (&model.rules[reduction.rule], self.content(reduction).clone());
        let wrap = self.reductions.contexts().wrap(&self.store, reduction.context).cloned();
        let bound = rule.instantiation(&self.store, &content, &reduction.found);
        let counts = rule.chance_counts(&mut self.store, wrap.as_ref(), &content, &bound)?;
        let reactants = self.reactants(model, reduction);
        let labels = reactants.matched.iter().map(|&node| self.labelled.label(node));
        let step = labels.fold(reduction.rule as u64, |all, label| all.wrapping_mul(31) ^ label);
        let seed = FxBuildHasher.hash_one(&self.term) ^ self.time.to_bits() ^ step.rotate_left(32);
        let generator = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut dice = Noting { generator, noted: Vec::new(), rolls: 0 };

        let failed = |clause: String| RunError::in_rule(&rule.name, Some(self.time), &clause);
        let drawn = chance.draw(&counts, &|leaf| self.reductions.value(leaf), &mut dice);
        let (drawn, mut term) = (drawn.map_err(failed)?, EditableTerm::new(&self.labelled));
        for &node in &reactants.ground {
            term.detach(node);
            term.destroy(node);
        }
        drawn.replace(&rule.left, &reactants.matched, &mut term, &mut dice).map_err(failed)?;

        let mut meaning = match dice.rolls {
            0 => "is worked out when the rule fires".to_owned(),
            _ => "is drawn when the rule fires, so the result is one of those possible".to_owned(),
        };
        if !drawn.shares.is_empty() {
            meaning += "; a binomial draw gives each share its copies of an item";
        }
        if dice.rolls > MOST_SHOWN {
            meaning += &format!("; these are the first of {} draws", dice.rolls);
        }
        dice.noted.insert(0, Factor { symbol: "The right side".to_owned(), meaning });
        Ok((term.finish()?, dice.noted))
    }
}
