//! Finds the reactions that can ever fire. Their products are new species, which enable others.

use std::collections::BTreeSet;

use cwc_core::rewrite::{Rewrite, Side, difference};
use cwc_core::{Action, Atom, Event, Law, OpenTerm, Place, RealCopies, Rule};
use rustc_hash::FxHashMap;

use crate::builder::{Builder, Embedding, MAX_NODES};
use crate::{NetworkError, Propensity, Reaction};

/// The atom and the place of each action of an event that changes atoms.
fn changed_atoms(event: &Event) -> impl Iterator<Item = (Atom, Place)> {
    event.actions.iter().filter_map(|action| match *action {
        Action::Set { atom, place, .. }
        | Action::Add { atom, place, .. }
        | Action::AddReal { atom, place, .. } => Some((atom, place)),
        // A network holds only until an action changes compartments. The simulator then makes another.
        Action::SetParam { .. }
        | Action::Put { .. }
        | Action::Each(_)
        | Action::Stop
        | Action::Method(..) => None,
    })
}

fn marker(place: Place) -> Option<Atom> {
    if let Place::Inside(atom) = place { Some(atom) } else { None }
}

impl Builder<'_> {
    pub fn reactions(&mut self) -> Result<Vec<Reaction>, NetworkError> {
        let model = self.model;
        let rewrite = |rule| Rewrite::new(rule, &model.store, MAX_NODES);
        let rewrites: Vec<_> = model.rules.iter().map(rewrite).collect();
        // The events and then the rules are numbered as one list. Each is visited again only when
        // an atom that it needs turns up somewhere new, so a long pathway takes linear time.
        let (events, mut readers) = (model.events.len(), FxHashMap::<Atom, Vec<usize>>::default());
        let mut found = vec![Vec::new(); rewrites.len()];
        let (mut waiting, mut last) = (BTreeSet::from_iter(0..events + rewrites.len()), 0);
        while let Some(&at) = waiting.range(last..).next().or(waiting.first()) {
            waiting.remove(&at);
            last = at + 1;
            let mut wait_for = |atom| readers.entry(atom).or_default().push(at);
            match at.checked_sub(events) {
                None => changed_atoms(&model.events[at])
                    .filter_map(|(_, place)| marker(place))
                    .for_each(wait_for),
                Some(rule) => {
                    let Rule { left, place, .. } = &rewrites[rule].rule;
                    for atoms in
                        left.nodes.iter().flat_map(|node| Side::BOTH.map(|side| side.atoms(node)))
                    {
                        atoms.iter().for_each(|(atom, _)| wait_for(atom));
                    }
                    marker(*place).into_iter().for_each(wait_for);
                }
            }
            let known = self.network.species.len();
            match at.checked_sub(events) {
                None => self.visit_event(&model.events[at])?,
                Some(rule) => found[rule] = self.visit_rule(rule, &rewrites[rule])?,
            }
            for species in &self.network.species[known..] {
                let readers =
                    readers.get_mut(&species.atom).map(std::mem::take).unwrap_or_default();
                self.spend(readers.len())?;
                waiting.extend(&readers);
            }
        }
        // An exact match reads every species of its side, so propensities come last.
        let finish = |(embedding, reaction): (Embedding, Reaction)| {
            let propensity = self.propensity(&rewrites[reaction.rule], &embedding, &reaction)?;
            Ok(Reaction { propensity, ..reaction })
        };
        found.into_iter().flatten().map(finish).collect()
    }

    /// The compartments whose contents can be in a place.
    pub fn contents(&self, place: Place) -> Result<Vec<usize>, NetworkError> {
        self.spend(if place == Place::Top { 1 } else { self.network.compartments.len() })?;
        Ok(self.network.contents(place).map(|(content, _)| content).collect())
    }

    /// Those of the contents in a rule's place that may hold the first compartment of its left side.
    fn likely_contents(&self, rule: &Rule) -> Result<Vec<usize>, NetworkError> {
        let compartments = &self.network.compartments;
        let first = rule.left.nodes.get(1).filter(|_| rule.place == Place::Anywhere);
        match first.and_then(|node| self.rarest_holders(node, 2)) {
            Some(holders) => Ok(holders.iter().map(|&only| compartments[only].parent).collect()),
            None => self.contents(rule.place),
        }
    }

    fn visit_event(&mut self, event: &Event) -> Result<(), NetworkError> {
        for (atom, place) in changed_atoms(event) {
            for content in self.contents(place)? {
                let species = self.species(content, Side::Content, atom);
                self.network.species[species].varies = true;
            }
        }
        Ok(())
    }

    /// The rule's reactions among the species so far, without their propensities.
    fn visit_rule(
        &mut self,
        rule: usize,
        rewrite: &Rewrite,
    ) -> Result<Vec<(Embedding, Reaction)>, NetworkError> {
        let (left, right, mut found) = (&rewrite.rule.left, &rewrite.rule.right, Vec::new());
        let (isomorphism, keeps_labels) = (std::cell::OnceCell::new(), rewrite.keeps_labels());
        let Rule { rate, place, .. } = &rewrite.rule;
        let is_placed = *place != Place::Anywhere || self.network.compartments.len() == 1;
        if self.fires_without_reactants && rate.law == Law::Whole && is_placed {
            for content in self.contents(*place)? {
                for (atom, _) in left.outermost().ground.atoms.iter() {
                    self.species(content, Side::Content, atom);
                }
            }
        }
        let real = self.model.real_amounts().map_or(&[][..], |amounts| amounts.copies_in(rule));
        for content in self.likely_contents(&rewrite.rule)? {
            for embedding in self.embeddings(left, content, &[])? {
                let origins = isomorphism.get_or_init(|| rewrite.isomorphism()).as_ref();
                let origins = origins.ok_or(NetworkError::ChangesStructure(rule))?;
                let after: Embedding = origins.iter().map(|&origin| embedding[origin]).collect();
                let (reactants, products) =
                    (self.named(left, &embedding), self.named(right, &after));
                self.spend(20 + left.nodes.len() + reactants.len() + products.len())?;
                let mut changes = Vec::new();
                for ((new, &origin), &compartment) in right.nodes.iter().zip(origins).zip(&after) {
                    for side in Side::BOTH {
                        for (atom, by) in
                            difference(side.atoms(&left.nodes[origin]), side.atoms(new))
                        {
                            let species = self.species(compartment, side, atom);
                            self.network.species[species].varies = true;
                            changes.push((species, by));
                        }
                    }
                }
                let mut real_species = Vec::new();
                for &RealCopies { is_product, node, side, atom, .. } in real {
                    let compartments = if is_product { &after } else { &embedding };
                    let species = self.species(compartments[node], side, atom);
                    self.network.species[species].varies = true;
                    real_species.push(species);
                }
                let propensity = Propensity::default();
                let reaction = Reaction {
                    rule,
                    reactants,
                    products,
                    real_species,
                    changes,
                    keeps_labels,
                    propensity,
                };
                found.push((embedding, reaction));
            }
        }
        Ok(found)
    }

    /// The species that one side of a rule names, each with its copies.
    fn named(&mut self, term: &OpenTerm, embedding: &[usize]) -> Vec<(usize, u64)> {
        let mut named = Vec::new();
        for (node, &compartment) in term.nodes.iter().zip(embedding) {
            for side in Side::BOTH {
                for (atom, copies) in side.atoms(node).iter() {
                    named.push((self.species(compartment, side, atom), copies));
                }
            }
        }
        named
    }
}
