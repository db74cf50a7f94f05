//! A chain, or the part of it that has been opened, small enough to draw.

mod grid;
mod layout;

use std::rc::Rc;

use cwc_core::{Model, Store, Term};
use serde::{Deserialize, Serialize};

use crate::space::{Edge, Space, require_one_start};
use crate::task::Meter;
use crate::{Cut, Error, Limits, StateText, Task};
pub use layout::{Frame, Layout, Pair, Route};

/// A chain of up to this many states is shown whole at once.
const SMALL: u32 = 36;
/// A larger one is opened until it has this many.
const FIRST_VIEW: u32 = 6;
const MAX_EDGES: usize = 1_000;
const MAX_TEXT: usize = 1 << 18;

/// States, in the order in which they were found, and the steps between them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Graph {
    /// One for each state; node 0 is the start.
    pub nodes: Vec<Node>,
    /// Ordered by their earlier node.
    pub links: Vec<Link>,
    /// The states whose steps are shown, in the order in which they were opened.
    pub opened: Vec<u32>,
    /// Why a state that was asked for stays closed.
    pub cut: Option<Cut>,
}

/// One state of a [`Graph`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    /// Its term and params.
    pub state: StateText,
    /// Roughly how many membranes and labels a diagram of the term shows.
    pub parts: u64,
    /// What is known of its steps.
    pub kind: NodeKind,
    /// The rules that change nothing here, with their rates.
    pub loops: Vec<(u32, f64)>,
}

/// What is known of the steps of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum NodeKind {
    /// Its steps have not been listed.
    Closed,
    /// Its steps are shown.
    Open,
    /// It has no step.
    DeadEnd,
}

/// All the steps between two states, each as a rule and a rate.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Link {
    /// The node with the lower number.
    pub earlier: usize,
    /// The node with the higher number.
    pub later: usize,
    /// From the earlier to the later.
    pub forward: Vec<(u32, f64)>,
    /// From the later to the earlier.
    pub backward: Vec<(u32, f64)>,
}

impl Graph {
    /// The most nodes that a graph gets.
    pub const MAX_STATES: u32 = 200;

    /// Whether it shows the whole chain.
    pub fn is_complete(&self) -> bool {
        self.opened.len() == self.nodes.len() && self.cut != Some(Cut::Draw)
    }
}

/// Opens these states in turn; a state keeps its number when more are added to the list. With
/// none, opens the whole chain if it is small, and otherwise the states nearest the start.
pub fn graph(model: Rc<Model>, open: Vec<u32>) -> Task<Graph> {
    Task::new(|meter| async move {
        require_one_start(&model, "a drawing of the chain")?;
        let mut builder = GraphBuilder::new(model.clone())?;
        if !open.is_empty() {
            for node in open {
                let is_past_lost = builder.lost().is_some_and(|lost| node >= lost);
                builder.open(node.saturating_add(is_past_lost.into()), &meter).await?;
            }
            return Ok(builder.finish());
        }
        builder.spread(SMALL + 1, &meter).await?;
        if builder.space.len() > SMALL {
            builder = GraphBuilder::new(model)?;
            builder.spread(FIRST_VIEW, &meter).await?;
        }
        Ok(builder.finish())
    })
}

fn parts(store: &Store, term: &Term) -> u64 {
    let kinds = |atoms: &cwc_core::Atoms| atoms.as_slice().len() as u64;
    let own = |(id, copies): (_, u64)| {
        copies.min(3) * (1 + kinds(&store[id].wrap) + kinds(&store[id].content.atoms))
    };
    kinds(&term.atoms) + store.census(term).into_iter().map(own).sum::<u64>()
}

struct GraphBuilder {
    space: Space,
    graph: Graph,
    edges: Vec<(u32, Edge)>,
}

impl GraphBuilder {
    fn new(model: Rc<Model>) -> Result<GraphBuilder, Error> {
        let limits =
            Limits { states: Graph::MAX_STATES, bytes: 200_000_000, effort: 3_000_000_000 };
        Ok(GraphBuilder {
            space: Space::timeless(model, limits)?,
            graph: Graph::default(),
            edges: Vec::new(),
        })
    }

    async fn spread(&mut self, enough: u32, meter: &Meter) -> Result<(), Error> {
        for state in 0..enough {
            if self.space.len() < enough {
                self.open(state, meter).await?;
            }
        }
        Ok(())
    }

    async fn open(&mut self, state: u32, meter: &Meter) -> Result<(), Error> {
        if state >= self.space.len() || self.graph.opened.contains(&state) {
            return Ok(());
        }
        let mut edges = Vec::new();
        let cut = match self.edges.len() {
            MAX_EDGES.. => Some(Cut::Edges(MAX_EDGES as u32)),
            _ => self.space.expand(state, &mut edges)?,
        };
        match cut {
            Some(cut) => self.graph.cut = Some(cut),
            None => self.graph.opened.push(state),
        }
        self.edges.extend(edges.into_iter().map(|edge| (state, edge)));
        meter.spend(self.space.take_effort()).await;
        Ok(())
    }

    /// The state that stands for what is cut off draws. It is no term, so it gets no node.
    fn lost(&self) -> Option<u32> {
        (0..self.space.len()).find(|&state| self.space.is_lost(state))
    }

    fn finish(mut self) -> Graph {
        let lost = self.lost().unwrap_or(u32::MAX);
        let states = (0..self.space.len()).filter(|&state| state != lost);
        let nodes = states.map(|state| self.node(state)).collect();
        if lost != u32::MAX {
            self.graph.cut.get_or_insert(Cut::Draw);
            self.edges.retain(|entry| entry.1.target != lost);
            let ends = self.edges.iter_mut().flat_map(|entry| [&mut entry.0, &mut entry.1.target]);
            for state in ends.chain(&mut self.graph.opened) {
                *state -= u32::from(*state > lost);
            }
        }
        let mut links: Vec<Link> = Vec::new();
        for &(source, edge) in self.edges.iter().filter(|(source, edge)| *source != edge.target) {
            let ends = (source.min(edge.target) as usize, source.max(edge.target) as usize);
            let found = links.binary_search_by_key(&ends, |link| (link.earlier, link.later));
            let at = found.unwrap_or_else(|at| {
                links.insert(at, Link { earlier: ends.0, later: ends.1, ..Link::default() });
                at
            });
            let link = &mut links[at];
            let steps = if source < edge.target { &mut link.forward } else { &mut link.backward };
            steps.push((edge.rule, edge.rate));
        }
        Graph { nodes, links, ..self.graph }
    }

    fn node(&self, number: u32) -> Node {
        let (state, store) = (self.space.state(number), &self.space.store);
        let own = || self.edges.iter().filter(|entry| entry.0 == number).map(|entry| entry.1);
        Node {
            state: StateText::new(&self.space.model, store, &state, MAX_TEXT),
            parts: parts(store, &state.term),
            kind: match own().next() {
                Some(_) => NodeKind::Open,
                None if self.graph.opened.contains(&number) => NodeKind::DeadEnd,
                None => NodeKind::Closed,
            },
            loops: own()
                .filter(|edge| edge.target == number)
                .map(|edge| (edge.rule, edge.rate))
                .collect(),
        }
    }
}
