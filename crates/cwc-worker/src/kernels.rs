//! Runs the kernels that `cwc-sim` generates, on this worker's own memory.

use cwc_sim::{KernelRuntime, Row};
use js_sys::WebAssembly::{Instance, Module};
use js_sys::{Object, Reflect, Uint8Array};
use wasm_bindgen::prelude::*;

/// Kernels are never unloaded. Networks beyond so many are interpreted.
const MAX_KERNELS: usize = 200;

#[wasm_bindgen]
extern "C" {
    type Exports;

    #[wasm_bindgen(method)]
    #[allow(clippy::too_many_arguments)]
    fn run(this: &Exports, a: u32, b: u32, c: u32, d: u32, e: u32, f: u32, g: u32) -> u32;
}

/// Each with its code. The points of a sweep, and the moves of a slider, mostly give the same.
#[derive(Default)]
pub struct Kernels(Vec<(Vec<u8>, Exports)>);

fn instantiate(code: &[u8]) -> Result<Exports, JsValue> {
    let (imports, env) = (Object::new(), Object::new());
    Reflect::set(&env, &"memory".into(), &wasm_bindgen::memory())?;
    Reflect::set(&imports, &"env".into(), &env)?;
    let module = Module::new(&Uint8Array::from(code))?;
    Ok(Instance::new(&module, &imports)?.exports().unchecked_into())
}

impl KernelRuntime for Kernels {
    fn load(&mut self, code: &[u8]) -> Option<u32> {
        let known = self.0.iter().position(|kernel| kernel.0 == code).unwrap_or(self.0.len());
        if known == self.0.len() && known < MAX_KERNELS {
            self.0.push((code.to_vec(), instantiate(code).ok()?));
        }
        (known < MAX_KERNELS).then_some(known as u32)
    }

    fn run(&mut self, module: u32, arrays: [&mut [Row]; 5], [f, g]: [u32; 2]) -> u32 {
        let [a, b, c, d, e] = arrays.map(|array| array.as_mut_ptr().expose_provenance() as u32);
        self.0[module as usize].1.run(a, b, c, d, e, f, g)
    }
}
