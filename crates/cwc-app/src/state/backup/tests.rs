use cwc_formats::link::Link;

use super::{Backup, BackupError, Draft, is_backup};

const FROZEN: &str = include_str!("version-1.txt");

fn sample() -> Backup {
    let draft = |name: &str, title: &str, modified, source: &str, (key, value): (&str, &str)| {
        let link = Link { source: source.into(), options: vec![(key.into(), value.into())] };
        Draft { name: name.into(), title: title.into(), modified, link }
    };
    let cells = draft("50% done", "Cells", 1_797_728_400_000, "init α\nlesson x\n", ("seed", "7"));
    let lesson = draft("", "Lesson: Atoms", 5, "init a", ("lesson", "atoms"));
    Backup {
        drafts: vec![("1797728400000-1".into(), cells), ("5-2".into(), lesson)],
        records: Vec::new(),
        lessons: vec!["atoms".into()],
    }
}

#[test]
fn the_frozen_sample_of_version_1_opens_whole_with_any_line_ends() {
    let unix = FROZEN.replace("\r\n", "\n");
    for text in [format!("\u{feff}{}\r\n", unix.replace('\n', "\r\n")), unix] {
        assert_eq!(Backup::decode(text.as_bytes()), Ok(sample()));
    }
}

#[test]
fn a_backup_reads_back_even_from_inside_a_draft() {
    let mut nested = sample();
    nested.drafts[0].1.link.source = sample().encode() + "\r\n\r";
    nested.records = vec![("writing.1-2".into(), "# T\nlesson x\n".into())];
    for backup in [Backup::default(), sample(), nested] {
        assert_eq!(Backup::decode(backup.encode().as_bytes()), Ok(backup));
    }
}

#[test]
fn every_cut_and_every_changed_byte_is_noticed() {
    let bytes = sample().encode().into_bytes();
    for length in "cwc-backup".len()..bytes.len() - 1 {
        assert_eq!(Backup::decode(&bytes[..length]), Err(BackupError::CutOff), "at {length}");
    }
    for at in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[at] ^= 0x40;
        assert!(is_backup(&changed) && Backup::decode(&changed).is_err(), "at {at}");
    }
    let edited = FROZEN.replace("init a", "init b");
    assert_eq!(Backup::decode(edited.as_bytes()), Err(BackupError::Damaged));
}

#[test]
fn a_newer_backup_and_another_file_say_what_they_are() {
    let newer = FROZEN.replace("cwc-backup 1", "cwc-backup 2");
    assert_eq!(Backup::decode(newer.as_bytes()), Err(BackupError::NewerVersion(2)));
    for other in ["", "init a", "// cwc-backup 1"] {
        assert_eq!(Backup::decode(other.as_bytes()), Err(BackupError::OtherFile));
    }
}
