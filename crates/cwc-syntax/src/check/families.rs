//! Writes out the families of a source, once the params that bound them are known.

use cwc_core::limits::{MAX_MEMBERS, MAX_SOURCE_BYTES};
use cwc_core::{Expr, Leaf, Model, Op, Span, is_name_part, number_text, quote, write_name};

use super::exprs::Usage;
use super::{Checked, Checker, is_whole};
use crate::Diagnostic;
use crate::ast::{ExprId, ExprKind, Statement, Values};
use crate::diagnostic::{excerpt, written};
use crate::family::{Family, Member, Origins, Slot, is_family, parse_family};
use crate::parse::{MAX_DIAGNOSTICS, Parsed, parse_spans};
use crate::token::{is_quote, statement_lexemes};

/// How many bytes of templates and values may be gone through for each that may be written.
const WORK_PER_BYTE: usize = 4;

/// A source without families.
#[derive(Default)]
pub struct WrittenOut {
    /// Lacks the families that have errors.
    pub text: String,
    pub origins: Origins,
    /// About the written text.
    diagnostics: Vec<Diagnostic>,
    /// The params that stand outside families, each with whether one reads it, and as a whole number.
    params: Vec<(String, bool, bool)>,
    pub is_too_large: bool,
}

/// `most_bytes` bounds the text, and the work with it.
pub fn write_out(
    source: &str,
    statements: &[Span],
    overrides: &[(String, f64)],
    most_bytes: usize,
) -> WrittenOut {
    let params = statements.iter().filter(|span| source[span.start..].starts_with("param"));
    let Parsed { mut tree, statements: params, broken, diagnostics: mut param_errors, .. } =
        parse_spans(source, Default::default(), Ok(params.cloned().collect()));
    let (mut out, mut families) = (WrittenOut::default(), Vec::new());
    for span in statements.iter().filter(|span| is_family(source, span)) {
        if out.diagnostics.len() >= MAX_DIAGNOSTICS {
            families.push((span, None));
            continue;
        }
        let family = parse_family(&mut tree, span).map_err(|error| out.diagnostics.push(error));
        families.push((span, family.ok()));
    }
    let no_origins = Origins::default();
    let mut checker = Checker::new(&tree, Model::default(), Vec::new(), &no_origins);
    // An override may be of a param that a family declares.
    let is_declared = |name: &str| {
        params.iter().any(|it| matches!(&it.0, Statement::Param(own, _) if own.text == name))
    };
    let overrides: Vec<_> = overrides.iter().filter(|it| is_declared(&it.0)).cloned().collect();
    checker.define(&params, &broken, &overrides);
    // These may only lack a param that a family declares, so they count only if a family fails.
    param_errors.append(&mut checker.diagnostics);
    param_errors.retain(Diagnostic::is_error);
    checker.failed = false;
    out.params = checker.model.params.iter().map(|it| (it.name.clone(), false, false)).collect();
    let mut writer = Writer {
        checker,
        out,
        most_bytes,
        work: 0,
        values_taken: 0,
        values: Vec::new(),
        formulas: vec![None; tree.exprs.len()],
    };
    let mut done = 0;
    for (span, family) in &families {
        writer.copy(done..span.start);
        done = span.end;
        if let Some(family) = family
            && !writer.out.is_too_large
            && writer.family(family).is_none()
            && !writer.checker.diagnostics.iter().any(Diagnostic::is_error)
        {
            writer.out.diagnostics.append(&mut param_errors);
        }
    }
    writer.copy(done..source.len());
    let mut bodies = families.iter().filter_map(|it| Some(&it.1.as_ref()?.statement));
    if bodies.any(|body| matches!(body, Statement::Param(..))) {
        for error in &mut writer.checker.diagnostics {
            if error.message.starts_with("there is no param") {
                error.help = "an index can only be worked out from params outside families".into();
            }
        }
    }
    writer.out.diagnostics.append(&mut writer.checker.diagnostics);
    writer.out
}

impl WrittenOut {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Turns what was made of the text into what is made of the source.
    pub fn finish(self, checked: &mut Checked) {
        self.origins.lead_back(checked);
        if self.has_errors() {
            // Whatever else is wrong may only follow from the members that are missing.
            (checked.diagnostics, checked.init_is_valid) = (Vec::new(), false);
        }
        checked.diagnostics.extend(self.diagnostics);
        let mut own = self.params.iter().peekable();
        for (at, param) in checked.model.params.iter_mut().enumerate() {
            if let Some(&(_, true, whole)) = own.next_if(|it| it.0 == param.name) {
                checked.params.built_in.push(at);
                param.whole |= whole;
            }
        }
    }
}

#[derive(Clone)]
enum Value {
    Number(f64),
    Name(String),
}

