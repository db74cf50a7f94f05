//! Random models, over so few atoms that patterns often match and compartments are often equal.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

pub struct Generator {
    random: Xoshiro256PlusPlus,
    /// Whether rules must leave the compartments as they are.
    fixed: bool,
    /// The wrap and the term variables of the current rule.
    variables: [Vec<String>; 2],
}

impl Generator {
    pub fn model(seed: u64, fixed: bool) -> String {
        let mut this = Generator {
            random: SeedableRng::seed_from_u64(seed),
            fixed,
            variables: Default::default(),
        };
        let mut source = format!("param k = 0.7\ninit 2*a b {}\n", this.term(3));
        for _ in 0..this.random.random_range(2..6) {
            source += &this.rule();
        }
        source += "observe all = count(a)\n";
        let counted = [this.pattern(0, 2).0, this.pattern(0, 1).0];
        let places = [this.one_of(&["", " in top", " in a"]), this.one_of(&["", " in b"])];
        source += &format!("observe some = count(b {}{})\n", counted[0], places[0]);
        source += &format!("observe other = count(a {}{})\n", counted[1], places[1]);
        if this.chance(0.3) {
            source += this.one_of(&[
                "event e: at 0.1 every 0.2 do add 2*a, set param k = 1.5 - k\n",
                "event e: when all > 5 do remove 3*a, set b = 2 in a\n",
                "event e: when time > 0.05 * some + 0.1 do add b in b, set param k = 2\n",
            ]);
        }
        source
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.random.random_bool(probability)
    }

    fn one_of(&mut self, options: &[&'static str]) -> &'static str {
        options.choose(&mut self.random).unwrap()
    }

    fn atoms(&mut self) -> &'static str {
        self.one_of(&["", "", "", "", "", "a", "a", "a", "b", "b", "a a", "a b"])
    }

    fn term(&mut self, depth: u32) -> String {
        let mut term = format!("{} {}", self.atoms(), self.one_of(&["", "", "", "a", "4*a b"]));
        let most = if self.fixed { depth.min(2) } else { depth };
        for _ in 0..self.random.random_range(depth / 3..=most) {
            let copies = if self.fixed { "" } else { self.one_of(&["", "", "2*", "3*"]) };
            let inner = self.random.random_range(0..depth);
            term += &format!(" {copies}({} | {})", self.atoms(), self.term(inner));
        }
        term
    }

    fn variable(&mut self, kind: usize, probability: f64) -> String {
        let name = format!("~{}{}", ["x", "X"][kind], self.variables[kind].len());
        let wanted = self.chance(probability);
        self.variables[kind].extend(wanted.then(|| name.clone()));
        if wanted { name } else { String::new() }
    }

    /// The compartments of a left side, and the same with other atoms.
    fn pattern(&mut self, level: u32, depth: u32) -> (String, String) {
        let (mut left, mut right) = (String::new(), String::new());
        let widths: &[u32] =
            if level == 0 { &[0, 0, 1, 1, 1, 2, 2, 3] } else { &[0, 0, 0, 0, 0, 1, 1, 2] };
        let (mut wrap, mut content) = (self.atoms(), self.atoms());
        for _ in 0..if level < depth { *widths.choose(&mut self.random).unwrap() } else { 0 } {
            if self.fixed || self.chance(0.4) {
                (wrap, content) = (self.atoms(), self.atoms());
            }
            let (x, rest) = (self.variable(0, 0.8), self.variable(1, 0.8));
            let inner = self.pattern(level + 1, depth);
            left += &format!(" ({wrap} {x} | {content} {} {rest})", inner.0);
            right += &format!(" ({} {x} | {} {} {rest})", self.atoms(), self.atoms(), inner.1);
        }
        (left, right)
    }

    fn some_variables(&mut self, kind: usize) -> String {
        let mut text = String::new();
        for _ in 0..self.random.random_range(0..3) {
            let copies = self.one_of(&["", "", "", "", "2*"]);
            text += &self.variables[kind]
                .choose(&mut self.random)
                .map_or(String::new(), |name| format!(" {copies}{name}"));
        }
        text
    }

    fn right(&mut self, depth: u32) -> String {
        let mut term = format!("{} {}", self.atoms(), self.some_variables(1));
        for _ in 0..self.random.random_range(0..=depth) {
            let copies = self.one_of(&["", "", "", "", "2*"]);
            term += &format!(
                " {copies}({} {} | {})",
                self.atoms(),
                self.some_variables(0),
                self.right(depth - 1)
            );
        }
        term
    }

    fn rule(&mut self) -> String {
        self.variables = Default::default();
        let place = self.one_of(&["", "", "", "", " in top", " in a"]);
        if self.chance(0.12) {
            let (left, right) = (self.one_of(&["a", "b", "a a"]), self.atoms());
            let rate = self.one_of(&["@ k", "@ count(a)", "@= 1 + count(b in after)"]);
            return format!("rule {left} -> {right} {rate}{place}\n");
        }
        let whole = self.chance(0.2);
        let rest = self.variable(1, if whole { 0.8 } else { 0.0 });
        let (left, mut right) = self.pattern(0, 2);
        right = if self.fixed || self.chance(0.4) {
            format!("{} {right} {rest}", self.atoms())
        } else {
            self.right(2)
        };
        let (arrow, law) = (if whole { "|->" } else { "=>" }, self.one_of(&["@", "@", "@="]));
        let rate = if self.chance(0.4) {
            self.one_of(&["k", "2", "0.3"]).to_owned()
        } else {
            self.rate(2)
        };
        format!("rule {} {left} {rest} {arrow} {right} {law} {rate}{place}\n", self.atoms())
    }

    fn rate(&mut self, depth: u32) -> String {
        if depth > 0 && self.chance(0.7) {
            let (a, b) = (self.rate(depth - 1), self.rate(depth - 1));
            let forms = [
                "A * B",
                "A * B",
                "A * B",
                "A + B",
                "A + B",
                "A / (1 + B)",
                "A^2 / (4 + B^2)",
                "if(A > 1, B, 0.5)",
                "max(A - B, 0)",
                "A / B",
                "(A - 3) * (B - 3)",
            ];
            return format!("({})", self.one_of(&forms).replace('A', &a).replace('B', &b));
        }
        let kind = usize::from(self.chance(0.7));
        let variable = self.variables[kind].choose(&mut self.random).cloned();
        let nested = kind == 1 && !self.fixed && self.chance(0.2);
        let counted = self.one_of(if nested {
            &["(~y | ~Y)", "(a ~y | ~Y) (a |)"]
        } else {
            &["a", "b", "a a"]
        });
        match variable {
            Some(variable) if self.chance(0.6) => format!("count({counted} in {variable})"),
            _ if self.chance(0.4) => {
                format!("count({counted} in {})", self.one_of(&["before", "after"]))
            }
            _ => self.one_of(&["k", "3", "all", "some"]).to_owned(),
        }
    }
}
