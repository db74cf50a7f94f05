//! Rules that can never fire, and atoms that are looked for but can never exist.

use cwc_core::rewrite::Side;
use cwc_core::{Arrow, Atom, Contexts, Count, Matches, Model, Place, Rule, Span, Term};

use super::exact_patterns::is_paper_variable;
use super::reach::{Kinds, TOP};
use super::{Linter, MAX_EACH, without_tilde};
use crate::Diagnostic;
use crate::diagnostic::closest;

pub(super) fn never_fires(span: &Span, cause: &str, help: &str) -> Diagnostic {
    Diagnostic::warning(span.clone(), format!("this rule can never fire: {cause}"), help)
}

/// Whether nothing at all can happen. Only small models are tried, to keep typing quick.
fn is_stuck(model: &Model) -> bool {
    if !model.events.is_empty()
        || model.store.size(&model.init) > 40
        || model.rules.iter().any(|rule| rule.left.nodes.len() > 4)
    {
        return false;
    }
    let contexts = Contexts::new(&model.store, &model.init);
    let matches = |rule: &Rule, content: &Term| {
        Matches::default().next(&model.store, &rule.left, content) != Ok(None)
    };
    !model.rules.iter().any(|rule| {
        (0..contexts.list().len()).any(|at| {
            rule.place.admits(contexts.wrap(&model.store, at))
                && matches(rule, contexts.content(&model.store, at))
        })
    })
}

impl Linter<'_, '_> {
    pub(super) fn dead_rules(&self) -> Vec<Diagnostic> {
        let (is_stuck, mut last) = (is_stuck(self.model), None);
        self.some(
            self.model.rules.iter().enumerate(),
            |it| it.1.span.start,
            |(number, rule)| {
                let is_dead = is_stuck || self.reach.rule_matches(number, true).is_none();
                // The two directions of one statement get one warning.
                if !is_dead || last.replace(&rule.span) == Some(&rule.span) {
                    return None;
                }
                self.why_dead(number)
            },
        )
    }

    fn why_dead(&self, number: usize) -> Option<Diagnostic> {
        let (rule, arrow) = (&self.reach.rewrites[number].rule, self.sources.rules[number].arrow());
        if let Some(warning) = self.paper_variables(number) {
            return Some(warning);
        }
        let (allowed, inside) =
            (self.reach.contents(rule.place), (1..self.reach.kinds.len()).collect());
        let marker = if let Place::Inside(atom) = rule.place {
            Some((atom, Side::Wrap, &inside))
        } else {
            None
        };
        let wanted = rule.left.nodes.iter().enumerate().flat_map(|(at, node)| {
            let kinds = if at == 0 { &allowed } else { &inside };
            let atoms =
                move |side: Side| side.atoms(node).iter().map(move |(atom, _)| (atom, side, kinds));
            atoms(Side::Content).chain(atoms(Side::Wrap))
        });
        let is_missing = |&(atom, side, kinds): &(Atom, Side, &Kinds)| {
            self.reach.holders(side, atom).is_disjoint(kinds)
        };
        if let Some((atom, side, kinds)) = marker.into_iter().chain(wanted).find(is_missing) {
            return Some(self.missing(number, atom, side, kinds));
        }
        if self.reach.rule_matches(number, false).is_some() {
            return Some(self.exact_pattern(number).unwrap_or_else(|| {
                let help = "check that `init` has enough of each reactant, side by side";
                never_fires(arrow, "no rule matches the starting term", help)
            }));
        }
        let is_switched_off =
            self.sources.has_compartment_switched_off || !self.sources.switched_off.is_empty();
        Some(match rule.left.nodes.len() {
            2 if inside.is_empty() && rule.arrow == Arrow::Wrap => {
                let [_, meant] = self.arrows_like(number);
                let help = format!("use `{meant}` for atoms in a content");
                never_fires(arrow, "it rewrites a wrap, and there is never a compartment", &help)
                    .replaced_by(meant)
            }
            2.. if inside.is_empty() => {
                never_fires(arrow, "there is never a compartment", "add one to `init`")
            }
            _ if is_switched_off => return None,
            1 => never_fires(
                arrow,
                "its reactants are never in the same content",
                "bring one across the membrane with a rule such as `a (m ~x | ~X) => (m ~x | a ~X)`",
            ),
            _ => never_fires(
                arrow,
                "its atoms and compartments never lie together as it has them",
                "a left side must show each membrane between its parts, with the right atoms on it",
            ),
        })
    }

    /// The arrows for a wrap and for a content that go as many ways as the rule's own.
    fn arrows_like(&self, number: usize) -> [&'static str; 2] {
        let (arrow, _) = self.sources.rules[number].statement.arrow;
        if arrow.is_reversible() { ["<->", "<=>"] } else { ["->", "=>"] }
    }

