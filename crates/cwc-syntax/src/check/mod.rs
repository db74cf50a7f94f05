//! From the syntax tree to a model, with everything that can be wrong on the way.

mod chance;
mod counts;
mod definitions;
mod events;
mod exprs;
mod families;
mod quantities;
mod reals;
mod rules;
mod settings;
mod terms;
mod variables;

use cwc_core::limits::{MAX_SOURCE_BYTES, MAX_TABLE_CELLS};
use cwc_core::{
    Alphabet, Count, Expr, Histogram, Leaf, Method, Model, Observable, Op, ParamDefinitions,
    RealAmounts, Span, Store, Term,
};
use rustc_hash::FxHashMap;

use crate::Diagnostic;
use crate::ast::{Name, Statement, Tree};
use crate::family::{Origins, is_family};
use crate::lints::{self, Reading, Sources};
use crate::parse::{MAX_DIAGNOSTICS, Parsed, parse_spans};
use crate::size::statements_within_limits;
use crate::token::Word;
pub use chance::DRAWS;
pub use counts::{has_children, single_atom};
use definitions::Definitions;
pub use exprs::{FUNCTIONS, is_whole};
pub use quantities::AGGREGATES;

/// What [`read`] or [`check`] makes of a source.
#[derive(Clone, Debug, Default)]
pub struct Checked {
    /// With errors, this is only what could be read: fit to show, not to run.
    pub model: Model,
    /// For giving its params other values.
    pub params: ParamDefinitions,
    /// In the order of the source. Their patterns lie in the model's store.
    pub histograms: Vec<Histogram>,
    /// In the order of the source.
    pub diagnostics: Vec<Diagnostic>,
    /// About what is often meant, such as a variable that a rule drops. Only an editor shows them.
    pub hints: Vec<Diagnostic>,
    /// Whether the starting term is as written, whatever else is wrong.
    pub init_is_valid: bool,
}

impl Checked {
    /// Whether the model is unfit to run.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The model, or all its diagnostics if one of them is an error.
    pub fn into_model(self) -> Result<Model, Vec<Diagnostic>> {
        if self.has_errors() { Err(self.diagnostics) } else { Ok(self.model) }
    }
}

/// Reads a model. `overrides` replace the values of params, before anything is worked out from them.
pub fn read(source: &str, overrides: &[(String, f64)]) -> Checked {
    read_onto(source, overrides, Model::default(), None)
}

/// Does what [`read`] does, and also looks for what is probably not meant. Use it where the
/// diagnostics are shown: the page's first module leaves the lints out.
pub fn check(source: &str, overrides: &[(String, f64)]) -> Checked {
    read_onto(source, overrides, Model::default(), Some(lints::add))
}

/// Reads a term into the alphabet and the store of another model.
pub fn read_term(
    text: &str,
    alphabet: &mut Alphabet,
    store: &mut Store,
) -> Result<Term, Vec<Diagnostic>> {
    let base = Model {
        alphabet: std::mem::take(alphabet),
        store: std::mem::take(store),
        ..Model::default()
    };
    let checked = read_onto(&format!("init {text}"), &[], base, None);
    let draws = checked.model.drawn_init().is_some();
    (*alphabet, *store) = (checked.model.alphabet, checked.model.store);
    if draws {
        let message = "this must be one term, so it cannot have a draw";
        return Err(vec![Diagnostic::error(0..0, message, "write the number of copies out")]);
    }
    if checked.init_is_valid { Ok(checked.model.init) } else { Err(checked.diagnostics) }
}

/// Whether a source has at most so many bytes with its families written out. It takes no longer to
/// tell than to read that many.
pub fn is_no_longer_than(bytes: usize, source: &str, overrides: &[(String, f64)]) -> bool {
    source.len() <= bytes
        && !statements_within_limits(source).is_ok_and(|spans| {
            has_family(source, &spans)
                && families::write_out(source, &spans, overrides, bytes).is_too_large
        })
}

fn has_family(source: &str, statements: &[Span]) -> bool {
    statements.iter().any(|span| is_family(source, span))
}

type Lints = for<'t> fn(&mut Checked, &Reading<'_, 't>);

