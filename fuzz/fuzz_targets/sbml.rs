//! SBML is refused with a message, or becomes source that compiles and can be exported again.
#![no_main]

use cwc_formats::{Format, open, sbml};
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};

fuzz_target!(|bytes: &[u8]| {
    match open(bytes) {
        Ok(opened) if opened.format == Format::Sbml => {
            let model = cwc_syntax::compile(&opened.source).expect("an import compiles");
            assert!(!matches!(
                sbml::export(&model),
                Err(sbml::ExportError::ChangesStructure { .. })
            ));
        }
        Ok(_) => {}
        Err(refusal) => assert!(!refusal.errors.is_empty()),
    }
});

// Changing bytes nearly always breaks the XML, so most mutations move whole elements and values.
fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    let Some(changed) = spliced(&data[..size], seed as usize).filter(|text| text.len() <= most)
    else {
        return fuzzer_mutate(data, size, most);
    };
    data[..changed.len()].copy_from_slice(&changed);
    changed.len()
});

fn spliced(text: &[u8], seed: usize) -> Option<Vec<u8>> {
    let (kind, seed) = (seed % 8, seed / 8);
    let parts = if kind < 3 { values(text) } else { elements(text) };
    let (start, end) = parts[seed.checked_rem(parts.len())?];
    let other = parts[seed / parts.len() % parts.len()];
    let other = &text[other.0..other.1];
    let new = match kind {
        0..=4 => other.to_vec(),
        5 => [&text[start..end], other].concat(),
        6 => Vec::new(),
        _ => return None,
    };
    Some([&text[..start], &new, &text[end..]].concat())
}

/// Where the values of attributes and the texts of tokens are.
fn values(text: &[u8]) -> Vec<(usize, usize)> {
    let starts = (1..text.len()).filter(|&at| {
        [&b"=\""[..], b"<ci>", b"<cn>"].iter().any(|before| text[..at].ends_with(before))
    });
    let length = |start: usize| text[start..].iter().position(|byte| b"\"<".contains(byte));
    starts.filter_map(|start| Some((start, start + length(start)?))).collect()
}

fn elements(text: &[u8]) -> Vec<(usize, usize)> {
    let (mut found, mut open, mut tag) = (Vec::new(), Vec::new(), 0);
    for (at, &byte) in text.iter().enumerate() {
        match (byte, &text[tag..at]) {
            (b'<', _) => tag = at,
            (b'>', [b'<', b'/', ..]) => found.extend(open.pop().map(|start| (start, at + 1))),
            (b'>', [.., b'/']) => found.push((tag, at + 1)),
            (b'>', _) => open.push(tag),
            _ => {}
        }
    }
    found
}
