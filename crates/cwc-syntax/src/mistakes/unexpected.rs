//! Why the parser stopped at a token.

use super::{decimal_comma, late_period};
use crate::Diagnostic;
use crate::diagnostic::{closest, excerpt, written};
use crate::keywords::{Marked, Mode};
use crate::token::{Lexeme, Token, Word};

fn form(keyword: Option<Word>) -> &'static str {
    match keyword {
        Some(Word::Model) => "a title is written `model \"My title\"`",
        Some(Word::Param) => "a param is written `param k = 0.5`",
        Some(Word::Init) => {
            "a term is atoms and compartments side by side, as in `init 3*a (m | b)`"
        }
        Some(Word::Observe) => "an observable is written `observe name = count(a)`",
        Some(Word::Simulate) => {
            "settings are written `simulate until 100 samples 200 runs 1 seed 7`"
        }
        Some(Word::Event) => {
            "an event is written `event name: at 10 do add 5*a` or `event name: when count(a) > 9 do set a = 0`"
        }
        Some(Word::Property) => {
            "a property is written `property name: eventually count(a) > 9 within 100`"
        }
        Some(Word::Sweep) => {
            "a sweep is written `sweep k = 1, 2, 5` or `sweep k = 0.1 to 10 points 9 log`"
        }
        Some(Word::Histogram) => {
            "a histogram is written `histogram name = count(a in ~X) for (cell ~x | ~X)`"
        }
        Some(Word::For) => crate::family::FORM,
        _ => "a rule is written `rule name: a b => c @ 0.5`",
    }
}

