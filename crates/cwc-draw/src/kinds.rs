//! Which kind of compartment a wrap makes, and so its colour.
//!
//! A kind is named by one atom of the wrap. That should be an atom which stays, as `cell` does while
//! receptors come and go, and which few other wraps have: `M` and not `CD31`.

use cwc_core::{Atom, Atoms, Model, Rule};

/// The kinds of compartment in a model. By default, the first atom of a wrap names its kind.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Kinds {
    /// One for each atom.
    atoms: Vec<Usage>,
    /// The kind of a wrap that no atom names.
    unnamed: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Usage {
    role: Role,
    /// How many wraps are written with it.
    wraps: u32,
    /// The kind that it names.
    kind: usize,
}

/// What the rules do with an atom on a wrap, from the best name for a kind to the worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
enum Role {
    /// They leave it there.
    #[default]
    Marker,
    /// They turn its one copy into another atom, as `open` into `closed`.
    State,
    /// Its number changes. A colour that followed it would flicker.
    Passing,
}

/// The wraps that a rule keeps, before and after.
fn kept_wraps(rule: &Rule) -> impl Iterator<Item = (&Atoms, &Atoms)> {
    rule.right.nodes.iter().filter_map(|after| {
        let [(variable, _)] = after.wrap_variables[..] else { return None };
        let before = rule.left.nodes.iter().find(|node| node.wrap_variable() == Some(variable))?;
        Some((&before.wrap, &after.wrap))
    })
}

impl Kinds {
    /// Reads them off the starting term and the rules.
    pub fn of(model: &Model) -> Kinds {
        let (store, atoms) = (&model.store, vec![Usage::default(); model.alphabet.names().len()]);
        let mut kinds = Kinds { atoms, unnamed: 0 };
        let mut written = Vec::new();
        written.extend((0..store.len()).filter_map(|at| Some(&store[store.id(at)?].wrap)));
        for node in model.rules.iter().flat_map(|rule| rule.right.nodes.iter().skip(1)) {
            if node.wrap_variables.len() != 1 {
                written.push(&node.wrap);
            }
        }
        let mut is_abundant = vec![false; kinds.atoms.len()];
        for (atom, copies) in written.iter().flat_map(|wrap| wrap.iter()) {
            kinds.atoms[atom.index()].wraps += 1;
            is_abundant[atom.index()] |= copies > 1;
        }
        for (before, after) in model.rules.iter().flat_map(kept_wraps) {
            let both = before.iter().chain(after.iter()).map(|entry| entry.0);
            let changed = both.filter(|&atom| before.count(atom) != after.count(atom));
            let changed: Vec<_> = changed.map(Atom::index).collect();
            let is_swap = changed.len() == 2
                && before.total() == after.total()
                && !changed.iter().any(|&atom| is_abundant[atom]);
            for atom in changed {
                let role = &mut kinds.atoms[atom].role;
                *role = if is_swap && *role != Role::Passing { Role::State } else { Role::Passing };
            }
        }
        kinds.number(&written);
        kinds
    }

    /// Gives the first numbers, which have the most distinct colours, to the kinds that will be seen.
    fn number(&mut self, written: &[&Atoms]) {
        let mut is_seen = vec![false; self.atoms.len()];
        let mut has_states = false;
        for wrap in written {
            if let Some(atom) = self.name(&mut wrap.iter().map(|entry| entry.0)) {
                is_seen[atom.index()] = true;
                has_states |= self.atoms[atom.index()].role == Role::State;
            }
        }
        let mut next = 0;
        for first in [true, false] {
            for (usage, &is_seen) in self.atoms.iter_mut().zip(&is_seen) {
                if first == (is_seen || (has_states && usage.role == Role::State)) {
                    usage.kind = next;
                    next += 1;
                }
            }
            if first {
                self.unnamed = next;
                next += 1;
            }
        }
    }

    fn usage(&self, atom: Atom) -> Usage {
        let unknown = Usage { kind: atom.index(), ..Usage::default() };
        self.atoms.get(atom.index()).copied().unwrap_or(unknown)
    }

    fn name(&self, wrap: &mut dyn Iterator<Item = Atom>) -> Option<Atom> {
        // An atom that no wrap is written with only arrives later, so it names a kind last.
        let rank = |atom| (self.usage(atom).role, self.usage(atom).wraps.wrapping_sub(1));
        let candidates = wrap.filter(|&atom| self.usage(atom).role != Role::Passing);
        candidates.reduce(|best, atom| if rank(atom) < rank(best) { atom } else { best })
    }

    /// The kind of a compartment with these atoms on its wrap, for [`crate::palette::membrane`].
    pub fn of_wrap(&self, wrap: &mut dyn Iterator<Item = Atom>) -> usize {
        self.name(wrap).map_or(self.unnamed, |atom| self.usage(atom).kind)
    }

    /// Whether the atom tells what state a compartment is in, as `lit` and `dark` do.
    pub(crate) fn is_state(&self, atom: Atom) -> bool {
        self.usage(atom).role == Role::State
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The kind of each wrap in this model.
    fn kinds<const N: usize>(source: &str, wraps: [&str; N]) -> [usize; N] {
        let model = cwc_syntax::compile(source).unwrap();
        let atom = |name| model.alphabet.get(name).unwrap();
        wraps.map(|wrap| Kinds::of(&model).of_wrap(&mut wrap.split_whitespace().map(atom)))
    }

    #[test]
    fn a_cell_keeps_its_kind_whatever_comes_and_goes_on_its_wrap() {
        let source = "init (virus spike |) (cell 2*receptor |)\n\
                      rule receptor -> 0\nrule cell -> cell spike";
        let wraps = ["virus spike", "cell receptor", "spike cell", "cell"];
        assert_eq!(kinds(source, wraps), [0, 1, 1, 1]);
    }

    #[test]
    fn what_all_wraps_share_names_none_of_them() {
        let source = "init (CD31 M |) (CD31 N V |) (CD31 N A |)";
        assert_eq!(kinds(source, ["CD31 M", "CD31 N V", "CD31 N A"]), [0, 1, 2]);
    }

    #[test]
    fn a_state_names_the_kind_only_where_nothing_else_does() {
        let channels = "init 3*(closed |)\nrule closed <-> open\nrule open -> blocked";
        assert_eq!(kinds(channels, ["closed", "open", "blocked"]), [0, 1, 2]);
        let cells = "init (dark cell |)\nrule dark <-> lit";
        assert_eq!(kinds(cells, ["dark cell", "cell lit"]), [0, 0]);
        let sensors = "init (pore | (5*R |))\nrule R <-> RP";
        assert_eq!(kinds(sensors, ["pore", "R", "R RP", "RP"]), [0, 1, 1, 1]);
    }
}
