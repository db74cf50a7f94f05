//! Rows of places. A place outlasts what stood in it, so that its neighbours need not move.

use super::face::Face;
use crate::{Rect, Size};

/// More rows than this are never the best fit for a screen.
const MAX_ROWS: usize = 32;

#[derive(Clone, Debug, Default)]
pub struct Place {
    /// What a face or a compartment is known by.
    pub id: u64,
    pub row: usize,
    pub need: Size,
    /// What it was given, which is at least what it needs.
    pub cell: Rect,
    /// For how many updates it has stood empty.
    pub idle: u32,
    /// What stands here, on a shelf of atoms.
    pub face: Face,
    /// What stands here, on a shelf of compartments: a node of the outline.
    pub node: usize,
}

/// Places in reading order.
#[derive(Clone, Debug, Default)]
pub struct Shelf(pub Vec<Place>);

fn row_size(row: &[Place]) -> Size {
    row.iter().fold(Size::default(), |size, place| {
        Size::new(size.width + place.need.width, size.height.max(place.need.height))
    })
}

impl Shelf {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn taken(&self) -> impl Iterator<Item = &Place> {
        self.0.iter().filter(|place| place.idle == 0)
    }

    pub fn position(&self, id: u64) -> Option<usize> {
        self.0.iter().position(|place| place.id == id)
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Place]> {
        self.0.chunk_by(|a, b| a.row == b.row)
    }

    pub fn need(&self) -> Size {
        self.rows().map(row_size).fold(Size::default(), |size, row| {
            Size::new(size.width.max(row.width), size.height + row.height)
        })
    }

    /// Breaks the places into so many rows of about equal width.
    pub fn break_into(&mut self, rows: usize) {
        let (one_each, total) = (rows >= self.0.len(), row_size(&self.0).width);
        let mut before = 0.0;
        for (at, place) in self.0.iter_mut().enumerate() {
            let middle = before + place.need.width / 2.0;
            place.row = if one_each { at } else { (middle / total * rows as f64 - 1e-6) as usize };
            before += place.need.width;
        }
    }

    /// The need for one row, for two, and so on. The rows are left broken in the last way tried.
    pub fn options(&mut self) -> Vec<Size> {
        let most = self.0.len().clamp(1, MAX_ROWS);
        let need = |rows| {
            self.break_into(rows);
            self.need()
        };
        (1..=most).map(need).collect()
    }

    /// Whether every place still has the room that it needs.
    pub fn is_settled(&self) -> bool {
        self.0.iter().all(|place| place.need.fits(place.cell.size()))
    }

    /// Shares out `area`, which must be as large as the need.
    pub fn spread(&mut self, area: Rect) {
        let spare = (area.height - self.need().height) / self.rows().count() as f64;
        let mut y = area.y;
        for row in self.0.chunk_by_mut(|a, b| a.row == b.row) {
            let height = row_size(row).height + spare;
            spread_row(row, Rect { y, height, ..area });
            y += height;
        }
    }
}

pub fn spread_row(row: &mut [Place], area: Rect) {
    let spare = (area.width - row_size(row).width) / row.len() as f64;
    let mut x = area.x;
    for place in row {
        place.cell = Rect { x, width: place.need.width + spare, ..area };
        x += place.cell.width;
    }
}
