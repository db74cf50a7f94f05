//! Predict, then reveal: which answers about the term on show are hidden.

use cwc_teach::stepper::Choice;
use sycamore::prelude::*;

use crate::actions::save::save_options;
use crate::platform::browser;
use crate::state::Bench;
use crate::state::options::PREDICT;
use crate::widgets::{button, keyed};

#[derive(Clone, Copy, PartialEq)]
pub enum Answer {
    Rate,
    Values,
    Result,
}

#[derive(Clone, Copy)]
pub struct Prediction {
    is_on: ReadSignal<bool>,
    is_all_revealed: Signal<bool>,
    revealed: Signal<Vec<(Choice, Answer)>>,
}

impl Prediction {
    pub fn new(bench: Bench) -> Prediction {
        let is_on = create_selector(move || bench.options.is_predicting());
        let (is_all_revealed, revealed) = (create_signal(false), create_signal(Vec::new()));
        let place = create_selector(move || bench.live.shown.get_clone().changes);
        // Each term is a new question.
        create_effect(on((is_on, place, bench.document), move || {
            is_all_revealed.set(false);
            revealed.set(Vec::new());
        }));
        Prediction { is_on, is_all_revealed, revealed }
    }

    /// Whether what tells of all steps together is hidden, such as their chances.
    pub fn hides_totals(self) -> bool {
        self.is_on.get() && !self.is_all_revealed.get()
    }

    pub fn hides(self, choice: Choice, answer: Answer) -> bool {
        self.hides_totals() && !self.revealed.with(|all| all.contains(&(choice, answer)))
    }

    pub fn switch(self, bench: Bench) -> View {
        let toggle = move |_| {
            if self.is_on.get() {
                bench.options.remove(PREDICT)
            } else {
                bench.options.set(PREDICT, 1)
            }
            save_options(bench);
        };
        view! {
            button(r#type="button", class="quiet small", title="Hide rates, values and results until asked",
                aria-pressed=move || self.is_on.get().to_string(), on:click=toggle) { "Predict" }
        }
    }

    pub fn reveal_all_button(self) -> View {
        button("Reveal all", "small", move || {
            browser::focus(".step-list");
            self.is_all_revealed.set(true);
        })
    }

    pub fn reveal_button(self, choice: impl Fn() -> Choice + 'static, answer: Answer) -> View {
        let label = match answer {
            Answer::Rate => "Reveal the rate",
            Answer::Values => "Reveal the values",
            Answer::Result => "Reveal the result",
        };
        button(label, "small", move || {
            browser::focus(".step-detail");
            self.revealed.update(|all| all.push((choice(), answer)));
        })
    }

    /// The answer, or the button that reveals it.
    pub fn cover(self, choice: Choice, answer: Answer, make: impl Fn() -> View + 'static) -> View {
        let is_hidden = create_selector(move || self.hides(choice, answer));
        let show = move |is_hidden| match is_hidden {
            true => self.reveal_button(move || choice, answer),
            false => make(),
        };
        keyed(move || is_hidden.get(), show)
    }
}
