//! Why a step is possible, and why its rate is what it is.

use cwc_core::{
    Arrow, Law, Leaf, LocalCount, Model, Reduction, Rule, RunError, Scope, is_name_part, rounded,
    write_name,
};
use cwc_draw::Highlight;
use serde::{Deserialize, Serialize};

use super::{Choice, Stepper};

const LONGEST_TERM: usize = 400;
const MOST_COMPARED: usize = 50;

/// One step, worked out for a student.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Explanation {
    /// Which step it is.
    pub choice: Choice,
    /// Such as `~x = b`.
    pub instantiation: Vec<String>,
    /// The whole term before.
    pub from: String,
    /// The whole term after. Of a rule with chance, the one that taking the step gives.
    pub to: String,
    /// Such as `k · C(3,2) = 3k = 1.5`.
    pub working: String,
    /// What each part of the working stands for.
    pub factors: Vec<Factor>,
    /// If other instantiations give the same term: how many, and the rate of all together.
    pub alike: Option<(usize, f64)>,
    /// Its reactants, for the diagram.
    pub highlight: Highlight,
}

/// One part of the working of a rate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Factor {
    /// As it stands in the working.
    pub symbol: String,
    /// What it counts, or its value.
    pub meaning: String,
}

impl Stepper {
    /// `None` if there is no such step.
    pub fn explain(
        &mut self,
        model: &Model,
        choice: Choice,
    ) -> Result<Option<Explanation>, RunError> {
        let Some(reduction) = self.seek(model, choice)? else { return Ok(None) };
        let rule = &model.rules[choice.rule];
        let (outcome, draws) = match &rule.chance {
            Some(chance) => {
                let (term, draws) = self.drawn(model, chance, &reduction)?;
                (term.erase(&mut self.store), draws)
            }
            None => (self.reductions.outcome(model, &mut self.store, &reduction)?, Vec::new()),
        };
        let bound = rule.instantiation(&self.store, self.content(&reduction), &reduction.found);
        let instantiation = rule.variables.iter().zip(&bound).map(|(variable, term)| {
            format!("~{} = {}", variable.name, self.text(model, term, LONGEST_TERM))
        });
        let instantiation = instantiation.collect();
        let choices = self.choices(model, &reduction);
        let working = working(rule, &reduction, &choices);
        let mut factors = self.values(model, &reduction)?;
        factors.extend(choices);
        factors.extend(draws);
        let most = if rule.chance.is_some() { 0 } else { MOST_COMPARED };
        let (alike, is_all) =
            self.leading_to(model, choice.rule, &|_, term| term == outcome, most)?;
        Ok(Some(Explanation {
            choice,
            instantiation,
            from: self.text(model, &self.term, LONGEST_TERM),
            to: self.text(model, &outcome, LONGEST_TERM),
            working,
            factors,
            alike: (is_all && alike.len() > 1)
                .then(|| (alike.len() - 1, alike.iter().map(|entry| entry.1).sum())),
            highlight: self.highlight(model, &reduction),
        }))
    }

    /// The factors that count the labelled instantiations.
    fn choices(&self, model: &Model, reduction: &Reduction) -> Vec<Factor> {
        let (rule, found) = (&model.rules[reduction.rule], &reduction.found);
        let mut factors = Vec::new();
        let copies = self.reductions.contexts().list()[reduction.context].copies;
        for (ways, meaning) in [
            (copies as f64, "equal compartments in which this can happen"),
            (found.compartment_ways, "ways to choose among equal compartments"),
        ] {
            if ways != 1.0 {
                factors.push(Factor { symbol: rounded(ways), meaning: meaning.to_owned() });
            }
        }
        for (at, node) in
            rule.left.nodes.iter().enumerate().filter(|_| rule.rate.law == Law::PerMatch)
        {
            let wrap = at
                .checked_sub(1)
                .map(|at| (&node.wrap, &self.store[found.compartments[at]].wrap, " on the wrap"));
            let content = (
                &node.ground.atoms,
                &found.content(&self.store, self.content(reduction), at).atoms,
                if at > 0 { " inside" } else { "" },
            );
            for (wanted, present, site) in wrap.into_iter().chain([content]) {
                factors.extend(wanted.iter().map(|(atom, k)| {
                    let (n, name) = (present.count(atom), model.alphabet.name(atom));
                    Factor {
                        symbol: format!("C({n},{k})"),
                        meaning: format!("ways to choose {k} of {n} {name}{site}"),
                    }
                }));
            }
        }
        // A reactant that is the only one of its kind adds nothing but noise.
        let last = factors.last().cloned();
        factors.retain(|factor| factor.symbol != "C(1,1)");
        if factors.is_empty() { last.into_iter().collect() } else { factors }
    }

    /// The params and counts that the rate expression reads.
    fn values(&mut self, model: &Model, reduction: &Reduction) -> Result<Vec<Factor>, RunError> {
        let rule = &model.rules[reduction.rule];
        let content = self.content(reduction).clone();
        let wrap = self.reductions.contexts().wrap(&self.store, reduction.context).cloned();
        let locals =
            rule.local_counts(&mut self.store, (wrap.as_ref(), &content), &reduction.found)?;
        let mut factors = Vec::new();
        for leaf in rule.rate.expr.leaves().take(24) {
            let (symbol, value) = match leaf {
                Leaf::Param(param) => (model.params[param].name.clone(), self.params[param]),
                Leaf::Local(local) => {
                    (count_text(model, rule, &rule.rate.counts[local]), locals[local])
                }
                Leaf::Count(_) | Leaf::Time => continue,
            };
            let factor = Factor { symbol, meaning: format!("is {}", rounded(value)) };
            if !factors.contains(&factor) {
                factors.push(factor);
            }
        }
        if rule.rate.law == Law::Whole {
            factors.push(Factor {
                symbol: "@=".to_owned(),
                meaning: "gives the whole rate, so choices of atoms count once".to_owned(),
            });
        }
        Ok(factors)
    }
}

fn count_text(model: &Model, rule: &Rule, count: &LocalCount) -> String {
    let mut text = String::from("count(");
    let ground = &count.pattern.outermost().ground;
    text += &if count.pattern.nodes.len() == 1 {
        model.alphabet.term_text_within(&model.store, ground, 40)
    } else {
        "…".to_owned()
    };
    match count.scope {
        Scope::Before if rule.arrow == Arrow::Wrap => text += " in before",
        Scope::Before => {}
        Scope::Wrap => text += " in wrap",
        Scope::After => text += " in after",
        Scope::Variable(variable) => {
            text += " in ~";
            write_name(&mut text, &rule.variables[variable.index()].name);
        }
    }
    text + ")"
}

fn working(rule: &Rule, reduction: &Reduction, choices: &[Factor]) -> String {
    let text = rule.rate.text.as_str();
    let is_number = text.parse::<f64>().is_ok();
    let is_name = !is_number && text.chars().all(is_name_part);
    let symbol = if is_number || is_name || choices.is_empty() {
        text.to_owned()
    } else {
        format!("({text})")
    };
    let mut sides =
        vec![choices.iter().fold(symbol, |product, factor| product + " · " + &factor.symbol)];
    let ways = rounded((reduction.rate / reduction.value).round());
    if !choices.is_empty() && !is_number {
        sides.push(match text.chars().count() {
            1 => format!("{ways}{text}"),
            _ if is_name => format!("{ways} · {text}"),
            _ => format!("{ways} · {}", rounded(reduction.value)),
        });
    }
    sides.push(rounded(reduction.rate));
    sides.dedup();
    sides.join(" = ")
}
