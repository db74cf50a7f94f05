//! The CWC model language: from text to a [`Model`], with diagnostics written for students, and
//! what an editor needs of the same grammar.
//!
//! A source is lexed (`token`), cut into statements (`layout`), has its keywords marked
//! (`keywords`), is parsed statement by statement (`parse`), and is checked (`check`, `lints`).
//! Its families are written out first (`family`).
//!
//! ```
//! let model = cwc_syntax::compile("init 3*a b\nrule a a => c @ 0.5").unwrap();
//! assert_eq!(model.rules.len(), 1);
//!
//! let errors = cwc_syntax::compile("param rate = 1\nrule a => b @ rat").unwrap_err();
//! assert_eq!(errors[0].help, "did you mean `rate`?");
//! ```

#![warn(missing_docs)]

mod ast;
mod check;
mod complete;
mod diagnostic;
pub mod edit;
mod family;
mod format;
mod highlight;
mod keywords;
mod latex;
mod layout;
mod lints;
mod mistakes;
mod notation;
mod parse;
mod size;
mod token;

use cwc_core::Model;

pub use check::{Checked, FUNCTIONS, check, is_no_longer_than, is_whole, read, read_term};
pub use complete::{Completion, complete};
pub use diagnostic::{Diagnostic, Fix, Severity, line_and_column};
pub use format::format;
pub use highlight::{Role, highlight};
pub use latex::{rule_latex, term_latex};
pub use notation::paper_notation;

/// The model, or its diagnostics if one of them is an error.
pub fn compile(source: &str) -> Result<Model, Vec<Diagnostic>> {
    read(source, &[]).into_model()
}
