//! The slice file: lines of text from `cwc-slice 1` to `end` and a checksum. `docs/ensembles.md`
//! describes it.

use std::fmt;
use std::str::FromStr;

use cwc_core::limits::{MAX_RUNS, MAX_SAMPLES, MAX_TABLE_CELLS};
use cwc_core::{Settings, number_text};

use super::fingerprint::Digest;
use super::{Origin, Slice};
use crate::Statistics;
use crate::exact::ExactSum;
use crate::moments::{Moments, Others};
use crate::one_line::{escape, unescape};

const MAGIC: &str = "cwc-slice";
const VERSION: &str = "1";

/// Why some text is not a whole slice.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "each message says what its variant means")]
pub enum SliceError {
    #[error("this is not a slice; slices are written by `cwc run --slice`")]
    NotASlice,
    #[error("the slice is in format {0}, which needs a newer `cwc`")]
    Version(u32),
    #[error("the slice is cut off; compute it again")]
    CutOff,
    #[error("the slice is damaged; compute it again")]
    Damaged,
}

impl fmt::Display for Slice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Origin { release, fingerprint, settings, params, names } = &self.origin;
        let header = [
            format!("{MAGIC} {VERSION}"),
            format!("release {release}"),
            format!("fingerprint {fingerprint:032x}"),
            format!("until {}", number_text(settings.until())),
            format!("samples {}", settings.samples()),
            format!("runs {}", settings.runs()),
            format!("seed {}", settings.seed.unwrap_or(0)),
            format!("skipped {}", self.runs.start),
            format!("held {}", self.runs.end - self.runs.start),
            format!("events {}", self.statistics.steps),
        ];
        let params = params
            .iter()
            .map(|(name, value)| format!("param {} {}", number_text(*value), escape(name)));
        let names = names.iter().map(|name| format!("observable {}", escape(name)));
        let cells = self.statistics.cells.iter().map(cell_text);
        let mut digest = Digest::default();
        for line in header.into_iter().chain(params).chain(names).chain(cells) {
            digest.line(&line);
            writeln!(f, "{line}")?;
        }
        writeln!(f, "end {:032x}", digest.0)
    }
}

fn cell_text(Moments { sum, squares, others }: &Moments) -> String {
    let Some(others) = others else { return format!("{sum} {squares}") };
    let (more, more_squares) = (exact_text(&others.sum), exact_text(&others.squares));
    format!("{sum} {squares} {more} {more_squares} {}", number_text(others.unbounded))
}

fn exact_text(number: &ExactSum) -> String {
    let ExactSum { low, digits } = number.carried();
    digits.iter().fold(low.to_string(), |text, digit| format!("{text}:{digit}"))
}

/// Reads slices line by line, so that any number of them can follow one another in a stream.
#[derive(Debug, Default)]
pub struct SliceReader {
    /// The lines of the slice so far. Nothing is made of them before the checksum agrees.
    text: String,
    digest: Digest,
    found_any: bool,
}

impl SliceReader {
    /// Takes a line without its ending, and gives the slice that it completes.
    pub fn line(&mut self, line: &str) -> Result<Option<Slice>, SliceError> {
        if self.text.is_empty() {
            match line.trim_start_matches('\u{feff}').trim_end().split_once(' ') {
                Some((MAGIC, VERSION)) => self.push(&format!("{MAGIC} {VERSION}")),
                Some((MAGIC, other)) => {
                    return Err(other.parse().map_or(SliceError::Damaged, SliceError::Version));
                }
                _ if line.trim().is_empty() => {}
                _ if MAGIC.starts_with(line.trim_end()) => return Err(SliceError::CutOff),
                _ => return Err(SliceError::NotASlice),
            }
        } else if let Some(checksum) = line.strip_prefix("end ") {
            let whole = std::mem::replace(self, SliceReader { found_any: true, ..Self::default() });
            return match checksum.trim_end() {
                short if short.len() < 32 => Err(SliceError::CutOff),
                sum if sum != format!("{:032x}", whole.digest.0) => Err(SliceError::Damaged),
                _ => parse(&whole.text).map(Some).ok_or(SliceError::Damaged),
            };
        } else if line.starts_with(MAGIC) {
            return Err(SliceError::CutOff);
        } else {
            self.push(line);
        }
        Ok(None)
    }

