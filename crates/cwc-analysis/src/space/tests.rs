//! The memoised steps against the plain definition.

#![allow(clippy::disallowed_methods)]

use std::collections::BTreeMap;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::*;

fn text(model: &Model, store: &Store, state: &State) -> String {
    format!("{} with {:?}", model.alphabet.term_text(store, &state.term), state.params)
}

/// The rate of each rule to each state, once the events that the step sets off have fired.
fn plain_steps(model: &Model, store: &mut Store, from: &State) -> BTreeMap<(usize, String), f64> {
    let (moment, mut rates) = (Moment::After(0.0), BTreeMap::new());
    let counts = observe(model, store, &from.term, &from.params).unwrap();
    for step in cwc_core::steps(model, store, &from.term, &from.params).unwrap() {
        let mut next = State { term: step.term, params: from.params.clone() };
        let mut schedule = Schedule::after(model, &from.params, &counts, moment);
        next.fire(model, store, &mut schedule, moment).unwrap();
        *rates.entry((step.rule, text(model, store, &next))).or_default() += step.rate;
    }
    rates
}

/// Compares the first states of a model, and gives the number of edges that it saw.
fn compare(source: &str) -> usize {
    let model = Rc::new(cwc_syntax::compile(source).unwrap_or_else(|_| panic!("{source}")));
    let mut space = Space::timeless(model.clone(), Limits::states(2_000)).unwrap();
    let (mut edges, mut seen, mut states) = (Vec::new(), 0, Vec::new());
    assert_eq!(space.state(0), State::start(&model, &mut space.store).unwrap(), "{source}");
    for number in 0..40 {
        if number == space.len() || space.store.size(&space.state(number).term) > 60 {
            break;
        }
        let state = space.state(number);
        assert!(!states.contains(&state), "a state has two numbers in {source}");
        if space.expand(number, &mut edges).unwrap().is_some() {
            break;
        }
        let plain = plain_steps(&model, &mut space.store, &state);
        assert_eq!(edges.len(), plain.len(), "from {} in {source}", space.caption(number, 999));
        for edge in &edges {
            let key = (edge.rule as usize, text(&model, &space.store, &space.state(edge.target)));
            let rate = plain.get(&key).unwrap_or_else(|| panic!("{key:?} in {source}"));
            assert!((edge.rate / rate - 1.0).abs() < 1e-12, "{key:?} in {source}");
        }
        seen += edges.len();
        states.push(state);
    }
    seen
}

#[test]
fn the_conformance_models_have_the_plain_steps() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/conformance/steps.jsonl");
    let model = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["model"].take();
    let cases = std::fs::read_to_string(path).unwrap();
    let seen: usize = cases.lines().map(|line| compare(model(line).as_str().unwrap())).sum();
    assert!(seen > 1_000, "{seen}");
}

#[test]
fn rules_with_chance_have_the_plain_steps() {
    for rule in [
        "(m ~x | ~X) => 2*(m 0.5*~x | 0.5*~X) @ all < 4",
        "a => [binomial(all, 0.5)]*b @ count(m in wrap)\nrule b => a",
        "a => [3 - all]*a @ all <= 3\nevent when all == 1 do add (m | a)",
    ] {
        assert!(
            compare(&format!("init (m n | 2*a) (m | a)\nobserve all = count(a)\nrule {rule}")) > 1
        );
    }
}

/// Writes random models over three atoms.
struct Writer {
    random: Xoshiro256PlusPlus,
    wraps: Vec<String>,
    contents: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Ground,
    Left,
    Right,
}

