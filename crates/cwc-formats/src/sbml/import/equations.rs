//! Reactions and rate rules for the method `ode`, where a law is written as it stands.

use cwc_core::{Binary, Expr, Leaf, Op, Unary};

use super::Importer;
use super::components::comment;
use super::quantities::{Form, Quantity, Role, symbol};
use super::reactions::Reaction;
use super::species::Species;
use super::xml::{at, numeric};
use crate::sbml::formula::{binary, is, number, over, times, unary};
use crate::source::{Source, written};

fn negated(value: Expr) -> Expr {
    match value.ops[..] {
        [Op::Number(value)] => number(-value),
        _ => unary(Unary::Neg, value),
    }
}

impl<'a> Importer<'a> {
    /// Makes an atom of whatever has a rate rule, and turns the rate of a species into that of its amount.
    pub(super) fn define_rate_rules(&mut self) {
        for species in 0..self.species.len() {
            let Species { id, symbol: meaning, amount, compartment, is_concentration, .. } =
                self.species[species];
            let Some(mut rate) = self.quantities.list[meaning].rate.take() else { continue };
            let size = &self.quantities.list[compartment];
            if is_concentration && size.rule.is_some() && self.moves(compartment) {
                self.follow_concentration(species, rate);
                continue;
            }
            if is_concentration && size.starts_as().is_some() {
                rate = times(symbol(compartment), &rate);
                if let Some(growth) = &size.rate {
                    rate = binary(Binary::Add, rate, &times(symbol(meaning), growth));
                }
            }
            let amount = &mut self.quantities.list[amount];
            (amount.name, amount.rate) = (id.to_owned(), Some(rate));
        }
        for quantity in self.quantities.list.iter_mut().filter(|it| it.rate.is_some()) {
            quantity.role = Role::Atom;
        }
    }

    /// Whether a quantity can change between events.
    fn moves(&self, quantity: usize) -> bool {
        let (mut seen, mut waiting) = (vec![false; self.quantities.list.len()], vec![quantity]);
        while let Some(next) = waiting.pop() {
            let Quantity { rule, rate, role, .. } = &self.quantities.list[next];
            if rate.is_some() || rule.is_none() && *role == Role::Inline {
                return true;
            }
            for leaf in rule.iter().flat_map(Expr::leaves) {
                match leaf {
                    Leaf::Param(read) if std::mem::replace(&mut seen[read], true) => {}
                    Leaf::Param(read) => waiting.push(read),
                    _ => return true,
                }
            }
        }
        false
    }

    /// The rate at which the size changes is not given, so the atom stands for the concentration.
    fn follow_concentration(&mut self, species: usize, rate: Expr) {
        let Species { node, id, symbol: meaning, compartment, .. } = self.species[species];
        let [amount, concentration] = ["initialAmount", "initialConcentration"]
            .map(|name| numeric(node, name, &mut self.report).map(number));
        let start = self.quantities.list[meaning].start.take().or(concentration);
        let start = start.or(amount.map(|amount| over(amount, &symbol(compartment))));
        let own = self.quantity(node, &format!("{id}_concentration"), Role::Atom);
        let own = self.quantities.add(Quantity { start, rate: Some(rate), ..own });
        self.quantities.list[meaning].rule = Some(symbol(own));
        self.symbols.insert(id, own);
    }

    pub(super) fn write_equations(&mut self, reactions: &[Reaction<'a>]) -> Source {
        let mut source = Source::default();
        for reaction in reactions {
            if !source.is_full() {
                self.write_flux(reaction, &mut source);
            }
        }
        source.paragraph();
        for next in 0..self.quantities.list.len() {
            let Quantity { rate: Some(rate), at, name, .. } = &self.quantities.list[next] else {
                continue;
            };
            let (rate, at, label) = (rate.clone(), *at, format!("{name}_rate"));
            self.write_change(&label, next, &rate, at, &mut source);
        }
        source
    }

    /// A rule by which one atom changes at this rate.
    fn write_change(
        &mut self,
        label: &str,
        atom: usize,
        rate: &Expr,
        at: usize,
        source: &mut Source,
    ) -> Option<()> {
        let rate = self.resolve(rate, Form::Named, at).filter(|rate| !is(rate, 0.0))?;
        let (label, name) = (written(&self.labels.fresh(label)), self.quantities.name(atom));
        let text = format!("rule {label}: 0 => {name} @= {}", self.quantities.text(&rate));
        source.line(at, &text, "");
        Some(())
    }

    fn write_flux(&mut self, reaction: &Reaction<'a>, source: &mut Source) -> Option<()> {
        let (origin, label) = (at(reaction.node), self.label(reaction.node, "reaction"));
        let (mut sides, mut changing) = ([Vec::new(), Vec::new()], Vec::new());
        for reference in &reaction.references {
            let Species { amount, conversion, .. } = *self.species_of(reference.species)?;
            let Quantity { role: Role::Atom, rate: None, .. } = self.quantities.list[amount] else {
                continue;
            };
            let copies =
                times(reference.stoichiometry.clone(), &conversion.map_or(number(1.0), symbol));
            let full = self.resolve(&copies, Form::Full, origin)?;
            if !self.quantities.is_fixed(&full) {
                changing
                    .push((amount, if reference.is_product { copies } else { negated(copies) }));
            } else if !is(&full, 0.0) {
                let is_negative = self.quantities.value(&full) < 0.0;
                let copies = if is_negative { negated(full) } else { full };
                let item = self.quantities.item_text(&copies, amount);
                sides[usize::from(reference.is_product != is_negative)].push(item);
            }
        }
        let law = self.resolve(&symbol(reaction.rate), Form::Named, origin)?;
        if !is(&law, 0.0) && sides.iter().any(|side| !side.is_empty()) {
            let [left, right] =
                sides.map(|side| if side.is_empty() { "0".into() } else { side.join(" ") });
            let law = self.quantities.text(&law);
            let text = format!("rule {}: {left} => {right} @= {law}", written(&label));
            source.line(origin, &text, &comment(reaction.node));
        } else if changing.is_empty() {
            source.line(
                origin,
                "",
                &format!("Reaction {label} changes no amount, so it needs no rule."),
            );
        }
        // A number of copies does not follow an event that sets a param, and a rate does.
        for (atom, copies) in changing {
            let label = format!("{label}_{}", self.quantities.list[atom].name);
            self.write_change(&label, atom, &times(copies, &symbol(reaction.rate)), origin, source);
        }
        Some(())
    }
}
