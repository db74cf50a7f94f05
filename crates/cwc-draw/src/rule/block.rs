//! Parts with their places, and the ways to set such blocks side by side. Lengths are pixels at scale 1.

use serde::{Deserialize, Serialize};

use super::fate::Fate;
use crate::text;

pub const FONT: f64 = 13.0;
pub const SMALL_FONT: f64 = 11.5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Part {
    /// With its kind, unless it can be of several.
    Membrane(Option<usize>),
    /// The edge of a content that must match whole.
    Frame,
    /// An atom's bead with its slot in the palette, and the chip behind it that holds a count.
    Bead(usize),
    Chip(usize),
    /// What a variable stands for: a stretch of a wrap, or a part of a content.
    Stretch(Fate),
    Region(Fate),
    Arrow(ArrowStyle),
    Label(String),
    Remark(String),
}

/// The three arrows of the language are told apart as in print.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ArrowStyle {
    pub is_double: bool,
    pub has_bar: bool,
    pub is_backward: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Block {
    pub width: f64,
    pub height: f64,
    /// From back to front, each with its left, top, width and height.
    pub parts: Vec<([f64; 4], Part)>,
}

impl Block {
    pub fn of(part: Part, width: f64, height: f64) -> Block {
        Block { width, height, parts: vec![([0.0, 0.0, width, height], part)] }
    }

    pub fn label(text: String) -> Block {
        let width = text::width(&text, FONT);
        Block::of(Part::Label(text), width, FONT)
    }

    pub fn remark(text: String) -> Block {
        let width = text::width(&text, SMALL_FONT);
        Block::of(Part::Remark(text), width, SMALL_FONT)
    }

    /// Lays another block on this one, which keeps its size.
    pub fn put(&mut self, other: Block, x: f64, y: f64) {
        let moved = |([left, top, width, height], part): ([f64; 4], Part)| {
            ([left + x, top + y, width, height], part)
        };
        self.parts.extend(other.parts.into_iter().map(moved));
    }

    pub fn with_centred(mut self, other: Block) -> Block {
        let (x, y) = ((self.width - other.width) / 2.0, (self.height - other.height) / 2.0);
        self.put(other, x, y);
        self
    }

    pub fn row(blocks: Vec<Block>, gap: f64) -> Block {
        let height = blocks.iter().map(|block| block.height).fold(0.0, f64::max);
        let mut row = Block { height, ..Block::default() };
        for (at, block) in blocks.into_iter().enumerate() {
            let (x, y) =
                (if at == 0 { 0.0 } else { row.width + gap }, (height - block.height) / 2.0);
            row.width = x + block.width;
            row.put(block, x, y);
        }
        row
    }

    pub fn column(blocks: Vec<Block>, gap: f64) -> Block {
        let width = blocks.iter().map(|block| block.width).fold(0.0, f64::max);
        let mut column = Block { width, ..Block::default() };
        for (at, block) in blocks.into_iter().enumerate() {
            let y = if at == 0 { 0.0 } else { column.height + gap };
            column.height = y + block.height;
            let x = (width - block.width) / 2.0;
            column.put(block, x, y);
        }
        column
    }

    /// In order, in rows no wider than `width` unless one block is.
    pub fn rows(blocks: Vec<Block>, gap: f64, width: f64) -> Block {
        let (mut rows, mut used) = (Vec::<Vec<Block>>::new(), 0.0);
        for block in blocks {
            used += gap + block.width;
            match rows.last_mut() {
                Some(row) if used <= width => row.push(block),
                _ => {
                    used = block.width;
                    rows.push(vec![block]);
                }
            }
        }
        Block::column(rows.into_iter().map(|row| Block::row(row, gap)).collect(), gap)
    }
}
