//! The keyboard's place in a list that is made anew.

use sycamore::prelude::*;

use crate::platform::browser;

/// Call it while the old content of `list` is still there. The focus then goes to the new button
/// with the same `data-key`, or else to the nearest thing: one of its group, the current one, the first.
pub fn keep_focus(list: &'static str) {
    let Some(old) = browser::element(&format!("{list} :focus")) else { return };
    let same = |name| format!("{list} [{name}='{}']", old.get_attribute(name).unwrap_or_default());
    let nearest = ["[aria-current]", "button"].map(|it| format!("{list} {it}"));
    let mut heirs = [[same("data-key"), same("data-group")], nearest].concat();
    // After a click or a tap, focusing a step would explain one that nobody pointed at.
    if !old.matches(":focus-visible").unwrap_or(true) {
        heirs.clear();
    }
    heirs.push(list.to_owned());
    on_mount(move || {
        if let Some(heir) = heirs.iter().find(|heir| browser::element(heir).is_some()) {
            browser::focus(heir);
        }
    });
}
