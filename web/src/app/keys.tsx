import { hasSelection, tabs } from "../state/address";
import { address, go, select, viewHref } from "../state/router";
import { identity } from "../state/session";
import { ask } from "../ui/dialogs";

const shortcuts = {
  "1 – 9": "Go to a view",
  "/": "Search",
  b: "Request an LSP",
  p: "Move to the side panel",
  Esc: "Close the side panel",
  "← ↑ ↓ →": "Pan the map; move in the spectrum or a table",
  "+ − 0": "Zoom the map in, out, or to everything",
  Enter: "Open the cell or row",
  "?": "Show this list",
};

export function showKeys(): void {
  const body = (
    <dl class="facts">
      {Object.entries(shortcuts).map(([key, meaning]) => (
        <div key={key}>
          <dt>
            <kbd>{key}</kbd>
          </dt>
          <dd>{meaning}</dd>
        </div>
      ))}
    </dl>
  );
  void ask({ title: "Keyboard shortcuts", body });
}

function focus(selector: string): void {
  document.querySelector<HTMLElement>(selector)?.focus();
}

function closePanel(): void {
  const { view, params } = address.peek();
  if (hasSelection(params)) select({});
  else if (view === "book") go(viewHref("overview", {}));
  else if (params.new) go(viewHref(view, {}));
}

function actionFor(key: string): (() => void) | undefined {
  if (key === "?") return showKeys;
  if (address.peek().network === undefined || identity.peek()?.customer) return undefined;
  const tab = tabs[Number(key) - 1];
  if (tab) return () => go(viewHref(tab));
  return {
    "/": () => focus("main input[type=search]"),
    b: () => go(viewHref("book", {})),
    p: () => focus("aside .panel-body"),
    Escape: closePanel,
  }[key];
}

export function listenForKeys(): void {
  addEventListener("keydown", (event) => {
    const modified = event.ctrlKey || event.metaKey || event.altKey;
    if (modified || event.defaultPrevented || !identity.peek()) return;
    if (document.querySelector("dialog[open], :popover-open")) return;
    const field = (event.target as Element).closest<HTMLElement>("input:not([type=radio]), select");
    if (field && event.key === "Escape") field.blur();
    const action = field ? undefined : actionFor(event.key);
    if (!action) return;
    event.preventDefault();
    action();
  });
}
