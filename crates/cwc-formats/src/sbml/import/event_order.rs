//! Events that fall due at one instant.
//!
//! CWC works out all their values first and then acts in source order. That is SBML's meaning too,
//! once they are sorted by priority, unless one event must see what another did. Then the source
//! spells out SBML's queue, with a param for each event that counts how often it waits in it.

use cwc_core::{Binary, Expr, Leaf, Op};
use rustc_hash::FxHashSet;

use super::Importer;
use super::events::{Assignment, Event};
use super::quantities::{Form, quantity_of, symbol};
use crate::sbml::formula::binary;
use crate::source::Source;

/// How often an event with values from the time of its trigger can wait at once.
const MAX_SLOTS: usize = 16;

/// An event with what it reads and writes.
struct Analysed {
    event: Event,
    trigger: Expr,
    time: Option<f64>,
    reads_time: bool,
    /// At the start.
    priority: Option<f64>,
    /// Whether the priority reads anything, and so may come out otherwise.
    has_open_priority: bool,
    trigger_reads: FxHashSet<usize>,
    /// What it looks at only when its turn comes.
    late_reads: FxHashSet<usize>,
    writes: FxHashSet<usize>,
}

impl Analysed {
    fn may_coincide(&self, other: &Analysed) -> bool {
        match (self.time, other.time) {
            (Some(own), Some(other)) => own == other,
            (Some(_), None) => other.reads_time,
            (None, Some(_)) => self.reads_time,
            (None, None) => true,
        }
    }

    fn affects(&self, reads: &FxHashSet<usize>) -> bool {
        !self.writes.is_disjoint(reads)
    }
}

fn reads(expr: &Expr) -> impl Iterator<Item = usize> {
    expr.leaves().filter_map(quantity_of)
}

/// Every event with each of the others.
fn pairs(events: &[Analysed]) -> impl Iterator<Item = (&Analysed, &Analysed)> {
    let all = events.iter().flat_map(move |a| events.iter().map(move |b| (a, b)));
    all.filter(|(a, b)| !std::ptr::eq(*a, *b))
}

fn needs_queue(events: &[Analysed]) -> bool {
    let sees_another = pairs(events).any(|(a, b)| a.may_coincide(b) && a.affects(&b.late_reads));
    // An event that another sets off may have to go before one that is already waiting.
    let jumps_ahead = events.iter().filter(|event| event.priority.is_some()).count() > 1
        && pairs(events).any(|(a, b)| a.may_coincide(b))
        && pairs(events).any(|(a, b)| a.affects(&b.trigger_reads));
    // A trigger may hold between two events, and neither before nor after them.
    let is_seen_between = events.iter().any(|watcher| {
        let causes = events.iter().filter(|cause| cause.affects(&watcher.trigger_reads));
        causes
            .clone()
            .enumerate()
            .any(|(nth, a)| causes.clone().take(nth).any(|b| a.may_coincide(b)))
    });
    sees_another || jumps_ahead || is_seen_between || events.iter().any(|it| it.has_open_priority)
}

