import { signal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { explain } from "../api/errors";
import { IconButton } from "./Icon";
import { Notice } from "./parts";

interface Question {
  title: string;
  body: ComponentChildren;
  /** The label of the button that goes ahead. Without one, the dialog only informs. */
  action?: string;
}

const question = signal<Question & { answer: (yes: boolean) => void }>();
const toast = signal<{ tone: "good" | "bad"; text: string }>();
const toastMs = 5000;

export function ask(asked: Question): Promise<boolean> {
  question.peek()?.answer(false);
  return new Promise((answer) => (question.value = { ...asked, answer }));
}

export function announce(text: string): void {
  const shown = (toast.value = { tone: "good", text });
  setTimeout(() => {
    if (toast.peek() === shown) toast.value = undefined;
  }, toastMs);
}

/** Runs a command and tells how it went. A failure stays until it is dismissed. */
export async function perform(command: Promise<unknown>, success: string): Promise<boolean> {
  try {
    await command;
    announce(success);
    return true;
  } catch (error) {
    toast.value = { tone: "bad", text: explain(error) };
    return false;
  }
}

export function Dialogs() {
  // What one session was asked must not be put to the next.
  useEffect(
    () => () => {
      question.peek()?.answer(false);
      question.value = toast.value = undefined;
    },
    [],
  );
  return (
    <>
      {question.value && <Dialog {...question.value} />}
      <div class="toast" aria-live="polite">
        {toast.value && (
          <Notice tone={toast.value.tone}>
            {toast.value.text}
            <IconButton icon="close" label="Dismiss" onClick={() => (toast.value = undefined)} />
          </Notice>
        )}
      </div>
    </>
  );
}

function Dialog({ title, body, action, answer }: Question & { answer: (yes: boolean) => void }) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current;
    // What was asked about may no longer be on show once the address changes.
    const dismiss = () => element?.close();
    element?.showModal();
    addEventListener("hashchange", dismiss);
    return () => removeEventListener("hashchange", dismiss);
  }, []);
  const onClose = () => {
    answer(dialog.current?.returnValue === "yes");
    question.value = undefined;
  };
  return (
    <dialog ref={dialog} aria-labelledby="dialog-title" onClose={onClose}>
      <h2 id="dialog-title">{title}</h2>
      {body}
      <div class="actions">
        <button type="button" autofocus onClick={() => dialog.current?.close()}>
          {action ? "Cancel" : "Close"}
        </button>
        {action && (
          <button type="button" class="danger solid" onClick={() => dialog.current?.close("yes")}>
            {action}
          </button>
        )}
      </div>
    </dialog>
  );
}
