use std::fmt::Write;
use std::rc::Rc;

use cwc_core::Model;

use super::Chain;
use crate::space::START_RATE;
use crate::{Error, Limits, Summary, Task, rounded};

/// Text as a DOT string that Graphviz shows as it is.
fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '&' => out.push_str("&amp;"),
            '\n' => out.push_str("\\n"),
            c if c.is_control() => out.push(' '),
            c => out.push(c),
        }
    }
    out + "\""
}

/// The chain as a Graphviz graph, with an edge for each rule between two states.
///
/// The start is bold, dead ends have a double outline and unexplored states a dashed one. A drawn
/// start is a node of its own, with the probability of each outcome on an edge.
pub fn dot(model: Rc<Model>, limits: Limits) -> Task<(String, Summary)> {
    Task::new(|meter| async move {
        let mut chain = Chain::new(model.clone(), limits, 80, &meter).await?;
        let mut caption: Vec<_> = model.title.iter().cloned().collect();
        caption.extend(chain.summary.cut.iter().map(|cut| format!("Truncated: {cut}")));
        let mut out = format!("digraph chain {{\n  label={};\n", quoted(&caption.join("\n")));
        out.push_str("  labelloc=t;\n  node [shape=box, style=rounded];\n");
        for state in 0..chain.summary.states {
            let look = match chain.edges(state) {
                None => ", style=\"rounded,dashed\"",
                Some([]) => ", peripheries=2",
                Some(_) => "",
            };
            let start = if state == 0 { ", penwidth=2" } else { "" };
            let label = quoted(&chain.space.caption(state, 1_000));
            let _ = writeln!(out, "  s{state} [label={label}{start}{look}];");
            for edge in chain.edges(state).unwrap_or_default() {
                let label = quoted(&match model.rules.get(edge.rule as usize) {
                    Some(rule) => format!("{}: {}", rule.name, rounded(edge.rate, 12)),
                    None => format!("probability {}", rounded(edge.rate / START_RATE, 12)),
                });
                let _ = writeln!(out, "  s{state} -> s{} [label={label}];", edge.target);
            }
            if out.len() as u64 > limits.bytes {
                return Err(Error::Incomplete(crate::Cut::Memory(limits.bytes / 1_000_000)));
            }
            chain.wrote(state, &meter).await;
        }
        Ok((out + "}\n", chain.summary))
    })
}
