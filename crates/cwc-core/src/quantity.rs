//! Quantities per compartment, `e for P`, which the paper does not have.

use std::hash::{Hash, Hasher};

use crate::rewrite::Side;
use crate::{
    Atom, Compartment, Expr, LabelledTerm, Leaf, Op, Pattern, Place, RunError, Store, Term,
    binomial, count_matches,
};

/// A number for each compartment that a pattern matches. Each counts once, in however many ways
/// the pattern's atoms could be chosen in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    /// A `=>` left side with two nodes. Node 1 is the compartment, which has none inside it.
    pub pattern: Pattern,
    /// The contents in which the compartments lie.
    pub place: Place,
    /// Reads params and [`Leaf::Local`]s.
    pub expr: Expr,
    /// What each local counts, in what node 1 leaves over on that side.
    pub counts: Vec<(Side, Pattern)>,
}

/// How many compartments have each value of a quantity. It plays no part in a run.
#[derive(Clone, Debug)]
pub struct Histogram {
    /// Without quotes.
    pub name: String,
    /// What is tallied.
    pub quantity: Quantity,
}

impl Quantity {
    /// The value for one compartment; `None` if the pattern does not match it.
    fn value(
        &self,
        store: &Store,
        Compartment { wrap, content }: &Compartment,
        params: &[f64],
    ) -> Result<Option<f64>, RunError> {
        let node = &self.pattern.nodes[1];
        if !wrap.contains(&node.wrap) || !content.atoms.contains(&node.ground.atoms) {
            return Ok(None);
        }
        let mut rests = [Term::from(wrap.clone()), content.clone()];
        for side in Side::BOTH {
            let rest = &mut rests[side as usize];
            rest.atoms.remove_all(side.atoms(node));
            if side.variables(node).is_empty() && !rest.is_empty() {
                return Ok(None);
            }
        }
        let mut locals = Vec::new();
        for (side, pattern) in &self.counts {
            locals.push(count_matches(store, pattern, &rests[*side as usize])?);
        }
        Ok(Some(self.expr.evaluate(|leaf| match leaf {
            Leaf::Local(local) => locals[local],
            leaf => leaf.value(params, &[], f64::NAN),
        })))
    }

    /// The sum over the compartments that lie directly in a content, whatever its place.
    pub fn sum_in(&self, store: &Store, content: &Term, params: &[f64]) -> Result<f64, RunError> {
        let mut sum = 0.0;
        for (id, copies) in content.compartments.iter() {
            sum += self.value(store, &store[id], params)?.unwrap_or(0.0) * copies as f64;
        }
        Ok(sum)
    }

    /// The values in a whole term, each with a number of compartments. A value may repeat.
    pub fn values(
        &self,
        store: &Store,
        term: &Term,
        params: &[f64],
    ) -> Result<Vec<(f64, u64)>, RunError> {
        let census = store.census(term);
        let inner =
            census.iter().map(|&(id, copies)| (Some(&store[id].wrap), &store[id].content, copies));
        let mut values = Vec::new();
        for (wrap, content, contents) in std::iter::once((None, term, 1)).chain(inner) {
            for (id, copies) in content.compartments.iter().filter(|_| self.place.admits(wrap)) {
                let value = self.value(store, &store[id], params)?;
                values.extend(value.map(|value| (value, contents * copies)));
            }
        }
        Ok(values)
    }

    /// The value for each node of a term, if it has one.
    pub fn of_each(
        &self,
        store: &Store,
        term: &LabelledTerm,
        params: &[f64],
    ) -> Result<Vec<Option<f64>>, RunError> {
        let (node, mut values) = (&self.pattern.nodes[1], vec![None; term.nodes().len()]);
        let is_atoms = |pattern: &Pattern| {
            pattern.nodes.len() == 1 && pattern.outermost().ground.compartments.is_empty()
        };
        // As a rule only atoms are counted, and the term need not be erased.
        let is_plain = Side::BOTH.iter().all(|side| !side.variables(node).is_empty())
            && self.counts.iter().all(|count| is_atoms(&count.1));
        let mut store = store.clone();
        let ids = if is_plain { Vec::new() } else { term.erase_each(&mut store).1 };
        for at in term.nodes().skip(1) {
            let is_admitted = match self.place {
                Place::Anywhere => true,
                Place::Top => term.parent(at) == 0,
                Place::Inside(atom) => copies(term.wrap(term.parent(at)), atom) > 0,
            };
            values[at] = match is_admitted {
                false => None,
                true if is_plain => self.plain_value([term.wrap(at), term.atoms(at)], params),
                true => self.value(&store, &store[ids[at - 1]], params)?,
            };
        }
        Ok(values)
    }

    /// Like `value`, for a pattern with both variables and counts of atoms only.
    fn plain_value(&self, sides: [&[(Atom, u64)]; 2], params: &[f64]) -> Option<f64> {
        let node = &self.pattern.nodes[1];
        let rest = |side: Side, atom| {
            copies(sides[side as usize], atom).checked_sub(side.atoms(node).count(atom))
        };
        for side in Side::BOTH {
            side.atoms(node).iter().try_for_each(|(atom, _)| rest(side, atom).map(drop))?;
        }
        Some(self.expr.evaluate(|leaf| match leaf {
            Leaf::Local(local) => {
                let (side, pattern) = &self.counts[local];
                let ways = |(atom, wanted)| binomial(rest(*side, atom).unwrap_or(0), wanted);
                pattern.outermost().ground.atoms.iter().map(ways).product()
            }
            leaf => leaf.value(params, &[], f64::NAN),
        }))
    }
}

fn copies(atoms: &[(Atom, u64)], atom: Atom) -> u64 {
    atoms.iter().find(|entry| entry.0 == atom).map_or(0, |entry| entry.1)
}

// The numbers in an expression are finite.
impl Eq for Quantity {}

impl Hash for Quantity {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.pattern, self.place, &self.counts).hash(state);
        for op in &self.expr.ops {
            match *op {
                // Adding zero makes one number of 0 and -0, which are equal.
                Op::Number(number) => state.write_u64((number + 0.0).to_bits()),
                Op::Leaf(leaf) => leaf.hash(state),
                Op::Unary(op) => state.write_u8(op as u8),
                Op::Binary(op) => state.write_u8(op as u8),
                _ => {}
            }
        }
    }
}
