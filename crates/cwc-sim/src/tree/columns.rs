//! Compiles patterns into columns: the weights that each compartment passes to the content around it.

use cwc_core::{Law, Pattern, Place};

use super::factors::may_fail;
use super::keys::{CHILDREN, Changes, KINDS, Keys};
use super::shape::{Factor, Inside, Need, Shape, Test};
use super::siblings::{MAX_SIBLINGS, Siblings, Twins};
use crate::rewrite::{MAX_NODES, Side, has_ground, skeletons};

#[derive(Debug, PartialEq)]
pub enum Source {
    Shape(Shape),
    /// Of earlier columns.
    Product(Vec<usize>),
}

#[derive(Debug, PartialEq)]
pub struct Column {
    pub reads: Changes,
    /// Whether all its weights are whole numbers.
    pub whole: bool,
    pub source: Source,
}

/// How to choose compartments for the children of one pattern node.
#[derive(Debug)]
pub struct Draw {
    pub parent: usize,
    /// In the order of the columns of `inside`.
    pub children: Vec<usize>,
    pub inside: Inside,
}

/// Whether columns can hold a pattern. It then has few nodes, so recursion over it is bounded.
pub fn compilable(pattern: &Pattern) -> bool {
    pattern.nodes.len() <= MAX_NODES
        && !has_ground(pattern)
        && pattern.nodes.iter().all(|node| node.children.len() <= MAX_SIBLINGS)
}

#[derive(Clone, Copy)]
struct Reading<'a> {
    pattern: &'a Pattern,
    skeletons: &'a [usize],
    law: Law,
    /// One for each node, or none at all.
    factors: &'a [Option<Factor>],
    /// Whether to read the pattern with all its variables empty.
    bare: bool,
}

pub struct Columns<'a> {
    pub keys: &'a Keys,
    pub list: Vec<Column>,
}

