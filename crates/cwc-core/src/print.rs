//! Terms, names and numbers as source text.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::{Alphabet, Atoms, CompartmentId, Store, Term};

/// Whether a name without quotes may begin with `c`.
pub fn is_name_start(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

/// Beyond Unicode's identifiers, subscript and superscript digits and charges: `CO₂`, `Ca²⁺`.
pub fn is_name_part(c: char) -> bool {
    unicode_ident::is_xid_continue(c) || matches!(c, '²' | '³' | '¹' | '⁰' | '⁴'..='⁻' | '₀'..='₉')
}

/// `text` in quotes, escaped so that it reads back the same.
pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' | '“' | '”' | '„' => quoted.extend(['\\', c]),
            '\n' => quoted.push_str("\\n"),
            '\r' => quoted.push_str("\\r"),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

/// Appends a name, in quotes if it needs them.
pub fn write_name(out: &mut String, name: &str) {
    let mut chars = name.chars();
    if chars.next().is_some_and(is_name_start) && chars.all(is_name_part) && name != "in" {
        out.push_str(name);
    } else {
        out.push_str(&quote(name));
    }
}

/// The shortest text that reads back as `value`, with an exponent only for extremes.
pub fn number_text(value: f64) -> String {
    match value.abs() {
        size if size.is_nan() => "NaN".to_owned(),
        0.0 => "0".to_owned(),
        size if (1e-5..1e16).contains(&size) || size.is_infinite() => format!("{value}"),
        _ => format!("{value:e}"),
    }
}

/// `value` rounded to so many significant decimal digits.
pub fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value)
}

/// A number to four significant digits, for reading and not for reading back.
pub fn rounded(value: f64) -> String {
    let whole = value.fract() == 0.0 && value.abs() < 1e9;
    number_text(if whole { value } else { significant(value, 4) })
}

impl Alphabet {
    /// Such as `2*a b`, in the order of the names; empty for no atoms.
    pub fn atoms_text(&self, atoms: &Atoms) -> String {
        let named = sorted(atoms.iter().map(|(atom, copies)| (self.name(atom), copies)).collect());
        let mut out = String::new();
        for (name, copies) in named {
            begin_item(&mut out, copies);
            write_name(&mut out, name);
        }
        out
    }

    /// The term as source, the same for congruent terms; `0` for the empty term.
    pub fn term_text(&self, store: &Store, term: &Term) -> String {
        self.term_text_within(store, term, usize::MAX)
    }

    /// Like [`Alphabet::term_text`], but cut off with `…` soon after `limit` bytes.
    pub fn term_text_within(&self, store: &Store, term: &Term, limit: usize) -> String {
        if term.is_empty() {
            return "0".to_owned();
        }
        let ranks = self.ranks(store, term);
        let pending = |term: &Term| {
            let mut inner = ranked(&ranks, term);
            inner.reverse();
            inner
        };
        let mut out = self.atoms_text(&term.atoms);
        let mut open = vec![pending(term)];
        while let Some(siblings) = open.last_mut() {
            if out.len() > limit {
                out.truncate(out.floor_char_boundary(limit));
                return out + "…";
            }
            if let Some((_, copies, id)) = siblings.pop() {
                begin_item(&mut out, copies);
                let (wrap, content) = (&store[id].wrap, &store[id].content);
                let _ =
                    write!(out, "({} | {}", self.atoms_text(wrap), self.atoms_text(&content.atoms));
                open.push(pending(content));
            } else {
                open.pop();
                if !open.is_empty() {
                    out.push(')');
                }
            }
        }
        out
    }

    /// An order on the term's compartments that does not depend on when they were stored.
    fn ranks(&self, store: &Store, term: &Term) -> FxHashMap<CompartmentId, usize> {
        let ids =
            sorted(store.census(term).into_iter().map(|(id, _)| (store.height(id), id)).collect());
        let mut ranks = FxHashMap::default();
        for level in ids.chunk_by(|a, b| a.0 == b.0) {
            let key = |&(_, id): &(u32, CompartmentId)| {
                let (wrap, content) = (&store[id].wrap, &store[id].content);
                (
                    self.atoms_text(wrap),
                    self.atoms_text(&content.atoms),
                    ranked(&ranks, content),
                    id,
                )
            };
            for (.., id) in sorted(level.iter().map(key).collect()) {
                ranks.insert(id, ranks.len());
            }
        }
        ranks
    }
}

fn ranked(
    ranks: &FxHashMap<CompartmentId, usize>,
    term: &Term,
) -> Vec<(usize, u64, CompartmentId)> {
    sorted(term.compartments.iter().map(|(id, copies)| (ranks[&id], copies, id)).collect())
}

/// A heapsort. The usual sort would add several kilobytes to the page for each type of item.
fn sorted<T: Ord>(items: Vec<T>) -> Vec<T> {
    std::collections::BinaryHeap::from(items).into_sorted_vec()
}

fn begin_item(out: &mut String, copies: u64) {
    if !out.is_empty() && !out.ends_with(' ') {
        out.push(' ');
    }
    if copies != 1 {
        let _ = write!(out, "{copies}*");
    }
}
