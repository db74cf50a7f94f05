//! Reading events, and writing their triggers and assignments.

use cwc_core::{Binary, Condition, Expr, Op, number_text};
use cwc_syntax::is_whole;

use super::Importer;
use super::components::comment;
use super::direction::Signs;
use super::polynomial::Polynomial;
use super::quantities::{Form, Role};
use super::species::rounded;
use super::xml::{self, Node, at, flag, members};
use crate::sbml::formula::{TIME, binary, fold_parts, is, number, tidy, times};

/// Each pair of events is looked at, for whether they can get in each other's way.
const MAX_EVENTS: usize = 2_000;

pub struct Event {
    pub name: String,
    pub comment: String,
    pub at: usize,
    pub trigger: Expr,
    pub at_start: bool,
    pub persistent: bool,
    pub values_from_trigger_time: bool,
    pub priority: Option<Expr>,
    pub assignments: Vec<Assignment>,
}

#[derive(Clone)]
pub struct Assignment {
    pub at: usize,
    /// The quantity that the file names.
    symbol: usize,
    /// The atom or param that is set.
    pub target: usize,
    pub value: Expr,
    /// What the value is multiplied by when the event acts: a size, and molecules per unit.
    pub scale: Expr,
}

impl<'a> Importer<'a> {
    pub(super) fn read_events(&mut self) -> Vec<Event> {
        let nodes = members(self.model, "listOfEvents");
        if let Some(&extra) = nodes.get(MAX_EVENTS) {
            let message =
                format!("the model has more than {MAX_EVENTS} events, which is the limit");
            self.report.error(at(extra), message);
        }
        nodes.into_iter().take(MAX_EVENTS).filter_map(|node| self.read_event(node)).collect()
    }

    fn read_event(&mut self, node: Node<'a>) -> Option<Event> {
        let name = self.label(node, "event");
        if let Some(delay) = xml::child(node, "delay")
            && let Some(math) = xml::math(delay)
            && !is(&self.expression(math)?, 0.0)
        {
            let message =
                format!("the `delay` of event `{name}` is not supported: events act at once");
            self.report.error(at(delay), message);
        }
        let Some(trigger) = xml::child(node, "trigger") else {
            self.report
                .warn(at(node), format!("event `{name}` has no trigger, so it has no effect"));
            return None;
        };
        let event = Event {
            comment: comment(node),
            at: at(node),
            trigger: self.optional_math(trigger, &format!("the trigger of event `{name}`"))?,
            // Level 2 has none of these, and behaves as if all were true.
            at_start: !flag(trigger, "initialValue", true, &mut self.report),
            persistent: flag(trigger, "persistent", true, &mut self.report),
            values_from_trigger_time: flag(
                node,
                "useValuesFromTriggerTime",
                true,
                &mut self.report,
            ),
            priority: xml::child(node, "priority")
                .and_then(xml::math)
                .and_then(|math| self.expression(math)),
            assignments: self.read_assignments_of(node, &name),
            name,
        };
        if event.assignments.is_empty() {
            let message = format!("event `{}` assigns nothing, so it has no effect", event.name);
            self.report.warn(event.at, message);
            return None;
        }
        Some(event)
    }

    fn read_assignments_of(&mut self, event: Node<'a>, name: &str) -> Vec<Assignment> {
        let mut assignments = Vec::new();
        for node in members(event, "listOfEventAssignments") {
            let value = self.optional_math(node, "this event assignment");
            if let Some((symbol, value)) = self.target(node, "variable").zip(value) {
                let target = self.species_of(symbol).map_or(symbol, |species| species.amount);
                self.quantities.list[target].set_by_event = true;
                assignments.push(Assignment {
                    at: at(node),
                    symbol,
                    target,
                    value,
                    scale: number(1.0),
                });
            }
        }
        let mut symbols = rustc_hash::FxHashSet::default();
        for assignment in &assignments {
            if !symbols.insert(assignment.symbol) {
                let title = &self.quantities.list[assignment.symbol].title;
                self.report.error(assignment.at, format!("event `{name}` sets {title} twice"));
            }
        }
        let resizes = |it: &Assignment| {
            self.species_of(it.symbol)
                .is_some_and(|s| s.is_concentration && symbols.contains(&s.compartment))
        };
        if let Some(assignment) = assignments.iter().find(|it| resizes(it)) {
            let title = &self.quantities.list[assignment.symbol].title;
            let fault = format!(
                "event `{name}` sets both the concentration of {title} and the size of its compartment, which leaves the amount unclear"
            );
            self.tolerate(event, &fault, "the size from before the event is used");
        }
        assignments
    }

    /// Comes once the units are chosen.
    pub(super) fn scale_assignments(&self, events: &mut [Event]) {
        for assignment in events.iter_mut().flat_map(|event| &mut event.assignments) {
            if let Some(species) = self.species_of(assignment.symbol) {
                assignment.scale = species.scale();
            }
        }
    }

    /// Marks the params that events may take below zero, directly or through one another.
    pub(super) fn find_negative_params(&mut self, events: &[Event]) {
        let mut pending = Vec::new();
        for assignment in events.iter().flat_map(|event| &event.assignments) {
            if self.quantities.list[assignment.target].role == Role::Param {
                pending.extend(
                    self.assigned(assignment, Form::Full).map(|value| (assignment.target, value)),
                );
            }
        }
        loop {
            let signs = Signs { quantities: &self.quantities, stoichiometry: &|_| 0 };
            let negative: Vec<_> = pending
                .extract_if(.., |(_, value)| !signs.invariants(value).never_negative)
                .collect();
            if negative.is_empty() {
                return;
            }
            for (param, _) in negative {
                self.quantities.list[param].may_turn_negative = true;
            }
        }
    }

