//! The dialog of examples.

use cwc_teach::gallery::{self, Example};
use sycamore::prelude::*;

use crate::library;
use crate::workbench::Bench;

fn card(bench: Bench, example: Example) -> View {
    let (title, about) = (example.title(), example.about());
    view! {
        li {
            button(r#type="button", class="card", on:click=move |_| library::go_to(bench, &format!("example={}", example.name))) {
                strong { (title) } span { (about) }
            }
        }
    }
}

pub fn shelves(bench: Bench) -> View {
    let shelf = |(heading, examples): (&'static str, Vec<Example>)| {
        let cards: Vec<View> = examples.into_iter().map(|example| card(bench, example)).collect();
        view! { h3 { (heading) } ul(class="cards") { (cards) } }
    };
    gallery::shelves().into_iter().map(shelf).collect::<Vec<View>>().into()
}