fn read_onto(
    source: &str,
    overrides: &[(String, f64)],
    model: Model,
    lints: Option<Lints>,
) -> Checked {
    let mut checked = match statements_within_limits(source) {
        Ok(spans) if has_family(source, &spans) => {
            let out = families::write_out(source, &spans, overrides, MAX_SOURCE_BYTES);
            let (spans, lints) =
                (statements_within_limits(&out.text), lints.filter(|_| !out.has_errors()));
            let mut checked = read_plain(&out.text, spans, &out.origins, overrides, model, lints);
            out.finish(&mut checked);
            checked
        }
        spans => read_plain(source, spans, &Origins::default(), overrides, model, lints),
    };
    checked.diagnostics.sort_by_cached_key(|diagnostic| diagnostic.span.start);
    checked.diagnostics.dedup();
    checked
}

/// Reads a source without families.
fn read_plain(
    source: &str,
    spans: Result<Vec<Span>, Diagnostic>,
    origins: &Origins,
    overrides: &[(String, f64)],
    mut model: Model,
    lints: Option<Lints>,
) -> Checked {
    let Parsed { mut tree, statements, broken, diagnostics, warnings } =
        parse_spans(source, std::mem::take(&mut model.alphabet), spans);
    model.alphabet = std::mem::take(&mut tree.alphabet);
    let mut checker = Checker::new(&tree, model, diagnostics, origins);
    checker.choose_method(&statements);
    checker.define(&statements, &broken, overrides);
    let init_is_valid = checker.init(&statements)
        && !broken.iter().any(|(word, _)| matches!(word, None | Some(Word::Init)));
    checker.make_room_for_method();
    for (statement, span) in &statements {
        checker.statement(statement, span);
    }
    checker.finish(&statements);
    let Checker { model, params, histograms, sources, mut diagnostics, definitions, .. } = checker;
    diagnostics.extend(warnings.into_iter().filter(|it| !is_typed_count(source, &it.span, &model)));
    let mut checked =
        Checked { model, params, histograms, diagnostics, hints: Vec::new(), init_is_valid };
    if let Some(add_lints) = lints {
        let (is_param, is_whole) =
            (&|name: &str| definitions.param(name).is_some(), broken.is_empty());
        let (tree, statements) = (&tree, &statements);
        add_lints(
            &mut checked,
            &Reading { tree, statements, origins, sources, is_param, is_whole },
        );
    }
    checked
}

/// Whether what looks like a flattened power, as `2*10-2` does, was typed for a whole number.
fn is_typed_count(source: &str, span: &Span, model: &Model) -> bool {
    let line = source[..span.start].rsplit('\n').next().unwrap_or_default();
    let is_in_brackets = line.rfind('[') > line.rfind(']');
    let is_whole = model.params.iter().any(|it| it.whole && it.span.contains(&span.start));
    source[span.clone()].is_ascii() && (is_in_brackets || is_whole)
}

struct Checker<'t> {
    tree: &'t Tree<'t>,
    model: Model,
    params: ParamDefinitions,
    histograms: Vec<Histogram>,
    diagnostics: Vec<Diagnostic>,
    failed: bool,
    definitions: Definitions<'t>,
    count_numbers: FxHashMap<Count, usize>,
    /// The names of rules, events and properties so far, each with where it last stood.
    names: FxHashMap<(&'static str, &'t str), usize>,
    origins: &'t Origins,
    /// Those of the family that is being written out, from the outermost.
    indices: Vec<&'t str>,
    sources: Sources<'t>,
    rule_statements: usize,
    event_statements: usize,
    /// Operations in all expressions so far.
    ops: usize,
    leeway: chance::Leeway<'t>,
    /// Whether a draw may stand in the expression that is being read.
    may_draw: bool,
    method: Method,
    amounts: RealAmounts,
    /// Those of the term that was read last.
    real_items: Vec<reals::RealItem<'t>>,
}

