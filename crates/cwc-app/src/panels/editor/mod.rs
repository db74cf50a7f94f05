//! The editor, kept in step with the workbench's source.

mod problems;
mod symbols;

use sycamore::prelude::*;

use crate::actions::edit::edit;
use crate::actions::run::is_too_fast_to_follow;
use crate::state::Bench;

pub fn view(bench: Bench) -> View {
    let (editor, node) = (&bench.editor, create_node_ref());
    on_mount(move || {
        editor.mount(&node.get(), move || bench.edited_model(), move |text| edit(bench, text));
        let mut opened = 0;
        create_effect(move || {
            let (source, findings) = (bench.source.get_clone(), bench.linter.findings.get_clone());
            let is_new = std::mem::replace(&mut opened, bench.opened.get()) != opened;
            editor.show(source.clone(), is_new);
            if findings.source == source {
                editor.underline(&findings.problems);
            }
        });
        create_effect(move || {
            editor.point_at(&bench.pointed.get_clone(), !untrack(|| is_too_fast_to_follow(bench)))
        });
    });
    view! { div(class="editor", r#ref=node) { (super::rule_card::view(bench)) } (problems::list(bench)) (symbols::row(bench)) }
}
