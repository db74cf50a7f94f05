//! Units of substance, which decide how many molecules an amount is.

use cwc_core::{Binary, Expr, number_text};
use cwc_syntax::is_whole;
use rustc_hash::FxHashMap;

use super::Importer;
use super::quantities::{Quantity, Role, symbol};
use super::species::Species;
use super::xml::{Node, at, attribute, members, numeric};
use crate::note::excerpt;
use crate::sbml::formula::{number, tidy};

/// The value that SBML Level 3 fixes.
pub const AVOGADRO: f64 = 6.022_141_79e23;

/// Whole numbers of a unit larger than this are far more likely meant as counts.
const LARGEST_LIKELY_UNIT: f64 = 1e9;

/// Litres, or the like. A compartment this small was given its real size.
const CELL_SIZED: f64 = 1e-6;

impl<'a> Importer<'a> {
    /// The unit that `node` names in `name`, or else the model's.
    fn unit_name(&self, node: Node<'a>, name: &str) -> &'a str {
        let default = if self.level == 2 { "substance" } else { "item" };
        attribute(node, name).or(attribute(self.model, "substanceUnits")).unwrap_or(default)
    }

    /// Molecules per unit, for each unit that says.
    fn unit_sizes(&mut self) -> FxHashMap<&'a str, f64> {
        let base =
            [("item", 1.0), ("dimensionless", 1.0), ("mole", AVOGADRO), ("avogadro", AVOGADRO)];
        let mut sizes = FxHashMap::from_iter(base);
        if self.level == 2 {
            sizes.insert("substance", AVOGADRO);
        }
        for definition in members(self.model, "listOfUnitDefinitions") {
            let mut size = 1.0;
            for unit in members(definition, "listOfUnits") {
                let mut read =
                    |name, default| numeric(unit, name, &mut self.report).unwrap_or(default);
                let kind = base.iter().find(|base| Some(base.0) == attribute(unit, "kind"));
                let scaled = read("multiplier", 1.0) * Binary::Pow.apply(10.0, read("scale", 0.0));
                size *= Binary::Pow
                    .apply(scaled * kind.map_or(f64::NAN, |kind| kind.1), read("exponent", 1.0));
            }
            let size = if (size - 1.0).abs() < 1e-5 { 1.0 } else { tidy(size) };
            sizes.insert(attribute(definition, "id").unwrap_or_default(), size);
        }
        sizes.retain(|_, size| size.is_finite() && *size > 0.0);
        sizes
    }

    /// Gives each species its molecules per unit, if amounts are to be converted. The amounts must
    /// have been worked out in the file's own units.
    pub(super) fn choose_units(&mut self) -> bool {
        if let Some(size) = self.wishes.system_size {
            let comment = "molecules to each unit of the file's amounts".to_owned();
            let own = self.quantity(self.model, "system_size", Role::Param);
            let own = Quantity { start: Some(number(size)), comment, shown: true, ..own };
            self.extent = symbol(self.quantities.add(own));
            self.species.iter_mut().for_each(|species| species.unit = self.extent.clone());
            return true;
        }
        let sizes = self.unit_sizes();
        let names: Vec<_> =
            self.species.iter().map(|s| self.unit_name(s.node, "substanceUnits")).collect();
        let Some(first) = names.iter().position(|name| sizes.get(name) != Some(&1.0)) else {
            self.warn_of_a_bare_concentration();
            return false;
        };
        let (at, unit) = (at(self.species[first].node), excerpt(names[first]));
        let known: Option<Vec<f64>> = names.iter().map(|name| sizes.get(name).copied()).collect();
        let Some(known) = known.filter(|known| !self.amounts_look_like_counts(known)) else {
            let cause = match sizes.get(names[first]) {
                Some(size) => format!("one of which is {} molecules", number_text(*size)),
                None => "which is no number of molecules".to_owned(),
            };
            let message = format!(
                "amounts are in the unit `{unit}`, {cause}; they are read as counts of molecules instead; if they are not, use the method `ode`"
            );
            self.report.warn(at, message);
            return false;
        };
        let mut factors = FxHashMap::<&str, Expr>::default();
        let extent = self.unit_name(self.model, "extentUnits");
        for (name, size) in
            names.iter().copied().zip(known).chain(sizes.get(extent).map(|&size| (extent, size)))
        {
            factors.entry(name).or_insert_with(|| self.unit_factor(name, size));
        }
        for (species, name) in self.species.iter_mut().zip(&names) {
            species.unit = factors[name].clone();
        }
        self.extent = factors.remove(extent).unwrap_or(number(1.0));
        self.report.warn(at, format!("amounts in the unit `{unit}` are converted to molecules and rounded; the curves count molecules"));
        true
    }

    /// Without a unit, nothing says that a concentration times a size is a number of molecules.
    fn warn_of_a_bare_concentration(&mut self) {
        let is_bare = |species: &&Species| {
            let unit = attribute(species.node, "substanceUnits")
                .or(attribute(self.model, "substanceUnits"));
            let is_concentration = attribute(species.node, "initialConcentration").is_some()
                || species.is_concentration && self.quantities.list[species.symbol].start.is_some();
            is_concentration
                && self.quantities.list[species.amount].value != 0.0
                && (unit.is_none() && self.level == 3 || unit == Some("dimensionless"))
        };
        if let Some(species) = self.species.iter().find(is_bare) {
            let (id, value) = (excerpt(species.id), self.quantities.list[species.amount].value);
            let message = format!(
                "species `{id}` starts as a concentration without a unit, which is read as a count of {}; if it does not count molecules, use the method `ode` or choose a system size",
                number_text(tidy(value))
            );
            self.report.warn(at(species.node), message);
        }
    }

    fn unit_factor(&mut self, unit: &str, size: f64) -> Expr {
        if size == 1.0 {
            return number(1.0);
        }
        let factor =
            self.quantity(self.model, &format!("molecules_per_{}", excerpt(unit)), Role::Param);
        symbol(self.quantities.add(Quantity {
            start: Some(number(size)),
            comment: String::new(),
            ..factor
        }))
    }

    /// Many files leave the unit at the mole, which is SBML's default, and mean molecules.
    fn amounts_look_like_counts(&self, sizes: &[f64]) -> bool {
        let quantity = |number: usize| &self.quantities.list[number];
        let atoms = || self.species.iter().filter(|s| quantity(s.amount).role == Role::Atom);
        let starts_empty = atoms().all(|s| quantity(s.amount).value == 0.0);
        sizes.iter().any(|&size| size > LARGEST_LIKELY_UNIT)
            && atoms().all(|s| is_whole(quantity(s.amount).value))
            && !(starts_empty && atoms().any(|s| quantity(s.compartment).value < CELL_SIZED))
    }
}
