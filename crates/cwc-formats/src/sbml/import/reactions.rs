//! Reading reactions: their species, stoichiometries and kinetic laws.

use cwc_core::limits::MAX_COPIES;
use cwc_core::{Binary, Expr, Unary, number_text};
use cwc_syntax::is_whole;
use rustc_hash::FxHashMap;

use super::Importer;
use super::components::described;
use super::quantities::{Form, Quantity, Role, symbol};
use super::xml::{self, Node, at, attribute, flag, members, numeric};
use crate::note::excerpt;
use crate::sbml::formula::{binary, number, tidy, times, unary};

pub struct Reaction<'a> {
    pub node: Node<'a>,
    /// The quantity that the reaction's id stands for. Its rule is the kinetic law.
    pub rate: usize,
    pub reversible: bool,
    pub references: Vec<Reference<'a>>,
}

pub struct Reference<'a> {
    node: Node<'a>,
    /// The quantity of the species' symbol.
    pub species: usize,
    pub is_product: bool,
    pub stoichiometry: Expr,
}

/// The copies of one atom that a reaction takes and gives.
#[derive(Clone, Copy)]
pub struct Change {
    pub atom: usize,
    pub takes: u64,
    pub gives: u64,
    /// Whether this is the way back.
    pub is_reversed: bool,
}

/// What one step adds to each atom whose stoichiometry reads params, so that it follows them.
pub type Gains = FxHashMap<usize, Expr>;

