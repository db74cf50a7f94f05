//! Events that act in the wrong place.

use cwc_core::rewrite::Side;
use cwc_core::{Action, Atom, Binary, Count, Expr, Leaf, Op, Place, Span};

use super::reach::{Kinds, TOP};
use super::{Linter, edited};
use crate::Diagnostic;
use crate::ast::{self, ItemKind, Name};
use crate::check::{has_children, single_atom};

impl Linter<'_, '_> {
    pub(super) fn misplaced_actions(&self) -> Vec<Diagnostic> {
        self.some(&self.sources.actions, |it| self.model.events[it.0].span.start, |&(event, action)| match action {
            ast::Action::Set(name, value, place) => {
                let (atom, at) = (self.model.alphabet.get(&name.text)?, self.place(place)?);
                let end = place.as_ref().map_or(self.tree.span(*value).end, |place| place.span.end);
                let mut actions = self.model.events[event].actions.iter();
                let expr = actions.find_map(|action| match action {
                    Action::Set { atom: set, place, value } if (*set, *place) == (atom, at) => {
                        Some(value)
                    }
                    _ => None,
                })?;
                let (value, whole) = (self.tree.span(*value), name.span.start..end);
                // Setting one place from the total and clearing the others moves the atom.
                let is_moved = self.model.events[event].actions.iter().any(|other| {
                    matches!(*other, Action::Set { atom: set, place, .. } if set == atom && place != at)
                });
                if is_moved {
                    return None;
                }
                self.set_from_all(atom, at, expr, &whole, &value).or_else(|| {
                    let sign = if *expr == Expr::number(0.0) { -1 } else { 1 };
                    let is_in_vain = self.is_in_vain(sign, name, at);
                    if is_in_vain { self.never_there(name, at, value.end..end) } else { None }
                })
            }
            ast::Action::Add(sign, items, place) => {
                let last = items.last()?.span.end;
                let suffix = last..place.as_ref().map_or(last, |place| place.span.end);
                items.iter().find_map(|item| match &item.kind {
                    ItemKind::Atom(name) if self.is_in_vain(*sign, name, self.place(place)?) => {
                        let warning = self.never_there(name, self.place(place)?, suffix.clone())?;
                        // The place is shared by all the atoms of the action.
                        Some(if items.len() == 1 {
                            warning
                        } else {
                            Diagnostic { fix: None, ..warning }
                        })
                    }
                    _ => None,
                })
            }
            _ => None,
        })
    }

    fn place(&self, name: &Option<Name>) -> Option<Place> {
        match name {
            Some(name) if !name.is("top") => self.model.alphabet.get(&name.text).map(Place::Inside),
            _ => Some(Place::Top),
        }
    }

    /// Whether there is nothing to remove in a place, or nothing there has a use for what is added.
    fn is_in_vain(&self, sign: i64, name: &Name, place: Place) -> bool {
        self.model.alphabet.get(&name.text).is_some_and(|atom| match sign {
            ..0 => self.reach.holders(Side::Content, atom).is_disjoint(&self.reach.contents(place)),
            _ => !self.is_read_in(atom, place),
        })
    }

    /// The kinds that hold an atom loose without the help of an event.
    fn homes(&self, atom: Atom) -> Kinds {
        let mut holders = self.reach.holders(Side::Content, atom);
        holders.retain(|&kind| self.reach.kinds[kind].may[Side::Content as usize].contains(&atom));
        holders
    }

    /// Whether some rule or count is there for the copies that an event puts in a place.
    fn is_read_in(&self, atom: Atom, place: Place) -> bool {
        let (homes, here) = (self.homes(atom), self.reach.contents(place));
        let counts = |count: &Count| match count {
            Count::Matches { pattern, place: own } => {
                *own == place && pattern.outermost().ground.atoms.count(atom) > 0
            }
            Count::Sum(_) => {
                let mut nodes = count.patterns().into_iter().flat_map(|pattern| &pattern.nodes);
                place != Place::Top && nodes.any(|node| node.ground.atoms.count(atom) > 0)
            }
            Count::Everywhere(_) => false,
        };
        let needs = |(number, rewrite): (usize, &cwc_core::rewrite::Rewrite)| {
            let nodes = &rewrite.rule.left.nodes;
            let names = |node: &cwc_core::Node| node.ground.atoms.count(atom) > 0;
            let only_here = |(node, kinds): (_, &Kinds)| {
                names(node)
                    && !kinds.is_disjoint(&here)
                    && (has_children(node) || kinds.is_disjoint(&homes))
            };
            nodes.iter().any(names)
                && self
                    .reach
                    .rule_matches(number, true)
                    .is_some_and(|found| nodes.iter().zip(&found).any(only_here))
        };
        (homes.is_empty() && self.reach.holders(Side::Wrap, atom).is_empty())
            || self.model.counts.iter().any(counts)
            || self.reach.rewrites.iter().enumerate().any(needs)
    }

