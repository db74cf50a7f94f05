//! Counts that are always zero, because what they count is somewhere else.

use cwc_core::rewrite::{Side, unfolded};
use cwc_core::{Arrow, Atom, Count, Formula, Leaf, Pattern, Place, Scope};

use super::reach::{Kinds, MAX_NODES};
use super::{CountSource, Linter, compartments, edited};
use crate::Diagnostic;

/// Where a count looks.
struct Lookup {
    pattern: Pattern,
    kinds: Kinds,
    side: Side,
    /// The place of an observable's count; `None` in a rate.
    place: Option<Place>,
    /// In a rate, the variables that could be counted in instead, each with where it is bound.
    variables: Vec<(String, Side, Kinds)>,
}

impl Linter<'_, '_> {
    pub(super) fn zero_counts(&self) -> Vec<Diagnostic> {
        let in_invariant = self.counts_in_invariants();
        let mut is_asked = vec![false; self.model.counts.len()];
        let conditions =
            self.model.properties.iter().flat_map(|property| match &property.formula {
                Formula::Eventually(only) | Formula::Always(only) => [only, only],
                Formula::Until { hold, goal } => [hold, goal],
            });
        for leaf in conditions.flat_map(|each| each.expr().leaves()) {
            if let Leaf::Count(count) = leaf {
                is_asked[count] = true;
            }
        }
        self.some(
            &self.sources.counts,
            |it| it.span.start,
            |count| {
                let lookup = self.lookup(count)?;
                let mut atoms = lookup.pattern.outermost().ground.atoms.iter();
                let is_ever_loose = |(atom, _)| !self.reach.holders(Side::Content, atom).is_empty();
                // An invariant may well say that an atom never gets somewhere, and any property
                // may ask whether compartments ever come to lie in some way.
                let is_arrangement = lookup.pattern.nodes.len() > 1;
                let is_meant = |at: usize| in_invariant[at] || (is_asked[at] && is_arrangement);
                if matches!(count.leaf, Leaf::Count(count) if is_meant(count))
                    && atoms.all(is_ever_loose)
                {
                    return None;
                }
                self.zero_count(count, &lookup)
            },
        )
    }

    /// For each of the model's counts, whether it is in a condition that must hold all along, and
    /// that its being zero does not break by itself.
    fn counts_in_invariants(&self) -> Vec<bool> {
        let params = self.model.param_values();
        let (zeros, mut found) =
            (vec![0.0; self.model.counts.len()], vec![false; self.model.counts.len()]);
        for property in &self.model.properties {
            let (Formula::Always(hold) | Formula::Until { hold, .. }) = &property.formula else {
                continue;
            };
            let expr = hold.expr();
            let mut varying = expr.leaves().filter(|leaf| !matches!(leaf, Leaf::Param(_)));
            let first = varying.next();
            if varying.all(|leaf| Some(leaf) == first) && expr.value(&params, &zeros, 0.0) == 0.0 {
                continue;
            }
            for leaf in expr.leaves() {
                if let Leaf::Count(count) = leaf {
                    found[count] = true;
                }
            }
        }
        found
    }

    /// `None` for a count that looks everywhere, or is in a rule that is dead anyway.
    fn lookup(&self, count: &CountSource) -> Option<Lookup> {
        let store = &self.model.store;
        if let Leaf::Count(number) = count.leaf {
            let Count::Matches { ref pattern, place } = self.model.counts[number] else {
                return None;
            };
            let (pattern, kinds) =
                (unfolded(pattern, store, MAX_NODES), self.reach.contents(place));
            return Some(Lookup {
                pattern,
                kinds,
                side: Side::Content,
                place: Some(place),
                variables: Vec::new(),
            });
        }
        let (Leaf::Local(number), rewrite) = (count.leaf, &self.reach.rewrites[count.rule]) else {
            return None;
        };
        let (rule, local) = (&rewrite.rule, &rewrite.rule.rate.counts[number]);
        let (node, side) = match local.scope {
            Scope::Variable(variable) => rewrite.bound[variable.index()],
            Scope::Wrap => (0, Side::Wrap),
            _ if rule.arrow == Arrow::Wrap => (1, Side::Wrap),
            _ => (0, Side::Content),
        };
        let matched = self.reach.rule_matches(count.rule, true)?;
        let mut variables = Vec::new();
        for (variable, &(node, side)) in rule.variables.iter().zip(&rewrite.bound) {
            if !variable.implicit {
                variables.push((format!("~{}", variable.name), side, matched[node].clone()));
            }
        }
        Some(Lookup {
            pattern: unfolded(&local.pattern, store, MAX_NODES),
            kinds: matched[node].clone(),
            side,
            place: None,
            variables,
        })
    }

