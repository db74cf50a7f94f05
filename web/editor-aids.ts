// Completion and the marks of problems, which the editor loads once it is used or has a problem.

import { type CompletionContext, type CompletionResult, acceptCompletion, autocompletion, moveCompletionSelection } from "@codemirror/autocomplete";
import { nextDiagnostic } from "@codemirror/lint";
import type { Extension } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";

export { startCompletion } from "@codemirror/autocomplete";
export { setDiagnostics } from "@codemirror/lint";

export type Complete = (before: string) => { from: number; options: { label: string; detail: string }[] };

function acceptChosenOrFirst(view: EditorView): boolean {
  return acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view));
}

/** `complete` gets up to `reach` characters before the cursor. */
export function aids(complete: Complete, reach: number): Extension {
  const source = (context: CompletionContext): CompletionResult | null => {
    const start = Math.max(0, context.pos - reach);
    const { from, options } = complete(context.state.sliceDoc(start, context.pos));
    return start + from < context.pos || context.explicit ? { from: start + from, options } : null;
  };
  return [
    // Nothing is selected at first, so that Enter still starts a new line.
    autocompletion({ override: [source], icons: false, selectOnOpen: false, interactionDelay: 0 }),
    keymap.of([{ key: "Tab", run: acceptChosenOrFirst }, { key: "F8", run: nextDiagnostic }]),
  ];
}
