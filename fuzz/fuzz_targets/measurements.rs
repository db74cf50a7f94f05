//! Any bytes are refused with a message, or give a rectangle of finite numbers.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match cwc_formats::measurements::read(bytes) {
        Ok(table) => {
            assert!(!table.columns.is_empty() && !table.times.is_empty());
            for column in &table.columns {
                assert_eq!(column.values.len(), table.times.len());
                assert!(column.values.iter().flatten().chain(&table.times).all(|x| x.is_finite()));
            }
        }
        Err(refusal) => assert!(!refusal.errors.is_empty()),
    }
});
