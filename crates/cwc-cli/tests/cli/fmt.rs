use crate::support::cwc;

const UNTIDY: &str = "init   a    b // two\nrule a=>b@1\n";

#[test]
fn printing_checking_and_writing_agree() {
    let tidy = cwc("fmt -", UNTIDY).ok();
    assert!(tidy.contains("// two") && tidy.contains("a => b"), "{tidy}");
    let folder = tempfile::tempdir().unwrap();
    let [good, broken] = ["good.cwc", "broken.cwc"].map(|name| folder.path().join(name));
    std::fs::write(&good, UNTIDY).unwrap();
    std::fs::write(&broken, "init  (a").unwrap();
    let read = |path| std::fs::read_to_string(path).unwrap();

    cwc(&format!("fmt --check {}", good.display()), "").fails(1, "good.cwc is not formatted");
    assert_eq!(read(&good), UNTIDY);
    cwc(&format!("fmt --write {} {}", broken.display(), good.display()), "")
        .fails(1, "broken.cwc:1");
    assert_eq!([read(&good), read(&broken)], [tidy.as_str(), "init  (a"]);
    assert_eq!(cwc(&format!("fmt --check {}", good.display()), "").ok(), "");
}

#[test]
fn standard_input_cannot_be_rewritten() {
    cwc("fmt --write -", UNTIDY).fails(2, "needs a file");
    cwc("fmt --write --check -", UNTIDY).fails(2, "cannot be used with");
}
