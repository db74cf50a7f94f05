//! Several patterns side by side, which must take different compartments.
//!
//! Their joint weight follows from sums of columns by inclusion and exclusion: for two patterns,
//! Σw₁ · Σw₂ − Σw₁w₂. Where that would cancel badly, [`assignments`] goes through the compartments.

use super::ahead::Ahead;
use super::assignments::assignments;
use super::brood::Brood;
use super::columns::Columns;
use super::keys::{CHILDREN, Changes, column_bit, key_bit};
use super::nodes::Nodes;
use super::site::Site;
use crate::random::Random;

/// The most patterns side by side that are compiled.
pub const MAX_SIBLINGS: usize = 10;

/// The most that get a formula, whose terms grow faster than exponentially.
const MAX_IN_FORMULA: usize = 6;

/// Draws that may be rejected before [`assignments`] chooses. Either way the choice is exact.
const TRIES: usize = 64;

/// A place in the brood for each pattern.
pub type Places = [u32; MAX_SIBLINGS];

/// Patterns that are the same compartment when all their variables are empty. Swapping two that
/// match it changes no binding, so `m` of them count 1/m! times.
#[derive(Clone, Debug, PartialEq)]
pub struct Twins {
    /// The column that is 1 for that compartment.
    pub bare: usize,
    /// One bit for each of the patterns.
    pub members: u32,
}

#[derive(Clone, Debug, PartialEq)]
struct Summand {
    coefficient: f64,
    columns: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Siblings {
    pub columns: Vec<usize>,
    pub twins: Vec<Twins>,
    /// The weight times `divisor`, with whole coefficients. Empty if there are too many patterns.
    formula: Vec<Summand>,
    divisor: f64,
    whole: bool,
}

pub fn factorial(n: u32) -> f64 {
    (2..=n).map(f64::from).product()
}

/// The c(m) for which Σ C(n, m) c(m) = 1/n!, times m!, which makes it a whole number.
fn correction(m: u32) -> f64 {
    let sign = |j: u32| if (m - j).is_multiple_of(2) { 1.0 } else { -1.0 };
    (0..=m)
        .map(|j| sign(j) * cwc_core::binomial(m.into(), j.into()) * (factorial(m) / factorial(j)))
        .sum()
}

/// Every way to split the first `n` bits into sets.
fn partitions(n: usize) -> Vec<Vec<u32>> {
    (0..n).fold(vec![Vec::new()], |partitions, bit| {
        let mut grown = Vec::new();
        for blocks in partitions {
            for at in 0..=blocks.len() {
                let mut blocks = blocks.clone();
                blocks.resize(blocks.len().max(at + 1), 0);
                blocks[at] |= 1 << bit;
                grown.push(blocks);
            }
        }
        grown
    })
}

fn insert_in_order(columns: &mut Vec<usize>, column: usize) {
    columns.insert(columns.partition_point(|&other| other <= column), column);
}

impl Siblings {
    pub fn new(columns: Vec<usize>, twins: Vec<Twins>, all: &mut Columns) -> Siblings {
        let whole = columns.iter().all(|&column| all.list[column].whole);
        let divisor = twins.iter().map(|twins| factorial(twins.members.count_ones())).product();
        let mut siblings = Siblings { columns, twins, formula: Vec::new(), divisor, whole };
        if siblings.columns.len() <= MAX_IN_FORMULA {
            siblings.expand(all);
        }
        siblings
    }

    /// Sums over the sets of twins held to their bare compartment, and over the ways in which
    /// patterns could take the same compartment.
    fn expand(&mut self, all: &mut Columns) {
        let partitions = partitions(self.columns.len());
        let twinned = self.twins.iter().fold(0, |set, twins| set | twins.members);
        for bare in (0..=twinned).filter(|bare| bare & !twinned == 0) {
            let sizes = self.twins.iter().map(|twins| (twins.members & bare).count_ones());
            let scale = sizes.fold(self.divisor, |scale, m| scale / factorial(m) * correction(m));
            for blocks in partitions.iter().filter(|_| scale != 0.0) {
                let Some(Summand { coefficient, columns }) = self.summand(blocks, bare, all) else {
                    continue;
                };
                match self.formula.iter_mut().find(|other| other.columns == columns) {
                    Some(other) => other.coefficient += scale * coefficient,
                    None => {
                        self.formula.push(Summand { coefficient: scale * coefficient, columns })
                    }
                }
            }
        }
        self.formula.retain(|summand| summand.coefficient != 0.0);
    }

