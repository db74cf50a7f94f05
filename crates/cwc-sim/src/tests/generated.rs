//! Generated kernels, run by an interpreter of WebAssembly, against the engine without them.

use std::cell::Cell;

use cwc_core::Settings;
use wasmi::{Engine, Linker, Memory, MemoryType, Module, Store, TypedFunc};

use super::generate::Generator;
use super::{is_network, program};
use crate::{Batch, KernelRuntime, Recorder, Row, Simulation, set_kernel_runtime};

type Run = TypedFunc<(u32, u32, u32, u32, u32, u32, u32), u32>;

thread_local! {
    static STEPS: Cell<u64> = const { Cell::new(0) };
}

struct Interpreter {
    store: Store<()>,
    memory: Memory,
    kernels: Vec<Run>,
    warm_up: u64,
}

fn generate_after(warm_up: u64) {
    let mut store = Store::new(&Engine::default(), ());
    let memory = Memory::new(&mut store, MemoryType::new(32, None)).unwrap();
    set_kernel_runtime(Box::new(Interpreter { store, memory, kernels: Vec::new(), warm_up }));
}

impl KernelRuntime for Interpreter {
    fn load(&mut self, code: &[u8]) -> Option<u32> {
        let module = Module::new(self.store.engine(), code).unwrap();
        let mut linker = Linker::new(self.store.engine());
        linker.define("env", "memory", self.memory).unwrap();
        let instance = linker.instantiate_and_start(&mut self.store, &module).unwrap();
        self.kernels.push(instance.get_typed_func(&self.store, "run").unwrap());
        Some(self.kernels.len() as u32 - 1)
    }

    fn run(&mut self, module: u32, mut arrays: [&mut [Row]; 5], [most, active]: [u32; 2]) -> u32 {
        // Each array is followed by a guard, which must stay as it is.
        const GUARD: [u8; 128] = [0xa5; _];
        let mut image = Vec::new();
        let starts = arrays.each_ref().map(|array| {
            let start = image.len();
            array.iter().flat_map(|row| row.0).for_each(|it| image.extend(it.to_le_bytes()));
            image.extend(GUARD);
            start
        });
        self.memory.write(&mut self.store, 0, &image).unwrap();
        let [a, b, c, d, e] = starts.map(|start| start as u32);
        let kernel = &self.kernels[module as usize];
        let left = kernel.call(&mut self.store, (a, b, c, d, e, most, active)).unwrap();
        for (array, start) in arrays.iter_mut().zip(starts) {
            let (bytes, rest) =
                self.memory.data(&self.store)[start..].split_at(size_of_val(*array));
            assert!(rest.starts_with(&GUARD));
            let numbers = array.iter_mut().flat_map(|row| &mut row.0);
            numbers.zip(bytes.as_chunks().0).for_each(|(to, it)| *to = f64::from_le_bytes(*it));
        }
        STEPS.set(STEPS.get() + u64::from(most - left));
        left
    }

    fn warm_up(&self) -> u64 {
        self.warm_up
    }
}

fn settings(until: f64) -> Settings {
    Settings { until: Some(until), samples: Some(3), ..Settings::default() }
}

/// All that shows of a run after each slice of work.
fn alone(source: &str, until: f64) -> String {
    let mut recorder =
        Recorder::new(Simulation::new(&program(source), 5, 0).unwrap(), &settings(until));
    let (mut table, mut seen) = (Vec::new(), String::new());
    for _ in 0..6 {
        let (stop, run) = (recorder.advance(f64::INFINITY, 70, &mut table), recorder.simulation());
        let state = (run.time(), run.steps(), run.last_rule(), run.firings(), run.counts());
        seen += &format!("{stop:?} {state:?} {table:?}\n");
    }
    seen
}

fn in_lanes(source: &str, until: f64) -> String {
    let (mut batch, mut seen) = (Batch::new(&program(source), &settings(until), 5, 0..19), vec![]);
    let outcome = batch.work(3000, &mut |_, table, steps| seen.push((table.to_vec(), steps)));
    // Only a few runs end within the budget, so the rest are compared where they stand.
    format!("{outcome:?} {seen:?} {:?}", batch.lane_times())
}

/// Says whether a kernel took any step.
fn compare(record: fn(&str, f64) -> String, source: &str, until: f64) -> bool {
    generate_after(u64::MAX);
    let (expected, before) = (record(source, until), STEPS.get());
    generate_after(0);
    assert_eq!(record(source, until), expected, "{source}");
    STEPS.get() > before
}

#[test]
fn random_networks_give_the_same_bits_on_generated_kernels() {
    let sources = (0..120).map(|seed| Generator::model(seed, true));
    let networks: Vec<_> = sources.filter(|source| is_network(&program(source))).collect();
    assert!(networks.iter().filter(|source| compare(alone, source, 300.0)).count() > 20);
    assert!(networks.iter().filter(|source| compare(in_lanes, source, 0.5)).count() > 20);
}

#[test]
fn every_operation_limit_and_event_does_too() {
    let rates = [
        "min(count(b), 7) + max(count(b), 3) / 2",
        "if(count(b) > 4 and count(b) != 9 or not count(b), 3, abs(-count(b)))",
        "1 + (count(b) < 3) + (count(b) <= 5) + (count(b) == 6) + (count(b) >= 8)",
        "count(b)^2 / (9 + count(b)^2) + 1",
        "3 - count(b) / 30.5",
        "min(4, (count(b) - 90) / (count(b) - 90))",
    ];
    let rules = rates.map(|rate| format!("init a\nrule a => a b @ 90 * ({rate})\nrule b => 0"));
    for source in rules.iter().map(String::as_str).chain([
        "init 300*a\nrule a => 0",
        "init 3999999999998900*a\nrule 0 => 7*a @ 400",
        "param k = 900\nrule 0 => a @ k\nevent when count(a) >= 35 do set a = 0, set param k = k + 1",
        "rule 0 => a @ 900\nevent at 0.1 every 0.05 do remove 3*a",
    ]) {
        assert!(compare(alone, source, 2.0) && compare(in_lanes, source, 0.3), "{source}");
    }
}

#[test]
fn a_network_with_another_function_is_interpreted() {
    let source = "init a\nrule a => a b @ 900 * exp(-count(b) / 500)";
    assert!(!compare(alone, source, 2.0) && !compare(in_lanes, source, 0.3));
}
