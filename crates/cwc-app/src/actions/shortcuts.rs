//! Keys that work anywhere on the page.

use web_sys::KeyboardEvent;

use super::{appearance, edit, files, run};
use crate::platform::browser;
use crate::state::{Bench, Dialog};

/// The keys as shown, what they do, and the action, unless another part of the page takes them.
type Shortcut = (&'static str, &'static str, Option<fn(Bench)>);

pub const SHORTCUTS: [Shortcut; 14] = [
    ("Ctrl+Enter", "Run, or pause", Some(run::run_or_pause)),
    ("Ctrl+.", "One step", Some(run::step)),
    ("Ctrl+,", "One step back", Some(run::step_back)),
    ("Ctrl+Shift+Enter", "Reset", Some(run::reset)),
    ("Ctrl+O", "Open a file", Some(files::choose_file)),
    ("Ctrl+S", "Download the model", Some(files::download)),
    ("Alt+Shift+F", "Format the source", Some(edit::format)),
    ("Alt+Shift+P", "Presentation mode", Some(appearance::toggle_presentation)),
    ("F1", "Syntax reference", Some(|bench| bench.dialog.set(Some(Dialog::Syntax)))),
    ("F8", "Next problem in the editor", None),
    ("Ctrl+Space", "Complete a name; Tab accepts", None),
    ("Ctrl+Z", "Undo in the editor", None),
    ("Tab", "Next control, also out of the editor", None),
    ("Esc", "Close a dialog", None),
];

fn chord(event: &KeyboardEvent) -> String {
    // With Alt held, a Mac reports another character, so the key's position is used.
    let key = match (event.code().strip_prefix("Key"), event.key()) {
        (Some(letter), _) if event.alt_key() => letter.to_owned(),
        (_, key) if key.len() == 1 => key.to_ascii_uppercase(),
        (_, key) => key,
    };
    let held = |is_held: bool, name: &'static str| if is_held { name } else { "" };
    let ctrl = held(event.ctrl_key() || event.meta_key(), "Ctrl+");
    let shift = held(event.shift_key() && key != ".", "Shift+");
    [ctrl, held(event.alt_key(), "Alt+"), shift, &key].concat()
}

pub fn listen(bench: Bench) {
    browser::listen(&sycamore::web::document(), "keydown", move |event: KeyboardEvent| {
        let chord = chord(&event);
        if let Some((_, _, Some(action))) = SHORTCUTS.iter().find(|shortcut| shortcut.0 == chord) {
            event.prevent_default();
            action(bench);
        }
    });
}
