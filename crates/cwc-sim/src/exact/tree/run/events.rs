//! What events do to the term, in place.

use cwc_core::chance::{Dice, Drawn, Sampler};
use cwc_core::events::{Effect, Round};
use cwc_core::rewrite::Side;
use cwc_core::{Action, Event, Node, OpenTerm, Place, RunError};

use super::arena::TOP;
use super::chance::Edited;
use super::{Tree, WORK_PER_UNIT};
use crate::exact::tree::compile::keys::DEFERRED;
use crate::exact::tree::compile::{CompiledRules, Each};
use crate::random::Random;

impl Tree {
    pub(super) fn apply_events(
        &mut self,
        rules: &CompiledRules,
        effects: &[Effect],
    ) -> Result<u64, RunError> {
        let mut params_changed = false;
        self.arena.list[TOP].changes = DEFERRED;
        for effect in effects {
            match *effect {
                Effect::Param(param, value) => {
                    (self.arena.params[param], params_changed) = (value, true)
                }
                Effect::Atoms(atom, place, change) => {
                    let key = rules.keys.key(atom, Side::Content);
                    for node in self.contents(rules, place) {
                        let count = self.arena.view(node).count(key);
                        self.arena.add(rules, node, key, change.apply(count) - count);
                    }
                }
            }
        }
        self.propagate(rules, TOP, params_changed)?;
        Ok(self.arena.work.take() / WORK_PER_UNIT)
    }

    #[inline(never)]
    fn contents(&self, rules: &CompiledRules, place: Place) -> Vec<usize> {
        let nodes = if place == Place::Top { 1 } else { self.arena.list.len() };
        self.arena.charge(nodes);
        let mut contents = Vec::new();
        for node in (0..nodes).rev() {
            if self.arena.in_use(node) && self.admits(rules, place, node) {
                contents.push(node);
            }
        }
        contents
    }

    /// Carries out `each`, or `add` of a term, as [`Round::restructure`] defines them.
    pub(super) fn restructure(
        &mut self,
        rules: &CompiledRules,
        round: &Round,
        action: (usize, usize),
        random: &mut Random,
    ) -> Result<u64, RunError> {
        let (Event { name, actions, .. }, time) = (&rules.model.events[action.0], round.time);
        let outer = |leaf| round.outer(leaf);
        let (dice, mut levels) = (&mut Sampler(random), 0_usize);
        let mut replace =
            |tree: &mut Tree, drawn: Drawn, left, matched: &[usize], dice: &mut dyn Dice| {
                levels = levels.saturating_add(drawn.term.nodes.len());
                tree.arena.charge(16 + drawn.term.nodes.len());
                drawn.replace(left, matched, &mut Edited::new(rules, &mut tree.arena), dice)
            };
        let failed = |problem| RunError::BadEvent { event: name.clone(), time, problem };
        self.arena.list[TOP].changes = DEFERRED;
        let nothing = OpenTerm { nodes: vec![Node::default()] };
        if let Action::Put { term, place } = &actions[action.1] {
            for node in self.contents(rules, *place) {
                let drawn = term.draw(&outer, dice).map_err(failed)?;
                replace(self, drawn, &nothing, &[node], dice).map_err(failed)?;
            }
        } else if let Some(each) = rules.each.iter().find(|each| each.action == action) {
            let (rule, matches) = (&each.rewrite.rule, self.matches(rules, each));
            let chance = rule.chance.as_ref().expect("`each` always has a template");
            // All counts are taken before anything is replaced.
            let (mut counts, width) = (Vec::new(), chance.counts.len());
            for matched in &matches {
                self.editor.embedding[..2].copy_from_slice(matched);
                for local in &chance.counts {
                    counts.push(self.local_count(rules, &each.rewrite, local)?);
                }
            }
            for (at, matched) in matches.iter().enumerate() {
                let drawn = chance.draw(&counts[at * width..][..width], &outer, dice);
                replace(self, drawn.map_err(failed)?, &rule.left, matched, dice).map_err(failed)?;
            }
        }
        self.propagate(rules, TOP, false)?;
        self.deepen(u32::try_from(levels).unwrap_or(u32::MAX))?;
        Ok(self.arena.work.take() / WORK_PER_UNIT)
    }

    /// The compartments that an `each` replaces, inner ones first, each after the content around it.
    fn matches(&mut self, rules: &CompiledRules, each: &Each) -> Vec<[usize; 2]> {
        let at = rules.pattern_counts.iter().position(|counted| counted.count == each.count);
        let (counted, column) = rules.pattern_count(at.expect("each step keeps that count"));
        let mut contents = vec![TOP];
        if !counted.weight.top_only {
            // Each content comes after those around it. Marks keep a path from being climbed twice.
            for mut node in self.arena.content_sums.nonzero_leaves(column) {
                let first = contents.len();
                while node != TOP && self.arena.list[node].changes == 0 {
                    self.arena.list[node].changes = DEFERRED;
                    contents.push(node);
                    node = self.arena.list[node].parent as usize;
                }
                contents[first..].reverse();
            }
        }
        self.arena.charge(contents.len());
        let mut matches = Vec::new();
        for &content in contents.iter().rev() {
            if content != TOP {
                self.arena.list[content].changes = 0;
            }
            if let Some(children) = &self.arena.list[content].children
                && self.admits(rules, each.rewrite.rule.place, content)
            {
                for slot in children.sums.nonzero_leaves(counted.weight.inside.columns()[0]) {
                    matches.push([content, children.member(slot)]);
                }
            }
        }
        matches
    }
}
