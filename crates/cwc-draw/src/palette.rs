//! The colours of atoms, curves and membranes, the same in the editor, the diagram and the plot.
//!
//! The hues start from those that Okabe and Ito chose for colour-blind readers.

use cwc_core::{Atom, Model};

use crate::Colour;

/// The page's colour scheme.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Theme {
    /// Dark ink on paper.
    #[default]
    Light,
    /// Light ink on slate.
    Dark,
}

/// The number of colours. A slot beyond it has the colour of `slot % SLOTS`, and as a curve a dash
/// pattern of its own.
pub const SLOTS: usize = 8;

const FILLS: [[&str; SLOTS]; 2] = [
    ["#0072b2", "#d55e00", "#009e73", "#c8649f", "#553399", "#2b9acb", "#c78500", "#4f463a"],
    ["#4d9fe6", "#f58440", "#2fc499", "#e58fc0", "#a584f0", "#8fdcf7", "#edc240", "#ddd5c4"],
];

const TEXTS: [[&str; SLOTS]; 2] = [
    ["#005f99", "#ab4400", "#006f50", "#a03676", "#5f3bab", "#096c8c", "#835a00", "#64543a"],
    ["#6fb4f0", "#f79a60", "#45cfa6", "#eba0ca", "#b89ef7", "#8fdcf7", "#edc850", "#cfc3aa"],
];

/// The lines of membranes by their kind. The first few differ most, in lightness as well as in hue.
const MEMBRANES: [[&str; SLOTS]; 2] = [
    ["#bf9550", "#6aa0d0", "#b5609a", "#256b40", "#4f3ca8", "#c9652f", "#8cc3c9", "#6b6f73"],
    ["#b3925a", "#5590d0", "#e8b4d4", "#3f7d6a", "#7a5cff", "#d9703c", "#a5e0e6", "#90969c"],
];

/// The hue that each kind is tinted with, between the lines and inside them.
const TINTS: [&str; SLOTS] =
    ["#e6b030", "#4a9fe0", "#d9569a", "#35b57c", "#8468e8", "#f07830", "#50cbd8", "#8a9096"];

/// Evenly spaced colours of Smith and van der Walt's viridis, which brightens steadily for all eyes.
const RAMP: [&str; 6] = ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725"];

/// The colour at a part of the way from dark to bright.
pub(crate) fn ramp(part: f64) -> Colour {
    let along = part.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let stop = (along as usize).min(RAMP.len() - 2);
    Colour::hex(RAMP[stop]).towards(Colour::hex(RAMP[stop + 1]), along - stop as f64)
}

/// The CSS colour of a membrane of this [kind](crate::Kinds).
pub fn membrane(theme: Theme, kind: usize) -> &'static str {
    MEMBRANES[theme as usize][kind % SLOTS]
}

/// The place of an atom's colour in the palette.
pub fn slot(atom: Atom) -> usize {
    atom.index() % SLOTS
}

/// A different slot for each observable. The first that counts an atom has that atom's colour.
pub fn curve_slots(model: &Model) -> Vec<usize> {
    let mut uses = [0; SLOTS];
    let mut slots = vec![None; model.observables.len()];
    // The others take the colours least used. Dashes, which also mean a pinned run, come last.
    for is_first_choice in [true, false] {
        for (observable, chosen) in model.observables.iter().zip(&mut slots) {
            let spare = (0..SLOTS).min_by_key(|&colour| uses[colour]).unwrap_or(0);
            let own = observable.atom.map(slot).filter(|&own| uses[own] == uses[spare]);
            if chosen.is_none() && (own.is_some() || !is_first_choice) {
                let colour = own.unwrap_or(spare);
                *chosen = Some(colour + SLOTS * uses[colour]);
                uses[colour] += 1;
            }
        }
    }
    slots.into_iter().flatten().collect()
}

/// The CSS colour of a slot's curves and beads.
pub fn fill(theme: Theme, slot: usize) -> &'static str {
    FILLS[theme as usize][slot % SLOTS]
}

/// The CSS colour of a slot's name, with a contrast of at least 4.5 on the page's surfaces.
pub fn text(theme: Theme, slot: usize) -> &'static str {
    TEXTS[theme as usize][slot % SLOTS]
}

/// The page's own colours, for what is neither an atom nor a curve.
impl Theme {
    pub(crate) fn pick(self, light: &str, dark: &str) -> Colour {
        Colour::hex(if self == Theme::Light { light } else { dark })
    }

    pub(crate) fn surface(self) -> Colour {
        self.pick("#fffefb", "#1b2126")
    }

    pub(crate) fn ink(self) -> Colour {
        self.pick("#22272b", "#e7e9ea")
    }

    pub(crate) fn muted(self) -> Colour {
        self.pick("#5d656c", "#a0a9b1")
    }

    pub(crate) fn line(self) -> Colour {
        self.pick("#ddd9cf", "#333c44")
    }

    pub(crate) fn accent(self) -> Colour {
        self.pick("#0d6b66", "#5fc9bf")
    }

    /// The background with so much of the hue of a kind of compartment.
    pub(crate) fn tint(self, kind: usize, strength: f64) -> Colour {
        self.surface().towards(Colour::hex(TINTS[kind % SLOTS]), strength)
    }

    pub(crate) fn slot(self, slot: usize) -> Colour {
        Colour::hex(fill(self, slot))
    }
}
