//! The Calculus of Wrapped Compartments: terms, patterns, rules and rates, and the plain definition
//! of a step that every faster path is tested against.
//!
//! Two copies of `b` on one wrap and one on another give a rule two outcomes, at twice and once its rate:
//!
//! ```
//! let source = "init a (b b | c) (b | c)\nrule a (b ~x | ~X) => (a b ~x | ~X) @ 0.5";
//! let model = cwc_syntax::compile(source).unwrap();
//! let mut store = model.store.clone();
//! let steps = cwc_core::steps(&model, &mut store, &model.init, &[]).unwrap();
//! let mut outcomes: Vec<_> =
//!     steps.iter().map(|step| (model.alphabet.term_text(&store, &step.term), step.rate)).collect();
//! outcomes.sort_by(|a, b| a.1.total_cmp(&b.1));
//! assert_eq!(outcomes, [("(2*b | c) (a b | c)".into(), 0.5), ("(a 2*b | c) (b | c)".into(), 1.0)]);
//! ```
//!
//! A **step** is the firing of a rule, and an **event** is an intervention from outside the calculus.
//!
//! Nothing here recurses on the depth of a term or an expression. Both are flat arenas, because a
//! Turing tape nests one compartment per cell.

#![warn(missing_docs)]

mod atom;
pub mod chance;
mod condition;
mod context;
mod editable;
mod error;
pub mod events;
mod expr;
mod functions;
mod labelled;
pub mod limits;
mod matching;
mod method;
mod model;
mod open_term;
mod order;
mod params;
mod print;
mod quantity;
mod quiet;
mod reduction;
pub mod rewrite;
mod rule;
mod term;
mod time;

pub use atom::{Alphabet, Atom, Atoms, Multiset};
pub use condition::{Condition, Truth};
pub use context::{Context, Contexts};
pub use editable::EditableTerm;
pub use error::RunError;
pub use expr::{Binary, Expr, Leaf, Op, Unary};
pub use labelled::{Label, LabelledTerm};
pub use matching::{Match, Matches, binomial, count_matches};
pub use method::{Method, RealAmounts, RealCopies};
pub use model::{
    Action, Count, Event, Formula, Model, Observable, Param, Property, Settings, Span, Sweep,
    Trigger,
};
pub use open_term::{Instantiation, Node, OpenTerm, Pattern, Variable};
pub use order::dependency_order;
pub use params::ParamDefinitions;
pub use print::{
    is_name_part, is_name_start, number_text, quote, rounded, significant, write_name,
};
pub use quantity::{Histogram, Quantity};
pub use reduction::{Reduction, Reductions, Step, observe, steps};
pub use rule::{Arrow, Law, LocalCount, Place, Rate, Rule, Scope, VariableInfo, VariableKind};
pub use term::{Compartment, CompartmentId, Store, Term};
