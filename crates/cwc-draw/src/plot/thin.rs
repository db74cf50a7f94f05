//! Picks from a long series the few values that give the same picture.

use std::ops::Range;

use super::axis::Axis;

/// The positions of the `x` that an axis shows, and of one more at either end.
pub fn visible(x: &[f64], axis_range: (f64, f64)) -> Range<usize> {
    let first = x.partition_point(|&x| x <= axis_range.0).saturating_sub(1);
    let last = x.partition_point(|&x| x < axis_range.1);
    first..(last + 1).min(x.len()).max(first)
}

/// Stretches of positions to join up, broken where `y` has gaps. Of the values that fall in one
/// column, these are the first, the lowest, the highest and the last, so that no peak is lost.
pub fn thin(x: &[f64], y: &[f64], axis: Axis, column_width: f64) -> Vec<Vec<usize>> {
    let x = &x[..x.len().min(y.len())];
    let Range { start: mut at, end } = visible(x, (axis.scale.from, axis.scale.to));
    let mut stretches = vec![Vec::new()];
    while at < end {
        let column = ((axis.pixel(x[at]) - axis.start) / column_width).floor();
        let edge = axis.value(axis.start + (column + 1.0) * column_width);
        let next = at + x[at..end].partition_point(|&x| x < edge).max(1);
        let placed = |at: usize| y[at].is_finite() && x[at].is_finite();
        let mut finite = (at..next).filter(|&at| placed(at));
        if let (Some(first), Some(stretch)) = (finite.next(), stretches.last_mut()) {
            let (mut low, mut high, mut last) = (first, first, first);
            for at in finite {
                low = if y[at] < y[low] { at } else { low };
                high = if y[at] > y[high] { at } else { high };
                last = at;
            }
            for at in [first, low.min(high), low.max(high), last] {
                if stretch.last() != Some(&at) {
                    stretch.push(at);
                }
            }
        }
        if !placed(next - 1) && stretches.last().is_some_and(|stretch| !stretch.is_empty()) {
            stretches.push(Vec::new());
        }
        at = next;
    }
    stretches.retain(|stretch| !stretch.is_empty());
    stretches
}
