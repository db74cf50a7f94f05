//! The curves of a converted model, and its settings.

use cwc_core::limits::MAX_TABLE_CELLS;
use cwc_core::{Settings, number_text};

use super::Importer;
use super::quantities::{Form, Quantity, Role, symbol};
use super::xml::at;
use crate::sbml::formula::{over, times};
use crate::source::{Source, written};

impl Importer<'_> {
    /// The species, then the other quantities that vary, and then the columns that were asked for.
    pub(super) fn write_observables(&mut self) -> Source {
        let mut source = Source::default();
        let mut names = Vec::from_iter(self.species.iter().map(|species| species.id.to_owned()));
        for species in 0..self.species.len() {
            self.write_species(species, &mut source);
        }
        // Params that only events change come last.
        for roles in [&[Role::Observable, Role::Atom][..], &[Role::Param]] {
            for next in 0..self.quantities.list.len() {
                let Quantity { role, at, set_by_event, is_own, .. } = self.quantities.list[next];
                let varies = role != Role::Param || set_by_event && !is_own;
                if !roles.contains(&role) || !varies || self.species_of(next).is_some() {
                    continue;
                }
                let name = self.quantities.name(next);
                let value = match role {
                    Role::Atom => Some(format!("count({name})")),
                    Role::Param => Some(name.clone()),
                    _ => self.rule_text(next),
                };
                let Some(value) = value.filter(|_| !source.is_full()) else { break };
                let quantity = &self.quantities.list[next];
                source.line(at, &format!("observe {name} = {value}"), &quantity.comment);
                names.push(quantity.name.clone());
            }
        }
        for column in self.wishes.columns {
            if !names.contains(column) && self.write_column(column, &mut source).is_some() {
                names.push(column.clone());
            }
        }
        self.write_settings(names.len() as u64, &mut source);
        source
    }

    /// `None` if no observable is needed, or the file has no such id.
    fn write_column(&mut self, column: &str, source: &mut Source) -> Option<()> {
        let value = match column.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            Some(id) => {
                let species = self.species.iter().find(|species| species.id == id)?;
                over(symbol(species.amount), &times(symbol(species.compartment), &species.unit))
            }
            None => {
                let known = *self.symbols.get(column)?;
                let Quantity { role, ref name, ref start, ref rule, .. } =
                    self.quantities.list[known];
                start.as_ref().or(rule.as_ref())?;
                if role == Role::Param && name == column {
                    self.quantities.list[known].shown = true;
                    return None;
                }
                symbol(known)
            }
        };
        let value = self.resolve(&value, Form::Named, at(self.model))?;
        let text = format!("observe {} = {}", written(column), self.quantities.text(&value));
        source.line(at(self.model), &text, "");
        Some(())
    }

    pub(super) fn rule_text(&mut self, quantity: usize) -> Option<String> {
        let quantity = &self.quantities.list[quantity];
        let rule = self.resolve(&quantity.rule.clone()?, Form::Named, quantity.at)?;
        Some(self.quantities.text(&rule))
    }

    fn write_settings(&self, curves: u64, source: &mut Source) {
        let (Settings { until, samples, .. }, most) =
            (self.settings, MAX_TABLE_CELLS / curves.max(1));
        let samples = Some(most.min(self.settings.samples().into()))
            .filter(|&fitting| samples.is_some() || fitting < self.settings.samples().into());
        let is_ode = self.is_ode || self.wishes.method == Some(cwc_core::Method::Ode);
        let parts = [
            is_ode.then(|| " method ode".to_owned()),
            until.map(|until| format!(" until {}", number_text(until))),
            samples.map(|samples| format!(" samples {samples}")),
        ];
        if parts.iter().any(Option::is_some) {
            source.paragraph();
            source.line(
                0,
                &format!("simulate{}", String::from_iter(parts.into_iter().flatten())),
                "",
            );
        }
    }
}
