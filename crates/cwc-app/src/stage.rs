//! Where the diagram and the live plot meet the workbench.

use sycamore::prelude::*;

use crate::curves;
use crate::workbench::Bench;

pub fn diagram(bench: Bench) -> View {
    view! { p { (bench.live.snapshot.get_clone().compartments()) " compartments" } }
}

pub fn plot(bench: Bench) -> View {
    view! { (curves::tools(bench)) p { (curves::chart(bench).series.len()) " curves" } }
}
