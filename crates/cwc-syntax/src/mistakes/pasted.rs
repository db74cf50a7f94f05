//! Notation from papers, word processors and other languages: arrows, powers, dots, semicolons.

use cwc_core::Span;

use crate::Diagnostic;
use crate::keywords::{Marked, Mode};
use crate::token::{Lexeme, Token, Word};

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";
const PRODUCT_SIGNS: [char; 6] = ['·', '⋅', '∙', '∗', '✕', '⨯'];
const EMPTY_SIGNS: [char; 10] = ['·', '⋅', '∙', '⌀', '∘', '◦', '●', '○', '⦰', '⊘'];
const DASHES: [char; 6] = ['—', '‐', '‑', '‒', '─', '―'];
const BOTH_WAYS: [char; 9] = ['⇌', '⇋', '⇄', '⇆', '⥂', '⥄', '⥦', '⇿', '⬌'];
const FORWARD: [char; 14] = ['➔', '➜', '➝', '➞', '➙', '➡', '⇾', '⇨', '⭢', '↠', '⇀', '⇁', '⇉', '⮕'];
const BACKWARD: [char; 4] = ['←', '⇐', '⟵', '⟸'];

/// Superscript digits and signs as plain ones; `None` if there is anything else.
fn lowered(text: &str) -> Option<String> {
    let plain =
        |c| "0123456789+-".chars().nth(SUPERSCRIPTS.chars().position(|raised| raised == c)?);
    text.chars()
        .map(plain)
        .collect::<Option<String>>()
        .filter(|plain| plain.ends_with(|c: char| c.is_ascii_digit()))
}

/// What a name with a raised power or a dot in it stands for, if its parts are `known`: `K²`, `k·n`.
pub fn arithmetic_in_name(name: &str, known: impl Fn(&str) -> bool) -> Option<String> {
    let factor = |part: &str| {
        let base = part.trim_end_matches(|c| SUPERSCRIPTS.contains(c));
        let power =
            lowered(&part[base.len()..]).map(|power| format!("^{power}")).unwrap_or_default();
        (known(base) || base.parse::<f64>().is_ok()).then(|| format!("{base}{power}"))
    };
    let meant = name.split('·').map(factor).collect::<Option<Vec<_>>>()?.join(" * ");
    (meant != name).then_some(meant)
}

/// An arrow of some other notation, as the first such run of signs in a term.
pub fn foreign_arrow(source: &str, marked: &Marked) -> Option<Diagnostic> {
    let sign = |at: usize| {
        let first = marked.lexemes[at].text(source).chars().next().unwrap_or_default();
        marked.modes[at] == Mode::Term
            && match marked.lexemes[at].token {
                Token::Minus | Token::Equals | Token::Comparison(_) | Token::Arrow(_) => true,
                Token::Invalid => [&DASHES[..], &BOTH_WAYS, &FORWARD, &BACKWARD]
                    .iter()
                    .any(|signs| signs.contains(&first)),
                _ => false,
            }
    };
    let first = (0..marked.lexemes.len()).find(|&at| sign(at))?;
    let last = (first..marked.lexemes.len()).take_while(|&at| sign(at)).last()?;
    let is_arrow = |lexeme: &Lexeme| matches!(lexeme.token, Token::Arrow(_));
    if marked.lexemes[last + 1..].iter().any(is_arrow)
        || (first == last && is_arrow(&marked.lexemes[first]))
    {
        return None;
    }
    let bar = marked.lexemes[..first]
        .last()
        .filter(|bar| bar.token == Token::Bar && bar.span.end == marked.lexemes[first].span.start);
    let span = bar.unwrap_or(&marked.lexemes[first]).span.start..marked.lexemes[last].span.end;
    let text = &source[span.clone()];
    let forward = text.contains(FORWARD)
        || text.contains(['→', '⇒', '⟶', '⟹'])
        || (text.contains('>') && text != ">");
    let backward = text.contains(BACKWARD) || (text.contains('<') && text != "<");
    let error = |help: &str| {
        Diagnostic::error(span.clone(), format!("`{text}` is not an arrow of this language"), help)
    };
    Some(match (forward, backward) {
        _ if text.contains(BOTH_WAYS) || (forward && backward) => {
            error("write `<=>` for a rule that goes both ways, or `<->` on a wrap")
                .replaced_by("<=>")
        }
        (true, _) if text.starts_with('|') => {
            error("write `|->` to match a whole content").replaced_by("|->")
        }
        (true, _) => error("write `=>` in a content, or `->` on a wrap").replaced_by("=>"),
        (_, true) => error("a rule reads from left to right: swap its sides, and write `=>`"),
        _ => return None,
    })
}

