//! Numbers as people and spreadsheets write them.

/// What a cell holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    Missing,
    /// The number, and its decimal mark if it shows which that is.
    Number(f64, Option<char>),
    /// Such as `1,234`: its value with a decimal point, and with a decimal comma.
    Ambiguous(f64, f64),
    Text,
}

const MISSING: [&str; 15] =
    ["", "-", "–", "—", ".", "?", "na", "n/a", "#n/a", "n.a.", "nan", "nd", "n.d.", "null", "none"];

impl Value {
    pub fn of(text: &str) -> Value {
        if MISSING.iter().any(|word| word.eq_ignore_ascii_case(text)) {
            return Value::Missing;
        }
        match (parse(text, '.', ','), parse(text, ',', '.')) {
            (Some(point), Some(comma)) if point == comma => Value::Number(point, None),
            (Some(point), Some(comma)) => Value::Ambiguous(point, comma),
            (Some(point), None) => Value::Number(point, Some('.')),
            (None, Some(comma)) => Value::Number(comma, Some(',')),
            (None, None) => Value::Text,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Value::Number(..) | Value::Ambiguous(..))
    }
}

fn parse(text: &str, decimal: char, thousands: char) -> Option<f64> {
    let unsigned = text.strip_prefix(['-', '−', '–', '+']).unwrap_or(text);
    let sign = if unsigned.len() < text.len() && !text.starts_with('+') { "-" } else { "" };
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.split([thousands, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']);
    let mut digits = groups.next()?.to_owned();
    // No one groups the digits before an exponent, or after a zero.
    let may_group = (1..=3).contains(&digits.len())
        && !digits.starts_with('0')
        && mantissa.len() == unsigned.len();
    for group in groups {
        if !may_group || group.len() != 3 {
            return None;
        }
        digits += group;
    }
    if !is_digits(&digits) || !is_digits(fraction) {
        return None;
    }
    let value: f64 =
        format!("{sign}{digits}.{fraction}e{}", exponent.replace('−', "-")).parse().ok()?;
    value.is_finite().then_some(value)
}
