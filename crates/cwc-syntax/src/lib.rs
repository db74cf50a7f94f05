//! The CWC model language: from text to a [`Model`], with diagnostics written for students, and
//! what an editor needs of the same grammar.
//!
//! ```
//! let model = cwc_syntax::compile("init 3*a b\nrule a a => c @ 0.5").unwrap();
//! assert_eq!(model.rules.len(), 1);
//! ```

mod ast;
mod check;
mod complete;
mod diagnostic;
pub mod edit;
mod format;
mod highlight;
mod layout;
mod mistakes;
mod notation;
mod parse;
mod token;
mod words;

use cwc_core::Model;

pub use check::{Checked, check, read_term};
pub use complete::{Completion, complete};
pub use diagnostic::{Diagnostic, Fix, Severity, line_and_column};
pub use format::format;
pub use highlight::{Role, highlight};
pub use notation::{paper_notation, rule_latex, term_latex};

/// The model, or its diagnostics if one of them is an error.
pub fn compile(source: &str) -> Result<Model, Vec<Diagnostic>> {
    check(source, &[]).into_model()
}
