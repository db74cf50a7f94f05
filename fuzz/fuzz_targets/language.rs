//! Any text can be checked and highlighted, and formatting changes nothing but its layout.
#![no_main]

use cwc_syntax::{check, compile, complete, format, highlight};

/// A model's rules, term and expressions, without their places in the source.
fn meaning(source: &str) -> String {
    let model = compile(source).expect("what was formatted compiles");
    let rules = model.rules.iter();
    let rules =
        rules.map(|rule| (&rule.left, &rule.right, Vec::from_iter(rule.exprs()), rule.place));
    let actions = model.events.iter().map(|event| {
        // An action with a term in it keeps the text of its numbers, which formatting respaces.
        let actions =
            event.actions.iter().map(|it| (Some(it).filter(|it| !it.restructures()), it.exprs()));
        (&event.trigger, Vec::from_iter(actions))
    });
    let (rules, actions) = (Vec::from_iter(rules), Vec::from_iter(actions));
    let sweeps = Vec::from_iter(model.sweeps.iter().map(|sweep| (sweep.param, &sweep.values)));
    format!(
        "{:?}",
        (
            &model.init,
            model.param_values(),
            rules,
            actions,
            &model.observables,
            &model.counts,
            sweeps,
            model.settings
        )
    )
}

libfuzzer_sys::fuzz_target!(|source: &str| {
    let checked = check(source, &[]);
    for diagnostic in &checked.diagnostics {
        assert!(source.get(diagnostic.span.clone()).is_some());
        assert!(diagnostic.fix.iter().all(|fix| source.get(fix.span.clone()).is_some()));
    }
    highlight(source);
    complete(source, &checked.model);
    if let Ok(formatted) = format(source) {
        assert_eq!(meaning(&formatted), meaning(source));
        assert_eq!(format(&formatted).as_ref(), Ok(&formatted));
    }
});