fn local_parameters(law: Node<'_>) -> Vec<Node<'_>> {
    [members(law, "listOfParameters"), members(law, "listOfLocalParameters")].concat()
}

impl<'a> Importer<'a> {
    /// Makes the ids of reactions and species references known, since any mathematics may read them.
    pub(super) fn declare_reactions(&mut self) -> Vec<Reaction<'a>> {
        let nodes = members(self.model, "listOfReactions");
        // A local parameter keeps its id only if no other has the same.
        let mut seen = FxHashMap::default();
        let laws = nodes.iter().filter_map(|&node| xml::child(node, "kineticLaw"));
        for id in laws.flat_map(local_parameters).filter_map(|local| attribute(local, "id")) {
            if seen.insert(id, 0_usize).is_some() {
                self.quantities.names.reserve(id);
            }
        }
        nodes.into_iter().filter_map(|node| self.declare_reaction(node)).collect()
    }

    fn declare_reaction(&mut self, node: Node<'a>) -> Option<Reaction<'a>> {
        let id = self.new_id(node)?;
        let rate = self.quantities.add(described(node, Role::Inline));
        self.symbols.insert(id, rate);
        let mut references = Vec::new();
        for (list, is_product) in [("listOfReactants", false), ("listOfProducts", true)] {
            for reference in members(node, list) {
                references.extend(self.declare_reference(reference, is_product));
            }
        }
        Some(Reaction {
            node,
            rate,
            reversible: flag(node, "reversible", true, &mut self.report),
            references,
        })
    }

    fn declare_reference(&mut self, node: Node<'a>, is_product: bool) -> Option<Reference<'a>> {
        let given = numeric(node, "stoichiometry", &mut self.report);
        let mut stoichiometry = number(given.unwrap_or(1.0));
        if self.level == 3 && attribute(node, "id").is_some() {
            let id = self.new_id(node)?;
            let quantity = self.quantity(node, id, Role::Param);
            let quantity =
                self.quantities.add(Quantity { start: given.map(number), read: true, ..quantity });
            self.symbols.insert(id, quantity);
            stoichiometry = symbol(quantity);
        } else if self.level == 3 && given.is_none() {
            self.report.warn(at(node), "this species reference has no stoichiometry; 1 is used");
        }
        let id = self.required(node, "species")?;
        let species =
            self.symbols.get(id).copied().filter(|&symbol| self.species_of(symbol).is_some());
        let species = species.or_else(|| {
            self.report.fail(at(node), format!("the model has no species `{}`", excerpt(id)))
        })?;
        Some(Reference { node, species, is_product, stoichiometry })
    }

    pub(super) fn read_reaction(&mut self, mut reaction: Reaction<'a>) -> Option<Reaction<'a>> {
        let (node, title) = (reaction.node, self.quantities.list[reaction.rate].title.clone());
        if flag(node, "fast", false, &mut self.report) {
            let message = format!(
                "{title} is `fast`, which is not supported: it would be at equilibrium at all times"
            );
            self.report.error(at(node), message);
        }
        for reference in &mut reaction.references {
            if let Some(math) = xml::child(reference.node, "stoichiometryMath").and_then(xml::math)
            {
                reference.stoichiometry = self.expression(math)?;
            }
            let species = self.species_of(reference.species)?;
            let [symbol, amount] =
                [species.symbol, species.amount].map(|at| &self.quantities.list[at]);
            if (symbol.rule.is_some() || amount.rate.is_some()) && !species.is_boundary {
                let message = format!(
                    "{} has a rule and is no boundary species, so {title} cannot change it",
                    symbol.title
                );
                self.report.error(at(reference.node), message);
            }
        }
        let law = xml::child(node, "kineticLaw");
        let Some((law, math)) = law.zip(law.and_then(xml::math)) else {
            let message = format!(
                "{title} has no kinetic law (`kineticLaw` with `math`), so its rate is unknown"
            );
            self.tolerate(node, &message, "0 is used")?;
            self.quantities.list[reaction.rate].rule = Some(number(0.0));
            return Some(reaction);
        };
        for (name, default) in [("substanceUnits", "substance"), ("timeUnits", "time")] {
            if attribute(law, name).is_some_and(|unit| unit != default) {
                let message = format!("`{name}` on the kinetic law of {title} is not supported");
                self.tolerate(law, &message, "the law is taken as it stands");
            }
        }
        for local in local_parameters(law) {
            self.declare_local(local, attribute(node, "id")?);
        }
        self.quantities.list[reaction.rate].rule = self.expression(math);
        self.locals = FxHashMap::default();
        Some(reaction)
    }

    fn declare_local(&mut self, node: Node<'a>, reaction: &str) -> Option<()> {
        let id = self.required(node, "id")?;
        let preferred = if self.quantities.names.is_taken(id) {
            format!("{reaction}_{id}")
        } else {
            id.to_owned()
        };
        let start = numeric(node, "value", &mut self.report).map(number);
        let local = Quantity { start, shown: true, ..self.quantity(node, &preferred, Role::Param) };
        if self.locals.insert(id, self.quantities.add(local)).is_some() {
            self.report.error(at(node), format!("the id `{}` is used twice", excerpt(id)));
        }
        Some(())
    }

    /// Steps per unit of the kinetic law. One step should move whole molecules.
    pub(super) fn steps_per_unit(&self, reaction: &Reaction<'a>) -> Expr {
        let mut species =
            reaction.references.iter().filter_map(|reference| self.species_of(reference.species));
        match species.next() {
            Some(first)
                if first.conversion.is_none()
                    && species
                        .all(|other| other.conversion.is_none() && other.unit == first.unit) =>
            {
                first.unit.clone()
            }
            _ => self.extent.clone(),
        }
    }

    /// What one step does to the atoms.
    pub(super) fn changes(&mut self, reaction: &Reaction<'a>) -> Option<(Vec<Change>, Gains)> {
        let steps_per_unit = self.quantities.value(&self.steps_per_unit(reaction));
        let title = self.quantities.list[reaction.rate].title.clone();
        let (mut changes, mut gains) = (Vec::<Change>::new(), Gains::default());
        let mut positions = FxHashMap::default();
        for reference in &reaction.references {
            let species = self.species_of(reference.species)?;
            let (atom, id, unit) =
                (species.amount, excerpt(species.id), self.quantities.value(&species.unit));
            if self.quantities.list[atom].role != Role::Atom {
                continue;
            }
            let converted = times(
                reference.stoichiometry.clone(),
                &species.conversion.map_or(number(1.0), symbol),
            );
            let copies = self.resolve(&converted, Form::Full, at(reference.node))?;
            let value = self.quantities.value(&copies) * (unit / steps_per_unit);
            let fault = if !self.quantities.is_fixed(&copies) {
                "changes during a run, which needs the method `ode`".to_owned()
            } else if !is_whole(value) || value.abs() > MAX_COPIES as f64 {
                format!(
                    "comes to {} molecules, and must be a whole number up to {MAX_COPIES}",
                    number_text(tidy(value))
                )
            } else {
                let gain = times(copies, &number(tidy(unit / steps_per_unit)));
                let gain = match (gains.remove(&atom), reference.is_product) {
                    (None, true) => gain,
                    (None, false) => unary(Unary::Neg, gain),
                    (Some(sum), true) => binary(Binary::Add, sum, &gain),
                    (Some(sum), false) => binary(Binary::Sub, sum, &gain),
                };
                gains.insert(atom, gain);
                let position = *positions.entry(atom).or_insert(changes.len());
                if position == changes.len() {
                    changes.push(Change { atom, takes: 0, gives: 0, is_reversed: false });
                }
                let Change { takes, gives, .. } = &mut changes[position];
                let side = if reference.is_product == (value > 0.0) { gives } else { takes };
                *side = side.saturating_add(value.abs().round() as u64);
                continue;
            };
            let message = format!("the stoichiometry of `{id}` in {title} {fault}");
            return self.report.fail(at(reference.node), message);
        }
        gains.retain(|_, gain| gain.leaves().next().is_some());
        Some((changes, gains))
    }
}
