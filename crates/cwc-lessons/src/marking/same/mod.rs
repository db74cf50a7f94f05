//! The check `same`: does an answer behave as the solution does?
//!
//! That cannot be decided in general, so it is tested: on the terms that the models reach, and on
//! `variations` of those. A term on which they differ is then made as small as it can be.

mod pair;
mod reached;
mod variations;

use cwc_core::{Model, Term};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashSet;

use super::Miss;
use pair::Pair;
use variations::Vocabulary;

/// Terms with several variations at once.
const COMBINATIONS: usize = 300;
/// Counterexamples that are shrunk, of which the smallest is shown.
const CANDIDATES: usize = 6;
const MOST_SHRINKING_TRIALS: usize = 1000;

/// Seeded, so that an answer gets the same mark everywhere.
struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.0.random_range(0..items.len().max(1) as u32) as usize)
    }
}

pub fn check(answer: &Model, solution: &str, free_params: &[String]) -> Result<(), Miss> {
    let value = |name: &String| match answer.params.iter().find(|param| param.name == *name) {
        Some(param) => Ok((name.clone(), param.value)),
        None => Err(Miss::NoParam(name.clone())),
    };
    let values = free_params.iter().map(value).collect::<Result<Vec<_>, _>>()?;
    let solution = cwc_syntax::read(solution, &values).into_model();
    let solution = solution.map_err(|errors| Miss::BadSolution(errors[0].message.clone()))?;
    let mut pair = Pair::new(solution, answer.clone())?;
    let mut dice = Dice(Xoshiro256PlusPlus::seed_from_u64(1));

    let reached = reached::explore(&mut pair, &mut dice);
    let vocabulary = Vocabulary::new(&pair, &reached);
    let failures = match reached.failure {
        Some(term) => vec![term],
        None => vary(&mut pair, &vocabulary, &reached, &mut dice),
    };
    let shrunk: Vec<Term> =
        failures.into_iter().map(|term| shrink(&mut pair, &vocabulary, term)).collect();
    match shrunk.iter().min_by_key(|term| items(&pair, term)) {
        Some(term) => pair.compare(term).map(drop),
        None => pair.compare_names(),
    }
}

/// The first few variations on which the models differ.
fn vary(
    pair: &mut Pair,
    words: &Vocabulary,
    reached: &reached::Reached,
    dice: &mut Dice,
) -> Vec<Term> {
    let mut seen: FxHashSet<Term> = reached.terms.iter().cloned().collect();
    let mut failures = Vec::new();
    // Says whether to go on.
    let mut attempt = |pair: &mut Pair, term: Term| {
        if seen.insert(term.clone()) && pair.compare(&term).is_err() {
            failures.push(term);
        }
        failures.len() < CANDIDATES && !pair.is_exhausted()
    };
    'all: {
        for term in reached.representatives() {
            for variation in words.variations(pair.store(), term) {
                let varied = variation.apply(pair.store_mut(), term);
                if !attempt(pair, varied) {
                    break 'all;
                }
            }
        }
        for _ in 0..COMBINATIONS {
            let mut term = dice.pick(&reached.terms).cloned().unwrap_or_default();
            // Taking away as well, or enclosing twice, would make terms that are foreign to the exercise.
            for round in 0..3 {
                let mut choices = words.additions(pair.store(), &term);
                choices.extend(words.enclosures().filter(|_| round == 0));
                if let Some(variation) = dice.pick(&choices) {
                    term = variation.apply(pair.store_mut(), &term);
                }
            }
            if !attempt(pair, term) {
                break 'all;
            }
        }
    }
    failures
}

/// Takes things away for as long as the models still differ.
fn shrink(pair: &mut Pair, vocabulary: &Vocabulary, mut term: Term) -> Term {
    let mut trials = 0..MOST_SHRINKING_TRIALS;
    'smaller: loop {
        for (removal, _) in vocabulary.removals(pair.store(), &term).iter().zip(&mut trials) {
            let smaller = removal.apply(pair.store_mut(), &term);
            match pair.compare(&smaller) {
                Err(Miss::TooLarge) => return term,
                Err(_) => {
                    term = smaller;
                    continue 'smaller;
                }
                Ok(_) => {}
            }
        }
        return term;
    }
}

/// Its atoms and compartments, at all depths.
fn items(pair: &Pair, term: &Term) -> u128 {
    let store = pair.store();
    let inner = store.census(term).into_iter().map(|(id, copies)| {
        let atoms =
            u128::from(store[id].wrap.total()) + u128::from(store[id].content.atoms.total());
        u128::from(copies) * (1 + atoms)
    });
    u128::from(term.atoms.total()) + inner.sum::<u128>()
}
