//! Every exercise against small changes to its solution.

use cwc_lessons::{built_in, is_solved};

use crate::{changed, lesson, misses};

const ARROWS: [&str; 5] = ["=>", "->", "|->", "<=>", "<->"];

/// Names, numbers, variables and arrows, and each other character by itself.
fn words(statement: &str) -> Vec<String> {
    let class = |c: char| match c {
        _ if c.is_alphanumeric() || "~._".contains(c) => 1,
        '=' | '>' | '<' | '-' => 2,
        _ => 0,
    };
    let chars: Vec<char> = statement.chars().collect();
    chars.chunk_by(|a, b| class(*a) > 0 && class(*a) == class(*b)).map(String::from_iter).collect()
}

/// Each change to one word of a statement, and each addition at its end.
fn mutants(statement: &str, atoms: &[String]) -> Vec<String> {
    let words = words(statement);
    let variables: Vec<_> = words.iter().filter(|word| word.starts_with('~')).cloned().collect();
    let mut all = vec![String::new()];
    for (at, word) in words.iter().enumerate() {
        let others = match word.as_str() {
            _ if word.starts_with('~') => {
                [&variables[..], &[String::new(), format!("{word} {word}")]].concat()
            }
            _ if ARROWS.contains(&word.as_str()) => ARROWS.map(String::from).to_vec(),
            _ if let Ok(number) = word.parse::<f64>() => {
                [number + 1.0, number * 2.0, number / 2.0].map(|it| it.to_string()).to_vec()
            }
            _ if atoms.contains(word) => {
                [atoms, &[String::new(), format!("2*{word}"), "top".into()]].concat()
            }
            "top" => atoms.to_vec(),
            "@" => vec!["@=".into()],
            "*" | "/" | "+" => ["*", "/", "+"].map(String::from).to_vec(),
            _ => Vec::new(),
        };
        let with = |other: &String| {
            [&words[..at].concat(), other.as_str(), &words[at + 1..].concat()].concat()
        };
        all.extend(others.iter().filter(|other| *other != word).map(with));
        if word == "in" {
            all.push(words[..at].concat() + &words[at + 3..].concat());
        }
    }
    let places = atoms.iter().map(|atom| format!("in {atom}"));
    let endings = places.chain(["in top", "@ 2", "@= 1", "within 1"].map(String::from));
    all.extend(endings.map(|ending| format!("{statement} {ending}")));
    all
}

/// The mutants that are models, and pass.
fn survivors(name: &str, tried: &mut usize) -> Vec<String> {
    let exercise = lesson(name).exercises.remove(0);
    let solution = exercise.solution.as_ref().unwrap().replace("\n  ", " ");
    let atoms = cwc_syntax::compile(&solution).unwrap().alphabet.names().to_vec();
    let is_behaviour = |line: &&str| {
        ["param", "init", "rule", "observe", "property"].iter().any(|it| line.starts_with(it))
    };
    let mut survivors = Vec::new();
    for statement in solution.lines().filter(is_behaviour) {
        for mutant in mutants(statement, &atoms) {
            let source = solution.replacen(statement, &mutant, 1);
            if cwc_syntax::compile(&source).is_ok() {
                *tried += 1;
                if is_solved(&exercise.mark(&source)) {
                    survivors.push(mutant.split_whitespace().collect::<Vec<_>>().join(" "));
                }
            }
        }
    }
    survivors
}

#[test]
fn only_mutants_that_behave_alike_pass() {
    let mut tried = 0;
    let passed: Vec<String> =
        built_in().flat_map(|(name, _)| survivors(name, &mut tried)).collect();
    assert!(tried > 800, "{tried}");
    assert_eq!(
        passed,
        [
            // With one label on each wrap there is no choice of atoms, so `@=` is `@`.
            "rule engulf: (amoeba ~x | ~X) (bacterium ~y | ~Y) => (amoeba ~x | (vacuole | (bacterium ~y | ~Y)) ~X) @= 1",
            // A vacuole is only ever made in an amoeba.
            "rule digest: (vacuole | (bacterium ~y | ~Y)) => ~Y in amoeba",
            "rule digest: (vacuole | (bacterium ~y | ~Y)) => ~Y @= 1",
            // Nor do these choose any atoms.
            "rule divide: (cell ~x | ~X) => 2*(cell ~x | 0.5*~X) @= 1",
            "rule express: 0 => P @= 20 in cell",
        ]
    );
}

