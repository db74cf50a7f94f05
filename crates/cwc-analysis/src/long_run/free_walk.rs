//! A proof from the rules alone that a chain has no long run.
//!
//! If a weighted sum of counts is changed only by reactions whose rates never vary, it is a random
//! walk with independent steps. With or without a drift, such a walk has no stationary distribution.

use cwc_core::{LabelledTerm, Leaf, Model};
use cwc_network::{Factor, Network, Options, Reaction};

use super::openness::inventory;
use crate::Error;
use crate::space::Space;

/// Larger networks are left to the solver, since the work here is species² × reactions.
const MAX_SPECIES: usize = 200;
const MAX_REACTIONS: usize = 2_000;
const MAX_NETWORK_WORK: usize = 200_000;

/// The atoms that a refusal names.
const MOST_NAMED: usize = 6;

/// The refusal, if there is such a sum.
pub fn refusal(space: &Space) -> Option<Error> {
    let model = &space.model;
    if !model.events.is_empty() || inventory(space, 0).1 > MAX_SPECIES as u64 {
        return None;
    }
    let options = Options { max_work: MAX_NETWORK_WORK, ..Options::default() };
    let network = Network::new(model, &LabelledTerm::new(&model.store, &model.init), options).ok();
    let network = network
        .filter(|it| it.species.len() <= MAX_SPECIES && it.reactions.len() <= MAX_REACTIONS)?;
    let (steady, others): (Vec<_>, Vec<_>) =
        network.reactions.iter().partition(|reaction| is_steady(model, &network, reaction));
    let is_moved = |sum: &Vec<i64>| steady.iter().any(|it| gain(sum, it).is_some_and(|by| by != 0));
    let sum = conserved(network.species.len(), &others)?.into_iter().find(is_moved)?;
    let mut names = Vec::new();
    for (species, _) in network.species.iter().zip(sum).filter(|entry| entry.1 != 0) {
        let name = format!("`{}`", model.alphabet.name(species.atom));
        if !names.contains(&name) {
            names.push(name);
        }
    }
    if names.len() > MOST_NAMED {
        names.splice(MOST_NAMED - 1.., ["others".to_owned()]);
    }
    let (last, first) = names.split_last()?;
    Some(Error::FreeWalk(match first {
        [] => format!("the amount of {last}"),
        _ => format!("a sum or difference of {} and {last}", first.join(", ")),
    }))
}

/// Whether it fires at one rate above zero in every state.
fn is_steady(model: &Model, network: &Network, reaction: &Reaction) -> bool {
    let (rate, matches) = (&model.rules[reaction.rule].rate.expr, &reaction.propensity.matches);
    let always_has = |species: usize, copies: u64| {
        !network.species[species].varies && network.species[species].start >= copies
    };
    let is_fixed = |factor: &Factor| match *factor {
        Factor::Choose { species, copies, .. } | Factor::AtLeast(species, copies) => {
            always_has(species, copies)
        }
        Factor::Marker(species) => always_has(species, 1),
        Factor::Exactly(_) => false,
    };
    matches.symmetries.is_empty()
        && matches.factors.iter().all(is_fixed)
        && rate.leaves().all(|leaf| matches!(leaf, Leaf::Param(_)))
        && rate.value(&model.param_values(), &[], 0.0) > 0.0
}

/// What a reaction adds to the sum with these weights; `None` on overflow.
fn gain(weights: &[i64], reaction: &Reaction) -> Option<i64> {
    reaction.changes.iter().try_fold(0_i64, |sum, &(species, change)| {
        sum.checked_add(weights[species].checked_mul(change as i64)?)
    })
}

/// A basis of the sums that none of the reactions changes, in exact arithmetic; `None` on overflow.
fn conserved(species: usize, reactions: &[&Reaction]) -> Option<Vec<Vec<i64>>> {
    let unit = |one: usize| (0..species).map(|at| i64::from(at == one)).collect();
    let mut sums: Vec<Vec<i64>> = (0..species).map(unit).collect();
    for reaction in reactions {
        let Some(at) = sums.iter().position(|sum| gain(sum, reaction) != Some(0)) else { continue };
        let pivot = sums.remove(at);
        let of_pivot = gain(&pivot, reaction)?;
        for sum in &mut sums {
            let own = gain(sum, reaction)?;
            if own != 0 {
                for (weight, other) in sum.iter_mut().zip(&pivot) {
                    *weight = weight.checked_mul(of_pivot)?.checked_sub(other.checked_mul(own)?)?;
                }
            }
        }
    }
    Some(sums)
}
