//! Rates that count a reactant which `@` has counted already.

use cwc_core::rewrite::Side;
use cwc_core::{Arrow, Atom, Binary, Count, Law, Leaf, Model, Node, Op, Place, Rule, Scope, Span};

use super::{MAX_EACH, Sources};
use crate::Diagnostic;
use crate::ast::{ExprId, ExprKind, Tree};
use crate::diagnostic::{excerpt, written};

/// A reactant whose count a value is proportional to.
#[derive(Clone, Copy, PartialEq)]
enum Factor {
    /// All its copies are counted, so `@=` gives what was meant.
    Whole(Atom),
    /// Those beside the matched one are, by a variable.
    Rest(Atom),
}

/// The atoms that the left side takes from the content, or for `->` from the wrap.
fn reactants(rule: &Rule) -> &cwc_core::Atoms {
    if rule.arrow == Arrow::Wrap {
        &rule.left.nodes[1].wrap
    } else {
        &rule.left.outermost().ground.atoms
    }
}

fn counted(model: &Model, rule: &Rule, leaf: Leaf) -> Vec<Factor> {
    let among =
        |pattern: &cwc_core::Pattern, atoms: &cwc_core::Atoms, factor: fn(Atom) -> Factor| {
            let named = pattern.outermost().ground.atoms.iter().map(|(atom, _)| atom);
            named.filter(|&atom| atoms.count(atom) > 0).map(factor).collect()
        };
    match leaf {
        Leaf::Local(local) => match rule.rate.counts[local].scope {
            Scope::Before => {
                among(&rule.rate.counts[local].pattern, reactants(rule), Factor::Whole)
            }
            Scope::After | Scope::Wrap => Vec::new(),
            Scope::Variable(variable) => {
                let mut sides =
                    rule.left.nodes.iter().flat_map(|node| Side::BOTH.map(|side| (node, side)));
                let binder = sides.find(|(node, side)| side.variables(node) == [(variable, 1)]);
                let atoms = binder.map(|(node, side)| side.atoms(node).clone()).unwrap_or_default();
                among(&rule.rate.counts[local].pattern, &atoms, Factor::Rest)
            }
        },
        // On a wrap, a total over all compartments is how crowding is written.
        Leaf::Count(count) if rule.arrow != Arrow::Wrap => match &model.counts[count] {
            &Count::Everywhere(atom) if reactants(rule).count(atom) > 0 => {
                [Factor::Whole(atom)].into()
            }
            Count::Matches { pattern, place }
                if *place == rule.place
                    || (*place, rule.place) == (Place::Top, Place::Anywhere) =>
            {
                among(pattern, reactants(rule), Factor::Whole)
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

/// A rate with more factors than this is past helping.
const MAX_FACTORS: usize = 16;

fn union(mut a: Vec<Factor>, b: Vec<Factor>) -> Vec<Factor> {
    a.extend(b);
    a.truncate(MAX_FACTORS);
    a
}

/// The reactants whose counts are factors of the rate. `1 - count(A)/K` has none.
fn factors(model: &Model, rule: &Rule) -> Vec<Factor> {
    // `None` stands for zero, which is a multiple of anything.
    let found = rule.rate.expr.fold(|op, parts: &mut [Option<Vec<Factor>>]| match (op, parts) {
        (Op::Number(0.0), _) => None,
        (Op::Leaf(leaf), _) => Some(counted(model, rule, leaf)),
        (Op::Binary(Binary::Mul), [a, b]) => Some(union(a.take()?, b.take()?)),
        (Op::Binary(Binary::Div | Binary::Pow), [a, _]) => a.take(),
        (Op::Binary(Binary::Add | Binary::Sub), [a, b]) | (Op::If, [_, a, b]) => {
            match (a.take(), b.take()) {
                (Some(mut a), Some(b)) => {
                    a.retain(|factor| b.contains(factor));
                    Some(a)
                }
                (a, b) => a.or(b),
            }
        }
        _ => Some(Vec::new()),
    });
    // A power that is not plainly above zero may well divide by the count.
    let is_plain = |pair: &[Op]| {
        pair[1] != Op::Binary(Binary::Pow)
            || match pair[0] {
                Op::Number(power) => power > 0.0,
                Op::Leaf(Leaf::Param(param)) => model.params[param].value > 0.0,
                _ => false,
            }
    };
    found.filter(|_| rule.rate.expr.ops.windows(2).all(is_plain)).unwrap_or_default()
}

/// Whether the rate is divided by a higher power of the count than it is multiplied by, as the rate
/// of one match is in Holling's type III. It then falls in a crowd, and is not proportional.
fn fades(model: &Model, rule: &Rule, factor: Factor) -> bool {
    // The power of the count that a part grows as, and its value if that is fixed.
    let (degree, _) = rule.rate.expr.fold(|op, parts: &mut [(f64, Option<f64>)]| {
        let degree = match (op, &*parts) {
            (Op::Leaf(Leaf::Param(param)), _) => return (0.0, Some(model.params[param].value)),
            (Op::Leaf(leaf), _) => {
                return (f64::from(counted(model, rule, leaf).contains(&factor)), None);
            }
            (Op::Binary(Binary::Mul), [a, b]) => a.0 + b.0,
            (Op::Binary(Binary::Div), [a, b]) => a.0 - b.0,
            (Op::Binary(Binary::Pow), [a, (_, Some(power))]) => a.0 * power,
            (Op::If, [_, a, (_, Some(0.0))] | [_, (_, Some(0.0)), a]) => a.0,
            (Op::Binary(Binary::Add | Binary::Sub | Binary::Max), [a, b]) | (Op::If, [_, a, b]) => {
                a.0.max(b.0)
            }
            _ => 0.0,
        };
        let values: Option<Vec<f64>> = parts.iter().map(|part| part.1).collect();
        (degree, values.map(|values| op.apply(&values, |_| 0.0)))
    });
    // Powers that cancel may leave a rounding error.
    degree < -1e-9
}

/// The reactants that `@` counts, but the rate does not.
fn uncounted(model: &Model, rule: &Rule) -> Vec<(Atom, u64)> {
    let found = factors(model, rule);
    reactants(rule).iter().filter(|(atom, _)| !found.contains(&Factor::Whole(*atom))).collect()
}

/// Whether `@=` would lose more than the counts of the outermost reactants, or keep a total that
/// is not the count of the match.
fn needs_per_match(model: &Model, rule: &Rule) -> bool {
    let is_total = |leaf| matches!(leaf, Leaf::Count(_)) && !counted(model, rule, leaf).is_empty();
    let stored = model.store.census(&model.init);
    // An atom that only tags its compartment is there once.
    let is_tag = |atom: Atom| {
        let mut made = model.rules.iter().flat_map(|rule| &rule.right.nodes);
        made.all(|node| node.wrap.count(atom) <= 1)
            && stored.iter().all(|&(id, _)| model.store[id].wrap.count(atom) <= 1)
    };
    let is_counted = |node: &Node| {
        !node.ground.atoms.is_empty()
            || !node.wrap.iter().take(MAX_FACTORS).all(|(atom, _)| is_tag(atom))
    };
    let is_local = rule.place == Place::Top || model.store.is_empty() || rule.left.nodes.len() > 1;
    (rule.arrow != Arrow::Wrap && rule.left.nodes[1..].iter().take(MAX_FACTORS).any(is_counted))
        || (!is_local && rule.rate.expr.leaves().any(is_total))
}

/// Whether the rule is the death of logistic growth: it only removes an atom that another rule
/// multiplies at a rate that is not counted twice.
fn is_crowding_death(model: &Model, rule: &Rule, atom: Atom) -> bool {
    let copies_made = |rule: &Rule| {
        let is_alone = rule.left.nodes.len() == 1 && reactants(rule).as_slice() == [(atom, 1)];
        is_alone.then(|| rule.right.outermost().ground.atoms.count(atom))
    };
    let is_birth = |other: &Rule| copies_made(other) > Some(1) && factors(model, other).is_empty();
    copies_made(rule).is_some()
        && rule.right.outermost().ground.is_empty()
        && model.rules.iter().take(1000).any(is_birth)
}

/// Whether the rule multiplies its one reactant at a rate for each copy that levels off in a crowd, as under
/// an Allee effect. A rule that uses the atom up at such a rate is Michaelis–Menten kinetics.
fn is_saturating_birth(model: &Model, rule: &Rule, atom: Atom) -> bool {
    let made = &rule.right.nodes[usize::from(rule.arrow == Arrow::Wrap)];
    let side = if rule.arrow == Arrow::Wrap { Side::Wrap } else { Side::Content };
    let is_own = |leaf| counted(model, rule, leaf).contains(&Factor::Whole(atom));
    // Whether a part reads the count, and whether it divides that by the count.
    let (_, saturates) = rule.rate.expr.fold(|op, parts: &mut [(bool, bool)]| match (op, parts) {
        (Op::Leaf(leaf), _) => (is_own(leaf), false),
        (Op::Binary(Binary::Div), [(true, _), (true, _)]) => (true, true),
        (_, parts) => parts.iter().fold((false, false), |a, b| (a.0 || b.0, a.1 || b.1)),
    });
    saturates
        && reactants(rule).iter().len() == 1
        && side.atoms(made).count(atom) > reactants(rule).count(atom)
}

/// The edit that leaves the count out of a rate which is that count times something else.
fn without_count(
    tree: &Tree,
    model: &Model,
    sources: &Sources,
    (rule, rate): (&Rule, ExprId),
) -> Option<(Span, &'static str)> {
    let is_reactant = |leaf: Leaf| !counted(model, rule, leaf).is_empty();
    let is_count = |expr: ExprId| match &tree.exprs[expr] {
        (ExprKind::Count(..), span) => {
            sources.counts.iter().any(|count| count.span == *span && is_reactant(count.leaf))
        }
        (ExprKind::Name(name), _) => model.observables.iter().any(|observable| {
            observable.name == name.text
                && matches!(observable.expr.ops[..], [Op::Leaf(leaf)] if is_reactant(leaf))
        }),
        _ => false,
    };
    if rule.rate.expr.leaves().filter(|&leaf| is_reactant(leaf)).count() > 1 {
        return None;
    }
    let mut product = rate;
    for _ in 0..MAX_FACTORS {
        match tree.exprs[product].0 {
            _ if is_count(product) => return Some((tree.span(product), "1")),
            ExprKind::Binary(Binary::Mul, a, b) if is_count(b) => {
                return Some((tree.span(a).end..tree.span(b).end, ""));
            }
            ExprKind::Binary(Binary::Mul, a, b) if is_count(a) => {
                return Some((tree.span(a).start..tree.span(b).start, ""));
            }
            ExprKind::Binary(Binary::Mul | Binary::Div, a, _) => product = a,
            _ => break,
        }
    }
    None
}

pub fn counted_twice<'t>(
    tree: &'t Tree<'t>,
    model: &Model,
    sources: &Sources<'t>,
) -> Vec<Diagnostic> {
    let check = |number: usize| {
        let (rule, source) = (&model.rules[number], sources.rules[number]);
        let ((Law::PerMatch, at), rates) = source.statement.rate.as_ref()? else { return None };
        let (found, rate) = (factors(model, rule), rates[usize::from(source.is_reverse)]);
        let (&Factor::Whole(atom) | &Factor::Rest(atom)) =
            found.iter().find(|&&factor| !fades(model, rule, factor))?;
        if is_crowding_death(model, rule, atom) || is_saturating_birth(model, rule, atom) {
            return None;
        }
        let name = |atom| written(model.alphabet.name(atom));
        let message = format!(
            "`{}` is counted twice: `@` already multiplies this rate by its number of copies",
            name(atom)
        );
        let warning = |help: &str| Diagnostic::warning(tree.span(rate), &message, help);
        let missing = uncounted(model, rule);
        // `@=` holds for both directions of a statement.
        let spoils_other = rates.len() > 1 && {
            let other = &model.rules[if source.is_reverse { number - 1 } else { number + 1 }];
            !missing.is_empty() || !uncounted(model, other).is_empty()
        };
        let is_rest = found.iter().any(|factor| matches!(factor, Factor::Rest(_)));
        if is_rest || spoils_other || needs_per_match(model, rule) {
            return Some(match without_count(tree, model, sources, (rule, rate)) {
                Some((span, rest)) => {
                    warning("leave the count out of the rate").fixed_by(span, rest)
                }
                None => warning(
                    "give the rate of one match; or use `@=` and the whole rate, with a count for each reactant",
                ),
            });
        }
        let product = |atoms: &[(Atom, u64)]| {
            let count = |&(atom, copies): &(Atom, u64)| match copies {
                1 => format!("count({}) * ", name(atom)),
                _ => format!("count({copies}*{}) * ", name(atom)),
            };
            atoms.iter().map(count).collect::<String>()
        };
        let as_written = format!(
            "if each copy is meant to be faster in a crowd, write `@= {}…`",
            product(reactants(rule).as_slice())
        );
        if missing.is_empty() {
            let help = format!("use `@=`, which takes it as the whole rate; {as_written}");
            return Some(warning(&help).fixed_by(at.clone(), "@="));
        }
        let mut whole = format!("@= {}", product(&missing));
        whole += &match rule.rate.expr.ops.last() {
            Some(Op::Binary(Binary::Mul | Binary::Div) | Op::Leaf(_)) => tree.text(rate).to_owned(),
            _ => format!("({})", tree.text(rate)),
        };
        let help = format!(
            "use `@=`, which takes it as the whole rate: `{}`; {as_written}",
            excerpt(&whole)
        );
        Some(warning(&help).fixed_by(at.start..tree.span(rate).end, whole))
    };
    let reads_counts = |&number: &usize| {
        model.rules[number].rate.expr.leaves().any(|leaf| !matches!(leaf, Leaf::Param(_)))
    };
    (0..model.rules.len()).filter(reads_counts).filter_map(check).take(MAX_EACH).collect()
}
