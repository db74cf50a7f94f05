//! What a model can say and an SBML document cannot.

use cwc_core::{Action, Expr, Method, Model, Span, Trigger};

use super::ExportError;

/// Names the first rule or event with chance, computed copies, new compartments or `stop`.
pub fn refuse(model: &Model) -> Result<(), ExportError> {
    let refusal = |subject, draw: Option<_>, otherwise: &str, span: &Span| {
        let what = draw.map_or(otherwise.to_owned(), |name| format!("draws from `{name}`"));
        Err(ExportError::Unsupported { subject, what, span: span.clone() })
    };
    if model.method() == Method::Ode {
        return Err(ExportError::Deterministic);
    }
    if let Some(rule) = model.rules.iter().find(|rule| rule.chance.is_some()) {
        let draw = rule.exprs().find_map(Expr::first_draw).map(|draw| draw.name());
        let what = "has shares or computed copies on its right side";
        return refusal(format!("rule `{}`", rule.name), draw, what, &rule.span);
    }
    for event in &model.events {
        for action in &event.actions {
            let draw = action.exprs().into_iter().find_map(Expr::first_draw);
            let what = match action {
                Action::Put { .. } => "adds compartments or computed copies",
                Action::Each(_) => "replaces compartments with `each`",
                Action::Stop => "ends the run with `stop`",
                _ if draw.is_some() => "",
                _ => continue,
            };
            let subject = match event.trigger {
                Trigger::Init => "`init`".to_owned(),
                _ => format!("event `{}`", event.name),
            };
            return refusal(subject, draw.map(|draw| draw.name()), what, &event.span);
        }
    }
    Ok(())
}
