//! A species is two quantities: its molecules, and what its id means in mathematics.

use cwc_core::limits::MAX_COPIES;
use cwc_core::{Binary, Expr, Op, Unary, number_text};
use cwc_syntax::is_whole;
use rustc_hash::FxHashSet;

use super::Importer;
use super::components::{comment, described};
use super::quantities::{Form, Quantity, Role, symbol};
use super::xml::{Node, at, attribute, flag, members, numeric};
use crate::note::excerpt;
use crate::sbml::formula::{binary, is, number, over, tidy, times, unary};
use crate::source::{Source, written};

/// Where an `init` line is broken.
const LINE_WIDTH: usize = 90;

pub struct Species<'a> {
    pub node: Node<'a>,
    pub id: &'a str,
    /// What the id means: an amount or a concentration, in the file's units.
    pub symbol: usize,
    /// Its molecules: an atom if reactions can change it, else a param or, with a rule, an observable.
    pub amount: usize,
    pub compartment: usize,
    pub is_concentration: bool,
    /// Whether reactions leave it alone.
    pub is_boundary: bool,
    /// Molecules per unit of substance.
    pub unit: Expr,
    pub conversion: Option<usize>,
}

impl Species<'_> {
    /// Molecules per unit of the symbol.
    pub fn scale(&self) -> Expr {
        let size = if self.is_concentration { symbol(self.compartment) } else { number(1.0) };
        times(size, &self.unit)
    }
}

pub fn rounded(value: Expr) -> Expr {
    match value.ops[..] {
        [Op::Number(value)] => number(value.round()),
        _ => unary(Unary::Floor, binary(Binary::Add, value, &number(0.5))),
    }
}

