//! Downloading all of the user's work as one file, and restoring it.

use super::save::write_drafts;
use crate::platform::{browser, files};
use crate::state::Bench;
use crate::state::backup::{Backup, BackupError};
use crate::widgets::counted;

pub fn download(bench: Bench) {
    let (drafts, records) = (bench.drafts.borrow().list(), bench.course.records.borrow());
    let backup = Backup { drafts, records: records.for_backup(), lessons: records.all_done() };
    let title = format!("cwc backup {}", browser::local_time(browser::now_ms()));
    files::download(&title, "txt", &backup.encode());
}

/// Adds what the file holds to what is there, or with an error changes nothing.
pub fn restore(bench: Bench, bytes: &[u8]) -> Result<(), BackupError> {
    let Backup { drafts, records, lessons } = Backup::decode(bytes)?;
    let (total, mut added) = (drafts.len(), 0);
    write_drafts(bench, |own| {
        added = drafts.into_iter().filter(|(id, draft)| own.restore(id, draft)).count();
    });
    let mut own = bench.course.records.borrow_mut();
    records.iter().for_each(|(key, text)| own.restore(key, text));
    lessons.iter().for_each(|name| own.set_done(name));
    drop(own);
    let mut message = format!("Restored {} to Files", counted(added as u64, "model"));
    if added < total {
        message += &format!("; you had {} already", total - added);
    }
    if !lessons.is_empty() {
        message += &format!(", and marked {} as done", counted(lessons.len() as u64, "lesson"));
    }
    if bench.drafts.borrow().has_unsaved() {
        message += ". This browser's storage is full or blocked, so keep the backup: some models last only as long as this tab";
    }
    bench.dialog.set(None);
    bench.say(message + ".");
    Ok(())
}
