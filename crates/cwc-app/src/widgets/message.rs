//! Messages that the page shares with the command line.

use sycamore::prelude::*;

use super::flow::each;

/// What a message has between backticks is shown as code. Nothing else in it is markup.
pub fn message(text: &str) -> View {
    each(parts(text), |(is_code, part)| {
        let part = part.to_owned();
        if is_code {
            view! { code { (part) } }
        } else {
            part.into()
        }
    })
}

/// A backtick without a partner stays.
fn parts(mut text: &str) -> Vec<(bool, &str)> {
    let mut parts = Vec::new();
    while let Some((plain, rest)) = text.split_once('`')
        && let Some((code, rest)) = rest.split_once('`')
    {
        parts.extend([(false, plain), (true, code)]);
        text = rest;
    }
    parts.push((false, text));
    parts
}

#[test]
fn only_pairs_of_backticks_are_markup() {
    assert_eq!(parts("2*a `b` 3*c `d"), [(false, "2*a "), (true, "b"), (false, " 3*c `d")]);
}
