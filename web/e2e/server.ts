import { execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { buildPce } from "./environment";

export interface Access {
  url: string;
  /** An admin's. */
  token: string;
  binary: string;
  /** A home of its own, so that the user's client commands do not find this server. */
  home: string;
}

export interface Server extends Access {
  stop: () => Promise<void>;
}

/** Starts the real binary on a free loopback port, with its private Postgres in a temporary folder. */
export async function startPce(command: "serve" | "demo", ...more: string[]): Promise<Server> {
  const folder = mkdtempSync(join(tmpdir(), "pce-web-"));
  chmodSync(folder, 0o755); // under root, Postgres runs as another user
  const token = `pce_${randomUUID()}`;
  const flags = ["--listen", "127.0.0.1:0", "--data-dir", join(folder, "data"), "--log-level", "warn"];
  const binary = buildPce(folder);
  const child = spawn(binary, [command, ...flags, ...more], {
    env: { PATH: process.env.PATH, HOME: folder, PCE_ADMIN_TOKEN: token },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  const stop = async () => {
    child.kill();
    await exited;
    rmSync(folder, { recursive: true, force: true });
  };
  for await (const line of createInterface({ input: child.stdout })) {
    const url = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0];
    if (url) return { url, token, binary, home: folder, stop };
  }
  await stop();
  throw new Error(`pce ${command} ended before it served`);
}

/** A loopback port that nothing listens on now. */
export async function freePort(): Promise<number> {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { port } = listener.address() as AddressInfo;
  await once(listener.close(), "close");
  return port;
}

function clientEnvironment({ url, token, home }: Access) {
  return { PATH: process.env.PATH, HOME: home, PCE_SERVER: url, PCE_TOKEN: token };
}

/** Starts an agent for every node of a network. Returns what stops them. */
export function startLab(server: Access, network: string): () => Promise<void> {
  return startClient(server, "lab", "--network", network);
}

/** Starts a command that runs until it is stopped. Returns what stops it. */
export function startClient(server: Access, ...command: string[]): () => Promise<void> {
  const child = spawn(server.binary, command, {
    env: clientEnvironment(server),
    stdio: ["ignore", "ignore", "inherit"],
  });
  const exited = once(child, "exit");
  return async () => {
    child.kill();
    await exited;
  };
}

/** Runs a command such as "cut LINK" in a network's lab. */
export async function inLab(server: Access, network: string, ...command: string[]): Promise<void> {
  await promisify(execFile)(server.binary, ["lab", ...command, "--network", network], {
    env: clientEnvironment(server),
  });
}

/** Calls the API as another client would. A Buffer is sent as it is. */
export async function call<T>({ url, token }: Access, method: string, path: string, body?: unknown): Promise<T> {
  const raw = body instanceof Buffer;
  const response = await fetch(`${url}/api/v1${path}`, {
    method,
    headers: {
      Authorization: `Bearer ${token}`,
      "Content-Type": raw ? "application/octet-stream" : "application/json",
    },
    body: raw ? new Uint8Array(body) : JSON.stringify(body),
  });
  const text = await response.text();
  if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${text}`);
  return JSON.parse(text || "null") as T;
}
