//! The form that rewrites the `sweep` statements.

use cwc_core::{Param, Sweep, number_text, write_name};
use cwc_worker::check::Edit;
use sycamore::prelude::*;

use crate::actions::edit::rewrite;
use crate::actions::fields;
use crate::state::Bench;
use crate::widgets::typed_numbers::Kind;
use crate::widgets::{each, select, text_field};

const KINDS: [&str; 3] = ["List", "Linear", "Logarithmic"];
const LIST: usize = 0;
const LINEAR: usize = 1;
const LOGARITHMIC: usize = 2;

/// One statement as the texts of its fields.
#[derive(Clone, Default, PartialEq)]
struct Row {
    /// From 1; 0 for no sweep.
    param: usize,
    /// Into [`KINDS`].
    kind: usize,
    /// The list, and then the start, the end and the points of a range.
    texts: [String; 4],
}

impl Row {
    fn of(sweep: &Sweep) -> Row {
        let values: Vec<String> = sweep.values.iter().map(|&value| number_text(value)).collect();
        let end = |end: Option<&String>| end.cloned().unwrap_or_default();
        // A list that is turned into a range keeps to whole numbers if it can.
        let width =
            sweep.values.last().zip(sweep.values.first()).map_or(0.0, |(to, from)| to - from);
        let steps = (1..=10).rfind(|&steps| width % steps as f64 == 0.0).unwrap_or(4);
        let points = if sweep.listed { steps + 1 } else { values.len() };
        Row {
            param: sweep.param + 1,
            kind: usize::from(!sweep.listed) + usize::from(sweep.logarithmic),
            texts: [values.join(", "), end(values.first()), end(values.last()), points.to_string()],
        }
    }

    /// A few values around that of a param.
    fn around(at: usize, param: &Param) -> Row {
        let text = |factor: f64| cwc_core::rounded(factor * param.value);
        let list = |values: String| [values, String::new(), String::new(), "7".to_owned()];
        let range = [String::new(), text(0.1), text(10.0), "7".to_owned()];
        let (kind, texts) = match param.value {
            0.0 => (LIST, list("0, 1, 2".to_owned())),
            value @ 1.0.. if param.whole => {
                (LIST, list([1.0, 2.0, 4.0].map(|factor| number_text(factor * value)).join(", ")))
            }
            ..0.0 => (LINEAR, range),
            _ => (LOGARITHMIC, range),
        };
        Row { param: at + 1, kind, texts }
    }

    fn statement(&self, params: &[Param]) -> Option<String> {
        let mut statement = "sweep ".to_owned();
        write_name(&mut statement, &params.get(self.param.checked_sub(1)?)?.name);
        let [list, from, to, points] = &self.texts;
        let log = if self.kind == LOGARITHMIC { " log" } else { "" };
        Some(match self.kind {
            LIST => format!("{statement} = {list}"),
            _ => format!("{statement} = {from} to {to} points {points}{log}"),
        })
    }
}

pub fn view(bench: Bench) -> View {
    let (sweeps, params) = (move || bench.model().sweeps.len(), move || bench.model().params.len());
    view! {
        div(class="sweep-form") {
            p(class="muted", hidden=move || params() > 0) {
                "Only a param can be swept. Declare one, such as " code { "param k = 1" } ", and use it in the model."
            }
            div(class="row", hidden=move || params() == 0) { (row(bench, 0)) }
            div(class="row", hidden=move || sweeps() == 0 || params() < 2) { (row(bench, 1)) }
        }
    }
}

fn row(bench: Bench, nth: usize) -> View {
    // A refused change must put the fields back, though the model is the same.
    let refresh = create_signal(());
    let row = create_memo(move || {
        refresh.track();
        bench.model().sweeps.get(nth).map(Row::of).unwrap_or_default()
    });
    let change = move |edit: &dyn Fn(&mut Row)| {
        let mut new = row.get_clone();
        edit(&mut new);
        rewrite(bench, Edit::Sweep(nth, new.statement(&bench.model().params)));
        refresh.set(());
    };
    let names = move || {
        let names = bench.model().params.iter().map(|param| param.name.clone()).collect();
        [vec!["Nothing".to_owned()], names].concat()
    };
    let choose_param = move |chosen: usize| {
        let around = |at| Row::around(at, &bench.model().params[at]);
        change(&|row| *row = chosen.checked_sub(1).map(around).unwrap_or_default());
    };
    let name = ["Swept param", "Second swept param"][nth];
    let param = select(name, names, move || row.get_clone().param, choose_param);
    let (name, kinds) = (["Spacing", "Second spacing"][nth], || KINDS.map(str::to_owned).to_vec());
    let choose_kind = move |kind| change(&|row| row.kind = kind);
    let kind = select(name, kinds, move || row.get_clone().kind, choose_kind);
    let fields = each(["values", "from", "to", "points"].into_iter().enumerate(), |(at, label)| {
        let kind = if at == 0 { Kind::List } else { Kind::Expression };
        let commit = move |typed: String| match fields::read(bench, "Sweep", &typed, kind) {
            Some(text) => change(&|row| row.texts[at] = text.clone()),
            None => refresh.set(()),
        };
        let input = text_field("text", move || row.get_clone().texts[at].clone(), commit);
        let class = if at == 0 { "values" } else { "" };
        let is_hidden = move || (row.get_clone().kind == LIST) != (at == 0);
        view! { label(class=class, hidden=is_hidden) { (label) (input) } }
    });
    view! {
        span(class="lead-in") { (["Vary", "and"][nth]) }
        (param)
        div(hidden=move || row.get_clone().param == 0) { (kind) }
        div(class="sweep-values", hidden=move || row.get_clone().param == 0) { (fields) }
    }
}