impl Importer<'_> {
    pub(super) fn write_events(&mut self, events: Vec<Event>) -> Source {
        let mut sorted: Vec<Analysed> = Vec::new();
        let ranked = events.iter().filter(|event| event.priority.is_some()).count();
        for event in events.into_iter().filter_map(|event| self.analyse(event, ranked > 1)) {
            sorted.insert(sorted.partition_point(|other| other.priority >= event.priority), event);
        }
        self.check_ties(&sorted);
        let mut source = Source::default();
        if needs_queue(&sorted) {
            self.write_queue(&sorted, &mut source);
        } else {
            for event in &sorted {
                self.write_plain(event, &sorted, &mut source);
            }
        }
        source
    }

    fn analyse(&mut self, event: Event, priorities_matter: bool) -> Option<Analysed> {
        let trigger = self.resolve(&event.trigger, Form::Full, event.at)?;
        let (mut priority, mut has_open_priority) = (None, false);
        if priorities_matter && let Some(expr) = &event.priority {
            let expr = self.resolve(expr, Form::Full, event.at)?;
            if !self.quantities.is_fixed(&expr) {
                self.prefers_ode = Some(format!("the priority of event `{}` changes", event.name));
            }
            has_open_priority = expr.leaves().next().is_some();
            priority = Some(self.quantities.value(&expr));
        }
        let mut late_reads = FxHashSet::default();
        if !event.persistent {
            late_reads.extend(reads(&trigger));
        }
        for assignment in &event.assignments {
            late_reads.extend(reads(&self.resolve(&assignment.scale, Form::Full, event.at)?));
            if !event.values_from_trigger_time {
                late_reads.extend(reads(&self.assigned(assignment, Form::Full)?));
            }
        }
        let reads_time = trigger.ops.contains(&Op::Leaf(Leaf::Time));
        let trigger_reads = reads(&trigger).collect();
        Some(Analysed {
            time: self
                .fixed_time(&trigger)
                .filter(|time| time.leaves().next().is_none())
                .map(|time| self.quantities.value(&time)),
            reads_time,
            priority,
            has_open_priority,
            trigger_reads,
            late_reads,
            writes: event.assignments.iter().map(|assignment| assignment.target).collect(),
            trigger,
            event,
        })
    }

    /// SBML draws lots between events of equal priority, and CWC's events have no chance in them.
    fn check_ties(&mut self, events: &[Analysed]) {
        for (nth, b) in events.iter().enumerate().filter(|(_, b)| b.priority.is_some()) {
            let clashes = |a: &&Analysed| {
                a.priority == b.priority
                    && (a.event.priority == b.event.priority
                        || !a.has_open_priority && !b.has_open_priority)
                    && a.may_coincide(b)
                    && (a.affects(&b.writes)
                        || a.affects(&b.late_reads)
                        || b.affects(&a.late_reads))
            };
            let is_certain =
                |a: &&Analysed| a.trigger == b.trigger || a.time.is_some() && a.time == b.time;
            let rivals = || events[..nth].iter().filter(clashes);
            let Some(a) = rivals().find(is_certain).or_else(|| rivals().next()) else { continue };
            let tie = format!(
                "events `{}` and `{}` have the same `priority`",
                a.event.name, b.event.name
            );
            if is_certain(&a) {
                let fault = "and fall due together; their random order is not supported";
                self.report.error(b.event.at, format!("{tie} {fault}"));
            } else {
                let effect = "if they fall due together they act in this order, not at random";
                self.report.warn(b.event.at, format!("{tie}; {effect}"));
            }
        }
    }

    fn write_plain(&mut self, own: &Analysed, all: &[Analysed], source: &mut Source) -> Option<()> {
        let Event { name, at, comment, assignments, .. } = &own.event;
        let trigger = self.trigger_text(&own.event)?;
        if source.is_full() {
            return None;
        }
        // Two `add`s at one instant would both count, where in SBML the later assignment wins.
        let is_alone = all.iter().all(|other| {
            std::ptr::eq(other, own) || !own.may_coincide(other) || !own.affects(&other.writes)
        });
        let mut actions = Vec::new();
        for assignment in assignments {
            if is_alone && let Some(increment) = self.increment_text(name, assignment) {
                actions.push(increment);
            } else {
                let value = self.value_text(name, assignment)?;
                actions.push(self.set_text(assignment.target, &value));
            }
        }
        source.event(*at, name, &format!("{trigger} do {}", actions.join(", ")), comment);
        Some(())
    }

    fn write_queue(&mut self, events: &[Analysed], source: &mut Source) -> Option<()> {
        let origin = events[0].event.at;
        let ready = self.flag("queue_ready", 1.0, origin);
        let comment =
            "These events can affect one another, so they queue and act one at a time, as in SBML.";
        source.line(origin, "", comment);
        let label = self.labels.fresh("next_in_queue");
        source.event(origin, &label, &format!("when not {ready} do set param {ready} = 1"), "");
        let due = |it: &Analysed| self.flag(&format!("{}_due", it.event.name), 0.0, it.event.at);
        let dues = Vec::from_iter(events.iter().map(due));
        for (nth, own @ Analysed { event, .. }) in events.iter().enumerate() {
            let (Event { name, at, .. }, due) = (event, &dues[nth]);
            // Each event that bears on its trigger may set it off once more before its turn.
            let causes = events.iter().filter(|other| other.affects(&own.trigger_reads)).count();
            let slots = if event.persistent { (1 + causes).min(MAX_SLOTS) } else { 1 };
            let (mut on_trigger, mut actions) =
                (format!("set param {due} = {due} + 1"), String::new());
            let mut is_limited = false;
            for assignment in &event.assignments {
                let mut assignment = assignment.clone();
                let full = self.resolve(&assignment.value, Form::Full, *at)?;
                if event.values_from_trigger_time && !self.quantities.is_fixed(&full) {
                    let [keep, advance] = self.keep_value(name, &mut assignment, due, slots)?;
                    (on_trigger, actions) = (on_trigger + &keep, actions + &advance);
                    is_limited |= slots > 1;
                }
                let value = self.value_text(name, &assignment)?;
                actions += &(self.set_text(assignment.target, &value) + ", ");
            }
            let trigger = self.trigger_text(event)?;
            if source.is_full() {
                return None;
            }
            source.paragraph();
            let label = self.labels.fresh(&format!("{name}_triggered"));
            source.event(*at, &label, &format!("{trigger} do {on_trigger}"), "");
            if !event.persistent {
                let test = self.resolve(&event.trigger, Form::Named, *at)?;
                let test = self.quantities.text(&test);
                let text = format!("when {due} and not ({test}) do set param {due} = 0");
                source.event(*at, &self.labels.fresh(&format!("{name}_cancelled")), &text, "");
            }
            if is_limited {
                let label = self.labels.fresh(&format!(
                    "{name} waits more than {slots} times at once, which is the limit"
                ));
                source.event(
                    *at,
                    &label,
                    &format!("when {due} > {slots} do set param {due} = 0 / 0"),
                    "ends the run with an error",
                );
            }
            let turn = self.turn(events, nth, &dues)?;
            let text = format!(
                "when {due} and {ready}{turn} do {actions}set param {due} = {due} - 1, set param {ready} = 0"
            );
            source.event(*at, name, &text, &event.comment);
        }
        Some(())
    }

    /// The condition that no event waits that goes before this one.
    fn turn(&mut self, events: &[Analysed], nth: usize, dues: &[String]) -> Option<String> {
        let (own, mut text) = (&events[nth], String::new());
        for (at, other) in events.iter().enumerate().filter(|it| it.0 != nth) {
            match (&other.event.priority, &own.event.priority) {
                (Some(theirs), Some(ours)) if other.has_open_priority || own.has_open_priority => {
                    let op = if at < nth { Binary::GreaterEq } else { Binary::Greater };
                    let test =
                        self.resolve(&binary(op, theirs.clone(), ours), Form::Named, own.event.at)?;
                    text += &format!(" and not ({} and {})", dues[at], self.quantities.text(&test));
                }
                _ if at < nth => text += &format!(" and not {}", dues[at]),
                _ => {}
            }
        }
        Some(text)
    }

    /// Has an assignment read a param that holds its value from the time of the trigger. Gives the
    /// actions that keep the value, and those that move up the values of later waits.
    fn keep_value(
        &mut self,
        event: &str,
        assignment: &mut Assignment,
        due: &str,
        waits: usize,
    ) -> Option<[String; 2]> {
        let value = self.resolve(&assignment.value, Form::Named, assignment.at)?;
        let value = self.quantities.text(&value);
        let preferred = format!("{event}_{}", self.quantities.list[assignment.target].name);
        let first = self.quantities.add_flag(&preferred, 0.0, assignment.at, "");
        let kept = &mut self.quantities.list[first];
        (kept.forms, kept.may_turn_negative) = ([(); 3].map(|()| Some(symbol(first))), true);
        assignment.value = symbol(first);
        let mut slots = vec![self.quantities.name(first)];
        if waits == 1 {
            return Some([format!(", set param {} = {value}", slots[0]), String::new()]);
        }
        slots.extend((1..waits).map(|_| self.flag(&preferred, 0.0, assignment.at)));
        let keep =
            |(nth, slot)| format!(", set param {slot} = if({due} == {nth}, {value}, {slot})");
        let advance = |pair: &[String]| format!("set param {} = {}, ", pair[0], pair[1]);
        Some([
            slots.iter().enumerate().map(keep).collect(),
            slots.windows(2).map(advance).collect(),
        ])
    }

    fn flag(&mut self, preferred: &str, value: f64, at: usize) -> String {
        let param = self.quantities.add_flag(preferred, value, at, "");
        self.quantities.name(param)
    }
}
