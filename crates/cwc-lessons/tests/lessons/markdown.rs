use cwc_lessons::markdown::{Markdown, Token, picture_definition};

/// Elements as `name[attributes](children)`.
fn shown(text: &str) -> String {
    let show = |token| match token {
        Token::Open(name, attributes) => match attributes.first() {
            Some((_, value)) => format!("{name}[{value}]("),
            None => format!("{name}("),
        },
        Token::Close => ")".to_owned(),
        Token::Text(text) | Token::Code(_, text) => text,
    };
    Markdown::new(text).tokens(text).into_iter().map(show).collect()
}

#[test]
fn lists_links_pictures_and_tables_are_read() {
    assert_eq!(shown("3. one\n   - *inner*\n4. two"), "ol[3](li(oneul(li(em(inner))))li(two))");
    assert_eq!(
        shown("[a](https://example.org/x_(y)) [b](#example=virus)"),
        "p(a[https://example.org/x_(y)](a) a[#example=virus](b))"
    );
    assert_eq!(shown("![a *cell*](cell.png)"), "p(img[cell.png]())");
    assert_eq!(
        shown("| a |\n|--:|\n| `x \\| y` |"),
        "table(tr(th[right](a))tr(td[right](code(x | y))))"
    );
}

#[test]
fn markup_and_scripts_stay_text_and_other_sites_are_not_asked() {
    assert_eq!(shown("<script>x</script>"), "p(<script>x</script>)");
    assert_eq!(shown("a <b onclick=x>b</b><!-- note -->"), "p(a <b onclick=x>b</b>)");
    for address in [
        "javascript:x",
        "JaVa&#9;Script:x",
        "< javascript:x>",
        "data:text/html,x",
        "data:image/svg+xml,x",
    ] {
        assert_eq!(shown(&format!("[a]({address})")), "p(a(a))");
    }
    for address in ["https://example.org/c.png", "//example.org/c.png"] {
        assert_eq!(shown(&format!("![c]({address})")), format!("p(a[{address}](Picture: c))"));
    }
    assert!(shown(&"> ".repeat(5000)).matches('(').count() < 30);
}

#[test]
fn a_picture_in_the_text_is_found_from_any_part_of_it() {
    let whole = format!("![c][Cell]\n\n{}", picture_definition("cell", b"GIF89a").unwrap());
    let source = ("src", "data:image/gif;base64,R0lGODlh".to_owned());
    assert_eq!(
        Markdown::new(&whole).tokens("![c][Cell]")[1],
        Token::Open("img", vec![source, ("alt", "c".into())])
    );
    assert_eq!(picture_definition("cell", b"%PDF"), None);
}
