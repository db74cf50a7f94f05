//! The solution and the answer side by side, and how they differ on one term.
//!
//! Each model numbers its atoms and compartments in its own way. Terms are kept in the solution's,
//! and translated for the answer and back.

use cwc_core::events::{Moment, Schedule, State};
use cwc_core::{Atom, Atoms, Compartment, Model, Reductions, RunError, Store, Term, observe};
use rustc_hash::FxHashMap;

use crate::marking::{LONGEST_TERM, Miss, is_close};

/// Of one term. The solution's terms with more are not compared.
const MOST_REDUCTIONS: usize = 5_000;
/// Matches listed and rules tried, for the solution. An answer may take this, and thirty times
/// what the solution has taken.
const WORK: usize = 1_500_000;
/// Instants at which events are compared, from the start and from any other term.
const INSTANTS: (usize, usize) = (2_000, 10);

/// All steps to one term.
pub struct Outcome {
    pub term: Term,
    pub rate: f64,
    /// The first of the solution's rules that leads there.
    pub rule: usize,
}

/// On average, for rules with chance.
const OUTCOMES_PER_REDUCTION: usize = 20;

struct Side {
    model: Model,
    store: Store,
    /// Both as they are after the events of time 0.
    start: State,
    schedule: Schedule,
    /// For each atom of the other side, the one of that name here.
    atoms: Vec<Atom>,
    work: usize,
    /// The rate of what was cut off unbounded draws, among the outcomes last listed.
    cut_rate: f64,
}

pub struct Pair {
    solution: Side,
    answer: Side,
    /// An atom that neither model knows.
    pub stranger: Atom,
    /// The positions, in the solution and in the answer, of the observables that both have.
    observables: Vec<(usize, usize)>,
}

impl Side {
    fn new(model: Model, other_names: &[String]) -> Result<Side, RunError> {
        let (mut store, mut schedule) = (model.store.clone(), Schedule::new(&model));
        let mut start = State::initial(&model)?;
        start.fire(&model, &mut store, &mut schedule, Moment::At(0.0))?;
        let atoms = other_names.iter().filter_map(|name| model.alphabet.get(name)).collect();
        Ok(Side { model, store, start, schedule, atoms, work: 0, cut_rate: 0.0 })
    }

    /// A term of the other side, in this one's store.
    fn import(&mut self, from: &Store, term: &Term) -> Term {
        let atoms =
            |atoms: &Atoms| atoms.iter().map(|(it, n)| (self.atoms[it.index()], n)).collect();
        let content = |ids: &FxHashMap<_, _>, term: &Term| Term {
            atoms: atoms(&term.atoms),
            compartments: term.compartments.iter().map(|(id, n)| (ids[&id], n)).collect(),
        };
        let mut ids = FxHashMap::default();
        for (id, _) in from.census(term) {
            let (wrap, content) = (atoms(&from[id].wrap), content(&ids, &from[id].content));
            ids.insert(id, self.store.intern(Compartment { wrap, content }));
        }
        content(&ids, term)
    }

    /// Without the steps that change nothing, which no run can show.
    fn outcomes(&mut self, state: &State, most: usize) -> Result<Vec<Outcome>, RunError> {
        let Side { model, store, .. } = self;
        let mut reductions = Reductions::new(model, store, &state.term, &state.params, 0.0)?;
        let contexts = reductions.contexts().list().len();
        self.work += (model.rules.len() + model.counts.len()) * contexts;
        let (mut outcomes, mut positions) = (Vec::<Outcome>::new(), FxHashMap::default());
        let mut listed = 0..OUTCOMES_PER_REDUCTION * most;
        self.cut_rate = 0.0;
        for _ in 0..most {
            let Some(reduction) = reductions.next(model, store)? else { return Ok(outcomes) };
            let lost = reductions.outcomes(model, store, &reduction, &mut |_, term, share| {
                self.work += 4 + contexts;
                listed.next().ok_or(RunError::TooManyMatches)?;
                if term != state.term {
                    let at = *positions.entry(term.clone()).or_insert(outcomes.len());
                    let rate = reduction.rate * share;
                    match outcomes.get_mut(at) {
                        Some(outcome) => outcome.rate += rate,
                        None => outcomes.push(Outcome { term, rate, rule: reduction.rule }),
                    }
                }
                Ok(())
            })?;
            self.cut_rate += reduction.rate * lost;
        }
        Err(RunError::TooManyMatches)
    }

