//! What each compartment could ever hold, and so where each pattern could ever match.
//!
//! This is an abstract interpretation. The compartments that one piece of source makes are one
//! [`Kind`], and rules add to the kinds until nothing is new. It errs towards "could", so whatever
//! it rules out is impossible.

use cwc_core::chance::{Piece, Template};
use cwc_core::rewrite::{Rewrite, Side, difference, is_unfolded};
use cwc_core::{Action, Atom, Atoms, CompartmentId, Expr, Model, Node, Pattern, Place, Term};
use rustc_hash::FxHashMap;

use super::set::Set;
use crate::check::has_children;

/// The kind of the top level.
pub const TOP: usize = 0;

/// The most nodes of a pattern whose compartments without variables are told apart.
pub const MAX_NODES: usize = 64;

/// Kinds times rules. Beyond that all compartments are one kind, to keep typing quick.
const MAX_PAIRS: usize = 30_000;
const MAX_RULES: usize = 20_000;

/// Atoms and kinds looked at before the analysis gives up.
const BUDGET: usize = 4_000_000;

pub type Kinds = Set<usize>;

/// All the compartments that one piece of source makes, at all times.
#[derive(Clone, Debug, Default)]
pub struct Kind {
    /// For each side, the atoms that can be there.
    pub may: [Set<Atom>; 2],
    /// The loose atoms that only an event can put there.
    pub from_events: Set<Atom>,
    pub children: Kinds,
    /// For each side, atoms that are always there; `None` until the first is made.
    pub must: Option<[Atoms; 2]>,
    pub always_has_child: bool,
    /// How many the starting term has.
    pub copies: u64,
    /// What it is made with, if that is written out in full and has no compartment.
    pub written: Option<[Atoms; 2]>,
}

impl Kind {
    pub fn may_hold(&self, side: Side, atom: Atom) -> bool {
        self.may[side as usize].contains(&atom)
            || (side == Side::Content && self.from_events.contains(&atom))
    }

    /// Whether one side can be just what a pattern's node names, with nothing left over.
    pub fn may_equal(&self, side: Side, node: &Node) -> bool {
        let has_extra_child = self.always_has_child && !has_children(node);
        self.must.as_ref().is_some_and(|must| side.atoms(node).contains(&must[side as usize]))
            && !(side == Side::Content && has_extra_child)
    }
}

pub struct Reach<'m> {
    model: &'m Model,
    pub rewrites: Vec<Rewrite>,
    pub kinds: Vec<Kind>,
    /// Whether a rule can add compartments.
    pub grows: bool,
    is_merged: bool,
    stored: FxHashMap<CompartmentId, usize>,
    /// The kind that a node on the right side of a rule makes.
    made: FxHashMap<(usize, usize), usize>,
    changed: bool,
    work: std::cell::Cell<usize>,
}