struct Writer<'t> {
    checker: Checker<'t>,
    out: WrittenOut,
    most_bytes: usize,
    work: usize,
    values_taken: usize,
    /// Of the indices, from the outermost.
    values: Vec<Value>,
    /// By [`ExprId`]. A [`Leaf::Local`] is an index.
    formulas: Vec<Option<Expr>>,
}

impl<'t> Writer<'t> {
    fn copy(&mut self, span: Span) {
        self.out.origins.add(self.out.text.len(), span.clone(), true);
        self.out.text += &self.checker.tree.source[span];
    }

    fn family(&mut self, family: &'t Family) -> Option<()> {
        let source = self.checker.tree.source;
        if let Some(span) = &family.bare_index {
            let index = &source[span.clone()];
            let message = format!("`{index}` is an atom here, and not the value of the index");
            let help = format!("write `{{{index}}}` for the value, or `\"{index}\"` for the atom");
            let warning = Diagnostic::warning(span.clone(), message, help);
            self.checker.report(warning.replaced_by(format!("{{{index}}}")));
        }
        // On one line, so that no spliced name can start a statement.
        let mut body = String::new();
        for lexeme in statement_lexemes(source, &family.body) {
            let gap = lexeme.span.start - family.body.start - body.len();
            body.extend(std::iter::repeat_n(' ', gap));
            body += lexeme.text(source);
        }
        self.values.clear();
        self.checker.indices.clear();
        let (bytes, members) = (self.out.text.len(), self.out.origins.members.len());
        let done = self.members(family, &body, true);
        if done.is_none() {
            self.out.text.truncate(bytes);
            self.out.origins.truncate(bytes, members);
        }
        done
    }

    /// Writes the members that have the present values. It recurses once for each `for`.
    fn members(&mut self, family: &'t Family, body: &str, is_central: bool) -> Option<()> {
        let Some((index, values)) = family.loops.get(self.values.len()) else {
            return self.member(family, body, is_central);
        };
        let (first, count) = match *values {
            Values::List(ref list) => (0.0, list.len()),
            Values::Range { from, to, .. } => {
                let (from, to) = (self.bound(family, from)?, self.bound(family, to)?);
                (from, (to - from + 1.0) as usize)
            }
        };
        self.values_taken = self.values_taken.saturating_add(count);
        self.spend(family, 1)?;
        for nth in 0..count {
            let (value, is_middle) = match values {
                Values::List(list) => (self.listed(family, list[nth])?, true),
                Values::Range { .. } => (Value::Number(first + nth as f64), nth == (count - 1) / 2),
            };
            self.values.push(value);
            self.checker.indices.push(&index.text);
            self.members(family, body, is_central && is_middle)?;
            self.checker.indices.pop();
            self.values.pop();
        }
        Some(())
    }

    fn member(&mut self, family: &'t Family, body: &str, is_central: bool) -> Option<()> {
        let (start, offset, indices) = (self.out.text.len(), family.body.start, self.indices());
        self.spend(family, body.len() + indices.len())?;
        let mut done = offset;
        for slot in &family.slots[family.slots.partition_point(|it| it.span.start < offset)..] {
            let value = self.fill(family, slot)?;
            let WrittenOut { text, origins, .. } = &mut self.out;
            origins.add(text.len(), done..slot.span.start, true);
            *text += &body[done - offset..slot.span.start - offset];
            origins.add(text.len(), slot.span.clone(), false);
            done = slot.span.end;
            match (value, slot.brackets) {
                (Value::Number(number), Some([open, close])) => {
                    // Bare digits could run into their neighbours, or look like a decimal comma, a
                    // flattened power or a rate of zero.
                    let is_risky = |c| is_name_part(c) || ",.-−–".contains(c);
                    let is_bare = number > 0.0
                        && !text.ends_with(is_risky)
                        && !body[done - offset..].starts_with(is_risky);
                    let number = number_text(number);
                    *text += &if is_bare { number } else { format!("{open}{number}{close}") };
                }
                (Value::Number(number), None) => *text += &quote(&number_text(number)),
                (Value::Name(name), _)
                    if body[slot.span.start - offset..].starts_with(is_quote) =>
                {
                    *text += &quote(&name)
                }
                (Value::Name(name), _) => write_name(text, &name),
            }
        }
        let WrittenOut { text, origins, .. } = &mut self.out;
        origins.add(text.len(), done..family.body.end, true);
        *text += &body[done - offset..];
        let span = start..text.len();
        origins.members.push(Member { span, family: family.span.clone(), indices, is_central });
        text.push('\n');
        self.spend(family, 0)
    }

