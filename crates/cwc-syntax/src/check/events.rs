use cwc_core::{Action, Event, Formula, Place, Property, Span, Trigger};

use super::Checker;
use super::exprs::Usage;
use crate::Diagnostic;
use crate::ast::{self, ExprId, ItemKind, Name};
use crate::diagnostic::{closest, written};

impl<'t> Checker<'t> {
    pub(super) fn event(
        &mut self,
        name: &'t Name,
        trigger: &ast::Trigger,
        actions: &'t [ast::Action],
        span: &Span,
    ) {
        self.note_name("event", name);
        let trigger = self.trigger(trigger);
        let mut made = Vec::new();
        let sound =
            actions.iter().filter(|action| self.action(action, &mut made).is_none()).count() == 0;
        if let Some(trigger) = trigger.filter(|_| sound) {
            self.model.events.push(Event {
                name: name.text.clone(),
                trigger,
                actions: made,
                span: span.clone(),
            });
        }
    }

    fn time(&mut self, expr: ExprId, what: &str) -> Option<f64> {
        self.constant_where(expr, what, "zero or more", |time| time >= 0.0)
    }

    fn trigger(&mut self, trigger: &ast::Trigger) -> Option<Trigger> {
        Some(match *trigger {
            ast::Trigger::When(condition, at_start) => {
                Trigger::When { condition: self.condition(condition)?, at_start }
            }
            ast::Trigger::At(time, every) => {
                let time = self.time(time, "the time of an event")?;
                let period = every.map(|every| {
                    self.constant_where(
                        every,
                        "a period",
                        "above zero, and large enough to add to the first time",
                        |period| time + period > time,
                    )
                });
                Trigger::At { time, every: period.map_or(Some(None), |period| period.map(Some))? }
            }
        })
    }

    fn action(&mut self, action: &'t ast::Action, made: &mut Vec<Action>) -> Option<()> {
        match action {
            ast::Action::Add(sign, term, place) => {
                if let Some(item) =
                    term.iter().find(|item| matches!(item.kind, ItemKind::Compartment(_)))
                {
                    let help = "add an atom, and let a fast rule turn it into the compartment";
                    return self.fail(
                        &item.span,
                        "an event adds and removes atoms, not compartments",
                        help,
                    );
                }
                let place = self.event_place(place);
                let atoms = self.ground_term(term)?.atoms;
                made.extend(atoms.iter().map(|(atom, copies)| Action::Add {
                    atom,
                    place,
                    copies: sign * copies as i64,
                }));
            }
            ast::Action::Set(name, value, place) => {
                if self.model.alphabet.get(&name.text).is_none()
                    && self.definitions.param(&name.text).is_some()
                {
                    let (text, start) = (written(&name.text), name.span.start);
                    let error = Diagnostic::error(
                        name.span.clone(),
                        format!("`{text}` is a param, not an atom"),
                        format!("write `set param {text} = …`"),
                    );
                    self.report(error.fixed_by(start..start, "param "));
                    return None;
                }
                let (atom, place) =
                    (self.model.alphabet.intern(&name.text), self.event_place(place));
                made.push(Action::Set {
                    atom,
                    place,
                    value: self.expr(*value, &mut Usage::State)?,
                });
            }
            ast::Action::SetParam(name, value) => {
                let param = self.named_param(name)?;
                if let Some(dependant) = self.definitions.dependant(param) {
                    let message = format!(
                        "the param `{dependant}` is worked out from `{}` once, and will not follow this change",
                        name.text
                    );
                    self.report(Diagnostic::warning(
                        name.span.clone(),
                        message,
                        format!("set `{dependant}` here too, or make it an observable"),
                    ));
                }
                made.push(Action::SetParam { param, value: self.expr(*value, &mut Usage::State)? });
            }
        }
        Some(())
    }

    fn event_place(&mut self, place: &'t Option<Name>) -> Place {
        place.as_ref().map_or(Place::Top, |place| self.place(place))
    }

    pub(super) fn named_param(&mut self, name: &Name) -> Option<usize> {
        let param = self.definitions.param(&name.text);
        if param.is_none() {
            let text = written(&name.text);
            let error = Diagnostic::error(
                name.span.clone(),
                format!("there is no param `{text}`"),
                format!("declare it with `param {text} = …`"),
            );
            self.report(error.suggesting(closest(&name.text, self.definitions.param_names())));
        }
        param
    }

    pub(super) fn property(
        &mut self,
        name: &'t Name,
        (formula, within): &(ast::Formula, Option<ExprId>),
        span: &Span,
    ) {
        self.note_name("property", name);
        let formula = match *formula {
            ast::Formula::Eventually(goal) => self.condition(goal).map(Formula::Eventually),
            ast::Formula::Always(hold) => self.condition(hold).map(Formula::Always),
            ast::Formula::Until(hold, goal) => self
                .condition(hold)
                .zip(self.condition(goal))
                .map(|(hold, goal)| Formula::Until { hold, goal }),
        };
        let within = within.and_then(|within| self.time(within, "a time bound"));
        let text = self.tree.source[span.clone()].to_owned();
        self.model.properties.extend(formula.map(|formula| Property {
            name: name.text.clone(),
            formula,
            within,
            text,
        }));
    }
}
