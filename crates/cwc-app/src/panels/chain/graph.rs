//! The drawn chain: a button for each state, over the curves of its edges.

use std::rc::Rc;

use cwc_analysis::graph::{Frame, NodeKind};
use cwc_core::Store;
use cwc_worker::chain::{Answer, Drawing, Line, Query};
use sycamore::prelude::*;
use sycamore::web::window;
use web_sys::PointerEvent;

use super::common::{excerpt, miniature};
use super::figure;
use super::job::is_stale;
use crate::actions::chain::ask;
use crate::actions::run::walk;
use crate::platform::browser;
use crate::state::Bench;
use crate::state::job::Found;
use crate::widgets::canvas::save_menu;
use crate::widgets::{coloured, each, icon_button};

/// The scale of a graph that is scrolled, and the most of one that fits.
const SCALES: (f64, f64) = (0.8, 1.3);
/// How tall a graph may be where the whole page scrolls.
const TALLEST: f64 = 1100.0;

/// Whether the panes are stacked, so that the graph's pane is as tall as it needs.
fn is_stacked(bench: Bench) -> bool {
    let is_narrow = browser::media_query("(width < 820px)").is_some_and(|query| query.matches());
    is_narrow && !bench.env.embedded.get_untracked()
}

fn viewport(bench: Bench) -> [f64; 2] {
    let Some(frame) = browser::element(".chain").map(|chain| chain.get_bounding_client_rect())
    else {
        return [600.0, 400.0];
    };
    if is_stacked(bench) {
        return [frame.width() - 4.0, TALLEST];
    }
    // Less the buttons beside the graph, and the bars above and below it.
    let rem =
        browser::element(".chain-parts").map_or(14.0, |bar| f64::from(bar.offset_height()) / 2.8);
    [frame.width() - 2.8 * rem, (frame.height() - 8.2 * rem).max(300.0)]
}

/// Draws the graph afresh whenever the model changes, or the room for it.
pub fn keep_drawn(bench: Bench) {
    let (chain, resized) = (&bench.chain, create_signal(()));
    browser::listen_in_view(&window(), "resize", move |_| resized.set(()));
    create_effect(on(
        (bench.last_valid, resized, bench.shows_source, bench.env.presenting),
        move || {
            // By then the tab is in the page, and can be measured.
            browser::after(0.0, move || {
                let room = viewport(bench);
                // States that the user has opened stay, and so does a layout for much the same room.
                let lasts = |query: &Query| {
                    matches!(query, Query::Graph(open, old)
                    if !open.is_empty() || (0..2).all(|axis| (old[axis] - room[axis]).abs() < 12.0))
                };
                match chain.graph_query.take() {
                    Some((source, query))
                        if source == bench.last_valid.get_clone().source && lasts(&query) =>
                    {
                        draw(bench, query)
                    }
                    _ => {
                        chain.anchor.set(0);
                        chain.zoom.set(None);
                        draw(bench, Query::Graph(Vec::new(), room));
                    }
                }
            });
        },
    ));
}

/// Follows which of the states have the term of the live run.
fn current(bench: Bench, found: &Rc<Found>, drawing: &Drawing) -> ReadSignal<Vec<bool>> {
    let (mut alphabet, mut store) = (found.document.model.alphabet.clone(), Store::default());
    // Texts would not do: compartments are written in the order in which their store met them.
    let mut read = move |text: &str| cwc_syntax::read_term(text, &mut alphabet, &mut store).ok();
    let terms: Vec<_> = drawing.graph.nodes.iter().map(|node| read(&node.state.term)).collect();
    let lengths: Vec<_> = drawing.graph.nodes.iter().map(|node| node.state.term.len()).collect();
    create_selector(move || {
        let text = bench.live.text.get_clone();
        let now = if lengths.contains(&text.len()) { read(&text) } else { None };
        terms.iter().map(|term| now.is_some() && *term == now).collect()
    })
}

fn draw(bench: Bench, query: Query) {
    let source = bench.last_valid.get_clone().source.clone();
    bench.chain.graph_query.replace(Some((source, query.clone())));
    ask(bench, &bench.chain.graph, query);
}

/// Shows the steps of these states too.
pub fn open(bench: Bench, states: &[u32]) {
    let job = &bench.chain.graph;
    let current = job.found.get_clone().filter(|_| !is_stale(bench, job));
    let Some(Answer::Graph(drawing)) = current.as_ref().map(|found| &found.answer) else { return };
    let opened = &drawing.graph.opened;
    let first_new = states.iter().find(|state| !opened.contains(state));
    bench.chain.anchor.set(first_new.map_or(0, |&at| at as usize));
    // A viewport that is endless along the present axis keeps the graph from turning.
    let mut viewport = [1.0; 2];
    viewport[drawing.layout.axis] = 1e9;
    draw(bench, Query::Graph([opened, states].concat(), viewport));
}