/// The parser stopped at lexeme `at`, or at the end if there is none.
pub fn unexpected(source: &str, marked: &Marked, at: usize) -> Diagnostic {
    let lexemes = &marked.lexemes;
    let previous = &lexemes[at.max(1) - 1];
    let has_arrow = lexemes.iter().any(|lexeme| matches!(lexeme.token, Token::Arrow(_)));
    let has_rate = lexemes.iter().any(|lexeme| matches!(lexeme.token, Token::At(_)));
    let in_rule = marked.keyword == Some(Word::Rule);
    let no_arrow = |span| {
        Diagnostic::error(
            span,
            "this rule has no arrow",
            "put `=>` between the reactants and the products",
        )
    };
    if let Some(found) = lexemes.get(at)
        && found.text(source).eq_ignore_ascii_case("every")
        && lexemes[..at].iter().any(|lexeme| lexeme.token == Token::Word(Word::Do))
    {
        return late_period(found.span.clone());
    }
    if let Some(mistake) =
        condition_on_rule(source, marked).or_else(|| keyword_in_wrong_case(source, marked, at))
    {
        return mistake;
    }
    let Some(found) = lexemes.get(at) else {
        return if in_rule && !has_arrow {
            no_arrow(lexemes[0].span.start..previous.span.end)
        } else {
            let message =
                format!("something is missing after `{}`", excerpt(previous.text(source)));
            Diagnostic::error(previous.span.clone(), message, form(marked.keyword))
        };
    };
    let (span, text, before) =
        (found.span.clone(), excerpt(found.text(source)), excerpt(previous.text(source)));
    let error = |message: &str, help: &str| Diagnostic::error(span.clone(), message, help);
    let after_operand = matches!(previous.token, Token::Name | Token::Number | Token::Close);
    match (found.token, marked.modes[at]) {
        (Token::Comma, _) if let Some(mistake) = decimal_comma(source, span.start) => mistake,
        (Token::Colon, Mode::Term)
            if let Some(next) = lexemes.get(at + 1)
                && [previous.token, next.token] == [Token::Name; 2] =>
        {
            let whole = previous.span.start..next.span.end;
            let meant = written(&source[whole.clone()]);
            let help = format!("put a name that has it in quotes: `{}`", excerpt(&meant));
            error("`:` cannot stand in a term", &help).fixed_by(whole, meant)
        }
        (Token::Name, _)
            if marked.keyword == Some(Word::Event)
                && at == 2
                && ["at", "when"].contains(&&*text) =>
        {
            error("a `:` is missing after the name of the event", form(marked.keyword))
                .fixed_by(previous.span.end..previous.span.end, ":")
        }
        (Token::Word(Word::For), _) => error(
            "a value for each compartment belongs in `histogram`, `sum` or `mean`",
            "write it as in `mean(count(a in ~X) for (cell ~x | ~X))`",
        ),
        (Token::Star, Mode::Expr) if previous.token == Token::Star => {
            let span = previous.span.start..span.end;
            Diagnostic::error(span, "`**` is not a power", "write `^`").replaced_by("^")
        }
        (_, Mode::Expr) if before == "if" => {
            error("`if` is a function", "write `if(condition, a, b)`")
        }
        (Token::Slash | Token::Caret, Mode::Term) if in_rule && has_arrow && !has_rate => error(
            &format!("`{text}` cannot stand in a term"),
            "the rate of a rule comes after `@`, and a name with such a sign needs quotes",
        ),
        (Token::Empty, Mode::Expr) if after_operand => {
            error(&format!("`{text}` is the empty term"), "write `*` to multiply").replaced_by("*")
        }
        (Token::Name, Mode::Expr)
            if previous.token == Token::Number
                && text
                    .strip_prefix(['x', 'X'])
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with("10")) =>
        {
            error("`x` does not multiply", "write `*`, or a power of ten as in `2e-3`")
                .fixed_by(span.start..span.start + 1, "*")
        }
        (Token::In, _) if !after_operand || marked.keyword == Some(Word::Init) => error(
            "`in` is a reserved word",
            "it names the place of a rule or a count; as a name it needs quotes: `\"in\"`",
        ),
        (Token::At(_), _)
            if in_rule
                && lexemes[..at].iter().any(|lexeme| matches!(lexeme.token, Token::At(_))) =>
        {
            error(
                "a rule has one `@`",
                "give the rates of a reversible rule as `@ forward, backward`",
            )
        }
        (Token::At(_), _)
            if in_rule && has_arrow && at >= 2 && lexemes[at - 2].token == Token::In =>
        {
            error("the rate comes before the place", "write `left => right @ rate in place`")
        }
        (Token::At(_), _) if in_rule && !has_arrow => no_arrow(span),
        (Token::Equals | Token::Comparison(_) | Token::Minus, Mode::Term)
            if in_rule && !has_arrow =>
        {
            error(
                &format!("`{text}` is not an arrow"),
                "use `=>` in a content, `->` on a wrap or `|->` for a whole content",
            )
        }
        (Token::Arrow(_), _) if in_rule => {
            error("a rule has one arrow", "write each step as a rule of its own")
        }
        (Token::Arrow(_), Mode::Expr) if text == "=>" => {
            error("`=>` is an arrow, not a comparison", "write `>=`").replaced_by(">=")
        }
        (Token::Arrow(_), _) => error("an arrow can only stand in a rule", form(None)),
        (Token::Bar, Mode::Term) => error(
            "a compartment has one `|`, between its wrap and its content",
            "write it as `(wrap | content)`",
        ),
        (Token::Star, Mode::Term) if previous.token == Token::Close => error(
            "the number of copies comes first, in square brackets if it is worked out",
            "write `3*(m | a)` or `[2*n]*a`",
        ),
        (Token::Minus | Token::Slash | Token::Caret, Mode::Term) => error(
            &format!("`{text}` cannot stand in a term"),
            "put a name that has it in quotes, as in `\"NF-kB\"`, and arithmetic in square brackets, as in `[n/2]*a`",
        ),
        (Token::Equals, Mode::Expr) if after_operand => {
            error("`=` does not compare", "write `==`").replaced_by("==")
        }
        (Token::Comparison(_), Mode::Expr) if after_operand => {
            error("comparisons do not chain", "join two with `and`, as in `1 < x and x < 5`")
        }
        (Token::Variable, Mode::Expr) => error(
            &format!("the variable `{text}` is not a number"),
            &format!("count something in it, as in `count(a in {text})`"),
        ),
        (Token::Name, Mode::Expr) if marked.keyword == Some(Word::Simulate) => {
            let meant = closest(&text, ["until", "samples", "runs", "seed", "method"]);
            error(&format!("`{text}` is not a setting"), form(marked.keyword)).suggesting(meant)
        }
        (Token::Name | Token::Number | Token::Open | Token::Word(Word::Count), Mode::Expr)
            if after_operand
                && matches!(marked.keyword, Some(Word::Param | Word::Rule | Word::Observe)) =>
        {
            error(
                &format!("an operator is missing between `{before}` and `{text}`"),
                "write `*` to multiply; numbers have no units and no spaces",
            )
        }
        _ => error(&format!("`{text}` cannot stand here"), form(marked.keyword)),
    }
}