impl<'t> Checker<'t> {
    fn new(
        tree: &'t Tree<'t>,
        model: Model,
        diagnostics: Vec<Diagnostic>,
        origins: &'t Origins,
    ) -> Self {
        Checker {
            tree,
            model,
            params: ParamDefinitions::default(),
            histograms: Vec::new(),
            failed: !diagnostics.is_empty(),
            diagnostics,
            definitions: Definitions::default(),
            count_numbers: FxHashMap::default(),
            names: FxHashMap::default(),
            origins,
            indices: Vec::new(),
            sources: Sources::default(),
            rule_statements: 0,
            event_statements: 0,
            ops: 0,
            leeway: Default::default(),
            may_draw: false,
            method: Method::Exact,
            amounts: RealAmounts::default(),
            real_items: Vec::new(),
        }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        // Warnings must not crowd out the first error.
        let first_error = diagnostic.is_error() && !self.failed;
        self.failed |= first_error;
        if first_error || !self.at_diagnostic_limit() {
            self.diagnostics.push(diagnostic);
        }
    }

    fn at_diagnostic_limit(&self) -> bool {
        self.diagnostics.len() >= MAX_DIAGNOSTICS
    }

    /// Whether checking on could report nothing more.
    fn has_given_up(&self) -> bool {
        self.failed && self.at_diagnostic_limit()
    }

    fn error(&mut self, span: &Span, message: impl Into<String>, help: impl Into<String>) {
        self.report(Diagnostic::error(span.clone(), message, help));
    }

    fn warn(&mut self, span: &Span, message: impl Into<String>, help: impl Into<String>) {
        self.report(Diagnostic::warning(span.clone(), message, help));
    }

    /// Reports an error, and gives the `None` of a part that could not be made.
    fn fail<T>(
        &mut self,
        span: &Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Option<T> {
        self.error(span, message, help);
        None
    }

    fn warn_if_name_repeats(&mut self, kind: &'static str, name: &'t Name) {
        let earlier = self.names.insert((kind, &name.text), name.span.start);
        // The members of a family may well go by one name.
        if earlier.is_some_and(|earlier| !self.origins.are_related(earlier, name.span.start)) {
            let message = format!("there is already a {kind} called `{}`", name.text);
            self.warn(&name.span, message, "rename one, so that results can tell them apart");
        }
    }

    fn statement(&mut self, statement: &'t Statement, span: &Span) {
        if self.has_given_up() {
            return;
        }
        match statement {
            Statement::Model(title) if self.model.title.is_some() => {
                self.error(&title.span, "the model already has a title", "remove one of the two");
            }
            Statement::Model(title) => self.model.title = Some(title.text.clone()),
            Statement::Rule(name, rule) => self.rule(name.as_ref(), rule, span),
            Statement::Histogram(name, quantity) => self.histogram(name, quantity),
            Statement::Simulate(settings) => {
                settings.iter().for_each(|(word, value)| self.setting(word, *value))
            }
            Statement::Event(name, trigger, actions) => {
                self.event(name.as_ref(), trigger, actions, span)
            }
            Statement::Property(name, (question, span)) => self.property(name, question, span),
            Statement::Sweep(name, values) => _ = self.sweep(name, values, span),
            Statement::Param(..) | Statement::Observe(..) | Statement::Init(_) => {}
        }
    }

    fn finish(&mut self, statements: &[(Statement, Span)]) {
        self.keep_method();
        if !self.definitions.declares_observables() {
            for atom in self.model.alphabet.atoms() {
                let count = self.count_number(Count::Everywhere(atom));
                let expr = Expr { ops: vec![Op::Leaf(Leaf::Count(count))] };
                let name = self.model.alphabet.name(atom).to_owned();
                self.model.observables.push(Observable { name, expr, atom: Some(atom) });
            }
        }
        let (samples, curves) = (self.model.settings.samples(), self.model.observables.len());
        if u64::from(samples) * curves as u64 > MAX_TABLE_CELLS {
            let settings = statements
                .iter()
                .find(|(statement, _)| matches!(statement, Statement::Simulate(_)));
            let message = format!(
                "{samples} samples of {curves} curves are more than the {MAX_TABLE_CELLS} numbers that a run may record"
            );
            let span = settings.map_or(0..0, |(_, span)| span.clone());
            self.error(&span, message, "take fewer samples, or choose the curves with `observe`");
        }
        let Model { rules, init, events, .. } = &self.model;
        if !self.failed && rules.is_empty() && init.is_empty() && events.is_empty() {
            let help = "start with a term, such as `init 10*a`";
            self.warn(&(0..0), "the model has no term and no rule", help);
        }
    }
}
