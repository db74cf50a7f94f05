//! Warns of rules that can never fire, from where each atom could ever be. It errs towards silence.

use cwc_core::{
    Action, Arrow, Atom, Atoms, Contexts, Count, Matches, Model, OpenTerm, Place, Rule, Span, Term,
};

use super::Checker;
use crate::Diagnostic;
use crate::diagnostic::{closest, written};

/// Sets of the places that an atom can be in.
type Sites = u8;
const TOP: Sites = 1;
const INSIDE: Sites = 2;
const WRAP: Sites = 4;
const LOOSE: Sites = TOP | INSIDE;

/// Rule checks before the analysis gives up.
const BUDGET: usize = 2_000_000;

struct Reach<'m> {
    model: &'m Model,
    sites: Vec<Sites>,
    has_compartments: bool,
    /// Whether a variable can carry atoms through a membrane.
    mixes: bool,
}

enum Obstacle {
    Missing(Atom, Sites),
    Apart,
    NoCompartment,
}

impl Reach<'_> {
    fn sites(&self, atom: Atom) -> Sites {
        let sites = self.sites[atom.index()];
        if self.mixes && sites & LOOSE != 0 { sites | LOOSE } else { sites }
    }

    /// Visits every multiset of atoms of `side`, with where it lies if the outermost level lies at `outermost`.
    fn parts<'a>(
        model: &'a Model,
        side: &'a OpenTerm,
        outermost: Sites,
    ) -> Vec<(&'a Atoms, Sites)> {
        let mut parts = Vec::new();
        for (at, node) in side.nodes.iter().enumerate() {
            parts.extend([
                (&node.ground.atoms, if at == 0 { outermost } else { INSIDE }),
                (&node.wrap, WRAP),
            ]);
            for (id, _) in model.store.census(&node.ground) {
                parts.extend([
                    (&model.store[id].content.atoms, INSIDE),
                    (&model.store[id].wrap, WRAP),
                ]);
            }
        }
        parts
    }

    /// Says whether anything is new.
    fn produce(&mut self, side: &OpenTerm, outermost: Sites) -> bool {
        let mut new =
            has_compartments(side) && !std::mem::replace(&mut self.has_compartments, true);
        for (atoms, sites) in Self::parts(self.model, side, outermost) {
            for (atom, _) in atoms.iter() {
                new |= sites & !self.sites[atom.index()] != 0;
                self.sites[atom.index()] |= sites;
            }
        }
        new
    }

    /// Where the rule might fire.
    fn firing_sites(&self, rule: &Rule) -> Result<Sites, Obstacle> {
        let allowed = match rule.place {
            Place::Top => TOP,
            Place::Inside(atom) if self.sites(atom) & WRAP == 0 => {
                return Err(Obstacle::Missing(atom, WRAP));
            }
            Place::Inside(_) => INSIDE,
            Place::Anywhere => LOOSE,
        };
        for (atoms, sites) in Self::parts(self.model, &rule.left, allowed) {
            if let Some((atom, _)) = atoms.iter().find(|&(atom, _)| self.sites(atom) & sites == 0) {
                return Err(Obstacle::Missing(atom, sites));
            }
        }
        match rule
            .left
            .outermost()
            .ground
            .atoms
            .iter()
            .fold(allowed, |shared, (atom, _)| shared & self.sites(atom))
        {
            _ if has_compartments(&rule.left) && !self.has_compartments => {
                Err(Obstacle::NoCompartment)
            }
            0 => Err(Obstacle::Apart),
            shared => Ok(shared),
        }
    }

    fn of(model: &Model) -> Option<Reach<'_>> {
        let mut reach = Reach {
            model,
            sites: vec![0; model.alphabet.names().len()],
            has_compartments: false,
            mixes: false,
        };
        let init = cwc_core::Node { ground: model.init.clone(), ..Default::default() };
        reach.produce(&OpenTerm { nodes: vec![init] }, TOP);
        for action in model.events.iter().flat_map(|event| &event.actions) {
            if let Action::Set { atom, place, .. } | Action::Add { atom, place, .. } = action {
                reach.sites[atom.index()] |= if *place == Place::Top { TOP } else { INSIDE };
            }
        }
        for _ in 0..BUDGET / (model.rules.len() + model.store.len() + 1) {
            let mut new = false;
            for rule in &model.rules {
                if let Ok(sites) = reach.firing_sites(rule) {
                    new |= reach.produce(&rule.right, sites);
                    new |= carries_across(rule) && !std::mem::replace(&mut reach.mixes, true);
                }
            }
            if !new {
                return Some(reach);
            }
        }
        None
    }
}

fn has_compartments(side: &OpenTerm) -> bool {
    side.nodes.len() > 1 || !side.outermost().ground.compartments.is_empty()
}

