//! One compartment through a run. A first pass finds its ancestors, and a second records them and it.

use std::ops::Range;

use cwc_core::rewrite::Side;
use cwc_core::{Atom, Atoms, Label, RunError};
use serde::{Deserialize, Serialize};

use super::lineage::{Lineage, Role};
use super::rerun::Rerun;
use super::{Report, Task};
use crate::live::Cause;

const MOST_CURVES: usize = 48;
const MOST_SAMPLES: u32 = 1000;
/// Beyond these, divisions and fusions are only counted.
const MOST_MARKS: usize = 1000;
/// Beyond these, the oldest are forgotten, and a line of ancestors begins later.
const MOST_BIRTHS: usize = 1 << 21;
const STEPS_AT_ONCE: u64 = 256;

/// The life of a compartment, and before that of its ancestors.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Trail {
    /// The label of each, from after so many steps and events. Empty while they are sought.
    pub line: Vec<(u64, Label)>,
    /// The first is when the first ancestor came, or the run began.
    pub times: Vec<f64>,
    /// One for each atom that it has had on a side.
    pub curves: Vec<Curve>,
    /// Whether there are more such atoms.
    pub has_more_curves: bool,
    /// What happened to it when.
    pub marks: Vec<(f64, Mark)>,
    /// Whether there were too many to keep.
    pub has_more_marks: bool,
    /// When and how it ended.
    pub end: Option<(f64, End)>,
    /// The time up to which this is known.
    pub reached: f64,
}

/// The copies of one atom.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Curve {
    /// Which.
    pub atom: Atom,
    /// Its name.
    pub name: String,
    /// Or else loose in the content.
    pub is_on_wrap: bool,
    /// At each of [`Trail::times`].
    pub values: Vec<f64>,
}

/// Something that a compartment has lived through.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Mark {
    /// It got a sister.
    Division,
    /// It kept a share of its content, and got no sister.
    Partition,
    /// Another joined it.
    Fusion,
}

/// How a compartment has ended.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum End {
    /// It was removed or dissolved.
    Died,
    /// It joined another.
    Fused,
}

struct Birth {
    changes: u64,
    mother: Label,
    offspring: Range<Label>,
}

struct Sighting {
    place: usize,
    around: Label,
    sides: [Atoms; 2],
}

pub struct Follower {
    lineage: Lineage,
    /// During the first pass, the start of the second.
    start: Option<Rerun>,
    target: (Label, u64),
    births: Vec<Birth>,
    /// Into the trail's line.
    generation: usize,
    /// Where it was last seen, once it has been.
    place: Option<usize>,
    next_sample: u32,
    trail: Trail,
}

impl Follower {
    pub fn new(rerun: Rerun, label: Label, changes: u64) -> Follower {
        Follower {
            start: Some(rerun.clone()),
            lineage: Lineage::new(rerun),
            target: (label, changes),
            births: Vec::new(),
            generation: 0,
            place: None,
            next_sample: 0,
            trail: Trail::default(),
        }
    }

    /// One change of the first pass. Says whether the compartment is still to come.
    fn seek(&mut self) -> Result<bool, RunError> {
        let (lineage, (label, changes)) = (&mut self.lineage, self.target);
        let next_label = lineage.rerun.simulation().places().map(|places| places.next_label());
        let is_born = lineage.has_only_steps() && next_label.is_none_or(|next| label < next);
        if is_born || lineage.rerun.run.changes() >= changes {
            return Ok(false);
        }
        let has_moved = lineage.advance(f64::INFINITY, (usize::MAX, 0))?;
        if self.births.len() >= MOST_BIRTHS {
            self.births.drain(..MOST_BIRTHS / 2);
        }
        let changes = lineage.rerun.run.changes();
        for fate in lineage.fates.drain(..).filter(|fate| !fate.offspring.is_empty()) {
            self.births.push(Birth { changes, mother: fate.label, offspring: fate.offspring });
        }
        Ok(has_moved)
    }

    fn begin(&mut self, start: Rerun) {
        let (mut label, line) = (self.target.0, &mut self.trail.line);
        for birth in std::mem::take(&mut self.births).iter().rev() {
            if birth.offspring.contains(&label) {
                line.push((birth.changes, std::mem::replace(&mut label, birth.mother)));
            }
        }
        line.push((0, label));
        line.reverse();
        self.lineage = Lineage::new(start);
        self.record_if_there();
    }

    fn label(&self) -> Label {
        self.trail.line[self.generation].1
    }

    fn sight(&self, label: Label) -> Option<Sighting> {
        let simulation = self.lineage.rerun.simulation();
        let Some(places) = simulation.places() else {
            let term = simulation.term();
            let node = term.nodes().find(|&node| term.label(node) == label)?;
            let sides = [term.wrap(node), term.atoms(node)].map(|it| it.iter().copied().collect());
            return Some(Sighting { place: node, around: term.label(term.parent(node)), sides });
        };
        let kept = self.place.filter(|&place| places.label(place) == label);
        let place =
            kept.or_else(|| (label < places.next_label()).then(|| places.find(label))?)?;
        Some(Sighting {
            place,
            around: places.label(places.parent(place)),
            sides: places.sides(place),
        })
    }

    fn record_if_there(&mut self) -> bool {
        let Some(sighting) = self.sight(self.label()) else { return false };
        self.place = Some(sighting.place);
        self.trail.add(&self.lineage.rerun, self.lineage.rerun.reached(), &sighting.sides);
        true
    }

