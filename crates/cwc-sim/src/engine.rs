use cwc_core::{
    Atom, Compartment, LabelledTerm, Model, Place, Reduction, Reductions, RunError, Store, Term,
};

use crate::clock::Clock;

/// Steps by the plain definition.
#[derive(Clone, Debug)]
pub struct Engine {
    store: Store,
    term: Term,
    counts: Vec<f64>,
}

impl Engine {
    pub fn new(model: &Model, term: Option<&LabelledTerm>) -> Result<Engine, RunError> {
        let mut store = model.store.clone();
        let term = term.map_or_else(|| model.init.clone(), |term| term.erase(&mut store));
        store.check(&term)?;
        Ok(Engine { counts: cwc_core::observe(model, &store, &term)?, store, term })
    }

    fn list(
        &mut self,
        model: &Model,
        params: &[f64],
        time: f64,
    ) -> Result<(Reductions, Vec<Reduction>), RunError> {
        let mut cursor = Reductions::new(model, &self.store, &self.term, params, time)?;
        let mut list = Vec::new();
        while let Some(reduction) = cursor.next(model, &mut self.store)? {
            list.push(reduction);
        }
        Ok((cursor, list))
    }

    pub fn run(
        &mut self,
        model: &Model,
        params: &[f64],
        clock: &mut Clock,
        horizon: f64,
        budget: &mut u64,
    ) -> Result<(), RunError> {
        let (cursor, list) = self.list(model, params, clock.time)?;
        let total = list.iter().fold(0.0, |sum, reduction| sum + reduction.rate);
        let next =
            *clock.next.get_or_insert_with(|| clock.time + clock.random.exponential() / total);
        if next <= horizon {
            let mut left = clock.random.uniform() * total;
            let chosen = list.iter().find(|reduction| {
                left -= reduction.rate;
                left < 0.0
            });
            let chosen = chosen.unwrap_or(&list[list.len() - 1]);
            self.term = cursor.outcome(model, &mut self.store, chosen)?;
            self.counts = cwc_core::observe(model, &self.store, &self.term)?;
            clock.time = next;
            clock.fired(chosen.rule);
            *budget -= 1;
        }
        Ok(())
    }

    pub fn edit(
        &mut self,
        model: &Model,
        atom: Atom,
        place: Place,
        change: &dyn Fn(f64) -> f64,
    ) -> Result<(), RunError> {
        let mut ids = rustc_hash::FxHashMap::default();
        let edit = |ids: &rustc_hash::FxHashMap<_, _>, term: &Term, admitted: bool| {
            let mut atoms = term.atoms.clone();
            if admitted {
                atoms.set(atom, change(atoms.count(atom) as f64) as u64);
            }
            let compartments = term.compartments.iter().map(|(id, n)| (ids[&id], n)).collect();
            Term { atoms, compartments }
        };
        for (id, _) in self.store.census(&self.term) {
            let wrap = self.store[id].wrap.clone();
            let content = edit(&ids, &self.store[id].content, place.admits(Some(&wrap)));
            ids.insert(id, self.store.intern(Compartment { wrap, content }));
        }
        self.term = edit(&ids, &self.term, place.admits(None));
        self.counts = cwc_core::observe(model, &self.store, &self.term)?;
        self.store.check(&self.term)
    }

    pub fn counts(&self) -> &[f64] {
        &self.counts
    }

    pub fn rule_rates(
        &self,
        model: &Model,
        params: &[f64],
        time: f64,
    ) -> Result<Vec<f64>, RunError> {
        let mut rates = vec![0.0; model.rules.len()];
        for reduction in self.clone().list(model, params, time)?.1 {
            rates[reduction.rule] += reduction.rate;
        }
        Ok(rates)
    }

    pub fn compartments(&self) -> u64 {
        self.store.size(&self.term)
    }

    pub fn term(&self) -> LabelledTerm {
        LabelledTerm::new(&self.store, &self.term)
    }

    pub fn size_in_bytes(&self) -> usize {
        self.store.len() * 200
    }
}
