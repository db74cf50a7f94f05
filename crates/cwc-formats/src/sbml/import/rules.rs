//! Writing reactions as rules.

use cwc_core::{Binary, Condition, Expr, Law, Leaf, Op, Unary};
use rustc_hash::FxHashMap;

use super::Importer;
use super::components::comment;
use super::direction::{Directions, Signs};
use super::polynomial::Polynomial;
use super::quantities::{Form, symbol};
use super::reactions::{Change, Gains, Reaction};
use super::xml::at;
use crate::sbml::formula::{TIME, binary, fold_parts, is, number, times, unary};
use crate::source::{Source, written};

/// One direction of a reaction.
struct Rule {
    changes: Vec<Change>,
    law: Law,
    rate: Expr,
}

/// Params that timed events turn from 0 to 1, standing in a rate for `time >= T`.
#[derive(Default)]
struct Switches {
    params: FxHashMap<String, usize>,
    events: Source,
}

impl Rule {
    /// `full` has its observables written out, and `named` is the same rate as it reads best.
    fn new(changes: &[Change], full: &Expr, named: &Expr) -> Rule {
        let polynomial = Polynomial::of(full);
        Self::by_mass_action(changes, &polynomial).unwrap_or_else(|| {
            // `@=` waits for its left side. SBML waits only for what is used up on balance.
            let needed = |change @ &Change { atom, takes, gives, .. }: &Change| {
                let kept = takes.min(gives);
                let waits = kept.min((takes == kept && polynomial.vanishes_without(atom)).into());
                Change { takes: takes - kept + waits, gives: gives - kept + waits, ..*change }
            };
            Rule {
                changes: changes.iter().map(needed).collect(),
                law: Law::Whole,
                rate: Polynomial::cancelled(full).unwrap_or_else(|| named.clone()),
            }
        })
    }

    /// Whatever the law counts but the reaction does not use up stands on both sides.
    fn by_mass_action(changes: &[Change], polynomial: &Polynomial<'_>) -> Option<Rule> {
        let law = polynomial.mass_action()?;
        let mut changes = changes.to_vec();
        for &(atom, _) in &law.orders {
            if changes.iter().all(|change| change.atom != atom) {
                changes.push(Change { atom, takes: 0, gives: 0, is_reversed: false });
            }
        }
        for Change { atom, takes, gives, .. } in &mut changes {
            let order = law.orders.iter().find(|order| order.0 == *atom).map_or(0, |order| order.1);
            if order.saturating_add(*gives) < *takes {
                return None;
            }
            (*takes, *gives) = (order, gives.saturating_add(order) - *takes);
        }
        Some(Rule { changes, law: Law::PerMatch, rate: law.constant })
    }
}

/// Whether a rate looks like that of the products turning back into the reactants.
fn undoes(rate: &Expr, changes: &[Change]) -> bool {
    let rate = Polynomial::of(rate);
    changes.iter().any(|change| change.takes > 0)
        && changes.iter().any(|change| change.takes == 0 && rate.vanishes_without(change.atom))
}

