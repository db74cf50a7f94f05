//! Rates and counts as formulas over the species of a network. `Leaf::Count` is a species here.

use cwc_core::{Arrow, Atoms, Binary, Count, Expr, Law, Leaf, LocalCount, Op, Place, Scope};

use super::ExportError;
use super::network::{Network, Reaction};
use super::shape::{CONTENT, Shape, WRAP};
use crate::sbml::formula::{binary, choice, is, leaf, number, over, times};

/// Copies of one atom in a pattern. The product that counts their choices must not overflow.
const MAX_ORDER: u64 = 15;

type Made<T = Expr> = Result<T, ExportError>;

/// What is added to the count of each species: the network as a rate sees it.
type Shift<'a> = &'a dyn Fn(usize) -> f64;

/// Conditions that must all hold; `None` if they never can.
pub type Guard = Option<Vec<Expr>>;

pub fn guarded(guard: Guard, value: Expr, otherwise: &Expr) -> Expr {
    match guard.map(|tests| tests.into_iter().reduce(|all, test| binary(Binary::And, all, &test))) {
        None => otherwise.clone(),
        Some(None) => value,
        Some(Some(test)) => choice(test, &value, otherwise),
    }
}

pub fn plus(value: Expr, offset: f64) -> Expr {
    match offset {
        0.0 => value,
        _ => binary(
            if offset < 0.0 { Binary::Sub } else { Binary::Add },
            value,
            &number(offset.abs()),
        ),
    }
}

fn sum(terms: Vec<Expr>) -> Expr {
    let terms = terms.into_iter().filter(|term| !is(term, 0.0));
    terms.reduce(|sum, term| binary(Binary::Add, sum, &term)).unwrap_or(number(0.0))
}

fn copies_in(list: &[(usize, u64)], species: usize) -> f64 {
    list.iter().find(|entry| entry.0 == species).map_or(0.0, |entry| entry.1 as f64)
}

/// `product` times C(count + shift, copies).
fn times_choices(mut product: Expr, species: usize, copies: u64, shift: f64) -> Made {
    if copies > MAX_ORDER {
        // Dividing as it goes keeps the numbers small, and reads less well.
        (copies < 400).then_some(()).ok_or(ExportError::TooLarge)?;
        let factor = |taken: u64| {
            over(
                plus(leaf(Leaf::Count(species)), shift - taken as f64),
                &number(taken as f64 + 1.0),
            )
        };
        return Ok((0..copies).fold(product, |product, taken| times(product, &factor(taken))));
    }
    for taken in 0..copies {
        product = times(product, &plus(leaf(Leaf::Count(species)), shift - taken as f64));
    }
    Ok(over(product, &number((1..=copies).product::<u64>() as f64)))
}