fn placed(Frame { corner: [left, top], size: [width, height] }: Frame) -> String {
    format!("left:{left:.1}px;top:{top:.1}px;width:{width:.1}px;height:{height:.1}px")
}

fn lines(bench: Bench, found: &Found, lines: &[Line]) -> View {
    each(lines, |line| {
        let span =
            line.rule.map_or(0..0, |rule| found.document.model.rules[rule as usize].span.clone());
        let (name, number) = (line.name.clone(), line.number.clone());
        view! {
            span(class="line", on:pointerenter=move |_| bench.pointed.set(span.clone()), on:pointerleave=move |_| bench.pointed.set(0..0)) {
                (name) " " b { (number) }
            }
        }
    })
}

/// The state's steps in words, for those who cannot see the edges.
fn describe(found: &Found, drawing: &Drawing, at: usize) -> String {
    let mut text = String::new();
    for link in &drawing.graph.links {
        let ways =
            [(link.earlier, link.later, &link.forward), (link.later, link.earlier, &link.backward)];
        for (_, to, steps) in ways.into_iter().filter(|way| way.0 == at) {
            for &(rule, rate) in steps {
                let (rule, rate) =
                    (&found.document.model.rules[rule as usize].name, cwc_core::rounded(rate));
                text += &format!("{rule} leads to state {to} at rate {rate}. ");
            }
        }
    }
    text
}

