//! Each kind of question as work that can be done a little at a time.

use std::rc::Rc;

use cwc_analysis::graph::graph;
use cwc_analysis::{
    Allowance, Estimator, Limits, Progress, Question, Reachability, Solution, StateText, Task,
};
use cwc_core::{Formula, Model};
use cwc_ensemble::Statistics;
use cwc_sim::Program;

use super::undecided::{Exact, Searching, Settling};
use super::{Answer, Drawing, MAX_EXPORTED_STATES, MAX_STATES, Query, Reply, Request, Search};
use crate::Error;

/// About a millisecond or two.
pub const WORK: u64 = 1_000_000;
const STEPS: u64 = 2_000;

/// The most times at which distributions are kept, besides the start.
pub const MAX_DISTRIBUTIONS: usize = 25;

/// What the stepper is given of a path: its terms, and their bytes.
const MAX_PATH: (usize, usize) = (500, 2 << 20);

pub trait Job {
    fn advance(&mut self) -> Option<Result<Answer, Error>>;
    fn report(&self) -> Reply;
}

pub fn allowance() -> Allowance {
    // A module's memory never shrinks, and a growing list briefly needs space for two.
    let bytes = u64::from(crate::memory::limit().min(1000)) * 400_000;
    Allowance { limits: Limits { bytes, ..Limits::states(MAX_STATES) }, ..Allowance::default() }
}

pub fn start(Request { source, query }: Request) -> Result<Box<dyn Job>, Error> {
    let model = Rc::new(cwc_syntax::compile(&source).map_err(|_| Error::InvalidModel)?);
    let exported = Limits { states: MAX_EXPORTED_STATES, ..allowance().limits };
    Ok(Box::new(match query {
        Query::Exact => return Ok(Box::new(Exact::new(source, model))),
        Query::Simulate { seed, runs } => return Ok(Box::new(Simulated::new(&model, seed, runs))),
        Query::Graph(open, viewport) => graph(model.clone(), open)
            .map(move |graph| Answer::Graph(Drawing::new(&model, graph, viewport))),
        Query::Count => cwc_analysis::explore(model, allowance().limits).map(Answer::Count),
        Query::Reach(text) => {
            let task = reach(cwc_analysis::question(&source, &[], &text)?);
            return Ok(Box::new(Searching::new(task, source, text)));
        }
        Query::Solve => solve(model),
        Query::LongRun => return Ok(Box::new(Settling::new(model))),
        Query::Prism => cwc_analysis::prism(model, exported).map(|files| {
            let texts = [("tra", files.transitions), ("sta", files.states), ("lab", files.labels)];
            Answer::Files(
                texts.map(|(ending, text)| (ending.to_owned(), text)).into(),
                files.summary,
            )
        }),
        Query::Dot => cwc_analysis::dot(model, exported)
            .map(|(text, summary)| Answer::Files(vec![("dot".to_owned(), text)], summary)),
    }))
}

impl Job for Task<Answer> {
    fn advance(&mut self) -> Option<Result<Answer, Error>> {
        Some(self.work(WORK)?.map_err(Error::from))
    }

    fn report(&self) -> Reply {
        Reply::Working(self.progress(), None)
    }
}

/// Distributions are kept at samples where an ensemble has histograms to compare them with.
fn solve(model: Rc<Model>) -> Task<Answer> {
    let settings = model.settings;
    let ensemble = Statistics::with_histograms(settings.samples(), model.observables.len());
    let stops = ensemble.histogram_samples();
    let mut kept: Vec<_> = (0..=MAX_DISTRIBUTIONS)
        .map(|nth| stops[nth * (stops.len() - 1) / MAX_DISTRIBUTIONS])
        .collect();
    kept.dedup();
    cwc_analysis::solve(model, settings, kept.clone(), allowance()).map(|mut solution: Solution| {
        for distribution in solution.distributions.iter_mut().flatten() {
            distribution.retain(|point| point.1 > 1e-9);
        }
        Answer::Solution(solution, kept)
    })
}

fn reach(Question { model, property, warnings }: Question) -> Task<Search> {
    let model = Rc::new(model);
    let is_counterexample = matches!(property.formula, Formula::Always(_));
    cwc_analysis::reach(model.clone(), property.formula, allowance().limits).map(move |answer| {
        let mut search = Search { is_counterexample, warnings, ..Search::default() };
        match answer {
            Reachability::Yes(path) => {
                (search.length, search.path) = (Some(path.steps.len()), path_end(&model, &path));
            }
            Reachability::No { states } => search.states = states,
            Reachability::NotWithinLimit { states, cut } => {
                (search.states, search.cut) = (states, Some(cut))
            }
        }
        search
    })
}

/// As much of the end of a path as the stepper can take.
fn path_end(model: &Model, path: &cwc_analysis::Path) -> Vec<(String, StateText)> {
    let steps = path.steps.iter().rev().map(|(rule, state)| (&*model.rules[*rule].name, state));
    let (mut states, mut bytes) = (Vec::new(), 0);
    for (rule, state) in steps.chain([("", &path.start)]).take(MAX_PATH.0 + 1) {
        let text = StateText::new(model, &path.store, state, MAX_PATH.1);
        bytes += text.term.len();
        states.push((rule.to_owned(), text));
        if bytes > MAX_PATH.1 {
            break;
        }
    }
    states.reverse();
    states
}

/// All properties side by side, so that their intervals tighten together.
struct Simulated {
    estimators: Vec<Estimator>,
    runs: u64,
}

impl Simulated {
    fn new(model: &Model, seed: u64, runs: u64) -> Simulated {
        let program = Program::new(model.clone());
        let estimator = |property| Estimator::new(program.clone(), property, seed, runs);
        Simulated { estimators: model.properties.iter().cloned().map(estimator).collect(), runs }
    }

    fn answer(&self) -> Answer {
        Answer::Estimates(self.estimators.iter().map(Estimator::estimate).collect())
    }
}

impl Job for Simulated {
    fn advance(&mut self) -> Option<Result<Answer, Error>> {
        let mut is_done = true;
        for estimator in &mut self.estimators {
            match estimator.work(STEPS) {
                Ok(done) => is_done &= done,
                Err(error) => return Some(Err(error.into())),
            }
        }
        is_done.then(|| Ok(self.answer()))
    }

    fn report(&self) -> Reply {
        let done: u64 = self.estimators.iter().map(|estimator| estimator.estimate().runs()).sum();
        let fraction = done as f64 / (self.runs as f64 * self.estimators.len() as f64);
        Reply::Working(Progress { states: 0, fraction: Some(fraction) }, Some(self.answer()))
    }
}
