//! Diagrams of CWC terms and plots of their curves, independent of the browser.
//!
//! A term becomes a [`Snapshot`], whose size is bounded by what can be drawn, and curves are
//! gathered in a [`Chart`].

mod chart;
mod highlight;
mod outline;
pub mod palette;
mod snapshot;

pub use chart::{Chart, Data, HeatMap, Kind, Series};
pub use highlight::{Highlight, Site};
pub use palette::Theme;
pub use snapshot::{Focus, Snapshot};
