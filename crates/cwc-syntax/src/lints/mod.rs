//! Warnings about a model that runs, but probably not as meant. A lint must leave sound models
//! alone, so each looks for what cannot be intended rather than for what is unusual.

mod complexes;
mod dead_rules;
mod double_counting;
mod events;
mod exact_patterns;
mod reach;
mod set;
mod single_use;
mod variables;
mod words;
mod zero_counts;

use cwc_core::rewrite::Side;
use cwc_core::{Atom, Law, Leaf, Method, Model, Span};
use rustc_hash::FxHashSet;

use self::reach::{Kinds, Reach, TOP};
use crate::ast::{self, Item, ItemKind, Name, Statement, Tree};
use crate::diagnostic::written;
use crate::family::Origins;
use crate::{Checked, Diagnostic, Severity};

/// The most warnings of one lint. More would bury the first.
const MAX_EACH: usize = 20;

/// Where the parts of a model are written.
#[derive(Default)]
pub struct Sources<'t> {
    /// One for each rule of the model.
    pub rules: Vec<RuleSource<'t>>,
    /// The actions of the events that change atoms, each with its statement's number among the events.
    pub actions: Vec<(usize, &'t ast::Action)>,
    /// Each `count`.
    pub counts: Vec<CountSource<'t>>,
    /// Atoms that are looked for, in a left side, a count or a place.
    pub mentions: Vec<&'t Name>,
    /// Atoms that are written with zero copies, which another value of a param would bring in.
    pub switched_off: FxHashSet<Atom>,
    /// The same of some compartment.
    pub has_compartment_switched_off: bool,
}

/// One direction of a rule statement.
#[derive(Clone, Copy)]
pub struct RuleSource<'t> {
    pub statement: &'t ast::Rule,
    pub is_reverse: bool,
}

impl<'t> RuleSource<'t> {
    fn sides(self) -> (&'t [Item], &'t [Item]) {
        let ast::Rule { left, right, .. } = self.statement;
        if self.is_reverse { (right, left) } else { (left, right) }
    }

    fn arrow(self) -> &'t Span {
        &self.statement.arrow.1
    }
}

pub struct CountSource<'t> {
    pub span: Span,
    pub term: &'t [Item],
    pub leaf: Leaf,
    /// The rule whose rate it is in, if the leaf is local.
    pub rule: usize,
}

struct Linter<'a, 't> {
    tree: &'t Tree<'t>,
    model: &'a Model,
    sources: &'a Sources<'t>,
    origins: &'a Origins,
    reach: Reach<'a>,
}

/// What the lints need to know besides the model.
pub struct Reading<'a, 't> {
    pub tree: &'t Tree<'t>,
    pub statements: &'t [(Statement, Span)],
    pub origins: &'a Origins,
    pub sources: Sources<'t>,
    pub is_param: &'a dyn Fn(&str) -> bool,
    /// Whether every statement parsed.
    pub is_whole: bool,
}

/// Adds the warnings and the hints.
pub fn add(checked: &mut Checked, reading: &Reading) {
    let Reading { tree, statements, origins, sources, is_param, is_whole } = reading;
    if !checked.has_errors() {
        checked.diagnostics.extend(lint(tree, &checked.model, sources, origins));
        checked.hints = variables::dropped_variables(tree, &checked.model, sources);
    }
    // A statement that did not parse may hold the use that would clear a word.
    if *is_whole {
        for cause in
            words::words_taken_for_atoms(tree, statements, &checked.model.alphabet, is_param)
        {
            replace_symptoms(&mut checked.diagnostics, cause);
        }
    }
}

/// Puts a cause in the place of what was reported within its span. If that was an error, so is it.
fn replace_symptoms(diagnostics: &mut Vec<Diagnostic>, mut cause: Diagnostic) {
    let span = cause.span.clone();
    let is_symptom =
        |other: &mut Diagnostic| span.contains(&other.span.start) && other.span.end <= span.end;
    if diagnostics.extract_if(.., is_symptom).filter(Diagnostic::is_error).count() > 0 {
        cause.severity = Severity::Error;
    }
    diagnostics.push(cause);
}