impl<'a> Importer<'a> {
    /// The species that a quantity is the symbol or the amount of.
    pub(super) fn species_of(&self, quantity: usize) -> Option<&Species<'a>> {
        let next =
            self.species.get(self.species.partition_point(|species| species.amount < quantity));
        next.filter(|species| species.symbol <= quantity)
    }

    /// The first quantities, `compartments` in number, are the sizes.
    pub(super) fn declare_species(&mut self, node: Node<'a>, compartments: usize) -> Option<()> {
        let id = self.new_id(node)?;
        let [only_substance, boundary, constant] =
            ["hasOnlySubstanceUnits", "boundaryCondition", "constant"]
                .map(|name| flag(node, name, false, &mut self.report));
        let symbol = self.quantities.add(Quantity { constant, ..described(node, Role::Inline) });
        self.symbols.insert(id, symbol);
        let amount = if boundary || constant {
            let comment = format!("reactions do not change {}", excerpt(id));
            Quantity { comment, ..self.quantity(node, &format!("{id}_amount"), Role::Param) }
        } else {
            Quantity { name: id.to_owned(), ..described(node, Role::Atom) }
        };
        // Its real start comes with `define_species`.
        let amount = self.quantities.add(Quantity { start: Some(number(0.0)), ..amount });
        let compartment = self.required(node, "compartment").and_then(|id| {
            let compartment = self.symbols.get(id).copied().filter(|&size| size < compartments);
            compartment.or_else(|| {
                self.report
                    .fail(at(node), format!("the model has no compartment `{}`", excerpt(id)))
            })
        });
        let factor =
            attribute(node, "conversionFactor").or(attribute(self.model, "conversionFactor"));
        let conversion = factor.and_then(|id| self.look_up(id, node));
        if let Some(factor) = conversion {
            self.quantities.list[factor].read = true;
        }
        if attribute(node, "spatialSizeUnits")
            .is_some_and(|unit| !["volume", "area", "length"].contains(&unit))
        {
            let message =
                format!("`spatialSizeUnits` on species `{}` is not supported", excerpt(id));
            self.tolerate(node, &message, "the unit of its compartment is used");
        }
        self.species.push(Species {
            node,
            id,
            symbol,
            amount,
            compartment: compartment.unwrap_or(symbol),
            is_concentration: !only_substance,
            is_boundary: boundary || constant,
            unit: number(1.0),
            conversion,
        });
        Some(())
    }

    /// Ties each symbol to its amount: first in the file's units, and again if they are converted.
    pub(super) fn define_species(&mut self) -> Option<()> {
        let mut points = FxHashSet::default();
        for node in members(self.model, "listOfCompartments") {
            let size = self.symbols[attribute(node, "id")?];
            let is_point = numeric(node, "spatialDimensions", &mut self.report) == Some(0.0);
            let quantity = &self.quantities.list[size];
            if is_point && (quantity.starts_as().is_none() || quantity.assumed) {
                points.insert(size);
            }
        }
        let mut assignments = Vec::new();
        for species in &mut self.species {
            species.is_concentration &= !points.contains(&species.compartment);
            let symbol = &mut self.quantities.list[species.symbol];
            assignments.push((symbol.start.take(), symbol.rule.take()));
        }
        let define = |importer: &mut Self| {
            for (species, (start, rule)) in assignments.iter().cloned().enumerate() {
                importer.define_one(species, start, rule);
            }
            if importer.report.has_errors() {
                return None;
            }
            importer.quantities.find_values(&mut importer.report)
        };
        define(self)?;
        if !self.is_ode && self.choose_units() {
            define(self)?;
        }
        if self.report.has_errors() { None } else { Some(()) }
    }

    fn define_one(
        &mut self,
        species: usize,
        assigned: Option<Expr>,
        rule: Option<Expr>,
    ) -> Option<()> {
        let Species { node, id, symbol: meaning, amount, compartment, is_concentration, .. } =
            self.species[species];
        let (scale, unit) = (self.species[species].scale(), self.species[species].unit.clone());
        let has_size = self.ensure_size(compartment);
        let list = &mut self.quantities.list;
        list[meaning].rule = Some(over(symbol(amount), &scale));
        list[amount].at = list[meaning].at;
        if let Some(rule) = rule {
            let amount = &mut list[amount];
            (amount.role, amount.name) = (Role::Observable, id.to_owned());
            (amount.start, amount.rule) = (None, Some(times(rule, &scale)));
            return Some(());
        }
        let [count, concentration] = ["initialAmount", "initialConcentration"]
            .map(|name| numeric(node, name, &mut self.report));
        let title = list[meaning].title.clone();
        let (start, needs_size) = match (assigned, count, concentration) {
            (Some(start), ..) => {
                list[meaning].start = Some(start.clone());
                (times(start, &scale), is_concentration)
            }
            (None, Some(0.0), None) | (None, None, Some(0.0)) => (number(0.0), false),
            (None, Some(count), None) => (times(number(count), &unit), false),
            (None, None, Some(concentration)) => {
                list[meaning].start = is_concentration.then(|| number(concentration));
                (times(times(number(concentration), &symbol(compartment)), &unit), true)
            }
            (None, None, None) => {
                self.tolerate(
                    node,
                    &format!("{title} has no initial amount or concentration"),
                    "0 is used",
                )?;
                (number(0.0), false)
            }
            _ => {
                let fault = "has both an initial amount and an initial concentration";
                return self.report.fail(at(node), format!("{title} {fault}"));
            }
        };
        let list = &mut self.quantities.list;
        if needs_size && !has_size && !self.is_ode {
            let compartment = &list[compartment].title;
            let message = format!(
                "{title} starts as a concentration, but {compartment} has no size to make it an amount"
            );
            return self.report.fail(at(node), message);
        }
        list[amount].start = Some(start);
        Some(())
    }

    pub(super) fn write_init(&mut self) -> Source {
        let mut source = Source::default();
        let (mut line, mut origin) = (String::new(), 0);
        for atom in 0..self.quantities.list.len() {
            let Some(item) = self.init_item(atom) else { continue };
            if line.len() + item.len() > LINE_WIDTH && !line.is_empty() {
                source.line(origin, &format!("init{}", std::mem::take(&mut line)), "");
            }
            (line, origin) = (format!("{line} {item}"), self.quantities.list[atom].at);
        }
        if !line.is_empty() {
            source.line(origin, &format!("init{line}"), "");
        }
        source
    }

    /// What stands for a quantity in `init`, such as `5*a`.
    fn init_item(&mut self, amount: usize) -> Option<String> {
        let Quantity { role: Role::Atom, value, at, ref title, ref forms, .. } =
            self.quantities.list[amount]
        else {
            return None;
        };
        let mut copies = forms[Form::Start as usize].clone().filter(|start| !is(start, 0.0))?;
        if self.is_ode {
            return Some(self.quantities.item_text(&copies, amount));
        }
        let unit = &self.species_of(amount)?.unit;
        let converted = !is(unit, 1.0);
        let starts = format!("{title} starts at {} molecules", number_text(tidy(value)));
        if value > MAX_COPIES as f64 {
            let mut message = format!("{starts}, and the limit is {MAX_COPIES}");
            if converted {
                let own = number_text(tidy(value / self.quantities.value(unit)));
                message += &format!(
                    "; that is an amount of {own} in its unit. Use the method `ode`, or choose a system size"
                );
            }
            return self.report.fail(at, message);
        } else if value.is_nan() || value < 0.0 {
            return self.report.fail(at, format!("{starts}; a count must be zero or more"));
        } else if !is_whole(value) {
            if !converted || value < 100.0 {
                let message = format!(
                    "{starts}, which is not a whole number and is rounded to {}",
                    value.round()
                );
                self.report.warn(at, message);
            }
            if (value.round() - value).abs() > 0.1 * value {
                self.prefers_ode
                    .get_or_insert(format!("{starts}, which is far from a whole number"));
            }
            copies = rounded(copies);
        } else if self.wishes.system_size.is_some() {
            copies = rounded(copies);
        }
        Some(self.quantities.item_text(&copies, amount))
    }

    pub(super) fn write_species(&mut self, species: usize, source: &mut Source) -> Option<()> {
        let Species { node, id, amount, .. } = self.species[species];
        let value = match self.quantities.list[amount].role {
            _ if source.is_full() => return None,
            Role::Atom => format!("count({})", written(id)),
            Role::Observable => self.rule_text(amount)?,
            _ => {
                let value = self.resolve(&symbol(amount), Form::Named, at(node))?;
                self.quantities.text(&value)
            }
        };
        source.line(at(node), &format!("observe {} = {value}", written(id)), &comment(node));
        Some(())
    }
}