    fn fire(
        &mut self,
        state: &mut State,
        schedule: &mut Schedule,
        time: f64,
    ) -> Result<(), RunError> {
        for moment in [Moment::At(time), Moment::After(time)] {
            let rounds = state.fire(&self.model, &mut self.store, schedule, moment)?;
            self.work += (1 + rounds as usize) * self.model.events.len();
        }
        Ok(())
    }
}

/// Terms on which the solution fails are passed over, so what fails on all must be refused first.
fn require_comparable(solution: &Model) -> Result<(), Miss> {
    for rule in &solution.rules {
        if let Some(draw) = rule.exprs().flat_map(|it| it.draws()).find(|it| it.is_continuous()) {
            return Err(Miss::BadSolution(format!(
                "rule `{}` draws from `{}`, which is continuous, so its outcomes cannot be compared",
                rule.name,
                draw.name()
            )));
        }
    }
    let events = &solution.events[solution.written_events()];
    match events.iter().find(|event| event.actions.iter().any(|action| action.is_random())) {
        Some(event) => Err(Miss::BadSolution(format!(
            "event `{}` has draws or shares, so its outcomes cannot be compared",
            event.name
        ))),
        None => Ok(()),
    }
}

impl Pair {
    /// Fails if the two do not start alike.
    pub fn new(mut solution: Model, mut answer: Model) -> Result<Pair, Miss> {
        require_comparable(&solution)?;
        for name in answer.alphabet.names() {
            solution.alphabet.intern(name);
        }
        let mut stranger = "other".to_owned();
        while solution.alphabet.get(&stranger).is_some() {
            stranger.push('_');
        }
        let stranger = solution.alphabet.intern(&stranger);
        let names = solution.alphabet.names().to_vec();
        for name in &names {
            answer.alphabet.intern(name);
        }
        let position = |name: &str| answer.observables.iter().position(|it| it.name == name);
        let observables = solution.observables.iter().enumerate();
        let observables =
            observables.filter_map(|(at, it)| Some((at, position(&it.name)?))).collect();
        let unusable = |error: RunError| Miss::BadSolution(error.to_string());
        let solution = Side::new(solution, answer.alphabet.names()).map_err(unusable)?;
        let mut pair = Pair { solution, answer: Side::new(answer, &names)?, stranger, observables };

        let (wanted, found) = (pair.solution.start.clone(), pair.answer.start.clone());
        let found = pair.solution.import(&pair.answer.store, &found.term);
        if found != wanted.term {
            return Err(Miss::OtherStart {
                found: pair.text(&found),
                wanted: pair.text(&wanted.term),
            });
        }
        // Other terms are passed over if the solution fails on them, but then nothing would be left.
        pair.solution.outcomes(&wanted, MOST_REDUCTIONS).map_err(unusable)?;
        Ok(pair)
    }

    pub fn start(&self) -> &Term {
        &self.solution.start.term
    }

    pub fn store(&self) -> &Store {
        &self.solution.store
    }

    pub fn store_mut(&mut self) -> &mut Store {
        &mut self.solution.store
    }

    /// The solution, whose alphabet has the atoms of both, and the answer.
    pub fn models(&self) -> [&Model; 2] {
        [&self.solution.model, &self.answer.model]
    }

