//! The Syntax drawer: the student's card from the docs.

use cwc_teach::markdown::blocks;
use sycamore::prelude::*;

use super::deferred::{Panel, deferred};
use crate::state::Bench;
use crate::widgets::prose::prose;

const CARD: &str = include_str!("../../../../../docs/syntax-card.md");

pub const DIALOG: Panel = deferred!(view);

fn view(bench: Bench) -> View {
    // The drawer has a title of its own.
    prose(&bench.edited_model(), &blocks(CARD)[1..])
}
