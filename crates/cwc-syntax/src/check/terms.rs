//! Terms, patterns and open terms, and the rules that their variables obey.

use cwc_core::limits::{MAX_COMPARTMENTS, MAX_COPIES, MAX_DEPTH};
use cwc_core::{
    Atom, Compartment, CompartmentId, Node, OpenTerm, RunError, Span, Variable, VariableInfo,
    VariableKind,
};
use rustc_hash::FxHashMap;

use super::Checker;
use crate::Diagnostic;
use crate::ast::{Item, ItemKind, Name, Statement, Term};
use crate::diagnostic::{closest, excerpt};
use crate::mistakes::decimal_comma;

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

#[derive(Default)]
pub struct Variables<'t> {
    pub list: Vec<VariableInfo>,
    numbers: FxHashMap<&'t str, Variable>,
}

impl Variables<'_> {
    /// A variable that a short arrow stands for, named as in the paper unless that name is taken.
    pub fn implicit(&mut self, kind: VariableKind) -> Variable {
        let mut name = String::from(if kind == VariableKind::Wrap { "x" } else { "Z" });
        if self.list.iter().any(|variable| variable.implicit && variable.name == name) {
            name = "Y".to_owned();
        }
        if self.numbers.contains_key(name.as_str()) {
            name.push('′');
        }
        self.list.push(VariableInfo { name, kind, implicit: true });
        Variable(self.list.len() as u32 - 1)
    }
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

struct Reader<'a, 't> {
    side: Side,
    variables: &'a mut Variables<'t>,
    nodes: Vec<Node>,
    sound: bool,
}

