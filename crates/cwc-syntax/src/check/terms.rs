//! Terms, patterns and open terms.

use cwc_core::limits::{MAX_COMPARTMENTS, MAX_COPIES, MAX_DEPTH};
use cwc_core::{Atom, Compartment, CompartmentId, Node, OpenTerm, RunError, Span, VariableKind};

use super::Checker;
use super::reals::RealItem;
use super::variables::Variables;
use crate::Diagnostic;
use crate::ast::{Item, ItemKind, Statement};
use crate::diagnostic::excerpt;
use crate::mistakes::misplaced;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// A term without variables.
    Ground,
    /// The left side of `|->`.
    WholeLeft,
    /// The left side of `=>` or `->`, which has no variable of its own at the outermost level.
    Left,
    /// The same, inside `count`.
    Count,
    Right,
}

/// A content that is being read.
struct Level<'t> {
    node: usize,
    items: &'t [Item],
    next: usize,
    atoms: Vec<(Atom, u64)>,
    compartments: Vec<(CompartmentId, u64)>,
    span: Span,
}

impl<'t> Level<'t> {
    fn new(node: usize, items: &'t [Item], span: Span) -> Self {
        Level { node, items, next: 0, atoms: Vec::new(), compartments: Vec::new(), span }
    }
}

/// One side of a rule, a term or a counted pattern, as far as it has been read.
pub struct Reader<'a, 't> {
    pub side: Side,
    pub variables: &'a mut Variables<'t>,
    pub nodes: Vec<Node>,
    valid: bool,
    real_items: Vec<RealItem<'t>>,
}

impl<'t> Checker<'t> {
    /// Adds up the `init` statements, and says whether all were valid.
    pub(super) fn init(&mut self, statements: &'t [(Statement, Span)]) -> bool {
        let (mut atoms, mut compartments, mut last) = (Vec::new(), Vec::new(), 0..0);
        let mut valid = true;
        for (statement, span) in statements {
            if let Statement::Init(term) = statement {
                let term = self.starting_term(term, span);
                valid &= term.is_some();
                let term = term.unwrap_or_default();
                atoms.extend(term.atoms.iter());
                compartments.extend(term.compartments.iter());
                last = span.clone();
            }
        }
        let init = cwc_core::Term {
            atoms: atoms.into_iter().collect(),
            compartments: compartments.into_iter().collect(),
        };
        valid &= self.within_limits(&init, &last).is_some();
        self.model.init = if valid { init } else { cwc_core::Term::default() };
        valid
    }

    pub(super) fn open_term(
        &mut self,
        term: &'t [Item],
        side: Side,
        variables: &mut Variables<'t>,
    ) -> Option<OpenTerm> {
        let nodes = vec![Node { copies: 1, ..Node::default() }];
        let mut reader = Reader { side, variables, nodes, valid: true, real_items: Vec::new() };
        let whole = term
            .first()
            .zip(term.last())
            .map_or(0..0, |(first, last)| first.span.start..last.span.end);
        let mut levels = vec![Level::new(0, term, whole)];
        while let Some(mut level) = levels.pop() {
            let Some(item) = level.items.get(level.next) else {
                reader.valid &= self.close(level, levels.last_mut(), &mut reader).is_some();
                continue;
            };
            let (node, following) = (level.node, level.items.get(level.next + 1));
            level.next += 1;
            let ItemKind::Compartment(compartment) = item.kind else {
                let (kind, atoms) = (VariableKind::Term, &mut level.atoms);
                let read = self.simple_item(item, following, kind, node, atoms, &mut reader);
                reader.valid &= read.is_some();
                levels.push(level);
                continue;
            };
            levels.push(level);
            if levels.len() > MAX_DEPTH as usize {
                return self
                    .beyond_limit(RunError::TooDeep, &(item.span.start..item.span.start + 1));
            }
            let (wrap, content) = &self.tree.compartments[compartment];
            let (inner, copies) = (reader.nodes.len(), self.copies(item));
            reader.valid &= copies.is_some();
            self.sources.has_compartment_switched_off |= copies == Some(0);
            reader.nodes.push(Node {
                parent: node,
                copies: copies.unwrap_or(1),
                ..Node::default()
            });
            let mut atoms = Vec::new();
            for (at, item) in wrap.iter().enumerate() {
                let (kind, following) = (VariableKind::Wrap, wrap.get(at + 1));
                let read = self.simple_item(item, following, kind, inner, &mut atoms, &mut reader);
                reader.valid &= read.is_some();
            }
            reader.nodes[inner].wrap = atoms.into_iter().collect();
            levels.push(Level::new(inner, content, item.span.clone()));
        }
        self.real_items = reader.real_items;
        if reader.valid { Some(OpenTerm { nodes: reader.nodes }) } else { None }
    }

