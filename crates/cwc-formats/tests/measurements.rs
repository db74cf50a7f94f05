use cwc_formats::Note;
use cwc_formats::measurements::{Column, Measurements, read};

fn clean() -> Measurements {
    let column =
        |name: &str, values: &[Option<f64>]| Column { name: name.into(), values: values.into() };
    Measurements {
        time_label: "time".into(),
        times: vec![0.0, 0.5, 1000.0],
        columns: vec![
            column("PhoB µM", &[Some(1.25), None, Some(-3.0)]),
            column("b", &[Some(1234.5), Some(0.002), None]),
        ],
        notes: vec![],
    }
}

fn error(text: &str) -> Note {
    read(text.as_bytes()).unwrap_err().errors.remove(0)
}

#[test]
fn untidy_tables_read_like_the_clean_one() {
    for text in [
        "time,PhoB µM,b\n0,1.25,1234.5\n0.5,,0.002\n1000,-3,\n",
        "time;PhoB µM;b\r\n0;1,25;1234,5\r\n0,5;;2E-3\r\n1000;-3;\r\n",
        "sep=;\ntime;PhoB µM;b\n0;1,25;1.234,5\n0,5;n/a;0,002\n1.000;−3",
        "time\tPhoB µM\tb\n0\t1,25\t1 234,5\n0,5\t\t0,002\n1000\t-3\t-\n",
        "time,PhoB µM,b\n0,\"1,25\",\"1234,5\"\n\"0,5\",,\"0,002\"\n1000,-3,\n",
        "time,PhoB µM,b\n0,1.25,\"1,234.5\"\n.5,NA,0.002\n\"1,000\",-3,NaN\n",
        "Assay 3, 12 May; run 2\n\n,,\n time , \"PhoB\nµM\" ,b,\n\n0, 1.25 ,1234.5,\n,,\n0.5,,0.002\n1e3,-3\n\n",
        "Operator,Kim,\nTemperature,37,\ntime,PhoB µM,b\ns,µM,count\n0,1.25,1234.5\n0.5,,0.002\n1000,-3,",
        ",time,PhoB µM,b\n0,0,1.25,1234.5\n1,0.5,,0.002\n2,1000,-3,\n",
        "# time  \"PhoB µM\"  b\n0   1.25  1234.5\n# paused\n0.5 NA 0.002\n1000 -3\n",
        "time,PhoB µM,b\n0,1.25,1234.5\ntime,PhoB µM,b\n0.5,,0.002\n1000,-3,\n",
    ] {
        assert_eq!(read(text.as_bytes()), Ok(clean()), "{text}");
    }
}

#[test]
fn a_legacy_encoding_gives_the_same_with_a_warning() {
    let table = read(b"time;PhoB \xb5M;b\n0;1,25;1234,5\n0,5;;0,002\n1000;-3;\n").unwrap();
    assert_eq!(table.notes.len(), 1);
    assert_eq!(Measurements { notes: vec![], ..table }, clean());
}

#[test]
fn what_is_left_out_is_said() {
    let table = read(b"well,Time (s),'=a,remark\nA1,0,1,ok\nA2,5,2,\nTotal,,3\n").unwrap();
    assert_eq!((table.time_label.as_str(), table.times), ("Time (s)", vec![0.0, 5.0]));
    assert_eq!(table.columns, [Column { name: "=a".into(), values: vec![Some(1.0), Some(2.0)] }]);
    assert_eq!(Vec::from_iter(table.notes.iter().map(|note| note.line)), [2, 2, 4]);
}

#[test]
fn a_table_needs_no_header() {
    let table = read(b"0,1\n1,2\n").unwrap();
    assert_eq!((table.times, table.columns[0].name.as_str()), (vec![0.0, 1.0], "column 2"));
}

#[test]
fn doubts_and_faults_name_their_line_and_cause() {
    for (text, line, words) in [
        ("time;a\n0;987\n1;1.234\n", 3, "could be 1.234 or 1234"),
        ("time\ta\n0\t1,234\n", 2, "could be 1234 or 1.234"),
        ("time,a\n0,1\n1,2,5\n", 3, "decimal commas"),
        ("time,a\n0,1\n1,<0.5\n", 3, "`<0.5` is not a number"),
        ("time,a\n0,1\n,2\n3,4\n", 3, "no time"),
        ("time,a,b\n00:30,1,2\n01:00,2,3\n", 2, "clock times"),
        ("date,a\n2024-01-05,1\n", 2, "dates"),
        ("time,a\n0,\"1\n1,2\n", 2, "never closed"),
        ("time,a\n0,\n", 2, "no column of values"),
        ("", 1, "no table"),
    ] {
        let error = error(text);
        assert!(error.line == line && error.message.contains(words), "{text}: {error}");
    }
}

#[test]
fn a_sparse_giant_is_refused() {
    let text = format!("time{}\n{}", ",a".repeat(3000), "0,1\n".repeat(3000));
    assert!(error(&text).message.contains("the limit"));
}
