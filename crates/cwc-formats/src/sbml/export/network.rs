//! A term of fixed structure as a reaction network. A species is an atom on one side of one
//! compartment, and a reaction is a rule with a seat, one compartment, for each node of its left side.

use cwc_core::{Action, Atom, LabelledTerm, Model, Place, Rule};
use rustc_hash::FxHashMap;

use super::ExportError;
use super::shape::{CONTENT, Shape, WRAP};

const MAX_COMPARTMENTS: u64 = 10_000;

/// Seats tried and operations built, in all.
const BUDGET: usize = 20_000_000;

pub struct Species {
    pub atom: Atom,
    pub start: u64,
    pub varies: bool,
}

pub struct Reaction<'m> {
    pub rule: &'m Rule,
    pub seats: Vec<usize>,
    /// Species, each with its copies.
    pub reactants: Vec<(usize, u64)>,
    pub products: Vec<(usize, u64)>,
}

pub struct Network<'m> {
    pub model: &'m Model,
    /// The compartments inside each. Number 0 is the top level.
    pub children: Vec<Vec<usize>>,
    /// The species on the wrap and in the content of each compartment.
    pub sides: Vec<[Vec<usize>; 2]>,
    pub species: Vec<Species>,
    numbers: FxHashMap<(usize, usize, Atom), usize>,
    spent: std::cell::Cell<usize>,
}

impl<'m> Network<'m> {
    pub fn new(model: &'m Model) -> Result<Self, ExportError> {
        if model.store.size(&model.init) > MAX_COMPARTMENTS {
            return Err(ExportError::TooLarge);
        }
        let term = LabelledTerm::new(&model.store, &model.init);
        let mut network = Network {
            model,
            children: vec![Vec::new(); term.nodes().len()],
            sides: vec![Default::default(); term.nodes().len()],
            species: Vec::new(),
            numbers: FxHashMap::default(),
            spent: 0.into(),
        };
        // A plain network keeps the reactions that only other starting amounts would enable.
        if term.nodes().len() == 1
            && model.store.is_empty()
            && model.rules.iter().all(|rule| rule.right.nodes.len() == 1)
        {
            for atom in model.alphabet.atoms() {
                network.add(0, CONTENT, atom);
            }
        }
        for node in term.nodes() {
            network.children[term.parent(node)].extend((node > 0).then_some(node));
            for (side, atoms) in [(WRAP, term.wrap(node)), (CONTENT, term.atoms(node))] {
                for &(atom, copies) in atoms {
                    network.add(node, side, atom).start = copies;
                }
            }
        }
        Ok(network)
    }

    pub fn spend(&self, work: usize) -> Result<(), ExportError> {
        self.spent.set(self.spent.get().saturating_add(work));
        if self.spent.get() > BUDGET { Err(ExportError::TooLarge) } else { Ok(()) }
    }

    pub fn find(&self, compartment: usize, side: usize, atom: Atom) -> Option<usize> {
        self.numbers.get(&(compartment, side, atom)).copied()
    }

    fn add(&mut self, compartment: usize, side: usize, atom: Atom) -> &mut Species {
        let number = *self.numbers.entry((compartment, side, atom)).or_insert(self.species.len());
        if number == self.species.len() {
            self.species.push(Species { atom, start: 0, varies: false });
            self.sides[compartment][side].push(number);
        }
        &mut self.species[number]
    }

    pub fn shape(&self, term: &cwc_core::OpenTerm) -> Result<Shape, ExportError> {
        Shape::new(term, &self.model.store).ok_or(ExportError::TooLarge)
    }

    /// The compartments whose contents may be in a place.
    pub fn contents(&self, place: Place) -> Result<Vec<usize>, ExportError> {
        self.spend(self.children.len())?;
        let admits = |&compartment: &usize| match place {
            Place::Anywhere => true,
            Place::Top => compartment == 0,
            Place::Inside(atom) => self.find(compartment, WRAP, atom).is_some(),
        };
        Ok((0..self.children.len()).filter(admits).collect())
    }

