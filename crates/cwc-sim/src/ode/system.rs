//! The equations of a model, compiled.

use std::sync::Arc;

use cwc_core::events::conditions;
use cwc_core::{Leaf, Model, RunError};
use cwc_network::{Network, NetworkError, Options};

use super::code::{Code, Digits};
use super::graph::{Node, TIME, reads};
use super::refusal;
use super::start::Start;
use super::translate::{NoLimit, Purpose, Switch, Translator};

/// The solver holds three square matrices, which take 600 MB at this size.
const MAX_STATES: usize = 5_000;
const MAX_NODES: usize = 10_000_000;

/// Adds `factor` times a register to one place of a vector or a matrix.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub at: u32,
    pub node: Node,
    pub factor: f64,
}

#[derive(Debug)]
pub struct System {
    pub model: Arc<Model>,
    pub network: Network,
    /// At the start of a run.
    pub registers: Vec<f64>,
    /// The register of each species, of each param, of each reaction and of each count.
    pub amounts: Vec<Node>,
    pub params: Vec<Node>,
    pub fluxes: Vec<Node>,
    pub counts: Vec<Node>,
    /// The species that the solver moves, in its order, and their registers.
    pub species: Vec<usize>,
    pub states: Vec<Node>,
    pub switches: Vec<Switch>,
    /// See [`Translator::released`].
    pub released: Node,
    /// Works out all that is held between turns.
    pub held_code: Code,
    pub flux_code: Code,
    pub count_code: Code,
    pub switch_code: Code,
    jacobian_code: Code,
    changes: Vec<Term>,
    jacobian: Vec<Term>,
}

impl System {
    pub fn new(model: &Arc<Model>, start: &Start, params: &[f64]) -> Result<System, RunError> {
        let network = network(model, start)?;
        let mut amounts = vec![0.0; network.species.len()];
        for (compartment, own) in start.amounts.iter().enumerate() {
            for &(side, atom, amount) in own {
                if let Some(species) = network.find(compartment, side, atom) {
                    amounts[species] += amount;
                }
            }
        }
        let no_limit = |subject: &str, NoLimit(species)| {
            let atom = model.alphabet.name(network.species[species].atom);
            refusal(&format!(
                "{subject} has an exact match or a place that depends on `{atom}`, which changes; give each wrap and content a variable, and name places by atoms that stay"
            ))
        };
        let mut translator = Translator::new(model, &network, &amounts, params);
        let (mut fluxes, mut changes, starting) = (Vec::new(), Vec::new(), model.param_values());
        for reaction in &network.reactions {
            let subject = || format!("rule `{}`", model.rules[reaction.rule].name);
            let made = translator.reaction(reaction, &starting);
            let (flux, own) = made.map_err(|cause| no_limit(&subject(), cause))?;
            fluxes.push(flux);
            changes.extend(own);
        }
        for (event, condition) in conditions(model) {
            // The schedule knows when the others turn.
            let reads_counts = condition.expr().leaves().any(|it| matches!(it, Leaf::Count(_)));
            if reads_counts || !condition.is_linear() {
                let value = translator.expr(condition.expr(), &[], Purpose::Condition);
                let value = value.map_err(|it| no_limit(&format!("event `{}`", event.name), it))?;
                translator.truth(value, Purpose::Condition);
            }
        }
        let counts = (0..model.counts.len()).map(|count| translator.count(count, Purpose::Sample));
        let counts: Vec<_> =
            counts.collect::<Result<_, _>>().map_err(|it| no_limit("a `count`", it))?;

        let Translator {
            mut graph, amounts: nodes, params: param_nodes, switches, released, ..
        } = translator;
        let moves = |&species: &usize| graph.at(nodes[species]).reads == reads::STATE;
        let mut species = Vec::from_iter((0..nodes.len()).filter(moves));
        if species.len() > MAX_STATES {
            return Err(refusal(&format!(
                "{} amounts change, counting each compartment, and the limit is {MAX_STATES}",
                species.len()
            )));
        }
        let outputs = Vec::from_iter(changes.iter().map(|change| change.1));
        let gradients = graph.gradients(&outputs, MAX_NODES).ok_or_else(|| {
            refusal(&format!(
                "its Jacobian takes more than {MAX_NODES} operations, which is the limit"
            ))
        })?;
        // Eliminating the species with few links first keeps the factors of the matrix sparse.
        let mut links = vec![0; graph.entries.len()];
        for (change, gradient) in changes.iter().zip(&gradients) {
            links[nodes[change.0] as usize] += gradient.len();
            gradient.iter().for_each(|&(input, _)| links[input as usize] += 1);
        }
        species.sort_by_key(|&species| links[nodes[species] as usize]);
        let states = Vec::from_iter(species.iter().map(|&species| nodes[species]));
        let mut rows = vec![0; graph.entries.len()];
        states.iter().zip(0..).for_each(|(&node, row)| rows[node as usize] = row);
        let (mut terms, mut jacobian) = (Vec::new(), Vec::new());
        for (&(species, node, factor), gradient) in changes.iter().zip(&gradients) {
            let row = rows[nodes[species] as usize];
            terms.push(Term { at: row, node, factor });
            for &(input, node) in gradient {
                let at = rows[input as usize] * states.len() as u32 + row;
                jacobian.push(Term { at, node, factor });
            }
        }

        let all = 0..graph.entries.len() as Node;
        let mut registers = Vec::from_iter(all.clone().map(|it| graph.value(it).unwrap_or(0.0)));
        for (&node, &value) in nodes.iter().zip(&amounts).chain(param_nodes.iter().zip(params)) {
            registers[node as usize] = value;
        }
        let held = all.filter(|&node| graph.at(node).reads == reads::HELD);
        let code = |outputs: &mut dyn Iterator<Item = Node>, digits| {
            Code::new(&graph, outputs, reads::MOVING, digits)
        };
        Ok(System {
            held_code: Code::new(&graph, held, reads::HELD, Digits::Same),
            flux_code: code(&mut fluxes.iter().chain(&outputs).copied(), Digits::Fast),
            jacobian_code: code(&mut jacobian.iter().map(|term| term.node), Digits::Fast),
            count_code: code(&mut counts.iter().copied(), Digits::Same),
            switch_code: code(&mut switches.iter().map(|switch| switch.test), Digits::Same),
            model: model.clone(),
            amounts: nodes,
            params: param_nodes,
            changes: terms,
            network,
            registers,
            fluxes,
            counts,
            species,
            states,
            switches,
            released,
            jacobian,
        })
    }

