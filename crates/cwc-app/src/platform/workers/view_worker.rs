//! A worker that serves one view, and ends with it.

use std::rc::Rc;

use cwc_worker::{Error, Service};
use sycamore::prelude::*;

use super::driver::{Driver, Observer};
use super::machine::{Machine, Outbox};

/// Sends requests to a worker, which is started by the first.
pub struct ViewWorker<S: Service>(Rc<Driver<Callback<S>>>);

impl<S: Service> ViewWorker<S> {
    /// Gives `take` each reply, or the error that the worker died, while the current scope lasts.
    pub fn new(take: impl Fn(Outcome<S>) + 'static) -> Rc<Self> {
        let worker = Rc::new(ViewWorker(Driver::new(Callback(Box::new(take)))));
        let ending = worker.clone();
        on_cleanup(move || ending.cancel());
        worker
    }

    pub fn send(&self, request: S::Request) {
        self.0.update(|exchange| exchange.outbox.send(0, request));
    }

    /// Ends the worker, so that no reply comes to anything sent so far.
    pub fn cancel(&self) {
        self.0.update(|exchange| exchange.outbox.end(0));
    }
}

type Outcome<S> = Result<<S as Service>::Reply, Error>;

#[derive(Default)]
struct Exchange<S: Service> {
    outcome: Option<Outcome<S>>,
    outbox: Outbox<Self>,
}

impl<S: Service> Machine for Exchange<S> {
    type Service = S;

    fn outbox(&mut self) -> &mut Outbox<Self> {
        &mut self.outbox
    }

    fn on_reply(&mut self, _: usize, reply: S::Reply) {
        self.outcome = Some(Ok(reply));
    }

    fn give_up(&mut self, error: Error) {
        self.outcome = Some(Err(error));
    }
}

struct Callback<S: Service>(Box<dyn Fn(Outcome<S>)>);

impl<S: Service> Observer for Callback<S> {
    type Machine = Exchange<S>;

    fn observe(&self, exchange: &mut Exchange<S>) {
        if let Some(outcome) = exchange.outcome.take() {
            (self.0)(outcome);
        }
    }
}
