//! Compartments, parameters and function definitions, and the assignments to them.

use cwc_core::Expr;

use super::Importer;
use super::quantities::{Quantity, Role};
use super::xml::{self, Node, at, attribute, flag, members, numeric, tag};
use crate::note::excerpt;
use crate::sbml::formula::number;

const MAX_ID_BYTES: usize = 500;

/// The `name` of a component, where it says more than the id.
pub fn comment(node: Node<'_>) -> String {
    let name = attribute(node, "name").filter(|&name| Some(name) != attribute(node, "id"));
    name.map(excerpt).unwrap_or_default()
}

impl<'a> Importer<'a> {
    pub(super) fn declare_components(&mut self) {
        // A param called `time` would hide the clock.
        self.quantities.names.reserve("time");
        for list in ["listOfCompartments", "listOfSpecies", "listOfParameters"] {
            for id in members(self.model, list).into_iter().filter_map(|node| attribute(node, "id"))
            {
                self.quantities.names.reserve(id);
            }
        }
        self.wishes.columns.iter().for_each(|column| {
            if members(self.model, "listOfReactions")
                .iter()
                .any(|&it| attribute(it, "id") == Some(column))
            {
                self.quantities.names.reserve(column);
            }
        });
        for node in members(self.model, "listOfFunctionDefinitions") {
            if let Some(id) = self.new_id(node) {
                self.functions.insert(id, node);
            }
        }
        for node in members(self.model, "listOfCompartments") {
            if let Some(size) = self.declare_value(node, "size") {
                let comment = &mut self.quantities.list[size].comment;
                let name = if comment.is_empty() { "a compartment" } else { comment.as_str() };
                *comment = format!("size of {name}");
            }
        }
        let compartments = self.quantities.list.len();
        for node in members(self.model, "listOfParameters") {
            if let Some(parameter) = self.declare_value(node, "value") {
                self.quantities.list[parameter].shown = true;
            }
        }
        for node in members(self.model, "listOfSpecies") {
            self.declare_species(node, compartments);
        }
    }

