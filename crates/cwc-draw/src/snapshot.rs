//! What a worker sends of a term, bounded in size by what can be drawn.

use std::borrow::Cow;

use cwc_core::{Label, LabelledTerm};
use serde::{Deserialize, Serialize};

use crate::outline::{DETAILS, Detail, Outline, Tree};

/// The compartments, and the kinds of atom in them, up to which a term is kept whole.
const WHOLE_COMPARTMENTS: usize = 500;
const WHOLE_AMOUNTS: usize = 5000;

const LARGE_DETAILS: &[Detail] = DETAILS.split_at(2).1;
/// An outline of so many beads fits any pane, so no coarser one is needed.
const ALWAYS_FITS: usize = 24;

/// The part of a term that the user is looking at.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Focus {
    /// The compartment that the user has entered. With 0, or a label that is gone, the whole term.
    pub root: Label,
    /// Compartments that must not vanish into a crowd or a nest.
    pub single: Vec<Label>,
    /// The compartment that the user follows, or 0. It is marked, and never in a crowd.
    pub followed: Label,
}

impl Focus {
    fn tree<'a>(&self, term: &'a LabelledTerm, values: &'a [Option<f64>]) -> Tree<'a> {
        Tree::new(term, &[&[self.followed], &self.single[..]].concat(), values)
    }
}

/// As much of a term as can be drawn. The default is the empty term.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Snapshot(Form);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Form {
    /// A small term, which the diagram outlines in as much detail as it has room for.
    Whole(LabelledTerm, Vec<Option<f64>>),
    /// A large term, outlined in the first few of `LARGE_DETAILS`.
    Outlines(Vec<Outline>),
}

impl Default for Snapshot {
    fn default() -> Self {
        Snapshot(Form::Whole(LabelledTerm::default(), Vec::new()))
    }
}

impl Snapshot {
    /// Takes time in proportion to the size of the term.
    pub fn of(term: &LabelledTerm, focus: &Focus) -> Snapshot {
        Snapshot::with_values(term, focus, &[])
    }

    /// With a value for each node, or for none, by which a [`crate::Shading`] colours it.
    pub fn with_values(term: &LabelledTerm, focus: &Focus, values: &[Option<f64>]) -> Snapshot {
        let amounts = |node| term.wrap(node).len() + term.atoms(node).len();
        let small = term.nodes().len() <= WHOLE_COMPARTMENTS
            && term.nodes().map(amounts).sum::<usize>() <= WHOLE_AMOUNTS;
        if small {
            return Snapshot(Form::Whole(term.clone(), values.to_vec()));
        }
        let (tree, mut outlines) = (focus.tree(term, values), Vec::<Outline>::new());
        for &detail in LARGE_DETAILS {
            if outlines.last().is_none_or(|finer| finer.size_in_beads() > ALWAYS_FITS) {
                outlines.push(Outline::of(&tree, focus.root, detail));
            }
        }
        Snapshot(Form::Outlines(outlines))
    }

    /// The outline for a level of detail or, of a large term, the nearest that was made.
    pub(crate) fn outline(&self, focus: &Focus, detail: Detail) -> Cow<'_, Outline> {
        match &self.0 {
            Form::Whole(term, values) => {
                Cow::Owned(Outline::of(&focus.tree(term, values), focus.root, detail))
            }
            Form::Outlines(outlines) => {
                let finer = LARGE_DETAILS.iter().filter(|finer| finer.nodes > detail.nodes).count();
                Cow::Borrowed(&outlines[finer.min(outlines.len() - 1)])
            }
        }
    }
}
