//! Terms whose numbers of copies are expressions, and the dealing of shares.

use super::{Dice, Draw};
use crate::limits::{MAX_COMPARTMENTS, MAX_COPIES, MAX_WRITTEN_OUT};
use crate::rewrite::Side;
use crate::{Action, Atom, Expr, Leaf, Node, OpenTerm, Store, Term, Variable, number_text};

/// A term such as `2*(cell 0.5*~x | [poisson(3)]*a)`.
#[derive(Clone, Debug, Default)]
pub struct Template {
    /// As written. Each is followed by what is inside it.
    pub items: Vec<Item>,
}

/// One part of a [`Template`].
#[derive(Clone, Debug)]
pub struct Item {
    /// What it is.
    pub piece: Piece,
    /// Where it stands in the compartment around it.
    pub side: Side,
    /// The position after all that is inside it.
    pub end: usize,
}

/// What an [`Item`] is.
#[derive(Clone, Debug)]
pub enum Piece {
    /// One atom.
    Atom(Atom),
    /// All that a variable stands for.
    Variable(Variable),
    /// Holds the items of its wrap and of its content.
    Compartment,
    /// Holds one item. Between 0 and 1, and on a variable, it is a share.
    Copies {
        /// How many.
        expr: Expr,
        /// The expression as written; `None` if it is a whole number fixed before the run.
        text: Option<String>,
        /// Whether the item has draws or shares in it, so that its copies can differ.
        one_by_one: bool,
    },
}

/// A template with its numbers worked out.
#[derive(Clone, Debug)]
pub struct Drawn {
    /// Without the shares. Every compartment is a node.
    pub term: OpenTerm,
    /// In the order in which they are written.
    pub shares: Vec<Share>,
}

/// A place to which each item of a variable's value may go.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    /// Whose items.
    pub variable: Variable,
    /// Into the nodes of [`Drawn::term`].
    pub node: usize,
    /// The wrap or the content of that node.
    pub side: Side,
    /// For each item.
    pub probability: f64,
}

/// How far from 1 a sum such as `p + (1 - p)` may come out.
const ROUNDING: f64 = 1e-12;

/// Whether the sum of one variable's shares is too large, by more than rounding.
pub fn shares_exceed_one(sum: f64) -> bool {
    sum > 1.0 + ROUNDING
}

/// Items side by side that are still to be written into a node.
#[derive(Clone, Copy)]
struct Stretch {
    at: usize,
    end: usize,
    node: usize,
    /// Equal copies of each.
    copies: u64,
    /// How often the first is worked out afresh.
    times: u64,
}