    /// An action on an atom that the model never has in that place. `suffix` is where the place is
    /// written, or would be.
    fn never_there(&self, name: &Name, place: Place, suffix: Span) -> Option<Diagnostic> {
        let atom = self.model.alphabet.get(&name.text)?;
        let (text, homes, here) = (self.name(atom), self.homes(atom), self.reach.contents(place));
        let is_switched_off = self.sources.switched_off.contains(&atom);
        if here.is_empty() || !homes.is_disjoint(&here) || is_switched_off {
            return None;
        }
        let warning =
            |message: String, help: &str| Diagnostic::warning(name.span.clone(), message, help);
        let acts = format!("this acts {}", self.describe(place));
        Some(match self.place_of(&homes) {
            _ if !self.reach.exists(atom) => warning(
                format!("there is never any `{text}`"),
                "add it to `init`, or make it in a rule",
            )
            .suggesting(self.present_like(&name.text)),
            _ if homes.is_empty() && self.reach.holders(Side::Wrap, atom).is_empty() => {
                return None;
            }
            _ if homes.is_empty() => warning(
                format!("{acts}, and `{text}` is only ever on a wrap"),
                "an event changes loose atoms; change a wrap with a `->` rule whose rate the event sets",
            ),
            Some(home) => {
                let help = format!("write `in {home}` to act where it is");
                warning(format!("{acts}, and `{text}` is never there"), &help)
                    .fixed_by(suffix, format!(" in {home}"))
            }
            None => warning(
                format!("{acts}, and `{text}` is never there"),
                "add `in m` to act inside the compartments with an `m` on their wrap",
            ),
        })
    }

    fn describe(&self, place: Place) -> String {
        match place {
            Place::Inside(marker) => format!("inside each `{}`", self.name(marker)),
            _ => "at the top level".to_owned(),
        }
    }

    /// Whether a value is divided by the number of the contents that each get it. A plain 2 is more
    /// likely meant to halve each of them.
    fn is_shared_out(&self, expr: &Expr, kinds: &Kinds) -> bool {
        let copies = self.reach.copies(kinds) as f64;
        let is_share = |pair: &[Op]| match *pair {
            [Op::Number(divisor), Op::Binary(Binary::Div)] => divisor == copies && copies > 2.0,
            [Op::Leaf(Leaf::Param(param)), Op::Binary(Binary::Div)] => {
                let param = &self.model.params[param];
                param.value == copies && (copies > 2.0 || (copies == 2.0 && param.whole))
            }
            _ => false,
        };
        !self.reach.grows && expr.ops.windows(2).any(is_share)
    }

    /// `set a = f(count(a))`, where the count reads more contents than the one that is set.
    fn set_from_all(
        &self,
        atom: Atom,
        place: Place,
        expr: &Expr,
        whole: &Span,
        value: &Span,
    ) -> Option<Diagnostic> {
        let (text, here) = (self.name(atom), self.reach.contents(place));
        let is_one = |kinds: &Kinds| {
            *kinds == Kinds::of(TOP) || (self.reach.copies(kinds) <= 1 && !self.reach.grows)
        };
        let homes = self.homes(atom);
        let on_wraps = !self.reach.holders(Side::Wrap, atom).is_empty();
        let reads_more = |leaf: &Leaf| match leaf {
            Leaf::Count(count) => match &self.model.counts[*count] {
                Count::Everywhere(own) => {
                    *own == atom && (on_wraps || !homes.is_subset(&here) || !is_one(&here))
                }
                Count::Matches { pattern, place: own } => {
                    single_atom(pattern) == Some(atom) && *own == place && !is_one(&here)
                }
                // Who writes a sum knows that it goes over all compartments.
                Count::Sum(_) => false,
            },
            _ => false,
        };
        // A total that only decides a condition, or is shared out by another count, is meant as one.
        let leaf = expr.fold(|op, parts: &mut [Option<Leaf>]| match (op, parts) {
            (Op::Leaf(leaf), _) => Some(leaf).filter(reads_more),
            (Op::If, [_, a, b]) => a.or(*b),
            (_, parts) => parts.iter().find_map(|part| *part),
        })?;
        if expr.leaves().any(|other| matches!(other, Leaf::Count(_)) && other != leaf)
            || self.is_shared_out(expr, &here)
        {
            return None;
        }
        let message = format!(
            "this sets `{text}` {} from the count of all of them together",
            self.describe(place)
        );
        let target = if place == Place::Top && !homes.is_empty() && !homes.contains(&TOP) {
            &homes
        } else {
            &here
        };
        let counts = self
            .sources
            .counts
            .iter()
            .filter(|count| count.leaf == leaf && value.contains(&count.span.start));
        let Some(home) = self.place_of(target).filter(|_| is_one(target)) else {
            let help = "a value is worked out once for the whole term; to change each compartment by its own count, use a rule and let the event switch its rate on";
            return Some(Diagnostic::warning(whole.clone(), message, help));
        };
        let local = format!("count({text} in {home})");
        let mut edits: Vec<_> = counts.map(|count| (count.span.clone(), local.clone())).collect();
        let (has_count, moves) = (!edits.is_empty(), *target != here);
        let help = format!(
            "read `{local}`{}",
            if moves { format!(", and set it `in {home}`") } else { String::new() }
        );
        if moves {
            edits.push((value.end..whole.end, format!(" in {home}")));
        }
        let warning = Diagnostic::warning(whole.clone(), message, help);
        Some(if has_count {
            warning.replaced_by(edited(self.tree.source, whole, edits))
        } else {
            warning
        })
    }
}
