//! A step whose right side is drawn.

use std::hash::BuildHasher;

use cwc_core::chance::{Chance, Dice, Draw, Drawn, Membranes, Sampler};
use cwc_core::{EditableTerm, LabelledTerm, Model, Reduction, Rule, RunError, Term, rounded};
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

/// What the shares get of each kind of item, dealt in the order in which the rule deals it.
fn dealt(
    model: &Model,
    rule: &Rule,
    (drawn, bound): (&Drawn, &[Term]),
    dice: &mut dyn Dice,
) -> Result<Vec<Factor>, String> {
    let mut factors = Vec::new();
    for (variable, value) in bound.iter().enumerate() {
        let mut shares = drawn.shares.clone();
        shares.retain(|share| share.variable.index() == variable);
        let atoms = value.atoms.iter().map(|(atom, copies)| (model.alphabet.name(atom), copies, 1));
        // Compartments are dealt one by one.
        let kinds = atoms.chain([("(…)", 1, value.compartments.total())]);
        for (name, copies, times) in kinds.filter(|kind| kind.2 > 0 && !shares.is_empty()) {
            let mut got = vec![0; shares.len()];
            for _ in 0..times {
                Drawn::deal(&shares, variable, copies, dice, &mut |share, dealt| {
                    got[shares.iter().position(|it| it.node == share.node).unwrap_or(0)] += dealt;
                })?;
            }
            let mut meaning =
                format!("in ~{}, shared as {}", rule.variables[variable].name, got[0]);
            got.iter().take(MOST_SHOWN).skip(1).for_each(|got| meaning += &format!(" + {got}"));
            meaning += if got.len() > MOST_SHOWN { " + …" } else { "" };
            if let lost @ 1.. = copies * times - got.iter().sum::<u64>() {
                meaning += &format!(", with {lost} lost");
            }
            factors.push(Factor { symbol: format!("{}*{name}", copies * times), meaning });
        }
    }
    Ok(factors)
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
        let mut again = dice.generator.clone();
        let shared =
            dealt(model, rule, (&drawn, &bound), &mut Sampler(&mut again)).map_err(failed)?;
        let sampler = &mut Sampler(&mut dice.generator);
        drawn.replace(&rule.left, &reactants.matched, &mut term, sampler).map_err(failed)?;
        dice.rolls += shared.len();
        dice.noted.extend(shared);
        dice.noted.truncate(MOST_SHOWN);

        let mut meaning = match dice.rolls {
            0 => "is worked out when the rule fires".to_owned(),
            _ => "is drawn when the rule fires, so the result is one of those possible".to_owned(),
        };
        if dice.rolls > MOST_SHOWN {
            meaning += &format!("; these are the first of {} draws", dice.rolls);
        }
        dice.noted.insert(0, Factor { symbol: "The right side".to_owned(), meaning });
        Ok((term.finish()?, dice.noted))
    }
}