/// The warnings about a model that has no errors.
fn lint<'t>(
    tree: &'t Tree<'t>,
    model: &Model,
    sources: &Sources<'t>,
    origins: &Origins,
) -> Vec<Diagnostic> {
    let mut warnings = double_counting::counted_twice(tree, model, sources);
    // Under `ode`, `@=` does not wait for its reactants, so where atoms can get to is not known.
    let is_ode = model.method() == Method::Ode;
    let waits = !is_ode || model.rules.iter().all(|rule| rule.rate.law == Law::PerMatch);
    if waits
        && model.needs_ode().is_none()
        && let Some(reach) = Reach::of(model)
    {
        let linter = Linter { tree, model, sources, origins, reach };
        warnings.extend(linter.dead_rules());
        warnings.extend(linter.absent_atoms());
        if !linter.has_knock_out() {
            warnings.extend(linter.zero_counts());
            warnings.extend(linter.misplaced_actions());
            warnings.extend(linter.single_uses());
        }
        warnings.extend(linter.halved_rates());
    }
    warnings
}

impl Linter<'_, '_> {
    /// The first few warnings that `check` gives for the items, while there is time to ask. `at`
    /// says where an item is written.
    fn some<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        at: impl Fn(&T) -> usize,
        check: impl FnMut(T) -> Option<Diagnostic>,
    ) -> Vec<Diagnostic> {
        let items = items.into_iter().take_while(|_| !self.reach.is_exhausted());
        let items = items.filter(|item| !self.origins.may_be_at_an_edge(at(item)));
        items.filter_map(check).take(MAX_EACH).collect()
    }

    /// Whether another value of a param would bring in something that a rule needs. Then nothing is
    /// known of where atoms can get to.
    fn has_knock_out(&self) -> bool {
        let is_off = |(atom, _)| self.sources.switched_off.contains(&atom);
        let mut nodes = self.model.rules.iter().flat_map(|rule| &rule.left.nodes);
        self.sources.has_compartment_switched_off
            || (!self.sources.switched_off.is_empty()
                && nodes
                    .any(|node| Side::BOTH.iter().any(|side| side.atoms(node).iter().any(is_off))))
    }

    /// An atom as it would be typed.
    fn name(&self, atom: Atom) -> String {
        written(self.model.alphabet.name(atom))
    }

    /// What to write after `in` to name just these contents, if a word does.
    fn place_of(&self, kinds: &Kinds) -> Option<String> {
        let first = *kinds.first()?;
        if first == TOP {
            return (kinds.len() == 1).then(|| "top".to_owned());
        }
        let mut markers = self.reach.kinds[first].must.as_ref()?[Side::Wrap as usize].iter();
        let (marker, _) =
            markers.find(|&(atom, _)| self.reach.holders(Side::Wrap, atom) == *kinds)?;
        Some(self.name(marker))
    }

    /// Such as "at the top level" or "inside `cell`".
    fn where_loose(&self, atom: Atom) -> String {
        let holders = self.reach.holders(Side::Content, atom);
        match self.place_of(&holders).as_deref() {
            Some("top") => "at the top level".to_owned(),
            Some(marker) => format!("inside `{marker}`"),
            None => "in other contents".to_owned(),
        }
    }
}

/// A warning about an atom that was meant as the variable of that name.
fn without_tilde(span: &Span, name: &str, message: String) -> Diagnostic {
    let help = format!("a variable starts with `~`: write `~{name}`");
    Diagnostic::warning(span.clone(), message, help).replaced_by(format!("~{name}"))
}

/// Every compartment among the items, at any depth, outer ones first.
fn compartments<'t>(tree: &'t Tree<'t>, items: &'t [Item]) -> Vec<WrittenCompartment<'t>> {
    let (mut found, mut items) = (Vec::<WrittenCompartment>::new(), items);
    for done in 0.. {
        for item in items {
            if let ItemKind::Compartment(number) = item.kind {
                let (wrap, content) = &tree.compartments[number];
                found.push(WrittenCompartment { span: item.span.clone(), sides: [wrap, content] });
            }
        }
        let Some(next) = found.get(done) else { break };
        items = next.sides[Side::Content as usize];
    }
    found
}

struct WrittenCompartment<'t> {
    span: Span,
    sides: [&'t [Item]; 2],
}

/// The text of `span` with some parts of it replaced.
fn edited(source: &str, span: &Span, mut edits: Vec<(Span, String)>) -> String {
    edits.sort_by_cached_key(|(span, _)| span.start);
    let (mut text, mut done) = (String::new(), span.start);
    for (span, replacement) in edits {
        text.extend([&source[done..span.start], &replacement]);
        done = span.end;
    }
    text + &source[done..span.end]
}
