use std::io::Write;
use std::process::{Command, Stdio};

pub const CWC: &str = env!("CARGO_BIN_EXE_cwc");

/// Each atom dies by itself, so counts are binomial; `half` is a curve that is not a count.
pub const DECAY: &str = "param n = 20\nparam k = 0.5\ninit n*a\nrule die: a => 0 @ k\n\
    observe A = count(a)\nobserve half = sqrt(count(a)) / 3\nsimulate until 4 samples 4 seed 1\n";

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// Runs `cwc` with arguments that hold no spaces, and `input` on standard input.
pub fn cwc(arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    finish(Command::new(CWC).args(arguments.split_whitespace()), input.as_ref())
}

pub fn finish(command: &mut Command, input: &[u8]) -> Outcome {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    // A command that refuses its arguments does not read its input.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        code: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

impl Outcome {
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, 0, "{}", self.err);
        self.out
    }

    #[track_caller]
    pub fn fails(&self, code: i32, cause: &str) {
        assert_eq!((self.code, self.out.as_str()), (code, ""), "{}", self.err);
        assert!(self.err.contains(cause), "no {cause:?} in {:?}", self.err);
    }
}

/// The fields of every line, the header included.
pub fn records(text: &str) -> Vec<Vec<String>> {
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.into_deserialize().map(Result::unwrap).collect()
}

pub fn repository_file(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