    /// Finishes a content. A compartment without variables becomes part of the ground around it.
    fn close(
        &mut self,
        level: Level<'t>,
        outer: Option<&mut Level<'t>>,
        reader: &mut Reader<'_, 't>,
    ) -> Option<()> {
        let node = &mut reader.nodes[level.node];
        node.ground = cwc_core::Term {
            atoms: level.atoms.into_iter().collect(),
            compartments: level.compartments.into_iter().collect(),
        };
        let is_ground = node.wrap_variables.is_empty()
            && node.term_variables.is_empty()
            && node.children.is_empty();
        let (copies, parent) = (node.copies, node.parent);
        // A compartment that leaves the nodes takes its items along.
        let kept =
            reader.real_items.iter().rposition(|it| it.node < level.node).map_or(0, |at| at + 1);
        let has_real_items = outer.is_some()
            && (is_ground || copies == 0)
            && !reader.real_items.split_off(kept).is_empty();
        match outer {
            Some(_) if has_real_items && is_ground && reader.side != Side::Ground => {
                let message =
                    "in a rule, a compartment without variables holds whole numbers of copies";
                return self.fail(
                    &level.span,
                    message,
                    "give it variables, as in `(m ~x | 0.5*a ~X)`",
                );
            }
            Some(outer) if is_ground => {
                let Node { wrap, ground: content, .. } = reader.nodes.pop()?;
                outer
                    .compartments
                    .push((self.model.store.intern(Compartment { wrap, content }), copies));
                return Some(());
            }
            Some(_) if copies != 1 && reader.side != Side::Right => {
                let help =
                    "a left side is linear; write out each compartment with variables of its own";
                return self.fail(
                    &level.span,
                    "repeating this compartment repeats its variables",
                    help,
                );
            }
            Some(_) if copies == 0 => {
                reader.nodes.truncate(level.node);
                return Some(());
            }
            Some(_) => reader.nodes[parent].children.push(level.node),
            None => {}
        }
        let node = &reader.nodes[level.node];
        self.within_limits(&node.wrap.clone().into(), &level.span)?;
        self.within_limits(&node.ground, &level.span)
    }

    fn within_limits(&mut self, term: &cwc_core::Term, span: &Span) -> Option<()> {
        match self.model.store.check(term) {
            Ok(()) => Some(()),
            Err(error) => self.beyond_limit(error, span),
        }
    }

    fn beyond_limit<T>(&mut self, error: RunError, span: &Span) -> Option<T> {
        let message = match error {
            RunError::TooDeep => {
                format!("compartments nest more than {MAX_DEPTH} deep here, which is the limit")
            }
            RunError::TooManyCompartments => format!(
                "this term has more than {MAX_COMPARTMENTS} compartments, which is the limit"
            ),
            _ => format!(
                "this term has more than {MAX_COPIES} copies of an atom in one place, which is the limit"
            ),
        };
        self.fail(span, message, "make the term smaller")
    }

    fn copies(&mut self, item: &Item) -> Option<u64> {
        if let (ItemKind::Number(1.0..), &[factor]) = (&item.kind, &item.factors[..]) {
            let span = self.tree.span(factor).start..item.span.end;
            let meant =
                format!("{}*{}", &self.tree.source[item.span.clone()], self.tree.text(factor));
            let help = format!("write `{}`", excerpt(&meant));
            self.report(
                Diagnostic::error(span, "the number of copies comes first", help)
                    .replaced_by(meant),
            );
            return None;
        }
        (0..item.factors.len())
            .try_fold(1_u64, |product, nth| Some(product.saturating_mul(self.factor(item, nth)?)))
    }

    /// An item of a wrap, or of a content if it is no compartment.
    fn simple_item(
        &mut self,
        item: &'t Item,
        following: Option<&Item>,
        kind: VariableKind,
        node: usize,
        atoms: &mut Vec<(Atom, u64)>,
        reader: &mut Reader<'_, 't>,
    ) -> Option<()> {
        let reported = self.diagnostics.len();
        let copies = match &item.kind {
            ItemKind::Atom(name) if reader.side != Side::Count && self.may_be_real(item) => {
                self.real_or_whole(item, reader.side).map(|whole| {
                    whole.unwrap_or_else(|| {
                        let atom = self.model.alphabet.intern(&name.text);
                        let side =
                            cwc_core::rewrite::Side::BOTH[usize::from(kind == VariableKind::Term)];
                        reader.real_items.push(RealItem { node, side, atom, item });
                        1
                    })
                })
            }
            _ => self.copies(item),
        };
        let Some(copies) = copies else {
            if let (Side::Right, None, Some(error)) =
                (reader.side, following, self.diagnostics.get_mut(reported))
            {
                error.help += "; the rate of a rule comes after `@`";
            }
            return None;
        };
        match &item.kind {
            ItemKind::Stray if reader.side == Side::Count && node == 0 => {
                let help = "for a sum, write `count(a) + count(b)`; `count(a b)` counts pairs";
                return self.fail(&item.span, "a count takes one pattern", help);
            }
            ItemKind::Atom(name) => {
                if !matches!(reader.side, Side::Ground | Side::Right) {
                    self.sources.mentions.push(name);
                }
                let atom = self.model.alphabet.intern(&name.text);
                if copies == 0 {
                    self.sources.switched_off.insert(atom);
                }
                atoms.push((atom, copies));
            }
            ItemKind::Variable(name) => {
                let variable = self.variable(name, kind, copies, node, reader)?;
                let node = &mut reader.nodes[node];
                match kind {
                    _ if copies == 0 => {}
                    VariableKind::Wrap => node.wrap_variables.push((variable, copies)),
                    VariableKind::Term => node.term_variables.push((variable, copies)),
                }
            }
            ItemKind::Number(0.0)
                if !following.is_some_and(|next| {
                    next.span.start == item.span.end && matches!(next.kind, ItemKind::Atom(_))
                }) => {}
            _ => {
                self.report(misplaced(self.tree.source, item, following));
                return None;
            }
        }
        Some(())
    }
}
