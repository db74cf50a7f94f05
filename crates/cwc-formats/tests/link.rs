use cwc_core::limits::MAX_SOURCE_BYTES;
use cwc_formats::link::{Address, Link, LinkError, Target, encode, is_link, read, split};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

/// Reads a fragment that should hold a source.
fn decode(fragment: &str) -> Result<Option<Link>, LinkError> {
    Ok(read(fragment)?.map(|Address { target, options }| match target {
        Target::Source(source) => Link { source, options },
        other => panic!("{fragment} gives {other:?}"),
    }))
}

/// As JavaScript's `encodeURIComponent` does it.
fn escaped(text: &str) -> String {
    let escaped = utf8_percent_encode(text, NON_ALPHANUMERIC).to_string();
    "-_.!~*'()"
        .chars()
        .fold(escaped, |text, c| text.replace(&format!("%{:X}", c as u8), &c.to_string()))
}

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
fn a_fragment_without_a_model_says_so_unless_it_is_blank() {
    for fragment in ["", "#", "#/", "#.", "#_=_", "#?utm_source=x&fbclid=y"] {
        assert_eq!(read(fragment), Ok(None), "{fragment}");
    }
    for fragment in ["#lessons", "embed=1", "models", "cwc-syntax", "mod", "example"] {
        assert_eq!(read(fragment), Err(LinkError::NoModel), "{fragment}");
    }
    for (fragment, key) in [("#exmaple=virus", "exmaple"), ("seed=1&a=1&b=2", "a")] {
        assert_eq!(read(fragment), Err(LinkError::UnknownKey(key.into())));
    }
    assert_eq!(read("example=&seed=7"), Err(LinkError::CutOff));
}

