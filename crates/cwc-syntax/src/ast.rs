//! The syntax tree. Compartments and expressions lie in arenas, so that nothing recurses on depth.

pub use cwc_core::Span;
use cwc_core::{Binary, Law, Unary};

use crate::token::{ArrowKind, Word, unquote};

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
    /// A name in quotes is never `top`, `before`, `after` or `time`.
    pub quoted: bool,
}

impl Name {
    pub fn is(&self, word: &str) -> bool {
        !self.quoted && self.text == word
    }
}

pub enum Statement {
    Model(Name),
    Param(Name, ExprId),
    Init(Term),
    Rule(Option<Name>, Rule),
    Observe(Name, ExprId),
    Histogram(Name, Box<Quantity>),
    Simulate(Vec<((Word, Span), ExprId)>),
    Event(Option<Name>, Trigger, Vec<Action>),
    Property(Name, ((Formula, Option<ExprId>), Span)),
    Sweep(Name, Values),
}

pub type Term = Vec<Item>;

pub struct Item {
    /// The repetitions, innermost first.
    pub factors: Vec<ExprId>,
    pub kind: ItemKind,
    /// Without the factors.
    pub span: Span,
}

pub enum ItemKind {
    Atom(Name),
    Variable(Name),
    /// Into [`Tree::compartments`].
    Compartment(usize),
    /// Only `0`, the empty term, is right.
    Number(f64),
    Stray,
    /// Brackets without a `|`.
    NoBar,
}

pub struct Rule {
    pub left: Term,
    pub arrow: (ArrowKind, Span),
    pub right: Term,
    pub rate: Option<((Law, Span), Vec<ExprId>)>,
    pub place: Option<Name>,
    pub with: Vec<Binding>,
}

/// `name = value` after `with`.
pub type Binding = (Name, ExprId);

/// Into [`Tree::exprs`].
pub type ExprId = usize;

pub enum ExprKind {
    Number(f64),
    Name(Name),
    Unary(Unary, ExprId),
    Binary(Binary, ExprId, ExprId),
    Call(Name, Vec<ExprId>),
    Count(Term, Option<Scope>),
    /// `sum` or `mean`. [`Tree::postfix`] does not go into it.
    Aggregate(Name, Box<Quantity>),
}

/// `value for pattern in place`.
pub struct Quantity {
    pub value: ExprId,
    pub pattern: (Term, Span),
    pub place: Option<Name>,
}

pub enum Scope {
    Name(Name),
    Variable(Name),
}

pub enum Trigger {
    At(ExprId, Option<ExprId>),
    /// The condition, and whether it can fire at the start.
    When(ExprId, bool),
}

pub enum Action {
    /// 1 to add, -1 to remove.
    Add(i64, Term, Option<Name>),
    Set(Name, ExprId, Option<Name>),
    SetParam(Name, ExprId),
    Each(Box<Rule>),
    Stop,
}

impl Action {
    pub fn append(mut list: Vec<Action>, next: Action) -> Vec<Action> {
        list.push(next);
        list
    }

    /// Gives the `each` at the end of the list one more name.
    pub fn bind(mut list: Vec<Action>, binding: Binding) -> Vec<Action> {
        if let Some(Action::Each(rule)) = list.last_mut() {
            rule.with.push(binding);
        }
        list
    }
}

pub enum Formula {
    Eventually(ExprId),
    Always(ExprId),
    Until(ExprId, ExprId),
}

pub enum Values {
    List(Vec<ExprId>),
    Range { from: ExprId, to: ExprId, points: Option<ExprId>, logarithmic: bool },
}

#[derive(Default)]
pub struct Tree<'s> {
    pub source: &'s str,
    /// Wraps and contents.
    pub compartments: Vec<(Term, Term)>,
    pub exprs: Vec<(ExprKind, Span)>,
    pub alphabet: cwc_core::Alphabet,
    /// How often each atom stands in a term, by its index.
    pub uses: Vec<u32>,
}

impl Tree<'_> {
    pub fn name(&self, span: Span) -> Name {
        let written = &self.source[span.clone()];
        let text = unquote(written);
        Name { quoted: text.len() != written.len(), text, span }
    }

    pub fn variable(&self, span: Span) -> Name {
        Name { text: self.source[span.start + 1..span.end].to_owned(), span, quoted: false }
    }

    pub fn number(&self, span: &Span) -> f64 {
        self.source[span.clone()].replace(['−', '–'], "-").parse().unwrap_or(f64::NAN)
    }

    /// Atoms are numbered here, in reading order, whatever order the checks take.
    pub fn atom(&mut self, name: Name) -> ItemKind {
        let atom = self.alphabet.intern(&name.text);
        self.uses.resize(self.alphabet.names().len(), 0);
        self.uses[atom.index()] += 1;
        ItemKind::Atom(name)
    }

    /// Where an item begins, its factors included.
    pub fn start(&self, item: &Item) -> usize {
        item.factors.last().map_or(item.span.start, |&factor| self.exprs[factor].1.start)
    }

    pub fn compartment(&mut self, wrap: Term, content: Term) -> ItemKind {
        self.compartments.push((wrap, content));
        ItemKind::Compartment(self.compartments.len() - 1)
    }

    pub fn expr(&mut self, kind: ExprKind, span: Span) -> ExprId {
        self.exprs.push((kind, span));
        self.exprs.len() - 1
    }

    pub fn bracketed(&mut self, expr: ExprId, span: Span) -> ExprId {
        self.exprs[expr].1 = span;
        expr
    }

    pub fn span(&self, expr: ExprId) -> Span {
        self.exprs[expr].1.clone()
    }

    pub fn text(&self, expr: ExprId) -> &str {
        &self.source[self.span(expr)]
    }

    /// The parts of an expression, operands before their operation.
    pub fn postfix(&self, expr: ExprId) -> Vec<ExprId> {
        let (mut order, mut pending) = (Vec::new(), vec![expr]);
        while let Some(expr) = pending.pop() {
            order.push(expr);
            match &self.exprs[expr].0 {
                ExprKind::Unary(_, a) => pending.push(*a),
                ExprKind::Binary(_, a, b) => pending.extend([a, b]),
                ExprKind::Call(_, arguments) => pending.extend(arguments),
                _ => {}
            }
        }
        order.reverse();
        order
    }
}
