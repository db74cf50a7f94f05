//! `simulate` and `sweep`.

use cwc_core::limits::{MAX_RUNS, MAX_SAMPLES, MAX_SWEEP_VALUES};
use cwc_core::{Binary, Span, Sweep};

use super::Checker;
use crate::ast::{ExprId, Name, Values};
use crate::token::Word;

impl Checker<'_> {
    pub(super) fn setting(&mut self, (word, span): &(Word, Span), value: ExprId) {
        let mut settings = self.model.settings;
        let repeated = match word {
            Word::Until => set(
                &mut settings.until,
                self.constant_where(value, "the end time", "above zero", |until| until > 0.0),
            ),
            Word::Samples => set(
                &mut settings.samples,
                self.whole(value, "the number of samples", 1, MAX_SAMPLES.into()).map(|n| n as u32),
            ),
            Word::Method => false,
            Word::Runs => {
                set(&mut settings.runs, self.whole(value, "the number of runs", 1, MAX_RUNS))
            }
            // Read from the text, because an `f64` cannot hold every seed.
            _ => set(
                &mut settings.seed,
                self.tree
                    .text(value)
                    .parse()
                    .ok()
                    .or_else(|| self.whole(value, "the seed", 0, u64::MAX - 2048)),
            ),
        };
        self.model.settings = settings;
        if repeated {
            self.error(span, format!("`{}` is set twice", word.text()), "remove one of the two");
        }
    }

    pub(super) fn sweep(&mut self, name: &Name, values: &Values, span: &Span) -> Option<()> {
        let param = self.named_param(name)?;
        if self.model.sweeps.iter().any(|sweep| sweep.param == param) {
            return self.fail(
                &name.span,
                format!("`{}` is already swept", name.text),
                "put all its values in one `sweep`",
            );
        }
        if self.model.sweeps.len() == 2 {
            return self.fail(
                &name.span,
                "at most two params can be swept at once",
                "remove one `sweep`",
            );
        }
        let listed = matches!(values, Values::List(_));
        let (values, logarithmic) = match *values {
            Values::List(ref list) if list.len() > MAX_SWEEP_VALUES => {
                return self.fail(
                    &name.span,
                    format!("a sweep has at most {MAX_SWEEP_VALUES} values"),
                    "list fewer",
                );
            }
            Values::List(ref list) => {
                // In `1, 2,5` the spaces show that the second comma is not like the first.
                let span = self.tree.span(list[0]).start..self.tree.span(list[list.len() - 1]).end;
                let is_spaced = self.tree.source[span].contains(", ");
                for &value in list {
                    if is_spaced && let Some(comma) = self.comma_after(value) {
                        self.report(comma);
                    }
                }
                let values = list
                    .iter()
                    .map(|&value| self.constant_where(value, "a swept value", "finite", |_| true));
                (values.collect::<Option<_>>()?, false)
            }
            Values::Range { from, to, points, logarithmic } => {
                let should = if logarithmic { "above zero on a `log` range" } else { "finite" };
                let mut end = |end| {
                    self.constant_where(end, "the end of a range", should, |end| {
                        end > 0.0 || !logarithmic
                    })
                };
                let (from, to) = (end(from)?, end(to)?);
                let points = points.map_or(Some(11), |points| {
                    self.whole(points, "the number of points", 2, MAX_SWEEP_VALUES as u64)
                })?;
                (range(from, to, points, logarithmic), logarithmic)
            }
        };
        self.model.sweeps.push(Sweep { param, values, logarithmic, listed, span: span.clone() });
        Some(())
    }
}

/// Says whether the setting already had a value.
fn set<T>(setting: &mut Option<T>, value: Option<T>) -> bool {
    std::mem::replace(setting, value).is_some()
}

fn range(from: f64, to: f64, points: u64, logarithmic: bool) -> Vec<f64> {
    let value = |point: u64| {
        let along = point as f64 / (points - 1) as f64;
        let exact = if logarithmic {
            Binary::Pow.apply(from, 1.0 - along) * Binary::Pow.apply(to, along)
        } else {
            from * (1.0 - along) + to * along
        };
        // Twelve digits turn 0.30000000000000004 back into 0.3.
        cwc_core::significant(exact, 12)
    };
    [from].into_iter().chain((1..points - 1).map(value)).chain([to]).collect()
}
