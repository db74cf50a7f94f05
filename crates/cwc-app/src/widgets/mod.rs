//! Parts of views. They take signals and callbacks, and never the workbench.

mod buttons;
pub mod canvas;
mod code;
pub mod dialog;
pub mod editor;
mod fields;
mod flow;
mod message;
mod plot;
pub mod popover;
pub mod prose;
pub mod question;
mod rule_picture;
mod slider;
pub mod splitter;
mod text;
pub mod typed_numbers;

pub use buttons::{button, copy_button, icon, icon_button, icons};
pub use code::{coloured, miniature};
pub use fields::{select, selected_on_focus, text_field};
pub use flow::{dynamic, each, keyed, when};
pub use message::message;
pub use plot::{Cursor, graph, heat_map, plot, plot_with};
pub use rule_picture::rule_picture;
pub use slider::{Position, Scale, slider, time_slider};
pub use text::{classes, counted, grouped, percent};
