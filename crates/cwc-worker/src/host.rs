//! The worker's end: runs a service, yielding to the event loop between its slices.

use std::cell::{Cell, OnceCell, RefCell};

use js_sys::{Array, Function, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageChannel, MessageEvent};

use crate::kernels::Kernels;
use crate::{Next, Service, Turn};

/// A service with its types erased, so that the code around it is compiled once.
trait Hosted {
    /// Handles the request, or works if there is none.
    fn turn(&mut self, request: Option<&[u8]>, clock: &dyn Fn() -> f64) -> (Vec<Vec<u8>>, Next);
}

impl<S: Service> Hosted for S {
    fn turn(&mut self, request: Option<&[u8]>, clock: &dyn Fn() -> f64) -> (Vec<Vec<u8>>, Next) {
        let mut turn = Turn::new(clock);
        let next = match request {
            Some(bytes) => {
                self.handle(decode(bytes), &mut turn);
                Next::Soon
            }
            None => self.work(&mut turn),
        };
        (turn.into_replies().iter().map(encode).collect(), next)
    }
}

// Both ends are of one build, so a message always fits its type.
pub fn encode<T: serde::Serialize>(message: &T) -> Vec<u8> {
    postcard::to_allocvec(message).expect("a message encodes")
}

pub fn decode<T: serde::de::DeserializeOwned>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect("a message decodes")
}

/// The bytes as a typed array, and the list that transfers its buffer instead of copying it.
pub fn transferable(bytes: &[u8]) -> (Uint8Array, Array) {
    let array = Uint8Array::from(bytes);
    let transfer = Array::of1(&array.buffer());
    (array, transfer)
}

pub fn payload(event: &MessageEvent) -> Option<Vec<u8>> {
    event.data().dyn_ref::<Uint8Array>().map(Uint8Array::to_vec)
}

struct Host {
    service: RefCell<Box<dyn Hosted>>,
    scope: DedicatedWorkerGlobalScope,
    /// A message to oneself yields without the 4 ms that nested timers are held to.
    channel: MessageChannel,
    wake: OnceCell<Function>,
    is_queued: Cell<bool>,
    timer: Cell<Option<i32>>,
}

impl Host {
    fn turn(&self, request: Option<&[u8]>) {
        let performance = self.scope.performance().unwrap_throw();
        // A turn that ended in an exception has left the service borrowed, and half changed.
        let Ok(mut service) = self.service.try_borrow_mut() else { return };
        let (replies, next) = service.turn(request, &|| performance.now());
        for reply in replies {
            let (array, transfer) = transferable(&reply);
            self.scope.post_message_with_transfer(&array, &transfer).unwrap_throw();
        }
        if let Some(timer) = self.timer.take() {
            self.scope.clear_timeout_with_handle(timer);
        }
        match (next, self.wake.get()) {
            (Next::Soon, _) if !self.is_queued.replace(true) => {
                self.channel.port2().post_message(&JsValue::NULL).unwrap_throw()
            }
            (Next::AfterMs(delay), Some(wake)) => {
                let (scope, delay) = (&self.scope, delay.ceil() as i32);
                let timer =
                    scope.set_timeout_with_callback_and_timeout_and_arguments_0(wake, delay);
                self.timer.set(timer.ok());
            }
            _ => {}
        }
    }
}

/// Makes this worker serve `S`.
pub fn host<S: Service>() {
    host_this(S::default());
}

/// The same for a service that is set up in another way than by default.
pub fn host_this(service: impl Service) {
    host_erased(Box::new(service));
}

fn host_erased(service: Box<dyn Hosted>) {
    cwc_sim::set_kernel_runtime(Box::new(Kernels::default()));
    let host: &'static Host = Box::leak(Box::new(Host {
        service: RefCell::new(service),
        scope: js_sys::global().unchecked_into(),
        channel: MessageChannel::new().unwrap_throw(),
        wake: OnceCell::new(),
        is_queued: Cell::new(false),
        timer: Cell::new(None),
    }));
    let wake = Closure::<dyn Fn()>::new(|| {
        host.is_queued.set(false);
        host.turn(None);
    });
    let wake = host.wake.get_or_init(|| wake.into_js_value().unchecked_into());
    host.channel.port1().set_onmessage(Some(wake));
    let receive = Closure::<dyn Fn(MessageEvent)>::new(|event: MessageEvent| {
        host.turn(payload(&event).as_deref())
    });
    host.scope.set_onmessage(Some(receive.into_js_value().unchecked_ref()));
}
