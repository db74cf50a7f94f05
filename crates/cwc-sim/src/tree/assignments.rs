//! The weight of several patterns side by side, and a choice among their matches, by going once
//! through the compartments that any of them matches. Nothing is subtracted, so nothing cancels.

use super::nodes::Nodes;
use super::siblings::{Places, Siblings, factorial};
use crate::random::Random;
use crate::sums::Sums;

/// One compartment, or all the copies of the bare compartment of some twins.
struct Candidate {
    place: usize,
    copies: f64,
    twins: u32,
}

fn candidates(siblings: &Siblings, sums: &Sums) -> Vec<Candidate> {
    let (mut candidates, mut seen) = (Vec::new(), Vec::new());
    for twins in &siblings.twins {
        let copies = sums.total(twins.bare);
        if copies > 0.0 {
            candidates.push(Candidate {
                place: sums.pick(twins.bare, 0.0),
                copies,
                twins: twins.members,
            });
        }
        seen.push(twins.bare);
    }
    for &column in &siblings.columns {
        if !seen.contains(&column) {
            let mut places = sums.weighted(column);
            places.retain(|&place| seen.iter().all(|&other| sums.get(other, place) == 0.0));
            candidates.extend(places.into_iter().map(|place| Candidate {
                place,
                copies: 1.0,
                twins: 0,
            }));
            seen.push(column);
        }
    }
    candidates
}

fn members(set: usize) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |&rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// The total weight, and with `random` a match chosen in proportion to its weight.
pub fn assignments(
    siblings: &Siblings,
    nodes: &Nodes,
    sums: &Sums,
    mut random: Option<&mut Random>,
) -> (f64, Places) {
    // For each set of patterns, their weight among the candidates so far and one match of them.
    let mut table = vec![(0.0, Places::default()); 1 << siblings.columns.len()];
    table[0].0 = 1.0;
    for Candidate { place, copies, twins } in candidates(siblings, sums) {
        nodes.charge(table.len() / 4);
        for set in (1..table.len()).rev() {
            let mut give = |part: usize| {
                let (mut weight, mut places) = table[set ^ part];
                for (taken, at) in (0..).zip(members(part)) {
                    weight *= sums.get(siblings.columns[at], place) * (copies - f64::from(taken));
                    places[at] = place as u32;
                }
                if weight > 0.0 {
                    weight /= factorial((part as u32 & twins).count_ones());
                    table[set].0 += weight;
                    if random.as_mut().is_some_and(|random| random.below(table[set].0) < weight) {
                        table[set].1 = places;
                    }
                }
            };
            if copies == 1.0 {
                members(set).for_each(|at| give(1 << at));
            } else {
                let parts =
                    std::iter::successors(Some(set), |&part| Some(part.wrapping_sub(1) & set));
                parts.take_while(|&part| part != 0).for_each(give);
            }
        }
    }
    let (weight, mut places) = table[table.len() - 1];
    if let Some(random) = random.filter(|_| weight > 0.0) {
        spread(siblings, sums, &mut places, random);
    }
    (weight, places)
}

/// Gives each pattern that took a bare compartment a copy of its own.
fn spread(siblings: &Siblings, sums: &Sums, places: &mut Places, random: &mut Random) {
    for at in 0..siblings.columns.len() {
        let mut columns = siblings.twins.iter().map(|twins| twins.bare);
        let Some(bare) = columns.find(|&bare| sums.get(bare, places[at] as usize) != 0.0) else {
            continue;
        };
        places[at] = loop {
            let place = sums.pick(bare, random.below(sums.total(bare))) as u32;
            if !places[..at].contains(&place) {
                break place;
            }
        };
    }
}
