//! Rates and counts as formulas over the species.

use cwc_core::rewrite::{Rewrite, Side, skeletons, unfolded, unfolded_size};
use cwc_core::{Arrow, Count, Expr, Law, LocalCount, Pattern, Place, Quantity, Scope};
use rustc_hash::FxHashMap;

use crate::builder::{Builder, MAX_NODES};
use crate::{NetworkError, Reaction};

/// The rate of a reaction: its matches times the rule's rate expression.
#[derive(Clone, Debug, Default)]
pub struct Propensity {
    /// Where this is zero, the value of the expression does not matter.
    pub matches: MatchCount,
    /// Each of the expression's [`cwc_core::Rate::counts`] as a sum.
    pub locals: Vec<Vec<MatchCount>>,
}

/// One of [`cwc_core::Model::counts`].
#[derive(Clone, Debug)]
pub enum Total {
    /// The sum of these.
    Matches(Vec<MatchCount>),
    /// The sum of the expression's values in those of these compartments that match, which each
    /// does once or not at all.
    Sum(Expr, Vec<Propensity>),
}

/// The matches of one embedding: the product of the factors, divided by its symmetries.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MatchCount {
    /// From the outside in, each wrap before its content.
    pub factors: Vec<Factor>,
    /// Patterns side by side that bind nothing cannot tell equal compartments apart. Each entry
    /// lists siblings with one skeleton, by the condition that their variables are empty. If `m` of
    /// those conditions hold, the product is divided by `m!`.
    pub symmetries: Vec<Vec<Exactly>>,
}

/// The condition that each of these species has exactly this count.
pub type Exactly = Vec<(usize, f64)>;

/// One factor of a [`MatchCount`]. A condition is 1 if it holds, and 0 if not.
#[derive(Clone, Debug, PartialEq)]
pub enum Factor {
    /// The ways to choose copies of a species, as mass action has it.
    Choose {
        /// Whose count is read.
        species: usize,
        /// Added to that count first, where a rate counts in `after` or in a variable.
        shift: f64,
        /// How many are chosen.
        copies: u64,
    },
    /// The condition that `@=` puts in place of a choice: the species has at least so many copies.
    AtLeast(usize, u64),
    /// The condition of `in m`: this species, the `m`, is above zero.
    Marker(usize),
    /// The condition of a wrap or a content without a variable.
    Exactly(Exactly),
}

/// What to add to the count of some species before a pattern reads it.
type Shifts = FxHashMap<usize, f64>;

