//! A run whose curves are kept for comparison.

use std::rc::Rc;

use cwc_draw::{Conditions, Series};

use super::document::Document;

pub struct Pinned {
    pub curves: Vec<Series>,
    pub document: Rc<Document>,
    pub seed: u64,
    pub by_hand: bool,
    /// [`Pinned::label`], held here so that its code loads with the first pin.
    pub describe: fn(&Pinned, &Document, u64, bool) -> String,
}

impl Pinned {
    /// What its curves are called beside those of this run.
    pub fn label(&self, document: &Document, seed: u64, by_hand: bool) -> String {
        let Document { source, model, .. } = &*self.document;
        let then = Conditions { source, model, seed: self.seed, by_hand: self.by_hand };
        let now = Conditions { source: &document.source, model: &document.model, seed, by_hand };
        format!("Dashed: pinned run, {}.", then.compared_with(&now))
    }
}
