//! The trace of a run, for the page to download.

use cwc_ensemble::TraceCsv;

use crate::{Error, Service, Turn, memory};

/// A trace is held several times over on its way into a file.
const MOST_MEGABYTES: u32 = 64;

/// Writes what `cwc run --trace` prints, given a source and a seed.
#[derive(Default)]
pub struct Tracer;

impl Service for Tracer {
    const NAME: &'static str = "trace";
    const IS_TOOL: bool = true;
    type Request = (String, u64);
    type Reply = Result<String, Error>;

    fn handle(&mut self, (source, seed): Self::Request, turn: &mut Turn<'_, Self::Reply>) {
        turn.reply(trace(&source, seed, MOST_MEGABYTES.min(memory::limit() / 8)));
    }
}

fn trace(source: &str, seed: u64, megabytes: u32) -> Result<String, Error> {
    let model = cwc_syntax::compile(source).map_err(|_| Error::InvalidModel)?;
    let (until, mut text) = (model.settings.until(), String::new());
    if TraceCsv::new(model, seed, until)?.write(&mut text, (megabytes as usize) << 20)? {
        return Ok(text);
    }
    Err(Error::Export(format!(
        "it is longer than {megabytes} MB; make the run shorter, or use `cwc run --trace` on the \
         command line"
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trace_is_whole_or_refused() {
        let whole = trace("event e: at 2 do add a", 1, 1);
        assert_eq!(whole.as_deref(), Ok("time,rule,a\n0,,0\n2,e,1\n"));
        let endless = trace("init a\nrule a => a\nsimulate until 1e300", 1, 1);
        assert!(endless.unwrap_err().to_string().contains("longer than 1 MB"));
    }
}