    /// Whether the share `1 / parts` of the work has been done.
    pub fn has_spent(&self, parts: usize) -> bool {
        self.solution.work > WORK / parts
    }

    pub fn is_exhausted(&self) -> bool {
        self.has_spent(1)
    }

    fn text(&self, term: &Term) -> String {
        self.solution.model.alphabet.term_text_within(self.store(), term, LONGEST_TERM)
    }

    /// Whether each has the other's observables.
    pub fn compare_names(&self) -> Result<(), Miss> {
        let lacking = |[model, other]: [&Model; 2]| {
            let mut names = other.observables.iter().map(|it| &it.name);
            names.find(|name| model.observables.iter().all(|it| it.name != **name)).cloned()
        };
        let [solution, answer] = self.models();
        // One that the answer declares hides the curves of all atoms, and is then the real cause.
        let is_atom = |name: &String| solution.alphabet.get(name).is_some();
        // Without any `observe`, an atom that is only mentioned has a curve too.
        let plots_atoms = |model: &Model| {
            model
                .observables
                .iter()
                .all(|it| it.atom.is_some_and(|atom| model.alphabet.name(atom) == it.name))
        };
        match (lacking([answer, solution]), lacking([solution, answer])) {
            (Some(lost), Some(name)) if is_atom(&lost) && !is_atom(&name) => {
                Err(Miss::ExtraObservable(name))
            }
            (Some(name), _) => Err(Miss::NoObservable(name)),
            (None, Some(name)) if !plots_atoms(solution) || !plots_atoms(answer) => {
                Err(Miss::ExtraObservable(name))
            }
            (None, _) => Ok(()),
        }
    }

    /// The outcomes of a term, if both models agree on them, on its observables and on its events.
    pub fn compare(&mut self, term: &Term) -> Result<Vec<Outcome>, Miss> {
        if self.answer.work > WORK + 30 * self.solution.work {
            return Err(Miss::TooLarge);
        }
        let translated = self.answer.import(&self.solution.store, term);
        let wanted = State { term: term.clone(), params: self.solution.start.params.clone() };
        let found = State { term: translated, params: self.answer.start.params.clone() };
        let outcomes = self.compare_states(&found, &wanted)?;
        if self.models().iter().any(|model| !model.events.is_empty()) {
            self.compare_events(found, wanted)?;
        }
        Ok(outcomes)
    }

    fn compare_states(&mut self, found: &State, wanted: &State) -> Result<Vec<Outcome>, Miss> {
        // A variation may be a term for which the solution was never meant.
        let Ok(outcomes) = self.solution.outcomes(wanted, MOST_REDUCTIONS) else {
            return Ok(Vec::new());
        };
        let yours = self.answer.outcomes(found, 10 * MOST_REDUCTIONS);
        let mut yours =
            yours.map_err(|cause| Miss::Stops { term: self.text(&wanted.term), cause })?;
        for outcome in &mut yours {
            outcome.term = self.solution.import(&self.answer.store, &outcome.term);
        }
        self.compare_outcomes(&wanted.term, &yours, &outcomes)?;
        self.compare_values(found, wanted)?;
        Ok(outcomes)
    }

