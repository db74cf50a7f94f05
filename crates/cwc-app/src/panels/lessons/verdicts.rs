//! The marks for an exercise, with one counterexample in pictures.

use cwc_core::LabelledTerm;
use cwc_draw::Kinds;
use cwc_lessons::{Picture, Verdict, is_solved};
use cwc_worker::Error;
use sycamore::prelude::*;

use crate::state::Bench;
use crate::widgets::{each, miniature, prose};

pub type Marks = Option<Result<Vec<Verdict>, Error>>;

/// A picture has a shape for each compartment.
const MOST_COMPARTMENTS: u64 = 10_000;

pub fn view(bench: Bench, marks: Marks, was_viewed: bool) -> View {
    let mut verdicts = match marks {
        None => return View::new(),
        Some(Err(cause)) => {
            return view! { p(class="bad") { "Not checked: " (cause.to_string()) "." } };
        }
        Some(Ok(verdicts)) => verdicts,
    };
    let (summary, class) =
        if is_solved(&verdicts) { ("Solved.", "good") } else { ("Not yet.", "bad") };
    let remark = if is_solved(&verdicts) && was_viewed {
        " The solution was viewed first, so this does not count as done."
    } else {
        ""
    };
    // The smallest counterexample comes first, where it is in view.
    let size = |at: &usize| verdicts[*at].pictures[0].term.as_ref().map_or(0, String::len);
    let smallest =
        (0..verdicts.len()).filter(|&at| !verdicts[at].pictures.is_empty()).min_by_key(size);
    if let Some(at) = smallest {
        verdicts[..=at].rotate_right(1);
    }
    let rows = each(verdicts.iter().enumerate(), |(at, verdict)| {
        let (mark, class) = if verdict.miss.is_none() { ("✓", "good") } else { ("✗", "bad") };
        let (goal, miss) =
            (prose::line(&verdict.goal), prose::line(verdict.miss.as_deref().unwrap_or_default()));
        let pictures = (at == 0 && smallest.is_some()).then(|| {
            let figures = each(&verdict.pictures, |it| picture(bench, it));
            view! { div(class="counterexample", role="group", aria-label="Counterexample") { (figures) } }
        });
        view! { li { span(class=class) { (mark) } div { (goal) " " span(class="muted") { (miss) } (pictures) } } }
    });
    view! { p { strong(class=class) { (summary) } (remark) } ul { (rows) } }
}

fn picture(bench: Bench, Picture { heading, term, note }: &Picture) -> View {
    // With the answer's own alphabet, atoms have the colours that they have in the editor.
    let (mut alphabet, mut store) = (bench.edited_model().alphabet.clone(), Default::default());
    let read =
        term.as_ref().and_then(|text| cwc_syntax::read_term(text, &mut alphabet, &mut store).ok());
    let drawing = match read.filter(|term| store.size(term) <= MOST_COMPARTMENTS) {
        Some(read) => {
            let labelled = LabelledTerm::new(&store, &read);
            let svg = miniature(
                alphabet.names(),
                &Kinds::of(&bench.model()),
                &labelled,
                bench.env.theme.get(),
                [170.0, 110.0],
            );
            let name = term.clone().unwrap_or_default();
            view! { div(role="img", aria-label=name, dangerously_set_inner_html=svg) }
        }
        None if term.is_some() => "too large to draw".into(),
        None => View::new(),
    };
    let (heading, note) = (heading.clone(), note.clone());
    view! { figure { figcaption { (heading) } div { (drawing) (note) } } }
}
