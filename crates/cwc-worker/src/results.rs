//! What `cwc run` prints with its further flags, for the page to download.

use cwc_core::limits::{MAX_SAMPLES, MAX_TABLE_CELLS};
use cwc_core::{Quantity, Settings};
use cwc_ensemble::{EachRunCsv, Experiment, Statistics, Tallier, Tally, final_term};
use cwc_sim::{Batch, Program, Recorder, SampleTimes, Simulation};
use serde::{Deserialize, Serialize};

use crate::{Error, Service, Turn, memory};

/// A text is held several times over on its way into a file.
const MOST_MEGABYTES: u32 = 64;
const STEPS_AT_ONCE: u64 = 100_000;

/// The flag of `cwc run`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Output {
    /// None: the curves of one run, or the means and deviations of several.
    Curves,
    /// `--each-run`
    EachRun,
    /// `--final-term`
    FinalTerm,
    /// `--histogram`, with its position in the source.
    Histogram(usize),
}

/// One call of `cwc run`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Request {
    /// The text of the model.
    pub source: String,
    /// `--seed`
    pub seed: u64,
    /// `--times`, if there are any.
    pub times: Vec<f64>,
    /// What to print.
    pub output: Output,
}

/// The service that answers a [`Request`] in one piece. Ending its worker cancels it.
#[derive(Default)]
pub struct Printer;

impl Service for Printer {
    const NAME: &'static str = "results";
    const IS_TOOL: bool = true;
    type Request = Request;
    type Reply = Result<String, Error>;

    fn handle(&mut self, request: Request, turn: &mut Turn<'_, Self::Reply>) {
        turn.reply(print(&request, MOST_MEGABYTES.min(memory::limit() / 8)));
    }
}

fn print(
    Request { source, seed, times, output }: &Request,
    megabytes: u32,
) -> Result<String, Error> {
    let checked = cwc_syntax::read(source, &[]);
    if checked.has_errors() {
        return Err(Error::InvalidModel);
    }
    let given = Settings { seed: Some(*seed), ..Settings::default() };
    let experiment =
        at_times(Experiment::new(source, &[], &checked.model, given, Vec::new()), times)?;
    let (program, bytes) = (Program::new(checked.model), (megabytes as usize) << 20);
    let text = match *output {
        Output::Curves => curves(&experiment, &program)?,
        Output::EachRun => {
            let mut text = EachRunCsv::header(&experiment);
            let mut csv = EachRunCsv::new(&experiment, &program, 0..experiment.settings().runs());
            while text.len() <= bytes && !csv.write(&mut text, STEPS_AT_ONCE)? {}
            text
        }
        Output::FinalTerm => {
            let start = Simulation::new(&program, *seed, 0)?;
            let mut recorder = Recorder::new(start, experiment.times().clone());
            while !recorder.finished() {
                recorder.advance(f64::INFINITY, STEPS_AT_ONCE, &mut Vec::new())?;
            }
            final_term(recorder.simulation())
        }
        Output::Histogram(at) => {
            let quantity = &checked.histograms.get(at).ok_or(Error::InvalidModel)?.quantity;
            histogram(&experiment, &program, quantity)?
        }
    };
    if text.len() > bytes {
        return Err(Error::Export(format!(
            "it is longer than {megabytes} MB; take fewer runs or times, or use `cwc run` on the \
             command line"
        )));
    }
    Ok(text)
}

fn at_times(experiment: Experiment, times: &[f64]) -> Result<Experiment, Error> {
    if times.is_empty() {
        return Ok(experiment);
    }
    let chosen = SampleTimes::chosen(times).filter(|_| times.len() <= MAX_SAMPLES as usize);
    let experiment = experiment.at_times(chosen.ok_or_else(|| {
        Error::Export(format!("list up to {MAX_SAMPLES} times, zero or more and in order"))
    })?);
    match experiment.cells() {
        size if size > MAX_TABLE_CELLS => {
            Err(Error::TooManyNumbers { size, limit: MAX_TABLE_CELLS })
        }
        _ => Ok(experiment),
    }
}

fn curves(experiment: &Experiment, program: &Program) -> Result<String, Error> {
    let (times, runs) = (experiment.times(), experiment.settings().runs());
    let mut statistics = Statistics::new(times.iter().len() as u32 - 1, experiment.names().len());
    let mut batch = Batch::new(program, times.clone(), experiment.seed(), 0..runs);
    let mut add = |_, table: &[f64], steps| statistics.add(table, steps);
    while !batch.work(STEPS_AT_ONCE, &mut add).map_err(|error| experiment.failure(0, &error))? {}
    Ok(statistics.csv_at(experiment.names(), runs, times.clone()))
}

fn histogram(experiment: &Experiment, program: &Program, of: &Quantity) -> Result<String, Error> {
    let mut tallier = Tallier::new(experiment, program, of, 0..experiment.settings().runs());
    let mut tally = Tally::default();
    while !tallier.work(&mut tally, STEPS_AT_ONCE)? {}
    Ok(tally.csv(experiment))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOURCE: &str = "init 2*(m |)\nevent at 2 do add a in m\nobserve n = count(a)
        histogram h = count(a in ~X) for (m | ~X)\nsimulate until 4 samples 1 runs 2";

    fn printed(source: &str, times: &[f64], output: Output) -> Result<String, String> {
        let request = Request { source: source.into(), seed: 1, times: times.into(), output };
        print(&request, 1).map_err(|error| error.to_string())
    }

    #[test]
    fn each_output_is_given_at_the_samples_or_at_chosen_times() {
        for (times, output, text) in [
            (&[1.0, 2.5][..], Output::Curves, "time,n-mean,n-sd\n1,0,0\n2.5,2,0\n"),
            (&[], Output::EachRun, "run,time,n\n1,0,0\n1,4,2\n2,0,0\n2,4,2\n"),
            (&[], Output::FinalTerm, "2*(m | a)\n"),
            (&[1.0], Output::FinalTerm, "2*(m | )\n"),
            (&[], Output::Histogram(0), "time,value,count\n0,0,2\n4,1,2\n"),
        ] {
            assert_eq!(printed(SOURCE, times, output).as_deref(), Ok(text));
        }
    }

    #[test]
    fn bad_times_and_endless_texts_are_refused() {
        for times in [&[2.0, 1.0][..], &[-1.0], &[f64::NAN]] {
            assert!(printed(SOURCE, times, Output::Curves).unwrap_err().contains("in order"));
        }
        let endless = printed("init a\nsimulate runs 1000000", &[], Output::EachRun);
        assert!(endless.unwrap_err().contains("longer than 1 MB"));
    }
}
