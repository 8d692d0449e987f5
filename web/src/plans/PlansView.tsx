import { useCallback } from "preact/hooks";
import type { Page } from "../api/paging";
import type { PlanOutline } from "../api/types";
import { MapCard } from "../map/MapCard";
import { useNetwork } from "../state/context";
import { address, go, viewHref } from "../state/router";
import { canOperate } from "../state/session";
import { dateTime, nameOf, when } from "../ui/format";
import { usePolled } from "../ui/hooks";
import { Icon } from "../ui/Icon";
import { ListCard } from "../ui/ListCard";
import { Badge, Empty } from "../ui/parts";
import type { Column } from "../ui/Table";
import { toggleElement } from "./ElementFields";
import { kindNames, outcomeOf, planStatus, subjectOfPlan } from "./names";
import { EndPlanButton, Progress } from "./PlanActions";

const shownPlans = 200;
const planHref = ({ id }: PlanOutline) => viewHref("plans", { plan: id });

/** Plans have no events until they are applied. */
const restMs = ({ items }: Page<PlanOutline>) => (items.some(({ state }) => state === "running") ? 500 : 3000);

// prettier-ignore
const columns: Column<PlanOutline>[] = [
  { key: "id", title: "Plan", width: 92, value: (p) => p.id, cell: (p) => <a href={planHref(p)}>{p.id}</a> },
  { key: "kind", title: "Kind", width: 104, value: (p) => p.kind, cell: (p) => nameOf(kindNames, p.kind) },
  { key: "subject", title: "Of", from: 1000, value: subjectOfPlan },
  { key: "status", title: "Status", width: 130, value: (p) => planStatus(p).label,
    cell: (p) => (p.state === "running" && p.started_at ? <Progress plan={p} /> : <Badge {...planStatus(p)} />) },
  { key: "outcome", title: "Result", value: outcomeOf, cell: (p) => <span title={outcomeOf(p)}>{outcomeOf(p)}</span> },
  { key: "time", title: "Started", width: 92, from: 900, value: (p) => p.created_at,
    cell: (p) => <time dateTime={p.created_at} title={dateTime(p.created_at)}>{when(p.created_at)}</time> },
  { key: "actor", title: "By", width: 130, from: 1200, value: (p) => p.created_by },
];

export function PlansView() {
  const { store } = useNetwork();
  const read = useCallback(() => store.api.plans(shownPlans), [store]);
  const { data, error, refresh } = usePolled(read, restMs);
  const drafting = canOperate.value ? address.value.params.new : undefined;
  const actions: Column<PlanOutline> = {
    ...{ key: "action", title: "Action", width: 108, value: (plan) => plan.state },
    cell: (plan) => <EndPlanButton plan={plan} onCancelled={refresh} onDeleted={refresh} />,
  };
  if (drafting === "evacuate" || drafting === "failures") return <MapCard onPick={toggleElement} />;
  return (
    <ListCard
      title="Plans"
      rows={data?.items}
      error={error}
      columns={canOperate.value ? [...columns, actions] : columns}
      onSelect={(plan) => go(planHref(plan))}
      controls={
        canOperate.value &&
        !drafting && (
          <a class="button" href={viewHref("plans", { new: "demands" })}>
            <Icon name="plus" /> New plan
          </a>
        )
      }
      empty={
        <Empty title="No plans yet">
          A plan places many demands at once, tidies the spectrum, clears links for work, or tries every failure. It
          changes nothing until it is applied.
          <span>
            {canOperate.value ? "Drop a file of demands here, or start a new plan." : "An operator can start one."}
          </span>
        </Empty>
      }
      footer={data?.next && <span class="muted">The latest {shownPlans}</span>}
    />
  );
}
