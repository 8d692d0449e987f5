import type { ComponentChildren } from "preact";
import { explain, hasStatus } from "../api/errors";
import { go, select } from "../state/router";
import { IconButton } from "../ui/Icon";
import { Empty } from "../ui/parts";

interface Props {
  kind: string;
  title: string;
  badge?: ComponentChildren;
  actions?: ComponentChildren;
  /** Where closing leads, if not just to no selection. */
  closeTo?: string;
  children: ComponentChildren;
}

/** The frame of everything that opens beside a view. */
export function Panel({ kind, title, badge, actions, closeTo, children }: Props) {
  return (
    <aside class="card panel" aria-label={`${kind} details`}>
      <header>
        <div>
          <p class="eyebrow">{kind}</p>
          <h2>{title}</h2>
        </div>
        {badge}
        <IconButton icon="close" label="Close the panel" onClick={() => (closeTo ? go(closeTo) : select({}))} />
      </header>
      <div class="panel-body" tabIndex={0}>
        {children}
      </div>
      {actions && <footer class="actions">{actions}</footer>}
    </aside>
  );
}

/** Stands in for a panel whose subject is loading, gone or unreadable. */
export function AbsentPanel({ kind, id, error, gone }: { kind: string; id: string; error?: unknown; gone?: boolean }) {
  let body = <Empty title="Loading…" />;
  if (gone || hasStatus(error, 404)) body = <Empty title="Not in this network">It may have been removed.</Empty>;
  else if (error) body = <Empty title="It could not be read">{explain(error)}</Empty>;
  return (
    <Panel kind={kind} title={id}>
      {body}
    </Panel>
  );
}

export function Section({ title, note, children }: { title: string; note?: string; children: ComponentChildren }) {
  return (
    <section class="section">
      <h3>
        {title} <span>{note}</span>
      </h3>
      {children}
    </section>
  );
}

/** Leaves out the facts that have no value. */
export function Facts({ facts }: { facts: Record<string, ComponentChildren> }) {
  return (
    <dl class="facts">
      {Object.entries(facts)
        .filter(([, value]) => value)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
