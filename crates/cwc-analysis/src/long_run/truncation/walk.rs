//! Random walks on a chain.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::region::Region;
use crate::Error;
use crate::moments::order_by;
use crate::rows::Rows;
use crate::space::Edge;
use crate::task::Meter;

/// The steps over which the rules are compared.
const SAMPLE_STEPS: usize = 1_000;

/// Rules that fire this many times more often than all slower ones are slowed to [`NARROW_GAP`].
const WIDE_GAP: f64 = 100.0;
const NARROW_GAP: f64 = 5.0;

/// Another state, drawn by the rates; `None` if there is none, or the state has no row.
pub fn step(rows: &Rows, state: u32, random: &mut Xoshiro256PlusPlus) -> Option<u32> {
    let mut left = random.random::<f64>() * rows.exit_rate(state);
    let mut exits = rows.exits(state).peekable();
    while let Some((target, rate)) = exits.next() {
        left -= rate;
        if left < 0.0 || exits.peek().is_none() {
            return Some(target);
        }
    }
    None
}

/// A walk with rows of its own, so that it leaves the region as it is. It stands still at a state
/// that the limits do not let it leave.
pub struct Walk {
    pub state: u32,
    /// The states that it has left, some more than once.
    pub path: Vec<u32>,
    pub is_cut: bool,
    /// A factor on the rate of each rule.
    speeds: Vec<f64>,
    rows: Rows,
    edges: Vec<Edge>,
}

impl Walk {
    pub fn new(region: &Region, state: u32) -> Walk {
        let speeds = vec![1.0; region.space.model.rules.len()];
        let (rows, edges) = (Rows::default(), Vec::new());
        Walk { state, path: Vec::new(), is_cut: false, speeds, rows, edges }
    }

    /// Takes a step, and says whether there was one.
    pub fn step(&mut self, region: &mut Region) -> Result<bool, Error> {
        if !self.rows.has(self.state) {
            self.list_edges(region)?;
        }
        let next = step(&self.rows, self.state, &mut region.random);
        self.state = next.unwrap_or(self.state);
        Ok(next.is_some())
    }

    /// Fires a rule, if it can fire.
    pub fn force(&mut self, region: &mut Region, rule: u32) -> Result<(), Error> {
        self.list_edges(region)?;
        self.edges.retain(|edge| edge.rule == rule);
        if region.space.model.rules[rule as usize].chance.is_some() {
            // Most outcomes of a draw lie far out in its tail, so these go by their rates.
            let total: f64 = self.edges.iter().map(|edge| edge.rate).sum();
            let mut left = region.random.random::<f64>() * total;
            let found = self.edges.iter().find(|edge| {
                left -= edge.rate;
                left < 0.0
            });
            self.state = found.map_or(self.state, |edge| edge.target);
        } else if let ways @ 1.. = self.edges.len() as u32 {
            self.state = self.edges[region.random.random_range(0..ways) as usize].target;
        }
        Ok(())
    }

    /// Walks on for a while, and then slows the rules that leave the others no turn. They are in
    /// balance among themselves by then, so this hardly changes where the walk goes.
    pub async fn soften(&mut self, region: &mut Region, meter: &Meter) -> Result<(), Error> {
        // A rare burst can outweigh many small steps, so there the frequencies tell nothing.
        if region.space.model.rules.iter().any(|rule| rule.chance.is_some()) {
            return Ok(());
        }
        let mut firings = vec![0.0; self.speeds.len()];
        for _ in 0..SAMPLE_STEPS {
            self.list_edges(region)?;
            let total = self.rows.exit_rate(self.state);
            for edge in self.edges.iter().filter(|edge| edge.target != self.state) {
                firings[edge.rule as usize] += edge.rate / total / self.speeds[edge.rule as usize];
            }
            self.step(region)?;
            meter.spend(region.space.take_effort()).await;
        }
        let (mut speed, mut slower, mut speeds) = (1.0, 0.0, firings.clone());
        for rule in order_by(&mut firings.iter().copied()) {
            if slower > 0.0 && firings[rule] > WIDE_GAP * slower {
                speed *= NARROW_GAP * slower / firings[rule];
            }
            (speeds[rule], slower) = (speed, firings[rule]);
        }
        if speeds.iter().zip(&self.speeds).any(|(new, old)| !(0.5..2.0).contains(&(new / old))) {
            (self.speeds, self.rows) = (speeds, Rows::default());
        }
        Ok(())
    }

    fn list_edges(&mut self, region: &mut Region) -> Result<(), Error> {
        self.is_cut |= region.space.expand(self.state, &mut self.edges)?.is_some();
        self.edges.iter_mut().for_each(|edge| edge.rate *= self.speeds[edge.rule as usize]);
        if !self.rows.has(self.state) {
            self.rows.set(self.state, &self.edges);
            self.path.push(self.state);
        }
        Ok(())
    }
}