impl<'m> Reach<'m> {
    /// `None` if it takes too long, or if compartments also come from events or a drawn `init`.
    pub fn of(model: &'m Model) -> Option<Reach<'m>> {
        let nodes = model.rules.iter().map(|rule| rule.left.nodes.len() + rule.right.nodes.len());
        if nodes.sum::<usize>() + model.store.len() > 10 * MAX_RULES
            || model.rules.len() > MAX_RULES
            || model.events.iter().flat_map(|event| &event.actions).any(Action::restructures)
        {
            return None;
        }
        let rewrite = |rule| Rewrite::new(rule, &model.store, MAX_NODES);
        let rewrites: Vec<_> = model.rules.iter().map(rewrite).collect();
        if rewrites.iter().any(|it| it.rule.chance.is_some() && !is_unfolded(&it.rule.right)) {
            return None;
        }
        let made = rewrites.iter().flat_map(|rewrite| &rewrite.kept).filter(|kept| kept.is_none());
        let mut reach = Reach {
            is_merged: (model.store.len() + made.count()) * (rewrites.len() + 1) > MAX_PAIRS,
            model,
            rewrites: Vec::new(),
            kinds: vec![Kind { copies: 1, ..Kind::default() }],
            grows: false,
            stored: FxHashMap::default(),
            made: FxHashMap::default(),
            changed: true,
            work: 0.into(),
        };
        reach.add_ground(&model.init, true);
        reach.fill(TOP, [&Atoms::default(), &model.init.atoms], &model.init);
        while std::mem::take(&mut reach.changed) {
            reach.apply_events();
            for (rule, rewrite) in rewrites.iter().enumerate() {
                reach.apply(rule, rewrite);
                if reach.work.get() > BUDGET {
                    return None;
                }
            }
        }
        Some(Reach { rewrites, ..reach })
    }

    pub fn spend(&self, work: usize) {
        self.work.set(self.work.get() + work);
    }

    /// Whether the questions asked of it have taken long enough.
    pub fn is_exhausted(&self) -> bool {
        self.work.get() > 2 * BUDGET
    }

    /// The kinds whose contents can be in a place.
    pub fn contents(&self, place: Place) -> Kinds {
        self.spend(self.kinds.len());
        let admits = |&kind: &usize| match place {
            Place::Anywhere => true,
            Place::Top => kind == TOP,
            Place::Inside(atom) => self.kinds[kind].may_hold(Side::Wrap, atom),
        };
        (0..self.kinds.len()).filter(admits).collect()
    }

    /// The kinds that can have an atom on one side.
    pub fn holders(&self, side: Side, atom: Atom) -> Kinds {
        self.spend(self.kinds.len());
        (0..self.kinds.len()).filter(|&kind| self.kinds[kind].may_hold(side, atom)).collect()
    }

    /// How many of these the starting term has.
    pub fn copies(&self, kinds: &Kinds) -> u64 {
        kinds.iter().fold(0, |sum, &kind| sum.saturating_add(self.kinds[kind].copies))
    }

    pub fn exists(&self, atom: Atom) -> bool {
        Side::BOTH.iter().any(|&side| !self.holders(side, atom).is_empty())
    }

    /// For each node of a pattern, the kinds that it can match if the pattern is to match in one of
    /// `contents`. Unless `exactly`, a side without a variable may leave something over.
    pub fn matches(
        &self,
        pattern: &Pattern,
        contents: &Kinds,
        exactly: bool,
    ) -> Option<Vec<Kinds>> {
        let mut found = vec![Kinds::default(); pattern.nodes.len()];
        for (at, node) in pattern.nodes.iter().enumerate().rev() {
            let fits = |&number: &usize| {
                let kind = &self.kinds[number];
                self.spend(1 + node.children.len() * kind.children.len());
                let side_fits = |&side: &Side| {
                    side.atoms(node).iter().all(|(atom, _)| kind.may_hold(side, atom))
                        && !(exactly && side.is_exact(pattern, at) && !kind.may_equal(side, node))
                };
                Side::BOTH.iter().all(side_fits)
                    && !(has_children(node) && kind.children.is_empty())
                    && node.children.iter().all(|&child| !found[child].is_disjoint(&kind.children))
            };
            found[at] = match at {
                0 => contents.iter().copied().filter(fits).collect(),
                _ => (1..self.kinds.len()).filter(fits).collect(),
            };
        }
        for (at, node) in pattern.nodes.iter().enumerate().skip(1) {
            let inside = self.children_of(&found[node.parent]);
            found[at].retain(|kind| inside.contains(kind));
        }
        (!found[0].is_empty()).then_some(found)
    }

    /// The same for the left side of a rule, in its place.
    pub fn rule_matches(&self, rule: usize, exactly: bool) -> Option<Vec<Kinds>> {
        let rule = &self.rewrites[rule].rule;
        self.matches(&rule.left, &self.contents(rule.place), exactly)
    }

    pub fn children_of(&self, kinds: &Kinds) -> Kinds {
        let mut children = Kinds::default();
        for &kind in kinds.iter() {
            self.spend(self.kinds[kind].children.len());
            children.insert_all(&self.kinds[kind].children);
        }
        children
    }

    fn new_kind(&mut self) -> usize {
        if !self.is_merged || self.kinds.len() == 1 {
            self.kinds.push(Kind::default());
        }
        self.kinds.len() - 1
    }

    /// Makes a kind for each compartment of a term.
    fn add_ground(&mut self, term: &Term, is_start: bool) {
        let store = &self.model.store;
        for (id, copies) in store.census(term) {
            self.spend(4);
            if !self.stored.contains_key(&id) {
                let kind = self.new_kind();
                self.stored.insert(id, kind);
                self.fill(kind, [&store[id].wrap, &store[id].content.atoms], &store[id].content);
                self.kinds[kind].copies += if is_start { copies } else { 0 };
            }
        }
    }

    /// Notes a compartment that is written out in full. The kinds of its children must be known.
    fn fill(&mut self, kind: usize, sides: [&Atoms; 2], content: &Term) {
        for (side, atoms) in Side::BOTH.into_iter().zip(sides) {
            self.add_atoms(kind, side, atoms.iter().map(|(atom, _)| atom));
        }
        let children: Kinds = content.compartments.iter().map(|(id, _)| self.stored[&id]).collect();
        self.add_children(kind, &children);
        self.note_made(kind, sides.map(Atoms::clone), !children.is_empty(), true);
    }

    fn add_atoms(&mut self, kind: usize, side: Side, atoms: impl IntoIterator<Item = Atom>) {
        for atom in atoms {
            self.spend(1);
            self.changed |= self.kinds[kind].may[side as usize].insert(atom);
        }
    }

    fn add_children(&mut self, kind: usize, children: &Kinds) {
        self.spend(children.len());
        for &child in children.iter() {
            self.changed |= self.kinds[kind].children.insert(child);
        }
    }

    /// Notes that a compartment of this kind is made with at least these atoms, or exactly these.
    fn note_made(&mut self, kind: usize, least: [Atoms; 2], has_child: bool, is_exact: bool) {
        if self.kinds[kind].must.is_none() {
            let written = (is_exact && !has_child && !self.is_merged).then(|| least.clone());
            let kind = &mut self.kinds[kind];
            (kind.must, kind.always_has_child, kind.written) = (Some(least), has_child, written);
            self.changed = true;
            return;
        }
        for (side, least) in Side::BOTH.into_iter().zip(&least) {
            self.lower_to(kind, side, least);
        }
        if !has_child {
            self.changed |= std::mem::take(&mut self.kinds[kind].always_has_child);
        }
    }

    fn lower_to(&mut self, kind: usize, side: Side, least: &Atoms) {
        let must = self.must(kind, side).clone();
        self.spend(must.iter().len());
        for (atom, _) in must.iter().filter(|&(atom, copies)| least.count(atom) < copies) {
            // Going straight down to one keeps a count that falls by steps from taking as many rounds.
            self.lower(kind, side, atom, least.count(atom).min(1));
        }
    }

    fn lower(&mut self, kind: usize, side: Side, atom: Atom, copies: u64) {
        if let Some(must) = &mut self.kinds[kind].must
            && must[side as usize].count(atom) > copies
        {
            must[side as usize].set(atom, copies);
            self.changed = true;
        }
    }

    fn must(&self, kind: usize, side: Side) -> &Atoms {
        &self.kinds[kind].must.as_ref().expect("a kind is made as soon as it is numbered")
            [side as usize]
    }

    fn apply_events(&mut self) {
        for action in self.model.events.iter().flat_map(|event| &event.actions) {
            let (Action::Set { atom, place, .. } | Action::Add { atom, place, .. }) = *action
            else {
                continue;
            };
            for &kind in self.contents(place).iter() {
                let adds = matches!(action, Action::Add { copies: 1.., .. });
                if !adds {
                    self.lower(kind, Side::Content, atom, 0);
                }
                if adds
                    || matches!(action, Action::Set { value, .. } if *value != Expr::number(0.0))
                {
                    self.changed |= self.kinds[kind].from_events.insert(atom);
                }
            }
        }
    }

    fn apply(&mut self, rule: usize, rewrite: &Rewrite) {
        let (left, right) = (&rewrite.rule.left, &rewrite.rule.right);
        let Some(matched) = self.matches(left, &self.contents(rewrite.rule.place), true) else {
            return;
        };
        let mut targets = vec![Kinds::default(); right.nodes.len()];
        for (at, node) in right.nodes.iter().enumerate().rev() {
            self.add_ground(&node.ground, false);
            let ground = node.ground.compartments.iter().map(|(id, _)| self.stored[&id]);
            let mut children: Kinds = ground.collect();
            for &child in node.children.iter().filter(|&&child| !rewrite.stays(child)) {
                children.insert_all(&targets[child]);
            }
            targets[at] = match rewrite.kept[at] {
                Some(old) => matched[old].clone(),
                None => Kinds::of(self.made_by(rule, at)),
            };
            let mut least = [Atoms::default(), Atoms::default()];
            for side in Side::BOTH {
                let old = rewrite.kept[at].map(|old| &left.nodes[old]);
                if let Some(old) = old.filter(|old| side.variables(old) == side.variables(node)) {
                    self.edit(&targets[at], side, side.atoms(old), side.atoms(node));
                    continue;
                }
                let (may, must) = self.instantiate(rewrite, &matched, node, side, &mut children);
                for &kind in targets[at].iter() {
                    self.add_atoms(kind, side, may.iter().copied());
                    if old.is_some() {
                        self.lower_to(kind, side, &must);
                    }
                }
                least[side as usize] = must;
            }
            let keeps_children = rewrite.kept[at].is_some_and(|old| {
                let old = &left.nodes[old];
                !has_children(old) && old.term_variables == node.term_variables
            });
            let is_exact = Side::BOTH.iter().all(|side| side.variables(node).is_empty());
            for &kind in targets[at].iter() {
                self.add_children(kind, &children);
                if rewrite.kept[at].is_none() {
                    self.note_made(kind, least.clone(), has_children(node), is_exact);
                } else if !keeps_children && !has_children(node) {
                    self.changed |= std::mem::take(&mut self.kinds[kind].always_has_child);
                }
            }
            self.grows |= at > 0 && (rewrite.kept[at].is_none() || node.copies > 1);
            self.grows |= !node.ground.compartments.is_empty();
            if let Some(chance) = &rewrite.rule.chance {
                self.doubt(&chance.right, node, &targets[at]);
            }
        }
    }

    /// The shape of a drawn right side has one copy of what may have none, or many.
    fn doubt(&mut self, right: &Template, node: &Node, kinds: &Kinds) {
        self.spend(right.items.len() * kinds.len());
        for (at, item) in right.items.iter().enumerate() {
            let Piece::Copies { text: Some(_), .. } = item.piece else { continue };
            let mut inside = right.items[at..].iter().map(|item| &item.piece);
            let piece = inside.find(|piece| !matches!(piece, Piece::Copies { .. }));
            let (side, written) = (item.side, item.side.atoms(node));
            for &kind in kinds.iter() {
                match piece {
                    Some(&Piece::Atom(atom)) if written.count(atom) > 0 => {
                        self.lower(kind, side, atom, 0);
                        self.kinds[kind].written = None;
                    }
                    Some(Piece::Variable(variable))
                        if side.variables(node).iter().any(|entry| entry.0 == *variable) =>
                    {
                        self.lower_to(kind, side, written);
                        self.changed |= std::mem::take(&mut self.kinds[kind].always_has_child);
                    }
                    Some(Piece::Compartment) => {
                        self.grows = true;
                        self.changed |= std::mem::take(&mut self.kinds[kind].always_has_child);
                    }
                    _ => {}
                }
            }
        }
    }

    fn made_by(&mut self, rule: usize, node: usize) -> usize {
        if !self.made.contains_key(&(rule, node)) {
            let kind = self.new_kind();
            self.made.insert((rule, node), kind);
        }
        self.made[&(rule, node)]
    }

    /// Adds and removes atoms on a side that keeps its rest.
    fn edit(&mut self, kinds: &Kinds, side: Side, old: &Atoms, new: &Atoms) {
        for (atom, change) in difference(old, new) {
            for &kind in kinds.iter() {
                if change > 0.0 {
                    self.add_atoms(kind, side, [atom]);
                } else {
                    self.lower(kind, side, atom, new.count(atom));
                }
            }
        }
    }

    /// The atoms that one side of a right node may have, and those that it must. The kinds that its
    /// variables bring along are added to `children`.
    fn instantiate(
        &mut self,
        rewrite: &Rewrite,
        matched: &[Kinds],
        node: &Node,
        side: Side,
        children: &mut Kinds,
    ) -> (Set<Atom>, Atoms) {
        let mut must = side.atoms(node).clone();
        let mut may: Set<Atom> = must.iter().map(|(atom, _)| atom).collect();
        for &(variable, copies) in side.variables(node) {
            let (source, _) = rewrite.bound[variable.index()];
            let mut common: Option<Atoms> = None;
            for &number in matched[source].iter() {
                let (kind, own) = (&self.kinds[number], self.must(number, side));
                self.spend(kind.may[side as usize].len() + own.iter().len());
                may.insert_all(&kind.may[side as usize]);
                if side == Side::Content {
                    may.insert_all(&kind.from_events);
                    children.insert_all(&kind.children);
                }
                let least = |(atom, copies): (Atom, u64)| (atom, copies.min(own.count(atom)));
                common = Some(common.as_ref().unwrap_or(own).iter().map(least).collect());
            }
            let mut rest = common.unwrap_or_default();
            rest.remove_all(side.atoms(&rewrite.rule.left.nodes[source]));
            must.add_all(&rest, 1);
            self.grows |= copies > 1 && !children.is_empty();
        }
        (may, must)
    }
}
