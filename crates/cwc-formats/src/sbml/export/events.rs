//! Events as SBML's, whose assignments do not add up and whose order is by priority.

use cwc_core::{Action, Binary, Event, Expr, Leaf, Trigger};
use rustc_hash::FxHashMap;

use super::rates::plus;
use super::{ExportError, Writer, escaped};
use crate::sbml::formula::{binary, leaf, number, times};

struct Assignment {
    target: Leaf,
    value: Expr,
    /// Whether the value builds on the target's own, as `add` and `remove` do.
    is_relative: bool,
}

impl Writer<'_> {
    pub(super) fn events(&mut self) -> Result<String, ExportError> {
        let mut out = String::new();
        let events = &self.model.events;
        for (nth, event) in events.iter().enumerate() {
            let mut assignments = self.assignments(event)?;
            let (trigger, at_start) = self.trigger(event, &mut assignments)?;
            let trigger = self.math(&trigger, true)?;
            // `set` takes its value before any event of the instant acts, and `add` after earlier ones.
            let parts = [false, true].map(|relative| {
                Vec::from_iter(assignments.iter().filter(|a| a.is_relative == relative))
            });
            let is_split = parts.iter().all(|part| !part.is_empty());
            for (part, is_relative) in
                parts.iter().zip([false, true]).filter(|(part, _)| !part.is_empty())
            {
                let id = self.id(&event.name);
                out += &format!(
                    "      <event id=\"{id}\" name=\"{}\" useValuesFromTriggerTime=\"{}\">\n        <trigger initialValue=\"{}\" persistent=\"true\">{trigger}</trigger>\n",
                    escaped(&event.name),
                    !is_relative,
                    !at_start
                );
                if events.len() > 1 || is_split {
                    let priority =
                        number((2 * (events.len() - nth) - usize::from(is_relative)) as f64);
                    out +=
                        &format!("        <priority>{}</priority>\n", self.math(&priority, false)?);
                }
                out += "        <listOfEventAssignments>\n";
                for Assignment { target, value, .. } in part {
                    let (id, value) = (self.id_of(*target), self.math(value, false)?);
                    out += &format!(
                        "          <eventAssignment variable=\"{id}\">{value}</eventAssignment>\n"
                    );
                }
                out += "        </listOfEventAssignments>\n      </event>\n";
            }
        }
        Ok(out)
    }

    /// The condition, and whether it can fire at time 0. A periodic event counts its own firings.
    fn trigger(
        &mut self,
        event: &Event,
        assignments: &mut Vec<Assignment>,
    ) -> Result<(Expr, bool), ExportError> {
        let (time, every) = match &event.trigger {
            Trigger::At { time, every } => (*time, *every),
            Trigger::Init => unreachable!("a drawn `init` is refused"),
            Trigger::When { condition, at_start } => {
                return Ok((self.formulas.written_out(condition.expr(), &[])?, *at_start));
            }
        };
        let mut due = number(time);
        if let Some(every) = every {
            let firings = self.add_parameter(&format!("{}_firings", event.name), Some(0.0), true);
            due = plus(times(leaf(firings), &number(every)), time);
            assignments.push(Assignment {
                target: firings,
                value: plus(leaf(firings), 1.0),
                is_relative: true,
            });
        }
        Ok((binary(Binary::GreaterEq, leaf(Leaf::Time), &due), true))
    }

    /// One for each species or param, however many actions change it.
    fn assignments(&self, event: &Event) -> Result<Vec<Assignment>, ExportError> {
        let (mut assignments, mut positions) = (Vec::<Assignment>::new(), FxHashMap::default());
        for action in &event.actions {
            let targets = match *action {
                Action::Put { .. }
                | Action::Each(_)
                | Action::Stop
                | Action::AddReal { .. }
                | Action::Method(..) => {
                    unreachable!("these actions are refused")
                }
                Action::SetParam { param, .. } => vec![(Leaf::Param(param), None)],
                Action::Set { atom, place, .. } | Action::Add { atom, place, .. } => {
                    let targets = self.network.targets(atom, place);
                    targets.map(|(species, marker)| (Leaf::Count(species), marker)).collect()
                }
            };
            for (target, marker) in targets {
                let at = *positions.entry(target).or_insert_with(|| {
                    assignments.push(Assignment { target, value: leaf(target), is_relative: true });
                    assignments.len() - 1
                });
                let Assignment { value: old, is_relative, .. } = &mut assignments[at];
                let new = match *action {
                    Action::Add { copies, .. } if copies < 0 => {
                        binary(Binary::Max, number(0.0), &plus(old.clone(), copies as f64))
                    }
                    Action::Add { copies, .. } => plus(old.clone(), copies as f64),
                    Action::Set { ref value, .. } | Action::SetParam { ref value, .. } => {
                        *is_relative = false;
                        self.formulas.written_out(value, &[])?
                    }
                    Action::Put { .. }
                    | Action::Each(_)
                    | Action::Stop
                    | Action::AddReal { .. }
                    | Action::Method(..) => continue,
                };
                *old = self.formulas.if_marked(marker, new, old);
                self.formulas.spend(old.ops.len())?;
            }
        }
        Ok(assignments)
    }
}
