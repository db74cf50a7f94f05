//! The finished network.

use cwc_core::rewrite::Side;
use cwc_core::{Atom, Atoms, Label, LabelledTerm, Model, Place};
use rustc_hash::FxHashMap;

use crate::builder::Builder;
use crate::{Propensity, Total};

/// How to build a [`Network`].
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The most embeddings tried and factors listed, roughly.
    pub max_work: usize,
    /// Whether each atom is a species of the top level, whether or not it can get there. That keeps
    /// the reactions that only other starting amounts would enable.
    pub all_atoms_at_top: bool,
    /// Whether `@=` fires without its loose reactants, as under `ode`. They are then species wherever
    /// the rule names a place, and at the top level of a term without compartments.
    pub fires_without_reactants: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { max_work: 20_000_000, all_atoms_at_top: false, fires_without_reactants: false }
    }
}

/// Why a term and its rules are no network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NetworkError {
    /// This one of [`Model::rules`] may fire, and does more than add and remove atoms.
    ChangesStructure(usize),
    /// It would take more than [`Options::max_work`], or a pattern has too many compartments.
    TooLarge,
}

/// A compartment of the term, or with number 0 its top level.
#[derive(Clone, Debug, Default)]
pub struct Compartment {
    pub(crate) label: Label,
    pub(crate) parent: usize,
    pub(crate) children: Vec<usize>,
    /// The species on each [`Side`].
    pub species: [Vec<usize>; 2],
}

/// An atom on one side of one compartment, where it can occur.
#[derive(Clone, Copy, Debug)]
pub struct Species {
    /// Which atom it is.
    pub atom: Atom,
    /// Its copies in the term.
    pub start: u64,
    /// Whether a reaction or an event can change that.
    pub varies: bool,
}

/// A rule with one embedding of its left side.
#[derive(Clone, Debug)]
pub struct Reaction {
    /// Into [`Model::rules`].
    pub rule: usize,
    /// The species that the left side names, each with its copies.
    pub reactants: Vec<(usize, u64)>,
    /// The same of the right side.
    pub products: Vec<(usize, u64)>,
    /// The species of each of the rule's [`cwc_core::RealCopies`], which stand as one copy here.
    pub real_species: Vec<usize>,
    /// What each species gains on balance, where that is not zero.
    pub changes: Vec<(usize, f64)>,
    /// False if it ends a compartment and makes another in its place, as `(a |) => (b |)` does.
    pub keeps_labels: bool,
    /// How fast it fires.
    pub propensity: Propensity,
}

/// The species and reactions that can ever occur, starting from one term.
#[derive(Clone, Debug, Default)]
pub struct Network {
    /// Numbered as the nodes of the term.
    pub compartments: Vec<Compartment>,
    /// In the order in which they were found.
    pub species: Vec<Species>,
    /// In the order of the rules, and then of the compartments that they apply to.
    pub reactions: Vec<Reaction>,
    /// Each of [`Model::counts`] as a formula.
    pub counts: Vec<Total>,
    pub(crate) numbers: FxHashMap<(usize, Side, Atom), usize>,
}

impl Network {
    /// The network of the model's rules and events on `term`.
    pub fn new(
        model: &Model,
        term: &LabelledTerm,
        options: Options,
    ) -> Result<Network, NetworkError> {
        let mut builder = Builder::new(model, term, options);
        let reactions = builder.reactions()?;
        let counts = model.counts.iter().map(|count| builder.count(count));
        let counts = counts.collect::<Result<_, _>>()?;
        Ok(Network { reactions, counts, ..builder.network })
    }

    /// The species of an atom on one side of a compartment, if it can occur there.
    pub fn find(&self, compartment: usize, side: Side, atom: Atom) -> Option<usize> {
        self.numbers.get(&(compartment, side, atom)).copied()
    }

    /// The compartments whose contents can be in a place. For `in m`, each comes with the species
    /// of its `m`, which must be above zero.
    pub(crate) fn contents(&self, place: Place) -> impl Iterator<Item = (usize, Option<usize>)> {
        let end = if place == Place::Top { 1 } else { self.compartments.len() };
        (0..end).filter_map(move |content| match place {
            Place::Inside(marker) => Some((content, Some(self.find(content, Side::Wrap, marker)?))),
            Place::Anywhere | Place::Top => Some((content, None)),
        })
    }

    /// The species that an event's action on `atom` in `place` changes. For `in m`, each comes with
    /// the species of the `m` around it, and changes only if that is above zero.
    pub fn targets(
        &self,
        atom: Atom,
        place: Place,
    ) -> impl Iterator<Item = (usize, Option<usize>)> {
        let target =
            move |(content, marker)| Some((self.find(content, Side::Content, atom)?, marker));
        self.contents(place).filter_map(target)
    }

    /// The term in which each species has so many `copies`.
    pub fn term(&self, copies: impl Fn(usize) -> u64) -> LabelledTerm {
        let mut term = LabelledTerm::default();
        let entry = |&species: &usize| (self.species[species].atom, copies(species));
        for Compartment { label, parent, species, .. } in &self.compartments {
            let [wrap, atoms] =
                species.each_ref().map(|side| Atoms::from_iter(side.iter().map(entry)));
            term.push(*label, *parent, wrap.iter(), atoms.iter());
        }
        term
    }
}
