//! The geometry of one compartment: its least size, and how it shares out the area that it gets.

use super::glyph::{BEAD, Glyph};
use super::row_packer::{self, RowPacker};
use crate::geometry::Sides;
use crate::{Point, Rect, Size};

/// The shape that cells have unless another makes the picture larger.
pub const CELL_ASPECT: f64 = 1.3;
/// A bead with the space around it.
pub const PITCH: f64 = BEAD + 6.0;
/// How far the membranes stacked behind a crowd stick out.
pub const STACK: f64 = 12.0;
/// The least and the most size of a swarm, and its distance from the member that is magnified.
const SWARM: (Size, Size) = (Size::new(100.0, 104.0), Size::new(190.0, 170.0));
const SWARM_GAP: f64 = 20.0;
/// A membrane keeps its size while its area is within this factor of the ideal.
const STEADY: f64 = 1.4;
/// How much larger the picture must get for kinds of compartment to share a row.
const MIXING: f64 = 1.25;
const MAX_RADIUS: f64 = 110.0;
/// Wrap atoms keep this far from a corner, in radii, and so stay on the outline.
const CORNER: f64 = 0.8;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Style {
    /// The top level, which has no membrane.
    #[default]
    TopLevel,
    /// Wrap atoms lie along the top and the bottom.
    Cell,
    Crowd {
        swarm: bool,
    },
    /// One link of a long chain. Wrap atoms lie on the left, so that the chain reads as a tape.
    ChainLink,
}

#[derive(Clone, Debug, Default)]
pub struct CompartmentLayout {
    pub style: Style,
    /// From [`crate::Kinds`].
    pub kind: usize,
    /// The colour of the atom that tells its state.
    pub state: Option<usize>,
    /// Membranes inside one another within it.
    pub height: u32,
    pub wrap: RowPacker,
    pub atoms: RowPacker,
    pub children: RowPacker,
    /// Whether the atoms are left of the children rather than above them.
    pub beside: bool,
    /// The membrane.
    pub rect: Rect,
    /// The least that `rect` could have been.
    pub least: Size,
    pub radius: f64,
    pub swarm: Option<Rect>,
    /// The "×N" above the swarm.
    pub heading: Glyph,
    /// By how much all its children could grow together. They grow alike, so that the one with more
    /// in it is the larger. An only child takes what room there is.
    pub stretch: Option<f64>,
    /// The area that its parent gave it, from which `rect` was cut.
    pub bounds: Rect,
    /// False once the rows have changed, until the slots get new bounds.
    pub arranged: bool,
}

impl CompartmentLayout {
    /// The space outside and inside the membrane that it and its atoms take.
    fn borders(&self) -> (Sides, Sides) {
        let all = |width| Sides { left: width, top: width, right: width, bottom: width };
        let (mut margin, mut padding) = match self.style {
            Style::TopLevel => return (all(0.0), all(6.0)),
            Style::ChainLink => (all(2.5), all(4.0)),
            Style::Cell | Style::Crowd { .. } => (all(7.0), all(10.0)),
        };
        if self.style == Style::ChainLink {
            let half = (self.wrap.min_size().width / 2.0 + 1.0).max(7.0);
            (margin.left, padding.left) = (half, half);
        } else {
            let rows = self.wrap.rows().count();
            if rows > 0 {
                (margin.top, padding.top) = (PITCH / 2.0, PITCH / 2.0);
            }
            if rows > 1 {
                (margin.bottom, padding.bottom) = (PITCH / 2.0, PITCH / 2.0);
            }
        }
        if self.style == (Style::Crowd { swarm: false }) {
            margin.right += STACK;
            margin.bottom = margin.bottom.max(7.0 + STACK);
        } else if let Some(swarm) = self.min_swarm() {
            margin.right += SWARM_GAP + swarm.width;
        }
        (margin, padding)
    }

    fn min_swarm(&self) -> Option<Size> {
        let size = || Size { width: SWARM.0.width.max(self.heading.width()), ..SWARM.0 };
        (self.style == Style::Crowd { swarm: true }).then(size)
    }

    fn inner(atoms: Size, children: Size, beside: bool) -> Size {
        let size = if beside {
            Size::new(atoms.width + children.width, atoms.height.max(children.height))
        } else {
            Size::new(atoms.width.max(children.width), atoms.height + children.height)
        };
        Size::new(size.width.max(PITCH), size.height.max(PITCH))
    }

