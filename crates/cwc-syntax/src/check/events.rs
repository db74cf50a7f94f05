//! `event` and `property`.

use cwc_core::chance::Template;
use cwc_core::{Action, Event, Expr, Formula, Leaf, Op, Place, Property, Span, Trigger, Unary};

use super::Checker;
use super::chance::Leeway;
use super::exprs::Usage;
use super::terms::Side;
use super::variables::Variables;
use crate::Diagnostic;
use crate::ast::{self, ExprId, ItemKind, Name};
use crate::diagnostic::{closest, written};

impl<'t> Checker<'t> {
    pub(super) fn event(
        &mut self,
        name: Option<&'t Name>,
        trigger: &ast::Trigger,
        actions: &'t [ast::Action],
        span: &Span,
    ) {
        if let Some(name) = name {
            self.warn_if_name_repeats("event", name);
        }
        self.event_statements += 1;
        let name = name
            .map_or_else(|| format!("event {}", self.event_statements), |name| name.text.clone());
        let trigger = self.trigger(trigger);
        let mut made = Vec::new();
        let mut valid = true;
        for action in actions {
            valid &= self.action(action, (&name, span), &mut made).is_some();
        }
        if valid && let Some(trigger) = trigger {
            let number = self.model.events.len();
            self.sources.actions.extend(actions.iter().map(|action| (number, action)));
            self.model.events.push(Event { name, trigger, actions: made, span: span.clone() });
        }
    }

    fn time(&mut self, expr: ExprId, what: &str) -> Option<f64> {
        self.constant_where(expr, what, "zero or more", |time| time >= 0.0)
    }

    fn trigger(&mut self, trigger: &ast::Trigger) -> Option<Trigger> {
        Some(match *trigger {
            ast::Trigger::When(condition, at_start) => {
                Trigger::When { condition: self.trigger_condition(condition)?, at_start }
            }
            ast::Trigger::At(time, every) => {
                let time = self.time(time, "the time of an event")?;
                let should = "above zero, and large enough to add to the first time";
                let every = match every {
                    Some(every) => {
                        Some(self.constant_where(every, "a period", should, |period| {
                            time + period > time
                        })?)
                    }
                    None => None,
                };
                Trigger::At { time, every }
            }
        })
    }

    fn action(
        &mut self,
        action: &'t ast::Action,
        (event, span): (&str, &Span),
        made: &mut Vec<Action>,
    ) -> Option<()> {
        match action {
            ast::Action::Stop => made.push(Action::Stop),
            ast::Action::Each(rule) => {
                made.push(Action::Each(self.each(event, rule, span)?.into()))
            }
            ast::Action::Add(sign, term, place) => {
                let place = self.event_place(place);
                let compartment =
                    term.iter().find(|item| matches!(item.kind, ItemKind::Compartment(_)));
                if let (Some(item), ..0) = (compartment, sign) {
                    let help = "to remove compartments, write `each (m ~x | ~X) => 0`";
                    return self.fail(&item.span, "`remove` takes atoms, not compartments", help);
                }
                let leeway = Leeway::in_run(&[]);
                let (shape, is_computed) =
                    self.shape(term, Side::Ground, &mut Variables::default(), leeway)?;
                if is_computed || compartment.is_some() {
                    let (mut items, content) = (Vec::new(), cwc_core::rewrite::Side::Content);
                    self.template((term, content), leeway, &mut Usage::State, &mut items)?;
                    if *sign < 0 {
                        let span = self.tree.start(&term[0])..term[term.len() - 1].span.end;
                        let message =
                            "`remove` takes numbers of copies that are fixed before the run";
                        return self.fail(
                            &span,
                            message,
                            "write `set a = max(0, count(a in top) - …)`",
                        );
                    }
                    made.push(Action::Put { term: Template { items }, place });
                    return Some(());
                }
                let mut atoms = shape.outermost().ground.atoms.clone();
                for real in std::mem::take(&mut self.real_items) {
                    atoms.set(real.atom, atoms.count(real.atom) - 1);
                    let mut amount = self.real_copies(real.item, &mut Usage::State)?;
                    if amount.leaves().all(|leaf| matches!(leaf, Leaf::Param(_))) {
                        amount = Expr::number(amount.value(&self.model.param_values(), &[], 0.0));
                    }
                    amount.ops.extend((*sign < 0).then_some(Op::Unary(Unary::Neg)));
                    made.push(Action::AddReal { atom: real.atom, place, amount });
                }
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
                    value: self.drawing(*value, &mut Usage::State)?,
                });
            }
            ast::Action::SetParam(name, value) => {
                let param = self.named_param(name)?;
                if let Some(dependant) = self.definitions.dependant(param) {
                    let message = format!(
                        "the param `{dependant}` is worked out from `{}` once, and will not follow this change",
                        name.text
                    );
                    let help = format!("set `{dependant}` here too, or make it an observable");
                    self.warn(&name.span, message, help);
                }
                made.push(Action::SetParam {
                    param,
                    value: self.drawing(*value, &mut Usage::State)?,
                });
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
            self.report(self.no_such_param(name, &written(&name.text)));
        }
        param
    }

    /// `text` is the name as the message shows it.
    pub(super) fn no_such_param(&self, name: &Name, text: &str) -> Diagnostic {
        let help = format!("declare it with `param {text} = …`");
        Diagnostic::error(name.span.clone(), format!("there is no param `{text}`"), help)
            .suggesting(closest(&name.text, self.definitions.param_names()))
    }

    pub(super) fn property(
        &mut self,
        name: &'t Name,
        (formula, within): &(ast::Formula, Option<ExprId>),
        span: &Span,
    ) {
        self.warn_if_name_repeats("property", name);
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
        if let Some(formula) = formula {
            self.model.properties.push(Property { name: name.text.clone(), formula, within, text });
        }
    }
}
