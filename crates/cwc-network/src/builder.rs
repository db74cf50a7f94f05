//! A network while its species are being found, and the embeddings of patterns in it.

use std::cell::Cell;

use cwc_core::rewrite::{Side, unfolded_size};
use cwc_core::{Atom, LabelledTerm, Model, Node, Pattern};

use crate::{Compartment, Network, NetworkError, Options, Species};

/// The most nodes on one side of a rule, or in a counted pattern.
pub const MAX_NODES: usize = 200;

/// The compartment of each node of a pattern. That of node 0 is the one whose content is matched.
pub type Embedding = Vec<usize>;

pub struct Builder<'m> {
    pub model: &'m Model,
    pub network: Network,
    /// By atom and side, the compartments where it is a species, ascending.
    holders: Vec<[Vec<usize>; 2]>,
    work_left: Cell<usize>,
    pub fires_without_reactants: bool,
}

impl<'m> Builder<'m> {
    pub fn new(model: &'m Model, term: &LabelledTerm, options: Options) -> Self {
        let compartment = |node| Compartment {
            label: term.label(node),
            parent: term.parent(node),
            ..Compartment::default()
        };
        let compartments = term.nodes().map(compartment).collect();
        let network = Network { compartments, ..Network::default() };
        let holders = vec![Default::default(); model.alphabet.names().len()];
        let mut builder = Builder {
            model,
            network,
            holders,
            work_left: Cell::new(options.max_work),
            fires_without_reactants: options.fires_without_reactants,
        };
        if options.all_atoms_at_top {
            for atom in model.alphabet.atoms() {
                builder.species(0, Side::Content, atom);
            }
        }
        for node in term.nodes() {
            if node > 0 {
                builder.network.compartments[term.parent(node)].children.push(node);
            }
            for (side, atoms) in Side::BOTH.into_iter().zip([term.wrap(node), term.atoms(node)]) {
                for &(atom, copies) in atoms {
                    let species = builder.species(node, side, atom);
                    builder.network.species[species].start = copies;
                }
            }
        }
        builder
    }

    pub fn spend(&self, work: usize) -> Result<(), NetworkError> {
        self.work_left.set(self.work_left.get().checked_sub(work).ok_or(NetworkError::TooLarge)?);
        Ok(())
    }

    /// The number of a species, which is added if it is new.
    pub fn species(&mut self, compartment: usize, side: Side, atom: Atom) -> usize {
        let Network { compartments, species, numbers, .. } = &mut self.network;
        *numbers.entry((compartment, side, atom)).or_insert_with(|| {
            compartments[compartment].species[side as usize].push(species.len());
            let holders = &mut self.holders[atom.index()][side as usize];
            holders.insert(holders.partition_point(|&other| other < compartment), compartment);
            species.push(Species { atom, start: 0, varies: false });
            species.len() - 1
        })
    }

    /// The compartments with the rarest atom of a node, if they are fewer than `others`.
    pub fn rarest_holders(&self, node: &Node, others: usize) -> Option<&[usize]> {
        let mut rarest: Option<&[usize]> = None;
        for side in Side::BOTH {
            for (atom, _) in side.atoms(node).iter() {
                let holders = &self.holders[atom.index()][side as usize];
                if holders.len() < rarest.map_or(others, <[usize]>::len) {
                    rarest = Some(holders);
                }
            }
        }
        rarest
    }

    /// The embeddings of an unfolded pattern in one content, among the compartments that are not
    /// `taken`, for which each of its atoms is a species.
    pub fn embeddings(
        &self,
        pattern: &Pattern,
        content: usize,
        taken: &[usize],
    ) -> Result<Vec<Embedding>, NetworkError> {
        let compartments = &self.network.compartments;
        self.spend(pattern.nodes.len())?;
        let size = unfolded_size(pattern, &self.model.store);
        if size > compartments.len() as u64 {
            return Ok(Vec::new());
        } else if size > MAX_NODES as u64 {
            return Err(NetworkError::TooLarge);
        }
        let fits = |at: usize, compartment: usize| {
            let node = &pattern.nodes[at];
            let occurs = |side: Side| {
                let is_species = |(atom, _)| self.network.find(compartment, side, atom).is_some();
                side.atoms(node).iter().all(is_species)
            };
            Side::BOTH.into_iter().all(occurs)
                && (!Side::Content.is_exact(pattern, at)
                    || compartments[compartment].children.len() == node.children.len())
        };
        let mut embeddings = if fits(0, content) { vec![vec![content]] } else { Vec::new() };
        for (at, node) in pattern.nodes.iter().enumerate().skip(1) {
            for partial in std::mem::take(&mut embeddings) {
                let parent = partial[node.parent];
                let children = &compartments[parent].children;
                let candidates = self.rarest_holders(node, children.len()).unwrap_or(children);
                self.spend(candidates.len() * (at + 4))?;
                for &candidate in candidates {
                    let is_free = !partial.contains(&candidate) && !taken.contains(&candidate);
                    let is_child = candidate != 0 && compartments[candidate].parent == parent;
                    if is_free && is_child && fits(at, candidate) {
                        embeddings.push([&partial[..], &[candidate]].concat());
                    }
                }
            }
        }
        Ok(embeddings)
    }
}
