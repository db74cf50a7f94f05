//! Patterns that never match for want of a variable.

use cwc_core::rewrite::Side;
use cwc_core::{Arrow, Atom, Node, Pattern, Span};

use super::dead_rules::never_fires;
use super::reach::Kinds;
use super::{Linter, WrittenCompartment, compartments, edited};
use crate::Diagnostic;
use crate::ast::{Item, ItemKind};

/// A side without a variable, on which something is always left over.
pub(super) struct Leftover {
    pub node: usize,
    pub side: Side,
    /// An atom that is left over; `None` if a compartment is, or if it differs between compartments.
    pub atom: Option<Atom>,
}

/// Whether a name looks like a variable of the paper: `x` or `y1` on a wrap, `X` or `Y'` in a content.
pub(super) fn is_paper_variable(name: &str, side: Side) -> bool {
    let letters = if side == Side::Wrap { "xyzw𝑥𝑦𝑧𝑤" } else { "XYZW𝑋𝑌𝑍𝑊" };
    name.strip_prefix(|c| letters.contains(c))
        .is_some_and(|rest| rest.chars().all(char::is_numeric))
}

fn variable(items: &[Item]) -> Option<&str> {
    items.iter().find_map(|item| match &item.kind {
        ItemKind::Variable(name) => Some(name.text.as_str()),
        _ => None,
    })
}

