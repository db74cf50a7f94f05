//! The plain definition at one content, for what columns cannot hold: a rate that ties several
//! compartments together, a very large pattern, or a factor that is no rate.

use cwc_core::limits::MAX_MATCHES;
use cwc_core::{
    Compartment, CompartmentId, Count, Match, Matches, Node, Pattern, Rule, RunError, Scope, Store,
    Term, count_matches,
};

use super::arena::{Arena, TOP};
use crate::exact::tree::compile::CompiledRules;
use crate::random::Random;

/// The parts of the term that have been asked for, as canonical terms.
#[derive(Clone, Debug, Default)]
pub struct CanonicalCache {
    store: Option<Store>,
    /// If a node has one, so have all inside it.
    ids: Vec<Option<CompartmentId>>,
    /// The items put into the store, which only grows.
    items: usize,
}

/// Answers for one content by the matcher of [`cwc_core`], on the canonical form of that content.
pub struct ReferenceMatcher<'a> {
    pub cache: &'a mut CanonicalCache,
    pub rules: &'a CompiledRules,
    pub arena: &'a Arena,
}

impl CanonicalCache {
    pub fn in_use(&self) -> bool {
        self.store.is_some()
    }

    /// Forgets a node that has changed, and those around it.
    pub fn forget(&mut self, arena: &Arena, mut node: usize) {
        self.ids.resize(arena.list.len(), None);
        self.ids[node] = None;
        while node != TOP && arena.in_use(node) {
            node = arena.list[node].parent as usize;
            if self.ids[node].take().is_none() {
                break;
            }
        }
    }

    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&self.ids[..]) + 32 * self.items
    }
}

impl ReferenceMatcher<'_> {
    fn content(&mut self, node: usize) -> (&mut Store, Term) {
        let ReferenceMatcher { cache, rules, arena } = self;
        let base = &rules.model.store;
        let limit = 4096 + 32 * arena.list.len();
        if cache.items > limit
            || cache.store.as_ref().is_some_and(|store| store.len() > base.len() + limit)
        {
            **cache = CanonicalCache::default();
        }
        cache.ids.resize(arena.list.len(), None);
        let (store, ids) = (cache.store.get_or_insert_with(|| base.clone()), &mut cache.ids);
        let (mut missing, mut at, mut list) = (vec![node], 0, Vec::new());
        while let Some(&outer) = missing.get(at) {
            missing.extend(arena.view(outer).children().filter(|&child| ids[child].is_none()));
            at += 1;
        }
        loop {
            let view = arena.view(missing[at - 1]);
            let [wrap, atoms] = view.sides(rules, &mut list);
            let compartments = view.children().filter_map(|child| Some((ids[child]?, 1))).collect();
            let content = Term { atoms, compartments };
            arena.charge(2 + content.compartments.total() as usize);
            at -= 1;
            if at == 0 {
                return (store, content);
            }
            cache.items += 4 + content.compartments.iter().len();
            ids[missing[at]] = Some(store.intern(Compartment { wrap, content }));
        }
    }

    /// The part of a count that lies directly in a content that its place admits.
    pub fn count(&mut self, node: usize, count: &Count) -> Result<f64, RunError> {
        let params = &self.arena.params;
        let (store, content) = self.content(node);
        match count {
            Count::Matches { pattern, .. } => count_matches(store, pattern, &content),
            Count::Sum(quantity) => quantity.sum_in(store, &content, params),
            Count::Everywhere(_) => unreachable!("the arena counts these"),
        }
    }

    /// The matches of a pattern in the content of node `at` of a left side; or, given that node as
    /// `taken`, in what it leaves over for its term variable.
    pub fn count_locally(
        &mut self,
        embedding: &[usize],
        at: usize,
        taken: Option<&Node>,
        pattern: &Pattern,
    ) -> Result<f64, RunError> {
        let (_, mut rest) = self.content(embedding[at]);
        if let Some(taken) = taken {
            rest.atoms.remove_all(&taken.ground.atoms);
            rest.compartments.remove_all(&taken.ground.compartments);
            for id in taken.children.iter().filter_map(|&child| self.cache.ids[embedding[child]]) {
                rest.compartments.remove(id, 1);
            }
        }
        count_matches(self.cache.store.as_ref().expect("the content is cached"), pattern, &rest)
    }

    /// The rate of a rule in a content that its place admits.
    pub fn rate(&mut self, node: usize, rule: &Rule, time: f64) -> Result<f64, RunError> {
        Ok(self.search(node, rule, time, f64::INFINITY)?.0)
    }

    /// Adds up the rates of matches until they pass `target`, and gives the last that has a rate.
    fn search(
        &mut self,
        node: usize,
        rule: &Rule,
        time: f64,
        target: f64,
    ) -> Result<(f64, Option<Match>), RunError> {
        let arena = self.arena;
        let reads_wrap = rule.rate.counts.iter().any(|local| local.scope == Scope::Wrap);
        let sides = reads_wrap.then(|| arena.view(node).sides(self.rules, &mut Vec::new()));
        let (store, content) = self.content(node);
        let around = (sides.as_ref().map(|[wrap, _]| wrap), &content);
        let (mut matches, mut sum, mut last) = (Matches::default(), 0.0, None);
        for _ in 0..MAX_MATCHES {
            let next =
                if sum > target { None } else { matches.next(store, &rule.left, &content)? };
            let Some(found) = next else { return Ok((sum, last)) };
            let value = rule.rate_value(store, around, &found, |leaf| arena.global(leaf))?;
            arena.charge(2 + content.compartments.iter().len() / 4);
            let rate = rule.checked_rate(rule.weight(&found), value, time)?;
            if rate > 0.0 {
                (sum, last) = (sum + rate, Some(found));
            }
        }
        Err(RunError::TooManyMatches)
    }

    /// Chooses a match in the content `embedding[0]`, where the rule's rate is above zero, and fills in
    /// the rest of `embedding`. Returns the compartments that its ground compartments took.
    pub fn embed(
        &mut self,
        rule: &Rule,
        time: f64,
        embedding: &mut [usize],
        random: &mut Random,
    ) -> Result<Vec<usize>, RunError> {
        let target = random.below(self.rate(embedding[0], rule, time)?);
        let found =
            self.search(embedding[0], rule, time, target)?.1.ok_or(RunError::TooManyMatches)?;
        let mut ground = Vec::new();
        for (at, pattern) in rule.left.nodes.iter().enumerate() {
            let mut free: Vec<usize> = self.arena.view(embedding[at]).children().collect();
            let mut choose = |id: CompartmentId, copies: u64, chosen: &mut dyn FnMut(usize)| {
                let mut equal: Vec<usize> =
                    free.extract_if(.., |child| self.cache.ids[*child] == Some(id)).collect();
                for _ in 0..copies {
                    chosen(equal.swap_remove(random.below(equal.len() as f64) as usize));
                }
                free.append(&mut equal);
            };
            for &child in &pattern.children {
                choose(found.compartments[child - 1], 1, &mut |node| embedding[child] = node);
            }
            for (id, copies) in pattern.ground.compartments.iter() {
                choose(id, copies, &mut |node| ground.push(node));
            }
        }
        Ok(ground)
    }
}