#[test]
fn near_misses_fail_with_a_small_counterexample() {
    let digest = "(vacuole | (bacterium ~y | ~Y)) => ~Y";
    for (name, old, new, miss) in [
        ("rules", "ES => E P", "ES |-> E P", "applies to `ES S`;"),
        ("rules", "ES => E P", "ES => E P in top", "applies to `(vesicle | ES)`;"),
        (
            "variables",
            "K ~X) => K (pump ~x | ~X)",
            "K ~X) <=> K (pump ~x | ~X)",
            "`K (pump | )` can become `(pump | K)`",
        ),
        ("variables", "rule enter", "// rule enter", "applies to `Na (channel | )`;"),
        (
            "wraps-and-places",
            "closed -> open",
            "(cell closed |) => (cell open |)",
            "never becomes `(cell open | drug)`",
        ),
        (
            "wraps-and-places",
            "drug => 0 in cell",
            "(cell | drug) => (cell |)",
            "applies to `(cell | 2*drug)`;",
        ),
        (
            "rate-functions",
            "count(I in ~X))",
            "all)\nobserve all = count(I in cell)",
            "at rate 0.05, not 0.1",
        ),
        ("rate-functions", "count(S in cell)", "5", "`inside` is 5, not 0"),
        (
            "nesting",
            digest,
            "(amoeba ~x | (vacuole | (bacterium ~y | ~Y)) ~X) => (amoeba ~x | ~Y)",
            "and never `(amoeba | nucleus)`",
        ),
    ] {
        let (exercise, source) = changed(name, old, new);
        assert!(misses(&exercise, &source).last().unwrap().contains(miss), "{new}");
    }
}

#[test]
fn right_answers_pass_however_they_are_spelt() {
    let digest = "(vacuole | (bacterium ~y | ~Y)) => ~Y";
    for (name, old, new) in [
        (
            "atoms",
            "4*glucose 20*ATP enzyme",
            "enzyme 10*ATP\ninit 2*glucose 10*ATP glucose glucose",
        ),
        (
            "compartments",
            "(2*receptor | 3*ATP (pore | DNA))",
            "(receptor receptor ⌋ (pore ⌋ DNA) ATP 2*ATP)",
        ),
        ("rules", "convert: ES => E P", "~Rest ES |-> P ~Rest E @ 1"),
        (
            "variables",
            "(pump ~x | K ~X) => K (pump ~x | ~X)",
            "(~w pump | ~In K) ⇒ (pump ~w | ~In) K",
        ),
        ("wraps-and-places", "closed -> open", "(closed ~x | ~X) => (open ~x | ~X)"),
        ("wraps-and-places", "drug => 0 in cell", "(cell ~x | drug ~X) => (cell ~x | ~X)"),
        ("rates", "a a => d @ 0.5", "2*a => d @ 2 * k"),
        ("rates", "a a => d @ 0.5", "a a => d @= count(a) * (count(a) - 1) / 4"),
        ("rate-functions", "0.1 / (1 + count(I in ~X))", "1 / (10 * count(I in ~X) + 10)"),
        ("rate-functions", "count(S in cell)", "count((cell ~x | S ~X))"),
        ("nesting", digest, "(vacuole | (bacterium ~y | ~Y)) => ~Y in amoeba"),
        (
            "nesting",
            digest,
            "(amoeba ~x | (vacuole | (bacterium ~y | ~Y)) ~X) => (amoeba ~x | ~Y ~X)",
        ),
        (
            "nesting",
            "2*food ~X) => 2*(amoeba ~x | ~X)",
            "food food ~X) => (amoeba ~x | ~X) (amoeba ~x | ~X)",
        ),
        ("markov-chain", "open -> blocked @ 0.5", "(open ~x | ~X) => (blocked ~x | ~X) @ 1/2"),
        ("division-and-noise", "2*(cell ~x | 0.5*~X)", "(cell ~x | 0.5*~X) (cell ~x | [1/2]*~X)"),
        ("division-and-noise", "0 => P @ 20 in cell", "(cell ~x | ~X) => (cell ~x | P ~X) @ 20"),
        ("questions", "clearance = 6", "clearance = 5.7"),
        ("questions", "inside >= 2", "inside > 1"),
    ] {
        let (exercise, source) = changed(name, old, new);
        assert_eq!(misses(&exercise, &source), [""; 0], "{new}");
    }
}
