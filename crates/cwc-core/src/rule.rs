use std::sync::Arc;

use crate::chance::Chance;
use crate::{Atom, Atoms, Expr, OpenTerm, Pattern, Span, Variable};

/// A stochastic rewrite rule in the paper's full form, `left ↦ right`.
///
/// The shorter arrows are written out: `a => b` is held as `a ~Z |-> b ~Z`, and `a -> b` as
/// `(a ~x | ~Y) ~Z |-> (b ~x | ~Y) ~Z`. A reversible statement gives two rules.
#[derive(Clone, Debug)]
pub struct Rule {
    /// As written, or made up; the backward rule of `r` is `r (reverse)`.
    pub name: String,
    /// How it was written.
    pub arrow: Arrow,
    /// What a content must equal.
    pub left: Pattern,
    /// What that content becomes. With `chance` it is only the shape of that, in which each share
    /// and each computed number of copies stands as one copy.
    pub right: OpenTerm,
    /// The right side, if it is worked out at each firing.
    pub chance: Option<Arc<Chance>>,
    /// By [`Variable::index`].
    pub variables: Vec<VariableInfo>,
    /// How fast each match fires.
    pub rate: Rate,
    /// The contents in which it applies.
    pub place: Place,
    /// The whole statement.
    pub span: Span,
}

impl Rule {
    /// Whether this is the way back of `forward`. Their span does not tell, since a family shares one.
    pub fn is_reverse_of(&self, forward: &Rule) -> bool {
        self.span == forward.span && self.name.strip_prefix(&forward.name) == Some(" (reverse)")
    }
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

/// What a variable may stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    /// Atoms of a wrap.
    Wrap,
    /// Atoms and compartments of a content.
    Term,
}

/// One variable of a rule.
#[derive(Clone, Debug)]
pub struct VariableInfo {
    /// Without the `~`.
    pub name: String,
    /// Given by its position.
    pub kind: VariableKind,
    /// Added by writing out `=>` or `->`.
    pub implicit: bool,
}

/// The contents in which a rule applies, or a count is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// Every content, the top level included.
    Anywhere,
    /// The top level alone.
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
    /// What the expression is multiplied by.
    pub law: Law,
    /// Reads the time only under `ode`.
    pub expr: Expr,
    /// What the expression's [`crate::Leaf::Local`]s count.
    pub counts: Vec<LocalCount>,
    /// The expression as written.
    pub text: String,
}

/// How the value of a rate expression makes a rate.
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
    /// Where it is counted.
    pub scope: Scope,
}

/// What a [`LocalCount`] looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// The matched content; for [`Arrow::Wrap`], the matched wrap.
    Before,
    /// What that content or wrap becomes.
    After,
    /// The wrap around the matched content, which is empty at the top level.
    Wrap,
    /// What the variable stands for.
    Variable(Variable),
}
