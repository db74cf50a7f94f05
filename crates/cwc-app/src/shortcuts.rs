use sycamore::prelude::*;
use web_sys::KeyboardEvent;

use crate::dialogs::Dialog;
use crate::workbench::Bench;
use crate::{browser, controls, editor, library, theme};

/// The keys as shown, what they do, and the action, unless another part of the page takes them.
type Shortcut = (&'static str, &'static str, Option<fn(Bench)>);

const SHORTCUTS: [Shortcut; 13] = [
    ("Ctrl+Enter", "Run, or pause", Some(run_or_pause)),
    ("Ctrl+.", "One step", Some(controls::step)),
    ("Ctrl+Shift+Enter", "Reset", Some(controls::reset)),
    ("Ctrl+O", "Open a file", Some(library::choose_file)),
    ("Ctrl+S", "Download the model", Some(library::download)),
    ("Alt+Shift+F", "Format the source", Some(editor::format)),
    ("Alt+Shift+P", "Presentation mode", Some(theme::toggle_presentation)),
    ("F1", "Syntax reference", Some(|bench| bench.dialog.set(Some(Dialog::Syntax)))),
    ("F8", "Next problem in the editor", None),
    ("Ctrl+Space", "Complete a name; Tab accepts", None),
    ("Ctrl+Z", "Undo in the editor", None),
    ("Tab", "Next control, also out of the editor", None),
    ("Esc", "Close a dialog", None),
];

fn run_or_pause(bench: Bench) {
    if controls::is_running(bench) { controls::pause(bench) } else { controls::run(bench) }
}

fn chord(event: &KeyboardEvent) -> String {
    // With Alt held, a Mac reports another character, so the key's position is used.
    let key = match (event.code().strip_prefix("Key"), event.key()) {
        (Some(letter), _) if event.alt_key() => letter.to_owned(),
        (_, key) if key.len() == 1 => key.to_ascii_uppercase(),
        (_, key) => key,
    };
    let held = [
        (event.ctrl_key() || event.meta_key(), "Ctrl+"),
        (event.alt_key(), "Alt+"),
        (event.shift_key() && key != ".", "Shift+"),
    ];
    held.iter()
        .filter(|modifier| modifier.0)
        .map(|modifier| modifier.1)
        .chain([key.as_str()])
        .collect()
}

pub fn listen(bench: Bench) {
    browser::listen(&sycamore::web::document(), "keydown", move |event: KeyboardEvent| {
        let chord = chord(&event);
        if let Some(action) =
            SHORTCUTS.iter().find(|shortcut| shortcut.0 == chord).and_then(|shortcut| shortcut.2)
        {
            event.prevent_default();
            bench.change(|| action(bench));
        }
    });
}

pub fn table() -> View {
    let rows: Vec<View> = SHORTCUTS
        .iter()
        .map(|&(keys, meaning, _)| view! { tr { td { kbd { (keys) } } td { (meaning) } } })
        .collect();
    view! {
        div(class="prose") {
            table { tbody { (rows) } }
            p(class="muted") { "On a Mac, ⌘ does for Ctrl. With the focus on the diagram or the plot, + and − zoom and the arrow keys move." }
        }
    }
}
