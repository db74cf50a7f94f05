//! An intervention in a paused run, written into the source as an event.

use cwc_core::{Action, Count, Expr, Leaf, Model, events, number_text, write_name};
use serde::{Deserialize, Serialize};

/// What the event does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Intervention {
    /// Adds a term, written as after `add`: `5*a (m | b)`, or `5*a in m`.
    Add(String),
    /// Gives a param a value.
    SetParam(String, f64),
}

/// The source with one more line, or why it cannot have it. `model` is that of the source.
pub fn with_event(
    source: &str,
    model: &Model,
    time: f64,
    intervention: &Intervention,
) -> Result<String, String> {
    let action = match intervention {
        Intervention::Add(term) => format!("add {}", term.trim()),
        Intervention::SetParam(name, value) => {
            let mut action = "set param ".to_owned();
            write_name(&mut action, name);
            format!("{action} = {}", number_text(*value))
        }
    };
    let is_free = |name: &String| model.events.iter().all(|event| event.name != *name);
    let name = (1..).map(|nth| format!("change{nth}")).find(is_free).unwrap_or_default();
    let gap = if source.ends_with('\n') { "" } else { "\n" };
    let source = format!("{source}{gap}event {name}: at {} do {action}\n", number_text(time));
    let checked = cwc_syntax::read(&source, &[]);
    if let Some(error) = checked.diagnostics.iter().find(|found| found.is_error()) {
        return Err(format!("{}; {}", error.message, error.help));
    }
    match checked.model.events.last().map_or(&[][..], |event| &event.actions) {
        [] => {
            Err("there is nothing to add; write a term, as in `5*a b` or `(cell | a)`".to_owned())
        }
        &[Action::SetParam { param, .. }] if !params_read_in_a_run(model)[param] => Err(format!(
            "`{}` is only used before the run starts, so a later value would change nothing; add \
             atoms instead, or use its slider",
            model.params[param].name
        )),
        _ => Ok(source),
    }
}

/// For each param, whether setting it in the middle of a run can make a difference.
pub fn params_read_in_a_run(model: &Model) -> Vec<bool> {
    let rates = model.rules.iter().flat_map(|rule| rule.exprs());
    let sums = model.counts.iter().filter_map(|count| match count {
        Count::Sum(quantity) => Some(&quantity.expr),
        Count::Everywhere(_) | Count::Matches { .. } => None,
    });
    let curves = model.observables.iter().map(|observable| &observable.expr).chain(sums);
    let conditions = events::conditions(model).map(|(_, condition)| condition.expr());
    let later = model.events[model.written_events()].iter();
    let values = later.flat_map(|event| &event.actions).flat_map(Action::exprs);
    let mut is_read = vec![false; model.params.len()];
    for leaf in rates.chain(curves).chain(conditions).chain(values).flat_map(Expr::leaves) {
        if let Leaf::Param(param) = leaf {
            is_read[param] = true;
        }
    }
    is_read
}
