import { batch, computed, signal } from "@preact/signals";
import { client, token, unwrap } from "../api/client";
import { explain, hasStatus } from "../api/errors";
import type { Identity } from "../api/types";
import { decode } from "./address";
import { networks } from "./networks";
import { readAddress } from "./router";
import { forget, recall, remember } from "./storage";

const tokenKey = "pce.token";

export const identity = signal<Identity>();
export const signingIn = signal(false);
/** Why the sign-in form is showing, if not by the user's choice. */
export const signInProblem = signal<string>();
/** A customer's operator may book, but cannot read what the dashboard's forms need. */
export const canOperate = computed(() => {
  const { role, customer } = identity.value ?? {};
  return (role === "operator" || role === "admin") && !customer;
});

export async function signIn(secret: string, keep?: "tab" | "device"): Promise<void> {
  signingIn.value = true;
  try {
    if (!/^[ -~]+$/.test(secret)) throw new Error("a token has only plain letters, digits and punctuation");
    const who = await unwrap(client.GET("/api/v1/whoami", { headers: { Authorization: `Bearer ${secret}` } }));
    if (who.role === "agent")
      throw new Error("this token is for a node's agent; use a viewer, operator or admin token");
    if (keep) {
      forget(tokenKey);
      remember(tokenKey, secret, keep);
    }
    batch(() => {
      token.value = secret;
      identity.value = who;
      signInProblem.value = undefined;
    });
  } catch (error) {
    const refused = hasStatus(error, 401);
    if (refused && recall(tokenKey) === secret) forget(tokenKey);
    identity.value = undefined;
    signInProblem.value = refused ? "The server does not accept this token. It may have expired." : explain(error);
  } finally {
    signingIn.value = false;
  }
}

export function signOut(): void {
  forget(tokenKey);
  identity.value = undefined;
  token.value = undefined;
  networks.value = undefined;
}

/** Signs in from #token=, after taking it out of the address bar and the tab's history. */
function takeLinkToken(): boolean {
  const secret = /^#token=(.*)$/.exec(location.hash)?.[1];
  if (secret === undefined) return false;
  history.replaceState(null, "", location.pathname + location.search);
  void signIn(decode(secret), "tab");
  return true;
}

export function startSession(): void {
  const saved = recall(tokenKey);
  if (!takeLinkToken() && saved) void signIn(saved);
  readAddress();
  addEventListener("hashchange", () => {
    takeLinkToken();
    readAddress();
  });
  token.subscribe((secret) => {
    if (secret !== undefined || !identity.peek()) return;
    signOut();
    signInProblem.value = "Your token has expired or was revoked. Sign in with another.";
  });
}
