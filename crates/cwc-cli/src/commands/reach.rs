//! `cwc reach`.

use std::rc::Rc;

use cwc_analysis::{Path, Reachability};
use cwc_core::{Formula, Model, Property};
use serde_json::{Value, json};

use crate::analysis::{LimitArgs, finish, properties, suggest_bounds};
use crate::error::Result;
use crate::input::ModelArgs;
use crate::output::{print, printable};

/// Bytes of one term on a path.
const MAX_TERM: usize = 100_000;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// A condition such as 'count(a) > 3', or a property's name [default: each property]
    condition: Option<String>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limit: LimitArgs,
}

pub fn run(args: &Args) -> Result {
    let source = args.model.open_as_chain()?;
    let (model, properties) = properties(&args.model, &source, args.condition.as_deref())?;
    let model = Rc::new(model);
    for property in properties {
        let task =
            cwc_analysis::reach(model.clone(), property.formula.clone(), args.limit.limits());
        let suggest = || suggest_bounds(&args.model, &source, &property);
        let answer = finish(task).inspect_err(|error| {
            if error.calls_for_a_bound() {
                suggest();
            }
        })?;
        if args.json {
            print(format_args!("{}\n", object(&model, &property, &answer)))?;
        } else {
            print(printable(&text(&model, &property, &answer)))?;
        }
        if matches!(answer, Reachability::NotWithinLimit { .. }) {
            suggest();
        }
    }
    Ok(())
}

/// Each term of the path, after the name of the rule that leads to it.
fn terms<'a>(model: &'a Model, path: &'a Path) -> impl Iterator<Item = (Option<&'a str>, String)> {
    let steps =
        path.steps.iter().map(|(rule, state)| (Some(&*model.rules[*rule].name), &state.term));
    let text = |term| model.alphabet.term_text_within(&path.store, term, MAX_TERM);
    [(None, &path.start.term)].into_iter().chain(steps).map(move |(rule, term)| (rule, text(term)))
}

fn object(model: &Model, property: &Property, answer: &Reachability) -> Value {
    let asked = &property.text;
    match answer {
        Reachability::Yes(path) => {
            let entry = |(rule, term)| json!({"rule": rule, "term": term});
            let path: Vec<_> = terms(model, path).map(entry).collect();
            json!({"property": asked, "reachable": true, "path": path})
        }
        Reachability::No { states } => {
            json!({"property": asked, "reachable": false, "states": states})
        }
        Reachability::NotWithinLimit { states, .. } => {
            json!({"property": asked, "reachable": null, "states": states})
        }
    }
}

fn text(model: &Model, property: &Property, answer: &Reachability) -> String {
    let verb = if matches!(property.formula, Formula::Always(_)) { "fail" } else { "hold" };
    let mut out = format!("Can `{}` {verb}? ", property.text);
    match answer {
        Reachability::Yes(path) => {
            let plural = if path.steps.len() == 1 { "" } else { "s" };
            out += &format!("Yes, in {} step{plural}:\n", path.steps.len());
            let names = path.steps.iter().map(|step| model.rules[step.0].name.chars().count());
            let width = names.max().unwrap_or(0).min(40);
            for (rule, term) in terms(model, path) {
                out += &format!("  {:width$}  {term}\n", rule.unwrap_or(""));
            }
        }
        Reachability::No { states } => out += &format!("No: all {states} states were searched.\n"),
        Reachability::NotWithinLimit { states, cut } => {
            out += &format!("Not within the limit: {states} states were searched, and {cut}.\n");
        }
    }
    out
}
