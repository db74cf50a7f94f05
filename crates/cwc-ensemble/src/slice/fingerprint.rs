//! One number for all that decides the runs of an ensemble. Comments and layout play no part.

use std::fmt::{self, Debug, Write};

use cwc_core::chance::{Item, Piece, Template};
use cwc_core::{Action, Event, Model, OpenTerm, Rule, Settings};

/// 128-bit FNV-1a. It guards against mix-ups and damage, not forgery.
#[derive(Clone, Debug)]
pub(super) struct Digest(pub u128);

impl Default for Digest {
    fn default() -> Digest {
        Digest(0x6c62_272e_07bb_0142_62b8_2175_6295_c58d)
    }
}

impl Write for Digest {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            self.0 = (self.0 ^ u128::from(byte)).wrapping_mul(1 << 88 | 0x13b);
        }
        Ok(())
    }
}

impl Digest {
    pub fn line(&mut self, line: &str) {
        let _ = writeln!(self, "{line}");
    }

    // Debug output is only steady within a release, which is as far as fingerprints are compared.
    fn add(&mut self, part: &dyn Debug) {
        let _ = writeln!(self, "{part:?}");
    }

    fn add_open_term(&mut self, model: &Model, term: &OpenTerm) {
        self.add(term);
        for node in &term.nodes {
            self.add(&model.alphabet.term_text(&model.store, &node.ground));
        }
    }

    fn add_rule(&mut self, model: &Model, rule: &Rule) {
        self.add(&(rule.arrow, rule.place, rule.rate.law, &rule.rate.expr));
        self.add_open_term(model, &rule.left);
        self.add_open_term(model, &rule.right);
        for count in rule.rate.counts.iter().chain(rule.chance.iter().flat_map(|it| &it.counts)) {
            self.add(&count.scope);
            self.add_open_term(model, &count.pattern);
        }
        if let Some(chance) = &rule.chance {
            chance.named.iter().for_each(|(_, value)| self.add(value));
            self.add_template(&chance.right);
        }
    }

    fn add_template(&mut self, template: &Template) {
        for Item { piece, side, end } in &template.items {
            match piece {
                Piece::Copies { expr, .. } => self.add(&(expr, side, end)),
                piece => self.add(&(piece, side, end)),
            }
        }
    }

    fn add_event(&mut self, model: &Model, Event { trigger, actions, .. }: &Event) {
        self.add(&(trigger, Vec::from_iter(actions.iter().filter(|it| !it.restructures()))));
        // The others hold spans and text, which must play no part.
        for (at, action) in actions.iter().enumerate() {
            match action {
                Action::Put { term, place } => {
                    self.add(&(at, place));
                    self.add_template(term);
                }
                Action::Each(rule) => {
                    self.add(&at);
                    self.add_rule(model, rule);
                }
                _ => {}
            }
        }
    }
}

pub(super) fn of(model: &Model, settings: &Settings) -> u128 {
    let mut digest = Digest::default();
    digest.add(&(settings.until(), settings.samples(), settings.runs(), settings.seed));
    digest.add(&(model.alphabet.names(), model.param_values(), &model.init));
    digest.add(&model.alphabet.term_text(&model.store, &model.init));
    model.rules.iter().for_each(|rule| digest.add_rule(model, rule));
    for count in &model.counts {
        digest.add(count);
        for pattern in count.patterns() {
            digest.add_open_term(model, pattern);
        }
    }
    model.observables.iter().for_each(|curve| digest.add(&(&curve.name, &curve.expr)));
    model.events.iter().for_each(|event| digest.add_event(model, event));
    digest.0
}
