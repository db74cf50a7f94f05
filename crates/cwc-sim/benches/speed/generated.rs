//! Models that are too long to keep as files.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// 100 cells that divide and die, with reactions of both orders inside them and a third as many
/// species as rules. Every tenth rule is written on the cell, or crosses its membrane.
pub fn many_rules(rules: usize) -> String {
    let (mut random, species) = (Xoshiro256PlusPlus::seed_from_u64(1), rules / 3);
    let content: String = (0..species).map(|at| format!(" 10*s{at}")).collect();
    let mut source = format!(
        "init 100*(cell |{content})
        rule (cell ~x | ~X) => 2*(cell ~x | ~X) @ 0.01
        rule (cell ~x | ~X) => 0 @ 0.0001 * cells
        observe cells = count(cell)\n"
    );
    for at in 0..rules - 2 {
        let [a, b, c, d] = [(); 4].map(|()| random.random_range(0..species));
        source += &match at {
            _ if at < species => format!("rule s{at} => s{} @ 1 in cell\n", (at + 1) % species),
            _ if at % 20 == 8 => {
                format!("rule (cell ~x | s{a} ~X) => out{at} (cell ~x | ~X) @ 0.1\n")
            }
            _ if at % 20 == 9 => {
                format!("rule out{} (cell ~x | ~X) => (cell ~x | s{c} ~X) @ 0.01\n", at - 1)
            }
            _ if at % 2 == 0 => format!("rule s{a} => s{c} @ 1\n"),
            _ => format!("rule s{a} s{b} => s{c} s{d} @ 0.01\n"),
        };
    }
    source
}

/// 1,000 cells that make and lose a protein, and how many of them hold each amount up to `most`.
pub fn observed_cells(most: usize) -> String {
    let observe = |n| format!("observe with{n} = count((cell | {n}*P))\n");
    "init 1000*(cell | 10*P)
    rule 0 => P @ 10 in cell
    rule P => 0 @ 1
    simulate until 20 samples 100\n"
        .to_owned()
        + &(1..=most).map(observe).collect::<String>()
}

/// Vesicles that fuse with a cell of 5,000 organelles. `content` names `~V` and `~X` in some order.
pub fn fusion(content: &str) -> String {
    format!(
        "init (cell | 5000*(mito | a))
        rule 0 => (ves | (cargo | a)) @ 1 in top
        rule (ves | ~V) (cell | ~X) => (cell | {content}) @ 1
        rule (cargo | ~C) => 0"
    )
}

/// 1,000 cells with a rule at this rate, which may read `own`, `total` and `cells`.
pub fn competition(rate: &str) -> String {
    let rate = rate.replace("own", "count(P in ~X)");
    format!(
        "init 1000*(cell | 10*P)
        rule 0 => P @ 10 in cell
        rule P => 0 @ 1
        rule (cell ~x | ~X) => (cell ~x | P ~X) @ {rate}
        observe total = count(P)
        observe cells = count(cell)"
    )
}

/// A lattice of 31 by 6 cells, each with a pathway of 44 reactions whose signal passes to its
/// neighbours. If `is_flat`, every cell has species and rules of its own instead of a membrane.
pub fn lattice(is_flat: bool) -> String {
    let mut source = String::from("observe now = time\nsimulate until 100 samples 10\n");
    let pathway = |cell: &str| {
        let stage = |at: usize| {
            let next = if at == 20 { "S".to_owned() } else { format!("m{}", at + 1) };
            format!("rule m{at}{cell} => {next}{cell} @ 1\nrule m{at}{cell} => 0 @ 0.01\n")
        };
        let ends = format!("rule g{cell} => g{cell} m0{cell} @ 1\nrule S{cell} => 0 @ 0.5\n");
        ends + &(0..21).map(stage).collect::<String>()
    };
    if !is_flat {
        source += &pathway("");
    }
    for (x, y) in (0..31).flat_map(|x| (0..6).map(move |y| (x, y))) {
        let (here, is_inner) = (format!("p{x}_{y}"), (1..30).contains(&x) && (1..5).contains(&y));
        source += &match (is_flat, is_inner) {
            (true, true) => format!("init g{here}\n{}", pathway(&here)),
            (true, false) => format!("rule S{here} => 0 @ 0.5\n"),
            (false, true) => format!("init ({here} | g)\n"),
            (false, false) => format!("init ({here} |)\n"),
        };
        for (x, y) in
            [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)].into_iter().filter(|_| is_inner)
        {
            let there = format!("p{x}_{y}");
            source += &if is_flat {
                format!("rule S{here} => S{there} @ 2\n")
            } else {
                format!(
                    "rule ({here} ~x | S ~X) ({there} ~y | ~Y) => ({here} ~x | ~X) ({there} ~y | S ~Y) @ 2\n"
                )
            };
        }
    }
    source
}
