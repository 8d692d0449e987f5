import { once } from "node:events";
import { connect, createServer } from "node:net";
import type { AddressInfo, Socket } from "node:net";
import type { Browser, Locator, Page } from "playwright-core";
import { test as base, expect, inject } from "vitest";
import type { Lsp, LspRequest, NetworkDocument } from "../src/api/types";
import { launchChromium } from "./environment";
import { call } from "./server";

const provided = inject("server");
export const server = provided ?? { url: "", token: "", binary: "", home: "" };

/** A loopback relay between the browser and the server, so that a test can cut the wire. */
class Relay {
  private readonly sockets = new Set<Socket>();
  private whole = true;
  private readonly listener = createServer((near) => {
    if (!this.whole) return void near.destroy();
    const far = connect(Number(new URL(server.url).port), "127.0.0.1");
    for (const [from, to] of [[near, far] as const, [far, near] as const]) {
      this.sockets.add(from);
      from.on("error", () => to.destroy()).pipe(to);
    }
  });

  async open(): Promise<string> {
    await once(this.listener.listen(0, "127.0.0.1"), "listening");
    return `http://127.0.0.1:${(this.listener.address() as AddressInfo).port}`;
  }

  cut(): void {
    this.whole = false;
    for (const socket of this.sockets) socket.destroy();
  }

  mend(): void {
    this.whole = true;
  }

  close(): void {
    this.cut();
    this.listener.close();
  }
}

/** The dashboard in one tab. */
class Dashboard {
  readonly panel: Locator;
  readonly dialog: Locator;

  constructor(
    readonly page: Page,
    readonly origin: string,
    readonly relay: Relay,
  ) {
    this.panel = page.getByRole("complementary", { name: /details$/ });
    this.dialog = page.getByRole("dialog");
  }

  async signIn(token = server.token): Promise<void> {
    await this.page.goto(`${this.origin}/#token=${token}`);
    await this.button("Account and help").waitFor();
  }

  async visit(network: string, view: string, params: Record<string, string> = {}): Promise<void> {
    await this.page.goto(
      `${this.origin}/#/${encodeURIComponent(network)}/${view}?${String(new URLSearchParams(params))}`,
    );
    await this.page.getByText("Live", { exact: true }).waitFor();
    await this.page.locator(".workspace").waitFor();
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  region(name: string): Locator {
    return this.page.getByRole("region", { name, exact: true });
  }

  drop(name: string, content: string): Promise<void> {
    return this.page.evaluate(
      (file) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([file.content], file.name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      },
      { name, content },
    );
  }

  async find(name: string): Promise<void> {
    await this.page.getByRole("combobox", { name: "Find a node or link" }).fill(name);
    await this.page.getByRole("listbox").getByRole("option").first().click();
  }

  /** How many pixels of a canvas have one of the theme's colours. */
  pixels(card: "map" | "spectrum" | "before" | "after", colour: string): Promise<number> {
    return this.page.locator(`.${card} canvas`).evaluate((canvas: HTMLCanvasElement, name) => {
      const wanted = parseInt(getComputedStyle(canvas).getPropertyValue(`--${name}`).slice(1), 16);
      const pixels = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? new Uint8Array();
      const view = new DataView(pixels.buffer);
      let found = 0;
      for (let at = 0; at < view.byteLength; at += 4) if (view.getUint32(at) >>> 8 === wanted) found++;
      return found;
    }, colour);
  }
}

/** Waits for an element's text, and shows the text if that never comes. */
export function textOf(locator: Locator) {
  return expect.poll(async () => (await locator.allInnerTexts()).join(" ").replace(/\s+/g, " "));
}

/** Every test also fails on a request to another origin, a script error, a breach of policy or an alert. */
export const test = base.extend<{ browser: Browser | undefined; dashboard: Dashboard }>({
  browser: [
    // eslint-disable-next-line no-empty-pattern -- vitest reads a fixture's needs from this pattern
    async ({}, run) => {
      const browser = provided && (await launchChromium());
      await run(browser);
      await browser?.close();
    },
    { scope: "worker" },
  ],
  dashboard: async ({ browser, skip }, run) => {
    if (!browser) return skip("needs Chromium");
    const relay = new Relay();
    const origin = await relay.open();
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    const faults: string[] = [];
    page.setDefaultTimeout(20_000);
    page.on("request", (request) => {
      if (new URL(request.url()).origin !== origin) faults.push(`request to ${request.url()}`);
    });
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) faults.push(message.text());
    });
    page.on("dialog", (dialog) => {
      faults.push(`alert: ${dialog.message()}`);
      void dialog.dismiss();
    });
    await run(new Dashboard(page, origin, relay));
    await page.close();
    relay.close();
    expect(faults).toEqual([]);
  },
});

/** Makes a network through the API, and returns what another client could do to it. */
export async function createNetwork(name: string, document: NetworkDocument) {
  const path = `/networks/${encodeURIComponent(name)}`;
  await call(server, "PUT", path, document);
  return {
    book: (request: LspRequest) => call<Lsp>(server, "POST", `${path}/lsps`, request),
    setLink: (id: string, state: "up" | "down") =>
      call(server, "PUT", `${path}/links/${encodeURIComponent(id)}/state`, { state }),
    lsps: async () => (await call<{ items: Lsp[] }>(server, "GET", `${path}/lsps`)).items,
    call: <T>(method: string, route: string, body?: unknown) => call<T>(server, method, path + route, body),
    remove: () => call(server, "DELETE", `${path}?force=true`),
  };
}

export function createToken(request: {
  name: string;
  role: string;
  network?: string;
  node?: string;
  customer?: string;
}) {
  return call<{ id: string; secret: string }>(server, "POST", "/tokens", request);
}

/** Links such as "A-B", 100 km long, between nodes without coordinates. */
export function mesh(slots: number, ...links: string[]): NetworkDocument {
  return {
    grid: { slots },
    nodes: [...new Set(links.flatMap((link) => link.split("-")))].map((id) => ({ id })),
    links: links.map((id) => {
      const [a = "", z = ""] = id.split("-");
      return { id, a, z };
    }),
  };
}
