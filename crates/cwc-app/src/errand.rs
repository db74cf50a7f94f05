use std::cell::RefCell;
use std::rc::Rc;

use cwc_worker::Client;
use cwc_worker::errand::{Done, Errand, Errands};

use crate::workbench::Bench;

/// Has a worker of its own do one job. `done` gets the result, or the cause of a failure.
pub fn send(bench: Bench, errand: &Errand, done: impl Fn(Result<Done, String>) + 'static) {
    send_erased(bench, errand, Box::new(done));
}

fn send_erased(bench: Bench, errand: &Errand, done: Box<dyn Fn(Result<Done, String>)>) {
    let client: Rc<RefCell<Option<Client<Errands>>>> = Rc::default();
    let held = client.clone();
    let finish = Rc::new(move |result| {
        held.take();
        bench.change(|| done(result));
    });
    let on_death = finish.clone();
    let worker = Client::spawn(
        move |result| finish(result),
        move || on_death(Err("the worker could not be loaded, or stopped unexpectedly".to_owned())),
    );
    worker.send(errand);
    client.replace(Some(worker));
}
