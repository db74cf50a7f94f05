//! How the user looks at the results. The choices are options of the link, which so restores them.

use crate::workbench::Bench;

#[derive(Clone, Copy)]
pub enum Choice {
    /// The name of an observable.
    Curve,
    /// One of [`BANDS`].
    Band,
    Time,
    /// The position of a value of the second swept param.
    Second,
    /// One of [`SURFACES`].
    Surface,
}

pub const CHOICES: usize = Choice::Surface as usize + 1;
pub const BANDS: [&str; 3] = ["Quantiles", "Deviation", "All means"];
pub const SURFACES: [&str; 2] = ["Heat map", "Response curves"];

impl Choice {
    fn key(self) -> &'static str {
        match self {
            Choice::Curve => "ensemble-curve",
            Choice::Band => "ensemble-band",
            Choice::Time => "ensemble-time",
            Choice::Second => "ensemble-second",
            Choice::Surface => "ensemble-surface",
        }
    }

    pub fn get(self, bench: Bench) -> Option<String> {
        bench.ensembles.chosen[self as usize].track();
        bench.opened.track();
        bench.option(self.key())
    }

    /// The choice as a position in a list of `len` entries.
    pub fn position(self, bench: Bench, len: usize) -> usize {
        self.get(bench).and_then(|text| text.parse().ok()).filter(|&at| at < len).unwrap_or(0)
    }

    pub fn set(self, bench: Bench, value: String) {
        bench.set_option(self.key(), Some(value));
        bench.ensembles.chosen[self as usize].set(());
    }
}
