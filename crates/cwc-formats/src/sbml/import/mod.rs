//! From SBML to CWC source, in three passes: read the components, resolve their values, write.

mod components;
mod direction;
mod equations;
mod event_order;
mod events;
mod mathml;
mod observables;
mod operators;
mod polynomial;
mod quantities;
mod reactions;
mod rules;
mod species;
mod units;
pub mod xml;

use cwc_core::{Expr, Method, Settings, quote};
use rustc_hash::FxHashMap;

use crate::note::{Report, excerpt};
use crate::sbml::formula::number;
use crate::source::{Names, Source};
use crate::{Note, OpenError, Wishes};
use quantities::{Form, Quantities, Role};
use species::Species;
use xml::{Node, at, attribute, members, tag};

struct Importer<'a> {
    report: Report<'a>,
    model: Node<'a>,
    level: u8,
    wishes: &'a Wishes<'a>,
    settings: Settings,
    /// Whether amounts stay real and in the file's units. If not, they become counts.
    is_ode: bool,
    /// Why the file opens as `ode` unless `exact` is asked for.
    prefers_ode: Option<String>,
    /// The operands of trigonometric functions and factorials.
    angles: Vec<Expr>,
    quantities: Quantities,
    /// The quantity that each id stands for in mathematics.
    symbols: FxHashMap<&'a str, usize>,
    /// The same for the local parameters of the kinetic law that is being read.
    locals: FxHashMap<&'a str, usize>,
    functions: FxHashMap<&'a str, Node<'a>>,
    species: Vec<Species<'a>>,
    /// Steps of a reaction per unit of its extent.
    extent: Expr,
    /// The names of rules, events and properties.
    labels: Names,
}

pub fn import(
    text: &str,
    wishes: &Wishes,
    settings: Settings,
) -> Result<(String, Vec<Note>), OpenError> {
    // XML allows nothing before its declaration, but text that was pasted often has a blank line.
    let blanked;
    let mut text = text;
    if let Some(start) = text.find("<?xml").filter(|&at| at > 0 && text[..at].trim().is_empty()) {
        // Any other instruction may stand there, and one of equal length keeps every position.
        blanked = format!("{}<?was{}", &text[..start], &text[start + 5..]);
        text = &blanked;
    }
    let mut report = Report::new(text);
    let Some(document) = xml::parse(text, &mut report) else { return report.finish(None) };
    let Some((model, level, edition)) = header(document.root_element(), &mut report) else {
        return report.finish(None);
    };
    let has_old_layout = xml::has_old_layout(document.root_element());
    let translate = |is_ode| {
        let mut importer = Importer {
            report: report.clone(),
            model,
            level,
            wishes,
            settings,
            is_ode,
            prefers_ode: has_old_layout.then(|| "it does not say that it counts molecules".into()),
            angles: Vec::new(),
            quantities: Quantities::default(),
            symbols: FxHashMap::default(),
            locals: FxHashMap::default(),
            functions: FxHashMap::default(),
            species: Vec::new(),
            extent: number(1.0),
            labels: Names::default(),
        };
        let source = importer.translate(&edition);
        (importer.report.finish(source), importer.prefers_ode)
    };
    let cause = match wishes.method {
        _ if wishes.system_size.is_some() => return translate(false).0,
        Some(method) => return translate(method == Method::Ode).0,
        None => match translate(false) {
            (Ok(exact), None) => return Ok(exact),
            (Ok(_), Some(cause)) => format!("since {cause}"),
            (Err(mut refusal), _) => {
                let Note { line, message, .. } = refusal.errors.swap_remove(0);
                let cause = message.split([';', ':']).next().unwrap_or_default();
                format!("since under `exact`, at line {line}, {cause}")
            }
        },
    };
    let (source, mut notes) = translate(true).0?;
    let message =
        format!("the model opens with the method `ode`, in the file's own units, {cause}");
    notes.insert(0, Note::on_file(message));
    Ok((source, notes))
}

/// The model, its level, and the name of its edition of SBML.
fn header<'a>(root: Node<'a>, report: &mut Report<'_>) -> Option<(Node<'a>, u8, String)> {
    if tag(root) != "sbml" {
        let message =
            format!("this XML file is not SBML: its outermost element is `{}`", excerpt(tag(root)));
        return report.fail(at(root), message);
    }
    let [level, version] = ["level", "version"].map(|name| attribute(root, name).unwrap_or("?"));
    let edition = format!("SBML Level {} Version {}", excerpt(level), excerpt(version));
    let level = match (level, version) {
        ("2", "1" | "2" | "3" | "4" | "5") => 2,
        ("3", "1" | "2") => 3,
        _ => {
            let supported = "Level 2 Versions 1 to 5 and Level 3 Versions 1 and 2 are";
            return report.fail(at(root), format!("{edition} is not supported; {supported}"));
        }
    };
    xml::check_structure(root, report);
    let model =
        xml::child(root, "model").or_else(|| report.fail(at(root), "the file has no `model`"))?;
    Some((model, level, edition))
}

