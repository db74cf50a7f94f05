//! One step of the uniformised chain, `next = now · (I + Q / rate)`: the solver's inner loop.

use super::window::{Link, Window};

/// Slots whose sums run side by side, so that no addition waits for the one before.
const LANES: usize = 4;

/// One inflow for each lane: the slot that it comes from, and the share of that slot that it takes.
#[derive(Clone, Copy, Default)]
struct Inflows {
    from: [u32; LANES],
    shares: [f64; LANES],
}

/// The links that a window had when this was made, gathered by target. Gathering is about twice
/// as fast as scattering, which is left for the links that the window gains later.
pub struct Uniformised {
    period: f64,
    links: usize,
    /// For each group of slots, one past its last entry in `inflows`.
    ends: Vec<usize>,
    inflows: Vec<Inflows>,
}

impl Uniformised {
    pub fn new(window: &Window, rate: f64) -> Uniformised {
        let mut counts = vec![0; window.len().next_multiple_of(LANES)];
        window.links.iter().for_each(|link| counts[link.to as usize] += 1);
        let mut total = 0;
        let end = |group: &[usize]| {
            total += group.iter().max().unwrap_or(&0);
            total
        };
        let ends: Vec<_> = counts.chunks(LANES).map(end).collect();
        let mut inflows = vec![Inflows::default(); total];
        for &Link { from, to, rate: flow } in &window.links {
            let (to, lane) = (to as usize, to as usize % LANES);
            let entry = &mut inflows[ends[to / LANES] - counts[to]];
            (entry.from[lane], entry.shares[lane]) = (from, flow / rate);
            counts[to] -= 1;
        }
        Uniformised { period: 1.0 / rate, links: window.links.len(), ends, inflows }
    }

    pub fn step(&self, window: &Window, now: &[f64], next: &mut Vec<f64>) {
        next.clear();
        next.extend(
            now.iter().zip(&window.exits).map(|(mass, exit)| mass * (1.0 - exit * self.period)),
        );
        next.resize(now.len().next_multiple_of(LANES), 0.0);
        let mut start = 0;
        for (group, &end) in next.as_chunks_mut::<LANES>().0.iter_mut().zip(&self.ends) {
            let [mut a, mut b, mut c, mut d] = *group;
            for Inflows { from, shares } in &self.inflows[start..end] {
                a += now[from[0] as usize] * shares[0];
                b += now[from[1] as usize] * shares[1];
                c += now[from[2] as usize] * shares[2];
                d += now[from[3] as usize] * shares[3];
            }
            (*group, start) = ([a, b, c, d], end);
        }
        next.truncate(now.len());
        for link in &window.links[self.links..] {
            next[link.to as usize] += now[link.from as usize] * (link.rate * self.period);
        }
    }
}