impl<'t> Linter<'_, 't> {
    /// The sides that keep a pattern from the kinds that it would match with variables.
    pub(super) fn leftovers(&self, pattern: &Pattern, matched: &[Kinds]) -> Vec<Leftover> {
        let mut found = Vec::new();
        for (at, (node, kinds)) in pattern.nodes.iter().zip(matched).enumerate() {
            for side in Side::BOTH.into_iter().filter(|side| side.is_exact(pattern, at)) {
                let mut kinds = kinds.iter().map(|&kind| &self.reach.kinds[kind]);
                if kinds.clone().all(|kind| !kind.may_equal(side, node)) {
                    let must = kinds.next().and_then(|kind| kind.must.as_ref());
                    let mut always = must.into_iter().flat_map(|must| must[side as usize].iter());
                    let extra =
                        always.find(|&(atom, copies)| copies > side.atoms(node).count(atom));
                    found.push(Leftover { node: at, side, atom: extra.map(|(atom, _)| atom) });
                }
            }
        }
        found
    }

    /// Such as "a wrap without a variable must match exactly, and this one always holds a spare `x`".
    pub(super) fn leftover_cause(&self, Leftover { side, atom, .. }: &Leftover) -> String {
        let part = if *side == Side::Wrap { "wrap" } else { "content" };
        let rest = atom.map_or("more".to_owned(), |atom| format!("a spare `{}`", self.name(atom)));
        format!("a {part} without a variable must match exactly, and this one always holds {rest}")
    }

    /// The compartment of the source that a node was read from. Its ground siblings are sorted in
    /// the pattern, so it is known by its atoms and variables.
    pub(super) fn written_as<'a>(
        &self,
        node: &Node,
        written: &'a [WrittenCompartment<'t>],
    ) -> Option<&'a WrittenCompartment<'t>> {
        written.iter().find(|compartment| {
            Side::BOTH.into_iter().zip(compartment.sides).all(|(side, items)| {
                let atom = |item: &Item| match &item.kind {
                    ItemKind::Atom(name) => self.model.alphabet.get(&name.text),
                    _ => None,
                };
                let named: cwc_core::Atoms =
                    items.iter().filter_map(atom).map(|atom| (atom, 1)).collect();
                named.iter().map(|entry| entry.0).eq(side.atoms(node).iter().map(|entry| entry.0))
                    && variable(items).is_some() != side.variables(node).is_empty()
            })
        })
    }

    /// The edit that adds a variable to one side of a compartment.
    pub(super) fn with_variable(
        &self,
        to: &WrittenCompartment,
        side: Side,
        name: &str,
    ) -> (Span, String) {
        let (at, text) = match (to.sides[side as usize].last(), side) {
            (Some(last), _) => (last.span.end, format!(" ~{name}")),
            (None, Side::Wrap) => (to.span.start + 1, format!("~{name} ")),
            (None, Side::Content) => {
                let inner = &self.tree.source[..to.span.end - 1];
                (inner.len(), format!("{}~{name}", if inner.ends_with(' ') { "" } else { " " }))
            }
        };
        (at..at, text)
    }

    /// A name for a variable that `text` does not use, other than those `taken`.
    pub(super) fn fresh_variable(text: &str, side: Side, taken: &[(Span, String)]) -> String {
        let letters = if side == Side::Wrap { ["x", "y", "z"] } else { ["X", "Y", "Z"] };
        let numbered = (1..).map(|number| format!("{}{number}", letters[0]));
        let is_free = |name: &String| {
            let spelt = format!("~{name}");
            !text.contains(&spelt) && !taken.iter().any(|(_, edit)| edit.contains(&spelt))
        };
        letters.map(String::from).into_iter().chain(numbered).find(is_free).unwrap_or_default()
    }

    /// For a rule that would match if all its sides had variables. `None` if it has no exact side.
    pub(super) fn exact_pattern(&self, number: usize) -> Option<Diagnostic> {
        let (rewrite, source) = (&self.reach.rewrites[number], self.sources.rules[number]);
        let rule = &rewrite.rule;
        let leftovers = self.leftovers(&rule.left, &self.reach.rule_matches(number, false)?);
        let Some(first) = leftovers.first() else {
            let is_exact = |at| Side::BOTH.iter().any(|side| side.is_exact(&rule.left, at));
            let help = "a wrap or content without a variable must match exactly; add `~x` or `~X` to take the rest";
            let warning = never_fires(source.arrow(), "no rule matches the starting term", help);
            return (0..rule.left.nodes.len()).any(is_exact).then_some(warning);
        };
        if first.node == 0 {
            let help = "`|->` matches a whole content; use `=>` to leave the rest alone";
            return Some(
                never_fires(source.arrow(), &self.leftover_cause(first), help).replaced_by("=>"),
            );
        }
        let cause = self.leftover_cause(first);
        Some(self.with_variables(number, &leftovers, &|span, help| never_fires(span, &cause, help)))
    }

    /// The `warning` at the first of some sides of a rule, with the fix that gives each a variable.
    pub(super) fn with_variables(
        &self,
        number: usize,
        leftovers: &[Leftover],
        warning: &dyn Fn(&Span, &str) -> Diagnostic,
    ) -> Diagnostic {
        let (rewrite, source) = (&self.reach.rewrites[number], self.sources.rules[number]);
        let (rule, (left, right), first) = (&rewrite.rule, source.sides(), &leftovers[0]);
        let (before, after) = (compartments(self.tree, left), compartments(self.tree, right));
        let (text, mut edits) = (&self.tree.source[rule.span.clone()], Vec::new());
        for &Leftover { node, side, .. } in leftovers {
            let name = Self::fresh_variable(text, side, &edits);
            let kept = rewrite.kept.iter().position(|&kept| kept == Some(node));
            let new = kept.and_then(|kept| self.written_as(&rule.right.nodes[kept], &after));
            for compartment in
                [self.written_as(&rule.left.nodes[node], &before), new].into_iter().flatten()
            {
                edits.push(self.with_variable(compartment, side, &name));
            }
        }
        let at_fault = self.written_as(&rule.left.nodes[first.node], &before);
        let span = at_fault.map_or(source.arrow(), |compartment| &compartment.span);
        let example = if first.side == Side::Wrap { "~x" } else { "~X" };
        let help = format!(
            "add a variable such as `{example}` to take the rest, on both sides of the rule"
        );
        let warning = warning(span, &help);
        // Compartments that are written alike cannot be told apart here, and get no fix.
        let is_clear =
            edits.iter().all(|edit| edits.iter().filter(|other| other.0 == edit.0).count() == 1);
        if at_fault.is_some() && is_clear {
            warning.fixed_by(rule.span.clone(), edited(self.tree.source, &rule.span, edits))
        } else {
            warning
        }
    }

    /// A dead rule whose variables are written as in the paper, and so were read as atoms.
    pub(super) fn paper_variables(&self, number: usize) -> Option<Diagnostic> {
        let (rule, (left, right)) = (&self.model.rules[number], self.sources.rules[number].sides());
        let sides_of = |items: &'t [Item]| {
            let inner = compartments(self.tree, items).into_iter();
            let mut sides: Vec<_> =
                inner.flat_map(|each| Side::BOTH.into_iter().zip(each.sides)).collect();
            sides.push((Side::Content, items));
            sides
        };
        let atoms = |items: &'t [Item]| {
            items.iter().filter_map(|item| match &item.kind {
                ItemKind::Atom(name) if !name.quoted => Some(name),
                _ => None,
            })
        };
        let mut patterns = sides_of(left);
        // `=>` takes the rest of its content by itself.
        patterns.truncate(patterns.len() - usize::from(rule.arrow != Arrow::Whole));
        let meant: Vec<_> = (patterns.into_iter().filter(|(_, items)| variable(items).is_none()))
            .filter_map(|(side, items)| {
                atoms(items).rfind(|name| is_paper_variable(&name.text, side))
            })
            .collect();
        let is_absent =
            |name: &str| self.model.alphabet.get(name).is_some_and(|atom| !self.reach.exists(atom));
        let first = meant.iter().find(|name| is_absent(&name.text))?;
        let on_the_right = sides_of(right).into_iter().flat_map(|(_, items)| atoms(items));
        let on_the_right =
            on_the_right.filter(|name| meant.iter().any(|other| other.text == name.text));
        let marked = meant.iter().copied().chain(on_the_right);
        let edits = marked.map(|name| (name.span.start..name.span.start, "~".to_owned())).collect();
        let listed: Vec<_> = meant.iter().take(4).map(|name| format!("`~{}`", name.text)).collect();
        let help = format!("a variable starts with `~`: write {}", listed.join(" and "));
        let cause = format!("`{}` is read as an atom, and there is never any", first.text);
        let fixed = edited(self.tree.source, &rule.span, edits);
        Some(never_fires(&first.span, &cause, &help).fixed_by(rule.span.clone(), fixed))
    }
}
