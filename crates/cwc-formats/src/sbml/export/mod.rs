//! From a model of fixed structure to SBML Level 3 Version 2.

mod events;
mod mathml;
mod rates;
mod unsupported;

use cwc_core::limits::MAX_SOURCE_BYTES;
use cwc_core::rewrite::Side;
use cwc_core::{Expr, LabelledTerm, Leaf, Model, Op, Span, number_text};
use cwc_network::{Network, NetworkError, Options, Reaction, Species};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::sbml::formula::is;
use crate::source::Names;
use rates::Formulas;

const MAX_COMPARTMENTS: u64 = 10_000;

/// Why a model has no SBML form.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// A rule that can fire does more than add and remove atoms.
    #[error(
        "rule `{rule}` changes the compartment structure: it makes, removes or moves a compartment, or moves, copies or drops what a variable holds. SBML has a fixed set of compartments, so only models whose rules just change and move atoms can be exported"
    )]
    ChangesStructure {
        /// The rule's name.
        rule: String,
        /// Its statement.
        span: Span,
    },
    /// A rule, an event or the starting term uses what SBML has no form for.
    #[error("{subject} {what}, which SBML cannot express")]
    Unsupported {
        /// Such as "rule `divide`".
        subject: String,
        /// What it does, as a predicate of the message.
        what: String,
        /// Its statement.
        span: Span,
    },
    /// The export writes a Markov chain, whose laws differ from those of `ode`.
    #[error(
        "the export writes the Markov chain of a model, and this one has `method ode`; take that out, if its amounts are whole"
    )]
    Deterministic,
    /// The document would pass the limit of a source, or take too long to make.
    #[error(
        "the model is too large for SBML, which needs a species for each atom in each compartment and a reaction for each rule in each place; use fewer compartments or smaller rules"
    )]
    TooLarge,
}

/// The model as an SBML document with the same Markov chain, observables and events.
///
/// ```
/// let model = cwc_syntax::compile("init 5*a (m |)\nrule a (m ~x | ~X) => (m ~x | a ~X)").unwrap();
/// assert!(cwc_formats::sbml::export(&model).unwrap().contains("<species id=\"a_m\""));
/// ```
pub fn export(model: &Model) -> Result<String, ExportError> {
    unsupported::refuse(model)?;
    if model.store.size(&model.init) > MAX_COMPARTMENTS {
        return Err(ExportError::TooLarge);
    }
    // Without any compartment, whoever opens the file may well change the starting amounts.
    let all_atoms_at_top =
        model.store.is_empty() && model.rules.iter().all(|rule| rule.right.nodes.len() == 1);
    let term = LabelledTerm::new(&model.store, &model.init);
    let network = Network::new(model, &term, Options { all_atoms_at_top, ..Options::default() });
    let network = network.map_err(|error| match error {
        NetworkError::ChangesStructure(rule) => {
            let rule = &model.rules[rule];
            ExportError::ChangesStructure { rule: rule.name.clone(), span: rule.span.clone() }
        }
        NetworkError::TooLarge => ExportError::TooLarge,
    })?;
    let mut writer = Writer {
        model,
        network: &network,
        formulas: Formulas::new(&network)?,
        ids: Names::default(),
        species: Vec::new(),
        parameters: Vec::new(),
        parameter_list: String::new(),
        written: 0.into(),
    };
    writer.document()
}

struct Writer<'m> {
    model: &'m Model,
    network: &'m Network,
    formulas: Formulas<'m>,
    ids: Names,
    /// The ids of the species, and of the parameters: the model's params first.
    species: Vec<String>,
    parameters: Vec<String>,
    parameter_list: String,
    /// Bytes of mathematics so far.
    written: std::cell::Cell<usize>,
}

