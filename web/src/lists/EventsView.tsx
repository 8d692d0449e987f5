import { useCallback, useMemo, useState } from "preact/hooks";
import { explain } from "../api/errors";
import type { NetworkEvent } from "../api/types";
import { EventSubject } from "../health/EventList";
import { kindOfEvent, subjectOf } from "../health/events";
import { useNetwork } from "../state/context";
import { address, select, setParams, viewHref } from "../state/router";
import { capitalise, count, dateTime } from "../ui/format";
import { useResource } from "../ui/hooks";
import { Badge, Empty, SearchBox, Select } from "../ui/parts";
import { searchFor, sortRows } from "../ui/sorting";
import { Table } from "../ui/Table";
import type { Column } from "../ui/Table";

interface Row {
  id: string;
  event: NetworkEvent;
}

// prettier-ignore
const columns: Column<Row>[] = [
  { key: "time", title: "Time", width: 190, from: 600, value: ({ event }) => event.id, cell: ({ event }) => dateTime(event.at) },
  { key: "type", title: "Event", width: 200, value: ({ event }) => event.type, cell: ({ event }) => <Badge {...kindOfEvent(event.type)} /> },
  { key: "subject", title: "Subject", width: 200, value: ({ event }) => event.subject, cell: ({ event }) => <EventSubject event={event} /> },
  { key: "detail", title: "Detail", from: 700,
    value: ({ event }) => event.detail, cell: ({ event }) => <span title={event.detail}>{capitalise(event.detail)}</span> },
  { key: "actor", title: "By", width: 130, from: 1000, value: ({ event }) => event.actor },
];

const toneOptions = { "": "All events", bad: "Outages", warn: "Warnings", good: "Recoveries", plain: "Other changes" };
const aboutOptions = {
  "": "Any subject",
  lsp: "LSPs",
  link: "Links",
  node: "Nodes",
  agent: "Agents",
  srlg: "Risk groups",
  plan: "Plans",
  maintenance: "Maintenance",
  peering: "Peerings",
  pcep: "PCEP",
};

/** The latest events, live; or, with the parameter "before", one page of older ones. */
export function EventsView() {
  const { store } = useNetwork();
  const { q, tone, about, before, sort = "-time" } = address.value.params;
  const read = useCallback(() => store.api.events({ cursor: before }), [store, before]);
  const older = useResource(before ? read : undefined);
  const [selected, setSelected] = useState<string>();
  const events = before ? older.data?.items : store.events.value;
  const lsps = store.lsps.byId.value;
  const rows = useMemo(() => {
    const matches = searchFor(q);
    const passing = (events ?? []).filter(({ type, subject, detail, actor }) => {
      const kind = kindOfEvent(type);
      return (
        (!tone || kind.tone === tone) &&
        (!about || type.startsWith(`${about}.`)) &&
        matches(kind.label, subject, lsps.get(subject)?.name ?? "", detail, actor)
      );
    });
    const unsorted = passing.map((event) => ({ id: String(event.id), event }));
    return sortRows(unsorted, columns, sort);
  }, [events, lsps, q, tone, about, sort]);
  const oldest = events?.at(-1)?.id ?? 0;

  return (
    <section class="card list" aria-labelledby="list-title">
      <header>
        <h2 id="list-title">Events</h2>
        <SearchBox label="Search these events" value={q} onInput={(text) => setParams({ q: text })} />
        <Select label="Kind of event" value={tone} options={toneOptions} onChange={(to) => setParams({ tone: to })} />
        <Select label="Subject" value={about} options={aboutOptions} onChange={(to) => setParams({ about: to })} />
      </header>
      {rows.length > 0 ? (
        <Table
          {...{ rows, columns, sort, selected }}
          key={before}
          label="Events"
          onSort={(by) => setParams({ sort: by })}
          onSelect={({ id, event }) => {
            setSelected(id);
            select(subjectOf(event) ?? {});
          }}
        />
      ) : (
        <Empty title={events ? "No event on this page matches" : older.error ? explain(older.error) : "Loading…"} />
      )}
      <footer>
        <span class="muted">
          {count(rows.length, "event")}
          {before ? " from the past" : "; new ones appear as they happen"}
        </span>
        <div class="actions">
          {before && (
            <a class="button" href={viewHref("events", { q, tone, about })}>
              Back to the latest
            </a>
          )}
          {oldest > 1 && (
            <a class="button" href={viewHref("events", { q, tone, about, before: String(oldest) })}>
              Older events
            </a>
          )}
        </div>
      </footer>
    </section>
  );
}
