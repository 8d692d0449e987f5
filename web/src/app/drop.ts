import { signal } from "@preact/signals";
import { address, go, viewHref } from "../state/router";
import { canOperate } from "../state/session";

/** The file that waits in the import form. */
export const chosenFile = signal<File>();
/** The file that waits in the form for a plan of demands. */
export const demandsFile = signal<File>();
export const dragging = signal(false);

export const takesDemands = () => address.value.view === "plans";

/**
 * A file dropped among the plans is one of demands, and anywhere else a topology.
 * For a viewer, the browser is only kept from opening it.
 */
export function listenForFiles(): void {
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.dataTransfer.dropEffect = canOperate.peek() ? "copy" : "none";
    dragging.value = canOperate.peek();
  });
  addEventListener("dragleave", (event) => {
    if (!event.relatedTarget) dragging.value = false;
  });
  addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    dragging.value = false;
    if (!file) return;
    event.preventDefault();
    if (!canOperate.peek()) return;
    if (takesDemands()) {
      demandsFile.value = file;
      if (address.peek().params.new !== "demands") go(viewHref("plans", { new: "demands" }));
    } else {
      chosenFile.value = file;
      go("#/");
    }
  });
}
