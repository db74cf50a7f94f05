//! The lines of a `check` block.

use cwc_core::{Alphabet, Store};
use cwc_syntax::read_term;

#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    pub goal: String,
    pub test: Test,
    pub line: usize,
}

/// Terms are kept as source.
#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    /// In the solution, these params take the values that the answer gives them.
    Same {
        free_params: Vec<String>,
    },
    Init(String),
    Step {
        from: String,
        to: String,
        rate: Option<f64>,
        only: bool,
    },
    Stuck(String),
    Value {
        observable: String,
        value: f64,
        term: String,
    },
    Mean {
        observable: String,
        time: f64,
        low: f64,
        high: f64,
    },
    Chain {
        states: u32,
        dead_ends: u32,
    },
    Chance {
        property: String,
        /// Whether it must have no `within`.
        ever: bool,
        low: f64,
        high: f64,
    },
}

/// It reads on from "the check …".
#[derive(Debug, thiserror::Error)]
pub enum CheckError {
    #[error("needs its goal in words, after a ` # `")]
    NoGoal,
    #[error("is not written as `{0}`")]
    OtherForm(&'static str),
    #[error(
        "has none of the forms `same`, `init`, `step`, `only`, `stuck`, `value`, `mean`, `chain` and `chance`"
    )]
    UnknownForm,
    #[error("has a fault: {0}")]
    BadTerm(String),
}

const FORMS: [&str; 9] = [
    "same but k",
    "init a b",
    "step a => b @ 0.5",
    "only a => b @ 0.5",
    "stuck a b",
    "value name = 2 in a b",
    "mean name at 1 between 47 and 53",
    "chain 10 states 1 dead",
    "chance name between 0.4 and 0.6",
];

impl Check {
    pub fn read(text: &str, line: usize) -> Result<Check, CheckError> {
        let (test, goal) = text.split_once(" # ").ok_or(CheckError::NoGoal)?;
        let form = FORMS.into_iter().find(|form| form.split(' ').next() == test.split(' ').next());
        let test = Test::read(test.trim())
            .ok_or(form.map_or(CheckError::UnknownForm, CheckError::OtherForm))?;
        let terms = match &test {
            Test::Init(term) | Test::Stuck(term) | Test::Value { term, .. } => vec![term],
            Test::Step { from, to, .. } => vec![from, to],
            _ => Vec::new(),
        };
        for term in terms {
            read_term(term, &mut Alphabet::default(), &mut Store::default())
                .map_err(|errors| CheckError::BadTerm(errors[0].message.clone()))?;
        }
        Ok(Check { goal: goal.trim().to_owned(), test, line })
    }
}

impl Test {
    fn read(text: &str) -> Option<Test> {
        let number =
            |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
        let (kind, rest) = text.split_once(' ').unwrap_or((text, ""));
        Some(match kind {
            "same" if rest.is_empty() => Test::Same { free_params: Vec::new() },
            "same" => {
                let names = rest.trim().strip_prefix("but ")?.split(',');
                Test::Same { free_params: names.map(|name| name.trim().to_owned()).collect() }
            }
            _ if rest.is_empty() => return None,
            "init" => Test::Init(rest.to_owned()),
            "stuck" => Test::Stuck(rest.to_owned()),
            "step" | "only" => {
                let (from, rest) = rest.split_once("=>")?;
                let (to, rate) = match rest.split_once('@') {
                    Some((to, rate)) => (to, Some(number(rate)?)),
                    None => (rest, None),
                };
                Test::Step { from: from.to_owned(), to: to.to_owned(), rate, only: kind == "only" }
            }
            "value" => {
                let (observable, rest) = rest.split_once('=')?;
                let (value, term) = rest.split_once(" in ")?;
                Test::Value {
                    observable: observable.trim().to_owned(),
                    value: number(value)?,
                    term: term.to_owned(),
                }
            }
            "chain" => match rest.split_whitespace().collect::<Vec<_>>()[..] {
                [states, "states", dead_ends, "dead"] => {
                    Test::Chain { states: states.parse().ok()?, dead_ends: dead_ends.parse().ok()? }
                }
                _ => return None,
            },
            "chance" => match rest.split_whitespace().collect::<Vec<_>>()[..] {
                [property, ref ever @ .., "between", low, "and", high]
                    if matches!(ever, [] | ["ever"]) =>
                {
                    Test::Chance {
                        property: property.to_owned(),
                        ever: !ever.is_empty(),
                        low: number(low)?,
                        high: number(high)?,
                    }
                }
                _ => return None,
            },
            "mean" => match rest.split_whitespace().collect::<Vec<_>>()[..] {
                [observable, "at", time, "between", low, "and", high] => Test::Mean {
                    observable: observable.to_owned(),
                    time: number(time)?,
                    low: number(low)?,
                    high: number(high)?,
                },
                _ => return None,
            },
            _ => return None,
        })
    }
}
