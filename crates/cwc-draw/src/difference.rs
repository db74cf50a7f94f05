//! What sets a pinned run apart from the present one, in words.

use cwc_core::{Model, Span, number_text};
use rustc_hash::FxHashSet;

use crate::text;

/// More differences than this are only counted.
const MOST_NAMED: usize = 4;

/// All that fixes the curves of a run.
#[derive(Clone, Copy, Debug)]
pub struct Conditions<'a> {
    /// The text of the model.
    pub source: &'a str,
    /// Only its names, spans, values of params and settings are read.
    pub model: &'a Model,
    /// Of the run.
    pub seed: u64,
    /// Whether a step or a term was chosen by hand.
    pub by_hand: bool,
}

/// One thing that can differ.
struct Fact {
    /// Such as `k` or `rule bind`.
    subject: String,
    /// What stands between the subject and `value`.
    sign: &'static str,
    /// Short enough to quote, or else empty.
    value: String,
    /// The rest of what it says, which is only compared.
    body: String,
}

impl Fact {
    /// Leaves out the number of an unnamed rule, which changes when another is put before it.
    fn identity(&self) -> String {
        let subject = if self.body.is_empty() { &self.subject } else { &self.body };
        format!("{subject} {}", self.value)
    }
}

/// Without spaces and comments.
fn bare(source: &str) -> String {
    let mut code = String::new();
    for line in source.lines() {
        let mut is_quoted = false;
        for (at, c) in line.char_indices() {
            is_quoted ^= c == '"';
            if !is_quoted && (c == '#' || line[at..].starts_with("//")) {
                break;
            } else if is_quoted || !c.is_whitespace() {
                code.push(c);
            }
        }
    }
    code
}

impl Conditions<'_> {
    fn facts(&self) -> Vec<Fact> {
        let (model, mut facts) = (self.model, Vec::new());
        let mut add = |subject, sign, value, body| facts.push(Fact { subject, sign, value, body });
        let written = |span: &Span| bare(self.source.get(span.clone()).unwrap_or_default());
        for param in &model.params {
            // A param that follows from others differs only if its formula does.
            let value = if param.derived { written(&param.span) } else { number_text(param.value) };
            add(param.name.clone(), " = ", value, String::new());
        }
        for (at, rule) in model.rules.iter().enumerate() {
            // A family, or a rule that goes both ways, is one fact.
            let is_listed = at > 0 && model.rules[at - 1].span == rule.span;
            let (text, kind) =
                (written(&rule.span), if rule.name.starts_with("rule ") { "" } else { "rule " });
            let (body, rate) = text.rsplit_once('@').unwrap_or((&text, "1"));
            if !is_listed {
                add(format!("{kind}{}", rule.name), " @ ", rate.to_owned(), body.to_owned());
            }
        }
        for event in &model.events[model.written_events()] {
            let kind = if event.name.starts_with("event ") { "" } else { "event " };
            add(format!("{kind}{}", event.name), "", String::new(), written(&event.span));
        }
        for (keyword, subject) in [("init", "the starting term"), ("observe", "the observables")] {
            let mut body = keyword.to_owned();
            for line in self.source.lines().map(str::trim_start) {
                let is_family = line.starts_with("for ") && line.contains(keyword);
                if is_family || line.starts_with(keyword) {
                    body += &bare(line);
                }
            }
            add(subject.to_owned(), "", String::new(), body);
        }
        add("seed".to_owned(), " ", self.seed.to_string(), String::new());
        add("until".to_owned(), " ", number_text(model.settings.until()), String::new());
        add("samples".to_owned(), " ", model.settings.samples().to_string(), String::new());
        facts
    }

    /// How these conditions differ from those of `now`, as in `k = 5 (now 20), without rule decay`.
    pub fn compared_with(&self, now: &Conditions) -> String {
        let only = |facts: Vec<Fact>, others: &Conditions| {
            let mut shared = FxHashSet::<String>::default();
            others.facts().iter().for_each(|fact| _ = shared.insert(fact.identity()));
            facts.into_iter().filter(|fact| !shared.contains(&fact.identity())).collect::<Vec<_>>()
        };
        let (then, mut added) = (only(self.facts(), now), only(now.facts(), self));
        let short = |words: &str| text::fit(words, 1.0, 20.0);
        let mut phrases = Vec::new();
        for Fact { subject, sign, value, body } in &then {
            let twin = added.iter().position(|fact| fact.subject == *subject);
            let (subject, value) = (short(subject), short(value));
            phrases.push(match twin.map(|at| added.remove(at)) {
                Some(twin) if twin.body == *body => {
                    format!("{subject}{sign}{value} (now {})", short(&twin.value))
                }
                Some(_) => format!("before the change to {subject}"),
                None if body.is_empty() => format!("{subject}{sign}{value}"),
                None => format!("with {subject}"),
            });
        }
        phrases.extend(added.iter().map(|fact| format!("without {}", short(&fact.subject))));
        if self.by_hand || now.by_hand {
            phrases.push(if self.by_hand { "steered by hand" } else { "not steered" }.to_owned());
        }
        if phrases.len() > MOST_NAMED + 1 {
            let more = phrases.drain(MOST_NAMED..).count();
            phrases.push(format!("and {more} more differences"));
        }
        match &phrases[..] {
            [] if bare(self.source) == bare(now.source) => "same model and seed".to_owned(),
            [] => "before other edits".to_owned(),
            _ => phrases.join(", "),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOURCE: &str = "param k = 5\nparam twice = 2 * k\ninit k*a\nrule a => b @ 2\n\
                          rule swap: b <=> c @ 1, 3\nsimulate until 9";

    fn after(old: &str, new: &str, seed: u64) -> String {
        let edited = SOURCE.replace(old, new);
        let [then, now] = [SOURCE, &edited].map(|source| cwc_syntax::compile(source).unwrap());
        let pinned = Conditions { source: SOURCE, model: &then, seed: 7, by_hand: false };
        pinned.compared_with(&Conditions { source: &edited, model: &now, seed, ..pinned })
    }

    #[test]
    fn just_what_differs_is_named() {
        for (old, new, seed, words) in [
            ("k = 5", "k=5 // five", 7, "same model and seed"),
            ("k = 5", "k = 20", 7, "k = 5 (now 20)"),
            ("2 * k", "3 * k", 8, "twice = 2*k (now 3*k), seed 7 (now 8)"),
            ("@ 1, 3", "@ 1, 4", 7, "rule swap @ 1,3 (now 1,4)"),
            ("<=> c", "<=> d", 7, "before the change to rule swap"),
            ("rule a =>", "rule first: c => 0\nrule a =>", 7, "without rule first"),
            ("rule a => b @ 2\n", "", 7, "with rule 1"),
            ("k*a", "k*a b", 7, "before the change to the starting term"),
            (
                "until 9",
                "until 20\nevent feed: at 1 do add a",
                7,
                "until 9 (now 20), without event feed",
            ),
            ("simulate", "model \"m\"\nsimulate", 7, "before other edits"),
        ] {
            assert_eq!(after(old, new, seed), words);
        }
    }

    #[test]
    fn many_differences_are_counted() {
        let params: String = (0..9).map(|at| format!("param p{at} = 1\n")).collect();
        let words = after("init", &format!("{params}init"), 7);
        assert!(words.ends_with("without p3, and 5 more differences"), "{words}");
    }
}
