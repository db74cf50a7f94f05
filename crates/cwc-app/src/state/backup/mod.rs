//! All of the user's work as one text file.
//!
//! It starts with the line `cwc-backup 1`. A draft is the line `model <bytes> <id>`, its stored text
//! and a line break; a record of the course is `record <bytes> <key>` in the same way, and a
//! finished lesson is the line `lesson <name>`. The last line is
//! `end of cwc-backup <checksum>`, with the 32-bit FNV-1a hash of all before it.

#[cfg(test)]
mod tests;

use super::drafts::Draft;

const MARK: &str = "cwc-backup";
const VERSION: u32 = 1;
const END: &str = "end of cwc-backup ";

#[derive(Debug, Default, PartialEq)]
pub struct Backup {
    /// With their ids.
    pub drafts: Vec<(String, Draft)>,
    /// The keys and texts of [`super::course::Records`].
    pub records: Vec<(String, String)>,
    /// The names of those that are done.
    pub lessons: Vec<String>,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum BackupError {
    #[error("it is not a backup of the workbench")]
    OtherFile,
    #[error("the backup is cut off: its end is missing. Nothing was changed.")]
    CutOff,
    #[error("the backup is damaged: some of its text has changed. Nothing was changed.")]
    Damaged,
    #[error(
        "the backup is in format version {0}, from a newer release of the workbench; reload the page to update it"
    )]
    NewerVersion(u32),
}

/// Whether it starts or ends as a backup does, whatever its state.
pub fn is_backup(bytes: &[u8]) -> bool {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii();
    let last_line = bytes.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    bytes.starts_with(MARK.as_bytes()) || last_line.starts_with(END.as_bytes())
}

fn last_line(body: &str) -> String {
    format!("{END}{:08x}", cwc_formats::checksum(body))
}

impl Backup {
    pub fn encode(&self) -> String {
        let mut text = format!("{MARK} {VERSION}\n");
        for (id, draft) in &self.drafts {
            let stored = draft.encode();
            text += &format!("model {} {id}\n{stored}\n", stored.len());
        }
        for (key, stored) in &self.records {
            text += &format!("record {} {key}\n{stored}\n", stored.len());
        }
        for name in &self.lessons {
            text += &format!("lesson {name}\n");
        }
        format!("{text}{}\n", last_line(&text))
    }

    pub fn decode(bytes: &[u8]) -> Result<Backup, BackupError> {
        if !is_backup(bytes) {
            return Err(BackupError::OtherFile);
        }
        let text = String::from_utf8_lossy(bytes);
        let text = text.trim_start_matches('\u{feff}').trim();
        let (header, _) = text.split_once('\n').ok_or(BackupError::CutOff)?;
        match header.strip_prefix(MARK).and_then(|version| version.trim().parse().ok()) {
            Some(VERSION) => {}
            Some(version) if version > VERSION => return Err(BackupError::NewerVersion(version)),
            _ => return Err(BackupError::Damaged),
        }
        // Mail and Windows may have changed every line end.
        let text =
            if header.ends_with('\r') { text.replace("\r\n", "\n") } else { text.to_owned() };
        let (body, last) = text.split_at(text.rfind('\n').map_or(0, |at| at + 1));
        let expected = last_line(body);
        if !last.starts_with(END) || last.len() < expected.len() {
            return Err(BackupError::CutOff);
        }
        let entries = body.split_once('\n').filter(|_| last == expected);
        entries.and_then(|(_, entries)| Backup::read_entries(entries)).ok_or(BackupError::Damaged)
    }

    fn read_entries(mut text: &str) -> Option<Backup> {
        let mut backup = Backup::default();
        while let Some((line, rest)) = text.split_once('\n') {
            text = rest;
            if let Some(name) = line.strip_prefix("lesson ") {
                backup.lessons.push(name.to_owned());
            } else {
                let (kind, sized) = line.split_once(' ')?;
                let (length, id) = sized.split_once(' ')?;
                let (stored, rest) = rest.split_at_checked(length.parse().ok()?)?;
                match kind {
                    "model" => backup.drafts.push((id.to_owned(), Draft::decode(stored)?)),
                    "record" => backup.records.push((id.to_owned(), stored.to_owned())),
                    _ => return None,
                }
                text = rest.strip_prefix('\n')?;
            }
        }
        Some(backup)
    }
}
