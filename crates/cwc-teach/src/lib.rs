//! What the workbench teaches with: the stepper and the gallery.

#![warn(missing_docs)]

pub mod gallery;
pub mod stepper;
