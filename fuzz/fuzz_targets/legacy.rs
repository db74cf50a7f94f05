//! A file of an older format is refused with a message, or becomes source that compiles.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match cwc_formats::open(&[b"%rules\n", bytes].concat()) {
        // With enough zero bytes, the whole is taken for CWC in UTF-16.
        Ok(opened) if opened.format == cwc_formats::Format::Cwc => {}
        Ok(opened) => assert!(cwc_syntax::compile(&opened.source).is_ok()),
        Err(refusal) => assert!(!refusal.errors.is_empty()),
    }
});
