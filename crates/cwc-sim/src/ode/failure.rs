//! What the method refuses, and why a run of it cannot go on.

use cwc_core::{Action, Expr, Method, Model, RunError, Trigger, number_text, significant};

use super::graph::TIME;
use super::refusal;
use super::system::System;

/// An amount beyond this has run away. The square of it over its tolerance must still be finite.
pub const RUNAWAY: f64 = 1e150;

/// Draws have no limit for large numbers, and events must leave the compartments as they are.
pub fn refuse_chance(model: &Model) -> Result<(), RunError> {
    let refuse = |subject: String, what: &str| {
        Err(refusal(&format!("{subject} {what}; use `method exact`")))
    };
    let draws = |draw: cwc_core::chance::Distribution| format!("draws from `{}`", draw.name());
    for rule in &model.rules {
        if let Some(draw) = rule.exprs().find_map(Expr::first_draw) {
            return refuse(format!("rule `{}`", rule.name), &draws(draw));
        }
    }
    for event in &model.events {
        let subject = || match event.trigger {
            Trigger::Init => "`init`".to_owned(),
            _ => format!("event `{}`", event.name),
        };
        if let Some(draw) = event.actions.iter().flat_map(Action::exprs).find_map(Expr::first_draw)
        {
            return refuse(subject(), &draws(draw));
        } else if event.actions.iter().any(Action::restructures) {
            return refuse(subject(), "adds or replaces compartments");
        }
    }
    Ok(())
}

fn stopped(time: f64, cause: &str) -> RunError {
    let when = number_text(significant(time, 8));
    RunError::in_method(Method::Ode, time, &format!("cannot go past time {when}: {cause}"))
}

/// The likely cause of a failure at the state that is loaded.
pub fn explain(system: &System, registers: &[f64], is_stalled: bool) -> RunError {
    let (model, time) = (&system.model, registers[TIME as usize]);
    let amounts = || system.species.iter().map(|&it| (it, registers[system.amounts[it] as usize]));
    let name = |species: usize| model.alphabet.name(system.network.species[species].atom);
    if let Some((species, _)) = amounts().find(|it| it.1.abs() > RUNAWAY.sqrt()) {
        return stopped(time, &format!("`{}` grows without bound", name(species)));
    }
    // What is wrong may lie just ahead, where the solver could not get to.
    let (mut probe, mut slopes) = (registers.to_vec(), vec![0.0; system.states.len()]);
    let mut fastest = None;
    for ahead in [1e-9, 1e-6, 0.0] {
        system.slopes(&mut probe, &mut slopes);
        let fluxes = system.network.reactions.iter().zip(&system.fluxes);
        let fluxes = fluxes.map(|(it, &node)| (&model.rules[it.rule].name, probe[node as usize]));
        if let Some((rule, value)) = fluxes.clone().find(|flux| !flux.1.is_finite()) {
            let negative =
                system.species.iter().find(|&&it| probe[system.amounts[it] as usize] < 0.0);
            let hint =
                negative.map_or(String::new(), |&it| format!("; `{}` falls below zero", name(it)));
            let value = number_text(value);
            return stopped(time, &format!("the rate of rule `{rule}` comes to {value}{hint}"));
        }
        fastest = fastest.or(fluxes.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())));
        probe[TIME as usize] += ahead * time;
        for (&node, slope) in system.states.iter().zip(&slopes) {
            probe[node as usize] += ahead * time * slope;
        }
    }
    let cause = match is_stalled {
        true => {
            "its steps are so short that it would not reach the end; an event or a rate may switch back and forth, or an oscillation be too fast for so long a run"
        }
        false => "no step is short enough; a rate may become infinite there",
    };
    let fastest = fastest.map_or(String::new(), |(rule, value)| {
        format!(". The fastest rule is `{rule}`, at {}", number_text(significant(value, 3)))
    });
    stopped(time, &format!("{cause}{fastest}"))
}
