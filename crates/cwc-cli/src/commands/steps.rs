//! `cwc steps`.

use cwc_core::events::{Moment, Schedule, State};
use cwc_core::number_text;
use serde::Serialize;

use crate::error::{Error, Result};
use crate::input::ModelArgs;
use crate::output::{note, print, printable};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// Print [{"rule": …, "rate": …, "term": …}, …]
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Entry<'a> {
    rule: &'a str,
    rate: f64,
    term: String,
}

pub fn run(args: &Args) -> Result {
    let model = args.model.load()?;
    let mut store = model.store.clone();
    let mut start = State::initial(&model).map_err(|_| {
        Error::Fault(format!(
            "`init` draws, so there is no single term whose steps could be listed; \
             `{} --until 1e-300 --final-term` prints one outcome to write after `init`, \
             and `{} --dot` shows every outcome with its steps",
            args.model.command("run"),
            args.model.command("explore")
        ))
    })?;
    let mut schedule = Schedule::new(&model);
    start.fire(&model, &mut store, &mut schedule, Moment::At(0.0))?;
    let steps = match schedule.has_stopped() {
        true => Vec::new(),
        false => cwc_core::steps(&model, &mut store, &start.term, &start.params)?,
    };
    if schedule.has_stopped() {
        note("an event stops the run at time 0");
    } else if steps.is_empty() {
        note("no rule applies");
    }
    // One term at a time, since the text of a term can be far larger than the term.
    let mut entries = steps.iter().map(|step| Entry {
        rule: &model.rules[step.rule].name,
        rate: step.rate,
        term: model.alphabet.term_text(&store, &step.term),
    });
    if args.json {
        print("[")?;
        for (at, entry) in entries.enumerate() {
            print(format_args!(
                "{}{}",
                if at > 0 { ",\n " } else { "" },
                serde_json::to_string(&entry)?
            ))?;
        }
        return print("]\n");
    }
    let widest = |width: &dyn Fn(&cwc_core::Step) -> usize| {
        steps.iter().map(width).max().unwrap_or(0).min(40)
    };
    let rules = widest(&|step| model.rules[step.rule].name.chars().count());
    let rates = widest(&|step| number_text(step.rate).len());
    entries.try_for_each(|Entry { rule, rate, term }| {
        print(printable(&format!("{rule:rules$}  @ {:rates$}  {term}\n", number_text(rate))))
    })
}