    /// Every way to seat a pattern in a content where its atoms can occur, leaving out the `taken`.
    pub fn seatings(
        &self,
        shape: &Shape,
        content: usize,
        taken: &[usize],
    ) -> Result<Vec<Vec<usize>>, ExportError> {
        let fits = |at: usize, seat: usize| {
            let node = &shape.nodes[at];
            let occurs = |side: usize| {
                node.atoms[side].iter().all(|(atom, _)| self.find(seat, side, atom).is_some())
            };
            let is_open = !node.variables[CONTENT].is_empty();
            occurs(WRAP)
                && occurs(CONTENT)
                && (is_open || self.children[seat].len() == node.children.len())
        };
        let mut seatings = Vec::from_iter(fits(0, content).then(|| vec![content]));
        for (at, node) in shape.nodes.iter().enumerate().skip(1) {
            for seats in std::mem::take(&mut seatings) {
                let candidates = &self.children[seats[node.parent]];
                self.spend(candidates.len() * (at + 4))?;
                let free = candidates.iter().filter(|&&seat| {
                    !seats.contains(&seat) && !taken.contains(&seat) && fits(at, seat)
                });
                seatings.extend(free.map(|&seat| [&seats[..], &[seat]].concat()));
            }
        }
        Ok(seatings)
    }

    /// Finds the reactions that can ever fire, and with them all species.
    pub fn reactions(&mut self) -> Result<Vec<Reaction<'m>>, ExportError> {
        loop {
            let (known, mut reactions) = (self.species.len(), Vec::new());
            for action in self.model.events.iter().flat_map(|event| &event.actions) {
                if let Action::Set { atom, place, .. } | Action::Add { atom, place, .. } = *action {
                    for content in self.contents(place)? {
                        self.add(content, CONTENT, atom).varies = true;
                    }
                }
            }
            for rule in &self.model.rules {
                self.seat(rule, &mut reactions)?;
            }
            if self.species.len() == known {
                return Ok(reactions);
            }
        }
    }

    fn seat(
        &mut self,
        rule: &'m Rule,
        reactions: &mut Vec<Reaction<'m>>,
    ) -> Result<(), ExportError> {
        let left = self.shape(&rule.left)?;
        let right = Shape::new(&rule.right, &self.model.store);
        let kept = right.and_then(|right| Some((left.continued_by(&right)?, right)));
        self.spend(10 + left.nodes.len().pow(2))?;
        for content in self.contents(rule.place)? {
            for seats in self.seatings(&left, content, &[])? {
                let Some((origins, right)) = &kept else {
                    return Err(ExportError::ChangesStructure {
                        rule: rule.name.clone(),
                        span: rule.span.clone(),
                    });
                };
                let right_seats: Vec<_> = origins.iter().map(|&origin| seats[origin]).collect();
                let (reactants, products) =
                    (self.copies(&left, &seats), self.copies(right, &right_seats));
                self.spend(20 + (reactants.len() + products.len()).saturating_pow(2))?;
                for (own, other) in [(&reactants, &products), (&products, &reactants)] {
                    own.iter()
                        .filter(|entry| !other.contains(entry))
                        .for_each(|entry| self.species[entry.0].varies = true);
                }
                reactions.push(Reaction { rule, seats, reactants, products });
            }
        }
        Ok(())
    }

    fn copies(&mut self, shape: &Shape, seats: &[usize]) -> Vec<(usize, u64)> {
        let mut list = Vec::new();
        for (node, &seat) in shape.nodes.iter().zip(seats) {
            for side in [WRAP, CONTENT] {
                for (atom, copies) in node.atoms[side].iter() {
                    self.add(seat, side, atom);
                    list.extend(self.find(seat, side, atom).map(|species| (species, copies)));
                }
            }
        }
        list
    }
}
