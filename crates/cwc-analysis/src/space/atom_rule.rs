//! Rules that only move atoms, in a content and at most one compartment of it. They are most of
//! what models do, and need neither a search for matches nor an instantiation.

use cwc_core::{Atoms, CompartmentId, Match, Node, Rule, Store, Term, binomial};

use super::edit::{self, Edit};

/// Compartments whose outcome is remembered; each has one place, and ousts what was there.
const REMEMBERED: usize = 512;

pub struct AtomRule {
    /// What happens to the loose atoms of the content.
    edit: Edit,
    outcomes: Vec<Option<(CompartmentId, CompartmentId)>>,
}

/// The ways to choose `wanted` from `present`.
fn ways(present: &Atoms, wanted: &Atoms) -> Option<f64> {
    wanted.iter().try_fold(1.0, |ways, (atom, copies)| match present.count(atom) {
        there if there < copies => None,
        there if copies == 1 => Some(ways * there as f64),
        there => Some(ways * binomial(there, copies)),
    })
}

/// Whether a node of a pattern takes a rest, and passes it on in the same place.
fn keeps_the_rest(at: usize, left: &Node, right: &Node) -> bool {
    left.term_variable().is_some()
        && (at == 0 || left.wrap_variable().is_some() && right.copies == 1)
        && left.term_variables == right.term_variables
        && left.wrap_variables == right.wrap_variables
        && left.ground.compartments.is_empty()
        && right.ground.compartments.is_empty()
}

impl AtomRule {
    pub fn new(rule: &Rule) -> Option<AtomRule> {
        let (left, right) = (&rule.left.nodes, &rule.right.nodes);
        let fits = rule.chance.is_none()
            && left.len() <= 2
            && left.len() == right.len()
            && (0..left.len()).all(|at| keeps_the_rest(at, &left[at], &right[at]));
        fits.then(|| AtomRule {
            edit: Edit::between(&left[0].ground, &right[0].ground),
            outcomes: Vec::new(),
        })
    }

    /// Appends the rule's matches in `content`.
    pub fn matches(rule: &Rule, store: &Store, content: &Term, found: &mut Vec<Match>) {
        let Some(atom_ways) = ways(&content.atoms, &rule.left.nodes[0].ground.atoms) else {
            return;
        };
        let Some(node) = rule.left.nodes.get(1) else {
            return found.push(Match {
                compartments: Default::default(),
                compartment_ways: 1.0,
                atom_ways,
            });
        };
        found.extend(content.compartments.iter().filter_map(|(id, copies)| {
            let inside = ways(&store[id].wrap, &node.wrap)?
                * ways(&store[id].content.atoms, &node.ground.atoms)?;
            let compartments = smallvec::smallvec![id];
            Some(Match {
                compartments,
                compartment_ways: copies as f64,
                atom_ways: atom_ways * inside,
            })
        }));
    }

    /// What a match does to its content, and the effort of finding that out.
    pub fn edit(&mut self, rule: &Rule, store: &mut Store, found: &Match) -> (Edit, u64) {
        let (mut edit, mut effort) = (self.edit.clone(), 0);
        let Some(&old) = found.compartments.first() else { return (edit, effort) };
        self.outcomes.resize(REMEMBERED, None);
        let outcome = &mut self.outcomes[old.index() % REMEMBERED];
        outcome.take_if(|outcome| outcome.0 != old);
        let (_, new) = *outcome.get_or_insert_with(|| {
            let (left, right) = (&rule.left.nodes[1], &rule.right.nodes[1]);
            let mut new = store[old].clone();
            new.wrap.remove_all(&left.wrap);
            new.wrap.add_all(&right.wrap, 1);
            new.content.atoms.remove_all(&left.ground.atoms);
            new.content.atoms.add_all(&right.ground.atoms, 1);
            effort = 250 + 20 * edit::width(&new.content);
            (old, store.intern(new))
        });
        edit.add(edit::compartment(old), -1);
        edit.add(edit::compartment(new), 1);
        (edit, effort)
    }
}