impl Importer<'_> {
    fn translate(&mut self, edition: &str) -> Option<String> {
        self.declare_components();
        let reactions = self.declare_reactions();
        self.read_assignments();
        self.define_rate_rules();
        let reactions: Vec<_> =
            reactions.into_iter().filter_map(|r| self.read_reaction(r)).collect();
        let mut events = self.read_events();
        let constraints = self.read_constraints();
        // A part that was refused may have been the one to give a value that is missing.
        if !self.report.has_errors() {
            self.report_missing_values();
        }
        if self.report.has_errors() {
            return None;
        }
        self.define_species()?;
        self.scale_assignments(&mut events);
        let order = self.quantities.resolve_all(&mut self.report)?;
        if !self.is_ode {
            self.find_negative_params(&events);
            self.note_changing_angles();
        }

        let init = self.write_init();
        let (rules, switches) = match self.is_ode {
            true => (self.write_equations(&reactions), Source::default()),
            false => self.write_reactions(&reactions),
        };
        let events = self.write_events(events);
        let observables = self.write_observables();
        let properties = self.write_constraints(&constraints);
        let mut source = Source::default();
        source.line(0, "", &format!("Converted from {edition}."));
        let mut titles = ["name", "id"].into_iter().filter_map(|name| attribute(self.model, name));
        if let Some(title) = titles.find(|title| !title.is_empty()) {
            source.line(at(self.model), &format!("model {}", quote(title)), "");
        }
        for part in
            [self.write_params(&order), init, rules, switches, events, observables, properties]
        {
            source.append(part);
        }
        source.finish(&mut self.report)
    }

    fn resolve(&mut self, expr: &Expr, form: Form, at: usize) -> Option<Expr> {
        self.quantities.resolve(expr, form, at, &mut self.report)
    }

    /// Comes last, because only the params that the rest reads are declared.
    fn write_params(&mut self, order: &[usize]) -> Source {
        let mut lines = vec![None; self.quantities.list.len()];
        for next in order.iter().copied().chain(order.len()..lines.len()).rev() {
            let param = &self.quantities.list[next];
            if param.role == Role::Param && param.shown {
                lines[next] = self.param_line(next);
            }
        }
        let mut source = Source::default();
        for (param, line) in self.quantities.list.iter().zip(lines) {
            if let Some(line) = line {
                source.line(param.at, &line, &param.comment);
            }
        }
        source
    }

    fn param_line(&mut self, param: usize) -> Option<String> {
        let quantity = &self.quantities.list[param];
        let start = self.resolve(&quantity.starts_as()?.clone(), Form::Start, quantity.at)?;
        let text = self.quantities.text(&start);
        self.warn_of_a_missing_size(param);
        Some(format!("param {} = {text}", self.quantities.name(param)))
    }

    /// A model that takes the sine of what changes is as a rule meant to be deterministic.
    fn note_changing_angles(&mut self) {
        for angle in std::mem::take(&mut self.angles) {
            let full = self.resolve(&angle, Form::Full, at(self.model));
            if full.is_some_and(|full| !self.quantities.is_fixed(&full)) {
                self.prefers_ode = Some(
                    "it has a trigonometric function or a factorial of a value that changes".into(),
                );
                return;
            }
        }
    }

    /// A name for the rule, event or property that `node` becomes.
    fn label(&mut self, node: Node<'_>, kind: &str) -> String {
        let given = ["id", "name"].into_iter().find_map(|name| attribute(node, name));
        self.labels.fresh(&given.filter(|name| !name.is_empty()).map_or(kind.to_owned(), excerpt))
    }

    fn read_constraints(&mut self) -> Vec<(String, usize, Expr)> {
        let mut constraints = Vec::new();
        for node in members(self.model, "listOfConstraints") {
            let name = self.label(node, "constraint");
            let test = self.optional_math(node, &format!("constraint `{name}`"));
            constraints.extend(test.map(|test| (name, at(node), test)));
        }
        constraints
    }

    fn write_constraints(&mut self, constraints: &[(String, usize, Expr)]) -> Source {
        let mut source = Source::default();
        for (name, at, test) in constraints {
            let Some(test) = self.resolve(test, Form::Named, *at) else { break };
            let (label, test) = (crate::source::written(name), self.quantities.text(&test));
            source.line(*at, &format!("property {label}: always {test}"), "");
            let message = format!(
                "constraint `{name}` becomes a property to check; a run that breaks it goes on"
            );
            self.report.warn(*at, message);
        }
        source
    }
}
