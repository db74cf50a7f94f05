//! Marks an exercise by what the student's model does, never by how it is written.

mod chain;
mod same;
mod verdict;

use cwc_core::{Model, Term, observe, steps};
use cwc_sim::{Program, Simulation, Stop};
use cwc_syntax::{line_and_column, read_term};

use crate::Exercise;
use crate::lesson::check::{Check, Test};
use verdict::Miss;
pub use verdict::{Picture, Verdict};

const RUNS: u64 = 200;
const MOST_STEPS_PER_RUN: u64 = 200_000;
/// In bytes. These bound the time that one answer of a class can take, and the length of a message.
const LONGEST_ANSWER: usize = 200_000;
const LONGEST_TERM: usize = 400;

/// Whether every goal is met.
pub fn is_solved(verdicts: &[Verdict]) -> bool {
    verdicts.iter().all(|verdict| verdict.miss.is_none())
}

impl Exercise {
    /// One verdict for each check, or a single one if the answer is no model.
    pub fn mark(&self, answer: &str) -> Vec<Verdict> {
        let model = match compile(answer) {
            Ok(model) => model,
            Err(miss) => return vec![Verdict::new("The model can be read.", Some(miss))],
        };
        let solution = self.solution.as_deref().unwrap_or_default();
        let verdict = |check: &Check| {
            Verdict::new(&check.goal, check.test.run(&mut model.clone(), solution).err())
        };
        self.checks.iter().map(verdict).collect()
    }
}

fn compile(answer: &str) -> Result<Model, Miss> {
    if answer.len() > LONGEST_ANSWER {
        return Err(Miss::TooLong(LONGEST_ANSWER / 1000));
    }
    cwc_syntax::compile(answer).map_err(|diagnostics| {
        let error = diagnostics.iter().find(|it| it.is_error()).unwrap_or(&diagnostics[0]);
        let (line, _) = line_and_column(answer, error.span.start);
        Miss::Invalid { line, message: error.message.clone() }
    })
}

impl Test {
    fn run(&self, model: &mut Model, solution: &str) -> Result<(), Miss> {
        match self {
            Test::Same { free_params } => same::check(model, solution, free_params)?,
            Test::Init(wanted) => {
                let wanted = term(model, wanted)?;
                let start = cwc_core::events::State::initial(model)?;
                if wanted != start.term {
                    let (found, wanted) = (shown(model, &model.init), shown(model, &wanted));
                    return Err(Miss::OtherStart { found, wanted });
                }
            }
            Test::Stuck(from) => {
                let (from, next) = next_terms(model, from)?;
                if let Some((other, _)) = next.first() {
                    return Err(Miss::NotStuck { from, other: shown(model, other) });
                }
            }
            Test::Step { from, to, rate, only } => {
                let (to, (from, next)) = (term(model, to)?, next_terms(model, from)?);
                let found: f64 = next.iter().filter(|step| step.0 == to).map(|step| step.1).sum();
                let other = next.iter().find(|step| step.0 != to).map(|step| shown(model, &step.0));
                let to = shown(model, &to);
                return match (other, *rate) {
                    (None, _) if found == 0.0 => Err(Miss::Stuck { from, to }),
                    (Some(other), _) if found == 0.0 => Err(Miss::OtherStep { from, other, to }),
                    (Some(other), _) if *only => Err(Miss::ExtraStep { from, other }),
                    (_, Some(wanted)) if !is_close(found, wanted) => {
                        Err(Miss::OtherRate { from, to, found, wanted })
                    }
                    _ => Ok(()),
                };
            }
            Test::Value { observable, value, term: text } => {
                let (at, term) = (curve(model, observable)?, term(model, text)?);
                let counts = observe(model, &model.store, &term, &model.param_values())?;
                let found = model.observables[at].expr.value(&model.param_values(), &counts, 0.0);
                if !is_close(found, *value) {
                    let term = shown(model, &term);
                    return Err(Miss::OtherValue {
                        name: observable.clone(),
                        term,
                        found,
                        wanted: *value,
                    });
                }
            }
            Test::Chain { states, dead_ends } => chain::size(model, *states, *dead_ends)?,
            Test::Chance { property, ever, low, high } => {
                chain::chance(model, property, *ever, *low, *high)?
            }
            Test::Mean { observable, time, low, high } => {
                let mean = mean(model, curve(model, observable)?, *time)?;
                if !(*low..=*high).contains(&mean) {
                    return Err(Miss::OtherMean { runs: RUNS, time: *time, mean });
                }
            }
        }
        Ok(())
    }
}

fn is_close(found: f64, wanted: f64) -> bool {
    let is_near = wanted.is_finite() && (found - wanted).abs() <= 1e-3 * wanted.abs();
    is_near || found == wanted || found.is_nan() && wanted.is_nan()
}

fn term(model: &mut Model, text: &str) -> Result<Term, Miss> {
    read_term(text, &mut model.alphabet, &mut model.store)
        .map_err(|errors| Miss::BadTerm(errors[0].message.clone()))
}

fn shown(model: &Model, term: &Term) -> String {
    model.alphabet.term_text_within(&model.store, term, LONGEST_TERM)
}

fn curve(model: &Model, name: &str) -> Result<usize, Miss> {
    let position = model.observables.iter().position(|curve| curve.name == name);
    position.ok_or_else(|| Miss::NoObservable(name.to_owned()))
}

fn next_terms(model: &mut Model, text: &str) -> Result<(String, Vec<(Term, f64)>), Miss> {
    let from = term(model, text)?;
    let mut store = model.store.clone();
    let next = steps(model, &mut store, &from, &model.param_values())?;
    model.store = store;
    Ok((shown(model, &from), next.into_iter().map(|step| (step.term, step.rate)).collect()))
}

fn mean(model: &Model, curve: usize, time: f64) -> Result<f64, Miss> {
    let program = Program::new(model.clone());
    let mut sum = 0.0;
    for run in 0..RUNS {
        let mut simulation = Simulation::new(&program, 1, run)?;
        if simulation.advance(time, MOST_STEPS_PER_RUN)? == Stop::Budget {
            return Err(Miss::TooManySteps(MOST_STEPS_PER_RUN));
        }
        sum += model.observables[curve].expr.value(simulation.params(), simulation.counts(), time);
    }
    Ok(sum / RUNS as f64)
}
