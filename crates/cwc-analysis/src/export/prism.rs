use std::fmt::Write;
use std::rc::Rc;

use cwc_core::events::Moment;
use cwc_core::{Condition, Formula, Leaf, Model, number_text};

use super::Chain;
use crate::space::{require_one_start, transitions};
use crate::{Error, Limits, Summary, Task, shell_word};

/// The three files of PRISM's explicit format.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Prism {
    /// `.tra`: the numbers of states and transitions, then `source target rate` in order.
    pub transitions: String,
    /// `.sta`: each state's number, and the observables that are whole numbers in every state.
    pub states: String,
    /// `.lab`: `init`, `deadlock`, `unexplored`, and the conditions of the model's properties.
    pub labels: String,
    /// The size of the chain, and whether it is all there.
    pub summary: Summary,
}

/// The shell command that loads exported files in PRISM: the transitions, and then perhaps the
/// states and the labels. Without `-ctmc`, PRISM guesses the kind of chain from the rates.
pub fn prism_command(files: &[String]) -> String {
    let flags = ["-importtrans", "-importstates", "-importlabels"];
    let imports =
        flags.iter().zip(files).map(|(flag, file)| format!("{flag} {} ", shell_word(file)));
    format!("prism {}-ctmc", imports.collect::<String>())
}

/// The words of PRISM's languages that an atom or a property might well be called.
const KEYWORDS: &str = "A C E F G I P R S U W X Pmax Pmin Rmax Rmin bool clock const ctmc double dtmc \
    false filter formula func global init int invariant label max mdp min module observable \
    observables of prob pta rate rewards system true deadlock unexplored state";

/// An ASCII identifier like `name` that is no keyword and not among `taken`.
fn identifier(name: &str, taken: &[String]) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
    let mut stem: String = name.chars().map(plain).collect();
    if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
        stem.insert(0, 'x');
    }
    if KEYWORDS.split(' ').any(|word| word == stem) {
        stem.push('_');
    }
    let candidate = |nth| if nth == 1 { stem.clone() } else { format!("{stem}_{nth}") };
    (1..).map(candidate).find(|name| !taken.contains(name)).unwrap_or_default()
}

/// The conditions of the properties that do not read the time, and all the labels' names.
fn labelled(model: &Model) -> (Vec<&Condition>, Vec<String>) {
    let mut names: Vec<_> = ["init", "deadlock", "unexplored"].map(String::from).into();
    let mut conditions = Vec::new();
    for property in &model.properties {
        let parts = match &property.formula {
            Formula::Eventually(only) | Formula::Always(only) => vec![("", only)],
            Formula::Until { hold, goal } => vec![("_hold", hold), ("_goal", goal)],
        };
        for (suffix, condition) in parts.into_iter().filter(|part| !part.1.reads_time()) {
            names.push(identifier(&format!("{}{suffix}", property.name), &names));
            conditions.push(condition);
        }
    }
    (conditions, names)
}

/// The chain in PRISM's explicit format. Check the summary: the chain may be truncated.
pub fn prism(model: Rc<Model>, limits: Limits) -> Task<Prism> {
    Task::new(|meter| async move {
        require_one_start(&model, "PRISM's format")?;
        let mut chain = Chain::new(model.clone(), limits, 30, &meter).await?;
        let mut files = Prism { summary: chain.summary.clone(), ..Prism::default() };
        let (conditions, names) = labelled(&model);
        let names = names.iter().enumerate().map(|(at, name)| format!("{at}=\"{name}\""));
        files.labels = names.collect::<Vec<_>>().join(" ") + "\n";
        files.transitions = format!("{} {}\n", files.summary.states, files.summary.transitions);
        let timeless = |expr: &cwc_core::Expr| expr.leaves().all(|leaf| leaf != Leaf::Time);
        let column = |observable: &cwc_core::Observable| timeless(&observable.expr).then(Vec::new);
        let mut columns: Vec<_> = model.observables.iter().map(column).collect();
        for state in 0..files.summary.states {
            for (target, rate) in transitions(chain.edges(state).unwrap_or_default()) {
                let _ = writeln!(files.transitions, "{state} {target} {}", number_text(rate));
            }
            label_and_measure(&mut chain, state, &conditions, &mut files.labels, &mut columns)?;
            chain.wrote(state, &meter).await;
        }
        let mut names = vec!["state".to_owned()];
        for (observable, _) in
            model.observables.iter().zip(&columns).filter(|pair| pair.1.is_some())
        {
            names.push(identifier(&observable.name, &names));
        }
        files.states = format!("({})\n", names.join(","));
        for state in 0..files.summary.states {
            let _ = write!(files.states, "{state}:({state}");
            for column in columns.iter().flatten() {
                let _ = write!(files.states, ",{}", column[state as usize]);
            }
            files.states.push_str(")\n");
            meter.spend(50 * names.len() as u64).await;
        }
        Ok(files)
    })
}

/// A column is given up at its first value that is no 32-bit integer.
fn label_and_measure(
    chain: &mut Chain,
    number: u32,
    conditions: &[&Condition],
    labels: &mut String,
    columns: &mut [Option<Vec<i32>>],
) -> Result<(), Error> {
    let state = chain.space.state(number);
    let (counts, edges) = (chain.space.counts(&state)?, chain.edges(number));
    let built_in = [number == 0, edges.is_some_and(<[_]>::is_empty), edges.is_none()];
    let holds = |condition: &&Condition| Moment::At(0.0).holds(condition, &state.params, &counts);
    let truths = built_in.into_iter().chain(conditions.iter().map(holds));
    let held: String = truths.enumerate().filter(|t| t.1).map(|t| format!(" {}", t.0)).collect();
    if !held.is_empty() {
        let _ = writeln!(labels, "{number}:{held}");
    }
    for (column, observable) in columns.iter_mut().zip(&chain.space.model.observables) {
        let value = observable.expr.value(&state.params, &counts, 0.0);
        match column {
            Some(values) if f64::from(value as i32) == value => values.push(value as i32),
            _ => *column = None,
        }
    }
    Ok(())
}
