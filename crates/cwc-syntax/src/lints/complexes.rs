//! `rule R:L => …`, where the complex `R:L` was read as a name and a reactant.
//!
//! A rule may also be named after an atom, as in `rule M:G => G M`, so the rest of the model decides.

use cwc_core::Span;

use super::words::plain_atom;
use super::{MAX_EACH, compartments};
use crate::Diagnostic;
use crate::ast::{Item, ItemKind, Name, Rule, Statement, Tree};
use crate::diagnostic::{excerpt, written};

/// The statements that are searched for what else happens to an atom.
const MAX_SEARCHED: usize = 5_000;

/// A rule whose name touches its first reactant.
struct Joined<'t> {
    name: &'t Name,
    reactant: &'t Name,
    rule: &'t Rule,
}

fn joined(statement: &Statement) -> Option<Joined<'_>> {
    let Statement::Rule(Some(name), rule) = statement else { return None };
    let reactant = plain_atom(rule.left.first()?)?;
    let touches = !name.quoted && reactant.span.start == name.span.end + 1;
    touches.then_some(Joined { name, reactant, rule })
}

pub fn complexes_taken_for_names<'t>(
    tree: &'t Tree<'t>,
    statements: &'t [(Statement, Span)],
    is_atom: &dyn Fn(&str) -> bool,
) -> Vec<Diagnostic> {
    let all = || statements.iter().filter_map(|(statement, _)| joined(statement));
    let span = |joined: &Joined| joined.name.span.start..joined.reactant.span.end;
    let text = |joined: &Joined| &tree.source[span(joined)];
    let is_suspect = |joined: &Joined| is_atom(&joined.name.text) || is_atom(text(joined));
    let is_habit = all().any(|joined| !is_suspect(&joined));
    let suspects = all().filter(is_suspect).take(MAX_EACH);
    let misread = suspects.filter(|joined| {
        is_atom(text(joined)) || !(is_habit || names_its_subject(tree, statements, joined))
    });
    let warning = |joined: Joined| {
        let (name, text) = (&joined.name.text, text(&joined));
        let message = format!(
            "`{name}` is read as the name of this rule, and not as part of `{}`",
            excerpt(text)
        );
        let help = format!(
            "write `{}` for one atom, or put a space after the `:` of a name",
            excerpt(&written(text))
        );
        Diagnostic::warning(span(&joined), message, help).replaced_by(written(text))
    };
    misread.map(warning).collect()
}

/// Whether the rule removes the atom that it is named after, or is the source that the model needs
/// for it: no other rule makes it, and it is not there at the start or is used up on its own.
fn names_its_subject<'t>(
    tree: &'t Tree<'t>,
    statements: &'t [(Statement, Span)],
    &Joined { name, reactant, rule }: &Joined<'t>,
) -> bool {
    let has = |items: &'t [Item], atom: &Name| {
        let inner = compartments(tree, items);
        let mut items = inner.iter().flat_map(|each| each.sides).flatten().chain(items);
        items.any(|item| matches!(&item.kind, ItemKind::Atom(own) if own.text == atom.text))
    };
    if !has(&rule.right, name) {
        return has(&rule.left, name);
    }
    let (mut is_there, mut is_used_up) = (false, false);
    for (statement, _) in statements.iter().take(MAX_SEARCHED) {
        match statement {
            Statement::Init(items) => is_there |= has(items, name),
            Statement::Rule(_, other) if !std::ptr::eq::<Rule>(other, rule) => {
                match (has(&other.left, name), has(&other.right, name)) {
                    (false, true) => return false,
                    (true, false) => is_used_up |= !has(&other.left, reactant),
                    _ => {}
                }
            }
            _ => {}
        }
    }
    !is_there || is_used_up
}
