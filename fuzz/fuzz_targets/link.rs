//! Any fragment can be read, and any text comes back from a link.
#![no_main]

use cwc_formats::link::{Link, decode, encode};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let own = Link { source: text.to_owned(), options: vec![(text.to_owned(), text.to_owned())] };
    let read = ["", "model=", "cwc1="].map(|start| decode(&format!("{start}{text}")));
    for link in read.into_iter().flatten().flatten().chain([own]) {
        assert_eq!(decode(&encode(&link)), Ok(Some(link)));
    }
});
