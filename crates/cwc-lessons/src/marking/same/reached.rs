//! The terms that the models reach. Until they differ on one, both reach the same.

use cwc_core::{Atom, Atoms, Store, Term};
use rustc_hash::FxHashMap;

use super::Dice;
use super::pair::{Outcome, Pair};

/// The nearest terms are all tried. Walks then find what takes many steps.
const NEAREST: usize = 100;
const WALKS: usize = 6;
const WALK_LENGTH: usize = 120;
/// A walk ends once the term has gained so many compartments.
const MOST_GROWTH: u64 = 24;
/// Terms that are varied, beside those in which a rule first applies.
const SPREAD: usize = 5;

#[derive(Default)]
pub struct Reached {
    /// In the order in which they were compared.
    pub terms: Vec<Term>,
    outcomes: FxHashMap<Term, Vec<Outcome>>,
    /// For each rule that has applied, the position of the first such term.
    first_uses: Vec<(usize, usize)>,
    /// Atoms that a step puts on a wrap or takes off it, while the compartments stay.
    pub changing_on_wraps: Vec<Atom>,
    /// The term on which the models differ.
    pub failure: Option<Term>,
}

pub fn explore(pair: &mut Pair, dice: &mut Dice) -> Reached {
    let (mut reached, start) = (Reached::default(), pair.start().clone());
    let mut queue = vec![start.clone()];
    let mut done = 0;
    // Two thirds of the work are kept for the variations.
    while let Some(term) = queue.get(done).cloned()
        && reached.terms.len() < NEAREST
        && (done == 0 || !pair.has_spent(6))
    {
        done += 1;
        if !reached.outcomes.contains_key(&term) {
            let Some(outcomes) = reached.visit(pair, &term) else { return reached };
            queue.extend(outcomes.iter().map(|outcome| outcome.term.clone()));
        }
    }
    let largest = pair.store().size(&start) + MOST_GROWTH;
    for _ in 0..WALKS {
        let mut term = start.clone();
        for _ in 0..WALK_LENGTH {
            if pair.has_spent(3) || pair.store().size(&term) > largest {
                break;
            }
            let Some(outcomes) = reached.visit(pair, &term) else { return reached };
            // Not by their rates, so that a slow rule is tried as often as a fast one.
            let Some(next) = dice.pick(outcomes) else { break };
            term = next.term.clone();
        }
    }
    reached
}

impl Reached {
    /// `None` if the models differ.
    fn visit(&mut self, pair: &mut Pair, term: &Term) -> Option<&[Outcome]> {
        if !self.outcomes.contains_key(term) {
            self.terms.push(term.clone());
            let Ok(outcomes) = pair.compare(term) else {
                self.failure = Some(term.clone());
                return None;
            };
            for outcome in &outcomes {
                if self.first_uses.iter().all(|&(rule, _)| rule != outcome.rule) {
                    self.first_uses.push((outcome.rule, self.terms.len() - 1));
                    self.note_wraps(pair.store(), term, &outcome.term);
                }
            }
            self.outcomes.insert(term.clone(), outcomes);
        }
        Some(&self.outcomes[term])
    }

    fn note_wraps(&mut self, store: &Store, before: &Term, after: &Term) {
        let on_wraps = |term: &Term| {
            let mut atoms = Atoms::default();
            store.census(term).iter().for_each(|&(id, n)| atoms.add_all(&store[id].wrap, n));
            atoms
        };
        if store.size(before) == store.size(after) {
            let (before, after) = (on_wraps(before), on_wraps(after));
            let atoms = before.iter().chain(after.iter()).map(|(atom, _)| atom);
            self.changing_on_wraps.extend(atoms.filter(|&it| before.count(it) != after.count(it)));
        }
    }

    /// A few terms in which every rule applies that ever does. One may come twice.
    pub fn representatives(&self) -> impl Iterator<Item = &Term> {
        let spread = (0..self.terms.len()).step_by(self.terms.len().div_ceil(SPREAD).max(1));
        self.first_uses.iter().map(|&(_, at)| at).chain(spread).map(|at| &self.terms[at])
    }
}
