//! The CSV that the page and the command line both write.
//!
//! A table holds one row per sample time and one column per name, row after row.

use std::collections::HashSet;
use std::fmt::Write;

use cwc_core::{Model, Settings, number_text};
use cwc_sim::SampleTimes;

/// The names of a model's observables: the columns of its tables.
pub fn names(model: &Model) -> Vec<String> {
    model.observables.iter().map(|observable| observable.name.clone()).collect()
}

/// One run, as `time,A,B`. A table that stops early gives the rows that it has.
pub fn run(names: &[String], times: impl Into<SampleTimes>, table: &[f64]) -> String {
    wide(names, &times.into(), &[("", table)])
}

/// An ensemble, as `time,A-mean,A-sd,B-mean,B-sd`.
pub fn ensemble(
    names: &[String],
    times: impl Into<SampleTimes>,
    means: &[f64],
    deviations: &[f64],
) -> String {
    wide(names, &times.into(), &[("-mean", means), ("-sd", deviations)])
}

const SWEEP_COLUMNS: [&str; 4] = ["time", "observable", "mean", "sd"];

/// The header of a sweep: the swept params, then `time,observable,mean,sd`.
pub(crate) fn sweep_header(params: &[String]) -> String {
    let params = params.iter().map(|param| {
        let suffix = if SWEEP_COLUMNS.contains(&param.as_str()) { "-param" } else { "" };
        format!("{param}{suffix}")
    });
    let headings: Vec<String> = params.chain(SWEEP_COLUMNS.map(String::from)).collect();
    distinct_fields(&headings).join(",") + "\n"
}

/// The rows of the point of a sweep where the params have `values`: one per time and observable.
pub(crate) fn sweep_rows(
    values: &[f64],
    names: &[String],
    settings: &Settings,
    means: &[f64],
    deviations: &[f64],
) -> String {
    let point: String = values.iter().map(|&value| number_text(value) + ",").collect();
    let fields = distinct_fields(names);
    let mut cells = means.iter().zip(deviations);
    let mut out = String::new();
    for sample in 0..=settings.samples() {
        let time = number_text(settings.sample_time(sample));
        for (name, (&mean, &deviation)) in fields.iter().zip(&mut cells) {
            let _ = write!(out, "{point}{time},{name}");
            push_number(&mut out, mean);
            push_number(&mut out, deviation);
            out.push('\n');
        }
    }
    out
}

fn wide(names: &[String], times: &SampleTimes, tables: &[(&str, &[f64])]) -> String {
    let mut headings = vec!["time".to_owned()];
    for name in names {
        headings.extend(tables.iter().map(|(suffix, _)| format!("{name}{suffix}")));
    }
    let mut out = distinct_fields(&headings).join(",") + "\n";
    for (sample, time) in times.iter().enumerate() {
        let row = sample * names.len()..(sample + 1) * names.len();
        if tables.iter().any(|(_, table)| table.len() < row.end) {
            break;
        }
        out += &number_text(time);
        for cell in row {
            tables.iter().for_each(|(_, table)| push_number(&mut out, table[cell]));
        }
        out.push('\n');
    }
    out
}

pub(crate) fn push_number(out: &mut String, value: f64) {
    out.push(',');
    *out += &number_text(value);
}

/// A field for each name. One that repeats an earlier one gets the first free number, as in `time-2`.
pub(crate) fn distinct_fields(names: &[String]) -> Vec<String> {
    let mut fields: Vec<String> = names.iter().map(|name| field(name)).collect();
    let wanted: HashSet<String> = fields.iter().cloned().collect();
    let mut used = HashSet::new();
    for (name, text) in names.iter().zip(&mut fields) {
        let mut number = 1;
        while used.contains(text) || (number > 1 && wanted.contains(text)) {
            number += 1;
            *text = field(&format!("{name}-{number}"));
        }
        used.insert(text.clone());
    }
    fields
}

/// Text as a field that a spreadsheet shows and does not evaluate.
pub fn field(text: &str) -> String {
    let formula = text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let mark = if formula { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\r', '\n']) || text.trim() != text {
        format!("\"{mark}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{mark}{text}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SETTINGS: Settings =
        Settings { until: Some(1.0), samples: Some(2), runs: None, seed: None };

    fn strings(names: &[&str]) -> Vec<String> {
        names.iter().map(|&name| name.to_owned()).collect()
    }

    #[test]
    fn a_run_has_a_row_for_each_sample_that_it_reached() {
        let (names, table) = (strings(&["A", "B"]), [1.0, 2.0, 3.0, 0.25, 4e15, f64::NAN]);
        let whole = "time,A,B\n0,1,2\n0.5,3,0.25\n1,4000000000000000,NaN\n";
        assert_eq!(run(&names, &SETTINGS, &table), whole);
        assert_eq!(run(&names, &SETTINGS, &table[..3]), "time,A,B\n0,1,2\n");
        assert_eq!(run(&[], &SETTINGS, &[]), "time\n0\n0.5\n1\n");
    }

    #[test]
    fn an_ensemble_pairs_each_mean_with_its_deviation() {
        let text = ensemble(&strings(&["a,b"]), &SETTINGS, &[1.0, 2.0, 3.0], &[0.0, 0.5, 0.75]);
        assert_eq!(text, "time,\"a,b-mean\",\"a,b-sd\"\n0,1,0\n0.5,2,0.5\n1,3,0.75\n");
    }

    #[test]
    fn a_sweep_has_one_row_per_observation_and_distinct_columns() {
        assert_eq!(sweep_header(&strings(&["k", "sd"])), "k,sd-param,time,observable,mean,sd\n");
        let rows = sweep_rows(&[5.0, 0.1], &strings(&["=A"]), &SETTINGS, &[1.0; 3], &[0.5; 3]);
        assert_eq!(rows, "5,0.1,0,'=A,1,0.5\n5,0.1,0.5,'=A,1,0.5\n5,0.1,1,'=A,1,0.5\n");
    }

    #[test]
    fn headings_are_distinct() {
        let header = |names: &[&str]| run(&strings(names), &SETTINGS, &[]);
        assert_eq!(header(&["time", "a"]), "time,time-2,a\n");
        assert_eq!(header(&["time", "time-2"]), "time,time-3,time-2\n");
        assert_eq!(header(&["'=a", "=a"]), "time,'=a,'=a-2\n");
        let swept = sweep_header(&strings(&["sd", "sd-param"]));
        assert_eq!(swept, "sd-param,sd-param-2,time,observable,mean,sd\n");
    }

    #[test]
    fn names_stay_text() {
        let cases = [
            ("Ca2+", "Ca2+"),
            ("=1+1", "'=1+1"),
            ("@SUM(A1)", "'@SUM(A1)"),
            (" -2", "\"' -2\""),
            ("\tx", "\"'\tx\""),
            ("say \"a\"\n", "\"say \"\"a\"\"\n\""),
        ];
        for (name, expected) in cases {
            assert_eq!(field(name), expected);
        }
    }
}
