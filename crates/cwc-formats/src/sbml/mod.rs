//! SBML. [`export()`] writes it, and [`crate::open()`] reads it.

mod export;
mod formula;
pub(crate) mod import;

pub use export::{ExportError, export};
