// CodeMirror as a text widget. Everything that it knows of the language comes from Rust.
// Positions are in UTF-16 units.

import { defaultKeymap, history, historyKeymap, isolateHistory, redo, undo } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import type { Diagnostic } from "@codemirror/lint";
import { Compartment, EditorState, type Extension, StateEffect, StateField, Transaction } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin, type ViewUpdate, keymap, lineNumbers } from "@codemirror/view";
import type * as Aids from "./editor-aids.ts";

interface Mark {
  from: number;
  to: number;
  class: string;
}

interface Problem {
  from: number;
  to: number;
  severity: "error" | "warning" | "hint";
  message: string;
}

interface Language {
  changed(text: string): void;
  highlight(text: string): Mark[];
  complete: Aids.Complete;
}

/** How far around the visible text the language gets to look, so that huge models stay quick. */
const REACH = 20_000;

const restyle = StateEffect.define<null>();
const point = StateEffect.define<DecorationSet>();

const pointed = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, change) => change.effects.findLast((effect) => effect.is(point))?.value ?? marks.map(change.changes),
  provide: (field) => EditorView.outerDecorations.from(field),
});

function decorations(marks: Mark[], offset: number): DecorationSet {
  const ranges = marks.map((mark) => Decoration.mark({ class: mark.class }).range(offset + mark.from, offset + mark.to));
  return Decoration.set(ranges, true);
}

function highlighting(language: Language): Extension {
  const marks = ({ state, visibleRanges }: EditorView): DecorationSet => {
    const from = Math.max(0, (visibleRanges[0]?.from ?? 0) - REACH);
    const start = Math.max(state.doc.lineAt(from).from, from - REACH);
    const end = Math.min(visibleRanges.at(-1)?.to ?? 0, start + 5 * REACH);
    return decorations(language.highlight(state.sliceDoc(start, end)), start);
  };
  const create = (view: EditorView): { marks: DecorationSet; update(update: ViewUpdate): void } => ({
    marks: marks(view),
    update(update: ViewUpdate): void {
      const restyled = update.transactions.some((change) => change.effects.some((effect) => effect.is(restyle)));
      if (update.docChanged || update.viewportChanged || restyled) this.marks = marks(update.view);
    },
  });
  return ViewPlugin.define(create, { decorations: (plugin) => plugin.marks });
}

/** In its tooltip, what the message has between backticks is code. */
function asDiagnostic(problem: Problem): Diagnostic {
  const renderMessage = (): Node => {
    const parts = document.createDocumentFragment();
    for (const [nth, text] of problem.message.split(/`([^`]*)`/u).entries()) {
      parts.append(nth % 2 === 0 ? text : Object.assign(document.createElement("code"), { textContent: text }));
    }
    return parts;
  };
  return { ...problem, renderMessage };
}

export class Editor {
  readonly #view: EditorView;
  readonly #extensions: Extension;
  readonly #language: Language;
  /** Where the aids go once they have loaded. */
  readonly #slot = new Compartment();
  #aids: { module: typeof Aids; extension: Extension } | undefined;
  #problems: Problem[] = [];

  constructor(parent: HTMLElement, language: Language) {
    // The page has its own use for Mod-Enter.
    const editing = defaultKeymap.filter((binding) => binding.key !== "Mod-Enter");
    this.#language = language;
    this.#extensions = [
      lineNumbers(),
      history(),
      bracketMatching(),
      highlighting(language),
      pointed,
      keymap.of([...editing, ...historyKeymap]),
      EditorView.lineWrapping,
      // Keeps the cursor clear of the row of symbols above a phone's keyboard.
      EditorView.scrollMargins.of(() => ({ bottom: document.querySelector(".symbols")?.clientHeight ?? 0 })),
      EditorView.contentAttributes.of({ "aria-label": "Model", tabindex: "0" }),
      // A dropped file is opened by the page, not pasted in.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length), focus: () => void this.#loadAids() }),
      EditorView.updateListener.of(({ docChanged, state, transactions }) => {
        const typed = docChanged && !transactions.some((change) => change.annotation(Transaction.remote));
        if (typed) language.changed(state.doc.toString());
      }),
    ];
    this.#view = new EditorView({ parent, state: this.#state("") });
  }

  #state(doc: string): EditorState {
    return EditorState.create({ doc, extensions: [this.#slot.of(this.#aids?.extension ?? []), this.#extensions] });
  }

  /** Without them one can still type, and read the list of problems. */
  async #loadAids(): Promise<void> {
    const before = this.#view.state.doc;
    const module = await import("./editor-aids.ts").catch(() => undefined);
    if (!module || this.#aids) return;
    this.#aids = { module, extension: module.aids((text) => this.#language.complete(text), REACH) };
    this.#view.dispatch({ effects: this.#slot.reconfigure(this.#aids.extension) });
    const { doc } = this.#view.state;
    this.showProblems(this.#problems.filter((problem) => problem.to <= doc.length));
    const isInWord = /[\p{L}~]/u.test(doc.sliceString(this.cursor() - 1, this.cursor()));
    if (doc !== before && isInWord && this.#view.hasFocus) module.startCompletion(this.#view);
  }

  /** Starts afresh with another model, so that undo cannot reach into the last one. */
  open(text: string): void {
    this.#problems = [];
    this.#view.setState(this.#state(text));
    this.#view.scrollDOM.scrollTop = 0;
  }

  /** An edit by the page, which can be undone like a typed one. */
  replace(from: number, to: number, insert: string): void {
    const apart = to - from > 32 ? [isolateHistory.of("full")] : [];
    this.#view.dispatch({ changes: { from, to, insert }, annotations: [Transaction.remote.of(true), ...apart] });
  }

  showProblems(problems: Problem[]): void {
    this.#problems = problems;
    if (!this.#aids && problems.length > 0) void this.#loadAids();
    const marks = this.#aids?.module.setDiagnostics(this.#view.state, problems.map(asDiagnostic)) ?? {};
    this.#view.dispatch(marks, { effects: restyle.of(null) });
  }

  /** Marks a range, or none if it is empty, without taking the focus. */
  pointAt(from: number, to: number, scrolls: boolean): void {
    const marks = to > from ? [{ from, to, class: "pointed" }] : [];
    this.#view.dispatch({ effects: point.of(decorations(marks, 0)) });
    const { scrollDOM } = this.#view;
    const { top, bottom } = this.#view.lineBlockAt(from);
    // Only the editor scrolls; on a phone the page must stay where the finger is.
    if (scrolls && to > from && (top < scrollDOM.scrollTop || bottom > scrollDOM.scrollTop + scrollDOM.clientHeight)) {
      scrollDOM.scrollTop = top - scrollDOM.clientHeight / 2;
    }
  }

  typeText(text: string): void {
    this.#view.dispatch(this.#view.state.replaceSelection(text), { userEvent: "input", scrollIntoView: true });
    this.#view.focus();
  }

  undo(redoes: boolean): void {
    (redoes ? redo : undo)(this.#view);
  }

  select(from: number, to: number): void {
    this.#view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.#view.focus();
  }

  cursor(): number {
    return this.#view.state.selection.main.head;
  }

  /** The room between the cursor and the top or the bottom of the editor, in lines. */
  linesBeside(isBelow: boolean): number {
    const box = this.#view.dom.getBoundingClientRect();
    const { top, bottom } = this.#view.coordsAtPos(this.cursor()) ?? box;
    return (isBelow ? box.bottom - bottom : top - box.top) / this.#view.defaultLineHeight;
  }
}