    pub(super) fn required(&mut self, node: Node<'a>, name: &str) -> Option<&'a str> {
        let fault = match attribute(node, name) {
            None | Some("") => format!("this `{}` has no `{name}`", tag(node)),
            Some(id) if id.len() > MAX_ID_BYTES => {
                format!("this `{name}` is longer than {MAX_ID_BYTES} bytes, which is the limit")
            }
            id => return id,
        };
        self.report.fail(at(node), fault)
    }

    pub(super) fn new_id(&mut self, node: Node<'a>) -> Option<&'a str> {
        let id = self.required(node, "id")?;
        if self.symbols.contains_key(id) || self.functions.contains_key(id) {
            return self.report.fail(at(node), format!("the id `{}` is used twice", excerpt(id)));
        }
        Some(id)
    }

    pub(super) fn look_up(&mut self, id: &str, node: Node<'a>) -> Option<usize> {
        self.symbols.get(id).copied().or_else(|| {
            let kinds = "species, compartment, parameter or reaction";
            self.report.fail(at(node), format!("the model has no {kinds} `{}`", excerpt(id)))
        })
    }

    /// A quantity of `node`, under a new name like `preferred`.
    pub(super) fn quantity(&mut self, node: Node<'a>, preferred: &str, role: Role) -> Quantity {
        Quantity { name: self.quantities.names.fresh(preferred), ..described(node, role) }
    }

    fn declare_value(&mut self, node: Node<'a>, value: &str) -> Option<usize> {
        let id = self.new_id(node)?;
        let name =
            if id == "time" { self.quantities.names.fresh("time_value") } else { id.to_owned() };
        let start = numeric(node, value, &mut self.report).map(number);
        // Level 2 makes these constant unless told otherwise, which files that set them often forget.
        let constant = flag(node, "constant", false, &mut self.report);
        let quantity = Quantity { name, start, constant, ..described(node, Role::Param) };
        let declared = self.quantities.add(quantity);
        self.symbols.insert(id, declared);
        Some(declared)
    }

    /// The mathematics of `node`. Level 3 Version 2 lets it be absent, and the element then does nothing.
    pub(super) fn optional_math(&mut self, node: Node<'a>, title: &str) -> Option<Expr> {
        let math = xml::math(node);
        if math.is_none() {
            self.report.warn(at(node), format!("{title} has no `math`, so it has no effect"));
        }
        self.expression(math?)
    }

    /// The quantity that an assignment names in its attribute `name`.
    pub(super) fn target(&mut self, node: Node<'a>, name: &str) -> Option<usize> {
        let id = self.required(node, name)?;
        let target = self.look_up(id, node)?;
        let Quantity { title, rule, rate, constant, role, .. } = &self.quantities.list[target];
        let fault = if *role == Role::Inline && self.species_of(target).is_none() {
            "is a rate"
        } else if rule.is_some() || rate.is_some() && tag(node).ends_with("Rule") {
            "already has a rule"
        } else if *constant && name == "variable" {
            "is constant"
        } else {
            return Some(target);
        };
        self.report
            .fail(at(node), format!("{title} {fault}, so this `{}` cannot set it", tag(node)))
    }

    pub(super) fn read_assignments(&mut self) {
        for node in members(self.model, "listOfRules") {
            let variable = excerpt(attribute(node, "variable").unwrap_or_default());
            match tag(node) {
                "rateRule" if !self.is_ode => self.report.error(
                    at(node),
                    format!("the rate rule (`rateRule`) for `{variable}` needs the method `ode`: it changes a value continuously, and an exact run goes in steps"),
                ),
                "algebraicRule" => self.report.error(
                    at(node),
                    "an algebraic rule (`algebraicRule`) is not supported; solve it for one variable, and make that an assignment rule",
                ),
                _ => {
                    let rule = self.optional_math(node, &format!("the rule for `{variable}`"));
                    if let Some((target, rule)) = self.target(node, "variable").zip(rule) {
                        let quantity = &mut self.quantities.list[target];
                        if tag(node) == "rateRule" {
                            quantity.rate = Some(rule);
                        } else {
                            (quantity.rule, quantity.start, quantity.at) = (Some(rule), None, at(node));
                        }
                    }
                }
            }
        }
        let mut assigned = vec![false; self.quantities.list.len()];
        for node in members(self.model, "listOfInitialAssignments") {
            let known = self.angles.len();
            let start = self.optional_math(node, "this initial assignment");
            // It is worked out once, whatever it reads.
            self.angles.truncate(known);
            if let Some((target, start)) = self.target(node, "symbol").zip(start) {
                let quantity = &mut self.quantities.list[target];
                (quantity.start, quantity.at) = (Some(start), at(node));
                if std::mem::replace(&mut assigned[target], true) {
                    self.report
                        .error(at(node), format!("{} has two initial assignments", quantity.title));
                }
            }
        }
    }

    /// A missing value is an error if something reads or sets it, and otherwise a warning.
    pub(super) fn report_missing_values(&mut self) {
        for node in members(self.model, "listOfCompartments") {
            let size = attribute(node, "id").and_then(|id| self.symbols.get(id).copied());
            if let Some(size) = size.filter(|&size| self.is_ode && self.quantities.list[size].read)
            {
                self.ensure_size(size);
            }
        }
        for quantity in &self.quantities.list {
            if quantity.role != Role::Inline && quantity.starts_as().is_none() {
                let message = format!("{} has no value", quantity.title);
                if quantity.read || quantity.set_by_event || quantity.rate.is_some() {
                    self.report.error(quantity.at, message);
                } else if quantity.shown {
                    self.report.warn(quantity.at, message + ", and is left out");
                }
            }
        }
    }

    /// Whether a compartment has a size. If not, 1 stands in for it from now on.
    pub(super) fn ensure_size(&mut self, compartment: usize) -> bool {
        let size = &mut self.quantities.list[compartment];
        if size.starts_as().is_none() {
            (size.start, size.assumed) = (Some(number(1.0)), true);
            size.comment += ", which the file does not give";
        }
        !size.assumed
    }

    /// A fault that `ode` passes over with a warning, since deterministic simulators agree on what to do.
    pub(super) fn tolerate(&mut self, node: Node<'a>, fault: &str, remedy: &str) -> Option<()> {
        if !self.is_ode {
            return self.report.fail(at(node), fault);
        }
        self.report.warn(at(node), format!("{fault}; {remedy}"));
        Some(())
    }

    pub(super) fn warn_of_a_missing_size(&mut self, param: usize) {
        if let Quantity { title, at, assumed: true, .. } = &self.quantities.list[param] {
            let message = format!(
                "{title} has no size, but its species are read as concentrations; the size 1 is used"
            );
            self.report.warn(*at, message);
        }
    }
}

pub fn described(node: Node<'_>, role: Role) -> Quantity {
    let title = format!("{} `{}`", tag(node), excerpt(attribute(node, "id").unwrap_or_default()));
    Quantity { title, comment: comment(node), at: at(node), role, ..Quantity::default() }
}
