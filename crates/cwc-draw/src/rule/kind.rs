//! The kind of a compartment in a rule, so that it has the colour that it has in the diagram.

use cwc_core::{Atoms, Model};

use crate::Kinds;

pub struct KindFinder<'a> {
    kinds: Kinds,
    /// The wraps that the model writes out in full.
    written: Vec<&'a Atoms>,
}

impl<'a> KindFinder<'a> {
    pub fn new(model: &'a Model) -> KindFinder<'a> {
        let store = &model.store;
        let stored = (0..store.len()).filter_map(|at| Some(&store[store.id(at)?].wrap));
        let made = model.rules.iter().flat_map(|rule| rule.right.nodes.iter().skip(1));
        let made = made.filter(|node| node.wrap_variables.is_empty()).map(|node| &node.wrap);
        KindFinder { kinds: Kinds::of(model), written: stored.chain(made).collect() }
    }

    /// With a variable, the atom that names the kind may be in that. So the wrap is compared with
    /// those that are written out, and has no kind if it fits several or is made of several.
    pub fn kind(&self, wrap: &Atoms, variables: usize) -> Option<usize> {
        let of = |wrap: &Atoms| self.kinds.of_wrap(&mut wrap.iter().map(|entry| entry.0));
        let shared = |other: &Atoms| wrap.iter().filter(|entry| other.count(entry.0) > 0).count();
        let most = self.written.iter().map(|other| shared(other)).max().unwrap_or(0);
        let names_its_own = most == 0 && of(wrap) != of(&Atoms::default());
        if variables != 1 || names_its_own {
            return (variables <= 1).then(|| of(wrap));
        }
        let nearest = self.written.iter().filter(|other| shared(other) == most);
        let mut kinds = nearest.map(|other| of(other));
        kinds.next().filter(|&first| kinds.all(|kind| kind == first))
    }
}
