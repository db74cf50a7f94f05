//! A term whose compartments never change, with its rules, as a reaction network.
//!
//! A **species** is an atom on one side of one compartment. An **embedding** gives each node of a
//! pattern a compartment, and a **reaction** is a rule with an embedding of its left side. Its
//! propensity is the rule's rate expression times a [`MatchCount`], which is left as a list of
//! factors, so that a simulator can compile it and an export can print it.
//!
//! ```
//! use cwc_core::LabelledTerm;
//! use cwc_network::{Factor, Network, Options};
//!
//! let source = "init 5*a (m |) (n |)\nrule a a (m ~x | ~X) => (m ~x | b ~X)";
//! let model = cwc_syntax::compile(source).unwrap();
//! let term = LabelledTerm::new(&model.store, &model.init);
//! let network = Network::new(&model, &term, Options::default()).unwrap();
//!
//! // Only one compartment has an `m`, so there is one reaction, and one place for `b`.
//! let names = network.species.iter().map(|species| model.alphabet.name(species.atom));
//! assert_eq!(Vec::from_iter(names), ["a", "m", "n", "b"]);
//! let [reaction] = &network.reactions[..] else { panic!() };
//! assert_eq!(reaction.changes, [(0, -2.0), (3, 1.0)]);
//! // C(a, 2) · C(m, 1)
//! let choose = |species, copies| Factor::Choose { species, shift: 0.0, copies };
//! assert_eq!(reaction.propensity.matches.factors, [choose(0, 2), choose(1, 1)]);
//! ```

#![warn(missing_docs)]

mod builder;
mod network;
mod propensity;
mod reactions;

pub use network::{Compartment, Network, NetworkError, Options, Reaction, Species};
pub use propensity::{Exactly, Factor, MatchCount, Propensity, Total};
