//! The Calculus of Wrapped Compartments: terms, patterns, rules and rates, and the plain definition
//! of a step that every faster path is tested against.
//!
//! Nothing here recurses on the depth of a term or an expression. Both are flat arenas, because a
//! Turing tape nests one compartment per cell.

mod atom;
mod condition;
mod context;
mod error;
mod expr;
mod labelled;
pub mod limits;
mod matching;
mod model;
mod open_term;
mod order;
mod print;
mod reduction;
mod rule;
mod term;
mod time;

pub use atom::{Alphabet, Atom, Atoms, Multiset};
pub use condition::{Condition, Truth};
pub use context::{Context, Contexts};
pub use error::RunError;
pub use expr::{Binary, Expr, Leaf, Op, Unary};
pub use labelled::{Label, LabelledTerm};
pub use matching::{Match, Matches, binomial, count_matches};
pub use model::{
    Action, Count, Event, Formula, Model, Observable, Param, Property, Settings, Span, Sweep,
    Trigger,
};
pub use open_term::{Instantiation, Node, OpenTerm, Pattern, Variable};
pub use order::dependency_order;
pub use print::{is_name_part, is_name_start, number_text, quote, significant, write_name};
pub use reduction::{Reduction, Reductions, Step, count, observe, steps};
pub use rule::{Arrow, Law, LocalCount, Place, Rate, Rule, Scope, VariableInfo, VariableKind};
pub use term::{Compartment, CompartmentId, Store, Term};
pub use time::occurrence;