    /// Counts some work, and fails if the families have passed a limit.
    fn spend(&mut self, family: &Family, work: usize) -> Option<()> {
        self.work += work;
        let rest = self.checker.tree.source.len() - family.span.end;
        let message = if self.values_taken > MAX_MEMBERS {
            format!(
                "the indices of this model take more than {MAX_MEMBERS} values in all, which is the limit"
            )
        } else if self.out.text.len() + rest > self.most_bytes
            || self.work > WORK_PER_BYTE * self.most_bytes
        {
            format!(
                "with this family written out, the model is larger than {} MiB, which is the limit",
                MAX_SOURCE_BYTES >> 20
            )
        } else {
            return Some(());
        };
        self.out.is_too_large = true;
        let head =
            family.span.start..self.checker.tree.source[..family.body.start].trim_end().len();
        let help = "take fewer values; alike cells need no index, as in `1000*(cell | a)`";
        self.checker.fail(&head, message, help)
    }

    /// Such as `i = 3, s = A`.
    fn indices(&self) -> String {
        let mut text = String::new();
        for (index, value) in self.checker.indices.iter().zip(&self.values) {
            let value = match value {
                Value::Number(number) => number_text(*number),
                Value::Name(name) => excerpt(&written(name)),
            };
            text.extend([if text.is_empty() { "" } else { ", " }, index, " = ", &value]);
        }
        text
    }

    fn fail<T>(&mut self, expr: ExprId, mut message: String, help: &str) -> Option<T> {
        if !self.values.is_empty() {
            message += &format!(" (for {})", self.indices());
        }
        self.checker.fail(&self.checker.tree.span(expr), message, help)
    }

    fn bound(&mut self, family: &Family, expr: ExprId) -> Option<f64> {
        match self.value(family, expr, true)? {
            Value::Number(number) if is_whole(number) && number.abs() < 1e15 => {
                Some(number.round())
            }
            _ => {
                let message = "the end of a range must be a whole number below 1e15".to_owned();
                self.fail(expr, message, "other values go in a list, as in `for k = 0.5, 1.5:`")
            }
        }
    }

    fn listed(&mut self, family: &Family, expr: ExprId) -> Option<Value> {
        match &self.checker.tree.exprs[expr] {
            (ExprKind::Name(name), span) if name.span == *span => {
                let at = family.slots.partition_point(|slot| slot.span.start < span.start);
                self.spend(family, span.len())?;
                match family.slots.get(at).filter(|slot| slot.span == *span) {
                    Some(slot) => self.fill(family, slot),
                    None => Some(Value::Name(name.text.clone())),
                }
            }
            _ => self.value(family, expr, false),
        }
    }

    fn fill(&mut self, family: &Family, slot: &Slot) -> Option<Value> {
        let mut name = String::new();
        for (text, expr) in &slot.parts {
            name += text;
            let Some(expr) = *expr else { break };
            let spliced = match self.value(family, expr, true)? {
                number @ Value::Number(_) if slot.parts.len() == 1 && text.is_empty() => {
                    return Some(number);
                }
                Value::Number(number) => number_text(number),
                Value::Name(spliced) => spliced,
            };
            self.spend(family, spliced.len())?;
            name += &spliced;
        }
        Some(Value::Name(name))
    }

    /// With `whole`, a number that is worked out must be whole. That of an index may be any.
    fn value(&mut self, family: &Family, expr: ExprId, whole: bool) -> Option<Value> {
        if self.formulas[expr].is_none() {
            let formula = self.checker.expr(expr, &mut Usage::Constant)?;
            for leaf in formula.leaves() {
                if let Leaf::Param(param) = leaf {
                    let (_, is_read, is_whole) = &mut self.out.params[param];
                    (*is_read, *is_whole) = (true, *is_whole || whole);
                }
            }
            self.formulas[expr] = Some(formula);
        }
        self.spend(family, self.formulas[expr].as_ref()?.ops.len())?;
        let (formula, mut reads_name) = (self.formulas[expr].as_ref()?, false);
        if let [Op::Leaf(Leaf::Local(index))] = formula.ops[..] {
            return Some(self.values[index].clone());
        }
        let number = formula.evaluate(&mut |leaf| match leaf {
            Leaf::Param(param) => self.checker.model.params[param].value,
            Leaf::Local(index) if let Value::Number(number) = self.values[index] => number,
            _ => {
                reads_name = true;
                f64::NAN
            }
        });
        if reads_name {
            let message = "this works with an index that stands for a name".to_owned();
            self.fail(expr, message, "only numbers can be added or compared")
        } else if !number.is_finite() || (whole && !is_whole(number)) {
            let kind = if whole { "whole" } else { "finite" };
            let message =
                format!("this comes to {}, which is no {kind} number", number_text(number));
            self.fail(expr, message, "change it, or round it with `floor`")
        } else {
            Some(Value::Number(if whole { number.round() } else { number }))
        }
    }
}