    /// The least size of a membrane that has room for the wrap.
    fn min_size_for_wrap(&self) -> Size {
        let wrap = self.wrap.min_size();
        match self.style {
            Style::ChainLink => Size::new(0.0, wrap.height + 16.0),
            // A swarm reaches as far up and down as the atoms on a wrap would.
            Style::Crowd { swarm: true } => {
                let side = SWARM.0.height - 12.0;
                Size::new(side.max(wrap.width + 20.0), side)
            }
            _ => Size::new(wrap.width + 20.0, 0.0),
        }
    }

    /// A function from what the content needs to what the whole compartment needs.
    fn enclosure(&self) -> impl Fn(Size) -> Size + use<> {
        let ((margin, padding), wrap) = (self.borders(), self.min_size_for_wrap());
        move |inner| {
            let Size { width, height } = inner.outset(padding);
            Size::new(width.max(wrap.width), height.max(wrap.height)).outset(margin)
        }
    }

    pub fn min_size(&self) -> Size {
        self.enclosure()(Self::inner(self.atoms.min_size(), self.children.min_size(), self.beside))
    }

    /// Chooses the rows afresh, to need the smallest rectangle with this ratio of width to height.
    pub fn pack(&mut self, aspect: f64) {
        self.wrap.break_into(if self.style == Style::ChainLink { usize::MAX } else { 2 }, false);
        self.arranged = false;
        let enclose = self.enclosure();
        let atoms = self.atoms.min_sizes_by_rows(false);
        let mut best = (f64::INFINITY, true, 0, 0, false);
        for &by_kind in if self.children.has_few_kinds() { &[true, false][..] } else { &[false] } {
            let children = self.children.min_sizes_by_rows(by_kind);
            let sides = if self.style == Style::ChainLink { &[true][..] } else { &[true, false] };
            for &beside in sides {
                for (atom_rows, &atoms) in atoms.iter().enumerate() {
                    for (child_rows, &children) in children.iter().enumerate() {
                        let Size { width, height } = enclose(Self::inner(atoms, children, beside));
                        // The second part breaks ties in favour of less waste.
                        let cost =
                            (width / aspect).max(height) + 0.1 * (width / aspect).min(height);
                        let cost = if by_kind { cost / MIXING } else { cost };
                        if cost < best.0 {
                            best = (cost, beside, atom_rows, child_rows, by_kind);
                        }
                    }
                }
            }
        }
        self.beside = best.1;
        self.atoms.break_into(best.2 + 1, false);
        self.children.break_into(best.3 + 1, best.4);
    }

    /// Moves into `bounds`, which must be at least [`Self::min_size`], unless it can stay put. It
    /// grows to no more than about `stretch` times what it needs.
    pub fn place_in(&mut self, bounds: Rect, stretch: Option<f64>) {
        let (margin, padding) = self.borders();
        let least = Rect::from(self.min_size()).inset(margin).size();
        let offered = bounds.inset(margin);
        let (rect, swarm) = self.split_off_swarm(least, offered, stretch);
        let (old, ideal) = (self.rect.size(), rect.size());
        let excess = old.width * old.height / (ideal.width * ideal.height);
        let suits =
            least.fits(old) && old.fits(offered.size()) && excess.max(1.0 / excess) <= STEADY;
        let stays = suits && bounds == self.bounds && offered.holds(self.rect.grown(-1e-6));
        if swarm != self.swarm || !stays {
            // A cell whose neighbour has changed may have to grow or shrink, but keeps its shape.
            let factor = if suits { 1.0 } else { excess.sqrt().recip() };
            let factor =
                factor.min(old.scale_into(offered.size())).max(least.scale_into(old).recip());
            let alike = Size::new(factor * old.width, factor * old.height);
            let is_kept = self.style == Style::Cell
                && (suits || least == self.least)
                && alike.fits(offered.size());
            self.rect = if is_kept { Rect::around(rect.centre(), alike) } else { rect };
            (self.bounds, self.swarm, self.arranged) = (bounds, swarm, false);
        }
        self.least = least;
        let packers = [&self.wrap, &self.atoms, &self.children];
        if !(self.arranged && packers.iter().all(|packer| packer.all_fit())) {
            self.arrange(padding);
            self.arranged = true;
        }
    }

