use crate::{Atom, Atoms, Expr, OpenTerm, Pattern, Span, Variable};

/// A stochastic rewrite rule in the paper's full form, `left ↦ right`.
///
/// The shorter arrows are written out: `a => b` is held as `a ~Z |-> b ~Z`, and `a -> b` as
/// `(a ~x | ~Y) ~Z |-> (b ~x | ~Y) ~Z`. A reversible statement gives two rules.
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub arrow: Arrow,
    pub left: Pattern,
    pub right: OpenTerm,
    pub variables: Vec<VariableInfo>,
    pub rate: Rate,
    pub place: Place,
    /// The whole statement.
    pub span: Span,
}

/// How the rule was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrow {
    /// `|->`
    Whole,
    /// `=>`
    Content,
    /// `->`. Node 1 of each side is the compartment.
    Wrap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Wrap,
    Term,
}

#[derive(Clone, Debug)]
pub struct VariableInfo {
    /// Without the `~`.
    pub name: String,
    pub kind: VariableKind,
    /// Added by writing out `=>` or `->`.
    pub implicit: bool,
}

/// The contents in which a rule applies, or a count is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Anywhere,
    Top,
    /// The content of a compartment whose wrap holds this atom.
    Inside(Atom),
}

impl Place {
    /// `wrap` is the wrap around the content, or `None` at the top level.
    pub fn admits(self, wrap: Option<&Atoms>) -> bool {
        match self {
            Place::Anywhere => true,
            Place::Top => wrap.is_none(),
            Place::Inside(atom) => wrap.is_some_and(|wrap| wrap.count(atom) > 0),
        }
    }
}

/// The paper's rate function f(t, u).
#[derive(Clone, Debug)]
pub struct Rate {
    pub law: Law,
    /// Never reads the time.
    pub expr: Expr,
    /// What the expression's [`crate::Leaf::Local`]s count.
    pub counts: Vec<LocalCount>,
    /// The expression as written.
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Law {
    /// `@`: each match fires at the rate.
    PerMatch,
    /// `@=`: choices among the copies of an atom count once.
    Whole,
}

/// `count(pattern in scope)` in a rate: the matches at the outermost level of the scope.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocalCount {
    /// Has a term variable at its outermost level, like the left side of `=>`.
    pub pattern: Pattern,
    pub scope: Scope,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// The matched content; for [`Arrow::Wrap`], the matched wrap.
    Before,
    /// What that content or wrap becomes.
    After,
    Variable(Variable),
}
