//! The strongly connected components of a chain, and what becomes of a run that enters each.

use std::ops::Range;

use crate::rows::Rows;
use crate::task::Meter;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A run leaves it for good, sooner or later.
    Transient,
    /// A run stays in it.
    Bottom,
    /// It is unexplored, or leads only to states that are.
    Unexplored,
}

#[derive(Default)]
pub struct Components {
    /// The component of each state. One comes after all that it leads to.
    pub of: Vec<u32>,
    pub kinds: Vec<Kind>,
    members: Vec<u32>,
    outlets: Vec<u32>,
    /// Where each component ends in `members`, and in `outlets`.
    ends: Vec<[u32; 2]>,
}

const NONE: u32 = u32::MAX;
/// In place of the index of a state whose component is complete.
const PLACED: u32 = NONE - 1;

/// A state on the path of the search.
struct Visit<'a> {
    state: u32,
    /// The least index that it reaches.
    low: u32,
    /// How many outlets were pending when it was entered.
    outlets: u32,
    /// Those that are yet to be tried.
    targets: &'a [u32],
}

impl Components {
    /// Tarjan's algorithm from `start`, without recursion. A component that leads only to unexplored
    /// states counts as a bottom one if it has a state below `core`.
    pub async fn new(rows: &Rows, states: u32, start: u32, core: u32, meter: &Meter) -> Components {
        let mut found = Components { of: vec![NONE; states as usize], ..Components::default() };
        // A state's place on `stack` serves as its index.
        let mut places = vec![NONE; states as usize];
        let visit =
            |state, low, outlets| Visit { state, low, outlets, targets: rows.targets(state) };
        let (mut stack, mut path, mut outlets) =
            (vec![start], vec![visit(start, 0, 0)], Vec::new());
        places[start as usize] = 0;
        while let Some(last) = path.last_mut() {
            if let Some(&target) = last.targets.split_off_first() {
                match places[target as usize] {
                    NONE => {
                        places[target as usize] = stack.len() as u32;
                        path.push(visit(target, stack.len() as u32, outlets.len() as u32));
                        stack.push(target);
                    }
                    PLACED => outlets.push(target),
                    place => last.low = last.low.min(place),
                }
                continue;
            }
            let Visit { state, low, outlets: before, .. } = *last;
            path.pop();
            if low == places[state as usize] {
                found.add(&stack[low as usize..], &outlets[before as usize..], rows, core);
                stack.drain(low as usize..).for_each(|member| places[member as usize] = PLACED);
                outlets.truncate(before as usize);
                outlets.push(state);
            } else if let Some(parent) = path.last_mut() {
                parent.low = parent.low.min(low);
            }
            meter.spend(150).await;
        }
        found
    }

    /// All that `members` lead to has been added before. `outlets` are the targets outside it.
    fn add(&mut self, members: &[u32], outlets: &[u32], rows: &Rows, core: u32) {
        let mut kinds = outlets.iter().map(|&target| self.kind(target)).peekable();
        let leaks = kinds.peek().is_some();
        let kind = if kinds.any(|kind| kind != Kind::Unexplored) {
            Kind::Transient
        } else if !rows.has(members[0]) || leaks && members.iter().all(|&state| state >= core) {
            Kind::Unexplored
        } else {
            Kind::Bottom
        };
        self.kinds.push(kind);
        members.iter().for_each(|&state| self.of[state as usize] = self.ends.len() as u32);
        self.members.extend(members);
        self.outlets.extend(outlets);
        self.ends.push([self.members.len() as u32, self.outlets.len() as u32]);
    }

    pub fn kind(&self, state: u32) -> Kind {
        let component = self.of.get(state as usize).and_then(|&of| self.kinds.get(of as usize));
        component.copied().unwrap_or(Kind::Unexplored)
    }

    pub fn members(&self, component: usize) -> &[u32] {
        &self.members[self.span(component, 0)]
    }

    /// The targets of the transitions that leave a component, some more than once.
    pub fn outlets(&self, component: usize) -> &[u32] {
        &self.outlets[self.span(component, 1)]
    }

    fn span(&self, component: usize, list: usize) -> Range<usize> {
        let start = component.checked_sub(1).map_or(0, |before| self.ends[before][list]);
        start as usize..self.ends[component][list] as usize
    }
}
