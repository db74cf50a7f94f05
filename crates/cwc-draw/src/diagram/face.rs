//! What stands for a kind of atom, or for a remark: beads, or a chip with a count.

use cwc_core::Atom;

use crate::outline::{Amount, Node};
use crate::{Site, palette, text};

/// Lengths in a diagram are pixels at scale 1.
pub const FONT: f64 = 13.0;
pub const BEAD: f64 = 22.0;
pub const BEAD_GAP: f64 = 2.0;

const MAX_NAME: f64 = 150.0;
const MAX_BEADS: u64 = 5;
const MAX_BEAD_ROW: f64 = 120.0;

/// What a face is known by within its wrap or content: the number of an atom, or one of these.
pub const COPIES: u64 = u64::MAX;
const MORE: u64 = u64::MAX - 1;
const LEFT_OUT: u64 = u64::MAX - 2;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Face {
    pub name: String,
    /// Empty unless this is a chip.
    pub count: String,
    /// How many times the name is repeated.
    pub beads: u64,
    pub tone: Tone,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tone {
    /// With its slot in the palette.
    Atom(usize),
    /// The "×N" of a crowd.
    Copies,
    #[default]
    Remark,
}

/// The name of an atom. A snapshot can outlive its model by a frame, and then has no names.
pub fn name(names: &[String], atom: Atom) -> &str {
    names.get(atom.index()).map_or("?", |name| if name.is_empty() { "\"\"" } else { name })
}

impl Face {
    /// A few copies are beads, unless `as_chip`.
    pub fn of(names: &[String], amount: &Amount, as_chip: bool) -> Face {
        let name = text::fit(name(names, amount.atom), FONT, MAX_NAME);
        let tone = Tone::Atom(palette::slot(amount.atom));
        let beads = Face { name, count: String::new(), beads: amount.most, tone };
        let few = beads.beads == 1 || (beads.beads <= MAX_BEADS && beads.width() <= MAX_BEAD_ROW);
        if few && amount.least == amount.most && !as_chip {
            return beads;
        }
        Face { count: text::range(amount.least, amount.most, text::count), beads: 1, ..beads }
    }

    fn remark(name: String) -> Face {
        Face { name, beads: 1, ..Face::default() }
    }

    /// The width of one bead, or of the part of a chip that holds the name.
    pub fn name_width(&self) -> f64 {
        let letters = text::width(&self.name, FONT);
        if letters <= 15.0 { BEAD } else { (letters + 12.0).min(2.0 * letters - 8.0) }
    }

    pub fn count_width(&self) -> f64 {
        if self.count.is_empty() { 0.0 } else { text::width(&self.count, FONT) + 10.0 }
    }

    pub fn width(&self) -> f64 {
        (self.name_width() + BEAD_GAP) * self.beads as f64 - BEAD_GAP + self.count_width()
    }
}

/// The faces at one site of a node, each with what it is known by.
pub fn faces(
    names: &[String],
    node: &Node,
    site: Site,
    as_chip: &dyn Fn(&Amount) -> bool,
) -> Vec<(u64, Face)> {
    let amounts = node.at(site);
    let face = |amount: &Amount| (amount.atom.0.into(), Face::of(names, amount, as_chip(amount)));
    let mut faces: Vec<_> = amounts.list.iter().map(face).collect();
    if amounts.more > 0 {
        faces.push((MORE, Face::remark(format!("+{} kinds", text::count(amounts.more.into())))));
    }
    if site == Site::Wrap && node.skipped > 0 {
        faces.push((LEFT_OUT, Face::remark(format!("+{} deep", text::count(node.skipped.into())))));
    }
    if site == Site::Wrap && node.is_crowd() {
        let (least, most) = node.copies;
        let name = format!("×{}", text::range(least.into(), most.into(), text::grouped));
        let count = if node.varied { "varied" } else { "" }.to_owned();
        faces.push((COPIES, Face { name, count, beads: 1, tone: Tone::Copies }));
    }
    if site == Site::Content && node.hidden > 0 {
        let each = text::count(node.hidden.div_ceil(node.members).into());
        let about = if node.varied { "about " } else { "+" };
        faces.push((LEFT_OUT, Face::remark(format!("{about}{each} inside"))));
    }
    faces
}
