//! What the commands about the Markov chain share.

use std::rc::Rc;

use clap::value_parser;
use cwc_analysis::{Allowance, Limits, Question, Task, shell_word};
use cwc_core::{Model, Property, number_text};

use crate::error::{Error, Result};
use crate::input::{ModelArgs, Source};
use crate::output::{note, progress};

/// How far to explore.
#[derive(clap::Args)]
pub struct LimitArgs {
    /// The most states to explore
    #[arg(long, value_name = "N", visible_alias = "max-states",
        default_value_t = Limits::DEFAULT_STATES, value_parser = value_parser!(u32).range(1..=100_000_000))]
    limit: u32,
}

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        Limits::states(self.limit)
    }
}

/// When to refuse an exact result.
#[derive(clap::Args)]
pub struct AllowanceArgs {
    #[command(flatten)]
    limit: LimitArgs,
    /// The most probability that truncation may lose [default: 1e-6]
    #[arg(long, value_name = "P", value_parser = |text: &str| number_up_to(text, 0.5))]
    max_lost: Option<f64>,
    /// The most operations for uniformisation, each about a nanosecond [default: 2e11]
    #[arg(long, value_name = "N", value_parser = |text: &str| number_up_to(text, 1e18))]
    max_work: Option<f64>,
}

impl AllowanceArgs {
    pub fn allowance(&self) -> Allowance {
        let default = Allowance::default();
        Allowance {
            limits: self.limit.limits(),
            lost: self.max_lost.unwrap_or(default.lost),
            work: self.max_work.unwrap_or(default.work),
        }
    }
}

fn number_up_to(text: &str, most: f64) -> std::result::Result<f64, String> {
    let number = text.parse().ok().filter(|number| (0.0..=most).contains(number));
    number.ok_or_else(|| format!("it must be a number from 0 to {most:e}"))
}

/// Works to the end, with progress on a terminal.
pub fn finish<T: 'static>(mut task: Task<T>) -> std::result::Result<T, cwc_analysis::Error> {
    let bar = progress(1000);
    loop {
        if let Some(result) = task.work(50_000_000) {
            return result;
        }
        let done = task.progress();
        bar.set_position((done.fraction.unwrap_or(0.0) * 1000.0) as u64);
        bar.set_message(format!("{} states", done.states));
    }
}

/// The model with the property that `asked` names or spells out, or else with all of its own.
pub fn properties(
    args: &ModelArgs,
    source: &Source,
    asked: Option<&str>,
) -> Result<(Model, Vec<Property>)> {
    let model = source.check(&args.set)?;
    let is_asked = |property: &&Property| asked.is_none_or(|name| name == property.name);
    let named: Vec<_> = model.properties.iter().filter(is_asked).cloned().collect();
    match asked {
        _ if !named.is_empty() => Ok((model, named)),
        None => Err(Error::Fault(
            "the model has no `property` statement; add one, or ask after the model's name, \
             as in 'count(a) > 3'"
                .into(),
        )),
        Some(text) => {
            let Question { model, property, warnings } =
                cwc_analysis::question(&source.text, &args.set, text)
                    .map_err(|problem| Error::Fault(format!("in `{text}`: {problem}")))?;
            warnings.iter().for_each(|warning| note(&format!("warning: {warning}")));
            Ok((model, vec![property]))
        }
    }
}

/// Shows commands that ask an undecided property within bounds.
pub fn suggest_bounds(args: &ModelArgs, source: &Source, property: &Property) {
    let task = cwc_analysis::bounded_questions(
        source.text.clone(),
        args.set.clone(),
        property.text.clone(),
    );
    let questions = finish(task).unwrap_or_default();
    if !questions.is_empty() {
        note(&format!(
            "help: `{}` stays undecided, but has an answer within bounds:",
            property.name
        ));
    }
    for question in questions {
        note(&format!("  {} {} --by chain", args.command("probability"), shell_word(&question)));
    }
}

/// The refusal, with a command that solves the model up to a time if there is one, and one that
/// simulates it if that gets further.
pub fn with_ways_forward(
    args: &ModelArgs,
    model: Rc<Model>,
    refusal: &cwc_analysis::Error,
) -> Error {
    let mut message = refusal.to_string();
    if refusal.calls_for_a_bound() {
        let time = finish(cwc_analysis::solvable_time(model.clone())).ok().flatten();
        if let Some(time) = time {
            let command = format!("{} --until {}", args.command("solve"), number_text(time));
            message += &format!("\nhelp: there is an answer up to a time:\n  {command}");
        }
        if time != Some(model.settings.until()) && cwc_analysis::is_quick_to_simulate(&model) {
            let command = format!("{} --runs 1000", args.command("run"));
            message += &format!("\nhelp: runs give an estimate up to the end time:\n  {command}");
        }
    }
    Error::Fault(message)
}
