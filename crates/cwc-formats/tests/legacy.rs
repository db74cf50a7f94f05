use cwc_formats::{Format, Note, Opened, open};

const SCWC: &str = r#"// A pump.
%MODEL: "Pump"
%rules
// Inwards.
a (pump ~x|~X) ~Y >>>[0.5]>>> (pump ~x|a ~X) ~Y %%
2*b ~X >>>[2.]>>> ~X %%
c ~X >>>[1e-3]>>> (|~X) in ~X %%
%term
10*a 3*b (pump 2*b|b)
%monitors
%m: "all b": b %%
%m: "pairs": 2*b %%
%m: "loaded": (pump ~x|a ~X) %%
%end
"#;

const TURIN: &str = r#"%model "Cells"
%alphabet a b.1 cell
%rules
{T} a ({cell} ~x | ~X) ~Y >>>[0.5]>>> ({cell} ~x | a ~X) ~Y %%
{cell} a ~X >>>[2.0]>>> b.1 ({top} | ) ~X %%
{top} cell ~X >>>[1]>>> ~X %%
{ALL} b.1 ~X >>>[3.0]>>> ~X %%
%term
5*a cell ({cell} a | a)
%monitors
"inside": {cell} a %%
"outside": {T} a %%
"loose": {ALL} a %%
"#;

fn opened(text: &str) -> Opened {
    open(text.as_bytes()).unwrap()
}

fn lines(opened: &Opened) -> Vec<String> {
    let lines = opened.source.lines().filter(|line| !line.is_empty());
    lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

fn start_values(opened: &Opened) -> Vec<f64> {
    let model = cwc_syntax::compile(&opened.source).unwrap();
    let counts =
        cwc_core::observe(&model, &model.store, &model.init, &model.param_values()).unwrap();
    model.observables.iter().map(|each| each.expr.value(&[], &counts, 0.0)).collect()
}

fn errors(text: &str) -> Vec<Note> {
    open(text.as_bytes()).unwrap_err().errors
}

#[test]
fn scwc_keeps_its_comments_and_counts_wraps() {
    let opened = opened(SCWC);
    let expected = [
        "// Converted from the scwc format.",
        "// A pump.",
        "model \"Pump\"",
        "// Inwards.",
        "rule a (pump ~x | ~X) => (pump ~x | a ~X) @ 0.5",
        "rule 2*b => 0 @ 2",
        "rule c ~X |-> (| ~X) \"in\" ~X @ 0.001",
        "init 10*a 3*b (pump 2*b | b)",
        "observe \"all b\" = count(b)",
        "observe pairs = count(2*b) + count((2*b ~x | ~X))",
        "observe loaded = count((pump ~x | a ~X))",
    ];
    assert_eq!((opened.format, lines(&opened)), (Format::Scwc, expected.map(String::from).into()));
    assert_eq!(start_values(&opened), [6.0, 4.0, 0.0]);
}

#[test]
fn a_rule_that_scwc_would_apply_to_a_wrap_is_pointed_out() {
    let notes = opened(SCWC).notes;
    assert_eq!((notes.len(), notes[0].line), (1, 6));
    assert!(notes[0].message.contains("atoms of a wrap"));
    assert_eq!(opened(&SCWC.replace("pump 2*b", "pump")).notes, []);
}

#[test]
fn labels_become_atoms_that_nothing_else_uses() {
    let opened = opened(TURIN);
    let expected = [
        "rule a (cell_label ~x | ~X) => (cell_label ~x | a ~X) @ 0.5 in top",
        "rule a => \"b.1\" (\"top\" |) @ 2 in cell_label",
        "rule cell => 0 @ 1 in \"top\"",
        "rule \"b.1\" => 0 @ 3",
        "init 5*a cell (cell_label a | a)",
    ];
    assert_eq!(lines(&opened)[2..7], expected);
    assert_eq!(start_values(&opened), [1.0, 5.0, 6.0]);
    assert_eq!((opened.format, opened.notes), (Format::Turin, vec![]));
}

#[test]
fn built_in_laws_are_refused_by_name_and_line() {
    let errors = errors(&TURIN.replace("[2.0]", "[1 2.0 5.0]").replace("[3.0]", "[%F2 1.0]"));
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.line)), [5, 7]);
    assert!(errors[0].message.contains("`[1 2.0 5.0]`") && errors[1].message.contains("%F"));
}

#[test]
fn mistakes_are_located_in_the_original() {
    let places = |text: String| Vec::from_iter(errors(&text).iter().map(|e| (e.line, e.column)));
    assert_eq!(places(SCWC.replace("0.5", "0,5").replace("b|b)", "b|b")), [(5, 24), (9, 21)]);
    assert_eq!(places(SCWC.replace(">>> ~X %%", ">>> ~Z %%")), [(6, 1)]);
    assert_eq!(places(SCWC.replace("10*a", "1.000*a")), [(9, 1)]);
    assert!(errors(&SCWC[..SCWC.find("%term").unwrap()])[0].message.contains("cut off"));
}

#[test]
fn doubtful_things_get_a_warning() {
    let warned =
        |text: String, words| opened(&text).notes.iter().any(|note| note.message.contains(words));
    assert!(warned(SCWC.replace("pairs", "loaded"), "`loaded_2`"));
    assert!(warned(SCWC.replace("%end", ""), "cut off"));
    assert!(warned(TURIN.replace("5*a", "5*A"), "`A` is not in the `%alphabet`"));
}

#[test]
fn deep_terms_need_no_deep_stack() {
    let term = format!("{}a{}", "(m|".repeat(20_000), ")".repeat(20_000));
    let model = cwc_syntax::compile(&opened(&SCWC.replace("10*a", &term)).source).unwrap();
    assert_eq!(model.store.depth(&model.init), 20_000);
}
