//! Questions that are answered with a number, or by ticking choices.

use super::Problem;

/// A `question` block.
#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    /// Markdown.
    pub prompt: String,
    /// What is right.
    pub expected: Expected,
}

/// The right reply to a [`Question`].
#[derive(Clone, Debug, PartialEq)]
pub enum Expected {
    /// A number from the first to the second.
    Number(f64, f64),
    /// The numbers of all the right choices, counted from 1 and set apart by spaces.
    Choices(Vec<Choice>),
}

/// One answer that is offered.
#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    /// Markdown.
    pub text: String,
    /// Whether it must be ticked.
    pub is_right: bool,
    /// What a student who ticks it is told; it may be empty.
    pub feedback: String,
}

/// The share by which `answer 5` may be missed: half a unit in the third digit, at worst.
const TOLERANCE: f64 = 0.005;

impl Question {
    /// `opening` is the line of the block's fence.
    pub(super) fn read(body: &str, opening: usize) -> Result<Question, Problem> {
        let fault = |line, cause: &str| {
            Problem::warning(
                line,
                format!("{cause}. Until then, students see this question as code"),
            )
        };
        let (mut prompt, mut choices, mut ranges) = (String::new(), Vec::new(), Vec::new());
        for (number, line) in (opening + 1..).zip(body.lines()) {
            if let Some(choice) = Choice::read(line.trim()) {
                choices.push(choice);
            } else if let Some(rest) = line.trim().strip_prefix("answer ") {
                let help = "write `answer 6` or `answer between 5.9 and 6.1`";
                ranges.push(range(rest).ok_or_else(|| fault(number, help))?);
            } else if line.trim().is_empty() || choices.is_empty() && ranges.is_empty() {
                prompt.extend([line, "\n"]);
            } else {
                return Err(fault(number, "keep each choice on one line, and the text above them"));
            }
        }
        let expected = match (&ranges[..], choices.len()) {
            (&[(low, high)], 0) => Expected::Number(low, high),
            ([], 2..) if choices.iter().any(|it| it.is_right) => Expected::Choices(choices),
            ([], 2..) => return Err(fault(opening, "mark the right choice with `- [x]`")),
            _ => {
                let help = "end the question with one line such as `answer 6`, or else with \
                            choices that start with `- [ ]` and `- [x]`";
                return Err(fault(opening, help));
            }
        };
        Ok(Question { prompt, expected })
    }

    /// What a wrong reply is told, which may be nothing; `None` if it is right.
    pub fn miss(&self, reply: &str) -> Option<String> {
        match &self.expected {
            _ if reply.trim().is_empty() => Some("There is no answer.".to_owned()),
            Expected::Number(low, high) => match number(reply) {
                Some(value) => (!(*low..=*high).contains(&value)).then(String::new),
                None => Some("That cannot be read as a number: write it like 1500, 0.25 or 1/3, without a unit.".to_owned()),
            },
            Expected::Choices(choices) => {
                let marked =
                    || choices.iter().enumerate().map(|(at, it)| (Self::ticks(reply, at), it));
                let wrong = marked().filter(|(is_ticked, choice)| *is_ticked && !choice.is_right);
                let feedback: Vec<&str> = wrong.map(|(_, it)| it.feedback.as_str()).collect();
                let is_right = marked().all(|(is_ticked, choice)| is_ticked == choice.is_right);
                (!is_right).then(|| feedback.join(" ").trim().to_owned())
            }
        }
    }

    /// Whether a reply ticks the choice at that position.
    pub fn ticks(reply: &str, choice: usize) -> bool {
        reply.split(' ').any(|number| number.parse() == Ok(choice + 1))
    }
}

impl Choice {
    fn read(line: &str) -> Option<Choice> {
        let (mark, rest) =
            line.strip_prefix(['-', '*'])?.trim().strip_prefix('[')?.split_once(']')?;
        let is_right = match mark.trim() {
            "" => false,
            "x" | "X" => true,
            _ => return None,
        };
        let (text, feedback) = rest.split_once(" # ").unwrap_or((rest, ""));
        Some(Choice {
            text: text.trim().to_owned(),
            is_right,
            feedback: feedback.trim().to_owned(),
        })
    }
}

fn range(text: &str) -> Option<(f64, f64)> {
    if let Some((low, high)) = text.strip_prefix("between ").and_then(|it| it.split_once(" and ")) {
        return Some((number(low)?, number(high)?)).filter(|(low, high)| low <= high);
    }
    let value = number(text)?;
    // A whole number is usually a count, which is not to be missed at all.
    let slack = value.abs() * if value.fract() == 0.0 { 1e-9 } else { TOLERANCE };
    Some((value - slack, value + slack))
}

/// A number as people type it: with a decimal comma, as a fraction, or in per cent.
fn number(text: &str) -> Option<f64> {
    let plain = |text: &str| {
        let text = text.trim().replace('−', "-");
        // `1,000` could be one or a thousand.
        let is_ambiguous = text.split_once(',').is_some_and(|(whole, rest)| {
            rest.len() == 3 && !matches!(whole.trim_start_matches('-'), "" | "0")
        });
        text.replace(',', ".").parse::<f64>().ok().filter(|_| !is_ambiguous)
    };
    let value = match (text.split_once('/'), text.trim().strip_suffix('%')) {
        (Some((above, below)), _) => plain(above)? / plain(below)?,
        (_, Some(percentage)) => plain(percentage)? / 100.0,
        _ => plain(text)?,
    };
    value.is_finite().then_some(value)
}