fn carries_across(rule: &Rule) -> bool {
    let outermost = rule.left.outermost().term_variable();
    let mut nodes = rule.right.nodes.iter().enumerate();
    nodes.any(|(at, node)| {
        node.term_variables.iter().any(|&(variable, _)| (Some(variable) == outermost) != (at == 0))
    })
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

impl Checker<'_> {
    pub(super) fn warn_of_the_unreachable(&mut self) {
        let Some(reach) = Reach::of(&self.model) else { return };
        let stuck = is_stuck(&self.model);
        let rules = self.model.rules.iter().zip(&self.arrows);
        let dead = rules.filter_map(|(rule, arrow)| match reach.firing_sites(rule) {
            Err(obstacle) => Some((rule, arrow, Some(obstacle))),
            Ok(_) => stuck.then_some((rule, arrow, None)),
        });
        let mut dead: Vec<_> = dead.take(20).collect();
        dead.dedup_by_key(|(rule, ..)| rule.span.clone());
        let mut warnings: Vec<_> = dead
            .into_iter()
            .map(|(rule, arrow, obstacle)| self.never_fires(&reach, rule, arrow, obstacle))
            .collect();
        warnings.extend(self.never_counted(&reach));
        warnings.into_iter().for_each(|warning| self.report(warning));
    }

    fn never_fires(
        &self,
        reach: &Reach<'_>,
        rule: &Rule,
        arrow: &Span,
        obstacle: Option<Obstacle>,
    ) -> Diagnostic {
        let warning = |span: &Span, cause: &str, help: &str| {
            Diagnostic::warning(span.clone(), format!("this rule can never fire: {cause}"), help)
        };
        let Some(Obstacle::Missing(atom, wanted)) = obstacle else {
            return match obstacle {
                Some(Obstacle::NoCompartment) => {
                    warning(arrow, "there is never a compartment", "add one to `init`")
                }
                Some(_) => warning(
                    arrow,
                    "its reactants are never in the same content",
                    "bring one across the membrane with a rule such as `a (m ~x | ~X) => (m ~x | a ~X)`",
                ),
                None if rule.left.nodes.iter().any(|node| {
                    node.term_variable().is_none() || !node.ground.compartments.is_empty()
                }) =>
                {
                    warning(
                        arrow,
                        "no rule matches the starting term",
                        "a wrap or content without a variable must match exactly; add `~x` or `~X` to take the rest",
                    )
                }
                None => warning(
                    arrow,
                    "no rule matches the starting term",
                    "check that `init` has enough of each reactant, side by side",
                ),
            };
        };
        let name = self.model.alphabet.name(atom);
        let text = written(name);
        let mention = self
            .mentions
            .iter()
            .find(|mention| mention.text == name && rule.span.contains(&mention.span.start));
        let span = mention.map_or(arrow, |mention| &mention.span);
        let both_ways = self.tree.source[arrow.clone()].starts_with(['<', '⇔', '⟺', '↔', '⟷']);
        let meant =
            |one_way: &str| if both_ways { format!("<{one_way}") } else { one_way.to_owned() };
        match reach.sites(atom) {
            0 => warning(
                span,
                &format!("there is never any `{text}`"),
                "add it to `init`, or make it in a rule",
            )
            .suggesting(mention.and(self.present_like(reach, name))),
            _ if rule.arrow == Arrow::Wrap && rule.place != Place::Inside(atom) => {
                let cause = format!(
                    "`{}` rewrites atoms on a wrap, and `{text}` is never on one",
                    meant("->")
                );
                warning(arrow, &cause, &format!("use `{}` for atoms in a content", meant("=>")))
                    .replaced_by(meant("=>"))
            }
            _ if wanted == WRAP => warning(
                span,
                &format!("`{text}` is never on a wrap"),
                "the wrap is the part before the `|`",
            ),
            WRAP => {
                let help = format!(
                    "rewrite a wrap with `{}`, or match it as `({text} ~x | ~X)`",
                    meant("->")
                );
                warning(
                    span,
                    &format!("`{text}` is only ever on a wrap, and is looked for in a content"),
                    &help,
                )
            }
            _ if wanted == TOP => warning(
                span,
                &format!("`{text}` is never at the top level"),
                "remove `in top`, or move the atom there",
            ),
            _ => warning(
                span,
                &format!("`{text}` is never inside a compartment"),
                "let a rule carry it in, or put it there in `init`",
            ),
        }
    }

    /// Atoms that are counted but can never exist, outside the rules already warned of.
    fn never_counted(&self, reach: &Reach<'_>) -> Vec<Diagnostic> {
        let in_dead_rule = |at: usize| {
            let first = self.model.rules.partition_point(|rule| rule.span.end <= at);
            self.model.rules[first..]
                .iter()
                .take_while(|rule| rule.span.contains(&at))
                .any(|rule| reach.firing_sites(rule).is_err())
        };
        let made = |atom: Atom| {
            self.model.rules.iter().any(|rule| {
                Reach::parts(&self.model, &rule.right, LOOSE)
                    .iter()
                    .any(|part| part.0.count(atom) > 0)
            })
        };
        let off_wraps = |atom: Atom| {
            reach.sites(atom) & WRAP == 0 && self.model.counts.iter().any(|count| matches!(count, Count::Matches { place, .. } if *place == Place::Inside(atom)))
        };
        let absent = self
            .mentions
            .iter()
            .filter_map(|name| Some((name, self.model.alphabet.get(&name.text)?)));
        let absent = absent.filter(|&(name, atom)| {
            let is_place = || self.tree.source[..name.span.start].trim_end().ends_with(" in");
            reach.sites(atom) == 0 || (is_place() && off_wraps(atom))
        });
        let absent = absent.take(50).filter(|&(name, atom)| {
            !in_dead_rule(name.span.start) && !(reach.sites(atom) == 0 && made(atom))
        });
        let warnings = absent.map(|(name, atom)| {
            let text = written(&name.text);
            match reach.sites(atom) {
                0 => Diagnostic::warning(
                    name.span.clone(),
                    format!("there is never any `{text}`"),
                    "add it to `init`, or make it in a rule",
                )
                .suggesting(self.present_like(reach, &name.text)),
                _ => Diagnostic::warning(
                    name.span.clone(),
                    format!("`{text}` is never on a wrap, so it names no place"),
                    "a place is `top`, or an atom on the wrap of a compartment",
                ),
            }
        });
        warnings.collect()
    }

    fn present_like(&self, reach: &Reach<'_>, name: &str) -> Option<String> {
        let alphabet = &self.model.alphabet;
        closest(
            name,
            alphabet.atoms().filter(|&atom| reach.sites(atom) != 0).map(|atom| alphabet.name(atom)),
        )
    }
}
