// What the page's module imports to load the parts that `cwc-split` took out of it. The page and the
// live worker each have their own way to get them.

import type { Part } from "./parts.ts";

declare const cwcHost: { loadPart(part: Part, callback: number, data: number): void };

function loadPanels(callback: number, data: number): void {
  cwcHost.loadPart("panels", callback, data);
}

function loadEngines(callback: number, data: number): void {
  cwcHost.loadPart("engines", callback, data);
}

export { loadEngines as __wasm_split_load_engines, loadPanels as __wasm_split_load_panels };