/// `@ 1 if c`, `when c` or `unless c` at the end of a rule.
fn condition_on_rule(source: &str, marked: &Marked) -> Option<Diagnostic> {
    let lexemes = Some(&marked.lexemes).filter(|_| marked.keyword == Some(Word::Rule))?;
    let arrow = lexemes.iter().position(|lexeme| matches!(lexeme.token, Token::Arrow(_)))?;
    let is_word = |&at: &usize| {
        let follows_operand = matches!(
            lexemes[at - 1].token,
            Token::Name | Token::Number | Token::Close | Token::Empty
        );
        follows_operand
            && ["if", "when", "unless", "while"]
                .iter()
                .any(|word| word.eq_ignore_ascii_case(lexemes[at].text(source)))
    };
    let at = (arrow + 1..lexemes.len() - 1).find(is_word)?;
    let help =
        "put it in the rate, which forbids the step where it is 0: `@ if(condition, rate, 0)`";
    let error =
        Diagnostic::error(lexemes[at].span.clone(), "a rule has no condition of its own", help);
    let text = |part: &[Lexeme]| Some(&source[part.first()?.span.start..part.last()?.span.end]);
    let sign = lexemes[..at].iter().position(|lexeme| matches!(lexeme.token, Token::At(_)));
    let (rate, mut condition) =
        (sign.map_or(&[][..], |sign| &lexemes[sign + 1..at]), &lexemes[at + 1..]);
    if let [before @ .., Lexeme { token: Token::In, .. }, Lexeme { token: Token::Name, .. }] =
        condition
    {
        condition = before;
    }
    // With a second rate, a place or a rate in between, there is no one edit.
    let mut depth = 0;
    let is_plain = rate.iter().chain(condition).all(|lexeme| {
        depth += i32::from(lexeme.token == Token::Open) - i32::from(lexeme.token == Token::Close);
        depth > 0 || !matches!(lexeme.token, Token::In | Token::Comma | Token::At(_))
    });
    let (Some(test), true) = (text(condition), is_plain) else { return Some(error) };
    let mut branches = [text(rate).unwrap_or("1"), "0"];
    if lexemes[at].text(source).eq_ignore_ascii_case("unless") {
        branches.reverse();
    }
    let span = rate.first().unwrap_or(&lexemes[at]).span.start..condition.last()?.span.end;
    let sign = if sign.is_some() { "" } else { "@ " };
    Some(error.fixed_by(span, format!("{sign}if({test}, {})", branches.join(", "))))
}

/// A name at or just before lexeme `at` that would be a keyword in lower case.
fn keyword_in_wrong_case(source: &str, marked: &Marked, at: usize) -> Option<Diagnostic> {
    let suspects = marked.lexemes.iter().zip(&marked.modes).take(at + 1).skip(at.saturating_sub(1));
    suspects.filter(|(lexeme, mode)| lexeme.token == Token::Name && **mode != Mode::Term).find_map(
        |(lexeme, _)| {
            let (text, lower) = (lexeme.text(source), lexeme.text(source).to_ascii_lowercase());
            let is_keyword = lower == "in" || Word::among(Word::ALL, &lower).is_some();
            let help = format!("write `{lower}`");
            let error =
                Diagnostic::error(lexeme.span.clone(), "keywords are written in lower case", help);
            (is_keyword && lower != text).then(|| error.replaced_by(lower))
        },
    )
}
