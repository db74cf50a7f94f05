// What wasm-bindgen writes for each of the two modules; `build.ts` says which one is meant.
declare module "glue" {
  export default function init(options: { module_or_path: WebAssembly.Module }): Promise<WebAssembly.Exports>;
  export function initSync(options: { module: WebAssembly.Module }): WebAssembly.Exports;
  export function limitMemory(megabytes: number): void;
  export function serve(service: string): void;
}
