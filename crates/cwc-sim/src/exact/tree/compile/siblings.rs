//! Several patterns side by side, which must take different compartments.
//!
//! Their joint weight follows from sums of columns by inclusion and exclusion: for two patterns,
//! Σw₁ · Σw₂ − Σw₁w₂. Where that would cancel badly, a run goes through the compartments.

use super::columns::Columns;

/// The most patterns side by side that are compiled.
pub const MAX_SIBLINGS: usize = 10;

/// The most that get a formula, whose terms grow faster than exponentially.
pub const MAX_IN_FORMULA: usize = 6;

/// Patterns with one skeleton: the compartment that they are when all their variables are empty.
/// Swapping two that match it changes no binding, so `m` of them count 1/m! times.
#[derive(Clone, Debug, PartialEq)]
pub struct SymmetryClass {
    /// The column that is 1 for the skeleton.
    pub skeleton: usize,
    /// One bit for each of the patterns.
    pub members: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Summand {
    pub coefficient: f64,
    pub columns: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Siblings {
    pub columns: Vec<usize>,
    pub symmetries: Vec<SymmetryClass>,
    /// The weight times `divisor`, with whole coefficients. Empty if there are too many patterns.
    pub formula: Vec<Summand>,
    pub divisor: f64,
    /// Whether all the columns hold whole numbers.
    pub integral: bool,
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
    pub fn new(columns: Vec<usize>, symmetries: Vec<SymmetryClass>, all: &mut Columns) -> Siblings {
        let integral = columns.iter().all(|&column| all.list[column].integral);
        let divisor =
            symmetries.iter().map(|class| factorial(class.members.count_ones())).product();
        let mut siblings = Siblings { columns, symmetries, formula: Vec::new(), divisor, integral };
        if siblings.columns.len() <= MAX_IN_FORMULA {
            siblings.expand(all);
        }
        siblings
    }

    /// Sums over the sets of symmetric patterns pinned to their skeleton, and over the ways in
    /// which patterns could take the same compartment.
    fn expand(&mut self, all: &mut Columns) {
        let partitions = partitions(self.columns.len());
        let symmetric = self.symmetries.iter().fold(0, |set, class| set | class.members);
        for pinned in (0..=symmetric).filter(|pinned| pinned & !symmetric == 0) {
            let sizes = self.symmetries.iter().map(|class| (class.members & pinned).count_ones());
            let scale = sizes.fold(self.divisor, |scale, m| scale / factorial(m) * correction(m));
            for blocks in partitions.iter().filter(|_| scale != 0.0) {
                let Some(Summand { coefficient, columns }) = self.summand(blocks, pinned, all)
                else {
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

    /// `None` if one compartment would have to be two different skeletons.
    fn summand(&self, blocks: &[u32], pinned: u32, all: &mut Columns) -> Option<Summand> {
        let mut summand = Summand { coefficient: 1.0, columns: Vec::new() };
        for &block in blocks {
            let mut classes = self
                .symmetries
                .iter()
                .filter(|class| (pinned | self.ground(class)) & class.members & block != 0);
            let class = classes.next();
            if classes.next().is_some() {
                return None;
            }
            let mut factors: Vec<usize> = class.iter().map(|class| class.skeleton).collect();
            for (at, &column) in
                self.columns.iter().enumerate().filter(|entry| block >> entry.0 & 1 != 0)
            {
                // A pattern matches its own skeleton in one way.
                if !(all.list[column].integral
                    && class.is_some_and(|class| class.members >> at & 1 != 0))
                {
                    insert_in_order(&mut factors, column);
                }
            }
            insert_in_order(&mut summand.columns, all.product(factors));
            summand.coefficient *= (1..block.count_ones()).map(|n| -f64::from(n)).product::<f64>();
        }
        Some(summand)
    }

    /// Those of the patterns that have no variables.
    pub fn ground(&self, class: &SymmetryClass) -> u32 {
        let ground = (0..self.columns.len()).filter(|&at| self.columns[at] == class.skeleton);
        ground.fold(0, |set, at| set | 1 << at) & class.members
    }

    pub fn each_column_read(&self, each: &mut dyn FnMut(usize)) {
        self.formula.iter().flat_map(|summand| &summand.columns).for_each(|&column| each(column));
        self.columns.iter().for_each(|&column| each(column));
        self.symmetries.iter().for_each(|class| each(class.skeleton));
    }
}
