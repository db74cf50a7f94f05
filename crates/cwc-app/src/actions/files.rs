//! Files that the user opens, drops or downloads.

use std::fmt::Display;
use std::rc::Rc;

use cwc_draw::{Kind, Series, palette};
use cwc_formats::link::{Link, MAX_URL_BYTES};
use cwc_formats::measurements::Measurements;
use cwc_formats::{Format, MAX_FILE_BYTES, Note, Opened};
use cwc_lessons::class::holds_hand_in;
use cwc_lessons::{Lesson, MAX_LESSON_BYTES, Problem, is_lesson};
use cwc_worker::Error;
use cwc_worker::files::{Imported, Importer, SbmlExporter};
use web_sys::File;

use super::open::open_new;
use super::{backup, lessons};
use crate::platform::files;
use crate::platform::on_demand::on_demand;
use crate::platform::workers::call;
use crate::state::backup::is_backup;
use crate::state::live::PLOT_TAB;
use crate::state::{Bench, Dialog};

/// Warnings of one file that are spelt out.
const MOST_NOTES: usize = 8;

/// Of the files that come together, unless they are answers to mark.
const MOST_OPENED: usize = 20;

/// A backup may hold several models of the largest size.
const MAX_BACKUP_BYTES: usize = 256 << 20;

pub fn download(bench: Bench) {
    files::download(&bench.title(), "cwc", &bench.source.get_clone());
}

pub fn download_sbml(bench: Bench) {
    let title = bench.title();
    call::<SbmlExporter, _>(bench.source.get_clone().to_string(), move |result| match result {
        Ok(sbml) => files::download(&title, "xml", &sbml),
        Err(error) => {
            bench.dialog.set(None);
            bench.say(format!("No SBML was written: {error}"));
        }
    });
}

pub fn choose_file(bench: Bench) {
    files::choose(true, move |files| import_all(bench, files));
}

pub fn choose_backup(bench: Bench) {
    files::choose(false, move |files| files.iter().for_each(|file| read(bench, file, restore)));
}

pub fn import_all(bench: Bench, files: Vec<File>) {
    on_demand!(import_each: fn(Bench, Vec<File>)).load(Box::new(move |import| match import {
        Some(import) => import(bench, files),
        None => bench.say(format!("Nothing was opened: {}.", Error::NotLoaded)),
    }));
}

fn import_each(bench: Bench, files: Vec<File>) {
    for (at, file) in files.iter().enumerate() {
        if at < MOST_OPENED {
            read(bench, file, import);
        } else if file.size() <= MAX_URL_BYTES as f64 * 2.0 {
            read(bench, file, import_answers);
        } else {
            refuse_many(bench);
        }
    }
}

fn is_for_marking(bench: Bench, bytes: &[u8]) -> bool {
    bench.dialog.get() == Some(Dialog::Marks)
        || bytes.len() <= MAX_FILE_BYTES && holds_hand_in(&String::from_utf8_lossy(bytes))
}

fn import_answers(bench: Bench, name: String, bytes: Vec<u8>) {
    if is_for_marking(bench, &bytes) {
        bench.receive_answers(name, bytes)
    } else {
        refuse_many(bench)
    }
}

fn refuse_many(bench: Bench) {
    bench.say(format!("Only the first {MOST_OPENED} files were opened. To mark answers, drop them on Mark a class, under Lessons."));
}

fn import(bench: Bench, name: String, bytes: Vec<u8>) {
    if is_backup(&bytes) {
        return restore(bench, name, bytes);
    }
    if is_for_marking(bench, &bytes) {
        return bench.receive_answers(name, bytes);
    }
    call::<Importer, _>((name.clone(), bytes), move |result| match result {
        // In another encoding than it was written in.
        Ok(Imported::Text(opened)) if is_backup(opened.source.as_bytes()) => {
            restore(bench, name.clone(), opened.source.into())
        }
        // Likewise; or it was dropped together with hand-ins, which have opened the table since.
        Ok(Imported::Text(opened)) if is_for_marking(bench, opened.source.as_bytes()) => {
            bench.receive_answers(name.clone(), opened.source.into())
        }
        Ok(Imported::Text(opened)) => open_text(bench, &name, opened),
        Ok(Imported::Table(table)) => overlay(bench, &name, table),
        Err(error) => refuse(bench, &name, &error),
    });
}

