//! The names of the curves, each a switch.

use std::rc::Rc;

use cwc_draw::Entry;
use sycamore::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, MouseEvent};

use super::Curves;
use crate::platform::browser;
use crate::platform::reactive::set_if_changed;
use crate::widgets::flow::{dynamic, each};
use crate::widgets::text::grouped;

/// More switches than this would slow the page, and nobody would find the right one.
const MOST_LISTED: usize = 300;

pub fn view(curves: Rc<Curves>) -> View {
    let (legend, theme) = (curves.legend, curves.canvas.env.theme);
    // Switches are made anew only for other curves, so that one which is pressed keeps the focus.
    let listed = create_selector(move || {
        let look = |entry: &Entry| (entry.name.clone(), entry.sample(theme.get()));
        legend.with(|all| (all.iter().take(MOST_LISTED).map(look).collect::<Vec<_>>(), all.len()))
    });
    let (node, is_open, clipped) = (create_node_ref(), create_signal(false), create_signal(0));
    // The canvas changes size whenever the legend does.
    let size = curves.canvas.size();
    create_effect(move || {
        listed.track();
        size.track();
        browser::next_frame(move || {
            if clipped.is_alive() && !is_open.get() {
                set_if_changed(
                    clipped,
                    node.try_get().map_or(0, |it| out_of_view(it.unchecked_ref())),
                );
            }
        });
    });
    let switches = dynamic(move || {
        let (looks, all) = listed.get_clone();
        let switches =
            each(looks.into_iter().enumerate(), |(at, look)| switch(curves.clone(), at, look));
        if all <= MOST_LISTED {
            return switches;
        }
        let rest = grouped((all - MOST_LISTED) as u64);
        view! { (switches) span(class="muted") { "and " (rest) " more" } }
    });
    let class = move || if is_open.get() { "legend open" } else { "legend" };
    let words =
        move || if is_open.get() { "Fewer".to_owned() } else { format!("+{} more", clipped.get()) };
    view! {
        div(class=class, r#ref=node, role="group", aria-label="Curves",
            hidden=move || legend.with(Vec::is_empty)) { (switches) }
        button(r#type="button", class="small legend-more", hidden=move || clipped.get() == 0,
            aria-expanded=move || is_open.get().to_string(),
            on:click=move |_| is_open.set(!is_open.get())) { (words()) }
    }
}

/// How many of its entries a legend has no room for.
fn out_of_view(legend: &Element) -> u32 {
    let frame = legend.get_bounding_client_rect();
    let entries =
        std::iter::successors(legend.first_element_child(), Element::next_element_sibling);
    let middles =
        entries.map(|it| it.get_bounding_client_rect()).map(|it| it.y() + it.height() / 2.0);
    middles.filter(|y| !(frame.top()..=frame.bottom()).contains(y)).count() as u32
}

fn switch(curves: Rc<Curves>, at: usize, (name, sample): (String, String)) -> View {
    let (legend, label) = (curves.legend, name.clone());
    let is_on =
        move || legend.with(|entries| entries.get(at).is_some_and(|it| it.shown)).to_string();
    let press = move |event: MouseEvent| {
        curves.change(&|plot| {
            if event.shift_key() { plot.isolate(&name) } else { plot.toggle(&name) }
        });
    };
    view! {
        button(r#type="button", role="checkbox", class="quiet small",
            title="Show or hide; with Shift, show alone", aria-checked=is_on, on:click=press) {
            i(aria-hidden="true", dangerously_set_inner_html=sample)
            span { (label) }
        }
    }
}