impl<'t> Checker<'t> {
    /// Adds up the `init` statements, and says whether all were sound.
    pub(super) fn init(&mut self, statements: &'t [(Statement, Span)]) -> bool {
        let (mut atoms, mut compartments, mut last) = (Vec::new(), Vec::new(), 0..0);
        let mut sound = true;
        for (statement, span) in statements {
            if let Statement::Init(term) = statement {
                let term = self.ground_term(term);
                sound &= term.is_some();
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
        sound &= self.within_limits(&init, &last).is_some();
        self.model.init = if sound { init } else { cwc_core::Term::default() };
        sound
    }

    pub(super) fn ground_term(&mut self, term: &'t Term) -> Option<cwc_core::Term> {
        Some(
            self.open_term(term, Side::Ground, &mut Variables::default())?
                .nodes
                .swap_remove(0)
                .ground,
        )
    }

    pub(super) fn open_term(
        &mut self,
        term: &'t Term,
        side: Side,
        variables: &mut Variables<'t>,
    ) -> Option<OpenTerm> {
        let mut reader = Reader {
            side,
            variables,
            nodes: vec![Node { copies: 1, ..Node::default() }],
            sound: true,
        };
        let whole = term
            .first()
            .zip(term.last())
            .map_or(0..0, |(first, last)| first.span.start..last.span.end);
        let mut levels = vec![Level::new(0, term, whole)];
        while let Some(mut level) = levels.pop() {
            let Some(item) = level.items.get(level.next) else {
                reader.sound &= self.close(level, levels.last_mut(), &mut reader).is_some();
                continue;
            };
            let (node, following) = (level.node, level.items.get(level.next + 1));
            level.next += 1;
            let ItemKind::Compartment(compartment) = item.kind else {
                reader.sound &= self
                    .simple_item(
                        item,
                        following,
                        VariableKind::Term,
                        node,
                        &mut level.atoms,
                        &mut reader,
                    )
                    .is_some();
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
            reader.sound &= copies.is_some();
            reader.nodes.push(Node {
                parent: node,
                copies: copies.unwrap_or(1),
                ..Node::default()
            });
            let mut atoms = Vec::new();
            for (at, item) in wrap.iter().enumerate() {
                reader.sound &= self
                    .simple_item(
                        item,
                        wrap.get(at + 1),
                        VariableKind::Wrap,
                        inner,
                        &mut atoms,
                        &mut reader,
                    )
                    .is_some();
            }
            reader.nodes[inner].wrap = atoms.into_iter().collect();
            levels.push(Level::new(inner, content, item.span.clone()));
        }
        reader.sound.then_some(OpenTerm { nodes: reader.nodes })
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
        match outer {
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
        self.model.store.check(term).map_or_else(|error| self.beyond_limit(error, span), Some)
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
        item.factors.iter().try_fold(1_u64, |product, &factor| {
            Some(product.saturating_mul(self.whole(factor, "a number of copies", 0, MAX_COPIES)?))
        })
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
        let copies = self.copies(item)?;
        match &item.kind {
            ItemKind::Atom(name) => {
                if !matches!(reader.side, Side::Ground | Side::Right) {
                    self.mentions.push(name);
                }
                atoms.push((self.model.alphabet.intern(&name.text), copies));
            }
            ItemKind::Variable(name) => {
                let variable = self.variable(name, kind, copies, node, reader)?;
                let node = &mut reader.nodes[node];
                let list = if kind == VariableKind::Wrap {
                    &mut node.wrap_variables
                } else {
                    &mut node.term_variables
                };
                list.extend((copies > 0).then_some((variable, copies)));
            }
            ItemKind::Number(0.0)
                if !following.is_some_and(|next| {
                    next.span.start == item.span.end && matches!(next.kind, ItemKind::Atom(_))
                }) => {}
            _ => {
                self.report(self.misplaced(item, following));
                return None;
            }
        }
        Some(())
    }

    fn misplaced(&self, item: &Item, following: Option<&Item>) -> Diagnostic {
        let (source, span) = (self.tree.source, item.span.clone());
        let text = excerpt(&source[span.clone()]);
        match (&item.kind, following) {
            (ItemKind::Compartment(_), _) => Diagnostic::error(
                span,
                "a wrap holds atoms only, and this is a compartment",
                "move it after the `|`, into the content",
            ),
            (ItemKind::NoBar, _) => {
                let help = "write `(wrap | content)`; either side may be empty, and a worked-out number of copies takes square brackets";
                Diagnostic::error(
                    span,
                    "a compartment needs a `|` between its wrap and its content",
                    help,
                )
            }
            (ItemKind::Number(_), _) if let Some(mistake) = decimal_comma(source, span.end) => {
                mistake
            }
            (ItemKind::Stray, _) if let Some(mistake) = decimal_comma(source, span.start) => {
                mistake
            }
            (ItemKind::Stray, _) => {
                let charge = text == "+"
                    && source[..span.start].ends_with(cwc_core::is_name_part)
                    && !source[span.end..].starts_with(cwc_core::is_name_part);
                let help = if charge {
                    "put a name with a `+` in quotes, as in `\"Ca2+\"`".to_owned()
                } else {
                    format!("write `a b`, without the `{text}`")
                };
                let error = Diagnostic::error(
                    span,
                    format!(
                        "the parts of a term stand side by side, with no `{text}` between them"
                    ),
                    help,
                );
                if charge { error } else { error.replaced_by(" ") }
            }
            (_, Some(next @ Item { kind: ItemKind::Atom(_) | ItemKind::Compartment(_), .. }))
                if next.factors.is_empty() =>
            {
                let help = format!("write `{text}*{}`", excerpt(&source[next.span.clone()]));
                Diagnostic::error(span.start..next.span.end, "a number of copies needs a `*`", help)
                    .fixed_by(span.end..next.span.start, "*")
            }
            _ => Diagnostic::error(
                span,
                format!("the number `{text}` is not a term"),
                format!("write `{text}*a` for copies of `a`; the rate of a rule comes after `@`"),
            ),
        }
    }

    fn variable(
        &mut self,
        name: &'t Name,
        kind: VariableKind,
        copies: u64,
        node: usize,
        reader: &mut Reader<'_, 't>,
    ) -> Option<Variable> {
        let text = excerpt(&name.text);
        if reader.side == Side::Ground {
            return self.fail(
                &name.span,
                format!("`~{text}` is a variable, and only rules and counts have variables"),
                "write the atoms and compartments themselves",
            );
        }
        if reader.side == Side::Right {
            let (variable, bound_as) = self.bound(name, reader.variables, Some(kind))?;
            return match bound_as {
                _ if bound_as == kind => Some(variable),
                VariableKind::Wrap => self.fail(
                    &name.span,
                    format!("`~{text}` is a wrap variable, so it cannot stand in a content"),
                    "keep it in a wrap, before a `|`",
                ),
                VariableKind::Term => self.fail(
                    &name.span,
                    format!("`~{text}` is a term variable, so it cannot stand in a wrap"),
                    "it may hold compartments; keep it in a content, after the `|`",
                ),
            };
        }
        let variable = Variable(reader.variables.list.len() as u32);
        if copies != 1 || reader.variables.numbers.contains_key(name.text.as_str()) {
            let help = "a left side is linear: each variable stands in it once, so give this one another name";
            return self.fail(
                &name.span,
                format!("the variable `~{text}` is repeated in a left side"),
                help,
            );
        }
        reader.variables.numbers.insert(&name.text, variable);
        reader.variables.list.push(VariableInfo { name: name.text.clone(), kind, implicit: false });
        let here = &reader.nodes[node];
        let (taken, part) = if kind == VariableKind::Wrap {
            (here.wrap_variable(), "wrap")
        } else {
            (here.term_variable(), "content")
        };
        match reader.side {
            Side::Left if node == 0 => {
                let help = format!(
                    "remove `~{text}` from both sides, or use `|->` to match the whole content"
                );
                self.fail(&name.span, format!("`=>` already keeps the rest of the content, so `~{text}` has nothing to take"), help)
            }
            Side::Count if node == 0 => self.fail(
                &name.span,
                "a count already allows for the rest of the content",
                format!("remove `~{text}`"),
            ),
            _ if taken.is_some() => self.fail(
                &name.span,
                format!("this {part} has two variables"),
                format!("one variable takes all the rest of a {part}; remove `~{text}`"),
            ),
            _ => Some(variable),
        }
    }

    pub(super) fn bound(
        &mut self,
        name: &Name,
        variables: &Variables<'t>,
        wanted: Option<VariableKind>,
    ) -> Option<(Variable, VariableKind)> {
        if let Some(&variable) = variables.numbers.get(name.text.as_str()) {
            return Some((variable, variables.list[variable.index()].kind));
        }
        let written = variables
            .list
            .iter()
            .filter(|variable| wanted.is_none_or(|kind| kind == variable.kind))
            .map(|variable| variable.name.as_str());
        let meant = closest(&name.text, written.take(100)).map(|meant| format!("~{meant}"));
        let message = format!(
            "the variable `~{}` is not bound: the left side does not have it",
            excerpt(&name.text)
        );
        self.report(
            Diagnostic::error(
                name.span.clone(),
                message,
                "add it to the left side, or remove it here",
            )
            .suggesting(meant),
        );
        None
    }
}