    /// The rule wants `atom` on one side of one of `kinds`, where it never is.
    fn missing(&self, number: usize, atom: Atom, side: Side, kinds: &Kinds) -> Diagnostic {
        let (rule, arrow) = (&self.model.rules[number], self.sources.rules[number].arrow());
        let (name, text) = (self.model.alphabet.name(atom), self.name(atom));
        let mut mentions = self.sources.mentions.iter();
        let mention =
            mentions.find(|each| rule.span.contains(&each.span.start) && each.text == name);
        let span = mention.map_or(arrow, |mention| &mention.span);
        let [wrap_arrow, content_arrow] = self.arrows_like(number);
        let loose = self.reach.holders(Side::Content, atom);
        let (cause, help) = match side {
            _ if !self.reach.exists(atom) => {
                let help = "add it to `init`, or make it in a rule";
                let warning = never_fires(span, &format!("there is never any `{text}`"), help);
                let (meant, source) = (mention.and(self.present_like(name)), self.tree.source);
                let is_first = source[rule.span.start..span.start].trim_end() == "rule";
                let has_more = self.sources.rules[number].statement.left.len() > 1;
                if meant.is_none() && is_first && has_more && self.tree.uses[atom.index()] == 1 {
                    let help = format!("{help}; if it is the name of the rule, write `{text}:`");
                    return Diagnostic { help, ..warning };
                }
                return warning.suggesting(meant);
            }
            Side::Wrap if rule.arrow == Arrow::Wrap && rule.place != Place::Inside(atom) => {
                let cause = format!(
                    "`{wrap_arrow}` rewrites atoms on a wrap, and `{text}` is never on one"
                );
                let help = format!("use `{content_arrow}` for atoms in a content");
                return never_fires(arrow, &cause, &help).replaced_by(content_arrow);
            }
            Side::Wrap => {
                ("is never on a wrap".to_owned(), "the wrap is the part before the `|`".to_owned())
            }
            Side::Content if loose.is_empty() => (
                "is only ever on a wrap, and is looked for in a content".to_owned(),
                format!("rewrite a wrap with `{wrap_arrow}`, or match it as `({text} ~x | ~X)`"),
            ),
            Side::Content if kinds.contains(&TOP) => (
                "is never at the top level".to_owned(),
                "remove `in top`, or move the atom there".to_owned(),
            ),
            Side::Content if loose == Kinds::of(TOP) => (
                "is never inside a compartment".to_owned(),
                "let a rule carry it in, or put it there in `init`".to_owned(),
            ),
            Side::Content => (
                format!("is only ever {}", self.where_loose(atom)),
                "name that place, or let a rule carry it here".to_owned(),
            ),
        };
        never_fires(span, &format!("`{text}` {cause}"), &help)
    }

    /// Atoms that are counted or name a place but can never exist, outside the rules that are dead.
    pub(super) fn absent_atoms(&self) -> Vec<Diagnostic> {
        let in_dead_rule = |at: usize| {
            let first = self.model.rules.partition_point(|rule| rule.span.end <= at);
            let mut rules = (first..self.model.rules.len())
                .take_while(|&rule| self.model.rules[rule].span.contains(&at));
            rules.any(|rule| self.reach.rule_matches(rule, true).is_none())
        };
        let is_made = |atom: Atom| {
            let mut nodes = self.reach.rewrites.iter().flat_map(|each| &each.rule.right.nodes);
            nodes.any(|node| Side::BOTH.iter().any(|side| side.atoms(node).count(atom) > 0))
        };
        let names_no_place = |atom: Atom| {
            let is_place = |count: &Count| count.place() == Place::Inside(atom);
            self.reach.holders(Side::Wrap, atom).is_empty()
                && self.model.counts.iter().any(is_place)
        };
        let mentions = self.sources.mentions.iter();
        let mentions =
            mentions.filter_map(|name| Some((name, self.model.alphabet.get(&name.text)?)));
        let absent = mentions.take_while(|_| !self.reach.is_exhausted()).filter(|&(name, atom)| {
            let follows_in = self.tree.source[..name.span.start].trim_end().ends_with(" in");
            !self.reach.exists(atom) || (follows_in && names_no_place(atom))
        });
        let absent = absent.filter(|it| !self.origins.may_be_at_an_edge(it.0.span.start));
        self.some(
            absent.take(3 * MAX_EACH),
            |it| it.0.span.start,
            |(name, atom)| {
                let (span, text, exists) =
                    (name.span.clone(), self.name(atom), self.reach.exists(atom));
                // What a dead rule would make is absent for a cause that has its own warning.
                if in_dead_rule(span.start) || (!exists && is_made(atom)) {
                    None
                } else if exists {
                    let help = "a place is `top`, or an atom on the wrap of a compartment";
                    let message = format!("`{text}` is never on a wrap, so it names no place");
                    Some(Diagnostic::warning(span, message, help))
                } else if Side::BOTH.into_iter().any(|side| is_paper_variable(&text, side))
                    && self.is_in_compartment(&span)
                {
                    let message = format!("`{text}` is read as an atom, and there is never any");
                    Some(without_tilde(&span, &text, message))
                } else {
                    let help = "add it to `init`, or make it in a rule";
                    let warning =
                        Diagnostic::warning(span, format!("there is never any `{text}`"), help);
                    Some(warning.suggesting(self.present_like(&name.text)))
                }
            },
        )
    }

    fn is_in_compartment(&self, span: &Span) -> bool {
        let mut items =
            self.tree.compartments.iter().flat_map(|(wrap, content)| [wrap, content]).flatten();
        items.any(|item| item.span == *span)
    }

    /// The atom that can exist, or the word of a place, that `name` is most like.
    pub(super) fn present_like(&self, name: &str) -> Option<String> {
        let alphabet = &self.model.alphabet;
        let present = alphabet.atoms().take(1000).filter(|&atom| self.reach.exists(atom));
        let top = name.eq_ignore_ascii_case("top").then_some("top");
        closest(name, top.into_iter().chain(present.map(|atom| alphabet.name(atom))))
    }
}
