//! Small changes to a term: bystanders, other counts, and a compartment around the whole.

use cwc_core::{Atom, Atoms, Compartment, CompartmentId, Contexts, Count, Place, Store, Term};

use super::pair::Pair;
use super::reached::Reached;

/// Of one term and of one alphabet, so many are varied one by one.
const MOST_CONTEXTS: usize = 12;
const MOST_ATOMS: usize = 40;

/// The atoms that variations may use.
pub struct Vocabulary {
    atoms: Vec<Atom>,
    stranger: Atom,
    /// Those that a rule looks for on a wrap, or that were seen on one.
    on_wraps: Vec<Atom>,
    /// Those that say what kind a compartment is. A wrap never gains or loses one, since a cell with
    /// two labels would tell `in cell` from `(cell ~x | ~X)`, which mean the same to a student.
    labels: Vec<Atom>,
}

/// A change, and the content in which it is made.
pub struct Variation(usize, Change);

enum Change {
    Atoms(Atom, u64),
    Bystanders(Atoms),
    Copies(CompartmentId, u64),
    /// Of one copy of that compartment.
    Wrap(CompartmentId, Atom, u64),
    /// Gives one copy a wrap of that atom alone.
    Relabel(CompartmentId, Atom),
    EmptyCompartment(Atom),
    Enclose(Atom),
}

impl Vocabulary {
    pub fn new(pair: &Pair, reached: &Reached) -> Vocabulary {
        let (store, [solution, _]) = (pair.store(), pair.models());
        let (mut seen, mut counted) = (Vec::new(), reached.changing_on_wraps.clone());
        for (id, _) in reached.terms.iter().flat_map(|term| store.census(term)) {
            for (atom, _) in store[id].wrap.iter() {
                add(&mut seen, atom);
                if store[id].wrap.total() > 1 {
                    add(&mut counted, atom);
                }
            }
        }
        let mut labels: Vec<Atom> =
            seen.iter().copied().filter(|it| !counted.contains(it)).collect();
        let mut on_wraps = seen;
        for model in pair.models() {
            let own = |atom: Atom| solution.alphabet.get(model.alphabet.name(atom));
            let counts = model.counts.iter().map(Count::place);
            for place in model.rules.iter().map(|rule| rule.place).chain(counts) {
                if let Place::Inside(atom) = place {
                    own(atom).into_iter().for_each(|atom| add(&mut labels, atom));
                }
            }
            let nodes = model.rules.iter().flat_map(|rule| &rule.left.nodes);
            let wanted = nodes.flat_map(|node| node.wrap.iter()).filter_map(|(atom, _)| own(atom));
            wanted.for_each(|atom| add(&mut on_wraps, atom));
        }
        labels.iter().for_each(|&atom| add(&mut on_wraps, atom));
        on_wraps.truncate(MOST_ATOMS);
        on_wraps.insert(0, pair.stranger);
        // The stranger comes last in the alphabet, and should be tried first.
        let atoms = [pair.stranger].into_iter().chain(solution.alphabet.atoms()).collect();
        Vocabulary { atoms, stranger: pair.stranger, on_wraps, labels }
    }

    pub fn variations(&self, store: &Store, term: &Term) -> Vec<Variation> {
        let mut all = self.additions(store, term);
        all.extend(self.enclosures());
        all.extend(self.removals(store, term));
        all
    }

    pub fn enclosures(&self) -> impl Iterator<Item = Variation> {
        self.on_wraps.iter().map(|&atom| Variation(0, Change::Enclose(atom)))
    }