    fn compare_outcomes(
        &self,
        term: &Term,
        found: &[Outcome],
        wanted: &[Outcome],
    ) -> Result<(), Miss> {
        fn rates(outcomes: &[Outcome]) -> FxHashMap<&Term, f64> {
            outcomes.iter().map(|outcome| (&outcome.term, outcome.rate)).collect()
        }
        let (found_rates, wanted_rates) = (rates(found), rates(wanted));
        // Two ways to write one distribution are cut in different places.
        let slack = 2.0 * (self.solution.cut_rate + self.answer.cut_rate);
        let extra = found.iter().find(|it| it.rate > slack && !wanted_rates.contains_key(&it.term));
        let missing =
            wanted.iter().find(|it| it.rate > slack && !found_rates.contains_key(&it.term));
        let (from, text) = (|| self.text(term), |outcome: &Outcome| self.text(&outcome.term));
        Err(match (extra.map(text), missing.map(text)) {
            (Some(other), Some(to)) => Miss::OtherStep { from: from(), other, to },
            (Some(other), None) if wanted.is_empty() => Miss::NotStuck { from: from(), other },
            (Some(other), None) => Miss::ExtraStep { from: from(), other },
            (None, Some(to)) if found.is_empty() => Miss::Stuck { from: from(), to },
            (None, Some(to)) => Miss::MissingStep { from: from(), to },
            (None, None) => {
                let differs = |it: &&Outcome| {
                    found_rates.get(&it.term).is_some_and(|&rate| {
                        !is_close(rate, it.rate) && (rate - it.rate).abs() > slack
                    })
                };
                let Some(outcome) = wanted.iter().find(differs) else { return Ok(()) };
                let (found, wanted) = (found_rates[&outcome.term], outcome.rate);
                Miss::OtherRate { from: from(), to: text(outcome), found, wanted }
            }
        })
    }

    fn compare_values(&self, found: &State, wanted: &State) -> Result<(), Miss> {
        let (solution, answer) = (&self.solution, &self.answer);
        let Ok(counts) = observe(&solution.model, &solution.store, &wanted.term, &wanted.params)
        else {
            return Ok(());
        };
        let your_counts = observe(&answer.model, &answer.store, &found.term, &found.params)?;
        for &(at, yours) in &self.observables {
            let (curve, your_curve) =
                (&solution.model.observables[at], &answer.model.observables[yours]);
            // An observable may read the time.
            for time in [0.0, 0.7, 31.0] {
                let value = curve.expr.value(&wanted.params, &counts, time);
                let found = your_curve.expr.value(&found.params, &your_counts, time);
                if !is_close(found, value) && (found - value).abs().total_cmp(&1e-12).is_gt() {
                    let (name, term) = (curve.name.clone(), self.text(&wanted.term));
                    let miss = Miss::OtherValue { name, term, found, wanted: value };
                    return Err(if time == 0.0 {
                        miss
                    } else {
                        Miss::Later { time, miss: miss.into() }
                    });
                }
            }
        }
        Ok(())
    }

    /// Lets the time pass without any step.
    fn compare_events(&mut self, mut found: State, mut wanted: State) -> Result<(), Miss> {
        let from = wanted.term.clone();
        let (mut schedule, mut yours) =
            (self.solution.schedule.clone(), self.answer.schedule.clone());
        let (mut time, mut your_time) = (0.0, 0.0);
        for _ in 0..if from == *self.start() { INSTANTS.0 } else { INSTANTS.1 } {
            if self.solution.fire(&mut wanted, &mut schedule, time).is_err() {
                break;
            }
            let fired = self.answer.fire(&mut found, &mut yours, your_time);
            fired.map_err(|cause| Miss::Stops { term: self.text(&from), cause })?;
            let result = self.solution.import(&self.answer.store, &found.term);
            if result != wanted.term {
                let [from, found, wanted] = [&from, &result, &wanted.term].map(|it| self.text(it));
                return Err(Miss::OtherEvents { from, time, found, wanted });
            }
            if schedule.has_stopped() != yours.has_stopped() {
                return Err(Miss::OtherEnd {
                    from: self.text(&from),
                    time,
                    stops: yours.has_stopped(),
                });
            } else if schedule.has_stopped() {
                break;
            }
            // An event may have set a param.
            self.compare_states(&found, &wanted)
                .map_err(|miss| Miss::Later { time, miss: miss.into() })?;
            (time, your_time) = (schedule.next_instant(), yours.next_instant());
            if !is_close(your_time, time) {
                time = time.min(your_time);
                your_time = time;
            }
            if time.is_infinite() {
                break;
            }
        }
        Ok(())
    }
}
