//! Which compartments divide and fuse in each step and event of a run. The calculus knows neither
//! word, so they are read off the shape of the rule.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use cwc_core::chance::{Item, Piece};
use cwc_core::rewrite::{Rewrite, Side};
use cwc_core::{Action, Expr, Label, LabelledTerm, Model, Node, Quantity, Rule, RunError};

use super::rerun::Rerun;
use crate::live::Cause;

/// The nodes of a side up to which its compartments without variables are told apart.
const MOST_NODES: usize = 64;

/// What a rule does with one compartment of its left side.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Role {
    /// It may get a sister: a copy, or a new sibling that is like it or has a part of it.
    pub divides: bool,
    /// It keeps only a share of its content.
    pub partitions: bool,
    /// Its content, and that of another, end up in one compartment.
    pub fuses: bool,
}

fn roles(Rewrite { rule, kept, bound }: &Rewrite) -> Vec<Role> {
    let (left, right) = (&rule.left.nodes, &rule.right.nodes);
    let items = rule.chance.as_ref().map_or(&[][..], |chance| &chance.right.items);
    let role = |at: usize| {
        let holds = |node: &Node, side: Side, old: usize| {
            side.variables(node).iter().any(|entry| bound[entry.0.index()].0 == old)
        };
        let is_own =
            |item: &Item| matches!(item.piece, Piece::Variable(it) if bound[it.index()].0 == at);
        let is_computed = |item: &Item| matches!(item.piece, Piece::Copies { text: Some(_), .. });
        let mut computed = items.iter().enumerate().filter(|entry| is_computed(entry.1));
        let is_repeated = computed.clone().any(|(index, item)| {
            matches!(items[index + 1].piece, Piece::Compartment)
                && items[index + 1..item.end].iter().any(is_own)
        });
        let partitions =
            computed.any(|(index, item)| item.side == Side::Content && is_own(&items[index + 1]));
        let heir = kept.iter().position(|&old| old == Some(at)).map(|new| &right[new]);
        let is_sister = |heir: &Node, new: &Node| {
            let is_alike =
                new.wrap == heir.wrap || new.wrap.iter().any(|(atom, _)| heir.wrap.count(atom) > 0);
            let is_alike = is_alike && !(new.wrap.is_empty() && holds(heir, Side::Wrap, at));
            new.parent == heir.parent
                && (is_alike || Side::BOTH.iter().any(|&side| holds(new, side, at)))
        };
        let mut made = right.iter().zip(kept).filter(|entry| entry.1.is_none());
        let divides = heir.is_some_and(|heir| {
            heir.copies > 1 || is_repeated || made.any(|(new, _)| is_sister(heir, new))
        });
        let is_lost = |old: usize| !kept.contains(&Some(old));
        let fuses = right[1..].iter().any(|new| {
            let joins = |other: usize| {
                other != at
                    && left[other].parent == left[at].parent
                    && (is_lost(other) || is_lost(at))
                    && holds(new, Side::Content, other)
            };
            holds(new, Side::Content, at) && (1..left.len()).any(joins)
        });
        Role { divides, partitions, fuses }
    };
    [Role::default()].into_iter().chain((1..left.len()).map(role)).collect()
}

/// What one change did to one compartment.
#[derive(Clone, Debug)]
pub struct Fate {
    pub label: Label,
    pub role: Role,
    /// The compartments that came of it, with what is inside them.
    pub offspring: Range<Label>,
}

/// A run that tells what its changes do to compartments.
pub struct Lineage {
    pub rerun: Rerun,
    /// For each rule; empty if it does none of these things.
    roles: Vec<Vec<Role>>,
    /// If events change compartments, a second run that gives the term before them.
    behind: Option<Rerun>,
    /// Of the last change.
    pub fates: Vec<Fate>,
}

fn rewrite(model: &Model, rule: &Rule) -> Rewrite {
    Rewrite::new(rule, &model.store, MOST_NODES)
}

impl Lineage {
    pub fn new(rerun: Rerun) -> Lineage {
        let model = rerun.run.model();
        let notable = |rule| {
            let roles = roles(&rewrite(model, rule));
            if roles.iter().all(|&role| role == Role::default()) { Vec::new() } else { roles }
        };
        let mut actions = model.events[model.written_events()].iter().flat_map(|it| &it.actions);
        let behind = actions.any(Action::restructures).then(|| rerun.clone());
        Lineage {
            roles: model.rules.iter().map(notable).collect(),
            behind,
            rerun,
            fates: Vec::new(),
        }
    }

    /// Whether labels are given out in one ascending series.
    pub fn has_only_steps(&self) -> bool {
        self.behind.is_none() && !self.rerun.is_ever_steered()
    }

