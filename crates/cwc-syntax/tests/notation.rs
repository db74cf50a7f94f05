use cwc_syntax::{paper_notation, rule_latex, term_latex};

#[test]
fn terms_read_as_in_the_paper() {
    assert_eq!(
        paper_notation("3*a 4*b 2*(2*m | ) ( | \"x|y\")"),
        "a a a 4*b 2*(m m ⌋ •) (• ⌋ \"x|y\")"
    );
    assert_eq!(paper_notation("0"), "•");
}

#[test]
fn rules_and_terms_become_latex() {
    assert_eq!(term_latex("5*Pi (a b | )"), r"5\cdot \mathit{Pi}\;(a\;b\,\rfloor\,\bullet)");
    let source = "init a\nrule r: a (~x | ~X) <=> (~x | a ~X) @ min(k, 2), 1e-4 in m\nrule a => 0";
    assert_eq!(
        rule_latex(source, 9).unwrap(),
        r"a\;(x\,\rfloor\,X) \underset{1\cdot 10^{-4}}{\overset{\mathit{min}(k,2)}{\Longleftrightarrow}} (x\,\rfloor\,a\;X) \quad \text{in } m"
    );
    assert_eq!(rule_latex(source, source.len()).unwrap(), r"a \Longrightarrow \bullet");
    assert_eq!(rule_latex(source, 2), None);
}

#[test]
fn a_name_stays_text_in_latex() {
    assert_eq!(
        term_latex(r#""\input{x}$^_%" α₂"#),
        r"\mathit{\backslash{}input\{x\}\$\hat{}\_\%}\;\mathit{\alpha{}{}_2}"
    );
}
