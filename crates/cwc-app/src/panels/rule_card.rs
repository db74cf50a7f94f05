//! The picture of the rule at the editor's cursor. It takes the place of a plot that is still empty,
//! or else lies over the text, out of the cursor's way.

use cwc_worker::live::Phase;
use cwc_worker::rule_picture::Subject;
use sycamore::prelude::*;
use sycamore::web::{document, window};
use web_sys::MouseEvent;

use super::deferred::Panel;
use crate::platform::browser;
use crate::platform::on_demand::on_demand;
use crate::platform::reactive::set_if_changed;
use crate::state::Bench;
use crate::state::live::PLOT_TAB;
use crate::state::rule_picture::RulePictures;
use crate::widgets::{classes, icon_button, icons, keyed, rule_picture, when};

const TYPING: &str = ".cm-content:focus";
/// What the card at its tallest takes, in lines of the editor.
const LINES_NEEDED: f64 = 10.5;

/// Its code loads once the editor is used. If that fails, the next move of the cursor tries again.
pub fn view(bench: Bench) -> View {
    let panel = create_signal(None::<Panel>);
    browser::listen_in_view(&document(), "selectionchange", move |_| {
        if panel.get().is_none() && browser::element(TYPING).is_some() {
            on_demand!(card: Panel).load(Box::new(move |card| {
                if panel.get().is_none() {
                    panel.set(card);
                }
            }));
        }
    });
    let shown = move || panel.get().filter(|_| !bench.hides_rule_card.get());
    keyed(shown, move |panel| panel.map(|panel| panel(bench)).into())
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Placing {
    /// Where the rule of the picture begins; `None` until the cursor has been in one.
    start: Option<usize>,
    is_at_cursor: bool,
    /// The rule has an error just now, and the picture is of how it last was.
    is_stale: bool,
    is_at_top: bool,
    /// The editor is too low to spare any of its text.
    is_cramped: bool,
}

fn card(bench: Bench) -> View {
    let (pictures, placing) = (RulePictures::default(), create_signal(Placing::default()));
    let (picture, error) = (*pictures.picture, *pictures.error);
    let moved = create_signal(());
    // By the next frame the editor has caught up with the browser's selection.
    let notice_move = move |_| {
        browser::next_frame(move || {
            if moved.is_alive() {
                moved.set(());
            }
        })
    };
    browser::listen_in_view(&document(), "selectionchange", notice_move);
    browser::listen_in_view(&document(), "focusin", notice_move);
    browser::listen_in_view(&window(), "resize", notice_move);
    create_effect(on(bench.opened, move || placing.set(Placing::default())));
    create_effect(on((moved, bench.document), move || {
        if browser::element(TYPING).is_some() && !bench.is_checking.get() {
            set_if_changed(placing, follow(bench, &pictures, placing.get()));
        }
    }));
    let plot_box = create_selector(move || {
        moved.track();
        empty_plot_box(bench).unwrap_or_default()
    });
    let class = move || {
        let Placing { is_at_cursor, is_stale, is_at_top, is_cramped, .. } = placing.get();
        classes(&[
            ("rule-card", true),
            ("at-cursor", is_at_cursor),
            ("stale", is_stale),
            ("at-top", is_at_top),
            ("cramped", is_cramped),
            ("over-plot", !plot_box.get_clone().is_empty()),
        ])
    };
    let body = move || {
        let (drawing, save) = rule_picture(bench.env, "rule", picture, error);
        let name = move || picture.get_clone().map(|it| it.name.clone()).unwrap_or_default();
        let hide = icon_button(icons::CLOSE, "Hide pictures of rules", move || {
            browser::focus(".cm-content");
            bench.hides_rule_card.set(true);
        });
        // Safari gives a clicked button no focus, so the card would go before the click.
        let keep_focus = |event: MouseEvent| event.prevent_default();
        view! {
            div(class=class, style=plot_box, role="group", aria-label="Rule at the cursor") {
                strong { (name()) }
                div(class="tools", on:mousedown=keep_focus) { (save) (hide) }
                (drawing)
            }
        }
    };
    when(move || placing.get().start.is_some(), body)
}

/// Where the plot is, as custom properties, if it is on show and has nothing to show.
fn empty_plot_box(bench: Bench) -> Option<String> {
    let is_empty =
        matches!(bench.live.phase.get_clone(), Phase::Ready | Phase::Invalid | Phase::Loading)
            && bench.pinned.with(Option::is_none)
            && bench.measured.with(Vec::is_empty);
    let is_shown = bench.tab.get() == PLOT_TAB;
    let plot = browser::element(".lower canvas")
        .filter(|_| is_shown && is_empty)?
        .get_bounding_client_rect();
    Some(format!(
        "--x:{}px;--y:{}px;--width:{}px;--height:{}px",
        plot.x(),
        plot.y(),
        plot.width(),
        plot.height()
    ))
}

/// Asks for the picture of the rule at the cursor, and says where the card goes.
fn follow(bench: Bench, pictures: &RulePictures, last: Placing) -> Placing {
    let (document, cursor) = (bench.document.get_clone(), bench.editor.cursor());
    let (above, below) = bench.editor.lines_around_cursor();
    // What one copies from is usually above.
    let is_at_top = below < LINES_NEEDED && above > below;
    let is_cramped = above + below < 1.5 * LINES_NEEDED;
    let rules = &document.model.rules;
    if let Some(rule) = rules.iter().position(|it| (it.span.start..=it.span.end).contains(&cursor))
    {
        pictures.update(|it| it.show(document.source.clone(), Subject { rule, both_ways: true }));
        let start = Some(rules[rule].span.start);
        return Placing { start, is_at_cursor: true, is_stale: false, is_at_top, is_cramped };
    }
    let since_start = last.start.and_then(|start| document.source.get(start..cursor));
    let is_on_its_line = since_start.is_some_and(|text| !text.is_empty() && !text.contains('\n'));
    let is_at_cursor = last.is_at_cursor && is_on_its_line;
    let is_at_top = is_at_top && is_at_cursor;
    Placing { is_at_cursor, is_stale: is_at_cursor && !document.is_valid, is_at_top, ..last }
}
