use cwc_sim::Simulation;

/// The term that a run has come to, as a line of source that can follow `init`.
pub fn final_term(simulation: &Simulation) -> String {
    let model = simulation.program().model();
    let mut store = model.store.clone();
    let term = simulation.term().erase(&mut store);
    model.alphabet.term_text(&store, &term) + "\n"
}