/// Better help for the invalid character at lexeme `at`, if it is a known piece of notation.
pub fn invalid_sign(source: &str, marked: &Marked, at: usize) -> Option<Diagnostic> {
    let (lexemes, span) = (&marked.lexemes, marked.lexemes[at].span.clone());
    let sign = lexemes[at].text(source).chars().next()?;
    let error = |help: &str| {
        Diagnostic::error(span.clone(), format!("`{sign}` has no meaning in a model"), help)
    };
    let (previous, next) = (lexemes[..at].last(), lexemes.get(at + 1));
    let follows_operand = previous.is_some_and(|previous| {
        matches!(previous.token, Token::Number | Token::CloseSquare)
            || (marked.modes[at] == Mode::Expr
                && matches!(previous.token, Token::Name | Token::Close))
    });
    let is_item = |lexeme: Option<&Lexeme>| lexeme.is_some_and(|it| it.token == Token::Name);
    Some(match sign {
        ';' => return Some(semicolon(source, marked, at, error)),
        _ if SUPERSCRIPTS.contains(sign) && follows_operand => {
            let rest = &source[span.start..];
            let end = source.len() - rest.trim_start_matches(|c| SUPERSCRIPTS.contains(c)).len();
            let power = lowered(&source[span.start..end])?;
            let (start, meant) = match power_of_ten(source, &lexemes[..at]) {
                Some((start, mantissa)) => (start, format!("{mantissa}e{power}")),
                None => (span.start, format!("^{power}")),
            };
            Diagnostic::error(
                start..end,
                "a power cannot be written with raised digits",
                format!("write `{meant}`"),
            )
            .replaced_by(meant)
        }
        '·' if previous
            .is_some_and(|zero| zero.text(source) == "0" && zero.span.end == span.start) =>
        {
            error("decimals take a point").replaced_by(".")
        }
        '∼' | '˜' | '～' | '⁓' => error("a variable starts with `~`").replaced_by("~"),
        _ if PRODUCT_SIGNS.contains(&sign)
            && is_item(previous)
            && is_item(next)
            && !follows_operand =>
        {
            error("the parts of a term stand side by side; for copies, write `n*a`")
        }
        _ if PRODUCT_SIGNS.contains(&sign) && follows_operand && next.is_some() => {
            let is_raised = |it: &Lexeme| it.text(source).starts_with(|c| SUPERSCRIPTS.contains(c));
            let power = match lexemes.get(at + 2) {
                Some(power) if power.token == Token::Invalid && is_raised(power) => {
                    invalid_sign(source, marked, at + 2)
                }
                _ => flattened_powers(source, lexemes).find(|it| it.span.contains(&span.start)),
            };
            // One edit mends a whole power of ten, where `*` would only lead to the next mistake.
            match power.and_then(|it| it.fix).filter(|fix| fix.span.contains(&span.start)) {
                Some(fix) => error(&format!("write `{}`", fix.replacement))
                    .fixed_by(fix.span, fix.replacement),
                None => error("write `*` to multiply").replaced_by("*"),
            }
        }
        _ if EMPTY_SIGNS.contains(&sign) && marked.modes[at] == Mode::Term => {
            error("write `0` for the empty term").replaced_by("0")
        }
        '{' if next.is_some_and(|next| next.text(source) == "}") => {
            error("write `0` for the empty term").fixed_by(span.start..next?.span.end, "0")
        }
        '÷' => error("write `/` to divide").replaced_by("/"),
        _ if DASHES.contains(&sign) && marked.modes[at] == Mode::Expr => {
            error("write `-` to subtract").replaced_by("-")
        }
        _ => return None,
    })
}

