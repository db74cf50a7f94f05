// What `cwc-split` takes out of the page's module: the panels for the page, and the engines for the live worker.

export type Part = "panels" | "engines";

/** The function that `split.ts` calls: it adds a part to a running module, and calls Rust back through its table. */
export function partLoader(
  compile: (part: Part) => Promise<WebAssembly.Module[]>,
  running: () => WebAssembly.Exports,
): (part: Part, callback: number, data: number) => Promise<void> {
  const add = async (part: Part): Promise<void> => {
    const modules = await compile(part);
    const imports = { "__wasm_split": running() };
    await Promise.all(modules.map((module) => WebAssembly.instantiate(module, imports)));
  };
  // Each thread has one part.
  let loading: Promise<void> | undefined;
  return async (part, callback, data) => {
    loading ??= add(part);
    const isLoaded = await loading.then(() => true, () => false);
    if (!isLoaded) loading = undefined;
    (running()["__indirect_function_table"] as WebAssembly.Table).get(callback)(data, isLoaded);
  };
}