impl Network<'_> {
    /// Adds `count op value` to a guard, or settles it now if the count never changes.
    fn require(&self, guard: &mut Guard, species: usize, op: Binary, value: f64) {
        let known = &self.species[species];
        if !known.varies && op.apply(known.start as f64, value) == 0.0 {
            *guard = None;
        } else if let Some(tests) = guard.as_mut().filter(|_| known.varies) {
            tests.push(binary(op, leaf(Leaf::Count(species)), &number(value)));
        }
    }

    pub fn in_place(&self, place: Place, content: usize) -> Guard {
        let mut guard = Some(Vec::new());
        if let Place::Inside(atom) = place {
            self.require(&mut guard, self.find(content, WRAP, atom)?, Binary::Greater, 0.0);
        }
        guard
    }

    fn require_exactly(
        &self,
        guard: &mut Guard,
        seat: usize,
        side: usize,
        atoms: &Atoms,
        shift: Shift<'_>,
    ) -> Made<()> {
        for &species in &self.sides[seat][side] {
            let wanted = atoms.count(self.species[species].atom) as f64;
            self.require(guard, species, Binary::Equal, wanted - shift(species));
        }
        self.spend(4 * self.sides[seat][side].len())
    }

    /// Whether a node and those inside it leave all their variables empty.
    fn is_bare(&self, shape: &Shape, seats: &[usize], node: usize, shift: Shift<'_>) -> Made {
        let (mut guard, mut waiting) = (Some(Vec::new()), vec![node]);
        while let Some(at) = waiting.pop() {
            let (node, seat) = (&shape.nodes[at], seats[at]);
            guard = guard.filter(|_| node.children.len() == self.children[seat].len());
            for side in [WRAP, CONTENT] {
                self.require_exactly(&mut guard, seat, side, &node.atoms[side], shift)?;
            }
            waiting.extend(&node.children);
        }
        Ok(guarded(guard, number(1.0), &number(0.0)))
    }

    /// Patterns side by side that bind nothing cannot tell equal compartments apart, so their
    /// seatings share one match.
    fn symmetry(&self, shape: &Shape, seats: &[usize], shift: Shift<'_>) -> Made {
        let mut divisor = number(1.0);
        if shape.nodes.iter().all(|node| node.children.len() < 2) {
            return Ok(divisor);
        }
        self.spend(shape.nodes.len().pow(2))?;
        let skeletons = shape.skeletons();
        for (at, node) in shape.nodes.iter().enumerate().skip(1) {
            let siblings = shape.nodes[node.parent].children.iter();
            let twins = siblings.filter(|&&other| other < at && skeletons[other] == skeletons[at]);
            let bare_twins = sum(twins
                .map(|&twin| self.is_bare(shape, seats, twin, shift))
                .collect::<Made<_>>()?);
            let bare = self.is_bare(shape, seats, at, shift)?;
            if !is(&bare_twins, 0.0) && !is(&bare, 0.0) {
                divisor = times(divisor, &plus(times(bare, &bare_twins), 1.0));
            }
        }
        Ok(divisor)
    }

    /// `value` times the matches of one seating. `guard` has the conditions so far.
    fn weighed(
        &self,
        mut value: Expr,
        law: Law,
        mut guard: Guard,
        (shape, seats): (&Shape, &[usize]),
        shift: Shift<'_>,
    ) -> Made {
        // A rate that reads counts need not be a number where the reactants are missing.
        let must_guard =
            law == Law::Whole || value.leaves().any(|leaf| matches!(leaf, Leaf::Count(_)));
        for (at, (node, &seat)) in shape.nodes.iter().zip(seats).enumerate() {
            for side in [WRAP, CONTENT].into_iter().filter(|&side| at > 0 || side == CONTENT) {
                if node.variables[side].is_empty() {
                    self.require_exactly(&mut guard, seat, side, &node.atoms[side], shift)?;
                    continue;
                }
                for (atom, copies) in node.atoms[side].iter() {
                    let Some(species) = self.find(seat, side, atom) else { return Ok(number(0.0)) };
                    if must_guard {
                        self.require(
                            &mut guard,
                            species,
                            Binary::GreaterEq,
                            copies as f64 - shift(species),
                        );
                    }
                    if law == Law::PerMatch {
                        value = times_choices(value, species, copies, shift(species))?;
                    }
                }
            }
        }
        let value = guarded(guard, over(value, &self.symmetry(shape, seats, shift)?), &number(0.0));
        self.spend(value.ops.len())?;
        Ok(value)
    }

    fn matches(
        &self,
        shape: &Shape,
        content: usize,
        guard: &Guard,
        taken: &[usize],
        shift: Shift<'_>,
    ) -> Made {
        let seatings = self.seatings(shape, content, taken)?.into_iter();
        let terms = seatings.map(|seats| {
            self.weighed(number(1.0), Law::PerMatch, guard.clone(), (shape, &seats), shift)
        });
        Ok(sum(terms.collect::<Made<_>>()?))
    }

    pub fn count(&self, count: &Count) -> Made {
        let mut terms = Vec::new();
        match count {
            Count::Everywhere(atom) => {
                for content in self.contents(Place::Anywhere)? {
                    let species = [WRAP, CONTENT].map(|side| self.find(content, side, *atom));
                    terms.extend(
                        species.into_iter().flatten().map(|species| leaf(Leaf::Count(species))),
                    );
                }
            }
            Count::Matches { pattern, place } => {
                let shape = self.shape(pattern)?;
                for content in self.contents(*place)? {
                    terms.push(self.matches(
                        &shape,
                        content,
                        &self.in_place(*place, content),
                        &[],
                        &|_| 0.0,
                    )?);
                }
            }
        }
        Ok(sum(terms))
    }

    fn local_count(&self, count: &LocalCount, reaction: &Reaction<'_>) -> Made {
        let Reaction { rule, seats, reactants, products } = reaction;
        let shift = |species| match count.scope {
            Scope::Before => 0.0,
            Scope::After => copies_in(products, species) - copies_in(reactants, species),
            Scope::Variable(_) => -copies_in(reactants, species),
        };
        let (node, side, taken) = match count.scope {
            Scope::Variable(variable) => {
                let mut nodes = rule.left.nodes.iter();
                let on_wrap = nodes.clone().position(|node| node.wrap_variable() == Some(variable));
                let in_content = nodes.position(|node| node.term_variable() == Some(variable));
                (
                    on_wrap.or(in_content).unwrap_or(0),
                    if on_wrap.is_some() { WRAP } else { CONTENT },
                    &seats[..],
                )
            }
            _ if rule.arrow == Arrow::Wrap => (1, WRAP, &[][..]),
            _ => (0, CONTENT, &[][..]),
        };
        if side == CONTENT {
            return self.matches(
                &self.shape(&count.pattern)?,
                seats[node],
                &Some(Vec::new()),
                taken,
                &shift,
            );
        }
        let mut choices = number(1.0);
        for (atom, copies) in count.pattern.outermost().ground.atoms.iter() {
            let Some(species) = self.find(seats[node], WRAP, atom) else { return Ok(number(0.0)) };
            choices = times_choices(choices, species, copies, shift(species))?;
        }
        Ok(choices)
    }

    /// One of the model's expressions, given the formulas of its global and local counts.
    pub fn written_out(&self, expr: &Expr, counts: &[Expr], locals: &[Expr]) -> Made {
        let mut ops = Vec::new();
        for op in &expr.ops {
            let part = match *op {
                Op::Leaf(Leaf::Count(count)) => &counts[count].ops,
                Op::Leaf(Leaf::Local(local)) => &locals[local].ops,
                _ => std::slice::from_ref(op),
            };
            self.spend(part.len())?;
            ops.extend(part);
        }
        Ok(Expr { ops })
    }

    pub fn kinetic_law(&self, reaction: &Reaction<'_>, counts: &[Expr]) -> Made {
        let Reaction { rule, seats, .. } = reaction;
        let locals = rule.rate.counts.iter().map(|local| self.local_count(local, reaction));
        let value =
            self.written_out(&rule.rate.expr, counts, &locals.collect::<Made<Vec<_>>>()?)?;
        let guard = self.in_place(rule.place, seats[0]);
        self.weighed(value, rule.rate.law, guard, (&self.shape(&rule.left)?, seats), &|_| 0.0)
    }
}
