//! The dialog of examples.

use cwc_teach::gallery::{Example, sections};
use sycamore::prelude::*;

use super::deferred::{Panel, deferred};
use crate::actions::open;
use crate::state::Bench;
use crate::widgets::{each, miniature};

pub const DIALOG: Panel = deferred!(view);

fn view(bench: Bench) -> View {
    each(sections(), |(heading, examples)| {
        let cards = each(examples, |example| card(bench, example));
        view! { h3 { (heading) } ul(class="cards") { (cards) } }
    })
}

fn card(bench: Bench, example: Example) -> View {
    let (model, theme) = (cwc_syntax::read(example.source, &[]).model, bench.env.theme.get());
    let term = cwc_core::LabelledTerm::new(&model.store, &model.init);
    let picture = miniature(
        model.alphabet.names(),
        &cwc_draw::Kinds::of(&model),
        &term,
        theme,
        [130.0, 100.0],
    );
    let (title, about) = (example.title(), example.about());
    let description = format!("about-{}", example.name);
    let described = description.clone();
    view! {
        li {
            button(r#type="button", class="card", aria-label=title, aria-describedby=described,
                on:click=move |_| open::go_to(bench, &format!("example={}", example.name))) {
                span(class="thumbnail", aria-hidden="true", dangerously_set_inner_html=picture)
                strong { (title) } span(id=description) { (about) }
            }
        }
    }
}