impl Template {
    /// The expressions of its numbers of copies.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.items.iter().filter_map(|item| match &item.piece {
            Piece::Copies { expr, .. } => Some(expr),
            _ => None,
        })
    }

    /// Whether a variable has a number before it that is not fixed and whole.
    pub fn may_share(&self) -> bool {
        self.items.windows(2).any(|pair| {
            matches!(
                (&pair[0].piece, &pair[1].piece),
                (Piece::Copies { text: Some(_), .. }, Piece::Variable(_))
            )
        })
    }

    /// Works out its numbers. The error is a clause that says what went wrong.
    pub fn draw(&self, leaf: &dyn Fn(Leaf) -> f64, dice: &mut dyn Dice) -> Result<Drawn, String> {
        let mut nodes = vec![Node { copies: 1, ..Node::default() }];
        let (mut shares, mut sums, mut written) = (Vec::new(), Vec::new(), 0_u64);
        let mut pending =
            vec![Stretch { at: 0, end: self.items.len(), node: 0, copies: 1, times: 1 }];
        while let Some(stretch) = pending.pop() {
            let Stretch { at, end, node, copies, times } = stretch;
            if at == end {
                continue;
            }
            let item = &self.items[at];
            pending.push(match times {
                1 => Stretch { at: item.end, ..stretch },
                _ => Stretch { times: times - 1, ..stretch },
            });
            let inside = Stretch { at: at + 1, end: item.end, node, copies, times: 1 };
            match (&item.piece, item.side) {
                (&Piece::Atom(atom), Side::Wrap) => nodes[node].wrap.add(atom, copies),
                (&Piece::Atom(atom), _) => nodes[node].ground.atoms.add(atom, copies),
                (&Piece::Variable(it), Side::Wrap) => nodes[node].wrap_variables.push((it, copies)),
                (&Piece::Variable(it), _) => nodes[node].term_variables.push((it, copies)),
                (Piece::Compartment, _) => {
                    let child = nodes.len();
                    if child as u64 > MAX_COMPARTMENTS || copies > MAX_COMPARTMENTS {
                        return Err(past_limit("makes", MAX_COMPARTMENTS, "compartments"));
                    }
                    nodes[node].children.push(child);
                    nodes.push(Node { parent: node, copies, ..Node::default() });
                    pending.push(Stretch { node: child, copies: 1, ..inside });
                }
                (Piece::Copies { expr, text, one_by_one }, side) => {
                    let value = expr.draw(leaf, dice)?;
                    let variable = match self.items[at + 1].piece {
                        Piece::Variable(variable) => Some(variable),
                        _ => None,
                    };
                    if let Some(variable) = variable.filter(|_| value > 0.0 && value < 1.0) {
                        sums.resize(sums.len().max(variable.index() + 1), 0.0);
                        sums[variable.index()] += value;
                        if shares_exceed_one(sums[variable.index()]) {
                            return Err(format!(
                                "the shares of one variable add up to {}, which is more than 1",
                                number_text(sums[variable.index()])
                            ));
                        }
                        shares.push(Share { variable, node, side, probability: value });
                        continue;
                    }
                    let Some(count) = Action::whole(value) else {
                        return Err(format!(
                            "`{}` comes to {}, and a number of copies must be a whole number, zero or more{}",
                            text.as_deref().unwrap_or_default(),
                            number_text(value),
                            if variable.is_some() { ", or a share between 0 and 1" } else { "" }
                        ));
                    };
                    match count as u64 {
                        0 => {}
                        count if count > MAX_COPIES => {
                            return Err(past_limit("makes", MAX_COPIES, "copies of one item"));
                        }
                        times if *one_by_one => {
                            written += times;
                            if written > MAX_WRITTEN_OUT {
                                return Err(past_limit(
                                    "draws",
                                    MAX_WRITTEN_OUT,
                                    "items one by one",
                                ));
                            }
                            pending.push(Stretch { times, ..inside });
                        }
                        count => {
                            pending.push(Stretch { copies: copies.saturating_mul(count), ..inside })
                        }
                    }
                }
            }
        }
        Ok(Drawn { term: OpenTerm { nodes }, shares })
    }
}

fn past_limit(verb: &str, limit: u64, what: &str) -> String {
    format!("it {verb} more than {limit} {what}, which is the limit")
}

impl Drawn {
    /// Deals equal items of a variable's value among its shares, by one binomial draw for each
    /// share, and tells `give` how many a share gets.
    pub fn deal(
        shares: &[Share],
        variable: usize,
        mut items: u64,
        dice: &mut dyn Dice,
        give: &mut dyn FnMut(Share, u64),
    ) -> Result<(), String> {
        let mut left = 1.0;
        for &share in shares.iter().filter(|share| share.variable.index() == variable) {
            let dealt = if share.probability > left - ROUNDING {
                items
            } else {
                dice.roll(Draw::binomial(items, share.probability / left))? as u64
            };
            if dealt > 0 {
                give(share, dealt);
            }
            (items, left) = (items - dealt, left - share.probability);
            if items == 0 {
                break;
            }
        }
        Ok(())
    }

    /// The plain definition: deals the shares, and fills in the variables.
    pub fn instantiate(
        mut self,
        store: &mut Store,
        bound: &[Term],
        dice: &mut dyn Dice,
    ) -> Result<Term, String> {
        let nodes = &mut self.term.nodes;
        for (variable, value) in bound.iter().enumerate() {
            for (atom, copies) in value.atoms.iter() {
                Drawn::deal(&self.shares, variable, copies, dice, &mut |share, dealt| match share
                    .side
                {
                    Side::Wrap => nodes[share.node].wrap.add(atom, dealt),
                    Side::Content => nodes[share.node].ground.atoms.add(atom, dealt),
                })?;
            }
            for (id, copies) in value.compartments.iter() {
                Drawn::deal(&self.shares, variable, copies, dice, &mut |share, dealt| {
                    nodes[share.node].ground.compartments.add(id, dealt)
                })?;
            }
        }
        Ok(self.term.instantiate(store, bound))
    }
}