    pub fn load(&self, registers: &mut [f64], time: f64, state: &[f64]) {
        registers[TIME as usize] = time;
        self.states.iter().zip(state).for_each(|(&node, &value)| registers[node as usize] = value);
    }

    pub fn state(&self, registers: &[f64]) -> Vec<f64> {
        self.states.iter().map(|&node| registers[node as usize]).collect()
    }

    /// The derivative of the state that is loaded. Says whether it is finite.
    pub fn slopes(&self, registers: &mut [f64], slopes: &mut [f64]) -> bool {
        self.flux_code.run(registers);
        slopes.fill(0.0);
        for &Term { at, node, factor } in &self.changes {
            slopes[at as usize] += factor * registers[node as usize];
        }
        slopes.iter().fold(true, |all, slope| all & slope.is_finite())
    }

    /// Shows `add` the terms of the Jacobian, each with its place in the order of columns. One that
    /// is not finite, as that of a root is at zero, is left out: Newton's method needs only a guess.
    pub fn jacobian(&self, registers: &mut [f64], mut add: impl FnMut(usize, f64)) {
        self.jacobian_code.run(registers);
        for &Term { at, node, factor } in &self.jacobian {
            let value = factor * registers[node as usize];
            if value.is_finite() {
                add(at as usize, value);
            }
        }
    }

    /// Gives each switch the mode that its test asks for, and works out all that is held.
    pub fn settle(&self, registers: &mut [f64]) {
        // A test reads only the modes before it, so each pass settles one more at least.
        for _ in 0..=self.switches.len() {
            self.held_code.run(registers);
            self.switch_code.run(registers);
            let mut is_settled = true;
            for switch in &self.switches {
                let (Some(mode), value) = (switch.mode, registers[switch.test as usize]) else {
                    continue;
                };
                is_settled &=
                    is_same(std::mem::replace(&mut registers[mode as usize], value), value);
            }
            if is_settled {
                break;
            }
        }
    }

    /// What one step of the solver costs, in units of a budget.
    pub fn step_cost(&self) -> u64 {
        10 + (self.flux_code.len() / 20 + self.states.len() + self.states.len().pow(2) / 200) as u64
    }
}

pub fn is_same(a: f64, b: f64) -> bool {
    a == b || a.is_nan() && b.is_nan()
}

fn network(model: &Model, start: &Start) -> Result<Network, RunError> {
    let options = Options { fires_without_reactants: true, ..Options::default() };
    Network::new(model, &start.shape, options).map_err(|error| match error {
        NetworkError::ChangesStructure(rule) => {
            let rule = &model.rules[rule];
            let what = match rule.chance {
                Some(_) => "has shares, computed compartments or `with` on its right side",
                None => "makes, removes or moves a compartment, or what a variable holds",
            };
            refusal(&format!("rule `{}` {what}; use `method exact`", rule.name))
        }
        NetworkError::TooLarge => refusal("its rules apply in too many ways to write each out"),
    })
}