    /// `None` if one compartment would have to be two different bare ones.
    fn summand(&self, blocks: &[u32], bare: u32, all: &mut Columns) -> Option<Summand> {
        let mut summand = Summand { coefficient: 1.0, columns: Vec::new() };
        for &block in blocks {
            let mut held = self
                .twins
                .iter()
                .filter(|twins| (bare | self.ground(twins)) & twins.members & block != 0);
            let twins = held.next();
            held.next().is_none().then_some(())?;
            let mut factors: Vec<usize> = twins.iter().map(|twins| twins.bare).collect();
            for (at, &column) in
                self.columns.iter().enumerate().filter(|entry| block >> entry.0 & 1 != 0)
            {
                // A pattern matches its own bare compartment in one way.
                if !(all.list[column].whole
                    && twins.is_some_and(|twins| twins.members >> at & 1 != 0))
                {
                    insert_in_order(&mut factors, column);
                }
            }
            insert_in_order(&mut summand.columns, all.product(factors));
            summand.coefficient *= (1..block.count_ones()).map(|n| -f64::from(n)).product::<f64>();
        }
        Some(summand)
    }

    /// The twins that have no variables.
    fn ground(&self, twins: &Twins) -> u32 {
        let ground = (0..self.columns.len()).filter(|&at| self.columns[at] == twins.bare);
        ground.fold(0, |set, at| set | 1 << at) & twins.members
    }

    pub fn reads(&self) -> Changes {
        let summed = self.formula.iter().flat_map(|summand| &summand.columns);
        let columns = summed.chain(&self.columns).chain(self.twins.iter().map(|twins| &twins.bare));
        columns.fold(key_bit(CHILDREN), |reads, &column| reads | column_bit(column))
    }

    pub fn weight(&self, site: Site) -> f64 {
        let enough = site.count(CHILDREN) >= self.columns.len() as f64;
        let Some(brood) = site.node.brood.as_ref().filter(|_| enough) else { return 0.0 };
        let product = |columns: &[usize]| {
            columns.iter().map(|&column| brood.sums.total(column)).product::<f64>()
        };
        let (mut sum, mut size) = (0.0, 0.0);
        for summand in &self.formula {
            let value = summand.coefficient * product(&summand.columns);
            (sum, size) = (sum + value, size + value.abs());
        }
        let exact = self.whole && size < (1_u64 << 53) as f64 && !self.formula.is_empty();
        if exact || sum * 65536.0 > size {
            return sum / self.divisor;
        }
        match product(&self.columns) {
            bound if bound == 0.0 || bound.is_nan() => bound,
            _ => assignments(self, site.nodes, &brood.sums, None).0,
        }
    }

    /// Chooses a match in proportion to its weight, which must be above zero.
    pub fn draw(
        &self,
        nodes: &Nodes,
        brood: &Brood,
        ahead: &mut Ahead,
        random: &mut Random,
    ) -> Places {
        let mut places = [0; MAX_SIBLINGS];
        for _ in 0..TRIES {
            let mut distinct = true;
            for (at, &column) in self.columns.iter().enumerate() {
                places[at] = ahead.place(nodes, brood, column, random) as u32;
                distinct &= places[..at].iter().all(|&other| other != places[at]);
            }
            if distinct
                && self.twins.iter().all(|twins| self.accepts(twins, brood, &places, random))
            {
                return places;
            }
        }
        assignments(self, nodes, &brood.sums, Some(random)).1
    }

    fn accepts(&self, twins: &Twins, brood: &Brood, places: &Places, random: &mut Random) -> bool {
        let is_bare = |&at: &usize| {
            twins.members >> at & 1 != 0 && brood.sums.get(twins.bare, places[at] as usize) != 0.0
        };
        let bare = (0..self.columns.len()).filter(is_bare).count() as u32;
        bare < 2 || random.below(factorial(bare)) < factorial(self.ground(twins).count_ones())
    }
}
