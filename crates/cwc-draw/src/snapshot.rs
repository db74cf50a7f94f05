use std::borrow::Cow;

use cwc_core::{Label, LabelledTerm};
use serde::{Deserialize, Serialize};

use crate::outline::{Detail, Outline};

/// The compartments, and the kinds of atom in them, up to which a term is kept whole.
const WHOLE_COMPARTMENTS: usize = 500;
const WHOLE_AMOUNTS: usize = 5000;

/// The part of a term that the user is looking at.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Focus {
    /// The compartment that the user has entered. With 0, or a label that is gone, the whole term.
    pub root: Label,
    /// Compartments that must not vanish into a crowd or a nest.
    pub single: Vec<Label>,
}

/// As much of a term as can be drawn. The default is the empty term.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Snapshot(Form);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Form {
    /// A small term, which the diagram outlines in as much detail as it has room for.
    Whole(LabelledTerm),
    Outline(Outline),
}

impl Default for Snapshot {
    fn default() -> Self {
        Snapshot(Form::Whole(LabelledTerm::default()))
    }
}

impl Snapshot {
    /// Takes time in proportion to the size of the term.
    pub fn of(term: &LabelledTerm, focus: &Focus) -> Snapshot {
        let amounts = |node| term.wrap(node).len() + term.atoms(node).len();
        let small = term.nodes().len() <= WHOLE_COMPARTMENTS
            && term.nodes().map(amounts).sum::<usize>() <= WHOLE_AMOUNTS;
        Snapshot(if small {
            Form::Whole(term.clone())
        } else {
            Form::Outline(Outline::of(term, focus, Detail::USUAL))
        })
    }

    /// The number of compartments in the term, at all depths.
    pub fn compartments(&self) -> usize {
        match &self.0 {
            Form::Whole(term) => term.nodes().len().saturating_sub(1),
            Form::Outline(outline) => outline.compartments as usize,
        }
    }

    /// Whether `focus` and `detail` make a difference to [`Snapshot::outline`].
    pub(crate) fn is_whole(&self) -> bool {
        matches!(self.0, Form::Whole(_))
    }

    pub(crate) fn outline(&self, focus: &Focus, detail: Detail) -> Cow<'_, Outline> {
        match &self.0 {
            Form::Whole(term) => Cow::Owned(Outline::of(term, focus, detail)),
            Form::Outline(outline) => Cow::Borrowed(outline),
        }
    }
}