impl<'a> Importer<'a> {
    /// The rules, and the events that switch their rates.
    pub(super) fn write_reactions(&mut self, reactions: &[Reaction<'a>]) -> (Source, Source) {
        let (mut source, mut switches) = (Source::default(), Switches::default());
        for reaction in reactions {
            if !source.is_full() {
                self.write_reaction(reaction, &mut switches, &mut source);
            }
        }
        (source, switches.events)
    }

    fn write_reaction(
        &mut self,
        reaction: &Reaction<'a>,
        switches: &mut Switches,
        source: &mut Source,
    ) -> Option<()> {
        let (origin, name) = (at(reaction.node), self.label(reaction.node, "reaction"));
        let (changes, gains) = self.changes(reaction)?;
        let mut comment = comment(reaction.node);
        if gains.is_empty() && changes.iter().all(|change| change.takes == change.gives) {
            let comment = format!("Reaction {name} changes no amount, so it needs no rule.");
            source.line(origin, "", &comment);
            return Some(());
        }
        let law = times(symbol(reaction.rate), &self.steps_per_unit(reaction));
        let mut full = self.resolve(&law, Form::Full, origin)?;
        let mut named = self.resolve(&law, Form::Named, origin)?;
        if full.leaves().any(|leaf| leaf == Leaf::Time) {
            full = self.without_time(&full, &name, origin, switches)?;
            named = full.clone();
        }
        let rules = self.rules(reaction, &name, &changes, &full, &named);
        let texts: Vec<_> = rules.iter().map(|rule| self.rule_parts(rule, &gains)).collect();
        let mut write = |name: &str, [left, right, sign, rate]: &[String; 4], arrow, more: &str| {
            let text =
                format!("rule {}: {left} {arrow} {right} {sign} {rate}{more}", written(name));
            source.line(origin, &text, &std::mem::take(&mut comment));
        };
        match &texts[..] {
            [forward, [left, right, sign, rate]]
                if [right, left, sign] == [&forward[0], &forward[1], &forward[2]] =>
            {
                write(&name, forward, "<=>", &format!(", {rate}"));
            }
            _ => {
                for (nth, text) in texts.iter().enumerate() {
                    let name = if nth == 0 {
                        name.clone()
                    } else {
                        self.labels.fresh(&format!("{name}_reverse"))
                    };
                    write(&name, text, "=>", "");
                }
            }
        }
        Some(())
    }

    /// One rule for each direction that the reaction can take.
    fn rules(
        &mut self,
        reaction: &Reaction<'a>,
        name: &str,
        changes: &[Change],
        full: &Expr,
        named: &Expr,
    ) -> Vec<Rule> {
        let whole = Rule::new(changes, full, named);
        let most: FxHashMap<_, _> =
            changes.iter().map(|c| (c.atom, c.takes.max(c.gives))).collect();
        let stoichiometry = |atom| most.get(&atom).copied().unwrap_or(0);
        let signs = Signs { quantities: &self.quantities, stoichiometry: &stoichiometry };
        let is_safe = |rule: &Rule, full: &Expr| {
            signs
                .invariants(if rule.law == Law::PerMatch { &rule.rate } else { full })
                .never_negative
        };
        if is_safe(&whole, full) {
            return vec![whole];
        }
        let reversed: Vec<_> = changes
            .iter()
            .map(|c| Change { takes: c.gives, gives: c.takes, is_reversed: true, ..*c })
            .collect();
        let mut directions = signs.directions(full);
        if !reaction.reversible {
            // Only a law with the products in its way back is a net rate. Any other keeps its noise.
            directions =
                directions.filter(|it| it.backward.as_ref().is_some_and(|it| undoes(it, changes)));
            if directions.is_some() {
                let message = format!(
                    "reaction `{name}` is not marked reversible, but its law is forward − backward; it runs both ways"
                );
                self.report.warn(at(reaction.node), message);
            }
        } else if directions.is_none() {
            let message = format!(
                "the law of reversible reaction `{name}` is not of the form forward − backward; it runs in the direction of its sign, so fluctuations may be too small"
            );
            self.report.warn(at(reaction.node), message);
        }
        let Directions { forward, backward } = directions
            .unwrap_or_else(|| Directions { forward: Some(full.clone()), backward: None });
        let (mut rules, mut overshoots) = (Vec::new(), Vec::new());
        for (rate, along, against) in
            [(forward, changes, &reversed[..]), (backward, &reversed, changes)]
        {
            let Some(rate) = rate else { continue };
            let rule = Rule::new(along, &rate, &rate);
            if is_safe(&rule, &rate) {
                rules.push(rule);
                continue;
            }
            // Where a direction's own rate is negative, it runs the other way.
            let rate = Polynomial::cancelled(&rate).unwrap_or(rate);
            let clipped = |changes, rate| {
                let rate = binary(Binary::Max, number(0.0), &rate);
                Rule::new(changes, &rate, &rate)
            };
            rules.push(clipped(along, rate.clone()));
            overshoots.push(clipped(against, unary(Unary::Neg, rate)));
        }
        rules.extend(overshoots);
        rules
    }

    /// The left side, the right side, `@` or `@=`, and the rate.
    fn rule_parts(&mut self, rule: &Rule, gains: &Gains) -> [String; 4] {
        let mut sides = [Vec::new(), Vec::new()];
        for &Change { atom, takes, gives, is_reversed } in &rule.changes {
            let mut copies = [takes, gives].map(|copies| number(copies as f64));
            if let Some(gain) = gains.get(&atom) {
                // Mass action fixes the left side.
                let is_left = rule.law == Law::Whole && takes > gives;
                let (mut more, mut is_less) = (gain.clone(), is_left != is_reversed);
                if more.ops.pop_if(|last| *last == Op::Unary(Unary::Neg)).is_some() {
                    is_less = !is_less;
                }
                let other = number(if is_left { gives } else { takes } as f64);
                copies[usize::from(!is_left)] = match is_less {
                    false if is(&other, 0.0) => more,
                    _ => binary(if is_less { Binary::Sub } else { Binary::Add }, other, &more),
                };
            }
            for (side, copies) in sides.iter_mut().zip(copies).filter(|it| !is(&it.1, 0.0)) {
                side.push(self.quantities.item_text(&copies, atom));
            }
        }
        let [left, right] =
            sides.map(|side| if side.is_empty() { "0".into() } else { side.join(" ") });
        let sign = if rule.law == Law::Whole { "@=" } else { "@" };
        [left, right, sign.to_owned(), self.quantities.text(&rule.rate)]
    }

    /// Puts a switch for each comparison of the time that is linear in it. Any other use is refused.
    fn without_time(
        &mut self,
        law: &Expr,
        name: &str,
        at: usize,
        switches: &mut Switches,
    ) -> Option<Expr> {
        let mut ops = Vec::new();
        // Each part gives where it starts in `ops`, and what it was.
        fold_parts(law, |part, operands: Vec<(usize, &[Op])>| {
            use Binary::*;
            let (op, start) =
                (part[part.len() - 1], operands.first().map_or(ops.len(), |first| first.0));
            let comparison = match (op, &operands[..]) {
                (Op::Binary(op @ (Less | LessEq | Greater | GreaterEq)), &[(_, a), (_, b)])
                    if a == TIME || b == TIME =>
                {
                    let limit = Expr { ops: if a == TIME { b } else { a }.to_vec() };
                    self.quantities
                        .is_fixed(&limit)
                        .then(|| (limit, matches!(op, Less | LessEq) == (a == TIME)))
                }
                _ => None,
            };
            if let Some((limit, before)) = comparison {
                ops.truncate(start);
                ops.extend(self.switch(&limit, at, switches).ops);
                if before {
                    ops.push(Op::Unary(Unary::Not));
                }
            } else if matches!(op, Op::Binary(op) if op.is_comparison())
                && ops[start..].contains(&TIME[0])
                && Condition::new(Expr { ops: part.to_vec() }).is_some()
            {
                ops.truncate(start);
                ops.extend(self.toggle(&Expr { ops: part.to_vec() }, at, switches).ops);
            } else {
                ops.push(op);
            }
            (start, part)
        });
        if ops.contains(&TIME[0]) {
            let message = format!(
                "the kinetic law of reaction `{name}` changes continuously with the time, which needs the method `ode`; under `exact` it may only compare the time, as in `time < 10`"
            );
            return self.report.fail(at, message);
        }
        Some(Expr { ops })
    }

    /// A param that events keep equal to a condition.
    fn toggle(&mut self, condition: &Expr, at: usize, switches: &mut Switches) -> Expr {
        self.prefers_ode = Some("a kinetic law works with the time".into());
        symbol(*switches.params.entry(self.quantities.text(condition)).or_insert_with_key(|test| {
            let comment = "set by events, since a rate cannot read the time";
            let param = self.quantities.add_flag("switch", 0.0, at, comment);
            let name = self.quantities.name(param);
            for (end, test, value) in [("on", test.clone(), 1), ("off", format!("not ({test})"), 0)]
            {
                let label = self.labels.fresh(&format!("{name}_{end}"));
                switches.events.event(
                    at,
                    &label,
                    &format!("when {test} do set param {name} = {value}"),
                    "",
                );
            }
            param
        }))
    }

    fn switch(&mut self, limit: &Expr, at: usize, switches: &mut Switches) -> Expr {
        let (mut time, value) = (self.quantities.text(limit), self.quantities.value(limit));
        if limit.leaves().next().is_none() && (value <= 0.0 || !value.is_finite()) {
            return number(f64::from(value <= 0.0));
        } else if value < 0.0 {
            time = format!("max(0, {time})");
        }
        symbol(*switches.params.entry(time).or_insert_with_key(|time| {
            let is_word = time.len() < 40 && time.chars().all(cwc_core::is_name_part);
            let preferred = format!("after_{}", if is_word { time } else { "switch" });
            let comment = "set by an event, since a rate cannot read the time";
            let param = self.quantities.add_flag(&preferred, 0.0, at, comment);
            let (label, name) = (self.labels.fresh(&preferred), self.quantities.name(param));
            switches.events.event(at, &label, &format!("at {time} do set param {name} = 1"), "");
            param
        }))
    }
}