    pub fn additions(&self, store: &Store, term: &Term) -> Vec<Variation> {
        let (contexts, mut all) = (Contexts::new(store, term), Vec::new());
        for context in 0..contexts.list().len().min(MOST_CONTEXTS) {
            let content = contexts.content(store, context);
            let mut add = |change| all.push(Variation(context, change));
            add(Change::EmptyCompartment(self.stranger));
            add(Change::Bystanders(self.atoms.iter().map(|&atom| (atom, 3)).collect()));
            for &atom in self.atoms.iter().take(MOST_ATOMS) {
                let copies = content.atoms.count(atom);
                add(Change::Atoms(atom, copies + 1));
                if copies > 0 {
                    add(Change::Atoms(atom, 2 * copies + 3));
                    add(Change::Atoms(atom, copies + 1000));
                }
            }
            for (id, copies) in content.compartments.iter().take(MOST_CONTEXTS) {
                add(Change::Copies(id, copies + 1));
                // One that holds others is their setting, which an answer may take for granted.
                if store[id].content.compartments.is_empty() {
                    add(Change::Relabel(id, self.stranger));
                }
                for &atom in
                    self.atoms.iter().take(MOST_ATOMS).filter(|it| !self.labels.contains(it))
                {
                    add(Change::Wrap(id, atom, store[id].wrap.count(atom) + 1));
                }
            }
        }
        all
    }

    /// Outer ones first, and the largest of each kind first.
    pub fn removals(&self, store: &Store, term: &Term) -> Vec<Variation> {
        let (contexts, mut all) = (Contexts::new(store, term), Vec::new());
        for context in 0..contexts.list().len().min(MOST_CONTEXTS) {
            let content = contexts.content(store, context);
            let mut add = |change| all.push(Variation(context, change));
            for (id, copies) in content.compartments.iter() {
                fewer(copies).for_each(|fewer| add(Change::Copies(id, fewer)));
            }
            for (atom, copies) in content.atoms.iter() {
                fewer(copies).for_each(|fewer| add(Change::Atoms(atom, fewer)));
            }
            for (id, _) in content.compartments.iter() {
                let wrap = &store[id].wrap;
                for (atom, copies) in wrap.iter().filter(|it| !self.labels.contains(&it.0)) {
                    let leaves_some = |fewer: &u64| *fewer > 0 || copies < wrap.total();
                    fewer(copies).filter(leaves_some).for_each(|n| add(Change::Wrap(id, atom, n)));
                }
            }
        }
        all
    }
}

fn add(atoms: &mut Vec<Atom>, atom: Atom) {
    if !atoms.contains(&atom) {
        atoms.push(atom);
    }
}

/// Some smaller counts, ascending.
fn fewer(copies: u64) -> impl Iterator<Item = u64> {
    let large = [copies / 2, copies - copies / 8 - 1, copies - 1].into_iter().filter(|&it| it > 3);
    (0..copies.min(4)).chain(large)
}

impl Variation {
    /// `term` must be the one that it was made for.
    pub fn apply(&self, store: &mut Store, term: &Term) -> Term {
        let (Variation(context, change), contexts) = (self, Contexts::new(store, term));
        let mut content = contexts.content(store, *context).clone();
        let labelled =
            |atom: Atom, content| Compartment { wrap: [(atom, 1)].into_iter().collect(), content };
        let mut added = None;
        match *change {
            Change::Atoms(atom, copies) => content.atoms.set(atom, copies),
            Change::Bystanders(ref atoms) => content.atoms.add_all(atoms, 1),
            Change::Copies(id, copies) => content.compartments.set(id, copies),
            Change::Wrap(id, atom, copies) => {
                content.compartments.remove(id, 1);
                added.insert(store[id].clone()).wrap.set(atom, copies);
            }
            Change::Relabel(id, atom) => {
                content.compartments.remove(id, 1);
                added = Some(labelled(atom, store[id].content.clone()));
            }
            Change::EmptyCompartment(atom) => added = Some(labelled(atom, Term::default())),
            Change::Enclose(atom) => added = Some(labelled(atom, std::mem::take(&mut content))),
        }
        if let Some(compartment) = added {
            content.compartments.add(store.intern(compartment), 1);
        }
        contexts.fill(store, *context, content)
    }
}
