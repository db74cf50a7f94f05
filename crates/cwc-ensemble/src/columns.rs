//! Choosing what a run records.

use cwc_core::{Expr, Leaf, Model, Observable, Op};

/// A name that is neither an observable nor a param.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the model has no observable or param `{0}` for a column")]
pub struct NoSuchColumn(pub String);

/// Makes these observables or params the model's curves, in this order. With none, it keeps its own.
pub fn choose_columns(model: &mut Model, names: &[String]) -> Result<(), NoSuchColumn> {
    let column = |name: &String| {
        let param = || {
            let param = model.params.iter().position(|param| param.name == *name)?;
            let expr = Expr { ops: vec![Op::Leaf(Leaf::Param(param))] };
            Some(Observable { name: name.clone(), expr, atom: None })
        };
        let observable = model.observables.iter().find(|observable| observable.name == *name);
        observable.cloned().or_else(param).ok_or_else(|| NoSuchColumn(name.clone()))
    };
    if !names.is_empty() {
        model.observables = names.iter().map(column).collect::<Result<_, _>>()?;
    }
    Ok(())
}
