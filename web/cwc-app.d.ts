// The glue that wasm-bindgen writes for the one module that page and workers share.
declare module "cwc-app" {
  export default function init(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  export function initSync(options: { module: WebAssembly.Module }): unknown;
  export function serve(service: string): void;
}
