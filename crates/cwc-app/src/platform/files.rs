//! Files into and out of the page.

use js_sys::{Array, Uint8Array};
use sycamore::web::window;
use web_sys::{
    Blob, BlobPropertyBag, DragEvent, Event, File, FileList, HtmlAnchorElement, HtmlInputElement,
    Url,
};

use super::browser::{after, create_element, listen, on_promise};

/// `title` as a file name that every system takes.
pub fn file_name(title: &str, extension: &str) -> String {
    let words = title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let stem: String =
        words.collect::<Vec<_>>().join("-").to_lowercase().chars().take(60).collect();
    format!("{}.{extension}", if stem.is_empty() { "model" } else { &stem })
}

/// Saves `text` as a file named after `title`.
pub fn download(title: &str, extension: &str, text: &str) {
    let options = BlobPropertyBag::new();
    options.set_type(match extension {
        "csv" => "text/csv",
        "cwc" => "text/plain",
        "svg" => "image/svg+xml",
        "xml" => "application/sbml+xml",
        _ => "application/octet-stream",
    });
    let parts = Array::of1(&Uint8Array::from(text.as_bytes()));
    if let Ok(blob) = Blob::new_with_u8_array_sequence_and_options(&parts, &options) {
        download_blob(&file_name(title, extension), &blob);
    }
}

pub fn download_blob(name: &str, blob: &Blob) {
    let Ok(url) = Url::create_object_url_with_blob(blob) else { return };
    let anchor: HtmlAnchorElement = create_element("a");
    anchor.set_href(&url);
    anchor.set_download(name);
    anchor.click();
    after(60_000.0, move || _ = Url::revoke_object_url(&url));
}

/// Opens the browser's file picker.
pub fn choose(allows_several: bool, open: impl Fn(Vec<File>) + 'static) {
    let input: HtmlInputElement = create_element("input");
    input.set_type("file");
    input.set_multiple(allows_several);
    let chosen = input.clone();
    listen(&input, "change", move |_: Event| open_all(chosen.files(), &open));
    input.click();
}

/// Takes the files that are dropped anywhere on the page.
pub fn accept_drops(open: impl Fn(Vec<File>) + 'static) {
    let has_files = |event: &DragEvent| {
        event.data_transfer().is_some_and(|data| data.types().includes(&"Files".into(), 0))
    };
    listen(&window(), "dragover", move |event: DragEvent| {
        if has_files(&event) {
            event.prevent_default();
        }
    });
    listen(&window(), "drop", move |event: DragEvent| {
        if has_files(&event) {
            event.prevent_default();
            open_all(event.data_transfer().and_then(|data| data.files()), &open);
        }
    });
}

fn open_all(files: Option<FileList>, open: &dyn Fn(Vec<File>)) {
    let Some(files) = files else { return };
    open((0..).map_while(|at| files.get(at)).collect());
}

/// Gives `done` the bytes, or `None` if the browser cannot read them.
pub fn read(blob: &Blob, done: Box<dyn FnOnce(Option<Vec<u8>>)>) {
    let bytes = |buffer| Uint8Array::new(&buffer).to_vec();
    on_promise(blob.array_buffer(), Box::new(move |buffer| done(buffer.map(bytes))));
}
