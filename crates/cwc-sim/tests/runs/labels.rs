use cwc_sim::Simulation;

use super::{FOREVER, start};

/// Each compartment as `label<parent:wrap`, in the order of the labels.
fn described(run: &Simulation) -> String {
    let (term, alphabet) = (run.term(), &run.program().model().alphabet);
    let describe = |node| {
        let wrap: String = term.wrap(node).iter().map(|&(atom, _)| alphabet.name(atom)).collect();
        format!("{}<{}:{wrap}", term.label(node), term.label(term.parent(node)))
    };
    let mut all: Vec<String> = term.nodes().skip(1).map(describe).collect();
    all.sort();
    all.join(" ")
}

#[test]
fn compartments_keep_their_labels_through_a_rule() {
    for (rule, after) in [
        ("(a ~x | ~X) => (d ~x | ~X)", "1<0:d 2<0:b 3<2:c"),
        ("(a ~x | ~X) (b ~y | ~Y) => (b ~y | (a ~x | ~X) ~Y)", "1<2:a 2<0:b 3<2:c"),
        ("(a ~x | ~X) (b ~y | ~Y) => (a ~x | ~Y) (b ~y | ~X)", "1<0:a 2<0:b 3<1:c"),
        ("(a ~x | ~X) (b ~y | ~Y) => (a b ~x ~y | ~X ~Y)", "1<0:ab 3<1:c"),
        ("(b ~x | ~X) => ~X", "1<0:a 3<0:c"),
        ("(b ~x | ~X) => 2*(b ~x | ~X)", "1<0:a 2<0:b 3<2:c 4<0:b 5<4:c"),
        ("(b | ~X) => (d | ~X)", "1<0:a 2<0:d 3<2:c"),
        ("(b ~x | (c ~y | ~Y) ~X) => (c ~y | (b ~x | ~X) ~Y)", "1<0:a 2<3:b 3<0:c"),
        ("(a |) => (d |) (a | e)", "1<0:a 2<0:b 3<2:c 4<0:d"),
    ] {
        let mut run = start(&format!("init (a |) (b | (c |))\nrule {rule}"));
        assert_eq!(described(&run), "1<0:a 2<0:b 3<2:c");
        run.advance(FOREVER, 1).unwrap();
        assert_eq!(described(&run), after, "{rule}");
    }
}

#[test]
fn labels_survive_resuming_and_are_not_used_again() {
    let mut run = start("init (a |)\nrule (a |) => (b |)\nrule (b |) => (a |)");
    for _ in 0..5 {
        run.advance(FOREVER, 1).unwrap();
        let resumed =
            Simulation::resume(run.program(), &run.term(), run.time(), &[], 2, 0).unwrap();
        assert_eq!(resumed.term(), run.term());
        run = resumed;
    }
    assert_eq!(described(&run), "6<0:b");
}
