//! Packs slots into rows. A slot outlasts the item in it, so that its neighbours need not move.

use super::glyph::Glyph;
use super::lattice;
use crate::{Point, Rect, Size};

/// More rows than this are never the best fit for a screen.
const MAX_ROWS: usize = 32;
/// More kinds than this do not each get rows of their own.
const MAX_KINDS: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct Slot {
    /// The id of a glyph, or the key of a compartment.
    pub id: u64,
    pub row: usize,
    pub min_size: Size,
    /// The area that it was given, at least `min_size`.
    pub bounds: Rect,
    /// For how many updates it has been vacant.
    pub vacant_for: u32,
    /// Its item, in rows of atoms.
    pub glyph: Glyph,
    /// Its item, in rows of compartments: a node of the outline.
    pub node: usize,
    /// The kind of that compartment.
    pub kind: usize,
    /// Where it comes from, if it is new in these rows: its own old place, or that of a relative.
    pub origin: Option<Point>,
    /// Its place, if it and its siblings are a lattice.
    pub point: Option<lattice::Point>,
}

/// Slots in reading order.
#[derive(Clone, Debug, Default)]
pub struct RowPacker(pub Vec<Slot>);

fn row_size(row: &[Slot]) -> Size {
    row.iter().fold(Size::default(), |size, slot| {
        Size::new(size.width + slot.min_size.width, size.height.max(slot.min_size.height))
    })
}

impl RowPacker {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn occupied(&self) -> impl Iterator<Item = &Slot> {
        self.0.iter().filter(|slot| slot.vacant_for == 0)
    }

    pub fn position(&self, id: u64) -> Option<usize> {
        self.0.iter().position(|slot| slot.id == id)
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Slot]> {
        self.0.chunk_by(|a, b| a.row == b.row)
    }

    pub fn min_size(&self) -> Size {
        self.rows().map(row_size).fold(Size::default(), |size, row| {
            Size::new(size.width.max(row.width), size.height + row.height)
        })
    }

    /// Puts the compartments of a lattice in their places, in slots of one size. Says whether any
    /// has moved.
    pub fn align(&mut self) -> bool {
        if self.occupied().next().is_none_or(|slot| slot.point.is_none()) {
            return false;
        }
        let (mut has_moved, mut size) = (self.occupied().count() < self.0.len(), Size::default());
        self.0.retain(|slot| slot.vacant_for == 0);
        for at in 0..self.0.len() {
            while let Some(point) = self.0[at].point.filter(|point| point.index != at) {
                self.0.swap(at, point.index);
                has_moved = true;
            }
            let own = self.0[at].min_size;
            size = Size::new(size.width.max(own.width), size.height.max(own.height));
        }
        for slot in &mut self.0 {
            let row = slot.point.map_or(0, |point| point.row);
            has_moved |= slot.row != row;
            (slot.row, slot.min_size) = (row, size);
        }
        has_moved
    }

    /// Whether the slots are a few runs of one kind each, which could have rows of their own.
    pub fn has_few_kinds(&self) -> bool {
        let runs = self.0.chunk_by(|a, b| a.kind == b.kind).count();
        (2..=MAX_KINDS).contains(&runs) && self.0.len() > runs
    }

    /// Breaks the slots into so many rows of about equal width. With `by_kind`, each kind starts a
    /// new row, which may make more.
    pub fn break_into(&mut self, rows: usize, by_kind: bool) {
        let (one_each, whole) = (rows >= self.0.len(), row_size(&self.0).width);
        let mut first = 0;
        for run in self.0.chunk_by_mut(|a, b| !by_kind || a.kind == b.kind) {
            let (total, mut before) = (row_size(run).width, 0.0);
            let rows = (total / whole * rows as f64 - 1e-6).ceil();
            for (at, slot) in run.iter_mut().enumerate() {
                let middle = before + slot.min_size.width / 2.0;
                slot.row =
                    first + if one_each { at } else { (middle / total * rows - 1e-6) as usize };
                slot.row = slot.point.map_or(slot.row, |point| point.row);
                before += slot.min_size.width;
            }
            first = run[run.len() - 1].row + 1;
        }
    }

    /// The least size in one row, in two, and so on. Leaves the rows broken in the last way tried.
    pub fn min_sizes_by_rows(&mut self, by_kind: bool) -> Vec<Size> {
        let most = self.0.len().clamp(1, MAX_ROWS);
        let in_rows = |rows| {
            self.break_into(rows, by_kind);
            self.min_size()
        };
        (1..=most).map(in_rows).collect()
    }

    /// Whether every item still fits the bounds of its slot.
    pub fn all_fit(&self) -> bool {
        self.0.iter().all(|slot| slot.min_size.fits(slot.bounds.size()))
    }

    /// Shares out `area`, which must be at least [`Self::min_size`].
    pub fn spread(&mut self, area: Rect) {
        let spare = (area.height - self.min_size().height) / self.rows().count() as f64;
        let mut y = area.y;
        for row in self.0.chunk_by_mut(|a, b| a.row == b.row) {
            let height = row_size(row).height + spare;
            spread_row(row, Rect { y, height, ..area });
            y += height;
        }
    }
}

pub fn spread_row(row: &mut [Slot], area: Rect) {
    let spare = (area.width - row_size(row).width) / row.len() as f64;
    let mut x = area.x;
    for slot in row {
        slot.bounds = Rect { x, width: slot.min_size.width + spare, ..area };
        x += slot.bounds.width;
    }
}