/// Text for an attribute, without the characters that XML cannot hold.
fn escaped(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars().take(1000) {
        match c {
            '&' | '<' | '>' | '"' | '\n' | '\r' | '\t' => out += &format!("&#{};", u32::from(c)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.push(char::REPLACEMENT_CHARACTER),
            _ => out.push(c),
        }
    }
    out
}

fn list(name: &str, members: &str) -> String {
    if members.is_empty() {
        String::new()
    } else {
        format!("    <{name}>\n{members}    </{name}>\n")
    }
}

impl Writer<'_> {
    fn document(&mut self) -> Result<String, ExportError> {
        let model = self.model;
        // Observables choose their ids first, since results are looked up by them.
        let observables: Vec<_> =
            model.observables.iter().map(|each| self.id(&each.name)).collect();
        for (param, changes) in model.params.iter().zip(cwc_core::events::changing_params(model)) {
            self.add_parameter(&param.name, Some(param.value), changes);
        }
        self.species = vec![String::new(); self.network.species.len()];
        let rules = self.observables(observables)?;
        let (compartments, species) = self.compartments_and_species();
        let rules = rules.iter().map(|rule| self.rule(rule)).collect::<Result<String, _>>()?;
        let reactions = self.network.reactions.iter().map(|reaction| self.reaction(reaction));
        let reactions = reactions.collect::<Result<String, _>>()?;
        let events = self.events()?;
        let title = model.title.as_ref().map(|title| format!(" name=\"{}\"", escaped(title)));
        let mut out = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<sbml xmlns=\"http://www.sbml.org/sbml/level3/version2/core\" level=\"3\" version=\"2\">\n  <model{} substanceUnits=\"item\" extentUnits=\"item\">\n",
            title.unwrap_or_default()
        );
        out.extend([
            list("listOfCompartments", &compartments),
            list("listOfSpecies", &species),
            list("listOfParameters", &self.parameter_list),
            list("listOfRules", &rules),
            list("listOfReactions", &reactions),
            list("listOfEvents", &events),
        ]);
        out += "  </model>\n</sbml>\n";
        if out.len() > MAX_SOURCE_BYTES { Err(ExportError::TooLarge) } else { Ok(out) }
    }

    /// A new id like `name`. SBML allows ASCII letters, digits and `_`.
    fn id(&mut self, name: &str) -> String {
        let mut id = String::from(if name.starts_with(char::is_numeric) || name.is_empty() {
            "_"
        } else {
            ""
        });
        for c in name.replace(" (reverse)", "_reverse").chars().take(80) {
            match c {
                _ if c.is_ascii_alphanumeric() => id.push(c),
                _ if c.is_alphanumeric() => id += &format!("u{:x}", u32::from(c)),
                _ => id.push('_'),
            }
        }
        self.ids.fresh(&id)
    }

    fn id_of(&self, leaf: Leaf) -> &str {
        match leaf {
            Leaf::Param(param) => &self.parameters[param],
            Leaf::Count(species) => &self.species[species],
            Leaf::Local(_) | Leaf::Time => unreachable!("written out or no identifier"),
        }
    }

    fn math(&self, expr: &Expr, truth: bool) -> Result<String, ExportError> {
        // Each operation takes at least ten bytes, or is one of two operands.
        if self.written.get() + 5 * expr.ops.len() > MAX_SOURCE_BYTES {
            return Err(ExportError::TooLarge);
        }
        let math =
            mathml::math(expr, truth, &|leaf| self.id_of(leaf)).ok_or(ExportError::TooLarge)?;
        self.written.set(self.written.get() + math.len());
        Ok(math)
    }

    fn add_parameter(&mut self, name: &str, value: Option<f64>, varies: bool) -> Leaf {
        let id = self.id(name);
        self.write_parameter(&id, name, value, varies);
        self.parameters.push(id);
        Leaf::Param(self.parameters.len() - 1)
    }

    fn write_parameter(&mut self, id: &str, name: &str, value: Option<f64>, varies: bool) {
        let value =
            value.map(|value| format!(" value=\"{}\"", number_text(value))).unwrap_or_default();
        self.parameter_list += &format!(
            "      <parameter id=\"{id}\"{}{value} constant=\"{}\"/>\n",
            named(id, name),
            !varies
        );
    }

    /// An observable that is one species under the atom's own name is that species. Any other is a
    /// parameter with an assignment rule; those rules are returned, to be written once ids are known.
    fn observables(&mut self, ids: Vec<String>) -> Result<Vec<(String, Expr)>, ExportError> {
        let (model, mut rules) = (self.model, Vec::new());
        for (observable, id) in model.observables.iter().zip(ids) {
            let value = self.formulas.written_out(&observable.expr, &[])?;
            match value.ops[..] {
                [Op::Leaf(Leaf::Count(species))]
                    if model.alphabet.name(self.network.species[species].atom)
                        == observable.name =>
                {
                    self.species[species] = id;
                }
                _ => {
                    self.write_parameter(&id, &observable.name, None, true);
                    rules.push((id, value));
                }
            }
        }
        Ok(rules)
    }

    fn rule(&self, (id, value): &(String, Expr)) -> Result<String, ExportError> {
        Ok(format!(
            "      <assignmentRule variable=\"{id}\">{}</assignmentRule>\n",
            self.math(value, false)?
        ))
    }

    /// A compartment is named after a lasting atom on its wrap.
    fn compartment_name(&self, compartment: usize) -> &str {
        let wrap = &self.network.compartments[compartment].species[Side::Wrap as usize];
        let wrap = wrap.iter().map(|&species| &self.network.species[species]);
        let marker = wrap.min_by_key(|species| species.varies).filter(|species| !species.varies);
        match marker {
            Some(species) => self.model.alphabet.name(species.atom),
            None if compartment == 0 => "top",
            None => "inner",
        }
    }

    fn compartments_and_species(&mut self) -> (String, String) {
        let alphabet = &self.model.alphabet;
        let mut places = FxHashMap::<_, usize>::default();
        for species in &self.network.species {
            *places.entry(species.atom).or_default() += 1;
        }
        let (mut compartments, mut list, mut names) =
            (String::new(), String::new(), Names::default());
        for compartment in 0..self.network.compartments.len() {
            let name = names.fresh(self.compartment_name(compartment));
            for (side, suffix, dimensions) in [(Side::Wrap, "_wrap", 2), (Side::Content, "", 3)] {
                let members = &self.network.compartments[compartment].species[side as usize];
                if side == Side::Wrap && members.is_empty() {
                    continue;
                }
                let place = self
                    .id(&format!("{name}{}", if side == Side::Wrap { suffix } else { "_content" }));
                compartments += &format!(
                    "      <compartment id=\"{place}\" spatialDimensions=\"{dimensions}\" size=\"1\" constant=\"true\"/>\n"
                );
                for &species in members {
                    let Species { atom, start, .. } = self.network.species[species];
                    let atom_name = alphabet.name(atom);
                    if self.species[species].is_empty() {
                        self.species[species] = self.id(&if places[&atom] == 1 {
                            atom_name.to_owned()
                        } else {
                            format!("{atom_name}_{name}{suffix}")
                        });
                    }
                    let id = &self.species[species];
                    list += &format!(
                        "      <species id=\"{id}\"{} compartment=\"{place}\" initialAmount=\"{start}\" hasOnlySubstanceUnits=\"true\" boundaryCondition=\"false\" constant=\"false\"/>\n",
                        named(id, atom_name)
                    );
                }
            }
        }
        (compartments, list)
    }

    fn reaction(&mut self, reaction: &Reaction) -> Result<String, ExportError> {
        let rule = &self.model.rules[reaction.rule];
        let law = self.formulas.kinetic_law(&rule.rate.expr, &reaction.propensity)?;
        // An embedding that the lasting atoms rule out is no reaction.
        if is(&law, 0.0) && !is(&rule.rate.expr, 0.0) {
            return Ok(String::new());
        }
        let id = self.id(&rule.name);
        let mut out = format!(
            "      <reaction id=\"{id}\"{} reversible=\"false\">\n",
            named(&id, &rule.name)
        );
        let mut listed = FxHashSet::default();
        let mut references = |copies: &[(usize, u64)]| -> String {
            listed.extend(copies.iter().map(|entry| entry.0));
            let reference = |&(species, copies): &(usize, u64)| {
                format!(
                    "          <speciesReference species=\"{}\" stoichiometry=\"{copies}\" constant=\"true\"/>\n",
                    self.species[species]
                )
            };
            copies.iter().map(reference).collect()
        };
        let (reactants, products) =
            (references(&reaction.reactants), references(&reaction.products));
        let mut modifiers = String::new();
        for leaf in law
            .leaves()
            .filter(|leaf| matches!(leaf, Leaf::Count(species) if listed.insert(*species)))
        {
            modifiers += &format!(
                "          <modifierSpeciesReference species=\"{}\"/>\n",
                self.id_of(leaf)
            );
        }
        for (name, members) in [
            ("listOfReactants", reactants),
            ("listOfProducts", products),
            ("listOfModifiers", modifiers),
        ] {
            if !members.is_empty() {
                out += &format!("        <{name}>\n{members}        </{name}>\n");
            }
        }
        Ok(out
            + &format!(
                "        <kineticLaw>{}</kineticLaw>\n      </reaction>\n",
                self.math(&law, false)?
            ))
    }
}

/// A `name` attribute, where the id could not be the name itself.
fn named(id: &str, name: &str) -> String {
    if id == name { String::new() } else { format!(" name=\"{}\"", escaped(name)) }
}
