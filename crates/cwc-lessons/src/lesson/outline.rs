//! Where one exercise ends and the next begins.
//!
//! An exercise has one model, one solution, and the checks under one heading. Whatever would be a
//! second of these begins the next, together with the headings and the text that lead up to it.

use super::blocks::{Block, Kind};

const OWN: [&str; 3] = ["model", "check", "solution"];

/// The offsets at which the exercises after the first begin.
pub fn starts(blocks: &[Block]) -> Vec<usize> {
    let own = |block: &Block| OWN.iter().position(|it| *it == block.language());
    let (mut starts, mut has) = (Vec::new(), [false; 3]);
    // The first heading since the last section that held a part of an exercise.
    let mut lead = None;
    for section in blocks.chunk_by(|_, next| !matches!(next.kind, Kind::Heading { .. })) {
        let start = *lead.get_or_insert(section[0].bytes.start);
        if section.iter().filter_map(own).any(|kind| has[kind]) {
            starts.push(start);
            has = [false; 3];
        }
        let parts: Vec<_> = section.iter().filter(|block| is_part(block)).collect();
        let mut last = None;
        for (at, block) in parts.iter().enumerate() {
            let Some(kind) = own(block) else { continue };
            let adds_checks = OWN[kind] == "check" && last == Some(kind);
            if has[kind] && !adds_checks {
                starts.push(parts[at - 1].bytes.end);
                has = [false; 3];
            }
            (has[kind], last) = (true, Some(kind));
        }
        if !parts.is_empty() {
            lead = None;
        }
    }
    starts
}

fn is_part(block: &Block) -> bool {
    OWN.contains(&block.language()) || block.language() == "hint"
}