    /// One change or sample of the second pass. Says whether there was one.
    fn record(&mut self, until: f64) -> Result<bool, RunError> {
        let (label, changes) = (self.label(), self.lineage.rerun.run.changes());
        let has_moved = match self.lineage.is_fixed() {
            true => self.lineage.rerun.advance(until, STEPS_AT_ONCE)?,
            false => self.lineage.advance(until, (self.place.unwrap_or(usize::MAX), label))?,
        };
        let Lineage { rerun, fates, .. } = &self.lineage;
        let (sampled, samples) = (rerun.run.sampled(), rerun.run.model().settings.samples());
        if rerun.run.changes() > changes && !self.lineage.is_fixed() {
            let role = fates.iter().find(|fate| fate.label == label).map(|fate| fate.role);
            self.note_change(role.unwrap_or_default());
        }
        if self.next_sample < sampled && self.trail.end.is_none() {
            self.next_sample = sampled - 1 + samples.div_ceil(MOST_SAMPLES);
            if self.place.is_some() {
                self.record_if_there();
            }
        }
        Ok(has_moved)
    }

    fn note_change(&mut self, role: Role) {
        let (rerun, label) = (&self.lineage.rerun, self.label());
        let time = rerun.simulation().time();
        let next = self.trail.line.get(self.generation + 1);
        let daughter = next.filter(|next| next.0 <= rerun.run.changes()).map(|next| next.1);
        let is_step = rerun.run.last_change().is_some_and(|it| matches!(it.cause, Cause::Step(_)));
        let is_in_place = match rerun.simulation().places() {
            Some(places) => self.place.is_some_and(|place| places.label(place) == label),
            // The steps of a reaction network leave its compartments alone.
            None => is_step,
        };
        if is_in_place && daughter.is_none() && role == Role::default() {
            return;
        }
        let mut mark = match role {
            Role { divides: true, .. } => Some(Mark::Division),
            Role { fuses: true, .. } => Some(Mark::Fusion),
            Role { partitions: true, .. } => Some(Mark::Partition),
            _ => None,
        };
        if let Some(daughter) = daughter {
            let around = |label| self.sight(label).map(|sighting| sighting.around);
            // What was made inside a daughter is no daughter itself, and has no past.
            if around(label) != around(daughter) {
                let line = self.trail.line[self.generation + 1..].to_vec();
                (self.trail, self.generation, mark) = (Trail { line, ..Trail::default() }, 0, None);
            } else {
                self.generation += 1;
            }
        }
        let was_there = self.place.is_some();
        let Some(Sighting { place, sides, .. }) = self.sight(self.label()) else {
            if was_there {
                self.trail.end(time, if role.fuses { End::Fused } else { End::Died });
            }
            return;
        };
        self.place = Some(place);
        let has_room = self.trail.marks.len() < MOST_MARKS;
        self.trail.has_more_marks |= mark.is_some() && !has_room;
        self.trail.marks.extend(mark.filter(|_| has_room).map(|mark| (time, mark)));
        if self.trail.times.is_empty() || (mark.is_some() && has_room) {
            self.trail.add(&self.lineage.rerun, time, &sides);
        }
    }
}

impl Trail {
    fn add(&mut self, rerun: &Rerun, time: f64, sides: &[Atoms; 2]) {
        for side in [Side::Content, Side::Wrap] {
            let is_on_wrap = side == Side::Wrap;
            for (atom, _) in sides[side as usize].iter() {
                if self.curves.iter().any(|it| (it.atom, it.is_on_wrap) == (atom, is_on_wrap)) {
                    continue;
                } else if self.curves.len() == MOST_CURVES {
                    self.has_more_curves = true;
                    break;
                }
                let name = rerun.run.model().alphabet.name(atom).to_owned();
                self.curves.push(Curve {
                    atom,
                    name,
                    is_on_wrap,
                    values: vec![0.0; self.times.len()],
                });
            }
        }
        // A run that comes to rest is at its end at once, but has been like this since its last step.
        let since = rerun.simulation().time();
        let is_new = since < time && self.times.last().is_none_or(|&last| last < since);
        for time in [since, time].into_iter().skip(usize::from(!is_new)) {
            self.times.push(time);
            for curve in &mut self.curves {
                let side = if curve.is_on_wrap { Side::Wrap } else { Side::Content };
                curve.values.push(sides[side as usize].count(curve.atom) as f64);
            }
        }
    }

    /// Draws the curves on to that time.
    fn end(&mut self, time: f64, end: End) {
        self.end = Some((time, end));
        self.times.push(time);
        self.curves.iter_mut().for_each(|it| it.values.extend(it.values.last().copied()));
    }
}

impl Task for Follower {
    fn work(&mut self, until: f64) -> Result<bool, RunError> {
        for _ in 0..if self.lineage.is_fixed() { 1 } else { STEPS_AT_ONCE / 8 } {
            if self.start.is_none() {
                if self.trail.end.is_some() || !self.record(until)? {
                    return Ok(false);
                }
            } else if !self.seek()?
                && let Some(start) = self.start.take()
            {
                self.begin(start);
            }
        }
        Ok(true)
    }

    fn report(&self) -> Report {
        let (mut trail, rerun) = (self.trail.clone(), &self.lineage.rerun);
        if self.start.is_none() {
            trail.reached = if trail.end.is_some() { f64::INFINITY } else { rerun.reached() };
            let is_there = trail.end.is_none() && self.place.is_some();
            if let Some(sighting) = is_there.then(|| self.sight(self.label())).flatten() {
                trail.add(rerun, trail.reached, &sighting.sides);
            }
        }
        Report::Trail(trail)
    }
}
