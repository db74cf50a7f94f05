//! The parts of the page. Each is a function from the workbench to a view, and each tab or dialog
//! has a folder.

pub mod activity;
pub mod cells;
pub mod chain;
pub mod controls;
pub mod deferred;
mod diagram;
pub mod editor;
pub mod ensemble;
pub mod examples;
pub mod files;
pub mod hand_in;
pub mod header;
pub mod lesson_editor;
pub mod lessons;
pub mod marks;
pub mod params;
pub mod plot;
pub mod results;
mod rule_card;
pub mod shortcuts;
pub mod status;
pub mod stepper;
pub mod syntax;
pub mod tabs;
mod timeline;