    /// The membrane, and the area of the swarm on its right.
    fn split_off_swarm(
        &self,
        least: Size,
        offered: Rect,
        stretch: Option<f64>,
    ) -> (Rect, Option<Rect>) {
        let middle = offered.centre();
        let Some(swarm) = self.min_swarm() else {
            return (Rect::around(middle, self.expanded(least, offered.size(), stretch)), None);
        };
        let spare = offered.width - least.width;
        let more = (0.6 * spare).min(SWARM.1.width - swarm.width).max(0.0);
        // What is still spare sets the pair off from its neighbours.
        let room = Size { width: least.width + 0.3 * (spare - more), ..offered.size() };
        let rect =
            Rect::around(middle, self.expanded(least, room, Some(1.3))).moved(-more / 2.0, 0.0);
        let height = (offered.height + 12.0).min(SWARM.1.height);
        let top = middle.y - height / 2.0;
        (rect, Some(Rect::new(rect.right() + SWARM_GAP, top, swarm.width + more, height)))
    }

    /// How much of the offered size to take: most of it, while still looking like a cell.
    fn expanded(&self, least: Size, offered: Size, stretch: Option<f64>) -> Size {
        if matches!(self.style, Style::TopLevel | Style::ChainLink) {
            return offered;
        }
        let most = 3.0 + 2.0 * f64::from(self.height);
        if let Some(stretch) = stretch {
            let Size { width, height } = least;
            let round = (width / CELL_ASPECT).min(2.6 * PITCH).max(width / 2.4);
            let take = |least: f64, natural: f64, offered: f64| {
                (stretch.min(most) * natural).min(0.95 * offered).max(least)
            };
            let wide = take(width, width.max(1.15 * height), offered.width);
            return Size::new(
                wide,
                take(height, height.max(round), offered.height.min(wide / 0.9)),
            );
        }
        let take = |least: f64, offered: f64| (least + 0.85 * (offered - least)).min(most * least);
        let (width, height) =
            (take(least.width, offered.width), take(least.height, offered.height));
        let widest = (1.25 * least.width / least.height).max(1.3 + 0.3 * f64::from(self.height));
        Size::new(width.min(widest * height).max(least.width), height.min(width).max(least.height))
    }

    fn arrange(&mut self, padding: Sides) {
        let (atoms, children) = (self.atoms.min_size(), self.children.min_size());
        let (least, area) = (Self::inner(atoms, children, self.beside), self.rect.inset(padding));
        // Some of what is spare goes to the padding, and lets the corners be rounder.
        let share = match self.style {
            Style::TopLevel => 0.04,
            Style::ChainLink => 0.5 / f64::from(self.height + 2),
            _ if self.height == 0 => 0.2,
            _ => 0.4 / f64::from(self.height + 2),
        };
        let (x, y) = (share * (area.width - least.width), share * (area.height - least.height));
        let area = area.inset(Sides { left: x, top: y, right: x, bottom: y });
        // The largest radius that clears the corners of the area.
        let (x, y) = (x + padding.right, y + padding.bottom);
        self.radius = (x + y + (2.0 * x * y).sqrt()).min(MAX_RADIUS);
        self.arrange_wrap();

        let part = match (self.atoms.is_empty(), self.children.is_empty(), self.style) {
            (true, ..) => 0.0,
            (_, true, _) => 1.0,
            (.., Style::ChainLink) => share,
            _ => 0.25,
        };
        let (mut first, mut second) = (area, Sides::default());
        if self.beside {
            first.width = atoms.width + part * (area.width - atoms.width - children.width);
            second.left = first.width;
        } else {
            first.height = atoms.height + part * (area.height - atoms.height - children.height);
            second.top = first.height;
        }
        self.atoms.spread(first);
        let rest = area.inset(second);
        self.children.spread(rest);
        let has_siblings = self.children.0.len() > 1;
        self.stretch = has_siblings.then(|| 1.15 * children.scale_into(rest.size()));
    }

    fn arrange_wrap(&mut self) {
        let (rect, least) = (self.rect, self.wrap.min_size());
        let (side, taken) = match self.style {
            Style::ChainLink => (rect.height, least.height),
            _ => (rect.width, least.width),
        };
        let widest = (side + PITCH - taken) / (2.0 * CORNER);
        self.radius = self.radius.min(widest).min(rect.width.min(rect.height) / 2.0);
        let flat = (side + PITCH - 2.0 * CORNER * self.radius).min(side - 16.0);
        if self.style == Style::ChainLink {
            let middle = Point::new(rect.x, rect.centre().y);
            return self.wrap.spread(Rect::around(middle, Size::new(least.width, flat)));
        }
        let rows = self.wrap.0.chunk_by_mut(|a, b| a.row == b.row);
        for (row, y) in rows.zip([rect.y, rect.bottom()]) {
            let middle = Point::new(rect.centre().x, y);
            row_packer::spread_row(row, Rect::around(middle, Size::new(flat, PITCH)));
        }
    }
}
