use cwc_analysis::{Limits, dot, prism};

use crate::model;

#[test]
fn prism_files_keep_their_form() {
    let source = "init 2*a\nrule a => b @ 0.5\nrule a => b\nrule a b => a b @ 7\n\
        observe A = count(a)\nobserve half = count(a) / 2\nobserve \"b²\" = count(b) ^ 2\n\
        property init: count(a) > 0 until count(b) == 2\nproperty \"2 b\": eventually count(b) == 2";
    let files = prism(model(source), Limits::default()).finish().unwrap();
    assert_eq!(files.transitions, "3 3\n0 1 3\n1 1 7\n1 2 1.5\n");
    assert_eq!(files.states, "(state,A_,b_)\n0:(0,2,0)\n1:(1,1,1)\n2:(2,0,4)\n");
    let names = r#"0="init" 1="deadlock" 2="unexplored" 3="init_hold" 4="init_goal" 5="x2_b""#;
    assert_eq!(files.labels, format!("{names}\n0: 0 3\n1: 3\n2: 1 4 5\n"));
}

#[test]
fn truncation_is_marked_in_both_formats() {
    let (endless, limits) = (model("rule 0 => a"), Limits::states(2));
    let files = prism(endless.clone(), limits).finish().unwrap();
    assert!(files.labels.ends_with("\n0: 0\n1: 2\n") && files.summary.cut.is_some());
    let (graph, _) = dot(endless, limits).finish().unwrap();
    assert!(
        graph.contains("label=\"Truncated: ")
            && graph.contains("[label=\"a\", style=\"rounded,dashed\"]")
    );
}

#[test]
fn names_stay_text_in_dot() {
    let source = r#"model "<b>\\N"
init "x\"]; y"
rule "a&b": "x\"]; y" => 0 @ 2"#;
    let expected = r#"digraph chain {
  label="<b>\\N";
  labelloc=t;
  node [shape=box, style=rounded];
  s0 [label="\"x\\\"]; y\"", penwidth=2];
  s0 -> s1 [label="a&amp;b: 2"];
  s1 [label="0", peripheries=2];
}
"#;
    assert_eq!(dot(model(source), Limits::default()).finish().unwrap().0, expected);
}