    /// The T of a trigger `time >= T`, where T is a constant above zero.
    pub(super) fn fixed_time(&self, trigger: &Expr) -> Option<Expr> {
        let (_, sides) = fold_parts(trigger, |part, operands: Vec<(&[Op], _)>| {
            (part, operands.into_iter().map(|operand| operand.0).collect::<Vec<_>>())
        });
        let time = match (*trigger.ops.last()?, &sides[..]) {
            (Op::Binary(Binary::GreaterEq | Binary::Equal), &[clock, time])
            | (Op::Binary(Binary::LessEq | Binary::Equal), &[time, clock])
                if clock == TIME =>
            {
                Expr { ops: time.to_vec() }
            }
            _ => return None,
        };
        let value = self.quantities.value(&time);
        (self.quantities.is_fixed(&time) && value > 0.0 && value.is_finite()).then_some(time)
    }

    /// `at …` or `when …`.
    pub(super) fn trigger_text(&mut self, event: &Event) -> Option<String> {
        let full = self.resolve(&event.trigger, Form::Full, event.at)?;
        let is_instant = fold_parts(&full, |part, operands: Vec<bool>| {
            operands.contains(&true)
                || part.last() == Some(&Op::Binary(Binary::Equal)) && part.contains(&TIME[0])
        });
        if self.is_ode && is_instant {
            let message = "a trigger that asks whether the time equals a value fires at that instant; some simulators step over it, so their curves may differ";
            self.report.warn(event.at, message);
        }
        // With another value a param could make it hold from the start, and then it must not fire.
        let is_sure = |time: &Expr| event.at_start || time.leaves().next().is_none();
        if let Some(time) = self.fixed_time(&full).filter(is_sure) {
            return Some(format!("at {}", self.quantities.text(&time)));
        }
        if !self.is_ode && Condition::new(full).is_none() {
            let message = format!(
                "the trigger of event `{}` is not linear in the time, which needs the method `ode`",
                event.name
            );
            return self.report.fail(event.at, message);
        }
        let named = self.resolve(&event.trigger, Form::Named, event.at)?;
        let after = if event.at_start { "" } else { " after start" };
        Some(format!("when {}{after}", self.quantities.text(&named)))
    }

    /// The new number of molecules, or the new value of a param.
    pub(super) fn assigned(&mut self, assignment: &Assignment, form: Form) -> Option<Expr> {
        self.resolve(&times(assignment.value.clone(), &assignment.scale), form, assignment.at)
    }

    /// The value as source, made a whole number of zero or more if it is for an atom.
    pub(super) fn value_text(&mut self, event: &str, assignment: &Assignment) -> Option<String> {
        let (full, mut value) =
            (self.assigned(assignment, Form::Full)?, self.assigned(assignment, Form::Named)?);
        let target = &self.quantities.list[assignment.target];
        if target.role == Role::Atom && !self.is_ode {
            let invariants =
                Signs { quantities: &self.quantities, stoichiometry: &|_| 0 }.invariants(&full);
            let fixed = self.quantities.is_fixed(&full).then(|| self.quantities.value(&full));
            let is_sized = self.wishes.system_size.is_some();
            let to = fixed.map_or("a value that may be".into(), |to| {
                format!("{}, which is", number_text(tidy(to)))
            });
            let sets = format!("event `{event}` sets {} to {to}", target.title);
            if !is_sized && !fixed.map_or(invariants.whole, is_whole) {
                self.report.warn(assignment.at, format!("{sets} no whole number; it is rounded"));
            }
            if is_sized || !fixed.map_or(invariants.whole, |to| to.fract() == 0.0) {
                value = rounded(value);
            }
            if !invariants.never_negative {
                self.report
                    .warn(assignment.at, format!("{sets} negative; the count stops at zero"));
                value = binary(Binary::Max, number(0.0), &value);
            }
        }
        Some(self.quantities.text(&value))
    }

    pub(super) fn set_text(&mut self, target: usize, value: &str) -> String {
        let kind = if self.quantities.list[target].role == Role::Atom { "" } else { "param " };
        format!("set {kind}{} = {value}", self.quantities.name(target))
    }

    /// `X := X + 5` as `add 5*X`, and `X := X - 5` as `remove 5*X`.
    pub(super) fn increment_text(
        &mut self,
        event: &str,
        assignment: &Assignment,
    ) -> Option<String> {
        if self.is_ode || self.wishes.system_size.is_some() {
            return None;
        }
        let full = self.assigned(assignment, Form::Full)?;
        let polynomial = Polynomial::of(&full);
        let (verb, copies) =
            [("add", 1.0), ("remove", -1.0)].into_iter().find_map(|(verb, sign)| {
                let copies = polynomial.offset_from(assignment.target, sign)?;
                let value = self.quantities.value(&copies);
                (self.quantities.is_fixed(&copies) && value > 0.0 && is_whole(value))
                    .then_some((verb, copies))
            })?;
        if verb == "remove" {
            let title = &self.quantities.list[assignment.target].title;
            self.report.warn(assignment.at, format!("event `{event}` may remove more of {title} than there is; the count stops at zero"));
        }
        let copies = self.quantities.copies_text(&copies);
        Some(format!("{verb} {copies}*{}", self.quantities.name(assignment.target)))
    }
}
