use cwc_core::limits::MAX_SOURCE_BYTES;
use cwc_formats::link::{Link, LinkError, decode, encode};

fn link(source: &str, options: &[(&str, &str)]) -> Link {
    let options = options.iter().map(|&(key, value)| (key.into(), value.into())).collect();
    Link { source: source.into(), options }
}

fn sample() -> Link {
    let source = "model \"Décor\"\ninit 5*a (m | b)\nrule a (m ~x | ~X) => (m ~x | a ~X) @ 0.1\n";
    link(source, &[("seed", "7"), ("tab", "a&b=c\n%41")])
}

#[test]
fn a_link_reads_back() {
    for link in [sample(), link("", &[]), link("\n\r\n", &[("", "")])] {
        assert_eq!(decode(&format!("#{}", encode(&link))), Ok(Some(link)));
    }
}

#[test]
fn a_link_of_version_1_opens_for_good() {
    let frozen = "cwc1=eNorTk1NsTVXK0lMsk1UNTJLUjV2SVY1cFQ1MjUx5MrNT0nNUVByObwyOb9IiSszL7NEwVQrUUEjV6FGIUmTq6g0J1UBzK2rAIrURWgq2NrBuYlgAQcFAz1DLgAgIx0X";
    assert_eq!(decode(frozen), Ok(Some(sample())));
}

#[test]
fn a_link_never_ends_in_punctuation() {
    for copies in 0..300 {
        let link = link(&format!("init {copies}*a{}", " b".repeat(copies)), &[]);
        let fragment = encode(&link);
        assert!(fragment.ends_with(|c: char| c.is_ascii_alphanumeric()), "{fragment}");
        assert_eq!(decode(&fragment), Ok(Some(link)));
    }
}

#[test]
fn every_cut_is_reported_as_a_cut() {
    let fragment = encode(&sample());
    for length in 3..fragment.len() - 1 {
        assert_eq!(decode(&fragment[..length]), Err(LinkError::CutOff), "at {length}");
    }
}

#[test]
fn a_changed_character_never_gives_another_model() {
    let fragment = encode(&sample());
    let mut damaged = 0;
    for at in 5..fragment.len() {
        let mut changed = fragment.clone();
        changed.replace_range(at..=at, if &fragment[at..=at] == "x" { "y" } else { "x" });
        match decode(&changed) {
            Ok(read) => assert_eq!(read, Some(sample())),
            Err(error) => damaged += usize::from(error == LinkError::Damaged),
        }
    }
    assert!(damaged * 10 > fragment.len() * 8, "{damaged} of {}", fragment.len());
}

#[test]
fn what_mail_does_to_a_link_is_undone() {
    let fragment = encode(&sample());
    let (start, end) = fragment.split_at(30);
    for sent in [format!("{start}%0D%0A%20{end})."), fragment.replace('=', "%3D")] {
        assert_eq!(decode(&sent), Ok(Some(sample())));
    }
    let appended = decode(&format!("{fragment}&seed=8&embed=1")).unwrap().unwrap();
    assert_eq!((appended.option("seed"), appended.option("embed")), (Some("8"), Some("1")));
}

#[test]
fn a_bomb_and_a_newer_version_are_refused() {
    let zeros =
        miniz_oxide::deflate::compress_to_vec_zlib(&vec![b'\n'; MAX_SOURCE_BYTES + 70_000], 1);
    let data = base64::Engine::encode(&base64::engine::general_purpose::URL_SAFE_NO_PAD, zeros);
    assert_eq!(decode(&format!("cwc1={data}")), Err(LinkError::TooLarge));
    assert_eq!(decode("cwc2=AAAA"), Err(LinkError::NewerVersion(2)));
}

#[test]
fn other_fragments_are_no_links() {
    for fragment in ["", "#", "#lessons", "embed=1", "models", "cwc-syntax", "a=1&b=2"] {
        assert_eq!(decode(fragment), Ok(None), "{fragment}");
    }
}

#[test]
fn plain_links_keep_what_was_left_unencoded() {
    let plain = |fragment| decode(fragment).unwrap().unwrap();
    assert_eq!(plain("model=param%20k%20=%201+2%0D%0A"), link("param k = 1+2\n", &[]));
    let lazy = "model=#%20R&D:%2050%%20of%20a&b=c%0Ainit%20%CE%B1&embed=1&seed=7";
    assert_eq!(plain(lazy), link("# R&D: 50% of a&b=c\ninit α", &[("embed", "1"), ("seed", "7")]));
    assert_eq!(plain("embed=1&model=init a"), link("init a", &[("embed", "1")]));
}

#[test]
fn plain_links_report_broken_escapes() {
    for cut in ["model=init%20a%", "model=init%20a%0", "model=init%20%CE"] {
        assert_eq!(decode(cut), Err(LinkError::CutOff), "{cut}");
    }
    assert_eq!(decode("model=init%20caf%E9%20b"), Err(LinkError::NotUtf8));
}
