//! `cwc check`.

use cwc_core::Method;
use cwc_sim::{Program, Simulation, SlowRule};
use cwc_syntax::line_and_column;

use crate::error::Result;
use crate::input::ModelArgs;
use crate::output::note;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
}

pub fn run(args: &Args) -> Result {
    let source = args.model.open()?;
    let model = source.check(&args.model.set)?;
    let slow_rules = match model.method() {
        Method::Exact => cwc_sim::slow_rules(&model),
        // What the method refuses shows only when it is compiled.
        Method::Ode => Simulation::new(&Program::new(model.clone()), 0, 0).map(|_| Vec::new())?,
    };
    for SlowRule { rule, cause, help } in slow_rules {
        let (name, rule) = (&source.name, &model.rules[rule]);
        let (line, column) = line_and_column(&source.text, rule.span.start);
        note(&format!(
            "{name}:{line}:{column}: note: `{}` slows down with the number of compartments: \
             {cause}\n  = help: {help}",
            rule.name
        ));
    }
    let counted = |count: usize, noun: &str| match count {
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    };
    note(&format!(
        "{}: ok, with {}, {} and {}",
        source.name,
        counted(model.rules.len(), "rule"),
        counted(model.params.len(), "param"),
        counted(model.observables.len(), "observable"),
    ));
    Ok(())
}
