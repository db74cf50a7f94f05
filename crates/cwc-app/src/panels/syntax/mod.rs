//! The Syntax drawer: the student's card from the docs.

use cwc_lessons::markdown::Markdown;
use sycamore::prelude::*;

use super::deferred::{Panel, deferred};
use crate::state::Bench;
use crate::widgets::prose::prose;

const CARD: &str = include_str!("../../../../../docs/syntax-card.md");

pub const DIALOG: Panel = deferred!(view);

fn view(bench: Bench) -> View {
    // The drawer has a title of its own.
    let body = CARD.split_once('\n').map_or(CARD, |(_, body)| body);
    prose(&bench.edited_model(), Markdown::new(body).tokens(body))
}