    /// Whether no compartment will ever come or go.
    pub fn is_fixed(&self) -> bool {
        self.has_only_steps() && self.rerun.simulation().places().is_none()
    }

    /// Goes on by one change or sample, and says whether there was one. A compartment that ends has
    /// a fate only if it is `known`, by its place and label.
    pub fn advance(&mut self, until: f64, known: (usize, Label)) -> Result<bool, RunError> {
        let changes = self.rerun.run.changes();
        let first_new = self.rerun.simulation().places().map(|places| places.next_label());
        self.fates.clear();
        let has_moved = self.rerun.advance(until, 1)?;
        match self.rerun.cause_since(changes) {
            Some(&Cause::Step(rule)) if !self.roles[rule].is_empty() => {
                if let Some((places, first_new)) = self.rerun.simulation().places().zip(first_new) {
                    let label =
                        |&at: &usize| if at == known.0 { known.1 } else { places.label(at) };
                    let matched: Vec<_> = places.matched(rule).iter().map(label).collect();
                    self.fates = fates(&self.roles[rule], &matched, first_new..places.next_label());
                }
            }
            Some(&Cause::Chosen(rule)) => {
                let (matched, made) = &self.rerun.chosen;
                self.fates = fates(&self.roles[rule], matched, made.clone());
            }
            Some(Cause::Events(events)) if let Some(behind) = &mut self.behind => {
                let model = self.rerun.run.model();
                let actions = events.iter().flat_map(|&event| &model.events[event].actions);
                // With several at once, nothing tells which of them made a compartment.
                let actions: Vec<_> = actions.filter(|action| action.restructures()).collect();
                if let [Action::Each(rule)] = actions[..] {
                    while behind.run.changes() < changes && behind.advance(f64::INFINITY, 1)? {}
                    let terms = [behind.simulation().term(), self.rerun.simulation().term()];
                    self.fates = fates_of_each(model, rule, &terms)?;
                }
            }
            _ => {}
        }
        Ok(has_moved)
    }
}

fn fates(roles: &[Role], matched: &[Label], made: Range<Label>) -> Vec<Fate> {
    // Of two mothers, nothing tells whose a daughter is.
    let has_one_mother = roles.iter().filter(|role| role.divides).count() == 1;
    let fate = |(&role, &label): (&Role, &Label)| {
        let role = Role { divides: role.divides && !made.is_empty(), ..role };
        let offspring = if role.divides && has_one_mother { made.clone() } else { 0..0 };
        Fate { label, role, offspring }
    };
    roles.iter().zip(matched).skip(1).map(fate).collect()
}

/// `each` goes through the term from its end, and labels are given out in that order.
fn fates_of_each(
    model: &Model,
    rule: &Rule,
    [before, after]: &[LabelledTerm; 2],
) -> Result<Vec<Fate>, RunError> {
    let rewrite = rewrite(model, rule);
    let Some(&role) = roles(&rewrite).get(1) else { return Ok(Vec::new()) };
    let (pattern, place) = (rewrite.rule.left, rule.place);
    let matcher = Quantity { pattern, place, expr: Expr::number(0.0), counts: Vec::new() };
    let values = matcher.of_each(&model.store, before, &[])?;
    let mothers: Vec<_> = before.nodes().rev().filter(|&node| values[node].is_some()).collect();
    let old: HashSet<Label> = before.nodes().map(|node| before.label(node)).collect();
    let is_mother: HashSet<Label> = mothers.iter().map(|&node| before.label(node)).collect();
    let mut daughters = HashMap::<Label, Vec<Label>>::new();
    for node in after.nodes().filter(|&node| !old.contains(&after.label(node))) {
        let around = after.label(after.parent(node));
        if old.contains(&around) && !is_mother.contains(&around) {
            daughters.entry(around).or_default().push(after.label(node));
        }
    }
    // A drawn number of daughters cannot be shared out again.
    let is_drawn = rule.chance.iter().flat_map(|it| it.right.items.windows(2)).any(|pair| {
        matches!(
            (&pair[0].piece, &pair[1].piece),
            (Piece::Copies { text: Some(_), .. }, Piece::Compartment)
        )
    });
    let mut fates = Vec::new();
    for siblings in mothers.chunk_by(|&a, &b| before.parent(a) == before.parent(b)) {
        let around = before.label(before.parent(siblings[0]));
        let mut made = daughters.remove(&around).unwrap_or_default();
        made.sort_unstable();
        let each = if is_drawn || !role.divides { 0 } else { made.len() / siblings.len() };
        for (nth, &mother) in siblings.iter().enumerate() {
            let own = &made[nth * each..][..each];
            let offspring =
                own.first().zip(own.last()).map_or(0..0, |(&first, last)| first..last + 1);
            fates.push(Fate { label: before.label(mother), role, offspring });
        }
    }
    Ok(fates)
}
