use std::fmt::Write;

use cwc_syntax::{check, line_and_column};

const MISTAKES: &[&str] = &[
    "init a\nrule a => (m ~x | a)",
    "init (m | a)\nrule (m ~x | ~Rest) => (m ~x | ~rest)",
    "init a\nrule (~x | ~X) (~x | ~Y) => a",
    "init a\nrule 2*(m ~x | ~X) => a",
    "init a\nrule (~x | ~X) => (~X | ~x)",
    "init a\nrule (~x ~y | ~X ~Y) => a",
    "init a\nrule a ~X => b ~X",
    "init (m ~x | a)\nrule (m ~x | ~X) <=> (m ~x |) @ 1, 2",
    "init (a (b | c) | d)",
    "init (a | b\nrule a + b => c\nobserve x = count(a",
    "init a\nrule (m ~x | a ~X => b",
    "init (a | b))",
    "init (a b) (a | b | c)",
    "init (a b)",
    "init 2 a\nrule 2a => b 0.5",
    "init Ca2+ b\ninit NF-kB",
    "init a*5 2.5*b",
    "param k = 0,5\ninit 1,000*a\nrule a => b @ 0,25\nrule a => b @ exp(1,5)",
    "init a\nrule a <=> b @ 0,5\nrule a <=> b @ 1\nrule a => b @ 1, 2",
    "param k = 1\ninit a\nrule a => b @ k * a",
    "param decay = 1\ninit a\nrule a => b @ decy * sqr(2) * log(3)\nobsreve x = 1",
    "init PhoR\nrule phoR => b\nobserve x = count(PhoRR)",
    "init a b\nrule a -> c\nrule b => a",
    "init (a | b)\nrule a => c\nrule (b ~x | ~X) => c\nrule b => c in top\nrule b => b",
    "init a (m | b)\nrule a b => c",
    "init (m | a b)\nrule (m | a) => c",
    "init (m | a)\nrule (m ~x | ~X) -> a",
    "init a\nrule a => b @ 0\nrule a => b @ -1",
    "init a\nobserve late = time > 5\nrule a => b @ time\nrule a => b @ late",
    "init a\nrule a => b @ count(a in top)\nobserve x = count(a in ~X)\nparam k = count(a)",
    "param a = b\nparam b = a\nparam c = 1/0\nparam c = 2\nobserve x = x",
    "a b => c\nrule a = b\nrule a => b => c\nrule a => b in top @ 1\nrule a => b @ 2 k",
    "model \"Untitled\ninit {a}\ninit in",
    "simulate untill 5\nsimulate until -1 samples 0.5 runs 1 runs 2",
    "init 5e15*a\ninit 3000000*(|)",
    "param k = 1\nparam j = k\nevent e: at 1 do set k = 2, set param k = 2, remove (m |)",
    "init a\nproperty p: eventually time^2 > 4\nproperty q: always count(a) = 1",
    "param k = 1\nsweep k = 0 to 1 log\nsweep kk = 1",
    "",
];

#[test]
fn each_mistake_has_its_place_cause_and_fix() {
    let mut report = String::new();
    for source in MISTAKES {
        let diagnostics = check(source, &[]).diagnostics;
        assert!(!diagnostics.is_empty(), "{source}");
        source.lines().for_each(|line| writeln!(report, "| {line}").unwrap());
        for diagnostic in diagnostics {
            let (line, column) = line_and_column(source, diagnostic.span.start);
            let (severity, text) = (diagnostic.severity, &source[diagnostic.span]);
            writeln!(report, "{line}:{column} {severity:?} at «{text}»: {}", diagnostic.message)
                .unwrap();
            writeln!(report, "    {}", diagnostic.help).unwrap();
            if let Some(fix) = diagnostic.fix {
                writeln!(report, "    «{}» becomes «{}»", &source[fix.span], fix.replacement)
                    .unwrap();
            }
        }
        report.push('\n');
    }
    insta::assert_snapshot!(report);
}

#[test]
fn rules_that_can_fire_draw_no_warning() {
    let valid = [
        "init (m | a)\nrule (m ~x | ~X) => ~X\nrule a => b in top",
        "init a\nrule c => d\nrule b => c\nrule a => b",
        "rule 0 => a\nrule a => (m |)\nrule m -> n\nrule 0 => b in n",
        "event e: at 5 do add a\nrule a => b",
        "param k = 0\ninit a\nrule a => b @ k",
    ];
    for source in valid {
        assert_eq!(check(source, &[]).diagnostics, [], "{source}");
    }
}

#[test]
fn the_starting_term_survives_a_mistake_elsewhere() {
    let checked = check("init 2*a\nrule a => (", &[]);
    assert!(checked.has_errors() && checked.init_is_valid);
    assert_eq!(checked.model.init.atoms.total(), 2);
    assert!(!check("init 2*a (", &[]).init_is_valid);
}
