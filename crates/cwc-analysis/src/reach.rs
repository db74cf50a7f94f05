//! Can a condition ever hold?

use std::rc::Rc;

use cwc_core::events::State;
use cwc_core::{Formula, Model, Store};

use crate::explore::BreadthFirst;
use crate::goal::{Verdict, judge_state, reads_time};
use crate::space::Space;
use crate::{Cut, Error, Limits, Task};

/// The answer to [`reach`].
#[derive(Clone, Debug)]
pub enum Reachability {
    /// By this path, which is a shortest one.
    Yes(Path),
    /// All of the `states` that could lead to one were looked at.
    No {
        /// How many those are.
        states: u32,
    },
    /// None is among these `states`, but there are more.
    NotWithinLimit {
        /// How many were searched.
        states: u32,
        /// Why the search stopped.
        cut: Cut,
    },
}

/// Steps from the starting term.
#[derive(Clone, Debug)]
pub struct Path {
    /// Holds the compartments of the terms.
    pub store: Store,
    /// Once the events of time 0 have fired; one of its outcomes if it is drawn.
    pub start: State,
    /// Each rule that fires, with the state after it and after the events that it sets off.
    pub steps: Vec<(usize, State)>,
}

/// Looks for a path with the fewest steps that satisfies `eventually` or `until`, or that breaks
/// `always`. Time bounds play no part: any path can be taken in any time above zero.
pub fn reach(model: Rc<Model>, formula: Formula, limits: Limits) -> Task<Reachability> {
    Task::new(|meter| async move {
        if reads_time(&formula) {
            return Err(Error::ReadsTime("the condition".into()));
        }
        let mut space = Space::timeless(model, limits)?;
        let mut walk = BreadthFirst::default();
        // How each state was first reached: its parent and the rule.
        let mut origins = vec![(0, 0); space.len() as usize];
        let mut open = Vec::new();
        loop {
            for state in open.len() as u32..space.len() {
                match judge_state(&formula, &mut space, state)? {
                    Verdict::Reached => return Ok(Reachability::Yes(path(space, &origins, state))),
                    verdict => open.push(verdict == Verdict::Open),
                }
                meter.spend(space.take_effort()).await;
            }
            while open.get(walk.next as usize) == Some(&false) {
                walk.next += 1;
            }
            if walk.is_over(&space) {
                let states = space.len() - u32::from(space.has_drawn_start());
                return Ok(match walk.summary.cut {
                    Some(cut) => Reachability::NotWithinLimit { states, cut },
                    None => Reachability::No { states },
                });
            }
            walk.step(&mut space)?;
            for edge in &walk.edges {
                if edge.target as usize == origins.len() {
                    origins.push((walk.next - 1, edge.rule));
                    space.reserve(17);
                }
            }
            meter.report(space.len(), None);
            meter.spend(space.take_effort()).await;
        }
    })
}

fn path(space: Space, origins: &[(u32, u32)], mut state: u32) -> Path {
    let mut steps = Vec::new();
    while state != 0
        && let (parent, rule) = origins[state as usize]
        && space.is_term(parent)
    {
        steps.push((rule as usize, space.state(state)));
        state = parent;
    }
    steps.reverse();
    Path { start: space.state(state), steps, store: space.store }
}