#[test]
fn open_options_leave_out_the_packed_ones() {
    let packed = encode(&link("init a", &[("seed", "1")]));
    for model in [packed.as_str(), "example=virus", "model=init%20a"] {
        let found = cwc_formats::link::open_options(&format!("#{model}&seed=7&seed=8"));
        assert_eq!(found, link("", &[("seed", "7"), ("seed", "8")]).options, "{model}");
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

/// A fragment of each kind, and what it opens. The sources end in every way that a source can.
fn intact() -> Vec<(String, Target)> {
    let sources = [
        sample().source,
        "init 3*a\nrule a => b @ 0.5".to_owned(),
        "// Cells\ninit (m | a)".to_owned(),
        "init a\nobserve \"A&B\" = count(a)".to_owned(),
    ];
    let mut all = vec![
        ("example=virus".to_owned(), Target::Example("virus".into())),
        ("lesson=wraps-and-places".to_owned(), Target::Lesson("wraps-and-places".into())),
    ];
    for source in sources {
        all.push((encode(&link(&source, &[])), Target::Source(source.clone())));
        all.push((format!("model={}", escaped(&source)), Target::Source(source)));
    }
    all
}

#[track_caller]
fn assert_opens(fragment: &str, target: &Target, options: &[(&str, &str)]) {
    let expected = Address { target: target.clone(), options: link("", options).options };
    assert_eq!(read(fragment), Ok(Some(expected)), "{fragment}");
}

#[test]
fn what_follows_a_link_is_left_out() {
    let punctuation =
        ". , ; : ! ? ) ). ] > %3E %3E, %22 %22). ** / & &gt; &quot; %E2%80%9D %E3%80%82";
    let tracking =
        "?utm_source=x ?utm_source=a%20b&utm_medium=c. &fbclid=Iw-3_ ?gclid=1 &amp;mc_eid=2";
    for (fragment, target) in intact() {
        for end in punctuation.split(' ').chain(tracking.split(' ')) {
            assert_opens(&format!("{fragment}{end}"), &target, &[]);
            assert_opens(&format!("{fragment}&seed=7{end}"), &target, &[("seed", "7")]);
        }
    }
}

#[test]
fn options_outlast_what_is_done_to_their_separators() {
    let separators = ["&", "&&", "&amp;", "&amp;amp;", "&amp%3B", "&#38;", "%26", "%26amp%3B", "?"];
    for (fragment, target) in intact() {
        for and in separators {
            let sent = format!("{fragment}{and}seed=7{and}tab=chain.");
            assert_opens(&sent, &target, &[("seed", "7"), ("tab", "chain")]);
        }
        for seed in ["&seed%3D7", "%26seed%3D7", "&Seed=7", "&seed=7%0D%0A", "&seed=%0D%0A7"] {
            assert_opens(&format!("{fragment}{seed}"), &target, &[("seed", "7")]);
        }
        assert_opens(&format!("seed=7&amp;{fragment}"), &target, &[("seed", "7")]);
    }
}

#[test]
fn a_link_opens_however_it_starts_and_however_often_it_was_encoded() {
    for (fragment, target) in intact() {
        let whole = format!("{fragment}&seed=7");
        let mut sent = ["/", "!/", "#", "%23", "?", "%20", "?utm_source=x#"]
            .map(|start| format!("#{start}{whole}"))
            .to_vec();
        let (key, value) = fragment.split_once('=').unwrap();
        sent.extend([
            whole.replacen('=', "%3d", 1),
            format!("{key}={}&seed=7", escaped(value)),
            escaped(&whole),
            escaped(&format!("#{whole}")) + ").",
            escaped(&escaped(&whole)),
        ]);
        sent.iter().for_each(|sent| assert_opens(sent, &target, &[("seed", "7")]));
    }
}

#[test]
fn options_are_found_behind_a_last_comment() {
    let source = "rule a => b // The end";
    let (fragment, target) = (format!("model={}", escaped(source)), Target::Source(source.into()));
    for end in ["&seed=7,", "&amp;seed=7)", "&seed=7%0D%0A", "?seed=7", "?utm_source=x&seed=7&gt;"]
    {
        assert_opens(&format!("{fragment}{end}"), &target, &[("seed", "7")]);
    }
}

#[test]
fn an_option_without_its_equals_is_not_lost_in_the_source() {
    for source in ["rule a => b // The end", "rule a => b"] {
        for option in ["seed:7", "seed7", "seed", "chain-runs:2"] {
            let fragment = format!("model={}&{option}&tab=chain", escaped(source));
            let options = [(option, ""), ("tab", "chain")];
            assert_opens(&fragment, &Target::Source(source.into()), &options);
        }
    }
}

#[test]
fn a_link_as_a_file_is_mended_as_on_the_page() {
    let model = "model=init%20a%0Asimulate%20seed%205";
    for rest in [format!("?{model}&seed=7"), format!("?seed=7#{model}"), format!("?{model}#seed=7")]
    {
        let opened = cwc_formats::open(format!("https://a.org/{rest}").as_bytes()).unwrap();
        assert_eq!(opened.source, "init a\nsimulate seed 7", "{rest}");
    }
}

#[test]
fn a_wrapped_link_opens() {
    let (compressed, source) = (encode(&link(&sample().source, &[])), sample().source);
    let target = Target::Source(source.clone());
    for gap in ["%0A", "%20", "%0D%0A%3E%20", "=%0D%0A", "%E2%80%8B", "%C2%AD", "\\"] {
        let (start, end) = compressed.split_at(31);
        assert_opens(&format!("{start}{gap}{end};seed=7"), &target, &[("seed", "7")]);
    }
    assert_opens("example=vi%0D%0A%3E%20rus", &Target::Example("virus".into()), &[]);
    let plain = format!("model={}", escaped(&source));
    for (whole, broken) in [("rule", "ru%0D%0Ale"), ("%A9", "%A%0D%0A9")] {
        assert_opens(&plain.replace(whole, broken), &target, &[]);
    }
}

#[test]
fn a_source_is_never_taken_for_debris() {
    let sources = [
        "init a // Done.",
        "init a // (see https://example.org/?utm_source=x&seed=7)",
        "init a // 100%20",
        "//a%20b",
        "init\"a%20b\"",
        "model \"a&seed=7\"",
        "init (m | (n | a))",
        "init a\nrule a =>",
        "init a)\n",
        "init 2 a.",
        "init a;b,",
    ];
    for source in sources {
        assert_opens(&format!("model={}", escaped(source)), &Target::Source(source.into()), &[]);
    }
    let unencoded = [
        "init a // R&D.",
        "init a // a&b=c, or so",
        "init a // https://example.org/?utm_source=x",
        "init a # a&amp;b=c",
        "model \"a&seed=7\"",
        "model \"Q&A\"",
        "// a&seed=7\ninit a",
        "rule a => b // R&D\n",
        "rule a => b // add &seed=7\n",
    ];
    for source in unencoded {
        let fragment = source.replace(' ', "%20").replace('"', "%22").replace('\n', "%0A");
        for fragment in [fragment, escaped(source).replace("%26", "&")] {
            assert_opens(&format!("model={fragment}"), &Target::Source(source.into()), &[]);
        }
    }
    assert_opens("model=init%20a%0D%0Ab", &Target::Source("init a\nb".into()), &[]);
}

#[test]
fn an_option_that_is_wrong_arrives_as_it_is() {
    for (fragment, target) in intact() {
        for seed in ["", "-1", "1,000", "7.5", "seven", "12…"] {
            assert_opens(&format!("{fragment}&seed={seed}"), &target, &[("seed", seed)]);
        }
        assert_opens(&format!("{fragment}&seed=7&ta"), &target, &[("seed", "7"), ("ta", "")]);
        let question = [("chain-reach", "1 < count(a)")];
        assert_opens(&format!("{fragment}&chain-reach=1%20%3C%20count(a)"), &target, &question);
    }
    assert_opens("example=phosphate-", &Target::Example("phosphate-".into()), &[]);
}

#[test]
fn names_of_curves_keep_their_punctuation() {
    let options = [("plot-hide", "Ca2+,b%2C made."), ("plot-phase", "x,y?")];
    let fragment = "model=init%20a&plot-hide=Ca2%2B,b%252C%20made.&plot-phase=x,y%3F";
    assert_opens(fragment, &Target::Source("init a".into()), &options);
}

#[test]
fn a_lesson_before_a_source_is_its_option() {
    let options = [("seed", "7"), ("lesson", "atoms")];
    assert_opens("seed=7&lesson=atoms&model=init%20a", &Target::Source("init a".into()), &options);
}

#[test]
fn a_url_is_split_at_its_hash_even_if_that_is_encoded() {
    assert_eq!(split("https://a.org/b/?c#d#e"), ("https://a.org/b/?c", "d#e"));
    assert_eq!(split("https://a.org/C%23/"), ("https://a.org/C%23/", ""));
    let sent = "https://a.org/C%23/?from=mail%23example=virus&seed=7";
    assert_eq!(split(sent), ("https://a.org/C%23/?from=mail", "%23example=virus&seed=7"));
    let redirect =
        format!("https://b.org/?url={}&data=05", escaped("https://a.org/#lesson=x&seed=7"));
    assert_opens(split(&redirect).1, &Target::Lesson("x".into()), &[("seed", "7")]);
}

#[test]
fn a_file_is_a_link_only_if_it_holds_nothing_else() {
    for text in ["#model=init%20a\n", "model=init%20a", "<https://a.org/#mod\nel=init%20a>\n"] {
        assert_eq!(cwc_formats::open(text.as_bytes()).unwrap().source, "init a", "{text}");
    }
    for text in ["#model=decay\ninit a", "// https://a.org/#model=a", "model=\"A\"\ninit a", "#cwc"]
    {
        assert!(!is_link(text), "{text}");
    }
}

#[test]
fn a_query_stands_for_the_fragment_only_if_it_is_the_pages() {
    let meant =
        |rest: &str| cwc_formats::link::with_query_as_fragment(&format!("https://a.org/{rest}"));
    for rest in ["?example=virus&seed=7", "?seed=7#example=virus", "?example=virus#seed=7"] {
        let url = meant(rest).unwrap();
        assert_eq!(split(&url).0, "https://a.org/");
        assert_opens(split(&url).1, &Target::Example("virus".into()), &[("seed", "7")]);
    }
    for rest in ["", "?course=3", "?utm_source=x#example=virus", "?lesson=3#example=virus"] {
        assert_eq!(meant(rest), None, "{rest}");
    }
}
