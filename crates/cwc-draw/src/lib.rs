//! Diagrams of CWC terms and plots of their curves, independent of the browser.
//!
//! A term becomes a [`Snapshot`], whose size is bounded by what can be drawn, and a [`Diagram`]
//! follows a series of those. Curves are gathered in a [`Chart`]. Either is drawn as a [`Scene`].
//!
//! ```
//! use cwc_core::LabelledTerm;
//! use cwc_draw::{Focus, Kinds, Snapshot, Theme, miniature};
//!
//! let model = cwc_syntax::compile("init 1000*(m | a)").unwrap();
//! let snapshot = Snapshot::of(&LabelledTerm::new(&model.store, &model.init), &Focus::default());
//! let (names, kinds) = (model.alphabet.names(), Kinds::of(&model));
//! let svg = miniature(&snapshot, names, &kinds, Theme::Light, 160.0, 100.0);
//! assert!(svg.contains("×1,000"));
//! ```

#![warn(missing_docs)]

mod chart;
mod diagram;
mod difference;
mod geometry;
mod graph;
mod highlight;
mod kinds;
mod outline;
pub mod palette;
mod plot;
mod population;
mod rule;
mod scene;
mod snapshot;
mod svg;
mod text;
mod tip;

pub use chart::{Chart, Data, HeatMap, Kind, Series};
pub use diagram::{Diagram, Pace, Shading, miniature, miniature_scene};
pub use difference::Conditions;
pub use geometry::{Point, Rect, Size};
pub use graph::{GraphFigure, StateBox};
pub use highlight::{Highlight, Site};
pub use kinds::Kinds;
pub use palette::Theme;
pub use plot::{Entry, Graph, HeatPlot, HistogramPlot, Plot, Survey, SurveyPlot};
pub use population::{Bins, Census, Spread};
pub use rule::RulePicture;
pub use scene::{Align, Colour, FONT_FAMILY, Pane, Scene, Shape, Stroke, Text};
pub use snapshot::{Focus, Snapshot};
pub use text::grouped;
pub use tip::{Row, Section, Tip};