fn state(
    bench: Bench,
    found: &Rc<Found>,
    drawing: &Drawing,
    at: usize,
    current: ReadSignal<Vec<bool>>,
) -> View {
    let node = &drawing.graph.nodes[at];
    let (class, tag) = match node.kind {
        NodeKind::DeadEnd => {
            ("chain-state end", if at == 0 { "start, dead end" } else { "dead end" })
        }
        NodeKind::Closed => ("chain-state closed", if at == 0 { "start" } else { "" }),
        NodeKind::Open if at == 0 => ("chain-state start", "start"),
        NodeKind::Open => ("chain-state", ""),
    };
    let (text, state) = (excerpt(&node.state.term), node.state.clone());
    let name = format!("State {at}{}{tag}: {text}", if tag.is_empty() { "" } else { ", " });
    let model = &found.document.model;
    let picture = drawing.picture.map(|size| miniature(bench, model, &node.state.term, size));
    let term = match drawing.terms.get(at) {
        Some(lines) => each(lines, |line| coloured(model, line)),
        None => coloured(model, &text),
    };
    let notes = lines(bench, found, &drawing.notes[at]);
    let is_current = move || current.with(|all| all[at]).to_string();
    let opener = (node.kind == NodeKind::Closed).then(|| {
        let name = format!("Open state {at}");
        view! { button(r#type="button", class="opener", aria-label=name, title="Show where it leads", on:click=move |_| open(bench, &[at as u32])) { "+" } }
    });
    let load = move |_| {
        bench.chain.anchor.set(at);
        walk(bench, vec![state.clone()]);
    };
    let (style, steps) = (placed(drawing.layout.nodes[at]), describe(found, drawing, at));
    view! {
        div(class=class, style=style) {
            button(r#type="button", id=format!("state-{at}"), aria-label=name, "aria-description"=steps, title=text,
                aria-current=is_current, on:click=load) {
                (picture) (term) (notes)
            }
            span(class="tag", aria-hidden="true") { (tag) }
            span(class="tag now", aria-hidden="true") { "now" }
            (opener)
        }
    }
}

/// The edges as an `svg` element. It holds numbers only, and no text of the model.
fn edges(drawing: &Drawing) -> String {
    let [width, height] = drawing.layout.size;
    let mut svg = format!(
        "<svg width='{width}' height='{height}'><marker id='chain-arrow' viewBox='0 0 9 8' refX='8.5' refY='4' \
         markerUnits='userSpaceOnUse' markerWidth='9' markerHeight='8' orient='auto-start-reverse'>\
         <polygon points='0,0 9,4 0,8'/></marker>"
    );
    for (link, route) in drawing.graph.links.iter().zip(&drawing.layout.routes) {
        let head = |end, steps: &[_]| match steps {
            [] => String::new(),
            _ => format!(" marker-{end}='url(#chain-arrow)'"),
        };
        let (start, end) = (head("start", &link.backward), head("end", &link.forward));
        svg += &format!("<path d='{}'{start}{end}/>", route.path(drawing.layout.axis));
    }
    svg + "</svg>"
}

/// Scrolls a point of the graph, given in shares of its size, to the middle.
fn centre_on([x, y]: [f64; 2]) {
    if let Some(pane) = browser::element(".chain-graph") {
        let start = |share: f64, all: i32, shown: i32| (share * f64::from(all)) as i32 - shown / 2;
        pane.set_scroll_left(start(x, pane.scroll_width(), pane.client_width()));
        pane.set_scroll_top(start(y, pane.scroll_height(), pane.client_height()));
    }
}

fn zoom(bench: Bench, scale: f64) {
    let Some(pane) = browser::element(".chain-graph") else { return };
    let share = |start: i32, shown: i32, all: i32| f64::from(start + shown / 2) / f64::from(all);
    let x = share(pane.scroll_left(), pane.client_width(), pane.scroll_width());
    let y = share(pane.scroll_top(), pane.client_height(), pane.scroll_height());
    bench.chain.zoom.set(Some(scale.clamp(0.05, 2.0)));
    centre_on([x, y]);
}

/// Dragging the background with the mouse scrolls, as a finger does by itself.
fn drag(event: PointerEvent) {
    let is_held = event.buttons() == 1 && event.pointer_type() == "mouse";
    // A state that moved with the pointer would be clicked on release.
    if is_held && let Some(pane) = browser::element(".chain-graph:not(:has(button:active))") {
        pane.scroll_by_with_x_and_y(-f64::from(event.movement_x()), -f64::from(event.movement_y()));
    }
}

pub fn view(bench: Bench, found: &Rc<Found>) -> View {
    let Answer::Graph(drawing) = &found.answer else { return View::new() };
    let (chain, [width, height], viewport) = (&bench.chain, drawing.layout.size, viewport(bench));
    on_cleanup(move || bench.pointed.set(0..0));
    let fit = drawing.layout.fit(viewport).min(SCALES.1);
    let fits = fit >= Drawing::LEGIBLE;
    let scale = move || chain.zoom.get().unwrap_or(if fits { fit } else { SCALES.0 });
    let current = current(bench, found, drawing);
    let states = each(0..drawing.graph.nodes.len(), |at| state(bench, found, drawing, at, current));
    let label = |(label, route): (&Vec<Line>, &cwc_analysis::graph::Route)| {
        let (style, lines) = (placed(route.label), lines(bench, found, label));
        view! { div(class="chain-label", aria-hidden="true", style=style) { (lines) } }
    };
    let labels = each(drawing.labels.iter().zip(&drawing.layout.routes), label);
    let anchor = chain.anchor.get().min(drawing.graph.nodes.len() - 1);
    let Frame { corner, size } = drawing.layout.nodes[anchor];
    browser::after(0.0, move || {
        centre_on([(corner[0] + size[0] / 2.0) / width, (corner[1] + size[1] / 2.0) / height]);
        // The button that opened the state is gone, and has taken the focus with it.
        if anchor > 0 && browser::element(":focus").is_none() {
            browser::focus(&format!("#state-{anchor}"));
        }
    });
    let saved = found.clone();
    let image = move || match &saved.answer {
        Answer::Graph(drawing) => {
            let is_current = |at: usize| current.with(|all| all[at]);
            figure::scene(&saved.document.model, drawing, &is_current, bench.env.theme.get())
        }
        _ => Default::default(),
    };
    let tools = vec![
        icon_button("M12 5v14M5 12h14", "Zoom into graph", move || zoom(bench, scale() * 1.3)),
        icon_button("M5 12h14", "Zoom out of graph", move || zoom(bench, scale() / 1.3)),
        icon_button("M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5", "Fit graph", move || {
            zoom(bench, fit)
        }),
        save_menu(bench.env, "chain", Rc::new(image)),
    ];
    let edges = edges(drawing);
    let class = if fits { "chain-drawn whole" } else { "chain-drawn" };
    view! {
        div(class=class) {
            div(class="chain-graph", role="group", aria-label="Graph of states", on:pointermove=drag) {
                div(class="chain-sheet", style=move || format!("width:{width}px;height:{height}px;zoom:{}", scale())) {
                    div(class="chain-edges", aria-hidden="true", dangerously_set_inner_html=edges)
                    (labels)
                    (states)
                }
            }
            div(class="tools") { (tools) }
        }
    }
}
