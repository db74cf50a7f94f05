//! State machines that work with workers, and what becomes of them when a worker dies.

use cwc_worker::{Death, Error, Service, memory};

use super::budget::{Loss, Usage, WORKER_OVERHEAD};

/// In megabytes. Memory never shrinks, so a worker that has grown past this is not used again.
const LARGE_WORKER: u32 = 64;

pub type Request<M> = <<M as Machine>::Service as Service>::Request;
pub type Reply<M> = <<M as Machine>::Service as Service>::Reply;

/// State that is changed by the user and by workers, which it numbers from 0.
pub trait Machine: Default + 'static {
    type Service: Service;
    /// What the user is told when a dead worker is replaced. With `None` it never is.
    const RESTART_NOTICE: Option<&'static str> = None;
    /// What it gives up with after crashes.
    const CRASH: Error = Error::WorkerDied;

    fn outbox(&mut self) -> &mut Outbox<Self>;
    fn on_reply(&mut self, worker: usize, reply: Reply<Self>);
    /// Whether a death would lose any work.
    fn needs_workers(&self) -> bool {
        true
    }
    /// Sends again what a dead worker had been given.
    fn recover(&mut self, _worker: usize) {}
    /// Gives up, because its workers are gone.
    fn give_up(&mut self, error: Error);
    /// How many workers share its memory.
    fn workers(&self) -> usize {
        1
    }
    /// What ending its workers would cost, while it needs them.
    fn loss(&self) -> Loss {
        Loss::Result
    }
    /// So many workers were ended for lack of memory. Goes on with fewer, or gives up.
    fn retreat(&mut self, _ended: usize, error: Error) {
        self.give_up(error);
    }
}

/// The one answer to a worker that crashes, is killed, cannot start or has no memory left.
pub fn on_worker_died<M: Machine>(machine: &mut M, worker: usize, death: Death) {
    if death == Death::OutOfMemory {
        return release_memory(machine, Error::OutOfMemory(memory::limit()));
    }
    machine.outbox().end(worker);
    if !machine.needs_workers() {
        return;
    }
    if death == Death::NotLoaded {
        return machine.give_up(Error::NotLoaded);
    }
    let outbox = machine.outbox();
    outbox.deaths += 1;
    match M::RESTART_NOTICE {
        // One cause can end all workers at once, so each may die once, and one of them twice.
        Some(notice) if outbox.deaths <= outbox.sizes.len() + 1 => {
            outbox.notify(notice);
            machine.recover(worker);
        }
        _ => machine.give_up(M::CRASH),
    }
}

/// Ends all its workers. `error` is for work that cannot go on with fewer.
pub fn release_memory<M: Machine>(machine: &mut M, error: Error) {
    let ended = machine.outbox().end_all();
    if machine.needs_workers() {
        machine.retreat(ended, error);
    }
}

pub fn usage<M: Machine>(machine: &mut M) -> Usage {
    let loss = if machine.needs_workers() { machine.loss() } else { Loss::Nothing };
    let sizes = machine.outbox().sizes.iter().flatten();
    Usage { megabytes: sizes.map(|size| size + WORKER_OVERHEAD).sum(), loss }
}

/// Does nothing if that timer has been cancelled or replaced.
pub fn on_timer<M: Machine>(machine: &mut M, id: u32) {
    let outbox = machine.outbox();
    if let Some(transition) = outbox.timer.take_if(|_| id == outbox.timer_id) {
        transition(machine);
    }
}

pub enum Effect<M: Machine> {
    /// To that worker, which is started if it is not running.
    Send(usize, Request<M>),
    End(usize),
    StartTimer {
        id: u32,
        milliseconds: f64,
    },
    NextFrame(fn(&mut M)),
    Notify(&'static str),
}

/// What a machine has asked for, and which workers and timer it has as a result.
#[derive(Default)]
pub struct Outbox<M: Machine> {
    pub(super) effects: Vec<Effect<M>>,
    /// The memory of each worker that is running, in megabytes.
    sizes: Vec<Option<u32>>,
    deaths: usize,
    timer: Option<fn(&mut M)>,
    timer_id: u32,
}

impl<M: Machine> Outbox<M> {
    /// Starts the worker if it is not running.
    pub fn send(&mut self, worker: usize, request: Request<M>) {
        self.sizes.resize(self.sizes.len().max(worker + 1), None);
        self.sizes[worker].get_or_insert(0);
        self.effects.push(Effect::Send(worker, request));
    }

    /// To every worker that is running.
    pub fn broadcast(&mut self, request: impl Fn() -> Request<M>) {
        let running = (0..self.sizes.len()).filter(|&worker| self.sizes[worker].is_some());
        self.effects.extend(running.map(|worker| Effect::Send(worker, request())));
    }

    pub fn is_running(&self, worker: usize) -> bool {
        matches!(self.sizes.get(worker), Some(Some(_)))
    }

    /// Ends the worker at once, whatever it is doing. No more replies come from it.
    pub fn end(&mut self, worker: usize) {
        if self.is_running(worker) {
            self.sizes[worker] = None;
            self.effects.push(Effect::End(worker));
        }
    }

    /// Says how many were running.
    pub fn end_all(&mut self) -> usize {
        let running = self.sizes.iter().flatten().count();
        (0..self.sizes.len()).for_each(|worker| self.end(worker));
        running
    }

    /// Ends the workers that hold much memory. Call it when what they hold is no longer needed.
    pub fn end_large(&mut self) {
        for worker in 0..self.sizes.len() {
            if self.sizes[worker] > Some(LARGE_WORKER) {
                self.end(worker);
            }
        }
    }

    pub(super) fn set_size(&mut self, worker: usize, megabytes: u32) {
        self.sizes[worker] = Some(megabytes);
    }

    /// Tells the user.
    pub fn notify(&mut self, notice: &'static str) {
        self.effects.push(Effect::Notify(notice));
    }

    /// Earlier deaths no longer count towards giving up.
    pub fn reset_deaths(&mut self) {
        self.deaths = 0;
    }

    /// There is one timer, so this replaces any other.
    pub fn set_timer(&mut self, milliseconds: f64, transition: fn(&mut M)) {
        (self.timer, self.timer_id) = (Some(transition), self.timer_id + 1);
        self.effects.push(Effect::StartTimer { id: self.timer_id, milliseconds });
    }

    pub fn has_timer(&self) -> bool {
        self.timer.is_some()
    }

    pub fn cancel_timer(&mut self) {
        self.timer = None;
    }

    /// Runs `transition` when the page is next drawn.
    pub fn on_next_frame(&mut self, transition: fn(&mut M)) {
        self.effects.push(Effect::NextFrame(transition));
    }
}
