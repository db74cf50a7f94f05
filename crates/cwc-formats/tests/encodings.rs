use cwc_formats::{MAX_FILE_BYTES, Note, open};

const CLEAN: &str = "model \"Café 🦠\"\ninit α\n";

fn error(bytes: &[u8]) -> Note {
    open(bytes).unwrap_err().errors.remove(0)
}

#[test]
fn unicode_in_any_form_reads_like_a_clean_file() {
    for mark in ["", "\u{feff}"] {
        for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
            let text = format!("{mark}{}", CLEAN.replace('\n', line_end));
            let files: [Vec<u8>; 5] = [
                text.clone().into(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            ];
            for file in files {
                let opened = open(&file).unwrap();
                assert_eq!((opened.source.as_str(), opened.notes), (CLEAN, vec![]));
            }
        }
    }
}

#[test]
fn a_western_code_page_is_read_with_a_warning() {
    let opened = open(b"init a\nmodel \x93Caf\xe9\x94").unwrap();
    assert_eq!(opened.source, "init a\nmodel “Café”");
    assert_eq!((opened.notes[0].line, opened.notes[0].column), (2, 7));
    assert!(opened.notes[0].message.contains("Windows-1252"));
}

#[test]
fn other_code_pages_and_mixtures_are_refused() {
    for file in [&b"init a\n// \xea\xeb\xe5\xf2\xea\xe0"[..], b"// \xc3\xa9\n// \xe9 "] {
        let error = error(file);
        assert_eq!((error.line, error.column), (2, 4));
        assert!(error.message.contains("save the file as UTF-8"));
    }
}

#[test]
fn what_is_no_text_says_what_it_is() {
    assert!(error(b"PK\x03\x04....").message.contains("zip"));
    assert!(error(b"\x7fELF\x02\x01\x01\0\0\0\0\0").message.contains("not a text file"));
    assert!(error(b"\xff\xfea\0b").message.contains("cut off"));
    assert!(error(&vec![b' '; MAX_FILE_BYTES + 1]).message.contains("16 MiB"));
}
