//! A step of a rule whose right side is drawn. It has no script: [`cwc_core::chance`] makes the edits.

use cwc_core::chance::{Membranes, Sampler};
use cwc_core::rewrite::{Rewrite, Side};
use cwc_core::{Arrow, Atom, Atoms, LocalCount, RunError, Scope, binomial};

use super::Tree;
use super::arena::Arena;
use super::reference::ReferenceMatcher;
use crate::exact::tree::compile::CompiledRules;
use crate::exact::tree::compile::keys::Key;
use crate::random::Random;

impl Tree {
    /// Edits the term at the embedding that has been chosen. `ground` are the compartments that the
    /// left side took without a node.
    #[inline(never)]
    pub(super) fn apply_drawn(
        &mut self,
        rules: &CompiledRules,
        rule: usize,
        ground: &[usize],
        time: f64,
        random: &mut Random,
    ) -> Result<(), RunError> {
        let rewrite = &rules.rewrites[rule];
        let chance = rewrite.rule.chance.as_ref().expect("the rule draws its right side");
        let mut counts = Vec::new();
        for local in &chance.counts {
            counts.push(self.local_count(rules, rewrite, local)?);
        }
        let Tree { arena, editor, .. } = self;
        let failed = |clause: String| RunError::in_rule(&rewrite.rule.name, Some(time), &clause);
        let dice = &mut Sampler(random);
        let drawn = chance.draw(&counts, &|leaf| arena.global(leaf), dice).map_err(failed)?;
        for &node in ground {
            arena.detach(rules, node);
            arena.destroy(rules, node);
        }
        arena.charge(8 + chance.right.items.len() + drawn.term.nodes.len());
        let mut tree = Edited::new(rules, arena);
        let done = drawn.replace(&rewrite.rule.left, &editor.embedding, &mut tree, dice);
        done.map_err(|clause| arena.failure.take().unwrap_or_else(|| failed(clause)))
    }

    pub(super) fn local_count(
        &mut self,
        rules: &CompiledRules,
        Rewrite { rule, bound, .. }: &Rewrite,
        LocalCount { pattern, scope }: &LocalCount,
    ) -> Result<f64, RunError> {
        let (at, side) = match *scope {
            Scope::Variable(variable) => bound[variable.index()],
            Scope::Wrap => (0, Side::Wrap),
            _ if rule.arrow == Arrow::Wrap => (1, Side::Wrap),
            _ => (0, Side::Content),
        };
        let taken = matches!(scope, Scope::Variable(_)).then(|| &rule.left.nodes[at]);
        let (embedding, wanted) = (&self.editor.embedding, &pattern.outermost().ground);
        if pattern.nodes.len() > 1 || !wanted.compartments.is_empty() {
            let mut matcher =
                ReferenceMatcher { cache: &mut self.cache, rules, arena: &self.arena };
            return matcher.count_locally(embedding, at, taken, pattern);
        }
        let mut ways = 1.0;
        for (atom, copies) in wanted.atoms.iter() {
            let present = self.arena.view(embedding[at]).count(rules.keys.key(atom, side)) as u64;
            ways *=
                binomial(present - taken.map_or(0, |node| side.atoms(node).count(atom)), copies);
        }
        Ok(ways)
    }
}

pub struct Edited<'a> {
    rules: &'a CompiledRules,
    arena: &'a mut Arena,
    /// Scratch space.
    atoms: Vec<(Key, f64)>,
}

impl<'a> Edited<'a> {
    pub fn new(rules: &'a CompiledRules, arena: &'a mut Arena) -> Edited<'a> {
        Edited { rules, arena, atoms: Vec::new() }
    }
}

impl Membranes for Edited<'_> {
    fn atoms(&mut self, node: usize, side: Side) -> Atoms {
        let mut sides = self.arena.view(node).sides(self.rules, &mut self.atoms);
        std::mem::take(&mut sides[side as usize])
    }

    fn children(&mut self, node: usize) -> Vec<usize> {
        self.arena.view(node).children().collect()
    }

    fn add(&mut self, node: usize, side: Side, atom: Atom, copies: f64) {
        self.arena.add(self.rules, node, self.rules.keys.key(atom, side), copies);
    }

    fn create(&mut self) -> Result<usize, String> {
        self.arena.create(self.rules).ok_or_else(|| self.rules.too_many().to_string())
    }

    fn attach(&mut self, node: usize, parent: usize) {
        self.arena.attach(self.rules, node, parent);
    }

    fn detach(&mut self, node: usize) {
        self.arena.detach(self.rules, node);
    }

    fn destroy(&mut self, node: usize) {
        self.arena.destroy(self.rules, node);
    }
}
