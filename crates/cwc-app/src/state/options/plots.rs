//! The options that say how plots are looked at: which curves are hidden, and on which scale.

use sycamore::prelude::*;

use super::{Options, Pairs, set};
use crate::widgets::canvas::Environment;

/// The two observables of the phase plot. Without it, the Plot tab shows time.
pub const PHASE: &str = "plot-phase";

/// The name of each plot, and how its options start.
const PLOTS: [(&str, &str); 8] = [
    ("plot", "plot"),
    ("phase plot", PHASE),
    ("ensemble", "ensemble"),
    ("histogram", "ensemble-histogram"),
    ("response", "ensemble-response"),
    ("exact curves", "chain-curves"),
    ("distribution", "chain-distribution"),
    ("limit distribution", "chain-long-run"),
];

/// Whether the key is that of a plot followed by `ending`.
pub(super) fn is_key(key: &str, ending: &str) -> bool {
    PLOTS.iter().any(|plot| key.strip_suffix(ending) == Some(plot.1))
}

/// Names as one value, with commas between them.
pub fn joined(names: &[String]) -> String {
    let escaped = names.iter().map(|name| name.replace("%", "%25").replace(",", "%2C"));
    escaped.collect::<Vec<_>>().join(",")
}

/// Undoes [`joined`].
pub fn names(value: &str) -> Vec<String> {
    value.split(',').map(|name| name.replace("%2C", ",").replace("%25", "%")).collect()
}

/// Writes how each plot is looked at now.
pub fn record(env: Environment, options: &mut Pairs) {
    for (name, key) in PLOTS {
        let plot = untrack(|| env.plot(name));
        let (hidden, is_log) = (joined(&plot.borrow().hidden()), plot.borrow().is_log());
        set(options, &format!("{key}-hide"), (!hidden.is_empty()).then_some(&hidden));
        set(options, &format!("{key}-log"), is_log.then_some("1"));
    }
}

/// Has fresh plots looked at as the options say.
pub fn restore(env: Environment, options: &Options) {
    for (name, key) in PLOTS {
        let plot = env.plot(name);
        let mut plot = plot.borrow_mut();
        if let Some(hidden) = options.get(&format!("{key}-hide")) {
            plot.set_hidden(names(&hidden));
        }
        plot.set_log(options.get(&format!("{key}-log")).is_some_and(|value| value == "1"));
    }
}
