//! Gaussian elimination that passes over zeros. The matrices of reaction networks are mostly zeros,
//! and the solver's own elimination takes the cube of their size.

use diffsol::{LaError, LaLinearOp, Matrix, NalgebraContext, Vector};
use diffsol_la::LinearSolver;

use super::solver::{Dense, Values};

/// One stage of the elimination.
struct Stage {
    /// The row that was swapped with this one.
    swapped: usize,
    inverse_pivot: f64,
    /// Where its column of the lower factor, and then its row of the upper, end in the entries.
    ends: [usize; 2],
}

#[derive(Default)]
pub struct SparseLu {
    matrix: Option<Dense>,
    stages: Vec<Stage>,
    entries: Vec<(usize, f64)>,
}

impl LinearSolver<Dense> for SparseLu {
    fn set_sparsity<C>(&mut self, op: &C)
    where
        C: LaLinearOp<V = Values, T = f64, M = Dense, C = NalgebraContext>,
    {
        self.matrix = Some(Dense::zeros(op.nrows(), op.ncols(), *op.context()));
    }

    fn set_linearisation<C>(&mut self, op: &C)
    where
        C: LaLinearOp<V = Values, T = f64, M = Dense, C = NalgebraContext>,
    {
        let SparseLu { matrix: Some(matrix), stages, entries } = self else { return };
        op.matrix_inplace(matrix);
        let (size, cells) = (op.nrows(), matrix.inner_mut().as_mut_slice());
        stages.clear();
        entries.clear();
        for at in 0..size {
            let rest = &mut cells[at * size..];
            let swapped = pivot(&rest[..size], at);
            if swapped != at {
                rest.chunks_exact_mut(size).for_each(|column| column.swap(at, swapped));
            }
            let (own, later) = rest.split_at_mut(size);
            let (inverse_pivot, start) = (1.0 / own[at], entries.len());
            let below = own.iter().enumerate().skip(at + 1).filter(|cell| *cell.1 != 0.0);
            entries.extend(below.map(|(row, cell)| (row, cell * inverse_pivot)));
            let middle = entries.len();
            for (column, number) in later.chunks_exact_mut(size).zip(at + 1..) {
                let upper = column[at];
                if upper != 0.0 {
                    entries[start..middle]
                        .iter()
                        .for_each(|&(row, lower)| column[row] -= lower * upper);
                    entries.push((number, upper));
                }
            }
            stages.push(Stage { swapped, inverse_pivot, ends: [middle, entries.len()] });
        }
    }

    /// A singular matrix gives values that are not finite, for which the solver shortens its step.
    fn solve_in_place(&self, values: &mut Values) -> Result<(), LaError> {
        let (values, mut start) = (values.inner_mut().as_mut_slice(), 0);
        for (at, stage) in self.stages.iter().enumerate() {
            values.swap(at, stage.swapped);
            let own = values[at];
            for &(row, lower) in &self.entries[start..stage.ends[0]] {
                values[row] -= lower * own;
            }
            start = stage.ends[1];
        }
        for (at, stage) in self.stages.iter().enumerate().rev() {
            let row = &self.entries[stage.ends[0]..stage.ends[1]];
            let known: f64 = row.iter().map(|&(column, upper)| upper * values[column]).sum();
            values[at] = (values[at] - known) * stage.inverse_pivot;
        }
        Ok(())
    }

    fn solve_transpose_in_place(&self, _: &mut Values) -> Result<(), LaError> {
        Err(LaError::Other("only adjoints need the transpose, and none is solved".into()))
    }
}

/// The diagonal is `1 - h·J`, whatever the units of the species, while the other cells go with
/// those units. So it stays the pivot unless it is small both in itself and in its column.
fn pivot(column: &[f64], at: usize) -> usize {
    let size = |row: usize| column[row].abs();
    if size(at) > 0.1 {
        return at;
    }
    let largest = (at..column.len()).max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(at);
    if size(at) > 0.01 * size(largest) { at } else { largest }
}
