import { tabs } from "../state/address";
import type { View } from "../state/address";
import type { NetworkStore } from "../state/network";
import { networks } from "../state/networks";
import { hasPcep } from "../state/pcep";
import { address, go, networkHref, viewHref } from "../state/router";
import { canOperate, identity, signOut } from "../state/session";
import { dark, toggleTheme } from "../state/theme";
import { faultyAgents, hasAgents } from "../state/topology";
import type { Topology } from "../state/topology";
import { nameOf, number, signallingNames } from "../ui/format";
import { Icon, IconButton } from "../ui/Icon";
import { Badge } from "../ui/parts";
import { showKeys } from "./keys";

export const viewTitles: Record<View, string> = {
  overview: "Overview",
  map: "Map",
  spectrum: "Spectrum",
  lsps: "LSPs",
  lightpaths: "Lightpaths",
  events: "Events",
  plans: "Plans",
  maintenance: "Maintenance",
  domains: "Domains",
  pcep: "PCEP",
  book: "Request",
};

export function TopBar({ store }: { store?: NetworkStore }) {
  return (
    <header class="top-bar">
      <a class="brand" href="#/" title="All networks">
        <img src="icon.svg" alt="" width="26" height="26" />
        pce
      </a>
      {store && <NetworkControls store={store} />}
      <div class="tools">
        <IconButton
          icon={dark.value ? "sun" : "moon"}
          label={dark.value ? "Use the light theme" : "Use the dark theme"}
          onClick={toggleTheme}
        />
        <button type="button" class="icon-button" aria-label="Account and help" popovertarget="account">
          <Icon name="user" />
        </button>
      </div>
      <div id="account" class="popup menu" popover="auto" onClick={(event) => event.currentTarget.hidePopover()}>
        <p>
          <strong>{identity.value?.name}</strong>
          <small>Role: {identity.value?.role}</small>
        </p>
        {!identity.value?.customer && (
          <>
            <a href="#/">{canOperate.value ? "Networks and import" : "Networks"}</a>
            <button type="button" onClick={showKeys}>
              Keyboard shortcuts
            </button>
          </>
        )}
        <a href="docs">API reference</a>
        <a href="licences.txt">Licence notices</a>
        <button type="button" onClick={signOut}>
          Sign out
        </button>
      </div>
    </header>
  );
}

const streamLabels = { connecting: "Connecting", live: "Live", lost: "Disconnected" };

function NetworkControls({ store }: { store: NetworkStore }) {
  const names = new Set([...(networks.value ?? []).map(({ name }) => name), store.name]);
  const [topology, stream] = [store.topology.value, store.stream.value];
  const unused: Partial<Record<View, boolean>> = {
    domains: !store.domain.data.value,
    pcep: !hasPcep(store.pcep.data.value),
  };
  return (
    <>
      <select aria-label="Network" value={store.name} onChange={(event) => go(networkHref(event.currentTarget.value))}>
        {[...names].map((name) => (
          <option key={name} value={name}>
            {name}
          </option>
        ))}
      </select>
      <nav aria-label="Views">
        {tabs
          .filter((view) => !unused[view] || view === address.value.view)
          .map((view) => (
            <a key={view} href={viewHref(view)} aria-current={view === address.value.view ? "page" : undefined}>
              {viewTitles[view]}
            </a>
          ))}
      </nav>
      <div class="network-state">
        {topology && <Signalling topology={topology} />}
        <span class={`stream ${stream}`} role="status">
          {streamLabels[stream]}
        </span>
      </div>
      {topology && (
        <a class="button primary" href={viewHref("book", {})}>
          <Icon name={canOperate.value ? "plus" : "search"} />
          {canOperate.value ? "Book an LSP" : "Find a path"}
        </a>
      )}
    </>
  );
}

function Signalling({ topology }: { topology: Topology }) {
  if (!hasAgents(topology)) {
    const hint = topology.signalling === "none" ? "Bookings are recorded; no switch is programmed." : undefined;
    return (
      <span class="tag" title={hint}>
        {nameOf(signallingNames, topology.signalling)}
      </span>
    );
  }
  const [all, faulty] = [topology.nodes.size, faultyAgents(topology).length];
  return (
    <a href={viewHref("overview", {})} title="Nodes whose agent is connected and has reported">
      <Badge tone={faulty > 0 ? "warn" : "good"} label={`Agents ${number(all - faulty)}/${number(all)}`} />
    </a>
  );
}