impl Writer {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.random_range(0..choices.len())]
    }

    fn items(&mut self, side: Side, wrap: bool, variable: bool) -> String {
        let atoms: &[_] = match side {
            Side::Ground => &["a", "b", "2*a b", "a b c", "3*b c", ""],
            _ => &["", "", "", "a", "a", "b", "c", "a a", "a b"],
        };
        let mut text = self.pick(atoms).to_owned();
        let known = if wrap { &mut self.wraps } else { &mut self.contents };
        if side == Side::Left && variable && self.random.random_bool(0.9) {
            known.push(format!("~{}{}", if wrap { "x" } else { "X" }, known.len()));
            text += &format!(" {}", known[known.len() - 1]);
        }
        while side == Side::Right && !known.is_empty() && self.random.random_bool(0.45) {
            text += &format!(" {}", known[self.random.random_range(0..known.len())]);
        }
        text
    }

    fn term(&mut self, side: Side, depth: u32, variable: bool) -> String {
        let mut text = self.items(side, false, variable);
        let (most, chance) =
            if side == Side::Ground { (3, 0.6) } else { (2, 0.12 * f64::from(depth + 1)) };
        for _ in 0..most {
            if depth > 0 && self.random.random_bool(chance) {
                let copies = if side == Side::Left { "" } else { self.pick(&["", "", "2*"]) };
                let wrap = self.items(side, true, true);
                text += &format!(" {copies}({wrap} | {})", self.term(side, depth - 1, true));
            }
        }
        text
    }

    fn rule(&mut self) -> String {
        (self.wraps, self.contents) = (Vec::new(), Vec::new());
        let arrow = self.pick(&["=>", "=>", "=>", "|->", "->"]);
        let crosses = arrow == "=>" && self.random.random_bool(0.4);
        let [left, right] = [Side::Left, Side::Right].map(|side| match arrow {
            "->" => self.pick(&["a", "b", "a a", "b c"]).to_owned(),
            _ if crosses => {
                let [out, on, within] = [0; 3].map(|_| self.pick(&["", "", "a", "b", "a a"]));
                format!("{out} ({on} ~x | {within} ~X)")
            }
            _ => self.term(side, 2, arrow == "|->"),
        });
        let rate = self.pick(&[
            "@ 2",
            "@ k",
            "@= 0.5",
            "@ 0",
            "@ everywhere",
            "@= count(a)",
            "@ count(b in after)",
            "@ everywhere * count(b) + k",
            "@ pairs / (1 + count(a in after))",
        ]);
        let place = self.pick(&["", "", "", "in top", "in a"]);
        format!("rule {left} {arrow} {right} {rate} {place}\n")
    }

    fn model(&mut self) -> String {
        let start =
            "param k = 3\nobserve everywhere = count(c)\nobserve pairs = count(a b)\ninit c";
        let init = self.term(Side::Ground, 2, false);
        format!("{start} {init}\n{}{}{}", self.rule(), self.rule(), self.rule())
    }
}

#[test]
fn random_models_have_the_plain_steps() {
    let random = Xoshiro256PlusPlus::seed_from_u64(5);
    let mut writer = Writer { random, wraps: Vec::new(), contents: Vec::new() };
    let models = (0..300).map(|_| writer.model());
    let valid: Vec<_> = models.filter(|source| cwc_syntax::compile(source).is_ok()).collect();
    assert!(valid.len() > 200, "{}", valid.len());
    let seen: usize = valid.iter().map(|source| compare(source)).sum();
    assert!(seen > 10_000, "{seen}");
}

#[test]
fn random_models_with_events_have_the_plain_steps() {
    let random = Xoshiro256PlusPlus::seed_from_u64(6);
    let mut writer = Writer { random, wraps: Vec::new(), contents: Vec::new() };
    let mut seen = 0;
    for _ in 0..200 {
        let events = writer.pick(&[
            "event e: at 0 do set a = 5, add 2*b in a",
            "event e: when count(a) > 3 do remove 2*a, set param k = 4 - k",
            "event e: when pairs > 2 after start do add d\nevent f: when count(d) > 0 do set b = 1 in b",
        ]);
        let source = writer.model() + events;
        if cwc_syntax::compile(&source).is_ok() {
            seen += compare(&source);
        }
    }
    assert!(seen > 5_000, "{seen}");
}