impl Columns<'_> {
    /// The weight of a [`compilable`] pattern at a content, and how to choose a match, outside in.
    pub fn pattern(
        &mut self,
        pattern: &Pattern,
        place: Place,
        law: Law,
        factors: &[Option<Factor>],
    ) -> (Shape, Vec<Draw>) {
        let skeletons = if pattern.nodes.len() > 2 { skeletons(pattern) } else { vec![0, 1] };
        let reading = Reading { pattern, skeletons: &skeletons, law, factors, bare: false };
        let mut draws = Vec::new();
        let shape = self.shape(reading, 0, place, &mut draws);
        draws.reverse();
        (shape, draws)
    }

    /// Zero wherever the outermost level of any pattern lacks something.
    pub fn gate(&self, pattern: &Pattern, place: Place) -> Shape {
        let node = pattern.outermost();
        let need =
            |(atom, copies)| Need::new(self.keys.key(atom, Side::Content), Test::AtLeast, copies);
        let mut needs: Vec<Need> = node.ground.atoms.iter().map(need).collect();
        let children = node.ground.compartments.total().saturating_add(node.children.len() as u64);
        needs.push(Need::new(CHILDREN, Test::AtLeast, children));
        self.placed(needs, Inside::Nothing, None, place)
    }

    fn placed(
        &self,
        mut needs: Vec<Need>,
        inside: Inside,
        factor: Option<Box<Factor>>,
        place: Place,
    ) -> Shape {
        if let Place::Inside(atom) = place {
            needs.push(Need::new(self.keys.key(atom, Side::Wrap), Test::AtLeast, 1));
        }
        let mut shape = Shape::new(needs, inside, factor);
        shape.top_only = place == Place::Top;
        shape
    }

    fn shape(&mut self, reading: Reading, at: usize, place: Place, draws: &mut Vec<Draw>) -> Shape {
        let inside = self.inside(reading, at, draws);
        let mut factor = reading.factors.get(at).cloned().flatten().map(Box::new);
        if let Some(factor) =
            factor.as_mut().filter(|factor| may_fail(&factor.expr) && !self.is_whole(&inside))
        {
            factor.guard =
                Some(self.inside(Reading { factors: &[], ..reading }, at, &mut Vec::new()));
        }
        self.placed(self.needs(reading, at), inside, factor, place)
    }

    fn needs(&self, reading: Reading, at: usize) -> Vec<Need> {
        let (node, mut needs) = (&reading.pattern.nodes[at], Vec::new());
        for side in Side::BOTH {
            let (exact, atoms) =
                (reading.bare || side.is_exact(reading.pattern, at), side.atoms(node));
            let test = match reading.law {
                _ if exact => Test::Exactly,
                Law::PerMatch => Test::Choose,
                Law::Whole => Test::AtLeast,
            };
            if exact {
                needs.push(Need::new(KINDS[side as usize], test, atoms.iter().len() as u64));
                needs.extend(
                    (side == Side::Content)
                        .then(|| Need::new(CHILDREN, test, node.children.len() as u64)),
                );
            }
            needs.extend(
                atoms
                    .iter()
                    .map(|(atom, copies)| Need::new(self.keys.key(atom, side), test, copies)),
            );
        }
        needs
    }

    fn inside(&mut self, reading: Reading, at: usize, draws: &mut Vec<Draw>) -> Inside {
        // In the order of their columns, so that patterns written in another order share a shape.
        let (mut children, mut columns) = (Vec::new(), Vec::new());
        for &child in &reading.pattern.nodes[at].children {
            let column = self.column(reading, child, draws);
            let position = columns.partition_point(|&other| other <= column);
            children.insert(position, child);
            columns.insert(position, column);
        }
        let inside = match columns[..] {
            [] => return Inside::Nothing,
            [column] => Inside::One(column),
            _ => {
                let twins = self.twins(reading, &children, &columns);
                Inside::Several(Box::new(Siblings::new(columns, twins, self)))
            }
        };
        draws.push(Draw { parent: at, children, inside: inside.clone() });
        inside
    }

    fn twins(&mut self, reading: Reading, children: &[usize], columns: &[usize]) -> Vec<Twins> {
        let mut twins = Vec::new();
        for (at, &child) in children.iter().enumerate() {
            let alike =
                |&other: &usize| reading.skeletons[children[other]] == reading.skeletons[child];
            let members =
                (0..children.len()).filter(alike).fold(0_u32, |set, other| set | 1 << other);
            if members.count_ones() > 1 && members.trailing_zeros() == at as u32 {
                let emptied = Reading { factors: &[], bare: true, ..reading };
                let bare = if reading.bare {
                    columns[at]
                } else {
                    self.column(emptied, child, &mut Vec::new())
                };
                twins.push(Twins { bare, members });
            }
        }
        twins
    }

    fn is_whole(&self, inside: &Inside) -> bool {
        inside.columns().iter().all(|&column| self.list[column].whole)
    }

    fn column(&mut self, reading: Reading, at: usize, draws: &mut Vec<Draw>) -> usize {
        let shape = self.shape(reading, at, Place::Anywhere, draws);
        let whole = shape.factor.is_none() && self.is_whole(&shape.inside);
        self.number(Column { reads: shape.reads, whole, source: Source::Shape(shape) })
    }

    /// The column that is the product of these, which ascend.
    pub fn product(&mut self, columns: Vec<usize>) -> usize {
        if let [column] = columns[..] {
            return column;
        }
        let reads = columns.iter().fold(0, |reads, &column| reads | self.list[column].reads);
        let whole = columns.iter().all(|&column| self.list[column].whole);
        self.number(Column { reads, whole, source: Source::Product(columns) })
    }

    fn number(&mut self, column: Column) -> usize {
        self.list.iter().position(|other| *other == column).unwrap_or_else(|| {
            self.list.push(column);
            self.list.len() - 1
        })
    }
}