    fn zero_count(&self, count: &CountSource, lookup: &Lookup) -> Option<Diagnostic> {
        let Lookup { pattern, kinds, side, .. } = lookup;
        let is_here = |atom: Atom| !self.reach.holders(*side, atom).is_disjoint(kinds);
        let mut loose = pattern.outermost().ground.atoms.iter().map(|(atom, _)| atom);
        let can_match = match side {
            Side::Wrap => pattern.outermost().ground.atoms.iter().all(|(atom, _)| is_here(atom)),
            Side::Content => self.reach.matches(pattern, kinds, true).is_some(),
        };
        let sides =
            pattern.nodes.iter().flat_map(|node| Side::BOTH.map(|side| (side, side.atoms(node))));
        let named: Vec<_> = sides
            .flat_map(|(side, atoms)| atoms.iter().map(move |(atom, _)| (side, atom)))
            .collect();
        // An atom or a place that never exists has a warning of its own.
        let is_excused =
            |(_, atom)| !self.reach.exists(atom) || self.sources.switched_off.contains(&atom);
        if can_match || kinds.is_empty() || named.iter().copied().any(is_excused) {
            return None;
        }
        if let Some(atom) = loose.find(|&atom| !is_here(atom)) {
            let is_control = self.is_control(lookup, atom);
            return if is_control { None } else { Some(self.atom_elsewhere(count, lookup, atom)) };
        }
        let warning = |cause: &str, help: &str| always_zero(count, cause, help);
        if let Some(matched) = self.reach.matches(pattern, kinds, false) {
            let leftovers = self.leftovers(pattern, &matched);
            let (written, mut edits) = (compartments(self.tree, count.term), Vec::new());
            let text = &self.tree.source[count.span.clone()];
            for leftover in &leftovers {
                let compartment = self.written_as(&pattern.nodes[leftover.node], &written)?;
                let name = Self::fresh_variable(text, leftover.side, &edits);
                edits.push(self.with_variable(compartment, leftover.side, &name));
            }
            let help = "add `~x` or `~X` to take the rest";
            let warning = warning(&self.leftover_cause(leftovers.first()?), help);
            return Some(warning.replaced_by(edited(self.tree.source, &count.span, edits)));
        }
        Some(
            match named.into_iter().find(|&(side, atom)| self.reach.holders(side, atom).is_empty())
            {
                Some((Side::Wrap, atom)) => warning(
                    &format!("`{}` is never on a wrap", self.name(atom)),
                    "move it after the `|`",
                ),
                Some((Side::Content, atom)) => warning(
                    &format!("`{}` is only ever on a wrap", self.name(atom)),
                    "move it before the `|`",
                ),
                None => warning(
                    "its parts never lie together there",
                    "a count looks directly in a content, not through its compartments; show each membrane between the parts",
                ),
            },
        )
    }

    /// Whether the atom is also counted in a compartment beside this one, which has it: a comparison.
    fn is_control(&self, lookup: &Lookup, atom: Atom) -> bool {
        let holders = self.reach.holders(Side::Content, atom);
        let mut contents = self.reach.kinds.iter().map(|kind| &kind.children);
        contents.any(|beside| !beside.is_disjoint(&holders) && !beside.is_disjoint(&lookup.kinds))
            && self.model.counts.iter().any(|count| {
                matches!(count, Count::Matches { pattern, place: place @ Place::Inside(_) }
                    if *pattern == lookup.pattern && !self.reach.contents(*place).is_disjoint(&holders))
            })
    }

    fn atom_elsewhere(&self, count: &CountSource, lookup: &Lookup, atom: Atom) -> Diagnostic {
        let (text, on_wraps) = (self.name(atom), self.reach.holders(Side::Wrap, atom));
        let loose = self.reach.holders(Side::Content, atom);
        let is_alone =
            lookup.pattern.nodes.len() == 1 && lookup.pattern.outermost().ground.atoms.total() == 1;
        let on_children = !on_wraps.is_disjoint(&self.reach.children_of(&lookup.kinds));
        let opposite = if lookup.side == Side::Wrap { &loose } else { &on_wraps };
        let is_opposite = !opposite.is_disjoint(&lookup.kinds);
        let cause = match lookup.side {
            Side::Wrap if is_opposite => format!("`{text}` is in the content, not on the wrap"),
            Side::Content if is_opposite || on_children || loose.is_empty() => {
                format!("`{text}` is on a wrap, and this counts in a content")
            }
            _ if loose.is_empty() => format!("`{text}` is only ever on other wraps"),
            _ => format!("`{text}` is only ever {}", self.where_loose(atom)),
        };
        let scope = &self.tree.source
            [count.term.last().map_or(count.span.end, |last| last.span.end)..count.span.end];
        let mut variables = lookup.variables.iter();
        let holder =
            variables.find(|(_, side, kinds)| !self.reach.holders(*side, atom).is_disjoint(kinds));
        let meant = match (lookup.place, holder) {
            (None, Some((variable, ..))) => Some(format!("count({text} in {variable})")),
            (Some(Place::Inside(marker)), _) if is_opposite && marker != atom => {
                Some(format!("count(({} {text} ~x | ~X))", self.name(marker)))
            }
            (Some(_), _) if is_opposite => Some(format!("count({text})")),
            _ if on_children && lookup.side == Side::Content => {
                Some(format!("count(({text} ~x | ~X){scope}"))
            }
            (Some(_), _) => Some(match self.place_of(&loose) {
                Some(place) => format!("count({text} in {place})"),
                None => format!("count({text})"),
            }),
            (None, _) => None,
        };
        match meant.filter(|_| is_alone) {
            Some(meant) => {
                always_zero(count, &cause, &format!("write `{meant}`")).replaced_by(meant)
            }
            None if lookup.place.is_some() => always_zero(count, &cause, "count it where it is"),
            None if is_opposite => {
                let help = format!(
                    "match the whole compartment, as in `(m ~x | ~X)`, and count `{text}` in one of its variables"
                );
                always_zero(count, &cause, &help)
            }
            None => {
                let help = format!(
                    "a rate counts in its own match; to read another place, declare `observe total = count({text})` and use `total`"
                );
                always_zero(count, &cause, &help)
            }
        }
    }
}

fn always_zero(count: &CountSource, cause: &str, help: &str) -> Diagnostic {
    Diagnostic::warning(count.span.clone(), format!("this count is always 0: {cause}"), help)
}
