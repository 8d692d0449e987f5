import { useState } from "preact/hooks";
import { ApiError, explain } from "../api/errors";
import type { Plan } from "../api/types";
import { Refs } from "../inspect/Refs";
import { useNetwork } from "../state/context";
import { go, viewHref } from "../state/router";
import { canOperate } from "../state/session";
import { announce, ask, perform } from "../ui/dialogs";
import { download } from "../ui/download";
import { capitalise, count, dateTime, nameOf } from "../ui/format";
import { Icon } from "../ui/Icon";
import { Badge, Notice } from "../ui/parts";
import { figuresOf } from "./figures";
import { kindNames, outcomeOf, planStatus, subjectOfPlan } from "./names";
import { EndPlanButton, Progress } from "./PlanActions";

export function PlanHeader({ plan, onChange }: { plan: Plan; onChange: () => void }) {
  const { store, topology } = useNetwork();
  const [refusal, setRefusal] = useState<unknown>();
  const [busy, setBusy] = useState(false);
  const done = plan.state === "done";
  const applicable = done && !plan.applied_at && plan.lsps.length + plan.moves.length > 0;
  const apply = async () => {
    if (!(await ask({ title: `Apply ${plan.id}?`, body: <Consequences plan={plan} />, action: "Apply" }))) return;
    setBusy(true);
    setRefusal(undefined);
    try {
      await store.api.applyPlan(plan.id);
      announce(`Applied ${plan.id}.`);
    } catch (error) {
      setRefusal(error);
    }
    setBusy(false);
    onChange();
  };
  const save = async () => download(`${store.name}-${plan.id}.csv`, await store.api.planCsv(plan.id));

  return (
    <section class="card plan-header" aria-label="Plan">
      <header>
        <a href={viewHref("plans", {})}>Plans</a>
        <span aria-hidden="true">/</span>
        <h2>
          {plan.id}: {nameOf(kindNames, plan.kind)}
        </h2>
        <Badge {...planStatus(plan)} />
        <span class="muted clip" title={subjectOfPlan(plan)}>
          {subjectOfPlan(plan)}
        </span>
        <div class="controls">
          {done && (
            <button type="button" onClick={() => void perform(save(), `Downloaded ${plan.id}.`)}>
              <Icon name="download" /> Download CSV
            </button>
          )}
          <EndPlanButton plan={plan} onCancelled={onChange} onDeleted={() => go(viewHref("plans", {}))} />
          {applicable && canOperate.value && (
            <button type="button" class="primary" disabled={busy} onClick={() => void apply()}>
              Apply…
            </button>
          )}
        </div>
      </header>
      {done && (
        <dl class="figures">
          {figuresOf(plan, topology.modes).map(({ label, value, note, tone }) => (
            <div key={label} class={tone || undefined}>
              <dt>{label}</dt>
              <dd>
                <strong>{value}</strong> <small>{note}</small>
              </dd>
            </div>
          ))}
        </dl>
      )}
      <div class="remarks">
        {plan.state === "running" && (
          <>
            <Progress plan={plan} />
            <p class="muted">
              {plan.started_at ? `So far: ${outcomeOf(plan) || "no result"}.` : "It is waiting for a worker."} It goes
              on if you leave this page.
            </p>
          </>
        )}
        {plan.reason && <Notice tone={plan.state === "failed" ? "bad" : "plain"}>{capitalise(plan.reason)}.</Notice>}
        {refusal !== undefined && !plan.applied_at && <Conflicts error={refusal} />}
        {plan.applied_at && (
          <Notice tone="good">
            Applied {dateTime(plan.applied_at)} by {plan.applied_by}.
          </Notice>
        )}
        {plan.complete === false && (
          <Notice tone="warn">
            The time limit left work undone. Plan again with a longer one for the whole result.
          </Notice>
        )}
        {plan.warnings.length > 0 && (
          <Notice tone="warn">
            <details>
              <summary>{count(plan.warnings.length, "warning")} from reading the file</summary>
              <ul class="bullets">
                {plan.warnings.map((warning) => (
                  <li key={warning}>{capitalise(warning)}</li>
                ))}
              </ul>
            </details>
          </Notice>
        )}
      </div>
    </section>
  );
}

function Consequences({ plan }: { plan: Plan }) {
  const unserved = plan.unserved.reduce((sum, demand) => sum + demand.count, 0);
  return (
    <>
      <p>
        {plan.kind === "demands"
          ? `This books ${count(plan.lsps.length, "LSP")}.`
          : `This makes ${count(plan.moves.length, "move")} of live lightpaths, make before break.`}{" "}
        If the network has changed in a way that matters, nothing is done.
      </p>
      {unserved > 0 && <Notice tone="warn">It leaves {count(unserved, "LSP")} unserved.</Notice>}
      {plan.stuck.length > 0 && <Notice tone="warn">{count(plan.stuck.length, "lightpath")} cannot leave.</Notice>}
      {plan.unprotected.length > 0 && (
        <Notice tone="warn">{count(plan.unprotected.length, "lightpath")} would have no backup during the work.</Notice>
      )}
    </>
  );
}

function Conflicts({ error }: { error: unknown }) {
  const refused = error instanceof ApiError && error.status < 500;
  const { lsps = [], links = [], nodes = [], srlgs = [] } = refused ? error.problem : {};
  return (
    <Notice tone="bad" title={refused ? "Nothing was applied" : "It is not known whether the plan was applied"}>
      {explain(error)}
      {[lsps, links, nodes, srlgs].flat().length > 0 && (
        <p>
          In the way: <Refs {...{ lsps, links, nodes, srlgs }} />
        </p>
      )}
    </Notice>
  );
}