/// Gives `open` the file's name and bytes. Only a backup may be larger than a model.
fn read(bench: Bench, file: &File, open: fn(Bench, String, Vec<u8>)) {
    let (file, name) = (file.clone(), file.name());
    let Ok(start) = file.slice_with_i32_and_i32(0, 64) else { return };
    files::read(
        &start,
        Box::new(move |start| {
            let limit = if start.is_some_and(|it| is_backup(&it)) {
                MAX_BACKUP_BYTES
            } else {
                MAX_FILE_BYTES
            };
            if file.size() > limit as f64 {
                return refuse(
                    bench,
                    &name,
                    &format!("it is larger than {} MiB, which is the limit", limit >> 20),
                );
            }
            files::read(
                &file,
                Box::new(move |bytes| match bytes {
                    Some(bytes) => open(bench, name, bytes),
                    None => refuse(bench, &name, &"the browser could not read it"),
                }),
            );
        }),
    );
}

fn restore(bench: Bench, name: String, bytes: Vec<u8>) {
    if let Err(error) = backup::restore(bench, &bytes) {
        refuse(bench, &name, &error);
    }
}

fn refuse(bench: Bench, name: &str, cause: &dyn Display) {
    bench.dialog.set(None);
    bench.say(format!("{name} cannot be opened: {cause}"));
}

fn open_text(bench: Bench, name: &str, Opened { source, format, mut notes }: Opened) {
    match is_lesson(&source).then(|| Lesson::read(&source)) {
        None => open_new(bench, Link { source, options: Vec::new() }),
        Some(Ok(lesson)) => {
            lessons::open(bench, &lesson);
            let note =
                |it: &Problem| Note { line: it.line, column: 1, message: it.message.clone() };
            notes.extend(lesson.problems.iter().map(note));
        }
        Some(Err(error)) if source.len() > MAX_LESSON_BYTES => {
            return refuse(bench, name, &error.message);
        }
        // Its errors are best seen beside its lines.
        Some(Err(_)) => return lessons::write(bench, &source),
    }
    if format == Format::Cwc {
        warn(bench, &format!("{name} was opened"), &notes);
    } else {
        let what = format!("{name} was converted from {}", format.name());
        bench.say(format!("{what}."));
        warn(bench, &what, &notes);
    }
}

/// Shows measurements on the plot. A column named like a curve takes its colour and legend entry.
fn overlay(bench: Bench, name: &str, table: Measurements) {
    warn(bench, &format!("{name} was read"), &table.notes);
    let model = bench.model();
    let (slots, times) = (palette::curve_slots(&model), Rc::new(table.times));
    let mut spare = (0..).filter(|slot| !slots.contains(slot));
    let series = table.columns.into_iter().map(|column| {
        let curve = model.observables.iter().position(|curve| curve.name == column.name);
        let slot = curve.map(|curve| slots[curve]).or_else(|| spare.next()).unwrap_or(0);
        let values = column.values.iter().map(|value| value.unwrap_or(f64::NAN)).collect();
        Series::new(&column.name, slot, Kind::Points, times.clone(), Rc::new(values))
    });
    bench.measured.set(series.collect());
    bench.dialog.set(None);
    bench.tab.set(PLOT_TAB);
    let is_cut_off = times.iter().any(|&time| time > model.settings.until());
    if is_cut_off && bench.notice.with(Option::is_none) {
        bench.say("Some measurements lie after the end of the run; raise Until to see them.");
    }
}

/// Shows the warnings about a file, if there are any.
fn warn(bench: Bench, what: &str, notes: &[Note]) {
    let mut lines: String = notes.iter().take(MOST_NOTES).map(|note| format!("\n{note}")).collect();
    if notes.len() > MOST_NOTES {
        lines += &format!("\nand {} more", notes.len() - MOST_NOTES);
    }
    if !notes.is_empty() {
        bench.say(format!("{what}, with warnings:{lines}"));
    }
}