    /// Checks that the text held a slice and did not stop within one.
    pub fn finish(self) -> Result<(), SliceError> {
        if self.found_any && self.text.is_empty() { Ok(()) } else { Err(SliceError::CutOff) }
    }

    fn push(&mut self, line: &str) {
        self.digest.line(line);
        self.text.extend([line, "\n"]);
    }
}

struct Fields<'a>(std::iter::Peekable<std::str::Lines<'a>>);

impl<'a> Fields<'a> {
    fn text(&mut self, key: &str) -> Option<&'a str> {
        let value = self.0.peek()?.strip_prefix(key)?.strip_prefix(' ')?;
        self.0.next().and(Some(value))
    }

    fn number<T: FromStr + PartialOrd>(&mut self, key: &str, min: T, max: T) -> Option<T> {
        self.text(key)?.parse().ok().filter(|value| (min..=max).contains(value))
    }
}

fn parse(text: &str) -> Option<Slice> {
    let mut fields = Fields(text.lines().peekable());
    fields.text(MAGIC)?;
    let release = fields.text("release")?.to_owned();
    let fingerprint = u128::from_str_radix(fields.text("fingerprint")?, 16).ok()?;
    let settings = Settings {
        until: Some(fields.number("until", 0.0, f64::MAX)?),
        samples: Some(fields.number("samples", 1, MAX_SAMPLES)?),
        runs: Some(fields.number("runs", 1, MAX_RUNS)?),
        seed: Some(fields.number("seed", 0, u64::MAX)?),
    };
    let start = fields.number("skipped", 0, settings.runs())?;
    let held = fields.number("held", 0, settings.runs() - start)?;
    let steps = fields.number("events", 0, u64::MAX)?;
    let mut params = Vec::new();
    while let Some(param) = fields.text("param") {
        let (value, name) = param.split_once(' ')?;
        params.push((unescape(name), value.parse().ok()?));
    }
    let names: Vec<String> =
        std::iter::from_fn(|| fields.text("observable").map(unescape)).collect();
    if u64::from(settings.samples()) * names.len() as u64 > MAX_TABLE_CELLS {
        return None;
    }
    let mut statistics = Statistics::new(settings.samples(), names.len());
    (statistics.runs, statistics.steps) = (held, steps);
    for cell in &mut statistics.cells {
        *cell = parse_cell(fields.0.next()?, held)?;
    }
    let origin = Origin { release, fingerprint, settings, params, names };
    fields.0.next().is_none().then_some(Slice { origin, runs: start..start + held, statistics })
}

/// Accepts only sums that `runs` values can have, so that merging cannot overflow.
fn parse_cell(line: &str, runs: u64) -> Option<Moments> {
    let mut words = line.split(' ');
    let (sum, squares): (i64, u128) = (words.next()?.parse().ok()?, words.next()?.parse().ok()?);
    let others = match words.next() {
        Some(sum) => Some(Box::new(Others {
            sum: parse_exact(sum)?,
            squares: parse_exact(words.next()?)?,
            unbounded: words.next()?.parse().ok().filter(|x: &f64| *x == 0.0 || !x.is_finite())?,
        })),
        None => None,
    };
    let possible = sum.unsigned_abs() <= runs << 31
        && squares <= u128::from(runs) << 62
        && (runs > 0 || others.is_none());
    (possible && words.next().is_none()).then_some(Moments { sum, squares, others })
}

fn parse_exact(text: &str) -> Option<ExactSum> {
    let mut parts = text.split(':');
    let low = parts.next()?.parse().ok().filter(|low| (-70..70).contains(low))?;
    let digit = |part: &str| part.parse().ok().filter(|digit: &i64| digit.unsigned_abs() < 1 << 32);
    let digits: Vec<i64> = parts.map(digit).collect::<Option<_>>()?;
    (digits.len() <= 140).then_some(ExactSum { low, digits })
}