fn semicolon(
    source: &str,
    marked: &Marked,
    at: usize,
    error: impl Fn(&str) -> Diagnostic,
) -> Diagnostic {
    let (lexemes, span) = (&marked.lexemes, &marked.lexemes[at].span);
    let Some(next) = lexemes.get(at + 1) else {
        return error("a statement ends with its line; remove the `;`").replaced_by("");
    };
    let (word, gap) = (next.text(source), span.start..next.span.start);
    let has = |wanted: fn(Token) -> bool, among: &[Lexeme]| {
        among.iter().any(|lexeme| wanted(lexeme.token))
    };
    let is_definition = lexemes.get(at + 2).is_some_and(|third| third.token == Token::Equals);
    let own_line = |keyword: &str| {
        error("each statement has a line of its own").fixed_by(gap.clone(), format!("\n{keyword}"))
    };
    match marked.keyword {
        _ if Word::among(&Word::STATEMENTS, word).is_some() => own_line(""),
        Some(keyword @ (Word::Param | Word::Observe)) if is_definition => {
            own_line(&format!("{} ", keyword.text()))
        }
        Some(Word::Rule) if has(|token| matches!(token, Token::Arrow(_)), &lexemes[at..]) => {
            own_line("rule ")
        }
        Some(Word::Rule) if !has(|token| matches!(token, Token::At(_)), lexemes) => {
            error("the rate of a rule comes after `@`").fixed_by(gap, " @ ")
        }
        Some(Word::Init | Word::Simulate) => {
            error("the parts stand side by side; remove the `;`").fixed_by(gap, " ")
        }
        _ => error("the items of a list are joined with commas").fixed_by(gap, ", "),
    }
}

/// If the lexemes end in `10` or in `m × 10`: where that starts, and `m`.
fn power_of_ten<'s>(source: &'s str, lexemes: &[Lexeme]) -> Option<(usize, &'s str)> {
    let (ten, before) = lexemes.split_last().filter(|(last, _)| last.text(source) == "10")?;
    let is_product =
        |sign: &Lexeme| sign.token == Token::Star || sign.text(source).starts_with(PRODUCT_SIGNS);
    match before {
        [.., last] if last.token == Token::Caret => None,
        [rest @ .., mantissa, sign]
            if is_product(sign)
                && mantissa.token == Token::Number
                && !mantissa.text(source).contains(['e', 'E'])
                && rest.last().is_none_or(|last| last.token != Token::Caret) =>
        {
            Some((mantissa.span.start, mantissa.text(source)))
        }
        _ => Some((ten.span.start, "1")),
    }
}

/// Powers of ten whose exponent lost its height in copying: `5×10−2`, `6.022×1023`. They are sums
/// and products, and stay so.
pub fn flattened_powers<'a>(
    source: &'a str,
    lexemes: &'a [Lexeme],
) -> impl Iterator<Item = Diagnostic> + 'a {
    let is_digits = |text: &str| {
        (1..=3).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
    };
    let warning = move |span: Span, meant: String, value: &str| {
        let message =
            format!("`{}` is read as {value}, not as a power of ten", &source[span.clone()]);
        Diagnostic::warning(span, message, format!("write `{meant}`")).replaced_by(meant)
    };
    (0..lexemes.len()).filter_map(move |at| {
        let [before @ .., sign, last] = &lexemes[..=at] else { return None };
        let (digits, next) = (last.text(source), lexemes.get(at + 1).map(|next| next.token));
        if last.token != Token::Number || next == Some(Token::Caret) {
            return None;
        }
        if sign.text(source) == "×" || sign.text(source).starts_with(PRODUCT_SIGNS) {
            let (mantissa, power) = (before.last()?, digits.strip_prefix("10")?);
            let is_mantissa =
                mantissa.text(source).parse().is_ok_and(|value: f64| (1.0..10.0).contains(&value));
            let is_power = is_digits(power) && power.len() < 3 && !power.starts_with('0');
            let is_binary = digits == "1024" && !mantissa.text(source).contains('.');
            let meant = format!("{}e{power}", mantissa.text(source));
            return (is_mantissa && is_power && !is_binary)
                .then(|| warning(mantissa.span.start..last.span.end, meant, "a product"));
        }
        let (start, mantissa) = power_of_ten(source, before)
            .filter(|_| matches!(sign.token, Token::Minus | Token::Plus) && is_digits(digits))?;
        let (ten, span) = (before.last()?, start..last.span.end);
        let is_pasted = !source[span.clone()].is_ascii();
        let is_tight = ten.span.end == sign.span.start && sign.span.end == last.span.start;
        let starts_value =
            matches!(before.iter().nth_back(1)?.token, Token::Equals | Token::At(_) | Token::Comma);
        let has_mantissa = start < ten.span.start;
        if sign.token == Token::Plus {
            return (is_pasted && is_tight)
                .then(|| warning(span, format!("{mantissa}e{digits}"), "a sum"));
        }
        let is_power = if has_mantissa {
            is_pasted || is_tight
        } else {
            is_tight && (is_pasted || starts_value)
        };
        is_power.then(|| warning(span, format!("{mantissa}e-{digits}"), "a difference"))
    })
}
