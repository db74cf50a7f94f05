// What the page's module imports to load the part that `cwc-split` took out of it. The workers
// never call it, so the work is left to `page.ts`.

declare const cwcHost: { loadPanels(callback: number, data: number): void };

function loadPanels(callback: number, data: number): void {
  cwcHost.loadPanels(callback, data);
}

export { loadPanels as __wasm_split_load_panels };
