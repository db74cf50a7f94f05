//! A starting term with real amounts.

use cwc_core::chance::Piece;
use cwc_core::limits::MAX_COMPARTMENTS;
use cwc_core::rewrite::Side;
use cwc_core::{Atom, Atoms, LabelledTerm, Model, RunError, number_text};

pub struct Start {
    /// The compartments, and which atoms are in them.
    pub shape: LabelledTerm,
    /// For each node of the shape. An atom may come more than once.
    pub amounts: Vec<Vec<(Side, Atom, f64)>>,
}

impl Start {
    pub fn of_model(model: &Model) -> Result<Start, RunError> {
        let items = model.real_amounts().map_or(&[][..], |amounts| &amounts.init.items);
        let (params, mut amounts) = (model.param_values(), Vec::new());
        let mut shape = LabelledTerm::default();
        // For each node, its parent and the items inside it.
        let mut nodes = vec![(0, 0..items.len())];
        while let Some((parent, inside)) = nodes.get(amounts.len()).cloned() {
            let (mut own, mut at, mut copies) = (Vec::new(), inside.start, 1.0);
            while at < inside.end {
                let item = &items[at];
                match &item.piece {
                    Piece::Copies { expr, .. } => {
                        (at, copies) = (at + 1, copies * expr.value(&params, &[], 0.0));
                        continue;
                    }
                    &Piece::Atom(atom) if !copies.is_finite() => {
                        let (name, value) = (model.alphabet.name(atom), number_text(copies));
                        return Err(RunError::in_init(&format!("`{name}` comes to {value}")));
                    }
                    &Piece::Atom(atom) => own.push((item.side, atom, copies)),
                    _ if nodes.len() as f64 + copies > MAX_COMPARTMENTS as f64 + 1.0 => {
                        return Err(RunError::TooManyCompartments);
                    }
                    _ => nodes.extend(vec![(amounts.len(), at + 1..item.end); copies as usize]),
                }
                (at, copies) = (item.end, 1.0);
            }
            let [wrap, content] = Side::BOTH.map(|side| {
                Atoms::from_iter(own.iter().filter(|it| it.0 == side).map(|it| (it.1, 1)))
            });
            shape.push(amounts.len() as u64, parent, wrap.iter(), content.iter());
            amounts.push(own);
        }
        Ok(Start { shape, amounts })
    }

    pub fn of_term(term: &LabelledTerm) -> Start {
        let of_node = |node| {
            let sides = Side::BOTH.into_iter().zip([term.wrap(node), term.atoms(node)]);
            let each = sides.flat_map(|(side, atoms)| atoms.iter().map(move |it| (side, it)));
            each.map(|(side, &(atom, copies))| (side, atom, copies as f64)).collect()
        };
        Start { shape: term.clone(), amounts: term.nodes().map(of_node).collect() }
    }
}
