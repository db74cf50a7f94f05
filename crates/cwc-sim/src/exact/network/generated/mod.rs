//! Kernels generated as WebAssembly for one dense network.
//!
//! A browser has only 128-bit vectors, so reading the network's tables at every step costs it as
//! much as the arithmetic. A generated kernel has the tables written into its code. It does the
//! same operations in the same order as [`super::kernel`], and so gives the same bits.

mod body;
mod solo;
mod step;

use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock};

use super::compile::CompiledNetwork;
use crate::vector::Row;

/// What runs generated code. A thread without one interprets every network.
pub trait KernelRuntime {
    /// Compiles a module that imports `env.memory` and exports `run`, and gives it a number.
    fn load(&mut self, module: &[u8]) -> Option<u32>;

    /// Calls `run` with the address of each array, and then with `numbers`. It touches no other memory.
    fn run(&mut self, module: u32, arrays: [&mut [Row]; 5], numbers: [u32; 2]) -> u32;

    /// The steps that a network takes before code is generated for it, which takes milliseconds.
    fn warm_up(&self) -> u64 {
        250_000
    }
}

thread_local! {
    static RUNTIME: RefCell<Option<Box<dyn KernelRuntime>>> = const { RefCell::new(None) };
}

/// Has the programs of this thread use generated kernels. They must then stay in it.
pub fn set_kernel_runtime(runtime: Box<dyn KernelRuntime>) {
    RUNTIME.set(Some(runtime));
}

/// What all runs of a network share.
#[derive(Debug, Default)]
pub struct Generation {
    steps: AtomicU64,
    solo: OnceLock<Option<Mutex<solo::Solo>>>,
}

impl Generation {
    /// Counts steps that were interpreted, and says whether a kernel is now worth generating.
    pub fn is_due_after(&self, steps: u64) -> bool {
        let warm_up = RUNTIME.with_borrow(|runtime| runtime.as_ref().map(|it| it.warm_up()));
        warm_up.is_some_and(|least| self.steps.fetch_add(steps, Ordering::Relaxed) >= least)
    }
}

/// The arrays of [`super::kernel::Lockstep`] that a kernel works on.
pub struct Arrays<'a> {
    pub clocks: &'a mut [Row],
    pub registers: &'a mut [Row],
    pub totals: &'a mut [Row],
    pub last_watched: &'a mut [Row],
}

#[derive(Debug)]
pub struct GeneratedKernel {
    module: u32,
    tables: Vec<Row>,
    layout: step::Layout,
}

impl GeneratedKernel {
    /// `lanes` is 1 or a multiple of 4. `None` if the network has an operation that vectors lack.
    pub fn new(network: &CompiledNetwork, lanes: usize) -> Option<GeneratedKernel> {
        let (code, tables, layout) = step::generate(network, lanes)?;
        let module = RUNTIME.with_borrow_mut(|runtime| runtime.as_mut()?.load(&code))?;
        Some(GeneratedKernel { module, tables, layout })
    }

    /// Takes from one to `most` steps, until one of the `active` lanes is late or triggered, and
    /// says how many. Of the registers it writes only those of the state and the watched ones.
    pub fn run(&mut self, arrays: Arrays<'_>, most: u64, active: u32) -> u64 {
        let Arrays { clocks, registers, totals, last_watched } = arrays;
        let (arrays, most) =
            ([clocks, registers, totals, last_watched, &mut self.tables], most.min(1 << 20) as u32);
        RUNTIME.with_borrow_mut(|runtime| {
            let runtime = runtime.as_mut().expect("a kernel stays in the thread that loaded it");
            u64::from(most - runtime.run(self.module, arrays, [most, active]))
        })
    }
}