impl Builder<'_> {
    pub fn propensity(
        &self,
        rewrite: &Rewrite,
        embedding: &[usize],
        reaction: &Reaction,
    ) -> Result<Propensity, NetworkError> {
        let rule = &rewrite.rule;
        let local = |count| self.local_count(count, rewrite, embedding, reaction);
        Ok(Propensity {
            matches: self.matches(
                &rule.left,
                rule.place,
                rule.rate.law,
                embedding,
                &Shifts::default(),
            )?,
            locals: rule.rate.counts.iter().map(local).collect::<Result<_, _>>()?,
        })
    }

    pub fn count(&self, count: &Count) -> Result<Total, NetworkError> {
        let mut sum = Vec::new();
        match *count {
            Count::Everywhere(atom) => {
                for compartment in self.contents(Place::Anywhere)? {
                    let sides = Side::BOTH.map(|side| self.network.find(compartment, side, atom));
                    for species in sides.into_iter().flatten() {
                        let factors = vec![Factor::Choose { species, shift: 0.0, copies: 1 }];
                        sum.push(MatchCount { factors, symmetries: Vec::new() });
                    }
                }
            }
            Count::Matches { ref pattern, place } => {
                let pattern = unfolded(pattern, &self.model.store, MAX_NODES);
                for content in self.contents(place)? {
                    sum.extend(self.count_in(&pattern, place, content, &[], &Shifts::default())?);
                }
            }
            Count::Sum(ref quantity) => return self.sum(quantity),
        }
        Ok(Total::Matches(sum))
    }

    fn sum(&self, quantity: &Quantity) -> Result<Total, NetworkError> {
        let (Quantity { pattern, place, expr, counts }, mut terms) = (quantity, Vec::new());
        for content in self.contents(*place)? {
            for embedding in self.embeddings(pattern, content, &[])? {
                self.spend(expr.ops.len())?;
                let mut shifts = Shifts::default();
                let matches = self.matches(pattern, *place, Law::Whole, &embedding, &shifts)?;
                for side in Side::BOTH {
                    for (atom, copies) in side.atoms(&pattern.nodes[1]).iter() {
                        let species = self.network.numbers[&(embedding[1], side, atom)];
                        shifts.insert(species, -(copies as f64));
                    }
                }
                let mut locals = Vec::new();
                for (side, counted) in counts {
                    locals.push(self.count_on(counted, embedding[1], *side, &[], &shifts)?);
                }
                terms.push(Propensity { matches, locals });
            }
        }
        Ok(Total::Sum(expr.clone(), terms))
    }

    fn count_in(
        &self,
        pattern: &Pattern,
        place: Place,
        content: usize,
        taken: &[usize],
        shifts: &Shifts,
    ) -> Result<Vec<MatchCount>, NetworkError> {
        let matches =
            |embedding: &Vec<_>| self.matches(pattern, place, Law::PerMatch, embedding, shifts);
        self.embeddings(pattern, content, taken)?.iter().map(matches).collect()
    }

    fn local_count(
        &self,
        count: &LocalCount,
        rewrite: &Rewrite,
        embedding: &[usize],
        reaction: &Reaction,
    ) -> Result<Vec<MatchCount>, NetworkError> {
        let matched =
            if rewrite.rule.arrow == Arrow::Wrap { (1, Side::Wrap) } else { (0, Side::Content) };
        let ((node, side), taken, shifts) = match count.scope {
            Scope::Before => (matched, &[][..], Shifts::default()),
            Scope::Wrap => ((0, Side::Wrap), &[][..], Shifts::default()),
            Scope::After => (matched, &[][..], reaction.changes.iter().copied().collect()),
            Scope::Variable(variable) => {
                let used = reaction.reactants.iter().map(|&(species, n)| (species, -(n as f64)));
                (rewrite.bound[variable.index()], embedding, used.collect())
            }
        };
        self.count_on(&count.pattern, embedding[node], side, taken, &shifts)
    }

    /// The matches on one side of a compartment, but for the compartments that are `taken`.
    fn count_on(
        &self,
        pattern: &Pattern,
        compartment: usize,
        side: Side,
        taken: &[usize],
        shifts: &Shifts,
    ) -> Result<Vec<MatchCount>, NetworkError> {
        self.spend(shifts.len())?;
        let store = &self.model.store;
        if side == Side::Content {
            let pattern = unfolded(pattern, store, MAX_NODES);
            return self.count_in(&pattern, Place::Anywhere, compartment, taken, shifts);
        }
        let choose = |(atom, copies)| {
            let species = self.network.find(compartment, Side::Wrap, atom)?;
            Some(Factor::Choose { species, shift: shift(shifts, species), copies })
        };
        // A wrap holds no compartment, and no atom that is not one of its species.
        match pattern.outermost().ground.atoms.iter().map(choose).collect() {
            Some(factors) if unfolded_size(pattern, store) == 1 => {
                Ok(vec![MatchCount { factors, symmetries: Vec::new() }])
            }
            _ => Ok(Vec::new()),
        }
    }

    fn matches(
        &self,
        pattern: &Pattern,
        place: Place,
        law: Law,
        embedding: &[usize],
        shifts: &Shifts,
    ) -> Result<MatchCount, NetworkError> {
        let mut factors = Vec::new();
        if let Place::Inside(atom) = place {
            factors.extend(self.network.find(embedding[0], Side::Wrap, atom).map(Factor::Marker));
        }
        for (at, (node, &compartment)) in pattern.nodes.iter().zip(embedding).enumerate() {
            for side in Side::BOTH {
                if side.is_exact(pattern, at) {
                    factors.push(Factor::Exactly(self.exactly(node, compartment, side, shifts)?));
                    continue;
                }
                for (atom, copies) in side.atoms(node).iter() {
                    let species = self.network.numbers[&(compartment, side, atom)];
                    factors.push(match law {
                        Law::PerMatch => {
                            Factor::Choose { species, shift: shift(shifts, species), copies }
                        }
                        Law::Whole => Factor::AtLeast(species, copies),
                    });
                }
            }
        }
        self.spend(4 + 4 * factors.len())?;
        Ok(MatchCount { factors, symmetries: self.symmetries(pattern, embedding, shifts)? })
    }

    /// The condition that one side of a compartment holds the node's atoms and no others.
    fn exactly(
        &self,
        node: &cwc_core::Node,
        compartment: usize,
        side: Side,
        shifts: &Shifts,
    ) -> Result<Exactly, NetworkError> {
        let members = &self.network.compartments[compartment].species[side as usize];
        self.spend(4 * members.len())?;
        let wanted = |species: usize| side.atoms(node).count(self.network.species[species].atom);
        let entry = |&species: &usize| (species, wanted(species) as f64 - shift(shifts, species));
        Ok(members.iter().map(entry).collect())
    }

    fn symmetries(
        &self,
        pattern: &Pattern,
        embedding: &[usize],
        shifts: &Shifts,
    ) -> Result<Vec<Vec<Exactly>>, NetworkError> {
        let mut symmetries = Vec::new();
        if pattern.nodes.iter().all(|node| node.children.len() < 2) {
            return Ok(symmetries);
        }
        self.spend(pattern.nodes.len().pow(2))?;
        let skeletons = skeletons(pattern);
        for (at, node) in pattern.nodes.iter().enumerate().skip(1) {
            let siblings = pattern.nodes[node.parent].children.iter().copied();
            let class = Vec::from_iter(siblings.filter(|&other| skeletons[other] == skeletons[at]));
            if class.len() > 1 && class[0] == at {
                let mut conditions = Vec::new();
                for member in class {
                    conditions.extend(self.binds_nothing(pattern, embedding, member, shifts)?);
                }
                symmetries.push(conditions);
            }
        }
        Ok(symmetries)
    }

    /// The condition that all variables in and under a node are empty; `None` if they never are.
    fn binds_nothing(
        &self,
        pattern: &Pattern,
        embedding: &[usize],
        node: usize,
        shifts: &Shifts,
    ) -> Result<Option<Exactly>, NetworkError> {
        let (mut condition, mut waiting) = (Vec::new(), vec![node]);
        while let Some(at) = waiting.pop() {
            let (node, compartment) = (&pattern.nodes[at], embedding[at]);
            if node.children.len() != self.network.compartments[compartment].children.len() {
                return Ok(None);
            }
            for side in Side::BOTH {
                condition.extend(self.exactly(node, compartment, side, shifts)?);
            }
            waiting.extend(&node.children);
        }
        Ok(Some(condition))
    }
}

fn shift(shifts: &Shifts, species: usize) -> f64 {
    shifts.get(&species).copied().unwrap_or(0.0)
}
