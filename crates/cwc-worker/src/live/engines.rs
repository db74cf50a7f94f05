//! The engines that a first visit does not load: all but the one for small reaction networks.

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use cwc_core::Model;
use cwc_sim::{Program, network_program};

use crate::Error;

/// [`Program::new`] once its code has arrived, or `None` if it cannot be loaded.
pub type Download = Pin<Box<dyn Future<Output = Option<fn(Model) -> Program>>>>;

pub struct Engines {
    download: fn() -> Download,
    state: State,
}

enum State {
    Absent,
    Loading(Download),
    Loaded(fn(Model) -> Program),
    Failed,
}

impl Engines {
    pub fn new(download: fn() -> Download) -> Engines {
        Engines { download, state: State::Absent }
    }

    pub fn are_loading(&mut self) -> bool {
        if let State::Loading(download) = &mut self.state
            && let Poll::Ready(compile) =
                download.as_mut().poll(&mut Context::from_waker(Waker::noop()))
        {
            self.state = compile.map_or(State::Failed, State::Loaded);
        }
        matches!(self.state, State::Loading(_))
    }

    /// If that is pending, ask again when the engines are no longer loading.
    pub fn compile(&mut self, model: Model) -> Poll<Result<Program, Error>> {
        if let State::Loaded(compile) = self.state {
            return Poll::Ready(Ok(compile(model)));
        }
        let model = match network_program(model) {
            Ok(program) => return Poll::Ready(Ok(program)),
            Err(model) => model,
        };
        if let State::Absent = self.state {
            self.state = State::Loading((self.download)());
        }
        match (self.are_loading(), &self.state) {
            (true, _) => Poll::Pending,
            (_, State::Loaded(compile)) => Poll::Ready(Ok(compile(*model))),
            _ => {
                // The next model tries again.
                self.state = State::Absent;
                Poll::Ready(Err(Error::NotLoaded))
            }
        }
    }
}
